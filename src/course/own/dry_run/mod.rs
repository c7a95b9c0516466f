//! Plays a teacher's lesson as its solution says, and notes wherever it does not go as the file claims.
//!
//! It runs the same lines on the same machines as [`Lesson::lab_at`]. So a lesson that gets through within the limits of
//! the [`Meter`] can be handed to the player.

mod misses;

use std::time::Duration;

use super::{
    Flaw, Report,
    meter::{Halt, Meter},
    shortened,
    source::Node,
};
use crate::{
    Event, Lab,
    course::{
        attempt::{Attempt, MAX_POLLS, POLL_INTERVAL},
        detour::Cause,
        findings::Findings,
        lesson::{Lesson, Step},
    },
    format::words,
};

/// The most kinds of event that are listed for a goal.
const MAX_EVENTS: usize = 30;
/// Longer lines are cut in the report.
const MAX_LINES_CHARACTERS: usize = 120;

/// A step whose solution was played.
#[derive(Clone, Debug, Default)]
pub struct PlayedStep {
    /// Which step it is, counted from 0.
    pub index: usize,
    /// The line of the file on which it begins.
    pub line: usize,
    /// Up to the first that was not reached.
    pub goals: Vec<PlayedGoal>,
    /// How many near misses ended on their detours.
    pub near_misses: usize,
}

/// A goal whose lines were run.
#[derive(Clone, Debug)]
pub struct PlayedGoal {
    /// Those lines, on one.
    pub lines: String,
    /// Whether its check came to hold.
    pub is_reached: bool,
    /// The first event of each kind that followed, with its fields, as a check would name it.
    pub events: Vec<String>,
}

/// The lesson cannot be played: a line was refused, or cost too much. The mistake has been noted.
struct Stopped;

/// Plays every step, and adds what it finds to the report. Returns whether the lesson is safe to play.
pub async fn play(
    lesson: &Lesson,
    file: &Node,
    meter: Meter<impl AsyncFnMut() -> Duration>,
    report: &mut Report,
) -> bool {
    let mut run = DryRun { meter, report, node: file };
    let mut is_safe = true;
    // `None` once a step has stopped on it, as those that carry on from there cannot be judged.
    let mut machine = None;
    for (index, step) in lesson.steps.iter().enumerate() {
        if step.has_own_machine() {
            machine = Some(run.meter.new_machine());
        }
        let Some(lab) = &mut machine else { continue };
        run.node = file.nearest(&format!("step.{index}"));
        run.report.steps.push(PlayedStep { index, line: run.node.line, ..PlayedStep::default() });
        if run.step(step, lab).await.is_err() {
            is_safe = false;
            machine = None;
        }
        if run.meter.is_out_of_time() {
            return false;
        }
    }
    is_safe
}

struct DryRun<'a, P> {
    meter: Meter<P>,
    report: &'a mut Report,
    /// The step's table in the file.
    node: &'a Node,
}

impl<P: AsyncFnMut() -> Duration> DryRun<'_, P> {
    /// Notes a mistake at a path within the step.
    fn note(&mut self, path: &str, flaw: Flaw) {
        self.report.mistakes.push(flaw.at(self.node.nearest(path).line));
    }

    fn played(&mut self) -> &mut PlayedStep {
        self.report.steps.last_mut().expect("a step is listed before it is played")
    }

    async fn step(&mut self, step: &Step, lab: &mut Lab) -> Result<(), Stopped> {
        self.run("setup", &step.setup, lab).await?;
        let start = lab.clone();
        let spent_at_start = self.meter.spent;

        let findings = self.solve(step, lab).await?;
        let Some(findings) = findings else { return Ok(()) };
        self.judge(step, &findings);

        // These are on copies, and cost the step's own machine nothing.
        let spent_at_end = self.meter.spent;
        if step.is_task {
            self.meter.spent = spent_at_start;
            self.idle(step, start.clone()).await;
        }
        for index in (0..step.detours.len()).filter(|&index| !step.detours[index].run.is_empty()) {
            self.meter.spent = spent_at_start;
            self.near_miss(step, index, start.clone()).await?;
        }
        self.meter.spent = spent_at_end;
        Ok(())
    }

    /// Runs the lines at a path within the step.
    async fn run(&mut self, path: &str, lines: &str, lab: &mut Lab) -> Result<(), Stopped> {
        let outcome = self.meter.play(lab, lines).await;
        outcome.map_err(|halt| self.stop(path, halt))
    }

    fn stop(&mut self, path: &str, Halt { line, flaw }: Halt) -> Stopped {
        self.report.mistakes.push(flaw.at(self.node.nearest(path).line_within(line)));
        Stopped
    }

    /// Plays the solution. `None` if it does not reach every goal.
    async fn solve(&mut self, step: &Step, lab: &mut Lab) -> Result<Option<Findings>, Stopped> {
        let mut attempt = Attempt::begin(lab);
        let mut glance = attempt.clone();
        glance.observe(step, lab);
        if glance.goals_reached() > 0 {
            self.note("goals.0.check", Flaw::HoldsAtOnce {});
        }
        while let Some(goal) = step.goals.get(attempt.goals_reached()) {
            let index = attempt.goals_reached();
            let events_before = lab.moment_count();
            for (entry, lines) in goal.run.iter().enumerate() {
                self.run(&format!("goals.{index}.run.{entry}"), lines, lab).await?;
            }
            self.await_goal(step, &mut attempt, lab, &format!("goals.{index}.check")).await?;

            let is_reached = attempt.goals_reached() > index;
            let lines = shortened(&goal.solution().replace('\n', " ⏎ "), MAX_LINES_CHARACTERS);
            self.played().goals.push(PlayedGoal { lines, is_reached, events: events_since(lab, events_before) });
            if !is_reached {
                self.explain_failure(step, &attempt, lab);
                return Ok(None);
            }
            for skipped in index + 1..attempt.goals_reached() {
                self.note(&format!("goals.{skipped}.check"), Flaw::HoldsAtOnce {});
            }
        }
        attempt.observe(step, lab);
        Ok(attempt.findings)
    }

    /// Runs the trial if it is due, or else gives time its chance to reach the next goal, as the player does.
    async fn await_goal(
        &mut self,
        step: &Step,
        attempt: &mut Attempt,
        lab: &mut Lab,
        path: &str,
    ) -> Result<(), Stopped> {
        if let Some(trial) = attempt.begin_trial(step, lab) {
            self.run("trial", trial, lab).await?;
            attempt.end_trial(step, lab, true);
            return Ok(());
        }
        let reached_before = attempt.goals_reached();
        let poll = format!(".wait {}ms", POLL_INTERVAL.as_millis());
        for _ in 0..MAX_POLLS {
            attempt.observe(step, lab);
            if attempt.goals_reached() > reached_before {
                break;
            }
            if let Err(halt) = self.meter.play(lab, &poll).await {
                // The goal is the mistake, and the cost of waiting for it only follows.
                self.explain_failure(step, attempt, lab);
                return Err(self.stop(path, halt));
            }
        }
        Ok(())
    }

    fn explain_failure(&mut self, step: &Step, attempt: &Attempt, lab: &Lab) {
        let index = attempt.goals_reached();
        match attempt.detour.as_ref().map(|turn| &turn.cause) {
            Some(Cause::Foreseen(detour)) => self.note(&format!("detour.{detour}.check"), Flaw::SolutionOnDetour {}),
            Some(Cause::Forbidden(line)) => {
                self.note("forbid", Flaw::SolutionForbidden { line: line.text.to_string() })
            }
            _ => {
                let clauses = attempt.clauses(&step.goals[index].check, lab);
                let clauses = clauses.into_iter().map(|(clause, reading)| (clause.to_owned(), reading)).collect();
                self.note(&format!("goals.{index}.check"), Flaw::Unreached { clauses });
            }
        }
    }

    /// Compares what the solution showed with what the step says of it.
    fn judge(&mut self, step: &Step, findings: &Findings) {
        if let Some(answer) = step.answer.filter(|_| findings.went_another_way(step)) {
            match findings.outcome {
                Some(outcome) => self.note("answer", Flaw::OtherOutcome { answer, outcome }),
                None => self.note("outcomes", Flaw::NoOutcome { answer }),
            }
        }
        for name in step.moments.keys().filter(|name| findings.moment(name).is_none()) {
            self.note(&format!("moments.{name}"), Flaw::MomentMissed {});
        }
        if step.evidence.is_some() && findings.evidence().is_none() {
            self.note("evidence", Flaw::MomentMissed {});
        }
    }
}

/// The first event of each kind, of those after so many.
fn events_since(lab: &Lab, count: u64) -> Vec<String> {
    let mut kinds = Vec::new();
    let mut patterns = Vec::new();
    for moment in lab.moments_since(count) {
        let kind = moment.event.kind();
        if !kinds.contains(&kind) && kinds.len() < MAX_EVENTS {
            kinds.push(kind);
            patterns.push(event_pattern(&moment.event));
        }
    }
    patterns
}

/// An event with its fields, such as `fork job=rdb pages=12 pid=4243`.
fn event_pattern(event: &Event) -> String {
    let mut pattern = event.kind().to_string();
    for (field, value) in event.details() {
        let value = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        pattern += &format!(" {}", words::word(format!("{field}={value}").as_bytes(), MAX_LINES_CHARACTERS));
    }
    pattern
}
