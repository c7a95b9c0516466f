//! What copy-on-write costs the parent.
//!
//! Redis has no code for this, and does not notice it: a store to a shared page just takes longer. `os::memory` has
//! copied the pages by the time a command returns. Here the main thread is charged for them, in a step of its own, so
//! that they can be watched.

use std::collections::BTreeMap;

use crate::{
    os::memory::{PAGE_SIZE, PageNumber},
    server::{
        Server,
        event::{EventData, Lane},
        step::Step,
    },
};

/// Which write made the kernel copy which page, since the fork.
#[derive(Clone, Debug, Default)]
pub struct PageFaults {
    copied_by: BTreeMap<PageNumber, u64>,
    /// The write whose faults have yet to be charged.
    latest_write: u64,
}

impl PageFaults {
    /// For each page that has faulted, the number of the write that did it. The server's own work counts as write 0.
    pub fn copied_by(&self) -> &BTreeMap<PageNumber, u64> {
        &self.copied_by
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

/// Keeps the main thread busy for as long as the copies took.
pub fn handle_page_faults(server: &mut Server) {
    let memory = &mut server.store.heap.memory;
    let faults = memory.take_faults();
    // The child may have ended since, and taken the faults with it.
    let Some(&page) = faults.last() else { return };
    let write = server.page_faults.latest_write;
    let bytes = faults.len() as u64 * memory.fault_bytes();
    let cost = server.host.model.page_copy * (bytes / PAGE_SIZE as u64) as i64;
    server.host.spend(Lane::Main, cost, EventData::PageFault { page, pages: faults.len(), bytes, write });
    for page in faults {
        server.page_faults.copied_by.insert(page, write);
    }
}
