//! Reads lengths, strings and values. Everything is checked in depth, as with
//! `sanitize-dump-payload yes`, because the store trusts what it is given.

use std::collections::BTreeSet;

use super::{CRC, ValueType, container, special};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read, ReadError},
    field::{Form, Label},
    intset::{self, Intset},
    lzf,
    number::{parse_f64_leniently, signed_le, unsigned_be, unsigned_le},
    pack::{self, Layout, Pack},
    span::{Decoded, Ignore, Sink},
};

/// A value as the file holds it. Compact encodings stay whole, since Redis loads them as they are.
#[derive(Debug, PartialEq)]
pub enum Value {
    String(Bytes),
    List(Vec<Bytes>),
    Quicklist(Vec<Pack>),
    Set(Vec<Bytes>),
    Intset(Intset),
    Hash(Vec<(Bytes, Bytes)>),
    HashPack(Pack),
    Zset(Vec<(Bytes, f64)>),
    ZsetPack(Pack),
}

impl Value {
    /// Names what the store cannot hold, if this is such a value.
    pub fn unsupported(&self) -> Option<&'static str> {
        None
    }

    /// Old versions could save an empty collection; Redis skips those.
    pub fn is_empty(&self) -> bool {
        match self {
            Value::String(_) => false,
            Value::List(items) | Value::Set(items) => items.is_empty(),
            Value::Quicklist(nodes) => nodes.iter().all(|node| node.len() == 0),
            Value::Intset(set) => set.members().len() == 0,
            Value::Hash(pairs) => pairs.is_empty(),
            Value::Zset(pairs) => pairs.is_empty(),
            Value::HashPack(list) | Value::ZsetPack(list) => list.len() == 0,
        }
    }
}

pub fn read_length<S: Sink>(cursor: &mut Cursor<S>, label: Label) -> Read<u64> {
    let (form, size, length) = match cursor.peek()? {
        short @ ..0x40 => (Form::Length6, 1, short.into()),
        ..0x80 => (Form::Length14, 2, unsigned_be(cursor.ahead(2)?) & 0x3FFF),
        0x80 => (Form::LengthWide, 5, unsigned_be(&cursor.ahead(5)?[1..])),
        0x81 => (Form::LengthWide, 9, unsigned_be(&cursor.ahead(9)?[1..])),
        _ => return Err(cursor.error(Fault::BadEncoding)),
    };
    cursor.leaf(label, form, size, || Decoded::Integer(length as i64));
    Ok(length)
}

pub fn read_string<S: Sink>(cursor: &mut Cursor<S>, label: Label) -> Read<Bytes> {
    if let first @ special::INT8..=special::INT32 = cursor.peek()? {
        let field = cursor.ahead(1 + (1 << (first - special::INT8)))?;
        let number = signed_le(&field[1..]);
        cursor.leaf(label, Form::IntegerString, field.len(), || Decoded::Integer(number));
        return Ok(number.to_string().into_bytes());
    }
    let text = |inside: &mut Cursor<S>| Ok(inside.text(Label::Text, inside.rest().len() as u64)?.to_vec());
    cursor.group(label, |cursor| read_wrapped(cursor, Fault::CutShort, text), |bytes| Decoded::text(bytes))
}

/// Reads a plain or compressed string and lets `inside` read its contents. The string is all there,
/// so contents that run short are `corrupt` rather than cut.
fn read_wrapped<S: Sink, T>(
    cursor: &mut Cursor<S>,
    corrupt: Fault,
    inside: impl FnOnce(&mut Cursor<S>) -> Read<T>,
) -> Read<T> {
    let offset = cursor.at;
    let result = if cursor.peek()? == special::LZF {
        cursor.leaf(Label::LzfMarker, Form::LzfMarker, 1, Decoded::default);
        let stored = read_length(cursor, Label::CompressedLength)?;
        let original = read_length(cursor, Label::OriginalLength)?;
        let data = cursor.ahead(stored)?;
        let expanded = lzf::decompress(data, original).ok_or_else(|| cursor.error(Fault::BadLzf))?;
        let (start, end) = (cursor.at, cursor.at + data.len());
        if S::LISTENS {
            cursor.group(Label::LzfStream, |cursor| lzf::explain(cursor, end), |()| Decoded::Nothing)?;
        }
        cursor.at = end;
        cursor.sink.open(Label::Expanded, start);
        let result = inside(&mut Cursor::new(&expanded, 0, cursor.sink));
        cursor.sink.close(end, Form::Group, || Decoded::Expansion(expanded));
        result
    } else {
        let length = read_length(cursor, Label::StringLength)?;
        let start = cursor.at;
        cursor.at += cursor.ahead(length)?.len();
        inside(&mut Cursor::new(&cursor.bytes[..cursor.at], start, cursor.sink))
    };
    result.map_err(|_| ReadError { offset, fault: corrupt })
}

fn read_pack<S: Sink>(cursor: &mut Cursor<S>, layout: Layout, roles: &[Label]) -> Read<Pack> {
    let read =
        |cursor: &mut Cursor<S>| read_wrapped(cursor, layout.fault(), |inside| pack::read(inside, layout, roles));
    cursor.group(layout.label(), read, |list| Decoded::Integer(list.len() as i64))
}

/// The hash encoding that ziplists replaced: a count, then lengths and bytes, with slack after each value.
fn read_zipmap<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<(Bytes, Bytes)>> {
    let length = |cursor: &mut Cursor<S>| match cursor.byte(Label::StringLength)? {
        0xFE => cursor.little_endian(Label::StringLength, 4),
        short => Ok(short.into()),
    };
    cursor.byte(Label::ItemCount)?;
    let mut pairs = Vec::new();
    while cursor.peek()? != 0xFF {
        let size = length(cursor)?;
        let field = cursor.text(Label::Field, size)?.to_vec();
        let size = length(cursor)?;
        let slack = cursor.byte(Label::StringLength)?;
        pairs.push((field, cursor.text(Label::Value, size)?.to_vec()));
        cursor.text(Label::Unread, slack.into())?;
    }
    cursor.byte(Label::PackEnd)?;
    cursor.require(cursor.rest().is_empty(), Fault::BadZipmap)?;
    Ok(pairs)
}

/// A score: 8 bytes since RDB 8; before that a length byte and text, or a code for an infinity.
fn read_score<S: Sink>(cursor: &mut Cursor<S>, binary: bool) -> Read<f64> {
    let (form, size, score) = match cursor.peek()? {
        _ if binary => (Form::Double, 8, Some(f64::from_bits(unsigned_le(cursor.ahead(8)?)))),
        253 => (Form::Byte, 1, None),
        254 => (Form::Byte, 1, Some(f64::INFINITY)),
        255 => (Form::Byte, 1, Some(f64::NEG_INFINITY)),
        length => (Form::Raw, 1 + usize::from(length), parse_f64_leniently(&cursor.ahead(1 + u64::from(length))?[1..])),
    };
    let score = score.filter(|score| !score.is_nan()).ok_or_else(|| cursor.error(Fault::BadScore))?;
    cursor.leaf(Label::Score, form, size, || Decoded::Double(score));
    Ok(score)
}

fn read_counted<S: Sink, T>(
    cursor: &mut Cursor<S>,
    label: Label,
    item: impl Fn(&mut Cursor<S>) -> Read<T>,
) -> Read<Vec<T>> {
    (0..read_length(cursor, label)?).map(|_| item(cursor)).collect()
}

pub fn read_type<S: Sink>(cursor: &mut Cursor<S>) -> Read<ValueType> {
    let byte = cursor.peek()?;
    let value_type = ValueType::from_repr(byte).ok_or_else(|| {
        cursor.error(match byte {
            6 | 7 => Fault::Module,
            15 | 19 => Fault::Stream,
            _ => Fault::UnknownType(byte),
        })
    })?;
    cursor.byte(Label::ValueType)?;
    Ok(value_type)
}

pub fn read_value<S: Sink>(cursor: &mut Cursor<S>, value_type: ValueType) -> Read<Value> {
    let offset = cursor.at;
    let items = Label::ItemCount;
    let value = match value_type {
        ValueType::String => Value::String(read_string(cursor, Label::Value)?),
        ValueType::List => Value::List(read_counted(cursor, items, |c| read_string(c, Label::Element))?),
        ValueType::Set => Value::Set(read_counted(cursor, items, |c| read_string(c, Label::Member))?),
        ValueType::Hash => Value::Hash(read_counted(cursor, items, |c| {
            Ok((read_string(c, Label::Field)?, read_string(c, Label::Value)?))
        })?),
        ValueType::Zset | ValueType::Zset2 => {
            let binary = value_type == ValueType::Zset2;
            Value::Zset(read_counted(cursor, items, |c| Ok((read_string(c, Label::Member)?, read_score(c, binary)?)))?)
        }
        ValueType::HashZipmap => {
            let read = |cursor: &mut Cursor<S>| read_wrapped(cursor, Fault::BadZipmap, read_zipmap);
            Value::Hash(cursor.group(Label::Zipmap, read, |pairs| Decoded::Integer(pairs.len() as i64))?)
        }
        ValueType::SetIntset => {
            let read = |cursor: &mut Cursor<S>| read_wrapped(cursor, Fault::BadIntset, intset::read);
            Value::Intset(cursor.group(Label::Intset, read, |set| Decoded::Integer(set.members().len() as i64))?)
        }
        ValueType::ListZiplist => Value::List(
            read_pack(cursor, Layout::Ziplist, &[Label::Element])?.items().map(|item| item.to_vec()).collect(),
        ),
        ValueType::ListQuicklist => Value::Quicklist(read_counted(cursor, Label::NodeCount, |c| {
            read_pack(c, Layout::Ziplist, &[Label::Element])
        })?),
        ValueType::HashZiplist => Value::HashPack(read_pack(cursor, Layout::Ziplist, &[Label::Field, Label::Value])?),
        ValueType::ZsetZiplist => Value::ZsetPack(read_pack(cursor, Layout::Ziplist, &[Label::Member, Label::Score])?),
        ValueType::HashListpack => Value::HashPack(read_pack(cursor, Layout::Listpack, &[Label::Field, Label::Value])?),
        ValueType::ZsetListpack => {
            Value::ZsetPack(read_pack(cursor, Layout::Listpack, &[Label::Member, Label::Score])?)
        }
        ValueType::ListQuicklist2 => {
            Value::Quicklist(read_counted(cursor, Label::NodeCount, |c| match read_length(c, Label::NodeContainer)? {
                container::PLAIN => Ok(Pack::of(Layout::Listpack, [read_string(c, Label::Element)?])),
                container::PACKED => read_pack(c, Layout::Listpack, &[Label::Element]),
                _ => Err(c.error(Fault::BadEncoding)),
            })?)
        }
    };
    check(&value).map_err(|fault| ReadError { offset, fault })?;
    Ok(value)
}

fn check(value: &Value) -> Result<(), Fault> {
    fn distinct<T: Ord>(mut items: impl Iterator<Item = T>) -> bool {
        let mut seen = BTreeSet::new();
        items.all(|item| seen.insert(item))
    }
    if let Value::ZsetPack(list) = value
        && list.pairs().any(|(_, score)| parse_f64_leniently(&score.to_vec()).is_none())
    {
        return Err(Fault::BadScore);
    }
    let sound = match value {
        Value::Set(members) => distinct(members.iter()),
        Value::Hash(pairs) => distinct(pairs.iter().map(|(field, _)| field)),
        Value::Zset(pairs) => distinct(pairs.iter().map(|(member, _)| member)),
        Value::HashPack(list) | Value::ZsetPack(list) => distinct(list.pairs().map(|(first, _)| first.to_vec())),
        _ => true,
    };
    if sound { Ok(()) } else { Err(Fault::Duplicate) }
}

/// Reads a DUMP payload. `None` if its version or checksum is wrong.
pub fn read_payload(payload: &[u8], max_version: u32) -> Option<Read<Value>> {
    let (signed, checksum) = payload.split_last_chunk::<8>()?;
    let (body, version) = signed.split_last_chunk::<2>()?;
    if unsigned_le(version) > max_version.into() || unsigned_le(checksum) != CRC.checksum(signed) {
        return None;
    }
    let mut sink = Ignore;
    let mut cursor = Cursor::new(body, 0, &mut sink);
    Some(read_type(&mut cursor).and_then(|value_type| read_value(&mut cursor, value_type)))
}
