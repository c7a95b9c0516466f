//! Reading memory. A read never faults or copies, so parent and child can use the same code, each through its own
//! page table.

use std::borrow::Cow;

use super::address::{Addr, HEAP_START, NULL, Page, PageNumber, WORD_SIZE, offset_in_page, page_of, pieces};

/// Memory as one process sees it. Every way of reading is built on [`Mem::page`].
pub trait Mem {
    /// The bytes of one page, found through this process's page table. An unmapped page reads as zeros.
    fn page(&self, page: PageNumber) -> &Page;

    /// The `size` bytes at `addr`. They are copied only if they lie on more than one page.
    #[inline]
    fn read(&self, addr: Addr, size: usize) -> Cow<'_, [u8]> {
        let rest_of_page = &self.page(page_of(addr))[offset_in_page(addr)..];
        match rest_of_page.get(..size) {
            Some(bytes) => Cow::Borrowed(bytes),
            None => Cow::Owned(self.read_to_vec(addr, size, 0)),
        }
    }

    /// A copy of the `size` bytes at `addr`, which may lie on several pages, with room for `spare` more.
    fn read_to_vec(&self, addr: Addr, size: usize, spare: usize) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(size + spare);
        for piece in pieces(addr, size) {
            bytes.extend_from_slice(&self.page(piece.page)[piece.range]);
        }
        bytes
    }

    /// The byte at `addr`.
    #[inline]
    fn byte(&self, addr: Addr) -> u8 {
        self.page(page_of(addr))[offset_in_page(addr)]
    }

    /// The unsigned little-endian integer of `width` bytes at `addr`, which need not be aligned.
    #[inline]
    fn integer(&self, addr: Addr, width: usize) -> u64 {
        debug_assert!((1..=WORD_SIZE).contains(&width));
        let rest_of_page = &self.page(page_of(addr))[offset_in_page(addr)..];
        if let Some(&word) = rest_of_page.first_chunk::<WORD_SIZE>() {
            // Reading a whole word and dropping the excess is quicker than going byte by byte.
            let excess_bits = 8 * (WORD_SIZE - width);
            return u64::from_le_bytes(word) & (u64::MAX >> excess_bits);
        }
        // This close to the end of a page, the integer may run over onto the next.
        let mut value = 0;
        for byte_addr in (addr..addr + width as u64).rev() {
            value = (value << 8) | u64::from(self.byte(byte_addr));
        }
        value
    }

    /// The aligned 8-byte field at `addr`. Being aligned, it lies within one page.
    #[inline]
    fn word(&self, addr: Addr) -> u64 {
        let (words, _) = self.page(page_of(addr)).as_chunks::<WORD_SIZE>();
        u64::from_le_bytes(words[offset_in_page(addr) / WORD_SIZE])
    }

    /// The pointer that is stored at `addr`, unless it is null.
    #[inline]
    fn pointer(&self, addr: Addr) -> Option<Addr> {
        let target = self.word(addr);
        if target == NULL { None } else { Some(target) }
    }

    /// The word that holds `addr`, which may be any number at all. It serves to warm the real processor's cache, and
    /// the simulation does not count it as a read.
    #[inline]
    fn prefetch_word(&self, addr: Addr) -> u64 {
        self.word(addr.max(HEAP_START))
    }
}
