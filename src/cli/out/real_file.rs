//! Changes to real files that a crash cannot leave half made.

use std::{
    fs::{self, File, Metadata},
    io::{self, BufReader, Read, Write},
    path::Path,
    time::SystemTime,
};

use tempfile::NamedTempFile;

use durascope::internal::disk_files::DiskFile;

/// Begins the name of a file that is still being written. The rest of the name is random.
pub const TEMPORARY_PREFIX: &str = ".durascope-temp-";

/// Only the owner may open a file with this mode.
#[cfg(unix)]
const PRIVATE_FILE: u32 = 0o600;

/// Enough about a file to notice that someone has changed or replaced it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
    #[cfg(unix)]
    inode: u64,
}

impl Stamp {
    fn of(metadata: &Metadata) -> Stamp {
        Stamp {
            size: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: std::os::unix::fs::MetadataExt::ino(metadata),
        }
    }

    /// Whether `path` still leads to the file as it was.
    pub fn matches(self, path: &Path) -> bool {
        fs::symlink_metadata(path).is_ok_and(|metadata| Stamp::of(&metadata) == self)
    }
}

/// A whole file on the disk, under a temporary name beside its place. Dropping it deletes it.
pub struct Staged<'a> {
    temporary: NamedTempFile,
    path: &'a Path,
}

impl<'a> Staged<'a> {
    /// Writes and syncs the file that is to be `path`. It takes the mode and owner of `model`, if that exists.
    pub fn write(path: &'a Path, model: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<Self> {
        let model = fs::metadata(model).ok();
        if model.as_ref().is_some_and(|model| !model.is_file()) {
            return Err(io::Error::other("something that is not a file has that name"));
        }
        // `create_new` refuses a name that is taken, and the builder then tries another.
        let mut options = File::options();
        options.write(true).create_new(true);
        // The model may be private, so nobody else may open the file before it has the model's mode.
        #[cfg(unix)]
        if model.is_some() {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, PRIVATE_FILE);
        }
        let create = |path: &Path| options.open(path);
        let mut temporary = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(directory_of(path), create)?;
        if let Some(model) = model {
            copy_owner(&model, temporary.as_file());
            temporary.as_file().set_permissions(model.permissions())?;
        }
        fill(temporary.as_file_mut())?;
        temporary.as_file().sync_all()?;
        Ok(Staged { temporary, path })
    }

    /// Gives it its name, in place of whatever had that name. A link is replaced, not followed.
    pub fn replace(self) -> io::Result<Stamp> {
        let file = self.temporary.persist(self.path)?;
        sync_name(self.path)?;
        Ok(Stamp::of(&file.metadata()?))
    }

    /// Gives it its name, and fails if that name is taken.
    pub fn create(self) -> io::Result<()> {
        self.temporary.persist_noclobber(self.path)?;
        sync_name(self.path)
    }
}

/// Only root may give a file away, and others may choose only among their own groups. A refusal is no failure.
#[cfg(unix)]
fn copy_owner(model: &Metadata, file: &File) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, None, Some(model.gid()));
    let _ = fchown(file, Some(model.uid()), None);
}

#[cfg(not(unix))]
fn copy_owner(_model: &Metadata, _file: &File) {}

/// Adds to the end of a file, without syncing it. After a failure the file is as long as it was.
pub fn append(path: &Path, bytes: &[u8]) -> io::Result<Stamp> {
    let mut file = File::options().append(true).open(path)?;
    let size = file.metadata()?.len();
    if let Err(error) = file.write_all(bytes) {
        // Should this fail too, a server cuts the unfinished command off when it starts.
        let _ = file.set_len(size);
        return Err(error);
    }
    Ok(Stamp::of(&file.metadata()?))
}

/// Makes what was appended to a file durable.
pub fn sync(path: &Path) -> io::Result<()> {
    File::options().append(true).open(path)?.sync_data()
}

/// Deletes a file, durably.
pub fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)?;
    sync_name(path)
}

/// Makes a directory and those above it, durably, unless they exist.
pub fn create_directory(path: &Path) -> io::Result<()> {
    let is_missing = |directory: &&Path| !directory.as_os_str().is_empty() && !directory.is_dir();
    let missing: Vec<&Path> = path.ancestors().take_while(is_missing).collect();
    if !missing.is_empty() {
        fs::create_dir_all(path)?;
    }
    for directory in missing {
        sync_name(directory)?;
    }
    Ok(())
}

/// A name belongs to its directory, so syncing the file alone would not make it durable.
pub fn sync_name(path: &Path) -> io::Result<()> {
    // Windows cannot open a directory as a file.
    if cfg!(windows) {
        return Ok(());
    }
    match File::open(directory_of(path))?.sync_all() {
        // Some network and shared file systems have no fsync for directories.
        Err(error) if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) => Ok(()),
        result => result,
    }
}

/// The directory that holds `path`.
pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether anything has this name, even a link that leads nowhere.
pub fn is_taken(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok()
}

/// Whether `path` has exactly the bytes of `file`. One that cannot be read does not.
pub fn holds(path: &Path, file: &DiskFile) -> bool {
    let has_its_size = fs::metadata(path).is_ok_and(|real| real.is_file() && real.len() == file.size() as u64);
    if !has_its_size {
        return false;
    }
    let Ok(mut reader) = File::open(path).map(BufReader::new) else { return false };
    let mut real_block = Vec::new();
    for block in file.blocks() {
        real_block.resize(block.len(), 0);
        let read = reader.read_exact(&mut real_block);
        if read.is_err() || real_block != block {
            return false;
        }
    }
    true
}
