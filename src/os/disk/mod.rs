//! The page cache and the disk. Written is not durable.
//!
//! `write` only copies bytes into the *page cache*, which is the kernel's RAM. Every reader sees them at once, and they
//! outlive the process that wrote them, but they do not outlive a power cut until they have reached the disk. Files
//! here only grow or are cut short, so the part that has is always a prefix:
//!
//! ```text
//! 0                        durable                         size
//! |------ on the disk --------|--- only in the page cache ---|
//!                             '-> fsync, writeback           '-> write
//! ```
//!
//! The same goes for names. Creating, renaming or unlinking a file changes the directory in RAM, and the directory on
//! the disk follows when the file system commits its *journal*.
//!
//! | What | Becomes durable |
//! | --- | --- |
//! | A file's bytes | At an fsync of that file, or when the kernel writes it back unasked |
//! | A file's name | At an fsync of any file, or at the next journal commit |
//! | The bytes of a file that was renamed over another | Together with its new name, as on ext4 |
//!
//! This file has the writes, [`directory`] the names, and [`sync`] the ways in which both reach the disk.
//! [`Disk::power_cut`] is the one place that says what a crash loses.
//!
//! There is one directory, and the disk neither reorders writes nor lies about them.

mod directory;
mod file;
mod power_cut;
mod sync;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, VecDeque};

pub use file::File;
pub use power_cut::Tear;
pub use sync::{Cause, Progress};
use sync::{Replacement, Transfer};

use super::{Micros, model::MAX_DISK_BYTES};

/// A file, whatever it is called and even when it has no name. Holding one is like holding an open file descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Inode(u64);

impl Inode {
    /// The directory itself. Files are numbered from 1.
    const DIRECTORY: Inode = Inode(0);
}

/// One file system: what is on the disk, and what the kernel so far holds only in RAM.
#[derive(Clone, Default)]
pub struct Disk {
    /// Every file to which some name leads, durable or not.
    files: BTreeMap<Inode, File>,
    /// The directory as programs see it.
    names: BTreeMap<String, Inode>,
    /// The directory as it is on the disk, which is how a power cut would leave it.
    durable_names: BTreeMap<String, Inode>,
    /// The number of the newest file. None is used twice.
    last_inode: u64,
    /// The fsyncs and writebacks under way. They finish in the order in which they were started.
    transfers: VecDeque<Transfer>,
    /// The files renamed over another since the last commit.
    replacements: Vec<Replacement>,
    /// When the journal will be committed unasked. `None` while no change of name is waiting for that.
    commit_at: Option<Micros>,
    /// How much more can be written. `None` is a disk that never fills.
    free_bytes: Option<u64>,
    is_directory_locked: bool,
    fails_fsyncs: bool,
}

/// Faults.
impl Disk {
    /// How much more can be written.
    pub fn free_bytes(&self) -> u64 {
        self.free_bytes.unwrap_or(u64::MAX)
    }

    /// Leaves `wanted` bytes free, as far as the disk is large enough. `None` asks for all there is.
    pub fn leave_free(&mut self, wanted: Option<u64>) {
        let unused = MAX_DISK_BYTES.saturating_sub(self.used_bytes());
        self.free_bytes = Some(wanted.map_or(unused, |wanted| wanted.min(unused)));
    }

    /// Whether names may be made, changed and removed. Files that are open can be written either way.
    pub fn is_directory_writable(&self) -> bool {
        !self.is_directory_locked
    }

    /// `chmod` of the directory.
    pub fn set_directory_writable(&mut self, is_writable: bool) {
        self.is_directory_locked = !is_writable;
    }

    /// Whether every fsync is to fail.
    pub fn fails_fsyncs(&self) -> bool {
        self.fails_fsyncs
    }

    /// Breaks the disk, or mends it.
    pub fn set_fails_fsyncs(&mut self, fails_fsyncs: bool) {
        self.fails_fsyncs = fails_fsyncs;
    }
}

/// Files.
impl Disk {
    /// `write`: appends to the file in the page cache, and returns how many bytes there was room for. None of them is
    /// durable yet.
    pub fn append(&mut self, inode: Inode, bytes: &[u8], now: Micros) -> usize {
        let room = self.free_bytes();
        let Some(file) = self.files.get_mut(&inode) else {
            // A file that was deleted while open can still be written, but nobody could ever read the bytes.
            return bytes.len();
        };
        let written = room.min(bytes.len() as u64) as usize;
        if written > 0 {
            file.append(&bytes[..written]);
            file.schedule_writeback(now);
            self.take_space(written);
        }
        written
    }

    /// Writes *ballast*: bytes that the disk has to move like any others, but that take no room and cannot be read.
    /// They let a small file cost as much as a huge one.
    pub fn append_ballast(&mut self, inode: Inode, bytes: u64, now: Micros) {
        if let Some(file) = self.files.get_mut(&inode) {
            file.unsent_ballast += bytes;
            file.schedule_writeback(now);
        }
    }

    /// `ftruncate`: cuts the file to at most `size` bytes. Unlike a write, this is durable at once.
    pub fn truncate(&mut self, inode: Inode, size: usize) {
        let cut_bytes = self.size(inode).saturating_sub(size);
        self.release_space(cut_bytes);
        if let Some(file) = self.files.get_mut(&inode) {
            file.truncate(size);
        }
        self.shorten_transfers(inode, size);
    }

    /// The file, or `None` once no name, durable or not, leads to it. Writing to such a file does nothing.
    pub fn file(&self, inode: Inode) -> Option<&File> {
        self.files.get(&inode)
    }

    /// Every file, oldest first, including those that only a power cut would bring back.
    pub fn inodes(&self) -> impl Iterator<Item = (Inode, &File)> {
        self.files.iter().map(|(&inode, file)| (inode, file))
    }

    /// What `cp` would read from the file called `name`, page cache included.
    pub fn read(&self, name: &str) -> Option<Vec<u8>> {
        let inode = self.lookup(name)?;
        let file = self.file(inode).expect("a name leads to a file");
        Some(file.contents())
    }

    /// The size of the file, page cache included, or 0 if it is gone.
    pub fn size(&self, inode: Inode) -> usize {
        self.file(inode).map_or(0, |file| file.size)
    }

    /// How many of the file's bytes are only in the page cache.
    pub fn unsynced(&self, inode: Inode) -> usize {
        self.file(inode).map_or(0, File::unsynced)
    }

    /// The total size of the files that a program can see.
    pub fn used_bytes(&self) -> u64 {
        self.names().map(|(_, inode)| self.size(inode) as u64).sum()
    }

    /// The real memory that this clone holds and an `earlier` one does not.
    pub fn bytes_apart_from(&self, earlier: Option<&Disk>) -> usize {
        let mut bytes = 0;
        for (inode, file) in self.inodes() {
            bytes += match earlier.and_then(|disk| disk.file(inode)) {
                Some(earlier_file) => file.bytes_apart_from(earlier_file),
                None => file.size,
            };
        }
        bytes
    }

    fn take_space(&mut self, bytes: usize) {
        if let Some(free_bytes) = &mut self.free_bytes {
            *free_bytes = free_bytes.saturating_sub(bytes as u64);
        }
    }

    fn release_space(&mut self, bytes: usize) {
        if let Some(free_bytes) = &mut self.free_bytes {
            *free_bytes = free_bytes.saturating_add(bytes as u64);
        }
    }
}
