//! `durascope inspect`, as a user runs it.

use std::{fs, process::Command};

use durascope::inspect::samples::Sample;
use serde_json::Value as Json;
use tempfile::TempDir;

use super::{invariants::assert_tiled, rdb};

fn directory(files: &[(&str, Vec<u8>)]) -> TempDir {
    let directory = TempDir::new().unwrap();
    for (name, bytes) in files {
        let path = directory.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    directory
}

/// The exit status, and standard output followed by standard error.
fn inspect(directory: &TempDir, args: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_durascope"));
    let output = command.arg("inspect").args(args.split_whitespace()).current_dir(directory).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn json_covers_every_byte_and_opens_compressed_spans() {
    let files = Sample::Ziplists.files();
    let (status, text) = inspect(&directory(&files), "--json dump.rdb");
    let report: Json = serde_json::from_str(&text).unwrap();
    assert_eq!((status, &report["keys"], report["problems"].to_string()), (0, &Json::from(10), "[]".to_owned()));
    assert_tiled(&report["spans"], files[0].1.len(), true);
    let spans = report["spans"].as_array().unwrap();
    assert!(spans.iter().any(|span| span["label"] == "value" && span["value"] == 300));
    assert!(spans.iter().any(|span| {
        span["inner"].as_array().is_some_and(|inner| inner.iter().any(|span| span["value"] == "start page"))
    }));
}

#[test]
fn the_exit_status_says_sound_damaged_or_misused() {
    let mut files = Sample::MultiPart.files();
    files.extend([("redis.conf", b"port 6379\n".to_vec()), ("empty.aof", Vec::new())]);
    let sound = directory(&files);
    for args in [".", "appendonlydir", "appendonlydir/appendonly.aof.manifest", "empty.aof"] {
        assert_eq!(inspect(&sound, args).0, 0, "{args}");
    }
    for args in ["", "missing.rdb", "--bogus .", "--json --values ."] {
        assert_eq!(inspect(&sound, args).0, 2, "{args}");
    }
    assert_eq!(inspect(&sound, "redis.conf").0, 1);
    fs::remove_file(sound.path().join("appendonlydir/appendonly.aof.2.base.rdb")).unwrap();
    let (status, text) = inspect(&sound, ".");
    assert!(status == 1 && text.contains("2.base.rdb” is listed"), "{text}");
    assert_eq!(inspect(&directory(&[("dump.rdb", Vec::new())]), "dump.rdb").0, 1);
}

#[test]
fn a_repair_goes_to_a_new_file_only() {
    let files = Sample::ZeroTail.files();
    let here = directory(&files);
    let (status, text) = inspect(&here, "appendonly.aof --repair copy.aof");
    assert!(
        status == 1 && text.contains("ends in 128 zero bytes") && text.contains("Expected: Number of arguments."),
        "{text}"
    );
    assert_eq!(inspect(&here, "copy.aof").0, 0);
    assert_eq!(inspect(&here, "appendonly.aof --repair appendonly.aof").0, 2);
    assert_eq!(fs::read(here.path().join("appendonly.aof")).unwrap(), files[0].1);
}

#[test]
fn a_file_over_the_limit_is_refused_unread() {
    let here = directory(&[]);
    fs::File::create(here.path().join("huge.rdb")).unwrap().set_len((1 << 30) + 1).unwrap();
    let (status, text) = inspect(&here, "huge.rdb");
    assert!(status == 1 && text.contains("1 GiB"), "{text}");
}

#[test]
fn a_key_cannot_drive_the_terminal() {
    let (_, text) = inspect(&directory(&[("dump.rdb", rdb("REDIS0009", &[b"\0\x04\x1B[2J\x01v"]))]), "dump.rdb");
    assert!(text.contains(r"\x1b[2J") && !text.contains('\x1B'), "{text}");
}
