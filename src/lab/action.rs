//! Everything that can be done to a lab. An action takes no time; what follows from it does.

use std::sync::Arc;

use super::{
    console::Connection,
    error::Cause,
    replica::Replica,
    sample,
    workload::{BACKGROUND, Load, Workload},
    world::World,
};
use crate::{
    format::{Bytes, aof},
    os::{Micros, disk::Tear, model::MAX_DISK_BYTES},
    server::{
        child::Child,
        client::{Args, NO_TAG},
        config::is_file_name,
        host::Host,
        ledger::Mark,
    },
};

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Send(Args),
    Client(Connection),
    Conf {
        name: String,
        value: String,
    },
    Boot,
    /// Like `Boot`, by a line that goes on to wait until the data is loaded.
    Start,
    Kill,
    PowerCut(Tear),
    Sample,
    Workload(Option<Load>),
    HoldChild(bool),
    KillChild,
    ChildDuration(Micros),
    FsyncLatency(Micros),
    DiskFree(Option<u64>),
    DiskWritable(bool),
    MemoryLimit(Option<u64>),
    Overcommit(bool),
    HugePages(bool),
    Dataset(u64),
    Replica(bool),
    ReplicaLag(Micros),
    File(String, Change),
}

/// Done from outside, as with an editor, and durable at once.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    Put(Arc<Bytes>),
    CopyTo(String),
    Delete,
    /// To this length or, if it is negative, by this many bytes.
    Cut(i64),
    Edit {
        offset: u64,
        bytes: Bytes,
    },
    Append(Bytes),
    Zeros(u64),
    /// What `redis-check-aof --fix` does.
    Repair,
}

impl Action {
    /// Whether it starts a server that has never run.
    pub fn needs_server(&self) -> bool {
        use Action::{Kill, PowerCut, Replica, Sample, Send, Workload};
        matches!(self, Send(_) | Kill | PowerCut(_) | Sample | Workload(Some(_)) | Replica(true))
    }

    /// Whether it can change what the next start finds.
    pub fn affects_restart(&self) -> bool {
        matches!(self, Action::Conf { .. } | Action::File(..) | Action::DiskFree(_) | Action::DiskWritable(_))
    }
}

impl World {
    /// Changes nothing if it fails.
    pub(super) fn apply(&mut self, action: &Action) -> Result<(), Cause> {
        let (running, now) = (self.master.is_running(), self.now());
        let has_running_child = self.master.child().and_then(Child::next_step_at).is_some();
        let host = &mut self.master.host;
        match action {
            Action::Kill | Action::Sample if !running => return Err(Cause::NotRunning {}),
            Action::Boot | Action::Start if running => return Err(Cause::AlreadyRunning {}),
            Action::Client(Connection::Replica) | Action::Replica(false) | Action::ReplicaLag(_)
                if self.replica.is_none() =>
            {
                return Err(Cause::NoReplica {});
            }
            Action::KillChild if !has_running_child => return Err(Cause::NoChild {}),
            Action::Send(args) => self.send(args)?,
            Action::Client(connection) => self.console.connection = *connection,
            Action::Conf { name, value } => host.conf.set(name, value, host.profile.spec())?,
            Action::Boot | Action::Start => self.master.start(),
            Action::Kill => self.master.kill(),
            Action::PowerCut(tear) => self.master.power_cut(*tear),
            Action::Sample => {
                sample::commands().into_iter().for_each(|args| self.master.send(BACKGROUND, args.into(), NO_TAG))
            }
            Action::Workload(load) => self.workload = load.map(|load| Workload::new(load, now, host.seed)),
            Action::HoldChild(hold) => host.hold_child = *hold,
            Action::KillChild => self.master.kill_child(),
            Action::ChildDuration(duration) => host.model.child_duration = *duration,
            Action::FsyncLatency(latency) => host.model.fsync = *latency,
            Action::DiskFree(bytes) => {
                let most = MAX_DISK_BYTES.saturating_sub(host.disk.used_bytes());
                host.disk.free_bytes = Some(bytes.map_or(most, |bytes| bytes.min(most)));
            }
            Action::DiskWritable(writable) => host.disk.unwritable = !writable,
            Action::MemoryLimit(limit) => host.model.memory_limit = *limit,
            Action::Overcommit(allowed) => host.model.strict_overcommit = !allowed,
            Action::HugePages(huge) => host.model.huge_pages = *huge,
            Action::Dataset(bytes) => host.model.dataset_bytes = *bytes,
            Action::Replica(true) => {
                self.replica.take_if(|replica| !replica.server.is_running());
                self.replica.get_or_insert_with(|| Replica::new(host));
            }
            Action::Replica(false) => {
                self.replica = None;
                self.master.detach_replica();
                if self.console.connection == Connection::Replica {
                    self.console.connection = Connection::default();
                }
            }
            Action::ReplicaLag(lag) => self.replica.iter_mut().for_each(|replica| replica.lag = *lag),
            Action::File(name, change) => change_file(host, name, change)?,
        }
        self.master.enforce_memory_limit();
        self.master.wake_cron();
        Ok(())
    }

    fn send(&mut self, args: &Args) -> Result<(), Cause> {
        let connection = self.console.connection;
        let server = match (connection, &mut self.replica) {
            (Connection::Replica, Some(replica)) => &mut replica.server,
            _ => &mut self.master,
        };
        if !server.is_running() {
            return Err(Cause::NotRunning {});
        }
        server.send(connection.client(), args.clone(), self.console.next_tag());
        Ok(())
    }
}

fn checked(name: &str) -> Result<&str, Cause> {
    let sound = name.splitn(2, '/').all(is_file_name);
    sound.then_some(name).ok_or_else(|| Cause::BadFileName { name: name.to_owned() })
}

fn change_file(host: &mut Host, name: &str, change: &Change) -> Result<(), Cause> {
    let source = host.disk.lookup(name);
    let mut marks: Vec<Mark> = source.map_or_else(Vec::new, |inode| host.ledger.marks(inode).to_vec());
    let mut bytes = match change {
        Change::Put(bytes) => bytes.to_vec(),
        Change::Delete if source.is_some() => Vec::new(),
        _ => host.disk.read(name).ok_or_else(|| Cause::NoFile { name: name.to_owned() })?,
    };
    let (size, mut target) = (bytes.len(), name);
    let within = |offset: u64| {
        let inside = usize::try_from(offset).ok().filter(|&offset| offset <= size);
        inside.ok_or_else(|| Cause::PastEnd { name: name.to_owned(), size })
    };
    match change {
        Change::Put(_) => marks.clear(),
        Change::CopyTo(other) => target = other,
        Change::Delete => {
            host.disk.remove(name);
            host.ledger.origins.note_deleted_file(name);
            return Ok(());
        }
        Change::Cut(length) if *length < 0 => bytes.truncate(size - within(length.unsigned_abs())?),
        Change::Cut(length) => bytes.truncate(within(*length as u64)?),
        Change::Edit { offset, bytes: new } => {
            let start = within(*offset)?;
            bytes.splice(start..size.min(start + new.len()), new.iter().copied());
        }
        Change::Append(more) => bytes.extend(more),
        Change::Zeros(count) => bytes.resize(size + *count as usize, 0),
        Change::Repair => {
            bytes.truncate(repaired_size(&bytes).ok_or_else(|| Cause::NoRepair { name: name.to_owned() })?)
        }
    }
    let replaced = host.disk.lookup(checked(target)?).map_or(0, |inode| host.disk.size(inode));
    if host.disk.used_bytes() + bytes.len() as u64 > MAX_DISK_BYTES + replaced as u64 {
        return Err(Cause::DiskFull {});
    }
    let inode = host.disk.install(target, &bytes);
    host.ledger.origins.note_changed_file(inode);
    host.ledger.cut(inode, 0);
    host.ledger.mark(&host.disk, inode, marks.into_iter().filter(|mark| mark.bytes.end <= bytes.len()));
    Ok(())
}

/// Where `redis-check-aof --fix` would cut, if cutting helps.
pub fn repaired_size(bytes: &[u8]) -> Option<usize> {
    let valid = aof::valid_prefix(bytes);
    (valid < bytes.len() && (valid > 0 || !bytes.starts_with(crate::format::rdb::MAGIC))).then_some(valid)
}
