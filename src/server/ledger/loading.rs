//! What the ledger notes when memory is filled from files: at a start, and in DEBUG RELOAD.
//!
//! A start counts only once the server is ready. Until then no client has seen its data, so a crash is still measured
//! against what the process before it had.

use super::{Epoch, Flaw, Ledger, Origin, Writes};
use crate::os::disk::Inode;

/// What loading some files puts in memory.
#[derive(Clone, Debug)]
pub struct Contents {
    /// The files that are there.
    pub files: Vec<Inode>,
    /// The writes that they hold.
    pub writes: Writes,
    /// What else they hold.
    pub origin: Origin,
    /// The first of them that spells out a write which an earlier one holds too.
    pub repeating_file: Option<Inode>,
}

/// What was in memory when DEBUG RELOAD threw it away.
#[derive(Clone, Copy)]
pub(super) struct BeforeReload {
    origin: Origin,
    keys: u64,
}

/// The log that a server goes on writing after a DEBUG RELOAD.
#[derive(Clone, Copy)]
pub struct OpenLog {
    /// The file that it appends to.
    pub file: Inode,
    /// Whether a child is making the file that will take its place.
    pub is_being_rewritten: bool,
}

/// A start.
impl Ledger {
    /// A new process knows nothing of what the last did to its file.
    pub fn note_process_began(&mut self) {
        self.flaw = None;
        self.origins.note_process_began();
        self.predecessor = self.predecessor.or(Some(self.version()));
    }

    /// Loading has cut `file` in the middle of a transaction, and left its MULTI.
    pub fn note_open_multi(&mut self, file: Option<Inode>) {
        self.flaw = file.map(|file| (file, Flaw::OpenMulti));
    }

    /// Loading has cut `file` down to nothing, after it had loaded the preamble.
    pub fn note_lost_preamble(&mut self, file: Option<Inode>) {
        self.flaw = file.map(|file| (file, Flaw::NoPreamble));
    }

    /// A starting server has read its files.
    pub fn note_load(&mut self, contents: &Contents) {
        self.begin_epoch(contents);
        self.loaded_files.clone_from(&contents.files);

        // The AOF goes on from here, but replaying it no longer leads to what is in memory.
        if let Some((file, _)) = self.flaw {
            self.origins.note_file_out_of_step(file);
        }
        // Such writes have now run twice, so a crash can change the data without losing any of them.
        if let Some(file) = contents.repeating_file {
            self.origins.note_file_out_of_step(file);
        }
    }

    /// The server accepts connections.
    pub fn note_ready(&mut self) {
        self.predecessor = None;
        self.origins.note_start();
        for file in self.loaded_files.drain(..) {
            self.scars.heal(file);
        }
    }

    fn begin_epoch(&mut self, contents: &Contents) {
        self.epochs.push(Epoch { loaded: contents.writes.clone(), first_write: self.next_write() });
        self.origins.note_load(contents.origin);
    }
}

/// DEBUG RELOAD.
impl Ledger {
    /// The `keys` in memory are thrown away. Until the load has ended, no file holds an earlier state of what is there.
    pub fn note_reload_began(&mut self, keys: u64) {
        self.before_reload = Some(BeforeReload { origin: self.origins.live(), keys });
        self.origins.note_memory_out_of_step();
    }

    /// A running server has read `keys` keys from a snapshot.
    pub fn note_reload(&mut self, contents: &Contents, keys: u64, log: Option<OpenLog>) {
        // With the same writes there can still be fewer keys: the expired ones are dropped, and no DEL is logged.
        let before = self.before_reload.take();
        let is_same_data = contents.writes == self.live()
            && before.is_some_and(|before| before.origin == contents.origin && before.keys == keys);
        self.begin_epoch(contents);

        match log {
            Some(_) if is_same_data => {}
            // The child's file will be out of step too, and it may not exist yet.
            Some(log) if log.is_being_rewritten => self.origins.note_memory_out_of_step(),
            Some(log) => self.origins.note_file_out_of_step(log.file),
            None => {}
        }
    }
}
