//! The files of the course are sound and translated, and a faulty one is named.

use std::collections::BTreeSet;

use durascope::{
    course::{Course, claim, lesson::Words},
    wording::markup::{Piece, parse},
};
use serde_json::{Value, json};

use super::{assert_none, course, course_of_one_lesson};

const PANELS: [&str; 8] = ["console", "aof-buf", "rewrite-buf", "memory", "cron", "bytes", "disk", "timeline"];

fn step_texts(words: &Words) -> Vec<&String> {
    let single = [&words.text, &words.question, &words.hint, &words.explain];
    let present = single.into_iter().filter(|text| !text.is_empty());
    present.chain(&words.choices).chain(&words.goals).chain(&words.saw).chain(&words.today).collect()
}

fn claim_texts(words: &claim::Words) -> Vec<&String> {
    [&words.claim, &words.method, &words.explain].into_iter().chain(&words.evidence).collect()
}

/// For each part of each file: its name, its English texts and its Chinese ones.
fn texts(course: &Course) -> Vec<(&str, Vec<&String>, Vec<&String>)> {
    let mut all = Vec::new();
    for lesson in course.playable() {
        let chinese = lesson.zh.iter().flat_map(|heading| [&heading.title, &heading.summary]).collect();
        all.push((&lesson.id[..], vec![&lesson.en.title, &lesson.en.summary], chinese));
        for step in &lesson.steps {
            all.push((&lesson.id, step_texts(&step.en), step.zh.iter().flat_map(step_texts).collect()));
            for detour in &step.detours {
                all.push((&lesson.id, vec![&detour.en], detour.zh.iter().collect()));
            }
        }
    }
    for claim in &course.claims {
        all.push((&claim.id, claim_texts(&claim.en), claim.zh.iter().flat_map(claim_texts).collect()));
    }
    all
}

fn untranslated(course: &Course) -> Vec<String> {
    let placeholders = |text: &str| -> BTreeSet<String> {
        text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0.to_owned())).collect()
    };
    let mut problems = Vec::new();
    for (id, english, chinese) in texts(course) {
        if english.len() != chinese.len() {
            problems.push(format!("{id}: a text is in one language only"));
        }
        for (english, chinese) in english.into_iter().zip(chinese) {
            let is_prose = english.split(' ').count() > 4 && !english.starts_with('`');
            if (is_prose && chinese.is_ascii()) || chinese.is_empty() || placeholders(english) != placeholders(chinese)
            {
                problems.push(format!("{id}: '{chinese}' does not translate '{english}'"));
            }
        }
    }
    problems
}

#[test]
fn every_file_is_read() {
    let course = course();
    assert_none(course.problems.clone());
    assert!(course.lessons.len() >= 15 && course.puzzles.len() >= 6 && course.claims.len() >= 12);
    for claim in &course.claims {
        assert_eq!(claim.evidence.len(), claim.en.evidence.len(), "{}", claim.id);
    }
    for name in course.playable().flat_map(|lesson| &lesson.steps).flat_map(|step| &step.focus) {
        assert!(PANELS.contains(&&name[..]), "there is no panel called {name}");
    }
}

#[test]
fn everything_is_in_both_languages() {
    assert_none(untranslated(course()));
}

#[test]
fn every_term_is_in_the_glossary_and_every_mark_is_closed() {
    fn faults(pieces: Vec<Piece>) -> Vec<String> {
        let glossary = std::fs::read_to_string("www/locales/en/terms.ftl").unwrap();
        let fault = |piece| match piece {
            Piece::Bold(inner) => faults(inner),
            Piece::Term { id, shown: Some(inner) } if id.starts_with('@') => faults(inner),
            Piece::Term { id, .. } if !glossary.contains(&format!("\nterm-{id} =")) => vec![format!("no term {id}")],
            Piece::Text(text) if ["`", "**", "[["].iter().any(|mark| text.contains(mark)) => vec![text],
            _ => Vec::new(),
        };
        pieces.into_iter().flat_map(fault).collect()
    }
    let all = texts(course()).into_iter().flat_map(|(_, english, chinese)| english.into_iter().chain(chinese));
    assert_none(all.flat_map(|text| faults(parse(text))).collect());
}

fn course_with(name: &str, change: impl FnOnce(&mut Value)) -> Course {
    let words =
        json!({ "text": "t", "question": "q", "choices": ["a", "b"], "goals": ["g"], "hint": "h", "explain": "e" });
    let goal = json!({ "run": ["SET a 1"], "check": "value a = 1" });
    let mut step = json!({ "setup": ".profile 6.2", "answer": 1, "goals": [goal], "en": words, "zh": words });
    change(&mut step);
    let heading = json!({ "title": "t", "summary": "s" });
    let file = json!({ "en": heading, "zh": heading, "step": [step] });
    course_of_one_lesson(name, &toml::to_string(&file).unwrap())
}

#[test]
fn strings_are_trimmed() {
    let course = course_with("1-a", |step| step["en"]["choices"][0] = json!("\n a\nb \n"));
    assert_eq!(course.lessons[0].steps[0].en.choices[0], "a\nb");
}

#[test]
fn a_file_that_is_not_toml_is_named_with_its_line() {
    let problem = &course_of_one_lesson("1-a", "motif = 'x'\ntopic = ").problems[0];
    assert!(problem.starts_with("lessons/1-a.toml") && problem.contains("line 2"), "{problem}");
}

#[test]
fn a_missing_translation_is_found() {
    assert_none(untranslated(&course_with("1-a", |_| {})));
    assert_eq!(untranslated(&course_with("1-a", |step| _ = step.as_object_mut().unwrap().remove("zh"))).len(), 1);
    assert_eq!(untranslated(&course_with("1-a", |step| step["en"]["today"] = json!("t"))).len(), 1);
    assert_eq!(untranslated(&course_with("1-a", |step| step["en"]["explain"] = json!("{lost}"))).len(), 1);
}

#[test]
fn a_faulty_file_is_left_out_with_its_cause() {
    for (pointer, value, cause) in [
        ("/answer", json!(3), "step 1: answer: the answer must be one of the 2 choices"),
        ("/setup", json!("SET a 1"), "must begin with .profile"),
        ("/goals/0/run/0", json!(".wiat 1s"), "there is no line called .wiat"),
        ("/goals/0/check", json!("events frok"), "there is no event called frok"),
        ("/goals/0/check", json!("events fork then"), "an event's kind is missing"),
        ("/goals/0/check", json!("keys > 1 and"), "'' is not a probe"),
        ("/goals/0/check", json!("setting apendonly = yes"), "no setting called 'apendonly'"),
        ("/zh/goals", json!([]), "1 goals are checked, but 0 are worded"),
        ("/en/explain", json!("{lots}"), "'lots' is not a probe"),
    ] {
        let course = course_with("1-a", |step| *step.pointer_mut(pointer).unwrap() = value);
        let problem = &course.problems[0];
        assert!(
            course.lessons.is_empty() && problem.starts_with("lessons/1-a.toml") && problem.contains(cause),
            "{problem}"
        );
    }
    assert!(course_with("my lesson", |_| {}).problems[0].contains("07-big-keys"));
    assert!(course_with("1-a", |step| step["focsu"] = json!([])).problems[0].contains("unknown field `focsu`"));
}
