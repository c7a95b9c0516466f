//! The data in files: keys with their values, function libraries and commands.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::{FORMAT, array, double, integer, open_object, text};
use crate::{
    format::{
        Bytes,
        pack::Item,
        rdb::{Foreign, ModuleItem, Record, Stream, Value},
    },
    inspect::{File, Outline, Part, name},
};

pub fn write_values(out: &mut impl Write, files: &[&File]) -> io::Result<()> {
    open_object(out, json!({ "format": FORMAT }), "files")?;
    array(out, files, |out, file| {
        let outline = &file.report.outline;
        let records = || 0..outline.records();
        open_object(out, json!({ "name": file.name, "sound": file.report.is_sound() }), "keys")?;
        write_keys(out, outline)?;
        out.write_all(b",\"functions\":")?;
        let others = records().filter(|&record| outline.key(record).is_none());
        let functions = others.filter_map(|record| match outline.decode(record)? {
            Record::Function { code, .. } => Some(text(&code)),
            _ => None,
        });
        write_all(out, functions)?;
        out.write_all(b",\"commands\":")?;
        write_all(out, records().filter_map(|record| outline.command(record)).map(|args| texts(&args)))?;
        out.write_all(b"}")
    })?;
    out.write_all(b"}\n")
}

fn write_all(out: &mut impl Write, items: impl Iterator<Item = Json>) -> io::Result<()> {
    array(out, items, |out, item| write!(out, "{item}"))
}

fn write_keys(out: &mut impl Write, outline: &Outline) -> io::Result<()> {
    let keys = (0..outline.records()).filter_map(|record| {
        let Record::Entry { key, value, value_type, deadline_ms, .. } = outline.decode(record)? else { return None };
        let db = if let Part::Database(db) = outline.part_of(record) { Some(db) } else { None };
        let about = json!({
            "db": db, "key": db.map(|_| text(&key)), "type": value_type.family(), "encoding": name(value_type),
            "expires_at_ms": deadline_ms, "offset": outline.range(record).start, "size": outline.range(record).len(),
        });
        Some((about, value))
    });
    array(out, keys, |out, (about, value)| {
        open_object(out, about, "value")?;
        write_value(out, value)?;
        out.write_all(b"}")
    })
}

fn texts(strings: &[Bytes]) -> Json {
    strings.iter().map(|string| text(string)).collect()
}

fn write_value(out: &mut impl Write, value: Value) -> io::Result<()> {
    let item = |item: Item| text(&item.to_vec());
    let json: Json = match value {
        Value::String(bytes) => text(&bytes),
        Value::List(items) | Value::Set(items) => texts(&items),
        Value::Quicklist(nodes) => nodes.iter().flat_map(|node| node.items().map(item)).collect(),
        Value::Intset(set) => set.members().map(|member| member.to_string()).collect(),
        Value::Hash(pairs) => pairs.iter().map(|(field, value)| json!([text(field), text(value)])).collect(),
        Value::HashPack(pack) => pack.pairs().map(|(field, value)| json!([item(field), item(value)])).collect(),
        Value::Zset(pairs) => pairs.iter().map(|(member, score)| json!([text(member), double(*score)])).collect(),
        Value::ZsetPack(pack) => {
            pack.pairs().map(|(member, score)| json!([item(member), score.score().map(double)])).collect()
        }
        Value::Foreign(foreign) => match *foreign {
            Foreign::Stream(stream) => return write_stream(out, &stream),
            Foreign::ExpiringHash(fields) => {
                fields.iter().map(|(field, value, deadline)| json!([text(field), text(value), deadline])).collect()
            }
            Foreign::Module(module) => {
                let items = module.items.iter().map(|item| match item {
                    ModuleItem::Integer(number) => integer(*number),
                    ModuleItem::Double(number) => double(*number),
                    ModuleItem::Text(bytes) => text(bytes),
                });
                json!({ "module": module.name, "version": module.version, "items": Json::from_iter(items) })
            }
        },
    };
    write!(out, "{json}")
}

/// An entry at a time, since together they can be far larger than in the file, where they share field names.
fn write_stream(out: &mut impl Write, stream: &Stream) -> io::Result<()> {
    let groups = stream.groups.iter().map(|group| {
        let pending = group
            .pending
            .iter()
            .map(|(id, time, count)| json!({ "id": id.to_string(), "delivered_at_ms": time, "deliveries": count }));
        let consumers = group.consumers.iter().map(|(name, ids)| {
            json!({ "name": text(name), "pending": Json::from_iter(ids.iter().map(ToString::to_string)) })
        });
        json!({
            "name": text(&group.name), "last_id": group.last_id.to_string(),
            "pending": Json::from_iter(pending), "consumers": Json::from_iter(consumers),
        })
    });
    open_object(out, json!({ "last_id": stream.last_id.to_string(), "groups": Json::from_iter(groups) }), "entries")?;
    let entries = stream.entries.iter().map(|entry| {
        let fields = entry.fields.iter().flat_map(|(name, value)| [text(name), text(value)]);
        json!([entry.id.to_string(), Json::from_iter(fields)])
    });
    write_all(out, entries)?;
    out.write_all(b"}")
}
