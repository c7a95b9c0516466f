//! Keeps a user's files before `--out` replaces or removes them.
//!
//! Each run that keeps any makes a new numbered folder, as in `.durascope-originals/3/dump.rdb`. The files have their
//! old names there, so copying that folder's contents back restores them.

use std::{
    fs::{self, DirBuilder, File},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use super::real_file::{self, Staged};

/// The hidden folder inside `--out`.
pub const FOLDER: &str = ".durascope-originals";

/// Only the owner may enter a directory with this mode.
#[cfg(unix)]
const PRIVATE_DIRECTORY: u32 = 0o700;

/// Where this run keeps originals.
pub struct Originals {
    hidden: PathBuf,
    /// Made when the first file is kept.
    numbered: Option<PathBuf>,
}

impl Originals {
    /// For the folder `out`. Nothing is made there until a file has to be kept.
    pub fn new(out: &Path) -> Originals {
        Originals { hidden: out.join(FOLDER), numbered: None }
    }

    /// Keeps the file at `path` under `name`, durably, and returns where. The file itself stays in place.
    pub fn keep(&mut self, name: &str, path: &Path) -> io::Result<PathBuf> {
        // A name comes twice if someone puts another file there while `serve` runs.
        let numbered = match self.numbered.take() {
            Some(numbered) if !real_file::is_taken(&numbered.join(name)) => numbered,
            _ => self.create_numbered_folder()?,
        };
        let kept = numbered.join(name);
        self.numbered = Some(numbered);
        real_file::create_directory(real_file::directory_of(&kept))?;

        // A second name costs no room and no time, and will do because an original is never changed in place.
        // A symbolic link may lead somewhere else from the new folder, so the bytes behind it are copied.
        let is_link_to_file = path.is_symlink() && path.is_file();
        let has_second_name = if is_link_to_file { false } else { fs::hard_link(path, &kept).is_ok() };
        if has_second_name {
            real_file::sync_name(&kept)?;
        } else {
            let mut original = File::open(path)?;
            let staged = Staged::write(&kept, path, |copy| io::copy(&mut original, copy).map(drop))?;
            staged.create()?;
        }
        Ok(kept)
    }

    /// A later folder has a higher number, even if earlier ones have been deleted.
    fn create_numbered_folder(&self) -> io::Result<PathBuf> {
        real_file::create_directory(&self.hidden)?;
        let number_of = |entry: fs::DirEntry| entry.file_name().to_str()?.parse::<u32>().ok();
        let highest = fs::read_dir(&self.hidden)?.flatten().filter_map(number_of).max();
        let mut number = u64::from(highest.unwrap_or(0));
        let mut builder = DirBuilder::new();
        // The mode of `appendonlydir` may be all that kept others from reading its files.
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, PRIVATE_DIRECTORY);
        loop {
            number += 1;
            let folder = self.hidden.join(number.to_string());
            match builder.create(&folder) {
                Ok(()) => {
                    real_file::sync_name(&folder)?;
                    return Ok(folder);
                }
                // Another run got there first.
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => return Err(error),
            }
        }
    }
}
