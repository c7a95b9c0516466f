//! Runs a paused lab on to its next decisive moment, for a presenter who has pressed the key for it.

use super::Player;
use crate::pacer::for_a_slice;
use durascope::{
    Crash, Lab,
    internal::{Micros, SECOND, trail::Pace},
};

/// The longest that the lab hurries on in search of a decisive moment. The kernel writes any file back within this.
const MAX_HURRY: Micros = 40 * SECOND;

impl Player {
    /// Begins to run, without a rest, to the next decisive step, or until all that was begun has ended.
    pub fn hurry_to_next_moment(&mut self) {
        self.seeking = None;
        self.resumes = false;
        self.forget_pace();
        self.hurries_until = Some(self.time() + MAX_HURRY);
        self.hurry();
    }

    /// Goes on for one slice.
    pub(super) fn hurry(&mut self) {
        for_a_slice(|| {
            let Some(limit) = self.hurries_until else { return false };
            let seen = self.lab.moment_count();
            let has_stepped = if self.script.is_done() {
                !is_settled(&self.lab) && self.check_room() && self.lab.step_within(limit)
            } else {
                self.step_script();
                true
            };
            if !has_stepped || self.read_step(seen) == Some(Pace::Decisive) {
                self.hurries_until = None;
            }
            true
        });
    }
}

/// Whether nothing more is to come of what has been typed: no child is at work, and the AOF is all on the disk.
fn is_settled(lab: &Lab) -> bool {
    let has_working_child = lab.child().is_some() && !lab.conditions().is_child_held;
    let has_writes_on_the_way = lab.process().is_aof_on && lab.if_it_crashed(Crash::PowerCut).writes().count() > 0;
    !has_working_child && !has_writes_on_the_way && lab.process().loading.is_none()
}
