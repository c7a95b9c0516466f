//! A learner's place in a lesson comes back whole, or else as the start of its step.

use std::time::Duration;

use durascope::{
    Lab,
    course::{
        attempt::Attempt,
        lesson::Lesson,
        place::{MAX_SCENARIO_BYTES, Machine, Marks, Phase, Place, Setback},
        probe::Reading,
        replay::Replay,
    },
};
use serde_json::{Value, json};

use super::{
    beginnings, course, course_of_one_lesson,
    judging::{after, sample},
    lessons,
};

fn rebuild(machine: Machine) -> Result<(Lab, Attempt), Setback> {
    let mut replay = Replay::new(machine, durascope::Options::new())?;
    while replay.step()? {}
    replay.try_ahead();
    replay.finish()
}

/// Stores a place and reads it again, as a reload does.
#[track_caller]
fn reload(lesson: &Lesson, step: usize, lab: &Lab, attempt: &Attempt) -> (Lab, Attempt) {
    let mut marks = Marks::new(lesson);
    marks.open_step(lesson, step);
    let place = Place::new(lesson, marks, Machine::of(lab, attempt));
    let read = Place::parse(&place.to_json(), lesson).unwrap();
    assert_eq!(read, place);

    let (new_lab, mut new_attempt) = rebuild(read.machine.unwrap()).unwrap();
    new_attempt.observe(&lesson.steps[step], &new_lab);
    let at = format!("{} step {}", lesson.id, step + 1);
    assert_eq!(new_lab.fingerprint(), lab.fingerprint(), "{at}");
    assert_eq!(new_attempt, *attempt, "{at}");
    (new_lab, new_attempt)
}

#[test]
fn every_lesson_can_be_finished_with_a_reload_at_each_goal() {
    let options = &beginnings()[1];
    for lesson in lessons().chain([sample()]) {
        let mut lab = Lab::new(options.clone());
        for (index, step) in lesson.steps.iter().enumerate() {
            lab = lesson.carry_on(index, lab, options).unwrap();
            let mut attempt = Attempt::begin(&lab);
            lab.wait(Duration::from_millis(1300)).unwrap();
            loop {
                attempt.observe(step, &lab);
                (lab, attempt) = reload(lesson, index, &lab, &attempt);
                if attempt.is_done(step) {
                    break;
                }
                assert!(attempt.solve_goal(step, &mut lab).unwrap(), "{} step {}", lesson.id, index + 1);
            }
        }
    }
}

/// A lesson of so many steps, each with two choices and one goal.
fn lesson(steps: usize, hint: &str) -> Lesson {
    let words =
        json!({ "text": "t", "question": "q", "choices": ["a", "b"], "goals": ["g"], "hint": hint, "explain": "e" });
    let goal = json!({ "run": ["SET a 1"], "check": "value a = 1" });
    let step = json!({ "setup": ".profile 6.2", "answer": 1, "goals": [goal], "en": words });
    let file = json!({ "en": { "title": "t", "summary": "s" }, "step": vec![step; steps] });
    course_of_one_lesson("1-a", &toml::to_string(&file).unwrap()).lessons.remove(0)
}

/// Later releases must read this as it is. It is in the last step of `lesson(3, "h")`.
fn version_1() -> Value {
    json!({
        "format": "durascope-place", "version": 1, "edition": 1_336_920_061_u32, "revision": 7,
        "step": 2, "phase": "explain", "chosen": [2], "hinted": true, "shown": [true, false, true], "typed": 1,
        "machine": {
            "scenario": ".version 1\n.profile 6.2\n.seed 0\n.clock 1767225600000\n.start\nSET a 1\n.wait 1s\n",
            "began": [0, 0, 0, false], "reached": [[2, 500_000, 0, true]], "end": [2, 1_001_000, 0, true],
            "readings": [["{keys}", { "count": 1 }]], "backstage": 0, "paused": false,
        },
    })
}

fn changed(pointer: &str, value: Value) -> String {
    let mut stored = version_1();
    *stored.pointer_mut(pointer).unwrap() = value;
    stored.to_string()
}

#[test]
fn a_version_1_place_still_opens() {
    let lesson = lesson(3, "h");
    let Place { marks, machine, .. } = Place::parse(&version_1().to_string(), &lesson).unwrap();
    assert_eq!((marks.step, marks.phase, marks.hinted), (2, Phase::Explain, true));
    assert_eq!((marks.chosen, marks.shown), (vec![2], vec![true, false, true]));
    let (mut lab, attempt) = rebuild(machine.unwrap()).unwrap();
    assert!(attempt.is_done(&lesson.steps[2]));
    let findings = attempt.findings.unwrap();
    assert_eq!((findings.outcome, findings.readings), (Some(1), vec![("{keys}".to_owned(), Reading::Count(1))]));
    assert_eq!(lab.run("GET a").unwrap().unwrap().to_string(), "\"1\"");
}

/// The editions in which learners have places whose machines are of version 1.
const RELEASED_EDITIONS: [(&str, u32); 25] = [
    ("first-copy", 2_590_343_973),
    ("memory-forgets", 2_005_009_645),
    ("life-of-a-write", 926_927_166),
    ("fsync-policies", 3_782_961_608),
    ("disk-stalls", 376_430_071),
    ("save-and-bgsave", 2_853_109_071),
    ("copy-on-write", 340_961_941),
    ("cost-of-fork", 2_005_669_294),
    ("save-points", 1_763_267_752),
    ("read-an-rdb", 4_024_265_872),
    ("rewriting", 495_266_298),
    ("hybrid", 1_617_918_811),
    ("startup", 528_548_178),
    ("expired-keys", 3_811_855_181),
    ("how-often", 2_097_150_005),
    ("redis-7", 1_152_047_355),
    ("empty-after-restart", 4_125_136_250),
    ("misconf", 2_951_257_747),
    ("fork-refused", 952_884_014),
    ("child-killed", 2_379_489_154),
    ("disk-full", 2_245_660_560),
    ("zero-tail", 699_473_108),
    ("bad-length", 3_707_464_774),
    ("flushall", 3_033_198_651),
    ("empty-backup", 2_986_353_414),
];

/// Their steps have been rewritten, so a place in one gives the start of the step of that number.
#[test]
fn a_place_in_a_released_lesson_opens_at_the_start_of_its_step() {
    for (id, edition) in RELEASED_EDITIONS {
        let lesson = course().lesson(id).unwrap();
        let (setback, marks) = Place::parse(&changed("/edition", json!(edition)), lesson).unwrap_err();
        assert_eq!((setback, marks.step), (Setback::LessonChanged, 2.min(lesson.steps.len() - 1)), "{id}");
    }
}

#[test]
fn a_failed_trial_is_still_failed_after_a_reload() {
    let mut learner = after(1, "PING");
    learner.attempt.run_trial(learner.step(), &mut learner.lab);
    let (_, attempt) = reload(sample(), 1, &learner.lab, &learner.attempt);
    assert!(attempt.detour.is_some() && !attempt.awaits_trial(learner.step()));
}

#[test]
fn a_place_that_cannot_be_used_gives_the_start_of_its_step() {
    let lesson = lesson(3, "h");
    for (pointer, value, expected) in [
        ("/version", json!(3), Setback::Newer),
        ("/format", json!("other"), Setback::Damaged),
        ("/phase", json!("dance"), Setback::Damaged),
        ("/chosen/0", json!(0), Setback::Damaged),
        ("/chosen/0", json!(3), Setback::Damaged),
        ("/shown", json!([true]), Setback::Damaged),
        ("/step", json!(u64::MAX), Setback::Damaged),
        ("/machine/reached", json!([]), Setback::Damaged),
        ("/machine/scenario", json!("#".repeat(MAX_SCENARIO_BYTES + 1)), Setback::Damaged),
    ] {
        let (setback, marks) = Place::parse(&changed(pointer, value), &lesson).unwrap_err();
        assert_eq!((setback, marks.step, marks.phase), (expected, 2, Phase::Ask), "{pointer}");
        assert_eq!(marks.shown, [true, false, false], "{pointer}");
    }
    let whole = version_1().to_string();
    for cut in 0..whole.len() {
        assert_eq!(Place::parse(&whole[..cut], &lesson), Err((Setback::Damaged, Marks::new(&lesson))));
    }
}

#[test]
fn a_changed_lesson_keeps_the_step_if_it_still_has_it() {
    for (lesson, step) in [(lesson(3, "another hint"), 2), (lesson(2, "h"), 1), (lesson(5, "h"), 2)] {
        let (setback, marks) = Place::parse(&version_1().to_string(), &lesson).unwrap_err();
        assert_eq!((setback, marks.step, marks.shown.len()), (Setback::LessonChanged, step, lesson.steps.len()));
    }
}

#[test]
fn a_scenario_that_fails_or_leads_elsewhere_is_no_machine() {
    for scenario in [".wiat 1s", ".start\n.child kill", ".start", ""] {
        let place = Place::parse(&changed("/machine/scenario", json!(scenario)), &lesson(3, "h")).unwrap();
        assert_eq!(rebuild(place.machine.unwrap()).err(), Some(Setback::NoReplay), "{scenario}");
    }
}

#[test]
fn a_large_machine_is_not_stored() {
    // The second is short enough until it is written with escapes.
    for value in [vec![b'v'; MAX_SCENARIO_BYTES], vec![0xFF; MAX_SCENARIO_BYTES / 2]] {
        let mut lab = Lab::new(beginnings()[0].clone());
        let attempt = Attempt::begin(&lab);
        lab.command(&[&b"SET"[..], b"k", &value]).unwrap();
        assert_eq!(Machine::of(&lab, &attempt), None);
    }
}
