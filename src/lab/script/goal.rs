//! What a line waits for, and the steps that bring it there.
//!
//! | Line | It is over when |
//! | --- | --- |
//! | A command | Its reply has arrived, or it has shut the server down |
//! | `.start` | The server has loaded its data |
//! | `.term` | The server is gone |
//! | `.wait` | The clock has reached a time, and all that was due by then has happened |
//! | `.step` | So many steps have reported something, or the machine has come to rest |
//!
//! No line may run for ever, so each has a limit in time or in work.

use crate::{
    lab::{Lab, action::Action, console::Connection, error::Cause, line::Line, version::Version},
    os::{Micros, SECOND},
    server::{Server, Status, event::EventData},
};

/// Ten years. No line begins later than this.
const END_OF_TIME: Micros = 3653 * 86_400 * SECOND;
/// A line that began in time may step on until this.
const MAX_STEP_TIME: Micros = 2 * END_OF_TIME;
/// What one wait may cost: in small commands of a workload or, without one, in steps.
pub const MAX_WORK: u64 = 10_000_000;
/// How far past the next timer one step of a wait may look, so that it stays short even when nothing is reported.
const MAX_STRIDE: Micros = 10 * SECOND;
/// After this many silent timers in a row the machine counts as at rest. It is an hour of the cron's usual ticks.
const MAX_IDLE_TICKS: usize = 36_000;

/// What a running line is waiting for. Times are since the lab began.
#[derive(Clone, Copy, Debug)]
pub(super) enum Goal {
    /// The reply to the command with this tag. If the server ends first, its log from `log_from` on says why.
    Reply { tag: u64, connection: Connection, log_from: u64 },
    /// The end of loading. If the server ends first, its log from `log_from` on says why.
    Ready { log_from: u64 },
    /// The server's end, which comes at the time `until` at the latest. The world's work was `work_from` at first.
    Down { until: Micros, work_from: u64 },
    /// The time `until`. The wait began at the time `from`, when the world's work was `work_from`.
    Time { from: Micros, until: Micros, work_from: u64 },
    /// So many more steps. The first was asked for at the time `from`.
    Steps { left: u64, from: Micros },
}

impl Goal {
    /// How much of the way is still to go at the time `now`, from 0 to 1.
    pub(super) fn share_left(self, now: Micros) -> f64 {
        match self {
            Goal::Time { from, until, .. } => (until - now) as f64 / (until - from).max(1) as f64,
            // There is no telling how long these will take.
            Goal::Reply { .. } | Goal::Ready { .. } | Goal::Down { .. } | Goal::Steps { .. } => 0.5,
        }
    }
}

/// The warnings that explain why a server ended, from those logged after the first `log_from` lines.
pub fn last_warnings(server: &Server, log_from: u64) -> String {
    let mut warnings = Vec::new();
    for line in server.host().log().since(log_from) {
        if !line.is_warning() {
            continue;
        }
        if line.text() == "Server initialized" || line.text().starts_with("WARNING Memory overcommit") {
            // Every start logs its banner as warnings too, and one of these lines ends it.
            warnings.clear();
        } else {
            warnings.push(line.text());
        }
    }
    warnings.join("\n")
}

#[doc(hidden)]
impl Lab {
    /// Takes the next step that reports something, however far off it is.
    /// Returns `false` if there is none within a simulated hour of idle timers.
    pub fn step_to_next_event(&mut self) -> bool {
        for _ in 0..MAX_IDLE_TICKS {
            let Some(time) = self.next_step_or_action_at() else { return false };
            if time > MAX_STEP_TIME {
                return false;
            }
            let has_reported = self.step_within(time);
            if has_reported {
                return true;
            }
        }
        false
    }

    /// When the next step is due or, in a lab that has been rewound, the next recorded action if that is sooner.
    fn next_step_or_action_at(&self) -> Option<Micros> {
        let step_at = self.world.next_step_at();
        let Some(recorded) = self.history.as_ref().and_then(|history| history.next_entry(self.world.position)) else {
            return step_at;
        };
        let action_at = recorded.at.time;
        Some(step_at.map_or(action_at, |step_at| step_at.min(action_at)))
    }

    /// Does the part of a line that takes no time, and returns what it then waits for, if anything.
    pub(super) fn begin_line(&mut self, line: Line) -> Result<Option<Goal>, Cause> {
        let now = self.world.position.time;
        if now > END_OF_TIME {
            return Err(Cause::EndOfTime {});
        }
        let goal = match line {
            Line::Command(args) => {
                let tag = self.world.console.next_tag();
                let connection = self.world.console.connection;
                let log_from = self.world.server_of(connection).host().log().total();
                self.act(Action::Send(args))?;
                Goal::Reply { tag, connection, log_from }
            }
            Line::Start => {
                self.act(Action::Start)?;
                Goal::Ready { log_from: self.world.master.host().log().total() }
            }
            Line::Term(grace) => {
                self.check_workload_for(grace)?;
                self.act(Action::Term(grace))?;
                Goal::Down { until: now + grace, work_from: self.world.work }
            }
            Line::Wait(duration) => {
                self.check_workload_for(duration)?;
                Goal::Time { from: now, until: now + duration, work_from: self.world.work }
            }
            Line::Step(count) => Goal::Steps { left: count, from: now },
            Line::Act(action) => {
                self.act(action)?;
                return Ok(None);
            }
            Line::Settings(settings) => return self.take_settings(&settings).map(|()| None),
            // These are for the script's queue, or for whoever reads its lines.
            Line::Help | Line::Note(_) | Line::Monitored(_) | Line::Comment(_) => return Ok(None),
            Line::Version(version) if self.world.position.actions > 0 => {
                self.apply_late_version(version)?;
                return Ok(None);
            }
            Line::Version(_) | Line::Profile(_) | Line::Seed(_) | Line::Clock(_) => {
                self.apply_header(&line)?;
                return Ok(None);
            }
        };
        // In a lab that has been rewound, a line that waits makes a new future. It does not replay the old one.
        if let Some(history) = &mut self.history {
            history.branch(self.world.position);
        }
        Ok(Some(goal))
    }

    /// Refuses a wait in which the workload would send too much.
    fn check_workload_for(&self, duration: Micros) -> Result<(), Cause> {
        let Some(workload) = &self.world.workload else { return Ok(()) };
        let commands = workload.load.rate * (duration / SECOND) as u64;
        let max_commands = MAX_WORK / workload.load.weight();
        if commands > max_commands {
            return Err(Cause::TooMuchWork { most: max_commands });
        }
        Ok(())
    }

    /// Version 1 allowed its `.version` line anywhere. Its settings then count from that line on.
    fn apply_late_version(&mut self, version: Version) -> Result<(), Cause> {
        if version == self.options.version {
            Ok(())
        } else if version == Version::One {
            self.act(Action::Version(version))
        } else {
            Err(Cause::LateHeader { name: ".version".to_owned() })
        }
    }

    /// Begins the lab again with the option that a header line sets. That is allowed only before the first action.
    fn apply_header(&mut self, line: &Line) -> Result<(), Cause> {
        if self.world.position.actions > 0 {
            let name = line.header_name().expect("the line is a header");
            return Err(Cause::LateHeader { name: name.to_owned() });
        }
        let options = self.options.with_header(line).expect("the line is a header");
        let mut begun_again = Lab::new(options);
        for comment in self.comments() {
            begun_again.add_comment(None, &comment.text);
        }
        *self = begun_again;
        Ok(())
    }

    /// Takes one step towards a goal, and returns what is left of it.
    pub(super) fn step_for_goal(&mut self, goal: Goal) -> Result<Option<Goal>, Cause> {
        let is_reached = match goal {
            Goal::Reply { tag, connection, log_from } => self.step_for_reply(tag, connection, log_from)?,
            Goal::Ready { log_from } => self.step_for_ready(log_from)?,
            Goal::Down { until, work_from } => {
                self.step_for_time(until, work_from)?;
                !self.world.master.is_running()
            }
            Goal::Time { until, work_from, .. } => self.step_for_time(until, work_from)?,
            Goal::Steps { left: 0, .. } => true,
            Goal::Steps { left, from } => {
                self.check_memory()?;
                let has_stepped = self.step_to_next_event();
                if has_stepped {
                    return Ok(Some(Goal::Steps { left: left - 1, from }));
                }
                // The machine is at rest, so the other steps would find nothing either.
                true
            }
        };
        if is_reached { Ok(None) } else { Ok(Some(goal)) }
    }

    /// Returns whether the command with this tag is over.
    fn step_for_reply(&mut self, tag: u64, connection: Connection, log_from: u64) -> Result<bool, Cause> {
        if self.world.server_of(connection).is_running() && self.world.console.is_waiting(tag) {
            self.step_or_give_up()?;
        }
        let server = self.world.server_of(connection);
        if server.is_running() {
            Ok(!self.world.console.is_waiting(tag))
        } else if self.has_just_shut_down(connection) {
            // Redis sends no reply to a SHUTDOWN that works.
            Ok(true)
        } else {
            Err(Cause::NoReply { log: last_warnings(server, log_from) })
        }
    }

    /// Whether the latest event is a clean exit of the server at the other end of `connection`.
    fn has_just_shut_down(&self, connection: Connection) -> bool {
        let Some(latest) = self.world.moments.iter().next_back() else { return false };
        latest.event.data == EventData::Exit { status: 0 } && connection.leads_to_server_of(&latest.event)
    }

    /// Returns whether the master has loaded its data.
    fn step_for_ready(&mut self, log_from: u64) -> Result<bool, Cause> {
        if self.world.master.status() == Status::Loading {
            self.step_or_give_up()?;
        }
        let master = &self.world.master;
        if master.status() == Status::Down {
            return Err(Cause::RefusedToStart { log: last_warnings(master, log_from) });
        }
        Ok(master.status() == Status::Ready)
    }

    /// Returns whether all that is due by `until` has happened.
    fn step_for_time(&mut self, until: Micros, work_from: u64) -> Result<bool, Cause> {
        self.check_memory()?;
        // A server that retries something for ever is as much work as a workload, but cannot be foreseen.
        if self.world.workload.is_none() && self.world.work > work_from + MAX_WORK {
            return Err(Cause::TooBusy { most: MAX_WORK });
        }
        let limit = match self.world.next_step_at() {
            Some(next) => until.min(next + MAX_STRIDE),
            None => until,
        };
        let has_reported = self.step_within(limit);
        Ok(!has_reported && limit == until)
    }

    /// Takes a step for a line that waits for the server. Fails if not even the clock can move.
    fn step_or_give_up(&mut self) -> Result<(), Cause> {
        self.check_memory()?;
        let before = self.world.position;
        let has_reported = self.step_to_next_event();
        if !has_reported && self.world.position == before {
            return Err(Cause::EndOfTime {});
        }
        Ok(())
    }
}
