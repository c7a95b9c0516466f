//! How much memory is in use: first on the simulated machine, as `/proc/<pid>/smaps` would tell it, and then on the
//! real one that runs the simulation.

use super::{Memory, PAGE_SIZE, PageNumber};

/// For so many bytes of pages, we allow one more for the tables and the allocator's records.
const BYTES_PER_BOOKKEEPING_BYTE: u64 = 16;
/// The real bytes of tables and records for each frame that a clone adds. Clones never share these.
const CLONED_BOOKKEEPING_PER_FRAME: usize = PAGE_SIZE / 32;

/// The simulated machine's figures.
impl Memory {
    /// One past the highest page ever mapped.
    pub fn page_limit(&self) -> PageNumber {
        self.parent.page_limit()
    }

    /// How many pages the parent maps.
    pub fn resident(&self) -> usize {
        self.resident_pages
    }

    /// How many pages parent and child map to one frame.
    pub fn shared(&self) -> usize {
        self.shared_pages
    }

    /// How many pages have been copied since the fork.
    pub fn copied(&self) -> usize {
        self.copied_pages
    }

    /// How many pages the parent has begun to use since the fork. Like the copies, they are its alone.
    pub fn added(&self) -> usize {
        if self.has_child() { self.resident_pages - self.shared_pages - self.copied_pages } else { 0 }
    }

    /// How many pages have ever been given a frame by a first store.
    pub fn touched(&self) -> u64 {
        self.touched_pages
    }

    /// Of how many huge pages the parent maps some part.
    pub fn resident_huge_pages(&self) -> usize {
        self.parent.mapped_huge_pages()
    }

    /// Of how many huge pages parent and child still share some part.
    pub fn shared_huge_pages(&self) -> usize {
        self.child.as_ref().map_or(0, |child| self.parent.huge_pages_shared_with(child))
    }

    /// The memory that the copies take. A huge page counts whole, however little of it is in use.
    pub fn copied_bytes(&self) -> u64 {
        self.fault_count as u64 * self.fault_bytes()
    }

    /// How many bytes one fault copies while this child lives.
    pub fn fault_bytes(&self) -> u64 {
        (self.pages_per_fault * PAGE_SIZE) as u64
    }
}

/// The real machine's figures, by which a lab keeps within its budget.
impl Memory {
    /// The real memory that the frames take, including those that only the child still maps.
    pub fn real_bytes(&self) -> u64 {
        Memory::real_bytes_for(self.frames.in_use() as u64 * PAGE_SIZE as u64)
    }

    /// The real memory that `bytes` of pages take, with their entries in the tables and the allocator's records.
    pub fn real_bytes_for(bytes: u64) -> u64 {
        bytes + bytes / BYTES_PER_BOOKKEEPING_BYTE
    }

    /// The real memory that this clone holds and an `earlier` one does not.
    pub fn bytes_apart_from(&self, earlier: Option<&Memory>) -> usize {
        let own_frames = match earlier {
            Some(earlier) => self.frames.not_shared_with(&earlier.frames),
            None => self.frames.in_use(),
        };
        own_frames * PAGE_SIZE + self.frames.count() * CLONED_BOOKKEEPING_PER_FRAME
    }
}
