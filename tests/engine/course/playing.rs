//! Lessons and puzzles are played as a learner would play them: well, badly and without thinking.

use std::time::Duration;

use durascope::{
    Options,
    course::{
        claim::Verdict,
        detour::Cause,
        lesson::{Kind, Lesson},
        marks::Phase,
        probe::Reading,
        progress::Standing,
        rehearsal::Outlook,
    },
};

use super::{assert_none, beginnings, course, learner::Learner, lessons};

/// Plays a whole lesson, stopping to read before each step and to think before each goal.
pub fn walk(lesson: &Lesson, options: &Options, reading: Duration, thinking: Duration) -> Result<(), String> {
    let mut learner = Learner::at(lesson, 0, options);
    loop {
        learner.idle(reading);
        if learner.attempt.goals_reached() > 0 {
            let check = learner.describe(&learner.step().goals[0].check);
            return Err(learner.problem(&format!("doing nothing reached a goal:{check}")));
        }
        if learner.cause().is_some() {
            return Err(learner.problem(&format!("after doing nothing, {}", learner.why_not_done())));
        }
        if let Some(answer) = learner.step().answer {
            learner.marks.choose(lesson, answer);
        }
        while !learner.is_done() {
            learner.solve_goal()?;
            learner.idle(thinking);
        }
        check_findings(&learner).map_err(|what| learner.problem(&what))?;
        if !learner.next() {
            break;
        }
    }
    let is_as_earned = learner.standing() == Some(Standing::Understood);
    if is_as_earned { Ok(()) } else { Err(learner.problem("the solution does not earn “understood”")) }
}

/// The run must have shown all that the explanation speaks of.
fn check_findings(learner: &Learner) -> Result<(), String> {
    let step = learner.step();
    let findings = learner.findings();
    if findings.outcome != step.answer {
        let checks: String = step.outcomes.iter().flatten().map(|check| learner.describe(check)).collect();
        return Err(format!("the answer is {:?}, but the outcome {:?}:{checks}", step.answer, findings.outcome));
    }
    if let Some(name) = step.moments.keys().find(|name| findings.moment(name).is_none()) {
        return Err(format!("the moment {name} is not among this step's events, of which the latest 3,000 are kept"));
    }
    if step.evidence.is_some() && findings.evidence().is_none() {
        return Err("the evidence is not among this step's events, of which the latest 3,000 are kept".to_owned());
    }
    match findings.readings.iter().find(|(_, reading)| *reading == Reading::Nothing) {
        Some((placeholder, _)) => Err(format!("{placeholder} read nothing")),
        None => Ok(()),
    }
}

#[test]
fn every_solution_is_understood_and_waiting_reaches_no_goal() {
    let paces = [(0, 0), (7_300, 1_700), (200_000, 4_100)].map(|(a, b)| [a, b].map(Duration::from_millis));
    let mut problems = Vec::new();
    for lesson in lessons() {
        for (options, [reading, thinking]) in beginnings().iter().zip(paces) {
            if let Err(problem) = walk(lesson, options, reading, thinking) {
                problems.push(format!("{problem}\n      (reading for {reading:?}, and {thinking:?} between goals)"));
                break;
            }
        }
    }
    assert_none(problems);
}

#[test]
fn every_step_can_be_reset_and_shown() {
    let mut problems = Vec::new();
    for lesson in lessons() {
        for (index, step) in lesson.steps.iter().enumerate() {
            let mut learner = Learner::at(lesson, index, &beginnings()[1]);
            let outlook = learner.rehearse();
            let outcome = match learner.attempt.solve(step, &mut learner.lab) {
                Err(error) => Err(error.to_string()),
                Ok(()) if !learner.is_done() => Err(learner.why_not_done()),
                Ok(()) if outlook != Outlook::Open => Err("it works only if it is begun within a second".to_owned()),
                Ok(()) => check_findings(&learner),
            };
            problems.extend(outcome.err().map(|what| learner.problem(&format!("under “Show me”, {what}"))));
        }
    }
    assert_none(problems);
}

/// Plays the near miss of the detour of that index, with a little time between its entries.
pub fn miss(mut learner: Learner, index: usize) -> Result<(), String> {
    let detour = &learner.step().detours[index];
    let is_on_it = |learner: &Learner| learner.cause() == Some(&Cause::Foreseen(index));
    for entry in &detour.run {
        learner.enter(entry);
        learner.idle(Duration::from_millis(300));
    }
    learner.see_it_through(is_on_it);
    let has_ended_on_it = is_on_it(&learner);
    let check = learner.describe(&detour.check);
    let instead = learner.why_not_done();
    learner.see_it_through(Learner::is_done);
    if learner.is_done() {
        Err(learner.problem(&format!("the near miss of detour {} passes. Its check:{check}", index + 1)))
    } else if !has_ended_on_it {
        let refused = &learner.refusals;
        let what = format!("the near miss does not end on detour {}:{check}\n    Instead, {instead}", index + 1);
        Err(learner.problem(&format!("{what}\n    Refused lines: {refused:?}")))
    } else {
        Ok(())
    }
}

#[test]
fn every_near_miss_gets_its_own_sentence_and_does_not_pass() {
    let mut problems = Vec::new();
    for lesson in lessons() {
        for (index, step) in lesson.steps.iter().enumerate().filter(|(_, step)| !step.detours.is_empty()) {
            let mut learner = Learner::at(lesson, index, &beginnings()[1]);
            learner.idle(Duration::from_millis(2300));
            let misses = (0..step.detours.len()).filter(|&detour| !step.detours[detour].run.is_empty());
            problems.extend(misses.filter_map(|detour| miss(learner.clone(), detour).err()));
        }
    }
    assert_none(problems);
}

/// Picks the answers from the first on, and presses what is offered. In a task it also types again what was offered
/// before. Returns the learner at the end, or where they are stuck.
fn play_without_thinking(lesson: &Lesson) -> Learner<'_> {
    let mut learner = Learner::at(lesson, 0, &beginnings()[0]);
    let mut pressed: Vec<&String> = Vec::new();
    loop {
        let step = learner.step();
        let mut choices = 1..;
        while learner.marks.phase == Phase::Ask {
            learner.marks.choose(lesson, choices.next().unwrap());
        }
        if step.kind == Kind::Prediction {
            pressed.extend((0..step.goals.len()).flat_map(|goal| step.buttons(goal)));
            learner.attempt.solve(step, &mut learner.lab).unwrap();
        } else {
            let tries = [Vec::new(), step.suggest.iter().collect(), pressed.clone()].map(|entries| {
                let mut trier = learner.clone();
                for entry in entries {
                    trier.enter(entry);
                    trier.idle(Duration::from_millis(300));
                }
                trier.see_it_through(Learner::is_done);
                trier
            });
            let Some(through) = tries.into_iter().find(Learner::is_done) else { return learner };
            learner = through;
        }
        if !learner.next() {
            return learner;
        }
    }
}

#[test]
fn picking_the_first_answer_and_pressing_the_buttons_finishes_no_task() {
    let mut problems = Vec::new();
    for learner in lessons().map(play_without_thinking) {
        if learner.standing().is_some() {
            let lines = &learner.findings().lines;
            problems.push(learner.problem(&format!("the task is passed by waiting, or by offered lines: {lines:?}")));
        }
    }
    assert_none(problems);
}

#[test]
fn every_verdict_is_its_experiments() {
    let mut problems = Vec::new();
    for claim in &course().claims {
        for options in beginnings() {
            let trials = claim.run(&options).unwrap_or_else(|error| panic!("{}: {error}", claim.id));
            let blank = trials.iter().any(|trial| trial.evidence.contains(&Reading::Nothing));
            if blank || Verdict::of(&trials) != claim.verdict {
                problems.push(format!("{}: {trials:?}", claim.id));
            }
        }
    }
    assert_none(problems);
}
