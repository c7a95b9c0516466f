//! Tells whether the bytes on show have changed, without reading them.

use durascope::{Lab, internal::FileStat};

/// The snapshot that is taken just to be looked at has at most this many keys.
pub const MAX_KEYS_SAVED_NOW: usize = 1000;

/// Which bytes the viewer is to show. Two sources are equal as long as those bytes are.
#[derive(Clone, PartialEq)]
pub struct Source {
    subject: Subject,
    size: u64,
    version: Version,
}

/// One file, or the snapshot, on one path through one lab.
#[derive(Clone, PartialEq)]
struct Subject {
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
    /// The file of that name or, without a name, a snapshot taken now. `lab_number` tells a lab from those before it.
    ///
    /// `None` if the file is gone, or there is no server to take a snapshot of.
    pub fn of(lab: &Lab, file: Option<String>, lab_number: u64) -> Option<Source> {
        let branch = lab.history().map_or(0, |history| history.branches().len());
        let subject = Subject { lab_number, branch, file: file.clone() };
        match file {
            Some(name) => Source::of_file(lab, &name, subject),
            None => Source::of_snapshot(lab, subject),
        }
    }

    fn of_file(lab: &Lab, name: &str, subject: Subject) -> Option<Source> {
        let mut stat = lab.file_stat(name)?;
        // An fsync changes no byte, so it must not make a new version.
        stat.durable_size = 0;
        let version = Version::File { stat, action_count: lab.position().actions() };
        Some(Source { subject, size: stat.size as u64, version })
    }

    fn of_snapshot(lab: &Lab, subject: Subject) -> Option<Source> {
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
        Some(Source { subject, size, version })
    }

    /// In bytes. For a snapshot, which has not been taken yet, it is a rough guess.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Whether both are of the same file, or both of the snapshot, though perhaps at different times.
    pub fn has_same_subject_as(&self, other: &Source) -> bool {
        self.subject == other.subject
    }
}
