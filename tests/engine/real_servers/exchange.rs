//! Real servers load our files, and we load theirs.

use durascope::{Lab, Options, Profile};

use super::{Files, Pair, now};
use crate::support::{
    data::{Dice, Redis, files_of},
    real::{PAIRS, Release},
};

/// Writes that come out the same everywhere: nothing random, and no deadline that is near.
fn writes(dice: &mut Dice, count: usize) -> String {
    let lines =
        std::iter::repeat_with(|| dice.write(now().as_secs() + 100_000)).filter(|line| !line.starts_with("SPOP"));
    lines.take(count).collect::<Vec<String>>().join(";")
}

#[test]
fn real_servers_load_our_dumps() {
    let readers = [Release::V6_2, Release::V7_0, Release::Valkey];
    for (profile, readers) in
        [(Profile::Textbook, &readers[..]), (Profile::V6_2, &readers), (Profile::V7_0, &readers[1..])]
    {
        let mut lab = Lab::new(Options::new().profile(profile).start_time_ms(now().as_millis() as u64));
        let lines = writes(&mut Dice::new(1), 300).replace(';', "\n");
        lab.run_scenario(&format!("{lines}\n.sample\nPERSIST session:1\nBGSAVE\n.wait 1s")).unwrap();
        for setup in readers.iter().filter_map(|release| release.setup()) {
            let real = setup.file("dump.rdb", &lab.file("dump.rdb").unwrap()).start().unwrap();
            assert!(real.connect().data() == lab.data(), "{profile}\n{}", real.log());
        }
    }
}

#[test]
fn each_loads_the_others_aof_and_the_manifests_are_identical() {
    for (pair, preamble) in PAIRS.into_iter().flat_map(|pair| [(pair, "yes"), (pair, "no")]) {
        let settings = [("appendonly", "yes"), ("aof-use-rdb-preamble", preamble)];
        let Some(mut both) = Pair::start(pair, &settings, &Files::new()) else { continue };
        let mut dice = Dice::new(2);
        for stage in [
            "PING",
            "BGREWRITEAOF; settle",
            "CONFIG SET rdb-key-save-delay 60000000; BGREWRITEAOF; CONFIG SET appendonly no; CONFIG SET rdb-key-save-delay 0; \
             CONFIG SET appendonly yes; settle",
            "CONFIG SET appendonly no; BGREWRITEAOF; settle; CONFIG SET appendonly yes; settle",
        ] {
            both.agree(&format!(
                "{stage}; SELECT 0; {}; CONFIG SET appendfsync always; SET last 1",
                writes(&mut dice, 60)
            ));
            let listing = both.files().map(|files| {
                let shown = |(name, bytes): (String, Vec<u8>)| match name.ends_with("manifest") {
                    true => String::from_utf8(bytes).unwrap(),
                    false => name,
                };
                files.into_iter().map(shown).collect()
            });
            super::assert_same(listing, stage);
            let expected = both.client().data();
            for files in both.files() {
                let mut loaded = Pair::start(pair, &settings, &files).unwrap();
                assert!(loaded.lab.data() == expected && loaded.client().data() == expected, "{stage}");
            }
            both.agree("SELECT 0");
        }
    }
}

#[test]
fn a_single_file_aof_is_adopted_and_then_rewritten_away() {
    let mut old = Lab::new(Options::new());
    old.run_scenario(".conf appendonly yes\nRPUSH l a\nBGREWRITEAOF\n.wait 1s\nRPUSH l b").unwrap();
    let Some(mut both) = Pair::start(PAIRS[1], &[("appendonly", "yes")], &files_of(&old)) else { return };
    both.agree("RPUSH l c; LRANGE l 0 -1");
    let [ours, real] = both.files();
    assert_eq!(ours, real);
    both.agree("BGREWRITEAOF; settle");
    let [ours, real] = both.files().map(|files| files[1..].to_vec());
    assert_eq!(ours, real);
    super::assert_same(both.logs(), "adopting");
}
