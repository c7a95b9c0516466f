//! A data set as plain Rust values, and how to read one from a server.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, VecDeque},
    rc::Rc,
};

use durascope::{Lab, Options, Reply};

use crate::support::data::Redis;

/// The only databases that the sweep writes to.
pub const DATABASES: [usize; 3] = [0, 1, 15];
/// The Unix time at which every lab of the sweep begins.
pub const START_MS: i64 = 1_800_000_000_000;

/// A database's number, and a name in it.
pub type Key = (usize, String);
pub type DataSet = BTreeMap<Key, Entry>;

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub value: Value,
    pub deadline_ms: Option<i64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    String(String),
    List(VecDeque<String>),
    Set(BTreeSet<String>),
    Hash(BTreeMap<String, String>),
    /// Each member with its score.
    Zset(BTreeMap<String, f64>),
}

impl Entry {
    pub fn is_alive(&self, now_ms: i64) -> bool {
        self.deadline_ms.is_none_or(|deadline_ms| now_ms <= deadline_ms)
    }
}

/// The keys that are not past their deadline.
pub fn alive(data: &DataSet, now_ms: i64) -> impl Iterator<Item = (&Key, &Entry)> {
    data.iter().filter(move |(_, entry)| entry.is_alive(now_ms))
}

/// `None` if the two hold the same at that time. Otherwise, what only one of them holds.
pub fn difference(expected: &DataSet, found: &DataSet, now_ms: i64) -> Option<String> {
    if alive(expected, now_ms).eq(alive(found, now_ms)) {
        return None;
    }
    let only_in = |one: &DataSet, other: &DataSet| {
        let entries = alive(one, now_ms).filter(|(key, entry)| other.get(key) != Some(entry));
        format!("{:?}", entries.collect::<Vec<_>>())
    };
    Some(format!("expected {}\nfound {}", only_in(expected, found), only_in(found, expected)))
}

/// The Unix time on a lab's clock.
pub fn now_ms(lab: &Lab) -> i64 {
    START_MS + lab.elapsed().as_millis() as i64
}

/// Reads every key by commands, from a server whose clock stands still at `now_ms`.
pub fn read(redis: &mut impl Redis, now_ms: i64) -> DataSet {
    let mut data = DataSet::new();
    for db in DATABASES {
        redis.ask(&["SELECT", &db.to_string()]);
        for name in redis.texts(&["KEYS", "*"]) {
            let deadline_ms = match redis.ask(&["PTTL", &name]) {
                Reply::Integer(left_ms @ 0..) => Some(now_ms + left_ms),
                _ => None,
            };
            let value = read_value(redis, &name);
            data.insert((db, name), Entry { value, deadline_ms });
        }
    }
    data
}

fn read_value(redis: &mut impl Redis, name: &str) -> Value {
    match redis.ask(&["TYPE", name]).to_string().as_str() {
        "string" => Value::String(redis.text(&["GET", name])),
        "list" => Value::List(redis.texts(&["LRANGE", name, "0", "-1"]).into()),
        "set" => Value::Set(redis.texts(&["SMEMBERS", name]).into_iter().collect()),
        "hash" => {
            let items = redis.texts(&["HGETALL", name]);
            Value::Hash(items.chunks(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect())
        }
        "zset" => {
            let items = redis.texts(&["ZRANGE", name, "0", "-1", "WITHSCORES"]);
            Value::Zset(items.chunks(2).map(|pair| (pair[0].clone(), pair[1].parse().unwrap())).collect())
        }
        other => panic!("{name} is a {other}"),
    }
}

/// Reads a lab's memory at any step.
///
/// Commands would move the lab's clock and delete its expired keys, so they go to another lab, which has loaded a
/// snapshot of that memory. Most steps change no key, so the same snapshots come again and again, and are remembered.
#[derive(Default)]
pub struct Reader {
    known: HashMap<Vec<u8>, Rc<DataSet>>,
}

impl Reader {
    pub fn memory_of(&mut self, lab: &Lab) -> Rc<DataSet> {
        let load = |snapshot: &Vec<u8>| {
            let mut other = Lab::new(Options::new().profile(lab.profile()).start_time_ms(START_MS as u64).instant());
            other.put_file("dump.rdb", snapshot.clone()).unwrap();
            Rc::new(read(&mut other, START_MS))
        };
        self.known.entry(lab.snapshot_now(usize::MAX)).or_insert_with_key(load).clone()
    }
}
