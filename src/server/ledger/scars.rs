//! What has happened to a log that its labels do not show, and that matters when it is next loaded.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use crate::os::disk::{Inode, Tear};

/// The scars of all files. Loading a file heals them: memory is then whatever that file leads to.
#[derive(Clone, Debug, Default)]
pub struct Scars {
    /// The files whose end a power cut has taken.
    shortened: BTreeSet<Inode>,
    /// Those in which it has left something in place of that end, with what that is and where it ends.
    bad_tails: BTreeMap<Inode, (Tear, usize)>,
    /// The incr files that begin with commands which were meant for the file before.
    carried_over: BTreeSet<Inode>,
}

impl Scars {
    /// A power cut has struck a file that had bytes in the page cache. `left` is what it kept beyond the durable ones.
    pub fn note_power_cut(&mut self, file: Inode, tear: Tear, left: Range<usize>) {
        self.shortened.insert(file);
        if !left.is_empty() {
            self.bad_tails.insert(file, (tear, left.end));
        }
    }

    /// `aof_buf` could not be written to the old incr file, and will go to this new one.
    pub fn note_carried_over(&mut self, file: Inode) {
        self.carried_over.insert(file);
    }

    /// The file has been cut to `size` bytes.
    pub(super) fn note_cut(&mut self, file: Inode, size: usize) {
        if self.bad_tails.get(&file).is_some_and(|&(_, end)| size < end) {
            self.bad_tails.remove(&file);
        }
    }

    /// A server has started from the file.
    pub(super) fn heal(&mut self, file: Inode) {
        self.shortened.remove(&file);
        self.bad_tails.remove(&file);
        self.carried_over.remove(&file);
    }

    /// Whether a power cut has taken the file's end.
    pub fn was_shortened(&self, file: Inode) -> bool {
        self.shortened.contains(&file)
    }

    /// The kind of power cut that has left the file with a torn write or zeros at its end, if one has.
    pub fn bad_tail(&self, file: Inode) -> Option<Tear> {
        self.bad_tails.get(&file).map(|&(tear, _)| tear)
    }

    /// Whether the file begins with commands that were meant for the one before.
    pub fn was_carried_over(&self, file: Inode) -> bool {
        self.carried_over.contains(&file)
    }
}
