//! Resizing a dict, a bucket at a time.
//!
//! Moving a million entries at once would stop the server. So a resize only allocates the new table, and each later
//! operation moves one chain over:
//!
//! ```text
//!                      rehash index
//!                      v
//! main table   [ ] [ ] [c] [d]
//! new table    [a] [ ] [ ] [ ] [ ] [b] [ ] [ ]
//! ```
//!
//! Moving an entry stores to it, so a whole rehash stores to nearly every page. While a child lives, each of those
//! pages would have to be copied, and the dict holds back: it does not shrink, grows only when six times full, and
//! pauses a rehash unless the sizes differ fivefold.

use super::{Dict, Entry, NOT_REHASHING};
use crate::{
    os::memory::{Addr, NULL},
    store::{Store, read_ahead::Reach},
};

/// The fewest buckets that an allocated table has.
const MIN_BUCKETS: u64 = 4;
/// `dict_force_resize_ratio`: how unbalanced a dict may get before speed matters more than copied pages.
const FORCE_RESIZE_RATIO: u64 = 5;
/// With fewer entries than this for each hundred buckets, a dict shrinks.
const MIN_FILL_PERCENT: u64 = 10;
/// How many empty buckets a rehash may pass for each chain that it was asked to move. This bounds its time.
const MAX_EMPTY_VISITS_PER_CHAIN: usize = 10;
/// Such a table is busy enough to reach the buckets read ahead for a rehash while they are still in the cache.
const MIN_BUCKETS_TO_READ_AHEAD: u64 = 1 << 14;

impl Dict {
    /// `_dictExpandIfNeeded`: makes room for one more entry.
    #[inline]
    pub(super) fn grow_if_full(self, store: &mut Store) {
        let used = self.main_table().used(store);
        let size = self.main_table().size(store);
        if used < size {
            return;
        }
        // The division rounds down, so "more than five" is first true at six entries a bucket.
        let cannot_wait = size == 0 || used / size > FORCE_RESIZE_RATIO;
        if cannot_wait || !store.heap.memory.has_child() {
            self.resize(store, used + 1);
        }
    }

    /// `htNeedsResize` and `dictResize`: starts a move to a smaller table if most buckets are empty.
    pub fn shrink_if_sparse(self, store: &mut Store) {
        let buckets = self.bucket_count(store);
        let used = self.len(store) as u64;
        let is_sparse = buckets > MIN_BUCKETS && used * 100 / buckets < MIN_FILL_PERCENT;
        if is_sparse && !store.heap.memory.has_child() {
            self.resize(store, used);
        }
    }

    /// `dictExpand`: starts a move to a table with room for `entries`. It does nothing during a rehash, or if there
    /// are more entries than that, or if the table has the right size already.
    pub fn resize(self, store: &mut Store, entries: u64) {
        let main_table = self.main_table();
        let size = entries.max(MIN_BUCKETS).next_power_of_two();
        if self.is_rehashing(store) || main_table.used(store) > entries || size == main_table.size(store) {
            return;
        }
        if main_table.size(store) == 0 {
            // These are the dict's first buckets, so there is nothing to move.
            main_table.allocate(store, size);
        } else {
            self.new_table().allocate(store, size);
            self.set_rehash_index(store, 0);
        }
    }

    /// `dictRehash`: if a rehash is under way, moves the chains of up to `buckets` buckets to the new table, looking at
    /// ten times as many empty ones at most.
    #[inline]
    pub fn rehash(self, store: &mut Store, buckets: usize) {
        if self.is_rehashing(store) && !self.is_paused_for_child(store) {
            self.move_chains(store, buckets);
        }
    }

    /// Whether the rehash that is under way can wait until the child has exited.
    fn is_paused_for_child(self, store: &Store) -> bool {
        if !store.heap.memory.has_child() {
            return false;
        }
        let [main_size, new_size] = self.table_sizes(store);
        let ratio = main_size.max(new_size) / main_size.min(new_size);
        ratio < FORCE_RESIZE_RATIO
    }

    fn move_chains(self, store: &mut Store, max_chains: usize) {
        let main_table = self.main_table();
        let main_size = main_table.size(store);
        let mut index = self.rehash_index(store);
        let mut chains_left = max_chains;
        let mut empty_visits_left = max_chains * MAX_EMPTY_VISITS_PER_CHAIN;

        while main_table.used(store) > 0 && chains_left > 0 && empty_visits_left > 0 {
            debug_assert!(index < main_size, "the entries that are left lie at or after the rehash index");
            if main_size >= MIN_BUCKETS_TO_READ_AHEAD {
                self.read_ahead_from(store, index, Reach::Keys);
            }
            let bucket = main_table.bucket(store, index);
            if let Some(first) = Entry::linked_from(store, bucket) {
                self.move_chain(store, bucket, first);
                chains_left -= 1;
            } else {
                empty_visits_left -= 1;
            }
            index += 1;
        }

        if main_table.used(store) == 0 {
            main_table.replace_with(store, self.new_table());
            self.set_rehash_index(store, NOT_REHASHING);
        } else {
            self.set_rehash_index(store, index);
        }
    }

    /// Empties one bucket of the main table. Its entries stay where they are in memory; only pointers change.
    #[inline]
    fn move_chain(self, store: &mut Store, bucket: Addr, first: Entry) {
        store.heap.set_word(bucket, NULL);
        let mut next = Some(first);
        while let Some(entry) = next {
            // Linking the entry into the new table overwrites this pointer.
            next = entry.next(store);
            let hash = self.hash(store, &entry.name(store));
            self.main_table().add_to_used(store, -1);
            self.new_table().link_entry(store, hash, entry);
        }
    }
}
