//! The rewrite.

use durascope::{
    Lab, Profile,
    figure::{Drawing, Paper, rewrite::Rewrite},
};

use crate::{
    scenes::{Data, moment},
    support::{LANGUAGES, draw_at_any_size, leave_sheet, proofread, stages, text_of, words},
    write_path::{after, assert_says, hooked, hooks},
};

const CARD: Paper = Paper::new(200.0, 102.0).with_corner(30.0);

fn papers() -> Vec<Paper> {
    let cards = vec![CARD, Paper::new(240.0, 130.0).with_corner(30.0), Paper::new(170.0, 102.0).with_corner(30.0)];
    [cards, stages(), vec![Paper::new(340.0, 200.0), Paper::new(950.0, 200.0)]].concat()
}

fn said(lab: &Lab, paper: Paper) -> String {
    text_of(&Rewrite::of(lab, None), paper)
}

/// The stops at which a phone shows a write.
fn stops_of(write: &str, lab: &Lab) -> Vec<String> {
    let drawing = Drawing::of(&Rewrite::of(lab, None), stages()[0], &words("en"));
    let chips =
        hooked(drawing.svg(), "data-write").into_iter().filter(|chip| chip.attribute("data-write") == Some(write));
    chips.map(|chip| chip.attribute("data-stop").unwrap().to_owned()).collect()
}

#[test]
fn it_fits_in_every_scene() {
    proofread("rewrite", &Data::SMALL, &papers(), |lab| Rewrite::of(lab, None));
}

#[test]
fn it_fits_with_a_million_keys() {
    proofread("rewrite", &[Data::Million], &papers(), |lab| Rewrite::of(lab, None));
}

#[test]
fn a_write_enters_both_buffers_and_is_handed_to_the_new_log() {
    assert_eq!(stops_of("13", moment(Data::Sample, "rewrite", "feed")), ["command", "aof-buf", "rewrite-buf"]);
    assert_eq!(stops_of("13", moment(Data::Sample, "rewrite", "answered-in-cache")), ["command", "rewrite-buf", "log"]);
    assert_eq!(stops_of("13", moment(Data::Sample, "rewrite", "hand-off")), ["command", "log", "new-log"]);
    assert_eq!(stops_of("13", moment(Data::Sample, "rewrite", "swapped")), ["log"]);
    assert_says(&said(moment(Data::Sample, "rewrite", "feed"), CARD), &["#12 INCR visits", "#13 SET name grace"]);
}

#[test]
fn each_profile_keeps_the_writes_in_its_own_way() {
    let piped = after(Profile::V6_2, "BGREWRITEAOF\nSET name grace\n.wait 10ms");
    assert_eq!(stops_of("11", &piped), ["command", "pipe", "log"]);
    assert_says(&said(&piped, CARD), &["pipe | #11"]);

    let listed = moment(Data::Sample, "rewrite-7.0", "answered-in-cache");
    assert_eq!(stops_of("13", listed), ["command", "log"]);
    for paper in [CARD, stages()[0]] {
        assert_says(&said(listed, paper), &["1.base.rdb snapshot", "1.incr.aof old writes", "2.incr.aof later writes"]);
    }
    assert_says(&said(listed, stages()[2]), &["1.base.rdb seq 1 type b", "2.incr.aof seq 2 type i"]);
}

#[test]
fn it_says_what_a_rewrite_is_for_and_what_the_child_is() {
    for scene in ["rewrite", "rewrite-6.2", "rewrite-7.0"] {
        for paper in [stages()[0], stages()[2]] {
            let said = said(moment(Data::Sample, scene, "answered-in-cache"), paper);
            assert_says(&said, &["Log (AOF)", "repeated writes", "A copy of Redis (the child)"]);
        }
    }
}

#[test]
fn at_the_swap_the_logs_stay_where_they_are_and_the_mark_moves() {
    // The logs are drawn from left to right.
    let order = |step: &str| {
        let said = said(moment(Data::Sample, "rewrite", step), stages()[0]);
        let mut marks = ["Old log", "New log", "| in use"];
        marks.sort_by_key(|mark| said.rfind(mark).unwrap_or_else(|| panic!("no {mark} in {said}")));
        marks
    };
    assert_eq!(order("hand-off"), ["Old log", "| in use", "New log"]);
    assert_eq!(order("swapped"), ["Old log", "New log", "| in use"]);
}

#[test]
fn it_says_why_the_log_shrank_or_did_not() {
    for (history, reason) in [("", "few repeats"), (".sample\n", "without the history")] {
        let lab = after(Profile::Textbook, &format!("{history}BGREWRITEAOF\n.wait 10s"));
        for paper in [CARD, stages()[0]] {
            assert_says(&said(&lab, paper), &[reason]);
        }
    }
}

#[test]
fn the_writes_own_progress_shows_on_a_phone() {
    for scene in ["rewrite", "rewrite-6.2", "rewrite-7.0"] {
        let figure = Rewrite::of(moment(Data::Sample, scene, "answered-in-cache"), None);
        for paper in stages() {
            for language in LANGUAGES {
                let verdicts = hooks(&Drawing::of(&figure, paper, &words(language)), "data-verdict");
                assert_eq!(verdicts, ["not-on-disk"], "{scene} {language} {paper:?}");
            }
        }
        draw_at_any_size(&figure);
    }
}

#[test]
fn the_sizes_of_the_last_rewrite_are_those_of_the_files() {
    let mut lab = after(Profile::Textbook, &"INCR visits\n".repeat(3));
    let size = |lab: &Lab| durascope::wording::units::bytes(lab.file("appendonly.aof").unwrap().len() as u64);
    assert_says(&said(&lab, stages()[0]), &["would hold 200 keys"]);
    let old = size(&lab);
    lab.run_scenario("BGREWRITEAOF\n.wait 10s").unwrap();
    let new = size(&lab);
    lab.run_scenario(&format!("SET later {}\n.wait 2s", "x".repeat(2000))).unwrap();
    assert_says(&said(&lab, CARD), &[&format!("{old} → {new}")]);
}

#[test]
fn a_rewrite_that_goes_wrong_or_has_no_old_log_says_so() {
    let cases = [
        ("BGREWRITEAOF\nSET a 1\n.child kill\n.wait 1s", "failed"),
        ("BGREWRITEAOF\n.wait 1s\n.disk writable no\n.wait 9s", "failed"),
        ("BGSAVE\nBGREWRITEAOF", "scheduled"),
        ("BGREWRITEAOF\nSET a 1\n.kill", "down"),
        ("BGREWRITEAOF\n.wait 9s\n.kill\n.start", "idle"),
        ("CONFIG SET appendonly no\nBGREWRITEAOF\n.wait 1s\nSET a 1", "writing"),
        ("CONFIG SET appendonly no\nCONFIG SET appendonly yes\n.wait 1s\nSET a 1", "writing"),
        (".disk fsync-latency 5s\nBGREWRITEAOF\n.workload 500 100 8\n.wait 3500ms", "writing"),
        ("BGREWRITEAOF\n.wait 9s\nBGREWRITEAOF\n.wait 9s\nSET a 1", "swapped"),
    ];
    for profile in [Profile::Textbook, Profile::V6_2, Profile::V7_0] {
        let mut sheet = Vec::new();
        for (lines, phase) in cases {
            let figure = Rewrite::of(&after(profile, lines), Some(11));
            for language in LANGUAGES {
                for paper in papers() {
                    let drawing = Drawing::of(&figure, paper, &words(language));
                    assert_eq!(drawing.faults(), [""; 0], "{profile:?} {lines} {language} {paper:?}");
                    assert_eq!(hooks(&drawing, "data-phase"), [phase], "{profile:?} {lines}");
                }
            }
            sheet.push((lines.to_owned(), Drawing::of(&figure, stages()[0], &words("en"))));
        }
        leave_sheet(&format!("rewrite-troubles-{profile:?}"), &sheet);
    }
}
