//! We create, sync and rename files in the order in which `strace` sees Redis do it.

use std::{fs, process::Command};

use durascope::{Event, EventData, EventKind, Lane, Profile};
use tempfile::NamedTempFile;

use super::{Files, Pair, assert_same, without_numbers};
use crate::support::{
    real::{PAIRS, Release, wait_until},
    skip,
};

fn call(lane: Lane, verb: &str, path: &str) -> String {
    let name = path.rsplit('/').next().unwrap();
    let name = if name.starts_with("temp-") { without_numbers(name) } else { name.replace("data", ".") };
    format!("{lane} {verb} {name}")
}

fn ours(event: &Event) -> Option<String> {
    let verb = match event.kind() {
        EventKind::Create => "create",
        EventKind::Fsync | EventKind::FsyncDirectory => "sync",
        EventKind::Rename => "rename",
        _ => return None,
    };
    Some(call(event.lane(), verb, &event.file()?))
}

fn real(line: &str, main: &str, log: &str) -> Option<String> {
    let (pid, rest) = line.split_once(' ')?;
    let (name, args) = rest.trim_start().split_once('(')?;
    let (verb, path) = match name {
        "open" | "openat" if args.contains("O_CREAT") => ("create", args.split('"').nth(1)?),
        "fsync" | "fdatasync" => ("sync", args.split(['<', '>']).nth(1)?.trim_end_matches(" (deleted)")),
        _ if name.starts_with("rename") => ("rename", args.split('"').nth(3)?),
        _ => return None,
    };
    let is_child = log.contains(&format!("by pid {pid}\n"));
    Some(call(
        if pid == main {
            Lane::Main
        } else if is_child {
            Lane::Child
        } else {
            Lane::Fsync
        },
        verb,
        path,
    ))
}

/// The background thread races with the others, so its calls come last.
fn ordered(calls: impl Iterator<Item = String>) -> Vec<String> {
    let mut calls: Vec<String> = calls.collect();
    calls.sort_by_key(|call| call.starts_with("fsync"));
    calls
}

/// A pair whose real server runs under `strace`, which writes the calls that match `calls` to `trace`.
fn traced(
    (profile, release): (Profile, Release),
    calls: &str,
    trace: &NamedTempFile,
    settings: &[(&str, &str)],
) -> Option<Pair> {
    if Command::new("strace").arg("-V").output().is_err() {
        skip::unless_in_ci("strace is missing; scripts/test installs it");
        return None;
    }
    let mut strace = Command::new("strace");
    // With -D the process that we start is the server itself, so dropping it ends both.
    strace
        .args(["-D", "-f", "-y", "-e", &format!("trace=/^({calls})"), "-o"])
        .arg(trace.path())
        .arg(release.program()?);
    Some(Pair::launch(profile, release.setup_with(strace), settings, &Files::new()))
}

/// The whole trace of the server whose pid is `main`.
fn finished(trace: &NamedTempFile, main: &str) -> String {
    let read = || fs::read_to_string(trace.path()).unwrap();
    wait_until("strace has ended", || read().lines().any(|line| line.starts_with(main) && line.contains("exited")));
    read()
}

#[test]
fn files_are_created_synced_and_renamed_in_the_same_order() {
    let lines = "SET a 1; SAVE; BGSAVE; settle; BGREWRITEAOF; settle; SET b 2; CONFIG SET appendonly no; \
        CONFIG SET aof-use-rdb-preamble no; BGREWRITEAOF; settle; SHUTDOWN";
    for (pair, policy) in PAIRS.into_iter().flat_map(|pair| [(pair, "always"), (pair, "no")]) {
        let trace = NamedTempFile::new().unwrap();
        let settings = [("appendonly", "yes"), ("appendfsync", policy)];
        let Some(mut both) = traced(pair, "open|rename|fsync|fdatasync", &trace, &settings) else { continue };
        let main = both.client().info("process_id");
        both.agree(lines);
        let log = both.real.log();
        let theirs = ordered(finished(&trace, &main).lines().filter_map(|line| real(line, &main, &log)));
        assert!(theirs.contains(&"child rename dump.rdb".to_owned()), "{theirs:?}");
        assert_same([ordered(both.lab.events().filter_map(ours)), theirs], &format!("{}, {policy}", pair.0));
    }
}

#[test]
fn a_large_save_sends_its_bytes_on_in_the_same_pieces() {
    for (pair, incremental) in PAIRS.into_iter().flat_map(|pair| [(pair, "yes"), (pair, "no")]) {
        let trace = NamedTempFile::new().unwrap();
        let settings = [("rdbcompression", "no"), ("rdb-save-incremental-fsync", incremental)];
        let Some(mut both) = traced(pair, "sync_file_range|fsync|fdatasync", &trace, &settings) else { continue };
        let main = both.client().info("process_id");
        both.agree("DEBUG POPULATE 400 key 100000; SAVE; SHUTDOWN NOSAVE");

        let ours = both.lab.events().filter_map(|event| match event.data() {
            EventData::SyncFileRange { disk_bytes, .. } => Some(format!("write back {disk_bytes}")),
            EventData::Fsync { .. } | EventData::FsyncDirectory { .. } => Some("sync".to_owned()),
            _ => None,
        });
        let trace = finished(&trace, &main);
        // Redis waits for the range before with a call of its own, which is part of our one event.
        let theirs = trace.lines().filter_map(|line| match line.split(", ").collect::<Vec<&str>>()[..] {
            [_, _, bytes, flags] => flags.starts_with("SYNC_FILE_RANGE_WRITE").then(|| format!("write back {bytes}")),
            _ => line.contains("sync(").then(|| "sync".to_owned()),
        });
        assert_same([ours.collect(), theirs.collect()], &format!("{}, {incremental}", pair.0));
    }
}
