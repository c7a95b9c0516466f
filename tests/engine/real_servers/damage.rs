//! Given the same damaged files, we start or refuse as Redis does, with the same keys, files and log.

use std::fs;

use durascope::{Lab, Options, Profile};

use super::{Files, Pair, assert_same};
use crate::support::{
    client::encode,
    data::Redis,
    real::{PAIRS, Release},
};

const AOF: (&str, &str) = ("appendonly", "yes");

fn commands(lines: &str) -> Vec<u8> {
    lines.split(';').flat_map(|line| encode(&line.split_whitespace().collect::<Vec<&str>>())).collect()
}

fn replaced(bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let at = bytes.windows(old.len()).position(|window| window == old).unwrap();
    [&bytes[..at], new, &bytes[at + old.len()..]].concat()
}

fn snapshot(profile: Profile) -> Vec<u8> {
    let mut lab = Lab::new(Options::new().profile(profile).start_time_ms(0));
    lab.run_scenario("SET a hello\nSET expired 1 EX 100\nRPUSH l x y\nSAVE").unwrap();
    lab.file("dump.rdb").unwrap()
}

fn directory(manifest: &str, files: &[(&str, &[u8])]) -> Files {
    let all = [("appendonly.aof.manifest", manifest.as_bytes())].into_iter().chain(files.iter().copied());
    all.map(|(name, bytes)| (format!("appendonlydir/{name}"), bytes.to_vec())).collect()
}

/// Returns the files as they are afterwards.
fn judge(pair: (Profile, Release), what: &str, settings: &[(&str, &str)], files: &Files) -> Files {
    let Some(mut both) = Pair::start(pair, settings, files) else { return files.clone() };
    let context = format!("{}: {what}", pair.0);
    assert_same(both.logs(), &context);
    if let Some(client) = &mut both.client {
        assert_eq!(both.lab.data(), client.data(), "{context}");
        let sizes = |redis: &mut dyn Redis| {
            let info = redis.text(&["INFO", "persistence"]);
            Vec::from_iter(
                info.lines().filter(|line| line.contains("changes") || line.contains("t_size:")).map(String::from),
            )
        };
        assert_eq!(sizes(&mut both.lab), sizes(client), "{context}");
    }
    let [ours, real] = both.files();
    // A new base file holds the time and the memory in use.
    let fixed = |files: &Files| Files::from_iter(files.iter().filter(|(name, _)| !name.ends_with("base.rdb")).cloned());
    assert_eq!(fixed(&ours), fixed(&real), "{context}");
    ours
}

/// As the one file of 6.2, or as the last file of 7.0.
fn aof(profile: Profile, bytes: &[u8]) -> Files {
    match profile {
        Profile::V7_0 => directory("file log.aof seq 1 type i\n", &[("log.aof", bytes)]),
        _ => vec![("appendonly.aof".to_owned(), bytes.to_vec())],
    }
}

#[test]
fn an_aof_cut_at_each_offset() {
    let bytes = commands("SELECT 1; SET a 1; MULTI; INCR a; RPUSH l 0123456789; EXEC; DEL a");
    for pair in PAIRS {
        for cut in 0..=bytes.len() {
            judge(pair, &format!("cut at {cut}"), &[AOF], &aof(pair.0, &bytes[..cut]));
        }
    }
}

#[test]
fn a_preamble_and_its_tail_cut_at_each_offset() {
    for pair in PAIRS {
        let bytes = [snapshot(pair.0), commands("PERSIST expired")].concat();
        for cut in 0..=bytes.len() {
            let files = vec![("appendonly.aof".to_owned(), bytes[..cut].to_vec())];
            judge(pair, &format!("cut at {cut}"), &[AOF], &files);
        }
    }
}

#[test]
fn damaged_commands() {
    let base = commands("SELECT 0; SET a 1; SET b hello; SET c 3");
    let with = |tail: &[u8]| [&base, tail].concat();
    let cases = [
        ("cut short", base[..base.len() - 3].to_vec()),
        ("MULTI without EXEC", with(&commands("MULTI; SET d 4"))),
        ("two MULTIs", with(&commands("MULTI; SET d 4; MULTI; SET e 5; EXEC"))),
        ("EXEC without MULTI", with(&commands("EXEC; SET d 4"))),
        ("garbage", with(b"garbage\r\n")),
        ("zeros", with(&[0; 512])),
        ("an unknown command", with(&commands("NOSUCH a"))),
        ("a length past the end", replaced(&base, b"$5\r\nhello", b"$500\r\nhello")),
        ("a length too short", replaced(&base, b"$5\r\nhello", b"$4\r\nhello")),
        ("a changed value", replaced(&base, b"hello", b"jello")),
        ("a wrong line end", replaced(&base, b"hello\r\n", b"hello..")),
        ("failing commands", with(&commands("INCR b; LPUSH a x; SELECT 99; SET d 4"))),
        ("a deadline in the past", with(&commands("PEXPIREAT a 1; APPEND a 2; PERSIST a"))),
        ("FLUSHALL", with(&commands("FLUSHALL; SET d 4"))),
        ("a failure in a transaction", with(&commands("MULTI; INCR b; SET d 4; EXEC"))),
        ("a timestamp and a cut", with(b"#TS:1700000000\r\n*2\r\n")),
        ("a timestamp", with(b"#TS:1700000000\r\n")),
        ("a byte-order mark", [b"\xEF\xBB\xBF", &base[..]].concat()),
        ("LF line ends", base.iter().copied().filter(|&byte| byte != b'\r').collect()),
    ];
    for pair in PAIRS {
        for (what, bytes) in &cases {
            for lenient in ["yes", "no"] {
                judge(pair, what, &[AOF, ("save", ""), ("aof-load-truncated", lenient)], &aof(pair.0, bytes));
            }
        }
    }
}

#[test]
fn a_multi_that_survives_a_cut_swallows_the_next_write() {
    for pair in PAIRS {
        let bytes = commands("SET a 1; MULTI; SET b 2; SET c 3");
        let Some(mut both) = Pair::start(pair, &[AOF], &aof(pair.0, &bytes[..bytes.len() - 3])) else { continue };
        both.agree("SET later 1; DBSIZE; SHUTDOWN NOSAVE");
        let [ours, real] = both.files();
        assert_eq!(ours, real);
        assert_eq!(
            judge(pair, "the second start", &[AOF], &ours),
            judge(pair, "", &[AOF], &aof(pair.0, &commands("SET a 1")))
        );
    }
}

#[test]
fn damaged_snapshots() {
    for pair in PAIRS {
        let whole = snapshot(pair.0);
        let body = &whole[..whole.len() - 8];
        let cases = [
            ("whole", whole.clone()),
            ("empty", Vec::new()),
            ("cut in the header", whole[..7].to_vec()),
            ("cut in a key", whole[..whole.len() - 12].to_vec()),
            ("cut in the checksum", whole[..whole.len() - 1].to_vec()),
            ("a changed value", replaced(&whole, b"hello", b"jello")),
            ("no checksum", [body, &[0; 8]].concat()),
            ("bytes after the end", [&whole[..], &commands("SET z 1")].concat()),
            ("a newer version", [b"REDIS0011", &whole[9..]].concat()),
            ("a bad magic", [b"RADIS", &whole[5..]].concat()),
        ];
        for (what, bytes) in cases {
            for checked in ["yes", "no"] {
                judge(pair, what, &[("rdbchecksum", checked)], &vec![("dump.rdb".to_owned(), bytes.clone())]);
            }
            judge(pair, &format!("preamble, {what}"), &[AOF], &vec![("appendonly.aof".to_owned(), bytes)]);
        }
        judge(pair, "a snapshot and no AOF", &[AOF], &vec![("dump.rdb".to_owned(), whole)]);
        judge(pair, "an AOF that is switched off", &[], &aof(pair.0, &commands("SET a 1")));
    }
}

#[test]
fn debug_reload_of_a_damaged_snapshot() {
    for pair in PAIRS {
        let whole = snapshot(pair.0);
        let cases = [
            ("a bad magic", [b"X", &whole[1..]].concat()),
            ("a newer version", [b"REDIS0099", &whole[9..]].concat()),
            ("empty", Vec::new()),
            ("cut in a key", whole[..whole.len() - 12].to_vec()),
            ("a changed value", replaced(&whole, b"hello", b"jello")),
        ];
        for (what, bytes) in cases {
            let Some(mut both) = Pair::start(pair, &[], &Files::new()) else { continue };
            let context = format!("{}: {what}", pair.0);
            both.agree("SET mine 1");
            both.lab.put_file("dump.rdb", bytes.clone()).unwrap();
            fs::write(both.real.dir().join("dump.rdb"), bytes).unwrap();
            both.client().send(b"DEBUG RELOAD NOSAVE\r\n");
            let reply = both.client().receive().ok();
            assert_eq!(both.lab.run("DEBUG RELOAD NOSAVE").ok().flatten(), reply, "{context}");
            if reply.is_some() {
                assert_eq!(both.lab.data(), both.client().data(), "{context}");
                both.assert_same_info(&context);
            } else {
                both.wait_for_exit();
            }
            assert_same(both.logs(), &context);
        }
    }
}

#[test]
fn damaged_directories() {
    let (base, incr) = (snapshot(Profile::V7_0), commands("SET b 2; SET c 3"));
    let manifest = "file b.rdb seq 1 type b\nfile one seq 1 type i\nfile two seq 2 type i\n";
    let whole = [("b.rdb", &base[..]), ("one", &incr), ("two", &incr)];
    let cases = [
        ("whole", directory(manifest, &whole)),
        ("a cut file is not the last", directory(manifest, &[whole[0], ("one", &incr[..40]), whole[2]])),
        ("a missing file", directory(manifest, &whole[..2])),
        ("an empty file", directory(manifest, &[whole[0], ("one", b""), whole[2]])),
        ("a cut base", directory(manifest, &[("b.rdb", &base[..90]), whole[1], whole[2]])),
        ("a newer base", directory(manifest, &[("b.rdb", b"REDIS0011"), whole[1], whole[2]])),
        ("only a base", directory("file b.rdb seq 4 type b\n", &whole)),
        ("history", directory("file b.rdb seq 2 type b\nfile one seq 1 type h\nfile two seq 2 type i\n", &whole)),
        ("an empty manifest", directory("", &whole)),
        ("a line without a type", directory("file b.rdb seq 1\n", &whole)),
        ("two bases", directory("file b.rdb seq 1 type b\nfile one seq 2 type b\n", &whole)),
        ("an old file too", [directory(manifest, &whole), aof(Profile::V6_2, &commands("SET old 1"))].concat()),
        ("half adopted", [directory("file appendonly.aof seq 1 type b\n", &[]), aof(Profile::V6_2, &incr)].concat()),
    ];
    for (what, files) in cases {
        judge(PAIRS[1], what, &[AOF], &files);
    }
}
