//! What the crash report and "if it crashed now" say, against what a restart really finds.

use std::collections::BTreeSet;

use base64::{Engine, prelude::BASE64_STANDARD};
use durascope::{Caveat, Crash, Ending, KeyList, Lab, Options, Profile, Restart};

use super::{PROFILES, play, seeds};
use crate::support::data::{Data, Dice, Redis};

type Keys = BTreeSet<(u8, String)>;

fn lab(profile: Profile, scenario: &str) -> Lab {
    play(Options::new().profile(profile), scenario)
}

/// The line that puts a dump of the keys `a` and `b` on the disk.
fn put_dump() -> String {
    let dump = lab(Profile::V6_2, "MSET a 1 b 2\nSAVE").file("dump.rdb").unwrap();
    format!(".file put dump.rdb {}", BASE64_STANDARD.encode(dump))
}

fn keys_of(list: &KeyList) -> Keys {
    assert_eq!(list.count, list.named.len() as u64);
    list.named.iter().map(|key| (key.db as u8, String::from_utf8(key.name.clone()).unwrap())).collect()
}

/// The last report's restart in a few words.
fn summary(lab: &Lab) -> String {
    match lab.crash_report().unwrap().rehearsal().finish() {
        Restart::Refused { log, .. } => format!("refused: {log}"),
        Restart::Loaded { keys, goes_beyond_writes, .. } => {
            let beyond = if goes_beyond_writes { ", beyond the writes" } else { "" };
            format!("{} lost, {} changed, {} back{beyond}", keys.lost.count, keys.changed.count, keys.came_back.count)
        }
        other => panic!("{other:?}"),
    }
}

/// Kills the server, having checked that the prediction raised the doubts that the report then gives.
fn kill_with_caveats(lab: &mut Lab, caveats: &[Caveat]) -> String {
    assert_eq!(lab.if_it_crashed(Crash::Kill).caveats(), caveats);
    let predicted = lab.rehearse(Crash::Kill).finish();
    lab.run(".kill").unwrap();
    let rehearsal = lab.crash_report().unwrap().rehearsal();
    assert_eq!(rehearsal.caveats(), caveats);
    assert_eq!(rehearsal.finish(), predicted);
    summary(lab)
}

#[test]
fn turning_the_aof_on_in_the_file_alone_loses_what_the_dump_held() {
    for profile in PROFILES {
        let mut lab = lab(profile, &format!("{}\n.start\n.conf appendonly yes", put_dump()));
        let summary = kill_with_caveats(&mut lab, &[Caveat::AofReadInPlaceOfDump]);
        assert_eq!(summary, "2 lost, 0 changed, 0 back, beyond the writes");
        assert_eq!(lab.crash_report().unwrap().loss().writes().count(), 0);
    }
}

#[test]
fn populated_keys_are_never_logged_until_a_rewrite() {
    for profile in PROFILES {
        let mut lab = lab(profile, ".conf appendonly yes\nDEBUG POPULATE 1000\nSET after 1");
        let mut rewritten = lab.clone();
        assert_eq!(
            kill_with_caveats(&mut lab, &[Caveat::NeverLogged]),
            "1000 lost, 0 changed, 0 back, beyond the writes"
        );

        rewritten.run_scenario("BGREWRITEAOF\n.wait 2s").unwrap();
        assert_eq!(kill_with_caveats(&mut rewritten, &[]), "0 lost, 0 changed, 0 back");
    }
}

#[test]
fn a_missing_or_edited_file_is_a_refusal() {
    let file = "appendonlydir/appendonly.aof.2.base.rdb".to_owned();
    let scenario = format!(".conf appendonly yes\nSET a 1\nBGREWRITEAOF\n.wait 2s\nSET b 2\n.file delete {file}");
    let mut no_base = lab(Profile::V7_0, &scenario);
    assert_eq!(no_base.if_it_crashed(Crash::Kill).writes().collect::<Vec<_>>(), [1]);
    let summary = kill_with_caveats(&mut no_base, &[Caveat::MissingFile { file }]);
    assert!(summary.starts_with("refused: Unable to obtain the AOF file appendonly.aof.2.base.rdb"), "{summary}");

    let mut edited = lab(Profile::V6_2, "SET a 1\nSAVE\n.file edit dump.rdb 0 X");
    let summary = kill_with_caveats(&mut edited, &[Caveat::ChangedFile { file: "dump.rdb".into() }]);
    assert!(summary.starts_with("refused: Wrong signature"), "{summary}");
}

#[test]
fn lost_writes_are_reported_as_keys_lost_changed_and_come_back() {
    let mut lab = lab(Profile::V6_2, "MSET a 1 b 2 c 3\nSAVE\nSET new 1\nSET a 9\nEXPIRE b 100\nDEL c");
    assert_eq!(kill_with_caveats(&mut lab, &[]), "1 lost, 2 changed, 1 back");
}

#[test]
fn a_doubt_that_comes_to_nothing_is_not_blamed() {
    let mut lab = lab(Profile::V6_2, "DEBUG POPULATE 5\nFLUSHDB\nSET a 1");
    assert_eq!(kill_with_caveats(&mut lab, &[Caveat::NeverLogged]), "1 lost, 0 changed, 0 back");
}

#[test]
fn a_write_that_two_parts_hold_casts_doubt_even_after_a_restart() {
    let copy = ".file copy appendonlydir/appendonly.aof.1.incr.aof appendonlydir/appendonly.aof.1.base.rdb";
    let lab = lab(Profile::V7_0, &format!(".conf appendonly yes\n.conf appendfsync no\nINCR n\n{copy}\n.kill\n.start"));
    assert_eq!(lab.if_it_crashed(Crash::PowerCut).caveats(), [Caveat::OtherData]);
    assert_eq!(check_against_a_restart(&lab, Crash::PowerCut), "beyond the writes");
}

#[test]
fn the_report_follows_a_repair_and_outlives_a_refused_start() {
    let scenario = ".conf appendonly yes\nSET old 1\n.wait 2s\nCONFIG SET appendfsync no\nSET new 2\n.power-cut zeros";
    let mut lab = lab(Profile::V6_2, scenario);
    lab.run(".start").unwrap_err();
    assert_eq!(lab.crash_report().unwrap().ending(), Ending::PowerCut);
    assert!(summary(&lab).starts_with("refused: Bad file format"));
    lab.run_scenario(".file repair appendonly.aof\n.start").unwrap();
    assert_eq!(summary(&lab), "1 lost, 0 changed, 0 back");
}

#[test]
fn a_shutdown_is_not_a_crash() {
    let saved = lab(Profile::V6_2, "SET a 1\nSHUTDOWN");
    assert_eq!(saved.crash_report().unwrap().ending(), Ending::Shutdown);
    assert_eq!(summary(&saved), "0 lost, 0 changed, 0 back");
    assert_eq!(summary(&lab(Profile::V6_2, "SET a 1\nSHUTDOWN NOSAVE")), "1 lost, 0 changed, 0 back");
}

/// A write, or one of the things that the count of writes cannot see.
fn meddle(lab: &Lab, dice: &mut Dice) -> String {
    let names = lab.file_names();
    let mut file = || if names.is_empty() { "none".to_owned() } else { names[dice.below(names.len())].clone() };
    let (one, other) = (file(), file());
    match dice.below(30) {
        0 => put_dump(),
        1 => format!(".file {}", dice.one_of("delete F|cut F -3|cut F 0|zeros F 9|edit F 12 X")).replace('F', &one),
        2 => format!(".file copy {one} {other}"),
        3 => format!(".conf {}", dice.one_of("appendonly yes|appendonly no|aof-load-truncated no|dbfilename b.rdb")),
        4 => format!("CONFIG {}", dice.one_of("SET appendonly yes|SET appendonly no|REWRITE")),
        5 => format!("DEBUG {}", dice.one_of("POPULATE 3|POPULATE 7|RELOAD|RELOAD NOSAVE")),
        6 => format!(".disk {}", dice.one_of("writable no|writable yes|writable yes|free 0|free all|free all")),
        7..11 => dice.one_of("SAVE|BGSAVE|BGREWRITEAOF|FLUSHALL").to_owned(),
        11..13 => dice.one_of(".kill|.power-cut|.power-cut torn|SHUTDOWN").to_owned(),
        13..17 => format!(".wait {}", dice.one_of("1ms|300ms|6s")),
        // Deadlines are far off, or a key could expire between the two looks at the data.
        _ => dice.write(2_000_000_000),
    }
}

/// Returns the kind of outcome.
fn check_against_a_restart(lab: &Lab, crash: Crash) -> &'static str {
    let story = || format!("{}{crash:?}", lab.scenario().unwrap());
    let loss = lab.if_it_crashed(crash);
    let mut copy = lab.clone();
    copy.run(if crash == Crash::Kill { ".kill" } else { ".power-cut" }).unwrap();
    let reported = copy.crash_report().unwrap().rehearsal().finish();
    assert_eq!(lab.rehearse(crash).finish(), reported, "{}", story());

    let started = copy.run(".start");
    let Restart::Loaded { keys, goes_beyond_writes, .. } = reported else {
        assert!(started.is_err() && !loss.caveats().is_empty(), "{}", story());
        return "refused";
    };
    let (before, after): (Data, Data) = (lab.clone().data(), copy.data());
    let only_in = |one: &Data, other: &Data| one.keys().filter(|key| !other.contains_key(key)).cloned().collect();
    let changed = before.iter().filter(|(key, value)| after.get(key).is_some_and(|other| other != *value));
    assert_eq!(keys_of(&keys.lost), only_in(&before, &after), "{}", story());
    assert_eq!(keys_of(&keys.came_back), only_in(&after, &before), "{}", story());
    assert_eq!(keys_of(&keys.changed), changed.map(|(key, _)| key.clone()).collect::<Keys>(), "{}", story());
    // What the page shows at once must never reassure wrongly.
    assert!(!goes_beyond_writes || !loss.caveats().is_empty(), "{}", story());
    match (goes_beyond_writes, keys.count()) {
        (true, _) => "beyond the writes",
        (false, 0) => "the same",
        (false, _) => "writes lost",
    }
}

#[test]
fn the_report_names_the_keys_that_a_restart_changes() {
    let mut outcomes = BTreeSet::new();
    for seed in seeds(30) {
        let mut dice = Dice::new(seed);
        let options = Options::new().profile(PROFILES[seed as usize % 3]).seed(seed).keep_history();
        let mut lab = play(options, &format!(".conf appendonly {}\n.start", dice.one_of("yes|no")));
        for _ in 0..40 {
            // Some lines are refused, such as an edit of a file that is gone.
            _ = lab.run(&meddle(&lab, &mut dice));
            if !lab.is_running() && lab.run(".start").is_err() {
                break;
            }
            outcomes.extend([Crash::Kill, Crash::PowerCut].map(|crash| check_against_a_restart(&lab, crash)));
        }
    }
    assert_eq!(outcomes.len(), 4, "{outcomes:?}");
}
