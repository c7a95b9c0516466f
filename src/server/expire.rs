//! Active expiry: `activeExpireCycle` samples keys that have a deadline and deletes those past it.
//! The fast cycle of `beforeSleep` is left out, as it only hurries this one along.

use super::{
    Server,
    event::{EventData, Lane},
    propagate::Entry,
};
use crate::{
    format::{Bytes, words},
    store::keyspace::{DATABASES, Db},
};

const KEYS_PER_LOOP: usize = 20;
const BUCKETS_PER_LOOP: usize = 400;
const ACCEPTABLE_STALE_PERCENT: usize = 10;
/// A quarter of a tick, at the model's microsecond a key.
const KEYS_PER_TICK: usize = 25_000;

#[derive(Clone, Copy, Debug, Default)]
struct Sweep {
    cursor: u64,
    /// The nearest deadline met in this pass over the table, if nothing was written since it began.
    nearest_ms: Option<i64>,
    /// After such a pass, sampling can find nothing before this. It lets an idle lab skip its ticks.
    quiet_until_ms: i64,
}

#[derive(Clone, Debug, Default)]
pub struct Sweeps {
    by_db: [Sweep; DATABASES],
    stale: bool,
    /// DEBUG SET-ACTIVE-EXPIRE 0.
    pub disabled: bool,
}

impl Sweeps {
    /// A write may have set any deadline.
    pub fn forget(&mut self) {
        self.stale = true;
    }
}

impl Server {
    pub(super) fn expiry_entry(&mut self, db: Db, key: Bytes) -> Entry {
        self.stats.expired_keys += 1;
        let name = if self.config.lazyfree_lazy_expire { "UNLINK" } else { "DEL" };
        Entry { db, args: [name.into(), key].into() }
    }

    fn swept_databases(&self) -> impl Iterator<Item = Db> {
        Db::all().filter(|db| !self.sweeps.disabled && !self.host.is_replica && db.expires().len(&self.store) > 0)
    }

    /// The time before which a cycle would find nothing.
    pub(super) fn expiry_quiet_until_ms(&self) -> Option<i64> {
        let quiet_until = |db: Db| if self.sweeps.stale { 0 } else { self.sweeps.by_db[db.0].quiet_until_ms };
        self.swept_databases().map(quiet_until).min()
    }

    pub(super) fn active_expire_cycle(&mut self) {
        if std::mem::take(&mut self.sweeps.stale) {
            self.sweeps.by_db.iter_mut().for_each(|sweep| *sweep = Sweep { cursor: sweep.cursor, ..Sweep::default() });
        }
        let mut expired: Vec<(Db, Bytes)> = Vec::new();
        for db in self.swept_databases().collect::<Vec<Db>>() {
            while self.sweeps.by_db[db.0].quiet_until_ms < self.host.now_ms() && expired.len() < KEYS_PER_TICK {
                let (sampled, due) = self.sample(db);
                let again = due.len() * 100 > sampled * ACCEPTABLE_STALE_PERCENT;
                expired.extend(due.into_iter().filter(|key| db.delete(&mut self.store, key)).map(|key| (db, key)));
                if !again {
                    break;
                }
            }
        }
        let Some((_, key)) = expired.first() else { return };
        let data = EventData::ActiveExpire { key: words::word(key, 32), count: expired.len() };
        self.host.spend(Lane::Main, self.host.model.key * expired.len() as i64, data);
        self.break_watches(expired.iter(), &[]);
        self.report_faults(0);
        let entries: Vec<Entry> = expired.into_iter().map(|(db, key)| self.expiry_entry(db, key)).collect();
        self.then(move |server| server.propagate(&entries, server.host.ledger.next()));
    }

    /// How many keys were looked at, and which of them are due.
    fn sample(&mut self, db: Db) -> (usize, Vec<Bytes>) {
        let (sweep, store, now_ms) = (&mut self.sweeps.by_db[db.0], &self.store, self.host.now_ms());
        if sweep.cursor == 0 {
            sweep.nearest_ms = Some(i64::MAX);
        }
        let mut found = Vec::new();
        for _ in 0..BUCKETS_PER_LOOP {
            sweep.cursor = db.expires().scan(store, sweep.cursor, &mut found);
            if sweep.cursor == 0 || found.len() >= KEYS_PER_LOOP {
                break;
            }
        }
        let sampled = found.len();
        let (due, alive): (Vec<_>, Vec<_>) = found.into_iter().partition(|entry| (entry.value(store) as i64) < now_ms);
        let deadlines = alive.iter().map(|entry| entry.value(store) as i64);
        sweep.nearest_ms = sweep.nearest_ms.map(|nearest| deadlines.fold(nearest, i64::min));
        if sweep.cursor == 0 {
            sweep.quiet_until_ms = sweep.nearest_ms.unwrap_or(0);
        }
        (sampled, due.iter().map(|entry| entry.key(store)).collect())
    }
}
