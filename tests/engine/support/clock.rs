//! A wall clock for a real server that moves only when told, so that deadlines can be compared exactly.

use std::{os::unix::fs::FileExt, path::PathBuf, sync::LazyLock};

use tempfile::NamedTempFile;

use super::{preload, real::Setup};

static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| preload::build("clock"));

pub struct FrozenClock(NamedTempFile);

impl FrozenClock {
    pub fn at(now_ms: i64) -> FrozenClock {
        let clock = FrozenClock(NamedTempFile::new().unwrap());
        clock.set(now_ms);
        clock
    }

    pub fn set(&self, now_ms: i64) {
        self.0.as_file().write_all_at(&now_ms.to_ne_bytes(), 0).unwrap();
    }

    pub fn drive(&self, setup: Setup) -> Setup {
        setup.env("LD_PRELOAD", &*LIBRARY).env("CLOCK_FILE", self.0.path())
    }
}
