//! The list of files that make up Redis 7's AOF, one per line.
//!
//! ```text
//! file appendonly.aof.1.base.rdb seq 1 type b
//! file appendonly.aof.1.incr.aof seq 1 type i
//! ```

use super::{Bytes, number::parse_i64, words};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listed {
    pub name: String,
    pub seq: i64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Manifest {
    pub base: Option<Listed>,
    /// Replaced by a rewrite, and waiting to be deleted.
    pub history: Vec<Listed>,
    pub incrs: Vec<Listed>,
}

/// The line at fault, counted from 1, and Redis's words for the fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause} (line {line})")]
pub struct ManifestError {
    pub line: usize,
    pub cause: &'static str,
}

const BAD_FORMAT: &str = "Invalid AOF manifest file format";

impl Manifest {
    pub fn parse(bytes: &[u8]) -> Result<Manifest, ManifestError> {
        if bytes.is_empty() {
            return Err(ManifestError { line: 1, cause: "Found an empty AOF manifest" });
        }
        let mut manifest = Manifest::default();
        for (line, text) in (1..).zip(bytes.split_inclusive(|&b| b == b'\n')).filter(|(_, text)| text[0] != b'#') {
            manifest.add_line(text).map_err(|cause| ManifestError { line, cause })?;
        }
        Ok(manifest)
    }

    fn add_line(&mut self, text: &[u8]) -> Result<(), &'static str> {
        if !text.ends_with(b"\n") {
            return Err("The AOF manifest file contains too long line");
        }
        let words = words::split(text).map_err(|_| BAD_FORMAT)?;
        let (pairs, []) = words.as_chunks::<2>() else { return Err(BAD_FORMAT) };
        let field = |name: &[u8]| {
            let pair = pairs.iter().rfind(|[key, _]| key.eq_ignore_ascii_case(name));
            pair.map(|[_, value]| value).ok_or(BAD_FORMAT)
        };
        let name = String::from_utf8_lossy(field(b"file")?).into_owned();
        if name.contains(['/', '\\']) {
            return Err("File can't be a path, just a filename");
        }
        let seq = parse_i64(field(b"seq")?).filter(|seq| (1..i64::from(i32::MAX)).contains(seq)).ok_or(BAD_FORMAT)?;
        match field(b"type")?.first() {
            Some(b'b') if self.base.is_some() => return Err("Found duplicate base file information"),
            Some(b'b') => self.base = Some(Listed { name, seq }),
            Some(b'h') => self.history.push(Listed { name, seq }),
            Some(b'i') if self.incrs.last().is_some_and(|last| last.seq >= seq) => {
                return Err("Found a non-monotonic sequence number");
            }
            Some(b'i') => self.incrs.push(Listed { name, seq }),
            _ => return Err("Unknown AOF file type"),
        }
        Ok(())
    }

    /// The files to load, in order.
    pub fn live(&self) -> impl Iterator<Item = &Listed> {
        self.base.iter().chain(&self.incrs)
    }

    pub fn to_bytes(&self) -> Bytes {
        let mut text = String::new();
        for (kind, files) in [('b', self.base.as_slice()), ('h', &self.history), ('i', &self.incrs)] {
            for Listed { name, seq } in files {
                let plain = name.bytes().all(|b| b.is_ascii_graphic() && b != b'"' && b != b'\\' && b != b'\'');
                let name = if plain { name.clone() } else { words::quote(name.as_bytes()) };
                text += &format!("file {name} seq {seq} type {kind}\n");
            }
        }
        text.into_bytes()
    }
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
