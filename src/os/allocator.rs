//! A size-class allocator in the manner of jemalloc. It decides which objects are neighbours,
//! and so how many pages a write makes the kernel copy.
//!
//! Objects of one size share slabs, and the lowest free slot is used first. As in jemalloc the
//! bookkeeping is kept apart from the objects, so freeing one stores nothing to its page.

use std::collections::{BTreeMap, BTreeSet};

use super::memory::{Addr, PAGE_SIZE, PageNumber, page_of, page_start};

/// From here up an object has whole pages to itself.
const LARGE: usize = 4 * PAGE_SIZE;

/// 8 to 64 in steps of 8, as in the jemalloc that Redis bundles; then four classes per doubling.
pub fn size_class(size: usize) -> usize {
    let step = if size <= 64 { 8 } else { size.next_power_of_two() / 8 };
    size.max(1).next_multiple_of(step)
}

/// The fewest pages that slots of this size fill exactly.
fn slab_pages(slot: usize) -> usize {
    if slot >= LARGE { slot / PAGE_SIZE } else { slot >> slot.trailing_zeros().min(PAGE_SIZE.trailing_zeros()) }
}

#[derive(Clone)]
struct Slab {
    slot: usize,
    live: usize,
    /// One bit per slot. The most slots, 512, are those of the 8-byte class.
    used: [u64; 8],
}

#[derive(Clone, Default)]
pub struct Allocator {
    slabs: BTreeMap<PageNumber, Slab>,
    /// Slabs with a free slot, by slot size and first page.
    open: BTreeSet<(usize, PageNumber)>,
    /// Free runs of pages: their lengths by first page, and the same by length for best fit.
    gaps: BTreeMap<PageNumber, usize>,
    gaps_by_length: BTreeSet<(usize, PageNumber)>,
    top: PageNumber,
    used_bytes: u64,
}

impl Allocator {
    pub fn used_bytes(&self) -> u64 {
        self.used_bytes
    }

    pub fn allocate(&mut self, size: usize) -> Addr {
        let slot = size_class(size);
        let pages = slab_pages(slot);
        let first = match self.open.range((slot, 0)..(slot + 1, 0)).next() {
            Some(&(_, first)) => first,
            None => {
                let first = self.take_pages(pages);
                self.open.insert((slot, first));
                first
            }
        };
        let slab = self.slabs.entry(first).or_insert(Slab { slot, live: 0, used: [0; 8] });
        let word = slab.used.iter().position(|&bits| bits != u64::MAX).expect("an open slab has room");
        let bit = slab.used[word].trailing_ones() as usize;
        slab.used[word] |= 1 << bit;
        slab.live += 1;
        if slab.live * slot == pages * PAGE_SIZE {
            self.open.remove(&(slot, first));
        }
        self.used_bytes += slot as u64;
        page_start(first) + ((word * 64 + bit) * slot) as u64
    }

    /// Returns whether this left whole pages free.
    pub fn free(&mut self, addr: Addr) -> bool {
        let (&first, slab) =
            self.slabs.range_mut(..=page_of(addr)).next_back().expect("only allocated blocks are freed");
        let (slot, index) = (slab.slot, (addr - page_start(first)) as usize / slab.slot);
        assert!(slab.used[index / 64] & 1 << (index % 64) != 0, "double free");
        slab.used[index / 64] &= !(1 << (index % 64));
        slab.live -= 1;
        self.used_bytes -= slot as u64;
        if slab.live > 0 {
            self.open.insert((slot, first));
            return false;
        }
        self.slabs.remove(&first);
        self.open.remove(&(slot, first));
        self.return_pages(first, slab_pages(slot));
        true
    }

    /// The size of the slots on `page`, if it is in use.
    pub fn slot_size(&self, page: PageNumber) -> Option<usize> {
        let (first, slab) = self.slabs.range(..=page).next_back()?;
        (page < first + slab_pages(slab.slot)).then_some(slab.slot)
    }

    pub fn free_pages(&self) -> impl Iterator<Item = PageNumber> {
        self.gaps.iter().flat_map(|(&first, &length)| first..first + length)
    }

    fn take_pages(&mut self, count: usize) -> PageNumber {
        let Some(&(length, first)) = self.gaps_by_length.range((count, 0)..).next() else {
            self.top += count;
            return self.top - count;
        };
        self.remove_gap(first);
        self.add_gap(first + count, length - count);
        first
    }

    fn return_pages(&mut self, mut first: PageNumber, count: usize) {
        let end = first + count + self.remove_gap(first + count);
        if let Some((&before, &length)) = self.gaps.range(..first).next_back()
            && before + length == first
        {
            first -= self.remove_gap(before);
        }
        self.add_gap(first, end - first);
    }

    fn add_gap(&mut self, first: PageNumber, length: usize) {
        if length > 0 {
            self.gaps.insert(first, length);
            self.gaps_by_length.insert((length, first));
        }
    }

    /// Returns the length of the gap that started at `first`, or 0.
    fn remove_gap(&mut self, first: PageNumber) -> usize {
        let length = self.gaps.remove(&first).unwrap_or(0);
        self.gaps_by_length.remove(&(length, first));
        length
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_round_up_to_jemalloc_classes() {
        let sizes = [1, 17, 64, 65, 104, 129, 4097, 16385];
        assert_eq!(sizes.map(size_class), [8, 24, 64, 80, 112, 160, 5120, 20480]);
    }

    #[test]
    fn freed_slots_and_pages_are_used_again() {
        let mut allocator = Allocator::default();
        let blocks: Vec<Addr> = (0..1000).map(|_| allocator.allocate(24)).collect();
        assert_eq!(blocks[1] - blocks[0], 24);
        allocator.free(blocks[7]);
        assert_eq!(allocator.allocate(20), blocks[7]);
        for block in blocks {
            allocator.free(block);
        }
        assert_eq!(allocator.used_bytes(), 0);
        assert_eq!(allocator.allocate(6 * PAGE_SIZE), page_start(0));
    }
}
