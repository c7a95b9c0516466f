//! What the lab gets from a file. A real server of the same release stands in for the lab.

use durascope::inspect::{
    handover::{self, Plan, Target, Why},
    samples::Sample,
};

use super::{NOW_MS, aof, folder, rdb};
use crate::support::real::Release;

fn plan(files: &[(&str, Vec<u8>)], release: Release) -> Plan {
    let multi_part = release == Release::V7_0;
    let knows = |name: &[u8]| name != b"xadd";
    handover::plan(
        &folder(files).unit(0),
        &Target { rdb_version: 9 + u32::from(multi_part), multi_part, knows: &knows, now_ms: NOW_MS },
    )
}

fn listed(plan: &Plan) -> Vec<(Why, &str)> {
    plan.left_out.iter().map(|item| (item.why, &item.name[..])).collect()
}

#[track_caller]
pub(super) fn assert_loads(plan: &Plan, release: Release, query: &str, reply: &str) {
    let Some(setup) = release.setup() else { return };
    let setup = plan.files.iter().fold(setup, |setup, (name, bytes)| setup.file(name, bytes));
    let server = setup.option("appendonly", if plan.appendonly { "yes" } else { "no" }).start().unwrap();
    assert_eq!(server.connect().run(query).to_string(), reply);
}

#[test]
fn the_original_bytes_are_used_where_they_load() {
    let cases =
        [(Sample::Ziplists, true), (Sample::Hybrid, true), (Sample::Listpacks, false), (Sample::MultiPart, false)];
    for (sample, suits_6_2) in cases {
        for release in [Release::V6_2, Release::V7_0] {
            let plan = plan(&sample.files(), release);
            assert_eq!(plan.converted, release == Release::V6_2 && !suits_6_2);
            assert_eq!(
                plan.files.iter().map(|(_, bytes)| bytes).eq(sample.files().iter().map(|(_, bytes)| bytes)),
                !plan.converted
            );
            assert_eq!(listed(&plan), []);
            assert_loads(&plan, release, "MGET visits", if plan.appendonly { "1) \"301\"" } else { "1) \"300\"" });
            assert_loads(&plan, release, "ZSCORE scores ada", "\"1.5\"");
        }
    }
}

#[test]
fn everything_that_is_left_out_is_listed() {
    let valkey = plan(&Sample::Valkey.files(), Release::V6_2);
    assert_eq!(
        listed(&valkey),
        [(Why::Stream, "sensor:1"), (Why::FieldTtl, "session:42"), (Why::Function, "#!lua name=greet")]
    );
    assert_loads(&valkey, Release::V6_2, "DBSIZE", "(integer) 3");

    let log = plan(
        &[("log", aof(&["SET a 1", "XADD s 1-1 f v", "SELECT 20", "SET b 2", "SELECT 0", "INCR a"]))],
        Release::V7_0,
    );
    assert_eq!(
        listed(&log),
        [(Why::Database, "SELECT 20"), (Why::Database, "SET b 2"), (Why::Command, "XADD s 1-1 f v")]
    );
    assert_loads(&log, Release::V7_0, "MGET a b", "1) \"2\"\n2) (nil)");

    let old = plan(&[("old", rdb("REDIS0009", &[b"\xFD\x01\0\0\0\0\x01k\x01v"]))], Release::V6_2);
    assert_eq!((listed(&old), old.converted), (vec![(Why::Expired, "k")], false));
    assert_eq!(listed(&plan(&Sample::ZeroTail.files(), Release::V6_2)), [(Why::Damaged, "appendonly.aof")]);
}
