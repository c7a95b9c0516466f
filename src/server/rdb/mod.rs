//! Snapshots: the whole data set in one file, dump.rdb. This is the part of Redis's `rdb.c` that decides who writes it
//! and when; the bytes are in [`saver`](super::saver) and `format::rdb`.
//!
//! [`save`] writes it in the main thread, which serves nobody meanwhile. [`bgsave`] leaves that to a child. Both write
//! a temporary file, sync it and rename it, so that dump.rdb is at every moment a whole snapshot, old or new.

pub mod bgsave;
pub mod save;
mod state;

pub use self::state::Snapshots;
use crate::format::reply::Reply;

fn in_progress_error() -> Reply {
    Reply::error("ERR Background save already in progress")
}
