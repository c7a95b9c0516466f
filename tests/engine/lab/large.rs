//! Files that the loader cannot take in at one look, and a history with many checkpoints.

use durascope::{Lab, Options, Profile};

use super::{PROFILES, play};
use crate::support::data::{Dice, Redis, files_of};

/// Many small keys, and single values that are larger than the loader's window.
fn large_lab(profile: Profile, conf: &str) -> Lab {
    let mut lab = play(Options::new().profile(profile), &format!(".conf rdbcompression no\n{conf}"));
    let mut dice = Dice::new(1);
    for number in 0..1500 {
        let size = if number % 500 == 250 { 700_000 } else { dice.below(400) };
        lab.ask(&["SET", &format!("s{number}"), &"x".repeat(size)]);
        lab.ask(&["HSET", "h", &format!("f{number}"), &"y".repeat(dice.below(400))]);
        lab.ask(&["SADD", &format!("e{}", number % 7), &format!("a{number}"), &format!("b{number}")]);
    }
    lab
}

#[test]
fn large_files_load_whole() {
    for profile in PROFILES {
        for (conf, last) in [("", "SAVE"), (".conf appendonly yes", "PING"), (".conf appendonly yes", "BGREWRITEAOF")] {
            let mut lab = large_lab(profile, conf);
            let before = lab.data();
            lab.run_scenario(&format!("{last}\n.wait 2s\n.kill\n.start")).unwrap();
            assert!(lab.data() == before, "{profile}, {last}");
        }
    }
}

#[test]
fn damage_far_into_a_large_file_is_found_where_it_is() {
    let mut lab = large_lab(Profile::V6_2, ".conf appendonly yes");
    lab.run_scenario("SAVE\nSET last 1\n.kill").unwrap();
    let [(_, aof), (_, rdb)] = &files_of(&lab)[..] else { panic!("an AOF and a snapshot") };

    lab.run_scenario(".file cut appendonly.aof -1\n.start\n.kill").unwrap();
    assert_eq!(lab.file("appendonly.aof").unwrap(), aof[..aof.len() - "*3 $3 SET $4 last $1 1 ".len() - 7]);

    let in_a_value = rdb.windows(1000).rposition(|bytes| bytes == [b'x'; 1000]).unwrap();
    lab.run_scenario(&format!(".conf appendonly no\n.file edit dump.rdb {in_a_value} z")).unwrap();
    assert!(lab.run(".start").unwrap_err().to_string().contains("Wrong RDB checksum"));
    lab.run(&format!(".file cut dump.rdb {in_a_value}")).unwrap();
    assert!(lab.run(".start").unwrap_err().to_string().contains("Unexpected EOF"));
}

#[test]
fn seeking_agrees_with_playing_after_checkpoints_have_been_thinned() {
    let mut lab = play(Options::new().keep_history(), ".conf appendonly yes\n.workload 10000 500 20");
    let mut visited = Vec::new();
    for _ in 0..15 {
        lab.run(".wait 1s").unwrap();
        visited.push((lab.position(), lab.fingerprint()));
    }
    for &(position, fingerprint) in visited.iter().rev() {
        lab.seek(position);
        assert_eq!(lab.fingerprint(), fingerprint);
    }
}
