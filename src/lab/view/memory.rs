//! The two page tables, the parent's and the child's, and the frames of RAM behind them.

use crate::{
    Lab,
    os::{
        memory::{FrameNumber, PAGE_SIZE, PageNumber},
        model::HugePages,
    },
    server::Server,
};

/// One 4 KiB page of the data set, as the parent and the child map it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PageView {
    /// Its place in the address space. It is the same for both processes.
    pub number: PageNumber,
    /// The frame that the parent maps it to. `None` if the parent has freed it.
    pub parent_frame: Option<FrameNumber>,
    /// The frame that the child maps it to. `None` without a child, or if the page is newer than the fork.
    pub child_frame: Option<FrameNumber>,
    /// The number of the write that made the kernel copy it, or 0 if that was the server's own work.
    pub copied_by: Option<u64>,
    /// Whether the running child has read anything on it.
    pub was_read: bool,
    /// Whether the child did so in its last step.
    pub is_being_read: bool,
}

impl PageView {
    pub(super) fn of(server: &Server, number: PageNumber) -> PageView {
        let memory = &server.store().heap.memory;
        let child = server.running_child();
        PageView {
            number,
            parent_frame: memory.parent_frame(number),
            child_frame: memory.child_frame(number),
            copied_by: server.page_faults().copied_by().get(&number).copied(),
            was_read: child.is_some_and(|child| child.has_read(number)),
            is_being_read: child.is_some_and(|child| child.pages_being_read().contains(&number)),
        }
    }

    /// Whether the child holds a frame for it that the parent does not. That is what copy-on-write costs.
    pub fn is_copied(&self) -> bool {
        is_copied(self.parent_frame, self.child_frame)
    }
}

/// A page that the parent has freed costs as much as a copy: the child still holds it.
pub(super) fn is_copied(parent: Option<FrameNumber>, child: Option<FrameNumber>) -> bool {
    child.is_some() && child != parent
}

/// How many pages there are, and what has become of them since a fork.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PageCounts {
    /// Whether the counts are of huge pages, of 2 MiB.
    pub are_huge: bool,
    /// The pages that the parent maps.
    pub resident: usize,
    /// The memory that is in use on them, which may fill only part of a huge page.
    pub resident_bytes: u64,
    /// Whether a child maps them too. If not, the other counts are 0.
    pub is_forked: bool,
    /// The pages for which both processes still have the same frame.
    pub shared: usize,
    /// The pages that have been copied.
    pub copied: u64,
    /// The memory that those copies take.
    pub copied_bytes: u64,
    /// The memory on pages that the parent has begun to use since the fork, such as those that a large value moved to.
    pub added_bytes: u64,
}

impl Lab {
    /// The pages, counted.
    pub fn page_counts(&self) -> PageCounts {
        let memory = &self.master().store().heap.memory;
        let is_forked = memory.has_child();
        // With a child, the size of a page was settled at the fork, whatever the setting is now.
        let are_huge = if is_forked {
            memory.fault_bytes() > PAGE_SIZE as u64
        } else {
            self.master().host().model().huge_pages == HugePages::Yes
        };
        let shared = if is_forked && are_huge { memory.shared_huge_pages() } else { memory.shared() };
        PageCounts {
            are_huge,
            resident: if are_huge { memory.resident_huge_pages() } else { memory.resident() },
            resident_bytes: memory.resident() as u64 * PAGE_SIZE as u64,
            is_forked,
            shared,
            copied: if is_forked { memory.copied_bytes() / memory.fault_bytes() } else { 0 },
            copied_bytes: memory.copied_bytes(),
            added_bytes: memory.added() as u64 * PAGE_SIZE as u64,
        }
    }

    /// Every page that either process maps, in order.
    pub fn pages(&self) -> impl Iterator<Item = PageView> {
        (0..self.master().store().heap.memory.page_limit()).filter_map(|number| self.page(number))
    }

    /// One page. `None` if neither process maps it.
    pub fn page(&self, number: PageNumber) -> Option<PageView> {
        let page = PageView::of(self.master(), number);
        (page.parent_frame.is_some() || page.child_frame.is_some()).then_some(page)
    }

    /// The 4 KiB of a page as the parent sees them. `None` if it does not map the page.
    pub fn page_in_parent(&self, number: PageNumber) -> Option<&[u8]> {
        let memory = &self.master().store().heap.memory;
        Some(memory.frame(Some(memory.parent_frame(number)?)))
    }

    /// The 4 KiB of a page as the child sees them, which is as they were at the fork.
    pub fn page_in_child(&self, number: PageNumber) -> Option<&[u8]> {
        let memory = &self.master().store().heap.memory;
        Some(memory.frame(Some(memory.child_frame(number)?)))
    }
}
