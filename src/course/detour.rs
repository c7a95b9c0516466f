//! The wrong turns that a step knows of: those that its author has foreseen, and the lines that it forbids.
//!
//! No goal is reached while the learner is on one. The wrong turns that nobody foresaw are found by
//! [`rehearsal`](super::rehearsal).

use serde::Deserialize;

use super::{
    check::Check,
    findings::{Readings, read_placeholders},
    lesson::Step,
    probe::{Since, matches_ignoring_case},
    typed::{TypedLine, kind_of_line, lines_of, typed_lines},
};
use crate::{Lab, Position};

/// In a step's `forbid`, stands for every command that changes data.
const WRITES: &str = "writes";

/// Lines that make keys without being writes themselves, and which [`WRITES`] stands for too.
const KEY_MAKERS: [&str; 2] = ["DEBUG POPULATE *", ".sample"];

/// Lines that change the scene rather than solve it. A task forbids those that its own solution has no use for.
const SCENE_CHANGES: [&str; 11] = [
    "DEBUG POPULATE *",
    ".disk *",
    ".memory *",
    ".workload *",
    ".sample",
    ".replica lag *",
    ".child duration *",
    ".file put *",
    ".file edit *",
    ".file append *",
    ".file zeros *",
];

/// A wrong turn that a step's author has foreseen.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Detour {
    /// Holds while the learner is on it.
    pub check: Check,
    /// The goal, counted from 1, that must be the next for it to count.
    pub(super) goal: Option<usize>,
    /// A near miss: lines that lead here from the start of the step.
    #[serde(default)]
    pub run: Vec<String>,
    /// What went wrong, in English.
    pub en: String,
    /// What went wrong, in Chinese.
    pub zh: Option<String>,
}

/// Why the learner's way does not lead to the goals.
#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    /// The check of the step's detour of this index holds.
    Foreseen(usize),
    /// The step forbids this line.
    Forbidden(TypedLine),
    /// The step's trial has run, and the last goal's check did not hold.
    FailedTrial,
    /// The `dead_end` of a version 1 step holds.
    DeadEnd,
}

/// A wrong turn that the learner has taken.
#[derive(Clone, Debug, PartialEq)]
pub struct WrongTurn {
    /// What is wrong.
    pub cause: Cause,
    /// Where they were just before it.
    pub way_back: Position,
    /// What the placeholders of its sentence read when it was noticed.
    pub readings: Readings,
}

impl Detour {
    /// Its sentence in each language that it has.
    pub(super) fn sentences(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.en).chain(&self.zh)
    }
}

impl Cause {
    /// The wrong turn that the lab is on, while the goal of index `next_goal` is the next.
    pub(super) fn find(step: &Step, next_goal: usize, lab: &Lab, since: Since) -> Option<Cause> {
        let is_taken =
            |detour: &Detour| detour.goal.is_none_or(|goal| goal == next_goal + 1) && detour.check.holds(lab, since);
        if let Some(index) = step.detours.iter().position(is_taken) {
            return Some(Cause::Foreseen(index));
        }
        typed_lines(lab, since).into_iter().find(|line| forbids(step, line)).map(Cause::Forbidden)
    }
}

impl WrongTurn {
    /// A wrong turn that has just been noticed, in a step that `began` there.
    pub(super) fn new(cause: Cause, step: &Step, lab: &Lab, since: Since, began: Position) -> WrongTurn {
        let way_back = match &cause {
            Cause::Forbidden(line) => line.before,
            _ => since.trial.or_else(|| Some(typed_lines(lab, since).last()?.before)).unwrap_or(began),
        };
        let sentences: Vec<&String> = match cause {
            Cause::Foreseen(index) => step.detours[index].sentences().collect(),
            Cause::FailedTrial => step.languages().flat_map(|words| &words.saw).collect(),
            Cause::Forbidden(_) | Cause::DeadEnd => Vec::new(),
        };
        WrongTurn { cause, way_back, readings: read_placeholders(sentences, step, lab, since) }
    }
}

fn forbids(step: &Step, line: &TypedLine) -> bool {
    let is_like = |glob: &str| matches_ignoring_case(glob, &line.text);
    let is_write = line.has_written || KEY_MAKERS.into_iter().any(is_like);
    let matches = |glob: &str| if glob == WRITES { is_write } else { is_like(glob) };
    if step.allow.iter().any(|glob| matches(glob)) {
        return false;
    }
    let changes_scene = step.is_task && SCENE_CHANGES.into_iter().any(matches);
    step.forbid.iter().any(|glob| matches(glob)) || (changes_scene && !is_like_solution(step, &line.text))
}

/// Whether the step's solution has a line of the same kind.
fn is_like_solution(step: &Step, line: &str) -> bool {
    let kind = kind_of_line(line);
    step.goals.iter().flat_map(|goal| lines_of(&goal.solution())).any(|own| kind_of_line(&own) == kind)
}
