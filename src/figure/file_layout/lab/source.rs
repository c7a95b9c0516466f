//! Tells whether the bytes on show have changed, without reading them.

use super::Subject;
use crate::{Lab, format::Bytes, lab::view::files::FileStat};

/// The snapshot that is taken just to be looked at has this many keys, and any that were lately written.
pub const MAX_KEYS_SAVED_NOW: usize = 1000;

/// Which bytes the figure is to show. Two sources are equal as long as those bytes are.
#[derive(Clone, PartialEq)]
pub struct Source {
    origin: Origin,
    size: u64,
    version: Version,
}

/// One file, or the snapshot, on one path through one lab.
#[derive(Clone, PartialEq)]
struct Origin {
    lab_number: u64,
    /// How often the user has gone back and done something else.
    branch: usize,
    file: Option<String>,
}

/// What the bytes depend on.
#[derive(Clone, PartialEq)]
enum Version {
    /// The server only appends to a file or replaces it. Any other change is one of the user's actions.
    File {
        stat: FileStat,
        action_count: usize,
    },
    Snapshot {
        pid: u32,
        last_write: u64,
        data_bytes: u64,
        rdbcompression: Option<String>,
    },
}

impl Source {
    /// The subject's file, or a snapshot taken now. `None` if the file is gone, or there is no server to save.
    pub fn of(lab: &Lab, subject: &Subject) -> Option<Source> {
        let branch = lab.history().map_or(0, |history| history.branches().len());
        let origin = Origin { lab_number: subject.lab_number, branch, file: subject.file.clone() };
        match &subject.file {
            Some(name) => Source::of_file(lab, name, origin),
            None => Source::of_snapshot(lab, origin),
        }
    }

    fn of_file(lab: &Lab, name: &str, origin: Origin) -> Option<Source> {
        let mut stat = lab.file_stat(name)?;
        // An fsync changes no byte, so it must not make a new version.
        stat.durable_size = 0;
        let version = Version::File { stat, action_count: lab.position().actions() };
        Some(Source { origin, size: stat.size as u64, version })
    }

    fn of_snapshot(lab: &Lab, origin: Origin) -> Option<Source> {
        if !lab.is_running() {
            return None;
        }
        let process = lab.process();
        // The keys that are saved are taken to have their share of the memory.
        let size = process.data_bytes * MAX_KEYS_SAVED_NOW as u64 / process.keys.max(MAX_KEYS_SAVED_NOW) as u64;
        let version = Version::Snapshot {
            pid: process.pid,
            last_write: lab.last_write(),
            data_bytes: process.data_bytes,
            rdbcompression: lab.setting("rdbcompression").and_then(|setting| setting.running),
        };
        Some(Source { origin, size, version })
    }

    /// In bytes. For a snapshot, which has not been taken yet, it is a rough guess.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The bytes themselves.
    pub fn read(&self, lab: &Lab) -> Bytes {
        match &self.origin.file {
            Some(name) => lab.file(name).unwrap_or_default(),
            None => lab.snapshot_with_recent_keys(MAX_KEYS_SAVED_NOW),
        }
    }

    /// Whether both are of the same file, or of one process's snapshot, though perhaps at different times.
    pub fn continues(&self, earlier: &Source) -> bool {
        self.origin == earlier.origin && self.pid() == earlier.pid()
    }

    fn pid(&self) -> Option<u32> {
        if let Version::Snapshot { pid, .. } = self.version { Some(pid) } else { None }
    }
}
