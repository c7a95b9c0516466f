//! Files to try the page on. All but one are written on demand, so they add next to nothing to the download.

use crate::format::{
    Bytes,
    intset::Intset,
    pack::{Layout, Pack},
    rdb::{Value, Writer},
    resp::put_command,
};

/// When the samples say that they were saved: a Unix time in November 2023.
const SAVED_AT_S: i64 = 1_700_000_000;
/// The first moment of 2100, so that no sample's key has expired.
const FAR_DEADLINE_MS: i64 = 4_102_444_800_000;
/// How many zeros the power cut has left.
const ZERO_TAIL_SIZE: usize = 128;
/// The bit in which an ASCII letter differs from its capital.
const CASE_BIT: u8 = 0x20;

// The snapshots are written with Redis's default settings.
const RDBCOMPRESSION: bool = true;
const RDBCHECKSUM: bool = true;

/// A sample file, or a few that belong together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Sample {
    /// A snapshot as Redis 6.2 saves it.
    Ziplists,
    /// The same keys as Redis 7.0 saves them.
    Listpacks,
    /// A snapshot with a stream, a function and a field TTL.
    Valkey,
    /// An AOF that starts with a snapshot.
    Hybrid,
    /// A manifest, a base file and an incr file.
    MultiPart,
    /// An AOF that ends in zeros, as after a power cut.
    ZeroTail,
    /// A snapshot that reads to its end, but fails its checksum.
    FlippedBit,
    /// An AOF that has lost its carriage returns.
    LineEndings,
}

impl Sample {
    /// Whether the sample is there to show a problem.
    pub fn is_damaged(self) -> bool {
        matches!(self, Sample::ZeroTail | Sample::FlippedBit | Sample::LineEndings)
    }

    /// The path and contents of each of the sample's files.
    pub fn files(self) -> Vec<(&'static str, Bytes)> {
        match self {
            Sample::Ziplists => vec![("dump.rdb", snapshot(&REDIS_6_2, Purpose::Dump))],
            Sample::Listpacks => vec![("dump.rdb", snapshot(&REDIS_7_0, Purpose::Dump))],
            // Saved by Valkey 9.1.2, since we write neither streams, functions nor field TTLs.
            Sample::Valkey => vec![("dump.rdb", include_bytes!("valkey-sample.rdb").to_vec())],
            Sample::Hybrid => vec![("appendonly.aof", [snapshot(&REDIS_6_2, Purpose::Aof), commands()].concat())],
            Sample::MultiPart => multi_part_aof(),
            Sample::ZeroTail => vec![("appendonly.aof", [commands(), vec![0; ZERO_TAIL_SIZE]].concat())],
            Sample::FlippedBit => vec![("dump.rdb", snapshot_with_flipped_bit())],
            Sample::LineEndings => vec![("appendonly.aof", commands_without_carriage_returns())],
        }
    }
}

/// The server that a snapshot passes for the work of.
struct Server {
    redis_version: &'static str,
    rdb_version: u32,
    /// The name of the aux field that says whether the snapshot starts an AOF.
    aof_field: &'static str,
}

const REDIS_6_2: Server = Server { redis_version: "6.2.14", rdb_version: 9, aof_field: "aof-preamble" };
const REDIS_7_0: Server = Server { redis_version: "7.0.15", rdb_version: 10, aof_field: "aof-base" };

/// What a snapshot was saved for.
#[derive(Clone, Copy)]
enum Purpose {
    Dump,
    Aof,
}

struct Entry {
    key: &'static str,
    value: Value,
    deadline_ms: Option<i64>,
}

fn multi_part_aof() -> Vec<(&'static str, Bytes)> {
    let manifest = "file appendonly.aof.2.base.rdb seq 2 type b\nfile appendonly.aof.2.incr.aof seq 2 type i\n";
    let mut incr = format!("#TS:{SAVED_AT_S}\r\n").into_bytes();
    incr.extend(commands());
    vec![
        ("appendonlydir/appendonly.aof.manifest", manifest.into()),
        ("appendonlydir/appendonly.aof.2.base.rdb", snapshot(&REDIS_7_0, Purpose::Aof)),
        ("appendonlydir/appendonly.aof.2.incr.aof", incr),
    ]
}

/// A snapshot in which `ada` has become `Ada`.
fn snapshot_with_flipped_bit() -> Bytes {
    let name = b"ada";
    let mut bytes = snapshot(&REDIS_6_2, Purpose::Dump);
    let offset = bytes.windows(name.len()).position(|window| window == name);
    let offset = offset.expect("the first key's value is too short to be compressed");
    bytes[offset] ^= CASE_BIT;
    bytes
}

fn commands_without_carriage_returns() -> Bytes {
    let mut bytes = commands();
    bytes.retain(|&byte| byte != b'\r');
    bytes
}

/// A short AOF, with a transaction and a value that is not ASCII.
fn commands() -> Bytes {
    let mut bytes = Vec::new();
    for line in ["SELECT 0", "INCR visits", "MULTI", "LPOP queue", "SET city 北京", "EXEC", "DEL name"] {
        let args: Vec<&str> = line.split(' ').collect();
        put_command(&mut bytes, &args);
    }
    bytes
}

fn snapshot(server: &Server, purpose: Purpose) -> Bytes {
    let starts_aof = match purpose {
        Purpose::Dump => "0",
        Purpose::Aof => "1",
    };
    let mut writer = Writer::new(server.rdb_version, RDBCOMPRESSION);
    writer.header();
    writer.aux("redis-ver", server.redis_version);
    writer.aux("redis-bits", 64);
    writer.aux("ctime", SAVED_AT_S);
    writer.aux("used-mem", 874_512);
    writer.aux(server.aof_field, starts_aof);

    let entries = entries();
    let expiring = entries.iter().filter(|entry| entry.deadline_ms.is_some()).count();
    writer.database(0, entries.len(), expiring);
    for entry in &entries {
        writer.entry(entry.key.as_bytes(), &entry.value, entry.deadline_ms);
    }
    writer.end(RDBCHECKSUM);
    writer.take()
}

/// One key of each encoding.
fn entries() -> Vec<Entry> {
    let lasting = |key, value| Entry { key, value, deadline_ms: None };
    let string = |text: &str| Value::String(text.into());
    // The writer turns a ziplist into a listpack where its version calls for one.
    let pack = |items: &[&str]| Pack::of(Layout::Ziplist, items);
    let mut primes = Intset::default();
    for prime in [2, 3, 5, 7, 257] {
        primes.insert(prime);
    }
    // Like the motto, these repeat enough to be saved compressed.
    let pages = ["home page", "https://example.com/", "start page", "https://example.com/start"];
    vec![
        lasting("name", string("ada")),
        lasting("visits", string("300")),
        Entry { key: "session:42", value: string("signed in"), deadline_ms: Some(FAR_DEADLINE_MS) },
        lasting("motto", string("write it down, write it down, write it down, then sync it")),
        lasting("queue", Value::Quicklist(vec![pack(&["a", "5", "300"])])),
        lasting("user:1", Value::HashPack(pack(&["name", "grace", "born", "1906"]))),
        lasting("user:2", Value::HashPack(pack(&pages))),
        lasting("primes", Value::Intset(primes)),
        lasting("tags", Value::Set(vec!["rdb".into(), "aof".into()])),
        lasting("scores", Value::ZsetPack(pack(&["ada", "1.5", "grace", "3"]))),
    ]
}
