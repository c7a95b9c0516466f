//! Ready-made comparisons, each sized so that its contrast is plain and its runs are short.

mod version_1;

use super::{
    form::{CONFIGURATION, Form, Group, WORKLOAD},
    record::Plot,
};
use crate::lab::version::Version;

/// A comparison that makes one point.
#[derive(Debug, PartialEq, Eq)]
pub struct Preset {
    /// Its name in a link and in the keys of its messages.
    pub id: &'static str,
    /// The version of its scenarios, and of the links that start from it.
    version: Version,
    /// The plots that show its point.
    pub focus: [Plot; 2],
    /// Where its workload departs from the defaults.
    workload: &'static str,
    /// The configurations that it compares.
    pub(super) runs: &'static [PresetRun],
}

/// One configuration of a preset.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct PresetRun {
    /// Its name in the keys of its messages.
    pub(super) name: &'static str,
    /// Where it departs from the defaults.
    changes: &'static str,
}

/// All the presets, in the order of their tabs.
pub const PRESETS: &[Preset] = &[
    Preset {
        id: "fsync",
        version: Version::Two,
        focus: [Plot::AtRisk, Plot::Latency],
        workload: "keys=500&size=2000&rate=100&at=39.7s",
        runs: &[
            PresetRun { name: "always", changes: "appendonly=yes&appendfsync=always&auto-aof-rewrite-percentage=0" },
            PresetRun {
                name: "everysec",
                changes: "appendonly=yes&appendfsync=everysec&auto-aof-rewrite-percentage=0",
            },
            PresetRun { name: "no", changes: "appendonly=yes&appendfsync=no&auto-aof-rewrite-percentage=0" },
        ],
    },
    Preset {
        id: "slow-disk",
        version: Version::Two,
        focus: [Plot::Latency, Plot::AtRisk],
        workload: "keys=500&rate=50&at=45s",
        runs: &[
            PresetRun {
                name: "always",
                changes: "appendonly=yes&appendfsync=always&auto-aof-rewrite-percentage=0&fsync-latency=4s",
            },
            PresetRun {
                name: "everysec",
                changes: "appendonly=yes&appendfsync=everysec&auto-aof-rewrite-percentage=0&fsync-latency=4s",
            },
            PresetRun {
                name: "no",
                changes: "appendonly=yes&appendfsync=no&auto-aof-rewrite-percentage=0&fsync-latency=4s",
            },
        ],
    },
    Preset {
        id: "formats",
        version: Version::Two,
        focus: [Plot::Files, Plot::Recovery],
        workload: "keys=6000&size=20&rate=250&child=300ms&at=31.5s",
        runs: &[
            PresetRun { name: "rdb", changes: "save=10 1" },
            PresetRun { name: "aof", changes: "appendonly=yes&aof-use-rdb-preamble=no" },
            PresetRun { name: "hybrid", changes: "appendonly=yes" },
        ],
    },
    Preset {
        id: "snapshots",
        version: Version::Two,
        focus: [Plot::AtRisk, Plot::Written],
        workload: "rate=50&process=4&at=109.5s",
        runs: &[PresetRun { name: "rare", changes: "save=60 1" }, PresetRun { name: "frequent", changes: "save=5 1" }],
    },
    Preset {
        id: "crowded-disk",
        version: Version::Two,
        focus: [Plot::Latency, Plot::Written],
        workload: "keys=500&rate=20&process=2&child=0s&at=95s",
        runs: &[
            PresetRun {
                name: "rare",
                changes: "appendonly=yes&appendfsync=always&auto-aof-rewrite-percentage=0&bandwidth=100mb&save=60 1",
            },
            PresetRun {
                name: "frequent",
                changes: "appendonly=yes&appendfsync=always&auto-aof-rewrite-percentage=0&bandwidth=100mb&save=5 1",
            },
        ],
    },
    Preset {
        id: "pages",
        version: Version::Two,
        focus: [Plot::Copied, Plot::Latency],
        workload: "keys=12000&size=1000&rate=100&child=3s&at=19s",
        runs: &[
            PresetRun { name: "small-pages", changes: "save=5 1" },
            PresetRun { name: "split-pages", changes: "save=5 1&huge-pages=split" },
            PresetRun { name: "huge-pages", changes: "save=5 1&huge-pages=yes" },
        ],
    },
    Preset {
        id: "big-key",
        version: Version::Two,
        focus: [Plot::Latency, Plot::Extra],
        workload: "keys=500&rate=200&child=4s&fault-at=7s&at=12s",
        runs: &[
            PresetRun { name: "setrange", changes: "save=5 1&big-key=16&touch=setrange" },
            PresetRun { name: "append", changes: "save=5 1&big-key=16&touch=append" },
            PresetRun { name: "no-child", changes: "big-key=16&touch=append" },
        ],
    },
    Preset {
        id: "rewrites",
        version: Version::Two,
        focus: [Plot::Extra, Plot::Written],
        workload: "keys=3000&size=800&rate=1000&spread=5&child=3s&at=8.5s",
        runs: &[
            PresetRun { name: "textbook", changes: "appendonly=yes&profile=textbook" },
            PresetRun { name: "pipes", changes: "appendonly=yes&profile=6.2" },
            PresetRun { name: "manifest", changes: "appendonly=yes&profile=7.0" },
        ],
    },
    Preset {
        id: "incremental",
        version: Version::Two,
        focus: [Plot::Written, Plot::Buffers],
        workload: "keys=6000&size=16&rate=400&at=28.5s",
        runs: &[
            PresetRun { name: "full", changes: "save=5 1" },
            PresetRun { name: "deltas", changes: "save=5 1&incremental=yes" },
            PresetRun { name: "hybrid", changes: "appendonly=yes" },
        ],
    },
];

impl Preset {
    /// Today's preset with this id.
    pub fn find(id: &str) -> Option<&'static Preset> {
        PRESETS.iter().find(|preset| preset.id == id)
    }

    /// The preset that a link starts from, which is the first if it names none that exists. `param` looks up one
    /// parameter of the link. Fails with the link's version if we do not know that.
    pub fn of_link(param: impl Fn(&str) -> Option<String>) -> Result<&'static Preset, String> {
        let id = param("preset");
        let is_named = |preset: &&Preset| id.as_deref() == Some(preset.id);
        let presets = match param("version") {
            Some(text) => match text.parse().ok().and_then(Version::numbered) {
                Some(Version::One) => version_1::PRESETS,
                Some(Version::Two) => PRESETS,
                None => return Err(text),
            },
            // Links of version 1 do not say so, but they always name one of its presets.
            None if version_1::PRESETS.iter().any(|preset| is_named(&preset)) => version_1::PRESETS,
            None => PRESETS,
        };
        Ok(presets.iter().find(is_named).unwrap_or(&presets[0]))
    }

    /// The query of a link to it.
    pub fn query(&self) -> String {
        format!("preset={}&version={}", self.id, self.version)
    }

    /// Whether it is kept only for the links that start from it.
    pub fn is_superseded(&self) -> bool {
        self.version != Version::default()
    }

    /// Its choices, ready to be run or edited.
    pub fn form(&self) -> Form {
        let mut groups = vec![Group::new(WORKLOAD, self.workload)];
        groups.extend(self.runs.iter().map(|run| self.configuration(run)));
        Form { version: self.version, groups }
    }

    /// What it calls this configuration, if it is one of its own.
    pub fn name_of(&self, configuration: &Group) -> Option<&'static str> {
        let run = self.runs.iter().find(|run| self.configuration(run) == *configuration)?;
        Some(run.name)
    }

    fn configuration(&self, run: &PresetRun) -> Group {
        let machine = if self.version == Version::One { version_1::MACHINE } else { "" };
        Group::new(CONFIGURATION, &format!("{machine}&{}", run.changes))
    }
}
