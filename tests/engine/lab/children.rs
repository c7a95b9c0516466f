//! Whatever is written while a child runs, its file is right.

use std::time::Duration;

use durascope::{EventKind, Lab, Options, Profile};

use super::{PROFILES, play, seeds};
use crate::support::{
    client::info_field,
    data::{Data, Dice, Redis, files_of},
};

const START_S: u64 = 1_800_000_000;
const HOUR_S: u64 = 3600;

fn write_some(lab: &mut Lab, dice: &mut Dice) {
    let now_s = START_S + lab.elapsed().as_secs();
    let mut lines: Vec<String> = (0..=dice.below(4)).map(|_| dice.write(now_s)).collect();
    match dice.below(40) {
        0 => lines.push("FLUSHDB".to_owned()),
        1..10 => lines = [vec!["MULTI".to_owned()], lines, vec!["EXEC".to_owned()]].concat(),
        _ => {}
    }
    lab.run_scenario(&lines.join("\n")).unwrap();
}

/// By then every short deadline has passed, so it does not matter when exactly we look.
fn an_hour_later(mut lab: Lab) -> Data {
    lab.wait(Duration::from_secs(HOUR_S)).unwrap();
    lab.data()
}

/// Returns the lab as it was at the fork, and as it is once the child has been reaped.
fn write_beside_child(profile: Profile, seed: u64, conf: &str, command: &str) -> (Lab, Lab) {
    let options = Options::new().profile(profile).seed(seed).start_time_ms(START_S * 1000);
    let quiet = ".conf save \"\"\n.conf auto-aof-rewrite-percentage 0\n.child duration 2s";
    let (mut lab, mut dice) = (play(options, &format!("{quiet}\n{conf}\n.sample")), Dice::new(seed));
    lab.run("PERSIST session:1").unwrap();
    (0..30).for_each(|_| write_some(&mut lab, &mut dice));
    lab.wait(Duration::from_millis(dice.pick(&[0, 1001]))).unwrap();
    let at_fork = lab.clone();
    assert!(lab.ask(&[command]).to_string().ends_with("started"));
    let busy = if command == "BGSAVE" { "rdb_bgsave_in_progress" } else { "aof_rewrite_in_progress" };
    while info_field(lab.ask(&["INFO"]), busy) == "1" {
        write_some(&mut lab, &mut dice);
        // Near the end, writes come thick enough to fall between the steps of the hand-off.
        let ending = lab.elapsed() - at_fork.elapsed() > Duration::from_millis(1990);
        lab.wait(Duration::from_millis(dice.below(if ending { 30 } else { 100 }) as u64)).unwrap();
    }
    assert!(lab.events().any(|event| event.kind() == EventKind::PageFault));
    (at_fork, lab)
}

fn loaded_from_files(profile: Profile, conf: &str, source: &Lab) -> Data {
    let mut lab = play(Options::new().profile(profile).start_time_ms((START_S + HOUR_S) * 1000), conf);
    files_of(source).into_iter().for_each(|(name, bytes)| lab.put_file(&name, bytes).unwrap());
    lab.data()
}

#[test]
fn a_snapshot_is_the_data_at_the_fork() {
    for (profile, seed) in PROFILES.into_iter().flat_map(|profile| seeds(5).map(move |seed| (profile, seed))) {
        let (at_fork, at_end) = write_beside_child(profile, seed, "", "BGSAVE");
        let expected = an_hour_later(at_fork);
        assert!(loaded_from_files(profile, "", &at_end) == expected, "{profile}, seed {seed}");
        assert!(an_hour_later(at_end) != expected);
    }
}

#[test]
fn a_rewritten_aof_is_the_data_at_the_end() {
    for (profile, seed) in PROFILES.into_iter().flat_map(|profile| seeds(4).map(move |seed| (profile, seed))) {
        for preamble in ["yes", "no"] {
            let conf = format!(".conf appendonly yes\n.conf aof-use-rdb-preamble {preamble}");
            let (_, at_end) = write_beside_child(profile, seed, &conf, "BGREWRITEAOF");
            assert!(at_end.log().any(|line| line.ends_with("rewrite finished successfully")));
            let loaded = loaded_from_files(profile, &conf, &at_end);
            assert!(loaded == an_hour_later(at_end), "{profile}, seed {seed}, preamble {preamble}");
        }
    }
}
