//! `run --out`: which files it touches, and what it keeps.

use std::{
    fs::{self, Permissions},
    io::{BufRead, BufReader, Read},
    os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink},
    process::Stdio,
};

use super::{BASE, Home, INCR, MANIFEST, bulk, files_of};
use crate::support::program::{ORIGINALS, Tree, read_tree, write_tree};

const DUMP: &str = "SET k old\nSAVE";
const DUMP_AND_AOF: &str = ".profile 7.0\n.conf appendonly yes\nSET k old\nSAVE";
const AOF_ON: &str = ".profile 7.0\n.conf appendonly yes";

/// Changes if the file is replaced, written, linked, or given another mode or owner.
fn identity(home: &Home, name: &str) -> (u64, i64, i64) {
    let metadata = fs::symlink_metadata(home.path("data").join(name)).unwrap();
    (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
}

#[test]
fn files_that_the_run_did_not_change_are_not_touched() {
    let mut files = files_of(DUMP_AND_AOF);
    files.insert("dump.rdb.partial".into(), b"mine".into());
    let home = Home::with(&files);
    write_tree(&home.path("copy"), &files);
    symlink("dump.rdb", home.path("data/latest")).unwrap();
    let identities = || home.data().keys().map(|name| identity(&home, name)).collect::<Vec<_>>();
    let before = identities();
    for from in ["data", "copy"] {
        assert_eq!(home.run(&format!("--from {from} --out data"), &format!("{AOF_ON}\nDBSIZE")), "");
        assert_eq!(identities(), before);
    }
    assert!(!home.has_kept_any());

    home.run("--from data --out data", ".profile 7.0\nSET k new\nSAVE");
    assert_eq!(home.data()["dump.rdb.partial"], b"mine");
    assert_eq!(home.data().len(), files.len() + 1, "no temporary file is left");
}

#[test]
fn an_edit_made_meanwhile_stays_however_the_folder_is_spelled() {
    for out in ["data", "./data/../data/", "link"] {
        let mut files = files_of(DUMP);
        files.extend(["edited", "deleted"].map(|name| (name.to_owned(), b"before".to_vec())));
        let home = Home::with(&files);
        symlink("data", home.path("link")).unwrap();
        // The long reply fills the pipe, which holds the run up until the edits are made.
        fs::write(home.path("scenario.txt"), "SETRANGE big 2000000 x\nGET big\nSAVE").unwrap();
        let mut command = home.command(&format!("durascope run --from data --out {out} scenario.txt"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut replies = BufReader::new(child.stdout.take().unwrap());
        replies.read_line(&mut String::new()).unwrap();
        fs::write(home.path("data/edited"), "after").unwrap();
        fs::write(home.path("data/dump.rdb"), "a newer dump").unwrap();
        fs::remove_file(home.path("data/deleted")).unwrap();
        replies.read_to_end(&mut Vec::new()).unwrap();
        assert!(child.wait().unwrap().success());

        assert_eq!(home.data()["edited"], b"after", "{out}");
        assert!(!home.data().contains_key("deleted"));
        assert_eq!(home.kept(1), Tree::from([("dump.rdb".into(), b"a newer dump".into())]));
    }
}

#[test]
fn each_original_is_kept_and_named_and_none_is_overwritten() {
    let home = Home::with(&files_of(DUMP));
    let mut originals = Vec::new();
    for number in 1..=3 {
        originals.push(home.data());
        let stderr = home.run("--out data", &format!("SET k {number}\nSAVE"));
        let kept = format!("data/{ORIGINALS}/{number}/dump.rdb");
        assert_eq!(stderr, format!("note: replacing data/dump.rdb; the original is kept as {kept}\n"));
    }
    assert_eq!([1, 2, 3].map(|number| home.kept(number)).to_vec(), originals);
    assert_eq!(home.value("", "k"), bulk("3"));
}

#[test]
fn a_flag_turns_keeping_off() {
    let home = Home::with(&files_of(DUMP));
    assert_eq!(home.run("--out data --no-keep-originals", "SET k new\nSAVE"), "");
    assert_eq!(home.value("", "k"), bulk("new"));
    assert!(!home.has_kept_any());
    assert_eq!(home.try_run("--no-keep-originals", "PING").status.code(), Some(2));
}

#[test]
fn an_original_that_cannot_be_kept_is_not_replaced() {
    let mut files = files_of(DUMP);
    files.insert(ORIGINALS.into(), b"a file in the folder's place".into());
    let home = Home::with(&files);
    let output = home.try_run("--out data", "SAVE");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot keep the original of data/dump.rdb"));
    assert_eq!(read_tree(&home.path("data")), files);
}

#[test]
fn a_folder_in_a_files_place_is_an_error() {
    let files = Tree::from([("dump.rdb/inside".into(), b"mine".into())]);
    let home = Home::with(&files);
    let output = home.try_run("--out data", "SAVE");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write data/dump.rdb"));
    assert_eq!(read_tree(&home.path("data")), files);
}

#[test]
fn from_and_inspect_ignore_originals_and_unfinished_files() {
    let mut files = files_of(DUMP);
    for name in [".durascope-originals/1/dump.rdb", ".durascope-originals/dump.rdb", ".durascope-temp-a1B2c3"] {
        files.insert(name.into(), b"REDIS0009 cut short".into());
    }
    let home = Home::with(&files);
    home.run("--from data --out copy", "PING");
    assert_eq!(read_tree(&home.path("copy")), files_of(DUMP));
    let output = home.command("durascope inspect data").output().unwrap();
    assert!(output.status.success() && !String::from_utf8_lossy(&output.stdout).contains(".durascope"), "{output:?}");
}

#[test]
fn a_replaced_file_has_the_old_mode_and_owner() {
    let home = Home::with(&files_of(DUMP));
    let dump = home.path("data/dump.rdb");
    // Only root may do this. For anyone else the owner that has to stay is themselves.
    let _ = chown(&dump, Some(1234), Some(5678));
    for mode in [0o600, 0o666, 0o440] {
        fs::set_permissions(&dump, Permissions::from_mode(mode)).unwrap();
        let before = fs::metadata(&dump).unwrap();
        home.run("--out data", &format!("SET k {mode}\nSAVE"));
        let after = fs::metadata(&dump).unwrap();
        assert_ne!(after.ino(), before.ino());
        assert_eq!((after.mode(), after.uid(), after.gid()), (before.mode(), before.uid(), before.gid()));
    }

    home.run("--out fresh", "SAVE");
    let mode = |name| fs::metadata(home.path(name)).unwrap().mode();
    assert_eq!(mode("fresh/dump.rdb"), mode("scenario.txt"), "a new file has the usual mode");
}

#[test]
fn a_change_does_not_reach_through_a_link() {
    let files = files_of(".conf appendonly yes\nSET k old\nSAVE");
    let home = Home::with(&Tree::new());
    write_tree(&home.path("backup"), &files);
    symlink("../backup/dump.rdb", home.path("data/dump.rdb")).unwrap();
    fs::hard_link(home.path("backup/appendonly.aof"), home.path("data/appendonly.aof")).unwrap();
    home.run("--from data --out data", ".conf appendonly yes\nSET k new\nSAVE");
    assert_eq!([home.value("", "k"), home.value(".conf appendonly yes", "k")], [bulk("new"), bulk("new")]);
    assert_eq!(read_tree(&home.path("backup")), files);
    assert_eq!(home.kept(1), files);
}

#[test]
fn what_a_rewrite_removes_is_removed_and_kept() {
    let files = files_of(&format!("{AOF_ON}\nSET k old"));
    let home = Home::with(&files);
    let rewrite = format!("{AOF_ON}\nBGREWRITEAOF\n.wait 1s");
    let stderr = home.run("--from data --out data", &rewrite);
    let names: Vec<String> = home.data().into_keys().collect();
    assert_eq!(names, [BASE.replace('1', "2"), INCR.replace('1', "2"), MANIFEST.into()]);
    assert_eq!(home.kept(1), files);
    assert!([BASE, INCR].iter().all(|name| stderr.contains(&format!("removing data/{name};"))), "{stderr}");

    // In another folder, only a file with the bytes that the run removed is the same file.
    let other = Home::with(&files);
    write_tree(&other.path("source"), &files);
    fs::write(other.path("data").join(INCR), "something else").unwrap();
    other.run("--from source --out data", &rewrite);
    assert!(!other.data().contains_key(BASE));
    assert_eq!(other.data()[INCR], b"something else");
    assert_eq!(read_tree(&other.path("source")), files);
}

#[test]
fn an_old_style_aof_moves_as_it_does_under_redis_7() {
    let files = files_of(".conf appendonly yes\nSET k old");
    let home = Home::with(&files);
    home.run("--from data --out data", &format!("{AOF_ON}\nPING"));
    assert_eq!(home.data().into_keys().collect::<Vec<_>>(), ["appendonlydir/appendonly.aof", INCR, MANIFEST]);
    assert_eq!(home.value(AOF_ON, "k"), bulk("old"));
    assert_eq!(home.kept(1), files);
}

#[test]
fn an_unrelated_aof_with_the_same_names_is_replaced_and_kept_whole() {
    let files = files_of(&format!("{AOF_ON}\nSET k old"));
    let home = Home::with(&files);
    let scenario = format!(".clock 1800000000000\n{AOF_ON}\nSET k new");
    home.run("--out data", &scenario);
    assert_eq!(home.data(), files_of(&scenario));
    assert_eq!(home.kept(1), files);
}
