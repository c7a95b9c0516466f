//! Files from other projects' tests. They are not ours to ship, so `DURASCOPE_CORPUS` has to name their folder.

use std::{env, fs, path::PathBuf};

use durascope::inspect::{Arg, Code, Release, Verdict};

use super::{folder, invariants, oracle};

fn corpus() -> Option<PathBuf> {
    let path = env::var_os("DURASCOPE_CORPUS").map(PathBuf::from);
    if path.is_none() {
        crate::support::skip::note("DURASCOPE_CORPUS names no folder of more files");
    }
    path
}

#[test]
fn every_file_is_read_as_the_servers_read_it() {
    let Some(corpus) = corpus() else { return };
    let manifest = fs::read_to_string(corpus.join("manifest.tsv")).unwrap();
    for line in manifest.lines().skip(1) {
        let [name, _, version, keys, ..] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let bytes = fs::read(corpus.join(name)).unwrap();
        let (report, values) = invariants::check(&bytes);
        assert_eq!(report["problems"].to_string(), "[]", "{name}");
        assert_eq!(report["files"][0]["version"].to_string(), version, "{name}");
        assert!(keys == "-" || keys.parse::<u64>().ok() == report["keys"].as_u64(), "{name}: {}", report["keys"]);
        let servers = oracle::judge(&folder(&[(name, bytes)]));
        servers
            .iter()
            .filter(|_| name.ends_with(".rdb"))
            .for_each(|server| oracle::assert_holds(server, &values["files"][0]["keys"]));
    }
}

#[test]
fn files_that_puzzled_people_are_explained() {
    let Some(corpus) = corpus() else { return };
    let open = |name: &str| folder(&[(name, fs::read(corpus.join(name)).unwrap())]);
    let note =
        |name, code| open(name).files[0].report.notes.iter().find(|note| note.code == code).cloned().expect(name);
    let verdict = |name, release: Release| release.verdict(&open(name).files[0].report);

    assert_eq!(note("redis/rdb-preamble.aof", Code::Preamble).offset, Some(117));
    assert_eq!(verdict("librdb/function2.rdb", Release::Redis7_2), Verdict::Version);
    assert_eq!(verdict("librdb/function2.rdb", Release::Valkey9_1), Verdict::NeedsRelaxedCheck);
    assert_eq!(verdict("librdb/hash_with_expire_v12.rdb", Release::Valkey9_1), Verdict::Version);
    for (name, module) in [
        ("redis-rdb-tools/redis_40_with_module.rdb", "ReJSON-RL"),
        ("redis-rdb-tools/redis_60_with_module_aux.rdb", "test__rdb"),
    ] {
        assert!(note(name, Code::Module).args.contains(&("name", Arg::from(module))));
    }
    let expired = "redis-rdb-tools/keys_with_expiry.rdb";
    assert!(note(expired, Code::Expired).args.contains(&("count", Arg::Number(1))));
    let (_, values) = invariants::check(&fs::read(corpus.join(expired)).unwrap());
    assert_eq!(values["files"][0]["keys"][0]["value"], "2022-12-25 10:11:12.573 UTC");
}
