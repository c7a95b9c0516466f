//! The files: how much of each is on the disk, how much only in the page cache, and which writes are where.

use std::ops::Range;

use super::writes::Held;
use crate::{
    Crash, Lab,
    format::words,
    lab::action::repaired_size,
    os::{Micros, SECOND, disk::Inode},
    server::Status,
};

#[derive(Clone, Debug, PartialEq)]
pub struct FileView {
    pub name: String,
    pub inode: Inode,
    pub durable: Held,
    pub cached: Held,
    /// Whether its name leads to it after a power cut.
    pub name_is_durable: bool,
    pub syncing: bool,
    /// Whole seconds until the kernel writes it back by itself.
    pub writeback_in_s: Option<i64>,
    /// Keys written and keys in all, while a snapshot goes into it.
    pub filling: Option<(usize, usize)>,
    /// For a snapshot that this process saved.
    pub age_s: Option<i64>,
    /// For the snapshot: the changes since.
    pub behind: Option<u64>,
    /// Whether a restart would load it.
    pub is_loaded: bool,
}

impl FileView {
    pub fn size(&self) -> usize {
        self.durable.bytes + self.cached.bytes
    }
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
        let (disk, conf) = (&server.host.disk, server.host.conf.read(server.traits));
        let loaded = server.files_to_load(&conf, conf.appendonly, Crash::Kill);
        let savers =
            server.child.iter().filter(|child| !child.has_ended()).map(|child| &child.saver).chain(&server.saving);
        let in_seconds = |at: Micros| (at - server.host.now + SECOND - 1) / SECOND;
        let view = |(name, inode): (&str, Inode)| {
            let (file, marks) = (disk.file(inode)?, server.host.ledger.marks(inode));
            let is_snapshot = name == server.config.dbfilename.0 && server.status == Status::Ready;
            Some(FileView {
                name: name.to_owned(),
                inode,
                durable: Held::of(marks, 0..file.durable),
                cached: Held::of(marks, file.durable..file.size),
                name_is_durable: disk.lookup_durable(name) == Some(inode),
                syncing: disk.is_syncing(inode),
                writeback_in_s: file.writeback_at.map(in_seconds),
                filling: savers.clone().find(|saver| saver.file == Some(inode)).map(|saver| (saver.done, saver.total)),
                age_s: (is_snapshot && server.stats.rdb_saves > 0).then(|| server.host.now_s() - server.rdb.lastsave_s),
                behind: is_snapshot.then_some(server.dirty),
                is_loaded: loaded.iter().any(|other| other == name),
            })
        };
        disk.names().filter_map(view).collect()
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
        let conf = Some(server.host.conf.read(server.traits)).filter(|conf| conf.appendonly)?;
        let file = server.files_to_load(&conf, true, Crash::Kill).pop()?;
        let inode = server.host.disk.lookup(&file).filter(|&inode| server.host.disk.size(inode) <= most_bytes)?;
        let (bytes, marks) = (self.file(&file)?, server.host.ledger.marks(inode));
        let keep = repaired_size(&bytes)?;
        let writes_cut = marks.iter().filter(|mark| mark.bytes.end > keep).map(|mark| mark.commands().count()).sum();
        Some(Repair { file, cut: keep..bytes.len(), preview: words::readable(&bytes[keep..], 60), writes_cut })
    }
}
