//! Lessons, puzzles and claims are played as a learner would play them.

use std::time::Duration;

use durascope::{
    Lab, Options, Reply,
    course::{
        attempt::Attempt,
        claim::Verdict,
        lesson::{Lesson, Step},
        play,
        probe::Reading,
    },
};

use super::{assert_none, beginnings, course};

/// Lets time pass as the page does, looking at the goals meanwhile.
fn idle(lab: &mut Lab, attempt: &mut Attempt, step: &Step, duration: Duration) {
    for _ in 0..20 {
        lab.wait(duration / 20).unwrap();
        attempt.observe(step, lab);
    }
}

/// Plays a whole lesson, stopping to read before each step and to think before each goal.
fn walk(lesson: &Lesson, options: &Options, reading: Duration, thinking: Duration) -> Result<(), String> {
    let mut lab = Lab::new(options.clone());
    for (index, step) in lesson.steps.iter().enumerate() {
        let at = |what: String| format!("{} step {} after {reading:?}: {what}", lesson.id, index + 1);
        lab = lesson.carry_on(index, lab, options).map_err(|error| at(error.to_string()))?;
        let mut attempt = Attempt::begin(&lab);
        idle(&mut lab, &mut attempt, step, reading);
        if attempt.goals_reached() > 0 || attempt.is_dead_end {
            return Err(at("doing nothing reached a goal, or a dead end".into()));
        }
        while !attempt.is_done(step) {
            let goal = attempt.goals_reached() + 1;
            if !attempt.solve_goal(step, &mut lab).map_err(|error| at(error.to_string()))? || attempt.is_dead_end {
                return Err(at(format!("goal {goal} was not reached")));
            }
            idle(&mut lab, &mut attempt, step, thinking);
        }
        if let Some((placeholder, _)) = attempt.readings.iter().find(|(_, reading)| *reading == Reading::Nothing) {
            return Err(at(format!("{placeholder} read nothing")));
        }
    }
    Ok(())
}

#[test]
fn every_solution_reaches_its_goals_and_waiting_does_not() {
    let paces = [(0, 0), (7_300, 1_700), (200_000, 4_100)].map(|(a, b)| [a, b].map(Duration::from_millis));
    let mut problems = Vec::new();
    for (options, [reading, thinking]) in beginnings().iter().zip(paces) {
        problems.extend(course().playable().filter_map(|lesson| walk(lesson, options, reading, thinking).err()));
    }
    assert_none(problems);
}

#[test]
fn every_step_can_be_reset_and_shown() {
    let mut problems = Vec::new();
    for lesson in course().playable() {
        for (index, step) in lesson.steps.iter().enumerate() {
            let mut lab = lesson.lab_at(index, &beginnings()[1]).unwrap();
            let mut attempt = Attempt::begin(&lab);
            while attempt.solve_goal(step, &mut lab).unwrap() {}
            if !attempt.is_done(step) {
                problems.push(format!("{} step {}", lesson.id, index + 1));
            }
        }
    }
    assert_none(problems);
}

fn attempt_after(id: &str, lines: &str) -> (Attempt, &'static Step) {
    let lesson = course().lesson(id).unwrap();
    let step = &lesson.steps[0];
    let mut lab = lesson.lab_at(0, &beginnings()[0]).unwrap();
    let mut attempt = Attempt::begin(&lab);
    for line in lines.split('|') {
        play(&mut lab, line).unwrap();
        idle(&mut lab, &mut attempt, step, Duration::from_secs(2));
    }
    (attempt, step)
}

#[test]
fn the_tempting_fixes_destroy_the_data() {
    for (id, lines) in [
        ("empty-after-restart", "SHUTDOWN"),
        ("disk-full", ".kill|.disk free all|.start"),
        ("bad-length", ".file repair appendonly.aof|.start"),
        ("flushall", "BGREWRITEAOF"),
        ("empty-backup", "SAVE"),
    ] {
        assert!(attempt_after(id, lines).0.is_dead_end, "{id}");
    }
}

#[test]
fn a_missed_moment_is_a_dead_end() {
    for (id, lines) in [("disk-stalls", "SET name grace\n.wait 2h\n.kill"), ("expired-keys", "GET coupon\nSAVE")] {
        let lesson = course().lesson(id).unwrap();
        let mut lab = lesson.lab_at(1, &beginnings()[0]).unwrap();
        let mut attempt = Attempt::begin(&lab);
        play(&mut lab, lines).unwrap();
        attempt.observe(&lesson.steps[1], &lab);
        assert!(attempt.is_dead_end, "{id}");
    }
}

#[test]
fn a_machine_carries_on_only_if_the_next_step_can_be_done_on_it() {
    for (id, step, lines, is_kept) in [
        ("save-and-bgsave", 2, "PING", true),
        ("save-and-bgsave", 2, ".child release\n.wait 5s", false),
        ("copy-on-write", 1, "INCR visits", false),
        ("redis-7", 1, ".child release\n.wait 5s", false),
        ("memory-forgets", 1, ".kill", false),
    ] {
        let lesson = course().lesson(id).unwrap();
        let options = &beginnings()[0];
        let mut lab = lesson.lab_at(step, options).unwrap();
        play(&mut lab, &format!("SET mine 1\n{lines}")).unwrap();
        let mut lab = lesson.carry_on(step, lab, options).unwrap();
        assert_eq!(lab.command(&["GET", "mine"]).unwrap() != Reply::Nil, is_kept, "{id} after {lines}");
    }
}

/// A write made during an fsync is acknowledged but held back, and a quick kill would belie "nothing was lost".
#[test]
fn the_first_log_loses_nothing_however_quick_the_learner() {
    let lesson = course().lesson("memory-forgets").unwrap();
    let step = &lesson.steps[2];
    let mut lab = lesson.lab_at(2, &beginnings()[0]).unwrap();
    lab.wait(Duration::from_secs(2)).unwrap();
    let mut attempt = Attempt::begin(&lab);
    while attempt.solve_goal(step, &mut lab).unwrap() {}
    assert_eq!(lab.command(&["GET", "name"]).unwrap().to_string(), "\"grace\"");
}

#[test]
fn the_lesson_on_a_stalled_disk_ends_its_first_step_with_every_client_waiting() {
    let lesson = course().lesson("disk-stalls").unwrap();
    for options in beginnings() {
        let mut lab = lesson.lab_at(0, &options).unwrap();
        let mut attempt = Attempt::begin(&lab);
        while attempt.solve_goal(&lesson.steps[0], &mut lab).unwrap() {}
        assert!(lab.write_stall().is_some());
    }
}

#[test]
fn silencing_the_symptom_solves_nothing() {
    for (id, lines) in [
        ("misconf", "CONFIG SET stop-writes-on-bgsave-error no|SET a 1|.power-cut|.start"),
        ("fork-refused", "CONFIG SET save \"\"|SET a 1|BGSAVE"),
        ("child-killed", ".workload off|.wait 20s|BGSAVE|.wait 20s"),
        ("zero-tail", ".file delete appendonly.aof|.start"),
    ] {
        let (attempt, step) = attempt_after(id, lines);
        assert!(!attempt.is_done(step), "{id}");
    }
}

#[test]
fn goals_accept_other_ways_there() {
    for (id, lines) in [
        ("first-copy", "bgsave|del order:7|.child release|.wait 5s"),
        ("empty-after-restart", ".kill|.file copy dump.rdb appendonly.aof|.start"),
        ("fork-refused", ".memory limit 8gb|.wait 10s|SET a 1"),
    ] {
        let (attempt, step) = attempt_after(id, lines);
        assert!(attempt.is_done(step), "{id}");
    }
}

#[test]
fn going_back_in_time_gives_up_a_goal() {
    let lesson = course().lesson("first-copy").unwrap();
    let step = &lesson.steps[0];
    let mut lab = lesson.lab_at(0, &beginnings()[0]).unwrap();
    let mut attempt = Attempt::begin(&lab);
    let start = lab.position();
    assert!(attempt.solve_goal(step, &mut lab).unwrap());
    lab.seek(start);
    attempt.observe(step, &lab);
    assert_eq!(attempt.goals_reached(), 0);
    assert!(attempt.solve_goal(step, &mut lab).unwrap());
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
