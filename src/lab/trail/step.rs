//! One step of a trail: what it says, where on the machine it happened, and how long it deserves.

use serde::Serialize;

use crate::{
    lab::world::Position,
    os::Micros,
    server::event::{Event, EventKind, Lane},
};

/// One sentence of a trail.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// Where in the lab's history it can be seen.
    pub position: Position,
    /// What happened.
    pub event: Event,
    /// What that means for the line.
    pub fact: Fact,
    /// How long a reader needs for it.
    pub pace: Pace,
    /// What to look for in Redis's source, or the system call.
    pub function: &'static str,
}

/// What an event means for a line. `is_ok` says that the reply is the word OK, by which a sentence can then call it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, strum::IntoStaticStr, strum::VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
#[allow(missing_docs, reason = "the fields are the arguments of a message")]
pub enum Fact {
    /// No more than the event itself says.
    Plain,
    /// `write` has given the line's write to the page cache.
    Written { write: u64 },
    /// A new file has the write, but the file or its name is only in the page cache.
    InNewFile { write: u64 },
    /// Under `always`, the reply waits for an fsync.
    ReplyWaits { write: u64 },
    /// An fsync has made the write durable.
    Synced { write: u64 },
    /// The kernel has, by itself.
    WrittenBack { write: u64 },
    /// The name of the new file that has the write has reached the disk.
    Committed { write: u64 },
    /// The client has its reply, and a kill would lose the write.
    AnsweredInMemory { write: u64, is_ok: bool },
    /// The client has its reply, and a power cut would lose the write.
    AnsweredInCache { write: u64, is_ok: bool },
    /// The client has its reply, and the write is on the disk.
    AnsweredOnDisk { write: u64, is_ok: bool, wait: Micros },
    /// A command that wrote nothing was answered after a long time.
    AnsweredLate { wait: Micros },
    /// A crash has taken the write.
    Lost { write: u64 },
    /// A rewritten AOF has taken the place of the old one.
    Swapped,
}

/// How long a reader needs for a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pace {
    /// Only its numbers have changed, or it belongs with the step that follows.
    NoRest,
    /// It is one of the many batches of a SAVE, which together should be slow enough to see.
    SavedBatch,
    /// It is one of those of a load, in which the keys can be watched arriving.
    LoadedBatch,
    /// Long enough to see something move.
    Brief,
    /// It is what the reader came to see: a reply that is ahead of the disk or held up by it, a page copied, the swap of
    /// the AOF, a crash.
    Decisive,
}

/// A part of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[allow(missing_docs, reason = "the names say it")]
pub enum Spot {
    Memory,
    AofBuf,
    RewriteBuf,
    Cron,
    PageCache,
    Disk,
}

impl Step {
    pub(super) fn new(position: Position, event: &Event, fact: Fact) -> Step {
        Step { position, event: event.clone(), fact, pace: pace_of(event, fact), function: function_of(event, fact) }
    }

    /// Whether it only brings `earlier` up to date.
    pub(super) fn continues(&self, earlier: &Step) -> bool {
        let are_plain = self.fact == Fact::Plain && earlier.fact == Fact::Plain;
        are_plain && self.event.kind() == earlier.event.kind() && self.event.lane == earlier.event.lane
    }

    pub(super) fn pace_when_repeated(&self) -> Pace {
        if self.pace < Pace::Brief { self.pace } else { Pace::NoRest }
    }

    /// Where to look.
    pub fn spot(&self) -> Spot {
        use EventKind::*;
        match self.fact {
            Fact::Written { .. } | Fact::InNewFile { .. } | Fact::ReplyWaits { .. } => Spot::PageCache,
            Fact::AnsweredInCache { .. } => Spot::PageCache,
            Fact::Synced { .. } | Fact::WrittenBack { .. } | Fact::AnsweredOnDisk { .. } => Spot::Disk,
            Fact::AnsweredInMemory { .. } | Fact::AnsweredLate { .. } | Fact::Lost { .. } => Spot::Memory,
            Fact::Committed { .. } | Fact::Swapped => Spot::Disk,
            Fact::Plain => match self.event.kind() {
                Feed | Postpone | WriteStall => Spot::AofBuf,
                HandOff => Spot::RewriteBuf,
                SavePoint | AutoRewrite | Reap | ActiveExpire => Spot::Cron,
                Create | Fsync | SkipFsync | FsyncError | IoError | Rename | Kill => Spot::PageCache,
                Choose | Truncate | PowerCut => Spot::Disk,
                _ => Spot::Memory,
            },
        }
    }
}

fn pace_of(event: &Event, fact: Fact) -> Pace {
    use EventKind::*;
    match fact {
        Fact::ReplyWaits { .. } | Fact::AnsweredInMemory { .. } | Fact::AnsweredInCache { .. } => Pace::Decisive,
        Fact::Swapped => Pace::Decisive,
        Fact::Plain => match event.kind() {
            PageFault | Grow | WriteStall | Kill | PowerCut => Pace::Decisive,
            SaveKeys if event.lane == Lane::Main => Pace::SavedBatch,
            LoadKeys | Replay => Pace::LoadedBatch,
            _ => Pace::Brief,
        },
        _ => Pace::Brief,
    }
}

/// An event knows its system call. A trail also knows which of Redis's functions made it.
fn function_of(event: &Event, fact: Fact) -> &'static str {
    match fact {
        Fact::Written { .. } | Fact::ReplyWaits { .. } => "flushAppendOnlyFile",
        Fact::Swapped => "backgroundRewriteDoneHandler",
        _ => event.function(),
    }
}
