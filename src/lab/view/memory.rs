//! The two page tables and the frames behind them, and what lies on any one page.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::{Range, RangeInclusive},
};

use super::keys::{Key, glimpse};
use crate::{
    Lab,
    os::memory::{Addr, FrameNumber, Mem, PAGE_SIZE, PageNumber, page_of},
    server::{child::Stage, event::Job},
    store::keyspace::{DATABASES, Db, Part},
};

/// With more pages than this, they are drawn as a heat map.
const MAX_DRAWN: usize = 24;
const MAX_CELLS: usize = 1024;
/// A frame is drawn as this many stripes.
const STRIPES: usize = 4;
/// One call of [`Search::go_on`] looks in this many buckets.
const BUCKETS_PER_CALL: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub number: FrameNumber,
    /// How much of each quarter is not zero, in eighths.
    pub fill: [u8; STRIPES],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PageView {
    pub number: PageNumber,
    pub parent: Frame,
    pub child: Option<Frame>,
    pub was_read: bool,
    pub is_being_read: bool,
}

impl PageView {
    pub fn is_copied(&self) -> bool {
        is_copied(Some(self.parent.number), self.child.map(|frame| frame.number))
    }
}

/// A run of pages in the heat map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cell {
    pub mapped: u32,
    pub shared: u32,
    pub copied: u32,
    pub is_being_read: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Picture {
    Pages(Vec<PageView>),
    Heat { pages_per_cell: usize, cells: Vec<Cell> },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChildView {
    pub pid: u32,
    pub job: Job,
    pub stage: Stage,
    /// The keys that it has come to, of which it `skipped` those that had expired.
    pub done: usize,
    pub skipped: usize,
    pub total: usize,
}

/// The pages in the panel's heading. With huge pages on, all the counts are of those.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageCounts {
    /// `bytes` are those in use, which may fill only part of a huge page.
    Alone { huge: bool, pages: usize, bytes: u64 },
    /// `bytes` are what the copies take.
    Forked { huge: bool, shared: usize, copied: u64, bytes: u64 },
}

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

/// A page that the parent has freed costs as much as a copy: the child still holds it.
fn is_copied(parent: Option<FrameNumber>, child: Option<FrameNumber>) -> bool {
    child.is_some() && child != parent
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
        let memory = &lab.world.master.store.heap.memory;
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

impl Lab {
    pub(crate) fn child_view(&self) -> Option<ChildView> {
        let child = self.world.master.child.as_ref()?;
        Some(ChildView {
            pid: child.pid,
            job: child.job,
            stage: child.stage,
            done: child.saver.done,
            skipped: child.saver.skipped,
            total: child.saver.total,
        })
    }

    pub(crate) fn page_counts(&self) -> PageCounts {
        let server = &self.world.master;
        let memory = &server.store.heap.memory;
        if !memory.has_child() {
            let huge = server.host.model.huge_pages;
            let pages = if huge { memory.resident_huge_pages() } else { memory.resident() };
            return PageCounts::Alone { huge, pages, bytes: memory.resident() as u64 * PAGE_SIZE as u64 };
        }
        // The size of a page was settled at the fork, whatever the setting is now.
        let huge = memory.fault_bytes() > PAGE_SIZE as u64;
        let shared = if huge { memory.shared_huge_pages() } else { memory.shared() };
        let bytes = memory.copied_bytes();
        PageCounts::Forked { huge, shared, copied: bytes / memory.fault_bytes(), bytes }
    }

    pub(crate) fn has_many_pages(&self) -> bool {
        self.world.master.store.heap.memory.resident() > MAX_DRAWN
    }

    pub(crate) fn memory_picture(&self) -> Picture {
        let server = &self.world.master;
        let (memory, child) = (&server.store.heap.memory, server.child.as_ref().filter(|child| !child.has_ended()));
        let is_being_read = |page: PageNumber| child.is_some_and(|child| child.reading.contains(&page));
        if self.has_many_pages() {
            let pages_per_cell = memory.page_limit().div_ceil(MAX_CELLS).next_power_of_two();
            let mut cells = vec![Cell::default(); memory.page_limit().div_ceil(pages_per_cell)];
            for page in 0..memory.page_limit() {
                let (cell, mine) = (&mut cells[page / pages_per_cell], memory.parent_frame(page));
                let theirs = memory.child_frame(page);
                cell.mapped += u32::from(mine.or(theirs).is_some());
                cell.shared += u32::from(theirs.is_some() && theirs == mine);
                cell.copied += u32::from(is_copied(mine, theirs));
            }
            child
                .iter()
                .flat_map(|child| &child.reading)
                .for_each(|page| cells[page / pages_per_cell].is_being_read = true);
            return Picture::Heat { pages_per_cell, cells };
        }
        let frame = |number: FrameNumber| {
            let (stripes, _) = memory.frame(Some(number)).as_chunks::<{ PAGE_SIZE / STRIPES }>();
            let eighths = |stripe: usize| {
                (stripes[stripe].iter().filter(|&&byte| byte != 0).count() * 8).div_ceil(PAGE_SIZE / STRIPES) as u8
            };
            Frame { number, fill: std::array::from_fn(eighths) }
        };
        let view = |(number, parent): (PageNumber, FrameNumber)| PageView {
            number,
            parent: frame(parent),
            child: memory.child_frame(number).map(frame),
            was_read: child.is_some_and(|child| child.has_read.contains(&number)),
            is_being_read: is_being_read(number),
        };
        let mapped = (0..memory.page_limit()).filter_map(|page| Some((page, memory.parent_frame(page)?)));
        Picture::Pages(mapped.map(view).collect())
    }

    /// The page that best stands for a run of them: a copied one if there is one.
    pub(crate) fn page_among(&self, pages: Range<PageNumber>) -> PageNumber {
        let server = &self.world.master;
        let copied = server.copied_by.range(pages.clone()).next().map(|(&page, _)| page);
        copied
            .or_else(|| pages.clone().find(|&page| server.store.heap.memory.parent_frame(page).is_some()))
            .unwrap_or(pages.start)
    }

    /// Where a key's entry, name and the head of its value are.
    pub(crate) fn pages_of(&self, (db, key): &Key) -> BTreeSet<PageNumber> {
        const MAX_WALKED_ITEMS: usize = 1000;
        let (m, mut pages) = (&self.world.master.store, BTreeSet::new());
        let Some((entry, obj)) = db.keys().find(m, key).zip(db.get(m, key)) else { return pages };
        if obj.table(m).is_some_and(|table| table.len(m) > MAX_WALKED_ITEMS) {
            return [entry.0, obj.0].map(page_of).into();
        }
        Db::key_blocks(m, entry, &mut |_, addr, size| pages.extend(pages_under(addr, size).take(64)));
        pages
    }

    pub(crate) fn page_detail(&self, search: &Search) -> PageDetail {
        let (server, number) = (&self.world.master, search.page);
        let memory = &server.store.heap.memory;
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
            copied_by: server.copied_by.get(&number).copied(),
            slot_size: server.store.heap.allocator.slot_size(number),
            differing_bytes: pairs.filter(|(mine, theirs)| mine != theirs).count(),
            shared_parts,
            tenants,
            is_complete: search.is_done(),
        }
    }
}
