//! The system calls on files: what each costs, whom it keeps waiting, and how it can fail.
//!
//! What they do to the page cache and the disk is in `os::disk`.

use std::ops::Range;

use super::Host;
use crate::{
    os::{
        Micros,
        disk::{Cause, Inode, Progress},
    },
    server::{
        event::{EventData, Lane, Obstacle},
        ledger::Buffer,
        shortcut::Shortcut,
    },
};

/// The error of a write to a full disk.
pub const ENOSPC: &str = "No space left on device";
/// The error of changing a directory that is not writable.
const EACCES: &str = "Permission denied";
/// The error of renaming a file that is not there.
const ENOENT: &str = "No such file or directory";
/// The error of an fsync on a failing disk.
const EIO: &str = "Input/output error";

/// The result of a system call. The error is what `strerror` would say.
pub type Io<T> = Result<T, &'static str>;

/// A `write` for which the disk had too little room.
#[derive(Clone, Copy, Debug)]
pub struct ShortWrite {
    /// How many bytes did fit.
    pub written: usize,
}

/// Names.
impl Host {
    /// `open(O_CREAT | O_TRUNC)`.
    pub fn create(&mut self, lane: Lane, name: &str) -> Io<Inode> {
        if !self.disk.is_directory_writable() {
            return self.fail(lane, name, EACCES);
        }
        self.spend(lane, self.model.rename, EventData::Create { file: name.to_owned() });
        Ok(self.disk.create(name, self.now))
    }

    /// `open(O_APPEND | O_CREAT)`, in the main thread.
    pub fn open(&mut self, name: &str) -> Io<Inode> {
        match self.disk.lookup(name) {
            Some(inode) => Ok(inode),
            None => self.create(Lane::Main, name),
        }
    }

    /// `rename`, which replaces any file called `to` in the same instant.
    pub fn rename(&mut self, lane: Lane, from: &str, to: &str) -> Io<()> {
        if self.disk.lookup(from).is_none() {
            return Err(ENOENT);
        }
        if !self.may_change_names() {
            return self.fail(lane, to, EACCES);
        }
        self.disk.rename(from, to, self.now);
        self.spend(lane, self.model.rename, EventData::Rename { from: from.to_owned(), file: to.to_owned() });
        Ok(())
    }

    /// `unlink`. Redis does not care whether it works, so a file that cannot be removed just stays.
    pub fn unlink(&mut self, lane: Lane, name: &str) {
        if self.disk.lookup(name).is_none() {
            return;
        }
        let file = name.to_owned();
        if self.may_change_names() {
            self.disk.unlink(name, self.now);
            self.spend(lane, self.model.rename, EventData::Unlink { file });
        } else {
            self.emit(lane, EventData::IoError { file, error: EACCES });
        }
    }

    /// Names are the directory's contents, so it is the directory's permissions that count, not the file's.
    fn may_change_names(&self) -> bool {
        self.disk.is_directory_writable() || self.takes(Shortcut::RenamesInUnwritableDirectory)
    }

    /// An open file can go on being written after it has lost its name.
    fn name_of(&self, inode: Inode) -> String {
        self.disk.name_of(inode).unwrap_or("(deleted)").to_owned()
    }

    fn fail<T>(&mut self, lane: Lane, name: &str, error: &'static str) -> Io<T> {
        self.emit(lane, EventData::IoError { file: name.to_owned(), error });
        Err(error)
    }
}

/// From a process to the page cache.
impl Host {
    /// `write`, at the end of a file. The bytes reach only the page cache, which is why it is usually quick.
    pub fn write(&mut self, lane: Lane, inode: Inode, bytes: &[u8]) -> Result<(), ShortWrite> {
        if bytes.is_empty() {
            return Ok(());
        }
        self.stall_write(lane, inode);
        let file = self.name_of(inode);
        let written = self.disk.append(inode, bytes, self.now);
        self.bytes_written += written as u64;
        if written < bytes.len() {
            self.emit(lane, EventData::IoError { file, error: ENOSPC });
            return Err(ShortWrite { written });
        }
        let cost = self.model.write + self.model.copy_cost(written);
        self.spend(lane, cost, EventData::Write { file, bytes: written });
        Ok(())
    }

    /// The beginning of a `write`: it waits for any fsync or writeback of the same file. Returns whether it had to.
    pub fn stall_write(&mut self, lane: Lane, inode: Inode) -> bool {
        let Some((cause, done_at)) = self.disk.obstacle_to_write(inode) else { return false };
        let wait = done_at - self.busy_until();
        if wait <= 0 || !self.model.write_stalls {
            return false;
        }
        let behind = if cause == Cause::Fsync { Obstacle::Fsync } else { Obstacle::Writeback };
        self.spend(lane, wait, EventData::WriteStall { file: self.name_of(inode), behind, wait });
        true
    }

    /// Writes a `part` of a buffer of commands. Their labels go with them, from the buffer to the file.
    pub fn write_commands(
        &mut self,
        lane: Lane,
        inode: Inode,
        buffer: &Buffer,
        part: Range<usize>,
    ) -> Result<(), ShortWrite> {
        let offset = self.disk.size(inode);
        self.write(lane, inode, &buffer.bytes()[part.clone()])?;
        self.ledger.mark(&self.disk, inode, buffer.marks_moved(part, offset));
        Ok(())
    }

    /// Writes `bytes` of ballast, which cost what any others do.
    pub fn write_ballast(&mut self, lane: Lane, inode: Inode, bytes: usize) {
        self.stall_write(lane, inode);
        self.disk.append_ballast(inode, bytes as u64, self.now);
        self.bytes_written += bytes as u64;
        let cost = self.model.write + self.model.copy_cost(bytes);
        self.spend(lane, cost, EventData::WriteBallast { file: self.name_of(inode), bytes });
    }

    /// `ftruncate`.
    pub fn truncate(&mut self, inode: Inode, size: usize) {
        self.disk.truncate(inode, size);
        self.ledger.cut(inode, size);
    }

    /// How many bytes all processes have written to files.
    pub fn bytes_written(&self) -> u64 {
        self.bytes_written
    }
}

/// From the page cache to the disk. An fsync that fails does so at once, and makes nothing durable.
impl Host {
    /// `fsync`. The caller waits until the file's bytes are on the disk.
    pub fn fsync(&mut self, lane: Lane, inode: Inode) -> Io<()> {
        let done_at = self.begin_fsync(lane, inode, self.busy_until())?;
        self.sleep(done_at - self.busy_until());
        Ok(())
    }

    /// `bioCreateFsyncJob`: hands the fsync to a background thread, and returns when that will be done.
    pub fn fsync_in_background(&mut self, inode: Inode) -> Io<Micros> {
        self.begin_fsync(Lane::Fsync, inode, self.now)
    }

    fn begin_fsync(&mut self, lane: Lane, inode: Inode, start: Micros) -> Io<Micros> {
        let file = self.name_of(inode);
        self.check_disk(lane, &file)?;
        let event =
            EventData::Fsync { file, bytes: self.disk.unsynced(inode), disk_bytes: self.disk.dirty_bytes(inode) };
        let done_at = self.disk.fsync(inode, start, &self.model);
        self.report(start, done_at - start, lane, event);
        Ok(done_at)
    }

    /// `fsync` of a directory, which makes the creates, renames and unlinks in it durable.
    pub fn fsync_directory(&mut self, lane: Lane, name: &str) -> Io<()> {
        self.check_disk(lane, name)?;
        let done_at = self.disk.fsync_directory(self.now, &self.model);
        self.spend(lane, done_at - self.now, EventData::FsyncDirectory { file: name.to_owned() });
        Ok(())
    }

    fn check_disk(&mut self, lane: Lane, name: &str) -> Io<()> {
        if self.disk.fails_fsyncs() {
            self.emit(lane, EventData::FsyncError { file: name.to_owned(), error: EIO });
            return Err(EIO);
        }
        Ok(())
    }

    /// `sync_file_range`: sends what has been written on its way, and waits only for the range before it. So the
    /// caller fills one range while the disk takes another.
    pub fn sync_file_range(&mut self, lane: Lane, inode: Inode) {
        let event = EventData::SyncFileRange { file: self.name_of(inode), disk_bytes: self.disk.unsent_bytes(inode) };
        let start = self.busy_until();
        let previous_done_at = self.disk.sync_file_range(inode, start, &self.model).unwrap_or(start);
        self.spend(lane, (previous_done_at - start).max(0), event);
    }

    /// Lets the kernel finish the disk work that is due.
    pub fn step_kernel(&mut self) {
        let event = match self.disk.step(self.now, &self.model) {
            None => return,
            Some(Progress::JournalCommitted) => EventData::JournalCommit {},
            Some(Progress::Synced { inode, bytes, ballast, cause }) => {
                let file = self.name_of(inode);
                let disk_bytes = bytes as u64 + ballast;
                match cause {
                    Cause::Fsync => EventData::Synced { file, bytes, disk_bytes },
                    Cause::Writeback => EventData::Writeback { file, bytes, disk_bytes, requested: false },
                    Cause::SyncFileRange => EventData::Writeback { file, bytes, disk_bytes, requested: true },
                }
            }
        };
        self.emit(Lane::Kernel, event);
    }
}
