//! Comments are kept where they were read, come back in the lab's scenario, and change nothing.

use durascope::{Lab, Options, Profile, internal::Script};

use super::{assert_replays, new_lab, notes, replies};

const LESSON: &str = "\
# What does a power cut cost?
# Watch the second write.
.profile 7.0

# First, a write that has time to reach the disk.
.conf appendonly yes
SET old 1
.wait 1s
# 还要再等一会儿。
.wait 1s
SET new 2
# -----
# Now the cut.
.power-cut
.start
# Try GET new.
";

fn played(text: &str) -> Lab {
    let mut lab = new_lab(Profile::Textbook);
    replies(&mut lab, text);
    lab
}

fn texts(lab: &Lab) -> Vec<&str> {
    lab.comments().iter().map(|comment| &*comment.text).collect()
}

#[test]
fn comments_are_kept_in_their_places_and_change_nothing() {
    let lab = played(LESSON);
    assert_eq!(lab.profile(), Profile::V7_0);
    let lines = "
# What does a power cut cost?
# Watch the second write.

# First, a write that has time to reach the disk.
.conf appendonly yes
.start
SET old 1
.wait 1s

# 还要再等一会儿。
.wait 1s
SET new 2

# Now the cut.
.power-cut
.start

# Try GET new.
";
    assert_eq!(lab.scenario().unwrap(), lab.header() + lines);
    assert_replays(&lab);

    let bare: Vec<&str> = LESSON.lines().filter(|line| !line.starts_with('#')).collect();
    let plain = played(&bare.join("\n"));
    assert_eq!((lab.position(), lab.fingerprint()), (plain.position(), plain.fingerprint()));
}

#[test]
fn a_start_that_a_line_needs_does_not_part_it_from_its_comment() {
    let lab = played("# About it all\n\n# About SET\nSET a 1");
    assert_eq!(lab.scenario().unwrap(), lab.header() + "\n# About it all\n.start\n\n# About SET\nSET a 1\n");
    assert_replays(&lab);
}

#[test]
fn a_header_is_found_under_comments_which_stay() {
    let mut script = Script::parse(LESSON).unwrap();
    let lines = script.backlog();
    assert_eq!(script.take_header(Options::new()), Options::new().profile(Profile::V7_0));
    assert_eq!(script.backlog(), lines - 1);
}

#[test]
fn a_comment_in_the_past_keeps_the_future_and_an_action_there_drops_it() {
    let mut lab = played("SET a 1\n.send SET b 2\n.step");
    let midway = lab.position();
    replies(&mut lab, ".wait 1s\n# later\nSET c 3");
    let end = lab.position();

    lab.seek(midway);
    lab.run("# midway").unwrap();
    assert_eq!(texts(&lab), ["midway", "later"]);
    assert!(lab.scenario().unwrap().ends_with(".send SET b 2\n.step 1\n\n# midway\n"));
    lab.seek(end);
    assert_eq!(lab.position(), end);
    assert_replays(&lab);

    lab.seek(midway);
    lab.run(".kill").unwrap();
    assert_eq!(texts(&lab), ["midway"]);
}

#[test]
fn no_comment_comes_back_as_anything_else() {
    let odd = [
        "# > FLUSHALL",
        "#:80> FLUSHALL x",
        "# a\nFLUSHALL",
        "# a\rFLUSHALL",
        "# \"\x1b[1m",
        "# #1 <b>",
        "// 注",
        "＃ 注",
    ];
    for version in [".version 1", ".version 2"] {
        for line in odd {
            let mut lab = played(&format!("{version}\nSET a 1"));
            lab.run(line).unwrap();
            assert_replays(&lab);
        }
    }
    assert_eq!(texts(&played("## Title\n# #1 <b>\n#\n// 注\n\n＃ 释")), ["Title\n#1 <b>", "注", "释"]);
}

#[test]
fn comments_are_bounded_and_the_lab_says_so() {
    let mut lab = played(&format!("# {}", "长".repeat(1001)));
    assert_eq!(texts(&lab), ["长".repeat(999) + "…"]);
    assert_eq!(notes(&mut lab), ["line 1: only the first 1000 characters of a comment are kept"]);
    assert_replays(&lab);

    assert_eq!(replies(&mut lab, &("# more\n\n".repeat(1500) + "PING")), ["PONG"]);
    assert_eq!(lab.comments().len(), 1000);
    assert_eq!(notes(&mut lab), ["line 1999: a lab keeps 1000 comments, and drops any more"]);
}

#[test]
fn what_only_looks_like_a_comment_is_not_kept() {
    let conf = "# The manual\nappendonly yes\n# More of it\nsave 900 1";
    assert!(played(conf).comments().is_empty());
    let session = "> SET a 1\nOK\n# Mine\n> INFO\n# Server\nredis_version:7\n\n# Modules\n\n> # Mine too\n> GET a";
    assert_eq!(texts(&played(session)), ["Mine", "Mine too"]);
}

#[test]
fn a_scenario_can_end_midway() {
    let ends_midway = |text| Script::parse(text).unwrap().ends_midway();
    assert!(ends_midway(".send SET a 1") && ends_midway("SET a 1\n.step 2\n# Look") && ends_midway(".boot"));
    assert!(!ends_midway("") && !ends_midway(".step\nSET a 1") && !ends_midway(".send SAVE\n.wait 1s"));
}
