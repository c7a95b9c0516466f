//! Redis itself: one process, with its main thread, its background fsync thread and at most one child.
//!
//! [`Server`] is Redis's `struct redisServer`. Each of its parts owns its state, and the functions that make the parts
//! work together have Redis's names. A good order to read them in:
//!
//! | Module | Redis's | What happens there |
//! | --- | --- | --- |
//! | [`step`], [`main_thread`] | | The main thread moves one named step at a time, so it can be paused or crashed anywhere |
//! | [`event_loop`] | `aeMain` | Requests in, timers, the AOF, replies out |
//! | [`execute`], [`commands`], [`control`] | `processCommand`, `call` | A command runs |
//! | [`propagate`], [`aof`] | `aof.c` | A write is logged, synced and at last rewritten away |
//! | [`rdb`], [`saver`], [`child`] | `rdb.c`, `redisFork` | Snapshots, and the child that writes them |
//! | [`cron`], [`expire`] | `serverCron` | What happens because time passes |
//! | [`startup`], [`load`], [`shutdown`] | `main` | How the process begins and ends |
//! | [`host`], [`operator`], [`crash`] | | The machine under it, and what can be done to that |
//!
//! Redis has nothing like [`ledger`], [`recovery`], [`caveat`] and [`footprint`]. They watch, and never interfere.

pub mod aof;
pub mod caveat;
pub mod child;
pub mod client;
pub mod commands;
pub mod config;
pub mod control;
pub mod crash;
pub mod cron;
pub mod event;
mod event_loop;
mod execute;
mod expire;
pub mod footprint;
pub mod host;
pub mod imprint;
pub mod ledger;
pub mod load;
pub mod log;
mod main_thread;
mod operator;
pub mod profile;
mod propagate;
pub mod rdb;
pub mod recovery;
pub mod replication;
mod rio;
pub mod saver;
pub mod shortcut;
mod shutdown;
mod startup;
pub mod step;

use self::{
    aof::{Aof, AofState},
    child::{Child, PageFaults},
    client::{Args, Changes, ClientId, Clients, Output, Request},
    config::Config,
    crash::Remains,
    cron::Cron,
    event::{Event, Job, Lane},
    expire::ActiveExpiry,
    host::Host,
    load::Loader,
    main_thread::MainThread,
    profile::ProfileSpec,
    rdb::Snapshots,
    replication::Replication,
    shortcut::Shortcut,
    shutdown::Shutdown,
};
use crate::{
    os::{Micros, memory::PAGE_SIZE, model::MAX_DATA_BYTES},
    store::Store,
};

/// What an empty Redis takes before it holds a key. We do not put it in simulated pages.
const BASE_MEMORY: u64 = 850 << 10;

/// Where the server's process is in its life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The machine is new.
    NeverStarted,
    /// It is reading its data from files, and refuses most commands.
    Loading,
    /// It serves commands.
    Ready,
    /// It has exited or crashed.
    Down,
}

/// The counters that INFO prints and CONFIG RESETSTAT clears.
#[derive(Clone, Debug, Default)]
struct Stats {
    commands: u64,
    expired_keys: u64,
    forks: u64,
    latest_fork: Micros,
    rdb_saves: u64,
    aof_rewrites: u64,
    aof_delayed_fsyncs: u64,
    keys_loaded: u64,
    keys_expired_at_load: u64,
}

/// One Redis process, and the machine that it runs on.
#[derive(Clone)]
pub struct Server {
    /// All that outlives the process. A crash throws every other field away.
    host: Host,
    spec: &'static ProfileSpec,
    status: Status,
    config: Config,
    main: MainThread,
    clients: Clients,
    store: Store,
    aof: Aof,
    rdb: Snapshots,
    child: Option<Child>,
    page_faults: PageFaults,
    loader: Option<Loader>,
    cron: Cron,
    expiry: ActiveExpiry,
    replication: Replication,
    shutdown: Shutdown,
    stats: Stats,
    /// What the last process left for its crash report, until that is collected.
    remains: Option<Box<Remains>>,
}

/// Those who can move. The fsync thread only ever waits for the disk, so the kernel moves for it.
#[derive(Clone, Copy)]
enum Actor {
    Kernel,
    Main,
    Child,
    /// Whoever sent SIGTERM, and has waited long enough.
    Sigkill,
}

/// Taking steps.
impl Server {
    /// A machine on which Redis has not been started.
    pub fn new(host: Host) -> Server {
        let spec = host.profile().spec();
        let config = host.read_conf().clone();
        // Redis seeds its hash function anew at each start, so each process gets another order of keys.
        let seed = host.seed().wrapping_add(host.last_pid().into());
        let mut store = Store::new(config.limits(spec), seed);
        if host.takes(shortcut::Shortcut::FreeGrowth) {
            store.heap.pad_lazily();
        }
        Server {
            spec,
            status: Status::NeverStarted,
            main: MainThread::new(spec, host.now()),
            clients: Clients::default(),
            store,
            aof: Aof::new(host.now_s()),
            rdb: Snapshots::new(host.now_s()),
            child: None,
            page_faults: PageFaults::default(),
            loader: None,
            cron: Cron::new(host.now()),
            expiry: ActiveExpiry::default(),
            replication: Replication::default(),
            shutdown: Shutdown::default(),
            stats: Stats::default(),
            remains: None,
            config,
            host,
        }
    }

    /// Moves the clock to the next step and takes it. Does nothing if the machine has come to rest.
    pub fn step(&mut self) {
        let Some((time, actor)) = self.next_actor() else { return };
        self.host.begin_step(time);
        match actor {
            Actor::Main => {
                let step = self.main.begin_step();
                step::run(self, step);
                self.main.end_step(self.host.busy_until());
                debug_assert!(self.is_running() || self.main.is_idle(), "a process does nothing after it exits");
            }
            Actor::Kernel => {
                self.host.step_kernel();
                self.wake_cron();
            }
            Actor::Child => {
                child::step(self);
                self.wake_cron();
            }
            Actor::Sigkill => self.kill(),
        }
    }

    /// When the next step begins. `None` if nothing will ever happen again unless someone acts.
    pub fn next_step_at(&self) -> Option<Micros> {
        self.next_actor().map(|(time, _)| time)
    }

    /// Who takes the next step, and its name.
    pub fn next_step(&self) -> Option<(Lane, &'static str)> {
        let (_, actor) = self.next_actor()?;
        Some(match actor {
            Actor::Kernel => (Lane::Kernel, "disk"),
            Actor::Main => (Lane::Main, self.main.next_step().name()),
            Actor::Child => (Lane::Child, self.child.as_ref()?.stage().into()),
            Actor::Sigkill => (Lane::Kernel, "kill"),
        })
    }

    /// Whoever is due first. On a tie the kernel goes first, so a thread that waited for an fsync finds it done.
    fn next_actor(&self) -> Option<(Micros, Actor)> {
        let child = self.child.as_ref().filter(|_| !self.host.is_child_held());
        let now = self.host.now();
        let mut first: Option<(Micros, Actor)> = None;
        let mut consider = |due_at: Option<Micros>, actor: Actor| {
            let Some(due_at) = due_at else { return };
            let time = due_at.max(now);
            if first.is_none_or(|(earliest, _)| time < earliest) {
                first = Some((time, actor));
            }
        };
        consider(self.host.disk.next_step_at(), Actor::Kernel);
        consider(event_loop::next_step_at(self), Actor::Main);
        consider(child.and_then(Child::next_step_at), Actor::Child);
        consider(self.host.kill_at(), Actor::Sigkill);
        first
    }

    /// Lets time pass in which nothing is due.
    pub fn advance_to(&mut self, time: Micros) {
        self.host.advance_to(time);
    }

    /// Hands over what has happened, oldest first.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.host.take_events()
    }

    /// CONFIG RESETSTAT. The count of failed rewrites is a statistic too, so this ends a back-off.
    fn reset_stats(&mut self) {
        self.stats = Stats::default();
        if !self.host.takes(Shortcut::ResetStatKeepsBackoff) {
            self.aof.forget_failed_rewrites();
        }
    }

    /// Something has changed that an idle cron could not have foreseen, so its next tick must not be skipped.
    pub fn wake_cron(&mut self) {
        self.cron.wake(self.host.now());
    }
}

/// Connections.
impl Server {
    /// Accepts a connection. One that sends a request is connected by that, too.
    pub fn connect(&mut self, client: ClientId) {
        self.clients.connect(client);
    }

    /// Forgets a connection, with its transaction and its subscriptions.
    pub fn disconnect(&mut self, client: ClientId) {
        self.clients.disconnect(client);
    }

    /// A request arrives on a socket. Its reply will carry `tag`. A server that is down ignores it.
    pub fn send(&mut self, client: ClientId, args: Args, tag: u64) {
        if self.is_running() && !args.is_empty() {
            self.clients.receive(Request { client, args, tag, sent_at: self.host.now() });
            self.wake_cron();
        }
    }

    /// Hands over the replies that have been sent.
    pub fn take_output(&mut self) -> Vec<Output> {
        self.host.take_output()
    }

    /// The keys that have changed since the last call. The first call begins to keep track of them.
    pub fn take_changes(&mut self) -> Changes {
        self.clients.take_changes()
    }
}

/// Looking inside. Nothing outside this folder can change these parts.
impl Server {
    /// The machine that it runs on.
    pub fn host(&self) -> &Host {
        &self.host
    }

    /// How this version of Redis behaves.
    pub fn spec(&self) -> &'static ProfileSpec {
        self.spec
    }

    /// Where the process is in its life.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether the process exists, loading or ready.
    pub fn is_running(&self) -> bool {
        matches!(self.status, Status::Loading | Status::Ready)
    }

    /// Whether it keeps its data in an AOF. One that still waits for its first rewrite holds nothing.
    pub fn relies_on_aof(&self) -> bool {
        self.aof.state() == AofState::On
    }

    /// The settings in force, which CONFIG SET may have made differ from redis.conf.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The data set, and the memory that it lies in.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The connections, with their requests and replies.
    pub fn clients(&self) -> &Clients {
        &self.clients
    }

    /// The append-only file and its buffers.
    pub fn aof(&self) -> &Aof {
        &self.aof
    }

    /// What the server knows of its snapshots.
    pub fn rdb(&self) -> &Snapshots {
        &self.rdb
    }

    /// The forked child, from the fork until the cron has noticed its end.
    pub fn child(&self) -> Option<&Child> {
        self.child.as_ref()
    }

    /// The child, unless it has ended and only waits to be noticed.
    pub fn running_child(&self) -> Option<&Child> {
        self.child().filter(|child| !child.has_ended())
    }

    /// Whether a fork has to wait for the cron, because its child would see half of a transaction.
    fn must_defer_fork(&self) -> bool {
        self.clients.is_in_exec() && self.spec.defers_forks_in_exec
    }

    /// Whether CONFIG SET has to refuse this setting. With it, a client could make the server write any file.
    fn is_protected_setting(&self, name: &str) -> bool {
        let is_listed = self.spec.protected_settings.iter().any(|listed| listed.eq_ignore_ascii_case(name));
        is_listed && !self.config.enable_protected_configs.is_given()
    }

    /// Whether a snapshot's rename is made durable before the save counts as finished.
    fn syncs_directory_after_save(&self) -> bool {
        let is_left_out = self.spec.is_idealised && self.host.takes(Shortcut::UnsyncedRenameInIdealSave);
        self.spec.syncs_directory_after_save && !is_left_out
    }

    /// What the child is for, if there is one.
    pub fn child_job(&self) -> Option<Job> {
        self.child.as_ref().map(Child::job)
    }

    /// The pages that have been copied since the fork.
    pub fn page_faults(&self) -> &PageFaults {
        &self.page_faults
    }

    /// The load that is under way.
    pub fn loader(&self) -> Option<&Loader> {
        self.loader.as_ref()
    }

    /// The timer that runs `serverCron`.
    pub fn cron(&self) -> &Cron {
        &self.cron
    }

    /// The step of the event loop that the main thread is in. `None` while it sleeps.
    pub fn loop_step(&self) -> Option<step::Step> {
        self.main.loop_step(self.host.now())
    }

    /// When the main thread will be done with the step that it took last.
    pub fn main_thread_free_at(&self) -> Micros {
        self.main.free_at()
    }

    /// INFO's `used_memory`: what the allocator has handed out.
    fn used_memory(&self) -> u64 {
        BASE_MEMORY + self.store.heap.allocator.used_bytes()
    }

    /// The size of the process, as far as fork and the memory limit are concerned.
    fn resident_bytes(&self) -> u64 {
        let in_pages = self.store.heap.memory.resident() as u64 * PAGE_SIZE as u64;
        in_pages.max(self.host.model.dataset_bytes)
    }

    /// How many more bytes the lab lets the data set take.
    fn room(&self) -> u64 {
        let buffered = self.aof.buf().len() + self.aof.rewrite_buffer().all().len();
        MAX_DATA_BYTES.saturating_sub(self.store.heap.allocator.used_bytes() + buffered as u64)
    }
}
