//! However generously pasted text is read, a lab's own scenario is read as it was written.

use durascope::Profile;
use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg64;

use super::{assert_replays, new_lab, notes, replies, setting};
use crate::lab::seeds;

/// Commands that would be something else if they were pasted. None has a word that needs quotes.
const LOOKALIKES: &str = "save 900 1|appendonly yes|maxmemory 1gb|ok|HELP|clear|chmod 555 data|。wait 1s|＃ x|// x|^C|\
    redis＞ PING|rdb_saves:1|1:M 24 Dec 2026 04:55:52.119 * Ready|$ ls|*1|$4|PING|monitor|replicaof a 1";

#[test]
fn version_1_sends_every_bare_line_to_redis() {
    let lines: Vec<&str> = LOOKALIKES.split('|').chain(["1.000000 [0 a:1] \"a b\""]).collect();
    let mut sent = new_lab(Profile::V6_2);
    sent.run(".version 1").unwrap();
    let mut typed = sent.clone();
    let mut expected = Vec::new();
    for line in &lines {
        let args = durascope::internal::words::split(line.as_bytes()).unwrap();
        expected.push(sent.command(&args).unwrap().to_string());
        typed.run(line).unwrap();
    }

    let mut stored = new_lab(Profile::V6_2);
    assert_eq!(replies(&mut stored, &format!(".version 1\n{}", lines.join("\n"))), expected);
    assert_eq!([stored.fingerprint(), typed.fingerprint()], [sent.fingerprint(); 2]);
    assert_eq!(notes(&mut stored), [""; 0]);
    assert_eq!(setting(&mut stored, "appendonly"), "no");
    assert_replays(&stored);
}

#[test]
fn version_1_keeps_its_replies_to_config_set() {
    let mut lab = new_lab(Profile::V6_2);
    let replies = replies(&mut lab, ".version 1\nCONFIG SET maxmemroy 1\nCONFIG SET include x");
    assert!(replies[0].contains("is a real Redis setting") && replies[1].contains("Unsupported"), "{replies:?}");
}

/// Lines made of pieces that mean something to the reader of pasted text.
fn random_words(random: &mut Pcg64) -> Vec<&'static str> {
    let others =
        ["echo", ">", "redis>", "\"", "'", "\\", "", "#", "\x1b[", "0m", "1.000000", "[0", "a:1]", "\"GET\"", "“", "."];
    let pieces: Vec<&str> = LOOKALIKES.split(['|', ' ']).chain(others).chain(["\u{3000}", "SET", "名"]).collect();
    let lookalikes: Vec<&str> = LOOKALIKES.split('|').collect();
    let mut below = |bound: usize| random.next_u32() as usize % bound;
    let mut words: Vec<&str> = lookalikes[below(lookalikes.len())].split(' ').take(below(4)).collect();
    for _ in 0..=below(3) {
        words.push(pieces[below(pieces.len())]);
    }
    words
}

#[test]
fn any_command_that_was_sent_is_exported_as_one() {
    for seed in seeds(40) {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut lab = new_lab(Profile::V7_0);
        for line in LOOKALIKES.split('|').chain(["echo 1 > x"]) {
            lab.command(&line.split(' ').collect::<Vec<_>>()).unwrap();
            lab.command(&random_words(&mut random)).unwrap();
        }
        assert_replays(&lab);
    }
}

#[test]
fn any_text_runs_and_replays_or_is_refused_whole() {
    for seed in seeds(1500) {
        let mut random = Pcg64::seed_from_u64(seed);
        let separator = if seed % 4 == 0 { "" } else { " " };
        let lines: Vec<String> = (0..3).map(|_| random_words(&mut random).join(separator)).collect();
        let mut lab = new_lab(Profile::V7_0);
        match lab.run_scenario(&lines.join("\n")) {
            Ok(_) => assert_replays(&lab),
            Err(error) => assert_eq!(lab.history().unwrap().actions().len(), 0, "{error}\n{lines:?}"),
        }
    }
}
