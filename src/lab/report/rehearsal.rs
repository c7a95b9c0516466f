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
    lab::script::last_warnings,
    server::{Server, Status, caveat::Caveat, host::Host},
    store::Store,
};

/// A data set larger than this is worth some trouble not to keep in memory once more than it must be.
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

/// What the clones of a rehearsal have in common.
struct Shared {
    caveats: Vec<Caveat>,
    state: Mutex<State>,
}

enum State {
    Working(Box<Work>),
    /// Both data sets have been let go.
    Done(Restart),
}

/// A rehearsal under way: first the server loads its data, and then its keys are compared.
struct Work {
    /// The data from before the crash.
    memory: Arc<Store>,
    /// The server that is restarted.
    server: Server,
    /// The time at which deadlines are judged. `None` is whenever the server is ready.
    judged_at_ms: Option<i64>,
    /// How long the log was before the trial.
    log_from: u64,
    comparison: Comparison,
    /// The first key of each lost write that the ledger still remembers.
    written_keys: BTreeSet<KeyName>,
    /// How many writes the ledger says were lost.
    lost_writes: u64,
}

impl Rehearsal {
    /// A rehearsal that has not begun. `host` is the machine after the crash, and `memory` the data from before it.
    pub(super) fn new(memory: Arc<Store>, host: &Host, loss: &Loss) -> Rehearsal {
        let written_keys = keys_written_by(loss, host);

        // No key should expire just because loading takes time, or because the start waits for a disk that is busy.
        let host = host.without_latencies();
        let work = Work {
            memory,
            judged_at_ms: Some(host.now_ms()),
            log_from: host.log().total(),
            server: Server::new(host),
            comparison: Comparison::default(),
            written_keys,
            lost_writes: loss.all.count(),
        };
        let caveats = loss.caveats().to_vec();
        let state = Mutex::new(State::Working(Box::new(work)));
        Rehearsal(Arc::new(Shared { caveats, state }))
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
            State::Working(work) => work.step(self.caveats())?,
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
            work.judged_at_ms = None;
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

/// The first key of each lost write that the ledger still remembers.
fn keys_written_by(loss: &Loss, host: &Host) -> BTreeSet<KeyName> {
    let mut keys = BTreeSet::new();
    for number in loss.all.iter().rev() {
        // The ledger forgets the oldest first, so it has none before this one either.
        let Some(write) = host.ledger().write(number) else { break };
        if let Some((db, name)) = &write.key {
            keys.insert(KeyName { db: db.0, name: name.clone() });
        }
    }
    keys
}

impl Work {
    /// Does a little of the work, and gives the outcome if there is no more to do.
    fn step(&mut self, caveats: &[Caveat]) -> Option<Restart> {
        match self.server.status() {
            Status::NeverStarted => self.server.start(),
            Status::Loading => {
                self.server.step();
                // Nobody watches a rehearsal, so its events are dropped.
                self.server.take_events();
            }
            Status::Down => return Some(Restart::Refused { log: last_warnings(&self.server, self.log_from) }),
            Status::Ready => {
                let now_ms = self.judged_at_ms.unwrap_or(self.server.host().now_ms());
                let keys = self.comparison.step(&self.memory, self.server.store(), now_ms)?;
                let goes_beyond_writes = self.goes_beyond_writes(&keys, caveats);
                return Some(Restart::Loaded { keys, goes_beyond_writes });
            }
        }
        None
    }

    /// Whether the keys differ by more than the lost writes can explain.
    fn goes_beyond_writes(&self, keys: &KeyChanges, caveats: &[Caveat]) -> bool {
        let explained = keys.named().filter(|key| self.written_keys.contains(key)).count() as u64;
        if explained >= keys.count() {
            return false;
        }
        // One write can touch any number of keys, so without another cause the lost ones must be it.
        let are_writes_the_cause = !caveats.iter().any(Caveat::can_change_keys) && self.lost_writes > 0;
        !are_writes_the_cause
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
