//! Keeps a run up with its lab: notes the goals that are reached, types for "show me", and stops at the evidence.

use leptos::prelude::*;

use super::Run;
use crate::course::record;
use durascope::{Lab, Position, course::place::Phase};

impl Run {
    /// Follows the lab and the marks for as long as the lesson's page lives.
    pub(super) fn follow(self) {
        Effect::new(move || {
            self.marks.track();
            // Time alone can reach a goal, so the clock is tracked too.
            self.session.with_clock(|_| ());
            untrack(|| self.catch_up());
        });
        Effect::new(move || {
            self.marks.track();
            untrack(|| self.set_what_is_told());
        });
    }

    /// Where the moment of that name was in the learner's run, if it had one.
    pub fn moment(self, name: &str) -> Option<Position> {
        self.attempt.read_untracked().findings.as_ref()?.moment(name)
    }

    /// Pauses the lab at a position of the run that is being explained.
    pub fn look_at(self, position: Position) {
        // A line that was typed while looking around has replaced the rest of that run.
        if let Some(ending) = &*self.ending.read_value()
            && edits(ending) != self.session.peek(edits)
        {
            self.session.switch_to(ending.clone());
        }
        // The write that is selected may not have been made by then.
        self.session.selection.set(Default::default());
        self.session.seek(position);
    }

    /// Decides what the workbench offers and what it keeps to itself.
    pub(super) fn set_what_is_told(self) {
        let marks = self.marks.get();
        let is_secret = self.lesson.hides_setup() && marks.awaits_diagnosis(self.lesson);
        if is_secret != self.session.hides_conditions.get() {
            self.session.hides_conditions.set(is_secret);
        }
        let step = self.step();
        let is_unaided = step.is_task && marks.phase != Phase::Ask;
        self.session.suggestions.set(if is_unaided { Vec::new() } else { step.suggest.clone() });
    }

    fn catch_up(self) {
        let phase = self.phase.get();
        if phase == Phase::Explain {
            self.stop_at_evidence();
            return;
        }
        let is_at_rest = phase == Phase::Act && !self.session.is_busy();
        self.check_goals(is_at_rest);
        if !is_at_rest {
            return;
        }
        let is_done = self.attempt.read().findings.is_some();
        if is_done {
            self.finish_step();
        } else if self.is_shown() {
            self.show_next_goal();
        }
    }

    /// Brings the attempt up to date. The last goal is judged only at rest: after the question, with no line running.
    fn check_goals(self, is_at_rest: bool) {
        let step = self.step();
        let mut attempt = self.attempt.get();
        self.session.peek(|lab| {
            if is_at_rest {
                return attempt.observe(step, lab);
            }
            attempt.observe_midway(step, lab);
            if self.phase.get() == Phase::Act {
                attempt.observe_long_line(step, lab);
            }
        });
        // This runs at every tick of the clock, and setting the signal would wake its readers each time.
        let has_changed = attempt != *self.attempt.read();
        if has_changed {
            self.attempt.set(attempt);
        }
    }

    /// Types the next goal's lines, once, and then runs the trial if that is all that is left.
    fn show_next_goal(self) {
        let step = self.step();
        let next = self.attempt.read().goals_reached();
        let has_typed_it = self.marks.read().typed > next;
        let awaits_trial = self.attempt.read().awaits_trial(step);
        if !has_typed_it {
            self.marks.write().typed = next + 1;
            self.session.submit(&step.goals[next].solution());
        } else if awaits_trial {
            self.run_trial();
        }
    }

    fn finish_step(self) {
        self.marks.write().phase = Phase::Explain;
        self.stop_at_evidence();
        let standing = self.marks.read().standing(self.lesson);
        if let Some(standing) = standing {
            record::record(&self.lesson.id, standing);
        }
    }

    /// Keeps the lab as the step has left it, and shows the moment that answers its question. It does so only once.
    fn stop_at_evidence(self) {
        if self.ending.read_value().is_some() {
            return;
        }
        let ending = self.session.peek(Lab::clone);
        let evidence = self.attempt.read().findings.as_ref().and_then(|findings| findings.evidence());
        let position = evidence.unwrap_or(ending.position());
        self.ending.set_value(Some(ending));
        self.look_at(position);
    }
}

/// A count that changes whenever something is done to a lab, but not when it is only played or rewound.
pub(super) fn edits(lab: &Lab) -> u64 {
    lab.history().map_or(0, |history| history.edits())
}
