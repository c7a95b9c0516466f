//! The same seeded random commands go to the engine and to a real server, and nothing may differ.
//!
//! DURASCOPE_COMMANDS sets how many go to each release, and DURASCOPE_SEED the first seed.

mod generate;
mod judge;
mod one_key;
mod twins;

use std::env;

use durascope::Profile;

pub use self::generate::TEMPLATES;
use self::{
    generate::Generator,
    judge::Judge,
    twins::{Twins, Verdict},
};
use crate::support::real::{PAIRS, Release};

type Args = Vec<Vec<u8>>;

/// Each seed gets fresh servers, so that a failure is quick to repeat.
const COMMANDS_PER_SEED: u64 = 2000;

fn words(line: &str) -> Args {
    line.split(' ').map(Vec::from).collect()
}

fn play(judge: &mut Judge, generator: &mut Generator) -> Verdict {
    let mut judged = 0;
    while judged < COMMANDS_PER_SEED || judge.queued.is_some() {
        generator.now_ms = judge.twins.now_ms;
        let args = match (generator.below(2000), judge.queued.is_some()) {
            (0..60, _) => {
                let most = if generator.percent(30) { 2 } else { 700 };
                judge.twins.wait(1 + generator.below(most) as u64);
                continue;
            }
            (60..62, _) => words(["flushdb", "FLUSHDB async", "flushall", "flushall now"][generator.below(4)]),
            (62..500, true) => words("exec"),
            (62..66, false) => {
                judge.reload()?;
                continue;
            }
            _ => generator.command(),
        };
        judged += u64::from(judge.run(&args)?);
        if let Some(payload) = judge.payload.take().filter(|_| generator.percent(5)) {
            generator.payloads.push(payload);
        }
    }
    judge.check_everything()
}

fn compare(profile: Profile, release: Release) {
    let setting = |name: &str, default: u64| env::var(name).map_or(default, |text| text.parse().expect(name));
    let (first, seeds) =
        (setting("DURASCOPE_SEED", 0), setting("DURASCOPE_COMMANDS", 30_000).div_ceil(COMMANDS_PER_SEED));
    let mut failures = 0;
    for seed in first..first + seeds {
        let Some(twins) = Twins::start(profile, release, seed) else { return };
        let mut generator = Generator::new(seed, twins.now_ms);
        let mut judge = Judge { twins, queued: None, payload: None };
        if let Err(difference) = play(&mut judge, &mut generator) {
            failures += 1;
            println!(
                "{profile}, seed {seed}: {difference}\n  after {}\n",
                Vec::from(judge.twins.history).join("\n        ")
            );
        }
    }
    assert_eq!(failures, 0, "of {seeds} seeds");
    println!("{profile}: {} commands, no difference", seeds * COMMANDS_PER_SEED);
}

#[test]
fn random_commands_agree_with_redis_6_2() {
    compare(Profile::V6_2, Release::V6_2);
}

#[test]
fn random_commands_agree_with_redis_7_0() {
    compare(Profile::V7_0, Release::V7_0);
}

/// Sequences that random commands reach only once in a long run.
#[test]
fn rare_sequences_agree() {
    let sequences = [
        "MULTI;PUBLISH news hello;exec",
        "MULTI;PUBLISH news hello;SELECT 1;SET s 1;exec",
        "RPUSH l a b a;LPOS l a RANK -9223372036854775808 COUNT 1",
        "RPUSH 列表 a;CONFIG SET list-max-ziplist-size 1;COPY 列表 l REPLACE;RPUSH l b c",
        "PEXPIRE l 1 \n",
    ];
    for (profile, release) in PAIRS {
        let Some(twins) = Twins::start(profile, release, 0) else { continue };
        let mut judge = Judge { twins, queued: None, payload: None };
        for line in sequences.iter().flat_map(|sequence| sequence.split(';')) {
            assert_eq!(judge.run(&words(line)), Ok(true), "{profile}: {line}");
        }
    }
}
