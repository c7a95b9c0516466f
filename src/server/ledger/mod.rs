//! Numbers every write and knows which bytes of which file hold it. Redis has nothing like this: it is how the lab can
//! say what a crash would cost without crashing.
//!
//! Logged bytes carry a [`Label`] into their buffer, and from there into their file. To know what a restart would load,
//! look up the last label within the size that the crash would leave the file.

mod loading;
mod marks;
mod origin;
mod scars;
mod writes;

use std::{collections::BTreeMap, sync::Arc};

use self::{loading::BeforeReload, scars::Scars};
pub use self::{
    loading::{Contents, OpenLog},
    marks::{Buffer, Label, Mark, mark_of_write, marks_within},
    origin::{Origin, Origins},
    writes::Writes,
};
use super::{commands::Reason, imprint::Imprint, propagate::Entry};
use crate::{
    format::Bytes,
    os::{
        disk::{Disk, Inode},
        tail::Tail,
    },
    store::keyspace::Db,
};

/// Stands for a write's number where there was no write. The first real one is 1.
pub const NO_WRITE: u64 = 0;
/// Only the latest writes are remembered in full.
const WRITES_KEPT: usize = 2000;
/// Durable marks beyond this many only help to point at old writes, so they are dropped.
const MARKS_KEPT: usize = 2048;

/// The data set at one moment: what its process loaded, and that process's writes below `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version {
    epoch: usize,
    end: u64,
    /// It counts only in a snapshot: a log of commands holds nothing but writes.
    origin: Origin,
}

impl Version {
    /// The number of the first write that it lacks.
    pub fn end(self) -> u64 {
        self.end
    }
}

/// What is remembered of a write.
#[derive(Clone, Debug, PartialEq)]
pub struct Write {
    /// The command, shortened.
    pub command: Arc<str>,
    /// The first key that it changed.
    pub key: Option<(Db, Bytes)>,
    /// `None` if it was logged as it was typed.
    pub rewritten: Option<Rewritten>,
    /// `None` if its client was not watched.
    pub imprint: Option<Box<Imprint>>,
}

/// What was logged instead of a command.
#[derive(Clone, Debug, PartialEq)]
pub struct Rewritten {
    /// Why the command itself would not do.
    pub reason: Reason,
    /// The first few commands that stand for it, shortened.
    pub commands: Vec<String>,
}

/// What Redis can do to a file as it cuts off an unfinished tail. It does not notice; the ledger has to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Flaw {
    /// A MULTI is left without its EXEC, so what is appended joins that transaction.
    OpenMulti,
    /// The preamble went too, so the file no longer holds what was loaded from it.
    NoPreamble,
}

/// The labels of the same logged bytes, for the two files that they may reach.
pub struct Labels {
    /// For the AOF that is being appended to.
    pub in_open_file: Option<Label>,
    /// For the file that a rewrite is making.
    pub in_new_file: Option<Label>,
    /// The last write that they spell out, or [`NO_WRITE`].
    pub last_write: u64,
}

/// The time from one load of the data set to the next.
#[derive(Clone)]
struct Epoch {
    loaded: Writes,
    first_write: u64,
}

/// The record of one machine's writes. It outlives the processes that make them.
#[derive(Clone)]
pub struct Ledger {
    recent: Tail<Write, WRITES_KEPT>,
    epochs: Vec<Epoch>,
    marks: BTreeMap<Inode, Vec<Mark>>,
    /// What the running process has done to its AOF in loading it.
    flaw: Option<(Inode, Flaw)>,
    /// What the last process had, from when the next one begins until it is ready.
    predecessor: Option<Version>,
    /// The files that a server has read, until it is ready.
    loaded_files: Vec<Inode>,
    before_reload: Option<BeforeReload>,
    /// Writes whose process died before it replied.
    never_answered: Writes,
    answered_below: u64,
    /// The data that no write accounts for.
    pub origins: Origins,
    /// The harm to files that no label shows.
    pub scars: Scars,
}

impl Default for Ledger {
    fn default() -> Ledger {
        Ledger {
            recent: Tail::default(),
            epochs: vec![Epoch { loaded: Writes::default(), first_write: 1 }],
            marks: BTreeMap::new(),
            flaw: None,
            predecessor: None,
            loaded_files: Vec::new(),
            before_reload: None,
            never_answered: Writes::default(),
            answered_below: 1,
            origins: Origins::default(),
            scars: Scars::default(),
        }
    }
}

/// Writes, and the data sets that they make.
impl Ledger {
    /// The number of the latest write, or [`NO_WRITE`].
    pub fn last_write(&self) -> u64 {
        self.recent.total()
    }

    /// The number that the next write will get.
    pub fn next_write(&self) -> u64 {
        self.last_write() + 1
    }

    /// Gives a write its number.
    pub fn record(&mut self, write: Write) -> u64 {
        self.recent.push(write);
        self.last_write()
    }

    /// `None` if it is too old to be remembered.
    pub fn write(&self, number: u64) -> Option<&Arc<Write>> {
        self.recent.get(number.checked_sub(1)?)
    }

    /// The data set that is in memory.
    pub fn version(&self) -> Version {
        Version { epoch: self.epochs.len() - 1, end: self.next_write(), origin: self.origins.live() }
    }

    /// The number of the first write that was made to the data set in memory, rather than loaded with it.
    pub fn first_write_since_load(&self) -> u64 {
        self.epochs.last().expect("there is always an epoch").first_write
    }

    /// The writes that have gone into `version`.
    pub fn writes_in(&self, version: Version) -> Writes {
        let epoch = &self.epochs[version.epoch];
        epoch.loaded.clone().with(epoch.first_write..version.end)
    }

    /// The writes in memory or, until a server is ready, those that the last one had.
    pub fn live(&self) -> Writes {
        self.writes_in(self.predecessor.unwrap_or(self.version()))
    }

    /// What that data set holds besides those writes.
    pub fn live_origin(&self) -> Origin {
        self.predecessor.unwrap_or(self.version()).origin
    }
}

/// What clients have been told.
impl Ledger {
    /// The replies to all writes so far have left.
    pub fn acknowledge_all(&mut self) {
        self.answered_below = self.next_write();
    }

    /// The writes whose reply has not left, or never will.
    pub fn unanswered(&self) -> Writes {
        self.never_answered.clone().with(self.answered_below..self.next_write())
    }

    /// The replies that were waiting are gone.
    pub fn note_process_died(&mut self) {
        self.never_answered = self.unanswered();
        self.answered_below = self.next_write();
    }
}

/// Labels and files.
impl Ledger {
    /// The labels for `entries`, which spell out the writes from `first_write` on and are about to be logged.
    pub fn labels_for(
        &mut self,
        entries: &[Entry],
        first_write: u64,
        is_in_exec: bool,
        open_aof: Option<Inode>,
    ) -> Labels {
        let ends_with_exec = entries.last().is_some_and(|last| last.args[0].eq_ignore_ascii_case(b"exec"));
        if ends_with_exec {
            self.flaw.take_if(|(_, flaw)| *flaw == Flaw::OpenMulti);
        }

        let version = self.version();
        let has_writes = first_write < version.end;
        // Half a transaction restores nothing.
        let label = (has_writes && !is_in_exec).then_some(Label { version, first_write: Some(first_write) });
        let joins_open_multi = open_aof.is_some_and(|file| self.flaw == Some((file, Flaw::OpenMulti)));
        let in_open_file = if joins_open_multi { None } else { label };
        Labels { in_open_file, in_new_file: label, last_write: if has_writes { self.last_write() } else { NO_WRITE } }
    }

    /// Where a file's writes are, in order.
    pub fn marks(&self, inode: Inode) -> &[Mark] {
        self.marks.get(&inode).map_or(&[], Vec::as_slice)
    }

    /// Bytes have been appended to a file, and these are their marks.
    pub fn mark(&mut self, disk: &Disk, inode: Inode, new: impl Iterator<Item = Mark>) {
        // A new file is a good moment to forget those that are gone.
        if !self.marks.contains_key(&inode) {
            self.marks.retain(|&inode, _| disk.file(inode).is_some());
        }
        let marks = self.marks.entry(inode).or_default();
        marks.extend(new);

        let durable_size = disk.file(inode).map_or(0, |file| file.durable());
        let has_too_many = marks.get(2 * MARKS_KEPT).is_some_and(|mark| mark.bytes.end <= durable_size);
        if has_too_many {
            let durable_marks = marks_within(marks, durable_size).len();
            // The first stays: it may be the snapshot that the file starts with.
            marks.drain(1..durable_marks - MARKS_KEPT);
        }
    }

    /// The first `size` bytes of a file are a snapshot of `version`.
    pub fn mark_snapshot(&mut self, disk: &Disk, inode: Inode, size: usize, version: Version) {
        let mark = Mark { bytes: 0..size, label: Label { version, first_write: None } };
        self.mark(disk, inode, [mark].into_iter());
    }

    /// The file is now `size` bytes long, or can be trusted only that far.
    pub fn cut(&mut self, inode: Inode, size: usize) {
        self.scars.note_cut(inode, size);
        if let Some(marks) = self.marks.get_mut(&inode) {
            marks.retain(|mark| mark.bytes.end <= size);
        }
    }

    /// The origin of the snapshot that a file begins with, if all of that lies in its first `size` bytes.
    pub fn origin_of_snapshot(&self, inode: Inode, size: usize) -> Origin {
        match self.marks(inode).first() {
            Some(mark) if mark.label.first_write.is_none() && mark.bytes.end <= size => mark.label.version.origin,
            _ => Origin::default(),
        }
    }

    /// The writes that the first `size` bytes of a file hold.
    pub fn writes_in_file(&self, inode: Inode, size: usize) -> Writes {
        let marks = marks_within(self.marks(inode), size);
        let (Some(first), Some(last)) = (marks.first(), marks.last()) else { return Writes::default() };
        // A label takes for granted all that came before. A file that begins with a command does not hold that.
        let earlier = Writes::below(first.label.first_write.unwrap_or(NO_WRITE));
        self.writes_in(last.label.version).without(&earlier)
    }
}
