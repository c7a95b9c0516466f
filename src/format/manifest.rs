//! The manifest: the list of files that make up Redis 7's AOF, read as by `aofLoadManifestFromFile`.
//!
//! ```text
//! file appendonly.aof.2.base.rdb seq 2 type b      the base: the data as of the last rewrite
//! file appendonly.aof.1.incr.aof seq 1 type h      history: replaced, and waiting to be deleted
//! file appendonly.aof.2.incr.aof seq 2 type i      an incremental file: commands since the base
//! # a comment
//! ```
//!
//! A line is pairs of a key and a value, in any order and quoted as in redis-cli. Unknown keys are ignored.

use std::ops::Range;

use super::{Bytes, number::parse_i64, words};

const BASE_TYPE: u8 = b'b';
const HISTORY_TYPE: u8 = b'h';
const INCR_TYPE: u8 = b'i';

/// The sequence numbers that are accepted. The bound leaves room to count on from any of them.
const VALID_SEQS: Range<i64> = 1..i32::MAX as i64;

const BAD_FORMAT: &str = "Invalid AOF manifest file format";

/// One file that a manifest names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listed {
    /// Without a directory: the files lie beside the manifest.
    pub name: String,
    /// Its sequence number. Base files and incremental files are counted apart.
    pub seq: i64,
}

/// The files of a multi-part AOF.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Manifest {
    /// The data as of the last rewrite.
    pub base: Option<Listed>,
    /// Replaced by a rewrite, and waiting to be deleted.
    pub history: Vec<Listed>,
    /// The incremental files, oldest first. New commands go to the last.
    pub incrs: Vec<Listed>,
}

/// Why a manifest was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause} (line {line})")]
pub struct ManifestError {
    /// The line at fault, counted from 1.
    pub line: usize,
    /// Redis's words for the fault.
    pub cause: &'static str,
}

impl Manifest {
    /// Reads a manifest, and stops at the first line that Redis would refuse.
    pub fn parse(bytes: &[u8]) -> Result<Manifest, ManifestError> {
        if bytes.is_empty() {
            return Err(ManifestError { line: 1, cause: "Found an empty AOF manifest" });
        }
        let mut manifest = Manifest::default();
        for (index, line) in bytes.split_inclusive(|&byte| byte == b'\n').enumerate() {
            if line.starts_with(b"#") {
                continue;
            }
            manifest.add_line(line).map_err(|cause| ManifestError { line: index + 1, cause })?;
        }
        Ok(manifest)
    }

    fn add_line(&mut self, line: &[u8]) -> Result<(), &'static str> {
        // Redis takes a missing line feed to mean that the line did not fit its buffer.
        if !line.ends_with(b"\n") {
            return Err("The AOF manifest file contains too long line");
        }
        let words = words::split(line).map_err(|_| BAD_FORMAT)?;
        let (pairs, unpaired) = words.as_chunks::<2>();
        if !unpaired.is_empty() {
            return Err(BAD_FORMAT);
        }

        let name = String::from_utf8_lossy(value_of(pairs, "file")?).into_owned();
        if name.contains(['/', '\\']) {
            return Err("File can't be a path, just a filename");
        }
        let seq = parse_i64(value_of(pairs, "seq")?).ok_or(BAD_FORMAT)?;
        if !VALID_SEQS.contains(&seq) {
            return Err(BAD_FORMAT);
        }
        let file_type = value_of(pairs, "type")?.first().copied();
        self.add_file(Listed { name, seq }, file_type)
    }

    fn add_file(&mut self, file: Listed, file_type: Option<u8>) -> Result<(), &'static str> {
        match file_type {
            Some(BASE_TYPE) => {
                if self.base.is_some() {
                    return Err("Found duplicate base file information");
                }
                self.base = Some(file);
            }
            Some(HISTORY_TYPE) => self.history.push(file),
            Some(INCR_TYPE) => {
                if self.incrs.last().is_some_and(|last| last.seq >= file.seq) {
                    return Err("Found a non-monotonic sequence number");
                }
                self.incrs.push(file);
            }
            _ => return Err("Unknown AOF file type"),
        }
        Ok(())
    }

    /// The files to load, in order.
    pub fn live(&self) -> impl Iterator<Item = &Listed> {
        self.base.iter().chain(&self.incrs)
    }

    /// The manifest as Redis writes it: the base, then the history, then the incremental files.
    pub fn to_bytes(&self) -> Bytes {
        let mut text = String::new();
        if let Some(base) = &self.base {
            text += &base.to_line(BASE_TYPE);
        }
        for file in &self.history {
            text += &file.to_line(HISTORY_TYPE);
        }
        for file in &self.incrs {
            text += &file.to_line(INCR_TYPE);
        }
        text.into_bytes()
    }
}

impl Listed {
    fn to_line(&self, file_type: u8) -> String {
        let needs_quotes = self.name.bytes().any(|byte| !byte.is_ascii_graphic() || b"\"'\\".contains(&byte));
        let name = if needs_quotes { words::quote(self.name.as_bytes()) } else { self.name.clone() };
        format!("file {name} seq {} type {}\n", self.seq, char::from(file_type))
    }
}

/// The value of `key` among the pairs of a line. If the key comes twice, the later value counts.
fn value_of<'a>(pairs: &'a [[Bytes; 2]], key: &str) -> Result<&'a [u8], &'static str> {
    for [name, value] in pairs.iter().rev() {
        if name.eq_ignore_ascii_case(key.as_bytes()) {
            return Ok(value);
        }
    }
    Err(BAD_FORMAT)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_manifest_is_written_as_it_was_read() {
        let text = b"file \"a b.2.base.rdb\" seq 2 type b\nfile old seq 1 type h\nfile a.2.incr.aof seq 2 type i\n";
        assert_eq!(Manifest::parse(text).unwrap().to_bytes(), text);
    }

    #[test]
    fn a_fault_names_its_line() {
        let error = Manifest::parse(b"# note\nfile ../x seq 1 type b\n").unwrap_err();
        assert_eq!((error.line, error.cause), (2, "File can't be a path, just a filename"));
    }
}
