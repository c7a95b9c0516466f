//! How to tell an event: the Redis function behind it, and how long a reader needs for it.

use crate::{
    Lab,
    os::{Micros, SECOND, memory::PAGE_SIZE},
    server::{
        client::{LongCommand, Running},
        event::{Event, EventData, EventKind, Lane},
    },
};

/// How much an event deserves the narration line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// One of many like it.
    Background,
    /// A step in the life of a command. Worth watching if the user sent it.
    Routine,
    Notable,
    /// A page copy, which is what the user came to see.
    Striking,
}

#[doc(hidden)]
impl Event {
    pub fn weight(&self) -> Weight {
        use EventKind::*;
        match self.kind() {
            _ if self.lane == Lane::Replica && self.kind() != FullSync => Weight::Background,
            Create | Write | Fsync if self.lane == Lane::Child => Weight::Background,
            SaveKeys | JournalCommit | Busy | LoadKeys | Replay | PipeRead | Create | Unlink => Weight::Background,
            Execute | Reject | Queue | Feed | Write | Reply | Fsync | FsyncDirectory | Synced | PipeWrite
            | LazyExpire | ActiveExpire | SkipFsync | Postpone | IoError => Weight::Routine,
            PageFault => Weight::Striking,
            _ => Weight::Notable,
        }
    }

    /// Whether this is a page fault, and the pages that it counts are huge ones.
    pub fn copied_huge_pages(&self) -> bool {
        matches!(self.data, EventData::PageFault { pages, bytes, .. } if bytes > pages as u64 * PAGE_SIZE as u64)
    }

    /// What to look for in Redis's source, or the system call.
    pub fn function(&self) -> &'static str {
        use EventKind::*;
        match self.kind() {
            Execute | Busy => "call",
            Reject => "processCommand",
            Queue => "queueMultiCommand",
            PageFault => "page fault",
            Feed => "feedAppendOnlyFile",
            Reply => "handleClientsWithPendingWrites",
            Create => "open",
            Write | IoError => "write",
            Fsync | FsyncDirectory | Synced => "fsync",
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
            ChildKilled | Kill => "kill",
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
        }
    }

    /// Milliseconds of a reader's time, at normal speed.
    pub fn reading_ms(&self, followed: bool) -> f64 {
        match (self.weight(), &self.data) {
            (_, EventData::Reply { .. } | EventData::Ready { .. }) => 0.0,
            (_, EventData::LoadKeys { .. } | EventData::Replay { .. }) if self.lane == Lane::Main => 60.0,
            (_, EventData::SaveKeys { .. }) if self.lane == Lane::Main => 15.0,
            (Weight::Notable, _) => 600.0,
            (Weight::Background, _) => 0.0,
            _ if !followed => 0.0,
            (_, EventData::Execute { write: 0, .. } | EventData::Reject { .. } | EventData::Queue { .. }) => 100.0,
            (Weight::Routine, _) => 400.0,
            (Weight::Striking, _) => 900.0,
        }
    }
}

#[doc(hidden)]
impl Lab {
    /// From 0 to 1, while the main thread is at something that takes long enough to want a progress bar.
    pub fn bulk_progress(&self) -> Option<f64> {
        /// Fewer keys than this are over too soon.
        const MANY_KEYS: u64 = 20_000;
        /// What a key takes in a file, roughly.
        const BYTES_PER_KEY: u64 = 64;
        const LONG_BLOCK: Micros = 5 * SECOND;
        let server = self.master();
        let (done, total) = if let Some(saver) = server.rdb().foreground_saver() {
            (saver.progress().done as u64, saver.progress().total as u64)
        } else if let Some(loader) = server.loader() {
            (loader.offset() as u64 / BYTES_PER_KEY, loader.size() as u64 / BYTES_PER_KEY)
        } else if let Some(LongCommand::Populate(population)) =
            server.clients().running().and_then(Running::long_command)
        {
            (population.done, population.count)
        } else {
            (0, 0)
        };
        if total > MANY_KEYS && done < total {
            return Some(done as f64 / total as f64);
        }
        (server.main_thread_free_at() > server.host.now() + LONG_BLOCK).then_some(0.0)
    }

    /// Goes back to just before the last action, and forgets it.
    pub fn undo(&mut self) {
        let last = self.history.as_ref().and_then(|history| history.entries[..self.position().actions].last());
        if let Some(before) = last.map(|entry| entry.at) {
            self.seek(before);
            self.history.iter_mut().for_each(|history| history.branch(before));
        }
    }
}

/// The name under which a line of `.help` is translated: `help-disk-free` for `.disk free SIZE`.
pub fn help_key(form: &str) -> String {
    let words = form[1..].split(' ').take(2).filter(|word| word.chars().all(|c| c.is_ascii_lowercase() || c == '-'));
    format!("help-{}", words.collect::<Vec<&str>>().join("-"))
}

#[cfg(test)]
mod tests {
    use strum::{IntoEnumIterator, VariantNames};

    use super::*;
    use crate::{
        lab::{
            error::Cause,
            line::HELP,
            report::Was,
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
        ]
        .concat();
        let all = [
            keys("event", EventKind::iter()),
            keys("error", Cause::VARIANTS.iter().copied()),
            keys("why", Why::VARIANTS.iter().copied()),
            keys("reason", Reason::iter()),
            keys("was", Was::iter()),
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
