//! The presets that links without a version start from. A link holds only its changes to a preset, so these must stay
//! as they are for such a link to give the results that it was shared with.

use super::{Preset, PresetRun};
use crate::lab::{compare::record::Plot, version::Version};

/// Where each of their configurations departs from today's defaults, besides its own changes.
pub(super) const MACHINE: &str = "write-stalls=no";

pub(super) const PRESETS: &[Preset] = &[
    Preset {
        id: "fsync",
        version: Version::One,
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
        version: Version::One,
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
        version: Version::One,
        focus: [Plot::AtRisk, Plot::Written],
        workload: "rate=50&process=4&at=109.5s",
        runs: &[PresetRun { name: "rare", changes: "save=60 1" }, PresetRun { name: "frequent", changes: "save=5 1" }],
    },
    Preset {
        id: "pages",
        version: Version::One,
        focus: [Plot::Copied, Plot::Latency],
        workload: "keys=12000&size=1000&rate=100&child=3s&at=19s",
        runs: &[
            PresetRun { name: "small-pages", changes: "save=5 1" },
            PresetRun { name: "huge-pages", changes: "save=5 1&huge-pages=yes" },
        ],
    },
    Preset {
        id: "rewrites",
        version: Version::One,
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
        version: Version::One,
        focus: [Plot::Written, Plot::Buffers],
        workload: "keys=6000&rate=150&spread=10&at=58.5s",
        runs: &[
            PresetRun { name: "full", changes: "save=5 1" },
            PresetRun { name: "deltas", changes: "save=5 1&incremental=yes" },
            PresetRun { name: "hybrid", changes: "appendonly=yes" },
        ],
    },
];
