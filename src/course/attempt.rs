//! A learner's way through one step. Goals are reached in order, and stay reached.

use std::time::Duration;

use super::{
    lesson::Step,
    play,
    probe::{Reading, Since},
};
use crate::{Error, Lab, Position};

/// After a goal's lines have run, time may have to do the rest: this often and this long is it looked at.
const GLANCE: Duration = Duration::from_millis(100);
const MAX_GLANCES: usize = 300;

#[derive(Clone, Debug, PartialEq)]
pub struct Attempt {
    /// Where the step began.
    pub(super) began: Position,
    pub(super) since: Since,
    /// Where each goal was reached.
    pub(super) reached: Vec<Position>,
    /// For the explanation's placeholders, taken at the last goal.
    pub readings: Vec<(String, Reading)>,
    pub is_dead_end: bool,
}

impl Attempt {
    pub fn begin(lab: &Lab) -> Attempt {
        Attempt {
            began: lab.position(),
            since: Since::now(lab),
            reached: Vec::new(),
            readings: Vec::new(),
            is_dead_end: false,
        }
    }

    pub fn goals_reached(&self) -> usize {
        self.reached.len()
    }

    pub fn is_done(&self, step: &Step) -> bool {
        self.reached.len() == step.goals.len()
    }

    /// Call it whenever the lab has moved. Going back in time gives up the goals reached since, unless all were.
    pub fn observe(&mut self, step: &Step, lab: &Lab) {
        if self.is_done(step) {
            return;
        }
        self.began = self.began.min(lab.position());
        self.since = self.since.or_earlier(lab);
        self.reached.retain(|position| *position <= lab.position());
        while step.goals.get(self.reached.len()).is_some_and(|goal| goal.check.holds(lab, self.since)) {
            self.reached.push(lab.position());
        }
        if self.is_done(step) {
            self.readings = step.readings(|probe| probe.read(lab, self.since));
        }
        self.is_dead_end = !self.is_done(step) && step.dead_end.as_ref().is_some_and(|end| end.holds(lab, self.since));
    }

    /// Runs the lines of the next goal, and returns whether that reached one.
    pub fn solve_goal(&mut self, step: &Step, lab: &mut Lab) -> Result<bool, Error> {
        let before = self.reached.len();
        let Some(goal) = step.goals.get(before) else { return Ok(false) };
        play(lab, &goal.run.join("\n"))?;
        for _ in 0..MAX_GLANCES {
            self.observe(step, lab);
            if self.reached.len() > before {
                return Ok(true);
            }
            lab.wait(GLANCE)?;
        }
        Ok(false)
    }
}
