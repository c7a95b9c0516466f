//! About 200 keys, of every type, so that a new lab has something to show: the orders and stock of a small shop.
//!
//! Stored labs say only `.sample`, so these commands are part of the scenario format and must not change.

use crate::format::{Bytes, words};

/// How many orders there are. Each is a short JSON string.
const ORDERS: usize = 140;
/// How many stock levels there are. Each is a small integer.
const STOCK_LEVELS: usize = 52;
const CITIES: [&str; 6] = ["Lagos", "Lima", "Oslo", "Pune", "Wuhan", "杭州"];
/// A key of each other type, one with a deadline, one that compresses, and two to try commands on.
const SINGLE_KEYS: [&str; 8] = [
    "HSET user:1 lang en plan free age 36",
    "RPUSH queue resize email invoice",
    "SADD primes 2 3 5 7 11 13",
    "ZADD scores 98 red 87.5 green 72 blue",
    "SET session:1 b3f1c2 EX 86400",
    "SET chorus \"row row row your boat, row row row your boat\"",
    "SET visits 300",
    "SET name ada",
];

/// The commands that write the sample, each as its arguments.
pub fn commands() -> Vec<Vec<Bytes>> {
    let mut commands = vec![mset("order", ORDERS, order), mset("stock", STOCK_LEVELS, stock_level)];
    for line in SINGLE_KEYS {
        commands.push(words::split(line.as_bytes()).expect("the sample's quotes are closed"));
    }
    commands
}

/// One MSET of the keys from `prefix:1` to `prefix:count`.
fn mset(prefix: &str, count: usize, value_of: fn(usize) -> String) -> Vec<Bytes> {
    let mut args = vec![Bytes::from("MSET")];
    for id in 1..=count {
        args.push(format!("{prefix}:{id}").into_bytes());
        args.push(value_of(id).into_bytes());
    }
    args
}

fn order(id: usize) -> String {
    let city = CITIES[id % CITIES.len()];
    // The arithmetic only scatters the totals, from 1000 to 1899.
    let total = 1000 + id * 37 % 900;
    format!(r#"{{"id":{id},"city":"{city}","total":{total}}}"#)
}

/// A number that is scattered from 0 to 119.
fn stock_level(id: usize) -> String {
    (id * 7 % 120).to_string()
}
