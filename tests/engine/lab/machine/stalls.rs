//! A `write` waits for an fsync or a writeback of its file, and every client waits with it.

use std::time::Duration;

use durascope::{Crash, Event, EventData, EventKind, Lane, Obstacle, Options, Profile};

use super::{longest_wait_for_a_reply, of_kind, watch};
use crate::lab::{PROFILES, play};

const SLOW_DISK: &str = ".conf appendonly yes\n.conf save \"\"\n.start\n.disk fsync-latency 10s";

fn under_a_workload(profile: Profile, setup: &str, seconds: u64) -> Vec<Event> {
    let mut lab = play(Options::new().profile(profile), &format!("{setup}\n.workload 20 100 10"));
    watch(&mut lab, Duration::from_secs(seconds))
}

fn end_of(event: &Event) -> Duration {
    event.time() + event.duration()
}

#[test]
fn a_forced_write_waits_until_the_fsync_is_done() {
    for profile in PROFILES {
        let events = under_a_workload(profile, SLOW_DISK, 15);
        let fsync = of_kind(&events, Lane::Fsync, EventKind::Fsync)[0];
        let warning = of_kind(&events, Lane::Main, EventKind::DelayedFsync)[0];
        let stall = of_kind(&events, Lane::Main, EventKind::WriteStall)[0];

        assert!(matches!(stall.data(), EventData::WriteStall { behind: Obstacle::Fsync, .. }));
        assert_eq!(stall.file(), fsync.file());
        assert_eq!(stall.time(), warning.time());
        assert_eq!(end_of(stall), end_of(fsync));
        assert!(longest_wait_for_a_reply(&events) > Duration::from_secs(7), "{profile}");

        let is_during_stall = |event: &&Event| stall.time() < event.time() && event.time() < end_of(stall);
        assert!(!events.iter().filter(is_during_stall).any(|event| event.lane() == Lane::Main));
    }
}

#[test]
fn an_fsync_that_ends_within_the_postponement_stalls_nobody() {
    let events = under_a_workload(Profile::V6_2, &format!("{SLOW_DISK}\n.disk fsync-latency 900ms"), 10);
    assert!(!of_kind(&events, Lane::Main, EventKind::Postpone).is_empty());
    assert!(longest_wait_for_a_reply(&events) < Duration::from_millis(1));
}

#[test]
fn under_no_a_write_waits_for_the_kernels_writeback() {
    let events = under_a_workload(Profile::V7_0, &format!(".conf appendfsync no\n{SLOW_DISK}"), 45);
    let stall = of_kind(&events, Lane::Main, EventKind::WriteStall)[0];
    assert!(matches!(stall.data(), EventData::WriteStall { behind: Obstacle::Writeback, .. }));
    assert_eq!(stall.time().as_secs(), 30);
    assert!(longest_wait_for_a_reply(&events) > Duration::from_secs(9));
}

#[test]
fn without_write_stalls_the_warning_comes_and_nobody_waits() {
    for setup in [format!("{SLOW_DISK}\n.disk write-stalls no"), format!(".version 1\n{SLOW_DISK}")] {
        let events = under_a_workload(Profile::V6_2, &setup, 15);
        assert!(!of_kind(&events, Lane::Main, EventKind::DelayedFsync).is_empty());
        assert!(longest_wait_for_a_reply(&events) < Duration::from_millis(1), "{setup}");
    }
}

#[test]
fn version_1_can_ask_for_write_stalls() {
    let events = under_a_workload(Profile::V6_2, &format!(".version 1\n{SLOW_DISK}\n.disk write-stalls yes"), 15);
    assert!(longest_wait_for_a_reply(&events) > Duration::from_secs(7));
}

#[test]
fn what_a_stuck_write_holds_is_still_in_aof_buf_and_dies_with_the_process() {
    let mut lab = play(Options::new(), &format!("{SLOW_DISK}\n.wait 1s\nSET synced 1\nSET stuck 2\n.wait 4s"));
    assert!(lab.events().any(|event| event.kind() == EventKind::WriteStall));
    assert!(lab.aof_buf().buffer.tail.ends_with(b"stuck\r\n$1\r\n2\r\n"));
    assert_eq!(lab.if_it_crashed(Crash::Kill).writes().collect::<Vec<u64>>(), [2]);

    let replies = lab.run_scenario(".kill\n.start\nEXISTS synced\nEXISTS stuck").unwrap();
    assert_eq!(replies.iter().map(ToString::to_string).collect::<Vec<String>>(), ["(integer) 1", "(integer) 0"]);
}
