//! All the state that time travel restores: the machines, their clients, and what has lately happened.

use std::sync::Arc;

use crc64fast::Digest;

use super::{
    action::Action,
    console::{Connection, Console},
    error::Cause,
    options::Options,
    replica::Replica,
    report::{CrashReport, Ending, LastProcess},
    view::activity::Activity,
    workload::{BACKGROUND, Workload},
};
use crate::{
    os::{Micros, memory::Mem, tail::Tail},
    server::{
        Server, Status,
        client::Output,
        event::{Event, EventKind, Lane},
        replication::MASTER,
    },
};

/// A step that moves many keys counts as this many when checkpoints are spaced.
const BULK_STEP_WORK: u64 = 200;

/// A place in a lab's history, between two steps. Later places compare greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub(crate) actions: usize,
    /// Since the lab began.
    pub(crate) time: Micros,
    /// The steps taken at that very microsecond. Those that report nothing are not counted.
    pub(crate) steps: u64,
    /// Whether all that was due by then has happened.
    pub(crate) settled: bool,
}

#[doc(hidden)]
impl Position {
    /// How many actions come before it.
    pub fn actions(self) -> usize {
        self.actions
    }

    /// Since the lab began.
    pub fn time(self) -> Micros {
        self.time
    }

    /// Whether all that was due by its time has happened.
    pub fn is_settled(self) -> bool {
        self.settled
    }

    /// Whether the same actions and steps come before both, at the same time.
    pub fn is_same_step_as(self, other: Position) -> bool {
        Position { settled: other.settled, ..self } == other
    }
}

/// An event, and the position just after its step.
#[derive(Clone, Debug, PartialEq)]
pub struct Moment {
    pub position: Position,
    pub event: Event,
    /// The user's own doing, rather than the workload's or a timer's.
    pub prompted: bool,
}

#[derive(Clone)]
pub struct World {
    pub master: Server,
    pub replica: Option<Replica>,
    pub workload: Option<Workload>,
    pub console: Console,
    pub moments: Tail<Moment, 3000>,
    pub activity: Activity,
    pub report: Option<Arc<CrashReport>>,
    /// `None` while the master is ready, and before it ever was.
    pub last_process: Option<LastProcess>,
    pub position: Position,
    /// Roughly what it would cost to replay from the beginning.
    pub work: u64,
    /// The replies that the latest step sent to the console, whole.
    pub output: Vec<Output>,
    /// How long each of the workload's requests took. Kept only for whoever sets it.
    pub waits: Option<Vec<Micros>>,
}

#[derive(Clone, Copy)]
enum Source {
    Master,
    Replica,
    Link,
    Workload,
}

fn is_start_or_ready(event: &Event) -> bool {
    matches!(event.kind(), EventKind::Start | EventKind::Ready)
}

impl World {
    pub fn new(options: &Options) -> World {
        World {
            master: Server::new(options.host()),
            replica: None,
            workload: None,
            console: Console::default(),
            moments: Tail::default(),
            activity: Activity::default(),
            report: None,
            last_process: None,
            position: Position::default(),
            work: 0,
            output: Vec::new(),
            waits: None,
        }
    }

    pub fn now(&self) -> Micros {
        self.master.host.now()
    }

    pub fn act(&mut self, action: &Action) -> Result<(), Cause> {
        let was_down = self.master.status() == Status::Down;
        self.apply(action)?;
        if was_down && action.affects_restart() {
            self.rehearse_again();
        }
        self.console.record(action);
        self.position = Position { actions: self.position.actions + 1, settled: false, ..self.position };
        self.work += 1;
        self.collect(true);
        Ok(())
    }

    fn next_source(&self) -> Option<(Micros, Source)> {
        let replica = self.replica.as_ref();
        let sources = [
            (self.master.next_step_at(), Source::Master),
            (replica.and_then(|replica| replica.server.next_step_at()), Source::Replica),
            (replica.and_then(Replica::next_delivery_at), Source::Link),
            (self.workload.as_ref().map(Workload::next_at), Source::Workload),
        ];
        let times = sources.into_iter().filter_map(|(at, source)| Some((at?.max(self.now()), source)));
        times.min_by_key(|(at, _)| *at).map(|(at, source)| (at - self.master.host.epoch(), source))
    }

    /// Since the lab began.
    pub fn next_step_at(&self) -> Option<Micros> {
        self.next_source().map(|(at, _)| at)
    }

    fn move_clock(&mut self, time: Micros) {
        if time > self.position.time {
            self.position = Position { time, steps: 0, ..self.position };
            let now = self.master.host.epoch() + time;
            self.master.host.advance_to(now);
            if let Some(replica) = &mut self.replica {
                replica.server.host.advance_to(now);
            }
        }
    }

    /// Runs until something is reported, and returns `true`; or, failing that, until `limit`.
    pub fn step_within(&mut self, limit: Micros) -> bool {
        while let Some((time, source)) = self.next_source().filter(|(time, _)| *time <= limit) {
            self.move_clock(time);
            self.work += 1;
            match (source, &mut self.replica, &mut self.workload) {
                (Source::Replica, Some(replica), _) => replica.server.step(),
                (Source::Link, Some(replica), _) => replica.deliver(&mut self.master),
                (Source::Workload, _, Some(workload)) => {
                    self.work += workload.load.weight();
                    workload.step(&mut self.master);
                }
                _ => self.master.step(),
            }
            let reported = self.servers().any(|server| server.host.has_events());
            if reported {
                self.position = Position { steps: self.position.steps + 1, settled: false, ..self.position };
            }
            self.collect(false);
            if reported {
                return true;
            }
        }
        self.move_clock(limit);
        self.position.settled |= limit == self.position.time;
        false
    }

    pub(super) fn servers(&self) -> impl Iterator<Item = &Server> {
        [&self.master].into_iter().chain(self.replica.as_ref().map(|replica| &replica.server))
    }

    /// Takes what the machines have to report, and passes their messages on.
    fn collect(&mut self, is_after_action: bool) {
        let is_for_console = self.note_running_request();
        let has_answered_console = self.collect_master_output();
        let prompted = is_after_action || is_for_console || has_answered_console;

        let mut events = self.master.host.take_events();
        for ending in events.iter().filter_map(|event| Ending::of(&event.data)) {
            self.console.note_master_ended();
            self.write_report(ending);
        }
        if self.last_process.is_some() && events.iter().any(is_start_or_ready) {
            self.note_start();
        }
        events.append(&mut self.collect_from_replica());

        for event in events {
            use EventKind::{Busy, LoadKeys, Replay, SaveKeys};
            if matches!(event.kind(), SaveKeys | LoadKeys | Replay | Busy) {
                self.work += BULK_STEP_WORK;
            }
            self.activity.note(&event);
            self.console.note_event(&event);
            self.moments.push(Moment { position: self.position, event, prompted });
        }
    }

    /// Tells the console which writes its running request has made. Returns whether one of its requests is running.
    fn note_running_request(&mut self) -> bool {
        let Some(request) = self.master.clients().running().filter(|request| request.client() != BACKGROUND) else {
            return false;
        };
        let writes = request.first_write()..self.master.host.ledger.next_write();
        if !writes.is_empty() {
            self.console.note_writes(request.tag(), writes);
        }
        true
    }

    /// Returns whether any of the master's replies was for the console.
    fn collect_master_output(&mut self) -> bool {
        let mut has_answered_console = false;
        for output in self.master.host.take_output() {
            if output.client != BACKGROUND {
                has_answered_console = true;
                self.console.note_reply(Connection::Master(output.client.0 as u8), &output);
                self.output.push(output);
            } else if let Some(waits) = &mut self.waits {
                waits.push(self.master.host.now() - output.sent_at);
            }
        }
        has_answered_console
    }

    /// Returns the replica's events.
    fn collect_from_replica(&mut self) -> Vec<Event> {
        let Some(replica) = &mut self.replica else { return Vec::new() };
        replica.listen(&mut self.master);
        // Only the master gets a report.
        replica.server.take_remains();
        for output in replica.server.host.take_output() {
            if output.client != MASTER {
                self.console.note_reply(Connection::Replica, &output);
                self.output.push(output);
            }
        }
        replica.server.host.take_events().into_iter().map(|event| Event { lane: Lane::Replica, ..event }).collect()
    }

    /// Covers the clock, both page tables and every byte behind them, the buffers, the files and the log.
    pub fn fingerprint(&self) -> u64 {
        let mut digest = Digest::new();
        for server in self.servers() {
            let (host, memory) = (&server.host, &server.store().heap.memory);
            let numbers = [
                host.now() as u64,
                server.status() as u64,
                server.rdb().dirty(),
                host.ledger.next_write(),
                host.log.total,
                self.moments.total,
            ];
            numbers.iter().for_each(|number| digest.write(&number.to_le_bytes()));
            for page in 0..memory.page_limit() {
                digest.write(memory.page(page));
                if memory.child_frame(page) != memory.parent_frame(page) {
                    digest.write(memory.frame(memory.child_frame(page)));
                }
            }
            digest.write(server.aof().buf().bytes());
            digest.write(server.aof().rewrite_buffer().all().bytes());
            for (name, file) in host.disk.names().filter_map(|(name, inode)| Some((name, host.disk.file(inode)?))) {
                digest.write(name.as_bytes());
                digest.write(&(file.durable as u64).to_le_bytes());
                file.blocks().for_each(|block| digest.write(block));
            }
            host.log.iter().for_each(|line| digest.write(line.to_string().as_bytes()));
        }
        digest.sum64()
    }
}
