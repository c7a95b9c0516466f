//! What a keyspace command is given, and what it tells the server in return.

use crate::{
    format::{Bytes, reply::Reply},
    server::profile::Traits,
    store::{Store, keyspace::Db},
};

/// An error reply is an `Err`, so that `?` can end a command early.
pub type Outcome = Result<Reply, Reply>;

/// What a lookup does with a key that is past its deadline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expiry {
    /// A master deletes it.
    Delete,
    /// A replica's clients see it as gone, but it stays.
    Hide,
    /// While loading, and for the master's own stream, nothing expires.
    Ignore,
}

/// Why the AOF gets something other than what was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Reason {
    /// A relative time would start again at each replay.
    AbsoluteDeadline,
    /// A deadline in the past deletes the key.
    AlreadyExpired,
    /// A replay must remove the same members.
    RandomChoice,
    /// Another machine might round differently.
    FloatResult,
    /// A replay needs only the write, not the read.
    ReadDropped,
}

#[derive(Clone, Debug, Default)]
pub struct Effects {
    pub dirty: u64,
    /// Log the command even though `dirty` did not move.
    pub force_log: bool,
    /// What to log in place of the command. The server wraps several in MULTI and EXEC.
    pub rewritten: Option<(Reason, Vec<Vec<Bytes>>)>,
    /// Keys that lookups deleted, in order. The server logs a DEL for each.
    pub expired: Vec<(Db, Bytes)>,
    /// `signalModifiedKey`: for WATCH, and for the page to point at.
    pub modified: Vec<(Db, Bytes)>,
    /// Databases that were emptied or swapped.
    pub replaced: Vec<Db>,
}

pub struct Call<'a> {
    pub store: &'a mut Store,
    pub traits: &'static Traits,
    /// The name, then the arguments; their number suits the command's arity.
    pub args: &'a [Bytes],
    pub db: Db,
    pub now_ms: i64,
    pub expiry: Expiry,
    pub rdbcompression: bool,
    /// How many more bytes the lab lets the data set take.
    pub room: u64,
    pub effects: &'a mut Effects,
}
