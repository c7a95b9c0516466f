//! The gaps in the heap: runs of pages that belong to no slab. jemalloc calls them free extents.

use std::collections::{BTreeMap, BTreeSet};

use crate::os::memory::PageNumber;

/// Every gap, indexed in two ways. No two gaps touch, because neighbours are joined.
#[derive(Clone, Default)]
pub(super) struct Gaps {
    /// The length of each gap by its first page, for finding neighbours.
    by_first_page: BTreeMap<PageNumber, usize>,
    /// The length and first page of each gap, for finding the best fit.
    by_length: BTreeSet<(usize, PageNumber)>,
}

impl Gaps {
    /// Every page that lies in a gap, lowest first.
    pub fn pages(&self) -> impl Iterator<Item = PageNumber> {
        self.by_first_page.iter().flat_map(|(&first_page, &length)| first_page..first_page + length)
    }

    /// Takes `count` pages from the start of the smallest gap that has so many, and returns the first of them.
    pub fn take(&mut self, count: usize) -> Option<PageNumber> {
        let &(length, first_page) = self.by_length.range((count, 0)..).next()?;
        self.remove(first_page, length);
        if length > count {
            self.insert(first_page + count, length - count);
        }
        Some(first_page)
    }

    /// Makes a gap of `count` pages, joined with any gap on either side.
    pub fn give_back(&mut self, first_page: PageNumber, count: usize) {
        let mut start = first_page;
        let mut end = first_page + count;
        if let Some(&length) = self.by_first_page.get(&end) {
            self.remove(end, length);
            end += length;
        }
        if let Some((&previous, &length)) = self.by_first_page.range(..start).next_back()
            && previous + length == start
        {
            self.remove(previous, length);
            start = previous;
        }
        self.insert(start, end - start);
    }

    fn insert(&mut self, first_page: PageNumber, length: usize) {
        self.by_first_page.insert(first_page, length);
        self.by_length.insert((length, first_page));
    }

    fn remove(&mut self, first_page: PageNumber, length: usize) {
        self.by_first_page.remove(&first_page);
        self.by_length.remove(&(length, first_page));
        assert_eq!(self.by_first_page.len(), self.by_length.len(), "both indexes hold the same gaps");
    }
}
