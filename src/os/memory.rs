//! Paged memory with copy-on-write.
//!
//! A process reaches frames of RAM through its page table. `fork` copies the table, not the frames.
//! When the parent stores to a page whose frame the child also maps, it faults and gets a copy.
//! The child only reads, so it never faults.

use std::{borrow::Cow, cell::Cell};

// It has no weak count, so a store learns that a frame is unshared without an atomic write.
use triomphe::Arc;

pub const PAGE_SIZE: usize = 4096;
/// A huge page is 2 MiB.
pub const PAGES_PER_HUGE_PAGE: usize = 512;

/// A virtual address. 0 is the null pointer.
pub type Addr = u64;
pub type PageNumber = usize;
pub type FrameNumber = u32;
pub type Page = [u8; PAGE_SIZE];

/// The address of page 0.
const BASE: Addr = 0x7F00_0000_0000;
/// What a page reads as until it is first stored to.
static ZERO_PAGE: Page = [0; PAGE_SIZE];

#[inline]
pub fn page_of(addr: Addr) -> PageNumber {
    ((addr - BASE) / PAGE_SIZE as u64) as usize
}

pub fn page_start(page: PageNumber) -> Addr {
    BASE + page as u64 * PAGE_SIZE as u64
}

#[inline]
fn offset_of(addr: Addr) -> usize {
    addr as usize % PAGE_SIZE
}

/// Cuts `size` bytes at `addr` at page boundaries: (page, offset in it, length).
fn pieces(addr: Addr, size: usize) -> impl Iterator<Item = (PageNumber, usize, usize)> {
    let (mut at, end) = (addr, addr + size as u64);
    std::iter::from_fn(move || {
        let offset = offset_of(at);
        let piece = (at < end).then(|| (page_of(at), offset, (PAGE_SIZE - offset).min((end - at) as usize)))?;
        at += piece.2 as u64;
        Some(piece)
    })
}

/// Memory as one process sees it.
pub trait Mem {
    fn page(&self, page: PageNumber) -> &Page;

    #[inline]
    fn read(&self, addr: Addr, size: usize) -> Cow<'_, [u8]> {
        match self.page(page_of(addr))[offset_of(addr)..].get(..size) {
            Some(bytes) => Cow::Borrowed(bytes),
            None => Cow::Owned(self.gather(addr, size, 0)),
        }
    }

    /// A copy of bytes that may lie on several pages, with room for `spare` more.
    fn gather(&self, addr: Addr, size: usize, spare: usize) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(size + spare);
        pieces(addr, size).for_each(|(page, at, size)| bytes.extend_from_slice(&self.page(page)[at..at + size]));
        bytes
    }

    #[inline]
    fn byte(&self, addr: Addr) -> u8 {
        self.page(page_of(addr))[offset_of(addr)]
    }

    /// A little-endian integer of `width` bytes.
    #[inline]
    fn load(&self, addr: Addr, width: usize) -> u64 {
        match self.page(page_of(addr))[offset_of(addr)..].first_chunk() {
            Some(&eight) => u64::from_le_bytes(eight) & u64::MAX >> (64 - 8 * width),
            None => (addr..addr + width as u64).rev().fold(0, |sum, at| sum << 8 | u64::from(self.byte(at))),
        }
    }

    /// An aligned 8-byte field, which therefore lies within one page.
    #[inline]
    fn word(&self, addr: Addr) -> u64 {
        let (words, _) = self.page(page_of(addr)).as_chunks::<8>();
        u64::from_le_bytes(words[offset_of(addr) / 8])
    }

    /// The word that holds `addr`, which may be any number at all. The simulation does not count it as a read.
    #[inline]
    fn glance(&self, addr: Addr) -> u64 {
        self.word(addr.max(BASE))
    }
}

/// The entry of a page that has no frame. An `Option` would double the tables, which every access goes through.
const UNMAPPED: FrameNumber = FrameNumber::MAX;

type PageTable = Vec<FrameNumber>;

#[inline]
fn look_up(table: &PageTable, page: PageNumber) -> Option<FrameNumber> {
    table.get(page).copied().filter(|&frame| frame != UNMAPPED)
}

#[derive(Clone, Default)]
pub struct Memory {
    /// The `Arc` lets clones of a whole lab share frames. It plays no part in the simulated
    /// copy-on-write, which is decided by the two tables alone.
    frames: Vec<Option<Arc<Page>>>,
    free_frames: Vec<FrameNumber>,
    parent: PageTable,
    child: Option<PageTable>,
    resident: usize,
    shared: usize,
    copied: usize,
    /// How many pages one fault copies, for as long as this child lives.
    fault_span: usize,
    fault_count: usize,
    faults: Vec<PageNumber>,
}

impl Mem for Memory {
    #[inline(always)]
    fn page(&self, page: PageNumber) -> &Page {
        self.frame(self.parent.get(page).copied())
    }
}

/// Apart from its caller, whose every call would otherwise make room for a page on the stack.
#[cold]
#[inline(never)]
fn unshare(contents: &mut Arc<Page>) {
    *contents = Arc::new(**contents);
}

impl Memory {
    #[inline(always)]
    pub fn frame(&self, frame: Option<FrameNumber>) -> &Page {
        frame.and_then(|frame| self.frames.get(frame as usize)?.as_deref()).unwrap_or(&ZERO_PAGE)
    }

    #[inline]
    pub fn parent_frame(&self, page: PageNumber) -> Option<FrameNumber> {
        look_up(&self.parent, page)
    }

    #[inline]
    pub fn child_frame(&self, page: PageNumber) -> Option<FrameNumber> {
        look_up(self.child.as_ref()?, page)
    }

    /// One past the highest page ever mapped.
    pub fn page_limit(&self) -> PageNumber {
        self.parent.len()
    }

    /// Pages that the parent maps.
    pub fn resident(&self) -> usize {
        self.resident
    }

    /// Pages that parent and child map to one frame.
    pub fn shared(&self) -> usize {
        self.shared
    }

    /// Huge pages of which parent and child still share some part.
    pub fn shared_huge_pages(&self) -> usize {
        let Some(child) = &self.child else { return 0 };
        let is_shared = |(mine, theirs): (&FrameNumber, &FrameNumber)| mine == theirs && *mine != UNMAPPED;
        let huge_pages = self.parent.chunks(PAGES_PER_HUGE_PAGE).zip(child.chunks(PAGES_PER_HUGE_PAGE));
        huge_pages.filter(|(mine, theirs)| mine.iter().zip(*theirs).any(is_shared)).count()
    }

    /// Huge pages of which the parent maps some part.
    pub fn resident_huge_pages(&self) -> usize {
        self.parent.chunks(PAGES_PER_HUGE_PAGE).filter(|frames| frames.iter().any(|&frame| frame != UNMAPPED)).count()
    }

    /// Pages copied since the fork.
    pub fn copied(&self) -> usize {
        self.copied
    }

    /// The memory that the copies take. A huge page counts whole, however little of it is in use.
    pub fn copied_bytes(&self) -> u64 {
        self.fault_count as u64 * self.fault_bytes()
    }

    pub fn fault_bytes(&self) -> u64 {
        (self.fault_span * PAGE_SIZE) as u64
    }

    pub fn has_child(&self) -> bool {
        self.child.is_some()
    }

    pub fn has_faults(&self) -> bool {
        !self.faults.is_empty()
    }

    /// The pages that faulted since the last call.
    pub fn take_faults(&mut self) -> Vec<PageNumber> {
        std::mem::take(&mut self.faults)
    }

    #[inline]
    pub fn write(&mut self, addr: Addr, bytes: &[u8]) {
        self.write_parts(addr, &[bytes]);
    }

    /// One after the other.
    #[inline]
    pub fn write_parts(&mut self, mut addr: Addr, parts: &[&[u8]]) {
        let size: usize = parts.iter().map(|part| part.len()).sum();
        if size > 0 && offset_of(addr) + size <= PAGE_SIZE {
            let (page, mut at) = (self.writable(page_of(addr)), offset_of(addr));
            for part in parts {
                page[at..at + part.len()].copy_from_slice(part);
                at += part.len();
            }
            return;
        }
        for part in parts {
            self.scatter(addr, part);
            addr += part.len() as u64;
        }
    }

    fn scatter(&mut self, addr: Addr, mut bytes: &[u8]) {
        for (page, at, size) in pieces(addr, bytes.len()) {
            self.writable(page)[at..at + size].copy_from_slice(&bytes[..size]);
            bytes = &bytes[size..];
        }
    }

    /// Aligned 8-byte fields.
    #[inline]
    pub fn write_words(&mut self, mut addr: Addr, mut words: &[u64]) {
        while !words.is_empty() {
            let fields = &mut self.writable(page_of(addr)).as_chunks_mut().0[offset_of(addr) / 8..];
            let count = fields.len().min(words.len());
            fields.iter_mut().zip(words).for_each(|(field, word)| *field = word.to_le_bytes());
            (addr, words) = (addr + 8 * count as u64, &words[count..]);
        }
    }

    /// An aligned 8-byte field, to be stored to.
    #[inline]
    pub fn word_mut(&mut self, addr: Addr) -> &mut [u8; 8] {
        &mut self.writable(page_of(addr)).as_chunks_mut().0[offset_of(addr) / 8]
    }

    /// Stores only to the pages where `bytes` differ from what is there. For blocks that we edit as
    /// a copy and Redis edits in place, so that untouched pages are not counted as written.
    pub fn write_changes(&mut self, addr: Addr, mut bytes: &[u8]) {
        for (page, at, size) in pieces(addr, bytes.len()) {
            if self.page(page)[at..at + size] != bytes[..size] {
                self.writable(page)[at..at + size].copy_from_slice(&bytes[..size]);
            }
            bytes = &bytes[size..];
        }
    }

    /// As with `calloc`, pages that were never touched are zero already and stay unmapped.
    pub fn zero(&mut self, addr: Addr, size: usize) {
        for (page, at, size) in pieces(addr, size) {
            if self.parent_frame(page).is_some() {
                self.writable(page)[at..at + size].fill(0);
            }
        }
    }

    #[inline(always)]
    fn writable(&mut self, page: PageNumber) -> &mut Page {
        let frame = match self.parent_frame(page) {
            Some(frame) if self.child_frame(page) != Some(frame) => frame,
            _ => self.fault(page),
        };
        let contents = self.frames[frame as usize].as_mut().expect("a mapped frame exists");
        if !contents.is_unique() {
            unshare(contents);
        }
        Arc::get_mut(contents).expect("no clone of the lab has it")
    }

    /// The page-fault handler.
    #[cold]
    fn fault(&mut self, page: PageNumber) -> FrameNumber {
        if self.parent_frame(page).is_some() {
            return self.copy_on_write(page);
        }
        self.resident += 1;
        self.map(page, Arc::new([0; PAGE_SIZE]))
    }

    fn copy_on_write(&mut self, faulted: PageNumber) -> FrameNumber {
        self.faults.push(faulted);
        self.fault_count += 1;
        let first = faulted - faulted % self.fault_span;
        for page in first..first + self.fault_span {
            let shared = self.parent_frame(page).filter(|&frame| self.child_frame(page) == Some(frame));
            if let Some(contents) = shared.and_then(|frame| self.frames[frame as usize].clone()) {
                self.shared -= 1;
                self.copied += 1;
                self.map(page, contents);
            }
        }
        self.parent_frame(faulted).expect("the page was just mapped")
    }

    fn map(&mut self, page: PageNumber, contents: Arc<Page>) -> FrameNumber {
        let frame = self.free_frames.pop().unwrap_or_else(|| {
            self.frames.push(None);
            self.frames.len() as FrameNumber - 1
        });
        self.frames[frame as usize] = Some(contents);
        self.parent.resize(self.parent.len().max(page + 1), UNMAPPED);
        self.parent[page] = frame;
        frame
    }

    fn release(&mut self, frame: FrameNumber) {
        self.frames[frame as usize] = None;
        self.free_frames.push(frame);
    }

    /// `madvise(MADV_DONTNEED)`. Not for use while a child lives.
    pub fn unmap(&mut self, page: PageNumber) {
        if let Some(frame) = self.parent_frame(page) {
            self.parent[page] = UNMAPPED;
            self.resident -= 1;
            self.release(frame);
        }
    }

    /// From here on each fault copies `fault_span` pages.
    pub fn fork(&mut self, fault_span: usize) {
        self.fault_span = fault_span;
        self.child = Some(self.parent.clone());
        (self.shared, self.copied) = (self.resident, 0);
    }

    /// The child exits, and the frames that only it still mapped are freed. Nothing is merged back.
    pub fn drop_child(&mut self) {
        for (page, frame) in self.child.take().unwrap_or_default().into_iter().enumerate() {
            if frame != UNMAPPED && self.parent[page] != frame {
                self.release(frame);
            }
        }
        (self.shared, self.copied, self.fault_count) = (0, 0, 0);
        self.faults.clear();
    }

    /// The real memory that its frames take, those that only the child still maps included.
    pub fn real_bytes(&self) -> u64 {
        let frames = self.frames.len() - self.free_frames.len();
        Memory::real_bytes_for(frames as u64 * PAGE_SIZE as u64)
    }

    /// The real memory that `bytes` of pages take, with their entries in the tables and the allocator's records.
    pub fn real_bytes_for(bytes: u64) -> u64 {
        bytes + bytes / 16
    }

    /// The real memory that this clone holds and an `earlier` one does not.
    pub fn bytes_apart_from(&self, earlier: Option<&Memory>) -> usize {
        let place = |frame: &Option<Arc<Page>>| frame.as_ref().map(Arc::as_ptr);
        let theirs = |index: usize| earlier?.frames.get(index).and_then(place);
        let own =
            self.frames.iter().enumerate().filter(|&(index, frame)| frame.is_some() && place(frame) != theirs(index));
        // The tables, and the allocator's records, are never shared.
        own.count() * PAGE_SIZE + self.frames.len() * PAGE_SIZE / 32
    }

    pub fn child_view(&self) -> ChildView<'_> {
        ChildView { memory: self, trail: std::array::from_fn(|_| Cell::new(0)), reads: Cell::new(0) }
    }
}

/// Memory through the child's page table. It notes the last few pages read, for the screen.
pub struct ChildView<'a> {
    memory: &'a Memory,
    /// The pages of the latest reads, as a ring.
    trail: [Cell<PageNumber>; 256],
    reads: Cell<usize>,
}

impl ChildView<'_> {
    const REMEMBERED: usize = 8;

    /// The latest comes last.
    pub fn touched(self) -> Vec<PageNumber> {
        let mut pages = Vec::new();
        for read in (0..self.reads.get()).rev().take(self.trail.len()) {
            let page = self.trail[read % self.trail.len()].get();
            if pages.len() < Self::REMEMBERED && !pages.contains(&page) {
                pages.insert(0, page);
            }
        }
        pages
    }
}

impl Mem for ChildView<'_> {
    #[inline]
    fn page(&self, page: PageNumber) -> &Page {
        self.trail[self.reads.replace(self.reads.get() + 1) % self.trail.len()].set(page);
        self.memory.frame(self.memory.child_frame(page))
    }

    #[inline]
    fn glance(&self, addr: Addr) -> u64 {
        self.memory.glance(addr)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_store_copies_only_the_pages_it_touches_and_only_once() {
        let mut memory = Memory::default();
        memory.write(page_start(0), &[1; 3 * PAGE_SIZE]);
        memory.fork(1);
        let across = page_start(1) - 1;
        memory.write(across, &[2, 2]);
        memory.write(across, &[3, 3]);
        assert_eq!(memory.take_faults(), [0, 1]);
        assert_eq!((memory.shared(), memory.copied()), (1, 2));
        assert_eq!(*memory.read(across, 2), [3, 3]);
        assert_eq!(*memory.child_view().read(across, 2), [1, 1]);
        memory.drop_child();
        assert_eq!(memory.frames.iter().flatten().count(), 3);
    }

    #[test]
    fn with_huge_pages_one_byte_costs_two_mebibytes() {
        let mut memory = Memory::default();
        memory.write(page_start(0), &vec![1; 600 * PAGE_SIZE]);
        memory.fork(PAGES_PER_HUGE_PAGE);
        memory.write(page_start(7), &[2]);
        assert_eq!((memory.copied(), memory.shared(), memory.copied_bytes()), (512, 88, 2 << 20));
        assert_eq!(memory.child_view().load(page_start(7), 1), 1);
    }

    #[test]
    fn a_clone_of_the_machine_is_not_a_fork() {
        let mut memory = Memory::default();
        memory.write(page_start(0), &[1]);
        let checkpoint = memory.clone();
        memory.write(page_start(0), &[2]);
        assert!(memory.take_faults().is_empty());
        assert_eq!(checkpoint.load(page_start(0), 1), 1);
    }
}
