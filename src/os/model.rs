//! What things cost in simulated time. These are a model, listed in docs/model.md, not measurements.

use super::{MILLISECOND, Micros, SECOND};

/// The kernel writes a file back this long after it first became dirty.
pub const WRITEBACK_DELAY: Micros = 30 * SECOND;
/// Creates, renames and unlinks are committed this long after the first of them, as on ext4.
pub const JOURNAL_INTERVAL: Micros = 5 * SECOND;

#[derive(Clone, Debug)]
pub struct Model {
    pub command: Micros,
    pub write: Micros,
    pub fsync: Micros,
    pub rename: Micros,
    pub fork: Micros,
    pub fork_per_gb: Micros,
    pub page_copy: Micros,
    /// To save or load one key, or replay one command.
    pub key: Micros,
    /// Copying bytes: into the page cache, or through the serialiser.
    pub per_mb: Micros,
    /// A child spreads its keys over at least this long, so that it can be watched.
    pub child_duration: Micros,
    /// The data set may not outgrow this, so that no command can exhaust the real machine.
    pub ram_bytes: u64,
}

impl Default for Model {
    fn default() -> Model {
        Model {
            command: 10,
            write: 20,
            fsync: 5 * MILLISECOND,
            rename: 50,
            fork: 100,
            fork_per_gb: 10 * MILLISECOND,
            page_copy: 2,
            key: 1,
            per_mb: MILLISECOND,
            child_duration: 0,
            ram_bytes: 2 << 30,
        }
    }
}

impl Model {
    /// Nothing takes time: for a clock that follows the real one.
    pub fn instant() -> Model {
        let ram_bytes = Model::default().ram_bytes;
        Model {
            command: 0,
            write: 0,
            fsync: 0,
            rename: 0,
            fork: 0,
            fork_per_gb: 0,
            page_copy: 0,
            key: 0,
            per_mb: 0,
            child_duration: 0,
            ram_bytes,
        }
    }

    pub fn copy_cost(&self, bytes: usize) -> Micros {
        (bytes as i64 * self.per_mb) >> 20
    }

    pub fn fork_cost(&self, resident_bytes: u64) -> Micros {
        self.fork + ((resident_bytes as i64 * self.fork_per_gb) >> 30)
    }
}
