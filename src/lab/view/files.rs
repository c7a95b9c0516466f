//! The files: how much of each is on the disk, how much only in the page cache, and which writes are where.

use std::{collections::BTreeSet, ops::Range};

use super::buffers::Held;
use crate::{
    Crash, Lab,
    format::{Bytes, words},
    lab::action::repaired_size,
    os::{SECOND, disk::Inode},
    server::{
        Status,
        ledger::{mark_of_write, marks_within},
        recovery::{DiskAfter, Freshness},
        saver::{self, SaveProgress},
    },
};

/// A repair shows this much of what it would cut off.
const PREVIEW_BYTES: usize = 60;

/// One name on the disk. Until a create or a rename is durable, a power cut would leave it leading elsewhere.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileView {
    /// With its directory, if it is in one.
    pub name: String,
    /// How many bytes `cp` would read.
    pub size: usize,
    /// Whether its name leads to the same file after a power cut.
    pub name_is_durable: bool,
    /// What a power cut would take. If the name is not durable, that is the whole file.
    pub cached: Held,
    /// What a power cut would leave under this name: this file, the one that it replaced, or none.
    pub durable: Option<Held>,
    /// Whether an fsync of it is running.
    pub is_syncing: bool,
    /// Whole seconds until the kernel writes it back by itself.
    pub writeback_in_s: Option<i64>,
    /// How far a snapshot that is going into it has got.
    pub filling: Option<SaveProgress>,
    /// For a snapshot that this process saved: how many seconds ago.
    pub age_s: Option<i64>,
    /// For the dump: how the file that a power cut would leave compares with memory.
    pub freshness: Option<Freshness>,
    /// Whether it was changed from outside after the server loaded its data.
    pub was_changed: bool,
    /// What a restart would do with it.
    pub at_restart: AtRestart,
}

/// What a restart does with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AtRestart {
    /// redis.conf does not lead to it.
    Ignored,
    /// It loads it.
    Loaded,
    /// It is among the files to load, but may not load or may not bring the data back.
    Tried,
}

/// Which file a name leads to, and how much of it is where. It is quick to ask for, to see whether a file has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileStat {
    inode: Inode,
    /// In bytes.
    pub size: usize,
    /// How much of it is on the disk.
    pub durable_size: usize,
}

/// What `redis-check-aof --fix` would do to the file that stops the server from starting.
#[derive(Clone, Debug, PartialEq)]
pub struct Repair {
    /// Its name.
    pub file: String,
    /// The bytes that would go.
    pub cut: Range<usize>,
    /// The first of them, escaped.
    pub preview: String,
    /// How many writes they spell out.
    pub writes_cut: usize,
}

impl Lab {
    /// Every file on the disk, by name.
    pub fn files(&self) -> Vec<FileView> {
        let host = self.master().host();
        let to_load = DiskAfter::new(host, Crash::Kill).files_to_load(host.read_conf());
        let is_in_doubt = !self.if_it_crashed(Crash::Kill).caveats().is_empty();
        let mut views = Vec::new();
        for (name, inode) in host.disk().names() {
            let at_restart = if !to_load.iter().any(|other| other == name) {
                AtRestart::Ignored
            } else if is_in_doubt {
                AtRestart::Tried
            } else {
                AtRestart::Loaded
            };
            views.push(self.file_view(name, inode, at_restart));
        }
        views
    }

    fn file_view(&self, name: &str, inode: Inode, at_restart: AtRestart) -> FileView {
        let server = self.master();
        let host = server.host();
        let file = host.disk().file(inode).expect("a name leads to a file");

        let durable_inode = host.disk().lookup_durable(name);
        let name_is_durable = durable_inode == Some(inode);
        let cached_from = if name_is_durable { file.durable() } else { 0 };
        let durable_part =
            |inode: Inode| Some(Held::of(host.ledger().marks(inode), 0..host.disk().file(inode)?.durable()));

        let child_saver = server.running_child().map(|child| child.saver());
        let mut savers = [child_saver, server.rdb().foreground_saver()].into_iter().flatten();
        let saver = savers.find(|saver| saver.file() == Some(inode));

        let is_dump = name == server.config().dbfilename.0 && server.status() == Status::Ready;
        let was_changed = host.ledger().origins.was_changed_since_start(inode);
        let is_own_dump = is_dump && name_is_durable && !was_changed && server.rdb().has_saved();
        FileView {
            name: name.to_owned(),
            size: file.size(),
            name_is_durable,
            cached: Held::of(host.ledger().marks(inode), cached_from..file.size()),
            durable: durable_inode.and_then(durable_part),
            is_syncing: host.disk().is_syncing(inode),
            writeback_in_s: file.writeback_at().map(|time| (time - host.now() + SECOND - 1) / SECOND),
            filling: saver.map(|saver| saver.progress()),
            age_s: is_own_dump.then(|| host.now_s() - server.rdb().lastsave_s()),
            freshness: is_dump.then(|| DiskAfter::new(host, Crash::PowerCut).freshness(name)),
            was_changed,
            at_restart,
        }
    }

    /// Where write number `write` is spelt out in a file. `None` if it is not, or is too old to be remembered.
    pub fn bytes_of_write(&self, name: &str, write: u64) -> Option<Range<usize>> {
        let host = self.master().host();
        let marks = host.ledger().marks(host.disk().lookup(name)?);
        Some(mark_of_write(marks, write)?.bytes.clone())
    }

    /// The number of the first write that the command, or the transaction, at `offset` of a file spells out.
    pub fn write_at(&self, name: &str, offset: usize) -> Option<u64> {
        let host = self.master().host();
        let marks = host.ledger().marks(host.disk().lookup(name)?);
        let next = marks.get(marks_within(marks, offset).len())?;
        next.label.first_write.filter(|_| next.bytes.contains(&offset))
    }
}

#[doc(hidden)]
impl Lab {
    /// `None` if there is no file of that name.
    pub fn file_stat(&self, name: &str) -> Option<FileStat> {
        let disk = self.master().host().disk();
        let inode = disk.lookup(name)?;
        let file = disk.file(inode)?;
        Some(FileStat { inode, size: file.size(), durable_size: file.durable() })
    }

    /// The size of all files together.
    pub fn disk_used_bytes(&self) -> u64 {
        self.master().host().disk().used_bytes()
    }

    /// The file that SAVE would write now, if it has at most `max_keys` keys; else one with that many.
    pub fn snapshot_now(&self, max_keys: usize) -> Bytes {
        saver::snapshot_now(self.master(), max_keys, &BTreeSet::new())
    }

    /// As [`Lab::snapshot_now`], but a file that has only some keys also has those that were lately written.
    pub fn snapshot_with_recent_keys(&self, max_keys: usize) -> Bytes {
        let recent = self.recent_keys().filter(|key| self.has_small_value(key)).collect();
        saver::snapshot_now(self.master(), max_keys, &recent)
    }

    /// Whether all that the server has put into a file is from before write number `write`.
    pub fn is_file_older_than(&self, name: &str, write: u64) -> bool {
        let host = self.master().host();
        let last_mark = host.disk().lookup(name).and_then(|inode| host.ledger().marks(inode).last());
        last_mark.is_some_and(|mark| mark.label.version.end() <= write)
    }

    /// This reads the whole of the last AOF file, unless that is larger than `max_bytes`.
    pub fn repair(&self, max_bytes: usize) -> Option<Repair> {
        let host = self.master().host();
        let conf = host.read_conf();
        if !conf.appendonly {
            return None;
        }
        let file = DiskAfter::new(host, Crash::Kill).files_to_load(conf).pop()?;
        let stat = self.file_stat(&file).filter(|stat| stat.size <= max_bytes)?;
        let bytes = self.file(&file)?;
        let keep = repaired_size(&bytes)?;
        let marks_cut = host.ledger().marks(stat.inode).iter().filter(|mark| mark.bytes.end > keep);
        Some(Repair {
            file,
            cut: keep..bytes.len(),
            preview: words::readable(&bytes[keep..], PREVIEW_BYTES),
            writes_cut: marks_cut.map(|mark| mark.commands().count()).sum(),
        })
    }
}
