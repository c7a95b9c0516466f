//! Files to try the page on.

use crate::format::{
    Bytes,
    intset::Intset,
    pack::{Layout, Pack},
    rdb::{Value, Writer},
    resp::put_command,
    words,
};

/// The first moment of 2100.
const FAR_DEADLINE_MS: i64 = 4_102_444_800_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Sample {
    Ziplists,
    Listpacks,
    Valkey,
    Hybrid,
    MultiPart,
    ZeroTail,
    FlippedBit,
    LineEndings,
}

impl Sample {
    pub fn is_damaged(self) -> bool {
        matches!(self, Sample::ZeroTail | Sample::FlippedBit | Sample::LineEndings)
    }

    pub fn files(self) -> Vec<(&'static str, Bytes)> {
        let log = || commands(&["SELECT 0", "INCR visits", "MULTI", "LPOP queue", "SET city 北京", "EXEC", "DEL name"]);
        match self {
            Sample::Ziplists => vec![("dump.rdb", snapshot(9, false))],
            Sample::Listpacks => vec![("dump.rdb", snapshot(10, false))],
            // Saved by Valkey 9.1.2, since we write neither streams, functions nor field TTLs.
            Sample::Valkey => vec![("dump.rdb", include_bytes!("valkey-sample.rdb").to_vec())],
            Sample::Hybrid => vec![("appendonly.aof", [snapshot(9, true), log()].concat())],
            Sample::MultiPart => {
                let manifest =
                    "file appendonly.aof.2.base.rdb seq 2 type b\nfile appendonly.aof.2.incr.aof seq 2 type i\n";
                vec![
                    ("appendonlydir/appendonly.aof.manifest", manifest.into()),
                    ("appendonlydir/appendonly.aof.2.base.rdb", snapshot(10, true)),
                    ("appendonlydir/appendonly.aof.2.incr.aof", [b"#TS:1700000000\r\n".to_vec(), log()].concat()),
                ]
            }
            Sample::ZeroTail => vec![("appendonly.aof", [log(), vec![0; 128]].concat())],
            Sample::FlippedBit => {
                let mut bytes = snapshot(9, false);
                let name = bytes.windows(3).position(|text| text == b"ada").unwrap_or_default();
                bytes[name] ^= 0x20;
                vec![("dump.rdb", bytes)]
            }
            Sample::LineEndings => vec![("appendonly.aof", log().into_iter().filter(|&byte| byte != b'\r').collect())],
        }
    }
}

fn commands(lines: &[&str]) -> Bytes {
    let mut out = Vec::new();
    lines.iter().filter_map(|line| words::split(line.as_bytes()).ok()).for_each(|args| put_command(&mut out, &args));
    out
}

/// One key of each encoding.
fn snapshot(version: u32, in_aof: bool) -> Bytes {
    let pack = |items: &[&str]| Pack::of(Layout::Ziplist, items);
    let string = |text: &str| Value::String(text.into());
    let mut primes = Intset::default();
    for prime in [2, 3, 5, 7, 257] {
        primes.insert(prime);
    }
    let keys = [
        ("name", string("ada"), None),
        ("visits", string("300"), None),
        ("session:42", string("signed in"), Some(FAR_DEADLINE_MS)),
        ("motto", string("write it down, write it down, write it down, then sync it"), None),
        ("queue", Value::Quicklist(vec![pack(&["a", "5", "300"])]), None),
        ("user:1", Value::HashPack(pack(&["name", "grace", "born", "1906"])), None),
        (
            "user:2",
            Value::HashPack(pack(&["home page", "https://example.com/", "start page", "https://example.com/start"])),
            None,
        ),
        ("primes", Value::Intset(primes), None),
        ("tags", Value::Set(vec!["rdb".into(), "aof".into()]), None),
        ("scores", Value::ZsetPack(pack(&["ada", "1.5", "grace", "3"])), None),
    ];
    let mut writer = Writer::new(version, true);
    writer.header();
    writer.aux("redis-ver", if version == 9 { "6.2.14" } else { "7.0.15" });
    writer.aux("redis-bits", 64);
    writer.aux("ctime", 1_700_000_000);
    writer.aux("used-mem", 874_512);
    writer.aux(if version == 9 { "aof-preamble" } else { "aof-base" }, u8::from(in_aof));
    writer.database(0, keys.len(), 1);
    keys.iter().for_each(|(key, value, deadline_ms)| writer.entry(key.as_bytes(), value, *deadline_ms));
    writer.end(true);
    writer.take()
}
