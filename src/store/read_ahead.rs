//! Fetches what a table is about to be asked for into the real processor's cache. It changes nothing, and has no
//! counterpart in the Redis versions that we follow: it only makes the simulation quicker.
//!
//! In a large data set, each pointer followed is a cache miss that the next one has to wait for.
//! Following many chains side by side, a level at a time, lets those misses overlap.

use std::hint::black_box;

use super::{
    dict::{Dict, entry},
    keyspace::Db,
    object,
};
use crate::os::memory::{Addr, Mem, NULL};

/// How many buckets or keys to fetch at once.
pub const BATCH: usize = 64;
/// A table with fewer buckets is soon in the cache anyway.
pub(super) const MIN_BUCKETS: u64 = 256;
/// How many of one command's arguments are fetched as members of its value.
const MAX_MEMBERS: usize = 8;
/// About how many buckets the rehash step of one operation passes.
const BUCKETS_PER_REHASH_STEP: usize = 2;
/// The offset of whatever comes first at an address: a bucket's pointer, or the start of some text.
const START: u64 = 0;

/// How much of each entry to fetch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// The entry and the text of its key.
    Keys,
    /// Also its value, and what that points to.
    KeysAndValues,
}

/// Fetches what looking up `keys` in one of a database's tables will need.
pub fn keys<'a>(memory: &impl Mem, table: Dict, keys: impl Iterator<Item = &'a [u8]>) {
    lookups(memory, table, keys, Reach::Keys);
}

/// Fetches what a run of commands will need. Each of `operands` is a key, and what may be members of its value.
pub fn operands(memory: &impl Mem, db: Db, operands: &[(&[u8], &[&[u8]])]) {
    let keys = operands.iter().map(|&(key, _)| key);
    lookups(memory, db.keys(), keys, Reach::KeysAndValues);

    let mut buckets = Vec::new();
    for &(key, members) in operands {
        // A lone argument is most often a string's value, and not worth a look-up of the key.
        if members.len() <= 1 {
            continue;
        }
        let Some(table) = db.get(memory, key).and_then(|obj| obj.table(memory)) else { continue };
        let members = &members[..members.len().min(MAX_MEMBERS)];
        for member in members {
            table.add_buckets_of(memory, member, &mut buckets);
        }
        table.add_buckets_to_move(memory, BUCKETS_PER_REHASH_STEP * members.len(), &mut buckets);
    }
    chains(memory, buckets, Reach::Keys);
}

/// Fetches the chains in which `keys` would be.
fn lookups<'a>(memory: &impl Mem, table: Dict, keys: impl Iterator<Item = &'a [u8]>, reach: Reach) {
    if !table.is_worth_reading_ahead(memory) {
        return;
    }
    // During a rehash, a key has a bucket in each table.
    let mut buckets = Vec::with_capacity(2 * BATCH);
    for key in keys {
        table.add_buckets_of(memory, key, &mut buckets);
    }
    chains(memory, buckets, reach);
}

/// Fetches the entries of the chains that start at `buckets`, and as much of each as `reach` says.
pub(super) fn chains(memory: &impl Mem, buckets: Vec<Addr>, reach: Reach) {
    let mut entries = Vec::with_capacity(2 * BATCH);
    let mut addrs = buckets;
    follow(memory, &mut addrs, START);
    while !addrs.is_empty() {
        entries.extend_from_slice(&addrs);
        follow(memory, &mut addrs, entry::NEXT_OFFSET);
    }

    addrs.clone_from(&entries);
    follow(memory, &mut addrs, entry::KEY_OFFSET);
    follow(memory, &mut addrs, START);
    // Nothing uses what was read, so the compiler has to be kept from dropping the reads.
    black_box(&addrs);

    if reach == Reach::KeysAndValues {
        // This takes every value for an object. A wrong guess only fetches something useless.
        addrs.clone_from(&entries);
        follow(memory, &mut addrs, entry::VALUE_OFFSET);
        follow(memory, &mut addrs, object::POINTER_OFFSET);
        follow(memory, &mut addrs, START);
        black_box(&addrs);
    }
}

/// Replaces each address with the pointer that lies `offset` after it, and drops the null ones.
fn follow(memory: &impl Mem, addrs: &mut Vec<Addr>, offset: u64) {
    for addr in addrs.iter_mut() {
        *addr = memory.prefetch_word(addr.wrapping_add(offset));
    }
    // Unlike `retain`, this copies every address, so that it compiles without a branch, which could not be predicted.
    let mut kept = 0;
    for index in 0..addrs.len() {
        let addr = addrs[index];
        addrs[kept] = addr;
        if addr != NULL {
            kept += 1;
        }
    }
    addrs.truncate(kept);
}
