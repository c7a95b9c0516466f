//! What things cost in simulated time. These are a model, listed in docs/model.md, not measurements.

use super::{MILLISECOND, Micros, SECOND};

/// The kernel writes a file back this long after it first became dirty.
pub const WRITEBACK_DELAY: Micros = 30 * SECOND;
/// Creates, renames and unlinks are committed this long after the first of them, as on ext4.
pub const JOURNAL_INTERVAL: Micros = 5 * SECOND;
/// The data set may not outgrow this, so that no command can exhaust the real machine.
pub const MAX_DATA_BYTES: u64 = 1 << 30;
/// Nor the files this. The page also limits the sum of all that it holds; see `lab::budget`.
pub const MAX_DISK_BYTES: u64 = 3 << 29;

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub command: Micros,
    pub write: Micros,
    pub fsync: Micros,
    /// Added to an fsync for the bytes it has to move.
    pub disk_per_mb: Micros,
    pub rename: Micros,
    pub fork: Micros,
    pub fork_per_gb: Micros,
    /// For 4 KiB.
    pub page_copy: Micros,
    /// To save or expire one key.
    pub key: Micros,
    /// This and the next follow benches/calibrate.rs, less what `per_mb` adds.
    pub load_thousand_keys: Micros,
    pub replay_thousand_commands: Micros,
    /// Copying bytes: into the page cache, or through the serialiser.
    pub per_mb: Micros,
    /// A child spreads its keys over at least this long, so that it can be watched.
    pub child_duration: Micros,
    /// Fork cost and the memory limit count the process as at least this large.
    pub dataset_bytes: u64,
    /// RAM for parent and child together.
    pub memory_limit: Option<u64>,
    /// `vm.overcommit_memory=0`: a fork is refused unless a whole second copy would fit.
    pub strict_overcommit: bool,
    pub huge_pages: bool,
}

impl Model {
    /// A server with an SSD. In the default model nothing takes time, for a clock that follows the real one.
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
            key: 1,
            load_thousand_keys: 800,
            replay_thousand_commands: 1650,
            per_mb: MILLISECOND,
            ..Model::default()
        }
    }

    pub fn copy_cost(&self, bytes: usize) -> Micros {
        (bytes as i64 * self.per_mb) >> 20
    }

    pub fn sync_cost(&self, bytes: usize) -> Micros {
        self.fsync + ((bytes as i64 * self.disk_per_mb) >> 20)
    }

    /// A fork copies the page table, which huge pages make 512 times smaller.
    pub fn fork_cost(&self, resident_bytes: u64) -> Micros {
        self.fork + ((resident_bytes as i64 * self.fork_per_gb) >> if self.huge_pages { 39 } else { 30 })
    }
}
