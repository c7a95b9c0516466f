//! Redis's hash table, the `dict`: chained, keyed by strings, and resized a bucket at a time.
//!
//! ```text
//! dict, 96 bytes
//! 0      8        16            48            80             88       96
//! +------+--------+-------------+-------------+--------------+--------+
//! | seed | unused | main table  | new table   | rehash index | unused |
//! +------+--------+-------------+-------------+--------------+--------+
//! ```
//!
//! Each [`table`] is an array of buckets, and each bucket a chain of [entries](entry). Usually only the main table
//! exists. A resize allocates the new one and moves the entries over little by little; [`rehash`] has that, and how it
//! holds back while a child lives. [`walk`] has the ways of going through the entries.
//!
//! The layout is that of Redis 6.2, whose first two fields and last one serve callbacks and iterators. We need neither,
//! and keep the seed of the hash function in the first, where the child finds it too. A dict owns its entries, but not
//! the keys and values to which they point.

pub mod entry;
mod rehash;
mod table;
#[cfg(test)]
mod tests;
mod walk;

use entry::ENTRY_SIZE;
pub use entry::Entry;
use siphasher::sip::SipHasher13;
use table::{BUCKET_SIZE, Table};
pub use walk::{Draw, Walk};

use super::{EachBlock, Store, sds::Sds};
use crate::os::memory::{Addr, Mem};

/// The size of a `dict` in bytes.
pub(super) const DICT_SIZE: usize = 96;
const SEED_OFFSET: u64 = 0;
const MAIN_TABLE_OFFSET: u64 = 16;
const NEW_TABLE_OFFSET: u64 = 48;
const REHASH_INDEX_OFFSET: u64 = 80;

/// The rehash index of a dict that has only its main table. In C it is -1.
const NOT_REHASHING: u64 = u64::MAX;

/// A hash table, by the address of its `dict`.
#[derive(Clone, Copy, Debug)]
pub struct Dict(pub(super) Addr);

/// Stands for a key that a search did not find, so that adding it need not hash it again.
pub(super) struct Vacancy {
    hash: u64,
}

/// What an entry held. Freeing these is up to whoever removed it.
pub(super) struct Removed {
    pub key: Sds,
    pub value: u64,
}

/// Where an entry hangs in a dict.
struct Location {
    table: Table,
    /// The address of the pointer to the entry: its bucket, or the `next` of the entry before it.
    link: Addr,
}

impl Location {
    fn entry(&self, memory: &impl Mem) -> Entry {
        Entry(memory.word(self.link))
    }
}

impl Dict {
    /// `dictCreate`: an empty dict. It has no buckets until the first entry needs one.
    pub fn new(store: &mut Store) -> Dict {
        let dict = Dict(store.heap.allocator.allocate(DICT_SIZE));
        dict.reset(store);
        dict
    }

    /// An empty dict that can take `entries` without being resized.
    pub fn with_capacity(store: &mut Store, entries: usize) -> Dict {
        let dict = Dict::new(store);
        dict.resize(store, entries as u64);
        dict
    }

    /// Makes the dict empty, forgetting rather than freeing what it held.
    pub fn reset(self, store: &mut Store) {
        store.heap.memory.zero(self.0, DICT_SIZE);
        store.heap.set_word(self.0 + SEED_OFFSET, store.hash_seed);
        self.set_rehash_index(store, NOT_REHASHING);
    }

    /// `ht[0]`: the table in use or, during a rehash, the one being emptied.
    fn main_table(self) -> Table {
        Table(self.0 + MAIN_TABLE_OFFSET)
    }

    /// `ht[1]`: the table being filled. It has buckets only during a rehash.
    fn new_table(self) -> Table {
        Table(self.0 + NEW_TABLE_OFFSET)
    }

    fn tables(self) -> [Table; 2] {
        [self.main_table(), self.new_table()]
    }

    /// The next bucket of the main table that a rehash will move. Those before it are empty.
    fn rehash_index(self, memory: &impl Mem) -> u64 {
        memory.word(self.0 + REHASH_INDEX_OFFSET)
    }

    fn set_rehash_index(self, store: &mut Store, index: u64) {
        store.heap.set_word(self.0 + REHASH_INDEX_OFFSET, index);
    }

    /// Whether entries are on their way from the main table to the new one.
    pub fn is_rehashing(self, memory: &impl Mem) -> bool {
        self.rehash_index(memory) != NOT_REHASHING
    }

    /// How many entries there are.
    pub fn len(self, memory: &impl Mem) -> usize {
        let used = self.main_table().used(memory) + self.new_table().used(memory);
        used as usize
    }

    /// How many buckets the main table has, and how many the new one.
    pub fn table_sizes(self, memory: &impl Mem) -> [u64; 2] {
        [self.main_table().size(memory), self.new_table().size(memory)]
    }

    /// How many buckets both tables have together.
    fn bucket_count(self, memory: &impl Mem) -> u64 {
        self.main_table().size(memory) + self.new_table().size(memory)
    }

    fn hash(self, memory: &impl Mem, key: &[u8]) -> u64 {
        let seed = memory.word(self.0 + SEED_OFFSET);
        SipHasher13::new_with_keys(seed, 0).hash(key)
    }

    /// `dictFind`: the entry for `key`. It stores nothing, so the child can use it; a caller that is to take Redis's
    /// rehash step as well calls [`Dict::rehash`].
    pub fn find(self, memory: &impl Mem, key: &[u8]) -> Option<Entry> {
        self.search(memory, key).ok()
    }

    /// The entry for `key` or, failing that, what [`Dict::fill_vacancy`] needs to add one.
    pub(super) fn search(self, memory: &impl Mem, key: &[u8]) -> Result<Entry, Vacancy> {
        let hash = self.hash(memory, key);
        match self.locate(memory, key, hash) {
            Some(location) => Ok(location.entry(memory)),
            None => Err(Vacancy { hash }),
        }
    }

    /// Looks in both tables, since during a rehash a key may be in either.
    fn locate(self, memory: &impl Mem, key: &[u8], hash: u64) -> Option<Location> {
        for table in self.tables() {
            if table.used(memory) == 0 {
                continue;
            }
            let mut link = table.bucket(memory, hash);
            while let Some(entry) = Entry::linked_from(memory, link) {
                if *entry.name(memory) == *key {
                    return Some(Location { table, link });
                }
                link = entry.next_field();
            }
        }
        None
    }

    /// `dictAdd`: adds `key`, which is not there yet. The caller passes its `text` too, to save reading it back.
    pub(super) fn insert(self, store: &mut Store, text: &[u8], key: Sds, value: u64) {
        let vacancy = Vacancy { hash: self.hash(store, text) };
        self.fill_vacancy(store, vacancy, key, value);
    }

    /// Adds the key that a search did not find.
    pub(super) fn fill_vacancy(self, store: &mut Store, vacancy: Vacancy, key: Sds, value: u64) {
        self.rehash(store, 1);
        self.grow_if_full(store);
        // During a rehash the main table only loses entries, so that it is sure to become empty.
        let table = if self.is_rehashing(store) { self.new_table() } else { self.main_table() };
        table.add_entry(store, vacancy.hash, key, value);
    }

    /// `dictDelete`: frees the entry for `key`, and hands back what it held.
    pub(super) fn remove(self, store: &mut Store, key: &[u8]) -> Option<Removed> {
        self.rehash(store, 1);
        let hash = self.hash(store, key);
        let location = self.locate(store, key, hash)?;
        let entry = location.entry(store);
        let removed = Removed { key: entry.key_sds(store), value: entry.value(store) };

        let next = store.word(entry.next_field());
        store.heap.set_word(location.link, next);
        location.table.add_to_used(store, -1);
        store.heap.free(entry.0);
        Some(removed)
    }

    /// Reports the bucket arrays.
    pub fn table_blocks(self, memory: &impl Mem, each: EachBlock) {
        for table in self.tables() {
            let size = table.size(memory) as usize;
            if size > 0 {
                each(table.buckets(memory), size * BUCKET_SIZE);
            }
        }
    }

    /// Reports the struct, the bucket arrays, the entries and their keys: everything but the values.
    pub fn blocks(self, memory: &impl Mem, each: EachBlock) {
        each(self.0, DICT_SIZE);
        self.table_blocks(memory, each);
        for entry in self.entries(memory) {
            each(entry.0, ENTRY_SIZE);
            entry.key_sds(memory).blocks(memory, each);
        }
    }
}
