//! Everything that outlives the Redis process: the clock, the disk, redis.conf and the log.
//! Its methods are the system calls, each of which takes simulated time and is reported.

use std::ops::Range;

use super::{
    client::Output,
    config::ConfFile,
    event::{Event, EventData, Lane},
    ledger::{Buffer, Ledger, Mark},
    log::LogLine,
    profile::Profile,
};
use crate::os::{
    MILLISECOND, Micros, SECOND,
    disk::{Disk, Inode, Progress},
    model::{MAX_DISK_BYTES, Model},
    tail::Tail,
};

pub const ENOSPC: &str = "No space left on device";
pub const EACCES: &str = "Permission denied";
/// The working directory, as Redis would name it.
pub const DIRECTORY: &str = "/data";

/// A failed system call, as `strerror` words it.
pub type Io<T> = Result<T, &'static str>;

#[derive(Clone, Default)]
pub struct Host {
    pub profile: Profile,
    pub seed: u64,
    pub epoch: Micros,
    pub now: Micros,
    pub model: Model,
    pub disk: Disk,
    pub conf: ConfFile,
    pub ledger: Ledger,
    pub log: Tail<LogLine, 1000>,
    /// Not yet collected.
    pub events: Vec<Event>,
    pub output: Vec<Output>,
    pub last_pid: u32,
    pub is_replica: bool,
    /// Any child stands still.
    pub hold_child: bool,
    pub bytes_written: u64,
    /// When the step that is running will be over.
    pub busy_until: Micros,
}

impl Host {
    pub fn new(profile: Profile, seed: u64, now: Micros, model: Model) -> Host {
        let mut disk = Disk::default();
        disk.free_bytes = Some(MAX_DISK_BYTES);
        Host { profile, seed, epoch: now, now, model, disk, last_pid: 99, ..Host::default() }
    }

    pub fn now_ms(&self) -> i64 {
        self.now / MILLISECOND
    }

    /// Redis's `unixtime`. Whole seconds are what its timers compare.
    pub fn now_s(&self) -> i64 {
        self.now / SECOND
    }

    pub fn next_pid(&mut self) -> u32 {
        self.last_pid += 1;
        self.last_pid
    }

    /// Reports something that keeps the running thread busy for `duration`.
    pub fn spend(&mut self, lane: Lane, duration: Micros, data: EventData) {
        self.events.push(Event { time: self.busy_until.max(self.now) - self.epoch, duration, lane, data });
        self.busy_until = self.busy_until.max(self.now) + duration;
    }

    pub fn emit(&mut self, lane: Lane, data: EventData) {
        self.events.push(Event { time: self.now - self.epoch, duration: 0, lane, data });
    }

    pub fn name_of(&self, inode: Inode) -> String {
        self.disk.name_of(inode).unwrap_or("(deleted)").to_owned()
    }

    pub fn create(&mut self, lane: Lane, name: &str) -> Io<Inode> {
        let file = name.to_owned();
        if self.disk.unwritable {
            self.emit(lane, EventData::IoError { file, error: EACCES });
            return Err(EACCES);
        }
        self.spend(lane, self.model.rename, EventData::Create { file });
        Ok(self.disk.create(name, self.now))
    }

    /// `open(O_APPEND | O_CREAT)`.
    pub fn open(&mut self, name: &str) -> Io<Inode> {
        self.disk.lookup(name).map_or_else(|| self.create(Lane::Main, name), Ok)
    }

    /// On a full disk the error is how many bytes did fit.
    pub fn write(&mut self, lane: Lane, inode: Inode, bytes: &[u8]) -> Result<(), usize> {
        if bytes.is_empty() {
            return Ok(());
        }
        let (file, written) = (self.name_of(inode), self.disk.append(inode, bytes, self.now));
        self.bytes_written += written as u64;
        if written < bytes.len() {
            self.emit(lane, EventData::IoError { file, error: ENOSPC });
            return Err(written);
        }
        self.spend(lane, self.model.write + self.model.copy_cost(written), EventData::Write { file, bytes: written });
        Ok(())
    }

    /// Writes part of a buffer, and tells the ledger where its commands now are.
    pub fn write_commands(
        &mut self,
        lane: Lane,
        inode: Inode,
        buffer: &Buffer,
        part: Range<usize>,
    ) -> Result<(), usize> {
        let size = self.disk.size(inode);
        self.write(lane, inode, &buffer.bytes[part.clone()])?;
        let moved = |offset: usize| (size + offset).saturating_sub(part.start);
        let ending_here = buffer.marks.iter().filter(|mark| part.start < mark.bytes.end && mark.bytes.end <= part.end);
        let marks = ending_here.map(|mark| Mark { bytes: moved(mark.bytes.start)..moved(mark.bytes.end), ..*mark });
        self.ledger.mark(&self.disk, inode, marks);
        Ok(())
    }

    /// The caller waits for it.
    pub fn fsync(&mut self, lane: Lane, inode: Inode) {
        let data = EventData::Fsync { file: self.name_of(inode), bytes: self.disk.unsynced(inode) };
        let start = self.busy_until.max(self.now);
        let done = self.disk.fsync(inode, start, &self.model);
        self.spend(lane, done - start, data);
    }

    /// Hands the fsync to the background thread, and returns when it will be done.
    pub fn fsync_in_background(&mut self, inode: Inode) -> Micros {
        let data = EventData::Fsync { file: self.name_of(inode), bytes: self.disk.unsynced(inode) };
        let done = self.disk.fsync(inode, self.now, &self.model);
        self.events.push(Event { time: self.now - self.epoch, duration: done - self.now, lane: Lane::Fsync, data });
        done
    }

    pub fn fsync_directory(&mut self, lane: Lane, name: &str) {
        let done = self.disk.fsync_directory(self.now, &self.model);
        self.spend(lane, done - self.now, EventData::FsyncDirectory { file: name.to_owned() });
    }

    /// Returns whether there was such a file.
    pub fn rename(&mut self, lane: Lane, from: &str, to: &str) -> bool {
        let found = self.disk.lookup(from).is_some();
        if found {
            self.disk.rename(from, to, self.now);
            self.spend(lane, self.model.rename, EventData::Rename { from: from.to_owned(), file: to.to_owned() });
        }
        found
    }

    pub fn unlink(&mut self, lane: Lane, name: &str) {
        if self.disk.lookup(name).is_some() {
            self.disk.unlink(name, self.now);
            self.spend(lane, self.model.rename, EventData::Unlink { file: name.to_owned() });
        }
    }

    pub fn truncate(&mut self, inode: Inode, size: usize) {
        self.disk.truncate(inode, size);
        self.ledger.cut(inode, size);
    }

    pub fn step_kernel(&mut self) {
        let data = match self.disk.step(self.now, &self.model) {
            None => return,
            Some(Progress::JournalCommitted) => EventData::JournalCommit {},
            Some(Progress::Synced { inode, bytes, writeback: true }) => {
                EventData::Writeback { file: self.name_of(inode), bytes }
            }
            Some(Progress::Synced { inode, bytes, .. }) => EventData::Synced { file: self.name_of(inode), bytes },
        };
        self.emit(Lane::Kernel, data);
    }
}
