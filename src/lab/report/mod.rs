//! What a crash would cost, and what one did.
//!
//! There are two answers. The ledger's is a set of writes, and is free. The other comes from a [`Rehearsal`], which
//! restarts a copy of the machine and looks at its keys. It also sees what no write accounts for.

mod keys;
mod rehearsal;

use std::sync::Arc;

pub use keys::{KeyChanges, KeyList, KeyName};
use rehearsal::LARGE_DATA_SET_BYTES;
pub use rehearsal::{Rehearsal, Restart};

use super::{Lab, world::World};
use crate::{
    os::disk::Tear,
    server::{
        Server, Status,
        caveat::{Caveat, caveats},
        crash::Remains,
        event::EventData,
        ledger::{Buffer, Write, Writes, mark_of_write},
        recovery::{Crash, DiskAfter, Place},
    },
    store::Store,
};

/// A report describes this many lost writes, and only counts the rest.
const MAX_LISTED: usize = 500;

/// The writes that a crash and a restart would take away. Writes are numbered from 1 as they run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Loss {
    pub(crate) all: Writes,
    pub(crate) acknowledged: Writes,
    caveats: Vec<Caveat>,
}

impl Loss {
    pub(crate) fn of(world: &World, crash: Crash) -> Loss {
        let server = &world.master;
        let all = DiskAfter::new(&server.host, crash).lost_writes();
        let acknowledged = all.without(&server.host.ledger.unanswered());
        Loss { all, acknowledged, caveats: caveats(&server.host, crash, world.relies_on_aof()) }
    }

    /// Their numbers, oldest first.
    pub fn writes(&self) -> impl Iterator<Item = u64> {
        self.all.iter()
    }

    /// How many they are.
    pub fn count(&self) -> u64 {
        self.all.count()
    }

    /// How many of them a client has already been told succeeded.
    pub fn acknowledged(&self) -> u64 {
        self.acknowledged.count()
    }

    /// Why more than these writes may be lost. If there is no reason, they are all that is.
    /// Otherwise [`Lab::rehearse`] finds out.
    pub fn caveats(&self) -> &[Caveat] {
        &self.caveats
    }
}

/// How a server's process ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// `kill -9`.
    Kill,
    /// The machine lost power.
    PowerCut,
    /// It was asked to, by SHUTDOWN.
    Shutdown,
    /// It could not go on, and exited.
    Failure,
}

impl Ending {
    /// The ending that an event reports, if it is one.
    pub(super) fn of(what: &EventData) -> Option<Ending> {
        match what {
            EventData::Kill {} => Some(Ending::Kill),
            EventData::PowerCut {} => Some(Ending::PowerCut),
            EventData::Exit { status: 0 } => Some(Ending::Shutdown),
            EventData::Exit { .. } => Some(Ending::Failure),
            _ => None,
        }
    }
}

/// Where a lost write's bytes were.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Was {
    Keyspace,
    AofBuf,
    RewriteBuf,
    PageCache,
    /// In a file that redis.conf does not lead to.
    UnreadFile,
}

/// One row of a report.
#[derive(Clone, Debug, PartialEq)]
pub struct LostWrite {
    pub number: u64,
    /// `None` if it is too old to be remembered.
    pub write: Option<Arc<Write>>,
    pub was: Was,
    pub acknowledged: bool,
}

/// What the end of a server's process cost.
#[derive(Clone, Debug, PartialEq)]
pub struct CrashReport {
    ending: Ending,
    loss: Loss,
    /// The newest of the lost writes, oldest first.
    listed: Vec<LostWrite>,
    rehearsal: Rehearsal,
}

impl CrashReport {
    /// The newest of the lost writes, oldest first.
    #[doc(hidden)]
    pub fn listed(&self) -> &[LostWrite] {
        &self.listed
    }

    /// How the process ended.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// The writes that were lost at that moment.
    pub fn loss(&self) -> &Loss {
        &self.loss
    }

    /// A restart from the disk as it is now or, once the server is back, as it was when it started.
    pub fn rehearsal(&self) -> &Rehearsal {
        &self.rehearsal
    }
}

/// The last process that had its data loaded. It is kept until another has, to compare restarts with.
#[derive(Clone)]
pub struct LastProcess {
    memory: Arc<Store>,
    relied_on_aof: bool,
}

impl World {
    fn relies_on_aof(&self) -> bool {
        match &self.last_process {
            Some(process) => process.relied_on_aof,
            None if self.master.status() == Status::Ready => self.master.relies_on_aof(),
            // No data has been in memory yet, so whichever file redis.conf names is the right one.
            None => self.master.host.read_conf().appendonly,
        }
    }

    /// The data that a restart should bring back.
    fn memory_to_restore(&self) -> Arc<Store> {
        match &self.last_process {
            Some(process) => process.memory.clone(),
            None if self.master.status() == Status::Ready => Arc::new(self.master.store().clone()),
            None => Arc::new(Server::new(self.master.host.clone()).store().clone()),
        }
    }

    /// Called when the master's process has just ended.
    pub(super) fn write_report(&mut self, ending: Ending) {
        let remains = self.master.take_remains().expect("a process that ends leaves its remains");
        let Remains { store, aof_buf, rewrite_buffer, write_places, relied_on_aof } = remains;
        match store {
            Some(store) => self.last_process = Some(LastProcess { memory: Arc::new(store), relied_on_aof }),
            // A refused start loses nothing more, and its report would hide that of the crash before it.
            None if ending == Ending::Failure && self.report.is_some() => return,
            None => {}
        }

        // The crash has happened, so what is at risk of a kill now is what it lost.
        let loss = Loss::of(self, Crash::Kill);
        let describe = |number: u64| {
            let was = match write_places.place_of(number) {
                Place::PageCache if ending == Ending::PowerCut => Was::PageCache,
                Place::PageCache | Place::Disk => Was::UnreadFile,
                _ if holds(&aof_buf, number) => Was::AofBuf,
                _ if holds(&rewrite_buffer, number) => Was::RewriteBuf,
                _ => Was::Keyspace,
            };
            let write = self.master.host.ledger.write(number).cloned();
            LostWrite { number, write, was, acknowledged: loss.acknowledged.contains(number) }
        };
        let mut listed: Vec<LostWrite> = loss.all.iter().rev().take(MAX_LISTED).map(describe).collect();
        listed.reverse();
        let rehearsal = self.rehearse_restart(&loss);
        self.report = Some(Arc::new(CrashReport { ending, loss, listed, rehearsal }));
    }

    /// While the server is down its files can be repaired or damaged, which changes what a restart will find.
    pub(super) fn rehearse_again(&mut self) {
        let Some(report) = &self.report else { return };
        let rehearsal = self.rehearse_restart(&Loss::of(self, Crash::Kill));
        self.report = Some(Arc::new(CrashReport { rehearsal, ..CrashReport::clone(report) }));
    }

    /// Called when the next process has begun, and again when it has loaded its data.
    pub(super) fn note_start(&mut self) {
        if let Some(report) = &self.report {
            report.rehearsal.follow_real_start(&self.master);
        }
        if self.master.status() == Status::Ready {
            self.last_process = None;
        }
    }

    /// The memory of a process that has ended, if a report still needs it.
    pub(super) fn dead_memory(&self) -> Option<Arc<Store>> {
        match &self.last_process {
            Some(process) => Some(process.memory.clone()),
            None => self.report.as_ref()?.rehearsal.held_memory(),
        }
    }

    fn rehearse_restart(&self, loss: &Loss) -> Rehearsal {
        Rehearsal::new(self.memory_to_restore(), &self.master.host, loss)
    }
}

fn holds(buffer: &Buffer, number: u64) -> bool {
    mark_of_write(buffer.marks(), number).is_some()
}

impl Lab {
    /// Crashes a copy of the machine at this very step, ready to be restarted. The lab itself is untouched.
    pub fn rehearse(&self, crash: Crash) -> Rehearsal {
        let mut copy = Server::new(self.world.master.host.clone());
        if crash == Crash::PowerCut {
            copy.power_cut(Tear::Clean);
        }
        Rehearsal::new(self.world.memory_to_restore(), &copy.host, &self.if_it_crashed(crash))
    }

    /// Works a little on the last report, if that keeps a large data set alive beside the running server's.
    /// Returns whether there was any such work.
    #[doc(hidden)]
    pub fn settle_large_report(&self) -> bool {
        let Some(report) = &self.world.report else { return false };
        let is_due =
            self.world.master.status() == Status::Ready && report.rehearsal.held_bytes() > LARGE_DATA_SET_BYTES;
        if is_due {
            report.rehearsal.step();
        }
        is_due
    }

    /// The report on the last time that the server's process ended, in whatever way.
    ///
    /// Until its rehearsal has been finished, the report keeps that process's memory alive.
    pub fn crash_report(&self) -> Option<&CrashReport> {
        self.world.report.as_deref()
    }
}
