//! Hashes: maps from fields to values, as in Redis's `t_hash.c`.
//!
//! ```text
//! small   robj -> pack: field, value, field, value, ...     in the order they were added
//! large   robj -> dict: field -> the sds of its value
//! ```
//!
//! A hash that outgrows the limits becomes a table for good. Deadlines on single fields, which came with Redis 7.4, are
//! left out.

use super::{
    ALL, Limits, Store,
    compact::{ENTRIES_PER_PAIR, entries_of_pairs, pair_count},
    dict::{Dict, Entry},
    object::{Encoding, Obj, Type, typed_handle},
    sds::Sds,
};
use crate::{
    format::{Bytes, pack::Pack},
    os::memory::Mem,
};

typed_handle! {
    /// A value that is a hash.
    Hash for Type::Hash
}

/// The field and value of an entry in a hash's table.
pub fn pair(memory: &impl Mem, entry: Entry) -> (Bytes, Bytes) {
    (entry.key(memory), value_of(memory, entry).to_vec(memory))
}

fn value_of(memory: &impl Mem, entry: Entry) -> Sds {
    Sds(entry.value(memory))
}

/// Whether a field or value is short enough for a packed hash.
fn fits_in_pack(limits: Limits, string: &[u8]) -> bool {
    string.len() as u64 <= limits.hash_value
}

impl Hash {
    /// An empty hash, which starts out packed.
    pub fn new(store: &mut Store) -> Hash {
        let pack = Pack::new(store.limits.layout());
        Hash::from_pack(store, pack)
    }

    /// A packed hash of the fields and values in `pack`, whatever the limits are.
    pub(super) fn from_pack(store: &mut Store, pack: Pack) -> Hash {
        Hash { obj: Obj::from_pack(store, Type::Hash, pack) }
    }

    /// A hash of `pairs`, whose fields are distinct, in whichever encoding they fit.
    pub(super) fn from_pairs(store: &mut Store, pairs: &[(Bytes, Bytes)]) -> Hash {
        let limits = store.limits;
        let strings = pairs.iter().flat_map(|(field, value)| [field, value]);
        let are_few = pairs.len() as u64 <= limits.hash_entries;
        if are_few && strings.clone().all(|string| fits_in_pack(limits, string)) {
            Hash::from_pack(store, Pack::of(limits.layout(), strings))
        } else {
            Hash::table_from_pairs(store, pairs)
        }
    }

    /// A hash of `pairs`, whose fields are distinct, as a table even if they would fit in a pack.
    pub(super) fn table_from_pairs(store: &mut Store, pairs: &[(Bytes, Bytes)]) -> Hash {
        let table = Dict::with_capacity(store, pairs.len());
        for (field, value) in pairs {
            add_to_table(store, table, field, value);
        }
        Hash { obj: Obj::new(store, Type::Hash, Encoding::Hashtable, table.0) }
    }

    /// How many fields there are.
    pub fn len(self, memory: &impl Mem) -> usize {
        match self.obj.table(memory) {
            Some(table) => table.len(memory),
            None => pair_count(&self.obj.pack(memory)),
        }
    }

    /// A copy of the value of `field`.
    pub fn get(self, memory: &impl Mem, field: &[u8]) -> Option<Bytes> {
        if let Some(table) = self.obj.table(memory) {
            let entry = table.find(memory, field)?;
            Some(value_of(memory, entry).to_vec(memory))
        } else {
            let pack = self.obj.pack(memory);
            let (_, value) = pack.find_pair(field)?;
            Some(value.to_vec())
        }
    }

    /// The first `limit` fields with their values, in storage order.
    pub fn pairs(self, memory: &impl Mem, limit: usize) -> Vec<(Bytes, Bytes)> {
        if let Some(table) = self.obj.table(memory) {
            table.entries(memory).take(limit).map(|entry| pair(memory, entry)).collect()
        } else {
            let pack = self.obj.pack(memory);
            pack.pairs().take(limit).map(|(field, value)| (field.to_vec(), value.to_vec())).collect()
        }
    }

    /// `hashTypeConvert`: turns the hash into a table, unless it is one.
    pub(super) fn convert_to_table(self, store: &mut Store) {
        if self.obj.table(store).is_some() {
            return;
        }
        let table = Dict::new(store);
        for (field, value) in self.pairs(store, ALL) {
            add_to_table(store, table, &field, &value);
        }
        self.obj.convert(store, Encoding::Hashtable, table.0);
    }

    /// `hashTypeTryConversion`: turns the hash into a table if any of `strings` is too long for a pack.
    pub fn prepare_for(self, store: &mut Store, strings: &[impl AsRef<[u8]>]) {
        let all_fit = strings.iter().all(|string| fits_in_pack(store.limits, string.as_ref()));
        if !all_fit {
            self.convert_to_table(store);
        }
    }

    /// `hashTypeSet`: adds the field, or replaces its value. Returns whether the field is new.
    pub fn set(self, store: &mut Store, field: &[u8], value: &[u8]) -> bool {
        // Before 7.0 this check was left to each command, so HINCRBY could put an over-long field into a ziplist.
        if store.limits.listpacks {
            self.prepare_for(store, &[field, value]);
        }
        match self.obj.table(store) {
            Some(table) => set_in_table(store, table, field, value),
            None => self.set_in_pack(store, field, value),
        }
    }

    fn set_in_pack(self, store: &mut Store, field: &[u8], value: &[u8]) -> bool {
        let mut is_new = false;
        let pack = self.obj.edit_pack(store, |pack| {
            if let Some((index, _)) = pack.find_pair(field) {
                let field_entry = ENTRIES_PER_PAIR * index;
                pack.replace(field_entry + 1, value);
            } else {
                pack.push(field);
                pack.push(value);
                is_new = true;
            }
        });
        if pair_count(&pack) as u64 > store.limits.hash_entries {
            self.convert_to_table(store);
        }
        is_new
    }

    /// `hashTypeDelete`: removes the field. Returns whether it was there.
    pub fn remove(self, store: &mut Store, field: &[u8]) -> bool {
        if let Some(table) = self.obj.table(store) {
            let Some(removed) = table.remove(store, field) else { return false };
            removed.key.free(&mut store.heap);
            Sds(removed.value).free(&mut store.heap);
            table.shrink_if_sparse(store);
        } else {
            let Some((index, _)) = self.obj.pack(store).find_pair(field) else { return false };
            self.obj.edit_pack(store, |pack| pack.remove(entries_of_pairs(index..index + 1)));
        }
        true
    }
}

/// Adds a field that the table does not have.
fn add_to_table(store: &mut Store, table: Dict, field: &[u8], value: &[u8]) {
    let field_sds = Sds::new(&mut store.heap, field);
    let value_sds = Sds::new(&mut store.heap, value);
    table.insert(store, field, field_sds, value_sds.0);
}

/// Adds the field, or replaces its value. Returns whether the field is new.
fn set_in_table(store: &mut Store, table: Dict, field: &[u8], value: &[u8]) -> bool {
    let Some(entry) = table.find(store, field) else {
        add_to_table(store, table, field, value);
        return true;
    };
    value_of(store, entry).free(&mut store.heap);
    let value_sds = Sds::new(&mut store.heap, value);
    entry.set_value(store, value_sds.0);
    false
}
