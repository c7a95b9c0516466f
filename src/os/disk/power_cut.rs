//! The power cut: everything that was only in RAM is lost.
//!
//! Killing a process needs nothing from this module. The page cache is the kernel's, so what the process wrote stays
//! there and reaches the disk in its own time.

use super::Disk;

/// What a power cut leaves of the bytes that were only in the page cache.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::EnumIter, strum::IntoStaticStr,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Tear {
    /// None of them.
    Clean,
    /// The first part of them, ending anywhere.
    Torn,
    /// As many zeros: the file's new length reached the disk, but its contents did not.
    Zeros,
}

impl Disk {
    /// The room that a clean power cut would leave. It frees what was not durable, and brings deleted files back.
    pub fn free_bytes_after_power_cut(&self) -> u64 {
        let kept_bytes: u64 = self.durable_names.values().map(|inode| self.files[inode].durable as u64).sum();
        self.free_bytes().saturating_add(self.used_bytes()).saturating_sub(kept_bytes)
    }

    /// Cuts the power, and leaves the files as the machine finds them when it starts again.
    pub fn power_cut(&mut self, tear: Tear) {
        let used_before = self.used_bytes();

        // Whatever the kernel had begun or planned never happens. An fsync that has not finished counts for nothing.
        self.transfers.clear();
        self.replacements.clear();
        self.commit_at = None;

        // The page cache is gone. Each file keeps its durable bytes, and what the tear leaves of the others.
        for file in self.files.values_mut() {
            let unsynced = file.unsynced();
            match tear {
                Tear::Clean => file.truncate(file.durable),
                Tear::Torn => file.truncate(file.durable + torn_length(unsynced)),
                Tear::Zeros => {
                    file.truncate(file.durable);
                    file.append_zeros(unsynced);
                }
            }
            file.make_all_durable();
        }

        // The directory is as it was last committed: newer files vanish, and replaced or unlinked ones come back.
        self.names.clone_from(&self.durable_names);
        self.drop_unreachable_files();

        if let Some(free_before) = self.free_bytes {
            let capacity = free_before + used_before;
            self.free_bytes = Some(capacity.saturating_sub(self.used_bytes()));
        }
    }
}

/// How many of a file's `unsynced` bytes a torn write leaves. It is never all of them.
fn torn_length(unsynced: usize) -> usize {
    // One past the half, or two equal writes would tear neatly between them.
    let past_half = unsynced / 2 + 1;
    past_half.min(unsynced.saturating_sub(1))
}
