//! What things cost in simulated time, and how large the machine is.
//!
//! These are a model, listed in docs/model.md, not measurements. They show what waits for what. A cost is a fixed part
//! plus a part that grows with the bytes, and nothing competes for a processor.

use super::{MILLISECOND, Micros, SECOND, memory::PAGES_PER_HUGE_PAGE};

const MIB: i64 = 1 << 20;
const GIB: i64 = 1 << 30;

/// The kernel writes a file back this long after it first became dirty.
pub const WRITEBACK_DELAY: Micros = 30 * SECOND;
/// Creates, renames and unlinks are committed this long after the first of them, as on ext4.
pub const JOURNAL_INTERVAL: Micros = 5 * SECOND;
/// The data set may not outgrow this, so that no command can exhaust the real machine.
pub const MAX_DATA_BYTES: u64 = GIB as u64;
/// The files together may not outgrow this. The page also limits the sum of all that it holds; see `lab::budget`.
pub const MAX_DISK_BYTES: u64 = 1536 * MIB as u64;

/// Transparent huge pages: the kernel maps 2 MiB with one entry of the page table, which makes a fork quicker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum HugePages {
    /// Every page is 4 KiB.
    #[default]
    No,
    /// As on Linux until 2020: a store to a shared huge page copies all 2 MiB of it.
    Yes,
    /// As on today's Linux: such a store splits the huge page into small ones, and copies one of those.
    Split,
}

/// The speed and size of one machine.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// Running one command.
    pub command: Micros,
    /// One `write` system call.
    pub write: Micros,
    /// One fsync or writeback, even of no bytes.
    pub fsync: Micros,
    /// Added to an fsync for each MiB that it has to move, unless the disk has a bandwidth.
    pub disk_per_mb: Micros,
    /// The bytes a second that the disk takes, from all who write together. With `None` they do not compete.
    pub disk_bandwidth: Option<u64>,
    /// Whether a `write` waits for an fsync or writeback of the same file.
    pub write_stalls: bool,
    /// Creating, renaming or unlinking a file.
    pub rename: Micros,
    /// One fork, even of an empty process.
    pub fork: Micros,
    /// Added to a fork for each GiB that its page table covers.
    pub fork_per_gb: Micros,
    /// Copying 4 KiB at a page fault.
    pub page_copy: Micros,
    /// The first store to a page, for which the kernel has to find a frame and clear it.
    pub page_touch: Micros,
    /// Splitting a huge page into small ones.
    pub huge_page_split: Micros,
    /// Saving or expiring one key.
    pub key: Micros,
    /// Loading a thousand keys from a snapshot. It follows benches/calibrate.rs, less what `per_mb` adds.
    pub load_thousand_keys: Micros,
    /// Replaying a thousand commands from a log. It follows benches/calibrate.rs, less what `per_mb` adds.
    pub replay_thousand_commands: Micros,
    /// Copying one MiB: into the page cache, or through the serialiser.
    pub per_mb: Micros,
    /// A child spreads its keys over at least this long, so that it can be watched.
    pub child_duration: Micros,
    /// The process counts as at least this large: for a fork, for the memory limit and, on a disk with a bandwidth,
    /// for a save.
    pub dataset_bytes: u64,
    /// The bytes of RAM for parent and child together. `None` is no limit.
    pub memory_limit: Option<u64>,
    /// `vm.overcommit_memory=2`: a fork is refused unless a whole second copy would fit. Old kernels did much the
    /// same in the default mode, 0.
    pub strict_overcommit: bool,
    /// How the kernel uses huge pages, from the next fork on.
    pub huge_pages: HugePages,
}

impl Model {
    /// A machine on which nothing takes time, for a clock that follows the real one.
    pub fn instant() -> Model {
        Model { write_stalls: true, ..Model::default() }
    }

    /// A server with an SSD.
    pub fn typical() -> Model {
        Model {
            command: 10,
            write: 20,
            fsync: 5 * MILLISECOND,
            disk_per_mb: 2 * MILLISECOND,
            rename: 50,
            fork: 100,
            fork_per_gb: 10 * MILLISECOND,
            page_copy: 2,
            page_touch: 1,
            huge_page_split: 10,
            key: 1,
            load_thousand_keys: 800,
            replay_thousand_commands: 1650,
            per_mb: MILLISECOND,
            ..Model::instant()
        }
    }

    /// How long it takes to copy `bytes` within memory.
    pub fn copy_cost(&self, bytes: usize) -> Micros {
        bytes as i64 * self.per_mb / MIB
    }

    /// How long the disk takes to move `bytes` from the page cache, if it has nothing else to do.
    pub fn transfer_cost(&self, bytes: u64) -> Micros {
        match self.disk_bandwidth {
            Some(bytes_per_second) => bytes as i64 * SECOND / bytes_per_second as i64,
            None => bytes as i64 * self.disk_per_mb / MIB,
        }
    }

    /// How long a fork stops the parent. It copies the page table, which huge pages make 512 times smaller.
    pub fn fork_cost(&self, resident_bytes: u64) -> Micros {
        let mut page_table_cost = resident_bytes as i64 * self.fork_per_gb / GIB;
        if self.huge_pages != HugePages::No {
            page_table_cost /= PAGES_PER_HUGE_PAGE as i64;
        }
        self.fork + page_table_cost
    }
}
