//! One of the two bucket arrays of a dict, with its counters: Redis's `dictht`.
//!
//! ```text
//! dictht, 32 bytes
//! 0          8          16         24         32
//! +----------+----------+----------+----------+
//! | buckets  | size     | mask     | used     |
//! +----|-----+----------+----------+----------+
//!      v
//!    [ 0 ] -> dictEntry -> dictEntry
//!    [ 1 ]
//!    [ 2 ] -> dictEntry
//!    [ 3 ]
//! ```
//!
//! The size is a power of two and the mask is one less, so `hash & mask` picks a bucket.

use super::Entry;
use crate::{
    os::memory::{Addr, Mem, NULL, WORD_SIZE},
    store::{Store, sds::Sds},
};

const BUCKETS_OFFSET: u64 = 0;
const SIZE_OFFSET: u64 = 8;
const MASK_OFFSET: u64 = 16;
const USED_OFFSET: u64 = 24;

/// A bucket is one pointer.
pub(super) const BUCKET_SIZE: usize = WORD_SIZE;

/// A `dictht`, by its address within a dict.
#[derive(Clone, Copy)]
pub(super) struct Table(pub Addr);

impl Table {
    /// The address of the bucket array.
    pub fn buckets(self, memory: &impl Mem) -> Addr {
        memory.word(self.0 + BUCKETS_OFFSET)
    }

    /// How many buckets there are: 0 until the table is allocated.
    pub fn size(self, memory: &impl Mem) -> u64 {
        memory.word(self.0 + SIZE_OFFSET)
    }

    /// The bits of a hash that pick its bucket.
    pub fn mask(self, memory: &impl Mem) -> u64 {
        memory.word(self.0 + MASK_OFFSET)
    }

    /// How many entries there are.
    pub fn used(self, memory: &impl Mem) -> u64 {
        memory.word(self.0 + USED_OFFSET)
    }

    /// The address of the bucket for `hash`. A number below the size picks the bucket with that index.
    pub fn bucket(self, memory: &impl Mem, hash: u64) -> Addr {
        let buckets = self.buckets(memory);
        let index = hash & self.mask(memory);
        buckets + index * BUCKET_SIZE as u64
    }

    /// Gives an unallocated table `size` empty buckets.
    pub fn allocate(self, store: &mut Store, size: u64) {
        assert!(size.is_power_of_two(), "a mask can pick any bucket");
        assert_eq!(self.size(store), 0, "the table has no buckets to lose");
        let buckets = store.heap.calloc(size as usize * BUCKET_SIZE);
        self.set_fields(store, buckets, size, 0);
    }

    /// Frees this table's buckets, which are empty, and takes over those of `other`, which is left unallocated.
    pub fn replace_with(self, store: &mut Store, other: Table) {
        assert_eq!(self.used(store), 0, "every entry has moved out");
        store.heap.free(self.buckets(store));
        self.set_fields(store, other.buckets(store), other.size(store), other.used(store));
        other.set_fields(store, NULL, 0, 0);
    }

    fn set_fields(self, store: &mut Store, buckets: Addr, size: u64, used: u64) {
        let mask = size.saturating_sub(1);
        store.heap.memory.write_words(self.0, &[buckets, size, mask, used]);
    }

    /// Makes a new entry, as the first of its bucket.
    #[inline]
    pub fn add_entry(self, store: &mut Store, hash: u64, key: Sds, value: u64) {
        let bucket = self.bucket(store, hash);
        let old_first = store.word(bucket);
        let entry = Entry::new(store, key, value, old_first);
        store.heap.set_word(bucket, entry.0);
        self.add_to_used(store, 1);
    }

    /// Takes in an entry from the other table, as the first of its bucket.
    pub fn link_entry(self, store: &mut Store, hash: u64, entry: Entry) {
        let bucket = self.bucket(store, hash);
        let old_first = store.word(bucket);
        store.heap.set_word(entry.next_field(), old_first);
        store.heap.set_word(bucket, entry.0);
        self.add_to_used(store, 1);
    }

    /// Counts entries as having come or, if `change` is negative, gone.
    #[inline]
    pub fn add_to_used(self, store: &mut Store, change: i64) {
        store.heap.add_to_word(self.0 + USED_OFFSET, change);
    }
}
