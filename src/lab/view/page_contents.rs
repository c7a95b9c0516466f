//! What pages hold: which kinds of block, and a few of the keys, as the parent and the child each find them there.
//!
//! Nothing leads from a page back to its keys. While there are few pages, all keys are walked. When there are many,
//! only the tables and the keys that the caller names are looked at, so the cost never grows with the data.

use std::{cmp::Reverse, collections::BTreeMap};

use super::{
    key_blocks::{Views, blocks_of_key, pages_under},
    keys::Key,
    page_detail::DATABASES_PAGE,
};
use crate::{
    Lab,
    os::memory::{Addr, Mem, PAGE_SIZE, PageNumber, page_start},
    store::keyspace::{Db, Part},
};

/// How many of a page's keys are listed.
const MAX_LISTED: usize = 5;

/// What one page holds.
#[derive(Clone, Debug, PartialEq)]
pub struct PageContents {
    /// The kinds of block on it. The one that takes most bytes comes first.
    pub parts: Vec<Part>,
    /// The size of its slots, if it is in use.
    pub slot_size: Option<usize>,
    /// How many of its bytes are buckets.
    pub bucket_bytes: usize,
    /// How many keys have a part on it. `None` if they were not all looked at.
    pub key_count: Option<usize>,
    /// Keys that lie side by side on it, in the order of their addresses.
    pub neighbours: Vec<Neighbour>,
}

/// A key on a page.
#[derive(Clone, Debug, PartialEq)]
pub struct Neighbour {
    /// Which key it is.
    pub key: Key,
    /// The part of it that the parent has on the page. Of several, it is the first in the order of [`Part`].
    pub in_parent: Option<Part>,
    /// The part of it that the child has there.
    pub in_child: Option<Part>,
    /// Its value.
    pub views: Views,
}

#[derive(Clone, Copy)]
enum Process {
    Parent,
    Child,
}

/// What has been found of one key on one page.
struct Sighting {
    first_addr: Addr,
    in_parent: Option<Part>,
    in_child: Option<Part>,
}

/// What has been found on one page.
#[derive(Default)]
struct Tally {
    /// For both processes together.
    bytes: BTreeMap<Part, usize>,
    bucket_bytes: usize,
    keys: BTreeMap<Key, Sighting>,
}

impl Tally {
    fn add_key(&mut self, process: Process, key: &Key, part: Part, addr: Addr) {
        let unseen = Sighting { first_addr: addr, in_parent: None, in_child: None };
        let sighting = self.keys.entry(key.clone()).or_insert(unseen);
        sighting.first_addr = sighting.first_addr.min(addr);
        let seen = match process {
            Process::Parent => &mut sighting.in_parent,
            Process::Child => &mut sighting.in_child,
        };
        *seen = Some(seen.map_or(part, |seen| seen.min(part)));
    }
}

/// The tallies of the pages that are wanted.
struct Census {
    tallies: BTreeMap<PageNumber, Tally>,
}

impl Census {
    fn add_block(&mut self, process: Process, key: Option<&Key>, part: Part, addr: Addr, size: usize) {
        for (&page, tally) in self.tallies.range_mut(pages_under(addr, size)) {
            let start = addr.max(page_start(page));
            let end = (addr + size as u64).min(page_start(page + 1));
            let bytes = (end - start) as usize;
            *tally.bytes.entry(part).or_default() += bytes;
            if matches!((process, part), (Process::Parent, Part::Buckets)) {
                tally.bucket_bytes += bytes;
            }
            if let Some(key) = key {
                tally.add_key(process, key, part, start);
            }
        }
    }

    fn add_everything(&mut self, process: Process, memory: &impl Mem) {
        for db in Db::all() {
            db.blocks(memory, &mut |part, entry, addr, size| {
                let key = entry.map(|entry| (db, entry.key(memory)));
                self.add_block(process, key.as_ref(), part, addr, size);
            });
        }
    }

    fn add_tables_and(&mut self, keys: &[Key], process: Process, memory: &impl Mem) {
        self.add_block(process, None, Part::Databases, page_start(DATABASES_PAGE), PAGE_SIZE);
        for table in Db::all().flat_map(Db::tables) {
            table.table_blocks(memory, &mut |addr, size| self.add_block(process, None, Part::Buckets, addr, size));
        }
        for key in keys {
            blocks_of_key(memory, key, &mut |part, addr, size| self.add_block(process, Some(key), part, addr, size));
        }
    }
}

#[doc(hidden)]
impl Lab {
    /// What each of `pages` holds. Wherever the first of `keys` lies, it is among the neighbours that are listed.
    pub fn page_contents(&self, pages: &[PageNumber], keys: &[Key]) -> BTreeMap<PageNumber, PageContents> {
        let memory = &self.master().store().heap.memory;
        let mut census = Census { tallies: pages.iter().map(|&page| (page, Tally::default())).collect() };
        if self.has_many_pages() {
            census.add_tables_and(keys, Process::Parent, memory);
            if memory.has_child() {
                census.add_tables_and(keys, Process::Child, &memory.child_view());
            }
        } else {
            census.add_everything(Process::Parent, memory);
            if memory.has_child() {
                census.add_everything(Process::Child, &memory.child_view());
            }
        }
        census.tallies.into_iter().map(|(page, tally)| (page, self.contents_of(page, tally, keys.first()))).collect()
    }

    fn contents_of(&self, page: PageNumber, tally: Tally, middle_key: Option<&Key>) -> PageContents {
        let mut parts: Vec<Part> = tally.bytes.keys().copied().collect();
        parts.sort_by_key(|part| Reverse(tally.bytes[part]));

        let mut sightings: Vec<(Key, Sighting)> = tally.keys.into_iter().collect();
        sightings.sort_by_key(|(_, sighting)| sighting.first_addr);
        let key_count = sightings.len();
        let middle = sightings.iter().position(|(key, _)| Some(key) == middle_key).unwrap_or(0);
        let first = middle.saturating_sub(MAX_LISTED / 2).min(key_count.saturating_sub(MAX_LISTED));
        let neighbour = |(key, sighting): (Key, Sighting)| Neighbour {
            views: self.views_of(&key),
            in_parent: sighting.in_parent,
            in_child: sighting.in_child,
            key,
        };
        PageContents {
            parts,
            slot_size: self.master().store().heap.allocator.slot_size(page),
            bucket_bytes: tally.bucket_bytes,
            key_count: (!self.has_many_pages()).then_some(key_count),
            neighbours: sightings.into_iter().skip(first).take(MAX_LISTED).map(neighbour).collect(),
        }
    }
}
