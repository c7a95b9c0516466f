//! A wall clock for a real server that moves only when told, so that deadlines can be compared exactly.

use std::{
    env,
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};

use tempfile::NamedTempFile;

use super::real::Setup;

static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    // Built under another name first, as another run of the tests may be using the last one.
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (built, library) = (NamedTempFile::new_in(folder).unwrap().into_temp_path(), folder.join("clock.so"));
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/engine/support/clock.c");
    let status = Command::new("cc").args(["-shared", "-fPIC", source, "-o"]).arg(&built).status();
    assert!(status.expect("a C compiler is installed").success());
    built.persist(&library).unwrap();
    library
});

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
