//! A set, hash or sorted set seen as members that may have a value, for the commands that treat all three alike:
//! the SCAN family and those that pick at random. Redis has a branch for each type in those commands instead.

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

/// One item of a set, hash or sorted set.
#[derive(Clone)]
pub struct Item {
    /// The member, or a hash's field.
    pub member: Bytes,
    /// A field's value, or a member's score as text. A plain set has neither.
    pub value: Option<Bytes>,
}

impl Item {
    fn from_member(member: Bytes) -> Item {
        Item { member, value: None }
    }

    /// The item for a field and its value, or for a member and the text of its score.
    pub fn from_pair((member, value): (Bytes, Bytes)) -> Item {
        Item { member, value: Some(value) }
    }

    fn from_scored((member, score): Scored) -> Item {
        Item { member, value: Some(format_f64(score).into_bytes()) }
    }

    /// The item behind an entry of the collection's table.
    pub fn from_entry(store: &Store, collection: Obj, entry: Entry) -> Item {
        match collection.kind(store) {
            Type::Hash => Item::from_pair(hash::pair(store, entry)),
            Type::Zset => Item::from_scored(zset::pair(store, entry)),
            Type::Set => Item::from_member(entry.key(store)),
            Type::String | Type::List => unreachable!("only sets, hashes and sorted sets have items"),
        }
    }
}

/// Every item of the collection, in storage order.
pub fn all(store: &Store, collection: Obj) -> Vec<Item> {
    match collection.kind(store) {
        Type::Hash => {
            let pairs = Hash::wrap(collection).pairs(store, usize::MAX);
            pairs.into_iter().map(Item::from_pair).collect()
        }
        Type::Zset => {
            let members = Zset::wrap(collection).range(store, 0..usize::MAX);
            members.into_iter().map(Item::from_scored).collect()
        }
        Type::Set => {
            let members = Set::wrap(collection).members(store, usize::MAX);
            members.into_iter().map(Item::from_member).collect()
        }
        Type::String | Type::List => unreachable!("only sets, hashes and sorted sets have items"),
    }
}

/// The members alone.
pub fn members(items: Vec<Item>) -> Vec<Bytes> {
    items.into_iter().map(|item| item.member).collect()
}

/// Each member, followed by its value if it has one.
pub fn members_and_values(items: Vec<Item>) -> Vec<Bytes> {
    let mut strings = Vec::new();
    for item in items {
        strings.push(item.member);
        if let Some(value) = item.value {
            strings.push(value);
        }
    }
    strings
}
