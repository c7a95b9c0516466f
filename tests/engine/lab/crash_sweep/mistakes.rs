//! The predictions that are easiest to get wrong, each in the shortest scenario that shows it.

use durascope::{Caveat, Crash, EventKind, Lab, Options, Profile, Restart};

use crate::{
    lab::{PROFILES, play},
    support::data::Redis,
};

const AOF: &str = ".conf appendonly yes\n.conf save \"\"";

fn lab(profile: Profile, scenario: &str) -> Lab {
    play(Options::new().profile(profile), &scenario.replace("; ", "\n"))
}

fn step_to(lab: &mut Lab, kind: EventKind) {
    let has_come = (0..1000).any(|_| lab.step().iter().any(|event| event.kind() == kind));
    assert!(has_come, "no {kind}");
}

fn names(caveats: &[Caveat]) -> Vec<&'static str> {
    caveats.iter().map(Into::into).collect()
}

/// The lost writes, the caveats, and how the keys then differ.
fn outlook(lab: &Lab, crash: Crash) -> String {
    let loss = lab.if_it_crashed(crash);
    let keys = match lab.rehearse(crash).finish() {
        Restart::Loaded { keys, goes_beyond_writes: true, .. } => format!("{} keys, beyond the writes", keys.count()),
        Restart::Loaded { keys, .. } => format!("{} keys", keys.count()),
        _ => "refused".to_owned(),
    };
    format!("{:?} {:?} {keys}", loss.writes().collect::<Vec<u64>>(), names(loss.caveats()))
}

fn get_after(lab: &mut Lab, crash: &str, key: &str) -> String {
    lab.run(crash).unwrap();
    lab.run(".start").unwrap();
    lab.ask(&["GET", key]).to_string()
}

/// Lines that begin a rewrite while the disk has room for a manifest, but not for `write` and a long SET.
fn rewrite_after_failing(write: &str) -> String {
    format!(".disk free 200; .send {write}; SET long {}; BGREWRITEAOF; .disk free all", "x".repeat(200))
}

#[test]
fn a_rewrite_after_a_failed_write_runs_that_write_twice() {
    let mut lab = lab(Profile::V7_0, &format!("{AOF}; .start; {}; .wait 2s", rewrite_after_failing("INCR n")));
    assert_eq!(outlook(&lab, Crash::Kill), r#"[] ["carried-over"] 1 keys, beyond the writes"#);
    assert_eq!(get_after(&mut lab, ".kill", "n"), "\"2\"");
}

#[test]
fn a_rewrite_after_a_failed_write_moves_that_write_to_database_0() {
    let setup = format!("{AOF}; SELECT 1; SET a 1; .child hold");
    let mut lab = lab(Profile::V7_0, &format!("{setup}; {}; .wait 2s", rewrite_after_failing("SET b 2")));
    assert_eq!(outlook(&lab, Crash::Kill), r#"[] ["carried-over"] 4 keys, beyond the writes"#);
    assert_eq!(get_after(&mut lab, ".kill", "b"), "\"2\"");
    assert_eq!(outlook(&lab, Crash::Kill), "[] [] 0 keys");
}

#[test]
fn an_old_incr_file_can_lose_its_end_while_the_new_one_keeps_its_own() {
    let mut lab = lab(Profile::V7_0, &format!("{AOF}; .conf appendfsync no; APPEND s old; .send BGREWRITEAOF"));
    // The manifest lists the new file, and the old one's fsync has yet to begin.
    step_to(&mut lab, EventKind::FsyncDirectory);
    lab.run_scenario(".kill\n.conf appendfsync always\n.start\nAPPEND s new").unwrap();
    assert_eq!(outlook(&lab, Crash::PowerCut), r#"[1] ["gap-in-log"] 1 keys"#);
    assert_eq!(get_after(&mut lab, ".power-cut", "s"), "\"new\"");
    assert_eq!(outlook(&lab, Crash::PowerCut), "[] [] 0 keys");
}

#[test]
fn a_torn_write_is_fatal_in_any_file_but_the_last() {
    let mut lab = lab(Profile::V7_0, &format!("{AOF}; .conf appendfsync no; SET a 1"));
    let mut last = lab.clone();
    last.run(".power-cut torn").unwrap();
    assert_eq!(outlook(&last, Crash::Kill), "[1] [] 1 keys");

    lab.run(".send BGREWRITEAOF").unwrap();
    step_to(&mut lab, EventKind::Fork);
    lab.run(".power-cut torn").unwrap();
    assert_eq!(outlook(&lab, Crash::Kill), r#"[1] ["damaged-tail"] refused"#);
}

#[test]
fn a_tail_of_zeros_casts_doubt_until_it_is_cut_off() {
    let setup = format!("{AOF}; SET a 1; .wait 2s; CONFIG SET appendfsync no; SET b 2");
    let mut lab = lab(Profile::V6_2, &format!("{setup}; .power-cut zeros; .power-cut"));
    assert_eq!(outlook(&lab, Crash::Kill), r#"[2] ["damaged-tail"] refused"#);
    lab.run(".file repair appendonly.aof").unwrap();
    assert_eq!(outlook(&lab, Crash::Kill), r#"[2] ["changed-file"] 1 keys"#);
}

#[test]
fn a_start_that_is_cut_short_is_measured_against_the_process_before() {
    let mut lab = lab(Profile::V7_0, ".conf save \"\"; SET a 1; .kill; .conf appendonly yes; .boot");
    // It has found nothing to load, and is making its first files.
    step_to(&mut lab, EventKind::Rename);
    assert_eq!(outlook(&lab, Crash::Kill), "[1] [] 1 keys");
    step_to(&mut lab, EventKind::Ready);
    assert_eq!(outlook(&lab, Crash::Kill), "[] [] 0 keys");
}

#[test]
fn half_a_reload_is_other_data_than_any_file() {
    let mut lab = lab(Profile::V6_2, "MSET a 1 b 2 c 3; .send DEBUG RELOAD");
    step_to(&mut lab, EventKind::LoadKeys);
    assert_eq!(outlook(&lab, Crash::Kill), r#"[] ["other-data"] 2 keys, beyond the writes"#);
    step_to(&mut lab, EventKind::Reply);
    assert_eq!(outlook(&lab, Crash::Kill), "[] [] 0 keys");
}

#[test]
fn a_reload_drops_an_expired_key_without_telling_the_aof() {
    for profile in PROFILES {
        let setup = format!("{AOF}; DEBUG SET-ACTIVE-EXPIRE 0; PSETEX s 5 old; .wait 1s");
        let lab = lab(profile, &format!("{setup}; DEBUG RELOAD; APPEND s new"));
        assert_eq!(outlook(&lab, Crash::Kill), r#"[] ["other-data"] 1 keys, beyond the writes"#);
    }
}

#[test]
fn a_reload_during_a_rewrite_puts_the_new_file_out_of_step_too() {
    let setup = format!("{AOF}; SAVE; SET a 1; .child hold; BGREWRITEAOF");
    let lab = lab(Profile::V6_2, &format!("{setup}; DEBUG RELOAD NOSAVE; SET b 2; .child release; .wait 2s"));
    assert_eq!(outlook(&lab, Crash::Kill), r#"[] ["other-data"] 1 keys, beyond the writes"#);
}

#[test]
fn a_doubt_about_starting_is_not_blamed_for_lost_keys() {
    let lab = lab(Profile::V6_2, &format!("{AOF}; .disk free 0; MSET a 1 b 2"));
    assert_eq!(outlook(&lab, Crash::Kill), r#"[1] ["cannot-write"] 2 keys"#);
}

#[test]
fn a_manifest_that_is_changed_during_a_start_has_yet_to_be_read() {
    let mut lab = lab(Profile::V7_0, &format!("{AOF}; SET a 1; .kill; .boot"));
    step_to(&mut lab, EventKind::Replay);
    lab.run(".file zeros appendonlydir/appendonly.aof.manifest 9").unwrap();
    step_to(&mut lab, EventKind::Ready);
    assert_eq!(outlook(&lab, Crash::Kill), r#"[1] ["changed-file"] refused"#);
}

#[test]
fn a_log_that_is_deleted_during_a_start_lacks_the_writes_before() {
    let mut lab = lab(Profile::V6_2, &format!("{AOF}; APPEND s old; .kill; .boot"));
    step_to(&mut lab, EventKind::Replay);
    lab.run_scenario(".file delete appendonly.aof\n.wait 1s\nAPPEND s new").unwrap();
    assert_eq!(outlook(&lab, Crash::Kill), r#"[1] ["other-data"] 1 keys"#);
    assert_eq!(get_after(&mut lab, ".kill", "s"), "\"new\"");
}

#[test]
fn a_power_cut_frees_the_room_of_what_it_loses() {
    let long = "x".repeat(5000);
    let lab = lab(Profile::V6_2, &format!("{AOF}; .conf appendfsync no; SET a {long}; .disk free 0"));
    assert_eq!(outlook(&lab, Crash::Kill), r#"[] ["cannot-write"] 0 keys"#);
    assert_eq!(outlook(&lab, Crash::PowerCut), "[1] [] 1 keys");
}
