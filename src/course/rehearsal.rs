//! Finds out whether a step can still be finished, by playing the rest of its solution on a copy of the lab.
//!
//! If it cannot, the learner's lines are taken back one by one until it can, and that is their way back. It all goes a
//! step of the lab at a time, so that the page can draw meanwhile, or drop it when the learner types on.

use super::{
    attempt::{Attempt, MAX_POLLS, POLL_INTERVAL},
    lesson::Step,
    step_script,
    typed::{TypedLine, lines_of, typed_lines},
};
use crate::{
    Lab, Position,
    lab::{line::Line, script::Script},
    os::{Micros, SECOND},
};

/// Nobody acts at once, so a way that is open for less than this is as good as closed.
const THINKING_TIME: Micros = SECOND;
/// The shortest wait between two looks at a goal.
const MIN_POLL: Micros = POLL_INTERVAL.as_micros() as Micros;
/// How long time gets to reach a goal.
const MAX_PATIENCE: Micros = MIN_POLL * MAX_POLLS as Micros;
/// A wait is one part in this many of the time waited so far, since a goal that is slow to come seldom goes quickly.
const POLL_PARTS: Micros = 4;
/// How many lines are taken back before the way back is to the start of the step.
const MAX_LINES_UNDONE: usize = 12;

/// What a rehearsal finds.
#[derive(Clone, Debug, PartialEq)]
pub enum Outlook {
    /// The rest of the solution works from here.
    Open,
    /// It does not.
    Lost {
        /// The latest line just before which it did. `None` if that is only the start of the step.
        line: Option<TypedLine>,
        /// Where that was.
        way_back: Position,
    },
}

/// The search for the latest place from which the solution works.
pub struct Rehearsal {
    /// The lab at the place that is being tried.
    lab: Lab,
    /// The attempt at that place.
    attempt: Attempt,
    /// The line that the place is just before. `None` while it is the present.
    undone: Option<TypedLine>,
    /// The lines that may yet be taken back, oldest first.
    earlier: Vec<TypedLine>,
    /// The scenarios that may finish the next goal and have not been tried here, the likeliest last.
    endings: Vec<String>,
    playing: Option<Play>,
}

impl Rehearsal {
    /// Begins on a copy of the learner's lab.
    pub fn new(step: &Step, lab: &Lab, attempt: &Attempt) -> Rehearsal {
        let mut earlier = typed_lines(lab, attempt.since);
        earlier.drain(..earlier.len().saturating_sub(MAX_LINES_UNDONE));
        let endings = endings(step, lab, attempt);
        Rehearsal { lab: lab.clone(), attempt: attempt.clone(), undone: None, earlier, endings, playing: None }
    }

    /// Does a little of the work, and returns the outlook once that is known.
    pub fn advance(&mut self, step: &Step) -> Option<Outlook> {
        if let Some(play) = &mut self.playing {
            let has_finished_step = play.advance(step)?;
            self.playing = None;
            return has_finished_step.then(|| self.outlook_from_here());
        }
        if let Some(ending) = self.endings.pop() {
            self.playing = Some(Play::new(self.lab.clone(), self.attempt.clone(), &ending));
            return None;
        }
        let Some(line) = self.earlier.pop() else {
            return Some(Outlook::Lost { line: None, way_back: self.attempt.began });
        };
        self.attempt.go_back(step, &mut self.lab, line.before);
        self.undone = Some(line);
        self.endings = endings(step, &self.lab, &self.attempt);
        None
    }

    fn outlook_from_here(&self) -> Outlook {
        match &self.undone {
            Some(line) => Outlook::Lost { line: Some(line.clone()), way_back: line.before },
            None => Outlook::Open,
        }
    }
}

/// The lines of the next goal, from each of them on, as the learner may have run the first few already.
fn endings(step: &Step, lab: &Lab, attempt: &Attempt) -> Vec<String> {
    let lines = step.goals.get(attempt.goals_reached()).map(|goal| lines_of(&goal.solution())).unwrap_or_default();
    let mut already_run = 0;
    for typed in attempt.lines_since_last_goal(lab) {
        if lines.get(already_run).is_some_and(|line| line.eq_ignore_ascii_case(&typed.text)) {
            already_run += 1;
        }
    }
    let others = (0..=lines.len()).rev().filter(|&first| first != already_run);
    others.chain([already_run]).map(|first| lines[first..].join("\n")).collect()
}

/// One playing of the rest of the solution.
struct Play {
    lab: Lab,
    attempt: Attempt,
    script: Script,
    /// The index of the goal that the script is for.
    goal: usize,
    /// The time that has passed since that goal's lines ended.
    waited: Micros,
    /// While the script is the step's trial: whether all its lines have run so far.
    trial: Option<bool>,
}

impl Play {
    fn new(lab: Lab, attempt: Attempt, ending: &str) -> Play {
        let mut script = Script::default();
        if lab.is_running() {
            script.push(None, Line::Wait(THINKING_TIME));
        }
        script.append(script_of(ending));
        Play { goal: attempt.goals_reached(), lab, attempt, script, waited: 0, trial: None }
    }

    /// Takes one step. At the end it returns whether the last goal was reached.
    fn advance(&mut self, step: &Step) -> Option<bool> {
        if !self.script.is_done() {
            // A refused line is passed over, as a learner would: the server may be started already.
            let has_run = step_script(&mut self.lab, &mut self.script).is_ok();
            self.trial = self.trial.map(|so_far| so_far && has_run);
            self.script.replies.clear();
            return None;
        }
        if let Some(has_run) = self.trial {
            self.attempt.end_trial(step, &self.lab, has_run);
            return Some(self.attempt.is_done(step));
        }
        self.attempt.observe(step, &self.lab);
        if self.attempt.is_done(step) {
            return Some(true);
        }
        self.queue_what_follows(step)
    }

    /// Queues the next goal's lines, the trial or a wait. Returns `Some(false)` if none of them can help.
    fn queue_what_follows(&mut self, step: &Step) -> Option<bool> {
        if self.attempt.goals_reached() > self.goal {
            self.goal = self.attempt.goals_reached();
            self.script = script_of(&step.goals[self.goal].solution());
            self.waited = 0;
        } else if self.attempt.detour.is_some() || self.waited >= MAX_PATIENCE {
            return Some(false);
        } else if let Some(lines) = self.attempt.begin_trial(step, &self.lab) {
            self.script = script_of(lines);
            self.trial = Some(true);
        } else {
            let wait = MIN_POLL.max(self.waited / POLL_PARTS);
            self.script.push(None, Line::Wait(wait));
            self.waited += wait;
        }
        None
    }
}

/// Each entry of a lesson has been read once already. One that cannot be read in pieces does nothing.
fn script_of(lines: &str) -> Script {
    Script::parse(lines).unwrap_or_default()
}
