//! Time travel. The past is the list of actions, each with the position at which it was taken.
//!
//! The engine is deterministic, so that list is enough to bring back any step, and checkpoints only make it quick.
//! Time in which nobody acts adds nothing to the list.
//!
//! ```text
//! beginning          the lab, rewound           frontier
//! |----a------a--a----------|-------a------a-------|
//!                           \--b---      a new action here drops all that came after it
//! ```
//!
//! This file is the record. `travel` moves a lab along it, `comment` adds words to it, and `scenario` writes it out.

mod comment;
mod scenario;
mod travel;

pub use self::comment::Comment;
use super::{
    action::Action,
    budget::action_bytes,
    checkpoints::Checkpoints,
    script::MAX_WORK,
    world::{Position, World},
};
use crate::{os::Micros, server::Status};

/// A history takes no more actions than this.
const MAX_ACTIONS: usize = 1_000_000;
/// Half of what one wait may cost, so that the wait from one milestone to the next is never refused.
const WORK_BETWEEN_MILESTONES: u64 = MAX_WORK / 2;
/// What an entry can cost in the list, which doubles as it grows and holds its old block too while it does.
const ENTRY_BYTES: u64 = 3 * size_of::<Entry>() as u64;

/// One action of the past.
#[derive(Clone)]
pub struct Entry {
    /// The position just before the action.
    pub at: Position,
    /// What was done.
    pub action: Action,
    /// Where its reply arrived or its server was ready or gone, which lets it be written as a plain line.
    finished: Option<Position>,
    /// The tag that its reply carries, if it is a command.
    tag: u64,
    /// The real memory that this entry and those before it take.
    bytes_so_far: u64,
    /// All that the lab held just after the action, if it has a budget.
    held_bytes: u64,
}

impl Entry {
    /// Whether the step that `world` has just taken is the one that this action's line would wait for.
    fn is_finished_in(&self, world: &World) -> bool {
        match self.action {
            Action::Send(_) => world.output.iter().any(|output| output.tag == Some(self.tag)),
            Action::Start => world.master.status() == Status::Ready,
            Action::Term(_) => !world.master.is_running(),
            _ => false,
        }
    }
}

/// A place at which a scenario divides a long wait, so that no part is refused as too much work.
#[derive(Clone, Copy)]
struct Milestone {
    position: Position,
    /// The world's work by then.
    work: u64,
}

/// All that has been done to a lab, from which any of its steps can be brought back.
#[derive(Clone)]
pub struct History {
    /// The actions, oldest first.
    pub(crate) entries: Vec<Entry>,
    /// Copies of the world along the way.
    pub(super) checkpoints: Checkpoints,
    /// Oldest first.
    milestones: Vec<Milestone>,
    /// Earliest first.
    comments: Vec<Comment>,
    frontier: Position,
    edits: u64,
    branches: Vec<Position>,
}

impl History {
    /// The history of a world to which nothing has been done.
    pub(super) fn new(world: &World) -> History {
        History {
            entries: Vec::new(),
            checkpoints: Checkpoints::new(world),
            milestones: Vec::new(),
            comments: Vec::new(),
            frontier: world.position,
            edits: 0,
            branches: Vec::new(),
        }
    }

    /// The furthest that the lab has got.
    pub fn frontier(&self) -> Position {
        self.frontier
    }

    /// A count that grows with every action, comment and typed wait, but not as time merely passes or the past is
    /// replayed.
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

    /// Where the action with this index was taken. `None` if there are not that many.
    pub fn position_of_action(&self, index: usize) -> Option<Position> {
        self.entries.get(index).map(|entry| entry.at)
    }

    /// The position at which all that was due by `time` has happened, or the frontier if that is earlier.
    pub fn position_at(&self, time: Micros) -> Position {
        let actions = self.entries.partition_point(|entry| entry.at.time <= time);
        let after_every_step = Position { actions, time, steps: u64::MAX, settled: true };
        after_every_step.min(self.frontier)
    }

    /// The first action that is still to come at `position`. There is one only if the lab has been rewound.
    pub(super) fn next_entry(&self, position: Position) -> Option<&Entry> {
        self.entries.get(position.actions)
    }

    /// The real memory that the first `actions` entries take.
    pub(super) fn bytes_of(&self, actions: usize) -> u64 {
        self.entries[..actions].last().map_or(0, |entry| entry.bytes_so_far)
    }

    /// The real memory that all the entries take.
    pub(super) fn bytes(&self) -> u64 {
        self.bytes_of(self.entries.len())
    }

    /// All that the lab held just after its latest action. 0 if there is none, or the lab has no budget.
    pub(super) fn held_at_last_action(&self) -> u64 {
        self.entries.last().map_or(0, |entry| entry.held_bytes)
    }

    /// Forgets what came after `position`, for something else to happen there.
    pub(super) fn branch(&mut self, position: Position) {
        self.edits += 1;
        if position >= self.frontier {
            return;
        }
        self.branches.push(position);
        self.entries.truncate(position.actions);
        if let Some(last) = self.entries.last_mut()
            && last.finished.is_some_and(|finished| finished > position)
        {
            last.finished = None;
        }
        self.checkpoints.forget_after(position);
        self.milestones.retain(|milestone| milestone.position <= position);
        self.comments.retain(|comment| comment.position <= position);
        self.frontier = position;
    }

    /// Adds an action that was taken at `at`, in place of whatever came after that.
    fn record(&mut self, at: Position, action: Action, tag: u64) {
        self.branch(at);
        let bytes_so_far = self.bytes() + ENTRY_BYTES + action_bytes(&action);
        self.entries.push(Entry { at, action, finished: None, tag, bytes_so_far, held_bytes: 0 });
    }

    /// Notes what the lab holds now that the latest action has been recorded.
    fn note_held_bytes(&mut self, held_bytes: u64) {
        let last = self.entries.last_mut().expect("an action has just been recorded");
        last.held_bytes = held_bytes;
    }

    /// Keeps up with a world that has just moved. While the past is replayed, there is nothing new to note.
    fn observe(&mut self, world: &World, room_for_checkpoints: u64) {
        if world.position <= self.frontier {
            return;
        }
        self.frontier = world.position;

        // A line ends on the step that finishes it. A settled position is past that, so no plain line leads there.
        if let Some(last) = self.entries.last_mut()
            && last.finished.is_none()
            && !world.position.settled
            && last.is_finished_in(world)
        {
            last.finished = Some(world.position);
        }

        let work_at_last_milestone = self.milestones.last().map_or(0, |milestone| milestone.work);
        if world.work > work_at_last_milestone + WORK_BETWEEN_MILESTONES {
            self.milestones.push(Milestone { position: world.position, work: world.work });
        }
        self.checkpoints.take_if_due(world, room_for_checkpoints);
    }
}
