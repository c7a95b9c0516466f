//! A what-if, since Redis has no incremental snapshots: files that hold only what changed since the last.
//!
//! ```text
//! "DURADELTA" | version u8 | the last 8 bytes of the file that it follows | count u32 | removals | an RDB | CRC-64
//! removal: database u8 | length u32 | key        a length of FFFFFFFF empties the database
//! ```
//!
//! Numbers are little-endian. The RDB holds each changed key whole. Every file of a chain, the full
//! snapshot included, ends in its checksum, so a delta names exactly the file that it follows.

mod restore;
mod write;

pub(super) use self::{
    restore::Restorer,
    write::{DeltaWriter, Tracker},
};
use crate::format::cursor::ReadError;

const MAGIC: &[u8] = b"DURADELTA";
const VERSION: u8 = 1;
/// In place of a key's length, this says that every key of the database is removed.
const WHOLE_DATABASE: u32 = u32::MAX;
const CHECKSUM_SIZE: usize = 8;

/// Why a chain of files could not be restored.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DeltaError {
    /// A file after the first does not begin as a delta does.
    #[error("the file is not a delta")]
    NotADelta,
    /// A delta has a format version that we do not know.
    #[error("the delta has format version {0}, from a newer Durascope")]
    NewerVersion(u8),
    /// A delta ends too soon, fails its checksum or names a database that does not exist.
    #[error("the delta is cut short or damaged")]
    Damaged,
    /// A delta is sound, but was written after some other file.
    #[error("the delta does not follow the file before it")]
    OutOfOrder,
    /// The full snapshot, or the RDB inside a delta, is not sound.
    #[error("the snapshot cannot be read: {0}")]
    Snapshot(#[from] ReadError),
}

/// The checksum that a file ends in, as it is stored.
fn checksum_of(file: &[u8]) -> &[u8] {
    &file[file.len().saturating_sub(CHECKSUM_SIZE)..]
}
