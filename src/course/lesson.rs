//! A lesson or a puzzle, and the machine that each of its steps begins on.
//!
//! The types mirror a lesson's TOML file, which docs/lessons.md describes. What a learner has done in a [`Step`] is in
//! an [`Attempt`].

use serde::Deserialize;
use serde_json::Value;

pub use super::step::{Figure, Goal, Kind, Step, Words};
use super::{attempt::Attempt, deserialize, edition_of, play, trim_strings, validate};
use crate::{Error, Lab, Options};

/// The newest format of a lesson's file.
pub const VERSION: u64 = 2;

/// A file that names no version is of this one.
fn first_version() -> u64 {
    1
}

/// A lesson or a puzzle, as its file gives it.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    /// The format of its file.
    #[serde(default = "first_version")]
    pub version: u64,
    /// The file's name without its number. Links, progress and places go by it.
    #[serde(skip)]
    pub id: String,
    /// The number that the file's name begins with.
    #[serde(skip)]
    pub number: u32,
    /// A puzzle asks for a diagnosis rather than a prediction, and keeps its set-up and solution to itself.
    #[serde(skip)]
    pub is_puzzle: bool,
    /// A checksum of the file's contents, which tells whether a stored place is in this very lesson.
    #[serde(skip)]
    pub(super) edition: u32,
    /// The checksums of earlier editions that differ only in their words, so that a place in one is a place in this.
    #[serde(default)]
    pub(super) earlier_editions: Vec<u32>,
    /// The heading in English.
    pub en: Heading,
    /// The heading in Chinese.
    pub zh: Option<Heading>,
    /// A few characters of Redis's own, to head its tile in the list.
    #[serde(default)]
    pub motif: String,
    /// What it is mainly about.
    #[serde(default)]
    pub topic: Topic,
    /// Whether the last step links to the Compare page.
    #[serde(default)]
    pub compare: bool,
    /// In order. A valid lesson has at least one.
    #[serde(rename = "step")]
    pub steps: Vec<Step>,
}

/// What a lesson is mainly about. It gives the lesson's tile its colour.
#[derive(Clone, Copy, Debug, Default, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Topic {
    /// No one mechanism.
    #[default]
    General,
    /// The append-only file.
    Aof,
    /// Snapshots.
    Rdb,
    /// The child process and copy-on-write.
    Fork,
}

/// What the list says of a lesson, in one language.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Heading {
    /// It heads the lesson's card too.
    pub title: String,
    /// A sentence under the title.
    pub summary: String,
}

impl Lesson {
    /// Reads the contents of a lesson's file. The caller gives it its id and number. The error is for its author.
    pub(super) fn from_contents(contents: Value, is_puzzle: bool) -> Result<Lesson, String> {
        let lesson = Lesson::unchecked(contents, is_puzzle)?;
        match validate::problems(&lesson).first() {
            Some(problem) => Err(problem.to_string()),
            None => Ok(lesson),
        }
    }

    /// Reads each field of a lesson's file. It must not be played unless `validate` finds that they agree.
    pub(super) fn unchecked(mut contents: Value, is_puzzle: bool) -> Result<Lesson, String> {
        // This comes first, as a newer file would otherwise be refused for its first unknown field.
        if let Some(version) = contents["version"].as_u64().filter(|&version| version > VERSION) {
            return Err(format!("version {version} needs a newer Durascope; this one reads up to {VERSION}"));
        }
        trim_strings(&mut contents);
        let edition = edition_of(&contents);
        let mut lesson = Lesson { edition, is_puzzle, ..deserialize(contents)? };
        let has_tasks = lesson.version > first_version();
        for step in &mut lesson.steps {
            step.kind = match step.answer {
                None => Kind::Task,
                Some(_) if is_puzzle => Kind::Diagnosis,
                Some(_) => Kind::Prediction,
            };
            step.is_task = has_tasks && step.kind != Kind::Prediction && !step.goals.is_empty();
        }
        Ok(lesson)
    }

    /// What links call it. A puzzle goes by its number, since its id may name its cause.
    pub fn address(&self) -> String {
        let is_numbered_puzzle = self.is_puzzle && self.number > 0;
        if is_numbered_puzzle { format!("incident-{}", self.number) } else { self.id.clone() }
    }

    /// Whether the commands of its set-up are kept out of the console, as its dot lines always are.
    pub fn hides_setup(&self) -> bool {
        self.is_puzzle && self.version > first_version()
    }

    /// The lab at the start of the step of that index, had the learner followed the solution so far.
    pub fn lab_at(&self, index: usize, options: &Options) -> Result<Lab, Error> {
        // Steps before the latest new machine have left no trace on it.
        let first = self.steps[..=index].iter().rposition(Step::has_own_machine).unwrap_or(0);
        let mut lab = Lab::new(options.clone());
        for earlier in &self.steps[first..index] {
            play(&mut lab, &earlier.setup)?;
            Attempt::begin(&lab).solve(earlier, &mut lab)?;
        }
        play(&mut lab, &self.steps[index].setup)?;
        Ok(lab)
    }

    /// The learner's own lab, made ready for the step of that index; or [`Lesson::lab_at`], if the step cannot be done
    /// on theirs.
    pub fn carry_on(&self, index: usize, own_lab: Lab, options: &Options) -> Result<Lab, Error> {
        match self.set_up_on(index, own_lab) {
            Some(lab) => Ok(lab),
            None => self.lab_at(index, options),
        }
    }

    /// Runs a step's set-up on a learner's lab. `None` if the step needs a new machine, or if on this one it has been
    /// begun already or would not end as its explanation says.
    fn set_up_on(&self, index: usize, mut lab: Lab) -> Option<Lab> {
        let step = &self.steps[index];
        if step.has_own_machine() {
            return None;
        }
        play(&mut lab, &step.setup).ok()?;
        let mut attempt = Attempt::begin(&lab);
        attempt.observe(step, &lab);
        if attempt.goals_reached() > 0 || attempt.detour.is_some() {
            return None;
        }
        attempt.solve(step, &mut lab.clone()).ok()?;
        let findings = attempt.findings?;
        (findings.outcome == step.answer).then_some(lab)
    }
}
