//! A size-class allocator in the manner of jemalloc. It decides which objects are neighbours, and so how many pages a
//! write makes the kernel copy.
//!
//! A request is rounded up to a [size class](size_class()). Blocks of one class share *slabs*, which are runs of pages
//! cut into equal slots, and the lowest free slot is used first. So the parts of one key, being of different sizes,
//! lie on different pages, each among the like parts of other keys.
//!
//! As in jemalloc the bookkeeping is kept apart from the blocks, so freeing one stores nothing to its page. Arenas and
//! thread caches are left out, since only one thread allocates.

mod gaps;
mod size_class;
mod slab;

use std::collections::{BTreeMap, BTreeSet};

use gaps::Gaps;
use size_class::class_index;
pub use size_class::size_class;
use slab::{MIN_LARGE_SIZE, Slab, pages_per_slab};

use super::memory::{Addr, PageNumber, page_of};

/// A slab's place in [`Allocator::slabs`].
type SlabId = u32;

/// The owner of a free page.
const NO_SLAB: SlabId = SlabId::MAX;

/// The slabs of one size class that have a free slot.
#[derive(Clone, Default)]
struct Bin {
    first_pages: BTreeSet<PageNumber>,
    /// The lowest of them, noted here so that most allocations need no search.
    lowest: Option<SlabId>,
}

/// Decides which addresses are in use. It never reads or writes the memory at them.
#[derive(Clone, Default)]
pub struct Allocator {
    slabs: Vec<Slab>,
    /// Places in `slabs` that can be used again.
    spare_ids: Vec<SlabId>,
    /// For each page of the heap, the slab to which it belongs.
    owners: Vec<SlabId>,
    /// One for each size class, smallest first.
    bins: Vec<Bin>,
    gaps: Gaps,
    used_bytes: u64,
    /// How many blocks there are of each size from [`MIN_LARGE_SIZE`] up.
    large_blocks: BTreeMap<usize, usize>,
}

impl Allocator {
    /// `malloc`: the address of a block of at least `size` bytes. It holds whatever was there before.
    pub fn allocate(&mut self, size: usize) -> Addr {
        let slot_size = size_class(size);
        let lowest_with_room = self.bins.get(class_index(slot_size)).and_then(|bin| bin.lowest);
        let id = match lowest_with_room {
            Some(id) => id,
            None => self.create_slab(slot_size),
        };

        let slab = &mut self.slabs[id as usize];
        let addr = slab.take_slot();
        if slab.is_full() {
            self.remove_from_bin(id);
        }
        self.used_bytes += slot_size as u64;
        addr
    }

    /// `free`: makes the block that starts at `addr` available again. Returns whether this left whole pages free.
    pub fn free(&mut self, addr: Addr) -> bool {
        let id = self.owners[page_of(addr)];
        let slab = self.slabs.get_mut(id as usize).expect("only allocated blocks are freed");
        let was_full = slab.is_full();
        slab.free_slot(addr);
        self.used_bytes -= slab.slot_size() as u64;

        if slab.is_empty() {
            self.destroy_slab(id);
            return true;
        }
        if was_full {
            self.add_to_bin(id);
        }
        false
    }

    /// The bytes in all blocks, each rounded up to its size class.
    pub fn used_bytes(&self) -> u64 {
        self.used_bytes
    }

    /// The size of the largest block in use, or 0 if none has pages to itself.
    pub fn largest_block(&self) -> usize {
        self.large_blocks.last_key_value().map_or(0, |(&size, _)| size)
    }

    /// The size of the slots on `page`, if it is in use.
    pub fn slot_size(&self, page: PageNumber) -> Option<usize> {
        match *self.owners.get(page)? {
            NO_SLAB => None,
            id => Some(self.slabs[id as usize].slot_size()),
        }
    }

    /// The pages that were in use once and are not now, lowest first.
    pub fn free_pages(&self) -> impl Iterator<Item = PageNumber> {
        self.gaps.pages()
    }

    #[cold]
    fn create_slab(&mut self, slot_size: usize) -> SlabId {
        let page_count = pages_per_slab(slot_size);
        let first_page = match self.gaps.take(page_count) {
            Some(first_page) => first_page,
            None => self.grow_heap(page_count),
        };
        let id = self.register(Slab::new(first_page, slot_size));
        self.owners[first_page..first_page + page_count].fill(id);
        self.add_to_bin(id);
        if slot_size >= MIN_LARGE_SIZE {
            *self.large_blocks.entry(slot_size).or_default() += 1;
        }
        id
    }

    /// Adds pages at the end of the heap, and returns the first of them.
    fn grow_heap(&mut self, page_count: usize) -> PageNumber {
        let first_page = self.owners.len();
        self.owners.resize(first_page + page_count, NO_SLAB);
        first_page
    }

    /// Finds the slab a place in `slabs`.
    fn register(&mut self, slab: Slab) -> SlabId {
        if let Some(id) = self.spare_ids.pop() {
            self.slabs[id as usize] = slab;
            return id;
        }
        let id = self.slabs.len() as SlabId;
        self.slabs.push(slab);
        id
    }

    /// Turns an empty slab into a gap, which any size class can use.
    fn destroy_slab(&mut self, id: SlabId) {
        let first_page = self.slabs[id as usize].first_page();
        let slot_size = self.slabs[id as usize].slot_size();
        let page_count = pages_per_slab(slot_size);

        self.remove_from_bin(id);
        self.owners[first_page..first_page + page_count].fill(NO_SLAB);
        self.spare_ids.push(id);
        self.gaps.give_back(first_page, page_count);
        if slot_size >= MIN_LARGE_SIZE {
            let count = self.large_blocks.get_mut(&slot_size).expect("every large block is counted");
            *count -= 1;
            if *count == 0 {
                self.large_blocks.remove(&slot_size);
            }
        }
    }

    /// Offers the slab's free slots to later allocations.
    fn add_to_bin(&mut self, id: SlabId) {
        let slab = &self.slabs[id as usize];
        let class = class_index(slab.slot_size());
        if class >= self.bins.len() {
            self.bins.resize_with(class + 1, Bin::default);
        }
        let bin = &mut self.bins[class];
        bin.first_pages.insert(slab.first_page());
        bin.lowest = bin.first_pages.first().map(|&page| self.owners[page]);
    }

    /// Stops allocating from the slab.
    fn remove_from_bin(&mut self, id: SlabId) {
        let slab = &self.slabs[id as usize];
        let bin = &mut self.bins[class_index(slab.slot_size())];
        bin.first_pages.remove(&slab.first_page());
        bin.lowest = bin.first_pages.first().map(|&page| self.owners[page]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::os::memory::{PAGE_SIZE, page_start};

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
