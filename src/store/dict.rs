//! Redis's hash table: chained, keyed by strings, and resized a bucket at a time.
//!
//! ```text
//! dict (96 bytes): seed | - | two tables of (buckets, size, mask, used) | rehash index | -
//! dictEntry (24):  key | value | next
//! ```
//!
//! Moving entries stores to nearly every page, so while a child lives the table holds back: it does not
//! shrink, grows only when six times full, and pauses a rehash unless the sizes differ fivefold.

use std::borrow::Cow;

use siphasher::sip::SipHasher13;

use super::{
    EachBlock, Store,
    read_ahead::{self, BATCH, WORTHWHILE_SLOTS},
    sds::Sds,
};
use crate::os::{
    memory::{Addr, Mem},
    random::Random,
};

pub const DICT_SIZE: usize = 96;
pub const ENTRY_SIZE: usize = 24;
const INITIAL_SLOTS: u64 = 4;
const FORCE_RESIZE_RATIO: u64 = 5;
const MIN_FILL_PERCENT: u64 = 10;
/// Such a table is busy enough to reach the buckets read ahead for a rehash while they are still in the cache.
const LARGE_SLOTS: u64 = 1 << 14;
const NOT_REHASHING: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry(pub Addr);

impl Entry {
    pub(super) fn sds(self, m: &impl Mem) -> Sds {
        Sds(m.word(self.0))
    }

    /// The key, copied only if it lies on two pages.
    pub fn name(self, m: &impl Mem) -> Cow<'_, [u8]> {
        self.sds(m).bytes(m)
    }

    pub fn key(self, m: &impl Mem) -> Vec<u8> {
        self.sds(m).to_vec(m)
    }

    pub fn value(self, m: &impl Mem) -> u64 {
        m.word(self.0 + 8)
    }

    pub fn set_value(self, s: &mut Store, value: u64) {
        s.heap.set_word(self.0 + 8, value);
    }

    fn next_field(self) -> Addr {
        self.0 + 16
    }

    /// The entry that the pointer stored at `link` leads to.
    fn behind(m: &impl Mem, link: Addr) -> Option<Entry> {
        Some(Entry(m.word(link))).filter(|entry| entry.0 != 0)
    }
}

fn chain(m: &impl Mem, bucket: Addr) -> impl Iterator<Item = Entry> {
    std::iter::successors(Entry::behind(m, bucket), move |entry| Entry::behind(m, entry.next_field()))
}

#[derive(Clone, Copy)]
struct Table(Addr);

impl Table {
    fn size(self, m: &impl Mem) -> u64 {
        m.word(self.0 + 8)
    }

    fn used_field(self) -> Addr {
        self.0 + 24
    }

    fn used(self, m: &impl Mem) -> u64 {
        m.word(self.used_field())
    }

    fn bucket(self, m: &impl Mem, hash: u64) -> Addr {
        m.word(self.0) + 8 * (hash & m.word(self.0 + 16))
    }

    fn set(self, s: &mut Store, buckets: Addr, size: u64, used: u64) {
        s.heap.memory.write_words(self.0, &[buckets, size, size.saturating_sub(1), used]);
    }

    fn link(self, s: &mut Store, entry: Entry, hash: u64) {
        let bucket = self.bucket(s, hash);
        s.heap.set_word(entry.next_field(), s.word(bucket));
        s.heap.set_word(bucket, entry.0);
        s.heap.add_to_word(self.used_field(), 1);
    }
}

/// A key that a search did not find.
pub struct Vacancy {
    hash: u64,
}

/// A place in a walk over a table that does not change meanwhile, such as the child's.
#[derive(Clone, Copy, Debug, Default)]
pub struct Walk {
    /// Counts through both tables.
    next_bucket: u64,
    last: Option<Entry>,
}

#[derive(Clone, Copy, Debug)]
pub struct Dict(pub Addr);

impl Dict {
    pub fn new(s: &mut Store) -> Dict {
        let dict = Dict(s.heap.allocator.allocate(DICT_SIZE));
        dict.reset(s);
        dict
    }

    pub fn with_room(s: &mut Store, entries: usize) -> Dict {
        let dict = Dict::new(s);
        dict.resize(s, entries as u64);
        dict
    }

    /// Makes it empty, forgetting rather than freeing what it held.
    pub fn reset(self, s: &mut Store) {
        s.heap.memory.zero(self.0, DICT_SIZE);
        s.heap.set_word(self.0, s.hash_seed);
        s.heap.set_word(self.rehash_field(), NOT_REHASHING);
    }

    fn tables(self) -> [Table; 2] {
        [Table(self.0 + 16), Table(self.0 + 48)]
    }

    fn rehash_field(self) -> Addr {
        self.0 + 80
    }

    fn hash(self, m: &impl Mem, key: &[u8]) -> u64 {
        SipHasher13::new_with_keys(m.word(self.0), 0).hash(key)
    }

    pub fn is_rehashing(self, m: &impl Mem) -> bool {
        m.word(self.rehash_field()) != NOT_REHASHING
    }

    pub fn len(self, m: &impl Mem) -> usize {
        self.tables().iter().map(|table| table.used(m)).sum::<u64>() as usize
    }

    /// The slots of the table in use and of the one being filled.
    pub fn slots(self, m: &impl Mem) -> [u64; 2] {
        self.tables().map(|table| table.size(m))
    }

    /// The table that holds `key`, and the address of the pointer to its entry.
    fn locate(self, m: &impl Mem, key: &[u8], hash: u64) -> Option<(Table, Addr)> {
        for table in self.tables().into_iter().filter(|table| table.used(m) > 0) {
            let mut link = table.bucket(m, hash);
            while let Some(entry) = Entry::behind(m, link) {
                if *entry.sds(m).bytes(m) == *key {
                    return Some((table, link));
                }
                link = entry.next_field();
            }
        }
        None
    }

    pub fn find(self, m: &impl Mem, key: &[u8]) -> Option<Entry> {
        self.search(m, key).ok()
    }

    /// The entry or, failing that, what [`Dict::fill`] needs to add one.
    pub(super) fn search(self, m: &impl Mem, key: &[u8]) -> Result<Entry, Vacancy> {
        let hash = self.hash(m, key);
        self.locate(m, key, hash).map(|(_, link)| Entry(m.word(link))).ok_or(Vacancy { hash })
    }

    /// Adds a key, which holds `text` and is not there yet.
    pub(super) fn insert(self, s: &mut Store, text: &[u8], key: Sds, value: u64) {
        self.fill(s, Vacancy { hash: self.hash(s, text) }, key, value);
    }

    pub(super) fn fill(self, s: &mut Store, Vacancy { hash }: Vacancy, key: Sds, value: u64) {
        self.rehash(s, 1);
        let [old, new] = self.tables();
        let (used, size) = (old.used(s), old.size(s));
        if size == 0 || (used >= size && (!s.heap.memory.has_child() || used / size > FORCE_RESIZE_RATIO)) {
            self.resize(s, used + 1);
        }
        let table = if self.is_rehashing(s) { new } else { old };
        let bucket = table.bucket(s, hash);
        let entry = s.heap.alloc_words(&[key.0, value, s.word(bucket)]);
        s.heap.set_word(bucket, entry);
        s.heap.add_to_word(table.used_field(), 1);
    }

    /// Frees the entry and hands back its key and value, which the table does not own.
    pub(super) fn remove(self, s: &mut Store, key: &[u8]) -> Option<(Sds, u64)> {
        self.rehash(s, 1);
        let (table, link) = self.locate(s, key, self.hash(s, key))?;
        let entry = Entry::behind(s, link)?;
        let removed = (entry.sds(s), entry.value(s));
        s.heap.set_word(link, s.word(entry.next_field()));
        s.heap.add_to_word(table.used_field(), -1);
        s.heap.free(entry.0);
        Some(removed)
    }

    /// `dictExpand`: starts a move to a table with room for `entries`.
    pub fn resize(self, s: &mut Store, entries: u64) {
        let [old, new] = self.tables();
        let size = entries.max(INITIAL_SLOTS).next_power_of_two();
        if self.is_rehashing(s) || old.used(s) > entries || size == old.size(s) {
            return;
        }
        let buckets = s.heap.calloc(8 * size as usize);
        if old.size(s) == 0 {
            old.set(s, buckets, size, 0);
        } else {
            new.set(s, buckets, size, 0);
            s.heap.set_word(self.rehash_field(), 0);
        }
    }

    pub fn shrink_if_sparse(self, s: &mut Store) {
        let (slots, used) = (self.slots(s).iter().sum::<u64>(), self.len(s) as u64);
        if slots > INITIAL_SLOTS && used * 100 / slots < MIN_FILL_PERCENT && !s.heap.memory.has_child() {
            self.resize(s, used);
        }
    }

    /// Moves up to `buckets` chains to the new table, looking at ten times as many empty ones at most.
    #[inline]
    pub fn rehash(self, s: &mut Store, buckets: usize) {
        if self.is_rehashing(s) {
            self.move_chains(s, buckets);
        }
    }

    fn move_chains(self, s: &mut Store, buckets: usize) {
        let [old, new] = self.tables();
        let [from, to] = self.slots(s);
        if s.heap.memory.has_child() && from.max(to) / from.min(to) < FORCE_RESIZE_RATIO {
            return;
        }
        let mut index = s.word(self.rehash_field());
        let (mut full, mut empty) = (0, 0);
        while old.used(s) > 0 && full < buckets && empty < 10 * buckets {
            if from >= LARGE_SLOTS {
                self.read_ahead_from(s, index, false);
            }
            let bucket = old.bucket(s, index);
            let mut next = Entry::behind(s, bucket);
            index += 1;
            if next.is_none() {
                empty += 1;
                continue;
            }
            full += 1;
            s.heap.set_word(bucket, 0);
            while let Some(entry) = next {
                next = Entry::behind(s, entry.next_field());
                let hash = self.hash(s, &entry.sds(s).bytes(s));
                s.heap.add_to_word(old.used_field(), -1);
                new.link(s, entry, hash);
            }
        }
        if old.used(s) == 0 {
            s.heap.free(s.word(old.0));
            old.set(s, s.word(new.0), to, new.used(s));
            new.set(s, 0, 0, 0);
            index = NOT_REHASHING;
        }
        s.heap.set_word(self.rehash_field(), index);
    }

    fn nth_bucket(self, m: &impl Mem, index: u64) -> Option<Addr> {
        let ([old, new], [from, to]) = (self.tables(), self.slots(m));
        (index < from + to).then(|| if index < from { old.bucket(m, index) } else { new.bucket(m, index - from) })
    }

    /// For going through the buckets in order. To be called before each.
    #[inline]
    fn read_ahead_from(self, m: &impl Mem, index: u64, values: bool) {
        if index.is_multiple_of(BATCH as u64) && self.slots(m)[0] >= WORTHWHILE_SLOTS {
            read_ahead::chains(m, (index..).take(BATCH).map_while(|index| self.nth_bucket(m, index)).collect(), values);
        }
    }

    /// The buckets in which a search for `key` would look.
    pub(super) fn add_buckets_of(self, m: &impl Mem, key: &[u8], buckets: &mut Vec<Addr>) {
        let hash = self.hash(m, key);
        buckets.extend(self.tables().into_iter().filter(|table| table.size(m) > 0).map(|table| table.bucket(m, hash)));
    }

    /// The next `count` buckets that a rehash would move.
    pub(super) fn add_buckets_to_move(self, m: &impl Mem, count: usize, buckets: &mut Vec<Addr>) {
        if self.is_rehashing(m) {
            buckets.extend((m.word(self.rehash_field())..).take(count).map_while(|index| self.nth_bucket(m, index)));
        }
    }

    pub fn next(self, m: &impl Mem, walk: &mut Walk) -> Option<Entry> {
        walk.last = walk.last.and_then(|entry| Entry::behind(m, entry.next_field()));
        while walk.last.is_none() {
            self.read_ahead_from(m, walk.next_bucket, true);
            walk.last = Entry::behind(m, self.nth_bucket(m, walk.next_bucket)?);
            walk.next_bucket += 1;
        }
        walk.last
    }

    pub fn entries(self, m: &impl Mem) -> impl Iterator<Item = Entry> {
        let mut walk = Walk::default();
        std::iter::from_fn(move || self.next(m, &mut walk))
    }

    /// `dictScan`: visits one bucket and returns the next cursor, 0 at the end. The cursor counts with
    /// its bits reversed, so that a resize between calls may repeat entries but never skips one.
    pub fn scan(self, m: &impl Mem, mut cursor: u64, found: &mut Vec<Entry>) -> u64 {
        if self.len(m) == 0 {
            return 0;
        }
        let mut tables: Vec<Table> = self.tables().into_iter().filter(|table| table.size(m) > 0).collect();
        tables.sort_by_key(|table| table.size(m));
        let (small, large) = (tables[0], tables[tables.len() - 1]);
        if tables.len() == 2 {
            found.extend(chain(m, small.bucket(m, cursor)));
        }
        let (small_mask, large_mask) = (small.size(m) - 1, large.size(m) - 1);
        loop {
            found.extend(chain(m, large.bucket(m, cursor)));
            cursor = (cursor | !large_mask).reverse_bits().wrapping_add(1).reverse_bits();
            if cursor & (small_mask ^ large_mask) == 0 {
                return cursor;
            }
        }
    }

    /// A random entry of a random non-empty bucket.
    pub fn random(self, m: &impl Mem, random: &mut Random) -> Option<Entry> {
        let slots: u64 = self.slots(m).iter().sum();
        while self.len(m) > 0 {
            let entries: Vec<Entry> = chain(m, self.nth_bucket(m, random.next() % slots)?).collect();
            if !entries.is_empty() {
                return Some(entries[random.below(entries.len())]);
            }
        }
        None
    }

    /// The bucket arrays.
    pub fn table_blocks(self, m: &impl Mem, each: EachBlock) {
        for table in self.tables().into_iter().filter(|table| table.size(m) > 0) {
            each(m.word(table.0), 8 * table.size(m) as usize);
        }
    }

    /// The struct, the bucket arrays, the entries and their keys: everything but the values.
    pub fn blocks(self, m: &impl Mem, each: EachBlock) {
        each(self.0, DICT_SIZE);
        self.table_blocks(m, each);
        for entry in self.entries(m) {
            let (key, size) = entry.sds(m).block(m);
            each(entry.0, ENTRY_SIZE);
            each(key, size);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Limits;

    fn empty() -> (Store, Dict) {
        let limits = Limits {
            hash_entries: 0,
            hash_value: 0,
            zset_entries: 0,
            zset_value: 0,
            intset_entries: 0,
            list_fill: 0,
            listpacks: false,
        };
        let mut s = Store::new(limits, 1);
        let dict = Dict::new(&mut s);
        (s, dict)
    }

    fn add(s: &mut Store, dict: Dict, keys: std::ops::Range<u64>) {
        for n in keys {
            let text = n.to_string().into_bytes();
            let key = Sds::new(&mut s.heap, &text);
            dict.insert(s, &text, key, n);
        }
    }

    #[test]
    fn with_a_child_four_slots_grow_to_32_on_the_25th_key() {
        let (mut s, dict) = empty();
        s.heap.memory.fork(1);
        add(&mut s, dict, 0..24);
        assert_eq!(dict.slots(&s), [4, 0]);
        add(&mut s, dict, 24..25);
        assert_eq!(dict.slots(&s), [4, 32]);
    }

    #[test]
    fn a_rehash_is_incremental_and_pauses_for_a_child() {
        let (mut s, dict) = empty();
        add(&mut s, dict, 0..65);
        assert_eq!(dict.slots(&s), [64, 128]);
        s.heap.memory.fork(1);
        dict.rehash(&mut s, 1000);
        assert_eq!(s.heap.memory.copied(), 0);
        s.heap.memory.drop_child();
        dict.rehash(&mut s, 1000);
        assert_eq!((dict.slots(&s), dict.entries(&s).count()), ([128, 0], 65));
    }

    #[test]
    fn a_scan_misses_nothing_while_the_table_grows() {
        let (mut s, dict) = empty();
        add(&mut s, dict, 0..100);
        let (mut found, mut cursor, mut next) = (Vec::new(), 0, 100);
        loop {
            cursor = dict.scan(&s, cursor, &mut found);
            if cursor == 0 {
                break;
            }
            add(&mut s, dict, next..(next + 5).min(900));
            next += 5;
        }
        assert!((0..100).all(|n| found.iter().any(|entry| entry.value(&s) == n)));
    }
}
