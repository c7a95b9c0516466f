//! What is plainly not commands gets one message, and changes nothing.

use durascope::Profile;

use super::{actions, new_lab, run_text};
use crate::support::{client::bulk, real::Release};

fn assert_refused_once(text: &str, message: &str) {
    let (status, stdout, stderr) = run_text(text);
    assert_eq!((status, stdout.as_str(), stderr.lines().count()), (1, "", 1), "{text}\n{stderr}");
    assert!(stderr.contains(message), "{text}\n{stderr}");

    let mut lab = new_lab(Profile::V6_2);
    let before = lab.fingerprint();
    assert!(lab.run_scenario(&format!("SET a 1\n{text}")).unwrap_err().to_string().contains(message), "{text}");
    assert_eq!(lab.fingerprint(), before);
}

#[test]
fn each_kind_is_named() {
    let log = include_str!("cases/server.log");
    let from_compose: String = log.lines().map(|line| format!("\x1b[36mredis-1  |\x1b[0m {line}\n")).collect();
    for (text, message) in [
        (include_str!("cases/info.txt"), "the output of INFO"),
        ("db0:keys=2,expires=0,avg_ttl=0", "the output of INFO"),
        (log, "a server's log"),
        (&log[30..], "a server's log"),
        (&from_compose, "a server's log"),
        ("[7379] 30 Aug 21:07:01.270 * DB loaded from disk: 0.018 seconds", "a server's log"),
        ("Dec 24 04:55:52 box redis-server[9]: 9:M 24 Dec 2026 04:55:52.119 # Can't save", "a server's log"),
        ("#TS:1\n*2\n$6\nSELECT\n$1\n0\n*1\n$8\nFLUSHALL", "an RDB or an AOF"),
        ("HELP", "HELP belongs to redis-cli"),
        ("help @string", "HELP belongs to redis-cli"),
        ("clear", "clear belongs to redis-cli"),
        ("chmod 555 /var/lib/redis", "try .disk writable yes|no"),
        ("sudo /usr/bin/kill -9 12", "try .kill"),
        ("./redis-server redis.conf", "try .start"),
        ("C:\\redis>redis-check-aof.exe --fix appendonly.aof", "try .file repair NAME"),
        ("echo 1 > /proc/sys/vm/overcommit_memory", "try .memory overcommit yes|no"),
        ("[root@box data]# ls -l\ntotal 4\n-rw-r--r-- 1 root root 92 dump.rdb", "try .help"),
        ("$ redis-cli SET a 1\nOK", "give just the command"),
    ] {
        assert_refused_once(text, message);
    }
}

#[test]
fn all_that_real_servers_log_and_report_is_known() {
    for release in [Release::V6_2, Release::V7_0, Release::Valkey] {
        let Some(setup) = release.setup() else { continue };
        let server = setup.option("always-show-logo", "yes").start().unwrap();
        let mut client = server.connect();
        for line in ["SET a 1", "SAVE"] {
            client.run(line);
        }
        assert_refused_once(&String::from_utf8(bulk(client.run("INFO everything"))).unwrap(), "the output of INFO");
        assert_refused_once(&server.log(), "a server's log");
    }
}

#[test]
fn the_commands_around_it_still_run_on_the_command_line() {
    let text = format!("SET a 1\n{}GET a\nHELP\nclear", include_str!("cases/server.log"));
    let (status, stdout, stderr) = run_text(&text);
    assert_eq!((status, stdout.as_str(), stderr.lines().count()), (1, "OK\n\"1\"\n", 3), "{stderr}");
}

#[test]
fn what_could_be_a_command_is_left_to_redis() {
    let lines = ["SETT a 1", "user:1", "appendonly", "ECHO a b", "SET log \"1:M 24 Dec 2026 04:55:52.119 * x\""];
    assert_eq!(actions(&lines.join("\n")), lines);
}
