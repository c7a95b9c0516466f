//! `durascope serve`, driven over TCP as users' clients drive it.

use std::{fs, process::Command};

use durascope::Reply;
use tempfile::TempDir;

use crate::support::{
    client::encode,
    program::{Served, durascope},
    real::{self, wait_until},
};

#[test]
fn redis_cli_drives_it_and_the_files_carry_over() {
    let Some(redis_cli) = real::program("redis-6.2/redis-cli") else { return };
    for profile in ["6.2", "7.0"] {
        let folder = TempDir::new().unwrap();
        let dir = folder.path().to_str().unwrap();
        for visits in ["1", "2"] {
            let mut served =
                Served::start(&["--profile", profile, "--conf", "appendonly yes", "--from", dir, "--out", dir]);
            let cli = |args: &[&str]| {
                let output = Command::new(&redis_cli).args(["-p", &served.port.to_string()]).args(args).output();
                String::from_utf8(output.unwrap().stdout).unwrap().trim().to_owned()
            };
            assert_eq!(cli(&["HINCRBY", "访问", "次数", "1"]), visits);
            assert_eq!(cli(&["--scan"]), "访问");
            assert!(cli(&["INFO", "persistence"]).contains("aof_enabled:1"));
            assert_eq!(cli(&["SHUTDOWN", "NOSAVE"]), "");
            assert_eq!(served.finish().0, Some(0));
        }
    }
}

#[test]
fn a_long_pipeline_is_answered_in_order_while_another_client_stalls() {
    let served = Served::start(&[]);
    let (mut stalled, mut client) = (served.connect(), served.connect());
    stalled.run("SETRANGE big 1000000 x");
    stalled.send(&[&encode(&["GET", "big"]).repeat(30)[..], b"*2\r\n$3\r\nGET"].concat());
    client.send(&encode(&["INCR", "n"]).repeat(20_000));
    assert!((1..=20_000).all(|n| client.receive().unwrap() == Reply::Integer(n)));
}

#[test]
fn clients_see_each_other() {
    let served = Served::start(&[]);
    let (mut listener, mut watcher, mut writer) = (served.connect(), served.connect(), served.connect());
    listener.run("PSUBSCRIBE news.*");
    assert_eq!(writer.run("PUBLISH news.disk full"), Reply::Integer(1));
    assert_eq!(
        listener.receive().unwrap().to_string(),
        "1) \"pmessage\"\n2) \"news.*\"\n3) \"news.disk\"\n4) \"full\""
    );
    drop(listener);
    wait_until("the subscriber is forgotten", || writer.run("PUBLISH news.disk full") == Reply::Integer(0));

    watcher.run("WATCH k");
    writer.run("SET k theirs");
    assert_eq!(["MULTI", "SET k mine", "EXEC"].map(|line| watcher.run(line))[2], Reply::NilArray);
}

#[test]
fn the_clock_runs_by_itself() {
    let served = Served::start(&[]);
    let mut client = served.connect();
    client.run("SET k v PX 30");
    client.run("BGSAVE");
    wait_until("the cron has expired the key", || client.run("DBSIZE") == Reply::Integer(0));
    wait_until("the cron has reaped the child", || client.info("rdb_bgsave_in_progress") == "0");
}

#[test]
fn a_connection_ends_after_the_replies_it_is_owed() {
    let served = Served::start(&[]);
    assert_eq!(served.exchange(b"DEBUG SLEEP 0.02\r\n\r\nPING\r\n"), "+OK\r\n+PONG\r\n");
    assert_eq!(served.exchange(b"PING\r\n*1\r\n$x\r\n"), "+PONG\r\n-ERR Protocol error: invalid bulk length\r\n");
    assert_eq!(served.exchange(b"QUIT\r\nSET k v\r\n"), "+OK\r\n");
    assert!(served.exchange(b"POST / HTTP/1.1\r\n\r\nSET k v\r\n").contains("does not speak HTTP"));
    assert_eq!(served.exchange(b"DBSIZE\r\n"), ":0\r\n");
}

#[test]
fn a_signal_shuts_down_and_saves() {
    let folder = TempDir::new().unwrap();
    let mut served = Served::start(&["--out", folder.path().to_str().unwrap()]);
    served.connect().run("SET k precious");
    assert!(Command::new("sh").args(["-c", &format!("kill {}", served.child.id())]).status().unwrap().success());
    assert_eq!(served.finish().0, Some(0));
    assert!(fs::read(folder.path().join("dump.rdb")).unwrap().windows(8).any(|bytes| bytes == b"precious"));
}

#[test]
fn a_failure_to_start_names_its_cause() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("dump.rdb"), "not a snapshot").unwrap();
    let (status, log) = Served::start(&["--from", folder.path().to_str().unwrap()]).finish();
    assert!(status == Some(1) && log.contains("Wrong signature"), "{log}");

    let served = Served::start(&[]);
    let taken = served.port.to_string();
    for (options, cause) in
        [(["--port", &taken, "--seed", "1"], "cannot listen"), (["--port", "0", "--conf", "hz many"], "hz")]
    {
        let output = durascope().arg("serve").args(options).output().unwrap();
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
    }
}
