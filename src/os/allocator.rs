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
#[inline]
pub fn size_class(size: usize) -> usize {
    let step = if size <= 64 { 8 } else { size.next_power_of_two() / 8 };
    (size.max(1) + step - 1) & !(step - 1)
}

/// The fewest pages that slots of this size fill exactly.
fn slab_pages(slot: usize) -> usize {
    if slot >= LARGE { slot / PAGE_SIZE } else { slot >> slot.trailing_zeros().min(PAGE_SIZE.trailing_zeros()) }
}

/// The size classes, numbered from 0.
#[inline]
fn class_number(slot: usize) -> usize {
    if slot <= 64 {
        return slot / 8 - 1;
    }
    let doublings = (slot - 1).ilog2() as usize;
    4 * doublings - 20 + ((slot - 1) >> (doublings - 2))
}

/// The owner of a free page.
const NOBODY: u32 = u32::MAX;

#[derive(Clone)]
struct Slab {
    first: PageNumber,
    slot: usize,
    vacant: usize,
    /// One bit per slot. The most slots, 512, are those of the 8-byte class.
    used: [u64; 8],
}

#[derive(Clone, Default)]
pub struct Allocator {
    slabs: Vec<Slab>,
    /// Places in `slabs` that can be used again.
    spare: Vec<u32>,
    /// For each page, its slab's place.
    owners: Vec<u32>,
    /// For each size class, the first pages of the slabs that have a free slot, and the lowest of those slabs.
    open: Vec<(BTreeSet<PageNumber>, u32)>,
    /// Free runs of pages: their lengths by first page, and the same by length for best fit.
    gaps: BTreeMap<PageNumber, usize>,
    gaps_by_length: BTreeSet<(usize, PageNumber)>,
    used_bytes: u64,
    /// How many blocks there are of each size from [`LARGE`] up.
    large_blocks: BTreeMap<usize, usize>,
}

impl Allocator {
    pub fn used_bytes(&self) -> u64 {
        self.used_bytes
    }

    /// The size of the largest block in use, or 0 if none has pages to itself.
    pub fn largest_block(&self) -> usize {
        self.large_blocks.last_key_value().map_or(0, |(&size, _)| size)
    }

    pub fn allocate(&mut self, size: usize) -> Addr {
        let slot = size_class(size);
        let place = match self.open.get(class_number(slot)) {
            Some(&(_, lowest)) if lowest != NOBODY => lowest,
            _ => self.new_slab(slot),
        };
        let slab = &mut self.slabs[place as usize];
        let word = slab.used.iter().position(|&bits| bits != u64::MAX).expect("an open slab has room");
        let (first, bit) = (slab.first, slab.used[word].trailing_ones() as usize);
        slab.used[word] |= 1 << bit;
        slab.vacant -= 1;
        if slab.vacant == 0 {
            self.set_open(slot, first, false);
        }
        self.used_bytes += slot as u64;
        page_start(first) + ((word * 64 + bit) * slot) as u64
    }

    #[cold]
    fn new_slab(&mut self, slot: usize) -> u32 {
        let pages = slab_pages(slot);
        let first = self.take_pages(pages);
        if slot >= LARGE {
            *self.large_blocks.entry(slot).or_default() += 1;
        }
        let slab = Slab { first, slot, vacant: pages * PAGE_SIZE / slot, used: [0; 8] };
        let place = self.spare.pop().unwrap_or(self.slabs.len() as u32);
        match self.slabs.get_mut(place as usize) {
            Some(unused) => *unused = slab,
            None => self.slabs.push(slab),
        }
        self.owners[first..first + pages].fill(place);
        self.set_open(slot, first, true);
        place
    }

    fn set_open(&mut self, slot: usize, first: PageNumber, open: bool) {
        let class = class_number(slot);
        self.open.resize(self.open.len().max(class + 1), (BTreeSet::new(), NOBODY));
        let (slabs, lowest) = &mut self.open[class];
        _ = if open { slabs.insert(first) } else { slabs.remove(&first) };
        *lowest = slabs.first().map_or(NOBODY, |&first| self.owners[first]);
    }

    /// Returns whether this left whole pages free.
    pub fn free(&mut self, addr: Addr) -> bool {
        let place = self.owners[page_of(addr)];
        let slab = self.slabs.get_mut(place as usize).expect("only allocated blocks are freed");
        let (first, slot, index) = (slab.first, slab.slot, (addr - page_start(slab.first)) as usize / slab.slot);
        assert!(slab.used[index / 64] & 1 << (index % 64) != 0, "double free");
        slab.used[index / 64] &= !(1 << (index % 64));
        slab.vacant += 1;
        self.used_bytes -= slot as u64;
        let pages = slab_pages(slot);
        if slab.vacant * slot < pages * PAGE_SIZE {
            if slab.vacant == 1 {
                self.set_open(slot, first, true);
            }
            return false;
        }
        self.set_open(slot, first, false);
        self.owners[first..first + pages].fill(NOBODY);
        self.spare.push(place);
        if let Some(count) = self.large_blocks.get_mut(&slot) {
            *count -= 1;
            if *count == 0 {
                self.large_blocks.remove(&slot);
            }
        }
        self.return_pages(first, pages);
        true
    }

    /// The size of the slots on `page`, if it is in use.
    pub fn slot_size(&self, page: PageNumber) -> Option<usize> {
        Some(self.slabs.get(*self.owners.get(page)? as usize)?.slot)
    }

    pub fn free_pages(&self) -> impl Iterator<Item = PageNumber> {
        self.gaps.iter().flat_map(|(&first, &length)| first..first + length)
    }

    fn take_pages(&mut self, count: usize) -> PageNumber {
        let Some(&(length, first)) = self.gaps_by_length.range((count, 0)..).next() else {
            self.owners.resize(self.owners.len() + count, NOBODY);
            return self.owners.len() - count;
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
        let classes: BTreeSet<usize> = (0..100_000).map(size_class).collect();
        assert!(classes.iter().map(|&slot| class_number(slot)).eq(0..classes.len()));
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
