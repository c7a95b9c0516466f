//! Ready-made comparisons, each sized so that its contrast is plain and its runs are short.

use super::{
    form::{CONFIGURATION, Form, Group, WORKLOAD},
    record::Plot,
};

#[derive(Debug, PartialEq, Eq)]
pub struct Preset {
    pub id: &'static str,
    /// The plots that show its point.
    pub focus: [Plot; 2],
    workload: &'static str,
    /// The name of each configuration, and where it departs from the defaults.
    pub(super) runs: &'static [(&'static str, &'static str)],
}

pub const PRESETS: &[Preset] = &[
    Preset {
        id: "fsync",
        focus: [Plot::AtRisk, Plot::Latency],
        workload: "keys=6000&rate=100&at=39.7s",
        runs: &[
            ("always", "appendonly=yes&appendfsync=always"),
            ("everysec", "appendonly=yes&appendfsync=everysec"),
            ("no", "appendonly=yes&appendfsync=no"),
        ],
    },
    Preset {
        id: "formats",
        focus: [Plot::Files, Plot::Recovery],
        workload: "keys=6000&size=20&rate=250&child=300ms&at=31.5s",
        runs: &[("rdb", "save=10 1"), ("aof", "appendonly=yes&aof-use-rdb-preamble=no"), ("hybrid", "appendonly=yes")],
    },
    Preset {
        id: "snapshots",
        focus: [Plot::AtRisk, Plot::Written],
        workload: "rate=50&process=4&at=109.5s",
        runs: &[("rare", "save=60 1"), ("frequent", "save=5 1")],
    },
    Preset {
        id: "pages",
        focus: [Plot::Copied, Plot::Latency],
        workload: "keys=12000&size=1000&rate=100&child=3s&at=19s",
        runs: &[("small-pages", "save=5 1"), ("huge-pages", "save=5 1&huge-pages=yes")],
    },
    Preset {
        id: "rewrites",
        focus: [Plot::Buffers, Plot::Written],
        workload: "keys=3000&size=800&rate=1000&child=3s&at=8.5s",
        runs: &[
            ("textbook", "appendonly=yes&profile=textbook"),
            ("pipes", "appendonly=yes&profile=6.2"),
            ("manifest", "appendonly=yes&profile=7.0"),
        ],
    },
    Preset {
        id: "incremental",
        focus: [Plot::Written, Plot::Buffers],
        workload: "keys=6000&rate=150&spread=10&at=58.5s",
        runs: &[("full", "save=5 1"), ("deltas", "save=5 1&incremental=yes"), ("hybrid", "appendonly=yes")],
    },
];

impl Preset {
    pub fn find(id: &str) -> Option<&'static Preset> {
        PRESETS.iter().find(|preset| preset.id == id)
    }

    pub fn form(&self) -> Form {
        let configurations = self.runs.iter().map(|(_, changes)| Group::new(CONFIGURATION, changes));
        Form { groups: [Group::new(WORKLOAD, self.workload)].into_iter().chain(configurations).collect() }
    }

    /// What it calls this configuration, if it is one of its own.
    pub fn name_of(&self, configuration: &Group) -> Option<&'static str> {
        let own = self.runs.iter().find(|(_, changes)| Group::new(CONFIGURATION, changes) == *configuration);
        own.map(|(name, _)| *name)
    }
}
