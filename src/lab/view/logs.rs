//! The AOF's files as a rewrite sees them: the old log, the child's new one, and how the last rewrite ended.
//!
//! Redis keeps nothing of a log that it has replaced, so the world takes a note of it. Nothing in the simulation reads that.

use super::buffers::Held;
use crate::{
    Lab,
    os::disk::Inode,
    server::{
        Server,
        child::Child,
        event::{Event, EventData, Job, Lane},
    },
};

/// A failing 7.0 can leave any number of incr files. A view names this many.
const MAX_NAMES: usize = 4;

/// One file of commands, or several that are read one after another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogView {
    /// The names of the first few. There is at least one.
    pub names: Vec<String>,
    /// How many files there are.
    pub count: usize,
    /// Their size together.
    pub size: usize,
    /// The newest writes of the last.
    pub held: Held,
}

impl LogView {
    /// `None` if none of the files exists.
    fn of(server: &Server, files: &[Inode]) -> Option<LogView> {
        let disk = server.host().disk();
        let last = *files.last()?;
        let names = files.iter().filter_map(|&file| disk.name_of(file)).take(MAX_NAMES);
        let log = LogView {
            names: names.map(str::to_owned).collect(),
            count: files.len(),
            size: files.iter().map(|&file| disk.size(file)).sum(),
            held: Held::of(server.host().ledger().marks(last), 0..disk.size(last)),
        };
        (!log.names.is_empty()).then_some(log)
    }

    /// The AOF without its open incr file, which a running rewrite leaves alone.
    fn of_replaceable(server: &Server) -> Option<LogView> {
        let config = server.config();
        let disk = server.host().disk();
        if !server.spec().has_multi_part_aof() {
            return LogView::of(server, &[disk.lookup(&config.appendfilename.0)?]);
        }
        let listed = server.aof().parts().manifest().live();
        let files = listed.filter_map(|part| disk.lookup(&config.in_aof_directory(&part.name)));
        let closed: Vec<Inode> = files.filter(|&file| Some(file) != server.aof().file()).collect();
        LogView::of(server, &closed)
    }

    fn of_child(server: &Server) -> Option<LogView> {
        LogView::of(server, &[server.child()?.saver().file()?])
    }
}

/// How far the parent has got with a rewrite whose child has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The child failed or was killed, and the old log goes on.
    Failed,
    /// The parent has noticed that the child's file is whole.
    Reaped,
    /// It has appended the rest of the rewrite buffer.
    HandedOff {
        /// How much that was.
        bytes: usize,
    },
    /// The new log has taken the place of the old.
    Swapped {
        /// The old log as it was then. `None` if there was none.
        old: Option<LogView>,
        /// The size of the new one then.
        new_size: usize,
    },
}

/// What became of the rewrites of the server's present process.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RewriteRecord {
    /// How many have succeeded.
    pub swaps: u64,
    /// That of the latest. `None` before the first, and until its child has been reaped.
    pub outcome: Option<Outcome>,
    /// The log that is about to be replaced.
    doomed: Option<LogView>,
}

impl RewriteRecord {
    /// Takes note of an event, with `server` as it is just afterwards.
    pub(crate) fn note(&mut self, event: &Event, server: &Server) {
        if event.lane() == Lane::Replica {
            return;
        }
        match event.data() {
            EventData::Start { .. } => *self = RewriteRecord::default(),
            EventData::Fork { job: Job::Aof, .. } => self.outcome = None,
            EventData::Reap { job: Job::Aof, ok } => {
                self.outcome = Some(if *ok { Outcome::Reaped } else { Outcome::Failed });
                self.doomed = LogView::of_replaceable(server);
            }
            EventData::HandOff { bytes } => self.outcome = Some(Outcome::HandedOff { bytes: *bytes }),
            EventData::Rename { file, .. } if self.is_swap(server, file) => {
                let new_size = LogView::of_child(server).map_or(0, |log| log.size);
                self.outcome = Some(Outcome::Swapped { old: self.doomed.take(), new_size });
                self.swaps += 1;
            }
            _ => {}
        }
    }

    fn awaits_swap(&self) -> bool {
        matches!(self.outcome, Some(Outcome::Reaped | Outcome::HandedOff { .. }))
    }

    /// Whether a rename to `file` is the one after which a restart would load the new log.
    fn is_swap(&self, server: &Server, file: &str) -> bool {
        let is_last_rename = !server.spec().has_multi_part_aof() || file == server.config().manifest_path();
        self.awaits_swap() && server.child_job() == Some(Job::Aof) && is_last_rename
    }
}

#[doc(hidden)]
impl Lab {
    /// What became of the rewrites.
    pub fn rewrite_record(&self) -> RewriteRecord {
        let mut record = self.world.rewrites.clone();
        // No event says that the parent has given up half way. It only forgets the child.
        if record.awaits_swap() && self.master().child_job() != Some(Job::Aof) {
            record.outcome = Some(Outcome::Failed);
        }
        record
    }

    /// Whether there is a child that has ended with its file whole.
    pub fn has_child_succeeded(&self) -> bool {
        self.master().child().is_some_and(Child::has_succeeded)
    }

    /// The AOF, without the incr file that is being appended to.
    pub fn replaceable_log(&self) -> Option<LogView> {
        LogView::of_replaceable(self.master())
    }

    /// The file that `aof_buf` is written to.
    pub fn open_log(&self) -> Option<LogView> {
        LogView::of(self.master(), &[self.master().aof().file()?])
    }

    /// The file that the child writes, or has written.
    pub fn child_file(&self) -> Option<LogView> {
        LogView::of_child(self.master())
    }
}
