//! A learner's way through one step of a lesson. Goals are reached in order, and stay reached.
//!
//! An attempt only watches the lab. It does not care what was typed, so any way of reaching a goal counts.

use std::time::Duration;

use super::{
    lesson::Step,
    play,
    probe::{Reading, Since},
};
use crate::{Error, Lab, Position};

/// After a goal's lines have run, time may have to do the rest. This much passes between two looks at the goal.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// How many looks a goal gets before its lines are taken to have failed.
const MAX_POLLS: usize = 300;

/// How far a learner has got with the goals of one step.
#[derive(Clone, Debug, PartialEq)]
pub struct Attempt {
    /// Where the step began.
    pub(super) began: Position,
    /// What had happened by then, which the step's checks leave out.
    pub(super) since: Since,
    /// Where each goal was reached.
    pub(super) reached: Vec<Position>,
    /// Each placeholder of the explanation, braces included, and what its probe read at the last goal.
    pub readings: Vec<(String, Reading)>,
    /// Whether the remaining goals can no longer be reached.
    pub is_dead_end: bool,
}

impl Attempt {
    /// Begins a step where the lab is now, with no goal reached.
    pub fn begin(lab: &Lab) -> Attempt {
        Attempt {
            began: lab.position(),
            since: Since::now(lab),
            reached: Vec::new(),
            readings: Vec::new(),
            is_dead_end: false,
        }
    }

    /// How many goals have been reached, which is also the index of the next one.
    pub fn goals_reached(&self) -> usize {
        self.reached.len()
    }

    /// Whether every goal of the step has been reached.
    pub fn is_done(&self, step: &Step) -> bool {
        self.goals_reached() == step.goals.len()
    }

    /// Checks the goals against the lab. Call it whenever the lab has moved.
    ///
    /// Going back in time gives up the goals reached since, unless all were.
    pub fn observe(&mut self, step: &Step, lab: &Lab) {
        if self.is_done(step) {
            return;
        }
        self.forget_the_future(lab);
        for goal in step.goals.iter().skip(self.goals_reached()) {
            if !goal.check.holds(lab, self.since) {
                break;
            }
            self.reached.push(lab.position());
        }
        if self.is_done(step) {
            self.readings = step.readings(lab, self.since);
            self.is_dead_end = false;
        } else {
            self.is_dead_end = step.dead_end.as_ref().is_some_and(|dead_end| dead_end.holds(lab, self.since));
        }
    }

    /// Runs the lines of the next goal, and returns whether that reached one.
    pub fn solve_goal(&mut self, step: &Step, lab: &mut Lab) -> Result<bool, Error> {
        let reached_before = self.goals_reached();
        let Some(goal) = step.goals.get(reached_before) else { return Ok(false) };
        play(lab, &goal.solution())?;
        for _ in 0..MAX_POLLS {
            self.observe(step, lab);
            if self.goals_reached() > reached_before {
                return Ok(true);
            }
            lab.wait(POLL_INTERVAL)?;
        }
        Ok(false)
    }

    /// Drops whatever lies after the lab's position, as the learner may have rewound it.
    fn forget_the_future(&mut self, lab: &Lab) {
        let now = lab.position();
        self.began = self.began.min(now);
        self.since = self.since.at_most_now(lab);
        self.reached.retain(|&position| position <= now);
    }
}
