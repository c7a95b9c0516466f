//! Ways of going through a dict's entries: in order, with a cursor that survives resizing, and at random.
//!
//! The order is that of the buckets, so it depends on the seed of the hash function. None of these stores anything.
//! Redis's "safe" iterator, which allows changes on the way, is left out: callers collect first and change afterwards.

use super::{Dict, Entry, entry::chain, table::Table};
use crate::{
    os::{
        memory::{Addr, Mem},
        random::Random,
    },
    store::read_ahead::{self, BATCH, Reach},
};

/// A place in a walk over a dict that does not change meanwhile, such as the child's. The default is the start.
#[derive(Clone, Copy, Debug, Default)]
pub struct Walk {
    /// Counts through the main table and on through the new one.
    next_bucket: u64,
    /// The entry that was returned last.
    last: Option<Entry>,
}

/// How a random entry is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Draw {
    /// `dictGetRandomKey`: a random entry of a random non-empty bucket. Entries in long chains are less likely.
    ByBucket,
    /// `dictGetFairRandomKey`: each entry is as likely as any other. Redis comes near that by drawing from a sample.
    Fair,
}

impl Dict {
    /// `dictNext`: takes `walk` one entry further, and returns that entry.
    pub fn next(self, memory: &impl Mem, walk: &mut Walk) -> Option<Entry> {
        if let Some(last) = walk.last {
            walk.last = last.next(memory);
        }
        while walk.last.is_none() {
            self.read_ahead_from(memory, walk.next_bucket, Reach::KeysAndValues);
            let bucket = self.nth_bucket(memory, walk.next_bucket)?;
            walk.last = Entry::linked_from(memory, bucket);
            walk.next_bucket += 1;
        }
        walk.last
    }

    /// Every entry, in the order of the buckets.
    pub fn entries(self, memory: &impl Mem) -> impl Iterator<Item = Entry> {
        let mut walk = Walk::default();
        std::iter::from_fn(move || self.next(memory, &mut walk))
    }

    /// `dictScan`: adds the entries of one bucket to `found` and returns the next cursor, which is 0 at the end. A
    /// resize between calls may repeat entries, but never skips one.
    pub fn scan(self, memory: &impl Mem, mut cursor: u64, found: &mut Vec<Entry>) -> u64 {
        if self.len(memory) == 0 {
            return 0;
        }
        let mut visit = |table: Table, cursor: u64| found.extend(chain(memory, table.bucket(memory, cursor)));
        if !self.is_rehashing(memory) {
            visit(self.main_table(), cursor);
            return next_cursor(cursor, self.main_table().mask(memory));
        }

        // The keys of one bucket of the smaller table may by now be in any of several buckets of the larger. Those
        // differ only in the bits that the larger mask adds, and the cursor counts through them first.
        let mut tables = self.tables();
        tables.sort_by_key(|table| table.size(memory));
        let [smaller, larger] = tables;
        let added_bits = smaller.mask(memory) ^ larger.mask(memory);
        visit(smaller, cursor);
        loop {
            visit(larger, cursor);
            cursor = next_cursor(cursor, larger.mask(memory));
            if cursor & added_bits == 0 {
                return cursor;
            }
        }
    }

    /// A random entry. `None` if there is none.
    pub fn random(self, memory: &impl Mem, random: &mut Random, draw: Draw) -> Option<Entry> {
        let len = self.len(memory);
        if len == 0 {
            return None;
        }
        let bucket_count = self.bucket_count(memory);
        // A fair draw acts as if every chain had this many places, which hardly any outgrows, and tries again if it
        // hits an empty one.
        let places = match draw {
            Draw::ByBucket => 0,
            Draw::Fair => 4 + 3 * len.div_ceil(bucket_count as usize),
        };
        loop {
            let index = random.next() % bucket_count;
            let bucket = self.nth_bucket(memory, index).expect("the index is below the count of buckets");
            let chain_len = chain(memory, bucket).count();
            if chain_len > 0
                && let Some(entry) = chain(memory, bucket).nth(random.below(chain_len.max(places)))
            {
                return Some(entry);
            }
        }
    }

    /// The address of a bucket, counting through the main table and on through the new one.
    fn nth_bucket(self, memory: &impl Mem, index: u64) -> Option<Addr> {
        let [main_size, new_size] = self.table_sizes(memory);
        if index < main_size {
            Some(self.main_table().bucket(memory, index))
        } else if index < main_size + new_size {
            Some(self.new_table().bucket(memory, index - main_size))
        } else {
            None
        }
    }
}

/// Adds one to the bits of `cursor` under `mask`, counting from the highest bit down: 0, 4, 2, 6, 1, 5, 3, 7.
///
/// When a table doubles, the keys of bucket 2 of 4 go to buckets 2 and 6 of 8. In this order those are neighbours, so
/// whatever lay behind the cursor still does, and so does whatever lay ahead.
fn next_cursor(cursor: u64, mask: u64) -> u64 {
    // With the bits above the mask set, the carry runs through them to the bits that count.
    let reversed = (cursor | !mask).reverse_bits();
    reversed.wrapping_add(1).reverse_bits()
}

/// Which buckets [`read_ahead`] is to fetch. None of this is in Redis, or changes a result.
impl Dict {
    /// Whether the dict is too large to be in the real processor's cache already.
    pub(in crate::store) fn is_worth_reading_ahead(self, memory: &impl Mem) -> bool {
        let [main_size, _] = self.table_sizes(memory);
        main_size >= read_ahead::MIN_BUCKETS
    }

    /// To be called before each bucket by whoever goes through them in order. At the start of a batch, fetches it.
    #[inline]
    pub(super) fn read_ahead_from(self, memory: &impl Mem, index: u64, reach: Reach) {
        if index.is_multiple_of(BATCH as u64) && self.is_worth_reading_ahead(memory) {
            let buckets = self.buckets_from(memory, index, BATCH).collect();
            read_ahead::chains(memory, buckets, reach);
        }
    }

    /// Adds to `buckets` those in which a search for `key` would look.
    pub(in crate::store) fn add_buckets_of(self, memory: &impl Mem, key: &[u8], buckets: &mut Vec<Addr>) {
        let hash = self.hash(memory, key);
        for table in self.tables() {
            if table.size(memory) > 0 {
                buckets.push(table.bucket(memory, hash));
            }
        }
    }

    /// Adds to `buckets` the next `count` that a rehash would move.
    pub(in crate::store) fn add_buckets_to_move(self, memory: &impl Mem, count: usize, buckets: &mut Vec<Addr>) {
        if self.is_rehashing(memory) {
            buckets.extend(self.buckets_from(memory, self.rehash_index(memory), count));
        }
    }

    /// The addresses of up to `count` buckets in a row.
    fn buckets_from(self, memory: &impl Mem, first: u64, count: usize) -> impl Iterator<Item = Addr> {
        (first..first + count as u64).map_while(move |index| self.nth_bucket(memory, index))
    }
}
