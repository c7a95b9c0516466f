//! The machine's RAM: numbered frames, each of which holds one page. It never runs out; limits are the caller's.
//!
//! A frame's bytes are reference-counted, so that clones of a whole lab share them and a checkpoint is cheap. That is
//! our own economy, and cannot be seen from outside this file. It plays no part in the simulated copy-on-write, which
//! the two page tables alone decide.

// It has no weak count, so a store learns that a frame is unshared without an atomic write.
use triomphe::Arc;

use super::{PAGE_SIZE, Page};

/// A frame's place in RAM, counted from 0.
pub type FrameNumber = u32;

/// What a page reads as until it is first stored to.
static ZERO_PAGE: Page = [0; PAGE_SIZE];

/// Every frame that has been needed so far.
#[derive(Clone, Default)]
pub(super) struct Frames {
    /// By frame number. `None` is a free frame.
    contents: Vec<Option<Arc<Page>>>,
    /// The free frames. The last to be freed is the first to be used again.
    free: Vec<FrameNumber>,
}

impl Frames {
    /// The bytes in `frame`, or zeros if there is no such frame.
    #[inline(always)]
    pub fn get(&self, frame: Option<FrameNumber>) -> &Page {
        match frame.and_then(|frame| self.contents.get(frame as usize)) {
            Some(Some(page)) => page,
            _ => &ZERO_PAGE,
        }
    }

    /// The bytes in a frame that is in use, to be stored to.
    #[inline(always)]
    pub fn get_mut(&mut self, frame: FrameNumber) -> &mut Page {
        let page = self.contents[frame as usize].as_mut().expect("a mapped frame is in use");
        if !page.is_unique() {
            make_unique(page);
        }
        Arc::get_mut(page).expect("nothing else refers to these bytes")
    }

    /// Takes a frame and fills it with zeros.
    pub fn allocate_zeroed(&mut self) -> FrameNumber {
        self.allocate(Arc::new([0; PAGE_SIZE]))
    }

    /// Takes a frame and fills it with the bytes of `original`. The real machine puts off moving them until
    /// [`Frames::get_mut`], which for most of a huge page never comes.
    pub fn allocate_copy_of(&mut self, original: FrameNumber) -> FrameNumber {
        let page = self.contents[original as usize].clone().expect("a mapped frame is in use");
        self.allocate(page)
    }

    fn allocate(&mut self, page: Arc<Page>) -> FrameNumber {
        if let Some(frame) = self.free.pop() {
            self.contents[frame as usize] = Some(page);
            return frame;
        }
        let frame = self.contents.len() as FrameNumber;
        self.contents.push(Some(page));
        frame
    }

    /// Frees a frame that no page table maps any more.
    pub fn release(&mut self, frame: FrameNumber) {
        let page = self.contents[frame as usize].take();
        assert!(page.is_some(), "a frame is freed once");
        self.free.push(frame);
    }

    /// How many frames there are, free ones included.
    pub fn count(&self) -> usize {
        self.contents.len()
    }

    /// How many frames hold a page.
    pub fn in_use(&self) -> usize {
        self.contents.len() - self.free.len()
    }

    /// How many frames hold bytes that are not shared with the same frame of an `earlier` clone.
    pub fn not_shared_with(&self, earlier: &Frames) -> usize {
        let mut count = 0;
        for (frame, page) in self.contents.iter().enumerate() {
            let Some(page) = page else { continue };
            let earlier_page = earlier.contents.get(frame).and_then(Option::as_ref);
            let is_shared = earlier_page.is_some_and(|earlier_page| Arc::ptr_eq(page, earlier_page));
            if !is_shared {
                count += 1;
            }
        }
        count
    }
}

/// Kept apart from its caller, whose every call would otherwise make room for a page on the stack.
#[cold]
#[inline(never)]
fn make_unique(page: &mut Arc<Page>) {
    *page = Arc::new(**page);
}
