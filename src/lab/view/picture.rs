//! All of memory in one picture, for when there are too many pages to name each.

use std::ops::Range;

use super::memory::is_copied;
use crate::{Lab, os::memory::PageNumber};

/// With more pages than this, finding what each holds would take too long.
const MAX_NAMED_PAGES: usize = 32;
const MAX_CELLS: usize = 512;

/// A run of pages in the heat map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cell {
    /// How many of them either process maps.
    pub mapped: u32,
    /// How many have been copied.
    pub copied: u32,
    /// How many the parent has begun to use since the fork.
    pub added: u32,
    /// Whether the child read any of them in its last step.
    pub is_being_read: bool,
}

/// All pages, in runs.
#[derive(Clone, Debug, PartialEq)]
pub struct HeatMap {
    /// A power of two.
    pub pages_per_cell: usize,
    /// In the order of their addresses.
    pub cells: Vec<Cell>,
}

#[doc(hidden)]
impl Lab {
    /// Whether there are too many pages to name each.
    pub fn has_many_pages(&self) -> bool {
        self.master().store().heap.memory.resident() > MAX_NAMED_PAGES
    }

    /// All of memory. It looks at every page.
    pub fn heat_map(&self) -> HeatMap {
        let memory = &self.master().store().heap.memory;
        let pages_per_cell = memory.page_limit().div_ceil(MAX_CELLS).next_power_of_two();
        let mut cells = vec![Cell::default(); memory.page_limit().div_ceil(pages_per_cell)];
        for page in 0..memory.page_limit() {
            let cell = &mut cells[page / pages_per_cell];
            let parent = memory.parent_frame(page);
            let child = memory.child_frame(page);
            if parent.is_some() || child.is_some() {
                cell.mapped += 1;
            }
            if is_copied(parent, child) {
                cell.copied += 1;
            } else if child.is_none() && parent.is_some() && memory.has_child() {
                cell.added += 1;
            }
        }
        if let Some(child) = self.master().running_child() {
            for page in child.pages_being_read() {
                cells[page / pages_per_cell].is_being_read = true;
            }
        }
        HeatMap { pages_per_cell, cells }
    }

    /// The page that best stands for a run of them: a copied one if there is one.
    pub fn page_among(&self, pages: Range<PageNumber>) -> PageNumber {
        let server = self.master();
        if let Some((&copied, _)) = server.page_faults().copied_by().range(pages.clone()).next() {
            return copied;
        }
        let is_mapped = |page: &PageNumber| server.store().heap.memory.parent_frame(*page).is_some();
        pages.clone().find(is_mapped).unwrap_or(pages.start)
    }
}
