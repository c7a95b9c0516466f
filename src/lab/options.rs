//! How a lab begins. With its actions, this decides all that it will ever do.

use super::{budget::Pool, line::Line, version::Version};
use crate::{
    os::{MILLISECOND, model::Model},
    server::{host::Host, profile::Profile},
};

/// 2026-01-01, for labs that are given no time.
const DEFAULT_START_MS: u64 = 1_767_225_600_000;
/// The year 3000, which is the latest that a lab can start.
pub const MAX_START_MS: u64 = 32_503_680_000_000;

/// How a [`Lab`](crate::Lab) begins. The default is Redis 6.2, seed 0, on 2026-01-01.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    /// The version of the scenario format, which decides some of the machine's defaults.
    pub(crate) version: Version,
    /// Which Redis to simulate.
    pub(crate) profile: Profile,
    /// The seed of every random choice.
    pub(crate) seed: u64,
    /// The Unix time at which the lab begins.
    pub(crate) start_time_ms: u64,
    /// Whether every modelled latency is zero.
    instant: bool,
    /// Whether the lab records its actions.
    pub(crate) keep_history: bool,
    /// Whether it follows what becomes of each line.
    pub(crate) keep_trails: bool,
    /// The real memory that the lab has to stay within. It decides where the lab stops, never what happens in it.
    pub(crate) pool: Option<Pool>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            version: Version::default(),
            profile: Profile::default(),
            seed: 0,
            start_time_ms: DEFAULT_START_MS,
            instant: false,
            keep_history: false,
            keep_trails: false,
            pool: None,
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Options {
        Options::default()
    }

    /// Which Redis to simulate.
    pub fn profile(self, profile: Profile) -> Options {
        Options { profile, ..self }
    }

    /// Decides the order of hash tables and every random choice.
    pub fn seed(self, seed: u64) -> Options {
        Options { seed, ..self }
    }

    /// Unix time in milliseconds, up to the year 3000. Give the real time if a real server is to load the files.
    pub fn start_time_ms(self, start_time_ms: u64) -> Options {
        Options { start_time_ms: start_time_ms.min(MAX_START_MS), ..self }
    }

    /// Makes every modelled latency zero, so that the clock moves only by waiting.
    pub fn instant(self) -> Options {
        Options { instant: true, ..self }
    }

    /// Records every action, for [`Lab::seek`](crate::Lab::seek) and [`Lab::scenario`](crate::Lab::scenario).
    pub fn keep_history(self) -> Options {
        Options { keep_history: true, ..self }
    }

    /// Starts on the whole second before `now_ms`. Redis's timers compare whole seconds, so the fraction would change
    /// what a crash loses.
    #[doc(hidden)]
    pub fn start_about(self, now_ms: u64) -> Options {
        let fraction_ms = now_ms % 1000;
        self.start_time_ms(now_ms - fraction_ms)
    }

    /// Follows what becomes of each line, for [`Lab::trails`](crate::Lab::trails).
    #[doc(hidden)]
    pub fn keep_trails(self) -> Options {
        Options { keep_trails: true, ..self }
    }

    /// Makes the lab stop before it and the others in `pool` hold more than that has.
    #[doc(hidden)]
    pub fn within(self, pool: &Pool) -> Options {
        Options { pool: Some(pool.clone()), ..self }
    }

    /// These options as a header line changes them. `None` if the line is not a header.
    pub(super) fn with_header(&self, line: &Line) -> Option<Options> {
        match *line {
            Line::Version(version) => Some(Options { version, ..self.clone() }),
            Line::Profile(profile) => Some(self.clone().profile(profile)),
            Line::Seed(seed) => Some(self.clone().seed(seed)),
            Line::Clock(start_time_ms) => Some(self.clone().start_time_ms(start_time_ms)),
            _ => None,
        }
    }

    /// The machine that a lab with these options begins on.
    pub(crate) fn host(&self) -> Host {
        let model = if self.instant { Model::instant() } else { Model::typical() };
        let mut host = Host::new(self.profile, self.seed, self.start_time_ms as i64 * MILLISECOND, model);
        if self.keep_trails {
            // The console's connections come before the workload's, whose writes are too many to look at.
            host.watch_clients_below(super::workload::BACKGROUND);
        }
        host
    }
}
