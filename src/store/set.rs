//! Sets: an intset while the members are few and all integers, then a table for good.

use super::{
    Store,
    dict::Dict,
    object::{Encoding, Obj, Type, typed},
    save_block,
    sds::Sds,
};
use crate::{
    format::{
        Bytes,
        intset::{self, Intset},
        number::parse_i64,
    },
    os::memory::Mem,
};

typed!(Set, Set);

fn insert(s: &mut Store, table: Dict, member: &[u8]) {
    let key = Sds::new(&mut s.heap, member);
    table.insert(s, member, key, 0);
}

impl Set {
    pub fn new(s: &mut Store) -> Set {
        Set::from_intset(s, &Intset::default())
    }

    pub fn from_intset(s: &mut Store, set: &Intset) -> Set {
        Set(Obj::compact(s, Type::Set, Encoding::Intset, &set.0))
    }

    /// Distinct members, in whichever encoding they fit unless a `table` is asked for.
    pub(super) fn from_members(s: &mut Store, members: &[Bytes], table: bool) -> Set {
        let few = members.len() as u64 <= s.limits.intset_entries;
        if !table
            && few
            && let Some(numbers) = members.iter().map(|member| parse_i64(member)).collect()
        {
            return Set::from_intset(s, &Intset::of(numbers));
        }
        let table = Dict::with_room(s, members.len());
        members.iter().for_each(|member| insert(s, table, member));
        Set(Obj::new(s, Type::Set, Encoding::Hashtable, table.0))
    }

    pub(super) fn intset(self, m: &impl Mem) -> Intset {
        let addr = self.0.pointer(m);
        Intset(m.read(addr, intset::size(&m.read(addr, intset::HEADER_SIZE))).into_owned())
    }

    pub fn len(self, m: &impl Mem) -> usize {
        self.0.table(m).map_or_else(|| self.intset(m).members().len(), |table| table.len(m))
    }

    pub fn contains(self, m: &impl Mem, member: &[u8]) -> bool {
        match self.0.table(m) {
            Some(table) => table.find(m, member).is_some(),
            None => parse_i64(member).is_some_and(|number| self.intset(m).search(number).is_ok()),
        }
    }

    /// The first `limit` members, in storage order.
    pub fn members(self, m: &impl Mem, limit: usize) -> Vec<Bytes> {
        match self.0.table(m) {
            Some(table) => table.entries(m).take(limit).map(|entry| entry.key(m)).collect(),
            None => self.intset(m).members().take(limit).map(|number| number.to_string().into_bytes()).collect(),
        }
    }

    pub fn convert_to_table(self, s: &mut Store) -> Dict {
        self.0.table(s).unwrap_or_else(|| {
            let members = self.members(s, usize::MAX);
            let table = Dict::with_room(s, members.len());
            members.iter().for_each(|member| insert(s, table, member));
            self.0.convert(s, Encoding::Hashtable, table.0);
            table
        })
    }

    /// Returns whether the member is new.
    pub fn add(self, s: &mut Store, member: &[u8]) -> bool {
        if let (None, Some(number)) = (self.0.table(s), parse_i64(member)) {
            let mut set = self.intset(s);
            if !set.insert(number) {
                return false;
            }
            save_block(s, self.0.pointer_field(), &set.0);
            if set.members().len() as u64 > s.limits.intset_entries {
                self.convert_to_table(s);
            }
            return true;
        }
        let table = self.convert_to_table(s);
        let Err(vacancy) = table.search(s, member) else { return false };
        let member = Sds::new(&mut s.heap, member);
        table.fill(s, vacancy, member, 0);
        true
    }

    /// Returns whether the member was there.
    pub fn remove(self, s: &mut Store, member: &[u8]) -> bool {
        if let Some(table) = self.0.table(s) {
            let Some((member, _)) = table.remove(s, member) else { return false };
            member.free(&mut s.heap);
            table.shrink_if_sparse(s);
            return true;
        }
        let mut set = self.intset(s);
        let removed = parse_i64(member).is_some_and(|number| set.remove(number));
        if removed {
            save_block(s, self.0.pointer_field(), &set.0);
        }
        removed
    }
}
