//! What our own lessons must have, beyond what the format demands of anyone's.

use std::collections::BTreeSet;

use durascope::course::{
    lesson::{Kind, Lesson, Step, VERSION},
    typed::{kind_of_line, lines_of},
};

use super::{assert_none, course, lessons};

const MIN_NEAR_MISSES: usize = 2;

fn lacks(step: &Step) -> Vec<&'static str> {
    let is_prediction = step.kind == Kind::Prediction;
    let near_misses = step.detours.iter().filter(|detour| !detour.run.is_empty()).count();
    let quotes_lab = step.en.saw.as_ref().is_some_and(|saw| saw.contains('{'));
    let needs = [
        ("figures", step.figures.is_empty()),
        ("outcomes", is_prediction && step.outcomes.is_empty()),
        ("a `saw` that quotes a {probe}", is_prediction && !quotes_lab),
        ("two detours with a `run`", step.is_task && near_misses < MIN_NEAR_MISSES),
    ];
    needs.into_iter().filter(|(_, is_lacking)| *is_lacking).map(|(what, _)| what).collect()
}

#[test]
fn every_lesson_ends_with_a_task_and_every_step_judges_the_learners_own_lab() {
    let mut problems = Vec::new();
    for lesson in lessons() {
        if lesson.version != VERSION || !lesson.steps.last().unwrap().is_task {
            problems.push(format!("{}: it must be of version {VERSION}, and end with a task", lesson.id));
        }
        for (index, step) in lesson.steps.iter().enumerate() {
            problems.extend(lacks(step).iter().map(|what| format!("{} step {} needs {what}", lesson.id, index + 1)));
        }
    }
    assert_none(problems);
}

#[test]
fn right_answers_are_spread_over_the_positions() {
    for part in [&course().lessons, &course().puzzles] {
        let steps = part.iter().flat_map(|lesson| &lesson.steps);
        let answers: Vec<usize> = steps.filter_map(|step| step.answer).collect();
        let counts = [1, 2, 3].map(|position| answers.iter().filter(|&&answer| answer == position).count());
        let is_spread = counts.iter().all(|&count| count * 2 <= answers.len() && count * 6 >= answers.len());
        assert!(is_spread, "of {} answers, A, B and C have {counts:?}", answers.len());
    }
}

fn kinds_in<'a>(scenarios: impl Iterator<Item = &'a String>) -> BTreeSet<String> {
    scenarios.flat_map(|scenario| lines_of(scenario)).map(|line| kind_of_line(&line)).collect()
}

fn solution(lesson: &Lesson) -> impl Iterator<Item = &String> {
    lesson.steps.iter().flat_map(|step| &step.goals).flat_map(|goal| &goal.run)
}

#[test]
fn an_incident_needs_only_kinds_of_line_that_a_lesson_has_shown() {
    let taught = &course().lessons;
    let suggested = taught.iter().flat_map(|lesson| &lesson.steps).flat_map(|step| &step.suggest);
    let shown = kinds_in(taught.iter().flat_map(solution).chain(suggested));
    let mut problems = Vec::new();
    for incident in lessons().filter(|lesson| lesson.is_puzzle) {
        let needed = kinds_in(solution(incident));
        problems.extend(needed.difference(&shown).map(|kind| format!("{}: no lesson shows `{kind}`", incident.id)));
    }
    assert_none(problems);
}

#[test]
fn an_incident_is_linked_by_its_number_and_still_opens_by_its_id() {
    for incident in &course().puzzles {
        assert_eq!(incident.address(), format!("incident-{}", incident.number));
        for name in [incident.address(), incident.id.clone()] {
            assert_eq!(course().lesson(&name).unwrap().id, incident.id);
        }
    }
}
