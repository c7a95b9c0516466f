//! The engine beside a real Redis 7.0, on the same files, in alternating rounds.

use std::{fs, path::Path, process::Command};

use tempfile::TempDir;

use crate::{
    heading, least,
    logs::{self, INCR_FILE, MANIFEST},
    probe::{ask, time_program},
    support::{
        client::Client,
        real::{RealServer, Release},
    },
};

const MILLION: usize = 1_000_000;

fn start(name: &str, bytes: &[u8]) -> RealServer {
    let setup = Release::V7_0.setup().expect("scripts/bench installs Redis 7.0");
    let setup = setup.option("save", "").option("auto-aof-rewrite-percentage", "0").file(name, bytes);
    let setup = if name == INCR_FILE { setup.option("appendonly", "yes").file(MANIFEST.0, MANIFEST.1) } else { setup };
    setup.start().unwrap()
}

fn processor_ms(client: &mut Client) -> f64 {
    ["used_cpu_user", "used_cpu_sys"].iter().map(|name| client.info(name).parse::<f64>().unwrap() * 1e3).sum()
}

/// The time to start from a file, that of a SAVE afterwards, and the keys.
fn start_and_save(name: &str, bytes: &[u8]) -> (f64, f64, String) {
    let empty = processor_ms(&mut start(INCR_FILE, b"").connect());
    let server = start(name, bytes);
    let mut client = server.connect();
    let loaded = processor_ms(&mut client);
    assert_eq!(client.run("SAVE").to_string(), "OK");
    (loaded - empty, processor_ms(&mut client) - loaded, client.run("DBSIZE").to_string())
}

fn row(what: &str, unit: &str, [ours, real]: [f64; 2]) {
    println!("| {what} | {ours:.0} {unit} | {real:.0} {unit} | {:.2} |", ours / real);
}

/// Ours and Redis's time to start, then the same for SAVE.
fn round(task: &str, name: &str, path: &Path) -> [f64; 4] {
    let [load, _, save, keys] = ask(task, path);
    let (real_load, real_save, real_keys) = start_and_save(name, &fs::read(path).unwrap());
    assert_eq!(format!("(integer) {keys}"), real_keys);
    [load, real_load, save, real_save]
}

fn snapshot(title: &str, server: RealServer, home: &Path) {
    let (path, checker) = (home.join("dump.rdb"), home.join("redis-check-rdb"));
    server.connect().run("SAVE");
    let title = format!("{title} ({} keys", server.connect().info("db0").split(['=', ',']).nth(1).unwrap());
    let size = fs::copy(server.dir().join("dump.rdb"), &path).unwrap();
    drop(server);
    let [load, real_load, save, real_save] = least(|| round("load", "dump.rdb", &path));
    row(&format!("{title}, {} MB): SAVE", size / 1_000_000), "ms", [save, real_save]);
    row("Load", "ms", [load, real_load]);
    let inspect = || time_program(Command::new(env!("CARGO_BIN_EXE_durascope")).arg("inspect").arg(&path));
    row("`inspect`, `redis-check-rdb`", "ms", least(|| [inspect(), time_program(Command::new(&checker).arg(&path))]));
}

pub fn run() {
    let home = TempDir::new().unwrap();
    // The server is the checker when it is run under that name.
    let server = Release::V7_0.program().expect("scripts/bench installs Redis 7.0");
    std::os::unix::fs::symlink(server, home.path().join("redis-check-rdb")).unwrap();
    heading(&["", "Durascope", "Redis 7.0", "Ratio"]);

    let server = start(INCR_FILE, b"");
    server.connect().run(&format!("DEBUG POPULATE {MILLION} key 100"));
    let used_memory = server.connect().info("used_memory").parse::<f64>().unwrap() / 1e6;
    snapshot("Padded strings", server, home.path());
    row("Resident memory, `used_memory`", "MB", [ask::<2>("populate", MILLION.to_string())[1], used_memory]);

    for (title, log) in [("Random strings", logs::strings(MILLION)), ("Mixed types", logs::mixed(MILLION))] {
        snapshot(title, start(INCR_FILE, &log), home.path());
        let path = home.path().join("log.aof");
        fs::write(&path, &log).unwrap();
        let [replay, real_replay] = least(|| round("replay", INCR_FILE, &path)[..2].try_into().unwrap());
        row(&format!("AOF replay ({} MB)", log.len() / 1_000_000), "ms", [replay, real_replay]);
    }
}
