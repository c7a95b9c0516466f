//! Cuts a lab's scenario into a set-up and *beats*. A beat is one thing that was done and the wait after it, and
//! becomes one goal.

use crate::{
    lab::{
        action::{Action, Change},
        error::Cause,
        line::Line,
        text,
    },
    os::{Micros, SECOND},
};

/// Earlier beats than so many join the set-up, since nobody would sit through them.
const MAX_BEATS: usize = 20;
/// A crash that comes this soon after a command was meant to catch it.
const AT_ONCE: Micros = SECOND;
/// What the learner does in the draft of a lab in which nothing has been done.
const FIRST_DEED: &str = "SET name ada";

/// A line of the scenario.
#[derive(Clone)]
pub struct Row {
    pub source: String,
    pub line: Line,
}

/// One thing that was done.
#[derive(Default)]
pub struct Beat {
    /// The lab's comments before it.
    pub comments: Vec<String>,
    /// One line; or a command, a short wait and a crash.
    pub deed: Vec<Row>,
    /// The `.wait` and `.step` lines after it.
    pub pause: Vec<Row>,
}

/// A scenario in the parts that a lesson has.
#[derive(Default)]
pub struct Plan {
    /// What sets the scene. Its comments are the lab's first, and any others that it takes in.
    pub setup: Beat,
    /// At least one.
    pub beats: Vec<Beat>,
    /// The comments after the last deed.
    pub closing: Vec<String>,
}

impl Row {
    pub fn is_pause(&self) -> bool {
        matches!(self.line, Line::Wait(_) | Line::Step(_))
    }

    pub fn is_crash(&self) -> bool {
        matches!(self.line, Line::Act(Action::Kill | Action::PowerCut(_)))
    }

    fn is_action(&self) -> bool {
        matches!(self.line, Line::Command(_) | Line::Start | Line::Term(_) | Line::Act(_))
    }

    /// Whether it could be part of setting the scene, if nothing has been done before it.
    fn sets_scene(&self) -> bool {
        match &self.line {
            Line::Act(Action::File(_, change)) => matches!(change, Change::Put(_)),
            Line::Command(_) | Line::Term(_) | Line::Act(Action::Send(_) | Action::Term(_)) => false,
            _ => !self.is_crash(),
        }
    }
}

impl Beat {
    /// Adds a line to the deed, which then takes in the pause so far.
    fn extend(&mut self, row: Row) {
        self.deed.append(&mut self.pause);
        self.deed.push(row);
    }

    fn is_fresh_command(&self) -> bool {
        let waited: Micros = self.pause.iter().map(|row| if let Line::Wait(time) = row.line { time } else { 0 }).sum();
        let is_command = |row: &Row| matches!(row.line, Line::Command(_) | Line::Act(Action::Send(_)));
        waited < AT_ONCE && self.deed.last().is_some_and(is_command)
    }
}

impl Plan {
    /// Reads a scenario as a lab writes it. Its first `opening` actions are set-up.
    pub fn of(scenario: &str, mut opening: usize) -> Result<Plan, Cause> {
        let mut plan = Plan::default();
        for entry in text::read(scenario) {
            let row = Row { source: entry.source.into_owned(), line: entry.line? };
            let is_opening = opening > 0;
            if is_opening && row.is_action() {
                opening -= 1;
            }
            plan.add(row, is_opening);
        }
        if plan.beats.is_empty() {
            let line = Line::parse(FIRST_DEED)?.expect("the line is not blank");
            plan.add(Row { source: FIRST_DEED.to_owned(), line }, false);
        }
        plan.fold_early_beats();
        // A lesson makes a new machine only if this line is its first.
        plan.setup.deed.sort_by_key(|row| !matches!(row.line, Line::Profile(_)));
        Ok(plan)
    }

    fn add(&mut self, row: Row, is_opening: bool) {
        let is_setting_up = self.beats.is_empty();
        let latest = self.beats.last_mut().unwrap_or(&mut self.setup);
        let joins_latest =
            if is_setting_up { is_opening || row.sets_scene() } else { row.is_crash() && latest.is_fresh_command() };
        if let Line::Comment(text) = row.line {
            let is_about_all = is_setting_up && latest.comments.is_empty();
            if is_about_all { latest.comments.push(text) } else { self.closing.push(text) }
        } else if row.is_pause() {
            latest.pause.push(row);
        } else if joins_latest {
            // A lab starts its server by itself, between a comment and the first command that it explains.
            if !matches!(row.line, Line::Start | Line::Act(Action::Boot)) {
                latest.comments.append(&mut self.closing);
            }
            latest.extend(row);
        } else {
            let comments = std::mem::take(&mut self.closing);
            self.beats.push(Beat { comments, deed: vec![row], pause: Vec::new() });
        }
    }

    fn fold_early_beats(&mut self) {
        let excess = self.beats.len().saturating_sub(MAX_BEATS);
        for beat in self.beats.drain(..excess) {
            self.setup.comments.extend(beat.comments);
            for row in beat.deed {
                self.setup.extend(row);
            }
            self.setup.pause = beat.pause;
        }
    }
}
