//! Lines of redis.conf, with and without `.conf`, and whole files.

use std::{fs, process::Stdio};

use durascope::Profile;
use tempfile::TempDir;

use super::{assert_replays, new_lab, notes, replies, run, run_text, setting};
use crate::{
    lab::PROFILES,
    support::program::{Served, durascope},
};

const CONF: &str = "# A cache\nbind 127.0.0.1 -::1\nrequirepass it's#secret\n\nsave 900 1\nAppendOnly \"yes\"\nsave 60 5\n\
    appenddirname \"logs\"\nreplicaof 10.0.0.1 6379\ninclude /etc/redis/more.conf\ndatabases 32\n";

#[test]
fn bare_lines_are_settings_and_their_comments_get_one_note() {
    let (status, stdout, stderr) = run_text(include_str!("cases/conf-lines.txt"));
    assert_eq!((status, stdout.as_str()), (0, "OK\n\"1\"\n1) \"save\"\n2) \"900 1 300 10 60 10000\"\n"));
    let expected = "note: taken as redis.conf, and simulated: appendonly, appendfsync, save\n\
        note: line 1: the trailing comment is dropped here, but Redis itself allows no comment after a setting\n";
    assert_eq!(stderr, expected);
}

#[test]
fn save_is_the_command_unless_it_has_save_points() {
    let mut lab = new_lab(Profile::V6_2);
    let replies = replies(&mut lab, "SAVE 5 1\nsave\nsave 900\n\"save\" 900 1\n.send save 1 1\nPING");
    assert_eq!(replies[0], "OK");
    assert!(replies[1..4].iter().all(|reply| reply.contains("wrong number of arguments")), "{replies:?}");
    assert_eq!(setting(&mut lab, "save"), "5 1");
}

#[test]
fn a_blogs_typography_is_no_part_of_a_setting() {
    for (line, name, value) in [
        ("save “”", "save", ""),
        ("\u{3000}\u{3000}save\u{3000}900\u{a0}1\u{3000}＃十五分钟", "save", "900 1"),
        ("appendonly yes#开启", "appendonly", "yes"),
        ("\tappendfsync\t'always'\t//每次", "appendfsync", "always"),
        ("dbfilename “备份。rdb”", "dbfilename", "备份。rdb"),
        ("dbfilename dump#1.rdb", "dbfilename", "dump#1.rdb"),
        ("dbfilename \"a # b\" # it's odd", "dbfilename", "a # b"),
    ] {
        let mut lab = new_lab(Profile::V6_2);
        assert_eq!(lab.run(line), Ok(None), "{line}");
        assert_eq!(setting(&mut lab, name), value, "{line}");
        assert_replays(&lab);

        let mut copy = new_lab(Profile::V6_2);
        copy.load_conf(&lab.redis_conf()).unwrap();
        assert_eq!(setting(&mut copy, name), value, "{line}");
    }
}

#[test]
fn save_lines_add_up_until_something_else_is_done() {
    for (scenario, points) in [
        (".conf save 900 1\n.conf save 300 10\n.conf SAVE 60 10000", "900 1 300 10 60 10000"),
        (".conf save 900 1 300 10\n.conf hz 20\nsave 60 5", "900 1 300 10 60 5"),
        (".conf save 900 1\n.conf save \"\"\n.conf save 60 5", "60 5"),
        (".conf save 900 1\n.conf save \"\"", ""),
        (".conf save 900 1\n.kill\n.conf save 60 5\n.start", "60 5"),
        (".kill\n.conf save 900 1\n.wait 1s\n.conf save 60 5\n.start", "900 1 60 5"),
        (".version 1\n.conf save 900 1\n.conf save 60 5", "60 5"),
    ] {
        for profile in PROFILES {
            let mut lab = new_lab(profile);
            replies(&mut lab, scenario);
            assert_eq!(setting(&mut lab, "save"), points, "{scenario}");
            assert_replays(&lab);
        }
    }
}

#[test]
fn a_refused_line_does_not_interrupt_save_lines() {
    let mut lab = new_lab(Profile::V6_2);
    lab.run("save 900 1").unwrap();
    assert!(lab.run(".conf save 5").is_err() && lab.run(".child kill").is_err());
    lab.run("save 60 5").unwrap();
    assert_eq!(setting(&mut lab, "save"), "900 1 60 5");
}

#[test]
fn a_second_file_replaces_the_save_points_of_the_first_in_either_version() {
    for version in [".version 1", ".version 2"] {
        let mut lab = new_lab(Profile::V6_2);
        for text in [version, "save 1 1\nsave 2 2", CONF] {
            replies(&mut lab, text);
        }
        assert_eq!(setting(&mut lab, "save"), "900 1 60 5");
        assert_replays(&lab);
    }
}

#[test]
fn every_setting_of_a_file_is_accounted_for_once() {
    let mut lab = new_lab(Profile::V6_2);
    assert_eq!(replies(&mut lab, CONF), [""; 0]);
    let expected = [
        "taken as redis.conf, and simulated: appendonly, save",
        "not in this profile, only in profile 7.0: appenddirname",
        "not simulated, and so ignored: bind, requirepass, replicaof, include, databases 32",
    ];
    assert_eq!(notes(&mut lab), expected);
    assert!(!lab.scenario().unwrap().contains("secret"));

    lab.run(".start").unwrap();
    lab.run("hz 20").unwrap();
    assert_eq!(notes(&mut lab), ["taken as redis.conf, and simulated from the next start: hz"]);
}

#[test]
fn a_mistake_in_a_file_is_named_and_changes_nothing() {
    for (line, error) in [
        ("apendonly yes", "line 3: Redis has no setting called 'apendonly'"),
        ("appendfsync often", "line 3: invalid value for 'appendfsync'"),
        ("save 900", "line 3: invalid value for 'save'"),
        ("databases many", "line 3: invalid value for 'databases'"),
        ("dbfilename \"a", "line 3: the quote at column 12 is never closed"),
        ("rdbchecksum", "line 3: expected rdbchecksum VALUE"),
    ] {
        let text = format!("hz 20\nport 7000\n{line}");
        let mut lab = new_lab(Profile::V7_0);
        let refusal = lab.run_scenario(&text).unwrap_err().to_string();
        assert!(refusal.starts_with(error), "{refusal}");
        assert_eq!(lab.history().unwrap().actions().len(), 0);

        let home = TempDir::new().unwrap();
        fs::write(home.path().join("my.conf"), text).unwrap();
        let (status, stdout, stderr) = run(&home, "--config my.conf --out data -", "SAVE");
        assert!(
            status == 1 && stdout.is_empty() && stderr.starts_with(&format!("error: my.conf: {error}")),
            "{stderr}"
        );
        assert!(!home.path().join("data").exists());
    }
}

#[test]
fn a_setting_that_is_ignored_says_why() {
    for (line, error) in [
        (".conf rename-command FLUSHALL \"\"", "'rename-command' is a real Redis setting, but"),
        (".conf include other.conf", "'include' is a real Redis setting, but"),
        (".conf user default on nopass", "'user' is a real Redis setting, but"),
        (".conf aof-load-corrupt-tail-max-size 1", "is a real Redis setting, but"),
        (".conf databases 4", "'databases 4' is a real Redis setting, but"),
        (".conf appenddirname logs", "profile 7.0 has it"),
        (".conf hash-max-listpack-entries 1", "profile 7.0 has it"),
        (".conf maxmemroy 1gb", "Redis has no setting called 'maxmemroy'"),
    ] {
        let refusal = new_lab(Profile::V6_2).run(line).unwrap_err().to_string();
        assert!(refusal.contains(error), "{refusal}");
    }
}

#[test]
fn config_keeps_its_reply_and_gains_a_note() {
    let missed = "real, but not simulated, and so not in the reply:";
    let elsewhere = "not in this profile, only in profile 7.0: aof-timestamp-enabled";
    for (line, reply, note) in [
        ("CONFIG GET MaxMemory", "(empty array)", format!("{missed} maxmemory")),
        ("config get slowlog-*", "(empty array)", format!("{missed} slowlog-log-slower-than, slowlog-max-len")),
        ("CONFIG GET aof-timestamp-enabled", "(empty array)", elsewhere.to_owned()),
        ("CONFIG SET aof-timestamp-enabled yes", "(error) ERR Unsupported CONFIG parameter", elsewhere.to_owned()),
        ("CONFIG SET maxmemory 1gb", "(error) ERR 'maxmemory' is a real Redis setting", String::new()),
        ("CONFIG SET maxmemroy 1gb", "(error) ERR Unsupported CONFIG parameter", String::new()),
        ("CONFIG GET nonsense", "(empty array)", String::new()),
        ("CONFIG GET dir", "1) \"dir\"", String::new()),
    ] {
        let mut lab = new_lab(Profile::V6_2);
        let own_reply = lab.run(line).unwrap().unwrap().to_string();
        assert!(own_reply.starts_with(reply), "{line}: {own_reply}");
        assert_eq!(notes(&mut lab).concat(), note, "{line}");
    }
    let (status, stdout, stderr) = run_text("PING\nCONFIG GET maxmemory");
    assert_eq!((status, stdout.as_str()), (0, "PONG\n(empty array)\n"));
    assert_eq!(stderr, format!("note: line 2: {missed} maxmemory\n"));
}

#[test]
fn a_setting_that_does_nothing_in_version_1_says_so() {
    for line in [
        ".conf rdb-save-incremental-fsync no",
        "CONFIG SET rdb-save-incremental-fsync no",
        "CONFIG GET shutdown-timeout",
    ] {
        for (version, count) in [(1, 1), (2, 0)] {
            let mut lab = new_lab(Profile::V7_0);
            replies(&mut lab, &format!(".version {version}\n{line}"));
            assert_eq!(notes(&mut lab).len(), count, "version {version}: {line}");
        }
    }
}

#[test]
fn run_starts_from_a_file_in_any_encoding() {
    let home = TempDir::new().unwrap();
    let windows = format!("\u{feff}# 缓存\n{CONF}").replace('\n', "\r\n");
    let utf_16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let gbk = encoding_rs::GBK.encode(&windows[3..]).0.into_owned();
    for bytes in [CONF.into(), windows.into_bytes(), utf_16, gbk] {
        fs::write(home.path().join("redis.conf"), bytes).unwrap();
        let scenario = ".profile 7.0\nSET a 1\n.kill\n.start\nGET a\nCONFIG GET appenddirname";
        let (status, stdout, stderr) = run(&home, "--config redis.conf -", scenario);
        assert_eq!((status, stdout.as_str()), (0, "OK\n\"1\"\n1) \"appenddirname\"\n2) \"logs\"\n"), "{stderr}");
        assert_eq!(stderr.matches("note: redis.conf: not simulated, and so ignored: bind").count(), 1, "{stderr}");
    }
    assert!(run(&home, "--config scenario.txt -", "# empty").2.contains("scenario.txt has no settings"));
    assert!(run(&home, "--config missing.conf -", "PING").2.contains("cannot read missing.conf"));
    assert!(run(&home, "--config scenario.txt -", "FLUSHALL").2.contains("no setting called 'flushall'"));
}

#[test]
fn serve_starts_from_a_file_and_notes_each_thing_once() {
    let home = TempDir::new().unwrap();
    fs::write(home.path().join("redis.conf"), CONF).unwrap();
    let stderr_path = home.path().join("stderr");
    let mut command = durascope();
    command.args(["serve", "--config", "redis.conf", "--conf", "appendonly no"]).current_dir(&home);
    let mut served = Served::spawn(command.stderr(Stdio::from(fs::File::create(&stderr_path).unwrap())));

    let mut client = served.connect();
    assert_eq!(client.run("CONFIG GET save").to_string(), "1) \"save\"\n2) \"900 1 60 5\"");
    assert_eq!(client.info("aof_enabled"), "0");
    for _ in 0..2 {
        assert_eq!(client.run("CONFIG GET maxmemory").to_string(), "(empty array)");
    }
    served.exchange(b"SHUTDOWN NOSAVE\r\n");
    assert_eq!(served.finish().0, Some(0));

    let stderr = fs::read_to_string(stderr_path).unwrap();
    assert_eq!(stderr.matches("ignored: bind").count(), 1, "{stderr}");
    assert_eq!(stderr.matches("not in the reply: maxmemory").count(), 1, "{stderr}");
}
