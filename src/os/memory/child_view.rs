//! Memory through the child's page table: the data as it was at the fork.
//!
//! The view also notes which pages are read, so that the screen can show where the child is at work.

use std::cell::Cell;

use super::{Addr, Mem, Memory, Page, PageNumber};

/// How many of the latest reads a view remembers.
const MAX_REMEMBERED_READS: usize = 256;
/// How many different pages [`ChildView::touched`] reports.
const MAX_REPORTED_PAGES: usize = 8;

/// What the child reads memory through.
pub struct ChildView<'a> {
    memory: &'a Memory,
    /// The pages of the latest reads, as a ring. These are cells because reading takes `&self`.
    recent_pages: [Cell<PageNumber>; MAX_REMEMBERED_READS],
    read_count: Cell<usize>,
}

impl Mem for ChildView<'_> {
    #[inline]
    fn page(&self, page: PageNumber) -> &Page {
        self.note_read(page);
        self.memory.frame(self.memory.child_frame(page))
    }

    /// Goes around [`Mem::page`], so that a page is not shown as read before the child gets to it.
    #[inline]
    fn prefetch_word(&self, addr: Addr) -> u64 {
        self.memory.prefetch_word(addr)
    }
}

impl<'a> ChildView<'a> {
    /// A view through which nothing has been read yet.
    pub(super) fn new(memory: &'a Memory) -> ChildView<'a> {
        ChildView { memory, recent_pages: std::array::from_fn(|_| Cell::new(0)), read_count: Cell::new(0) }
    }

    #[inline(always)]
    fn note_read(&self, page: PageNumber) {
        let read = self.read_count.get();
        self.recent_pages[read % MAX_REMEMBERED_READS].set(page);
        self.read_count.set(read + 1);
    }

    /// The last few different pages that were read through this view. The latest comes last.
    pub fn touched(self) -> Vec<PageNumber> {
        let mut pages = Vec::new();
        for read in (0..self.read_count.get()).rev().take(MAX_REMEMBERED_READS) {
            let page = self.recent_pages[read % MAX_REMEMBERED_READS].get();
            if pages.len() < MAX_REPORTED_PAGES && !pages.contains(&page) {
                pages.push(page);
            }
        }
        pages.reverse();
        pages
    }
}
