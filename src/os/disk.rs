//! The page cache and the disk. Written is not durable.
//!
//! A file's bytes become durable at an fsync or at kernel writeback; its name, at any fsync or at the
//! next journal commit. Files here only grow or are cut short, so "durable" is a prefix. As on ext4,
//! a rename over another file takes the new file's bytes to the disk with it.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    Micros,
    model::{JOURNAL_INTERVAL, Model, WRITEBACK_DELAY},
};

/// Clones of a lab share whole blocks.
const BLOCK_SIZE: usize = 64 * 1024;

/// What a power cut leaves of the bytes that were only in the page cache.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::EnumIter, strum::IntoStaticStr,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Tear {
    Clean,
    /// The first part of them, ending anywhere.
    Torn,
    /// The file's new length reached the disk, but its contents did not.
    Zeros,
}

/// A file, whatever it is called and even when it has no name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Inode(u64);

#[derive(Clone, Default)]
pub struct File {
    blocks: Vec<Arc<Vec<u8>>>,
    /// Bytes that a reader sees, page cache included.
    pub size: usize,
    /// Bytes that would survive a power cut.
    pub durable: usize,
    pub writeback_at: Option<Micros>,
}

impl File {
    pub fn blocks(&self) -> impl Iterator<Item = &[u8]> {
        self.blocks.iter().map(|block| &block[..])
    }

    pub fn contents(&self) -> Vec<u8> {
        self.slice(0..self.size)
    }

    /// The part of `range` that exists, without copying the rest.
    pub fn slice(&self, range: std::ops::Range<usize>) -> Vec<u8> {
        let (mut at, end) = (range.start, range.end.min(self.size));
        let mut bytes = Vec::with_capacity(end.saturating_sub(at));
        while at < end {
            let rest = &self.blocks[at / BLOCK_SIZE][at % BLOCK_SIZE..];
            bytes.extend_from_slice(&rest[..rest.len().min(end - at)]);
            at += rest.len();
        }
        bytes
    }

    pub fn starts_with(&self, magic: &[u8]) -> bool {
        self.slice(0..magic.len()) == magic
    }

    fn append(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            if self.size.is_multiple_of(BLOCK_SIZE) {
                self.blocks.push(Arc::default());
            }
            let (piece, rest) = bytes.split_at(bytes.len().min(BLOCK_SIZE - self.size % BLOCK_SIZE));
            let block = Arc::make_mut(&mut self.blocks[self.size / BLOCK_SIZE]);
            // Left to double by itself, a block could take nearly twice what it will ever hold.
            if block.len() + piece.len() > BLOCK_SIZE / 2 {
                block.reserve_exact(BLOCK_SIZE - block.len());
            }
            block.extend_from_slice(piece);
            self.size += piece.len();
            bytes = rest;
        }
    }

    fn truncate(&mut self, size: usize) {
        self.size = self.size.min(size);
        self.durable = self.durable.min(size);
        self.blocks.truncate(self.size.div_ceil(BLOCK_SIZE));
        if let Some(last) = self.blocks.get_mut(self.size / BLOCK_SIZE) {
            Arc::make_mut(last).truncate(self.size % BLOCK_SIZE);
        }
    }
}

/// Bytes on their way from the page cache to the disk.
#[derive(Clone)]
struct Transfer {
    inode: Inode,
    up_to: usize,
    done: Micros,
    writeback: bool,
}

/// Something the kernel has finished.
pub enum Progress {
    Synced { inode: Inode, bytes: usize, writeback: bool },
    JournalCommitted,
}

enum Job {
    Finish(usize),
    Writeback(Inode),
    Commit,
}

#[derive(Clone, Default)]
pub struct Disk {
    files: BTreeMap<Inode, File>,
    names: BTreeMap<String, Inode>,
    durable_names: BTreeMap<String, Inode>,
    last_inode: u64,
    /// They finish in the order they were started.
    transfers: Vec<Transfer>,
    /// Files renamed over another since the last commit, and their sizes then.
    replacements: Vec<(Inode, usize)>,
    pub commit_at: Option<Micros>,
    /// `None` is a disk that never fills.
    pub free_bytes: Option<u64>,
    /// No file can be created. Those that are open can still be written.
    pub unwritable: bool,
}

impl Disk {
    pub fn names(&self) -> impl Iterator<Item = (&str, Inode)> {
        self.names.iter().map(|(name, &inode)| (name.as_str(), inode))
    }

    pub fn inodes(&self) -> impl Iterator<Item = (Inode, &File)> {
        self.files.iter().map(|(&inode, file)| (inode, file))
    }

    pub fn lookup(&self, name: &str) -> Option<Inode> {
        self.names.get(name).copied()
    }

    /// The file that `name` would lead to after a power cut.
    pub fn lookup_durable(&self, name: &str) -> Option<Inode> {
        self.durable_names.get(name).copied()
    }

    pub fn name_of(&self, inode: Inode) -> Option<&str> {
        self.names().find(|&(_, other)| other == inode).map(|(name, _)| name)
    }

    /// `None` once no name, durable or not, leads to it. Writing to such a file does nothing.
    pub fn file(&self, inode: Inode) -> Option<&File> {
        self.files.get(&inode)
    }

    pub fn size(&self, inode: Inode) -> usize {
        self.file(inode).map_or(0, |file| file.size)
    }

    /// What `cp` would read.
    pub fn read(&self, name: &str) -> Option<Vec<u8>> {
        Some(self.file(self.lookup(name)?)?.contents())
    }

    pub fn unsynced(&self, inode: Inode) -> usize {
        self.file(inode).map_or(0, |file| file.size - file.durable)
    }

    pub fn is_syncing(&self, inode: Inode) -> bool {
        self.transfers.iter().any(|transfer| transfer.inode == inode)
    }

    /// A new, empty file in place of any other of that name.
    pub fn create(&mut self, name: &str, now: Micros) -> Inode {
        self.last_inode += 1;
        let inode = Inode(self.last_inode);
        self.files.insert(inode, File::default());
        self.link(name, inode, now);
        inode
    }

    /// Puts a file on the disk from outside, durable at once. It changes nothing about other files.
    pub fn install(&mut self, name: &str, bytes: &[u8]) -> Inode {
        let inode = self.lookup(name).unwrap_or_else(|| {
            self.last_inode += 1;
            Inode(self.last_inode)
        });
        self.truncate(inode, 0);
        let file = self.files.entry(inode).or_default();
        file.append(bytes);
        (file.durable, file.writeback_at) = (file.size, None);
        self.free_bytes = self.free_bytes.map(|free| free.saturating_sub(bytes.len() as u64));
        self.durable_names.retain(|_, other| *other != inode);
        for names in [&mut self.names, &mut self.durable_names] {
            names.insert(name.to_owned(), inode);
        }
        self.drop_unreachable();
        inode
    }

    /// Deletes a file from outside, durably at once.
    pub fn remove(&mut self, name: &str) {
        self.give_back(self.lookup(name).map_or(0, |inode| self.size(inode)));
        self.names.remove(name);
        self.durable_names.remove(name);
        self.drop_unreachable();
    }

    pub fn used_bytes(&self) -> u64 {
        self.names().map(|(_, inode)| self.size(inode) as u64).sum()
    }

    /// The real memory that this clone holds and an `earlier` one does not.
    pub fn bytes_apart_from(&self, earlier: Option<&Disk>) -> usize {
        let own = |(inode, file): (Inode, &File)| {
            let theirs = earlier.and_then(|disk| disk.file(inode)).map_or(&[][..], |file| &file.blocks);
            let shared = file.blocks.iter().zip(theirs).take_while(|(a, b)| Arc::ptr_eq(a, b)).count();
            file.size.saturating_sub(shared * BLOCK_SIZE)
        };
        self.inodes().map(own).sum()
    }

    /// Appends to the page cache and returns how many bytes there was room for.
    pub fn append(&mut self, inode: Inode, bytes: &[u8], now: Micros) -> usize {
        let Some(file) = self.files.get_mut(&inode) else { return bytes.len() };
        let count = (bytes.len() as u64).min(self.free_bytes.unwrap_or(u64::MAX));
        self.free_bytes = self.free_bytes.map(|free| free - count);
        if count > 0 {
            file.append(&bytes[..count as usize]);
            file.writeback_at.get_or_insert(now + WRITEBACK_DELAY);
        }
        count as usize
    }

    pub fn truncate(&mut self, inode: Inode, size: usize) {
        self.give_back(self.size(inode).saturating_sub(size));
        self.files.entry(inode).and_modify(|file| file.truncate(size));
        for transfer in self.transfers.iter_mut().filter(|transfer| transfer.inode == inode) {
            transfer.up_to = transfer.up_to.min(size);
        }
    }

    /// Atomic: `to` names the old file or the new one at every moment.
    pub fn rename(&mut self, from: &str, to: &str, now: Micros) {
        if let Some(inode) = self.names.remove(from) {
            self.replacements.extend(self.lookup(to).map(|_| (inode, self.size(inode))));
            self.link(to, inode, now);
        }
    }

    pub fn unlink(&mut self, name: &str, now: Micros) {
        if let Some(inode) = self.names.remove(name) {
            self.give_back(self.size(inode));
            self.commit_at.get_or_insert(now + JOURNAL_INTERVAL);
            self.drop_unreachable();
        }
    }

    fn link(&mut self, name: &str, inode: Inode, now: Micros) {
        if let Some(replaced) = self.names.insert(name.to_owned(), inode) {
            self.give_back(self.size(replaced));
        }
        self.commit_at.get_or_insert(now + JOURNAL_INTERVAL);
        self.drop_unreachable();
    }

    fn give_back(&mut self, bytes: usize) {
        self.free_bytes = self.free_bytes.map(|free| free.saturating_add(bytes as u64));
    }

    fn drop_unreachable(&mut self) {
        self.files
            .retain(|inode, _| self.names.values().chain(self.durable_names.values()).any(|named| named == inode));
    }

    fn commit(&mut self) {
        if self.commit_at.take().is_some() {
            for (inode, size) in std::mem::take(&mut self.replacements) {
                self.files.entry(inode).and_modify(|file| file.durable = file.durable.max(size.min(file.size)));
            }
            self.durable_names.clone_from(&self.names);
            self.drop_unreachable();
        }
    }

    /// Starts an fsync of what the file holds now, and returns when it will be done.
    pub fn fsync(&mut self, inode: Inode, now: Micros, model: &Model) -> Micros {
        self.start_transfer(inode, now, model, false)
    }

    /// A directory has no bytes of its own to move, only names to commit.
    pub fn fsync_directory(&mut self, now: Micros, model: &Model) -> Micros {
        self.fsync(Inode(0), now, model)
    }

    fn start_transfer(&mut self, inode: Inode, now: Micros, model: &Model, writeback: bool) -> Micros {
        self.files.entry(inode).and_modify(|file| file.writeback_at = None);
        let done = (now + model.sync_cost(self.unsynced(inode))).max(self.transfers.last().map_or(0, |last| last.done));
        self.transfers.push(Transfer { inode, up_to: self.size(inode), done, writeback });
        done
    }

    fn next_job(&self) -> Option<(Micros, Job)> {
        let finishes = self.transfers.iter().enumerate().map(|(i, transfer)| (transfer.done, Job::Finish(i)));
        let writebacks =
            self.files.iter().filter_map(|(&inode, file)| Some((file.writeback_at?, Job::Writeback(inode))));
        finishes.chain(writebacks).chain(self.commit_at.map(|at| (at, Job::Commit))).min_by_key(|(at, _)| *at)
    }

    /// When the kernel next has something to do.
    pub fn next_step_at(&self) -> Option<Micros> {
        self.next_job().map(|(at, _)| at)
    }

    pub fn step(&mut self, now: Micros, model: &Model) -> Option<Progress> {
        match self.next_job()?.1 {
            Job::Writeback(inode) => {
                self.start_transfer(inode, now, model, true);
                None
            }
            Job::Commit => {
                self.commit();
                Some(Progress::JournalCommitted)
            }
            Job::Finish(index) => {
                let Transfer { inode, up_to, writeback, .. } = self.transfers.remove(index);
                if !writeback {
                    self.commit();
                }
                let Some(file) = self.files.get_mut(&inode) else { return Some(Progress::JournalCommitted) };
                let bytes = up_to.saturating_sub(file.durable);
                file.durable += bytes;
                Some(Progress::Synced { inode, bytes, writeback })
            }
        }
    }

    /// Drops the page cache, and every sync that had not finished.
    pub fn power_cut(&mut self, tear: Tear) {
        self.transfers.clear();
        self.replacements.clear();
        let used_before = self.used_bytes();
        for file in self.files.values_mut() {
            let unsynced = file.size - file.durable;
            // One past the half, or two equal writes would tear neatly between them.
            let kept = if tear == Tear::Torn { (unsynced / 2 + 1).min(unsynced.saturating_sub(1)) } else { 0 };
            file.truncate(file.durable + kept);
            if tear == Tear::Zeros {
                for start in (0..unsynced).step_by(BLOCK_SIZE) {
                    file.append(&vec![0; BLOCK_SIZE.min(unsynced - start)]);
                }
            }
            (file.durable, file.writeback_at) = (file.size, None);
        }
        self.names.clone_from(&self.durable_names);
        self.commit_at = None;
        self.drop_unreachable();
        self.free_bytes = self.free_bytes.map(|free| (free + used_before).saturating_sub(self.used_bytes()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model() -> Model {
        Model { fsync: 10, ..Model::default() }
    }

    fn run_until(disk: &mut Disk, time: Micros) {
        while let Some(at) = disk.next_step_at().filter(|&at| at <= time) {
            disk.step(at, &model());
        }
    }

    #[test]
    fn unsynced_bytes_last_until_writeback() {
        for (cut_at, survives) in [(WRITEBACK_DELAY - 1, &b""[..]), (WRITEBACK_DELAY + 10, b"abc")] {
            let mut disk = Disk::default();
            let file = disk.create("log", 0);
            disk.append(file, b"abc", 0);
            run_until(&mut disk, cut_at);
            disk.power_cut(Tear::Clean);
            assert_eq!(disk.read("log").unwrap(), survives);
        }
    }

    #[test]
    fn an_uncommitted_rename_brings_the_old_file_back() {
        let mut disk = Disk::default();
        disk.install("dump", b"old");
        let temp = disk.create("temp", 0);
        disk.append(temp, b"new", 0);
        disk.fsync(temp, 0, &model());
        run_until(&mut disk, 10);
        disk.rename("temp", "dump", 10);
        assert_eq!(disk.read("dump").unwrap(), b"new");
        disk.power_cut(Tear::Clean);
        assert_eq!((disk.read("dump").unwrap(), disk.read("temp").unwrap()), (b"old".to_vec(), b"new".to_vec()));
    }

    #[test]
    fn a_power_cut_drops_tears_or_zeroes_what_was_not_synced() {
        for (tear, left) in [(Tear::Clean, &b"old"[..]), (Tear::Torn, b"oldabcd"), (Tear::Zeros, b"old\0\0\0\0\0\0")] {
            let mut disk = Disk::default();
            let file = disk.install("log", b"old");
            disk.append(file, b"abcdef", 0);
            disk.fsync(file, 0, &model());
            disk.power_cut(tear);
            assert_eq!(disk.read("log").unwrap(), left);
        }
    }
}
