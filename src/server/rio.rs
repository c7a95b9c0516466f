//! The file that a save is writing: Redis's `rioFileWrite`.
//!
//! A snapshot can be as large as RAM. If all of it waited in the page cache, its one fsync would keep the disk for
//! minutes, and the AOF's fsyncs would queue behind that. So a save sends its bytes on a few mebibytes at a time.

use super::{
    event::Lane,
    host::{ENOSPC, Host, Io},
};
use crate::os::disk::Inode;

/// How a save keeps its file from piling up in the page cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AutoSync {
    /// It does not.
    Never,
    /// It waits for an fsync.
    Fsync,
    /// It starts a writeback, and waits only for the one before.
    Writeback,
}

/// Redis's `REDIS_AUTOSYNC_BYTES`, for each of those.
const FSYNC_INTERVAL_BYTES: usize = 32 << 20;
const WRITEBACK_INTERVAL_BYTES: usize = 4 << 20;

/// An open file, with the count of what has been written to it.
#[derive(Clone)]
pub struct Rio {
    file: Inode,
    auto_sync: AutoSync,
    bytes_since_sync: usize,
}

impl Rio {
    /// A file to which nothing has been written.
    pub fn new(file: Inode, auto_sync: AutoSync) -> Rio {
        Rio { file, auto_sync, bytes_since_sync: 0 }
    }

    /// The file.
    pub fn file(&self) -> Inode {
        self.file
    }

    /// Appends `bytes` to the file.
    pub fn write(&mut self, host: &mut Host, lane: Lane, mut bytes: &[u8]) -> Io<()> {
        while !bytes.is_empty() {
            let (piece, rest) = bytes.split_at(self.next_piece(bytes.len()));
            host.write(lane, self.file, piece).map_err(|_| ENOSPC)?;
            self.sync_if_due(host, lane, piece.len())?;
            bytes = rest;
        }
        Ok(())
    }

    /// Writes at most `wanted` bytes of ballast, and returns how many.
    pub fn write_ballast(&mut self, host: &mut Host, lane: Lane, wanted: u64) -> Io<u64> {
        let bytes = self.next_piece(wanted.min(WRITEBACK_INTERVAL_BYTES as u64) as usize);
        host.write_ballast(lane, self.file, bytes);
        self.sync_if_due(host, lane, bytes)?;
        Ok(bytes as u64)
    }

    /// How many of `wanted` bytes to write at once. Every range has the same size, so a write is split at its end.
    fn next_piece(&self, wanted: usize) -> usize {
        match self.auto_sync {
            AutoSync::Writeback => wanted.min(WRITEBACK_INTERVAL_BYTES - self.bytes_since_sync),
            AutoSync::Never | AutoSync::Fsync => wanted,
        }
    }

    fn sync_if_due(&mut self, host: &mut Host, lane: Lane, written: usize) -> Io<()> {
        self.bytes_since_sync = self.bytes_since_sync.saturating_add(written);
        match self.auto_sync {
            AutoSync::Fsync if self.bytes_since_sync >= FSYNC_INTERVAL_BYTES => host.fsync(lane, self.file)?,
            AutoSync::Writeback if self.bytes_since_sync >= WRITEBACK_INTERVAL_BYTES => {
                host.sync_file_range(lane, self.file);
            }
            _ => return Ok(()),
        }
        self.bytes_since_sync = 0;
        Ok(())
    }
}
