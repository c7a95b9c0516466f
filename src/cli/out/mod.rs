//! `--out`: a real folder that follows the simulated disk.
//!
//! The process may be killed between any two system calls, so an update goes in an order that leaves a folder that
//! Redis starts from at every moment: the data files, then the manifests that list them, then the removals.

mod originals;
pub mod real_file;
mod stand_ins;

use std::{
    collections::BTreeMap,
    ffi::OsStr,
    fs::File,
    io,
    path::{Component, Path, PathBuf},
};

use self::{
    originals::Originals,
    real_file::{Staged, Stamp},
};
use super::terminal::Terminal;
use durascope::{
    Lab,
    internal::disk_files::{DiskFile, is_manifest},
};

/// Whether `--out` made this entry of a folder for its own use, so that it is not part of the data.
pub fn is_housekeeping(file_name: &OsStr) -> bool {
    file_name == originals::FOLDER || file_name.to_string_lossy().starts_with(real_file::TEMPORARY_PREFIX)
}

/// Words a failure of the real file system.
pub fn failed(doing: &str, path: &Path) -> impl Fn(io::Error) -> String {
    move |error| format!("cannot {doing} {}: {error}", path.display())
}

/// A simulated file as it was at the last update, and what the folder has to do with it.
struct Known {
    file: DiskFile,
    origin: Origin,
}

/// Where the real file of that name came from.
#[derive(Clone, Copy)]
enum Origin {
    /// It came from another folder, and has yet to be copied to this one.
    Elsewhere,
    /// The folder had these bytes already, so the real file is the user's.
    Found,
    /// This run wrote the real file.
    Written { stamp: Stamp, is_synced: bool },
}

/// How a simulated file stands to the folder.
enum Comparison {
    /// The run has not changed it since the folder had it.
    Unchanged,
    /// It is new or changed, but the real file happens to have its bytes.
    AlreadyThere,
    /// The run has changed it to something that the folder does not hold.
    NeedsWriting,
}

/// Simulated files by name.
type Files = BTreeMap<String, DiskFile>;

/// What becomes of a user's file that `--out` replaces or removes.
#[derive(Clone, Copy)]
pub enum OriginalsPolicy {
    /// It is kept in a hidden folder.
    Keep,
    /// It is gone.
    Discard,
}

/// The folder that `--out` names.
pub struct OutFolder {
    root: PathBuf,
    known: BTreeMap<String, Known>,
    /// `None` if originals are not to be kept.
    originals: Option<Originals>,
}

impl OutFolder {
    /// Makes the folder, so that a bad one is found before any work is done. `lab` holds only the files of `from`.
    pub fn open(root: &Path, from: Option<&Path>, lab: &Lab, policy: OriginalsPolicy) -> Result<OutFolder, String> {
        real_file::create_directory(root).map_err(failed("create", root))?;
        let is_also_from = from.is_some_and(|from| same_file::is_same_file(from, root).unwrap_or(false));
        let origin = if is_also_from { Origin::Found } else { Origin::Elsewhere };
        let known = lab.disk_files().into_iter().map(|(name, file)| (name, Known { file, origin })).collect();
        let originals = match policy {
            OriginalsPolicy::Keep => Some(Originals::new(root)),
            OriginalsPolicy::Discard => None,
        };
        Ok(OutFolder { root: root.to_owned(), known, originals })
    }

    /// Follows a server that is running. `fsynced` names the files that it has synced since the last update.
    pub fn write_through(&mut self, lab: &Lab, fsynced: &[String], terminal: &mut Terminal) -> Result<(), String> {
        self.update(&lab.disk_files(), |file| !file.is_temporary(), terminal)?;
        self.sync_appended(|name| fsynced.iter().any(|synced| synced == name))
    }

    /// Leaves the folder with all that the disk holds, unfinished files too, and makes it durable.
    pub fn finish(&mut self, lab: &Lab, terminal: &mut Terminal) -> Result<(), String> {
        self.update(&lab.disk_files(), |_| true, terminal)?;
        self.sync_appended(|_| true)
    }

    /// Brings the folder up to date with the `wanted` files of `disk`, in the order that keeps it whole.
    fn update(&mut self, disk: &Files, wanted: fn(&DiskFile) -> bool, terminal: &mut Terminal) -> Result<(), String> {
        let mut changed = Files::new();
        for (name, file) in disk {
            if !wanted(file) {
                continue;
            }
            match self.compare(name, file) {
                Comparison::Unchanged => {}
                Comparison::AlreadyThere => self.adopt(name, file),
                Comparison::NeedsWriting => {
                    changed.insert(name.clone(), file.clone());
                }
            }
        }

        let mut stand_ins = Vec::new();
        for name in disk.keys().filter(|name| is_manifest(name)) {
            stand_ins.extend(self.switch_to_stand_ins(name, disk, &mut changed, terminal)?);
        }
        for (name, file) in changed.iter().filter(|(name, _)| !is_manifest(name)) {
            self.write(name, file, terminal)?;
        }
        for (name, file) in changed.iter().filter(|(name, _)| is_manifest(name)) {
            // Only the last part of an AOF may end in half a command, and this manifest may add a part.
            self.sync_appended(|_| true)?;
            self.write(name, file, terminal)?;
        }
        for path in stand_ins {
            real_file::remove(&path).map_err(failed("remove", &path))?;
        }
        self.remove_missing(disk, terminal)
    }

    /// Removes the files that `disk` no longer has.
    fn remove_missing(&mut self, disk: &Files, terminal: &mut Terminal) -> Result<(), String> {
        let mut removed: Vec<String> = self.known.keys().filter(|name| !disk.contains_key(*name)).cloned().collect();
        // A manifest goes before the files that it lists.
        removed.sort_by_key(|name| !is_manifest(name));
        for name in &removed {
            self.remove(name, terminal)?;
        }
        Ok(())
    }

    fn compare(&self, name: &str, file: &DiskFile) -> Comparison {
        match self.known.get(name) {
            // The real file is not looked at: if someone has edited it meanwhile, their edit stays.
            Some(Known { file: earlier, origin: Origin::Found }) if file.has_same_bytes(earlier) => {
                Comparison::Unchanged
            }
            Some(Known { file: earlier, origin: Origin::Written { .. } }) if file.continues(earlier) => {
                if file.size() > earlier.size() { Comparison::NeedsWriting } else { Comparison::Unchanged }
            }
            _ if real_file::holds(&self.root.join(name), file) => Comparison::AlreadyThere,
            _ => Comparison::NeedsWriting,
        }
    }

    /// Remembers that the real file has the bytes of `file`. Unless this run wrote it, it stays the user's.
    fn adopt(&mut self, name: &str, file: &DiskFile) {
        let origin = if self.is_ours(name) { self.known[name].origin } else { Origin::Found };
        self.known.insert(name.to_owned(), Known { file: file.clone(), origin });
    }

    /// Whether this run wrote the real file, and nobody has changed it since.
    fn is_ours(&self, name: &str) -> bool {
        let origin = self.known.get(name).map(|known| known.origin);
        matches!(origin, Some(Origin::Written { stamp, .. }) if stamp.matches(&self.root.join(name)))
    }

    /// Whether the file has only grown since the folder had it.
    fn has_only_grown(&self, name: &str, file: &DiskFile) -> bool {
        let known = self.known.get(name);
        known.is_some_and(|known| !matches!(known.origin, Origin::Elsewhere) && file.continues(&known.file))
    }

    /// Only a file of our own is appended to. A user's is replaced even then, so that the original stays whole.
    fn write(&mut self, name: &str, file: &DiskFile, terminal: &mut Terminal) -> Result<(), String> {
        let origin = if !is_manifest(name) && self.has_only_grown(name, file) && self.is_ours(name) {
            let path = self.root.join(name);
            let added = file.added_since(&self.known[name].file);
            let stamp = real_file::append(&path, &added).map_err(failed("write", &path))?;
            Origin::Written { stamp, is_synced: false }
        } else {
            self.replace(name, |real| file.write_to(real), terminal)?
        };
        self.known.insert(name.to_owned(), Known { file: file.clone(), origin });
        Ok(())
    }

    /// Puts a whole new file under `name` in one step. `fill` writes its bytes.
    fn replace(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
        terminal: &mut Terminal,
    ) -> Result<Origin, String> {
        // The engine refuses `..`, but on Windows a name such as `C:dump.rdb` would also lead out of the folder.
        if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_))) {
            return Err(format!("cannot write {name}: it would be outside {}", self.root.display()));
        }
        let path = self.root.join(name);
        let directory = real_file::directory_of(&path);
        real_file::create_directory(directory).map_err(failed("create", directory))?;
        let staged = Staged::write(&path, &path, fill).map_err(failed("write", &path))?;
        self.keep_original(name, "replacing", terminal)?;
        let stamp = staged.replace().map_err(failed("write", &path))?;
        Ok(Origin::Written { stamp, is_synced: true })
    }

    fn remove(&mut self, name: &str, terminal: &mut Terminal) -> Result<(), String> {
        let path = self.root.join(name);
        let is_there = match &self.known[name] {
            // The run removed another folder's file. A different file of that name here is none of its business.
            Known { file, origin: Origin::Elsewhere } => real_file::holds(&path, file),
            _ => path.is_file(),
        };
        if is_there {
            self.keep_original(name, "removing", terminal)?;
            real_file::remove(&path).map_err(failed("remove", &path))?;
        }
        self.known.remove(name);
        Ok(())
    }

    /// Keeps the real file and says so, unless this run wrote it.
    fn keep_original(&mut self, name: &str, doing: &str, terminal: &mut Terminal) -> Result<(), String> {
        let path = self.root.join(name);
        if real_file::is_taken(&path)
            && !self.is_ours(name)
            && let Some(originals) = &mut self.originals
        {
            let kept = originals.keep(name, &path).map_err(failed("keep the original of", &path))?;
            terminal.remark(format_args!(
                "note: {doing} {}; the original is kept as {}",
                path.display(),
                kept.display()
            ));
        }
        Ok(())
    }

    /// Syncs those of the `chosen` files that have been appended to since they were last synced.
    fn sync_appended(&mut self, chosen: impl Fn(&str) -> bool) -> Result<(), String> {
        for (name, known) in &mut self.known {
            if let Origin::Written { stamp, is_synced } = &mut known.origin
                && !*is_synced
                && chosen(name)
            {
                let path = self.root.join(name);
                // If someone has taken the file away, the next write puts a whole one in its place.
                if stamp.matches(&path) {
                    real_file::sync(&path).map_err(failed("sync", &path))?;
                }
                *is_synced = true;
            }
        }
        Ok(())
    }
}
