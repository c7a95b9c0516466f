//! Time travel. The past is the list of actions; checkpoints only make replaying it quick.
//! Time in which nobody acts adds nothing to the list.

use std::fmt::{self, Write};

use super::{
    Lab,
    action::Action,
    budget::action_bytes,
    checkpoints::Checkpoints,
    error::Cause,
    line::{MAX_WAIT, VERSION, show_command, show_duration},
    script::MAX_WORK,
    world::{Position, World},
};
use crate::os::Micros;

pub const MAX_ACTIONS: usize = 1_000_000;

#[derive(Clone)]
pub struct Entry {
    pub at: Position,
    pub action: Action,
    /// Where its reply arrived or its server was ready, which lets it be written as a plain line.
    finished: Option<Position>,
    tag: u64,
    /// The real memory that this entry and those before it take.
    bytes_so_far: u64,
    /// All that the lab held just after the action, if it has a budget.
    pub held_bytes: u64,
}

#[derive(Clone)]
pub struct History {
    pub(crate) entries: Vec<Entry>,
    pub(super) checkpoints: Checkpoints,
    /// Where a scenario divides its waits, so that none is refused as too much work; and the work by then.
    milestones: Vec<(Position, u64)>,
    /// The furthest that the lab has got.
    pub(super) frontier: Position,
    /// Grows with every action and every typed wait, but not as time merely passes or the past is replayed.
    edits: u64,
    /// Each position from which the lab took another path, oldest first.
    branches: Vec<Position>,
}

impl History {
    /// The furthest that the lab has got.
    pub fn frontier(&self) -> Position {
        self.frontier
    }

    /// It grows with every action and every typed wait, but not as time merely passes or the past is replayed.
    pub fn edits(&self) -> u64 {
        self.edits
    }

    /// Each position from which the lab took another path, oldest first.
    pub fn branches(&self) -> &[Position] {
        &self.branches
    }

    /// The actions, oldest first, each with where it was taken.
    pub fn actions(&self) -> impl DoubleEndedIterator<Item = (Position, &Action)> + ExactSizeIterator {
        self.entries.iter().map(|entry| (entry.at, &entry.action))
    }

    pub(super) fn new(world: &World) -> History {
        History {
            entries: Vec::new(),
            checkpoints: Checkpoints::new(world),
            milestones: Vec::new(),
            frontier: world.position,
            edits: 0,
            branches: Vec::new(),
        }
    }

    /// Forgets what came after `position`, for something else to happen there.
    pub(super) fn branch(&mut self, position: Position) {
        self.edits += 1;
        if position < self.frontier {
            self.branches.push(position);
            self.entries.truncate(position.actions);
            self.entries
                .last_mut()
                .into_iter()
                .for_each(|last| last.finished = last.finished.filter(|&at| at <= position));
            self.checkpoints.forget_after(position);
            self.milestones.retain(|(milestone, _)| *milestone <= position);
            self.frontier = position;
        }
    }

    fn record(&mut self, at: Position, action: Action, tag: u64) {
        self.branch(at);
        // The list doubles as it grows, and holds its old block too while it does.
        let bytes_so_far = self.bytes_of(self.entries.len()) + 3 * size_of::<Entry>() as u64 + action_bytes(&action);
        self.entries.push(Entry { at, action, finished: None, tag, bytes_so_far, held_bytes: 0 });
    }

    /// To be told after every move.
    fn observe(&mut self, world: &World, room_for_checkpoints: u64) {
        if world.position <= self.frontier {
            return;
        }
        self.frontier = world.position;
        if let Some(last) = self.entries.last_mut().filter(|last| last.finished.is_none() && !world.position.settled) {
            let finished = match last.action {
                Action::Send(_) => world.output.iter().any(|output| output.tag == Some(last.tag)),
                Action::Start => world.master.status() == crate::server::Status::Ready,
                _ => false,
            };
            last.finished = finished.then_some(world.position);
        }
        if world.work > self.milestones.last().map_or(0, |(_, work)| *work) + MAX_WORK / 2 {
            self.milestones.push((world.position, world.work));
        }
        self.checkpoints.take_if_due(world, room_for_checkpoints);
    }

    /// The real memory that the first `actions` take.
    pub(super) fn bytes_of(&self, actions: usize) -> u64 {
        self.entries[..actions].last().map_or(0, |entry| entry.bytes_so_far)
    }

    /// Writes the scenario lines that lead from one position to a later one.
    pub fn write_between(&self, out: &mut dyn Write, from: Position, to: Position) -> fmt::Result {
        let mut position = from;
        for index in from.actions..to.actions {
            let entry = &self.entries[index];
            out.write_str(&self.gaps(position, entry.at))?;
            let next = if index + 1 < to.actions { self.entries[index + 1].at } else { to };
            let finished = entry.finished.filter(|&finished| finished <= next);
            match (&entry.action, finished) {
                (Action::Send(args), Some(_)) => writeln!(out, "{}", show_command(args))?,
                (Action::Start, Some(_)) => writeln!(out, ".start")?,
                (action, _) => writeln!(out, "{action}")?,
            }
            position = finished.unwrap_or(Position { actions: index + 1, settled: false, ..entry.at });
        }
        out.write_str(&self.gaps(position, to))
    }

    /// The waits between two positions with no action between, divided at the milestones.
    fn gaps(&self, mut from: Position, to: Position) -> String {
        let mut text = String::new();
        let later = &self.milestones[self.milestones.partition_point(|(milestone, _)| *milestone <= from)..];
        for &(milestone, _) in later.iter().take_while(|(milestone, _)| *milestone < to) {
            write_gap(&mut text, from, milestone);
            from = milestone;
        }
        write_gap(&mut text, from, to);
        text
    }

    /// The position at which all that happened by `time` has.
    pub fn position_at(&self, time: Micros) -> Position {
        let actions = self.entries.partition_point(|entry| entry.at.time <= time);
        Position { actions, time, steps: u64::MAX, settled: true }.min(self.frontier)
    }
}

/// The lines that lead from one position to another with no action between.
pub fn write_gap(text: &mut String, from: Position, to: Position) {
    let mut wait = to.time - from.time - i64::from(!to.settled);
    let steps = if to.time == from.time { to.steps - from.steps } else { to.steps };
    while wait > MAX_WAIT {
        let _ = writeln!(text, ".wait {}", show_duration(MAX_WAIT));
        wait -= MAX_WAIT;
    }
    if wait >= 0 && to != from {
        let _ = writeln!(text, ".wait {}", show_duration(wait));
    }
    if !to.settled && steps > 0 {
        let _ = writeln!(text, ".step {steps}");
    }
}

#[doc(hidden)]
impl Lab {
    /// `None` without [`Options::keep_history`](crate::Options::keep_history).
    pub fn history(&self) -> Option<&History> {
        self.history.as_ref()
    }

    /// When the next step is due, on either machine or of the workload, since the lab began.
    pub fn next_step_at(&self) -> Option<Micros> {
        self.world.next_step_at()
    }

    /// Runs a copy of the machines for at most `steps` steps and `duration`, and throws it away.
    pub(crate) fn try_ahead(&self, steps: usize, duration: Micros) {
        let mut world = self.world.clone();
        let limit = world.position.time + duration;
        for _ in 0..steps {
            let has_stepped = world.step_within(limit);
            if !has_stepped {
                break;
            }
        }
    }

    /// Goes to the latest checkpoint from which `target` can be reached, unless here is nearer.
    pub fn rewind_for(&mut self, target: Position) {
        let Some(history) = &self.history else { return };
        let checkpoint = history.checkpoints.before(target);
        if let Some(checkpoint) =
            checkpoint.filter(|checkpoint| target < self.world.position || checkpoint.position > self.world.position)
        {
            self.world = checkpoint.clone();
            self.count_memory();
        }
    }

    /// Takes one step towards `target`, and returns whether it has been reached or memory has run short.
    pub fn step_towards(&mut self, target: Position) -> bool {
        self.world.position >= target || self.check_memory().is_err() || !self.step_within(target.time)
    }

    /// Runs until something is reported, and returns `true`; or, failing that, until `limit`.
    /// The caller asks [`Lab::check_memory`] first.
    pub fn step_within(&mut self, limit: Micros) -> bool {
        self.world.output.clear();
        let reported = self.move_world(limit);
        if reported {
            self.count_memory();
        }
        self.observe();
        reported
    }

    /// Behind the frontier, the recorded actions happen again as their places are reached.
    fn move_world(&mut self, limit: Micros) -> bool {
        let Some(history) = &self.history else { return self.world.step_within(limit) };
        match history.entries.get(self.world.position.actions) {
            Some(next) if self.world.position >= next.at => {
                self.world.act(&next.action).expect("an action that was recorded works again");
                true
            }
            Some(next) if next.at.time <= limit => {
                self.world.step_within(next.at.time) || self.world.position >= next.at
            }
            _ => self.world.step_within(limit),
        }
    }

    fn observe(&mut self) {
        let room = self.room_for_checkpoints();
        if let Some(history) = &mut self.history {
            history.observe(&self.world, room);
        }
    }

    pub(crate) fn act(&mut self, action: Action) -> Result<(), Cause> {
        let (at, tag) = (self.world.position, self.world.console.next_tag());
        if self.history.is_some() && at.actions >= MAX_ACTIONS {
            return Err(Cause::HistoryFull { most: MAX_ACTIONS });
        }
        self.make_room_for(&action)?;
        self.world.act(&action)?;
        if let Some(history) = &mut self.history {
            history.record(at, action, tag);
        }
        self.count_memory();
        let held_bytes = self.held_bytes();
        if let Some(entry) = self.history.as_mut().and_then(|history| history.entries.last_mut()) {
            entry.held_bytes = held_bytes;
        }
        self.observe();
        Ok(())
    }

    pub fn header(&self) -> String {
        let options = &self.options;
        format!(
            ".version {VERSION}\n.profile {}\n.seed {}\n.clock {}\n",
            options.profile, options.seed, options.start_time_ms
        )
    }

    pub(super) fn write_scenario(&self, history: &History) -> String {
        let mut text = self.header();
        history.write_between(&mut text, Position::default(), self.world.position).expect("a string takes any text");
        text
    }
}
