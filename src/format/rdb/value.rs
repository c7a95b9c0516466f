//! Values, and which reader each type byte calls for, as in `rdbLoadObject`.
//!
//! Everything is checked in depth, as with `sanitize-dump-payload yes`, because the store trusts what it is given.
//! Redis also converts a value here if it is too large for its encoding; we leave that to the store.

use super::{
    Module, Stream, ValueType,
    collection::{DeadlineFormat, ScoreFormat, read_expiring_hash, read_hash, read_list, read_set, read_zset},
    module,
    packed::{Contents, read_expiring_pack, read_intset, read_pack, read_quicklist, read_unpacked, read_zipmap},
    stream,
    string::read_string_if_wanted,
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    intset::Intset,
    pack::{Layout, Pack},
    span::{Decoded, Sink},
};

/// A value as the file holds it. Compact encodings stay whole, since Redis loads them as they are.
#[derive(Debug, PartialEq)]
pub enum Value {
    String(Bytes),
    /// The elements of a list, from head to tail.
    List(Vec<Bytes>),
    /// A list as a chain of packs.
    Quicklist(Vec<Pack>),
    Set(Vec<Bytes>),
    /// A small set of integers.
    Intset(Intset),
    /// Fields, each with its value.
    Hash(Vec<(Bytes, Bytes)>),
    /// A small hash: field, value, field, value and so on.
    HashPack(Pack),
    /// The members of a sorted set, each with its score.
    Zset(Vec<(Bytes, f64)>),
    /// A small sorted set: member, score, member, score and so on.
    ZsetPack(Pack),
    /// Boxed, so that these rare and large kinds do not make every value larger.
    Foreign(Box<Foreign>),
}

/// What we can read, but neither store nor write.
#[derive(Debug, PartialEq)]
pub enum Foreign {
    Stream(Stream),
    Module(Module),
    /// Fields, values and deadlines in milliseconds.
    ExpiringHash(Vec<(Bytes, Bytes, Option<i64>)>),
}

impl From<Foreign> for Value {
    fn from(foreign: Foreign) -> Value {
        Value::Foreign(Box::new(foreign))
    }
}

impl Value {
    /// Names what the store cannot hold, if this is such a value.
    pub fn unsupported(&self) -> Option<&'static str> {
        let Value::Foreign(foreign) = self else { return None };
        match foreign.as_ref() {
            Foreign::Stream(_) => Some("stream"),
            Foreign::Module(_) => Some("module value"),
            Foreign::ExpiringHash(_) => Some("hash with field TTLs"),
        }
    }

    /// Whether it is a collection without items. Old versions could save one; Redis skips those.
    pub fn is_empty(&self) -> bool {
        match self {
            Value::String(_) | Value::Foreign(_) => false,
            Value::List(items) | Value::Set(items) => items.is_empty(),
            Value::Quicklist(nodes) => nodes.iter().all(|node| node.len() == 0),
            Value::Intset(set) => set.members().len() == 0,
            Value::Hash(pairs) => pairs.is_empty(),
            Value::Zset(pairs) => pairs.is_empty(),
            Value::HashPack(pack) | Value::ZsetPack(pack) => pack.len() == 0,
        }
    }
}

/// Reads a type byte, and gives it the meaning that it has in this RDB version.
pub fn read_type<S: Sink>(cursor: &mut Cursor<S>, version: u32) -> Read<ValueType> {
    let byte = cursor.peek_field(Label::ValueType, 1)?[0];
    let Some(value_type) = ValueType::of(byte, version) else {
        return Err(cursor.error_in(Label::ValueType, Fault::UnknownType(byte)));
    };
    cursor.accept(Label::ValueType, Form::Byte, 1, || Decoded::Type(value_type));
    Ok(value_type)
}

/// Reads a value. With a sink that does not keep values, the result is an empty string, or a module's name alone.
pub fn read_value<S: Sink>(cursor: &mut Cursor<S>, value_type: ValueType) -> Read<Value> {
    use Layout::{Listpack, Ziplist};
    let value = match value_type {
        ValueType::String => Value::String(read_string_if_wanted(cursor, Label::Value)?),

        ValueType::List => Value::List(read_list(cursor)?),
        ValueType::ListZiplist => Value::List(read_unpacked(cursor, Ziplist, Contents::List)?),
        ValueType::ListQuicklist => Value::Quicklist(read_quicklist(cursor, Ziplist)?),
        ValueType::ListQuicklist2 => Value::Quicklist(read_quicklist(cursor, Listpack)?),

        ValueType::Set => Value::Set(read_set(cursor)?),
        ValueType::SetListpack => Value::Set(read_unpacked(cursor, Listpack, Contents::Set)?),
        ValueType::SetIntset => Value::Intset(read_intset(cursor)?),

        ValueType::Zset => Value::Zset(read_zset(cursor, ScoreFormat::Text)?),
        ValueType::Zset2 => Value::Zset(read_zset(cursor, ScoreFormat::Binary)?),
        ValueType::ZsetZiplist => Value::ZsetPack(read_pack(cursor, Ziplist, Contents::Zset)?),
        ValueType::ZsetListpack => Value::ZsetPack(read_pack(cursor, Listpack, Contents::Zset)?),

        ValueType::Hash => Value::Hash(read_hash(cursor)?),
        ValueType::HashZipmap => Value::Hash(read_zipmap(cursor)?),
        ValueType::HashZiplist => Value::HashPack(read_pack(cursor, Ziplist, Contents::Hash)?),
        ValueType::HashListpack => Value::HashPack(read_pack(cursor, Listpack, Contents::Hash)?),

        ValueType::HashTtlPreGa => Foreign::ExpiringHash(read_expiring_hash(cursor, DeadlineFormat::Absolute)?).into(),
        ValueType::HashTtl => Foreign::ExpiringHash(read_expiring_hash(cursor, DeadlineFormat::Relative)?).into(),
        ValueType::HashTtlValkey => Foreign::ExpiringHash(read_expiring_hash(cursor, DeadlineFormat::Trailing)?).into(),
        ValueType::HashListpackTtlPreGa => Foreign::ExpiringHash(read_expiring_pack(cursor)?).into(),
        ValueType::HashListpackTtl => {
            cursor.read_time_ms(Label::EarliestExpiry)?;
            Foreign::ExpiringHash(read_expiring_pack(cursor)?).into()
        }

        ValueType::Stream | ValueType::Stream2 | ValueType::Stream3 => {
            Foreign::Stream(stream::read(cursor, value_type)?).into()
        }

        ValueType::Module => return Ok(Foreign::Module(module::read_value(cursor)?).into()),
        ValueType::ModulePreGa => {
            module::read_id(cursor)?;
            return Err(cursor.error_in(Label::ModuleValue, Fault::OpaqueModule));
        }
    };
    // Otherwise the value is hollow: a pack without bytes, say, which it would not be safe to look into.
    if S::keeps_values() { Ok(value) } else { Ok(Value::String(Bytes::new())) }
}
