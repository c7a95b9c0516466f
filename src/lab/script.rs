//! Runs scenario lines a step at a time, so that the page can show them, or stay responsive, meanwhile.

use std::collections::VecDeque;

use super::{
    Lab,
    action::Action,
    clock_jump::ClockJump,
    console::Connection,
    error::{Cause, Error},
    line::Line,
    options::Options,
    text,
    workload::Workload,
};
use crate::{
    format::reply::Reply,
    os::{Micros, SECOND},
    server::{
        Server, Status,
        event::{EventData, Lane},
    },
};

const END_OF_TIME: Micros = 3653 * 86_400 * SECOND;
/// What one wait may cost: in small commands of a workload or, without one, in steps.
pub const MAX_WORK: u64 = 10_000_000;
/// How far past the next timer one step may look, so that a step stays short even when nothing is reported.
const STRIDE: Micros = 10 * SECOND;

/// What the current line is waiting for.
#[derive(Clone, Copy, Debug)]
enum Goal {
    Reply { tag: u64, connection: Connection, log_from: u64 },
    Ready { log_from: u64 },
    Time { from: Micros, until: Micros, work_from: u64 },
    Steps { left: u64, from: Micros },
}

#[derive(Clone, Debug, Default)]
pub struct Script {
    lines: VecDeque<(Option<usize>, Line)>,
    current: Option<(Option<usize>, Goal)>,
    total: usize,
    /// The reply to each command, as it arrives. Published messages come here too.
    pub replies: Vec<(Option<u64>, Reply)>,
    /// Set when a `.step` line ends that has moved the clock far, for whoever runs the script to take and tell.
    pub clock_jump: Option<ClockJump>,
}

impl Script {
    /// Reads all of `text` before anything runs, so that a mistake in it changes nothing.
    pub fn parse(text: &str) -> Result<Script, Error> {
        let mut script = Script::default();
        for (number, line) in text::lines(text) {
            if let Some(line) = Line::parse(line).map_err(|cause| cause.at(Some(number)))? {
                script.push(Some(number), line);
            }
        }
        Ok(script)
    }

    pub fn push(&mut self, number: Option<usize>, line: Line) {
        self.lines.push_back((number, line));
        self.total += 1;
    }

    pub fn append(&mut self, other: Script) {
        other.lines.into_iter().for_each(|(number, line)| self.push(number, line));
    }

    /// Takes the header lines off the top, and returns `options` as they change it.
    pub fn take_header(&mut self, mut options: Options) -> Options {
        while let Some(changed) = self.lines.front().and_then(|(_, line)| with_header(&options, line)) {
            options = changed;
            self.lines.pop_front();
        }
        options
    }

    pub fn is_done(&self) -> bool {
        self.lines.is_empty() && self.current.is_none()
    }

    /// Lines that have not begun.
    pub fn backlog(&self) -> usize {
        self.lines.len()
    }

    pub fn is_waiting_for_time(&self) -> bool {
        matches!(self.current, Some((_, Goal::Time { .. })))
    }

    pub fn awaits_server(&self) -> bool {
        matches!(self.current, Some((_, Goal::Reply { .. } | Goal::Ready { .. })))
    }

    /// From 0 to 1.
    pub fn progress(&self, lab: &Lab) -> f64 {
        let left_of_current = match self.current {
            Some((_, Goal::Time { from, until, .. })) => {
                (until - lab.world.position.time) as f64 / (until - from).max(1) as f64
            }
            Some(_) => 0.5,
            None => 0.0,
        };
        (1.0 - (self.lines.len() as f64 + left_of_current) / self.total.max(1) as f64).clamp(0.0, 1.0)
    }
}

fn with_header(options: &Options, line: &Line) -> Option<Options> {
    match *line {
        Line::Profile(profile) => Some(options.clone().profile(profile)),
        Line::Seed(seed) => Some(options.clone().seed(seed)),
        Line::Clock(ms) => Some(options.clone().start_time_ms(ms)),
        _ => None,
    }
}

/// The warnings that explain why a server ended.
pub(super) fn last_words(server: &Server, log_from: u64) -> String {
    let lines: Vec<String> =
        server.host.log.since(log_from).filter(|line| line.is_warning()).map(|line| line.text().to_owned()).collect();
    let banner = lines.iter().rposition(|line| line == "Server initialized").map_or(0, |index| index + 1);
    lines[banner..].join("\n")
}

#[doc(hidden)]
impl Lab {
    /// Begins the script's next line, or takes one step of the current one. After an error it goes on with the next.
    pub fn step_script(&mut self, script: &mut Script) -> Result<(), Error> {
        self.world.output.clear();
        let (number, goal) = match script.current.take() {
            Some((number, goal)) => {
                let left = self.step_for_goal(goal);
                if let Goal::Steps { from, .. } = goal
                    && !matches!(left, Ok(Some(_)))
                {
                    script.clock_jump = ClockJump::between(from, self.world.position.time, number);
                }
                (number, left)
            }
            None => {
                let Some((number, line)) = script.lines.pop_front() else { return Ok(()) };
                if line.needs_server() && self.world.master.status() == Status::NeverStarted {
                    script.lines.push_front((number, line));
                    (number, self.begin(Line::Start))
                } else {
                    (number, self.begin(line))
                }
            }
        };
        script.replies.extend(self.world.output.drain(..).map(|output| (output.tag, output.reply)));
        script.current = goal.map_err(|cause| cause.at(number))?.map(|goal| (number, goal));
        Ok(())
    }

    fn server_of(&self, connection: Connection) -> &Server {
        self.world
            .replica
            .as_ref()
            .filter(|_| connection == Connection::Replica)
            .map_or(&self.world.master, |replica| &replica.server)
    }

    fn begin(&mut self, line: Line) -> Result<Option<Goal>, Cause> {
        let (position, connection) = (self.world.position, self.world.console.connection);
        if position.time > END_OF_TIME {
            return Err(Cause::EndOfTime {});
        }
        let goal = match line {
            Line::Command(args) => {
                let goal = Goal::Reply {
                    tag: self.world.console.next_tag(),
                    connection,
                    log_from: self.server_of(connection).host.log.total,
                };
                self.act(Action::Send(args))?;
                goal
            }
            Line::Start => {
                self.act(Action::Start)?;
                Goal::Ready { log_from: self.world.master.host.log.total }
            }
            Line::Wait(duration) => {
                if let Some(Workload { load, .. }) = &self.world.workload
                    && load.rate * (duration / SECOND) as u64 > MAX_WORK / load.weight()
                {
                    return Err(Cause::TooMuchWork { most: MAX_WORK / load.weight() });
                }
                Goal::Time { from: position.time, until: position.time + duration, work_from: self.world.work }
            }
            Line::Step(count) => Goal::Steps { left: count, from: position.time },
            Line::Act(action) => return self.act(action).map(|()| None),
            Line::Help => return Ok(None),
            Line::Profile(_) | Line::Seed(_) | Line::Clock(_) => {
                let name = match line {
                    Line::Profile(_) => ".profile",
                    Line::Seed(_) => ".seed",
                    _ => ".clock",
                };
                let options = with_header(&self.options, &line).filter(|_| position.actions == 0);
                *self = Lab::new(options.ok_or_else(|| Cause::LateHeader { name: name.to_owned() })?);
                return Ok(None);
            }
        };
        if let Some(history) = &mut self.history {
            history.branch(self.world.position);
        }
        Ok(Some(goal))
    }

    /// Returns the goal that is left.
    fn step_for_goal(&mut self, goal: Goal) -> Result<Option<Goal>, Cause> {
        let reached = match goal {
            Goal::Steps { left: 0, .. } => true,
            Goal::Steps { left, from } => {
                self.check_memory()?;
                return Ok(self.step_to_next_event().then_some(Goal::Steps { left: left - 1, from }));
            }
            Goal::Time { until, work_from, .. } => {
                self.check_memory()?;
                // A server that retries something for ever is as much work as a workload, but cannot be foreseen.
                if self.world.workload.is_none() && self.world.work > work_from + MAX_WORK {
                    return Err(Cause::TooBusy { most: MAX_WORK });
                }
                let limit = self.world.next_step_at().map_or(until, |next| until.min(next + STRIDE));
                !self.step_within(limit) && limit == until
            }
            Goal::Ready { log_from } => {
                if self.world.master.status() == Status::Loading {
                    self.step_or_give_up()?;
                }
                match self.world.master.status() {
                    Status::Down => {
                        return Err(Cause::RefusedToStart { log: last_words(&self.world.master, log_from) });
                    }
                    status => status == Status::Ready,
                }
            }
            Goal::Reply { tag, connection, log_from } => {
                if self.server_of(connection).is_running() && self.world.console.is_waiting(tag) {
                    self.step_or_give_up()?;
                }
                let server = self.server_of(connection);
                let asked_to_end = |event: &crate::Event| {
                    event.data == EventData::Exit { status: 0 }
                        && (event.lane == Lane::Replica) == (connection == Connection::Replica)
                };
                if !server.is_running()
                    && !self.world.moments.iter().next_back().is_some_and(|last| asked_to_end(&last.event))
                {
                    return Err(Cause::NoReply { log: last_words(server, log_from) });
                }
                !server.is_running() || !self.world.console.is_waiting(tag)
            }
        };
        Ok((!reached).then_some(goal))
    }

    fn step_or_give_up(&mut self) -> Result<(), Cause> {
        self.check_memory()?;
        let before = self.world.position;
        (self.step_to_next_event() || self.world.position != before).then_some(()).ok_or(Cause::EndOfTime {})
    }

    /// Runs until something is reported. Returns `false` if nothing is, within a simulated hour of idle timers.
    pub fn step_to_next_event(&mut self) -> bool {
        const IDLE_TICKS: usize = 36_000;
        for _ in 0..IDLE_TICKS {
            let recorded = self.history.as_ref().and_then(|history| history.entries.get(self.world.position.actions));
            let next = self.world.next_step_at().into_iter().chain(recorded.map(|entry| entry.at.time)).min();
            match next.filter(|&time| time <= 2 * END_OF_TIME) {
                Some(time) if self.step_within(time) => return true,
                Some(_) => {}
                None => break,
            }
        }
        false
    }
}
