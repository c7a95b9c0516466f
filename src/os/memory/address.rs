//! Virtual addresses, and how they divide into pages.
//!
//! Only the heap is simulated. It starts at [`HEAP_START`], and pages are numbered from there.

use std::ops::Range;

/// The bytes in a page, which is the unit that the kernel maps and copies.
pub const PAGE_SIZE: usize = 4096;
/// A huge page is 2 MiB.
pub const PAGES_PER_HUGE_PAGE: usize = 512;
/// The bytes in a pointer or a `long`. The simulated machine has 64 bits, even when the real one is wasm.
pub const WORD_SIZE: usize = 8;

/// A virtual address.
pub type Addr = u64;
/// A page's place in the heap, counted from 0.
pub type PageNumber = usize;
/// The bytes of one page.
pub type Page = [u8; PAGE_SIZE];

/// The pointer that leads nowhere.
pub const NULL: Addr = 0;
/// The address of page 0.
pub(super) const HEAP_START: Addr = 0x7F00_0000_0000;

/// The page on which `addr` lies.
#[inline]
pub fn page_of(addr: Addr) -> PageNumber {
    ((addr - HEAP_START) / PAGE_SIZE as u64) as usize
}

/// The address of the first byte of `page`.
pub fn page_start(page: PageNumber) -> Addr {
    HEAP_START + page as u64 * PAGE_SIZE as u64
}

/// How far into its page `addr` lies.
#[inline]
pub(super) fn offset_in_page(addr: Addr) -> usize {
    addr as usize % PAGE_SIZE
}

/// The part of a run of bytes that lies on one page.
pub(super) struct Piece {
    pub page: PageNumber,
    /// Where on the page it lies.
    pub range: Range<usize>,
}

impl Piece {
    /// The address of its first byte.
    pub fn start(&self) -> Addr {
        page_start(self.page) + self.range.start as u64
    }
}

/// Cuts the `size` bytes at `addr` at each page boundary.
pub(super) fn pieces(mut addr: Addr, size: usize) -> impl Iterator<Item = Piece> {
    let mut remaining = size;
    std::iter::from_fn(move || {
        if remaining == 0 {
            return None;
        }
        let offset = offset_in_page(addr);
        let length = remaining.min(PAGE_SIZE - offset);
        let piece = Piece { page: page_of(addr), range: offset..offset + length };
        addr += length as u64;
        remaining -= length;
        Some(piece)
    })
}
