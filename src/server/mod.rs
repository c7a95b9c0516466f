//! Redis itself: one process, with its event loop, its background fsync thread and at most one child.
//!
//! The main thread is a queue of small tasks. Each is one step, after which the machine can be paused,
//! copied or crashed. A task that has more to do says so with [`Server::then`].

pub mod aof;
pub mod caveat;
pub mod child;
pub mod client;
pub mod commands;
pub mod config;
mod control;
pub mod cron;
pub mod event;
mod execute;
mod expire;
pub mod footprint;
pub mod host;
pub mod ledger;
pub mod life;
pub mod load;
pub mod log;
pub mod origin;
pub mod profile;
mod propagate;
pub mod recovery;
pub mod replication;
pub mod saver;
mod snapshot;
#[cfg(not(target_arch = "wasm32"))]
mod sockets;

use std::{
    collections::{BTreeMap, VecDeque},
    sync::Arc,
};

use self::{
    aof::Aof,
    child::Child,
    client::{Client, ClientId, Output, Request},
    config::Config,
    cron::Cron,
    execute::Running,
    expire::Sweeps,
    footprint::Waiting,
    host::Host,
    life::Remains,
    load::Loader,
    profile::{ProfileSpec, Release},
    replication::Feed,
    saver::Saver,
    snapshot::Snapshots,
};
use crate::{
    format::Bytes,
    os::{
        Micros,
        memory::{PAGE_SIZE, PageNumber},
        model::MAX_DATA_BYTES,
    },
    store::{Store, keyspace::Db},
};

/// What an empty Redis takes before it holds a key. We do not put it in simulated pages.
const BASE_MEMORY: u64 = 850 << 10;

type Task = Arc<dyn Fn(&mut Server) + Send + Sync>;
/// What to do when something that takes several steps has succeeded or failed.
type After = fn(&mut Server, bool);

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Status {
    NeverStarted,
    Loading,
    Ready,
    Down,
}

#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub commands: u64,
    pub expired_keys: u64,
    pub forks: u64,
    pub latest_fork: Micros,
    pub rdb_saves: u64,
    pub aof_rewrites: u64,
    pub keys_loaded: u64,
    pub keys_expired_at_load: u64,
}

/// All that WATCH would notice.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    pub keys: Vec<(Db, Bytes)>,
    /// Emptied or swapped.
    pub databases: Vec<Db>,
}

#[derive(Clone)]
pub struct Server {
    pub host: Host,
    pub spec: &'static ProfileSpec,
    pub status: Status,
    pub pid: u32,
    pub config: Config,
    pub store: Store,
    pub dirty: u64,
    pub aof: Aof,
    pub rdb: Snapshots,
    pub child: Option<Child>,
    /// A snapshot that the main thread is writing itself.
    pub saving: Option<Saver>,
    pub loader: Option<Loader>,
    /// Keys made and keys asked for, by the last DEBUG POPULATE.
    pub populated: (u64, u64),
    pub cron: Cron,
    pub replica: Option<Feed>,
    /// For each page that faulted since the fork, the write that did it, or 0.
    pub copied_by: BTreeMap<PageNumber, u64>,
    pub stats: Stats,
    /// Kept only for whoever sets it, and empties it as it fills. Redis has no such list.
    pub changes: Option<Changes>,
    /// What the last process left, until it is collected.
    remains: Option<Box<Remains>>,
    started_at: Micros,
    sweeps: Sweeps,
    clients: BTreeMap<ClientId, Client>,
    inbox: VecDeque<Request>,
    running: Option<Running>,
    /// Replies wait here until the AOF has been written.
    replies: Vec<Output>,
    waiting: Waiting,
    tasks: VecDeque<Task>,
    /// What the running task has asked to come next.
    next_tasks: Vec<Task>,
    pub main_free_at: Micros,
}

#[derive(Clone, Copy)]
enum Actor {
    Kernel,
    Main,
    Child,
}

impl Server {
    /// A machine on which Redis has not been started.
    pub fn new(host: Host) -> Server {
        let spec = host.profile.spec();
        let config = host.conf.read(spec);
        Server {
            spec,
            status: Status::NeverStarted,
            pid: 0,
            store: Store::new(config.limits(spec), host.seed.wrapping_add(host.last_pid.into())),
            dirty: 0,
            aof: Aof::new(host.now_s()),
            rdb: Snapshots::new(host.now_s()),
            child: None,
            saving: None,
            loader: None,
            populated: (0, 0),
            cron: Cron::new(host.now),
            replica: None,
            copied_by: BTreeMap::new(),
            stats: Stats::default(),
            changes: None,
            remains: None,
            started_at: host.now,
            sweeps: Sweeps::default(),
            clients: BTreeMap::new(),
            inbox: VecDeque::new(),
            running: None,
            replies: Vec::new(),
            waiting: Waiting::default(),
            tasks: VecDeque::new(),
            next_tasks: Vec::new(),
            main_free_at: host.now,
            config,
            host,
        }
    }

    pub fn is_running(&self) -> bool {
        matches!(self.status, Status::Loading | Status::Ready)
    }

    pub fn release(&self) -> Release {
        self.spec.release
    }

    pub fn used_memory(&self) -> u64 {
        BASE_MEMORY + self.store.heap.allocator.used_bytes()
    }

    /// The size of the process, as far as fork and the memory limit are concerned.
    pub fn resident_bytes(&self) -> u64 {
        (self.store.heap.memory.resident() as u64 * PAGE_SIZE as u64).max(self.host.model.dataset_bytes)
    }

    /// How many more bytes the lab lets the data set take.
    fn room(&self) -> u64 {
        let buffered = self.aof.buf.bytes.len() + self.aof.diff.buffer.bytes.len();
        MAX_DATA_BYTES.saturating_sub(self.store.heap.allocator.used_bytes() + buffered as u64)
    }

    /// Makes `task` a step of its own, after the running one and before anything that was queued earlier.
    fn then(&mut self, task: impl Fn(&mut Server) + Send + Sync + 'static) {
        // The running task may just have ended the process.
        if self.is_running() {
            self.next_tasks.push(Arc::new(task));
        }
    }

    /// On a tie the kernel goes first, so a thread that waited for an fsync finds it done.
    fn next_actor(&self) -> Option<(Micros, Actor)> {
        let main = if !self.tasks.is_empty() || !self.inbox.is_empty() || self.has_pipe_work() {
            Some(self.main_free_at)
        } else {
            self.cron.due_at().filter(|_| self.status == Status::Ready).map(|due| due.max(self.main_free_at))
        };
        let child = self.child.as_ref().and_then(Child::next_step_at).filter(|_| !self.host.hold_child);
        let actors = [(self.host.disk.next_step_at(), Actor::Kernel), (main, Actor::Main), (child, Actor::Child)];
        actors.into_iter().filter_map(|(at, actor)| Some((at?.max(self.host.now), actor))).min_by_key(|(at, _)| *at)
    }

    /// `None` if nothing will ever happen again unless someone acts.
    pub fn next_step_at(&self) -> Option<Micros> {
        self.next_actor().map(|(at, _)| at)
    }

    /// Moves the clock to the next step and takes it.
    pub fn step(&mut self) {
        let Some((at, actor)) = self.next_actor() else { return };
        (self.host.now, self.host.busy_until) = (at, at);
        match actor {
            Actor::Kernel => self.host.step_kernel(),
            Actor::Child => self.step_child(),
            Actor::Main => {
                match self.tasks.pop_front() {
                    Some(task) => task(self),
                    None => self.begin_iteration(),
                }
                self.main_free_at = self.host.busy_until;
                self.queue_next_tasks();
                return;
            }
        }
        self.disturb();
    }

    fn queue_next_tasks(&mut self) {
        while let Some(task) = self.next_tasks.pop() {
            self.tasks.push_front(task);
        }
    }

    /// Something has changed that an idle cron could not have foreseen.
    pub fn disturb(&mut self) {
        self.cron.wake(self.host.now);
    }

    /// One turn of `aeMain`: the commands that have arrived, the cron if it is due, then `beforeSleep`.
    fn begin_iteration(&mut self) {
        self.serve_clients();
        self.then(Server::serve_pipes);
        self.then(Server::server_cron);
        self.then(|server| server.flush_append_only_file(false));
        self.then(Server::send_replies);
    }
}
