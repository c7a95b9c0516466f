//! What lies on one page: which keys have a part there, and what the parent and the child each see of them.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::RangeInclusive,
};

use super::{
    keys::{Key, glimpse},
    memory::is_copied,
};
use crate::{
    Lab,
    os::memory::{Addr, FrameNumber, Mem, PageNumber, page_of},
    store::keyspace::{DATABASES, Db, Part},
};

/// One call of [`Search::go_on`] looks in this many buckets.
const BUCKETS_PER_CALL: usize = 4096;

/// One key that has something on a page, as each process sees it.
#[derive(Clone, Debug, PartialEq)]
pub struct Tenant {
    pub key: Key,
    pub parts: BTreeSet<Part>,
    pub parent: Option<String>,
    pub child: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PageDetail {
    pub number: PageNumber,
    pub parent_frame: Option<FrameNumber>,
    pub child_frame: Option<FrameNumber>,
    /// The write that made the kernel copy it. 0 for the server's own work.
    pub copied_by: Option<u64>,
    pub slot_size: Option<usize>,
    pub differing_bytes: usize,
    /// What is there that belongs to no one key.
    pub shared_parts: BTreeSet<Part>,
    /// Those that differ between parent and child come first.
    pub tenants: Vec<Tenant>,
    pub is_complete: bool,
}

impl PageDetail {
    pub fn is_copied(&self) -> bool {
        is_copied(self.parent_frame, self.child_frame)
    }
}

fn pages_under(addr: Addr, size: usize) -> RangeInclusive<PageNumber> {
    page_of(addr)..=page_of(addr + size.max(1) as u64 - 1)
}

fn touches(page: PageNumber, addr: Addr, size: usize) -> bool {
    pages_under(addr, size).contains(&page)
}

/// Nothing leads from a page back to its keys, so they are found by walking all of them, a slice at a time.
/// It uses SCAN's cursor, which stays valid while the tables change.
#[derive(Clone, Debug, PartialEq)]
pub struct Search {
    pub page: PageNumber,
    /// Counts through the parent's databases, then the child's.
    table: usize,
    cursor: u64,
    found: BTreeMap<Key, BTreeSet<Part>>,
}

impl Search {
    pub fn new(page: PageNumber) -> Search {
        Search { page, table: 0, cursor: 0, found: BTreeMap::new() }
    }

    /// Looks at one key ahead of the walk.
    pub fn begin_with(&mut self, lab: &Lab, key: &Key) {
        if lab.pages_of(key).contains(&self.page) {
            self.found.entry(key.clone()).or_default();
        }
    }

    pub fn is_done(&self) -> bool {
        self.table == 2 * DATABASES
    }

    pub fn go_on(&mut self, lab: &Lab) {
        let memory = &lab.world.master.store().heap.memory;
        let copied = is_copied(memory.parent_frame(self.page), memory.child_frame(self.page));
        for _ in 0..BUCKETS_PER_CALL {
            match self.table {
                ..DATABASES => self.look(memory),
                _ if copied && !self.is_done() => self.look(&memory.child_view()),
                _ => return self.table = 2 * DATABASES,
            }
        }
    }

    fn look(&mut self, m: &impl Mem) {
        let (db, mut entries) = (Db(self.table % DATABASES), Vec::new());
        self.cursor = db.keys().scan(m, self.cursor, &mut entries);
        self.table += usize::from(self.cursor == 0);
        for entry in entries {
            let mut parts = BTreeSet::new();
            Db::key_blocks(m, entry, &mut |part, addr, size| {
                parts.extend(touches(self.page, addr, size).then_some(part))
            });
            let deadline = (db.expires().len(m) > 0).then(|| db.expires().find(m, &entry.key(m))).flatten();
            parts.extend(deadline.filter(|entry| page_of(entry.0) == self.page).map(|_| Part::Deadline));
            if !parts.is_empty() {
                self.found.entry((db, entry.key(m))).or_default().append(&mut parts);
            }
        }
    }
}

#[doc(hidden)]
impl Lab {
    /// Where a key's entry, name and the head of its value are.
    pub fn pages_of(&self, (db, key): &Key) -> BTreeSet<PageNumber> {
        const MAX_WALKED_ITEMS: usize = 1000;
        let (m, mut pages) = (self.world.master.store(), BTreeSet::new());
        let Some((entry, obj)) = db.keys().find(m, key).zip(db.get(m, key)) else { return pages };
        if obj.table(m).is_some_and(|table| table.len(m) > MAX_WALKED_ITEMS) {
            return [entry.0, obj.0].map(page_of).into();
        }
        Db::key_blocks(m, entry, &mut |_, addr, size| pages.extend(pages_under(addr, size).take(64)));
        pages
    }

    pub fn page_detail(&self, search: &Search) -> PageDetail {
        let (server, number) = (&self.world.master, search.page);
        let memory = &server.store().heap.memory;
        let (parent_frame, child_frame) = (memory.parent_frame(number), memory.child_frame(number));
        let theirs = memory.has_child().then(|| memory.child_view());
        let tenant = |(key, parts): (&Key, &BTreeSet<Part>)| Tenant {
            key: key.clone(),
            parts: parts.clone(),
            parent: key.0.get(memory, &key.1).map(|obj| glimpse(memory, obj)),
            child: theirs.as_ref().and_then(|m| key.0.get(m, &key.1).map(|obj| glimpse(m, obj))),
        };
        let mut tenants: Vec<Tenant> = search.found.iter().map(tenant).collect();
        tenants.sort_by_key(|tenant| tenant.parent == tenant.child);
        let mut shared_parts = BTreeSet::from_iter((number == 0).then_some(Part::Databases));
        for table in Db::all().flat_map(Db::tables) {
            table.table_blocks(memory, &mut |addr, size| {
                shared_parts.extend(touches(number, addr, size).then_some(Part::Buckets))
            });
        }
        let pairs = memory.frame(parent_frame).iter().zip(memory.frame(child_frame.or(parent_frame)));
        PageDetail {
            number,
            parent_frame,
            child_frame,
            copied_by: self.copied_by().get(&number).copied(),
            slot_size: server.store().heap.allocator.slot_size(number),
            differing_bytes: pairs.filter(|(mine, theirs)| mine != theirs).count(),
            shared_parts,
            tenants,
            is_complete: search.is_done(),
        }
    }
}
