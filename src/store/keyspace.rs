//! The sixteen databases. Each is two tables: key to value, and key to deadline.
//! A key's string belongs to the first; the second points at the same bytes.

use super::{
    Store,
    dict::{DICT_SIZE, Dict, ENTRY_SIZE, Entry},
    object::Obj,
    sds::Sds,
};
use crate::os::memory::{Addr, Mem, page_start};

pub const DATABASES: usize = 16;
const DB_SIZE: usize = 2 * DICT_SIZE;

/// What a block of memory is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Part {
    Databases,
    Buckets,
    Entry,
    Name,
    Value,
    Deadline,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Db(pub usize);

impl Db {
    /// They are a process's first allocation, so parent and child both know where to find them.
    pub(super) fn create_all(s: &mut Store) {
        assert_eq!(s.heap.allocator.allocate(DATABASES * DB_SIZE), Db(0).addr());
        Db::all().flat_map(Db::tables).for_each(|table| table.reset(s));
    }

    pub fn all() -> impl Iterator<Item = Db> {
        (0..DATABASES).map(Db)
    }

    pub fn numbered(index: i64) -> Option<Db> {
        (0..DATABASES as i64).contains(&index).then_some(Db(index as usize))
    }

    pub fn total_keys(m: &impl Mem) -> usize {
        Db::all().map(|db| db.keys().len(m)).sum()
    }

    fn addr(self) -> Addr {
        page_start(0) + (self.0 * DB_SIZE) as u64
    }

    pub fn keys(self) -> Dict {
        Dict(self.addr())
    }

    pub fn expires(self) -> Dict {
        Dict(self.addr() + DICT_SIZE as u64)
    }

    pub fn tables(self) -> [Dict; 2] {
        [self.keys(), self.expires()]
    }

    /// Knows nothing of expiry: that is the server's business.
    pub fn get(self, m: &impl Mem, key: &[u8]) -> Option<Obj> {
        Some(Obj(self.keys().find(m, key)?.value(m)))
    }

    /// Unix time in milliseconds.
    pub fn deadline(self, m: &impl Mem, key: &[u8]) -> Option<i64> {
        if self.expires().len(m) == 0 {
            return None;
        }
        Some(self.expires().find(m, key)?.value(m) as i64)
    }

    /// Adds the key, or replaces and frees its value. A deadline stays. Returns whether the key is new.
    pub fn put(self, s: &mut Store, key: &[u8], value: Obj) -> bool {
        match self.keys().search(s, key) {
            Ok(entry) => {
                let old = Obj(entry.value(s));
                entry.set_value(s, value.0);
                old.free(s);
                false
            }
            Err(vacancy) => {
                let key = Sds::new(&mut s.heap, key);
                self.keys().fill(s, vacancy, key, value.0);
                true
            }
        }
    }

    /// Removes the key and its deadline, and hands over the value.
    pub fn take(self, s: &mut Store, key: &[u8]) -> Option<Obj> {
        self.persist(s, key);
        let (key, value) = self.keys().remove(s, key)?;
        key.free(&mut s.heap);
        Some(Obj(value))
    }

    /// Returns whether the key was there.
    pub fn delete(self, s: &mut Store, key: &[u8]) -> bool {
        self.take(s, key).map(|value| value.free(s)).is_some()
    }

    pub fn set_deadline(self, s: &mut Store, key: &[u8], deadline_ms: i64) {
        match self.expires().search(s, key) {
            Ok(entry) => entry.set_value(s, deadline_ms as u64),
            Err(vacancy) => {
                if let Some(entry) = self.keys().find(s, key) {
                    self.expires().fill(s, vacancy, entry.sds(s), deadline_ms as u64);
                }
            }
        }
    }

    /// Returns whether there was a deadline to remove.
    pub fn persist(self, s: &mut Store, key: &[u8]) -> bool {
        self.expires().len(s) > 0 && self.expires().remove(s, key).is_some()
    }

    /// Returns how many keys there were.
    pub fn flush(self, s: &mut Store) -> usize {
        let (count, mut blocks) = (self.keys().len(s), Vec::new());
        self.blocks(s, &mut |part, _, addr, _| blocks.extend((part != Part::Databases).then_some(addr)));
        if !blocks.is_empty() {
            blocks.into_iter().for_each(|addr| s.heap.free(addr));
            self.tables().into_iter().for_each(|table| table.reset(s));
        }
        count
    }

    pub fn swap(self, s: &mut Store, other: Db) {
        let [mine, theirs] = [self, other].map(|db| s.read(db.addr(), DB_SIZE).into_owned());
        s.heap.memory.write(self.addr(), &theirs);
        s.heap.memory.write(other.addr(), &mine);
    }

    /// Every block of the database: its part, an entry that names its key, its address and its size.
    pub fn blocks(self, m: &impl Mem, each: &mut dyn FnMut(Part, Option<Entry>, Addr, usize)) {
        each(Part::Databases, None, self.addr(), DB_SIZE);
        for table in self.tables() {
            table.table_blocks(m, &mut |addr, size| each(Part::Buckets, None, addr, size));
        }
        for entry in self.keys().entries(m) {
            Db::key_blocks(m, entry, &mut |part, addr, size| each(part, Some(entry), addr, size));
        }
        self.expires().entries(m).for_each(|entry| each(Part::Deadline, Some(entry), entry.0, ENTRY_SIZE));
    }

    /// The blocks of one entry of [`Db::keys`].
    pub fn key_blocks(m: &impl Mem, entry: Entry, each: &mut dyn FnMut(Part, Addr, usize)) {
        let (name, size) = entry.sds(m).block(m);
        each(Part::Entry, entry.0, ENTRY_SIZE);
        each(Part::Name, name, size);
        Obj(entry.value(m)).blocks(m, &mut |addr, size| each(Part::Value, addr, size));
    }
}
