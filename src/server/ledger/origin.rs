//! Data that no numbered write accounts for.
//!
//! The ledger counts writes, but keys also arrive without one: from a file that someone put on the disk, and from
//! DEBUG POPULATE. Each such arrival gets a stamp here. Memory and a file can only be said to hold the same data
//! if they have the same writes and the same stamps. Redis has nothing like this.

use std::collections::BTreeMap;

use crate::os::disk::Inode;

/// When something happened, as a count of such things. 0 is never.
type Stamp = u64;

/// What a data set holds besides its numbered writes. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The latest change from outside to the files that the data set descends from.
    outside_file: Stamp,
    /// The latest DEBUG POPULATE.
    unlogged_keys: Stamp,
}

impl Origin {
    /// Whether both grew from the same outside files, or from none.
    pub fn has_same_files_as(self, other: Origin) -> bool {
        self.outside_file == other.outside_file
    }

    /// Whether this one was given keys by a DEBUG POPULATE that `other` never saw.
    pub fn has_unlogged_keys_beyond(self, other: Origin) -> bool {
        self.unlogged_keys != 0 && self.unlogged_keys != other.unlogged_keys
    }
}

/// The origin of the data in memory, and the files whose bytes the ledger cannot vouch for.
#[derive(Clone, Debug, Default)]
pub struct Origins {
    live: Origin,
    changed_files: BTreeMap<Inode, Stamp>,
    /// What was done from outside since the server last started and loaded its data.
    changed_since_start: BTreeMap<Inode, Stamp>,
    deleted_since_start: BTreeMap<String, Stamp>,
    /// The last stamp from before the newest process began.
    process_began: Stamp,
    last_stamp: Stamp,
}

impl Origins {
    fn next_stamp(&mut self) -> Stamp {
        self.last_stamp += 1;
        self.last_stamp
    }

    /// The origin of the data in memory.
    pub fn live(&self) -> Origin {
        self.live
    }

    /// Keys were added to memory without a write.
    pub fn note_unlogged_keys(&mut self) {
        self.live.unlogged_keys = self.next_stamp();
    }

    /// No file that there is leads to the data in memory any more.
    pub fn note_memory_out_of_step(&mut self) {
        self.live.outside_file = self.next_stamp();
    }

    /// A file no longer leads to the data that its marks in the ledger say.
    pub fn note_file_out_of_step(&mut self, file: Inode) {
        let stamp = self.next_stamp();
        self.changed_files.insert(file, stamp);
    }

    /// A file was made or changed from outside.
    pub fn note_changed_file(&mut self, file: Inode) {
        self.note_file_out_of_step(file);
        self.changed_since_start.insert(file, self.last_stamp);
    }

    /// A file was deleted from outside.
    pub fn note_deleted_file(&mut self, name: &str) {
        let stamp = self.next_stamp();
        self.deleted_since_start.insert(name.to_owned(), stamp);
    }

    /// Memory now holds what was loaded from files of this origin.
    pub fn note_load(&mut self, origin: Origin) {
        self.live = origin;
    }

    /// A server is about to read its files.
    pub fn note_process_began(&mut self) {
        self.process_began = self.last_stamp;
    }

    /// The server is ready, so what was done to its files before it began did not stop it. It may not have seen the rest.
    pub fn note_start(&mut self) {
        self.changed_since_start.retain(|_, stamp| *stamp > self.process_began);
        self.deleted_since_start.retain(|_, stamp| *stamp > self.process_began);
    }

    /// Whether the file was made or changed from outside after the server last loaded its data.
    pub fn was_changed_since_start(&self, file: Inode) -> bool {
        self.changed_since_start.contains_key(&file)
    }

    /// Whether a file of this name was deleted from outside after the server last loaded its data.
    pub fn was_deleted_since_start(&self, name: &str) -> bool {
        self.deleted_since_start.contains_key(name)
    }

    /// What `origin` becomes once `file` has been read on top of it.
    pub fn after_reading(&self, origin: Origin, file: Inode) -> Origin {
        let changed = self.changed_files.get(&file).copied().unwrap_or(0);
        Origin { outside_file: origin.outside_file.max(changed), ..origin }
    }
}
