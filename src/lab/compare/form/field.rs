//! The fields of a comparison's form: their names, their defaults, and what each may hold.

use std::ops::RangeInclusive;

use crate::{
    lab::line::{parse_duration, show_duration},
    os::{Micros, SECOND},
    server::{
        config::{ConfFile, parse_bytes},
        profile::Profile,
    },
};

/// What a field may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A whole number, from the first to the second inclusive.
    Number(u64, u64),
    /// A time such as `300ms`, from the first to the second inclusive.
    Duration(Micros, Micros),
    /// One of these words.
    Choice(&'static [&'static str]),
    /// A value of Redis's `save` setting: pairs of seconds and changes, or nothing.
    SavePoints,
    /// Bytes a second, such as `100mb`, or nothing for no limit.
    Bandwidth,
}

/// One thing that the user can choose.
#[derive(Debug, PartialEq, Eq)]
pub struct Field {
    /// Its name in a link. A setting of Redis has the name that it has in redis.conf.
    pub name: &'static str,
    /// What it may hold.
    pub kind: Kind,
    /// What it holds until a preset or the user changes it.
    pub(super) default: &'static str,
}

/// The bytes a second that a disk can have.
const BANDWIDTHS: RangeInclusive<u64> = (1 << 20)..=(64 << 30);

const YES_NO: Kind = Kind::Choice(&["yes", "no"]);

/// The fields that are the same for every run.
pub const WORKLOAD: &[Field] = &[
    // How many keys there are at the start, and the bytes in each value.
    Field::new("keys", Kind::Number(1, 200_000), "5000"),
    Field::new("size", Kind::Number(1, 65_536), "100"),
    // Writes a second, and the percentage of the keys that they fall on.
    Field::new("rate", Kind::Number(1, 20_000), "200"),
    Field::new("spread", Kind::Number(1, 100), "100"),
    // How long a child takes, and the GiB that the process pretends to hold.
    Field::new("child", Kind::Duration(0, 60 * SECOND), "1s"),
    Field::new("process", Kind::Number(0, 64), "0"),
    Field::new("seed", Kind::Number(0, u32::MAX as u64), "1"),
    // How long after the workload began the big key is touched, and fsyncs begin to fail.
    Field::new("fault-at", Kind::Duration(0, 3600 * SECOND), "10s"),
    // How the run ends, how long after the workload began, and how long SIGTERM gives it.
    Field::new("crash", Kind::Choice(&["power-cut", "kill", "term"]), "power-cut"),
    Field::new("at", Kind::Duration(SECOND, 3600 * SECOND), "30s"),
    Field::new("grace", Kind::Duration(0, 300 * SECOND), "10s"),
];

/// The fields of which each run has its own.
pub const CONFIGURATION: &[Field] = &[
    Field::new("profile", Kind::Choice(&["textbook", "6.2", "7.0"]), "7.0"),
    // Settings of Redis.
    Field::new("appendonly", YES_NO, "no"),
    Field::new("appendfsync", Kind::Choice(&["always", "everysec", "no"]), "everysec"),
    Field::new("aof-use-rdb-preamble", YES_NO, "yes"),
    Field::new("auto-aof-rewrite-percentage", Kind::Number(0, 10_000), "100"),
    Field::new("no-appendfsync-on-rewrite", YES_NO, "no"),
    Field::new("save", Kind::SavePoints, ""),
    // The machine.
    Field::new("huge-pages", Kind::Choice(&["no", "split", "yes"]), "no"),
    Field::new("fsync-latency", Kind::Duration(0, 10 * SECOND), "5ms"),
    Field::new("write-stalls", YES_NO, "yes"),
    Field::new("bandwidth", Kind::Bandwidth, ""),
    Field::new("fsync-errors", YES_NO, "no"),
    // The MiB in one more key, and the command that changes a byte of it.
    Field::new("big-key", Kind::Number(0, 32), "0"),
    Field::new("touch", Kind::Choice(&["append", "setrange"]), "append"),
    // The what-if: deltas in place of full snapshots.
    Field::new("incremental", YES_NO, "no"),
];

/// What is wrong with a value. It holds what a message needs to say what would be right.
#[derive(Clone, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Flaw {
    /// It is not a whole number within the field's range.
    Number {
        /// The smallest that is allowed.
        least: u64,
        /// The largest that is allowed.
        most: u64,
    },
    /// It is not a time within the field's range.
    Duration {
        /// The shortest that is allowed, as it would be typed.
        least: String,
        /// The longest that is allowed, as it would be typed.
        most: String,
    },
    /// It is none of the field's words.
    Choice {
        /// Those words, with commas between them.
        choices: String,
    },
    /// Redis would refuse it as a value of `save`.
    SavePoints,
    /// It is not a size that a disk could move in a second.
    Bandwidth,
    /// The values of all the keys are too large together.
    TooMuchData {
        /// The limit, in MiB.
        most: u64,
    },
    /// The values written before the crash are too large together.
    TooMuchTraffic {
        /// The limit, in MiB.
        most: u64,
    },
    /// There are too many writes before the crash.
    TooManyWrites {
        /// The limit.
        most: u64,
    },
    /// Incremental snapshots stand in for full ones, so they need save points, and the AOF off.
    NeedsSnapshots,
    /// A delta is taken at a fork, so none would stand in for the last snapshot of a shutdown.
    NeedsCrash,
    /// A delta holds only real keys, so it cannot be set against a snapshot that a bandwidth pads to the process's size.
    NeedsRealSize,
    /// A fault would not begin before the crash.
    AfterCrash,
}

impl Field {
    const fn new(name: &'static str, kind: Kind, default: &'static str) -> Field {
        Field { name, kind, default }
    }
}

impl Kind {
    /// Whether a field of this kind may hold `text`.
    pub(super) fn accepts(self, text: &str) -> bool {
        match self {
            Kind::Number(least, most) => text.parse().is_ok_and(|number| (least..=most).contains(&number)),
            Kind::Duration(least, most) => parse_duration(text).is_ok_and(|time| (least..=most).contains(&time)),
            Kind::Choice(choices) => choices.contains(&text),
            Kind::SavePoints => {
                let spec = Profile::default().spec();
                ConfFile::empty(spec).set("save", text, spec).is_ok()
            }
            Kind::Bandwidth => text.is_empty() || parse_bytes(text).is_some_and(|bytes| BANDWIDTHS.contains(&bytes)),
        }
    }

    /// The flaw of any text that this kind does not accept.
    pub(super) fn flaw(self) -> Flaw {
        match self {
            Kind::Number(least, most) => Flaw::Number { least, most },
            Kind::Duration(least, most) => Flaw::Duration { least: show_duration(least), most: show_duration(most) },
            Kind::Choice(choices) => Flaw::Choice { choices: choices.join(", ") },
            Kind::SavePoints => Flaw::SavePoints,
            Kind::Bandwidth => Flaw::Bandwidth,
        }
    }
}
