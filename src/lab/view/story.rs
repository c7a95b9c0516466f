//! How to tell an event: the Redis function behind it, and how long a reader needs for it.
//!
//! The page's player asks these things in order to narrate a run. None of them affects the simulation.

use super::{activity::Kind as BarKind, ballast::Ballast};
use crate::{
    Lab,
    os::{Micros, SECOND, memory::PAGE_SIZE},
    server::{
        Server,
        client::Running,
        event::{Event, EventData, EventKind, Lane},
    },
};

/// How many milliseconds a reader is given, at normal speed, for each sort of event.
mod reading_ms {
    pub const NONE: f64 = 0.0;
    /// Loading and saving come in many batches, which together should be slow enough to see.
    pub const LOADED_BATCH: f64 = 60.0;
    pub const SAVED_BATCH: f64 = 15.0;
    /// A command that changes nothing has no journey to follow.
    pub const NO_WRITE: f64 = 100.0;
    pub const ROUTINE: f64 = 400.0;
    pub const NOTABLE: f64 = 600.0;
    pub const STRIKING: f64 = 900.0;
}

/// A job with no more keys than this is over too soon for a progress bar.
const MANY_KEYS: u64 = 20_000;
/// What a key takes in a file, roughly.
const BYTES_PER_KEY: u64 = 64;
/// A main thread that will be blocked for longer than this gets a progress bar, whatever it is doing.
const LONG_BLOCK: Micros = 5 * SECOND;

/// How much an event deserves the narration line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// One of many like it.
    Background,
    /// A step in the life of a command. Worth watching if the user sent it.
    Routine,
    /// Something that happens seldom, such as a fork or a rename. Always worth watching.
    Notable,
    /// A page copy, which is what the user came to see.
    Striking,
}

#[doc(hidden)]
impl Event {
    /// How much it deserves to be told.
    pub fn weight(&self) -> Weight {
        use EventKind::*;
        if self.lane == Lane::Replica && self.kind() != FullSync {
            return Weight::Background;
        }
        if self.is_part_of_large_save() {
            return Weight::Background;
        }
        match self.kind() {
            Create | Write | WriteStall | Fsync if self.lane == Lane::Child => Weight::Background,
            SaveKeys | JournalCommit | Busy | LoadKeys | Replay | PipeRead | Create | Unlink => Weight::Background,
            Execute | Reject | Queue | Feed | Write | Reply | Fsync | FsyncDirectory | Synced | PipeWrite
            | LazyExpire | ActiveExpire | SkipFsync | Postpone | IoError => Weight::Routine,
            Grow if !matches!(self.data, EventData::Grow { forked: true, .. }) => Weight::Routine,
            PageFault | Grow => Weight::Striking,
            _ => Weight::Notable,
        }
    }

    /// Whether it is one of the thousands of steps in which a large snapshot goes to the disk.
    fn is_part_of_large_save(&self) -> bool {
        match self.data {
            EventData::WriteBallast { .. } | EventData::SyncFileRange { .. } => true,
            EventData::Writeback { requested, .. } => requested,
            EventData::Fsync { bytes, disk_bytes, .. } | EventData::Synced { bytes, disk_bytes, .. } => {
                disk_bytes > bytes as u64
            }
            _ => false,
        }
    }

    /// Whether this is a page fault, and the pages that it counts are huge ones.
    pub fn copied_huge_pages(&self) -> bool {
        let EventData::PageFault { pages, bytes, .. } = self.data else { return false };
        bytes > pages as u64 * PAGE_SIZE as u64
    }

    /// The attribute of its kind's message that words it, with its dot. It is empty for the message itself.
    pub fn wording(&self) -> &'static str {
        match self.data {
            EventData::PageFault { .. } if self.copied_huge_pages() => ".huge",
            EventData::Grow { moved_bytes, .. } if moved_bytes < PAGE_SIZE as u64 => ".unmoved",
            _ => "",
        }
    }

    /// What to look for in Redis's source, or the system call.
    pub fn function(&self) -> &'static str {
        use EventKind::*;
        match self.kind() {
            Execute | Busy => "call",
            Reject => "processCommand",
            Queue => "queueMultiCommand",
            PageFault | Grow => "page fault",
            Feed => "feedAppendOnlyFile",
            Reply => "handleClientsWithPendingWrites",
            Create => "open",
            Write | WriteStall | WriteBallast | IoError => "write",
            Fsync | FsyncError | FsyncDirectory | Synced => "fsync",
            SyncFileRange => "sync_file_range",
            Writeback | JournalCommit | PowerCut => "kernel",
            Rename => "rename",
            Unlink => "unlink",
            Postpone | DelayedFsync | SkipFsync => "flushAppendOnlyFile",
            SavePoint | AutoRewrite => "serverCron",
            LazyExpire => "expireIfNeeded",
            ActiveExpire => "activeExpireCycle",
            Fork | ForkRefused => "fork",
            SaveKeys => "rio",
            ChildExit | Exit => "exit",
            ChildKilled | Terminate | Kill => "kill",
            Reap => "checkChildrenDone",
            PipeWrite => "aofChildWriteDiffData",
            PipeRead => "aofReadDiffFromParent",
            AskStop => "rewriteAppendOnlyFile",
            AgreeStop => "aofChildPipeReadable",
            HandOff => "backgroundRewriteDoneHandler",
            Start | Ready => "main",
            Choose => "loadDataFromDisk",
            LoadKeys => "rdbLoadRio",
            LoadTail | Replay | Truncate => "loadAppendOnlyFile",
            FullSync => "readSyncBulkPayload",
            DelaySync => "syncCommand",
            StreamSnapshot => "rdbSaveToSlavesSockets",
            AwaitReplica => "prepareForShutdown",
        }
    }

    /// Milliseconds of a reader's time, at normal speed. `followed` says whether it comes of the user's own command.
    pub fn reading_ms(&self, followed: bool) -> f64 {
        let is_on_main_thread = self.lane == Lane::Main;
        match self.data {
            EventData::Reply { .. } | EventData::Ready { .. } => return reading_ms::NONE,
            EventData::LoadKeys { .. } | EventData::Replay { .. } if is_on_main_thread => {
                return reading_ms::LOADED_BATCH;
            }
            EventData::SaveKeys { .. } if is_on_main_thread => return reading_ms::SAVED_BATCH,
            _ => {}
        }
        match self.weight() {
            Weight::Background => reading_ms::NONE,
            Weight::Notable => reading_ms::NOTABLE,
            Weight::Routine | Weight::Striking if !followed => reading_ms::NONE,
            Weight::Routine if self.is_command_without_write() => reading_ms::NO_WRITE,
            Weight::Routine => reading_ms::ROUTINE,
            Weight::Striking => reading_ms::STRIKING,
        }
    }

    fn is_command_without_write(&self) -> bool {
        matches!(self.data, EventData::Execute { write: 0, .. } | EventData::Reject { .. } | EventData::Queue { .. })
    }
}

/// How far the main thread is through a job on many keys.
struct KeyProgress {
    done: u64,
    total: u64,
}

impl KeyProgress {
    /// `None` unless the main thread is saving, loading or populating.
    fn of(server: &Server) -> Option<KeyProgress> {
        if let Some(saver) = server.rdb().foreground_saver() {
            let progress = saver.progress();
            return Some(KeyProgress { done: progress.done as u64, total: progress.total as u64 });
        }
        if let Some(loader) = server.loader() {
            let done = loader.offset() as u64 / BYTES_PER_KEY;
            let total = loader.size() as u64 / BYTES_PER_KEY;
            return Some(KeyProgress { done, total });
        }
        if let Some(population) = server.clients().running().and_then(Running::population) {
            return Some(KeyProgress { done: population.done, total: population.count });
        }
        None
    }
}

#[doc(hidden)]
impl Lab {
    /// Whether the event is the page copy of a command that has just spent longer on moving a value. To tell it next
    /// would leave a reader with "4 KiB" as the cost of a command that took megabytes.
    pub fn is_overshadowed(&self, event: &Event) -> bool {
        let Some(growth) = self.activity().newest(BarKind::Grow) else { return false };
        event.kind() == EventKind::PageFault && growth.end == Some(event.time) && growth.cost > event.duration
    }

    /// From 0 to 1, while the main thread is at something that takes long enough to want a progress bar.
    pub fn bulk_progress(&self) -> Option<f64> {
        let server = self.master();
        if let Some(ballast) = server.rdb().foreground_saver().and_then(|saver| Ballast::of(server, saver)) {
            return Some(ballast.share_done());
        }
        if let Some(KeyProgress { done, total }) = KeyProgress::of(server)
            && total > MANY_KEYS
            && done < total
        {
            return Some(done as f64 / total as f64);
        }
        let is_blocked_for_long = server.main_thread_free_at() > server.host().now() + LONG_BLOCK;
        is_blocked_for_long.then_some(0.0)
    }
}

/// The name under which a line of `.help` is translated: `help-disk-free` for `.disk free SIZE`.
pub fn help_key(form: &str) -> String {
    let is_keyword = |word: &&str| word.chars().all(|character| character.is_ascii_lowercase() || character == '-');
    let without_dot = &form[1..];
    let keywords: Vec<&str> = without_dot.split(' ').take(2).filter(is_keyword).collect();
    format!("help-{}", keywords.join("-"))
}

#[cfg(test)]
mod tests {
    use strum::{IntoEnumIterator, VariantNames};

    use super::*;
    use crate::{
        lab::{
            error::Cause,
            line::HELP,
            report::LastPlace,
            view::{activity::Kind, buffers::AofBufState, timers::Why},
        },
        server::commands::Reason,
        store::keyspace::Part,
    };

    fn keys<T: Into<&'static str>>(prefix: &str, all: impl IntoIterator<Item = T>) -> Vec<String> {
        all.into_iter().map(|each| format!("{prefix}-{}", each.into())).collect()
    }

    /// The page computes these keys, so no search of its source would find one missing.
    #[test]
    fn all_that_the_engine_can_report_has_words() {
        let text = [
            include_str!("../../../www/locales/en/durability.ftl"),
            include_str!("../../../www/locales/en/engine.ftl"),
            include_str!("../../../www/locales/en/lab.ftl"),
            include_str!("../../../www/locales/en/text.ftl"),
        ]
        .concat();
        let all = [
            keys("event", EventKind::iter()),
            keys("error", Cause::VARIANTS.iter().copied()),
            keys("note", crate::lab::note::Remark::VARIANTS.iter().copied()),
            keys("why", Why::VARIANTS.iter().copied()),
            keys("reason", Reason::iter()),
            keys("was", LastPlace::iter()),
            keys("caveat", crate::Caveat::VARIANTS.iter().copied()),
            keys("bar", Kind::iter()),
            keys("part", Part::iter()),
            keys("aof-buf", AofBufState::iter()),
            HELP.iter().map(|(form, _)| help_key(form)).collect(),
        ];
        let missing: Vec<String> =
            all.concat().into_iter().filter(|key| !text.contains(&format!("\n{key} ="))).collect();
        assert_eq!(missing, [""; 0]);
    }
}
