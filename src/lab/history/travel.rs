//! Moves a lab along its history.
//!
//! Every action goes through [`Lab::act`] and every step through [`Lab::step_within`], which keep the history and the
//! count of real memory up to date. Going back is restoring a checkpoint and stepping forward from there.

use super::{History, MAX_ACTIONS};
use crate::{
    lab::{Lab, action::Action, error::Cause, world::Position},
    os::Micros,
};

#[doc(hidden)]
impl Lab {
    /// All that has been done to the lab. `None` without [`Options::keep_history`](crate::Options::keep_history).
    pub fn history(&self) -> Option<&History> {
        self.history.as_ref()
    }

    /// Goes back to just before the last action, and forgets it.
    pub fn undo(&mut self) {
        let Some(history) = &self.history else { return };
        let Some(last_action) = history.entries[..self.position().actions].last() else { return };
        self.rewind(last_action.at);
    }

    /// Goes back to a position, and forgets all that came after it.
    pub fn rewind(&mut self, position: Position) {
        self.seek(position);
        if let Some(history) = &mut self.history {
            history.branch(position);
        }
    }

    /// When the next step is due, on either machine or of the workload, since the lab began.
    pub fn next_step_at(&self) -> Option<Micros> {
        self.world.next_step_at()
    }

    /// Does an action and records it. In a lab that has been rewound, that discards what came after.
    pub(crate) fn act(&mut self, action: Action) -> Result<(), Cause> {
        let at = self.world.position;
        let tag = self.world.console.next_tag();
        if self.history.is_some() && at.actions >= MAX_ACTIONS {
            return Err(Cause::HistoryFull { most: MAX_ACTIONS });
        }
        self.make_room_for(&action)?;
        self.world.act(&action)?;
        if let Some(history) = &mut self.history {
            history.record(at, action, tag);
        }

        // The count includes the new entry, so it can be put in that entry only afterwards.
        self.count_memory();
        let held_bytes = self.held_bytes();
        if let Some(history) = &mut self.history {
            history.note_held_bytes(held_bytes);
        }
        self.update_history();
        Ok(())
    }

    /// Takes the next step that reports something, and returns `true`. If none is due by `limit`, it moves the clock
    /// there and returns `false`. The caller asks [`Lab::check_memory`] first.
    pub fn step_within(&mut self, limit: Micros) -> bool {
        self.world.output.clear();
        let has_reported = self.step_or_replay(limit);
        if has_reported {
            self.count_memory();
        }
        self.update_history();
        has_reported
    }

    /// Steps the world. Behind the frontier, each recorded action happens again, as a step, when its place is reached.
    fn step_or_replay(&mut self, limit: Micros) -> bool {
        let recorded = self.history.as_ref().and_then(|history| history.next_entry(self.world.position));
        match recorded {
            Some(next) if self.world.position >= next.at => {
                self.world.act(&next.action).expect("an action that was recorded works again");
                true
            }
            Some(next) if next.at.time <= limit => {
                let has_reported = self.world.step_within(next.at.time);
                // Arriving at the action counts as a step, or the caller would take it that `limit` was reached.
                has_reported || self.world.position >= next.at
            }
            _ => self.world.step_within(limit),
        }
    }

    fn update_history(&mut self) {
        let room = self.room_for_checkpoints();
        if let Some(history) = &mut self.history {
            history.observe(&self.world, room);
        }
    }

    /// Goes to the latest checkpoint from which `target` can be reached, unless here is nearer.
    pub fn rewind_for(&mut self, target: Position) {
        let Some(history) = &self.history else { return };
        let Some(checkpoint) = history.checkpoints.before(target) else { return };
        let is_past_target = self.world.position > target;
        let is_shortcut = checkpoint.position > self.world.position;
        if is_past_target || is_shortcut {
            self.world = checkpoint.clone();
            self.count_memory();
        }
    }

    /// Takes one step towards `target`, and returns whether it has been reached or memory has run short.
    pub fn step_towards(&mut self, target: Position) -> bool {
        if self.world.position >= target || self.check_memory().is_err() {
            return true;
        }
        let has_stepped = self.step_within(target.time);
        !has_stepped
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
}
