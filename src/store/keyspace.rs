//! The sixteen databases. Each is two hash tables, as in Redis's `redisDb`: key to value, and key to deadline.
//!
//! ```text
//! database, 192 bytes
//! 0             96            192
//! +-------------+-------------+
//! | keys        | expires     |
//! +------|------+------|------+
//!        v             v
//!    dictEntry     dictEntry
//!     |     |       |     '--- the deadline itself, in Unix milliseconds
//!     v     v       v
//!    robj   the key's sds
//! ```
//!
//! A key's string belongs to the first table; the second points at the same bytes. Deadlines are only kept here.
//! Acting on them is the server's business, and so is the rest of a `redisDb`, such as the watched keys.

use super::{
    Store,
    dict::{DICT_SIZE, Dict, Entry, entry::ENTRY_SIZE},
    object::Obj,
    sds::Sds,
};
use crate::os::memory::{Addr, Mem, page_start};

/// How many databases a server has.
pub const DATABASES: usize = 16;

const DB_SIZE: usize = 2 * DICT_SIZE;
const KEYS_OFFSET: u64 = 0;
const EXPIRES_OFFSET: u64 = DICT_SIZE as u64;

/// What a block of memory is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Part {
    /// A database's own two `dict` structs.
    Databases,
    /// A bucket array of one of those.
    Buckets,
    /// A key's entry in the table of keys.
    Entry,
    /// A key's string.
    Name,
    /// Any block of a key's value.
    Value,
    /// A key's entry in the table of deadlines.
    Deadline,
}

/// A database, by the number that SELECT gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Db(pub usize);

impl Db {
    /// Makes the databases, empty. They are a process's first allocation, so parent and child both know where to find
    /// them.
    pub(super) fn create_all(store: &mut Store) {
        let addr = store.heap.allocator.allocate(DATABASES * DB_SIZE);
        assert_eq!(addr, Db(0).addr(), "the databases are the first allocation");
        for db in Db::all() {
            db.reset(store);
        }
    }

    /// Every database, in order.
    pub fn all() -> impl Iterator<Item = Db> {
        (0..DATABASES).map(Db)
    }

    /// The database with this number, if there is one.
    pub fn numbered(index: i64) -> Option<Db> {
        if (0..DATABASES as i64).contains(&index) { Some(Db(index as usize)) } else { None }
    }

    /// How many keys all databases hold, including those whose deadline has passed.
    pub fn total_keys(memory: &impl Mem) -> usize {
        Db::all().map(|db| db.keys().len(memory)).sum()
    }

    fn addr(self) -> Addr {
        page_start(0) + (self.0 * DB_SIZE) as u64
    }

    /// The table from each key to the address of its [`Obj`].
    pub fn keys(self) -> Dict {
        Dict(self.addr() + KEYS_OFFSET)
    }

    /// The table from each key that has a deadline to that deadline.
    pub fn expires(self) -> Dict {
        Dict(self.addr() + EXPIRES_OFFSET)
    }

    /// The table of keys and the table of deadlines, in that order.
    pub fn tables(self) -> [Dict; 2] {
        [self.keys(), self.expires()]
    }

    /// The value of `key`, even if its deadline has passed.
    pub fn get(self, memory: &impl Mem, key: &[u8]) -> Option<Obj> {
        let entry = self.keys().find(memory, key)?;
        Some(Obj(entry.value(memory)))
    }

    /// `getExpire`: the deadline of `key`, as Unix time in milliseconds.
    pub fn deadline(self, memory: &impl Mem, key: &[u8]) -> Option<i64> {
        // Many databases have no deadlines at all, and then the key need not be hashed.
        if self.expires().len(memory) == 0 {
            return None;
        }
        let entry = self.expires().find(memory, key)?;
        Some(entry.value(memory) as i64)
    }

    /// `dbAdd` or `dbOverwrite`: adds the key, or replaces and frees its value. A deadline stays. Returns whether the
    /// key is new.
    pub fn put(self, store: &mut Store, key: &[u8], value: Obj) -> bool {
        match self.keys().search(store, key) {
            Ok(entry) => {
                let old_value = Obj(entry.value(store));
                entry.set_value(store, value.0);
                old_value.free(store);
                false
            }
            Err(vacancy) => {
                let key = Sds::new(&mut store.heap, key);
                self.keys().fill_vacancy(store, vacancy, key, value.0);
                true
            }
        }
    }

    /// Removes the key and its deadline, and hands over the value.
    pub fn take(self, store: &mut Store, key: &[u8]) -> Option<Obj> {
        // The deadline goes first, since its entry points at the string that is about to be freed.
        self.persist(store, key);
        let removed = self.keys().remove(store, key)?;
        removed.key.free(&mut store.heap);
        Some(Obj(removed.value))
    }

    /// `dbSyncDelete`: removes the key and frees its value. Returns whether the key was there.
    pub fn delete(self, store: &mut Store, key: &[u8]) -> bool {
        let Some(value) = self.take(store, key) else { return false };
        value.free(store);
        true
    }

    /// `setExpire`: gives the key a deadline, in place of any that it had. A missing key gets none.
    pub fn set_deadline(self, store: &mut Store, key: &[u8], deadline_ms: i64) {
        match self.expires().search(store, key) {
            Ok(entry) => entry.set_value(store, deadline_ms as u64),
            Err(vacancy) => {
                if let Some(key_entry) = self.keys().find(store, key) {
                    let shared_key = key_entry.key_sds(store);
                    self.expires().fill_vacancy(store, vacancy, shared_key, deadline_ms as u64);
                }
            }
        }
    }

    /// `removeExpire`: takes away the key's deadline. Returns whether there was one.
    pub fn persist(self, store: &mut Store, key: &[u8]) -> bool {
        if self.expires().len(store) == 0 {
            return false;
        }
        let removed = self.expires().remove(store, key);
        removed.is_some()
    }

    /// `emptyDb`: frees every key and the bucket arrays. Returns how many keys there were.
    pub fn flush(self, store: &mut Store) -> usize {
        let key_count = self.keys().len(store);
        let mut blocks = Vec::new();
        self.blocks(store, &mut |part, _, addr, _| {
            if part != Part::Databases {
                blocks.push(addr);
            }
        });
        // A database that has no blocks is not stored to, so flushing it copies no page.
        if !blocks.is_empty() {
            for addr in blocks {
                store.heap.free(addr);
            }
            self.reset(store);
        }
        key_count
    }

    fn reset(self, store: &mut Store) {
        self.keys().reset(store);
        self.expires().reset(store);
    }

    /// `dbSwapDatabases`: exchanges the contents of two databases. Only the structs move, however many keys there are.
    pub fn swap(self, store: &mut Store, other: Db) {
        let mine = store.read(self.addr(), DB_SIZE).into_owned();
        let theirs = store.read(other.addr(), DB_SIZE).into_owned();
        store.heap.memory.write(self.addr(), &theirs);
        store.heap.memory.write(other.addr(), &mine);
    }

    /// Reports every block of the database: its part, an entry that names its key, its address and its size.
    pub fn blocks(self, memory: &impl Mem, each: &mut dyn FnMut(Part, Option<Entry>, Addr, usize)) {
        each(Part::Databases, None, self.addr(), DB_SIZE);
        for table in self.tables() {
            table.table_blocks(memory, &mut |addr, size| each(Part::Buckets, None, addr, size));
        }
        for entry in self.keys().entries(memory) {
            Db::key_blocks(memory, entry, &mut |part, addr, size| each(part, Some(entry), addr, size));
        }
        for entry in self.expires().entries(memory) {
            each(Part::Deadline, Some(entry), entry.0, ENTRY_SIZE);
        }
    }

    /// Reports the part, address and size of each block of one entry of [`Db::keys`].
    pub fn key_blocks(memory: &impl Mem, entry: Entry, each: &mut dyn FnMut(Part, Addr, usize)) {
        each(Part::Entry, entry.0, ENTRY_SIZE);
        let key = entry.key_sds(memory);
        key.blocks(memory, &mut |addr, size| each(Part::Name, addr, size));
        let value = Obj(entry.value(memory));
        value.blocks(memory, &mut |addr, size| each(Part::Value, addr, size));
    }
}
