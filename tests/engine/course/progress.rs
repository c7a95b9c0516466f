//! Progress is read, written and merged.

use durascope::course::progress::{Progress, Standing, Unreadable};

const VERSION_1: &str = r#"{"format":"durascope-progress","version":1,"done":{"a":"solved","b":"shown"}}"#;

#[test]
fn version_1_is_read_and_written() {
    let progress = Progress::parse(&format!("\u{feff}{VERSION_1}")).unwrap();
    assert_eq!(["a", "b", "c"].map(|id| progress.of(id)), [Some(Standing::Solved), Some(Standing::Shown), None]);
    assert_eq!(Progress::parse(&progress.to_json()), Ok(progress));
}

#[test]
fn merging_keeps_the_better_of_each() {
    let mut progress = Progress::default();
    progress.record("a", Standing::Shown);
    progress.record("b", Standing::Solved);
    progress.record("c", Standing::Shown);
    progress.merge(&Progress::parse(VERSION_1).unwrap());
    assert_eq!(
        ["a", "b", "c"].map(|id| progress.of(id).unwrap()),
        [Standing::Solved, Standing::Solved, Standing::Shown]
    );
}

#[test]
fn damaged_and_newer_files_are_told_apart() {
    let changed =
        [VERSION_1.replace("solved", "won"), VERSION_1.replace("durascope", "other"), VERSION_1.replace(":1", ":0")];
    let cut = (0..VERSION_1.len()).map(|length| &VERSION_1[..length]);
    for text in cut.chain(["[]", "7", "null", "{}"]).chain(changed.iter().map(String::as_str)) {
        assert_eq!(Progress::parse(text), Err(Unreadable::Damaged), "{text}");
    }
    assert_eq!(Progress::parse(r#"{"format":"durascope-progress","version":2,"done":[]}"#), Err(Unreadable::Newer));
}
