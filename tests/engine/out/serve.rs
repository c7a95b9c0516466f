//! `serve --out` writes through, so that killing it leaves what killing Redis would.

use std::{fs, os::unix::fs::MetadataExt, process::Command};

use durascope::Reply;

use super::{Home, INCR, bulk, files_of};
use crate::support::{
    client::encode,
    program::{DURASCOPE, ORIGINALS, Served, Tree},
    real::wait_until,
};

#[test]
fn a_dump_that_shutting_down_replaces_is_kept_and_named() {
    for options in ["--profile 7.0 --from data", ""] {
        let files = files_of("SET k precious\nSAVE");
        let home = Home::with(&files);
        let mut served = home.serve(&format!("durascope serve {options} --out data"), &["appendonly yes"]);
        assert_eq!(served.connect().run("DBSIZE"), Reply::Integer(0));
        let ctrl_c = format!("kill -INT {}", served.child.id());
        assert!(Command::new("sh").args(["-c", &ctrl_c]).status().unwrap().success());
        assert_eq!(served.finish().0, Some(0));
        assert_eq!(home.kept(1), files);
        assert!(home.stderr().contains(&format!("data/{ORIGINALS}/1/dump.rdb")), "{}", home.stderr());
    }
}

#[test]
fn each_finished_save_is_there_after_a_kill() {
    let home = Home::with(&Tree::new());
    let served = home.serve("durascope serve --out data", &[]);
    let mut client = served.connect();
    client.run("SET k saved");
    client.run("SAVE");
    assert_eq!(home.value("", "k"), bulk("saved"));

    client.run("SET k in-the-background");
    client.run("BGSAVE");
    wait_until("the save has ended", || client.info("rdb_bgsave_in_progress") == "0");
    client.run("SET k unsaved");
    drop(served);
    assert_eq!(home.value("", "k"), bulk("in-the-background"));
    assert_eq!(home.data().len(), 1);
    assert!(!home.has_kept_any(), "its own saves are not originals");
}

#[test]
fn the_aof_is_cut_and_appended_to_and_its_original_is_kept() {
    for (profile, aof) in [("6.2", "appendonly.aof"), ("7.0", INCR)] {
        let aof_on = format!(".profile {profile}\n.conf appendonly yes");
        for tail in ["", "*3\r\n$3\r\nSE"] {
            let mut files = files_of(&format!("{aof_on}\nSET n 10"));
            let whole = files[aof].clone();
            files.get_mut(aof).unwrap().extend(tail.bytes());
            let home = Home::with(&files);
            let line = format!("durascope serve --profile {profile} --from data --out data");
            let served = home.serve(&line, &["appendonly yes"]);
            let mut client = served.connect();
            client.run("PING");
            assert_eq!(home.data()[aof], whole);

            client.run("INCR n");
            let inode = || fs::metadata(home.path("data").join(aof)).unwrap().ino();
            let first = inode();
            for count in 12..20 {
                client.run("INCR n");
                assert_eq!(home.value(&aof_on, "n"), bulk(&count.to_string()));
                assert_eq!(inode(), first, "it is not written anew");
            }
            assert_eq!(home.kept(1), Tree::from([(aof.into(), files[aof].clone())]));
        }
    }
}

#[test]
fn a_file_that_someone_puts_there_meanwhile_is_an_original_too() {
    let home = Home::with(&Tree::new());
    let served = home.serve("durascope serve --out data", &["appendonly yes"]);
    let mut client = served.connect();
    client.run("SAVE");
    for number in 1..=2 {
        let theirs = Tree::from(["appendonly.aof", "dump.rdb"].map(|name| (name.into(), vec![b'x'; number])));
        for (name, bytes) in &theirs {
            fs::write(home.path("data").join(name), bytes).unwrap();
        }
        client.run("INCR n");
        client.run("SAVE");
        assert_eq!(home.kept(number as u32), theirs);
    }
    assert_eq!(home.value(".conf appendonly yes", "n"), bulk("2"));
}

#[test]
fn unfinished_files_are_told_from_a_dump_with_such_a_name() {
    let home = Home::with(&Tree::new());
    let served = home.serve("durascope serve --out data", &["dbfilename temp-mine.rdb", "rdb-key-save-delay 60000000"]);
    let mut client = served.connect();
    for line in ["SAVE", "SET k v", "BGSAVE", "DEBUG SLEEP 0.01"] {
        client.run(line);
    }
    assert_eq!(client.info("rdb_bgsave_in_progress"), "1");
    assert_eq!(home.data().into_keys().collect::<Vec<_>>(), ["temp-mine.rdb"]);
}

#[test]
fn a_save_that_cannot_be_written_through_is_never_acknowledged() {
    let home = Home::with(&Tree::from([("dump.rdb/inside".into(), Vec::new())]));
    let mut served = home.serve("durascope serve --out data", &[]);
    let mut client = served.connect();
    client.send(&encode(&["SAVE"]));
    assert!(client.receive().is_err());
    assert_eq!(served.finish().0, Some(1));
    assert!(home.stderr().contains("error: cannot write data/dump.rdb"), "{}", home.stderr());
}

#[test]
fn a_command_that_does_not_fit_is_not_acknowledged_and_leaves_a_whole_aof() {
    let home = Home::with(&Tree::new());
    // With the signal ignored, a write past the limit on a file's size is cut short and fails, as on a full disk.
    let mut limited = home.command("sh -c");
    limited.args(["trap '' XFSZ; ulimit -f 8; exec \"$@\" 2>stderr", "sh", DURASCOPE]);
    let mut served = Served::spawn(limited.args(["serve", "--out", "data", "--conf", "appendonly yes"]));
    let mut client = served.connect();
    client.run("SET k small");
    let before = home.data();
    client.send(&encode(&["SET", "k", &"x".repeat(20_000)]));
    assert!(client.receive().is_err());
    assert_eq!(served.finish().0, Some(1));
    assert!(home.stderr().contains("error: cannot write data/appendonly.aof"), "{}", home.stderr());
    assert_eq!(home.data(), before);
}
