//! Progress is read, written and merged.

use durascope::course::progress::{Progress, Standing, Unreadable};

const VERSION_1: &str = r#"{"format":"durascope-progress","version":1,"done":{"a":"solved","b":"shown"}}"#;
const VERSION_2: &str = r#"{"format":"durascope-progress","version":2,"done":{"a":"understood","c":"finished"}}"#;

#[test]
fn all_that_version_1_holds_is_kept_as_finished() {
    let progress = Progress::parse(&format!("\u{feff}{VERSION_1}")).unwrap();
    assert_eq!(["a", "b", "c"].map(|id| progress.of(id)), [Some(Standing::Finished), Some(Standing::Finished), None]);
    assert!(progress.to_json().contains("\"version\": 2"));
    assert_eq!(Progress::parse(&progress.to_json()), Ok(progress));
}

#[test]
fn merging_keeps_the_better_of_each() {
    let mut progress = Progress::parse(VERSION_2).unwrap();
    progress.merge(&Progress::parse(VERSION_1).unwrap());
    progress.record("c", Standing::Understood);
    let standings = ["a", "b", "c"].map(|id| progress.of(id).unwrap());
    assert_eq!(standings, [Standing::Understood, Standing::Finished, Standing::Understood]);
}

#[test]
fn damaged_and_newer_files_are_told_apart() {
    let changed = [
        VERSION_1.replace("solved", "won"),
        VERSION_1.replace("durascope", "other"),
        VERSION_1.replace(":1", ":0"),
        VERSION_1.replace(":1", ":2"),
        VERSION_2.replace(":2", ":1"),
    ];
    let cut = (0..VERSION_1.len()).map(|length| &VERSION_1[..length]);
    for text in cut.chain(["[]", "7", "null", "{}"]).chain(changed.iter().map(String::as_str)) {
        assert_eq!(Progress::parse(text), Err(Unreadable::Damaged), "{text}");
    }
    assert_eq!(Progress::parse(r#"{"format":"durascope-progress","version":3,"done":[]}"#), Err(Unreadable::Newer));
}
