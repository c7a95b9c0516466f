//! The directory: which name leads to which file.
//!
//! A name is not a file, only a link to one. That is what lets a program replace a file safely: it writes a new one
//! under another name, syncs it, and renames it over the old. A reader, or a power cut, then finds one or the other
//! whole.
//!
//! The system calls here change only the directory in RAM. Until the journal is committed, a power cut undoes them.

use super::{Disk, File, Inode, sync::Replacement};
use crate::os::Micros;

/// Reading the directory.
impl Disk {
    /// Every name that a program can see, in byte order, with its file.
    pub fn names(&self) -> impl Iterator<Item = (&str, Inode)> {
        self.names.iter().map(|(name, &inode)| (name.as_str(), inode))
    }

    /// The file to which `name` leads.
    pub fn lookup(&self, name: &str) -> Option<Inode> {
        self.names.get(name).copied()
    }

    /// The file to which `name` would lead after a power cut.
    pub fn lookup_durable(&self, name: &str) -> Option<Inode> {
        self.durable_names.get(name).copied()
    }

    /// What the file is called, unless it has been unlinked or replaced.
    pub fn name_of(&self, inode: Inode) -> Option<&str> {
        let (name, _) = self.names().find(|&(_, named)| named == inode)?;
        Some(name)
    }
}

/// The system calls.
impl Disk {
    /// Makes a new, empty file in place of any other of that name.
    pub fn create(&mut self, name: &str, now: Micros) -> Inode {
        let inode = self.new_file();
        self.link(name, inode, now);
        inode
    }

    /// `rename`, which is atomic: `to` names the old file or the new one at every moment. Without a file called
    /// `from`, nothing happens.
    pub fn rename(&mut self, from: &str, to: &str, now: Micros) {
        let Some(inode) = self.names.remove(from) else { return };
        if self.names.contains_key(to) {
            self.replacements.push(Replacement { inode, size: self.size(inode) });
        }
        self.link(to, inode, now);
    }

    /// `unlink`: removes the name, if it exists.
    pub fn unlink(&mut self, name: &str, now: Micros) {
        let Some(inode) = self.names.remove(name) else { return };
        self.release_space(self.size(inode));
        self.schedule_commit(now);
        self.drop_unreachable_files();
    }

    /// An empty file that has no name yet.
    fn new_file(&mut self) -> Inode {
        self.last_inode += 1;
        let inode = Inode(self.last_inode);
        self.files.insert(inode, File::default());
        inode
    }

    /// Makes `name` lead to `inode`, in place of any file that it led to.
    fn link(&mut self, name: &str, inode: Inode, now: Micros) {
        let replaced = self.names.insert(name.to_owned(), inode);
        if let Some(replaced) = replaced {
            self.release_space(self.size(replaced));
        }
        self.schedule_commit(now);
        self.drop_unreachable_files();
    }

    /// Forgets the files to which no name leads. A durable name counts, since a power cut would bring it back.
    pub(super) fn drop_unreachable_files(&mut self) {
        self.files.retain(|inode, _| {
            let mut named_inodes = self.names.values().chain(self.durable_names.values());
            named_inodes.any(|named| named == inode)
        });
    }
}

/// Changes made from outside the simulation. They take no time and skip the page cache.
impl Disk {
    /// Makes the file called `name` hold `bytes`, durably at once. It changes nothing about other files.
    pub fn install(&mut self, name: &str, bytes: &[u8]) -> Inode {
        // An existing file keeps its inode, so a process that has it open goes on writing to it.
        let inode = match self.lookup(name) {
            Some(inode) => inode,
            None => self.new_file(),
        };
        self.truncate(inode, 0);
        let file = self.files.get_mut(&inode).expect("a name leads to a file");
        file.append(bytes);
        file.make_all_durable();
        self.take_space(bytes.len());

        // After an uncommitted rename, the disk knows the file by an older name, which must not come back as well.
        self.durable_names.retain(|_, named| *named != inode);
        self.durable_names.insert(name.to_owned(), inode);
        self.names.insert(name.to_owned(), inode);
        self.drop_unreachable_files();
        inode
    }

    /// Deletes the file called `name`, durably at once.
    pub fn remove(&mut self, name: &str) {
        if let Some(inode) = self.lookup(name) {
            self.release_space(self.size(inode));
        }
        self.names.remove(name);
        self.durable_names.remove(name);
        self.drop_unreachable_files();
    }
}
