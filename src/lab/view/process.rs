//! The server's process, its child, what each is about to do, and the conditions that they run in.

use std::time::Duration;

use crate::{
    Lab, Lane,
    os::{Micros, model::HugePages},
    server::{Status, aof::AofState, child::Stage, event::Job, saver::SaveProgress},
};

/// The server's process.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProcessView {
    /// Where it is in its life.
    pub status: Status,
    /// Its number, or 0 while there is none.
    pub pid: u32,
    /// How many keys it has, in all databases.
    pub keys: usize,
    /// The memory that they take, as the allocator counts it.
    pub data_bytes: u64,
    /// Redis's `dirty`: how many changes the last snapshot lacks.
    pub dirty: u64,
    /// Whether the AOF is switched on.
    pub is_aof_on: bool,
    /// The file that it is reading, while it loads.
    pub loading: Option<Loading>,
}

/// A file that is being loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loading {
    /// Its name.
    pub file: String,
    /// How much of it has been read.
    pub offset: usize,
    /// How large it is.
    pub size: usize,
}

/// The forked child, from the fork until the parent has noticed its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChildView {
    /// Its process number.
    pub pid: u32,
    /// What it is for.
    pub job: Job,
    /// What it does next.
    pub stage: Stage,
    /// How many keys it has come to.
    pub progress: SaveProgress,
}

/// What the machine will do next, unless someone acts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NextStep {
    /// Who will do it.
    pub lane: Lane,
    /// For the main thread, the Redis function or the part of one: `flushAppendOnlyFile`. For the child, its
    /// [`Stage`]. These names are for people to read, and a later release may divide the work otherwise.
    pub name: &'static str,
    /// When it will begin, in simulated time since the lab did.
    pub time: Duration,
}

/// What the fault lines of a scenario have made of the machine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conditions {
    /// `.disk fsync-latency`.
    pub fsync_latency: Duration,
    /// `.disk write-stalls`.
    pub write_stalls: bool,
    /// `.disk bandwidth`, in bytes a second.
    pub disk_bandwidth: Option<u64>,
    /// `.disk fsync-errors`.
    pub has_fsync_errors: bool,
    /// The room that is left on the disk, in bytes.
    pub disk_free: u64,
    /// `.disk writable`.
    pub is_disk_writable: bool,
    /// `.memory dataset`, in bytes.
    pub dataset_bytes: u64,
    /// `.memory limit`, in bytes.
    pub memory_limit: Option<u64>,
    /// `.memory overcommit`.
    pub overcommits: bool,
    /// Whether `.memory huge-pages` is anything but `no`.
    pub has_huge_pages: bool,
    /// `.memory huge-pages`.
    pub huge_pages: HugePages,
    /// `.child duration`.
    pub child_duration: Duration,
    /// `.child hold`.
    pub is_child_held: bool,
    /// The SETs a second of `.workload`, if one is running.
    pub workload_rate: Option<u64>,
    /// `.replica lag`, if there is a replica.
    pub replica_lag: Option<Duration>,
}

fn duration(micros: Micros) -> Duration {
    Duration::from_micros(micros as u64)
}

impl Lab {
    /// The server's process.
    pub fn process(&self) -> ProcessView {
        let server = self.master();
        let loading = server.loader().map(|loader| Loading {
            file: loader.path().to_owned(),
            offset: loader.offset(),
            size: loader.size(),
        });
        ProcessView {
            status: server.status(),
            pid: server.host().pid(),
            keys: self.key_count(),
            data_bytes: server.store().heap.allocator.used_bytes(),
            dirty: server.rdb().dirty(),
            is_aof_on: server.aof().state() != AofState::Off,
            loading,
        }
    }

    /// The forked child, if there is one.
    pub fn child(&self) -> Option<ChildView> {
        let child = self.master().child()?;
        Some(ChildView { pid: child.pid(), job: child.job(), stage: child.stage(), progress: child.saver().progress() })
    }

    /// The next step of the server's machine. `None` if it has come to rest.
    ///
    /// Many steps only look whether there is work, and find none. [`Lab::step`] goes on until one has reported an
    /// event.
    pub fn next_step(&self) -> Option<NextStep> {
        let server = self.master();
        let (lane, name) = server.next_step()?;
        Some(NextStep { lane, name, time: duration(server.next_step_at()? - server.host().epoch()) })
    }

    /// The disk, the memory, the workload and the replica, as they are set now.
    pub fn conditions(&self) -> Conditions {
        let host = self.master().host();
        Conditions {
            fsync_latency: duration(host.model().fsync),
            write_stalls: host.model().write_stalls,
            disk_bandwidth: host.model().disk_bandwidth,
            has_fsync_errors: host.disk().fails_fsyncs(),
            disk_free: host.disk().free_bytes(),
            is_disk_writable: host.disk().is_directory_writable(),
            dataset_bytes: host.model().dataset_bytes,
            memory_limit: host.model().memory_limit,
            overcommits: !host.model().strict_overcommit,
            has_huge_pages: host.model().huge_pages != HugePages::No,
            huge_pages: host.model().huge_pages,
            child_duration: duration(host.model().child_duration),
            is_child_held: host.is_child_held(),
            workload_rate: self.world.workload.as_ref().map(|workload| workload.load.rate),
            replica_lag: self.world.replica.as_ref().map(|replica| duration(replica.lag)),
        }
    }
}
