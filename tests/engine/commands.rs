//! The command table against real servers' own, and the refusals that keep a simulation small.

use std::collections::BTreeMap;

use durascope::{Lab, Options, Profile, Reply};

use crate::{
    differential::TEMPLATES,
    support::{
        client::{bulk, items},
        real::PAIRS,
    },
};

fn lab(profile: Profile) -> Lab {
    Lab::new(Options::new().profile(profile).instant())
}

fn run(lab: &mut Lab, line: &str) -> Reply {
    lab.run(line).unwrap().unwrap()
}

/// The arity, the flags that we keep, and the positions of the keys.
fn essentials(info: Reply) -> Vec<Reply> {
    let mut fields = items(info)[..6].to_vec();
    let kept = |flag: &Reply| ["write", "readonly", "denyoom", "loading"].contains(&flag.to_string().as_str());
    fields[2] = Reply::Array(items(fields[2].clone()).into_iter().filter(kept).collect());
    fields
}

#[test]
fn every_real_command_is_either_described_alike_or_said_to_be_left_out() {
    for (profile, release) in PAIRS {
        let Some(setup) = release.setup() else { continue };
        let (server, mut lab) = (setup.start().unwrap(), lab(profile));
        for theirs in items(server.connect().run("COMMAND")).into_iter().map(essentials) {
            let name = String::from_utf8(bulk(theirs[0].clone())).unwrap();
            match items(run(&mut lab, &format!("COMMAND INFO {name}"))).remove(0) {
                // Not commands: 6.2 lists them to catch web requests.
                Reply::Nil if name == "post" || name == "host:" => {}
                Reply::Nil => assert!(run(&mut lab, &name).to_string().contains("leaves out"), "{profile} {name}"),
                // 7.0 puts the flags of these on their subcommands.
                ours if name == "client" || name == "config" => assert_eq!(essentials(ours)[1], theirs[1]),
                ours => assert_eq!(essentials(ours), theirs, "{profile} {name}"),
            }
        }
    }
}

#[test]
fn the_differential_test_has_a_template_for_every_command_on_keys() {
    let words: Vec<&str> = TEMPLATES.split([' ', '\n', '|', ',']).chain(["flushdb", "flushall"]).collect();
    for (profile, _) in PAIRS {
        for command in items(run(&mut lab(profile), "COMMAND")).into_iter().map(essentials) {
            let (name, flags) = (String::from_utf8(bulk(command[0].clone())).unwrap(), command[2].to_string());
            let on_keys = flags.contains("write") || flags.contains("readonly");
            assert!(!on_keys || words.contains(&name.as_str()), "{name}");
        }
    }
}

#[test]
fn a_command_too_large_to_simulate_is_refused_and_changes_nothing() {
    let mut lab = lab(Profile::V7_0);
    for line in [
        "SET small 1",
        "SETRANGE big 999999 x",
        "SADD set a",
        "HSET hash f v",
        "ZADD zset 1 a",
        "SETRANGE half 536870911 x",
    ] {
        run(&mut lab, line);
    }
    lab.command(&["SADD", "wide", &"x".repeat(1_000_000)]).unwrap();
    let state = |lab: &mut Lab| ["DBSIZE", "OBJECT ENCODING small", "GET small"].map(|line| run(lab, line));
    let before = state(&mut lab);
    for (line, cause) in [
        ("SETRANGE small 536870911 x", "OOM"),
        ("SETRANGE new 536870911 x", "OOM"),
        ("SETBIT new 4294967295 1", "OOM"),
        ("SETRANGE new 9223372036854775807 x", "maximum allowed size"),
        ("SRANDMEMBER set -9223372036854775807", "ask for less"),
        ("HRANDFIELD hash -100000000 WITHVALUES", "ask for less"),
        ("ZRANDMEMBER zset -100000000", "ask for less"),
        (&format!("MGET{}", " big".repeat(1000)), "ask for less"),
        (&format!("SUNION{}", " wide".repeat(1000)), "ask for less"),
        (&format!("ZUNION 1000{}", " wide".repeat(1000)), "ask for less"),
        ("LCS big big", "too long"),
    ] {
        let reply = run(&mut lab, line);
        assert!(matches!(reply, Reply::Error(_)) && reply.to_string().contains(cause), "{line}: {reply}");
        assert_eq!(state(&mut lab), before, "{line}");
    }
}

#[test]
fn scanning_a_few_at_a_time_finds_everything() {
    let mut lab = lab(Profile::V6_2);
    for n in 0..600 {
        for line in
            [format!("SET k{n} v"), format!("SADD set k{n}"), format!("HSET hash k{n} v"), format!("ZADD zset 1 k{n}")]
        {
            run(&mut lab, &line);
        }
    }
    for scan in ["SCAN", "SSCAN set", "HSCAN hash", "ZSCAN zset"] {
        let (mut cursor, mut found, mut pages) = (String::from("0"), Vec::new(), 0);
        while pages == 0 || cursor != "0" {
            let mut page = items(run(&mut lab, &format!("{scan} {cursor} MATCH k*")));
            found.extend(items(page.remove(1)).into_iter().map(bulk));
            cursor = String::from_utf8(bulk(page.remove(0))).unwrap();
            pages += 1;
        }
        assert!(pages > 20 && (0..600).all(|n| found.contains(&format!("k{n}").into())), "{scan}: {pages} pages");
    }
}

#[test]
fn reads_stamp_the_lru_clock_but_inspection_does_not() {
    let mut lab = lab(Profile::V6_2);
    run(&mut lab, "SET k text");
    lab.run(".wait 5s").unwrap();
    for (line, idle) in [("TYPE k", 5), ("TTL k", 5), ("EXISTS k", 5), ("GET k", 0)] {
        run(&mut lab, line);
        assert_eq!(run(&mut lab, "OBJECT IDLETIME k"), Reply::Integer(idle), "{line}");
    }
}

/// Pearson's χ² of the draws against an even spread over `members`.
fn chi_squared(draws: &[Vec<u8>], members: usize) -> f64 {
    let mut counts: BTreeMap<&[u8], f64> = BTreeMap::new();
    for draw in draws {
        *counts.entry(draw).or_default() += 1.0;
    }
    assert_eq!(counts.len(), members);
    let expected = draws.len() as f64 / members as f64;
    counts.values().map(|count| (count - expected).powi(2) / expected).sum()
}

#[test]
fn every_member_of_a_table_is_as_likely_as_any_other() {
    const MEMBERS: usize = 10;
    const DRAWS: usize = 1000;
    // An even draw from ten exceeds this less than once in a hundred thousand tries.
    const MAX_CHI_SQUARED: f64 = 40.0;
    for seed in 0..4 {
        let mut lab = Lab::new(Options::new().seed(seed).instant());
        lab.run_scenario(".conf hash-max-ziplist-entries 0\n.conf zset-max-ziplist-entries 0").unwrap();
        for n in 0..MEMBERS {
            lab.run_scenario(&format!("SADD s m{n}\nHSET h m{n} v\nZADD z 1 m{n}\nSELECT 1\nSET m{n} v\nSELECT 0"))
                .unwrap();
        }
        let check = |line: &str, draws: Vec<Vec<u8>>| {
            let chi_squared = chi_squared(&draws, MEMBERS);
            assert!(chi_squared < MAX_CHI_SQUARED, "{line}, seed {seed}: {chi_squared}");
        };
        for command in ["SRANDMEMBER s", "HRANDFIELD h", "ZRANDMEMBER z"] {
            check(command, (0..DRAWS).map(|_| bulk(run(&mut lab, command))).collect());
            for (count, times) in [(-(DRAWS as i64), 1), (2, DRAWS / 2), (5, DRAWS / 5)] {
                let line = format!("{command} {count}");
                check(&line, (0..times).flat_map(|_| items(run(&mut lab, &line))).map(bulk).collect());
            }
        }
        let pop_and_put_back = |_| {
            let member = bulk(run(&mut lab, "SPOP s"));
            lab.command(&[b"SADD", &b"s"[..], &member]).unwrap();
            member
        };
        check("SPOP", (0..DRAWS).map(pop_and_put_back).collect());
        run(&mut lab, "SELECT 1");
        check("RANDOMKEY", (0..DRAWS).map(|_| bulk(run(&mut lab, "RANDOMKEY"))).collect());
    }
}
