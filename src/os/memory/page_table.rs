//! A page table: for each page of one process, the frame that holds it.
//!
//! A real one is a tree, so that unused addresses cost nothing. Our heap has few gaps, so an array will do.

use super::{FrameNumber, PAGES_PER_HUGE_PAGE, PageNumber};

/// The entry of a page that has no frame. An `Option` would double the tables, which every access goes through.
const UNMAPPED: FrameNumber = FrameNumber::MAX;

/// The mapping from one process's pages to frames. Cloning it is all the copying that a fork does.
#[derive(Clone, Default)]
pub(super) struct PageTable {
    entries: Vec<FrameNumber>,
}

impl PageTable {
    /// The frame that holds `page`, if it has one.
    #[inline]
    pub fn frame(&self, page: PageNumber) -> Option<FrameNumber> {
        self.entry(page).filter(|&frame| frame != UNMAPPED)
    }

    /// The entry for `page` as it is stored, which for an unmapped page is a number that no frame has. Reads use this
    /// to save a comparison, since such a frame reads as zeros anyway.
    #[inline(always)]
    pub fn entry(&self, page: PageNumber) -> Option<FrameNumber> {
        self.entries.get(page).copied()
    }

    /// Points `page` at `frame`, in place of any frame that it had.
    pub fn map(&mut self, page: PageNumber, frame: FrameNumber) {
        if page >= self.entries.len() {
            self.entries.resize(page + 1, UNMAPPED);
        }
        self.entries[page] = frame;
    }

    /// Leaves a mapped page without a frame.
    pub fn unmap(&mut self, page: PageNumber) {
        self.entries[page] = UNMAPPED;
    }

    /// One past the highest page ever mapped.
    pub fn page_limit(&self) -> PageNumber {
        self.entries.len()
    }

    /// Each mapped page with its frame, lowest page first.
    pub fn mappings(&self) -> impl Iterator<Item = (PageNumber, FrameNumber)> {
        self.entries.iter().copied().enumerate().filter(|&(_, frame)| frame != UNMAPPED)
    }

    /// How many huge pages have some part mapped.
    pub fn mapped_huge_pages(&self) -> usize {
        let huge_pages = self.entries.chunks(PAGES_PER_HUGE_PAGE);
        huge_pages.filter(|frames| frames.iter().any(|&frame| frame != UNMAPPED)).count()
    }

    /// How many huge pages have some part that this table and `other` map to the same frame.
    pub fn huge_pages_shared_with(&self, other: &PageTable) -> usize {
        let my_huge_pages = self.entries.chunks(PAGES_PER_HUGE_PAGE);
        let their_huge_pages = other.entries.chunks(PAGES_PER_HUGE_PAGE);
        let mut count = 0;
        for (my_frames, their_frames) in my_huge_pages.zip(their_huge_pages) {
            if my_frames.iter().zip(their_frames).any(|(&mine, &theirs)| mine == theirs && mine != UNMAPPED) {
                count += 1;
            }
        }
        count
    }
}
