//! Finds the faults in a lesson's file that its shape does not show. The errors are for the lesson's author.

use super::{
    detour::Detour,
    findings::{Placeholder, moments_named_in, placeholders},
    lesson::{Kind, Lesson, Step, Words},
};
use crate::lab::script::Script;

/// More figures than this would be too small to read, or too many to follow.
const MAX_FIGURES: usize = 3;

/// The first fault of a lesson, after its step and field.
pub(super) fn lesson(lesson: &Lesson) -> Result<(), String> {
    require(lesson.version > 0, "version: the first is 1")?;
    let begins_with_machine = lesson.steps.first().is_some_and(Step::has_own_machine);
    require(begins_with_machine, "the first step's setup must begin with .profile")?;
    for (index, each) in lesson.steps.iter().enumerate() {
        within(&format!("step {}", index + 1), step(each, lesson.version))?;
    }
    Ok(())
}

fn step(step: &Step, version: u64) -> Result<(), String> {
    fields_of_version(step, version)?;
    within("setup", lines([&step.setup]))?;
    within("suggest", lines(&step.suggest))?;
    within("trial", lines(&step.trial))?;
    for (index, goal) in step.goals.iter().enumerate() {
        within(&format!("goal {}", index + 1), lines(&goal.run))?;
    }
    let is_only_a_diagnosis = step.kind == Kind::Diagnosis && version > 1;
    require(is_only_a_diagnosis || !step.goals.is_empty(), "goals: there must be at least one")?;
    require(step.trial.is_none() || step.is_task, "trial: only a task can have one")?;
    require(step.kind != Kind::Task || step.suggest.is_empty(), "suggest: a task offers nothing")?;
    require(step.figures.len() <= MAX_FIGURES, &format!("figures: there may be at most {MAX_FIGURES}"))?;
    question(step)?;
    within("en", words(step, &step.en))?;
    if let Some(chinese) = &step.zh {
        within("zh", words(step, chinese))?;
    }
    for (index, each) in step.detours.iter().enumerate() {
        within(&format!("detour {}", index + 1), detour(step, each))?;
    }
    Ok(())
}

/// Refuses a field that belongs to the other version of the format.
fn fields_of_version(step: &Step, version: u64) -> Result<(), String> {
    if version > 1 {
        require(step.focus.is_empty(), "focus: version 2 has figures instead")?;
        return require(step.dead_end.is_none(), "dead_end: version 2 has [[step.detour]] instead");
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
        ("saw", step.languages().any(|words| words.saw.is_some())),
        ("a step without an answer", step.answer.is_none()),
    ];
    match newer_fields.iter().find(|(_, is_used)| *is_used) {
        Some((field, _)) => Err(format!("{field} needs version = 2 at the top of the file")),
        None => Ok(()),
    }
}

fn question(step: &Step) -> Result<(), String> {
    let Some(answer) = step.answer else {
        let asks = step.languages().any(|words| !words.question.is_empty() || !words.choices.is_empty());
        return require(!asks && step.outcomes.is_empty(), "answer: a step with a question needs one");
    };
    let choices = step.en.choices.len();
    require(step.languages().all(|words| !words.question.is_empty()), "question: a step with an answer needs one")?;
    let has_same_choices = step.languages().all(|words| words.choices.len() == choices);
    let is_sound = has_same_choices && step.has_choice(answer);
    require(is_sound, "each language needs the same choices, and the answer must be one of them")?;
    if step.outcomes.is_empty() {
        return Ok(());
    }
    require(step.kind == Kind::Prediction, "outcomes: a diagnosis goes by its answer alone")?;
    require(step.outcomes.len() == choices, &format!("outcomes: there must be one for each of {choices} choices"))?;
    require(step.outcomes[answer - 1].is_some(), "outcomes: the answer's must not be empty")
}

fn words(step: &Step, words: &Words) -> Result<(), String> {
    if words.goals.len() != step.goals.len() {
        return Err(format!("{} goals are checked, but {} are worded", step.goals.len(), words.goals.len()));
    }
    for text in words.conclusions() {
        let mut names = moments_named_in(text);
        for inside in placeholders(text) {
            names.extend(Placeholder::parse(inside)?.moment.map(str::to_owned));
        }
        if let Some(unknown) = names.iter().find(|name| !step.moments.contains_key(*name)) {
            return Err(format!("@{unknown} is not one of the step's moments"));
        }
    }
    Ok(())
}

fn detour(step: &Step, detour: &Detour) -> Result<(), String> {
    within("run", lines(&detour.run))?;
    let goals = 1..=step.goals.len();
    require(detour.goal.is_none_or(|goal| goals.contains(&goal)), "goal: the step has no such goal")?;
    for text in detour.sentences() {
        let mut names_a_moment = !moments_named_in(text).is_empty();
        for inside in placeholders(text) {
            names_a_moment |= Placeholder::parse(inside)?.moment.is_some();
        }
        require(!names_a_moment, "only saw and explain can name a moment")?;
    }
    Ok(())
}

fn lines<'a>(scenarios: impl IntoIterator<Item = &'a String>) -> Result<(), String> {
    for scenario in scenarios {
        Script::parse(scenario).map_err(|error| error.to_string())?;
    }
    Ok(())
}

fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

fn within(part: &str, result: Result<(), String>) -> Result<(), String> {
    result.map_err(|cause| format!("{part}: {cause}"))
}
