//! The machine that Redis runs on: everything that outlives the process, such as the clock, the disk, redis.conf and
//! the log. Its methods are the system calls. Each takes simulated time and reports an event.
//!
//! A step happens at one instant, `now`. The calls in it add up to `busy_until`, and whoever took the step can take its
//! next one only then. That is all there is to blocking here.

use std::{mem, ops::Range};

use super::{
    client::Output,
    config::{ConfFile, Config},
    event::{Event, EventData, Lane},
    ledger::{Buffer, Ledger},
    log::LogLine,
    profile::Profile,
};
use crate::os::{
    MILLISECOND, Micros, SECOND,
    disk::{Disk, Inode, Progress},
    model::{MAX_DISK_BYTES, Model},
    tail::Tail,
};

/// The error of a write to a full disk.
pub const ENOSPC: &str = "No space left on device";
/// The error of creating a file in a directory that takes none.
const EACCES: &str = "Permission denied";
/// The working directory, as Redis would name it.
pub const DIRECTORY: &str = "/data";

const FIRST_PID: u32 = 100;
/// Another number, so that the two machines' logs can be told apart.
const FIRST_REPLICA_PID: u32 = 500;
const LOG_LINES_KEPT: usize = 1000;

/// The result of a system call. The error is what `strerror` would say.
pub type Io<T> = Result<T, &'static str>;

/// A `write` for which the disk had too little room.
#[derive(Clone, Copy, Debug)]
pub struct ShortWrite {
    /// How many bytes did fit.
    pub written: usize,
}

/// One machine. Its public fields are what a person at that machine could get at without going through Redis.
#[derive(Clone, Default)]
pub struct Host {
    /// Which Redis is installed.
    pub profile: Profile,
    /// Decides every random choice.
    pub seed: u64,
    /// What things cost, and how much memory there is.
    pub model: Model,
    /// The page cache and the disk.
    pub disk: Disk,
    /// redis.conf.
    pub conf: ConfFile,
    /// The end of the log file.
    pub log: Tail<LogLine, LOG_LINES_KEPT>,
    /// Our record of which writes are in which file.
    pub ledger: Ledger,
    /// Whether its Redis is a replica.
    pub is_replica: bool,
    /// Whether any child stands still, as under SIGSTOP.
    pub hold_child: bool,

    /// When the lab began. Events count their time from here.
    epoch: Micros,
    now: Micros,
    busy_until: Micros,
    /// The server's process, or 0 while there is none, and when it started.
    pid: u32,
    process_started_at: Micros,
    last_pid: u32,
    bytes_written: u64,
    /// What has happened, and what has left for the network, until it is collected.
    events: Vec<Event>,
    output: Vec<Output>,
}

/// Time and processes.
impl Host {
    /// A machine with an empty disk, whose clock shows `now`.
    pub fn new(profile: Profile, seed: u64, now: Micros, model: Model) -> Host {
        let mut disk = Disk::default();
        disk.free_bytes = Some(MAX_DISK_BYTES);
        let conf = ConfFile::empty(profile.spec());
        Host { profile, seed, model, disk, conf, epoch: now, now, last_pid: FIRST_PID - 1, ..Host::default() }
    }

    /// A second machine with the same Redis and the same clock, for a replica of this one's.
    pub fn for_replica(&self) -> Host {
        let host = Host::new(self.profile, self.seed ^ 1, self.now, Model::typical());
        Host { epoch: self.epoch, is_replica: true, last_pid: FIRST_REPLICA_PID - 1, ..host }
    }

    /// The settings that a server would start with now.
    pub fn read_conf(&self) -> &Config {
        self.conf.read()
    }

    /// Unix time when the lab began.
    pub fn epoch(&self) -> Micros {
        self.epoch
    }

    /// Unix time.
    pub fn now(&self) -> Micros {
        self.now
    }

    /// Redis's `mstime`, which deadlines are compared with.
    pub fn now_ms(&self) -> i64 {
        self.now / MILLISECOND
    }

    /// Redis's `unixtime`. Whole seconds are what its timers compare.
    pub fn now_s(&self) -> i64 {
        self.now / SECOND
    }

    /// Lets time pass in which nothing happens. The clock never goes back.
    pub fn advance_to(&mut self, time: Micros) {
        self.now = self.now.max(time);
    }

    /// A thread begins a step at `time`.
    pub fn begin_step(&mut self, time: Micros) {
        assert!(time >= self.now, "the clock never goes back");
        self.now = time;
        self.busy_until = time;
    }

    /// When the calls of the running step will be over.
    pub fn busy_until(&self) -> Micros {
        self.busy_until.max(self.now)
    }

    /// The running thread waits, with nothing to report.
    pub fn sleep(&mut self, duration: Micros) {
        self.busy_until = self.busy_until() + duration;
    }

    /// The server's process number, or 0 while it is down.
    pub fn pid(&self) -> u32 {
        self.pid
    }

    /// The number of the newest process, server or child.
    pub fn last_pid(&self) -> u32 {
        self.last_pid
    }

    /// Gives a new process its number.
    pub fn next_pid(&mut self) -> u32 {
        self.last_pid += 1;
        self.last_pid
    }

    /// How long ago the server's process began.
    pub fn uptime(&self) -> Micros {
        self.now - self.process_started_at
    }

    /// A server starts.
    pub fn begin_process(&mut self) {
        self.pid = self.next_pid();
        self.process_started_at = self.now;
        self.ledger.note_process_began();
    }

    /// The server is gone.
    pub fn end_process(&mut self) {
        self.pid = 0;
        self.ledger.note_process_died();
    }
}

/// Events and the network.
impl Host {
    /// Reports something that keeps the running thread busy for `duration`.
    pub fn spend(&mut self, lane: Lane, duration: Micros, data: EventData) {
        self.report(self.busy_until(), duration, lane, data);
        self.sleep(duration);
    }

    /// Reports something that takes no time.
    pub fn emit(&mut self, lane: Lane, data: EventData) {
        self.report(self.now, 0, lane, data);
    }

    fn report(&mut self, start: Micros, duration: Micros, lane: Lane, data: EventData) {
        self.events.push(Event { time: start - self.epoch, duration, lane, data });
    }

    /// Whether anything has been reported since the events were last taken.
    pub fn has_events(&self) -> bool {
        !self.events.is_empty()
    }

    /// Hands over what has been reported, oldest first.
    pub fn take_events(&mut self) -> Vec<Event> {
        mem::take(&mut self.events)
    }

    /// Sends replies to their clients. No crash can take them back.
    pub fn transmit(&mut self, replies: Vec<Output>) {
        self.output.extend(replies);
    }

    /// Hands over what has been sent.
    pub fn take_output(&mut self) -> Vec<Output> {
        mem::take(&mut self.output)
    }
}

/// Files.
impl Host {
    /// `open(O_CREAT | O_TRUNC)`.
    pub fn create(&mut self, lane: Lane, name: &str) -> Io<Inode> {
        let file = name.to_owned();
        if self.disk.unwritable {
            self.emit(lane, EventData::IoError { file, error: EACCES });
            return Err(EACCES);
        }
        self.spend(lane, self.model.rename, EventData::Create { file });
        Ok(self.disk.create(name, self.now))
    }

    /// `open(O_APPEND | O_CREAT)`, in the main thread.
    pub fn open(&mut self, name: &str) -> Io<Inode> {
        match self.disk.lookup(name) {
            Some(inode) => Ok(inode),
            None => self.create(Lane::Main, name),
        }
    }

    /// `write`, at the end of a file. The bytes reach only the page cache, which is why it is quick.
    pub fn write(&mut self, lane: Lane, inode: Inode, bytes: &[u8]) -> Result<(), ShortWrite> {
        if bytes.is_empty() {
            return Ok(());
        }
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

    /// `fsync`. The caller waits until the file's bytes are on the disk.
    pub fn fsync(&mut self, lane: Lane, inode: Inode) {
        let event = self.fsync_event(inode);
        let start = self.busy_until();
        let done_at = self.disk.fsync(inode, start, &self.model);
        self.spend(lane, done_at - start, event);
    }

    /// `bioCreateFsyncJob`: hands the fsync to the background thread, and returns when that will be done.
    pub fn fsync_in_background(&mut self, inode: Inode) -> Micros {
        let event = self.fsync_event(inode);
        let done_at = self.disk.fsync(inode, self.now, &self.model);
        self.report(self.now, done_at - self.now, Lane::Fsync, event);
        done_at
    }

    /// `fsync` of a directory, which makes the creates, renames and unlinks in it durable.
    pub fn fsync_directory(&mut self, lane: Lane, name: &str) {
        let done_at = self.disk.fsync_directory(self.now, &self.model);
        self.spend(lane, done_at - self.now, EventData::FsyncDirectory { file: name.to_owned() });
    }

    /// `rename`, which replaces any file called `to` in the same instant. Returns whether `from` was there.
    pub fn rename(&mut self, lane: Lane, from: &str, to: &str) -> bool {
        let was_found = self.disk.lookup(from).is_some();
        if was_found {
            self.disk.rename(from, to, self.now);
            self.spend(lane, self.model.rename, EventData::Rename { from: from.to_owned(), file: to.to_owned() });
        }
        was_found
    }

    /// `unlink`. Redis ignores a file that is not there, and so does this.
    pub fn unlink(&mut self, lane: Lane, name: &str) {
        if self.disk.lookup(name).is_some() {
            self.disk.unlink(name, self.now);
            self.spend(lane, self.model.rename, EventData::Unlink { file: name.to_owned() });
        }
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

    /// Lets the kernel finish the disk work that is due.
    pub fn step_kernel(&mut self) {
        let event = match self.disk.step(self.now, &self.model) {
            None => return,
            Some(Progress::JournalCommitted) => EventData::JournalCommit {},
            Some(Progress::Synced { inode, bytes, writeback }) => {
                let file = self.name_of(inode);
                if writeback { EventData::Writeback { file, bytes } } else { EventData::Synced { file, bytes } }
            }
        };
        self.emit(Lane::Kernel, event);
    }

    fn fsync_event(&self, inode: Inode) -> EventData {
        EventData::Fsync { file: self.name_of(inode), bytes: self.disk.unsynced(inode) }
    }

    /// An open file can go on being written after it has lost its name.
    fn name_of(&self, inode: Inode) -> String {
        self.disk.name_of(inode).unwrap_or("(deleted)").to_owned()
    }
}
