//! Every difference between the Redis versions that we simulate, in one table.

mod commands;

pub use commands::CommandRules;

/// Which Redis to simulate.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString, strum::EnumIter, strum::IntoStaticStr,
)]
#[non_exhaustive]
pub enum Profile {
    /// The classic design that books teach, with the commands and file format of 6.2.
    #[strum(serialize = "textbook")]
    Textbook,
    /// Redis 6.2.14.
    #[default]
    #[strum(serialize = "6.2")]
    V6_2,
    /// Redis 7.0.15.
    #[strum(serialize = "7.0")]
    V7_0,
}

/// The release whose commands, replies, propagation rules and file format apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Release {
    V6_2,
    V7_0,
}

/// Where writes go while a rewrite child runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HandOff {
    /// To the rewrite buffer, which the parent appends at the end.
    Buffer,
    /// To the rewrite buffer, which drains through a pipe to the child.
    Pipe,
    /// To a new incr file, listed in the manifest.
    Manifest,
}

/// When loading lets clients in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    Keys(u64),
    /// As often as `loading-process-events-interval-bytes` says.
    Bytes,
}

#[derive(Debug)]
pub struct ProfileSpec {
    pub version: &'static str,
    pub release: Release,
    pub commands: CommandRules,
    pub rdb_version: u32,
    pub hand_off: HandOff,
    /// Whether a new RDB or rewritten AOF holds keys that are past their deadline.
    pub saves_expired_keys: bool,
    /// Whether a replica answers nil for such a key while it waits for the master's DEL.
    pub replica_hides_expired_keys: bool,
    pub rdb_yield: Yield,
    pub aof_yield_commands: u64,
    pub only_pubsub_while_loading: bool,
    /// Settings whose default is not the one in the settings table.
    pub defaults: &'static [(&'static str, &'static str)],
}

const V6_2: ProfileSpec = ProfileSpec {
    version: "6.2.14",
    release: Release::V6_2,
    commands: commands::REDIS_6_2,
    rdb_version: 9,
    hand_off: HandOff::Pipe,
    saves_expired_keys: true,
    replica_hides_expired_keys: true,
    rdb_yield: Yield::Bytes,
    aof_yield_commands: 1000,
    only_pubsub_while_loading: false,
    defaults: &[],
};

const TEXTBOOK: ProfileSpec = ProfileSpec {
    hand_off: HandOff::Buffer,
    saves_expired_keys: false,
    replica_hides_expired_keys: false,
    rdb_yield: Yield::Keys(1000),
    only_pubsub_while_loading: true,
    defaults: &[
        ("save", "900 1 300 10 60 10000"),
        ("auto-aof-rewrite-min-size", "1mb"),
        ("aof-use-rdb-preamble", "no"),
    ],
    ..V6_2
};

const V7_0: ProfileSpec = ProfileSpec {
    version: "7.0.15",
    release: Release::V7_0,
    commands: commands::REDIS_7_0,
    rdb_version: 10,
    hand_off: HandOff::Manifest,
    aof_yield_commands: 1024,
    ..V6_2
};

impl Profile {
    pub(crate) fn spec(self) -> &'static ProfileSpec {
        match self {
            Profile::Textbook => &TEXTBOOK,
            Profile::V6_2 => &V6_2,
            Profile::V7_0 => &V7_0,
        }
    }
}
