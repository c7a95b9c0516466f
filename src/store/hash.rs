//! Hashes: a ziplist or listpack of field, value, … until it outgrows the limits, then a table for good.

use super::{
    Store,
    dict::{Dict, Entry},
    object::{Encoding, Obj, Type, typed},
    sds::Sds,
};
use crate::{
    format::{Bytes, pack::Pack},
    os::memory::Mem,
};

typed!(Hash, Hash);

/// The field and value of an entry in a hash's table.
pub fn pair(m: &impl Mem, entry: Entry) -> (Bytes, Bytes) {
    (entry.key(m), Sds(entry.value(m)).to_vec(m))
}

fn insert(s: &mut Store, table: Dict, field: &[u8], value: &[u8]) {
    let (key, value) = (Sds::new(&mut s.heap, field), Sds::new(&mut s.heap, value));
    table.insert(s, field, key, value.0);
}

impl Hash {
    pub fn new(s: &mut Store) -> Hash {
        Hash::from_pack(s, Pack::new(s.limits.layout()))
    }

    pub fn from_pack(s: &mut Store, list: Pack) -> Hash {
        Hash(Obj::packed(s, Type::Hash, list))
    }

    /// Distinct fields, in whichever encoding they fit unless a `table` is asked for.
    pub(super) fn from_pairs(s: &mut Store, pairs: &[(Bytes, Bytes)], table: bool) -> Hash {
        let strings = || pairs.iter().flat_map(|(field, value)| [field, value]);
        let few = pairs.len() as u64 <= s.limits.hash_entries;
        if !table && few && strings().all(|string| string.len() as u64 <= s.limits.hash_value) {
            return Hash::from_pack(s, Pack::of(s.limits.layout(), strings()));
        }
        let table = Dict::with_room(s, pairs.len());
        pairs.iter().for_each(|(field, value)| insert(s, table, field, value));
        Hash(Obj::new(s, Type::Hash, Encoding::Hashtable, table.0))
    }

    pub fn len(self, m: &impl Mem) -> usize {
        self.0.table(m).map_or_else(|| self.0.pack(m).len() / 2, |table| table.len(m))
    }

    pub fn get(self, m: &impl Mem, field: &[u8]) -> Option<Bytes> {
        match self.0.table(m) {
            Some(table) => Some(Sds(table.find(m, field)?.value(m)).to_vec(m)),
            None => Some(self.0.pack(m).find_pair(field)?.1.to_vec()),
        }
    }

    /// The first `limit` pairs, in storage order.
    pub fn pairs(self, m: &impl Mem, limit: usize) -> Vec<(Bytes, Bytes)> {
        match self.0.table(m) {
            Some(table) => table.entries(m).take(limit).map(|entry| pair(m, entry)).collect(),
            None => self.0.pack(m).pairs().take(limit).map(|(field, value)| (field.to_vec(), value.to_vec())).collect(),
        }
    }

    pub fn convert_to_table(self, s: &mut Store) {
        if self.0.table(s).is_none() {
            let table = Dict::new(s);
            self.pairs(s, usize::MAX).iter().for_each(|(field, value)| insert(s, table, field, value));
            self.0.convert(s, Encoding::Hashtable, table.0);
        }
    }

    /// `hashTypeTryConversion`: leaves the ziplist if any of `strings` is too long for it.
    pub fn prepare_for(self, s: &mut Store, strings: &[impl AsRef<[u8]>]) {
        if strings.iter().any(|string| string.as_ref().len() as u64 > s.limits.hash_value) {
            self.convert_to_table(s);
        }
    }

    /// Returns whether the field is new.
    pub fn set(self, s: &mut Store, field: &[u8], value: &[u8]) -> bool {
        // Before 7.0, HINCRBY could put an over-long field into a ziplist.
        if s.limits.listpacks {
            self.prepare_for(s, &[field, value]);
        }
        let Some(table) = self.0.table(s) else {
            let mut added = false;
            let list = self.0.edit_pack(s, |list| match list.find_pair(field) {
                Some((index, _)) => list.replace(2 * index + 1, value),
                None => {
                    list.push(field);
                    list.push(value);
                    added = true;
                }
            });
            if list.len() as u64 / 2 > s.limits.hash_entries {
                self.convert_to_table(s);
            }
            return added;
        };
        let Some(entry) = table.find(s, field) else {
            insert(s, table, field, value);
            return true;
        };
        Sds(entry.value(s)).free(&mut s.heap);
        let value = Sds::new(&mut s.heap, value);
        entry.set_value(s, value.0);
        false
    }

    /// Returns whether the field was there.
    pub fn remove(self, s: &mut Store, field: &[u8]) -> bool {
        if let Some(table) = self.0.table(s) {
            let Some((field, value)) = table.remove(s, field) else { return false };
            field.free(&mut s.heap);
            Sds(value).free(&mut s.heap);
            table.shrink_if_sparse(s);
        } else {
            let Some((index, _)) = self.0.pack(s).find_pair(field) else { return false };
            self.0.edit_pack(s, |list| list.remove(2 * index..2 * index + 2));
        }
        true
    }
}
