//! The data sets, as seeded AOFs.

use crate::support::{client::encode, data::Dice};

pub const MANIFEST: (&str, &[u8]) =
    ("appendonlydir/appendonly.aof.manifest", b"file appendonly.aof.1.incr.aof seq 1 type i\n");
pub const INCR_FILE: &str = "appendonlydir/appendonly.aof.1.incr.aof";

/// Which LZF cannot shrink.
fn letters(dice: &mut Dice, count: usize) -> String {
    (0..count).map(|_| char::from(b'a' + dice.below(26) as u8)).collect()
}

/// One SET of 100 bytes for each key.
pub fn strings(commands: usize) -> Vec<u8> {
    let mut dice = Dice::new(1);
    (0..commands).flat_map(|number| encode(&["SET", &format!("key:{number}"), &letters(&mut dice, 100)])).collect()
}

/// All five types. Most collections stay compact, and a few outgrow that by far.
pub fn mixed(commands: usize) -> Vec<u8> {
    const TEMPLATES: [&str; 10] = [
        "SET user:# W",
        "SET page:# WWWW",
        "SET session:# WW pxat 4102444800000",
        "INCRBY counter:K N",
        "RPUSH list:K W W N W",
        "HSET hash:K W W W N W W",
        "HSET profile:# name W city W visits N",
        "SADD set:K W W W",
        "SADD ids:K N N N N",
        "ZADD zset:K N W N.5 W",
    ];
    let mut dice = Dice::new(2);
    let mut command = |number: usize| {
        let fill = |mark: char| match mark {
            '#' => number.to_string(),
            'W' => letters(&mut dice, 12),
            'N' => dice.below(1_000_000).to_string(),
            'K' => {
                let bound = dice.pick(&[commands / 20_000, commands / 500, commands / 25, commands / 25]);
                dice.below(bound).to_string()
            }
            other => other.to_string(),
        };
        let (name, rest) = TEMPLATES[number % TEMPLATES.len()].split_once(' ').unwrap();
        let rest: String = rest.chars().map(fill).collect();
        encode(&[name].into_iter().chain(rest.split(' ')).collect::<Vec<&str>>())
    };
    (0..commands).flat_map(&mut command).collect()
}
