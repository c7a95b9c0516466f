//! Restarts a copy of the machine and compares its keys with those that were in memory.
//!
//! This costs as much as loading the data, so nothing is done until someone asks, and it can be done in steps.

use std::{
    collections::BTreeSet,
    fmt,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use super::{
    Loss,
    keys::{Comparison, KeyChanges, KeyName},
};
use crate::{
    lab::script::last_words,
    os::model::Model,
    server::{Server, Status, caveat::Caveat, host::Host},
    store::Store,
};

pub(super) const LARGE_DATA_SET_BYTES: u64 = 256 << 20;

/// What starting the server again leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restart {
    /// It exits without loading its data.
    #[non_exhaustive]
    Refused {
        /// The warnings that it logs first.
        log: String,
    },
    /// It starts.
    #[non_exhaustive]
    Loaded {
        /// Its keys, against those that were in memory.
        keys: KeyChanges,
        /// Whether they differ by more than the lost writes can explain. [`Rehearsal::caveats`] then says why.
        goes_beyond_writes: bool,
    },
}

impl Restart {
    /// Whether the count of lost writes alone would mislead.
    pub fn is_surprising(&self) -> bool {
        !matches!(self, Restart::Loaded { goes_beyond_writes: false, .. })
    }
}

/// A trial restart, on a copy of the machine. Its clones share the work and the result.
#[derive(Clone)]
pub struct Rehearsal(Arc<Shared>);

struct Shared {
    caveats: Vec<Caveat>,
    state: Mutex<State>,
}

enum State {
    Working(Box<Work>),
    /// Both data sets have been let go.
    Done(Restart),
}

struct Work {
    memory: Arc<Store>,
    server: Server,
    /// How long the log was before the trial.
    log_from: u64,
    comparison: Comparison,
    /// The first key of each lost write that the ledger still remembers.
    written_keys: BTreeSet<KeyName>,
    lost_writes: u64,
}

impl Rehearsal {
    /// `host` is the machine after the crash, and `memory` the data from before it.
    pub(super) fn new(memory: Arc<Store>, host: &Host, loss: &Loss) -> Rehearsal {
        let remembered = loss.all.iter().rev().map_while(|number| host.ledger.write(number));
        let keys = remembered.filter_map(|write| write.key.clone());
        let written_keys = keys.map(|(db, name)| KeyName { db: db.0, name }).collect();

        // Without latencies the clock stands still, so no key expires just because loading takes time.
        let mut host = host.clone();
        host.model = Model::default();
        let work = Work {
            memory,
            log_from: host.log.total,
            server: Server::new(host),
            comparison: Comparison::default(),
            written_keys,
            lost_writes: loss.all.count(),
        };
        let caveats = loss.caveats().to_vec();
        Rehearsal(Arc::new(Shared { caveats, state: Mutex::new(State::Working(Box::new(work))) }))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What, besides lost writes, could change the outcome. This is known before any work is done.
    pub fn caveats(&self) -> &[Caveat] {
        &self.0.caveats
    }

    /// Does a millisecond or so of the work, and gives the outcome if there is no more to do.
    pub fn step(&self) -> Option<Restart> {
        let mut state = self.state();
        let restart = match &mut *state {
            State::Done(restart) => return Some(restart.clone()),
            State::Working(work) => work.step(!self.caveats().is_empty())?,
        };
        *state = State::Done(restart.clone());
        Some(restart)
    }

    /// Does all the work that is left.
    pub fn finish(&self) -> Restart {
        loop {
            if let Some(restart) = self.step() {
                return restart;
            }
        }
    }

    /// Lets a real start, of the same machine, stand in for the trial of a large data set, which would otherwise be
    /// in memory three times.
    pub(in crate::lab) fn follow_real_start(&self, server: &Server) {
        if let State::Working(work) = &mut *self.state()
            && work.memory.heap.allocator.used_bytes() > LARGE_DATA_SET_BYTES
        {
            work.server = server.clone();
            work.comparison = Comparison::default();
        }
    }

    /// The old process's pages, for as long as this keeps them alive.
    pub(in crate::lab) fn held_memory(&self) -> Option<Arc<Store>> {
        match &*self.state() {
            State::Working(work) => Some(work.memory.clone()),
            State::Done(_) => None,
        }
    }

    /// The real memory of those pages, or 0 once they have been let go.
    #[doc(hidden)]
    pub fn held_bytes(&self) -> u64 {
        self.held_memory().map_or(0, |store| store.heap.memory.real_bytes())
    }
}

impl Work {
    fn step(&mut self, has_caveats: bool) -> Option<Restart> {
        match self.server.status() {
            Status::NeverStarted => self.server.start(),
            Status::Loading => {
                self.server.step();
                self.server.host.take_events();
            }
            Status::Down => return Some(Restart::Refused { log: last_words(&self.server, self.log_from) }),
            Status::Ready => {
                let keys = self.comparison.step(&self.memory, self.server.store(), self.server.host.now_ms())?;
                let goes_beyond_writes = self.goes_beyond_writes(&keys, has_caveats);
                return Some(Restart::Loaded { keys, goes_beyond_writes });
            }
        }
        None
    }

    fn goes_beyond_writes(&self, keys: &KeyChanges, has_caveats: bool) -> bool {
        let explained = keys.named().filter(|key| self.written_keys.contains(key)).count() as u64;
        // One write can touch any number of keys, so without a caveat the lost ones must be the cause.
        explained < keys.count() && (has_caveats || self.lost_writes == 0)
    }
}

/// Two rehearsals are equal if one is a clone of the other.
impl PartialEq for Rehearsal {
    fn eq(&self, other: &Rehearsal) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Rehearsal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rehearsal").field("caveats", &self.caveats()).finish_non_exhaustive()
    }
}
