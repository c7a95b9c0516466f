//! We create, sync and rename files in the order in which `strace` sees Redis do it.

use std::{fs, process::Command};

use durascope::{Event, EventKind, Lane};
use tempfile::NamedTempFile;

use super::{Files, Pair, assert_same, without_numbers};
use crate::support::real::{PAIRS, wait_until};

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

#[test]
fn files_are_created_synced_and_renamed_in_the_same_order() {
    if Command::new("strace").arg("-V").output().is_err() {
        crate::support::skip::unless_in_ci("strace is missing; scripts/test installs it");
        return;
    }
    let lines = "SET a 1; SAVE; BGSAVE; settle; BGREWRITEAOF; settle; SET b 2; CONFIG SET appendonly no; \
        CONFIG SET aof-use-rdb-preamble no; BGREWRITEAOF; settle; SHUTDOWN";
    for ((profile, release), policy) in PAIRS.into_iter().flat_map(|pair| [(pair, "always"), (pair, "no")]) {
        let Some(program) = release.program() else { continue };
        let (trace, mut strace) = (NamedTempFile::new().unwrap(), Command::new("strace"));
        // With -D the process that we start is the server itself, so dropping it ends both.
        strace
            .args(["-D", "-f", "-y", "-e", "trace=/^(open|rename|fsync|fdatasync)", "-o"])
            .arg(trace.path())
            .arg(program);
        let settings = [("appendonly", "yes"), ("appendfsync", policy)];
        let mut both = Pair::launch(profile, release.setup_with(strace), &settings, &Files::new());
        let main = both.client().info("process_id");
        both.agree(lines);
        let read = || fs::read_to_string(trace.path()).unwrap();
        wait_until("strace has ended", || {
            read().lines().any(|line| line.starts_with(&main) && line.contains("exited"))
        });
        let log = both.real.log();
        let theirs = ordered(read().lines().filter_map(|line| real(line, &main, &log)));
        assert!(theirs.contains(&"child rename dump.rdb".to_owned()), "{theirs:?}");
        assert_same([ordered(both.lab.events().filter_map(ours)), theirs], &format!("{profile}, {policy}"));
    }
}
