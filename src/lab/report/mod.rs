//! What a crash would cost, and what one did.
//!
//! There are two answers. The ledger's is a set of writes, and is free. The other comes from a [`Rehearsal`], which
//! restarts a copy of the machine and looks at its keys. It also sees what no write accounts for.
//!
//! Redis has nothing like this: a real server cannot know what it has lost.

mod aftermath;
mod keys;
mod rehearsal;

use std::sync::Arc;

use self::rehearsal::LARGE_DATA_SET_BYTES;
pub use self::{
    aftermath::LastProcess,
    keys::{KeyChanges, KeyList, KeyName},
    rehearsal::{Rehearsal, Restart},
};
use super::{Lab, world::World};
use crate::{
    os::disk::Tear,
    server::{
        Server, Status,
        caveat::{Caveat, caveats},
        event::EventData,
        ledger::{Write, Writes},
        recovery::{Crash, DiskAfter},
    },
};

/// The writes that a crash and a restart would take away. Writes are numbered from 1 as they run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Loss {
    /// Every lost write.
    pub(crate) all: Writes,
    /// The lost writes whose reply had left the server.
    pub(crate) acknowledged: Writes,
    caveats: Vec<Caveat>,
}

impl Loss {
    /// What the ledger says that the master would lose in a crash at this very step.
    pub(crate) fn of(world: &World, crash: Crash) -> Loss {
        let host = world.master.host();
        let all = DiskAfter::new(host, crash).lost_writes();
        let acknowledged = all.without(&host.ledger().unanswered());
        let caveats = caveats(host, crash, world.relies_on_aof());
        Loss { all, acknowledged, caveats }
    }

    /// The numbers of the lost writes, oldest first.
    pub fn writes(&self) -> impl Iterator<Item = u64> {
        self.all.iter()
    }

    /// How many writes are lost.
    pub fn count(&self) -> u64 {
        self.all.count()
    }

    /// How many of the lost writes a client has already been told succeeded.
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
    pub(super) fn of(event: &EventData) -> Option<Ending> {
        match event {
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
pub enum LastPlace {
    /// Only among the keys in memory.
    Keyspace,
    /// In `aof_buf`, waiting for `write`.
    AofBuf,
    /// In the rewrite buffer, waiting for the new AOF.
    RewriteBuf,
    /// In the page cache, waiting for an fsync.
    PageCache,
    /// In a file that redis.conf does not lead to.
    UnreadFile,
}

/// A write that a crash took away: one row of its report.
#[derive(Clone, Debug, PartialEq)]
pub struct LostWrite {
    /// The write's number, counted from 1.
    pub number: u64,
    /// What was written. `None` if it is too old to be remembered.
    pub write: Option<Arc<Write>>,
    /// How far it had got.
    pub was: LastPlace,
    /// Whether its client had been told that it succeeded.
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

impl Lab {
    /// Crashes a copy of the machine at this very step, ready to be restarted. The lab itself is untouched.
    pub fn rehearse(&self, crash: Crash) -> Rehearsal {
        // A new server on a copy of the host has lost all that a kill loses.
        let mut copy = Server::new(self.world.master.host().clone());
        if crash == Crash::PowerCut {
            copy.power_cut(Tear::Clean);
        }
        let memory = self.world.memory_to_restore();
        let loss = self.if_it_crashed(crash);
        Rehearsal::new(memory, copy.host(), &loss)
    }

    /// Works a little on the last report, if that keeps a large data set alive beside the running server's.
    /// Returns whether there was any such work.
    #[doc(hidden)]
    pub fn settle_large_report(&self) -> bool {
        let Some(report) = &self.world.report else { return false };
        if self.world.master.status() != Status::Ready || report.rehearsal.held_bytes() <= LARGE_DATA_SET_BYTES {
            return false;
        }
        report.rehearsal.step();
        true
    }

    /// The report on the last time that the server's process ended, in whatever way.
    ///
    /// Until its rehearsal has been finished, the report keeps that process's memory alive.
    pub fn crash_report(&self) -> Option<&CrashReport> {
        self.world.report.as_deref()
    }
}
