//! Finds the faults in a lesson's file that no one value shows, and says in which field each is.

use std::fmt;

use super::{
    detour::Detour,
    fault::Fault,
    findings::{Placeholder, moments_named_in, placeholders},
    lesson::{Kind, Lesson, Step, Words},
};
use crate::lab::script::Script;

/// More figures than this would be too small to read, or too many to follow.
const MAX_FIGURES: usize = 3;

/// A fault, and where it is.
pub(super) struct Problem {
    /// The fields that lead to it, with indexes from 0: `step.1.en.goals`. The last ones may be missing from the file.
    pub path: String,
    pub fault: Fault,
}

impl fmt::Display for Problem {
    /// Counts from 1, as an author does: `step 2: en: goals: …`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, part) in self.path.split('.').enumerate() {
            match part.parse::<usize>() {
                Ok(index) => write!(f, " {}", index + 1)?,
                Err(_) if depth == 0 => write!(f, "{part}")?,
                Err(_) => write!(f, ": {part}")?,
            }
        }
        write!(f, ": {}", self.fault)
    }
}

/// Every problem of a lesson.
pub(super) fn problems(lesson: &Lesson) -> Vec<Problem> {
    let mut problems = Vec::new();
    if lesson.version == 0 {
        problems.push(Problem { path: "version".to_owned(), fault: Fault::VersionZero {} });
    }
    if !lesson.steps.first().is_some_and(Step::has_own_machine) {
        problems.push(Problem { path: "step.0.setup".to_owned(), fault: Fault::NoMachine {} });
    }
    for (index, step) in lesson.steps.iter().enumerate() {
        StepValidator { step, index, problems: &mut problems }.validate(lesson.version);
    }
    problems
}

struct StepValidator<'a> {
    step: &'a Step,
    index: usize,
    problems: &'a mut Vec<Problem>,
}

impl StepValidator<'_> {
    /// Notes a fault at a path within the step, unless `holds`.
    fn require(&mut self, holds: bool, path: &str, otherwise: Fault) {
        if !holds {
            self.note(path, otherwise);
        }
    }

    fn note(&mut self, path: &str, fault: Fault) {
        self.problems.push(Problem { path: format!("step.{}.{path}", self.index), fault });
    }

    fn validate(&mut self, version: u64) {
        let step = self.step;
        self.fields_of_version(version);
        self.lines("setup", [&step.setup]);
        self.lines("suggest", &step.suggest);
        self.lines("trial", &step.trial);
        for (index, goal) in step.goals.iter().enumerate() {
            self.lines(&format!("goals.{index}.run"), &goal.run);
        }
        let is_only_a_diagnosis = step.kind == Kind::Diagnosis && version > 1;
        self.require(is_only_a_diagnosis || !step.goals.is_empty(), "goals", Fault::NoGoals {});
        self.require(step.trial.is_none() || step.is_task, "trial", Fault::TrialOutsideTask {});
        self.require(step.figures.len() <= MAX_FIGURES, "figures", Fault::TooManyFigures { most: MAX_FIGURES });
        match step.answer {
            Some(answer) => self.question(answer),
            None => self.task(version),
        }
        for (language, words) in ["en", "zh"].into_iter().zip(step.languages()) {
            self.words(language, words);
        }
        for (index, detour) in step.detours.iter().enumerate() {
            self.detour(&format!("detour.{index}"), detour);
        }
    }

    /// Refuses the fields that belong to the other version of the format.
    fn fields_of_version(&mut self, version: u64) {
        let step = self.step;
        if version > 1 {
            self.require(step.focus.is_empty(), "focus", Fault::OnlyVersion1 { field: "focus", instead: "figures" });
            let dead_end = Fault::OnlyVersion1 { field: "dead_end", instead: "[[step.detour]]" };
            self.require(step.dead_end.is_none(), "dead_end", dead_end);
            return;
        }
        let newer_fields = [
            ("figures", !step.figures.is_empty()),
            ("outcomes", !step.outcomes.is_empty()),
            ("trial", step.trial.is_some()),
            ("evidence", step.evidence.is_some()),
            ("moments", !step.moments.is_empty()),
            ("forbid", !step.forbid.is_empty()),
            ("allow", !step.allow.is_empty()),
            ("detour", !step.detours.is_empty()),
            ("en.saw", step.en.saw.is_some()),
            ("zh.saw", step.zh.as_ref().is_some_and(|words| words.saw.is_some())),
        ];
        for (path, is_used) in newer_fields {
            let field = path.rsplit('.').next().unwrap_or(path);
            self.require(!is_used, path, Fault::NeedsVersion2 { field });
        }
    }

    fn task(&mut self, version: u64) {
        let step = self.step;
        let asks = step.languages().any(|words| !words.question.is_empty() || !words.choices.is_empty());
        if asks || !step.outcomes.is_empty() {
            self.note("answer", Fault::NoAnswer {});
            return;
        }
        self.require(version > 1, "answer", Fault::TaskNeedsVersion2 {});
        self.require(step.suggest.is_empty(), "suggest", Fault::SuggestInTask {});
    }

    fn question(&mut self, answer: usize) {
        let step = self.step;
        let count = step.en.choices.len();
        for (language, words) in ["en", "zh"].into_iter().zip(step.languages()) {
            self.require(!words.question.is_empty(), &format!("{language}.question"), Fault::NoQuestion {});
            self.require(words.choices.len() == count, &format!("{language}.choices"), Fault::UnequalChoices {});
        }
        self.require(step.has_choice(answer), "answer", Fault::AnswerIsNoChoice { count });
        if step.outcomes.is_empty() {
            return;
        }
        self.require(step.kind == Kind::Prediction, "outcomes", Fault::OutcomesInDiagnosis {});
        self.require(step.outcomes.len() == count, "outcomes", Fault::OutcomeCount { count });
        let own_outcome = answer.checked_sub(1).and_then(|index| step.outcomes.get(index));
        self.require(own_outcome.is_none_or(Option::is_some), "outcomes", Fault::EmptyOutcome {});
    }

    fn words(&mut self, language: &str, words: &Words) {
        let checked = self.step.goals.len();
        let worded = words.goals.len();
        self.require(checked == worded, &format!("{language}.goals"), Fault::UnwordedGoals { checked, worded });
        for (field, text) in [("saw", words.saw.as_ref()), ("explain", Some(&words.explain))] {
            let Some(text) = text else { continue };
            let path = format!("{language}.{field}");
            for name in self.moments_in(&path, text) {
                self.require(self.step.moments.contains_key(&name), &path, Fault::NoSuchMoment { name });
            }
        }
        let singles = [&words.text, &words.question, &words.hint];
        let mut others = singles.into_iter().chain(&words.choices).chain(&words.goals).chain(&words.today);
        self.require(others.all(|text| moments_named_in(text).is_empty()), language, Fault::MomentOutOfPlace {});
    }

    fn detour(&mut self, path: &str, detour: &Detour) {
        self.lines(&format!("{path}.run"), &detour.run);
        if let Some(goal) = detour.goal {
            let is_a_goal = (1..=self.step.goals.len()).contains(&goal);
            self.require(is_a_goal, &format!("{path}.goal"), Fault::NoSuchGoal { goal });
        }
        for (language, text) in ["en", "zh"].into_iter().zip(detour.sentences()) {
            let path = format!("{path}.{language}");
            let names_none = self.moments_in(&path, text).is_empty();
            self.require(names_none, &path, Fault::MomentOutOfPlace {});
        }
    }

    /// The moments that a text's phrases and placeholders name. Notes any placeholder that cannot be read.
    fn moments_in(&mut self, path: &str, text: &str) -> Vec<String> {
        let mut names = moments_named_in(text);
        for inside in placeholders(text) {
            match Placeholder::parse(inside) {
                Ok(placeholder) => names.extend(placeholder.moment.map(str::to_owned)),
                Err(fault) => self.note(path, fault),
            }
        }
        names
    }

    fn lines<'a>(&mut self, path: &str, scenarios: impl IntoIterator<Item = &'a String>) {
        for error in scenarios.into_iter().filter_map(|scenario| Script::parse(scenario).err()) {
            self.note(path, Fault::BadLine { error: error.to_string() });
        }
    }
}
