//! How a scenario begins: its profile, its redis.conf, and the files that are on the disk already.

use std::rc::Rc;

use base64::{Engine, prelude::BASE64_STANDARD};
use durascope::{Options, Profile};

use super::{
    data_set::{DataSet, Reader, START_MS},
    moves::Moves,
};
use crate::{
    lab::{PROFILES, play},
    support::data::{Dice, files_of},
};

const POLICIES: [&str; 3] = ["always", "everysec", "no"];
const VERSIONS: [u8; 2] = [1, 2];
/// This many seeds in a row have every combination of profile, policy and version.
pub const COMBINATIONS: u64 = (PROFILES.len() * POLICIES.len() * VERSIONS.len()) as u64;

/// Settings that are left to chance, with their choices.
const BY_CHANCE: [(&str, &str); 8] = [
    ("aof-use-rdb-preamble", "yes|no"),
    ("auto-aof-rewrite-min-size", "600|1mb"),
    ("save", "\"\"|1 3"),
    ("stop-writes-on-bgsave-error", "yes|no"),
    ("aof-load-truncated", "yes|yes|yes|yes|no"),
    // Small collections come in both encodings.
    ("hash-max-ziplist-entries", "1|512"),
    ("zset-max-ziplist-entries", "1|128"),
    ("list-max-ziplist-size", "2|-2"),
];

pub fn profile_for(seed: u64) -> Profile {
    PROFILES[seed as usize % PROFILES.len()]
}

pub struct Settings {
    /// The scenario's first lines.
    pub lines: Vec<String>,
    /// Whether they promise that no acknowledged write is ever lost.
    pub promises_all: bool,
    /// What the files that they put on the disk hold, if there are any.
    pub first_data: Option<Rc<DataSet>>,
}

impl Settings {
    pub fn new(seed: u64, dice: &mut Dice, moves: &Moves) -> Settings {
        let index = seed as usize;
        let profile = profile_for(seed);
        let policy = POLICIES[index / PROFILES.len() % POLICIES.len()];
        let version = VERSIONS[index / (PROFILES.len() * POLICIES.len()) % VERSIONS.len()];
        let appendonly = dice.one_of("yes|yes|yes|yes|no");
        let suspends_fsync = dice.one_of("yes|no|no|no");

        let mut lines = vec![
            format!(".version {version}"),
            format!(".profile {profile}"),
            format!(".seed {seed}"),
            format!(".clock {START_MS}"),
            format!(".conf appendonly {appendonly}"),
            format!(".conf appendfsync {policy}"),
            format!(".conf no-appendfsync-on-rewrite {suspends_fsync}"),
        ];
        lines.extend(BY_CHANCE.map(|(name, choices)| format!(".conf {name} {}", dice.one_of(choices))));
        if profile == Profile::V7_0 {
            lines.push(format!(".conf aof-timestamp-enabled {}", dice.one_of("yes|no")));
        }

        let mut first_data = None;
        if dice.below(3) == 0 {
            first_data = Some(put_files(&mut lines, profile, appendonly, dice, moves));
        }
        let promises_all = policy == "always" && appendonly == "yes" && suspends_fsync == "no";
        Settings { lines, promises_all, first_data }
    }
}

/// Adds the lines that put another lab's files on the disk, and returns that lab's data. Its Redis may be older.
fn put_files(
    lines: &mut Vec<String>,
    profile: Profile,
    appendonly: &str,
    dice: &mut Dice,
    moves: &Moves,
) -> Rc<DataSet> {
    let mut scenario = vec![format!(".conf appendonly {appendonly}"), ".conf appendfsync always".to_owned()];
    scenario.extend((0..8).map(|_| moves.write(dice)));
    scenario.extend([dice.one_of("BGREWRITEAOF|PING"), ".wait 300ms"].map(str::to_owned));
    scenario.extend((0..4).map(|_| moves.write(dice)));
    scenario.push("SAVE".to_owned());

    let options = Options::new().profile(dice.pick(&[profile, Profile::V6_2])).start_time_ms(START_MS as u64 - 300);
    let other = play(options.instant(), &scenario.join("\n"));
    for (name, bytes) in files_of(&other) {
        lines.push(format!(".file put {name} \"{}\"", BASE64_STANDARD.encode(bytes)));
    }
    Reader::default().memory_of(&other)
}
