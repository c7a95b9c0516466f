//! The engine beside real Redis 7.0 and 8.8 and beside librdb, on the same files, in alternating rounds.

use std::{
    fs,
    os::unix::fs::symlink,
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::TempDir;

use crate::{
    heading, least,
    logs::{self, INCR_FILE, MANIFEST},
    probe::{ask, time_program},
    support::{
        client::Client,
        real::{self, RealServer, Release},
    },
};

const MILLION: usize = 1_000_000;
const PEERS: [Release; 2] = [Release::V7_0, Release::V8_8];

fn start(release: Release, name: &str, bytes: &[u8]) -> RealServer {
    let setup = release.setup().expect("scripts/bench installs the servers");
    let mut setup = setup.option("save", "").option("auto-aof-rewrite-percentage", "0").file(name, bytes);
    if name == INCR_FILE {
        setup = setup.option("appendonly", "yes").file(MANIFEST.0, MANIFEST.1);
    }
    setup.start().unwrap()
}

fn processor_ms(client: &mut Client) -> f64 {
    ["used_cpu_user", "used_cpu_sys"].iter().map(|name| client.info(name).parse::<f64>().unwrap() * 1e3).sum()
}

/// The time that a real server takes to start from a file, and then to SAVE. It must end up with `keys` keys.
fn start_and_save(release: Release, name: &str, bytes: &[u8], keys: f64) -> [f64; 2] {
    let empty = processor_ms(&mut start(release, INCR_FILE, b"").connect());
    let server = start(release, name, bytes);
    let mut client = server.connect();
    let loaded = processor_ms(&mut client);
    assert_eq!(client.run("SAVE").to_string(), "OK");
    let saved = processor_ms(&mut client);
    assert_eq!(client.run("DBSIZE").to_string(), format!("(integer) {keys}"));
    [loaded - empty, saved - loaded]
}

/// Our figure, and then each peer's with ours as a ratio to it.
fn row(what: &str, unit: &str, figures: &[f64]) {
    let (ours, peers) = figures.split_first().unwrap();
    let peers: Vec<String> = peers.iter().map(|theirs| format!("{theirs:.0} {unit} ({:.2})", ours / theirs)).collect();
    println!("| {what} | {ours:.0} {unit} | {} |", peers.join(" | "));
}

/// Three times to start, ours and the peers', and then three to SAVE.
fn round(task: &str, name: &str, path: &Path) -> [f64; 6] {
    let [load, _, save, keys] = ask(task, path);
    let bytes = fs::read(path).unwrap();
    let [[load_7, save_7], [load_8, save_8]] = PEERS.map(|release| start_and_save(release, name, &bytes, keys));
    [load, load_7, load_8, save, save_7, save_8]
}

/// A server is its own checker when it is run under that name.
fn checker(release: Release, home: &Path) -> PathBuf {
    let folder = home.join(format!("{release:?}"));
    fs::create_dir(&folder).unwrap();
    let link = folder.join("redis-check-rdb");
    symlink(release.program().expect("scripts/bench installs the servers"), &link).unwrap();
    link
}

/// Saves what `server` holds, and measures everyone on that file.
fn snapshot(title: &str, server: RealServer, home: &Path, checkers: &[PathBuf; 3]) {
    let path = home.join("dump.rdb");
    server.connect().run("SAVE");
    let keys = server.connect().info("db0").split(['=', ',']).nth(1).unwrap().to_owned();
    let megabytes = fs::copy(server.dir().join("dump.rdb"), &path).unwrap() / 1_000_000;
    drop(server);

    let times = least(|| round("load", "dump.rdb", &path));
    row(&format!("{title} ({keys} keys, {megabytes} MB): SAVE"), "ms", &times[3..]);
    row("Load", "ms", &times[..3]);
    let check = || {
        let ours = time_program(Command::new(env!("CARGO_BIN_EXE_durascope")).arg("inspect").arg(&path));
        let [first, second, third] = checkers.each_ref().map(|checker| time_program(Command::new(checker).arg(&path)));
        [ours, first, second, third]
    };
    row("Check", "ms", &least(check));
}

fn populated(release: Release) -> RealServer {
    let server = start(release, INCR_FILE, b"");
    server.connect().run(&format!("DEBUG POPULATE {MILLION} key 100"));
    server
}

pub fn run() {
    let home = TempDir::new().unwrap();
    let librdb = real::program("librdb/bin/librdb-check").expect("scripts/bench builds librdb");
    let checkers = [checker(Release::V7_0, home.path()), checker(Release::V8_8, home.path()), librdb];
    heading(&["", "Durascope", "Redis 7.0 (ratio)", "Redis 8.8 (ratio)", "librdb (ratio)"]);

    snapshot("Padded strings", populated(Release::V7_0), home.path(), &checkers);
    let [_, resident] = ask("populate", MILLION.to_string());
    let [used_7, used_8] =
        PEERS.map(|release| populated(release).connect().info("used_memory").parse::<f64>().unwrap());
    row("Resident memory, `used_memory`", "MB", &[resident, used_7 / 1e6, used_8 / 1e6]);

    for (title, log) in [("Random strings", logs::strings(MILLION)), ("Mixed types", logs::mixed(MILLION))] {
        snapshot(title, start(Release::V7_0, INCR_FILE, &log), home.path(), &checkers);
        let path = home.path().join("log.aof");
        fs::write(&path, &log).unwrap();
        let times = least(|| round("replay", INCR_FILE, &path));
        row(&format!("AOF replay ({} MB)", log.len() / 1_000_000), "ms", &times[..3]);
    }
}
