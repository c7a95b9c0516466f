//! The append-only file (AOF): a log of commands that rebuild the data when they are run again.
//!
//! ```text
//! +---------------------+---------+---------+-----
//! | [RDB, the preamble] | command | command | ...
//! +---------------------+---------+---------+-----
//!
//! command      *2\r\n $3\r\n DEL\r\n $1\r\n k\r\n      as a client would send it
//! annotation   #TS:1700000000\r\n                      may stand before any command, since Redis 7.0
//! ```
//!
//! The commands have no checksum and no end marker, so a file that was cut between two of them looks whole.
//! Only the bytes are here; the server decides when they are written and synced.

mod check;
mod read;
mod write;

pub use check::{Transactions, valid_prefix};
pub use read::{check_command, preview, read_command, read_command_into, skip_annotation};
pub use write::{put_key, put_select};

/// Starts an annotation, which runs to the end of its line.
pub(super) const ANNOTATION_MARK: u8 = b'#';
