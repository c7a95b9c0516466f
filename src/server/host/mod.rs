//! The machine that Redis runs on: everything that outlives the process, such as the clock, the disk, redis.conf and
//! the log. Its methods are the system calls, most of which are on [`files`]. Each takes simulated time and reports an
//! event.
//!
//! A step happens at one instant, `now`. The calls in it add up to `busy_until`, and whoever took the step can take its
//! next one only then. That is all there is to blocking here.

mod files;

use std::mem;

pub use self::files::{ENOSPC, Io, ShortWrite};
use super::{
    client::{ClientId, Output},
    config::{ConfFile, Config},
    event::{Event, EventData, Lane},
    ledger::Ledger,
    log::LogLine,
    profile::Profile,
    shortcut::Shortcut,
};
use crate::os::{MILLISECOND, Micros, SECOND, disk::Disk, model::Model, tail::Tail};

/// The working directory, as Redis would name it.
pub const DIRECTORY: &str = "/data";

const FIRST_PID: u32 = 100;
/// Another number, so that the two machines' logs can be told apart.
const FIRST_REPLICA_PID: u32 = 500;
const LOG_LINES_KEPT: usize = 1000;

/// One machine. Redis works on its parts; everyone else can only look, or go through [`operator`](super::operator).
#[derive(Clone, Default)]
pub struct Host {
    pub(super) model: Model,
    pub(super) disk: Disk,
    pub(super) conf: ConfFile,
    pub(super) log: Tail<LogLine, LOG_LINES_KEPT>,
    pub(super) ledger: Ledger,
    pub(super) shortcuts: &'static [Shortcut],
    pub(super) is_child_held: bool,

    profile: Profile,
    seed: u64,
    is_replica: bool,
    /// The writes of the clients below this one leave an imprint.
    first_unwatched_client: Option<ClientId>,
    /// When the lab began. Events count their time from here.
    epoch: Micros,
    now: Micros,
    busy_until: Micros,
    /// The server's process, or 0 while there is none, and when it started.
    pid: u32,
    process_started_at: Micros,
    last_pid: u32,
    /// When the server's process gets SIGKILL, if it has been given only so long to exit.
    kill_at: Option<Micros>,
    bytes_written: u64,
    /// What has happened, and what has left for the network, until it is collected.
    events: Vec<Event>,
    output: Vec<Output>,
}

/// Its parts.
impl Host {
    /// A machine with an empty disk, whose clock shows `now`.
    pub fn new(profile: Profile, seed: u64, now: Micros, model: Model) -> Host {
        let mut disk = Disk::default();
        disk.leave_free(None);
        let conf = ConfFile::empty(profile.spec());
        Host { profile, seed, model, disk, conf, epoch: now, now, last_pid: FIRST_PID - 1, ..Host::default() }
    }

    /// A second machine with the same Redis and the same clock, for a replica of this one's.
    pub fn for_replica(&self) -> Host {
        let host = Host::new(self.profile, self.seed ^ 1, self.now, Model::typical());
        Host { epoch: self.epoch, shortcuts: self.shortcuts, is_replica: true, last_pid: FIRST_REPLICA_PID - 1, ..host }
    }

    /// A copy on which nothing takes time.
    pub fn without_latencies(&self) -> Host {
        Host { model: Model::instant(), ..self.clone() }
    }

    /// Has the writes of the clients below `end` leave an [`Imprint`](super::imprint::Imprint).
    pub fn watch_clients_below(&mut self, end: ClientId) {
        self.first_unwatched_client = Some(end);
    }

    /// Whether the writes of `client` leave an imprint.
    pub fn watches(&self, client: ClientId) -> bool {
        self.first_unwatched_client.is_some_and(|end| client < end)
    }

    /// Which Redis is installed.
    pub fn profile(&self) -> Profile {
        self.profile
    }

    /// Decides every random choice.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Whether its Redis is a replica.
    pub fn is_replica(&self) -> bool {
        self.is_replica
    }

    /// Whether any child stands still, as under SIGSTOP.
    pub fn is_child_held(&self) -> bool {
        self.is_child_held
    }

    /// Whether it has been told to be simpler than a real machine in this way.
    pub fn takes(&self, shortcut: Shortcut) -> bool {
        self.shortcuts.contains(&shortcut)
    }

    /// What things cost, and how much memory there is.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The page cache and the disk.
    pub fn disk(&self) -> &Disk {
        &self.disk
    }

    /// The end of the log file.
    pub fn log(&self) -> &Tail<LogLine, LOG_LINES_KEPT> {
        &self.log
    }

    /// Our record of which writes are in which file.
    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    /// redis.conf.
    pub fn conf(&self) -> &ConfFile {
        &self.conf
    }

    /// The settings that a server would start with now.
    pub fn read_conf(&self) -> &Config {
        self.conf.read()
    }
}

/// Time and processes.
impl Host {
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

    /// Gives the server `grace` to exit by itself, unless it has less already.
    pub fn schedule_kill(&mut self, grace: Micros) {
        let deadline = self.now + grace;
        self.kill_at = Some(self.kill_at.map_or(deadline, |earlier| earlier.min(deadline)));
    }

    /// When the server's time to exit is up.
    pub fn kill_at(&self) -> Option<Micros> {
        self.kill_at
    }

    /// The server is gone.
    pub fn end_process(&mut self) {
        self.pid = 0;
        self.kill_at = None;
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
