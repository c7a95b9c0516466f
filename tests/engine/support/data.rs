//! A whole data set, read through commands alone, so that a lab and a real server can be compared.

use std::collections::BTreeMap;

use durascope::{Lab, Reply};
use rand_core::{RngCore, SeedableRng};

use super::client::{Client, bulk, items};

/// By database and key: the type, then the items, then the deadline in whole seconds if there is one.
pub type Data = BTreeMap<(u8, String), Vec<String>>;

pub trait Redis {
    fn ask(&mut self, args: &[&str]) -> Reply;

    fn text(&mut self, args: &[&str]) -> String {
        text(self.ask(args))
    }

    fn texts(&mut self, args: &[&str]) -> Vec<String> {
        items(self.ask(args)).into_iter().map(text).collect()
    }

    fn data(&mut self) -> Data {
        let (mut data, keyspace) = (Data::new(), self.text(&["INFO", "keyspace"]));
        for (db, _) in keyspace.lines().filter_map(|line| line.strip_prefix("db")?.split_once(':')) {
            self.ask(&["SELECT", db]);
            for key in self.texts(&["KEYS", "*"]) {
                data.insert((db.parse().unwrap(), key.clone()), self.value(&key));
            }
        }
        self.ask(&["SELECT", "0"]);
        data
    }

    fn value(&mut self, key: &str) -> Vec<String> {
        let kind = self.ask(&["TYPE", key]).to_string();
        let mut value = match kind.as_str() {
            "string" => vec![self.text(&["GET", key])],
            "list" => self.texts(&["LRANGE", key, "0", "-1"]),
            "zset" => self.texts(&["ZRANGE", key, "0", "-1", "WITHSCORES"]),
            "set" => self.texts(&["SMEMBERS", key]),
            _ => self.texts(&["HGETALL", key]).chunks(2).map(|pair| pair.join("=")).collect(),
        };
        if kind == "set" || kind == "hash" {
            value.sort();
        }
        // Valkey prints the shortest form of a score, and Redis 17 digits.
        for score in value.iter_mut().skip(1).step_by(2).filter(|_| kind == "zset") {
            *score = score.parse::<f64>().unwrap().to_string();
        }
        value.insert(0, kind);
        if let Reply::Integer(left_ms @ 0..) = self.ask(&["PTTL", key]) {
            let now: Vec<i64> = self.texts(&["TIME"]).iter().map(|part| part.parse().unwrap()).collect();
            value.push(format!("until {}", now[0] + (now[1] / 1000 + left_ms + 100) / 1000));
        }
        value
    }
}

fn text(reply: Reply) -> String {
    String::from_utf8_lossy(&bulk(reply)).into_owned()
}

impl Redis for Lab {
    fn ask(&mut self, args: &[&str]) -> Reply {
        self.command(args).unwrap()
    }
}

impl Redis for Client {
    fn ask(&mut self, args: &[&str]) -> Reply {
        self.command(args)
    }
}

pub fn files_of(lab: &Lab) -> Vec<(String, Vec<u8>)> {
    lab.file_names().into_iter().map(|name| (name.clone(), lab.file(&name).unwrap())).collect()
}

/// Seeded choices.
pub struct Dice(rand_pcg::Pcg32);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(rand_pcg::Pcg32::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// One of the choices that `|` separates.
    pub fn one_of<'a>(&mut self, choices: &'a str) -> &'a str {
        self.pick(&choices.split('|').collect::<Vec<&str>>()).trim()
    }

    /// A write to one of a few keys of each type. Deadlines are whole seconds, some just after `now_s`.
    pub fn write(&mut self, now_s: u64) -> String {
        let template = self.one_of(
            "SET s# V|SET s# V EXAT T|APPEND s# V|SETRANGE s# N V|INCRBY n# N|INCRBYFLOAT f# 0.N|GETDEL s#|\
             MSET s# V s# V|RPUSH l# MANY|LPUSH l# V|LPOP l#|LSET l# 0 V|LTRIM l# 1 -2|LMOVE l# l# left right|\
             SADD e# N N|SADD e# MANY|SPOP e#|SPOP e# 3|SREM e# N|SUNIONSTORE e# e# e#|HSET h# V V|HSET h# MANY|\
             HDEL h# N|HINCRBY h# count N|ZADD z# N V|ZADD z# MANY|ZINCRBY z# 0.N V|ZPOPMIN z#|ZREMRANGEBYRANK z# 0 1|\
             EXPIREAT K T|EXPIREAT K T|PERSIST K|DEL K K|RENAME K K|COPY K K replace|MOVE K D|SELECT D|SWAPDB D D",
        );
        template.split(' ').map(|word| self.fill(word, now_s)).collect::<Vec<String>>().join(" ")
    }

    fn fill(&mut self, word: &str, now_s: u64) -> String {
        match word {
            "V" => format!("v{}", self.below(1000)).repeat(self.pick(&[1, 1, 1, 5, 30, 1500])),
            "N" | "0.N" => word.replace('N', &self.below(300).to_string()),
            "D" => self.pick(&["0", "1", "15"]).to_owned(),
            "T" => (now_s + self.pick(&[1, 2, 3, 100_000, 200_000])).to_string(),
            "K" => format!("{}{}", self.one_of("s|l|e|h|z"), self.below(4)),
            "MANY" => {
                let count = self.pick(&[2, 6, 140, 1100]);
                (0..count).map(|_| self.below(5000).to_string()).collect::<Vec<String>>().join(" ")
            }
            _ => word.replace('#', &self.below(4).to_string()),
        }
    }
}
