//! The lines for the disk's stalls, huge pages and SIGTERM, as someone meets them who does not know them yet.

use durascope::Profile;

use super::{new_lab, run_text};

/// Each form, with arguments that do not fit it.
const MISTAKES: [(&str, &str, &[&str]); 5] = [
    (".disk write-stalls yes|no", ".disk write-stalls", &["", "on", "yes no"]),
    (".disk bandwidth SIZE|none", ".disk bandwidth", &["", "fast", "0", "-1", "1.5gb", "100mb/s", "100 mb", "65gb"]),
    (".disk fsync-errors yes|no", ".disk fsync-errors", &["", "1", "yes 3"]),
    (".memory huge-pages yes|split|no", ".memory huge-pages", &["", "always", "split yes"]),
    (".term [GRACE] [&]", ".term", &["soon", "10", "-1s", "31d", "1s 2s", "& 1s", "soon &"]),
];

#[test]
fn a_wrong_argument_shows_the_form_and_changes_nothing() {
    let mut lab = new_lab(Profile::V7_0);
    lab.run("SET a 1").unwrap();
    let before = (lab.fingerprint(), lab.scenario());
    for (form, start, mistakes) in MISTAKES {
        for mistake in mistakes {
            let error = lab.run(&format!("{start} {mistake}")).unwrap_err().to_string();
            assert!(error.ends_with(&format!("expected {form}")), "{start} {mistake}: {error}");
            assert_eq!((lab.fingerprint(), lab.scenario()), before);
        }
    }
    let error = lab.run(".disk bandwidth fast").unwrap_err().to_string();
    assert!(error.starts_with("'fast' is not a size"), "{error}");
}

#[test]
fn help_and_completion_know_them() {
    let (_, _, help) = run_text(".help");
    let lab = new_lab(Profile::V7_0);
    for (form, start, _) in MISTAKES {
        assert!(help.lines().any(|line| line.starts_with(form)), "{form}");
        let (unfinished, ending) = start.split_at(start.len() - 2);
        assert_eq!(lab.complete(unfinished).ghost, ending);
        assert_eq!(format!("{start} {}", lab.complete(&format!("{start} ")).ghost), form);
    }
    assert_eq!(lab.complete(".memory huge-pages s").candidates, ["split"]);
    assert_eq!(lab.complete(".disk bandwidth n").candidates, ["none"]);
}
