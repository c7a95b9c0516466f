//! The story's figures fit in every state, and show what its prose says that they do.

use std::{collections::BTreeMap, fs};

use base64::{Engine, prelude::BASE64_STANDARD};
use durascope::{
    EventKind, Lab, Options, Profile,
    internal::share,
    story::{Chooser, Frame, Size, State, Story},
};

use crate::support::{LANGUAGES, leave_sheet, said_by, words_with, www};

fn source(name: &str) -> String {
    fs::read_to_string(www().join("story").join(name)).unwrap()
}

fn story(language: &str) -> Story {
    Story::new(&source("figures.toml"), words_with(language, source(&format!("{language}.ftl")))).unwrap()
}

/// The figure as a link of the prose sets it.
fn frame(story: &mut Story, id: &str, choice: &str, at: usize) -> Frame {
    let names = story.exhibit(id).unwrap().choice_names();
    let choice = if choice.is_empty() { 0 } else { names.iter().position(|name| *name == choice).unwrap() };
    let frame = story.frame(id, &State { choice, at, words: None }, Size::Wide).unwrap();
    assert_eq!(frame.at, at, "{id} has no such stop");
    frame
}

fn number(story: &mut Story, name: &str, choice: &str, at: usize) -> String {
    let (id, name) = name.split_once('.').unwrap();
    frame(story, id, choice, at).numbers[name].replace('\u{a0}', " ")
}

fn count(story: &mut Story, name: &str, choice: &str, at: usize) -> u64 {
    number(story, name, choice, at).replace(',', "").parse().unwrap()
}

/// The lab that "Open in the lab" leads to.
fn lab_of(frame: &Frame) -> Lab {
    let scenario = share::unpack(frame.route.split_once("s=").unwrap().1).unwrap();
    let mut lab = Lab::new(Options::new());
    lab.run_scenario(&scenario).unwrap();
    lab
}

fn with_words(story: &mut Story, id: &str, words: &str) -> Result<Frame, String> {
    story.frame(id, &State { words: Some(words.to_owned()), at: 175, choice: 0 }, Size::Wide)
}

#[test]
fn every_figure_fits_in_every_state_and_keeps_its_height() {
    let mut faults = BTreeMap::new();
    for language in LANGUAGES {
        let mut story = story(language);
        assert!(story.ids().len() >= 14);
        for id in story.ids() {
            let mut sheets = [Vec::new(), Vec::new()];
            for choice in 0..story.exhibit(&id).unwrap().choice_names().len().max(1) {
                let last = story.frame(&id, &State { choice, ..State::default() }, Size::Wide).unwrap().last;
                // A timeline has hundreds of stops, and these include both its ends.
                for at in (0..=last).step_by(if last > 20 { 25 } else { 1 }) {
                    for (size, sheet) in Size::ALL.into_iter().zip(&mut sheets) {
                        let caption = story.frame(&id, &State { choice, at, words: None }, size).unwrap().caption;
                        assert!(!caption.contains("**") && !caption.contains('–'), "{id} {choice} {at}: {caption}");
                        let drawing = story.drawing(&id).unwrap().clone();
                        for fault in drawing.faults() {
                            faults.entry(fault).or_insert(format!("{language} {id} {choice} {at} {size:?}"));
                        }
                        sheet.push((format!("{choice} {at}"), drawing));
                    }
                }
            }
            for (size, sheet) in Size::ALL.into_iter().zip(sheets) {
                let heights: Vec<_> = sheet.iter().map(|(_, drawing)| drawing.svg().attribute("height")).collect();
                assert!(heights.iter().all(|height| *height == heights[0]), "{id}");
                leave_sheet(&format!("story-{id}-{language}-{size:?}"), &sheet);
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn each_figure_opens_in_a_lab_that_is_at_the_same_step() {
    let mut story = story("en");
    for at in [0, 37, 140, 200] {
        let frame = frame(&mut story, "plug", "on", at);
        let loss = lab_of(&frame).if_it_crashed(durascope::Crash::PowerCut);
        assert_eq!(loss.acknowledged().to_string(), frame.numbers["risk"]);
    }
    let in_both_buffers = lab_of(&frame(&mut story, "two-buffers", "", 2));
    assert!(in_both_buffers.aof_buf().buffer.tail.ends_with(b"grace\r\n"));
    assert!(in_both_buffers.rewrite().buffer.tail.ends_with(b"grace\r\n"));
    for id in story.ids() {
        let start = story.exhibit(&id).unwrap().start.clone();
        assert!(lab_of(&story.frame(&id, &start, Size::Narrow).unwrap()).last_write() > 0, "{id}");
    }
}

#[test]
fn the_log_and_its_policies_do_what_the_prose_says() {
    let story = &mut story("en");
    assert_eq!(count(story, "plug.lost", "off", 140), 3);
    assert_eq!(count(story, "plug.lost", "off", 159), 0);
    assert_eq!(number(story, "forgets.name", "", 3), "(nil)");
    assert_eq!(number(story, "log.size", "", 1), number(story, "log.size", "", 2));
    assert_eq!(number(story, "log.name", "", 4), "\"ada\"");

    let mut log = |choice| String::from_utf8(lab_of(&frame(story, "after", choice, 0)).file("appendonly.aof").unwrap());
    assert!(!log("fails").unwrap().contains("INCR"));
    assert!(log("random").unwrap().contains("SREM"));
    assert!(log("relative").unwrap().contains("PEXPIREAT"));

    assert!(frame(story, "three-places", "always", 4).caption.contains("The reply has to wait"));
    assert!(frame(story, "three-places", "everysec", 4).caption.contains("is not on the disk"));
    let written_back = frame(story, "three-places", "no", 5);
    assert!(written_back.caption.contains("The kernel took"));
    let lab = lab_of(&written_back);
    let write = lab.events().filter(|event| event.kind() == EventKind::Write).last().unwrap().time();
    assert_eq!((lab.elapsed() - write).as_secs(), 30, "about half a minute");

    assert_eq!([156, 159].map(|at| count(story, "policies.everysec", "", at)), [5, 0]);
    for at in 0..=200 {
        let numbers = frame(story, "policies", "", at).numbers;
        assert_eq!(["always", "kill", "kill-always", "kill-no"].map(|name| &*numbers[name]), ["0"; 4]);
    }
    assert_eq!(count(story, "policies.no", "", 199), 24, "five writes a second");
}

#[test]
fn a_slow_disk_does_what_the_prose_says() {
    let story = &mut story("en");
    assert!((0..=200).all(|at| count(story, "slow-disk.cut", "5 ms", at) <= 5));
    assert!((60..=200).all(|at| count(story, "slow-disk.cut", "1.5 s", at) > 0));
    assert!(count(story, "slow-disk.kill", "4 s", 50) > 0);

    let stuck = lab_of(&frame(story, "slow-disk", "4 s", 78));
    assert_eq!(stuck.aof_buf().state, durascope::view::AofBufState::Stalled);
    let stalled = frame(story, "slow-disk", "4 s", 104);
    assert!(stalled.numbers["wait"].ends_with("\u{a0}s"));
    let lab = lab_of(&stalled);
    let first = |kind| lab.events().find(|event| event.kind() == kind).unwrap().time();
    let put_off = (first(EventKind::DelayedFsync) - first(EventKind::Postpone)).as_secs_f64();
    assert!((1.0..=2.0).contains(&put_off), "two seconds at most");
}

#[test]
fn forks_and_rewrites_do_what_the_prose_says() {
    let story = &mut story("en");
    for writes in ["10", "100", "1,000", "5,000"] {
        let before = lab_of(&frame(story, "grows", writes, 0));
        assert_eq!(before.last_write().to_string(), writes.replace(',', ""));
        assert_eq!(number(story, "grows.size", writes, 1), number(story, "grows.size", "10", 1));
    }
    assert_eq!(number(story, "copy-on-write.copied", "", 1), "0 B");
    assert_ne!(number(story, "copy-on-write.copied", "", 2), "0 B");
    assert_eq!(number(story, "copy-on-write.copied", "", 2), number(story, "copy-on-write.copied", "", 3));

    assert_eq!(number(story, "missed.name", "", 2), "\"ada\"");
    assert!((0..=200).all(|at| count(story, "swap.risk", "", at) == 0));
    assert_eq!([140, 160].map(|at| count(story, "swap.swaps", "", at)), [0, 1]);
    frame(story, "two-buffers", "", 4);
    assert!(said_by(story.drawing("two-buffers").unwrap().svg()).contains("handed off"));

    let mut defaults = Lab::new(Options::new().profile(Profile::V7_0));
    let mut setting = |name| defaults.command(&["CONFIG", "GET", name]).unwrap().to_string();
    assert!(setting("auto-aof-rewrite-percentage").ends_with("\"100\""), "once the log has doubled");
    assert!(setting("aof-use-rdb-preamble").ends_with("\"yes\""));
    assert!(setting("appendonly").ends_with("\"no\""));
    let offered = lab_of(&frame(story, "yours", "defaults", 1)).command(&["CONFIG", "GET", "save"]).unwrap();
    assert_eq!(offered.to_string(), setting("save"));
}

#[test]
fn snapshots_and_starts_do_what_the_prose_says() {
    let story = &mut story("en");
    assert_eq!(["idle", "quiet", "busy"].map(|clients| count(story, "cron.saves", clients, 200)), [0, 1, 3]);
    assert!((1..=200).skip(2).all(|at| count(story, "how-often.risk", "1 s", at) > 0));
    let once_a_minute = count(story, "how-often.risk", "60 s", 128);
    assert!((0..=200).all(|at| count(story, "how-often.risk", "1 s", at) < once_a_minute / 2));
    assert_eq!([0, 1, 2].map(|at| count(story, "which-file.edited", "", at)), [2, 0, 0]);
    assert_eq!([0, 1, 2].map(|at| count(story, "which-file.live", "", at)), [2, 2, 2]);
    assert_eq!(lab_of(&frame(story, "torn", "", 1)).key_count(), 1);
    assert_eq!(["50 s", "70 s"].map(|time| count(story, "expired.keys", time, 0)), [2, 1]);
    assert_eq!(count(story, "hybrid.keys", "commands", 0), count(story, "hybrid.keys", "snapshot", 0));
}

#[test]
fn the_table_of_settings_has_the_worst_moment_of_each() {
    let story = &mut story("en");
    let prose = source("en.md");
    let rows: Vec<&str> = prose.split("<number:yours.cut?choice=").skip(1).collect();
    assert_eq!(rows.len(), story.exhibit("yours").unwrap().choice_names().len());
    for row in rows {
        let (choice, at) = row.split_once('>').unwrap().0.split_once("&at=").unwrap();
        for name in ["yours.cut", "yours.kill"] {
            let losses: Vec<u64> = (0..=200).map(|at| count(story, name, choice, at)).collect();
            let worst = losses.iter().max().unwrap();
            let worst_at = losses.iter().position(|loss| loss == worst).unwrap();
            assert_eq!(losses[at.parse::<usize>().unwrap()], *worst, "{name} of {choice} is worst at {worst_at}");
        }
    }
}

#[test]
fn the_download_holds_whatever_the_reader_typed() {
    let story = &mut story("zh-CN");
    for words in
        ["", "2026", "崩溃之后", "a \"b\" \\ $panel $choice\n.kill", "</text><script>", "# x // y", "“引号”　。"]
    {
        let frame = with_words(story, "your-rdb", words).unwrap();
        assert!(!frame.svg.contains("<script") && !frame.caption.contains("<script"));
        let bytes = BASE64_STANDARD.decode(frame.download.unwrap().split_once(',').unwrap().1).unwrap();
        let mut lab = Lab::new(Options::new().profile(Profile::V7_0));
        lab.put_file("dump.rdb", bytes).unwrap();
        assert_eq!(lab.command(&["GET", "words"]).unwrap(), durascope::Reply::Bulk(words.as_bytes().to_vec()));
    }
    assert_eq!(with_words(story, "your-rdb", &"长".repeat(10_000)).unwrap().words.unwrap().chars().count(), 120);
}

#[test]
fn the_readers_settings_are_only_settings() {
    let story = &mut story("en");
    assert_eq!(story.exhibit("yours").unwrap().chooser, Some(Chooser::Conf));
    let whole_file = "# mine\r\nmaxmemory 2gb\r\nappendonly yes\r\nappendfsync always\r\n";
    assert_eq!(with_words(story, "yours", whole_file).unwrap().numbers["cut"], "0");
    for mistake in ["appendonly yes\nappendfsync sometimes", "appendonly yes\nFLUSHALL", "appendonly yes\n.kill"] {
        let error = with_words(story, "yours", mistake).unwrap_err();
        assert!(error.starts_with("Line 2"), "{error}");
    }
    assert_eq!(with_words(story, "yours", whole_file).unwrap().numbers["cut"], "0");
}

/// All that is not a link's address, code or an anchor.
fn plain_prose(markdown: &str) -> String {
    let mut rest = markdown.to_owned();
    for (open, close) in [("](", ")"), ("<", ">"), ("`", "`"), ("{#", "}")] {
        while let Some((before, after)) = rest.split_once(open) {
            rest = format!("{before}{}", after.split_once(close).unwrap().1);
        }
    }
    rest
}

#[test]
fn the_prose_has_no_digits_of_its_own() {
    for language in LANGUAGES {
        let prose = plain_prose(&source(&format!("{language}.md"))).replace('\n', " \n").replace("Redis 7", "");
        for line in prose.lines() {
            let after_list_number = line.trim_start_matches(['1', '2', '3']);
            assert!(!after_list_number.contains(|letter: char| letter.is_ascii_digit()), "{language}: {line}");
        }
    }
}

#[test]
fn both_languages_have_the_same_figures_anchors_numbers_and_links() {
    let ties = |language: &str| {
        let text = source(&format!("{language}.md"));
        let starts = ["<figure:", "<number:", "(set:", "{#"].iter().flat_map(|start| text.match_indices(start));
        let ties = starts.map(|(at, _)| text[at..].split(['>', ')', '}']).next().unwrap().to_owned());
        let mut ties: Vec<String> = ties.filter(|tie| !tie.contains("words=")).collect();
        ties.sort();
        ties
    };
    assert_eq!(ties("en"), ties("zh-CN"));
}
