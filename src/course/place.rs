//! Where a learner is in a lesson, in the form that the browser stores. docs/lessons.md describes it.
//!
//! A [`Place`] has two parts: the [`Marks`] that the lesson's card shows, and the learner's [`Machine`] as a scenario
//! that leads to it. Stored text may be damaged or out of date, so reading it can end in a [`Setback`], which puts the
//! learner at the start of a step. The names of the fields are the stored format.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    attempt::Attempt,
    lesson::{Lesson, Step},
    probe::Reading,
};
use crate::{
    Lab, Position,
    lab::action::{Action, Change},
};

const FORMAT: &str = "durascope-place";
const VERSION: u64 = 1;

/// The longest scenario that is stored. All lessons together must fit in the 5 MB that browsers give a site.
pub const MAX_SCENARIO_BYTES: usize = 200_000;

/// The three parts of a step, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Phase {
    /// The learner predicts, or diagnoses.
    Ask,
    /// The learner works towards the goals.
    Act,
    /// The goals are reached, and the card says why it went so.
    Explain,
}

/// What the lesson's card shows.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Marks {
    /// Counted from 0.
    pub step: usize,
    /// How far that step has got.
    pub phase: Phase,
    /// The choices made in this step, counted from 1. A puzzle takes guesses until one is right.
    pub chosen: Vec<usize>,
    /// Whether the hint is open.
    pub hinted: bool,
    /// For each step, whether "show me" did it.
    pub shown: Vec<bool>,
    /// While "show me" plays: how many goals it has typed the lines of.
    pub typed: usize,
}

impl Marks {
    /// The start of the first step.
    pub fn new(lesson: &Lesson) -> Marks {
        let shown = vec![false; lesson.steps.len()];
        Marks { step: 0, phase: Phase::Ask, chosen: Vec::new(), hinted: false, shown, typed: 0 }
    }

    /// The start of the same step. Help that was taken in earlier steps still counts.
    pub fn at_start_of_step(mut self) -> Marks {
        self.shown[self.step..].fill(false);
        Marks { phase: Phase::Ask, chosen: Vec::new(), hinted: false, typed: 0, ..self }
    }

    /// Whether "show me" is in the middle of this step.
    pub fn is_showing(&self) -> bool {
        self.phase == Phase::Act && self.shown[self.step]
    }

    /// The start of the step that a stored place names, for when nothing else in it can be trusted.
    fn salvage(stored: &Value, lesson: &Lesson) -> Marks {
        let mut marks = Marks::new(lesson);
        let last_step = lesson.steps.len() as u64 - 1;
        let stored_step = stored["step"].as_u64().unwrap_or(0);
        marks.step = stored_step.min(last_step) as usize;
        for earlier in 0..marks.step {
            marks.shown[earlier] = stored["shown"][earlier].as_bool().unwrap_or(false);
        }
        marks
    }
}

/// A [`Position`] as it is stored: a JSON array of the actions, the microseconds, the steps, and whether all that was
/// due had happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct StoredPosition(usize, i64, u64, bool);

impl From<Position> for StoredPosition {
    fn from(position: Position) -> StoredPosition {
        StoredPosition(position.actions, position.time, position.steps, position.settled)
    }
}

impl From<StoredPosition> for Position {
    fn from(StoredPosition(actions, time, steps, settled): StoredPosition) -> Position {
        Position { actions, time, steps, settled }
    }
}

/// The learner's lab, and how far they have got with the step's goals in it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Machine {
    /// The lines that lead from a new lab to the learner's.
    pub(super) scenario: String,
    /// Where the step began.
    pub(super) began: StoredPosition,
    /// Where each goal was reached.
    pub(super) reached: Vec<StoredPosition>,
    /// Where the scenario ends.
    end: StoredPosition,
    /// The attempt's [`readings`](Attempt::readings). The lab may have moved on since they were taken.
    pub(super) readings: Vec<(String, Reading)>,
    /// How many of the console's exchanges set the scene. Showing them would give a puzzle away.
    pub backstage: u64,
    /// Whether the learner had stopped the clock.
    pub paused: bool,
}

impl Machine {
    /// The stored form of a lab and an attempt in it. `None` if the lab is too large to store, or keeps no history.
    pub fn of(lab: &Lab, attempt: &Attempt) -> Option<Machine> {
        // The estimate spares writing out a scenario of many megabytes only to find it too long.
        if min_scenario_bytes(lab) > MAX_SCENARIO_BYTES {
            return None;
        }
        let scenario = lab.scenario()?;
        if scenario.len() > MAX_SCENARIO_BYTES {
            return None;
        }
        Some(Machine {
            scenario,
            began: attempt.began.into(),
            reached: attempt.reached.iter().map(|&position| position.into()).collect(),
            end: lab.position().into(),
            readings: attempt.readings.clone(),
            backstage: 0,
            paused: false,
        })
    }

    /// Where in its history the lab was left.
    pub fn position(&self) -> Position {
        self.end.into()
    }

    /// Whether playing the step as far as `phase` could have led to this machine.
    fn fits(&self, step: &Step, phase: Phase) -> bool {
        let goals_fit = match phase {
            Phase::Ask | Phase::Act => self.reached.len() <= step.goals.len(),
            Phase::Explain => self.reached.len() == step.goals.len(),
        };
        goals_fit && self.scenario.len() <= MAX_SCENARIO_BYTES
    }
}

/// A length that the lab's scenario has at least, found without writing it.
fn min_scenario_bytes(lab: &Lab) -> usize {
    let Some(history) = lab.history() else { return 0 };
    let past = history.entries.iter().take(lab.position().actions());
    past.map(|entry| min_line_bytes(&entry.action)).sum()
}

/// A length that an action's line has at least. Quotes and escapes only add to it.
fn min_line_bytes(action: &Action) -> usize {
    match action {
        // A space or the end of the line follows each argument.
        Action::Send(args) => args.iter().map(|arg| arg.len() + 1).sum(),
        Action::File(_, Change::Put(bytes)) => bytes.len(),
        _ => 1,
    }
}

/// All that is kept of one lesson.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    format: String,
    version: u64,
    /// The checksum of the lesson's file. In another edition, the same choices and goals may mean something else.
    edition: u32,
    /// Goes up with each change but the clock's, so that a tab can tell whether another has moved on.
    pub revision: u32,
    /// What the card shows.
    #[serde(flatten)]
    pub marks: Marks,
    /// The learner's lab. `None` if it could not be stored.
    pub machine: Option<Machine>,
}

/// Why a learner is put back at the start of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Setback {
    /// The stored text is not a place, or contradicts itself.
    Damaged,
    /// A later release stored it.
    Newer,
    /// The lesson's file has changed since.
    LessonChanged,
    /// The machine was too large to store.
    TooLarge,
    /// The machine's scenario fails, or takes too long.
    NoReplay,
}

impl Place {
    /// A place in this edition of the lesson.
    pub fn new(lesson: &Lesson, marks: Marks, machine: Option<Machine>) -> Place {
        Place { format: FORMAT.to_owned(), version: VERSION, edition: lesson.edition, revision: 0, marks, machine }
    }

    /// Reads a stored place. If it cannot be used, the error says why, and at the start of which step to begin.
    pub fn parse(text: &str, lesson: &Lesson) -> Result<Place, (Setback, Marks)> {
        // What is not JSON is read as `null`, in which every field is missing.
        let stored: Value = serde_json::from_str(text).unwrap_or(Value::Null);
        Place::read(&stored, lesson).map_err(|setback| (setback, Marks::salvage(&stored, lesson)))
    }

    /// The text to store.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a place holds only numbers, text and lists")
    }

    fn read(stored: &Value, lesson: &Lesson) -> Result<Place, Setback> {
        if stored["format"] != FORMAT {
            return Err(Setback::Damaged);
        }
        match stored["version"].as_u64() {
            Some(VERSION) => {}
            Some(version) if version > VERSION => return Err(Setback::Newer),
            _ => return Err(Setback::Damaged),
        }
        let place = Place::deserialize(stored).map_err(|_| Setback::Damaged)?;
        if place.edition != lesson.edition && !lesson.earlier_editions.contains(&place.edition) {
            return Err(Setback::LessonChanged);
        }
        if !place.fits(lesson) {
            return Err(Setback::Damaged);
        }
        Ok(place)
    }

    /// Whether playing the lesson could have led here. The page relies on that, as when it looks up a choice.
    fn fits(&self, lesson: &Lesson) -> bool {
        let marks = &self.marks;
        let Some(step) = lesson.steps.get(marks.step) else { return false };
        marks.shown.len() == lesson.steps.len()
            && marks.chosen.iter().all(|&choice| step.has_choice(choice))
            && marks.typed <= step.goals.len()
            && self.machine.as_ref().is_none_or(|machine| machine.fits(step, marks.phase))
    }
}
