//! A teacher's own lesson: a file that comes from outside the build, and that nobody has tested.
//!
//! It is not trusted. [`examine`] takes it through three stages, each of which needs the one before to be clean:
//!
//! 1. `source` reads the TOML, and `proofread` holds each value against the tables of `fields`.
//! 2. The course's own `validate` compares the fields with each other.
//! 3. `dry_run` plays the solution and the near misses, within the limits of `meter`.
//!
//! [`link`] and [`shelf`] are two ways for a file to arrive, and [`draft`] writes one from a lab. docs/teaching.md is
//! the teacher's manual.

pub mod draft;
mod dry_run;
mod fields;
pub mod link;
mod meter;
mod mistake;
mod proofread;
pub mod shelf;
mod source;

use std::time::Duration;

pub use self::{
    dry_run::{PlayedGoal, PlayedStep},
    mistake::{Flaw, Mistake},
};
use self::{meter::Meter, source::Node};
use super::{
    lesson::{Lesson, VERSION},
    validate::{self, Problem},
};
use crate::{
    Options,
    lab::{error::Cause, text},
};

/// The most that a lesson's text may have, as UTF-8.
pub const MAX_LESSON_BYTES: usize = 100 << 10;
/// More mistakes than this are not listed.
const MAX_MISTAKES: usize = 50;
/// The field by which a file outside the course's folders says that it is a puzzle.
const INCIDENT_FIELD: &str = "incident";

/// Tells whether the glossary has a term.
pub type Glossary<'a> = &'a dyn Fn(&str) -> bool;

/// What examining a lesson has shown.
#[derive(Debug, Default)]
pub struct Report {
    /// The lesson, if it is safe to play. It may still have mistakes, and it has no id yet.
    pub lesson: Option<Lesson>,
    /// In the order of their lines.
    pub mistakes: Vec<Mistake>,
    /// The steps whose solutions were played.
    pub steps: Vec<PlayedStep>,
}

/// Fails if a text of so many bytes is too large to be a lesson.
pub fn check_size(bytes: usize) -> Result<(), Flaw> {
    if bytes > MAX_LESSON_BYTES { Err(Flaw::too_large()) } else { Ok(()) }
}

/// The text of a lesson's file in any encoding that a scenario can have, made [`tidy`].
pub fn decode(bytes: &[u8], gbk: impl Fn(&[u8]) -> Option<String>) -> Result<String, Mistake> {
    let text = text::decode(bytes, gbk).map_err(|error| {
        let flaw = if error.cause == (Cause::DataFile {}) { Flaw::DataFile {} } else { error.cause.into() };
        Mistake { line: error.line, flaw }
    })?;
    Ok(tidy(&text))
}

/// The text without what editors and chats add: a byte-order mark, other line endings, and a fence of backticks.
pub fn tidy(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let fenced = text.trim().strip_prefix("```").and_then(|rest| rest.strip_suffix("```")?.split_once('\n'));
    match fenced {
        Some((_language, inside)) => inside.to_owned(),
        None => text,
    }
}

/// Whether a text is meant as a lesson rather than as a scenario, however faulty it is.
pub fn looks_like_lesson(text: &str) -> bool {
    // No command, dot line or setting begins in these ways.
    const BEGINNINGS: [&str; 5] = ["[[step]]", "[[ step ]]", "[step.", "en.title", "zh.title"];
    let lines = text.split(['\n', '\r']).map(|line| line.trim_start_matches(['\u{feff}', ' ', '\t']));
    lines.into_iter().any(|line| BEGINNINGS.iter().any(|beginning| line.starts_with(beginning)))
}

/// A lesson's title, if that much of it can be read.
pub fn title_of(text: &str) -> Option<String> {
    let contents = parse(text).ok()?.to_json();
    contents["en"]["title"].as_str().map(str::to_owned)
}

/// Reads a lesson without playing it, which is enough to list it. `None` if it cannot be read.
pub fn read(text: &str, glossary: Glossary) -> Option<Lesson> {
    read_file(&parse(text).ok()?, glossary).lesson
}

/// Reads a lesson, plays its solution on labs that begin with `options`, and names every mistake.
///
/// `pace` is called after each step of the engine. It may let others work, and gives the real time worked so far.
pub async fn examine(
    text: &str,
    glossary: Glossary<'_>,
    options: Options,
    pace: impl AsyncFnMut() -> Duration,
) -> Report {
    let file = match parse(text) {
        Ok(file) => file,
        Err(mistake) => return Report { mistakes: vec![mistake], ..Report::default() },
    };
    let mut report = read_file(&file, glossary);
    if let Some(lesson) = report.lesson.take() {
        let is_safe = dry_run::play(&lesson, &file, Meter::new(options, pace), &mut report).await;
        report.lesson = is_safe.then_some(lesson);
    }
    report.mistakes.sort_by_key(|mistake| mistake.line);
    report.mistakes.dedup();
    report.mistakes.truncate(MAX_MISTAKES);
    report
}

/// Reads the TOML of a lesson in a version that we know.
fn parse(text: &str) -> Result<Node, Mistake> {
    check_size(text.len())?;
    let file = source::parse(&tidy(text))?;
    if let Some(node) = file.get("version")
        && let Some(version) = node.to_json().as_u64().filter(|&version| version > VERSION)
    {
        return Err(Flaw::from(Cause::NewerVersion { version }).at(node.line));
    }
    Ok(file)
}

/// The first two stages.
fn read_file(file: &Node, glossary: Glossary) -> Report {
    let mut mistakes = proofread::proofread(file, glossary);
    // Even reading such a value any further could take long.
    if mistakes.iter().any(|mistake| matches!(mistake.flaw, Flaw::TooLong { .. } | Flaw::TooMany { .. })) {
        return Report { mistakes, ..Report::default() };
    }
    let mut contents = file.to_json();
    let incident = contents.as_object_mut().and_then(|fields| fields.remove(INCIDENT_FIELD));
    let is_puzzle = incident.is_some_and(|incident| incident == true);

    let lesson = match Lesson::unchecked(contents, is_puzzle) {
        Ok(lesson) => Some(lesson),
        // Proofreading has said why, and better.
        Err(_) if mistakes.iter().any(Mistake::is_grave) => None,
        Err(message) => {
            mistakes.push(Flaw::Unforeseen { message }.into());
            None
        }
    };
    for Problem { path, fault } in lesson.iter().flat_map(validate::problems) {
        // Proofreading has named those on their very lines.
        if !fault.is_within_a_value() {
            mistakes.push(Flaw::from(fault).at(file.nearest(&path).line));
        }
    }
    let is_readable = !mistakes.iter().any(Mistake::is_grave);
    Report { lesson: lesson.filter(|_| is_readable), mistakes, steps: Vec::new() }
}

/// The start of a text that is too long to quote.
fn shortened(text: &str, max_characters: usize) -> String {
    match text.char_indices().nth(max_characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
