//! The parent's stores. Each gets its pages from [`Memory::writable_page`], so none can change what the child sees.

use super::{
    Mem, Memory,
    address::{Addr, PAGE_SIZE, WORD_SIZE, offset_in_page, page_of, pieces},
};

impl Memory {
    /// Stores `bytes` at `addr`.
    #[inline]
    pub fn write(&mut self, addr: Addr, bytes: &[u8]) {
        self.write_parts(addr, &[bytes]);
    }

    /// Stores `parts` one after the other, starting at `addr`.
    #[inline]
    pub fn write_parts(&mut self, mut addr: Addr, parts: &[&[u8]]) {
        let size: usize = parts.iter().map(|part| part.len()).sum();
        self.note_store(addr, size);
        let mut offset = offset_in_page(addr);
        // Most stores fit on one page, which then needs looking up only once. An empty one must not fault.
        if size > 0 && offset + size <= PAGE_SIZE {
            let page = self.writable_page(page_of(addr));
            for part in parts {
                page[offset..offset + part.len()].copy_from_slice(part);
                offset += part.len();
            }
        } else {
            for part in parts {
                self.write_across_pages(addr, part);
                addr += part.len() as u64;
            }
        }
    }

    fn write_across_pages(&mut self, addr: Addr, mut bytes: &[u8]) {
        for piece in pieces(addr, bytes.len()) {
            let (on_this_page, rest) = bytes.split_at(piece.range.len());
            self.writable_page(piece.page)[piece.range].copy_from_slice(on_this_page);
            bytes = rest;
        }
    }

    /// Stores `words` in consecutive aligned 8-byte fields, starting at `addr`.
    #[inline]
    pub fn write_words(&mut self, mut addr: Addr, mut words: &[u64]) {
        self.note_store(addr, words.len() * WORD_SIZE);
        while !words.is_empty() {
            let fields = self.writable_words_from(addr);
            let count = fields.len().min(words.len());
            for (field, word) in fields.iter_mut().zip(words) {
                *field = word.to_le_bytes();
            }
            addr += (count * WORD_SIZE) as u64;
            words = &words[count..];
        }
    }

    /// The aligned 8-byte field at `addr`, to be stored to.
    #[inline]
    pub fn word_mut(&mut self, addr: Addr) -> &mut [u8; WORD_SIZE] {
        self.note_store(addr, WORD_SIZE);
        &mut self.writable_words_from(addr)[0]
    }

    /// The 8-byte fields from `addr` to the end of its page.
    #[inline(always)]
    fn writable_words_from(&mut self, addr: Addr) -> &mut [[u8; WORD_SIZE]] {
        debug_assert!(addr.is_multiple_of(WORD_SIZE as u64), "a word is aligned");
        let (words, _) = self.writable_page(page_of(addr)).as_chunks_mut();
        &mut words[offset_in_page(addr) / WORD_SIZE..]
    }

    /// Stores only to the pages where `bytes` differ from what is there. It is for blocks that we edit as a copy and
    /// Redis edits in place, so that untouched pages are not counted as written.
    pub fn write_changes(&mut self, addr: Addr, mut bytes: &[u8]) {
        for piece in pieces(addr, bytes.len()) {
            let (on_this_page, rest) = bytes.split_at(piece.range.len());
            if self.page(piece.page)[piece.range.clone()] != *on_this_page {
                self.note_store(piece.start(), piece.range.len());
                self.writable_page(piece.page)[piece.range].copy_from_slice(on_this_page);
            }
            bytes = rest;
        }
    }

    /// Stores `size` zeros at `addr`.
    pub fn write_zeros(&mut self, addr: Addr, size: usize) {
        self.note_store(addr, size);
        for piece in pieces(addr, size) {
            self.writable_page(piece.page)[piece.range].fill(0);
        }
    }

    /// Clears the `size` bytes at `addr`. As with `calloc`, pages that were never touched are zero already and stay
    /// unmapped.
    pub fn zero(&mut self, addr: Addr, size: usize) {
        for piece in pieces(addr, size) {
            if self.parent_frame(piece.page).is_some() {
                self.note_store(piece.start(), piece.range.len());
                self.writable_page(piece.page)[piece.range].fill(0);
            }
        }
    }
}
