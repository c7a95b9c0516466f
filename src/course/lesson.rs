//! A lesson or a puzzle, and the machine that each of its steps begins on.
//!
//! In each step the learner answers a question, works towards some goals and reads why it went so. The types mirror a
//! lesson's TOML file, which docs/lessons.md describes. What the learner has done is in [`Attempt`].

use serde::Deserialize;

use super::{
    attempt::Attempt,
    check::Check,
    play,
    probe::{Probe, Reading, Since},
};
use crate::{Error, Lab, Options, lab::script::Script};

/// A lesson or a puzzle, as its file gives it.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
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

/// One question, and the goals that lead to its answer.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// Scenario lines. Beginning with `.profile`, they make a new machine; otherwise the last step's goes on.
    #[serde(default)]
    setup: String,
    /// The names of the panels to draw the eye to.
    #[serde(default)]
    pub focus: Vec<String>,
    /// What the right column shows: `log`, `keys`, `saved-now` or a file's name.
    pub tab: Option<String>,
    /// Commands to offer beside those of the goals.
    #[serde(default)]
    pub suggest: Vec<String>,
    /// The right choice, counted from 1.
    pub answer: usize,
    /// They must be reached in this order.
    pub goals: Vec<Goal>,
    /// Holds once the goals can no longer be reached.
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
    /// Lines that reach it. The page offers each entry as one button.
    pub run: Vec<String>,
    /// Decides whether it is reached, whatever was typed.
    pub(super) check: Check,
    /// Whether the learner has to think of the lines.
    #[serde(default)]
    pub secret: bool,
}

/// A step's text in one language.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    /// Sets the scene.
    pub text: String,
    /// What the learner is to predict or diagnose.
    pub question: String,
    /// The answers to choose from.
    pub choices: Vec<String>,
    /// A sentence for each of [`Step::goals`].
    pub goals: Vec<String>,
    /// Shown when the learner asks for it.
    pub hint: String,
    /// Why it went so. `{probe}` stands for what the probe read when the last goal was reached.
    pub explain: String,
    /// Where today's Redis differs from the textbook.
    pub today: Option<String>,
}

impl Lesson {
    /// The lab at the start of the step of that index, had the learner followed the solution so far.
    pub fn lab_at(&self, index: usize, options: &Options) -> Result<Lab, Error> {
        // Steps before the latest new machine have left no trace on it.
        let first = self.steps[..=index].iter().rposition(Step::has_own_machine).unwrap_or(0);
        let mut lab = Lab::new(options.clone());
        for earlier in &self.steps[first..index] {
            play(&mut lab, &earlier.setup)?;
            earlier.solve(&mut lab)?;
        }
        play(&mut lab, &self.steps[index].setup)?;
        Ok(lab)
    }

    /// The learner's own lab, made ready for the step of that index; or [`Lesson::lab_at`], if the step cannot be done
    /// on theirs.
    pub fn carry_on(&self, index: usize, own_lab: Lab, options: &Options) -> Result<Lab, Error> {
        match self.steps[index].set_up_on(own_lab) {
            Some(lab) => Ok(lab),
            None => self.lab_at(index, options),
        }
    }

    /// Finds the faults in a file that its shape does not show. The error is for the lesson's author.
    pub(super) fn validate(&self) -> Result<(), String> {
        if !self.steps.first().is_some_and(Step::has_own_machine) {
            return Err("the first step's setup must begin with .profile".to_owned());
        }
        for (index, step) in self.steps.iter().enumerate() {
            step.validate().map_err(|cause| format!("step {}: {cause}", index + 1))?;
        }
        Ok(())
    }
}

impl Step {
    /// Whether it begins on a new machine, rather than on the one that the last step left.
    pub fn has_own_machine(&self) -> bool {
        self.setup.starts_with(".profile")
    }

    /// Each placeholder of the explanations, braces included, and what its probe reads in the lab.
    pub(super) fn readings(&self, lab: &Lab, since: Since) -> Vec<(String, Reading)> {
        let mut readings = Vec::new();
        for text in self.languages().flat_map(Words::placeholders) {
            if let Ok(probe) = text.parse::<Probe>() {
                readings.push((format!("{{{text}}}"), probe.read(lab, since)));
            }
        }
        readings
    }

    /// The step's text in each language that it has.
    fn languages(&self) -> impl Iterator<Item = &Words> {
        std::iter::once(&self.en).chain(&self.zh)
    }

    /// Runs the set-up on a learner's lab. `None` if the step needs a new machine, or cannot be solved on this one.
    fn set_up_on(&self, mut lab: Lab) -> Option<Lab> {
        if self.has_own_machine() {
            return None;
        }
        play(&mut lab, &self.setup).ok()?;
        let mut rehearsal = lab.clone();
        let is_solvable = self.solve(&mut rehearsal).ok()?;
        is_solvable.then_some(lab)
    }

    /// Plays the solution, and returns whether it reached every goal.
    fn solve(&self, lab: &mut Lab) -> Result<bool, Error> {
        let mut attempt = Attempt::begin(lab);
        while !attempt.is_done(self) {
            let has_reached_one = attempt.solve_goal(self, lab)?;
            if !has_reached_one {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn validate(&self) -> Result<(), String> {
        let solution = self.goals.iter().flat_map(|goal| &goal.run);
        for lines in solution.chain(&self.suggest).chain([&self.setup]) {
            Script::parse(lines).map_err(|error| error.to_string())?;
        }
        for words in self.languages() {
            self.validate_words(words)?;
        }
        Ok(())
    }

    fn validate_words(&self, words: &Words) -> Result<(), String> {
        if self.goals.is_empty() || words.goals.len() != self.goals.len() {
            return Err(format!("{} goals are checked, but {} are worded", self.goals.len(), words.goals.len()));
        }
        if words.choices.len() != self.en.choices.len() || !self.has_choice(self.answer) {
            return Err("each language needs the same choices, and the answer must be one of them".to_owned());
        }
        for text in words.placeholders() {
            text.parse::<Probe>()?;
        }
        Ok(())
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
    /// What stands between each pair of braces in the explanation.
    fn placeholders(&self) -> impl Iterator<Item = &str> {
        let after_each_opening = self.explain.split('{').skip(1);
        after_each_opening.filter_map(|rest| rest.split_once('}')).map(|(inside, _after)| inside)
    }
}
