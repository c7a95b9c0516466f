//! The draft that is made from a lab is sound, and says what happened in it.

use std::time::Duration;

use durascope::{
    Lab, Options,
    course::{
        lesson::Lesson,
        own::{
            Flaw,
            draft::{Outline, places_to_fill},
        },
    },
    wording::Words,
};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use super::{assert_sound, finish, words};

/// The draft of a lab in which these lines were run. Those that it refuses are passed over, as in the console.
fn draft(lines: &[&str], opening: usize, words: &Words, language: &str) -> Result<String, Flaw> {
    let mut lab = Lab::new(Options::new().keep_history());
    for line in lines {
        _ = lab.run(line);
    }
    let outline = finish(Outline::of(&lab.scenario().unwrap(), opening, Options::new(), async || Duration::ZERO))?;
    Ok(outline.write(words, language))
}

fn lesson_from(lines: &[&str]) -> Lesson {
    assert_sound(&draft(lines, 0, &words("en"), "en").unwrap()).lesson.unwrap()
}

fn runs(lesson: &Lesson) -> Vec<String> {
    lesson.steps.iter().flat_map(|step| &step.goals).map(|goal| goal.run.join(" | ")).collect()
}

const POWER_CUT: [&str; 12] = [
    "# What does a power cut cost?",
    ".conf appendonly yes",
    "# This write has time to reach the disk.",
    "SET old 1",
    ".wait 7300ms",
    "SET new 2",
    ".power-cut",
    ".wait 4s",
    ".start",
    ".wait 2s",
    "GET new",
    "# Only {the} last [[second]] is lost.",
];

#[test]
fn a_draft_has_the_labs_deeds_comments_and_result() {
    let text = draft(&POWER_CUT, 0, &words("en"), "en").unwrap();
    let lesson = assert_sound(&text).lesson.unwrap();
    assert_eq!(runs(&lesson), ["SET old 1 | .wait 2s", "SET new 2\n.power-cut", ".start", "GET new"]);
    for check in ["\"value old = 1\"", "events power-cut", "\"events ready\""] {
        assert!(text.contains(check), "{check} in\n{text}");
    }
    let words = &lesson.steps[0].en;
    assert_eq!(words.text, "What does a power cut cost?");
    assert_eq!(words.goals[0], "This write has time to reach the disk.");
    assert_eq!(words.choices[1], "`(nil)`");
    assert_eq!(words.explain, "Only (the) last [ [second]] is lost.");
    assert_eq!(places_to_fill(&text), 4);
}

#[test]
fn the_task_in_its_comments_is_sound_in_each_language() {
    for (tag, language) in [("en", "en"), ("zh-CN", "zh")] {
        let text = draft(&POWER_CUT, 0, &words(tag), language).unwrap();
        let (before, task) = text.split_once("# [[step]]").unwrap();
        let lesson = assert_sound(&format!("{before}[[step]]{}", task.replace("\n# ", "\n"))).lesson.unwrap();
        assert!(lesson.steps[1].is_task);
    }
}

#[test]
fn a_step_that_ends_in_a_crash_asks_what_it_lost() {
    let lesson = lesson_from(&POWER_CUT[..7]);
    let words = &lesson.steps[0].en;
    assert_eq!(
        (words.question.as_str(), words.choices[1].as_str()),
        ("How many acknowledged writes will the crash lose?", "`1`")
    );
}

#[test]
fn only_the_waits_that_mattered_are_kept() {
    let lesson = lesson_from(&[".child duration 3s", "SET a 1", ".wait 9s", "BGSAVE", ".wait 60s", "DBSIZE"]);
    assert_eq!(runs(&lesson), ["SET a 1", "BGSAVE | .wait 4s", "DBSIZE"]);
}

#[test]
fn a_labs_opening_is_set_up_and_an_untouched_lab_gets_a_first_goal() {
    let text = draft(&[".start", ".sample", "SAVE", ".wait 5s"], 3, &words("en"), "en").unwrap();
    assert_eq!(runs(&assert_sound(&text).lesson.unwrap()), ["SET name ada"]);
    assert_eq!(runs(&lesson_from(&[])), ["SET name ada"]);
}

#[test]
fn a_long_lab_makes_several_steps_of_its_last_deeds() {
    let lesson = lesson_from(&["INCR n"; 50]);
    assert_eq!(lesson.steps.iter().map(|step| step.goals.len()).collect::<Vec<_>>(), [5; 4]);
    assert_eq!(lesson.steps[3].en.choices[0], "`(integer) 50`");
}

#[test]
fn a_lab_that_is_too_much_work_makes_no_draft() {
    let outline = finish(Outline::of(".workload 50000 10 1\n.wait 1h", 0, Options::new(), async || Duration::ZERO));
    assert!(matches!(outline, Err(Flaw::TooMuchWork { .. })));
}

const DEEDS: [&str; 26] = [
    "SET a 1",
    "SET \"a b*\" \"[it's] {x} \\\"and\\\" `\\x7f\\xff\"",
    "SET and or",
    "SET 名字 值 PX 500",
    "GET a",
    "INCR n",
    "INFO persistence",
    "BGSAVE",
    "BGREWRITEAOF",
    "SHUTDOWN",
    "NONSENSE",
    ".send SET b 2",
    ".step 2",
    ".wait 30ms",
    ".wait 2500ms",
    ".kill",
    ".power-cut torn",
    ".start",
    ".boot",
    ".term 1s",
    ".child hold",
    ".conf appendonly yes",
    ".replica start",
    ".client 2",
    ".file delete dump.rdb",
    "# A **comment with ` and ''' in it",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_lab_makes_a_sound_draft(lines in prop::collection::vec(select(&DEEDS[..]), 0..14)) {
        thread_local! { static ENGLISH: Words = words("en"); }
        assert_sound(&ENGLISH.with(|words| draft(&lines, 0, words, "en")).unwrap());
    }
}
