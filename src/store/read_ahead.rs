//! Fetches what a table is about to be asked for into the real processor's cache. It changes nothing.
//!
//! In a large data set, each pointer followed is a cache miss that the next one has to wait for.
//! Following many chains side by side, a level at a time, lets those misses overlap.

use std::hint::black_box;

use super::{dict::Dict, keyspace::Db};
use crate::os::memory::{Addr, Mem};

/// How many buckets or keys to fetch at once.
pub const BATCH: usize = 64;
/// A table with fewer slots is soon in the cache anyway.
pub const WORTHWHILE_SLOTS: u64 = 256;

/// Replaces each address with the pointer that lies `offset` after it, and drops the null ones.
fn follow(m: &impl Mem, addrs: &mut Vec<Addr>, offset: u64) {
    for addr in addrs.iter_mut() {
        *addr = m.glance(addr.wrapping_add(offset));
    }
    let mut kept = 0;
    // Without a branch, which could not be predicted.
    for index in 0..addrs.len() {
        addrs[kept] = addrs[index];
        kept += usize::from(addrs[kept] != 0);
    }
    addrs.truncate(kept);
}

/// The entries and keys of the chains that start at `buckets`. With `values`, those too and what they point to.
pub(super) fn chains(m: &impl Mem, buckets: Vec<Addr>, values: bool) {
    let (mut links, mut entries) = (buckets, Vec::with_capacity(2 * BATCH));
    follow(m, &mut links, 0);
    while !links.is_empty() {
        entries.extend_from_slice(&links);
        follow(m, &mut links, 16);
    }
    let paths: &[&[u64]] = if values { &[&[0, 0], &[8, 8, 0]] } else { &[&[0, 0]] };
    for offsets in paths {
        links.clone_from(&entries);
        offsets.iter().for_each(|&offset| follow(m, &mut links, offset));
        black_box(&links);
    }
}

/// What looking up these keys needs, in one of a database's tables.
pub fn keys<'a>(m: &impl Mem, table: Dict, keys: impl Iterator<Item = &'a [u8]>, values: bool) {
    if table.slots(m)[0] >= WORTHWHILE_SLOTS {
        let mut buckets = Vec::with_capacity(2 * BATCH);
        keys.for_each(|key| table.add_buckets_of(m, key, &mut buckets));
        chains(m, buckets, values);
    }
}

/// The same for keys that each come with what may be members of their value.
pub fn operands(m: &impl Mem, db: Db, operands: &[(&[u8], &[&[u8]])]) {
    const MAX_MEMBERS: usize = 8;
    keys(m, db.keys(), operands.iter().map(|(key, _)| *key), true);
    let mut buckets = Vec::new();
    for (key, members) in operands.iter().filter(|(_, members)| members.len() > 1) {
        if let Some(table) = db.get(m, key).and_then(|obj| obj.table(m)) {
            members.iter().take(MAX_MEMBERS).for_each(|member| table.add_buckets_of(m, member, &mut buckets));
            table.add_buckets_to_move(m, 2 * members.len().min(MAX_MEMBERS), &mut buckets);
        }
    }
    chains(m, buckets, false);
}
