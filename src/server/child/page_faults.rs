//! What page faults cost the parent.
//!
//! Redis has no code for this, and does not notice it: a store to a shared page just takes longer. `os::memory` has
//! copied the pages by the time a command returns. Here the main thread is charged for them, in a step of its own, so
//! that they can be watched.
//!
//! A big key can cost far more than the copies show. If it outgrows its block, it moves to new pages, and the child
//! keeps the old ones: one byte more can double what the key takes.

use std::collections::BTreeMap;

use crate::{
    os::{
        heap::Growth,
        memory::{PAGE_SIZE, PAGES_PER_HUGE_PAGE, PageNumber},
        model::HugePages,
    },
    server::{
        Server,
        event::{EventData, Lane},
        shortcut::Shortcut,
        step::Step,
    },
};

/// Nearly any write touches a new page now and then. Less than this is paid for, but is not worth an event.
const MIN_REPORTED_GROWTH_BYTES: u64 = 64 << 10;

/// Which write made the kernel copy which page, since the fork.
#[derive(Clone, Debug, Default)]
pub struct PageFaults {
    copied_by: BTreeMap<PageNumber, u64>,
    /// The write whose faults have yet to be charged.
    latest_write: u64,
    /// How the kernel had mapped the memory at the fork.
    huge_pages: HugePages,
}

impl PageFaults {
    /// For each page that has faulted, the number of the write that did it. The server's own work counts as write 0.
    pub fn copied_by(&self) -> &BTreeMap<PageNumber, u64> {
        &self.copied_by
    }

    /// The write whose faults are charged next, or were last.
    pub fn latest_write(&self) -> u64 {
        self.latest_write
    }

    pub(super) fn note_fork(&mut self, huge_pages: HugePages) {
        self.huge_pages = huge_pages;
    }

    /// Whether a fault on `page` finds it still part of a huge page, which the kernel then has to split.
    fn splits_huge_page(&self, page: PageNumber) -> bool {
        let first_page = page - page % PAGES_PER_HUGE_PAGE;
        let mut earlier_faults = self.copied_by.range(first_page..first_page + PAGES_PER_HUGE_PAGE);
        self.huge_pages == HugePages::Split && earlier_faults.next().is_none()
    }

    pub(super) fn clear(&mut self) {
        self.copied_by.clear();
    }
}

/// To be called after any step that has stored to memory, with the number of the write that it was.
pub fn charge_for_stores(server: &mut Server, write: u64) {
    if server.store.heap.memory.has_faults() {
        server.page_faults.latest_write = write;
        server.main.call(&[Step::HandlePageFaults]);
    }
    if server.host.model.memory_limit.is_some() {
        server.main.call(&[Step::CheckMemoryLimit]);
    }
}

/// Keeps the main thread busy for the pages that a command has touched for the first time, and the bytes it has moved.
pub fn charge_for_growth(server: &mut Server, before: Growth) {
    if server.host.takes(Shortcut::FreeGrowth) {
        return;
    }
    let Growth { touched_pages, moved_bytes } = server.store.heap.growth().since(before);
    let model = &server.host.model;
    let cost = model.page_touch * touched_pages as i64 + model.copy_cost(moved_bytes as usize);
    let bytes = touched_pages * PAGE_SIZE as u64;
    if bytes.max(moved_bytes) >= MIN_REPORTED_GROWTH_BYTES {
        let forked = server.running_child().is_some();
        server.host.spend(Lane::Main, cost, EventData::Grow { bytes, moved_bytes, forked });
    } else {
        server.host.sleep(cost);
    }
}

/// Keeps the main thread busy for as long as the copies took.
pub fn handle_page_faults(server: &mut Server) {
    let memory = &mut server.store.heap.memory;
    let faults = memory.take_faults();
    // The child may have ended since, and taken the faults with it.
    let Some(&page) = faults.last() else { return };
    let write = server.page_faults.latest_write;
    let bytes = faults.len() as u64 * memory.fault_bytes();
    let mut cost = server.host.model.page_copy * (bytes / PAGE_SIZE as u64) as i64;
    for &page in &faults {
        if server.page_faults.splits_huge_page(page) {
            cost += server.host.model.huge_page_split;
        }
        server.page_faults.copied_by.insert(page, write);
    }
    server.host.spend(Lane::Main, cost, EventData::PageFault { page, pages: faults.len(), bytes, write });
}
