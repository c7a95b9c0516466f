//! Tells what a file is from its content. Redis goes by its settings, but an uploaded file may have any name.
//!
//! ```text
//! RDB        starts with REDIS or VALKEY
//! AOF        starts with * and a digit, after any lines that start with #
//! manifest   starts with "file ", "seq " or "type ", after any lines that start with #
//! payload    has no mark of its own, but ends with a version and a checksum
//! ```

use std::ops::RangeInclusive;

use super::skim::Skim;
use crate::format::{aof::ANNOTATION_MARK, cursor::Cursor, rdb, resp::ARRAY_MARK};

/// The versions that a payload may claim. Its field has two bytes, so this rules out most other files, and all text.
const PLAUSIBLE_VERSIONS: RangeInclusive<u32> = 1..=255;

/// What a file is, going by its content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Kind {
    /// It has no bytes.
    #[default]
    Empty,
    /// A snapshot.
    Rdb,
    /// A log of commands.
    Aof,
    /// An AOF that starts with an RDB.
    Hybrid,
    /// The list of an AOF's files.
    Manifest,
    /// The reply to DUMP.
    Payload,
    /// Nothing that Redis writes.
    Unknown,
}

impl Kind {
    /// What `bytes` look like. A hybrid file looks like an RDB until the scan finds commands after its end.
    pub(super) fn guess(bytes: &[u8]) -> Kind {
        if bytes.is_empty() {
            return Kind::Empty;
        }
        let is_cut_inside_magic = rdb::MAGIC.starts_with(bytes) || rdb::VALKEY_MAGIC.starts_with(bytes);
        if rdb::has_magic(bytes) || is_cut_inside_magic {
            return Kind::Rdb;
        }
        if starts_as_command(bytes) || bytes.starts_with(b"#TS:") {
            return Kind::Aof;
        }
        if is_payload(bytes) {
            return Kind::Payload;
        }

        let mut lines = bytes.split_inclusive(|&byte| byte == b'\n');
        match lines.find(|line| !line.starts_with(&[ANNOTATION_MARK])) {
            Some(line) if starts_as_command(line) => Kind::Aof,
            Some(line) if starts_as_manifest_line(line) => Kind::Manifest,
            _ => Kind::Unknown,
        }
    }
}

fn starts_as_command(bytes: &[u8]) -> bool {
    matches!(bytes, [ARRAY_MARK] | [ARRAY_MARK, b'0'..=b'9', ..])
}

fn starts_as_manifest_line(line: &[u8]) -> bool {
    line.starts_with(b"file ") || line.starts_with(b"seq ") || line.starts_with(b"type ")
}

/// A payload has no magic. It is one if its value ends where its footer begins, or its checksum is right.
fn is_payload(bytes: &[u8]) -> bool {
    match rdb::payload_version(bytes) {
        Some(version) if PLAUSIBLE_VERSIONS.contains(&version) => {
            reads_as_whole_payload(bytes, version) || rdb::payload_checksum_is_right(bytes)
        }
        _ => false,
    }
}

fn reads_as_whole_payload(bytes: &[u8], version: u32) -> bool {
    let mut skim = Skim::default();
    let mut cursor = Cursor::new(bytes, 0, &mut skim);
    let result = rdb::check_payload(&mut cursor, version);
    result.is_ok() && cursor.rest().is_empty()
}
