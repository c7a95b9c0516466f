//! The forked child. It sees memory as it was at the fork only because it reads through its own
//! page table: nothing is copied for it in advance.

use std::collections::BTreeSet;

use super::{
    Server,
    aof::{Handshake, finished_name},
    event::{EventData, Job, Lane},
    host::{ENOSPC, Io},
    profile::{HandOff, Release},
    saver::{Saver, Shape},
    snapshot::temp_name,
};
use crate::os::{
    MILLISECOND, Micros, SECOND,
    memory::{PAGE_SIZE, PAGES_PER_HUGE_PAGE, PageNumber},
};

/// The child empties the pipe after each this many bytes of output.
const READ_DIFF_INTERVAL: usize = 10 << 10;
/// At the end it polls each millisecond, until this many polls in a row find nothing or a second has passed.
const EMPTY_POLLS: u8 = 20;
const ACK_TIMEOUT: Micros = 5 * SECOND;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Success,
    Failure,
    Signal(u8),
}

impl Ending {
    pub const KILLED: Ending = Ending::Signal(9);
    /// SIGUSR1: the parent no longer wants the result, which is not counted as a failure.
    pub const DISMISSED: Ending = Ending::Signal(10);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Stage {
    Create,
    Keys,
    Flush,
    FirstSync,
    ReadDiff {
        until: Micros,
        empty_polls: u8,
    },
    AwaitAck {
        until: Micros,
    },
    Sync,
    Rename,
    SyncDirectory,
    Exit,
    /// A zombie, until the parent's cron asks after it.
    Ended(Ending),
}

#[derive(Clone)]
pub struct Child {
    pub pid: u32,
    pub job: Job,
    pub stage: Stage,
    pub saver: Saver,
    pub started_at: Micros,
    /// The pages it read last, and all those it has been seen to read.
    pub reading: Vec<PageNumber>,
    pub has_read: BTreeSet<PageNumber>,
    cow_bytes: u64,
    /// The name its file is to get: a later CONFIG SET is the parent's alone.
    target: String,
    next_at: Micros,
    read_diff_at: usize,
}

impl Child {
    pub fn has_ended(&self) -> bool {
        matches!(self.stage, Stage::Ended(_))
    }

    pub fn next_step_at(&self) -> Option<Micros> {
        (!self.has_ended()).then_some(self.next_at)
    }
}

impl Server {
    pub fn child_job(&self) -> Option<Job> {
        self.child.as_ref().map(|child| child.job)
    }

    /// The main thread stands still while the kernel copies its page table.
    pub(super) fn redis_fork(&mut self, job: Job, shape: Shape) -> Io<u32> {
        let model = &self.host.model;
        if model.strict_overcommit && model.memory_limit.is_some_and(|limit| 2 * self.resident_bytes() > limit) {
            self.host.emit(Lane::Main, EventData::ForkRefused {});
            return Err("Cannot allocate memory");
        }
        let cost = model.fork_cost(self.resident_bytes());
        self.store.heap.memory.fork(if model.huge_pages { PAGES_PER_HUGE_PAGE } else { 1 });
        let pid = self.host.next_pid();
        self.host.spend(Lane::Main, cost, EventData::Fork { pid, job, pages: self.store.heap.memory.resident() });
        (self.stats.forks, self.stats.latest_fork) = (self.stats.forks + 1, cost);
        self.child = Some(Child {
            pid,
            job,
            stage: Stage::Create,
            saver: self.saver(shape),
            started_at: self.host.now,
            reading: Vec::new(),
            has_read: BTreeSet::new(),
            cow_bytes: 0,
            target: if job == Job::Rdb { self.config.dbfilename.0.clone() } else { finished_name(pid) },
            next_at: self.host.busy_until,
            read_diff_at: READ_DIFF_INTERVAL,
        });
        Ok(pid)
    }

    /// Charges the main thread for the pages that its last stores made the kernel copy.
    pub(super) fn report_faults(&mut self, write: u64) {
        if self.store.heap.memory.has_faults() {
            self.then(move |server| {
                let faults = server.store.heap.memory.take_faults();
                let Some(&page) = faults.last() else { return };
                let bytes = faults.len() as u64 * server.store.heap.memory.fault_bytes();
                let cost = server.host.model.page_copy * (bytes / PAGE_SIZE as u64) as i64;
                server.host.spend(Lane::Main, cost, EventData::PageFault { page, pages: faults.len(), bytes, write });
                server.copied_by.extend(faults.into_iter().map(|page| (page, write)));
            });
        }
        if self.host.model.memory_limit.is_some() {
            self.then(Server::enforce_memory_limit);
        }
    }

    /// The kernel's out-of-memory killer. Redis asks it to take the child first.
    pub fn enforce_memory_limit(&mut self) {
        let needed = self.resident_bytes() + self.store.heap.memory.copied_bytes();
        if self.host.model.memory_limit.is_some_and(|limit| needed > limit) {
            self.signal_child(Ending::KILLED, true);
        }
    }

    /// Returns whether there was a child to signal.
    pub fn signal_child(&mut self, ending: Ending, oom: bool) -> bool {
        let Some(mut child) = self.child.take_if(|child| !child.has_ended()) else { return false };
        self.host.emit(Lane::Kernel, EventData::ChildKilled { pid: child.pid, oom });
        self.end_child(&mut child, ending);
        self.child = Some(child);
        self.disturb();
        true
    }

    fn end_child(&mut self, child: &mut Child, ending: Ending) {
        child.stage = Stage::Ended(ending);
        child.cow_bytes = self.store.heap.memory.copied_bytes();
        self.store.heap.memory.drop_child();
        self.copied_by.clear();
    }

    /// `checkChildrenDone`: there is no signal handler, only this poll.
    pub(super) fn check_children_done(&mut self) {
        let Some(Child { pid, job, stage: Stage::Ended(ending), started_at, cow_bytes, .. }) = self.child else {
            return;
        };
        self.host.emit(Lane::Main, EventData::Reap { job, ok: ending == Ending::Success });
        let duration_s = self.host.now_s() - started_at / SECOND;
        let (last_duration_s, last_cow_bytes) = match job {
            Job::Rdb => (&mut self.rdb.last_duration_s, &mut self.rdb.last_cow_bytes),
            Job::Aof => (&mut self.aof.last_duration_s, &mut self.aof.last_cow_bytes),
        };
        *last_duration_s = duration_s;
        if ending == Ending::Success {
            *last_cow_bytes = cow_bytes;
        }
        match job {
            Job::Rdb => self.background_save_done(pid, ending),
            Job::Aof => self.background_rewrite_done(pid, ending),
        }
        self.then(|server| server.child = None);
    }

    pub(super) fn step_child(&mut self) {
        let Some(mut child) = self.child.take() else { return };
        match self.advance_child(&mut child) {
            Ok(Stage::Ended(ending)) => self.end_child(&mut child, ending),
            Ok(stage) => child.stage = stage,
            Err(error) => {
                match child.stage {
                    Stage::Create => self.log_create_failure(child.job, child.pid, error),
                    _ => self.log_write_failure(child.job, child.pid, error),
                }
                self.host.unlink(Lane::Child, &temp_name(child.job, child.pid));
                self.host.emit(Lane::Child, EventData::ChildExit { pid: child.pid, ok: false });
                self.end_child(&mut child, Ending::Failure);
            }
        }
        child.next_at = self.host.busy_until;
        self.child = Some(child);
    }

    /// Does the work of one stage and returns the next.
    fn advance_child(&mut self, child: &mut Child) -> Io<Stage> {
        let piped = child.job == Job::Aof && self.spec.hand_off == HandOff::Pipe;
        let (now, temp) = (self.host.now, temp_name(child.job, child.pid));
        let Some(file) = child.saver.file else {
            child.saver.file = Some(self.host.create(Lane::Child, &temp)?);
            return Ok(Stage::Keys);
        };
        Ok(match child.stage {
            Stage::Create | Stage::Keys => {
                if piped && child.saver.bytes_out >= child.read_diff_at {
                    child.read_diff_at = child.saver.bytes_out + READ_DIFF_INTERVAL;
                    self.read_diff_from_parent();
                }
                let (memory, duration) = (self.store.heap.memory.child_view(), self.host.model.child_duration);
                child.saver.step(&memory, &mut self.host, Lane::Child, duration)?;
                child.reading = memory.touched();
                child.has_read.extend(&child.reading);
                if child.saver.is_done() { Stage::Flush } else { Stage::Keys }
            }
            Stage::Flush => {
                child.saver.flush(&mut self.host, Lane::Child)?;
                if piped { Stage::FirstSync } else { Stage::Sync }
            }
            Stage::FirstSync => {
                self.host.fsync(Lane::Child, file);
                Stage::ReadDiff { until: self.host.busy_until + SECOND, empty_polls: 0 }
            }
            Stage::ReadDiff { until, empty_polls } if now < until && empty_polls < EMPTY_POLLS => {
                self.host.busy_until += MILLISECOND;
                Stage::ReadDiff { until, empty_polls: if self.read_diff_from_parent() { 0 } else { empty_polls + 1 } }
            }
            Stage::ReadDiff { .. } => {
                self.aof.diff.handshake = Handshake::Asked;
                self.host.emit(Lane::Child, EventData::AskStop {});
                Stage::AwaitAck { until: now + ACK_TIMEOUT }
            }
            Stage::AwaitAck { .. } if self.aof.diff.handshake == Handshake::Agreed => {
                self.log_as(child.pid, false, "Parent agreed to stop sending diffs. Finalizing AOF...");
                self.read_diff_from_parent();
                let diff = &self.aof.diff;
                let line =
                    format!("Concatenating {:.2} MB of AOF diff received from parent.", diff.read as f64 / 1048576.0);
                self.host.write_commands(Lane::Child, file, &diff.buffer, 0..diff.read).map_err(|_| ENOSPC)?;
                self.log_as(child.pid, false, line);
                Stage::Sync
            }
            Stage::AwaitAck { until } if now >= until => return Err("Connection timed out"),
            Stage::AwaitAck { .. } => {
                self.host.busy_until += MILLISECOND;
                child.stage
            }
            Stage::Sync => {
                self.host.fsync(Lane::Child, file);
                Stage::Rename
            }
            Stage::Rename if !self.host.rename(Lane::Child, &temp, &child.target) => {
                return Err("No such file or directory");
            }
            Stage::Rename if child.job == Job::Rdb && self.release() == Release::V7_0 => Stage::SyncDirectory,
            Stage::Rename => Stage::Exit,
            Stage::SyncDirectory => {
                self.host.fsync_directory(Lane::Child, ".");
                Stage::Exit
            }
            Stage::Exit | Stage::Ended(_) => {
                self.log_child_success(child);
                self.host.emit(Lane::Child, EventData::ChildExit { pid: child.pid, ok: true });
                Stage::Ended(Ending::Success)
            }
        })
    }

    fn log_child_success(&mut self, child: &Child) {
        let (done, subject) = match (child.job, self.release()) {
            (Job::Rdb, _) => ("DB saved on disk".to_owned(), "RDB"),
            (Job::Aof, Release::V6_2) => ("SYNC append only file rewrite performed".to_owned(), "AOF rewrite"),
            (Job::Aof, Release::V7_0) => {
                (format!("Successfully created the temporary AOF base file {}", child.target), "AOF rewrite")
            }
        };
        self.log_as(child.pid, false, done);
        let mb = self.store.heap.memory.copied_bytes() >> 20;
        let cow = match self.release() {
            Release::V6_2 => format!("{subject}: {mb} MB of memory used by copy-on-write"),
            Release::V7_0 => format!("Fork CoW for {subject}: current {mb} MB, peak {mb} MB, average {mb} MB"),
        };
        self.log_as(child.pid, false, cow);
    }
}
