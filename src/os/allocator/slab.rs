//! A slab: a run of pages, cut into slots of one size class.
//!
//! jemalloc keeps large blocks apart from its slabs. Here a large block is simply a slab with one slot.

use super::size_class::QUANTUM;
use crate::os::memory::{Addr, PAGE_SIZE, PageNumber, page_start};

/// From this size up, a block has whole pages to itself.
pub(super) const MIN_LARGE_SIZE: usize = 4 * PAGE_SIZE;
/// No slab has more slots than one of the smallest class.
const MAX_SLOTS: usize = PAGE_SIZE / QUANTUM;
const SLOTS_PER_BITMAP: usize = u64::BITS as usize;

/// The allocator's record of one slab. It lies outside simulated memory.
#[derive(Clone)]
pub(super) struct Slab {
    first_page: PageNumber,
    slot_size: usize,
    free_slots: usize,
    /// One bit for each slot, set while the slot is in use.
    bitmaps: [u64; MAX_SLOTS / SLOTS_PER_BITMAP],
}

/// How many pages a slab has: the fewest that slots of this size fill exactly.
pub(super) fn pages_per_slab(slot_size: usize) -> usize {
    if slot_size >= MIN_LARGE_SIZE {
        return slot_size / PAGE_SIZE;
    }
    // Dividing out the factors that a slot shares with a page, all of them twos. 24 = 8 × 3 needs 3 pages.
    let common_twos = slot_size.trailing_zeros().min(PAGE_SIZE.trailing_zeros());
    slot_size >> common_twos
}

impl Slab {
    /// A slab whose slots are all free.
    pub fn new(first_page: PageNumber, slot_size: usize) -> Slab {
        let free_slots = pages_per_slab(slot_size) * PAGE_SIZE / slot_size;
        assert!(free_slots <= MAX_SLOTS, "every slot has a bit");
        Slab { first_page, slot_size, free_slots, bitmaps: Default::default() }
    }

    /// The page on which the first slot starts.
    pub fn first_page(&self) -> PageNumber {
        self.first_page
    }

    /// The size class that this slab serves.
    pub fn slot_size(&self) -> usize {
        self.slot_size
    }

    /// Whether every slot is in use.
    pub fn is_full(&self) -> bool {
        self.free_slots == 0
    }

    /// Whether no slot is in use.
    pub fn is_empty(&self) -> bool {
        self.free_slots * self.slot_size == pages_per_slab(self.slot_size) * PAGE_SIZE
    }

    /// Marks the lowest free slot as used, and returns its address.
    #[inline]
    pub fn take_slot(&mut self) -> Addr {
        let bitmap = self.bitmaps.iter().position(|&bits| bits != u64::MAX).expect("the slab is not full");
        let bit = self.bitmaps[bitmap].trailing_ones() as usize;
        self.bitmaps[bitmap] |= 1 << bit;
        self.free_slots -= 1;

        let slot = bitmap * SLOTS_PER_BITMAP + bit;
        page_start(self.first_page) + (slot * self.slot_size) as u64
    }

    /// Marks the slot that starts at `addr` as free.
    #[inline]
    pub fn free_slot(&mut self, addr: Addr) {
        let offset = (addr - page_start(self.first_page)) as usize;
        debug_assert!(offset.is_multiple_of(self.slot_size), "a block is freed by its start");
        let slot = offset / self.slot_size;

        let bits = &mut self.bitmaps[slot / SLOTS_PER_BITMAP];
        let mask = 1 << (slot % SLOTS_PER_BITMAP);
        assert!(*bits & mask != 0, "double free");
        *bits &= !mask;
        self.free_slots += 1;
    }
}
