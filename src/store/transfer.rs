//! Moves one value between memory and the form that files hold, a [`Value`].
//!
//! This is the half of `rdbSaveObject` and `rdbLoadObject` that knows about memory; `format` has the bytes. Packs and
//! intsets go out as they are, which is why small values save so quickly. Tables and skiplists are made of pointers,
//! which mean nothing in a file, so they go out as their members and are built again on the way in.

use super::{
    ALL, Store,
    compact::pair_count,
    hash::Hash,
    list::{End, List},
    object::{Encoding, Obj, Type, Typed},
    set::Set,
    string::Str,
    zset::Zset,
};
use crate::{
    format::{Bytes, intset::Intset, pack::Pack, rdb::Value},
    os::memory::Mem,
};

/// Reads the whole of a value, in the form in which it is saved.
pub fn export(memory: &impl Mem, obj: Obj) -> Value {
    match (obj.kind(memory), obj.encoding(memory)) {
        (Type::String, _) => Value::String(Str::wrap(obj).bytes(memory).into_owned()),
        (Type::List, _) => Value::Quicklist(List::wrap(obj).packs(memory)),
        (Type::Set, Encoding::Intset) => Value::Intset(Set::wrap(obj).intset(memory)),
        (Type::Set, _) => Value::Set(Set::wrap(obj).members(memory, ALL)),
        (Type::Hash, Encoding::Ziplist | Encoding::Listpack) => Value::HashPack(obj.pack(memory)),
        (Type::Hash, _) => Value::Hash(Hash::wrap(obj).pairs(memory, ALL)),
        (Type::Zset, Encoding::Ziplist | Encoding::Listpack) => Value::ZsetPack(obj.pack(memory)),
        (Type::Zset, _) => {
            let mut members = Zset::wrap(obj).range(memory, 0..ALL);
            // Highest first, so that a loader always inserts at the head of its skiplist.
            members.reverse();
            Value::Zset(members)
        }
    }
}

/// `rdbLoadObject`: builds a value in memory. The encoding is chosen afresh, so a table that has shrunk comes back
/// compact.
pub fn import(store: &mut Store, value: Value) -> Obj {
    match value {
        Value::String(bytes) => Str::new(store, &bytes).obj(),
        Value::Quicklist(packs) => List::from_packs(store, packs).obj(),
        Value::List(elements) => import_list(store, &elements).obj(),
        Value::Intset(intset) => import_intset(store, &intset).obj(),
        Value::Set(members) => Set::from_members(store, &members).obj(),
        Value::HashPack(pack) => import_hash_pack(store, pack).obj(),
        Value::Hash(pairs) => Hash::from_pairs(store, &pairs).obj(),
        Value::ZsetPack(pack) => import_zset_pack(store, pack).obj(),
        Value::Zset(members) => Zset::from_members(store, members, false).obj(),
        Value::Foreign(_) => unreachable!("callers ask Value::unsupported first"),
    }
}

fn import_list(store: &mut Store, elements: &[Bytes]) -> List {
    let list = List::new(store);
    for element in elements {
        list.push(store, End::Tail, element);
    }
    list
}

// A compact value may have been saved under higher limits than ours. As in Redis, these three look only at how many
// items it has, not at how long they are.

fn import_intset(store: &mut Store, intset: &Intset) -> Set {
    let set = Set::from_intset(store, intset);
    if intset.members().len() as u64 > store.limits.intset_entries {
        set.convert_to_table(store);
    }
    set
}

fn import_hash_pack(store: &mut Store, pack: Pack) -> Hash {
    let field_count = pair_count(&pack) as u64;
    let hash = Hash::from_pack(store, pack);
    if field_count > store.limits.hash_entries {
        hash.convert_to_table(store);
    }
    hash
}

fn import_zset_pack(store: &mut Store, pack: Pack) -> Zset {
    let member_count = pair_count(&pack) as u64;
    let zset = Zset::from_pack(store, pack);
    if member_count > store.limits.zset_entries {
        zset.convert_to_skiplist(store);
    }
    zset
}

/// What COPY makes: the same value in the same encoding, whatever the limits are now.
pub fn duplicate(store: &mut Store, obj: Obj) -> Obj {
    match obj.kind(store) {
        Type::String => Str::wrap(obj).duplicate(store).obj(),
        Type::List => List::wrap(obj).duplicate(store).obj(),
        Type::Set | Type::Hash | Type::Zset => match export(store, obj) {
            Value::Intset(intset) => Set::from_intset(store, &intset).obj(),
            Value::Set(members) => Set::table_from_members(store, &members).obj(),
            Value::HashPack(pack) => Hash::from_pack(store, pack).obj(),
            Value::Hash(pairs) => Hash::table_from_pairs(store, &pairs).obj(),
            Value::ZsetPack(pack) => Zset::from_pack(store, pack).obj(),
            Value::Zset(members) => Zset::from_members(store, members, true).obj(),
            _ => unreachable!("a value is exported as its own type"),
        },
    }
}
