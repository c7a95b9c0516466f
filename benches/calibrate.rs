//! What real Redis 7.0.15 spends on a key of an RDB, and on a command of an AOF, as it starts.
//!
//! Both files hold the same keys, and the starts alternate. The figure is the server's own CPU time,
//! so other work on the machine moves it little. It sets two costs in src/os/model.rs.
#![allow(dead_code, reason = "the tests' helpers do more than this needs")]

#[path = "../tests/engine/support/client.rs"]
mod client;
#[path = "../tests/engine/support/real.rs"]
mod real;
#[path = "../tests/engine/support/skip.rs"]
mod skip;

use real::{RealServer, Release};

const KEYS: usize = 500_000;
const ROUNDS: usize = 9;
const MANIFEST: &[u8] = b"file appendonly.aof.1.incr.aof seq 1 type i\n";

fn start(appendonly: &str, files: &[(&str, &[u8])]) -> RealServer {
    let setup = Release::V7_0.setup().expect("Redis 7.0 is installed");
    let setup = setup.option("appendonly", appendonly).option("save", "").option("rdbcompression", "no");
    files.iter().fold(setup, |setup, (name, bytes)| setup.file(name, bytes)).start().expect("the server starts")
}

fn start_with_aof(aof: &[u8]) -> RealServer {
    let files = [("appendonlydir/appendonly.aof.manifest", MANIFEST), ("appendonlydir/appendonly.aof.1.incr.aof", aof)];
    start("yes", &files)
}

/// In microseconds, since the process began.
fn cpu_time(server: &RealServer, keys: usize) -> f64 {
    let mut client = server.connect();
    assert_eq!(client.run("DBSIZE"), durascope::Reply::Integer(keys as i64));
    ["used_cpu_user", "used_cpu_sys"].iter().map(|name| client.info(name).parse::<f64>().unwrap() * 1e6).sum()
}

/// The median, then the range.
fn spread(mut figures: Vec<f64>, decimals: usize) -> String {
    figures.sort_by(f64::total_cmp);
    let (least, median, most) = (figures[0], figures[figures.len() / 2], figures[figures.len() - 1]);
    format!("{median:.decimals$} ({least:.decimals$} to {most:.decimals$})")
}

fn main() {
    println!("{KEYS} keys; µs of CPU time for a thousand, as the median and range of {ROUNDS} rounds");
    for size in [16, 100] {
        let set = |number: usize| client::encode(&["SET", &format!("key:{number}"), &format!("{number:x>size$}")]);
        let aof: Vec<u8> = (0..KEYS).flat_map(set).collect();
        let source = start_with_aof(&aof);
        source.connect().run("SAVE");
        let rdb = source.file("dump.rdb").expect("SAVE wrote it");
        drop(source);

        let round = |_| {
            let idle = cpu_time(&start("no", &[]), 0);
            let per_thousand = |server| (cpu_time(&server, KEYS) - idle) * 1000.0 / KEYS as f64;
            (per_thousand(start("no", &[("dump.rdb", &rdb)])), per_thousand(start_with_aof(&aof)))
        };
        let (loads, replays): (Vec<f64>, Vec<f64>) = (0..ROUNDS).map(round).unzip();
        let ratios = replays.iter().zip(&loads).map(|(replay, load)| replay / load).collect();
        println!("{size}-byte values: an RDB of {} bytes, an AOF of {}", rdb.len(), aof.len());
        println!("  load {}  replay {}  ratio {}", spread(loads, 0), spread(replays, 0), spread(ratios, 2));
    }
}
