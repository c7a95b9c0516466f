//! Paged memory with copy-on-write.
//!
//! A process reaches frames of RAM through its page table. `fork` copies the table, not the frames.
//! When the parent stores to a page whose frame the child also maps, it faults and gets a copy.
//! The child only reads, so it never faults.

use std::{borrow::Cow, cell::RefCell, sync::Arc};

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

pub fn page_of(addr: Addr) -> PageNumber {
    ((addr - BASE) / PAGE_SIZE as u64) as usize
}

pub fn page_start(page: PageNumber) -> Addr {
    BASE + page as u64 * PAGE_SIZE as u64
}

/// Cuts `size` bytes at `addr` at page boundaries: (page, offset in it, length).
fn pieces(addr: Addr, size: usize) -> impl Iterator<Item = (PageNumber, usize, usize)> {
    let (mut at, end) = (addr, addr + size as u64);
    std::iter::from_fn(move || {
        let offset = (at % PAGE_SIZE as u64) as usize;
        let piece = (at < end).then(|| (page_of(at), offset, (PAGE_SIZE - offset).min((end - at) as usize)))?;
        at += piece.2 as u64;
        Some(piece)
    })
}

/// Memory as one process sees it.
pub trait Mem {
    fn page(&self, page: PageNumber) -> &Page;

    fn read(&self, addr: Addr, size: usize) -> Cow<'_, [u8]> {
        let offset = (addr % PAGE_SIZE as u64) as usize;
        if offset + size <= PAGE_SIZE {
            return Cow::Borrowed(&self.page(page_of(addr))[offset..offset + size]);
        }
        let mut bytes = Vec::with_capacity(size);
        pieces(addr, size).for_each(|(page, at, size)| bytes.extend_from_slice(&self.page(page)[at..at + size]));
        Cow::Owned(bytes)
    }

    /// A little-endian integer of `width` bytes.
    #[inline]
    fn load(&self, addr: Addr, width: usize) -> u64 {
        let mut bytes = [0; 8];
        bytes[..width].copy_from_slice(&self.read(addr, width));
        u64::from_le_bytes(bytes)
    }

    /// An aligned 8-byte field, which therefore lies within one page.
    #[inline]
    fn word(&self, addr: Addr) -> u64 {
        let (words, _) = self.page(page_of(addr)).as_chunks::<8>();
        u64::from_le_bytes(words[(addr % PAGE_SIZE as u64) as usize / 8])
    }
}

type PageTable = Vec<Option<FrameNumber>>;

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
    #[inline]
    fn page(&self, page: PageNumber) -> &Page {
        self.frame(self.parent_frame(page))
    }
}

impl Memory {
    #[inline]
    pub fn frame(&self, frame: Option<FrameNumber>) -> &Page {
        frame.and_then(|frame| self.frames[frame as usize].as_deref()).unwrap_or(&ZERO_PAGE)
    }

    #[inline]
    pub fn parent_frame(&self, page: PageNumber) -> Option<FrameNumber> {
        *self.parent.get(page)?
    }

    pub fn child_frame(&self, page: PageNumber) -> Option<FrameNumber> {
        *self.child.as_ref()?.get(page)?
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

    pub fn write(&mut self, addr: Addr, mut bytes: &[u8]) {
        for (page, at, size) in pieces(addr, bytes.len()) {
            self.writable(page)[at..at + size].copy_from_slice(&bytes[..size]);
            bytes = &bytes[size..];
        }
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

    /// The page-fault handler.
    fn writable(&mut self, page: PageNumber) -> &mut Page {
        let frame = match self.parent_frame(page) {
            Some(frame) if self.child_frame(page) != Some(frame) => frame,
            Some(_) => self.copy_on_write(page),
            None => {
                self.resident += 1;
                self.map(page, Arc::new(ZERO_PAGE))
            }
        };
        Arc::make_mut(self.frames[frame as usize].as_mut().expect("a mapped frame exists"))
    }

    #[cold]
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
        self.parent.resize(self.parent.len().max(page + 1), None);
        self.parent[page] = Some(frame);
        frame
    }

    fn release(&mut self, frame: FrameNumber) {
        self.frames[frame as usize] = None;
        self.free_frames.push(frame);
    }

    /// `madvise(MADV_DONTNEED)`. Not for use while a child lives.
    pub fn unmap(&mut self, page: PageNumber) {
        if let Some(frame) = self.parent.get_mut(page).and_then(Option::take) {
            self.resident -= 1;
            self.release(frame);
        }
    }

    pub fn fork(&mut self) {
        self.fork_with(1);
    }

    /// After which each fault copies `fault_span` pages.
    pub fn fork_with(&mut self, fault_span: usize) {
        self.fault_span = fault_span;
        self.child = Some(self.parent.clone());
        (self.shared, self.copied) = (self.resident, 0);
    }

    /// The child exits, and the frames that only it still mapped are freed. Nothing is merged back.
    pub fn drop_child(&mut self) {
        for (page, frame) in self.child.take().unwrap_or_default().into_iter().enumerate() {
            if let Some(frame) = frame.filter(|&frame| self.parent_frame(page) != Some(frame)) {
                self.release(frame);
            }
        }
        (self.shared, self.copied, self.fault_count) = (0, 0, 0);
        self.faults.clear();
    }

    pub fn child_view(&self) -> ChildView<'_> {
        ChildView { memory: self, touched: RefCell::default() }
    }
}

/// Memory through the child's page table. It notes the last few pages read, for the screen.
pub struct ChildView<'a> {
    memory: &'a Memory,
    touched: RefCell<Vec<PageNumber>>,
}

impl ChildView<'_> {
    const REMEMBERED: usize = 8;

    pub fn touched(self) -> Vec<PageNumber> {
        self.touched.into_inner()
    }
}

impl Mem for ChildView<'_> {
    fn page(&self, page: PageNumber) -> &Page {
        let mut touched = self.touched.borrow_mut();
        if touched.last() != Some(&page) {
            touched.retain(|&other| other != page);
            if touched.len() == Self::REMEMBERED {
                touched.remove(0);
            }
            touched.push(page);
        }
        self.memory.frame(self.memory.child_frame(page))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_store_copies_only_the_pages_it_touches_and_only_once() {
        let mut memory = Memory::default();
        memory.write(page_start(0), &[1; 3 * PAGE_SIZE]);
        memory.fork();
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
        memory.fork_with(PAGES_PER_HUGE_PAGE);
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
