//! What lies on one page: which keys have a part there, and what the parent and the child each see of them.
//!
//! Redis cannot tell this. We work it out from the addresses in the two processes' tables.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    key_blocks::{Views, pages_under},
    keys::Key,
    memory::is_copied,
};
use crate::{
    Lab,
    os::memory::{FrameNumber, Mem, PageNumber, page_of},
    store::{
        dict::Entry,
        keyspace::{DATABASES, Db, Part},
    },
};

/// One call of [`Search::go_on`] looks in this many buckets.
const BUCKETS_PER_CALL: usize = 4096;

/// A search walks the parent's databases, and then the child's.
const TABLES: usize = 2 * DATABASES;
/// The page that holds the array of databases.
pub(super) const DATABASES_PAGE: PageNumber = 0;

/// One key that has something on a page, as each process sees it.
#[derive(Clone, Debug, PartialEq)]
pub struct Tenant {
    /// Which key it is.
    pub key: Key,
    /// Which of its parts are on the page.
    pub parts: BTreeSet<Part>,
    /// The start of its value in the parent, if the parent has the key.
    pub parent: Option<String>,
    /// The start of its value in the child, if there is a child and it has the key.
    pub child: Option<String>,
}

/// All that is known of one page.
#[derive(Clone, Debug, PartialEq)]
pub struct PageDetail {
    /// Which page it is.
    pub number: PageNumber,
    /// The frame that the parent's page table maps it to, if any.
    pub parent_frame: Option<FrameNumber>,
    /// The frame that the child's page table maps it to, if any.
    pub child_frame: Option<FrameNumber>,
    /// The write that made the kernel copy it. 0 for the server's own work.
    pub copied_by: Option<u64>,
    /// The size of its slots, if it is in use.
    pub slot_size: Option<usize>,
    /// In how many bytes the parent's frame differs from the child's.
    pub differing_bytes: usize,
    /// What is there that belongs to no one key.
    pub shared_parts: BTreeSet<Part>,
    /// The keys found so far. Those that differ between parent and child come first.
    pub tenants: Vec<Tenant>,
    /// Whether the search has ended, so that there are no other tenants.
    pub is_complete: bool,
}

impl PageDetail {
    /// Whether the parent and the child each have a frame of their own for it.
    pub fn is_copied(&self) -> bool {
        is_copied(self.parent_frame, self.child_frame)
    }
}

/// The search for the keys on one page.
///
/// Nothing leads from a page back to its keys, so they are found by walking all of them, a slice at a time.
/// It uses SCAN's cursor, which stays valid while the tables change.
#[derive(Clone, Debug, PartialEq)]
pub struct Search {
    /// The page whose keys are wanted.
    pub page: PageNumber,
    /// Counts through the parent's databases, then the child's.
    table: usize,
    cursor: u64,
    found: BTreeMap<Key, BTreeSet<Part>>,
}

impl Search {
    /// A search that has not yet looked anywhere.
    pub fn new(page: PageNumber) -> Search {
        Search { page, table: 0, cursor: 0, found: BTreeMap::new() }
    }

    /// Looks at one key ahead of the walk.
    pub fn begin_with(&mut self, lab: &Lab, key: &Key) {
        if lab.pages_of(key).contains(&self.page) {
            self.found.entry(key.clone()).or_default();
        }
    }

    /// The keys that have been found so far.
    pub fn found(&self) -> impl Iterator<Item = &Key> {
        self.found.keys()
    }

    /// Whether every key has been looked at.
    pub fn is_done(&self) -> bool {
        self.table == TABLES
    }

    /// Looks in the next slice of buckets.
    pub fn go_on(&mut self, lab: &Lab) {
        let memory = &lab.master().store().heap.memory;
        // Only a copied page can hold other keys for the child than for the parent.
        let child_differs = is_copied(memory.parent_frame(self.page), memory.child_frame(self.page));
        for _ in 0..BUCKETS_PER_CALL {
            if self.table < DATABASES {
                self.scan_bucket(memory);
            } else if child_differs && !self.is_done() {
                self.scan_bucket(&memory.child_view());
            } else {
                self.table = TABLES;
                break;
            }
        }
    }

    fn scan_bucket(&mut self, memory: &impl Mem) {
        let db = Db(self.table % DATABASES);
        let mut entries = Vec::new();
        self.cursor = db.keys().scan(memory, self.cursor, &mut entries);
        // SCAN ends where it began, at 0.
        if self.cursor == 0 {
            self.table += 1;
        }
        for entry in entries {
            let mut parts = parts_on_page(memory, db, entry, self.page);
            if !parts.is_empty() {
                let key = (db, entry.key(memory));
                self.found.entry(key).or_default().append(&mut parts);
            }
        }
    }
}

/// Which parts of the key at `entry` are on `page`.
fn parts_on_page(memory: &impl Mem, db: Db, entry: Entry, page: PageNumber) -> BTreeSet<Part> {
    let mut parts = BTreeSet::new();
    Db::key_blocks(memory, entry, &mut |part, addr, size| {
        if pages_under(addr, size).contains(&page) {
            parts.insert(part);
        }
    });
    // A deadline is an entry of another table. Most often that is empty, and the name need not be read.
    if db.expires().len(memory) > 0
        && let Some(deadline) = db.expires().find(memory, &entry.key(memory))
        && page_of(deadline.0) == page
    {
        parts.insert(Part::Deadline);
    }
    parts
}

/// What is on `page` that belongs to no one key.
fn shared_parts(memory: &impl Mem, page: PageNumber) -> BTreeSet<Part> {
    let mut parts = BTreeSet::new();
    if page == DATABASES_PAGE {
        parts.insert(Part::Databases);
    }
    for table in Db::all().flat_map(Db::tables) {
        table.table_blocks(memory, &mut |addr, size| {
            if pages_under(addr, size).contains(&page) {
                parts.insert(Part::Buckets);
            }
        });
    }
    parts
}

#[doc(hidden)]
impl Lab {
    /// The page of a search as it is now, with the keys that have been found so far.
    pub fn page_detail(&self, search: &Search) -> PageDetail {
        let number = search.page;
        let heap = &self.master().store().heap;
        let parent_frame = heap.memory.parent_frame(number);
        let child_frame = heap.memory.child_frame(number);
        let parent_bytes = heap.memory.frame(parent_frame);
        // If no child maps the page, there is nothing for it to differ from.
        let child_bytes = heap.memory.frame(child_frame.or(parent_frame));
        PageDetail {
            number,
            parent_frame,
            child_frame,
            copied_by: self.copied_by().get(&number).copied(),
            slot_size: heap.allocator.slot_size(number),
            differing_bytes: parent_bytes.iter().zip(child_bytes).filter(|(parent, child)| parent != child).count(),
            shared_parts: shared_parts(&heap.memory, number),
            tenants: self.tenants(search),
            is_complete: search.is_done(),
        }
    }

    fn tenants(&self, search: &Search) -> Vec<Tenant> {
        let mut tenants = Vec::new();
        for (key, parts) in &search.found {
            let Views { parent, child } = self.views_of(key);
            tenants.push(Tenant { key: key.clone(), parts: parts.clone(), parent, child });
        }
        // `false` sorts first.
        tenants.sort_by_key(|tenant| tenant.parent == tenant.child);
        tenants
    }
}
