//! Numbers every write and knows which bytes of which file hold it. Redis has nothing like this:
//! it is how the lab can say what a crash would cost without crashing.

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use super::{
    commands::Reason,
    origin::{Origin, Origins},
};
use crate::{
    format::Bytes,
    os::{
        Micros,
        disk::{Disk, Inode},
        tail::Tail,
    },
    store::keyspace::Db,
};

/// Durable marks beyond this many only help to point at old writes, so they are dropped.
const MARKS_KEPT: usize = 2048;

/// A set of write numbers, as ascending ranges.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Writes(Vec<Range<u64>>);

impl Writes {
    fn with(mut self, later: Range<u64>) -> Writes {
        match self.0.last_mut() {
            _ if later.is_empty() => {}
            Some(last) if last.end == later.start => last.end = later.end,
            _ => self.0.push(later),
        }
        self
    }

    /// The writes before number `end`.
    pub fn below(end: u64) -> Writes {
        Writes::default().with(0..end)
    }

    pub fn contains(&self, number: u64) -> bool {
        self.0.iter().any(|range| range.contains(&number))
    }

    pub fn count(&self) -> u64 {
        self.0.iter().map(|range| range.end - range.start).sum()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.0.iter().cloned().flatten()
    }

    pub fn without(&self, other: &Writes) -> Writes {
        let mut left = Writes::default();
        for range in &self.0 {
            let mut start = range.start;
            for cut in other.0.iter().filter(|cut| cut.start < range.end && cut.end > range.start) {
                left = left.with(start..cut.start);
                start = cut.end;
            }
            left = left.with(start..range.end);
        }
        left
    }
}

/// The data set at one moment: what its process loaded, and that process's writes below `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version {
    epoch: usize,
    pub end: u64,
    /// It counts only in a snapshot: a log of commands holds nothing but writes.
    origin: Origin,
}

impl Version {
    pub fn until(self, end: u64) -> Version {
        Version { end, ..self }
    }
}

/// Whoever reads a file or buffer to the end of `bytes` has the data set at `version`.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    pub bytes: Range<usize>,
    pub version: Version,
    /// The first write that these bytes spell out as a command. A snapshot has none.
    pub first: Option<u64>,
}

impl Mark {
    pub fn commands(&self) -> Range<u64> {
        self.first.unwrap_or(self.version.end)..self.version.end
    }
}

/// Commands on their way to a file.
#[derive(Clone, Debug, Default)]
pub struct Buffer {
    pub bytes: Bytes,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Write {
    pub command: Arc<str>,
    pub time: Micros,
    pub key: Option<(Db, Bytes)>,
    /// What was logged instead of the command, and why.
    pub rewritten: Option<(Reason, Vec<String>)>,
}

#[derive(Clone)]
struct Epoch {
    loaded: Writes,
    first: u64,
}

#[derive(Clone)]
pub struct Ledger {
    recent: Tail<Write, 2000>,
    /// One for each time that the data set was loaded.
    epochs: Vec<Epoch>,
    marks: BTreeMap<Inode, Vec<Mark>>,
    /// Writes whose process died before it replied.
    never_answered: Writes,
    answered_below: u64,
    pub origins: Origins,
}

impl Default for Ledger {
    fn default() -> Ledger {
        let epochs = vec![Epoch { loaded: Writes::default(), first: 1 }];
        let (recent, marks, never_answered) = Default::default();
        Ledger { recent, epochs, marks, never_answered, answered_below: 1, origins: Origins::default() }
    }
}

impl Ledger {
    /// The number that the next write will get. The first is 1.
    pub fn next(&self) -> u64 {
        self.recent.total + 1
    }

    pub fn record(&mut self, write: Write) -> u64 {
        self.recent.push(write);
        self.recent.total
    }

    /// Only recent writes are remembered in full.
    pub fn write(&self, number: u64) -> Option<&Arc<Write>> {
        self.recent.get(number.checked_sub(1)?)
    }

    pub fn version(&self) -> Version {
        Version { epoch: self.epochs.len() - 1, end: self.next(), origin: self.origins.live() }
    }

    pub fn writes_in(&self, version: Version) -> Writes {
        let epoch = &self.epochs[version.epoch];
        epoch.loaded.clone().with(epoch.first..version.end)
    }

    /// The writes in memory or, while the server is down, those it last had.
    pub fn live(&self) -> Writes {
        self.writes_in(self.version())
    }

    /// The data set now is what was loaded from `version`.
    pub fn restore(&mut self, version: Version) {
        self.epochs.push(Epoch { loaded: self.writes_in(version), first: self.next() });
    }

    pub fn acknowledge_all(&mut self) {
        self.answered_below = self.next();
    }

    pub fn process_died(&mut self) {
        self.never_answered = self.unanswered();
        self.answered_below = self.next();
    }

    pub fn unanswered(&self) -> Writes {
        self.never_answered.clone().with(self.answered_below..self.next())
    }

    pub fn marks(&self, inode: Inode) -> &[Mark] {
        self.marks.get(&inode).map_or(&[], Vec::as_slice)
    }

    pub fn mark(&mut self, disk: &Disk, inode: Inode, new: impl Iterator<Item = Mark>) {
        if !self.marks.contains_key(&inode) {
            self.marks.retain(|&inode, _| disk.file(inode).is_some());
        }
        let marks = self.marks.entry(inode).or_default();
        marks.extend(new);
        let durable = disk.file(inode).map_or(0, |file| file.durable);
        if marks.get(2 * MARKS_KEPT).is_some_and(|mark| mark.bytes.end <= durable) {
            // The first stays: it may be the snapshot that the file starts with.
            marks.drain(1..marks.partition_point(|mark| mark.bytes.end <= durable) - MARKS_KEPT);
        }
    }

    /// The file is now `size` bytes long, or can be trusted only that far.
    pub fn cut(&mut self, inode: Inode, size: usize) {
        self.marks.entry(inode).and_modify(|marks| marks.retain(|mark| mark.bytes.end <= size));
    }

    /// The origin of the snapshot that a file begins with, if all of that lies in its first `size` bytes.
    pub fn origin_of_snapshot(&self, inode: Inode, size: usize) -> Origin {
        match self.marks(inode).first() {
            Some(mark) if mark.first.is_none() && mark.bytes.end <= size => mark.version.origin,
            _ => Origin::default(),
        }
    }

    /// What the first `size` bytes of a file would load as.
    pub fn held(&self, inode: Inode, size: usize) -> Option<Version> {
        let marks = self.marks(inode);
        Some(marks[..marks.partition_point(|mark| mark.bytes.end <= size)].last()?.version)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_of_writes_subtract() {
        let left = Writes(vec![1..10, 20..30]).without(&Writes(vec![0..3, 5..6, 9..25]));
        assert_eq!(left, Writes(vec![3..5, 6..9, 25..30]));
    }
}
