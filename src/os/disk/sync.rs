//! How bytes and names get from RAM to the disk.
//!
//! - An *fsync* is asked for. It moves what one file holds when it starts, and commits the journal when it ends.
//! - *Writeback* is the kernel's own doing, some time after a file became dirty. It moves bytes, but no names.
//! - `sync_file_range` asks for a writeback of what has been written so far, and need not wait for it.
//! - A *journal commit* makes every change of name so far durable, all at once.
//!
//! Moving bytes takes time, and none of them counts as durable until all have arrived. The kernel works only when
//! [`Disk::step`] is called, so the power can be cut between any two of these.
//!
//! There is one disk, and it serves its queue in order. That is how one file slows another: the AOF's fsync of a few
//! bytes has to wait behind whatever part of a snapshot was sent first.

use super::{Disk, Inode};
use crate::os::{
    Micros,
    model::{JOURNAL_INTERVAL, Model},
};

/// Bytes on their way from the page cache to the disk.
#[derive(Clone)]
pub(super) struct Transfer {
    inode: Inode,
    /// The size of the file when the transfer started. Bytes written since have to wait for another.
    size: usize,
    ballast: u64,
    done_at: Micros,
    cause: Cause,
}

/// Why a transfer was started.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// A program wants the file durable.
    Fsync,
    /// The file has been dirty for too long.
    Writeback,
    /// A program wants the writeback to begin now.
    SyncFileRange,
}

/// A file that was renamed over another. ext4 puts its bytes on the disk together with the new name, so that a program
/// which forgot to sync does not lose both versions.
#[derive(Clone)]
pub(super) struct Replacement {
    pub inode: Inode,
    /// The size of the file at the rename.
    pub size: usize,
}

/// Something that the kernel has finished.
pub enum Progress {
    /// A file's bytes have reached the disk.
    Synced {
        inode: Inode,
        /// How many became durable just now.
        bytes: usize,
        /// The ballast that went with them.
        ballast: u64,
        cause: Cause,
    },
    /// The names have reached the disk.
    JournalCommitted,
}

/// Something that the kernel has to do, and when.
struct Job {
    due_at: Micros,
    kind: JobKind,
}

enum JobKind {
    FinishOldestTransfer,
    StartWriteback(Inode),
    CommitJournal,
}

impl Disk {
    /// `fsync`: starts moving what the file holds now to the disk, and returns when that will be done.
    pub fn fsync(&mut self, inode: Inode, now: Micros, model: &Model) -> Micros {
        self.start_transfer(inode, Cause::Fsync, now, model)
    }

    /// `fsync` of the directory, which has no bytes of its own to move, only names to commit. Returns when that will be
    /// done.
    pub fn fsync_directory(&mut self, now: Micros, model: &Model) -> Micros {
        self.fsync(Inode::DIRECTORY, now, model)
    }

    /// `sync_file_range`: starts the writeback of what the file holds now. Returns when the range before this one
    /// will be on the disk, if it is not yet.
    pub fn sync_file_range(&mut self, inode: Inode, now: Micros, model: &Model) -> Option<Micros> {
        let previous_done_at = self.transfers_of(inode).last().map(|transfer| transfer.done_at);
        self.start_transfer(inode, Cause::SyncFileRange, now, model);
        previous_done_at
    }

    /// What a `write` to the file would have to wait for, and until when.
    ///
    /// An fsync or a writeback takes the file's last page, which is the one that the write would change. A range that
    /// was asked for ends before the pages that are still to be written.
    pub fn obstacle_to_write(&self, inode: Inode) -> Option<(Cause, Micros)> {
        let last = self.transfers_of(inode).filter(|transfer| transfer.cause != Cause::SyncFileRange).last()?;
        Some((last.cause, last.done_at))
    }

    /// How many of the file's bytes, ballast included, are neither on the disk nor on their way.
    pub fn unsent_bytes(&self, inode: Inode) -> u64 {
        let Some(file) = self.file(inode) else { return 0 };
        let sent_size = self.transfers_of(inode).map(|transfer| transfer.size).fold(file.durable, usize::max);
        (file.size - sent_size) as u64 + file.unsent_ballast
    }

    /// How many of the file's bytes, ballast included, are not on the disk.
    pub fn dirty_bytes(&self, inode: Inode) -> u64 {
        let Some(file) = self.file(inode) else { return 0 };
        let sent_ballast: u64 = self.transfers_of(inode).map(|transfer| transfer.ballast).sum();
        file.unsynced() as u64 + file.unsent_ballast + sent_ballast
    }

    fn transfers_of(&self, inode: Inode) -> impl Iterator<Item = &Transfer> {
        self.transfers.iter().filter(move |transfer| transfer.inode == inode)
    }

    /// Whether an fsync or a writeback of the file is under way.
    pub fn is_syncing(&self, inode: Inode) -> bool {
        self.transfers_of(inode).next().is_some()
    }

    /// When the kernel next has something to do.
    pub fn next_step_at(&self) -> Option<Micros> {
        self.next_job().map(|job| job.due_at)
    }

    /// Does the kernel's next job, and says what has become durable by it, if anything.
    pub fn step(&mut self, now: Micros, model: &Model) -> Option<Progress> {
        match self.next_job()?.kind {
            JobKind::FinishOldestTransfer => Some(self.finish_oldest_transfer()),
            JobKind::StartWriteback(inode) => {
                self.start_transfer(inode, Cause::Writeback, now, model);
                None
            }
            JobKind::CommitJournal => {
                self.commit_journal();
                Some(Progress::JournalCommitted)
            }
        }
    }

    /// The job that is due first. Among those due at once, a transfer comes first, then writebacks, then the commit.
    fn next_job(&self) -> Option<Job> {
        let mut earliest: Option<Job> = None;
        let mut consider = |due_at: Micros, kind: JobKind| {
            if earliest.as_ref().is_none_or(|job| due_at < job.due_at) {
                earliest = Some(Job { due_at, kind });
            }
        };
        if let Some(transfer) = self.transfers.front() {
            consider(transfer.done_at, JobKind::FinishOldestTransfer);
        }
        for (&inode, file) in &self.files {
            if let Some(writeback_at) = file.writeback_at {
                consider(writeback_at, JobKind::StartWriteback(inode));
            }
        }
        if let Some(commit_at) = self.commit_at {
            consider(commit_at, JobKind::CommitJournal);
        }
        earliest
    }

    /// Sends the file's unsynced bytes on their way, and returns when they will arrive.
    fn start_transfer(&mut self, inode: Inode, cause: Cause, now: Micros, model: &Model) -> Micros {
        let done_at = self.arrival_time(inode, cause, now, model);
        let mut ballast = 0;
        if let Some(file) = self.files.get_mut(&inode) {
            file.writeback_at = None;
            ballast = std::mem::take(&mut file.unsent_ballast);
        }
        self.transfers.push_back(Transfer { inode, size: self.size(inode), ballast, done_at, cause });
        done_at
    }

    /// When a transfer that started now would be done.
    fn arrival_time(&self, inode: Inode, cause: Cause, now: Micros, model: &Model) -> Micros {
        // A range is only handed to the disk, without the wait for its cache and the journal.
        let latency = if cause == Cause::SyncFileRange { 0 } else { model.fsync };
        let others_done_at = self.transfers.back().map_or(0, |transfer| transfer.done_at);
        if model.disk_bandwidth.is_some() {
            // These bytes begin to move only when all those ahead of them have.
            (now + latency).max(others_done_at) + model.transfer_cost(self.unsent_bytes(inode))
        } else {
            // All move side by side, though none overtakes another.
            (now + latency + model.transfer_cost(self.dirty_bytes(inode))).max(others_done_at)
        }
    }

    /// The moment at which written bytes become durable.
    fn finish_oldest_transfer(&mut self) -> Progress {
        let transfer = self.transfers.pop_front().expect("a transfer is under way");
        if transfer.cause == Cause::Fsync {
            self.commit_journal();
        }
        let Some(file) = self.files.get_mut(&transfer.inode) else {
            // It was the directory, or a file that has been deleted since.
            return Progress::JournalCommitted;
        };
        let bytes = file.make_durable(transfer.size);
        Progress::Synced { inode: transfer.inode, bytes, ballast: transfer.ballast, cause: transfer.cause }
    }

    /// Keeps the transfers of a file that was cut to `size` from vouching for bytes written after the cut.
    pub(super) fn shorten_transfers(&mut self, inode: Inode, size: usize) {
        for transfer in &mut self.transfers {
            if transfer.inode == inode {
                transfer.size = transfer.size.min(size);
            }
        }
    }

    /// Notes that a name has changed. The first change sets the time of the commit, and later ones join it.
    pub(super) fn schedule_commit(&mut self, now: Micros) {
        if self.commit_at.is_none() {
            self.commit_at = Some(now + JOURNAL_INTERVAL);
        }
    }

    /// The moment at which creates, renames and unlinks become durable.
    fn commit_journal(&mut self) {
        if self.commit_at.is_none() {
            return;
        }
        self.commit_at = None;
        for replacement in std::mem::take(&mut self.replacements) {
            // Since the rename, the file may have been cut short or deleted.
            if let Some(file) = self.files.get_mut(&replacement.inode) {
                file.make_durable(replacement.size.min(file.size));
            }
        }
        self.durable_names.clone_from(&self.names);
        self.drop_unreachable_files();
    }
}
