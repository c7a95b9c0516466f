//! The files: how much of each is on the disk, how much only in the page cache, and which writes are where.

use std::ops::Range;

use super::writes::Held;
use crate::{
    Crash, Lab,
    format::words,
    lab::action::repaired_size,
    os::{SECOND, disk::Inode},
    server::{Status, recovery::Freshness},
};

/// One name on the disk. Until a create or a rename is durable, a power cut would leave it leading elsewhere.
#[derive(Clone, Debug, PartialEq)]
pub struct FileView {
    pub name: String,
    /// What `cp` would read.
    pub size: usize,
    /// Whether its name leads to the same file after a power cut.
    pub name_is_durable: bool,
    /// What a power cut would take. If the name is not durable, that is the whole file.
    pub cached: Held,
    /// What a power cut would leave under this name: this file, the one it replaced, or none.
    pub durable: Option<Held>,
    pub syncing: bool,
    /// Whole seconds until the kernel writes it back by itself.
    pub writeback_in_s: Option<i64>,
    /// How far a snapshot that is going into it has got.
    pub filling: Option<Filling>,
    /// For a snapshot that this process saved.
    pub age_s: Option<i64>,
    /// For the dump: how the file that a power cut would leave compares with memory.
    pub freshness: Option<Freshness>,
    /// Whether it was changed from outside after the server loaded its data.
    pub was_changed: bool,
    pub at_restart: AtRestart,
}

/// The progress of a save, in keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filling {
    /// Those that it has looked at.
    pub done: usize,
    /// Those of them that it left out as expired.
    pub skipped: usize,
    pub total: usize,
}

/// What a restart does with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtRestart {
    Ignored,
    Loaded,
    /// It is among the files to load, but may not load or may not bring the data back.
    Tried,
}

/// What `redis-check-aof --fix` would do to the file that stops the server from starting.
#[derive(Clone, Debug, PartialEq)]
pub struct Repair {
    pub file: String,
    pub cut: Range<usize>,
    pub preview: String,
    pub writes_cut: usize,
}

impl Lab {
    pub(crate) fn file_views(&self) -> Vec<FileView> {
        let server = &self.world.master;
        let conf = server.host.conf.read(server.spec);
        let to_load = server.files_to_load(&conf, conf.appendonly, Crash::Kill);
        let is_in_doubt = !self.if_it_crashed(Crash::Kill).caveats().is_empty();
        let view = |(name, inode): (&str, Inode)| {
            let at_restart = match to_load.iter().any(|other| other == name) {
                false => AtRestart::Ignored,
                true if is_in_doubt => AtRestart::Tried,
                true => AtRestart::Loaded,
            };
            self.file_view(name, inode, at_restart)
        };
        server.host.disk.names().map(view).collect()
    }

    fn file_view(&self, name: &str, inode: Inode, at_restart: AtRestart) -> FileView {
        let server = &self.world.master;
        let host = &server.host;
        let file = host.disk.file(inode).expect("a name leads to a file");

        let durable_inode = host.disk.lookup_durable(name);
        let name_is_durable = durable_inode == Some(inode);
        let cached_from = if name_is_durable { file.durable } else { 0 };
        let durable_part = |inode: Inode| Some(Held::of(host.ledger.marks(inode), 0..host.disk.file(inode)?.durable));

        let child = server.child.as_ref().filter(|child| !child.has_ended());
        let mut savers = child.map(|child| &child.saver).into_iter().chain(&server.saving);
        let saver = savers.find(|saver| saver.file == Some(inode));

        let is_dump = name == server.config.dbfilename.0 && server.status == Status::Ready;
        let was_changed = host.ledger.origins.was_changed_since_start(inode);
        let is_own_dump = is_dump && name_is_durable && !was_changed && server.rdb.has_saved;
        FileView {
            name: name.to_owned(),
            size: file.size,
            name_is_durable,
            cached: Held::of(host.ledger.marks(inode), cached_from..file.size),
            durable: durable_inode.and_then(durable_part),
            syncing: host.disk.is_syncing(inode),
            writeback_in_s: file.writeback_at.map(|at| (at - host.now + SECOND - 1) / SECOND),
            filling: saver.map(|saver| Filling { done: saver.done, skipped: saver.skipped, total: saver.total }),
            age_s: is_own_dump.then(|| host.now_s() - server.rdb.lastsave_s),
            freshness: is_dump.then(|| server.freshness(name, Crash::PowerCut)),
            was_changed,
            at_restart,
        }
    }

    /// Where a write is spelt out in a file.
    pub(crate) fn bytes_of_write(&self, name: &str, write: u64) -> Option<Range<usize>> {
        let host = &self.world.master.host;
        let marks = host.ledger.marks(host.disk.lookup(name)?);
        let mark = marks.get(marks.partition_point(|mark| mark.version.end <= write))?;
        mark.commands().contains(&write).then(|| mark.bytes.clone())
    }

    pub(crate) fn write_at(&self, name: &str, offset: usize) -> Option<u64> {
        let host = &self.world.master.host;
        let marks = host.ledger.marks(host.disk.lookup(name)?);
        marks
            .get(marks.partition_point(|mark| mark.bytes.end <= offset))
            .filter(|mark| mark.bytes.contains(&offset))?
            .first
    }

    /// This reads the whole of the last AOF file, unless that is larger than `most_bytes`.
    pub(crate) fn repair(&self, most_bytes: usize) -> Option<Repair> {
        let server = &self.world.master;
        let conf = Some(server.host.conf.read(server.spec)).filter(|conf| conf.appendonly)?;
        let file = server.files_to_load(&conf, true, Crash::Kill).pop()?;
        let inode = server.host.disk.lookup(&file).filter(|&inode| server.host.disk.size(inode) <= most_bytes)?;
        let (bytes, marks) = (self.file(&file)?, server.host.ledger.marks(inode));
        let keep = repaired_size(&bytes)?;
        let writes_cut = marks.iter().filter(|mark| mark.bytes.end > keep).map(|mark| mark.commands().count()).sum();
        Some(Repair { file, cut: keep..bytes.len(), preview: words::readable(&bytes[keep..], 60), writes_cut })
    }
}
