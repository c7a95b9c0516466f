//! Whatever a learner does, either the solution still works or they are given a way back from which it does.

use std::time::Duration;

use durascope::course::typed::lines_of;

use super::{assert_none, beginnings, learner::Learner, lessons};

/// What a curious or careless learner types.
const STRAY_LINES: [&str; 16] = [
    "SET foo bar",
    "GET name",
    "FLUSHALL",
    "SAVE",
    "BGSAVE",
    "BGREWRITEAOF",
    "SHUTDOWN",
    "MULTI",
    "CONFIG SET appendonly no",
    ".kill",
    ".power-cut\n.start",
    ".child release",
    ".child kill",
    ".disk free 0",
    ".file delete dump.rdb",
    ".wait 5s",
];
const DETOURS_A_STEP: u64 = 3;

/// A number below `bound`, by a linear congruential generator.
fn draw(state: &mut u64, bound: usize) -> usize {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    (*state >> 33) as usize % bound
}

/// Follows the solution part of the way and then strays. Returns the stray lines.
fn stray(learner: &mut Learner, mut seed: u64) -> Vec<&'static str> {
    let goals = &learner.step().goals;
    let solution: Vec<&String> = goals.iter().flat_map(|goal| &goal.run).collect();
    for entry in &solution[..draw(&mut seed, solution.len().max(1))] {
        learner.enter(entry);
        learner.idle(Duration::from_millis(200));
    }
    let lines: Vec<&str> = (0..=draw(&mut seed, 2)).map(|_| STRAY_LINES[draw(&mut seed, STRAY_LINES.len())]).collect();
    for line in &lines {
        learner.enter(line);
        learner.idle(Duration::from_millis(200));
    }
    lines
}

/// Whether the step can be finished, by the next goal's lines from any one of them on and then the other goals'.
fn can_finish(learner: &Learner) -> bool {
    let goal = learner.attempt.goals_reached();
    let Some(lines) = learner.step().goals.get(goal).map(|goal| lines_of(&goal.solution())) else { return true };
    (0..=lines.len()).any(|first| {
        let mut trier = learner.clone();
        if trier.lab.is_running() {
            trier.idle(Duration::from_secs(1));
        }
        let mut next = lines[first..].join("\n");
        let mut goal = goal;
        loop {
            trier.enter(&next);
            trier.see_it_through(|trier| trier.attempt.goals_reached() > goal);
            if trier.is_done() || trier.attempt.goals_reached() == goal {
                return trier.is_done();
            }
            goal = trier.attempt.goals_reached();
            next = trier.step().goals[goal].solution();
        }
    })
}

/// Takes the way back, if the card offers one. Returns whether it did.
fn take_way_back(learner: &mut Learner) -> bool {
    let Some(way_back) = learner.attempt.way_back(&learner.rehearse()) else { return false };
    learner.attempt.go_back(learner.step(), &mut learner.lab, way_back);
    true
}

#[test]
fn seeded_detours_never_leave_a_step_silent_and_unsolvable() {
    let mut problems = Vec::new();
    for lesson in lessons() {
        for index in 0..lesson.steps.len() {
            let start = Learner::at(lesson, index, &beginnings()[0]);
            for round in 0..DETOURS_A_STEP {
                let mut learner = start.clone();
                let lines = stray(&mut learner, u64::from(lesson.number) * 1000 + index as u64 * 10 + round);
                if learner.is_done() {
                    continue;
                }
                let has_gone_back = take_way_back(&mut learner);
                if !can_finish(&learner) {
                    let what = if has_gone_back { "the way back does not help" } else { "nothing is said" };
                    problems.push(learner.problem(&format!("after {lines:?} the solution fails, and {what}")));
                }
            }
        }
    }
    assert_none(problems);
}
