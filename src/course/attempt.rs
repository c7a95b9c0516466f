//! A learner's way through one step of a lesson. Goals are reached in order, and stay reached.
//!
//! An attempt only watches the lab. Any way of reaching a goal counts, unless it is one of the step's
//! [detours](super::detour).

use std::time::Duration;

use super::{
    MAX_STEPS,
    check::Check,
    detour::{Cause, WrongTurn},
    findings::Findings,
    lesson::Step,
    play,
    probe::{Reading, Since},
    rehearsal::Outlook,
    typed::{TypedLine, lines_of, typed_lines},
};
use crate::{
    Error, Lab, Position,
    os::{Micros, SECOND},
};

/// After a goal's lines have run, time may have to do the rest. This much passes between two looks at the goal.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// How many looks a goal gets before its lines are taken to have failed.
pub(super) const MAX_POLLS: u32 = 300;
/// A line that has been running for this long is judged without waiting for its end.
const LONG_LINE: Micros = 2 * SECOND;

/// How far a learner has got with the goals of one step.
#[derive(Clone, Debug, PartialEq)]
pub struct Attempt {
    /// Where the step began.
    pub(super) began: Position,
    /// What had happened by then, which the step's checks leave out.
    pub(super) since: Since,
    /// Where each goal was reached.
    pub(super) reached: Vec<Position>,
    /// What the run showed, once the last goal has been reached.
    pub findings: Option<Findings>,
    /// The wrong turn that the learner is on, if the step knows of it.
    pub detour: Option<WrongTurn>,
}

impl Attempt {
    /// Begins a step where the lab is now, with no goal reached.
    pub fn begin(lab: &Lab) -> Attempt {
        Attempt { began: lab.position(), since: Since::now(lab), reached: Vec::new(), findings: None, detour: None }
    }

    /// How many goals have been reached, which is also the index of the next one.
    pub fn goals_reached(&self) -> usize {
        self.reached.len()
    }

    /// Whether every goal of the step has been reached.
    pub fn is_done(&self, step: &Step) -> bool {
        self.goals_reached() == step.goals.len()
    }

    /// Whether only the step's trial stands between the learner and its end.
    pub fn awaits_trial(&self, step: &Step) -> bool {
        step.trial.is_some() && self.is_at_last_goal(step) && self.since.trial.is_none()
    }

    /// The lines that the learner has run since they last reached a goal, oldest first.
    pub fn lines_since_last_goal(&self, lab: &Lab) -> Vec<TypedLine> {
        let from = self.reached.last().unwrap_or(&self.began).actions();
        let mut lines = typed_lines(lab, self.since);
        lines.retain(|line| line.before.actions() >= from);
        lines
    }

    /// Each clause of a check, and what its probe reads now.
    pub fn clauses<'a>(&self, check: &'a Check, lab: &Lab) -> Vec<(&'a str, Reading)> {
        check.readings(lab, self.since)
    }

    /// Checks the goals and the detours against the lab. Call it whenever the lab has moved and no line is running.
    ///
    /// Going back in time gives up the goals reached since, unless all were.
    pub fn observe(&mut self, step: &Step, lab: &Lab) {
        if self.findings.is_some() {
            return;
        }
        self.observe_midway(step, lab);
        if step.trial.is_none() {
            self.reach_next_goal(step, lab);
        }
        self.take_stock(step, lab);
    }

    /// Checks the goals but the last while a line is running. The last waits, so that it is judged on the whole line.
    pub fn observe_midway(&mut self, step: &Step, lab: &Lab) {
        if self.is_done(step) {
            return;
        }
        self.forget_the_future(lab);
        while !self.is_at_last_goal(step) {
            let has_reached_one = self.reach_next_goal(step, lab);
            if !has_reached_one {
                break;
            }
        }
    }

    /// Checks the detours while a line of the learner's own is taking long, such as a start that has much to load.
    /// Otherwise they would hear nothing until it had ended.
    pub fn observe_long_line(&mut self, step: &Step, lab: &Lab) {
        let Some(line) = typed_lines(lab, self.since).pop() else { return };
        let has_taken_long = lab.position().time() - line.before.time() >= LONG_LINE;
        let mut solution = step.goals.iter().flat_map(|goal| &goal.run).flat_map(|entry| lines_of(entry));
        if has_taken_long && !self.is_done(step) && !solution.any(|own| own.eq_ignore_ascii_case(&line.text)) {
            self.take_stock(step, lab);
        }
    }

    /// Runs the step's trial, if that is due, and judges the last goal by it.
    pub fn run_trial(&mut self, step: &Step, lab: &mut Lab) {
        let Some(lines) = self.begin_trial(step, lab) else { return };
        // The learner may have left the machine so that a line is refused, such as a kill with no server to kill.
        let has_run = play(lab, lines).is_ok();
        self.end_trial(step, lab, has_run);
    }

    /// Where the learner must go back to, given what a rehearsal has found. `None` if they are on the way.
    pub fn way_back(&self, outlook: &Outlook) -> Option<Position> {
        let foreseen = self.detour.as_ref().map(|turn| turn.way_back);
        let rehearsed = match outlook {
            // No solution works after a failed trial, which says nothing against the lines before it.
            Outlook::Lost { way_back, .. } if self.since.trial.is_none() => Some(*way_back),
            _ => None,
        };
        foreseen.into_iter().chain(rehearsed).min()
    }

    /// Takes the lab back to a position in this step, and forgets all that came after it.
    pub fn go_back(&mut self, step: &Step, lab: &mut Lab, position: Position) {
        lab.rewind(position);
        self.detour = None;
        self.observe(step, lab);
    }

    /// Runs the lines of the next goal, and returns whether that reached one.
    pub fn solve_goal(&mut self, step: &Step, lab: &mut Lab) -> Result<bool, Error> {
        let reached_before = self.goals_reached();
        let Some(goal) = step.goals.get(reached_before) else { return Ok(false) };
        play(lab, &goal.solution())?;
        self.run_trial(step, lab);
        let events_before = lab.moment_count();
        for _ in 0..MAX_POLLS {
            self.observe(step, lab);
            if self.goals_reached() > reached_before {
                return Ok(true);
            }
            // A learner's workload can make waiting as much work as any line.
            if self.since.trial.is_some() || lab.moment_count() - events_before > MAX_STEPS {
                break;
            }
            lab.wait(POLL_INTERVAL)?;
        }
        Ok(false)
    }

    /// Plays the rest of the solution, for as long as it reaches goals.
    pub fn solve(&mut self, step: &Step, lab: &mut Lab) -> Result<(), Error> {
        while self.solve_goal(step, lab)? {}
        self.observe(step, lab);
        Ok(())
    }

    /// Returns the trial's lines for the caller to run, if it is due.
    pub(super) fn begin_trial<'a>(&mut self, step: &'a Step, lab: &Lab) -> Option<&'a str> {
        if !self.awaits_trial(step) {
            return None;
        }
        self.since.trial = Some(lab.position());
        step.trial.as_deref()
    }

    /// Judges the last goal. A trial that has not run to its end is failed.
    pub(super) fn end_trial(&mut self, step: &Step, lab: &Lab, has_run: bool) {
        if has_run {
            self.reach_next_goal(step, lab);
        }
        self.take_stock(step, lab);
    }

    fn is_at_last_goal(&self, step: &Step) -> bool {
        self.goals_reached() + 1 == step.goals.len()
    }

    /// Returns whether the next goal has been reached just now.
    fn reach_next_goal(&mut self, step: &Step, lab: &Lab) -> bool {
        let next = self.goals_reached();
        let holds = step.goals.get(next).is_some_and(|goal| goal.check.holds(lab, self.since));
        let is_reached = holds && Cause::find(step, next, lab, self.since).is_none();
        if is_reached {
            self.reached.push(lab.position());
        }
        is_reached
    }

    /// Notes what the run showed if it is over, and otherwise the wrong turn that it is on.
    fn take_stock(&mut self, step: &Step, lab: &Lab) {
        if self.is_done(step) {
            self.findings = Some(Findings::of(step, lab, self.since));
            self.detour = None;
            return;
        }
        let cause = self.find_cause(step, lab);
        // The way back is to where a wrong turn began, so one that goes on is not noticed afresh.
        if cause.as_ref() != self.detour.as_ref().map(|turn| &turn.cause) {
            self.detour = cause.map(|cause| WrongTurn::new(cause, step, lab, self.since, self.began));
        }
    }

    fn find_cause(&self, step: &Step, lab: &Lab) -> Option<Cause> {
        let is_dead_end = || step.dead_end.as_ref().is_some_and(|check| check.holds(lab, self.since));
        let foreseen = Cause::find(step, self.goals_reached(), lab, self.since);
        foreseen.or(self.since.trial.map(|_| Cause::FailedTrial)).or_else(|| is_dead_end().then_some(Cause::DeadEnd))
    }

    /// Drops whatever lies after the lab's position, as the learner may have rewound it.
    fn forget_the_future(&mut self, lab: &Lab) {
        let now = lab.position();
        self.began = self.began.min(now);
        self.since = self.since.at_most_now(lab);
        self.reached.retain(|&position| position <= now);
        self.detour.take_if(|turn| turn.way_back > now);
    }
}
