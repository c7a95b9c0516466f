//! What the machine reports as it moves. Events are data; whoever shows them finds the words.

use std::{fmt, sync::Arc, time::Duration};

use serde::Serialize;

use crate::os::Micros;

/// Who did something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Lane {
    /// The thread that runs commands. Whatever it does, every client waits for.
    Main,
    /// The background thread that syncs the AOF.
    Fsync,
    /// The forked process.
    Child,
    /// The operating system.
    Kernel,
    /// The replica, whichever of its threads.
    Replica,
}

/// What a child is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Job {
    Rdb,
    Aof,
}

/// Which buffers a command was appended to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Buffers {
    AofBuf,
    Both,
    RewriteBuf,
}

/// What startup found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Choice {
    Aof,
    Rdb,
    NoAof,
    NoRdb,
    /// There is no AOF, and the snapshot beside it is not even opened.
    RdbIgnored,
}

#[derive(Clone, Debug, PartialEq, Serialize, strum::EnumDiscriminants)]
#[serde(untagged)]
#[strum_discriminants(name(EventKind), vis(pub), doc = "What an [`Event`] was.", cfg_attr(true, non_exhaustive))]
#[strum_discriminants(derive(strum::Display, strum::IntoStaticStr, strum::EnumString, strum::EnumIter))]
#[strum_discriminants(strum(serialize_all = "kebab-case"))]
pub enum EventData {
    /// A command ran. `write` is its number, or 0 if it changed nothing.
    Execute { command: Arc<str>, write: u64 },
    /// A command was turned away before it ran.
    Reject { command: Arc<str> },
    /// A command joined an open transaction.
    Queue { command: Arc<str> },
    /// Stores to shared pages made the kernel copy them.
    PageFault { page: usize, pages: usize, bytes: u64, write: u64 },
    /// Commands were appended to `aof_buf`, the rewrite buffer, or both.
    Feed { write: u64, bytes: usize, to: Buffers },
    /// Replies left for their clients. `wait` is the longest that any of them took.
    Reply { count: usize, wait: Micros },
    /// DEBUG SLEEP or DEBUG POPULATE kept the main thread busy.
    Busy {},

    /// A file was created.
    Create { file: String },
    /// Bytes went into the page cache.
    Write { file: String, bytes: usize },
    /// A file could not be created or written.
    IoError { file: String, error: &'static str },
    /// An fsync began.
    Fsync { file: String, bytes: usize },
    /// A directory's fsync began.
    FsyncDirectory { file: String },
    /// An fsync ended: the bytes are on the disk.
    Synced { file: String, bytes: usize },
    /// The kernel wrote bytes to the disk without being asked.
    Writeback { file: String, bytes: usize },
    /// Creates, renames and unlinks became durable.
    JournalCommit {},
    /// A file got a new name.
    Rename { from: String, file: String },
    /// A file was deleted.
    Unlink { file: String },

    /// `aof_buf` was held back, because an fsync is still running.
    Postpone { bytes: usize },
    /// After two seconds it is written anyway.
    DelayedFsync { count: u64 },
    /// `no-appendfsync-on-rewrite` left a write unsynced.
    SkipFsync {},

    /// The cron found a save point met.
    SavePoint { seconds: i64, changes: u64 },
    /// The cron found the AOF grown enough to rewrite.
    AutoRewrite { growth: i64 },
    /// A lookup found keys past their deadline and deleted them.
    LazyExpire { key: String, count: usize },
    /// The cron did.
    ActiveExpire { key: String, count: usize },

    /// A child was forked.
    Fork { pid: u32, job: Job, pages: usize },
    /// The kernel refused a fork.
    ForkRefused {},
    /// The child, or SAVE, came to some more keys. Of those `done`, it has `skipped` the ones that had expired.
    SaveKeys { done: usize, skipped: usize, total: usize },
    /// The child ended by itself.
    ChildExit { pid: u32, ok: bool },
    /// The child was ended by a signal.
    ChildKilled { pid: u32, oom: bool },
    /// The parent noticed that its child had ended.
    Reap { job: Job, ok: bool },
    /// The parent moved bytes from the rewrite buffer into the pipe.
    PipeWrite { bytes: usize },
    /// The child took bytes out of the pipe.
    PipeRead { bytes: usize },
    /// The child asked the parent to stop sending.
    AskStop {},
    /// The parent agreed.
    AgreeStop {},
    /// The parent appended what was left in the rewrite buffer to the new AOF.
    HandOff { bytes: usize },

    /// A server process began.
    Start { pid: u32 },
    /// It chose the file to load.
    Choose { file: String, choice: Choice },
    /// It read some keys from a snapshot.
    LoadKeys { key: String, loaded: u64, expired: u64 },
    /// It reached the commands that follow an AOF's preamble.
    LoadTail { offset: usize },
    /// Its fake client replayed some commands.
    Replay { command: String, count: u64 },
    /// It cut an unfinished tail off the AOF.
    Truncate { file: String, offset: usize, bytes: usize },
    /// It has loaded its data.
    Ready { keys: usize },
    /// It ended by itself, with this exit status.
    Exit { status: u8 },
    /// It was killed.
    Kill {},
    /// The machine lost power.
    PowerCut {},

    /// The master's snapshot reached the replica.
    FullSync { bytes: usize },
}

/// One thing that happened on the simulated machine. It displays as one line of a trace.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    /// Since the lab began.
    pub(crate) time: Micros,
    pub(crate) duration: Micros,
    pub(crate) lane: Lane,
    pub(crate) data: EventData,
}

impl Event {
    /// What it was.
    pub fn kind(&self) -> EventKind {
        EventKind::from(&self.data)
    }

    /// Who did it.
    pub fn lane(&self) -> Lane {
        self.lane
    }

    /// When it began, in simulated time since the lab did.
    pub fn time(&self) -> Duration {
        Duration::from_micros(self.time as u64)
    }

    /// How long it kept its lane busy, by the model.
    pub fn duration(&self) -> Duration {
        Duration::from_micros(self.duration as u64)
    }

    /// The file it acted on. For a rename, the new name.
    pub fn file(&self) -> Option<String> {
        Some(self.details().remove("file")?.as_str()?.to_owned())
    }

    /// Its fields, by name.
    pub(crate) fn details(&self) -> serde_json::Map<String, serde_json::Value> {
        match serde_json::to_value(&self.data) {
            Ok(serde_json::Value::Object(fields)) => fields,
            _ => serde_json::Map::new(),
        }
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:>4}.{:06} {:<7} {}", self.time / 1_000_000, self.time % 1_000_000, self.lane, self.kind())?;
        self.details().iter().try_for_each(|(name, value)| write!(f, " {name}={value}"))
    }
}
