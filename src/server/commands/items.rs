//! A set, hash or sorted set seen as members that may have a value, for the commands that treat all three alike.

use crate::{
    format::{Bytes, number::format_f64},
    store::{
        Store,
        dict::Entry,
        hash::{self, Hash},
        object::{Obj, Type, Typed},
        set::Set,
        zset::{self, Scored, Zset},
    },
};

pub type Item = (Bytes, Option<Bytes>);

fn field((field, value): (Bytes, Bytes)) -> Item {
    (field, Some(value))
}

fn scored((member, score): Scored) -> Item {
    (member, Some(format_f64(score).into_bytes()))
}

/// The item behind an entry of the value's table.
pub fn of_entry(s: &Store, obj: Obj, entry: Entry) -> Item {
    match obj.kind(s) {
        Type::Hash => field(hash::pair(s, entry)),
        Type::Zset => scored(zset::pair(s, entry)),
        _ => (entry.key(s), None),
    }
}

/// In storage order.
pub fn all(s: &Store, obj: Obj) -> Vec<Item> {
    match obj.kind(s) {
        Type::Hash => Hash::wrap(obj).pairs(s, usize::MAX).into_iter().map(field).collect(),
        Type::Zset => Zset::wrap(obj).range(s, 0..usize::MAX).into_iter().map(scored).collect(),
        _ => Set::wrap(obj).members(s, usize::MAX).into_iter().map(|member| (member, None)).collect(),
    }
}

pub fn flatten(items: Vec<Item>, with_values: bool) -> impl Iterator<Item = Bytes> {
    items.into_iter().flat_map(move |(member, value)| std::iter::once(member).chain(value.filter(|_| with_values)))
}
