//! Where a learner is in a lesson, in the form that the browser stores. docs/lessons.md describes it.
//!
//! A [`Place`] has two parts: the [`Marks`] that the lesson's card shows, and the learner's [`Machine`] as a scenario
//! that leads to it. Stored text may be damaged or out of date, so reading it can end in a [`Setback`], which puts the
//! learner at the start of a step. The names of the fields are the stored format.

use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use super::marks::{Marks, Phase};
use super::{
    attempt::Attempt,
    findings::{Findings, Readings},
    lesson::{Kind, Lesson, Step},
};
use crate::{
    Lab, Position,
    lab::action::{Action, Change},
};

const FORMAT: &str = "durascope-place";
const VERSION: u64 = 2;

/// The longest scenario that is stored. All lessons together must fit in the 5 MB that browsers give a site.
pub const MAX_SCENARIO_BYTES: usize = 200_000;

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
    /// Where a trial began, if one has run.
    #[serde(default)]
    pub(super) trial: Option<StoredPosition>,
    /// What the run showed, once the last goal has been reached.
    #[serde(default)]
    pub(super) findings: Option<Findings>,
    /// All that a place of version 1 has of the findings.
    #[serde(default, skip_serializing)]
    readings: Readings,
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
            trial: attempt.since.trial.map(StoredPosition::from),
            findings: attempt.findings.clone(),
            readings: Readings::new(),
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
            Phase::Explain => self.reached.len() == step.goals.len() && self.findings.is_some(),
        };
        let findings_fit = self.findings.as_ref().is_none_or(|findings| {
            self.reached.len() == step.goals.len() && findings.outcome.is_none_or(|choice| step.has_choice(choice))
        });
        goals_fit && findings_fit && self.scenario.len() <= MAX_SCENARIO_BYTES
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
            Some(1..=VERSION) => {}
            Some(version) if version > VERSION => return Err(Setback::Newer),
            _ => return Err(Setback::Damaged),
        }
        let mut place = Place::deserialize(stored).map_err(|_| Setback::Damaged)?;
        if place.edition != lesson.edition && !lesson.earlier_editions.contains(&place.edition) {
            return Err(Setback::LessonChanged);
        }
        if place.version < VERSION {
            place.migrate(lesson);
        }
        if !place.fits(lesson) {
            return Err(Setback::Damaged);
        }
        Ok(place)
    }

    /// Brings a place of version 1 up to date. Its verdict went by the step's answer.
    fn migrate(&mut self, lesson: &Lesson) {
        self.version = VERSION;
        let Some(step) = lesson.steps.get(self.marks.step) else { return };
        if let Some(machine) = &mut self.machine
            && machine.reached.len() == step.goals.len()
        {
            machine.findings = Some(Findings::without_run(std::mem::take(&mut machine.readings), step.answer));
        }
    }

    /// Whether playing the lesson could have led here. The page relies on that, as when it looks up a choice.
    fn fits(&self, lesson: &Lesson) -> bool {
        let marks = &self.marks;
        let Some(step) = lesson.steps.get(marks.step) else { return false };
        marks.shown.len() == lesson.steps.len()
            && marks.chosen.iter().all(|&choice| step.has_choice(choice))
            && (marks.phase != Phase::Ask || step.kind != Kind::Task)
            && marks.typed <= step.goals.len()
            && self.machine.as_ref().is_none_or(|machine| machine.fits(step, marks.phase))
    }
}
