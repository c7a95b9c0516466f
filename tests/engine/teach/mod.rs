//! Teachers' own lessons: they arrive whole or not at all, their mistakes are named by line, and a lab makes a draft.

mod arriving;
mod drafts;
mod mistakes;

use std::{
    fs,
    path::Path,
    pin::pin,
    task::{Context, Poll, Waker},
    time::Duration,
};

use durascope::{
    Options,
    course::own::{self, Report},
    wording::Words,
};

const EXAMPLE: &str = include_str!("../../../www/teach/example.en.toml");
const CHINESE_EXAMPLE: &str = include_str!("../../../www/teach/example.zh.toml");
const GLOSSARY: &str = include_str!("../../../www/locales/en/terms.ftl");

/// The messages of a language. A missing one fails the test.
fn words(tag: &str) -> Words {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("www/locales").join(tag);
    let sources = fs::read_dir(folder).unwrap().map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap());
    Words::new(tag, sources, |fault| panic!("{fault}"))
}

/// Runs work that never has to wait.
fn finish<T>(work: impl Future<Output = T>) -> T {
    match pin!(work).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => panic!("nothing here waits"),
    }
}

fn is_term(id: &str) -> bool {
    GLOSSARY.contains(&format!("\nterm-{id} ="))
}

/// Examines a lesson on a device that is infinitely quick.
fn examine(text: &str) -> Report {
    finish(own::examine(text, &is_term, Options::new(), async || Duration::ZERO))
}

#[track_caller]
fn assert_sound(text: &str) -> Report {
    let report = examine(text);
    assert!(report.mistakes.is_empty() && report.lesson.is_some(), "{:#?} in\n{text}", report.mistakes);
    report
}
