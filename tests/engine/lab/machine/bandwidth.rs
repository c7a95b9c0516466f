//! Saves, rewrites and the AOF share a disk that has a bandwidth.

use std::time::Duration;

use durascope::{Event, EventData, EventKind, Lane, Options, Profile};

use super::{MIB, of_kind, time_to_run, watch};
use crate::{
    lab::{PROFILES, play},
    support::data::Redis,
};

const BIG_SERVER: &str = ".memory dataset 24gb\n.disk bandwidth 200mb";
/// What the disk alone needs for those 24 GiB.
const TRANSFER: Duration = Duration::from_millis(24 * 1024 * 1000 / 200);

fn longest_fsync_of_the_aof(events: &[Event]) -> Duration {
    of_kind(events, Lane::Fsync, EventKind::Fsync).iter().map(|fsync| fsync.duration()).max().expect("it was synced")
}

#[test]
fn a_save_takes_as_long_as_the_disk_needs_for_the_data_set() {
    for profile in PROFILES {
        let mut lab = play(Options::new().profile(profile), &format!("{BIG_SERVER}\nSET a 1"));
        let took = time_to_run(&mut lab, "SAVE");
        assert!(TRANSFER < took && took < TRANSFER * 3 / 2, "{profile}: {took:?}");
    }
}

#[test]
fn the_ballast_is_in_no_file() {
    let saved = |setup: &str| play(Options::new(), &format!("{setup}\nSET a 1\nSAVE"));
    let mut big = saved(BIG_SERVER);
    assert_eq!(big.file("dump.rdb").unwrap().len(), saved("").file("dump.rdb").unwrap().len());
    big.run_scenario(".kill\n.start").unwrap();
    assert_eq!(big.ask(&["GET", "a"]).to_string(), "\"1\"");
}

#[test]
fn without_a_bandwidth_the_data_set_costs_a_save_nothing() {
    let mut lab = play(Options::new(), &format!("{BIG_SERVER}\n.disk bandwidth none\nSET a 1"));
    assert!(time_to_run(&mut lab, "SAVE") < Duration::from_millis(20));
}

#[test]
fn a_save_or_a_rewrite_lengthens_the_aofs_fsyncs() {
    for (profile, command) in PROFILES.into_iter().flat_map(|profile| [(profile, "BGSAVE"), (profile, "BGREWRITEAOF")])
    {
        let setup = format!(".conf appendonly yes\n.conf save \"\"\n.start\n{BIG_SERVER}\n.workload 20 100 10");
        let mut lab = play(Options::new().profile(profile), &setup);
        let alone = longest_fsync_of_the_aof(&watch(&mut lab, Duration::from_secs(5)));
        lab.run(command).unwrap();
        let crowded = longest_fsync_of_the_aof(&watch(&mut lab, Duration::from_secs(10)));
        assert!(crowded > alone * 3, "{profile}, {command}: {alone:?} alone and {crowded:?} crowded");
    }
}

#[test]
fn a_save_is_still_running_when_the_next_save_point_is_due() {
    let mut lab =
        play(Options::new().profile(Profile::V7_0), &format!(".conf save 60 1\n{BIG_SERVER}\n.workload 2 10 10"));
    let events = watch(&mut lab, Duration::from_secs(200));
    let forks = of_kind(&events, Lane::Main, EventKind::Fork);
    let exits = of_kind(&events, Lane::Child, EventKind::ChildExit);
    assert_eq!((forks.len(), exits.len()), (1, 1));
    assert!(exits[0].time() - forks[0].time() > Duration::from_secs(120));
}

#[test]
fn only_7_0_writes_back_every_4_mib_and_the_others_fsync_every_32() {
    let steps_of_a_save = |profile: Profile, conf: &str| {
        let mut lab = play(
            Options::new().profile(profile),
            &format!("{conf}\n.memory dataset 70mb\n.disk bandwidth 1gb\nSET a 1"),
        );
        lab.run(".send SAVE").unwrap();
        watch(&mut lab, Duration::from_secs(1))
    };
    let events = steps_of_a_save(Profile::V7_0, "");
    let ranges = of_kind(&events, Lane::Main, EventKind::SyncFileRange);
    assert_eq!(ranges.len(), 70 / 4);
    for range in ranges {
        assert!(matches!(range.data(), EventData::SyncFileRange { disk_bytes, .. } if *disk_bytes == 4 * MIB));
    }

    // Two along the way, and the one that ends every save.
    assert_eq!(of_kind(&steps_of_a_save(Profile::V6_2, ""), Lane::Main, EventKind::Fsync).len(), 3);
    for profile in [Profile::V6_2, Profile::V7_0] {
        let events = steps_of_a_save(profile, ".conf rdb-save-incremental-fsync no");
        assert!(of_kind(&events, Lane::Main, EventKind::SyncFileRange).is_empty());
        assert_eq!(of_kind(&events, Lane::Main, EventKind::Fsync).len(), 1);
    }
}
