//! Values, and which reader each type byte calls for. Everything is checked in depth, as with
//! `sanitize-dump-payload yes`, because the store trusts what it is given.

use super::{
    Module, Stream, ValueType,
    collection::{self, Shape, Ttl},
    module, stream,
    string::{keep, read_block, read_counted, read_kept},
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    intset::{self, Intset},
    pack::{Item, Layout, Pack},
    span::{Decoded, Sink},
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
        Some(match **foreign {
            Foreign::Stream(_) => "stream",
            Foreign::Module(_) => "module value",
            Foreign::ExpiringHash(_) => "hash with field TTLs",
        })
    }

    /// Old versions could save an empty collection; Redis skips those.
    pub fn is_empty(&self) -> bool {
        match self {
            Value::String(_) | Value::Foreign(_) => false,
            Value::List(items) | Value::Set(items) => items.is_empty(),
            Value::Quicklist(nodes) => nodes.iter().all(|node| node.len() == 0),
            Value::Intset(set) => set.members().len() == 0,
            Value::Hash(pairs) => pairs.is_empty(),
            Value::Zset(pairs) => pairs.is_empty(),
            Value::HashPack(list) | Value::ZsetPack(list) => list.len() == 0,
        }
    }
}

pub fn read_type<S: Sink>(cursor: &mut Cursor<S>, version: u32) -> Read<ValueType> {
    let byte = cursor.field(Label::ValueType, 1)?[0];
    let unknown = || cursor.error(Fault::UnknownType(byte)).expecting(Label::ValueType);
    let value_type = ValueType::of(byte, version).ok_or_else(unknown)?;
    cursor.leaf(Label::ValueType, Form::Byte, 1, || Decoded::Type(value_type));
    Ok(value_type)
}

/// With a sink that does not keep values, the result is an empty string, or a module's name alone.
pub fn read_value<S: Sink>(cursor: &mut Cursor<S>, value_type: ValueType) -> Read<Value> {
    use {Layout::*, ValueType as Type};
    let pack = collection::read_pack;
    let items = |pack: Pack| if S::keeps() { pack.items().map(Item::to_vec).collect() } else { Vec::new() };
    let expiring = |fields| Value::from(Foreign::ExpiringHash(fields));
    let value = match value_type {
        Type::String => Value::String(read_kept(cursor, Label::Value)?),
        Type::List => Value::List(read_counted(cursor, Label::ItemCount, |c| read_kept(c, Label::Element))?),
        Type::ListZiplist => Value::List(items(pack(cursor, Ziplist, Shape::List)?)),
        Type::ListQuicklist => {
            Value::Quicklist(read_counted(cursor, Label::NodeCount, |c| pack(c, Ziplist, Shape::List))?)
        }
        Type::ListQuicklist2 => Value::Quicklist(read_counted(cursor, Label::NodeCount, collection::read_node)?),
        Type::Set => Value::Set(collection::read_set(cursor)?),
        Type::SetListpack => Value::Set(items(pack(cursor, Listpack, Shape::Set)?)),
        Type::SetIntset => {
            let read = |inside: &mut Cursor<S>| intset::read(inside).map(keep::<S>);
            Value::Intset(Intset(read_block(cursor, Label::Intset, Fault::BadIntset, read)?))
        }
        Type::Zset | Type::Zset2 => Value::Zset(collection::read_zset(cursor, value_type == Type::Zset2)?),
        Type::ZsetZiplist => Value::ZsetPack(pack(cursor, Ziplist, Shape::Zset)?),
        Type::ZsetListpack => Value::ZsetPack(pack(cursor, Listpack, Shape::Zset)?),
        Type::Hash => Value::Hash(collection::read_hash(cursor)?),
        Type::HashZipmap => Value::Hash(read_block(cursor, Label::Zipmap, Fault::BadZipmap, collection::read_zipmap)?),
        Type::HashZiplist => Value::HashPack(pack(cursor, Ziplist, Shape::Hash)?),
        Type::HashListpack => Value::HashPack(pack(cursor, Listpack, Shape::Hash)?),
        Type::HashTtlPreGa => expiring(collection::read_expiring_hash(cursor, Ttl::Before)?),
        Type::HashTtlValkey => expiring(collection::read_expiring_hash(cursor, Ttl::After)?),
        Type::HashTtl => {
            let earliest = cursor.time_ms(Label::EarliestExpiry)?;
            expiring(collection::read_expiring_hash(cursor, Ttl::Since(earliest))?)
        }
        Type::HashListpackTtl | Type::HashListpackTtlPreGa => {
            if value_type == Type::HashListpackTtl {
                cursor.time_ms(Label::EarliestExpiry)?;
            }
            expiring(collection::read_expiring_pack(cursor)?)
        }
        Type::Stream | Type::Stream2 | Type::Stream3 => Foreign::Stream(stream::read(cursor, value_type)?).into(),
        Type::Module => return Ok(Foreign::Module(module::read_value(cursor)?).into()),
        Type::ModulePreGa => {
            module::read_id(cursor)?;
            return Err(cursor.error(Fault::OpaqueModule).expecting(Label::ModuleValue));
        }
    };
    Ok(if S::keeps() { value } else { Value::String(Bytes::new()) })
}
