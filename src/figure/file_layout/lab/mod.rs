//! Follows one of a lab's files, or the snapshot that a save would write now.
//!
//! A small file is read again at every change. A large one is read when the reader asks, and then stays up until they
//! ask again. The last few snapshots are kept, since only they know what a write's bytes were before it.

mod difference;
mod finder;
mod news;
mod source;
mod spotlight;

use std::{collections::BTreeMap, sync::Arc};

use self::{
    finder::Finder,
    source::{MAX_KEYS_SAVED_NOW, Source},
    spotlight::Spotlight,
};
pub(super) use self::{
    news::News,
    spotlight::{damage, first_item},
};
use super::{FileLayout, LabMarks};
use crate::{
    Lab,
    format::outline::Scan,
    inspect::Outline,
    lab::view::keys::Key,
    wording::{Words, say},
};

/// Anything larger is read when the reader asks, rather than at every change.
const MAX_LIVE_BYTES: u64 = 1 << 20;
/// Enough to step back over a few writes, and forward again.
const MAX_SNAPSHOTS_KEPT: usize = 8;

/// What the reader wants to see of a lab.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Subject {
    /// Tells a lab from those that were in its place before.
    pub lab_number: u64,
    /// The file's name. `None` stands for a snapshot taken now.
    pub file: Option<String>,
    /// The write to find in it. With no key either, that is the latest.
    pub write: Option<u64>,
    /// The key to find in it, if it does not spell the write out.
    pub key: Option<Key>,
}

/// Why a file is not shown, or not all of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Remark {
    Gone,
    ServerIsDown,
    TooLarge,
    SomeKeys { shown: usize, keys: usize },
}

impl Remark {
    pub fn sentence(self, words: &Words) -> String {
        match self {
            Remark::Gone => say!(words, "layout-gone"),
            Remark::ServerIsDown => say!(words, "layout-down"),
            Remark::TooLarge => say!(words, "layout-large"),
            Remark::SomeKeys { shown, keys } => say!(words, "layout-some-keys", shown, keys),
        }
    }
}

/// Keeps an outline of the bytes that are on show.
#[derive(Default)]
pub struct Watch {
    /// The bytes as they were at the last look. `None` if there were none.
    source: Option<Source>,
    /// The bytes that the outline is of. For a large file they may be older.
    read: Option<Source>,
    outline: Arc<Outline>,
    finder: Finder,
    /// The large source that is being read.
    scanning: Option<Source>,
    /// Snapshots, by the number of the last write that each has.
    snapshots: BTreeMap<u64, Arc<Outline>>,
}

impl Watch {
    /// The figure for `subject`, as the lab is now.
    pub fn look(&mut self, lab: &Lab, subject: &Subject) -> FileLayout {
        self.follow(lab, subject);
        let mut marks = self.marks(lab, subject);
        let is_up_to_date = self.read == self.source;
        let spotlight = Spotlight::of(lab, subject, self, &marks);
        marks.news = spotlight.news.filter(|_| is_up_to_date);
        FileLayout::new(subject.file.clone(), self.outline.clone(), spotlight.pick, marks)
    }

    /// The figure for `subject`, with what the reader picked in an `earlier` one, for as long as the file has that.
    pub fn look_again(&mut self, lab: &Lab, subject: &Subject, earlier: &FileLayout) -> FileLayout {
        self.follow(lab, subject);
        let is_same_file = Arc::ptr_eq(&earlier.outline, &self.outline);
        let mut marks = self.marks(lab, subject);
        let mut pick = earlier.pick.clone();
        if is_same_file {
            marks.news = earlier.marks.news.clone();
            if let Some((key, record)) = subject.key.as_ref().zip(earlier.picked_record()) {
                self.finder.suggest(&self.outline, key, record);
            }
        } else {
            pick = pick.and_then(|pick| pick.carried_over(&earlier.outline, &self.outline));
        }
        match pick {
            Some(_) => FileLayout::new(subject.file.clone(), self.outline.clone(), pick, marks),
            None => self.look(lab, subject),
        }
    }

    /// Reads a source that has changed, if it is small.
    fn follow(&mut self, lab: &Lab, subject: &Subject) {
        let source = Source::of(lab, subject);
        if source == self.source {
            return;
        }
        let is_same_subject = source.as_ref().zip(self.source.as_ref()).is_some_and(|(new, old)| new.continues(old));
        if !is_same_subject {
            *self = Watch::default();
        }
        self.source = source;
        let Some(source) = self.source.as_ref().filter(|source| source.size() <= MAX_LIVE_BYTES) else {
            // Only what the reader has asked for stays up when it is out of date.
            if self.read.as_ref().is_some_and(|read| read.size() <= MAX_LIVE_BYTES) {
                *self = Watch { source: self.source.take(), ..Watch::default() };
            }
            return;
        };
        self.take_up(Outline::of(source.read(lab)), source.clone());
        if subject.file.is_none() {
            self.keep_snapshot(lab.last_write());
        }
    }

    fn take_up(&mut self, outline: Outline, source: Source) {
        self.outline = Arc::new(outline);
        self.finder = Finder::default();
        self.read = Some(source);
        self.scanning = None;
    }

    fn keep_snapshot(&mut self, last_write: u64) {
        self.snapshots.insert(last_write, self.outline.clone());
        self.snapshots.retain(|write, _| write.abs_diff(last_write) < MAX_SNAPSHOTS_KEPT as u64);
    }

    fn marks(&self, lab: &Lab, subject: &Subject) -> LabMarks {
        let remark = self.remark(lab, subject);
        let Some(name) = &subject.file else { return LabMarks { remark, ..LabMarks::default() } };
        let is_filling = || lab.files().iter().any(|file| file.name == *name && file.filling.is_some());
        LabMarks {
            loading: lab.process().loading.filter(|loading| loading.file == *name),
            cached_from: lab.file_stat(name).map(|stat| stat.durable_size),
            is_being_written: self.outline.problem.is_some() && is_filling(),
            news: None,
            remark,
        }
    }

    fn remark(&self, lab: &Lab, subject: &Subject) -> Option<Remark> {
        let is_file = subject.file.is_some();
        if self.source.is_none() {
            return Some(if is_file { Remark::Gone } else { Remark::ServerIsDown });
        }
        if self.read.is_none() {
            return Some(Remark::TooLarge);
        }
        let shown = self.outline.sections.iter().map(|section| section.items).sum();
        let keys = lab.key_count();
        (!is_file && keys > MAX_KEYS_SAVED_NOW && keys > shown).then_some(Remark::SomeKeys { shown, keys })
    }

    /// The size of a large source that has not been read as it was at the last look.
    pub fn unread_size(&self) -> Option<u64> {
        Some(self.source.as_ref().filter(|_| self.read != self.source)?.size())
    }

    /// Begins to read a large source. The caller steps the scan, and gives it to [`Watch::finish_scan`].
    pub fn begin_scan(&mut self, lab: &Lab) -> Option<Scan> {
        self.scanning = self.source.clone();
        Some(Scan::new(self.scanning.as_ref()?.read(lab)))
    }

    /// Takes up what a scan has read, unless the reader has turned to something else meanwhile.
    pub fn finish_scan(&mut self, scan: Scan) {
        if let Some(source) = self.scanning.take() {
            self.take_up(scan.finish(), source);
        }
    }
}
