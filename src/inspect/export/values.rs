//! The data in files as JSON: keys with their values, function libraries and commands.
//!
//! A type has the same shape whichever encoding the file holds it in. One value is in memory at a time.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::{
    FORMAT,
    json::{ArrayWriter, begin_object, double, integer, text},
};
use crate::{
    format::{
        Bytes,
        pack::Item,
        rdb::{Foreign, Module, ModuleItem, Record, Stream, Value},
    },
    inspect::{File, Outline, Part, name},
};

/// Writes the keys, functions and commands of each file. Of a damaged file, it writes those that can be read.
pub fn write_values(out: &mut impl Write, files: &[&File]) -> io::Result<()> {
    begin_object(out, &json!({ "format": FORMAT }), "files")?;
    let mut array = ArrayWriter::begin(out)?;
    for file in files {
        array.begin_item(out)?;
        write_file(out, file)?;
    }
    array.end(out)?;
    out.write_all(b"}\n")
}

fn write_file(out: &mut impl Write, file: &File) -> io::Result<()> {
    let outline = &file.report.outline;
    begin_object(out, &json!({ "name": file.name, "sound": file.report.is_sound() }), "keys")?;
    write_keys(out, outline)?;
    out.write_all(b",\"functions\":")?;
    write_functions(out, outline)?;
    out.write_all(b",\"commands\":")?;
    write_commands(out, outline)?;
    out.write_all(b"}")
}

fn write_keys(out: &mut impl Write, outline: &Outline) -> io::Result<()> {
    let mut array = ArrayWriter::begin(out)?;
    for record in 0..outline.records() {
        let Some(Record::Entry { key, value, value_type, deadline_ms, .. }) = outline.decode(record) else { continue };
        // A payload has neither a database nor a key.
        let db = if let Part::Database(db) = outline.part_of(record) { Some(db) } else { None };
        let key = if db.is_some() { text(&key) } else { Json::Null };
        let range = outline.range(record);
        let about = json!({
            "db": db,
            "key": key,
            "type": value_type.family(),
            "encoding": name(value_type),
            "expires_at_ms": deadline_ms,
            "offset": range.start,
            "size": range.len(),
        });
        array.begin_item(out)?;
        begin_object(out, &about, "value")?;
        write_value(out, value)?;
        out.write_all(b"}")?;
    }
    array.end(out)
}

fn write_functions(out: &mut impl Write, outline: &Outline) -> io::Result<()> {
    let mut array = ArrayWriter::begin(out)?;
    for record in 0..outline.records() {
        // Asking for the key is cheap, and spares decoding every value a second time.
        if outline.key(record).is_some() {
            continue;
        }
        if let Some(Record::Function { code, .. }) = outline.decode(record) {
            array.item(out, &text(&code))?;
        }
    }
    array.end(out)
}

fn write_commands(out: &mut impl Write, outline: &Outline) -> io::Result<()> {
    let mut array = ArrayWriter::begin(out)?;
    for record in 0..outline.records() {
        if let Some(args) = outline.command(record) {
            array.item(out, &texts(&args))?;
        }
    }
    array.end(out)
}

/// Writes a list or a set as an array of strings, and a hash or a sorted set as an array of pairs.
fn write_value(out: &mut impl Write, value: Value) -> io::Result<()> {
    let json: Json = match value {
        Value::String(bytes) => text(&bytes),
        Value::List(items) | Value::Set(items) => texts(&items),
        Value::Quicklist(nodes) => nodes.iter().flat_map(|node| node.items()).map(item_text).collect(),
        Value::Intset(set) => set.members().map(|member| member.to_string()).collect(),
        Value::Hash(pairs) => pairs.iter().map(|(field, value)| json!([text(field), text(value)])).collect(),
        Value::HashPack(pack) => {
            pack.pairs().map(|(field, value)| json!([item_text(field), item_text(value)])).collect()
        }
        Value::Zset(pairs) => pairs.iter().map(|(member, score)| json!([text(member), double(*score)])).collect(),
        Value::ZsetPack(pack) => {
            pack.pairs().map(|(member, score)| json!([item_text(member), score.score().map(double)])).collect()
        }
        Value::Foreign(foreign) => match *foreign {
            Foreign::Stream(stream) => return write_stream(out, &stream),
            Foreign::ExpiringHash(fields) => fields
                .iter()
                .map(|(field, value, deadline_ms)| json!([text(field), text(value), deadline_ms]))
                .collect(),
            Foreign::Module(module) => describe_module(&module),
        },
    };
    write!(out, "{json}")
}

fn texts(strings: &[Bytes]) -> Json {
    strings.iter().map(|string| text(string)).collect()
}

/// An item of a ziplist or a listpack. It is a string to a client, even where it is stored as an integer.
fn item_text(item: Item) -> Json {
    text(&item.to_vec())
}

fn describe_module(module: &Module) -> Json {
    let mut items = Vec::new();
    for item in &module.items {
        items.push(match item {
            ModuleItem::Integer(number) => integer(*number),
            ModuleItem::Double(number) => double(*number),
            ModuleItem::Text(bytes) => text(bytes),
        });
    }
    json!({ "module": module.name, "version": module.version, "items": items })
}

/// Writes an entry at a time, since together they can be far larger than in the file, where they share field names.
fn write_stream(out: &mut impl Write, stream: &Stream) -> io::Result<()> {
    let about = json!({ "last_id": stream.last_id.to_string(), "groups": describe_groups(stream) });
    begin_object(out, &about, "entries")?;
    let mut array = ArrayWriter::begin(out)?;
    for entry in &stream.entries {
        let fields: Json = entry.fields.iter().flat_map(|(name, value)| [text(name), text(value)]).collect();
        array.item(out, &json!([entry.id.to_string(), fields]))?;
    }
    array.end(out)?;
    out.write_all(b"}")
}

/// A stream's consumer groups, with the entries that were delivered but not yet acknowledged.
fn describe_groups(stream: &Stream) -> Vec<Json> {
    let mut groups = Vec::new();
    for group in &stream.groups {
        let mut pending = Vec::new();
        for (id, delivered_at_ms, deliveries) in &group.pending {
            pending.push(json!({ "id": id.to_string(), "delivered_at_ms": delivered_at_ms, "deliveries": deliveries }));
        }
        let mut consumers = Vec::new();
        for (name, pending_ids) in &group.consumers {
            let pending_ids: Vec<String> = pending_ids.iter().map(ToString::to_string).collect();
            consumers.push(json!({ "name": text(name), "pending": pending_ids }));
        }
        groups.push(json!({
            "name": text(&group.name),
            "last_id": group.last_id.to_string(),
            "pending": pending,
            "consumers": consumers,
        }));
    }
    groups
}
