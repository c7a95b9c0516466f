//! The kinds of event, each with its fields.

use std::sync::Arc;

use serde::Serialize;

use super::{Buffers, Choice, Job, Obstacle};
use crate::os::Micros;

/// What an [`Event`](super::Event) was, with its details. Variants and fields may be added, so match with `..`.
#[derive(Clone, Debug, PartialEq, Serialize, strum::EnumDiscriminants)]
#[serde(untagged)]
#[strum_discriminants(name(EventKind), vis(pub), cfg_attr(true, non_exhaustive))]
#[strum_discriminants(doc = "What an [`Event`](super::Event) was, without its details.")]
#[strum_discriminants(derive(strum::Display, strum::IntoStaticStr, strum::EnumString, strum::EnumIter))]
#[strum_discriminants(strum(serialize_all = "kebab-case"))]
#[non_exhaustive]
pub enum EventData {
    /// A command ran.
    #[non_exhaustive]
    Execute {
        /// The command, shortened.
        command: Arc<str>,
        /// Its number among the writes, or 0 if it changed nothing.
        write: u64,
    },
    /// A command was turned away before it ran.
    #[non_exhaustive]
    Reject {
        /// The command, shortened.
        command: Arc<str>,
    },
    /// A command joined an open transaction.
    #[non_exhaustive]
    Queue {
        /// The command, shortened.
        command: Arc<str>,
    },
    /// Stores to shared pages made the kernel copy them.
    #[non_exhaustive]
    PageFault {
        /// The last of those pages.
        page: usize,
        /// How many there were.
        pages: usize,
        /// The size of the copies.
        bytes: u64,
        /// The write that did it, or 0 for the server's own work.
        write: u64,
    },
    /// A command touched many new pages, or moved a large value to make room in it.
    #[non_exhaustive]
    Grow {
        /// The size of the pages that the kernel had to find and clear.
        bytes: u64,
        /// How much was copied from old blocks to new ones.
        moved_bytes: u64,
        /// Whether a child keeps the old blocks' pages in use.
        forked: bool,
    },
    /// Commands were appended to `aof_buf`, the rewrite buffer, or both.
    #[non_exhaustive]
    Feed {
        /// The last write among them, or 0.
        write: u64,
        /// Their size.
        bytes: usize,
        /// Where they went.
        to: Buffers,
    },
    /// Replies left for their clients.
    #[non_exhaustive]
    Reply {
        /// How many.
        count: usize,
        /// The longest that any of them took, in microseconds.
        wait: Micros,
    },
    /// DEBUG SLEEP or DEBUG POPULATE kept the main thread busy.
    #[non_exhaustive]
    Busy {},

    /// A file was created.
    #[non_exhaustive]
    Create {
        /// Its name.
        file: String,
    },
    /// Bytes went into the page cache.
    #[non_exhaustive]
    Write {
        /// The file's name.
        file: String,
        /// How many.
        bytes: usize,
    },
    /// A `write` had to wait, because its file was on its way to the disk. The event's lane says who waited.
    #[non_exhaustive]
    WriteStall {
        /// The file's name.
        file: String,
        /// What it waited for.
        behind: Obstacle,
        /// For how long, in microseconds.
        wait: Micros,
    },
    /// A save wrote some of the bytes that `.memory dataset` stands for. They keep the disk busy, but are in no file.
    #[non_exhaustive]
    WriteBallast {
        /// The name of the file that they count towards.
        file: String,
        /// How many.
        bytes: usize,
    },
    /// A file could not be created, written, renamed or deleted.
    #[non_exhaustive]
    IoError {
        /// Its name.
        file: String,
        /// What `strerror` says.
        error: &'static str,
    },
    /// An fsync began.
    #[non_exhaustive]
    Fsync {
        /// The file's name.
        file: String,
        /// How much of it was not on the disk.
        bytes: usize,
        /// That, and the ballast that went with it.
        disk_bytes: u64,
    },
    /// An fsync failed, and made nothing durable.
    #[non_exhaustive]
    FsyncError {
        /// The name of the file or directory.
        file: String,
        /// What `strerror` says.
        error: &'static str,
    },
    /// A save asked for a writeback of its latest bytes, and waited for that of the ones before.
    #[non_exhaustive]
    SyncFileRange {
        /// The file's name.
        file: String,
        /// How many it sent on their way, ballast included.
        disk_bytes: u64,
    },
    /// A directory's fsync began.
    #[non_exhaustive]
    FsyncDirectory {
        /// The directory's name.
        file: String,
    },
    /// An fsync ended.
    #[non_exhaustive]
    Synced {
        /// The file's name.
        file: String,
        /// How much more of it is on the disk.
        bytes: usize,
        /// That, and the ballast that went with it.
        disk_bytes: u64,
    },
    /// The kernel wrote bytes to the disk without an fsync.
    #[non_exhaustive]
    Writeback {
        /// The file's name.
        file: String,
        /// How many.
        bytes: usize,
        /// Those, and the ballast that went with them.
        disk_bytes: u64,
        /// Whether `sync_file_range` had asked for it.
        requested: bool,
    },
    /// Creates, renames and unlinks became durable.
    #[non_exhaustive]
    JournalCommit {},
    /// A file got a new name.
    #[non_exhaustive]
    Rename {
        /// The old name.
        from: String,
        /// The new name.
        file: String,
    },
    /// A file was deleted.
    #[non_exhaustive]
    Unlink {
        /// Its name.
        file: String,
    },

    /// `aof_buf` was held back, because an fsync is still running.
    #[non_exhaustive]
    Postpone {
        /// Its size.
        bytes: usize,
    },
    /// `aof_buf` has been held back for two seconds, and is written although the fsync is still running.
    #[non_exhaustive]
    DelayedFsync {
        /// INFO's `aof_delayed_fsync`.
        count: u64,
    },
    /// `no-appendfsync-on-rewrite` left a write unsynced.
    #[non_exhaustive]
    SkipFsync {},

    /// The cron found a save point met.
    #[non_exhaustive]
    SavePoint {
        /// The save point's time.
        seconds: i64,
        /// The save point's count of changes.
        changes: u64,
    },
    /// The cron found the AOF grown enough to rewrite.
    #[non_exhaustive]
    AutoRewrite {
        /// In percent of its size after the last rewrite.
        growth: i64,
    },
    /// A command found keys past their deadline and deleted them.
    #[non_exhaustive]
    LazyExpire {
        /// The first of them, shortened.
        key: String,
        /// How many.
        count: usize,
    },
    /// The cron found keys past their deadline and deleted them.
    #[non_exhaustive]
    ActiveExpire {
        /// The first of them, shortened.
        key: String,
        /// How many.
        count: usize,
    },

    /// A child was forked.
    #[non_exhaustive]
    Fork {
        /// Its process number.
        pid: u32,
        /// What it is for.
        job: Job,
        /// How many pages it shares with its parent.
        pages: usize,
    },
    /// The kernel refused a fork.
    #[non_exhaustive]
    ForkRefused {},
    /// The child, or SAVE, came to some more keys.
    #[non_exhaustive]
    SaveKeys {
        /// How many it has come to in all.
        done: usize,
        /// How many of those it left out because they had expired.
        skipped: usize,
        /// How many there are.
        total: usize,
    },
    /// The child ended by itself.
    #[non_exhaustive]
    ChildExit {
        /// Its process number.
        pid: u32,
        /// Whether it had finished its file.
        ok: bool,
    },
    /// The child was ended by a signal.
    #[non_exhaustive]
    ChildKilled {
        /// Its process number.
        pid: u32,
        /// Whether the out-of-memory killer sent it.
        oom: bool,
    },
    /// The parent noticed that its child had ended.
    #[non_exhaustive]
    Reap {
        /// What the child was for.
        job: Job,
        /// Whether it had succeeded.
        ok: bool,
    },
    /// The parent moved bytes from the rewrite buffer into the pipe.
    #[non_exhaustive]
    PipeWrite {
        /// How many.
        bytes: usize,
    },
    /// The child took bytes out of the pipe.
    #[non_exhaustive]
    PipeRead {
        /// How many.
        bytes: usize,
    },
    /// The child asked the parent to stop sending through the pipe.
    #[non_exhaustive]
    AskStop {},
    /// The parent agreed to stop sending through the pipe.
    #[non_exhaustive]
    AgreeStop {},
    /// The parent appended what was left in the rewrite buffer to the new AOF.
    #[non_exhaustive]
    HandOff {
        /// How much that was.
        bytes: usize,
    },

    /// A server process began.
    #[non_exhaustive]
    Start {
        /// Its process number.
        pid: u32,
    },
    /// The server chose what to load.
    #[non_exhaustive]
    Choose {
        /// The file that redis.conf leads to.
        file: String,
        /// What it found.
        choice: Choice,
    },
    /// The server read some keys from a snapshot.
    #[non_exhaustive]
    LoadKeys {
        /// The last of them, shortened.
        key: String,
        /// How many it has loaded in all.
        loaded: u64,
        /// How many it has dropped because they had expired.
        expired: u64,
    },
    /// The server reached the commands that follow an AOF's preamble.
    #[non_exhaustive]
    LoadTail {
        /// Where they begin.
        offset: usize,
    },
    /// The server's fake client replayed some commands.
    #[non_exhaustive]
    Replay {
        /// The last of them, shortened.
        command: String,
        /// How many it has replayed in all.
        count: u64,
    },
    /// The server cut an unfinished tail off the AOF.
    #[non_exhaustive]
    Truncate {
        /// The file's name.
        file: String,
        /// Its new size.
        offset: usize,
        /// How much was cut off.
        bytes: usize,
    },
    /// The server has loaded its data.
    #[non_exhaustive]
    Ready {
        /// How many keys it has.
        keys: usize,
    },
    /// The server ended by itself.
    #[non_exhaustive]
    Exit {
        /// 0 after SHUTDOWN, and 1 if it could not go on.
        status: u8,
    },
    /// The server was sent SIGTERM.
    #[non_exhaustive]
    Terminate {
        /// How long it has until SIGKILL follows, in microseconds.
        wait: Micros,
    },
    /// The server was killed.
    #[non_exhaustive]
    Kill {},
    /// The machine lost power.
    #[non_exhaustive]
    PowerCut {},

    /// The master's snapshot reached the replica.
    #[non_exhaustive]
    FullSync {
        /// Its size.
        bytes: usize,
    },
    /// A replica asked for a diskless sync, and the master put the fork off in case more replicas come.
    #[non_exhaustive]
    DelaySync {
        /// For how long, in microseconds.
        wait: Micros,
    },
    /// The child wrote the last of a snapshot to the replica's socket. No file has it.
    #[non_exhaustive]
    StreamSnapshot {
        /// Its size.
        bytes: usize,
    },
    /// A shutdown paused writes, and began to wait for the replica to catch up.
    #[non_exhaustive]
    AwaitReplica {
        /// How long it waits at most, in microseconds.
        wait: Micros,
    },
}
