//! All of memory in one picture: page by page while there are few, and as a heat map when there are many.

use std::ops::Range;

use super::memory::{PageView, is_copied};
use crate::{
    Lab,
    os::memory::{FrameNumber, Memory, PAGE_SIZE, PageNumber},
};

/// With more pages than this, they are drawn as a heat map.
const MAX_DRAWN: usize = 24;
const MAX_CELLS: usize = 1024;
/// A frame is drawn as this many stripes.
const STRIPES: usize = 4;
const STRIPE_BYTES: usize = PAGE_SIZE / STRIPES;

/// A frame of RAM, to be drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// Which one it is.
    pub number: FrameNumber,
    /// How much of each quarter is not zero, in eighths.
    pub fill: [u8; STRIPES],
}

impl Frame {
    fn of(memory: &Memory, number: FrameNumber) -> Frame {
        let (stripes, _) = memory.frame(Some(number)).as_chunks::<STRIPE_BYTES>();
        let eighths_of = |stripe: usize| {
            let used_bytes = stripes[stripe].iter().filter(|&&byte| byte != 0).count();
            (8 * used_bytes).div_ceil(STRIPE_BYTES) as u8
        };
        Frame { number, fill: std::array::from_fn(eighths_of) }
    }
}

/// A page that the parent maps, with its frames.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DrawnPage {
    /// The page.
    pub page: PageView,
    /// The parent's frame.
    pub parent: Frame,
    /// The child's frame, which is the same until the page is copied.
    pub child: Option<Frame>,
}

/// A run of pages in the heat map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cell {
    /// How many of them either process maps.
    pub mapped: u32,
    /// How many both map to the same frame.
    pub shared: u32,
    /// How many have been copied.
    pub copied: u32,
    /// How many the parent has begun to use since the fork.
    pub added: u32,
    /// Whether the child read any of them in its last step.
    pub is_being_read: bool,
}

/// What the memory panel draws.
#[derive(Clone, Debug, PartialEq)]
pub enum Picture {
    /// Each page.
    Pages(Vec<DrawnPage>),
    /// Runs of pages.
    Heat {
        /// A power of two.
        pages_per_cell: usize,
        /// In the order of their addresses.
        cells: Vec<Cell>,
    },
}

#[doc(hidden)]
impl Lab {
    /// Whether the picture is a heat map.
    pub fn has_many_pages(&self) -> bool {
        self.master().store().heap.memory.resident() > MAX_DRAWN
    }

    /// All of memory.
    pub fn memory_picture(&self) -> Picture {
        if self.has_many_pages() {
            return self.heat_map();
        }
        let memory = &self.master().store().heap.memory;
        let drawn = |page: PageView| {
            let parent = Frame::of(memory, page.parent_frame?);
            Some(DrawnPage { page, parent, child: page.child_frame.map(|frame| Frame::of(memory, frame)) })
        };
        Picture::Pages(self.pages().filter_map(drawn).collect())
    }

    fn heat_map(&self) -> Picture {
        let memory = &self.master().store().heap.memory;
        let pages_per_cell = memory.page_limit().div_ceil(MAX_CELLS).next_power_of_two();
        let mut cells = vec![Cell::default(); memory.page_limit().div_ceil(pages_per_cell)];
        for page in 0..memory.page_limit() {
            let cell = &mut cells[page / pages_per_cell];
            let parent = memory.parent_frame(page);
            let child = memory.child_frame(page);
            if parent.is_some() || child.is_some() {
                cell.mapped += 1;
            }
            if is_copied(parent, child) {
                cell.copied += 1;
            } else if child.is_some() {
                cell.shared += 1;
            } else if parent.is_some() && memory.has_child() {
                cell.added += 1;
            }
        }
        if let Some(child) = self.master().running_child() {
            for page in child.pages_being_read() {
                cells[page / pages_per_cell].is_being_read = true;
            }
        }
        Picture::Heat { pages_per_cell, cells }
    }

    /// The page that best stands for a run of them: a copied one if there is one.
    pub fn page_among(&self, pages: Range<PageNumber>) -> PageNumber {
        let server = self.master();
        if let Some((&copied, _)) = server.page_faults().copied_by().range(pages.clone()).next() {
            return copied;
        }
        let is_mapped = |page: &PageNumber| server.store().heap.memory.parent_frame(*page).is_some();
        pages.clone().find(is_mapped).unwrap_or(pages.start)
    }
}
