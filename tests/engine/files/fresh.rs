//! Files that the real servers write now, with every type that they offer.

use std::fs;

use durascope::{
    Reply,
    inspect::{self, Kind},
};
use serde_json::Value as Json;

use super::{folder, invariants, oracle};
use crate::support::{
    client::{Client, bulk, items},
    real::{RealServer, Release, wait_until},
};

fn fill(client: &mut Client, release: Release) {
    let numbered = |count: usize, item: fn(usize) -> String| (0..count).map(item).collect::<Vec<_>>().join(" ");
    let integers = "0 12 13 -1 127 128 -4096 4096 32767 -32769 8388608 -2147483649 9223372036854775807 007";
    // Around the sizes at which a listpack entry's length, and its length backwards, grow.
    let sizes = [63, 64, 125, 126, 253, 254, 4095, 4096, 16377, 16379].map(|size| "x".repeat(size)).join(" ");
    let mut lines = vec![
        "MSET text hello small -7 medium 300 large -70000 huge 12345678901234 名字 北京".to_owned(),
        format!("SET squeezed {} PXAT 4102444800000", "abc".repeat(400)),
        "SETRANGE sparse 70000 x".to_owned(),
        "PFADD visitors a b c".to_owned(),
        format!("RPUSH list {integers} {sizes}"),
        format!("RPUSH long {}", numbered(3000, |i| format!("item{i}"))),
        "SADD narrow 1 -2 3".to_owned(),
        "SADD wide 1 9223372036854775807".to_owned(),
        "SADD words a b 3".to_owned(),
        format!("SADD crowd {}", numbered(600, |i| format!("m{i}"))),
        format!("HSET pairs {integers}"),
        format!("HSET table {}", numbered(600, |i| format!("f{i} {i}"))),
        "ZADD few 0.1 a -inf b inf c 1e17 d -0 e 3 f".to_owned(),
        format!("ZADD many inf top {}", numbered(200, |i| format!("{i}.25 m{i}"))),
        "GEOADD places 116.4 39.9 beijing".to_owned(),
    ];
    lines.extend(
        (1..250)
            .map(|i| format!("XADD events {i}-{} {}", i % 3, if i % 7 == 0 { "other 1 more x" } else { "temp 21" })),
    );
    let rest = [
        "XDEL events 2-2 14-2",
        "XGROUP CREATE events workers 0",
        "XGROUP CREATE events idle $",
        "XREADGROUP GROUP workers ann COUNT 3 STREAMS events >",
        "XREADGROUP GROUP workers bob COUNT 2 STREAMS events >",
        "XGROUP CREATE nothing waiting $ MKSTREAM",
        "SELECT 9",
        "SET elsewhere 1",
    ];
    lines.extend(rest.map(String::from));
    if release == Release::Valkey {
        lines.extend(["HSET expiring a 1 b 2", "HPEXPIREAT expiring 4102444800000 FIELDS 1 a"].map(String::from));
    }
    if release != Release::V6_2 {
        lines.extend([
            "DEBUG QUICKLIST-PACKED-THRESHOLD 100".to_owned(),
            format!("RPUSH plain a {} b", "y".repeat(200)),
        ]);
        client.command(&[
            "FUNCTION",
            "LOAD",
            "#!lua name=lib\nredis.register_function('one', function() return 1 end)",
        ]);
    }
    for line in lines {
        let reply = client.run(&line);
        assert!(!matches!(reply, Reply::Error(_)), "{reply}");
    }
    client.command(&[&b"SET"[..], b"\xFF\0\r\n", b""]);
}

fn filled(release: Release, options: &[(&str, &str)]) -> Option<RealServer> {
    let server =
        options.iter().fold(release.setup()?, |setup, (name, value)| setup.option(name, value)).start().unwrap();
    fill(&mut server.connect(), release);
    Some(server)
}

fn sound(bytes: &[u8]) -> (Json, Json) {
    let (report, values) = invariants::check(bytes);
    assert_eq!(report["problems"].to_string(), "[]");
    (report, values["files"][0].clone())
}

#[test]
fn snapshots_hold_what_the_server_held() {
    let variants: [&[_]; 2] = [
        &[("maxmemory-policy", "allkeys-lru")],
        &[("maxmemory-policy", "allkeys-lfu"), ("rdbcompression", "no"), ("rdbchecksum", "no")],
    ];
    for ((release, _), options) in
        oracle::RELEASES.into_iter().flat_map(|release| variants.map(|options| (release, options)))
    {
        let Some(server) = filled(release, options) else { continue };
        server.connect().run("SAVE");
        let bytes = server.file("dump.rdb").unwrap();
        let (_, values) = sound(&bytes);
        assert_eq!(values["functions"].as_array().unwrap().len(), usize::from(release != Release::V6_2));
        oracle::assert_holds(&server, &values["keys"]);
        assert!(!oracle::judge(&folder(&[("dump.rdb", bytes)])).is_empty());
    }
}

/// Redis and Valkey end a listpack entry of 16,383 bytes differently.
#[test]
fn both_ways_to_end_a_listpack_entry_are_read() {
    for release in [Release::V7_0, Release::Valkey] {
        let Some(setup) = release.setup() else { continue };
        let (server, element) = (setup.option("list-max-listpack-size", "-5").start().unwrap(), "x".repeat(16378));
        server.connect().command(&["RPUSH", "k", &element, "y"]);
        assert_eq!(
            sound(&bulk(server.connect().run("DUMP k"))).1["keys"][0]["value"],
            serde_json::json!([element, "y"])
        );
    }
}

#[test]
fn payloads_hold_what_the_snapshot_holds() {
    for (release, _) in oracle::RELEASES {
        let Some(server) = filled(release, &[]) else { continue };
        let mut client = server.connect();
        client.run("SAVE");
        let (_, snapshot) = sound(&server.file("dump.rdb").unwrap());
        for key in snapshot["keys"].as_array().unwrap().iter().filter(|key| key["key"].is_string()) {
            client.run(&format!("SELECT {}", key["db"]));
            let (report, values) = sound(&bulk(client.command(&["DUMP", key["key"].as_str().unwrap()])));
            assert_eq!(report["files"][0]["kind"], "payload");
            assert_eq!(values["keys"][0]["value"], key["value"]);
        }
    }
}

#[test]
fn logs_replay_to_what_the_server_held() {
    for ((release, _), preamble) in oracle::RELEASES.into_iter().flat_map(|release| [(release, "yes"), (release, "no")])
    {
        let mut options = vec![("appendonly", "yes"), ("appendfsync", "no"), ("aof-use-rdb-preamble", preamble)];
        options.extend((release != Release::V6_2).then_some(("aof-timestamp-enabled", "yes")));
        let Some(server) = filled(release, &options) else { continue };
        let mut client = server.connect();
        client.run("BGREWRITEAOF");
        wait_until("the rewrite ends", || client.info("aof_rewrite_in_progress") == "0");
        ["MULTI", "INCR medium", "LPOP long", "EXEC", "SAVE"].into_iter().for_each(|line| drop(client.run(line)));

        let parts = fs::read_dir(server.dir().join("appendonlydir")).into_iter().flatten();
        let names = parts
            .map(|part| format!("appendonlydir/{}", part.unwrap().file_name().display()))
            .chain(["appendonly.aof".to_owned()]);
        let folder = folder(&names.filter_map(|name| Some((name.clone(), server.file(name)?))).collect::<Vec<_>>());
        assert!(folder.is_sound());
        let logs = folder.unit(0).into_iter().filter(|file| file.report.outline.kind != Kind::Manifest);
        let logs: Vec<Json> = logs.map(|file| sound(&file.report.outline.bytes).1).collect();
        let commands = logs.last().unwrap()["commands"].as_array().unwrap();
        assert_eq!(commands[commands.len() - 2].to_string(), r#"["LPOP","long"]"#);
        assert_eq!(logs[0]["keys"].as_array().unwrap().is_empty(), preamble == "no");

        let (_, snapshot) = sound(&server.file("dump.rdb").unwrap());
        // Older releases skip commands whose options they lack, so only the newest that starts is compared.
        oracle::assert_holds(oracle::judge(&folder).last().unwrap(), &snapshot["keys"]);
    }
}

#[test]
fn each_release_knows_the_commands_that_we_say_it_knows() {
    let names = |release: Release| -> Option<Vec<Vec<u8>>> {
        let commands = items(release.setup()?.start().unwrap().connect().run("COMMAND"));
        Some(commands.into_iter().map(|command| bulk(items(command).remove(0))).collect())
    };
    let lists: Vec<(inspect::Release, _)> =
        oracle::RELEASES.into_iter().filter_map(|(real, ours)| Some((ours, names(real)?))).collect();
    for (release, known) in &lists {
        for name in lists.iter().flat_map(|(_, names)| names) {
            assert_eq!(release.knows(name), known.contains(name), "{release} and {}", name.escape_ascii());
        }
    }
}
