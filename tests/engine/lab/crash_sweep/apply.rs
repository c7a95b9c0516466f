//! What each of the sweep's commands does to a data set. This shares no code with the engine.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::data_set::{DataSet, Entry, Key, Value};

/// A command that has changed something.
#[derive(Clone, Debug)]
pub struct Command {
    pub db: usize,
    pub words: Vec<String>,
    /// The Unix time at which it ran.
    pub now_ms: i64,
}

/// Runs `command` on `data`. Where earlier writes were lost, it may find nothing to do.
pub fn apply(data: &mut DataSet, command: &Command) {
    data.retain(|_, entry| entry.is_alive(command.now_ms));
    let words: Vec<&str> = command.words.iter().map(String::as_str).collect();
    let mut call = Call { data, db: command.db, now_ms: command.now_ms };
    let is_known = call.on_keys(&words) || call.on_strings(&words) || call.on_collections(&words);
    assert!(is_known, "the oracle does not know {words:?}");
    data.retain(|_, entry| !is_empty_collection(&entry.value));
}

fn is_empty_collection(value: &Value) -> bool {
    match value {
        Value::String(_) => false,
        Value::List(items) => items.is_empty(),
        Value::Set(members) => members.is_empty(),
        Value::Hash(fields) => fields.is_empty(),
        Value::Zset(scores) => scores.is_empty(),
    }
}

fn number(word: &str) -> i64 {
    word.parse().unwrap()
}

/// An empty string counts as 0.
fn add_to(text: &mut String, increment: &str) {
    let old: f64 = if text.is_empty() { 0.0 } else { text.parse().unwrap() };
    *text = (old + increment.parse::<f64>().unwrap()).to_string();
}

struct Call<'a> {
    data: &'a mut DataSet,
    db: usize,
    now_ms: i64,
}

/// Defines a method that gives a key's value, after making an empty one if there is none.
macro_rules! value_of_type {
    ($method:ident, $variant:ident, $type:ty) => {
        fn $method(&mut self, name: &str) -> &mut $type {
            let empty = Entry { value: Value::$variant(Default::default()), deadline_ms: None };
            match &mut self.data.entry((self.db, name.to_owned())).or_insert(empty).value {
                Value::$variant(value) => value,
                other => panic!("a key's name decides its type, but {name} is {other:?}"),
            }
        }
    };
}

/// Each `on_…` method returns whether the command was one of its own.
impl Call<'_> {
    value_of_type!(string, String, String);
    value_of_type!(list, List, VecDeque<String>);
    value_of_type!(set, Set, BTreeSet<String>);
    value_of_type!(hash, Hash, BTreeMap<String, String>);
    value_of_type!(zset, Zset, BTreeMap<String, f64>);

    fn key(&self, name: &str) -> Key {
        (self.db, name.to_owned())
    }

    fn on_keys(&mut self, words: &[&str]) -> bool {
        match *words {
            ["DEL" | "GETDEL", ref names @ ..] => {
                self.data.retain(|(db, name), _| *db != self.db || !names.contains(&name.as_str()));
            }
            ["FLUSHALL"] => self.data.clear(),
            ["FLUSHDB"] => self.data.retain(|(db, _), _| *db != self.db),
            ["SWAPDB", one, other] => self.swap(number(one) as usize, number(other) as usize),
            ["RENAME", from, to] => self.rename(from, self.key(to)),
            ["MOVE", name, db] => {
                let target = (number(db) as usize, name.to_owned());
                if !self.data.contains_key(&target) {
                    self.rename(name, target);
                }
            }
            ["COPY", from, to, "REPLACE"] => {
                if let Some(entry) = self.data.get(&self.key(from)).cloned() {
                    self.data.insert(self.key(to), entry);
                }
            }
            ["PEXPIRE", name, "0"] => _ = self.data.remove(&self.key(name)),
            ["PEXPIRE", name, ms] => self.set_deadline(name, Some(self.now_ms + number(ms))),
            ["PERSIST", name] => self.set_deadline(name, None),
            _ => return false,
        }
        true
    }

    fn on_strings(&mut self, words: &[&str]) -> bool {
        match *words {
            ["SET" | "MSET", ref pairs @ ..] if pairs.len().is_multiple_of(2) => {
                for pair in pairs.chunks(2) {
                    self.overwrite(pair[0], pair[1], None);
                }
            }
            ["SET", name, value, "KEEPTTL"] => value.clone_into(self.string(name)),
            ["PSETEX", name, ms, value] => self.overwrite(name, value, Some(self.now_ms + number(ms))),
            ["APPEND", name, more] => self.string(name).push_str(more),
            ["INCRBY" | "INCRBYFLOAT", name, increment] => add_to(self.string(name), increment),
            _ => return false,
        }
        true
    }

    fn on_collections(&mut self, words: &[&str]) -> bool {
        match *words {
            ["RPUSH", name, ref items @ ..] => self.list(name).extend(items.iter().map(|item| item.to_string())),
            ["LPUSH", name, item] => self.list(name).push_front(item.to_owned()),
            ["LPOP", name] => _ = self.list(name).pop_front(),
            ["RPOPLPUSH", from, to] => {
                if let Some(item) = self.list(from).pop_back() {
                    self.list(to).push_front(item);
                }
            }
            ["SADD", name, ref members @ ..] => self.set(name).extend(members.iter().map(|member| member.to_string())),
            ["SREM", name, member] => _ = self.set(name).remove(member),
            // The count is more than any set has, so chance plays no part.
            ["SPOP", name, "1000"] => self.set(name).clear(),
            ["HSET", name, field, value] => _ = self.hash(name).insert(field.to_owned(), value.to_owned()),
            ["HINCRBY", name, field, increment] => {
                add_to(self.hash(name).entry(field.to_owned()).or_default(), increment);
            }
            ["HDEL", name, field] => _ = self.hash(name).remove(field),
            ["ZADD", name, score, member] => _ = self.zset(name).insert(member.to_owned(), number(score) as f64),
            ["ZINCRBY", name, increment, member] => {
                *self.zset(name).entry(member.to_owned()).or_default() += increment.parse::<f64>().unwrap();
            }
            ["ZPOPMIN", name] => {
                let scores = self.zset(name);
                // Of equal scores this gives the first, which is the member that sorts first.
                let lowest = scores.iter().min_by(|one, other| one.1.total_cmp(other.1));
                if let Some(member) = lowest.map(|(member, _)| member.clone()) {
                    scores.remove(&member);
                }
            }
            _ => return false,
        }
        true
    }

    fn overwrite(&mut self, name: &str, value: &str, deadline_ms: Option<i64>) {
        self.data.insert(self.key(name), Entry { value: Value::String(value.to_owned()), deadline_ms });
    }

    fn set_deadline(&mut self, name: &str, deadline_ms: Option<i64>) {
        if let Some(entry) = self.data.get_mut(&(self.db, name.to_owned())) {
            entry.deadline_ms = deadline_ms;
        }
    }

    fn rename(&mut self, name: &str, target: Key) {
        if let Some(entry) = self.data.remove(&self.key(name)) {
            self.data.insert(target, entry);
        }
    }

    fn swap(&mut self, one: usize, other: usize) {
        for ((db, name), entry) in std::mem::take(self.data) {
            let new_db = match db {
                _ if db == one => other,
                _ if db == other => one,
                _ => db,
            };
            self.data.insert((new_db, name), entry);
        }
    }
}
