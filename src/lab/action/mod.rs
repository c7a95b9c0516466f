//! Everything that can be done to a lab. An action takes no time; what follows from it does.
//!
//! Actions are plain data, because a lab's history is a list of them. Each is one scenario line, which `line` reads
//! and writes. `apply` carries them out, and `file` those that change a file.

mod apply;
mod file;

use std::sync::Arc;

pub use self::file::repaired_size;
use super::{console::Connection, version::Version, workload::Load};
use crate::{
    format::Bytes,
    os::{Micros, disk::Tear, model::HugePages},
    server::client::Args,
};

/// Something that the user does to a lab. Its `Display` is its scenario line.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Sends a command on the current connection, without waiting for the reply.
    Send(Args),
    /// Makes this the connection that commands are sent on.
    Client(Connection),
    /// Edits redis.conf, which is read at each start.
    Conf {
        /// The setting's name.
        name: String,
        /// Its new value, as it would be written in the file.
        value: String,
    },
    /// Lays the settings of an older scenario format over a lab that has begun.
    Version(Version),
    /// Starts the server's process.
    Boot,
    /// Starts the server's process, from a line that goes on to wait until the data is loaded.
    Start,
    /// Sends the server SIGTERM, and SIGKILL if it is still running after this long.
    Term(Micros),
    /// Ends the server as `kill -9` does. The page cache survives.
    Kill,
    /// Cuts the power, which loses the page cache too, and leaves the ends of files in this state.
    PowerCut(Tear),
    /// Sends the commands that write about 200 sample keys.
    Sample,
    /// Starts a client in the background, in place of any other. `None` stops it.
    Workload(Option<Load>),
    /// Stops the forked child from making progress, or with `false` lets it go on.
    HoldChild(bool),
    /// Kills the forked child, and leaves the server running.
    KillChild,
    /// Makes every child take at least this long.
    ChildDuration(Micros),
    /// Makes each fsync take this long.
    FsyncLatency(Micros),
    /// Makes a `write` wait for an fsync or writeback of the same file, or with `false` lets it pass.
    WriteStalls(bool),
    /// Lets the disk take this many bytes a second, from all who write together. `None` lifts the limit.
    Bandwidth(Option<u64>),
    /// Makes every fsync fail, or with `false` work again.
    FsyncErrors(bool),
    /// Leaves this many bytes free on the disk. `None` frees all that the disk has.
    DiskFree(Option<u64>),
    /// Allows files to be created, renamed and deleted, or with `false` refuses that.
    DiskWritable(bool),
    /// Gives parent and child this many bytes of RAM to share. `None` lifts the limit.
    MemoryLimit(Option<u64>),
    /// Lets the kernel promise more memory than it has. With `false`, a fork needs room for a whole copy.
    Overcommit(bool),
    /// Chooses how the kernel uses huge pages.
    HugePages(HugePages),
    /// Counts the process as at least this many bytes, for a fork, the memory limit and a disk with a bandwidth.
    Dataset(u64),
    /// Adds a replica, or with `false` removes it.
    Replica(bool),
    /// Delays what the master sends to the replica by this long.
    ReplicaLag(Micros),
    /// Changes the file of this name.
    File(String, Change),
}

/// A change to a file. It is done from outside, as with an editor, and is durable at once.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// Creates the file with these bytes, in place of any other of that name.
    Put(Arc<Bytes>),
    /// Copies the file to this name.
    CopyTo(String),
    /// Deletes the file.
    Delete,
    /// Cuts the file to this length or, if it is negative, by this many bytes.
    Cut(i64),
    /// Overwrites some of the file's bytes. It grows if they go past its end.
    Edit {
        /// Where the first of them goes.
        offset: u64,
        /// The new bytes.
        bytes: Bytes,
    },
    /// Adds these bytes to the file's end.
    Append(Bytes),
    /// Adds this many zero bytes to the file's end.
    Zeros(u64),
    /// Cuts an AOF after its last sound command, as `redis-check-aof --fix` does.
    Repair,
}

impl Action {
    /// Whether a server that has never run is started for it.
    pub fn needs_server(&self) -> bool {
        use Action::{Kill, PowerCut, Replica, Sample, Send, Term, Workload};
        matches!(self, Send(_) | Term(_) | Kill | PowerCut(_) | Sample | Workload(Some(_)) | Replica(true))
    }

    /// Whether it can change what the next start finds.
    pub fn affects_restart(&self) -> bool {
        use Action::{Conf, DiskFree, DiskWritable, File, FsyncErrors, Version};
        matches!(self, Conf { .. } | Version(_) | File(..) | DiskFree(_) | DiskWritable(_) | FsyncErrors(_))
    }
}
