//! Moves one value between memory and the form that files hold.

use super::{
    Store,
    hash::Hash,
    list::{End, List},
    object::{Encoding, Obj, Type, Typed},
    set::Set,
    string::Str,
    zset::Zset,
};
use crate::{format::rdb::Value, os::memory::Mem};

pub fn export(m: &impl Mem, obj: Obj) -> Value {
    match (obj.kind(m), obj.encoding(m)) {
        (Type::String, _) => Value::String(Str::wrap(obj).bytes(m).into_owned()),
        (Type::List, _) => Value::Quicklist(List::wrap(obj).packs(m)),
        (Type::Set, Encoding::Intset) => Value::Intset(Set::wrap(obj).intset(m)),
        (Type::Set, _) => Value::Set(Set::wrap(obj).members(m, usize::MAX)),
        (Type::Hash, Encoding::Ziplist | Encoding::Listpack) => Value::HashPack(obj.pack(m)),
        (Type::Hash, _) => Value::Hash(Hash::wrap(obj).pairs(m, usize::MAX)),
        (Type::Zset, Encoding::Ziplist | Encoding::Listpack) => Value::ZsetPack(obj.pack(m)),
        // Highest first, so that a loader always inserts at the head of its skiplist.
        (Type::Zset, _) => Value::Zset(Zset::wrap(obj).range(m, 0..usize::MAX).into_iter().rev().collect()),
    }
}

/// `rdbLoadObject`: the encoding is chosen afresh, so a table that has shrunk comes back compact.
pub fn import(s: &mut Store, value: Value) -> Obj {
    build(s, value, false)
}

/// A copy in the same encoding, whatever the limits are now.
pub fn duplicate(s: &mut Store, obj: Obj) -> Obj {
    match obj.kind(s) {
        Type::String => Str::wrap(obj).duplicate(s).obj(),
        Type::List => List::wrap(obj).duplicate(s).obj(),
        _ => build(s, export(s, obj), true),
    }
}

fn build(s: &mut Store, value: Value, keep_encoding: bool) -> Obj {
    let limits = s.limits;
    let over = |count: usize, limit: u64| !keep_encoding && count as u64 > limit;
    match value {
        Value::Foreign(_) => unreachable!("callers ask Value::unsupported first"),
        Value::String(bytes) => Str::new(s, &bytes).obj(),
        Value::Quicklist(nodes) => List::from_nodes(s, nodes).obj(),
        Value::List(items) => {
            let list = List::new(s);
            items.iter().for_each(|item| list.push(s, End::Tail, item));
            list.obj()
        }
        Value::Intset(members) => {
            let set = Set::from_intset(s, &members);
            if over(members.members().len(), limits.intset_entries) {
                set.convert_to_table(s);
            }
            set.obj()
        }
        Value::Set(members) => Set::from_members(s, &members, keep_encoding).obj(),
        Value::HashPack(list) => {
            let outgrown = over(list.len() / 2, limits.hash_entries);
            let hash = Hash::from_pack(s, list);
            if outgrown {
                hash.convert_to_table(s);
            }
            hash.obj()
        }
        Value::Hash(pairs) => Hash::from_pairs(s, &pairs, keep_encoding).obj(),
        Value::ZsetPack(list) => {
            let outgrown = over(list.len() / 2, limits.zset_entries);
            let zset = Zset::from_pack(s, list);
            if outgrown {
                zset.convert_to_skiplist(s);
            }
            zset.obj()
        }
        Value::Zset(members) => Zset::from_members(s, members, keep_encoding).obj(),
    }
}
