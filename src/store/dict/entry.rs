//! One key of a hash table, with its value: Redis's `dictEntry`.
//!
//! ```text
//! dictEntry, 24 bytes
//! 0          8          16         24
//! +----------+----------+----------+
//! | key      | value    | next     |
//! +----------+----------+----------+
//! ```
//!
//! The key points to an sds. `next` points to the next entry in the same bucket, or is null.

use std::borrow::Cow;

use crate::{
    os::memory::{Addr, Mem},
    store::{Store, sds::Sds},
};

/// The size of a `dictEntry` in bytes.
pub const ENTRY_SIZE: usize = 24;
/// Where in an entry the pointer to its key lies.
pub const KEY_OFFSET: u64 = 0;
/// Where in an entry its value lies.
pub const VALUE_OFFSET: u64 = 8;
/// Where in an entry the pointer to the next one lies.
pub const NEXT_OFFSET: u64 = 16;

/// An entry of a hash table, by its address. It stays where it is when the table is resized.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry(pub Addr);

impl Entry {
    /// An entry that nothing points to yet.
    #[inline]
    pub(super) fn new(store: &mut Store, key: Sds, value: u64, next: Addr) -> Entry {
        Entry(store.heap.alloc_words(&[key.0, value, next]))
    }

    /// The entry to which `link` points. A link is the address of a bucket, or of another entry's `next`.
    pub(super) fn linked_from(memory: &impl Mem, link: Addr) -> Option<Entry> {
        memory.pointer(link).map(Entry)
    }

    /// The string in which the key is kept.
    pub(in crate::store) fn key_sds(self, memory: &impl Mem) -> Sds {
        Sds(memory.word(self.0 + KEY_OFFSET))
    }

    /// The key, copied only if it lies on more than one page.
    pub fn name(self, memory: &impl Mem) -> Cow<'_, [u8]> {
        self.key_sds(memory).bytes(memory)
    }

    /// A copy of the key.
    pub fn key(self, memory: &impl Mem) -> Vec<u8> {
        self.key_sds(memory).to_vec(memory)
    }

    /// The value, whose meaning is up to the table's owner: the address of an object, a string or a skiplist node, or
    /// a deadline.
    pub fn value(self, memory: &impl Mem) -> u64 {
        memory.word(self.0 + VALUE_OFFSET)
    }

    /// Replaces the value. Freeing the old one is up to the caller.
    pub fn set_value(self, store: &mut Store, value: u64) {
        store.heap.set_word(self.0 + VALUE_OFFSET, value);
    }

    /// The address of the pointer to the next entry.
    pub(super) fn next_field(self) -> Addr {
        self.0 + NEXT_OFFSET
    }

    /// The next entry in the same bucket.
    pub(super) fn next(self, memory: &impl Mem) -> Option<Entry> {
        Entry::linked_from(memory, self.next_field())
    }
}

/// The entries in the bucket at `bucket`, first to last.
pub(super) fn chain(memory: &impl Mem, bucket: Addr) -> impl Iterator<Item = Entry> {
    std::iter::successors(Entry::linked_from(memory, bucket), move |entry| entry.next(memory))
}
