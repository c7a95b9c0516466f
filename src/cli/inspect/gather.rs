//! Reads the files that a path stands for: one file, a manifest with its parts, or a whole data directory.

use std::{fs, io::Read, path::Path};

use super::{Failure, NOT_SOUND, unusable};
use crate::{machine::real_time_ms, out};
use durascope::inspect::{File, Kind, MAX_FILE_SIZE, Report};

/// A data directory and its `appendonlydir`.
const MAX_DEPTH: usize = 2;

/// The files to look at, each already with its report.
pub struct Gathered {
    /// In no particular order.
    pub files: Vec<File>,
    /// The name of the one that the path names. `None` if that is a directory.
    pub asked_for: Option<String>,
}

/// Reads what `path` names, and what belongs with it.
pub fn gather(path: &Path) -> Result<Gathered, Failure> {
    if path.is_dir() { gather_directory(path) } else { gather_file(path) }
}

fn gather_directory(path: &Path) -> Result<Gathered, Failure> {
    let mut files = Vec::new();
    walk(path, "", MAX_DEPTH, &mut files)?;
    if files.is_empty() {
        return Err(Failure { status: NOT_SOUND, reason: format!("{} holds no files", path.display()) });
    }
    Ok(Gathered { files, asked_for: None })
}

/// A manifest comes with those of its parts that are beside it. The report will say which are missing.
fn gather_file(path: &Path) -> Result<Gathered, Failure> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let file = read(path, name.clone())?;
    let mut files = Vec::new();
    if file.report.outline.kind == Kind::Manifest {
        for part in file.listed().unwrap_or_default() {
            let beside = path.with_file_name(&part);
            if beside.is_file() && part != name {
                files.push(read(&beside, part)?);
            }
        }
    }
    files.push(file);
    Ok(Gathered { files, asked_for: Some(name) })
}

/// Adds the files of `depth` levels of directories, with `prefix` before their names.
fn walk(directory: &Path, prefix: &str, depth: usize, files: &mut Vec<File>) -> Result<(), Failure> {
    for entry in fs::read_dir(directory).map_err(unusable(directory))? {
        let entry = entry.map_err(unusable(directory))?;
        if out::is_housekeeping(&entry.file_name()) {
            continue;
        }
        let path = entry.path();
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if path.is_file() {
            files.push(read(&path, name)?);
        } else if path.is_dir() && depth > 1 {
            walk(&path, &format!("{name}/"), depth - 1, files)?;
        }
    }
    Ok(())
}

/// Reads and inspects one file, which the reports will call `name`.
fn read(path: &Path, name: String) -> Result<File, Failure> {
    let too_large = || {
        let reason = format!("{} is larger than the limit of 1 GiB a file", path.display());
        Failure { status: NOT_SOUND, reason }
    };
    let file = fs::File::open(path).map_err(unusable(path))?;
    let size = file.metadata().map_err(unusable(path))?.len();
    if size > MAX_FILE_SIZE as u64 {
        return Err(too_large());
    }
    // A pipe has no size to go by, so it is read until it is one byte over the limit.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes).map_err(unusable(path))?;
    if bytes.len() > MAX_FILE_SIZE {
        return Err(too_large());
    }
    Ok(File { name, report: Report::of(bytes, real_time_ms() as i64) })
}
