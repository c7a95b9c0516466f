//! Writes the crash report when the master's process ends, and keeps it true until the next one is up.
//!
//! ```text
//! the process ends    its memory is kept, and the report is written
//! a file is changed   the report gets a new rehearsal
//! the next is ready   only a rehearsal that has not finished still keeps the old memory
//! ```

use std::sync::Arc;

use super::{CrashReport, Ending, LastPlace, Loss, LostWrite, Rehearsal};
use crate::{
    lab::world::World,
    server::{
        Server, Status,
        crash::Remains,
        ledger::{Buffer, mark_of_write},
        recovery::{Crash, Place},
    },
    store::Store,
};

/// A report describes this many lost writes, and only counts the rest.
const MAX_LISTED: usize = 500;

/// The last process that had its data loaded. It is kept until another has, to compare restarts with.
#[derive(Clone)]
pub struct LastProcess {
    /// Its keys and values, as they were when it ended.
    memory: Arc<Store>,
    /// Whether it counted on the AOF, rather than the snapshot, to bring them back.
    relied_on_aof: bool,
}

impl World {
    /// Writes the report on the master's process, which has just ended.
    pub(in crate::lab) fn write_report(&mut self, ending: Ending) {
        let mut remains = self.master.take_remains().expect("a process that ends leaves its remains");
        if let Some(store) = remains.store.take() {
            self.last_process = Some(LastProcess { memory: Arc::new(store), relied_on_aof: remains.relied_on_aof });
        } else if ending == Ending::Failure && self.report.is_some() {
            // A refused start loses nothing more, and its report would hide that of the crash before it.
            return;
        }

        // The crash has happened, so what is at risk of a kill now is what it lost.
        let loss = Loss::of(self, Crash::Kill);
        let listed = self.list_lost_writes(&loss, &remains, ending);
        let rehearsal = self.rehearse_restart(&loss);
        self.report = Some(Arc::new(CrashReport { ending, loss, listed, rehearsal }));
    }

    /// Describes the newest of the lost writes, oldest first.
    fn list_lost_writes(&self, loss: &Loss, remains: &Remains, ending: Ending) -> Vec<LostWrite> {
        let mut listed = Vec::new();
        for number in loss.all.iter().rev().take(MAX_LISTED) {
            listed.push(LostWrite {
                number,
                write: self.master.host().ledger().write(number).cloned(),
                was: last_place_of(number, remains, ending),
                acknowledged: loss.acknowledged.contains(number),
            });
        }
        listed.reverse();
        listed
    }

    /// Gives the report a new rehearsal. While the server is down its files can be repaired or damaged, which changes
    /// what a restart will find.
    pub(in crate::lab) fn rehearse_again(&mut self) {
        let Some(report) = &self.report else { return };
        let loss = Loss::of(self, Crash::Kill);
        let rehearsal = self.rehearse_restart(&loss);
        self.report = Some(Arc::new(CrashReport { rehearsal, ..CrashReport::clone(report) }));
    }

    /// Follows the next process: once when it has begun, and again when it has loaded its data.
    pub(in crate::lab) fn note_start(&mut self) {
        if let Some(report) = &self.report {
            report.rehearsal.follow_real_start(&self.master);
        }
        if self.master.status() == Status::Ready {
            self.last_process = None;
        }
    }

    /// The memory of a process that has ended, if a report still needs it.
    pub(in crate::lab) fn dead_memory(&self) -> Option<Arc<Store>> {
        match &self.last_process {
            Some(process) => Some(process.memory.clone()),
            None => self.report.as_ref()?.rehearsal.held_memory(),
        }
    }

    /// Whether the data that a restart should bring back was entrusted to the AOF, rather than to the snapshot.
    pub(super) fn relies_on_aof(&self) -> bool {
        match &self.last_process {
            Some(process) => process.relied_on_aof,
            None if self.master.status() == Status::Ready => self.master.relies_on_aof(),
            // No data has been in memory yet, so whichever file redis.conf names is the right one.
            None => self.master.host().read_conf().appendonly,
        }
    }

    /// The data that a restart should bring back.
    pub(super) fn memory_to_restore(&self) -> Arc<Store> {
        match &self.last_process {
            Some(process) => process.memory.clone(),
            None if self.master.status() == Status::Ready => Arc::new(self.master.store().clone()),
            None => {
                // No data has been in memory yet, and a server that has never started has none.
                let empty_server = Server::new(self.master.host().clone());
                Arc::new(empty_server.store().clone())
            }
        }
    }

    fn rehearse_restart(&self, loss: &Loss) -> Rehearsal {
        Rehearsal::new(self.memory_to_restore(), self.master.host(), loss)
    }
}

/// The furthest that a lost write had got when its process ended.
fn last_place_of(write: u64, remains: &Remains, ending: Ending) -> LastPlace {
    match remains.write_places.place_of(write) {
        Place::PageCache if ending == Ending::PowerCut => LastPlace::PageCache,
        // Its file survived, so the write is lost only because a restart will not read that file.
        Place::PageCache | Place::Disk => LastPlace::UnreadFile,
        _ if holds(&remains.aof_buf, write) => LastPlace::AofBuf,
        _ if holds(&remains.rewrite_buffer, write) => LastPlace::RewriteBuf,
        _ => LastPlace::Keyspace,
    }
}

fn holds(buffer: &Buffer, write: u64) -> bool {
    mark_of_write(buffer.marks(), write).is_some()
}
