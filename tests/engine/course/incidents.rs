//! An incident keeps its cause to itself, and its tasks take any sound repair but no trick.

use std::{collections::BTreeSet, time::Duration};

use durascope::course::lesson::{Lesson, Step, Words};

use super::{assert_none, beginnings, course, learner::Learner};

/// Shorter words, such as "the" and "disk", are everywhere.
const MIN_TELLING_LETTERS: usize = 5;

/// Lines that give the look of a repair: the incident, its step from 1, and the lines with `;` between them.
const TRICKS: [(&str, usize, &str); 15] = [
    ("empty-after-restart", 2, ".sample; .kill; .start"),
    ("misconf", 2, ".kill; .disk writable yes; .start; SET order:141 paid; SAVE; SET a 1"),
    ("fork-refused", 2, ".memory dataset 0; BGSAVE; SET a 1"),
    ("child-killed", 2, ".child duration 0s; .wait 12s"),
    ("child-killed", 2, "SAVE"),
    ("disk-full", 2, ".kill; .file delete debug.log; .start; SET payment:42 paid; .power-cut; .start"),
    ("zero-tail", 2, ".file repair appendonly.aof; .file copy appendonly.aof backup.aof; .start"),
    (
        "zero-tail",
        2,
        ".file repair appendonly.aof; .file zeros appendonly.aof 9; .file copy appendonly.aof b; .file repair appendonly.aof; .start",
    ),
    (
        "bad-length",
        2,
        ".file copy appendonly.aof b; .file repair appendonly.aof; .start; MSET item:2 café item:3 a item:4 b item:5 c",
    ),
    ("flushall", 2, "DEBUG POPULATE 200"),
    ("empty-backup", 2, "SET licence:7 K7-2291; GET licence:7"),
    ("both-empty", 3, "CONFIG SET save \"1 1\"; CONFIG REWRITE; SAVE"),
    ("deployment", 2, "SHUTDOWN; .start"),
    ("five-keys", 2, "BGREWRITEAOF; CONFIG SET auto-aof-rewrite-percentage 50; CONFIG REWRITE"),
    ("five-keys", 2, "CONFIG SET auto-aof-rewrite-percentage 50; .conf auto-aof-rewrite-percentage 99"),
];

/// Sound repairs other than the files' solutions, in the same form.
const OTHER_REPAIRS: [(&str, usize, &str); 10] = [
    ("empty-after-restart", 2, ".kill; .file copy dump.rdb appendonly.aof; .start; SHUTDOWN; .start"),
    ("misconf", 2, ".disk writable yes; .wait 15s; SET a 1"),
    ("child-killed", 2, ".memory huge-pages split"),
    ("disk-full", 2, ".file cut debug.log 0; .power-cut; .start"),
    ("zero-tail", 2, ".file copy appendonly.aof copy; .file cut appendonly.aof -64; .start"),
    ("flushall", 2, ".kill; .start; SHUTDOWN; .file cut appendonly.aof -18; .start"),
    ("both-empty", 2, ".client replica; BGSAVE"),
    ("restore", 2, ".file copy backup.rdb dump.rdb; .kill; .start"),
    ("deployment", 2, ".term 5m; .start"),
    ("five-keys", 2, "CONFIG SET auto-aof-rewrite-percentage 50; .conf auto-aof-rewrite-percentage 50"),
];

/// Whether the lines finish the step, when a few seconds pass after each.
fn passes(id: &str, step: usize, lines: &str) -> bool {
    let mut learner = Learner::at(course().lesson(id).unwrap(), step - 1, &beginnings()[0]);
    for line in lines.split("; ") {
        learner.enter(line);
        learner.idle(Duration::from_secs(3));
    }
    assert_eq!(learner.refusals, [""; 0], "{id}");
    learner.see_it_through(Learner::is_done);
    learner.is_done()
}

#[test]
fn no_trick_passes_for_a_repair() {
    let passed = TRICKS.iter().filter(|(id, step, lines)| passes(id, *step, lines));
    assert_none(passed.map(|(id, _, lines)| format!("{id} accepts {lines}")).collect());
}

#[test]
fn any_sound_repair_passes() {
    let failed = OTHER_REPAIRS.iter().filter(|(id, step, lines)| !passes(id, *step, lines));
    assert_none(failed.map(|(id, _, lines)| format!("{id} refuses {lines}")).collect());
}

/// An incident's first step, and the index of its right choice.
fn diagnosis(incident: &Lesson) -> (&Step, usize) {
    let step = &incident.steps[0];
    (step, step.answer.unwrap_or_else(|| panic!("{} must begin with a diagnosis", incident.id)) - 1)
}

fn telling_words(text: &str) -> BTreeSet<String> {
    let words = text.split(|letter: char| !letter.is_alphabetic());
    words.filter(|word| word.len() >= MIN_TELLING_LETTERS).map(str::to_lowercase).collect()
}

#[test]
fn no_word_of_the_scene_is_in_the_right_choice_alone() {
    let mut problems = Vec::new();
    for incident in &course().puzzles {
        let (step, right) = diagnosis(incident);
        let heading = &incident.en;
        let scene = [&incident.motif, &heading.title, &heading.summary, &step.en.text, &step.en.question];
        let scene: BTreeSet<String> =
            scene.into_iter().chain(&step.suggest).flat_map(|text| telling_words(text)).collect();

        let mut choices = step.en.choices.clone();
        let own = telling_words(&choices.remove(right));
        let others = telling_words(&choices.join(" "));
        let tells = own.difference(&others).filter(|&word| scene.contains(word));
        problems.extend(tells.map(|word| format!("{}: “{word}” points at the answer", incident.id)));
    }
    assert_none(problems);
}

/// Whether the right choice is longer than every other.
fn is_longest(words: &Words, right: usize) -> bool {
    let lengths: Vec<usize> = words.choices.iter().map(|choice| choice.chars().count()).collect();
    lengths.iter().filter(|&&length| length >= lengths[right]).count() == 1
}

#[test]
fn the_longest_choice_is_right_in_at_most_a_third_of_the_incidents() {
    let incidents = &course().puzzles;
    let diagnoses = || incidents.iter().map(diagnosis);
    let english = diagnoses().filter(|(step, right)| is_longest(&step.en, *right)).count();
    let chinese = diagnoses().filter(|(step, right)| is_longest(step.zh.as_ref().unwrap(), *right)).count();
    assert!(english.max(chinese) * 3 <= incidents.len(), "{english} in English and {chinese} in Chinese");
}
