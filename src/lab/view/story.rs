//! How to tell an event, and work that takes long: the Redis function behind the one, and the progress of the other.
//!
//! None of this affects the simulation.

use super::ballast::Ballast;
use crate::{
    Lab,
    os::{Micros, SECOND, memory::PAGE_SIZE},
    server::{
        Server,
        client::Running,
        event::{Event, EventData, EventKind},
    },
};

/// A job with no more keys than this is over too soon for a progress bar.
const MANY_KEYS: u64 = 20_000;
/// What a key takes in a file, roughly.
const BYTES_PER_KEY: u64 = 64;
/// A main thread that will be blocked for longer than this gets a progress bar, whatever it is doing.
const LONG_BLOCK: Micros = 5 * SECOND;

#[doc(hidden)]
impl Event {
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
            SaveKeys => "rdbSave",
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
            trail::{Awaited, Fact},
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
            include_str!("../../../www/locales/en/memory.ftl"),
            include_str!("../../../www/locales/en/text.ftl"),
            include_str!("../../../www/locales/en/time.ftl"),
            include_str!("../../../www/locales/en/trail.ftl"),
            include_str!("../../../www/locales/en/writes.ftl"),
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
            keys("fact", Fact::VARIANTS.iter().copied().filter(|&fact| fact != "plain")),
            keys("awaits", Awaited::iter()),
            keys("part", Part::iter()),
            keys("aof-buf", AofBufState::iter()),
            HELP.iter().map(|(form, _)| help_key(form)).collect(),
        ];
        let missing: Vec<String> =
            all.concat().into_iter().filter(|key| !text.contains(&format!("\n{key} ="))).collect();
        assert_eq!(missing, [""; 0]);
    }
}
