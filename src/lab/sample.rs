//! About 200 keys, of every type, so that a new lab has something to show.

use crate::format::{Bytes, words};

const CITIES: [&str; 6] = ["Lagos", "Lima", "Oslo", "Pune", "Wuhan", "杭州"];
const COMMANDS: [&str; 8] = [
    "HSET user:1 lang en plan free age 36",
    "RPUSH queue resize email invoice",
    "SADD primes 2 3 5 7 11 13",
    "ZADD scores 98 red 87.5 green 72 blue",
    "SET session:1 b3f1c2 EX 86400",
    "SET chorus \"row row row your boat, row row row your boat\"",
    "SET visits 300",
    "SET name ada",
];

pub fn commands() -> Vec<Vec<Bytes>> {
    let order = |n: usize| {
        [format!("order:{n}"), format!(r#"{{"id":{n},"city":"{}","total":{}}}"#, CITIES[n % 6], 1000 + n * 37 % 900)]
    };
    let stock = |n: usize| [format!("stock:{n}"), (n * 7 % 120).to_string()];
    let mset = |pairs: Vec<[String; 2]>| {
        ["MSET".to_owned()].into_iter().chain(pairs.into_iter().flatten()).map(String::into_bytes).collect()
    };
    let typed = COMMANDS.iter().filter_map(|line| words::split(line.as_bytes()).ok());
    [mset((1..=140).map(order).collect()), mset((1..=52).map(stock).collect())].into_iter().chain(typed).collect()
}
