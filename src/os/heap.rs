//! `malloc`, `calloc`, `realloc` and `free`: the allocator and the pages that it hands out, together.
//!
//! Redis reaches these through `zmalloc`. Here they never fail: the caller checks for room beforehand.

use super::{
    allocator::{Allocator, size_class},
    memory::{Addr, Mem, Memory, Page, PageNumber, WORD_SIZE, page_of},
};

/// The dynamic memory of one process.
#[derive(Clone, Default)]
pub struct Heap {
    /// The bytes.
    pub memory: Memory,
    /// Which addresses are in use.
    pub allocator: Allocator,
    /// Whether some free pages still hold frames, which [`Heap::purge`] could give back.
    purgeable: bool,
    moved_bytes: u64,
    /// Whether [`Heap::pad`] leaves new pages untouched, which a real `memset` cannot.
    pads_lazily: bool,
}

/// The work that growing data makes, counted since the process began. A caller takes the difference of two.
#[derive(Clone, Copy, Debug)]
pub struct Growth {
    /// The pages that took a fault at their first store.
    pub touched_pages: u64,
    /// The bytes that were copied from a block that had become too small, or too large, to another.
    pub moved_bytes: u64,
}

impl Growth {
    /// What has been added since `earlier`.
    pub fn since(self, earlier: Growth) -> Growth {
        Growth {
            touched_pages: self.touched_pages - earlier.touched_pages,
            moved_bytes: self.moved_bytes - earlier.moved_bytes,
        }
    }
}

impl Mem for Heap {
    #[inline(always)]
    fn page(&self, page: PageNumber) -> &Page {
        self.memory.page(page)
    }
}

impl Heap {
    /// A new block of `size` zero bytes.
    pub fn calloc(&mut self, size: usize) -> Addr {
        let addr = self.allocator.allocate(size);
        self.memory.zero(addr, size);
        addr
    }

    /// `memset` to zero. Unlike `calloc`, it stores to every page, and so takes memory for all of them.
    pub fn pad(&mut self, addr: Addr, size: usize) {
        if self.pads_lazily {
            self.memory.zero(addr, size);
        } else {
            self.memory.write_zeros(addr, size);
        }
    }

    /// From now on, padding takes no memory until something else is stored there.
    pub fn pad_lazily(&mut self) {
        self.pads_lazily = true;
    }

    /// A new block holding `bytes`.
    pub fn alloc_bytes(&mut self, bytes: &[u8]) -> Addr {
        let addr = self.allocator.allocate(bytes.len());
        self.memory.write(addr, bytes);
        addr
    }

    /// A new struct whose 8-byte fields hold `words`.
    pub fn alloc_words(&mut self, words: &[u64]) -> Addr {
        let addr = self.allocator.allocate(WORD_SIZE * words.len());
        self.memory.write_words(addr, words);
        addr
    }

    /// Makes the block at `addr` hold `bytes`, and returns where it then is. As with `realloc`, it moves when its size
    /// class changes.
    #[must_use]
    pub fn realloc_bytes(&mut self, addr: Addr, bytes: &[u8]) -> Addr {
        let slot_size = self.allocator.slot_size(page_of(addr)).expect("the block is allocated");
        if slot_size == size_class(bytes.len()) {
            self.memory.write_changes(addr, bytes);
            return addr;
        }
        let new_addr = self.alloc_bytes(bytes);
        self.note_move(slot_size.min(bytes.len()));
        self.free(addr);
        new_addr
    }

    /// Counts `bytes` that have been copied from an old block to a new one.
    pub fn note_move(&mut self, bytes: usize) {
        self.moved_bytes += bytes as u64;
    }

    /// All the work that growing data has made so far.
    pub fn growth(&self) -> Growth {
        Growth { touched_pages: self.memory.touched(), moved_bytes: self.moved_bytes }
    }

    /// Frees the block that starts at `addr`. Its bytes stay as they are, so this never causes a page to be copied.
    pub fn free(&mut self, addr: Addr) {
        let freed_whole_pages = self.allocator.free(addr);
        if freed_whole_pages {
            self.purgeable = true;
        }
    }

    /// Stores `value` in the aligned 8-byte field at `addr`.
    #[inline]
    pub fn set_word(&mut self, addr: Addr, value: u64) {
        *self.memory.word_mut(addr) = value.to_le_bytes();
    }

    /// Adds `change` to the aligned 8-byte counter at `addr`. It wraps around, as an unsigned number does in C.
    pub fn add_to_word(&mut self, addr: Addr, change: i64) {
        let word = self.memory.word_mut(addr);
        let value = u64::from_le_bytes(*word).wrapping_add_signed(change);
        *word = value.to_le_bytes();
    }

    /// Gives free pages back to the kernel, as jemalloc does after a while, but not while a child may be reading them.
    pub fn purge(&mut self) {
        if !self.purgeable || self.memory.has_child() {
            return;
        }
        for page in self.allocator.free_pages() {
            self.memory.unmap(page);
        }
        self.purgeable = false;
    }
}
