//! The engine beside itself: ten times the size, a long history, and a day with nothing to do.

use std::fs;

use durascope::{Lab, Options, Profile};
use tempfile::TempDir;

use crate::{ROUNDS, heading, least, least_of, logs, probe::ask};

/// Prints a row for each of the first figures of a task, at two sizes.
fn compare<const N: usize>(rows: [(&str, &str); N], task: &str, inputs: [String; 2]) {
    let rounds = [(); ROUNDS].map(|()| inputs.each_ref().map(|input| ask::<N>(task, input)));
    let [small, large] = [0, 1].map(|size| least_of(rounds.iter().map(|round| round[size])));
    for (((what, unit), small), large) in rows.iter().zip(small).zip(large) {
        println!("| {what} | {small:.1} {unit} | {large:.1} {unit} | {:.1} |", large / small);
    }
}

pub fn tenfold() {
    const SIZES: [usize; 2] = [100_000, 1_000_000];
    let home = TempDir::new().unwrap();
    let path = |size: usize, kind: &str| format!("{}/{size}.{kind}", home.path().display());
    for size in SIZES {
        let (log, mut lab) = (logs::strings(size), Lab::new(Options::new().profile(Profile::V7_0)));
        fs::write(path(size, "aof"), &log).unwrap();
        lab.put_file("appendonly.aof", log).unwrap();
        lab.run_scenario(".conf appendonly yes\nSAVE").unwrap();
        fs::write(path(size, "rdb"), lab.file("dump.rdb").unwrap()).unwrap();
    }
    let files = |kind: &str| SIZES.map(|size| path(size, kind));
    heading(&["", "Small", "Ten times", "Ratio"]);
    compare([("`DEBUG POPULATE`", "ms"), ("Memory", "MB")], "populate", SIZES.map(|size| size.to_string()));
    compare([("Load", "ms"), ("Peak memory", "MB"), ("SAVE", "ms")], "load", files("rdb"));
    compare([("AOF replay", "ms"), ("Peak memory", "MB")], "replay", files("aof"));
    compare([("`inspect`", "ms"), ("Peak memory", "MB")], "inspect", files("rdb"));
}

pub fn history() {
    heading(&["SETs among 10,000 keys", "10,000", "100,000", "Ratio"]);
    let rows = [("Playing them", "ms"), ("Memory", "MB"), ("Slowest of 200 seeks", "ms"), ("Median seek", "ms")];
    compare(rows, "history", [10_000, 100_000].map(|commands| commands.to_string()));
    let [_, memory, slowest, median] = least(|| ask("wide-history", "100000"));
    println!("\nEach to a new key: {memory:.0} MB; the slowest seek {slowest:.1} ms, the median {median:.1} ms");
    let [before, after, time] = ask("idle", "");
    println!("\nAn idle day, 16 ms at a time: {before:.2} MB before, {after:.2} MB after, in {time:.0} ms");
}
