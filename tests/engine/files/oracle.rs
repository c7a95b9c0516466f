//! Compares what we read in a file with what a real server holds after loading it.

use durascope::{
    Reply,
    inspect::{self, Folder, Verdict},
};
use serde_json::{Value as Json, json};

use crate::support::{
    client::{Client, bulk, items},
    real::{RealServer, Release},
};

pub const RELEASES: [(Release, inspect::Release); 3] = [
    (Release::V6_2, inspect::Release::Redis6_2),
    (Release::V7_0, inspect::Release::Redis7_0),
    (Release::Valkey, inspect::Release::Valkey9_1),
];

/// Gives the files to each server, which must do what our verdict says. Returns those that started.
pub fn judge(folder: &Folder) -> Vec<RealServer> {
    let files = folder.unit(0);
    let is_snapshot = files[0].report.outline.kind == inspect::Kind::Rdb;
    let mut started = Vec::new();
    for (release, ours) in RELEASES {
        let (_, verdict) = folder.verdicts(0).into_iter().find(|(release, _)| *release == ours).unwrap();
        let start = |option: Option<(&str, &str)>| {
            let mut setup =
                release.setup()?.option("appendonly", if is_snapshot { "no" } else { "yes" }).option("save", "");
            for file in &files {
                let alone = if is_snapshot { "dump.rdb" } else { "appendonly.aof" };
                setup = setup.file(if files.len() > 1 { &file.name } else { alone }, &file.report.outline.bytes);
            }
            Some(option.into_iter().fold(setup, |setup, (name, value)| setup.option(name, value)).start())
        };
        let Some(outcome) = start(None) else { continue };
        let context = format!("{} on {release:?}: we say {verdict:?}", files[0].name);
        match (verdict, outcome) {
            (Verdict::Loads | Verdict::Truncates, Ok(server)) => {
                assert_eq!(server.log().contains("Truncating the AOF"), verdict == Verdict::Truncates, "{context}");
                started.push(server);
            }
            // It never looks in the directory, and starts empty.
            (Verdict::MultiPart, Ok(server)) => assert_eq!(server.connect().run("DBSIZE"), Reply::Integer(0)),
            (Verdict::NeedsRelaxedCheck, Err(_)) => {
                started.push(start(Some(("rdb-version-check", "relaxed"))).unwrap().unwrap())
            }
            (Verdict::NeedsDatabases, Err(_)) => started.push(start(Some(("databases", "64"))).unwrap().unwrap()),
            (Verdict::Loads | Verdict::Truncates, Err(log)) => panic!("{context}\n{log}"),
            (_, outcome) => assert!(outcome.is_err(), "{context}, but it started"),
        }
    }
    started
}

fn bytes_of(text: &Json) -> Vec<u8> {
    let digits = || text["hex"].as_str().unwrap().as_bytes().chunks(2);
    let unhex = || digits().map(|pair| u8::from_str_radix(str::from_utf8(pair).unwrap(), 16).unwrap()).collect();
    text.as_str().map_or_else(unhex, Vec::from)
}

fn json_of(reply: Reply) -> Json {
    match reply {
        Reply::Bulk(bytes) => String::from_utf8(bytes).map_or_else(
            |error| json!({ "hex": error.as_bytes().iter().map(|byte| format!("{byte:02x}")).collect::<String>() }),
            Json::from,
        ),
        Reply::Status(text) => text.into(),
        Reply::Integer(number) => number.into(),
        Reply::Array(items) => items.into_iter().map(json_of).collect(),
        Reply::Nil => Json::Null,
        other => panic!("unexpected reply {other}"),
    }
}

fn sorted(items: impl IntoIterator<Item = Json>) -> Vec<String> {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.sort();
    items
}

fn list(array: &Json) -> Vec<Json> {
    array.as_array().unwrap().clone()
}

/// `keys` is from `inspect --values`. Keys that the server dropped must be the expired ones.
pub fn assert_holds(server: &RealServer, keys: &Json) {
    let client = &mut server.connect();
    let now_ms = 1000 * String::from_utf8(bulk(items(client.run("TIME")).remove(0))).unwrap().parse::<i64>().unwrap();
    let live: Vec<Json> =
        list(keys).into_iter().filter(|key| key["expires_at_ms"].as_i64().is_none_or(|time| time > now_ms)).collect();
    for key in &live {
        client.run(&format!("SELECT {}", key["db"]));
        assert_key(client, key, now_ms);
    }
    let held = (0..16).map(|db| {
        client.run(&format!("SELECT {db}"));
        items(client.run("KEYS *")).len()
    });
    assert_eq!(held.sum::<usize>(), live.iter().filter(|key| key["db"].as_u64() < Some(16)).count());
}

fn assert_key(client: &mut Client, key: &Json, now_ms: i64) {
    let mut ask = |before: &str, after: &[&Json]| {
        let words = before.split(' ').map(|word| if word == "KEY" { bytes_of(&key["key"]) } else { word.into() });
        json_of(client.command(&words.chain(after.iter().map(|word| bytes_of(word))).collect::<Vec<_>>()))
    };
    let (ours, context) = (&key["value"], format!("{} as {}", key["key"], key["encoding"]));
    assert_eq!(ask("TYPE KEY", &[]), key["type"], "{context}");
    let left = ask("PTTL KEY", &[]).as_i64().unwrap();
    assert!(
        key["expires_at_ms"].as_i64().map_or(left == -1, |time| (time - now_ms - left).abs() < 120_000),
        "{context}"
    );
    match key["type"].as_str().unwrap() {
        "string" => assert_eq!(&ask("GET KEY", &[]), ours, "{context}"),
        "list" => assert_eq!(&ask("LRANGE KEY 0 -1", &[]), ours, "{context}"),
        "set" => assert_eq!(sorted(list(&ask("SMEMBERS KEY", &[]))), sorted(list(ours)), "{context}"),
        "zset" => {
            // The release decides whether a compact sorted set keeps the sign of -0.
            let score = |score: &Json| score.as_f64().unwrap_or_else(|| score.as_str().unwrap().parse().unwrap()) + 0.0;
            let pair = |pair: &[Json]| json!([pair[0], score(&pair[1]).to_string()]);
            let theirs = list(&ask("ZRANGE KEY 0 -1 WITHSCORES", &[]));
            assert_eq!(
                sorted(theirs.chunks(2).map(pair)),
                sorted(list(ours).iter().map(|item| pair(&list(item)))),
                "{context}"
            );
        }
        "hash" => {
            let with_deadlines = list(&ours[0]).len() == 3;
            let theirs = list(&ask("HGETALL KEY", &[]));
            let theirs = theirs.chunks(2).map(|pair| {
                let deadline = with_deadlines.then(|| ask("HPEXPIRETIME KEY FIELDS 1", &[&pair[0]])[0].as_u64().into());
                pair.iter().cloned().chain(deadline).collect()
            });
            assert_eq!(sorted(theirs), sorted(list(ours)), "{context}");
        }
        _ => {
            assert_eq!(ask("XRANGE KEY - +", &[]), ours["entries"], "{context}");
            let groups = list(&ask("XINFO GROUPS KEY", &[]));
            assert_eq!(groups.len(), list(&ours["groups"]).len(), "{context}");
            for (theirs, group) in groups.iter().zip(list(&ours["groups"])) {
                let counts = [list(&group["consumers"]).len(), list(&group["pending"]).len()];
                assert_eq!(
                    json!([theirs[1], [theirs[3], theirs[5]], theirs[7]]),
                    json!([group["name"], counts, group["last_id"]])
                );
                for consumer in list(&group["consumers"]) {
                    let query = [&group["name"], &json!("-"), &json!("+"), &json!("9999"), &consumer["name"]];
                    let pending = list(&ask("XPENDING KEY", &query));
                    assert_eq!(
                        Json::from_iter(pending.iter().map(|item| item[0].clone())),
                        consumer["pending"],
                        "{context}"
                    );
                }
            }
        }
    }
}
