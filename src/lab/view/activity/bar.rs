//! A stretch of time in which one kind of thing happened.

use super::thinned::Merge;
use crate::os::Micros;

/// What a bar stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumCount, strum::EnumIter, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Kind {
    /// From a command's arrival to its reply, on the first connection.
    Wait,
    /// The same, on any other connection. The workload has one.
    OthersWait,
    /// The server loads a snapshot or replays an AOF.
    Load,
    /// The main thread is held up by DEBUG SLEEP or DEBUG POPULATE.
    Busy,
    /// The main thread writes a snapshot itself, as in SAVE.
    Save,
    /// The main thread waits for an fsync.
    MainFsync,
    /// The main thread's `write` waits for an fsync or a writeback of the same file.
    WriteStall,
    /// The main thread runs, refuses or queues a command.
    Command,
    /// The kernel copies a page that the parent shared with its child.
    PageCopy,
    /// The kernel copies a huge page that the parent shared with its child.
    HugePageCopy,
    /// The main thread touches many new pages, or moves a large value.
    Grow,
    /// The parent appends what is left in the rewrite buffer to the new AOF.
    HandOff,
    /// The main thread is inside `fork`.
    Fork,
    /// A background thread waits for an fsync.
    BackgroundFsync,
    /// The kernel has written a file to the disk of its own accord.
    Writeback,
    /// The life of a child that writes a snapshot.
    RdbChild,
    /// The life of a child that rewrites the AOF.
    AofChild,
    /// The child waits for an fsync.
    ChildFsync,
    /// No server runs, after a crash or an exit because of an error.
    Down,
    /// No server runs, after a SHUTDOWN.
    ShutDown,
    /// The process is killed. Its count is that of the acknowledged writes that were lost.
    Kill,
    /// The power is cut. Its count is that of the acknowledged writes that were lost.
    PowerCut,
    /// The master's snapshot reaches the replica.
    FullSync,
    /// The replica loads that snapshot.
    ReplicaLoad,
    /// The replica runs a command.
    ReplicaCommand,
}

impl Kind {
    /// Whether it can happen for every command, or every second.
    pub fn is_frequent(self) -> bool {
        use Kind::*;
        self.is_wait()
            || matches!(self, Command | PageCopy | HugePageCopy | MainFsync | BackgroundFsync | ReplicaCommand)
    }

    /// Whether it is a client's wait.
    pub fn is_wait(self) -> bool {
        matches!(self, Kind::Wait | Kind::OthersWait)
    }

    /// Whether it keeps the main thread from its clients for longer than a command does.
    pub fn blocks(self) -> bool {
        use Kind::*;
        matches!(self, Load | Busy | Save | MainFsync | WriteStall | HugePageCopy | Grow | HandOff | Fork)
    }
}

/// A stretch of time in which one kind of thing happened, once or many times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    /// What happened.
    pub kind: Kind,
    /// When the first of them began.
    pub start: Micros,
    /// When the last of them ended, or is due to. `None` while that is not known.
    pub end: Option<Micros>,
    /// How many events it stands for; or how many replies, or pages.
    pub count: u64,
    /// Of a wait, the longest. Of the rest, the time that the lane was busy.
    pub cost: Micros,
}

impl Bar {
    /// Something that begins at `start` and is known to take `length`.
    pub(super) fn lasting(kind: Kind, start: Micros, length: Micros, count: u64) -> Bar {
        Bar { kind, start, end: Some(start + length), count, cost: length }
    }

    /// Whether it is still to end at `time`.
    pub fn outlasts(&self, time: Micros) -> bool {
        self.end.is_none_or(|end| end > time)
    }

    /// Whether it is mostly the gaps between the brief things that were merged into it.
    pub fn is_scattered(&self) -> bool {
        self.kind.is_frequent() && self.end.is_some_and(|end| end - self.start > 2 * self.cost)
    }

    /// Ends it at `time`. That can be before its start: a child's begins only when `fork` returns.
    pub(super) fn close(&mut self, time: Micros) {
        self.end = Some(time);
        self.cost = (time - self.start).max(0);
    }
}

impl Merge for Bar {
    fn start(&self) -> Micros {
        self.start
    }

    fn is_briefer_than(&self, grain: Micros) -> bool {
        self.cost <= grain
    }

    fn merge(&mut self, later: &Bar) {
        self.start = self.start.min(later.start);
        self.end = self.end.max(later.end);
        self.count += later.count;
        // Clients wait side by side, so their waits do not add up.
        self.cost = if self.kind.is_wait() { self.cost.max(later.cost) } else { self.cost + later.cost };
    }
}
