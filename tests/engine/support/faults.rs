//! A machine under a real server that can be told to fail.

use std::{fs, path::PathBuf, sync::LazyLock};

use tempfile::TempDir;

use super::{preload, real::Setup};

static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| preload::build("faults"));

/// faults.c knows them by these names.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// Every fsync gives EIO.
    FsyncFails,
    /// An fsync in a background thread or in a child does not return.
    BackgroundFsyncHangs,
    /// Appending to the AOF gives ENOSPC. Other files have room.
    AofWriteFails,
    /// The kernel says that it does not overcommit, and refuses every fork.
    StrictOvercommit,
}

pub struct Faults(TempDir);

impl Faults {
    pub fn none() -> Faults {
        Faults(TempDir::new().unwrap())
    }

    pub fn stage(&self, fault: Fault) {
        fs::write(self.path_of(fault), "").unwrap();
    }

    pub fn end(&self, fault: Fault) {
        fs::remove_file(self.path_of(fault)).unwrap();
    }

    pub fn drive(&self, setup: Setup) -> Setup {
        setup.env("LD_PRELOAD", &*LIBRARY).env("FAULTS_DIR", self.0.path())
    }

    fn path_of(&self, fault: Fault) -> PathBuf {
        self.0.path().join(format!("{fault:?}"))
    }
}
