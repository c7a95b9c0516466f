//! Runs scenario lines a step at a time, so that the page can show them, or stay responsive, meanwhile.
//!
//! A [`Script`] is a queue of lines. Most lines are an action, which is over at once. The others have a *goal*, such
//! as a reply or a time on the clock, and the lab is stepped until it is reached. This file is the queue; `goal` has
//! the stepping, and `monitored` the replay of MONITOR's output.

mod goal;
mod monitored;

use std::collections::VecDeque;

pub(super) use self::goal::last_warnings;
use self::{goal::Goal, monitored::ReplayStart};
pub use self::{goal::MAX_WORK, monitored::Monitored};
use super::{
    Lab,
    action::Action,
    clock_jump::ClockJump,
    error::Error,
    line::Line,
    options::Options,
    text::{self, Entry},
};
use crate::{format::reply::Reply, server::Status};

/// A line that has not begun.
#[derive(Clone, Debug)]
struct QueuedLine {
    /// Its number in the scenario, for errors. A line that was typed alone has none.
    number: Option<usize>,
    line: Line,
}

/// A line that has begun and not finished.
#[derive(Clone, Copy, Debug)]
struct RunningLine {
    number: Option<usize>,
    goal: Goal,
}

/// Scenario lines that are being run, in order, by [`Lab::step_script`].
#[derive(Clone, Debug, Default)]
pub struct Script {
    queue: VecDeque<QueuedLine>,
    running: Option<RunningLine>,
    /// How many lines were ever queued.
    total: usize,
    /// Set while MONITOR's output is being replayed.
    replay_start: Option<ReplayStart>,
    /// The reply to each command as it arrives, after the command's tag. Published messages come here too, untagged.
    pub replies: Vec<(Option<u64>, Reply)>,
    /// Set when a `.step` line ends that has moved the clock far, for whoever runs the script to take and tell.
    pub clock_jump: Option<ClockJump>,
}

impl Script {
    /// Reads all of `text` before anything runs, so that a mistake in it changes nothing.
    pub fn parse(text: &str) -> Result<Script, Error> {
        Script::of(text::read(text))
    }

    /// The script of these entries, or the first error among them.
    pub(super) fn of<'a>(entries: impl Iterator<Item = Entry<'a>>) -> Result<Script, Error> {
        let mut script = Script::default();
        for Entry { number, line, .. } in entries {
            script.push(Some(number), line.map_err(|cause| cause.at(Some(number)))?);
        }
        Ok(script)
    }

    /// Queues a line. If it fails, its error will carry `number`.
    pub fn push(&mut self, number: Option<usize>, line: Line) {
        self.queue.push_back(QueuedLine { number, line });
        self.total += 1;
    }

    /// Queues the lines of `other` that have not begun.
    pub fn append(&mut self, other: Script) {
        for queued in other.queue {
            self.push(queued.number, queued.line);
        }
    }

    /// Takes the header lines off the top, and returns `options` as they change it. Comments among them stay.
    pub fn take_header(&mut self, mut options: Options) -> Options {
        let mut comments = Vec::new();
        while let Some(first) = self.queue.front() {
            if let Some(changed) = options.with_header(&first.line) {
                options = changed;
                self.queue.pop_front();
            } else if matches!(first.line, Line::Comment(_)) {
                comments.extend(self.queue.pop_front());
            } else {
                break;
            }
        }
        for comment in comments.into_iter().rev() {
            self.queue.push_front(comment);
        }
        options
    }

    /// Whether its last line leaves the lab in the middle of something, as `.step` and `.send` do.
    pub fn ends_midway(&self) -> bool {
        let mut lines = self.queue.iter().map(|queued| &queued.line);
        let last = lines.rfind(|line| !matches!(line, Line::Comment(_)));
        matches!(last, Some(Line::Step(_) | Line::Act(Action::Send(_) | Action::Boot | Action::Term(_))))
    }

    /// Whether every line has finished.
    pub fn is_done(&self) -> bool {
        self.queue.is_empty() && self.running.is_none()
    }

    /// How many lines have not begun.
    pub fn backlog(&self) -> usize {
        self.queue.len()
    }

    /// Whether the next thing to do is to send a command to Redis.
    pub fn is_about_to_send(&self) -> bool {
        // It may have a comment above it.
        let next = self.queue.iter().take(2).find(|queued| !matches!(queued.line, Line::Comment(_)));
        self.running.is_none() && next.is_some_and(|next| matches!(next.line, Line::Command(_)))
    }

    /// Whether the running line is a `.wait`.
    pub fn is_waiting_for_time(&self) -> bool {
        matches!(self.goal(), Some(Goal::Time { .. }))
    }

    /// Whether the running line waits for a reply, or for the server to finish loading or to exit.
    pub fn awaits_server(&self) -> bool {
        matches!(self.goal(), Some(Goal::Reply { .. } | Goal::Ready { .. } | Goal::Down { .. }))
    }

    /// How much of the script has run on `lab`, from 0 to 1. Every line counts the same.
    pub fn progress(&self, lab: &Lab) -> f64 {
        let left_of_running = self.goal().map_or(0.0, |goal| goal.share_left(lab.world.position.time));
        let lines_left = self.queue.len() as f64 + left_of_running;
        let share_left = lines_left / self.total.max(1) as f64;
        (1.0 - share_left).clamp(0.0, 1.0)
    }

    fn goal(&self) -> Option<Goal> {
        self.running.map(|running| running.goal)
    }
}

#[doc(hidden)]
impl Lab {
    /// Begins the script's next line, or takes one step of the running one. After an error it goes on with the next.
    pub fn step_script(&mut self, script: &mut Script) -> Result<(), Error> {
        self.world.output.clear();
        let outcome = match script.running.take() {
            Some(running) => self.step_running_line(script, running),
            None => self.begin_next_line(script),
        };
        // Replies that have arrived are kept even if the line then failed.
        for output in self.world.output.drain(..) {
            script.replies.push((output.tag, output.reply));
        }
        script.running = outcome?;
        Ok(())
    }

    /// Runs a script to its end, or to its first error.
    pub(crate) fn run_script(&mut self, script: &mut Script) -> Result<(), Error> {
        while !script.is_done() {
            self.step_script(script)?;
        }
        Ok(())
    }

    /// Returns the line that it began, unless that is over already.
    fn begin_next_line(&mut self, script: &mut Script) -> Result<Option<RunningLine>, Error> {
        let Some(next) = script.queue.front() else { return Ok(None) };
        // A comment stays with the line that it explains, so a start that this needs comes before both. The first
        // comment is about the whole scenario.
        let explains_next_line = matches!(next.line, Line::Comment(_)) && !self.comments().is_empty();
        let due = script.queue.get(1).filter(|_| explains_next_line).unwrap_or(next);
        let must_start = due.line.needs_server() && self.world.master.status() == Status::NeverStarted;
        let number = if must_start { due.number } else { next.number };
        let line = if must_start {
            // A scenario need not say `.start`. The line stays in the queue until the server is up.
            Line::Start
        } else {
            script.queue.pop_front().expect("the queue has a first line").line
        };
        if let Line::Monitored(command) = line {
            script.spell_out(number, *command, self);
            return Ok(None);
        }
        if let Line::Comment(text) = line {
            self.add_comment(number, &text);
            return Ok(None);
        }
        let remarks = self.remarks_on(&line);
        let goal = self.begin_line(line).map_err(|cause| cause.at(number))?;
        for remark in remarks {
            self.note(number, remark);
        }
        Ok(goal.map(|goal| RunningLine { number, goal }))
    }

    /// Returns what is left of the line, if anything is.
    fn step_running_line(&mut self, script: &mut Script, running: RunningLine) -> Result<Option<RunningLine>, Error> {
        let number = running.number;
        let outcome = self.step_for_goal(running.goal);
        let has_ended = !matches!(outcome, Ok(Some(_)));
        if has_ended && let Goal::Steps { from, .. } = running.goal {
            script.clock_jump = ClockJump::between(from, self.world.position.time, number);
        }
        let goal = outcome.map_err(|cause| cause.at(number))?;
        Ok(goal.map(|goal| RunningLine { number, goal }))
    }
}
