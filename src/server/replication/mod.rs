//! The part of Redis's `replication.c` that bears on persistence: a full sync by RDB, and then the stream of commands.
//!
//! A replica gets the same commands as the AOF does. [`master`] and [`replica`] are the two ends, and [`stream`] is how
//! both count what has passed between them. The link between the two machines is the lab's.
//!
//! Left out: partial resyncs, and so the bytes of the backlog; pings; and more than one replica. A replica acknowledges
//! a command as it arrives, not once a second.

pub mod master;
pub mod replica;
mod stream;

use std::sync::Arc;

use self::master::Feed;
pub use self::stream::Stream;
use super::{
    Server,
    client::{Args, ClientId},
    shortcut::Shortcut,
};
use crate::format::Bytes;

/// A replica's connection to its master.
pub const MASTER: ClientId = ClientId(0);

/// What an argument takes in a replica's output buffer beyond its own bytes.
const ARGUMENT_OVERHEAD: usize = 40;
/// `repl-backlog-ttl`: a master goes on counting its stream for this long after its replica has gone.
const BACKLOG_TTL_S: i64 = 3600;

/// Where a child puts the snapshot for a replica.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// In dump.rdb, which the parent then sends. So a master without save points gets a snapshot all the same.
    Disk,
    /// Straight on the replica's connection: `repl-diskless-sync`.
    Socket,
}

/// The data set with which a replica begins.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// An RDB.
    pub bytes: Arc<Bytes>,
    /// Where the stream was at its fork.
    stream: Stream,
    target: Target,
}

/// What a master sends.
#[derive(Clone, Debug)]
pub enum Message {
    /// The first message.
    Snapshot(Snapshot),
    /// A write that came after that snapshot's fork.
    Command(Args),
}

impl Message {
    /// What it takes of the output buffer. A snapshot does not pass through that.
    pub fn buffered_bytes(&self) -> usize {
        match self {
            Message::Snapshot(_) => 0,
            Message::Command(args) => args.iter().map(|arg| arg.len() + ARGUMENT_OVERHEAD).sum(),
        }
    }
}

/// A server's part in replication, as a master or as a replica.
#[derive(Clone, Debug, Default)]
pub struct Replication {
    /// `None` until the first sync begins.
    stream: Option<Stream>,
    /// A master's replica, if it has one.
    feed: Option<Feed>,
    /// When a master lost its replica, if it has not had one since.
    alone_since_s: Option<i64>,
    /// The snapshot that a replica has received, until it is in a file.
    received: Option<Snapshot>,
}

impl Replication {
    /// Whether a replica is attached, in whatever state.
    pub fn has_replica(&self) -> bool {
        self.feed.is_some()
    }

    fn has_stream_expired(&self, now_s: i64) -> bool {
        self.alone_since_s.is_some_and(|since_s| now_s - since_s > BACKLOG_TTL_S)
    }
}

/// `rdbPopulateSaveInfo`: where the server is in its stream, if it has one. Its snapshots and ROLE say so.
pub fn stream(server: &Server) -> Option<&Stream> {
    let is_hidden = server.host.takes(Shortcut::NoReplicationOffsets);
    let has_expired = server.replication.has_stream_expired(server.host.now_s());
    server.replication.stream.as_ref().filter(|_| !is_hidden && !has_expired)
}
