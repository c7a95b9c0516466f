//! Places in a lab's history.
//!
//! Time alone cannot name a place, because an action takes no time and many steps can share one microsecond. So a
//! position also counts the actions before it, and the steps taken at its microsecond.

use crate::{os::Micros, server::event::Event};

/// A place in a lab's history, between two steps. Later places compare greater.
// The derived order compares the fields from top to bottom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// How many actions come before it.
    pub(crate) actions: usize,
    /// The time since the lab began.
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

    /// The time since the lab began.
    pub fn time(self) -> Micros {
        self.time
    }

    /// Whether all that was due by its time has happened.
    pub fn is_settled(self) -> bool {
        self.settled
    }

    /// Whether the same actions and steps come before both, at the same time.
    pub fn is_same_step_as(self, other: Position) -> bool {
        self.actions == other.actions && self.time == other.time && self.steps == other.steps
    }

    /// The position just after an action that is taken here. The action may have made more steps due.
    pub(in crate::lab) fn after_action(self) -> Position {
        Position { actions: self.actions + 1, settled: false, ..self }
    }

    /// The position just after a step that is taken here and reports something.
    pub(super) fn after_step(self) -> Position {
        Position { steps: self.steps + 1, settled: false, ..self }
    }
}

/// An event, and where in the lab's history it happened.
#[derive(Clone, Debug, PartialEq)]
pub struct Moment {
    /// The position just after the event's step.
    pub position: Position,
    /// What happened.
    pub event: Event,
}
