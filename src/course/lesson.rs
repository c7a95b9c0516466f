//! A lesson or a puzzle, as its file gives it.

use serde::Deserialize;

use super::{
    attempt::Attempt,
    check::Check,
    play,
    probe::{Probe, Reading},
};
use crate::{Error, Lab, Options, lab::script::Script};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    #[serde(skip)]
    pub id: String,
    #[serde(skip)]
    pub number: u32,
    /// A puzzle asks for a diagnosis rather than a prediction, and keeps its set-up and solution to itself.
    #[serde(skip)]
    pub is_puzzle: bool,
    /// A checksum of the file's contents, which tells whether a stored place is in this very lesson.
    #[serde(skip)]
    pub(super) edition: u32,
    pub en: Heading,
    pub zh: Option<Heading>,
    /// A few characters of Redis's own, to head its tile in the list.
    #[serde(default)]
    pub motif: String,
    #[serde(default)]
    pub topic: Topic,
    /// Whether the last step links to the Compare page.
    #[serde(default)]
    pub compare: bool,
    #[serde(rename = "step")]
    pub steps: Vec<Step>,
}

/// Gives a tile its colour.
#[derive(Clone, Copy, Debug, Default, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Topic {
    #[default]
    General,
    Aof,
    Rdb,
    Fork,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Heading {
    pub title: String,
    pub summary: String,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// Scenario lines. Beginning with `.profile`, they make a new machine; otherwise the last step's goes on.
    #[serde(default)]
    pub setup: String,
    #[serde(default)]
    pub focus: Vec<String>,
    /// `log`, `keys`, `saved-now` or a file's name.
    pub tab: Option<String>,
    /// Commands to offer beside those of the goals.
    #[serde(default)]
    pub suggest: Vec<String>,
    /// The right choice, counted from 1.
    pub answer: usize,
    pub goals: Vec<Goal>,
    /// Holds once the goals can no longer be reached.
    pub dead_end: Option<Check>,
    pub en: Words,
    pub zh: Option<Words>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goal {
    /// Lines that reach it.
    pub run: Vec<String>,
    pub check: Check,
    /// The learner has to think of the lines.
    #[serde(default)]
    pub secret: bool,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    pub text: String,
    pub question: String,
    pub choices: Vec<String>,
    pub goals: Vec<String>,
    pub hint: String,
    /// `{probe}` stands for what the probe read when the last goal was reached.
    pub explain: String,
    /// Where today's Redis differs from the textbook.
    pub today: Option<String>,
}

impl Words {
    fn placeholders(&self) -> impl Iterator<Item = &str> {
        self.explain.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0))
    }
}

impl Step {
    pub fn words(&self) -> impl Iterator<Item = &Words> {
        [&self.en].into_iter().chain(&self.zh)
    }

    pub fn has_own_machine(&self) -> bool {
        self.setup.starts_with(".profile")
    }

    /// Plays the solution, and returns whether it reached every goal.
    fn solve(&self, lab: &mut Lab) -> Result<bool, Error> {
        let mut attempt = Attempt::begin(lab);
        while attempt.solve_goal(self, lab)? {}
        Ok(attempt.is_done(self))
    }

    /// Each placeholder of the explanations, and what `read` makes of it.
    pub(super) fn readings(&self, read: impl Fn(&Probe) -> Reading) -> Vec<(String, Reading)> {
        let placeholders = self.words().flat_map(Words::placeholders);
        placeholders.filter_map(|text| Some((format!("{{{text}}}"), read(&text.parse().ok()?)))).collect()
    }

    fn validate(&self) -> Result<(), String> {
        let solution = self.goals.iter().flat_map(|goal| &goal.run);
        for lines in solution.chain(&self.suggest).chain([&self.setup]) {
            Script::parse(lines).map_err(|error| error.to_string())?;
        }
        for words in self.words() {
            if self.goals.is_empty() || words.goals.len() != self.goals.len() {
                return Err(format!("{} goals are checked, but {} are worded", self.goals.len(), words.goals.len()));
            }
            if words.choices.len() != self.en.choices.len() || !(1..=words.choices.len()).contains(&self.answer) {
                return Err("each language needs the same choices, and the answer must be one of them".to_owned());
            }
            words.placeholders().try_for_each(|text| text.parse::<Probe>().map(drop))?;
        }
        Ok(())
    }
}

impl Lesson {
    pub(super) fn validate(&self) -> Result<(), String> {
        if !self.steps.first().is_some_and(Step::has_own_machine) {
            return Err("the first step's setup must begin with .profile".to_owned());
        }
        let check = |(number, step): (usize, &Step)| step.validate().map_err(|cause| format!("step {number}: {cause}"));
        (1..).zip(&self.steps).try_for_each(check)
    }

    /// The lab at the start of a step, had the learner followed the solution so far.
    pub fn lab_at(&self, step: usize, options: &Options) -> Result<Lab, Error> {
        let first = self.steps[..=step].iter().rposition(Step::has_own_machine).unwrap_or(0);
        let mut lab = Lab::new(options.clone());
        for earlier in &self.steps[first..step] {
            play(&mut lab, &earlier.setup)?;
            earlier.solve(&mut lab)?;
        }
        play(&mut lab, &self.steps[step].setup)?;
        Ok(lab)
    }

    /// The learner's own lab, made ready for the next step; or `lab_at`, if the step cannot be done on theirs.
    pub fn carry_on(&self, step: usize, mut lab: Lab, options: &Options) -> Result<Lab, Error> {
        let next = &self.steps[step];
        let is_ready = !next.has_own_machine() && play(&mut lab, &next.setup).is_ok();
        if is_ready && next.solve(&mut lab.clone()).unwrap_or(false) { Ok(lab) } else { self.lab_at(step, options) }
    }
}
