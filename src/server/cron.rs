//! `serverCron`, which runs `hz` times a second and is the only thing that notices a child has ended.
//!
//! After each tick it works out when it could next have anything to do, and the ticks until then are
//! skipped. They would have changed nothing, so a simulated day passes in an instant.

use super::{
    Server,
    aof::AofState,
    config::{Fsync, SavePoint},
    event::{EventData, Lane},
};
use crate::{
    os::{MILLISECOND, Micros, SECOND},
    store::keyspace::Db,
};

/// After a failed BGSAVE the next try waits for more than this many seconds.
const BGSAVE_RETRY_DELAY_S: i64 = 5;
/// About what a millisecond of rehashing gets through.
const BUCKETS_PER_TICK: usize = 10_000;
/// Beyond any wait that the lab allows, and far from overflow.
const NEVER: Micros = i64::MAX / 4;

#[derive(Clone, Debug)]
pub struct Cron {
    next: Micros,
    pub period: Micros,
    /// Ticks before this are skipped.
    idle_until: Micros,
    last_retry_s: i64,
}

impl Cron {
    pub fn new(now: Micros) -> Cron {
        Cron { next: now, period: 100 * MILLISECOND, idle_until: 0, last_retry_s: 0 }
    }

    /// The first tick at or after `time`.
    pub fn tick_from(&self, time: Micros) -> Micros {
        self.next + ((time - self.next).max(0) + self.period - 1) / self.period * self.period
    }

    pub fn due_at(&self) -> Option<Micros> {
        (self.idle_until < NEVER).then(|| self.tick_from(self.idle_until))
    }

    pub fn wake(&mut self, now: Micros) {
        if self.idle_until > self.next {
            self.next = self.tick_from(now.min(self.idle_until));
        }
        self.idle_until = 0;
    }
}

impl Server {
    pub(super) fn server_cron(&mut self) {
        if self.cron.due_at().is_none_or(|due| self.host.now < due) {
            return;
        }
        self.cron.idle_until = 0;
        self.active_expire_cycle();
        self.then(Server::tend_tables);
        self.then(|server| {
            if server.child.is_none() && server.aof.rewrite_scheduled && !server.rewrite_is_limited() {
                server.rewrite_append_only_file_background(|_, _| {});
            }
        });
        self.then(|server| match server.child {
            Some(_) => server.check_children_done(),
            None => {
                server.check_save_points();
                server.then(Server::check_aof_growth);
            }
        });
        self.then(Server::retry_aof_write);
        self.then(|server| {
            let wanted = server.rdb.scheduled || server.replica.as_ref().is_some_and(|feed| feed.wants_snapshot());
            if wanted && server.child.is_none() && server.host.now_s() >= server.bgsave_allowed_from_s() {
                server.rdb.scheduled &= !server.rdb_save_background();
            }
        });
        self.then(|server| {
            server.cron.period = 1000 / server.config.hz.0 * MILLISECOND;
            server.cron.next = server.host.now + server.cron.period;
            server.cron.idle_until = server.idle_until();
        });
    }

    /// The second half of `databasesCron`. With a child it would only make the kernel copy pages.
    fn tend_tables(&mut self) {
        if self.child.is_none() {
            Db::all().flat_map(Db::tables).for_each(|table| table.shrink_if_sparse(&mut self.store));
            if let Some(table) = Db::all().flat_map(Db::tables).find(|table| table.is_rehashing(&self.store)) {
                table.rehash(&mut self.store, BUCKETS_PER_TICK);
            }
            self.store.heap.purge();
        }
    }

    pub fn bgsave_allowed_from_s(&self) -> i64 {
        if self.rdb.last_ok { 0 } else { self.rdb.last_try_s + BGSAVE_RETRY_DELAY_S + 1 }
    }

    /// The second from which a save point is met, if there have been enough changes. "More than" is strict.
    pub fn save_point_due_s(&self, point: SavePoint) -> Option<i64> {
        (self.dirty >= point.changes)
            .then(|| (self.rdb.lastsave_s + point.seconds + 1).max(self.bgsave_allowed_from_s()))
    }

    fn check_save_points(&mut self) {
        let met = |point: &&SavePoint| self.save_point_due_s(**point).is_some_and(|due| due <= self.host.now_s());
        if let Some(&SavePoint { seconds, changes }) = self.config.save.iter().find(met) {
            self.notice(format!("{changes} changes in {seconds} seconds. Saving..."));
            self.host.emit(Lane::Main, EventData::SavePoint { seconds, changes });
            self.then(|server| _ = server.rdb_save_background());
        }
    }

    /// In percent of the size after the last rewrite.
    pub fn aof_growth(&self) -> i64 {
        (self.aof.current_size * 100 / self.aof.base_size.max(1)) as i64 - 100
    }

    fn aof_has_outgrown(&self) -> bool {
        let percentage = self.config.auto_aof_rewrite_percentage.0;
        self.aof.state == AofState::On
            && percentage != 0
            && self.aof.current_size > self.config.auto_aof_rewrite_min_size.0
            && self.aof_growth() >= percentage
    }

    fn check_aof_growth(&mut self) {
        if self.child.is_none() && self.aof_has_outgrown() && !self.rewrite_is_limited() {
            let growth = self.aof_growth();
            self.notice(format!("Starting automatic rewriting of AOF on {growth}% growth"));
            self.host.emit(Lane::Main, EventData::AutoRewrite { growth });
            self.then(|server| {
                server.rewrite_append_only_file_background(|server, started| server.aof.rewrite_is_automatic = started);
            });
        }
    }

    fn retry_aof_write(&mut self) {
        let new_second = std::mem::replace(&mut self.cron.last_retry_s, self.host.now_s()) != self.host.now_s();
        if self.aof.postponed_since_s.is_some() || (self.aof.write_failed && new_second) {
            self.flush_append_only_file(false);
        }
    }

    fn idle_until(&self) -> Micros {
        if self.child.as_ref().is_some_and(|child| child.has_ended()) {
            return 0;
        }
        let mut times: Vec<Micros> =
            Vec::from_iter(self.expiry_quiet_until_ms().map(|ms| ms.saturating_mul(MILLISECOND)));
        if !self.aof.buf.bytes.is_empty() {
            times.push(if self.aof.write_failed { (self.host.now_s() + 1) * SECOND } else { 0 });
        } else if self.owes_fsync() {
            times.push(if self.config.appendfsync == Fsync::Everysec { self.aof.fsync_done_at } else { 0 });
        }
        if self.child.is_none() {
            let rehashing = Db::all().flat_map(Db::tables).any(|table| table.is_rehashing(&self.store));
            if rehashing || self.rdb.scheduled || self.replica.as_ref().is_some_and(|feed| feed.wants_snapshot()) {
                return 0;
            }
            if self.aof.rewrite_scheduled || self.aof_has_outgrown() {
                times.push(self.aof.next_rewrite_s * SECOND);
            }
            times.extend(self.config.save.iter().filter_map(|&point| Some(self.save_point_due_s(point)? * SECOND)));
        }
        times.into_iter().fold(NEVER, Micros::min)
    }
}
