//! `malloc` and friends: the allocator and the pages it hands out, together.

use super::{
    allocator::{Allocator, size_class},
    memory::{Addr, Mem, Memory, Page, PageNumber, page_of},
};

#[derive(Clone, Default)]
pub struct Heap {
    pub memory: Memory,
    pub allocator: Allocator,
    /// Some free pages still hold frames.
    purgeable: bool,
}

impl Mem for Heap {
    #[inline(always)]
    fn page(&self, page: PageNumber) -> &Page {
        self.memory.page(page)
    }
}

impl Heap {
    pub fn calloc(&mut self, size: usize) -> Addr {
        let addr = self.allocator.allocate(size);
        self.memory.zero(addr, size);
        addr
    }

    /// A new block holding `bytes`.
    pub fn alloc_bytes(&mut self, bytes: &[u8]) -> Addr {
        let addr = self.allocator.allocate(bytes.len());
        self.memory.write(addr, bytes);
        addr
    }

    /// A new struct of 8-byte fields.
    pub fn alloc_words(&mut self, words: &[u64]) -> Addr {
        let addr = self.allocator.allocate(8 * words.len());
        self.memory.write_words(addr, words);
        addr
    }

    /// Makes the block at `addr` hold `bytes`. Like `realloc`, it moves when its size class changes.
    pub fn rewrite(&mut self, addr: Addr, bytes: &[u8]) -> Addr {
        if self.allocator.slot_size(page_of(addr)) == Some(size_class(bytes.len())) {
            self.memory.write_changes(addr, bytes);
            return addr;
        }
        let moved = self.alloc_bytes(bytes);
        self.free(addr);
        moved
    }

    pub fn free(&mut self, addr: Addr) {
        self.purgeable |= self.allocator.free(addr);
    }

    #[inline]
    pub fn set_word(&mut self, addr: Addr, value: u64) {
        *self.memory.word_mut(addr) = value.to_le_bytes();
    }

    pub fn add_to_word(&mut self, addr: Addr, change: i64) {
        let word = self.memory.word_mut(addr);
        *word = u64::from_le_bytes(*word).wrapping_add_signed(change).to_le_bytes();
    }

    /// Gives free pages back to the kernel, as jemalloc does after a while. Returns whether any could be.
    pub fn purge(&mut self) -> bool {
        let due = self.purgeable && !self.memory.has_child();
        if due {
            self.allocator.free_pages().for_each(|page| self.memory.unmap(page));
            self.purgeable = false;
        }
        due
    }
}
