//! Sets: distinct strings in no order, as in Redis's `t_set.c`.
//!
//! ```text
//! few, and all integers   robj -> intset: a sorted array
//! otherwise               robj -> dict: member -> nothing
//! ```
//!
//! A set that becomes a table stays one. Sets in listpacks, which came with Redis 7.2, are left out.

use super::{
    ALL, Store, compact,
    dict::Dict,
    object::{Encoding, Obj, Type, typed_handle},
    sds::Sds,
};
use crate::{
    format::{Bytes, intset::Intset, number::parse_i64},
    os::memory::{Mem, NULL},
};

/// The value of every entry in a set's table, where only the keys matter.
const NO_VALUE: u64 = NULL;

typed_handle! {
    /// A value that is a set.
    Set for Type::Set
}

impl Set {
    /// An empty set, which starts out as an intset.
    pub fn new(store: &mut Store) -> Set {
        Set::from_intset(store, &Intset::default())
    }

    /// A set kept as `intset`, whatever the limits are.
    pub(super) fn from_intset(store: &mut Store, intset: &Intset) -> Set {
        Set { obj: Obj::from_block(store, Type::Set, Encoding::Intset, &intset.0) }
    }

    /// A set of `members`, which are distinct, in whichever encoding they fit.
    pub(super) fn from_members(store: &mut Store, members: &[Bytes]) -> Set {
        if members.len() as u64 <= store.limits.intset_entries {
            let all_as_integers: Option<Vec<i64>> = members.iter().map(|member| parse_i64(member)).collect();
            if let Some(numbers) = all_as_integers {
                return Set::from_intset(store, &Intset::of(numbers));
            }
        }
        Set::table_from_members(store, members)
    }

    /// A set of `members`, which are distinct, as a table even if they would fit in an intset.
    pub(super) fn table_from_members(store: &mut Store, members: &[Bytes]) -> Set {
        let table = build_table(store, members);
        Set { obj: Obj::new(store, Type::Set, Encoding::Hashtable, table.0) }
    }

    /// A copy of the intset of a set that is kept as one.
    pub(super) fn intset(self, memory: &impl Mem) -> Intset {
        compact::read_intset(memory, self.obj.pointer(memory))
    }

    /// How many members there are.
    pub fn len(self, memory: &impl Mem) -> usize {
        match self.obj.table(memory) {
            Some(table) => table.len(memory),
            None => self.intset(memory).members().len(),
        }
    }

    /// Whether `member` is in the set.
    pub fn contains(self, memory: &impl Mem, member: &[u8]) -> bool {
        match self.obj.table(memory) {
            Some(table) => table.find(memory, member).is_some(),
            None => parse_i64(member).is_some_and(|number| self.intset(memory).search(number).is_ok()),
        }
    }

    /// The first `limit` members, in storage order.
    pub fn members(self, memory: &impl Mem, limit: usize) -> Vec<Bytes> {
        if let Some(table) = self.obj.table(memory) {
            table.entries(memory).take(limit).map(|entry| entry.key(memory)).collect()
        } else {
            let intset = self.intset(memory);
            intset.members().take(limit).map(|number| number.to_string().into_bytes()).collect()
        }
    }

    /// `setTypeConvert`: turns the set into a table, unless it is one, and returns the table.
    pub(super) fn convert_to_table(self, store: &mut Store) -> Dict {
        if let Some(table) = self.obj.table(store) {
            return table;
        }
        let members = self.members(store, ALL);
        let table = build_table(store, &members);
        self.obj.convert(store, Encoding::Hashtable, table.0);
        table
    }

    /// `setTypeAdd`: adds the member. Returns whether it is new.
    pub fn add(self, store: &mut Store, member: &[u8]) -> bool {
        if self.obj.encoding(store) == Encoding::Intset
            && let Some(number) = parse_i64(member)
        {
            return self.add_to_intset(store, number);
        }
        let table = self.convert_to_table(store);
        let Err(vacancy) = table.search(store, member) else { return false };
        let member_sds = Sds::new(&mut store.heap, member);
        table.fill_vacancy(store, vacancy, member_sds, NO_VALUE);
        true
    }

    fn add_to_intset(self, store: &mut Store, number: i64) -> bool {
        let mut intset = self.intset(store);
        let is_new = intset.insert(number);
        if is_new {
            compact::write_back(store, self.obj.pointer_field(), &intset.0);
            if intset.members().len() as u64 > store.limits.intset_entries {
                self.convert_to_table(store);
            }
        }
        is_new
    }

    /// `setTypeRemove`: removes the member. Returns whether it was there.
    pub fn remove(self, store: &mut Store, member: &[u8]) -> bool {
        let Some(table) = self.obj.table(store) else {
            return self.remove_from_intset(store, member);
        };
        let Some(removed) = table.remove(store, member) else { return false };
        removed.key.free(&mut store.heap);
        table.shrink_if_sparse(store);
        true
    }

    fn remove_from_intset(self, store: &mut Store, member: &[u8]) -> bool {
        let Some(number) = parse_i64(member) else { return false };
        let mut intset = self.intset(store);
        let was_there = intset.remove(number);
        if was_there {
            compact::write_back(store, self.obj.pointer_field(), &intset.0);
        }
        was_there
    }
}

/// A new table of `members`, which are distinct.
fn build_table(store: &mut Store, members: &[Bytes]) -> Dict {
    let table = Dict::with_capacity(store, members.len());
    for member in members {
        let member_sds = Sds::new(&mut store.heap, member);
        table.insert(store, member, member_sds, NO_VALUE);
    }
    table
}
