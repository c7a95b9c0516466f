//! The start of a value as one short line, for people to read. It costs little however large the value is.

use super::{
    hash::Hash,
    keyspace::Db,
    list::List,
    object::{Obj, Type, Typed},
    set::Set,
    string::Str,
    zset::Zset,
};
use crate::{
    format::{number::format_f64, words},
    os::memory::Mem,
};

/// A glimpse of a string reads this many of its bytes, and shows this many characters.
const MAX_STRING_BYTES: usize = 256;
const MAX_STRING_CHARS: usize = 60;
/// A glimpse of a collection shows this many items, and this many characters of each.
const MAX_ITEMS: usize = 4;
const MAX_ITEM_CHARS: usize = 16;

/// The start of a key's value, if the process with this memory has the key.
pub fn glimpse_of_key(memory: &impl Mem, db: Db, key: &[u8]) -> Option<String> {
    Some(glimpse(memory, db.get(memory, key)?))
}

/// The start of a value. A collection says how many items it has.
pub fn glimpse(memory: &impl Mem, obj: Obj) -> String {
    match obj.kind(memory) {
        Type::String => {
            let start = Str::wrap(obj).slice(memory, 0..MAX_STRING_BYTES);
            format!("\"{}\"", words::readable(&start, MAX_STRING_CHARS))
        }
        Type::List => {
            let list = List::wrap(obj);
            let elements = list.range(memory, 0..MAX_ITEMS);
            show_collection(list.len(memory), elements.iter().map(|element| show_item(element)).collect())
        }
        Type::Set => {
            let set = Set::wrap(obj);
            let members = set.members(memory, MAX_ITEMS);
            show_collection(set.len(memory), members.iter().map(|member| show_item(member)).collect())
        }
        Type::Hash => {
            let hash = Hash::wrap(obj);
            let pairs = hash.pairs(memory, MAX_ITEMS);
            let items = pairs.iter().map(|(field, value)| format!("{}={}", show_item(field), show_item(value)));
            show_collection(hash.len(memory), items.collect())
        }
        Type::Zset => {
            let zset = Zset::wrap(obj);
            let members = zset.range(memory, 0..MAX_ITEMS);
            let items = members.iter().map(|(member, score)| format!("{}={}", show_item(member), format_f64(*score)));
            show_collection(zset.len(memory), items.collect())
        }
    }
}

fn show_item(item: &[u8]) -> String {
    words::word(item, MAX_ITEM_CHARS)
}

fn show_collection(length: usize, first_items: Vec<String>) -> String {
    let more = if length > MAX_ITEMS { " …" } else { "" };
    format!("({length}) {}{more}", first_items.join(" "))
}
