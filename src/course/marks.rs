//! What a learner has chosen and asked for in a lesson, and what that earns them.
//!
//! Stored places hold [`Marks`], so the names of its fields are part of that format.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    lesson::{Kind, Lesson},
    progress::Standing,
};

/// The three parts of a step, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Phase {
    /// The learner predicts, or diagnoses. A task has no such part.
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
    /// Whether "show me" has given away a task or a diagnosis. Only starting over clears it.
    #[serde(default)]
    pub helped: bool,
    /// Whether a diagnosis was wrong. Only starting over clears it.
    #[serde(default)]
    pub misdiagnosed: bool,
}

impl Marks {
    /// The start of the first step.
    pub fn new(lesson: &Lesson) -> Marks {
        let mut marks = Marks {
            step: 0,
            phase: Phase::Ask,
            chosen: Vec::new(),
            hinted: false,
            shown: vec![false; lesson.steps.len()],
            typed: 0,
            helped: false,
            misdiagnosed: false,
        };
        marks.open_step(lesson, 0);
        marks
    }

    /// Goes to the start of the step of that index. Help that was taken before still counts.
    pub fn open_step(&mut self, lesson: &Lesson, index: usize) {
        self.step = index;
        self.phase = if lesson.steps[index].kind == Kind::Task { Phase::Act } else { Phase::Ask };
        self.chosen.clear();
        self.hinted = false;
        self.shown[index..].fill(false);
        self.typed = 0;
    }

    /// Answers the question with a choice, counted from 1. Any prediction will do, but a diagnosis must be right.
    pub fn choose(&mut self, lesson: &Lesson, choice: usize) {
        let step = &lesson.steps[self.step];
        self.chosen.push(choice);
        if step.kind == Kind::Diagnosis && step.answer != Some(choice) {
            self.misdiagnosed = true;
        } else {
            self.phase = Phase::Act;
        }
    }

    /// Goes back to before the step's first goal. An answer that was given stands.
    pub fn retry(&mut self) {
        self.shown[self.step] = false;
        self.typed = 0;
        if self.phase == Phase::Explain {
            self.phase = Phase::Act;
        }
    }

    /// Has "show me" do the step from its start.
    pub fn show(&mut self, lesson: &Lesson) {
        self.helped |= lesson.steps[self.step].kind != Kind::Prediction;
        self.shown[self.step] = true;
        self.typed = 0;
        self.phase = Phase::Act;
    }

    /// Whether "show me" is in the middle of this step.
    pub fn is_showing(&self) -> bool {
        self.phase == Phase::Act && self.shown[self.step]
    }

    /// Whether a diagnosis is still to be made, in this step or a later one.
    pub fn awaits_diagnosis(&self, lesson: &Lesson) -> bool {
        let first_open = if self.phase == Phase::Ask { self.step } else { self.step + 1 };
        lesson.steps[first_open..].iter().any(|step| step.kind == Kind::Diagnosis)
    }

    /// What the learner has earned. `None` until the last step has been explained.
    pub fn standing(&self, lesson: &Lesson) -> Option<Standing> {
        let is_over = self.step + 1 == lesson.steps.len() && self.phase == Phase::Explain;
        let has_task = lesson.steps.iter().any(|step| step.is_task);
        let is_unaided = !self.helped && !self.misdiagnosed;
        is_over.then_some(if has_task && is_unaided { Standing::Understood } else { Standing::Finished })
    }

    /// The start of the step that a stored place names, for when nothing else in it can be trusted.
    pub(super) fn salvage(stored: &Value, lesson: &Lesson) -> Marks {
        let mut marks = Marks::new(lesson);
        let last_step = lesson.steps.len() as u64 - 1;
        let stored_step = stored["step"].as_u64().unwrap_or(0);
        marks.open_step(lesson, stored_step.min(last_step) as usize);
        for earlier in 0..marks.step {
            marks.shown[earlier] = stored["shown"][earlier].as_bool().unwrap_or(false);
        }
        marks.helped = stored["helped"] == true;
        marks.misdiagnosed = stored["misdiagnosed"] == true;
        marks
    }
}
