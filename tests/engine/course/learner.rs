//! Plays a lesson as the page does, and says in an author's terms why something did not work.

use std::time::Duration;

use durascope::{
    Lab, Options,
    course::{
        attempt::Attempt,
        check::Check,
        detour::Cause,
        findings::Findings,
        lesson::{Lesson, Step},
        marks::{Marks, Phase},
        play,
        progress::Standing,
        rehearsal::{Outlook, Rehearsal},
        typed::lines_of,
    },
};

const LOOKS: u32 = 20;
/// The waits that time gets to reach a goal, in milliseconds. They add up to half a minute.
const PATIENCE: [u64; 4] = [1000, 2000, 7000, 20_000];

#[derive(Clone)]
pub struct Learner<'a> {
    pub lesson: &'a Lesson,
    pub lab: Lab,
    pub attempt: Attempt,
    pub marks: Marks,
    options: Options,
    /// The lines that the lab refused in this step, each with its error.
    pub refusals: Vec<String>,
}

impl<'a> Learner<'a> {
    /// At the start of the step of that index, on a fresh machine.
    pub fn at(lesson: &'a Lesson, index: usize, options: &Options) -> Learner<'a> {
        let failure =
            |error| panic!("{} step {}: its set-up, or an earlier solution, fails: {error}", lesson.id, index + 1);
        let lab = lesson.lab_at(index, options).unwrap_or_else(failure);
        let mut marks = Marks::new(lesson);
        marks.open_step(lesson, index);
        Learner { lesson, attempt: Attempt::begin(&lab), lab, marks, options: options.clone(), refusals: Vec::new() }
    }

    pub fn step(&self) -> &'a Step {
        &self.lesson.steps[self.marks.step]
    }

    pub fn is_done(&self) -> bool {
        self.attempt.findings.is_some()
    }

    pub fn findings(&self) -> &Findings {
        self.attempt.findings.as_ref().unwrap_or_else(|| panic!("{}", self.problem(&self.why_not_done())))
    }

    pub fn cause(&self) -> Option<&Cause> {
        self.attempt.detour.as_ref().map(|turn| &turn.cause)
    }

    /// Submits some lines at once, as a button does.
    pub fn enter(&mut self, text: &str) {
        for line in lines_of(text) {
            if let Err(error) = play(&mut self.lab, &line) {
                self.refusals.push(format!("`{line}`: {error}"));
            }
            self.attempt.observe_midway(self.step(), &self.lab);
        }
        self.attempt.observe(self.step(), &self.lab);
    }

    /// Lets time pass. The clock stops when the step is over.
    pub fn idle(&mut self, duration: Duration) {
        self.attempt.observe(self.step(), &self.lab);
        for _ in 0..LOOKS {
            if self.is_done() || duration.is_zero() {
                return;
            }
            self.lab.wait(duration / LOOKS).unwrap();
            self.attempt.observe(self.step(), &self.lab);
        }
    }

    /// Runs the trial if it is due, and otherwise waits until `is_over` or for half a minute.
    pub fn see_it_through(&mut self, is_over: impl Fn(&Self) -> bool) {
        if self.attempt.awaits_trial(self.step()) {
            if !is_over(self) {
                self.attempt.run_trial(self.step(), &mut self.lab);
            }
            return;
        }
        for milliseconds in PATIENCE {
            for _ in 0..LOOKS {
                if is_over(self) || self.is_done() {
                    return;
                }
                self.lab.wait(Duration::from_millis(milliseconds) / LOOKS).unwrap();
                self.attempt.observe(self.step(), &self.lab);
            }
        }
    }

    /// Enters the next goal's solution an entry at a time, until it is reached. It must pass no detour.
    pub fn solve_goal(&mut self) -> Result<(), String> {
        let goal = self.attempt.goals_reached();
        let is_reached = |learner: &Self| learner.attempt.goals_reached() > goal;
        for entry in &self.step().goals[goal].run {
            self.enter(entry);
            if let Some(refusal) = self.refusals.first() {
                return Err(self.problem(&format!("the lab refused {refusal}")));
            }
            if self.cause().is_some() {
                return Err(self.problem(&format!("after its solution's `{entry}`, {}", self.why_not_done())));
            }
            if is_reached(self) {
                return Ok(());
            }
        }
        self.see_it_through(is_reached);
        if is_reached(self) {
            Ok(())
        } else {
            Err(self.problem(&format!("after its solution, {}", self.why_not_done())))
        }
    }

    /// Goes on to the next step. Returns `false` after the last.
    pub fn next(&mut self) -> bool {
        self.marks.phase = Phase::Explain;
        let index = self.marks.step + 1;
        if index == self.lesson.steps.len() {
            return false;
        }
        let lab = self.lesson.carry_on(index, self.lab.clone(), &self.options);
        self.lab = lab.unwrap_or_else(|error| panic!("{} step {}: {error}", self.lesson.id, index + 1));
        self.attempt = Attempt::begin(&self.lab);
        self.marks.open_step(self.lesson, index);
        self.refusals.clear();
        true
    }

    pub fn standing(&self) -> Option<Standing> {
        self.marks.standing(self.lesson)
    }

    pub fn rehearse(&self) -> Outlook {
        let mut rehearsal = Rehearsal::new(self.step(), &self.lab, &self.attempt);
        loop {
            if let Some(outlook) = rehearsal.advance(self.step()) {
                return outlook;
            }
        }
    }

    /// A message that names the lesson and the step.
    pub fn problem(&self, what: &str) -> String {
        format!("{} step {}: {what}", self.lesson.id, self.marks.step + 1)
    }

    /// Each clause of a check with its reading.
    pub fn describe(&self, check: &Check) -> String {
        let clauses = self.attempt.clauses(check, &self.lab);
        clauses.iter().map(|(clause, reading)| format!("\n      [{clause}] reads {reading:?}")).collect()
    }

    pub fn why_not_done(&self) -> String {
        let next = self.attempt.goals_reached();
        let check = self.step().goals.get(next).map(|goal| self.describe(&goal.check)).unwrap_or_default();
        match self.cause() {
            Some(Cause::Foreseen(index)) => {
                format!("detour {} holds:{}", index + 1, self.describe(&self.step().detours[*index].check))
            }
            Some(Cause::Forbidden(line)) => format!("`{}` is forbidden", line.text),
            Some(Cause::FailedTrial) => format!("the trial is failed, or one of its lines refused:{check}"),
            Some(Cause::DeadEnd) => "dead_end holds".to_owned(),
            None => format!("goal {} is not reached:{check}", next + 1),
        }
    }
}
