//! Writes a history as a scenario, which is how a lab is stored, shared and exported.
//!
//! Each action becomes a line, and the gap from one action to the next becomes `.wait` and `.step` lines:
//!
//! ```text
//! SET a 1          a command whose reply came before the next action
//! .wait 999ms      the gap
//! .send BGSAVE     a command whose reply did not
//! .step 3
//!
//! # Now for it     a comment, which divides the gap that it is in
//! .kill
//! ```

use std::fmt::{self, Write};

use super::{Comment, History};
use crate::lab::{
    Lab,
    action::Action,
    line::{MAX_WAIT, show_command_line, show_duration},
    world::Position,
};

impl History {
    /// Writes the scenario lines that lead from one position to a later one.
    ///
    /// Several comments can share a position, so `comments_written` says how many the text up to `from` has.
    pub fn write_between(
        &self,
        out: &mut dyn Write,
        from: Position,
        to: Position,
        comments_written: usize,
    ) -> fmt::Result {
        // Where the lines written so far would leave a lab.
        let mut reached = from;
        let mut comments = self.comments_until(to).get(comments_written..).unwrap_or_default();
        for index in from.actions..to.actions {
            let entry = &self.entries[index];
            let count_in_gap = comments.partition_point(|comment| comment.position <= entry.at);
            self.write_commented_gap(out, reached, entry.at, &comments[..count_in_gap])?;
            comments = &comments[count_in_gap..];

            // A plain command, `.start` or `.term` runs to its finish, so it will do only if nothing else came before that.
            let next_action = if index + 1 < to.actions { self.entries[index + 1].at } else { to };
            let next = comments.first().map_or(next_action, |comment| comment.position.min(next_action));
            let finished = entry.finished.filter(|&finished| finished <= next);
            match (&entry.action, finished) {
                (Action::Send(args), Some(_)) => writeln!(out, "{}", show_command_line(args))?,
                (Action::Start, Some(_)) => writeln!(out, ".start")?,
                (Action::Term(grace), Some(_)) => writeln!(out, ".term {}", show_duration(*grace))?,
                (action, _) => writeln!(out, "{action}")?,
            }
            reached = finished.unwrap_or(entry.at.after_action());
        }
        self.write_commented_gap(out, reached, to, comments)
    }

    /// Writes the way between two positions with no action between them, and these comments along it.
    fn write_commented_gap(
        &self,
        out: &mut dyn Write,
        from: Position,
        to: Position,
        comments: &[Comment],
    ) -> fmt::Result {
        let mut reached = from;
        for comment in comments {
            self.write_gap(out, reached, comment.position)?;
            reached = comment.position;
            // The blank line keeps it apart from a comment before it.
            writeln!(out)?;
            for line in comment.text.lines() {
                writeln!(out, "# {line}")?;
            }
        }
        self.write_gap(out, reached, to)
    }

    /// Writes the way between two positions with no action between them, divided at the milestones.
    fn write_gap(&self, out: &mut dyn Write, from: Position, to: Position) -> fmt::Result {
        let first_ahead = self.milestones.partition_point(|milestone| milestone.position <= from);
        let mut reached = from;
        for milestone in &self.milestones[first_ahead..] {
            if milestone.position >= to {
                break;
            }
            write_wait_and_steps(out, reached, milestone.position)?;
            reached = milestone.position;
        }
        write_wait_and_steps(out, reached, to)
    }
}

/// Writes the `.wait` and `.step` lines that lead from one position to another with no action between them.
fn write_wait_and_steps(out: &mut dyn Write, from: Position, to: Position) -> fmt::Result {
    // A wait takes every step that is due at its end. To stop among the steps of one microsecond, it has to end at the
    // microsecond before, and leave the rest to `.step`.
    let wait_until = if to.settled { to.time } else { to.time - 1 };
    let mut wait = wait_until - from.time;
    while wait > MAX_WAIT {
        writeln!(out, ".wait {}", show_duration(MAX_WAIT))?;
        wait -= MAX_WAIT;
    }
    // Even `.wait 0s` does something: it settles the present microsecond.
    if wait >= 0 && to != from {
        writeln!(out, ".wait {}", show_duration(wait))?;
    }

    let steps = if to.time == from.time { to.steps - from.steps } else { to.steps };
    if !to.settled && steps > 0 {
        writeln!(out, ".step {steps}")?;
    }
    Ok(())
}

#[doc(hidden)]
impl Lab {
    /// A scenario that leads to `end`, which may be ahead of a lab that has been rewound. `None` without a history.
    pub fn scenario_until(&self, end: Position) -> Option<String> {
        let history = self.history.as_ref()?;
        let mut text = self.header();
        let end = end.min(history.frontier);
        history.write_between(&mut text, Position::default(), end, 0).expect("a string takes any text");
        Some(text)
    }

    /// The first lines of this lab's scenario, which give the format's version and the lab's options.
    pub fn header(&self) -> String {
        let version = self.options.version;
        let profile = self.options.profile;
        let seed = self.options.seed;
        let start_time_ms = self.options.start_time_ms;
        format!(".version {version}\n.profile {profile}\n.seed {seed}\n.clock {start_time_ms}\n")
    }
}
