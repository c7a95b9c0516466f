//! Paged memory with `fork` and copy-on-write.
//!
//! A process sees its memory as numbered *pages*. The bytes themselves lie in *frames* of RAM, and the process's
//! *page table* says which frame holds which page. [`Memory::fork`] gives the child a copy of the table, not of the
//! frames, so it is quick and takes almost no memory:
//!
//! ```text
//! parent's table      frames      child's table
//!     page 0 -------> [ a ] <------- page 0
//!     page 1 -------> [ b ] <------- page 1
//! ```
//!
//! When the parent stores to a page whose frame the child also maps, it takes a *page fault*. The kernel copies the
//! frame and points the parent's table at the copy, and only then does the store go ahead:
//!
//! ```text
//! parent's table      frames      child's table
//!     page 0 -------> [ a ] <------- page 0
//!     page 1 ---+     [ b ] <------- page 1
//!               +---> [ B ]
//! ```
//!
//! So the child goes on seeing memory as it was at the fork, however long it takes to save it, and the price is one
//! copy of each page that the parent changes meanwhile. Every store goes through [`Memory::writable_page`], and
//! [`Memory::copy_on_write`] is the one place where a page is copied.
//!
//! There is at most one child, and it only reads, so it never faults. A page table is a flat array rather than a tree.
//! There is no swap, and there are no protection bits: a page is shared when both tables name the same frame.

mod address;
mod child_view;
mod frames;
mod journal;
mod page_table;
mod read;
mod usage;
mod write;

pub use address::{Addr, NULL, PAGE_SIZE, PAGES_PER_HUGE_PAGE, Page, PageNumber, WORD_SIZE, page_of, page_start};
pub use child_view::ChildView;
pub use frames::FrameNumber;
use frames::Frames;
pub use journal::Journal;
use page_table::PageTable;
pub use read::Mem;

/// The RAM of one machine, and the page tables of a process and of its child.
#[derive(Clone, Default)]
pub struct Memory {
    frames: Frames,
    parent: PageTable,
    /// `None` while there is no child.
    child: Option<PageTable>,
    /// How many pages the parent maps.
    resident_pages: usize,
    /// How many pages parent and child map to one frame.
    shared_pages: usize,
    /// How many pages have been copied since the fork.
    copied_pages: usize,
    /// How many pages have ever been given a frame by a first store.
    touched_pages: u64,
    /// How many pages one fault copies, for as long as this child lives.
    pages_per_fault: usize,
    /// How many copy-on-write faults there have been since the fork.
    fault_count: usize,
    /// The pages of the faults that [`Memory::take_faults`] has not yet handed over.
    unreported_faults: Vec<PageNumber>,
    /// `None` unless someone wants to know where the stores go.
    journal: Option<Journal>,
}

/// Reads go through the parent's page table. For the child's, see [`Memory::child_view`].
impl Mem for Memory {
    #[inline(always)]
    fn page(&self, page: PageNumber) -> &Page {
        self.frames.get(self.parent.entry(page))
    }
}

impl Memory {
    /// `fork`: starts a child that shares every frame with the parent. Until it exits, each fault copies
    /// `pages_per_fault` pages, which is 1 or, with huge pages, [`PAGES_PER_HUGE_PAGE`].
    pub fn fork(&mut self, pages_per_fault: usize) {
        assert!(!self.has_child(), "there is one child at a time");
        assert!(pages_per_fault > 0, "a fault copies at least the page that faulted");
        self.child = Some(self.parent.clone());
        self.pages_per_fault = pages_per_fault;
        self.shared_pages = self.resident_pages;
        self.copied_pages = 0;
    }

    /// The bytes of `page`, in a frame that the parent has to itself. This is the check that a processor makes on
    /// every store.
    #[inline(always)]
    fn writable_page(&mut self, page: PageNumber) -> &mut Page {
        let frame = match self.parent_frame(page) {
            Some(frame) if self.child_frame(page) != Some(frame) => frame,
            _ => self.handle_page_fault(page),
        };
        self.frames.get_mut(frame)
    }

    /// The kernel's part in a store to a page that is shared, or has no frame yet. Returns the frame to store to.
    #[cold]
    fn handle_page_fault(&mut self, page: PageNumber) -> FrameNumber {
        if self.shared_frame(page).is_some() {
            self.copy_on_write(page);
        } else {
            self.map_zeroed_frame(page);
        }
        self.parent_frame(page).expect("a fault leaves its page mapped")
    }

    /// Gives the parent its own copy of a shared page, and leaves the original to the child. With huge pages, the
    /// whole 2 MiB around the page is copied, however few bytes are about to change.
    fn copy_on_write(&mut self, faulted_page: PageNumber) {
        self.fault_count += 1;
        self.unreported_faults.push(faulted_page);

        let first_page = faulted_page - faulted_page % self.pages_per_fault;
        for page in first_page..first_page + self.pages_per_fault {
            if let Some(original) = self.shared_frame(page) {
                let copy = self.frames.allocate_copy_of(original);
                self.parent.map(page, copy);
                self.shared_pages -= 1;
                self.copied_pages += 1;
            }
        }
    }

    /// A page takes no RAM until it is first stored to. The child does not get the new frame.
    fn map_zeroed_frame(&mut self, page: PageNumber) {
        let frame = self.frames.allocate_zeroed();
        self.parent.map(page, frame);
        self.resident_pages += 1;
        self.touched_pages += 1;
    }

    /// The child, if there is one, exits. Nothing is merged back: the parent keeps its copies, and the originals,
    /// which only the child still mapped, are freed.
    pub fn drop_child(&mut self) {
        let Some(child) = self.child.take() else { return };
        let mut freed_frames = 0;
        for (page, frame) in child.mappings() {
            if self.parent_frame(page) != Some(frame) {
                self.frames.release(frame);
                freed_frames += 1;
            }
        }
        assert_eq!(freed_frames, self.copied_pages, "each copy left one original to the child");
        assert_eq!(self.frames.in_use(), self.resident_pages, "every frame that is left is the parent's");

        self.shared_pages = 0;
        self.copied_pages = 0;
        self.fault_count = 0;
        self.unreported_faults.clear();
    }

    /// `madvise(MADV_DONTNEED)`: frees the page's frame, after which it reads as zeros. There must be no child.
    pub fn unmap(&mut self, page: PageNumber) {
        assert!(!self.has_child(), "the child may still need the frame");
        if let Some(frame) = self.parent_frame(page) {
            self.parent.unmap(page);
            self.frames.release(frame);
            self.resident_pages -= 1;
        }
    }

    /// Whether there has been a fork whose child has not exited.
    pub fn has_child(&self) -> bool {
        self.child.is_some()
    }

    /// Memory as the child sees it, which is as it was at the fork.
    pub fn child_view(&self) -> ChildView<'_> {
        ChildView::new(self)
    }

    /// The frame to which the parent maps `page`, if any.
    #[inline]
    pub fn parent_frame(&self, page: PageNumber) -> Option<FrameNumber> {
        self.parent.frame(page)
    }

    /// The frame to which the child maps `page`, if there is a child and it does.
    #[inline]
    pub fn child_frame(&self, page: PageNumber) -> Option<FrameNumber> {
        self.child.as_ref()?.frame(page)
    }

    /// The frame of `page`, if parent and child both map it to the same one.
    fn shared_frame(&self, page: PageNumber) -> Option<FrameNumber> {
        self.parent_frame(page).filter(|&frame| self.child_frame(page) == Some(frame))
    }

    /// The bytes in a frame. A page that has no frame reads as zeros.
    #[inline(always)]
    pub fn frame(&self, frame: Option<FrameNumber>) -> &Page {
        self.frames.get(frame)
    }

    /// Whether [`Memory::take_faults`] has anything to hand over.
    pub fn has_faults(&self) -> bool {
        !self.unreported_faults.is_empty()
    }

    /// The pages that took a copy-on-write fault since the last call, in order.
    pub fn take_faults(&mut self) -> Vec<PageNumber> {
        std::mem::take(&mut self.unreported_faults)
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
        assert_eq!(memory.shared(), 1);
        assert_eq!(memory.copied(), 2);
        assert_eq!(*memory.read(across, 2), [3, 3]);
        assert_eq!(*memory.child_view().read(across, 2), [1, 1]);

        memory.drop_child();
        assert_eq!(memory.frames.in_use(), 3);
    }

    #[test]
    fn with_huge_pages_one_byte_costs_two_mebibytes() {
        let mut memory = Memory::default();
        memory.write(page_start(0), &vec![1; 600 * PAGE_SIZE]);
        memory.fork(PAGES_PER_HUGE_PAGE);

        memory.write(page_start(7), &[2]);
        assert_eq!(memory.copied(), 512);
        assert_eq!(memory.shared(), 88);
        assert_eq!(memory.copied_bytes(), 2 << 20);
        assert_eq!(memory.child_view().integer(page_start(7), 1), 1);
    }

    #[test]
    fn a_clone_of_the_machine_is_not_a_fork() {
        let mut memory = Memory::default();
        memory.write(page_start(0), &[1]);
        let checkpoint = memory.clone();

        memory.write(page_start(0), &[2]);
        assert!(memory.take_faults().is_empty());
        assert_eq!(checkpoint.integer(page_start(0), 1), 1);
    }
}
