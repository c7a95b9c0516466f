//! The simulated disk's files, for a caller that copies them to a real folder and keeps them up to date there.
//!
//! A [`DiskFile`] can be compared with an earlier one of the same name, to learn what has to be copied. The functions
//! on manifests let the caller keep a Redis 7 AOF whole meanwhile, without knowing the format.

use std::{
    collections::BTreeMap,
    io::{self, Write},
    ptr,
};

use super::Lab;
use crate::{
    format::manifest::Manifest,
    os::disk::{File, Inode},
};

/// A file as it was at one moment. It shares its bytes with the disk, so it is cheap to take and to compare.
#[derive(Clone)]
pub struct DiskFile {
    inode: Inode,
    file: File,
    is_temporary: bool,
}

#[doc(hidden)]
impl Lab {
    /// Every file on the disk by name, as `cp` would read it now.
    pub fn disk_files(&self) -> BTreeMap<String, DiskFile> {
        let disk = self.world.master.host().disk();
        let mut files = BTreeMap::new();
        for (name, inode) in disk.names() {
            let file = disk.file(inode).expect("a name leads to a file").clone();
            files.insert(name.to_owned(), DiskFile { inode, file, is_temporary: self.is_temporary(name) });
        }
        files
    }

    /// Redis begins the names of unfinished files with `temp-`, but nothing stops a user from doing so too.
    fn is_temporary(&self, name: &str) -> bool {
        let server = &self.world.master;
        let config = server.config();
        let file_name = file_name_of(name);
        if !file_name.starts_with("temp-") {
            return false;
        }
        let is_configured =
            name == config.dbfilename.0 || name == config.appendfilename.0 || name == config.manifest_path();
        let is_in_manifest = server.aof().parts().manifest().live().any(|listed| listed.name == file_name);
        !is_configured && !is_in_manifest
    }
}

impl DiskFile {
    /// Its length in bytes.
    pub fn size(&self) -> usize {
        self.file.size()
    }

    /// A copy of all its bytes.
    pub fn contents(&self) -> Vec<u8> {
        self.file.contents()
    }

    /// Its bytes in order, a piece at a time.
    pub fn blocks(&self) -> impl Iterator<Item = &[u8]> {
        self.file.blocks()
    }

    /// Writes all its bytes to `out`.
    pub fn write_to(&self, out: &mut impl Write) -> io::Result<()> {
        for block in self.blocks() {
            out.write_all(block)?;
        }
        Ok(())
    }

    /// The bytes that it has gained since it was `earlier`.
    pub fn added_since(&self, earlier: &DiskFile) -> Vec<u8> {
        self.file.slice(earlier.size()..self.size())
    }

    /// Whether it is a save or a rewrite in the making, which no server would load under this name.
    pub fn is_temporary(&self) -> bool {
        self.is_temporary
    }

    /// Whether the two have the same contents.
    pub fn has_same_bytes(&self, other: &DiskFile) -> bool {
        self.size() == other.size() && self.starts_with(other)
    }

    /// Whether it is the very file `earlier`, with at most some bytes appended.
    pub fn continues(&self, earlier: &DiskFile) -> bool {
        self.inode == earlier.inode && self.starts_with(earlier)
    }

    fn starts_with(&self, other: &DiskFile) -> bool {
        // A block that the two still share need not be read.
        let agree = |(ours, theirs): (&[u8], &[u8])| ptr::eq(ours, theirs) || ours.starts_with(theirs);
        self.size() >= other.size() && self.blocks().zip(other.blocks()).all(agree)
    }
}

/// A name's directory, with its `/`. Empty if it has none.
fn directory_of(name: &str) -> &str {
    name.rfind('/').map_or("", |slash| &name[..=slash])
}

/// A name without its directory.
fn file_name_of(name: &str) -> &str {
    &name[directory_of(name).len()..]
}

/// Whether a file of this name lists the parts of a Redis 7 AOF.
pub fn is_manifest(name: &str) -> bool {
    name.ends_with(".manifest")
}

/// The files that a server would load by the manifest `name`, each with its directory. Empty if it cannot be read.
pub fn parts_of(name: &str, manifest: &[u8]) -> Vec<String> {
    let directory = directory_of(name);
    let manifest = Manifest::parse(manifest).unwrap_or_default();
    manifest.live().map(|listed| format!("{directory}{}", listed.name)).collect()
}

/// The manifest `name` with other names for some of its parts. `renamed` is in the terms of [`parts_of`].
pub fn with_parts_renamed(name: &str, manifest: &[u8], renamed: &BTreeMap<&str, String>) -> Vec<u8> {
    let directory = directory_of(name);
    let mut manifest = Manifest::parse(manifest).unwrap_or_default();
    for listed in manifest.base.iter_mut().chain(&mut manifest.incrs) {
        let path = format!("{directory}{}", listed.name);
        if let Some(new_name) = renamed.get(path.as_str()) {
            listed.name = file_name_of(new_name).to_owned();
        }
    }
    manifest.to_bytes()
}
