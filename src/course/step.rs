//! One step of a lesson, as its file gives it: a question, some goals and an explanation.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{check::Check, detour::Detour, moment::MomentQuery};

/// What the learner does in a step before they work towards its goals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    /// They say what will happen, and any choice will do.
    #[default]
    Prediction,
    /// They say what has happened, and must be right.
    Diagnosis,
    /// Nothing: there is no question.
    Task,
}

/// A figure that a step can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Figure {
    /// A write's way from aof_buf to the disk.
    Write,
    /// The event loop.
    Loop,
    /// Pages and frames.
    Memory,
    /// The old AOF beside the new.
    Rewrite,
    /// The conditions that serverCron checks.
    Timers,
    /// A file's layout, the keys or the server log.
    Files,
    /// Who did what, and when.
    Timeline,
}

/// One question or task, and the goals that settle it.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// Follows from whether it has an answer, and is in a puzzle.
    #[serde(skip)]
    pub kind: Kind,
    /// Whether reaching its goals unaided shows understanding. It does in a task, and after a diagnosis.
    #[serde(skip)]
    pub is_task: bool,
    /// Scenario lines. Beginning with `.profile`, they make a new machine; otherwise the last step's goes on.
    #[serde(default)]
    pub(super) setup: String,
    /// What the stage shows. With none, it shows the whole machine.
    #[serde(default)]
    pub figures: Vec<Figure>,
    /// In version 1, the names of the panels to draw the eye to.
    #[serde(default)]
    pub focus: Vec<String>,
    /// What [`Figure::Files`] shows: `log`, `keys`, `saved-now` or a file's name.
    pub tab: Option<String>,
    /// Commands to offer beside those of the goals.
    #[serde(default)]
    pub suggest: Vec<String>,
    /// The choice that the solution leads to, or the right diagnosis, counted from 1. A task has none.
    pub answer: Option<usize>,
    /// For each choice, what holds at the last goal if it came true.
    #[serde(default, deserialize_with = "super::check::optional_checks")]
    pub outcomes: Vec<Option<Check>>,
    /// They must be reached in this order.
    #[serde(default)]
    pub goals: Vec<Goal>,
    /// Scenario lines that put the learner's work to the test. The last goal is judged only at their end.
    pub trial: Option<String>,
    /// Where the lab stands while the explanation is read, if not at the last goal.
    pub evidence: Option<MomentQuery>,
    /// The moments that the explanation names.
    #[serde(default)]
    pub moments: BTreeMap<String, MomentQuery>,
    /// Globs for the lines that do not count as a way to the goals.
    #[serde(default)]
    pub(super) forbid: Vec<String>,
    /// Globs for the lines that do, whatever forbids them.
    #[serde(default)]
    pub(super) allow: Vec<String>,
    /// The wrong turns that its author has foreseen.
    #[serde(default, rename = "detour")]
    pub detours: Vec<Detour>,
    /// In version 1, what holds once the goals can no longer be reached.
    pub(super) dead_end: Option<Check>,
    /// The text in English.
    pub en: Words,
    /// The text in Chinese.
    pub zh: Option<Words>,
}

/// Something that the learner must bring about in the lab.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goal {
    /// Lines that reach it. In a prediction the page offers each entry as one button.
    pub run: Vec<String>,
    /// Decides whether it is reached, whatever was typed.
    pub check: Check,
    /// Whether the learner has to think of the lines even in a prediction.
    #[serde(default)]
    pub secret: bool,
}

/// A step's text in one language.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    /// Sets the scene.
    pub text: String,
    /// What the learner is to predict or diagnose. Empty in a task.
    #[serde(default)]
    pub question: String,
    /// The answers to choose from.
    #[serde(default)]
    pub choices: Vec<String>,
    /// A sentence for each of [`Step::goals`].
    #[serde(default)]
    pub goals: Vec<String>,
    /// Shown when the learner asks for it.
    pub hint: String,
    /// What this learner's lab showed, in placeholders.
    pub saw: Option<String>,
    /// Why it went so. `{probe}` stands for what the probe read when the last goal was reached.
    pub explain: String,
    /// How other versions of Redis differ.
    pub today: Option<String>,
}

impl Step {
    /// Whether it begins on a new machine, rather than on the one that the last step left.
    pub fn has_own_machine(&self) -> bool {
        self.setup.starts_with(".profile")
    }

    /// The lines that the page offers as buttons for the goal of that index.
    pub fn buttons(&self, goal: usize) -> &[String] {
        match self.goals.get(goal) {
            Some(goal) if self.kind == Kind::Prediction && !goal.secret => &goal.run,
            _ => &[],
        }
    }

    /// The step's text in each language that it has.
    pub(super) fn languages(&self) -> impl Iterator<Item = &Words> {
        std::iter::once(&self.en).chain(&self.zh)
    }

    /// Whether the question has a choice of that number, counted from 1.
    pub(super) fn has_choice(&self, choice: usize) -> bool {
        (1..=self.en.choices.len()).contains(&choice)
    }
}

impl Goal {
    /// All the lines that reach it, as one scenario.
    pub fn solution(&self) -> String {
        self.run.join("\n")
    }
}

impl Words {
    /// The texts that are shown once the goals are reached, and so may quote the lab.
    pub(super) fn conclusions(&self) -> impl Iterator<Item = &String> {
        self.saw.iter().chain([&self.explain])
    }
}
