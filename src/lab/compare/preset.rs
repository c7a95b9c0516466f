//! Ready-made comparisons, each sized so that its contrast is plain and its runs are short.

use super::{
    form::{CONFIGURATION, Form, Group, WORKLOAD},
    record::Plot,
};

/// A comparison that makes one point.
#[derive(Debug, PartialEq, Eq)]
pub struct Preset {
    /// Its name in a link and in the keys of its messages.
    pub id: &'static str,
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

impl PresetRun {
    fn configuration(&self) -> Group {
        Group::new(CONFIGURATION, self.changes)
    }
}

/// All the presets, in the order of their tabs.
pub const PRESETS: &[Preset] = &[
    Preset {
        id: "fsync",
        focus: [Plot::AtRisk, Plot::Latency],
        workload: "keys=6000&rate=100&at=39.7s",
        runs: &[
            PresetRun { name: "always", changes: "appendonly=yes&appendfsync=always" },
            PresetRun { name: "everysec", changes: "appendonly=yes&appendfsync=everysec" },
            PresetRun { name: "no", changes: "appendonly=yes&appendfsync=no" },
        ],
    },
    Preset {
        id: "formats",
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
        focus: [Plot::AtRisk, Plot::Written],
        workload: "rate=50&process=4&at=109.5s",
        runs: &[PresetRun { name: "rare", changes: "save=60 1" }, PresetRun { name: "frequent", changes: "save=5 1" }],
    },
    Preset {
        id: "pages",
        focus: [Plot::Copied, Plot::Latency],
        workload: "keys=12000&size=1000&rate=100&child=3s&at=19s",
        runs: &[
            PresetRun { name: "small-pages", changes: "save=5 1" },
            PresetRun { name: "huge-pages", changes: "save=5 1&huge-pages=yes" },
        ],
    },
    Preset {
        id: "rewrites",
        focus: [Plot::Buffers, Plot::Written],
        workload: "keys=3000&size=800&rate=1000&child=3s&at=8.5s",
        runs: &[
            PresetRun { name: "textbook", changes: "appendonly=yes&profile=textbook" },
            PresetRun { name: "pipes", changes: "appendonly=yes&profile=6.2" },
            PresetRun { name: "manifest", changes: "appendonly=yes&profile=7.0" },
        ],
    },
    Preset {
        id: "incremental",
        focus: [Plot::Written, Plot::Buffers],
        workload: "keys=6000&rate=150&spread=10&at=58.5s",
        runs: &[
            PresetRun { name: "full", changes: "save=5 1" },
            PresetRun { name: "deltas", changes: "save=5 1&incremental=yes" },
            PresetRun { name: "hybrid", changes: "appendonly=yes" },
        ],
    },
];

impl Preset {
    /// The preset with this id.
    pub fn find(id: &str) -> Option<&'static Preset> {
        PRESETS.iter().find(|preset| preset.id == id)
    }

    /// Its choices, ready to be run or edited.
    pub fn form(&self) -> Form {
        let mut groups = vec![Group::new(WORKLOAD, self.workload)];
        groups.extend(self.runs.iter().map(PresetRun::configuration));
        Form { groups }
    }

    /// What it calls this configuration, if it is one of its own.
    pub fn name_of(&self, configuration: &Group) -> Option<&'static str> {
        let run = self.runs.iter().find(|run| run.configuration() == *configuration)?;
        Some(run.name)
    }
}
