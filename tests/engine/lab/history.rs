//! Rewinding, branching and exporting all lead to the state that playing leads to.

use durascope::{Lab, Options, Position};

use super::{PROFILES, play, seeds};
use crate::support::data::{Dice, Redis};

const LINES: &str = "BGSAVE|BGREWRITEAOF|SAVE|MULTI|EXEC|SHUTDOWN|DEBUG SLEEP 0.2|DEBUG RELOAD|SUBSCRIBE c|PUBLISH c x|\
    .send BGREWRITEAOF|.send INCR n|.send SAVE|.send INCR n|.step|.step 3|.step 7|.wait 0s|.wait 1us|.wait 130ms|.wait 2s|\
    .kill|.power-cut torn|.start|.start|.boot|.boot|.client 1|.client 2|.client replica|.replica start|.replica lag 50ms|\
    .workload 900 50 20|.workload off|.child hold|.child release|.child kill|.child duration 1s|.disk fsync-latency 1s|\
    .sample|.file cut appendonly.aof -3|.conf appendfsync always|\">x\" \"#\"|a:1>b c|\".kill\"|SET \"\\xff\\r\\n\" 名";

/// Plays random lines, and returns the positions passed with their fingerprints.
fn wander(lab: &mut Lab, dice: &mut Dice, lines: usize) -> Vec<(Position, u64)> {
    let mut visited = Vec::new();
    for _ in 0..lines {
        match dice.below(4) {
            0 => _ = lab.run(&dice.write(1_767_225_600)),
            1 => _ = lab.step(),
            _ => _ = lab.run(dice.one_of(LINES)),
        }
        visited.push((lab.position(), lab.fingerprint()));
    }
    visited
}

fn assert_replays(lab: &Lab) {
    let scenario = lab.scenario().unwrap();
    let replayed = play(Options::new(), &scenario);
    assert_eq!((replayed.position(), replayed.fingerprint()), (lab.position(), lab.fingerprint()), "{scenario}");
}

fn revisit(lab: &mut Lab, dice: &mut Dice, visited: &[(Position, u64)]) {
    for round in 0..12 {
        let (position, fingerprint) = dice.pick(visited);
        lab.seek(position);
        assert_eq!((lab.position(), lab.fingerprint()), (position, fingerprint), "{}", lab.scenario().unwrap());
        // This also reaches places inside a command, a load or a wait, where no line ever stopped.
        (0..dice.below(6)).for_each(|_| _ = lab.step());
        if round % 3 == 0 {
            assert_replays(lab);
        }
    }
}

#[test]
fn seeking_and_exporting_agree_with_playing() {
    for seed in seeds(12) {
        let options = Options::new().profile(PROFILES[seed as usize % 3]).seed(seed).keep_history();
        let (mut lab, mut dice) = (play(options, ".conf appendonly yes\n.boot"), Dice::new(seed));
        let mut visited = wander(&mut lab, &mut dice, 90);
        revisit(&mut lab, &mut dice, &visited);

        visited.truncate(1 + dice.below(visited.len()));
        lab.seek(visited[visited.len() - 1].0);
        lab.run(".conf hz 20").unwrap();
        visited.extend(wander(&mut lab, &mut dice, 40));
        revisit(&mut lab, &mut dice, &visited);
    }
}

#[test]
fn comments_added_anywhere_in_the_past_come_back_at_the_same_positions() {
    for seed in seeds(6) {
        let options = Options::new().profile(PROFILES[seed as usize % 3]).seed(seed).keep_history();
        let mut lab = play(options, ".conf appendonly yes\n.boot");
        let mut dice = Dice::new(seed);
        let visited = wander(&mut lab, &mut dice, 60);
        let end = lab.position();
        for number in 0..20 {
            lab.seek(dice.pick(&visited).0);
            (0..dice.below(4)).for_each(|_| _ = lab.step());
            lab.run(&format!("# comment {number}")).unwrap();
        }
        lab.seek(end.max(lab.comments()[19].position));
        assert_replays(&lab);
        let replayed = play(Options::new().keep_history(), &lab.scenario().unwrap());
        assert_eq!(replayed.comments(), lab.comments());
    }
}

#[test]
fn a_position_from_an_abandoned_branch_does_no_harm() {
    let mut lab = play(Options::new().keep_history(), "SET a 1");
    let fork = lab.position();
    lab.run_scenario("SET b 1\nSET c 1").unwrap();
    let abandoned = lab.position();
    lab.seek(fork);
    lab.run_scenario(".wait 5s\n.send SET d 1\n.send SET e 1\n.send SET f 1\n.step 2").unwrap();
    lab.seek(fork);
    lab.seek(abandoned);
    assert_replays(&lab);
}

#[test]
fn waits_that_were_allowed_one_by_one_are_not_exported_as_one_that_is_refused() {
    assert_replays(&play(Options::new().keep_history(), ".workload 4 1 16mb\n.kill\n.wait 100s\n.wait 100s"));
}

/// Later releases must open this file as it is.
#[test]
fn a_version_1_scenario_still_opens() {
    let mut lab = play(Options::new(), include_str!("fixtures/version-1.txt"));
    assert_eq!(lab.texts(&["MGET", "kept", "名字", "from-file"]), ["1", "a b", "yes"]);
    assert_eq!(lab.ask(&["EXISTS", "lost"]).to_string(), "(integer) 0");
}
