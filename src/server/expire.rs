//! Deleting keys that are past their deadline, and logging that.
//!
//! A key expires lazily, when a command looks it up, or actively, when `activeExpireCycle` comes across it in a sample.
//! Either way the AOF and the replica get a plain DEL, so that neither has to trust its own clock.
//!
//! The fast cycle of `beforeSleep` is left out, as it only hurries this one along.

use std::mem;

use super::{
    Server, child,
    event::{EventData, Lane},
    ledger::NO_WRITE,
    propagate::{self, Entry},
    step::Step,
};
use crate::{
    format::{Bytes, words},
    store::{
        Store,
        keyspace::{DATABASES, Db},
    },
};

/// One sample has about this many keys, unless this many buckets do not hold them.
const KEYS_PER_SAMPLE: usize = 20;
const MAX_BUCKETS_PER_SAMPLE: usize = 400;
/// If more of a sample than this had expired, there are probably many more, so another is taken.
const ACCEPTABLE_STALE_PERCENT: usize = 10;
/// A quarter of a tick, at the model's microsecond a key.
const MAX_KEYS_PER_TICK: usize = 25_000;
/// An event shows this much of a key.
const SHOWN_KEY_BYTES: usize = 32;

/// How far sampling has got through one database's table of deadlines.
#[derive(Clone, Copy, Debug, Default)]
struct Sweep {
    cursor: u64,
    /// The nearest deadline met in this pass over the table, if nothing was written since it began.
    nearest_ms: Option<i64>,
    /// After such a pass, sampling can find nothing before this. It lets an idle lab skip its ticks.
    quiet_until_ms: i64,
}

struct Sample {
    size: usize,
    expired: Vec<Bytes>,
}

impl Sweep {
    fn take_sample(&mut self, store: &Store, db: Db, now_ms: i64) -> Sample {
        if self.cursor == 0 {
            self.nearest_ms = Some(i64::MAX);
        }
        let mut entries = Vec::new();
        for _ in 0..MAX_BUCKETS_PER_SAMPLE {
            self.cursor = db.expires().scan(store, self.cursor, &mut entries);
            if self.cursor == 0 || entries.len() >= KEYS_PER_SAMPLE {
                break;
            }
        }

        let mut expired = Vec::new();
        for entry in &entries {
            let deadline_ms = entry.value(store) as i64;
            if deadline_ms < now_ms {
                expired.push(entry.key(store));
            } else if let Some(nearest_ms) = &mut self.nearest_ms {
                *nearest_ms = deadline_ms.min(*nearest_ms);
            }
        }
        let has_finished_pass = self.cursor == 0;
        if has_finished_pass {
            self.quiet_until_ms = self.nearest_ms.unwrap_or(0);
        }
        Sample { size: entries.len(), expired }
    }
}

/// What `activeExpireCycle` remembers between ticks.
#[derive(Clone, Debug, Default)]
pub struct ActiveExpiry {
    sweeps: [Sweep; DATABASES],
    /// Whether a write may have set a deadline that the sweeps know nothing of.
    is_out_of_date: bool,
    is_disabled: bool,
    /// The DELs of this cycle, until its next step propagates them.
    deletions: Vec<Entry>,
}

impl ActiveExpiry {
    /// Any write may have set any deadline.
    pub fn note_write(&mut self) {
        self.is_out_of_date = true;
    }

    /// DEBUG SET-ACTIVE-EXPIRE.
    pub fn set_enabled(&mut self, is_enabled: bool) {
        self.is_disabled = !is_enabled;
    }

    fn quiet_until_ms(&self, db: Db) -> i64 {
        if self.is_out_of_date { 0 } else { self.sweeps[db.0].quiet_until_ms }
    }

    fn forget_if_out_of_date(&mut self) {
        if mem::take(&mut self.is_out_of_date) {
            for sweep in &mut self.sweeps {
                *sweep = Sweep { cursor: sweep.cursor, ..Sweep::default() };
            }
        }
    }
}

/// A replica samples nothing: it waits for its master's DELs. Nor does a master whose writes are paused.
fn databases_to_sample(server: &Server) -> impl Iterator<Item = Db> {
    let is_active = !server.expiry.is_disabled && !server.host.is_replica() && !server.shutdown.is_waiting();
    Db::all().filter(move |db| is_active && db.expires().len(&server.store) > 0)
}

/// The time before which a cycle would find nothing. `None` if it never would.
pub fn quiet_until_ms(server: &Server) -> Option<i64> {
    databases_to_sample(server).map(|db| server.expiry.quiet_until_ms(db)).min()
}

/// Samples the keys that have a deadline, and deletes those that are past it.
pub fn active_expire_cycle(server: &mut Server) {
    server.expiry.forget_if_out_of_date();
    let now_ms = server.host.now_ms();
    let databases: Vec<Db> = databases_to_sample(server).collect();
    let mut deleted: Vec<(Db, Bytes)> = Vec::new();
    for db in databases {
        let sweep = &mut server.expiry.sweeps[db.0];
        while sweep.quiet_until_ms < now_ms && deleted.len() < MAX_KEYS_PER_TICK {
            let sample = sweep.take_sample(&server.store, db, now_ms);
            let is_worth_another = sample.expired.len() * 100 > sample.size * ACCEPTABLE_STALE_PERCENT;
            for key in sample.expired {
                // While a table is rehashed, a scan can meet a key twice.
                let was_there = db.delete(&mut server.store, &key);
                if was_there {
                    deleted.push((db, key));
                }
            }
            if !is_worth_another {
                break;
            }
        }
    }

    let Some((_, first_key)) = deleted.first() else { return };
    let event = EventData::ActiveExpire { key: words::word(first_key, SHOWN_KEY_BYTES), count: deleted.len() };
    server.host.spend(Lane::Main, server.host.model.key * deleted.len() as i64, event);
    server.clients.signal_modified(&server.store, deleted.iter(), &[]);
    child::charge_for_stores(server, NO_WRITE);
    server.expiry.deletions = deletions_for(server, deleted);
    server.main.call(&[Step::PropagateDeletions]);
}

/// Logs the DELs of the cycle that has just run. They are no client's writes, so they take no number.
pub fn propagate_deletions(server: &mut Server) {
    let deletions = mem::take(&mut server.expiry.deletions);
    propagate::propagate(server, &deletions, server.host.ledger.next_write());
}

/// Queues a DEL for each key that the running command found expired, and deleted.
pub fn propagate_lazy_deletions(server: &mut Server, deleted: Vec<(Db, Bytes)>) {
    let Some((db, first_key)) = deleted.first() else { return };
    let event = EventData::LazyExpire { key: words::word(first_key, SHOWN_KEY_BYTES), count: deleted.len() };
    server.host.emit(Lane::Main, event);
    propagate::open_transaction_in_log(server, *db);
    let deletions = deletions_for(server, deleted);
    server.clients.request().also_propagate(deletions);
}

/// Counts expired keys, and returns the commands that delete them.
fn deletions_for(server: &mut Server, keys: Vec<(Db, Bytes)>) -> Vec<Entry> {
    server.stats.expired_keys += keys.len() as u64;
    let name = if server.config.lazyfree_lazy_expire { "UNLINK" } else { "DEL" };
    keys.into_iter().map(|(db, key)| Entry { db, args: [name.into(), key].into() }).collect()
}
