//! All the state that time travel restores: the machines, their clients, and what has lately happened.
//!
//! A world changes in two ways only. [`World::act`] does what the user asks, and takes no time. [`World::step_within`]
//! moves the clock to whichever actor is due first, and lets it take its step. After either, `collect` gathers the
//! replies and events.
//!
//! A world knows nothing of history or of real memory. The [`Lab`](super::Lab) around it sees to those.

mod collect;
mod fingerprint;
mod position;

use std::{iter, sync::Arc};

use self::collect::Trigger;
pub use self::position::{Moment, Position};
use super::{
    action::Action,
    console::{Connection, Console},
    error::Cause,
    options::Options,
    replica::Replica,
    report::{CrashReport, LastProcess},
    trail::Trails,
    view::{activity::Activity, logs::RewriteRecord},
    workload::Workload,
};
use crate::{
    os::{Micros, tail::Tail},
    server::{Server, Status, client::Output},
};

/// How many of the latest events are kept.
const MAX_MOMENTS: usize = 3000;

/// The state of a lab at one position. A clone of it is a checkpoint.
#[derive(Clone)]
pub struct World {
    /// The server that the lab is about. Its clock is the world's.
    pub(super) master: Server,
    /// A second machine that copies the master, if one has been added.
    pub(super) replica: Option<Replica>,
    /// The client in the background, while it is on.
    pub(super) workload: Option<Workload>,
    /// The user's connections, and what was typed on them.
    pub(super) console: Console,
    /// The latest events of both machines.
    pub(super) moments: Tail<Moment, MAX_MOMENTS>,
    /// The timeline's bars.
    pub(super) activity: Activity,
    /// What became of the master's rewrites.
    pub(super) rewrites: RewriteRecord,
    /// What became of the latest lines, if the options ask for that.
    pub(super) trails: Option<Trails>,
    /// What the last end of the master's process cost.
    pub(super) report: Option<Arc<CrashReport>>,
    /// The master's last process that had its data loaded. `None` while the master is ready, and before it ever was.
    pub(super) last_process: Option<LastProcess>,
    /// Where the world is in its history.
    pub(super) position: Position,
    /// Roughly what it would cost to replay from the beginning, in small steps.
    pub(super) work: u64,
    /// The replies that the latest step sent to the console, whole.
    pub(super) output: Vec<Output>,
    /// How long each of the workload's requests took. They are recorded only once someone has put a list here.
    pub(super) waits: Option<Vec<Micros>>,
}

/// Something that takes steps. Of those that are due at the same time, the first in this list goes first.
#[derive(Clone, Copy)]
enum Actor {
    Master,
    Replica,
    /// The network between the two. Its step delivers one message to the replica.
    Link,
    Workload,
}

/// Who takes the next step, and when.
#[derive(Clone, Copy)]
struct Turn {
    actor: Actor,
    /// The time since the lab began.
    time: Micros,
}

impl World {
    /// One machine with an empty disk, on which Redis has not been started.
    pub fn new(options: &Options) -> World {
        let mut master = Server::new(options.host());
        options.version.lay_over(&mut master);
        World {
            master,
            replica: None,
            workload: None,
            console: Console::default(),
            moments: Tail::default(),
            activity: Activity::new(options.keep_history),
            rewrites: RewriteRecord::default(),
            trails: options.keep_trails.then(Trails::default),
            report: None,
            last_process: None,
            position: Position::default(),
            work: 0,
            output: Vec::new(),
            waits: None,
        }
    }

    /// The Unix time on the machines' clocks.
    pub fn now(&self) -> Micros {
        self.master.host().now()
    }

    /// The master, and then the replica if there is one.
    pub(super) fn servers(&self) -> impl Iterator<Item = &Server> {
        let replica = self.replica.as_ref().map(|replica| &replica.server);
        iter::once(&self.master).chain(replica)
    }

    /// The server at the other end of a connection. With no replica, that is always the master.
    pub(super) fn server_of(&self, connection: Connection) -> &Server {
        match (connection, &self.replica) {
            (Connection::Replica, Some(replica)) => &replica.server,
            _ => &self.master,
        }
    }

    /// Does an action, and shows it in the console. Changes nothing if the action is refused.
    pub fn act(&mut self, action: &Action) -> Result<(), Cause> {
        let was_down = self.master.status() == Status::Down;
        self.apply(action)?;
        if was_down && action.affects_restart() {
            self.rehearse_again();
        }
        if !matches!(action, Action::Send(_)) {
            self.activity.note_intervention();
        }
        self.console.record(action);
        self.position = self.position.after_action();
        self.work += 1;
        self.collect(Trigger::Action);
        Ok(())
    }

    /// When the next step is due, since the lab began. `None` if only an action can bring one.
    pub fn next_step_at(&self) -> Option<Micros> {
        self.next_turn().map(|turn| turn.time)
    }

    /// Takes the next step that reports something, with the silent ones before it, and returns `true`.
    /// If none is due by `limit`, it moves the clock there and returns `false`.
    pub fn step_within(&mut self, limit: Micros) -> bool {
        while let Some(turn) = self.next_turn()
            && turn.time <= limit
        {
            self.move_clock(turn.time);
            self.step_actor(turn.actor);
            let has_reported = self.servers().any(|server| server.host().has_events());
            if has_reported {
                self.position = self.position.after_step();
            }
            self.collect(Trigger::Step);
            if has_reported {
                return true;
            }
        }
        self.move_clock(limit);
        // A limit in the past says nothing of what is due at present.
        if self.position.time == limit {
            self.position.settled = true;
        }
        false
    }

    fn next_turn(&self) -> Option<Turn> {
        let replica = self.replica.as_ref();
        let due_times = [
            (Actor::Master, self.master.next_step_at()),
            (Actor::Replica, replica.and_then(|replica| replica.server.next_step_at())),
            (Actor::Link, replica.and_then(Replica::next_delivery_at)),
            (Actor::Workload, self.workload.as_ref().map(Workload::next_step_at)),
        ];
        let mut first: Option<Turn> = None;
        for (actor, due_at) in due_times {
            let Some(due_at) = due_at else { continue };
            // The clock never goes back, so whoever is overdue is due now.
            let time = due_at.max(self.now()) - self.master.host().epoch();
            if first.is_none_or(|first| time < first.time) {
                first = Some(Turn { actor, time });
            }
        }
        first
    }

    fn step_actor(&mut self, actor: Actor) {
        self.work += 1;
        match actor {
            Actor::Master => self.master.step(),
            Actor::Replica => {
                let replica = self.replica.as_mut().expect("a replica that is due exists");
                replica.server.step();
            }
            Actor::Link => {
                let replica = self.replica.as_mut().expect("a link that is due leads to a replica");
                replica.deliver(&mut self.master);
            }
            Actor::Workload => {
                let workload = self.workload.as_mut().expect("a workload that is due exists");
                self.work += workload.load.weight();
                workload.step(&mut self.master);
            }
        }
    }

    /// Moves both machines' clocks on to `time` since the lab began, unless they are there already.
    fn move_clock(&mut self, time: Micros) {
        if time <= self.position.time {
            return;
        }
        self.position.time = time;
        self.position.steps = 0;
        let now = self.master.host().epoch() + time;
        self.master.advance_to(now);
        if let Some(replica) = &mut self.replica {
            replica.server.advance_to(now);
        }
    }
}
