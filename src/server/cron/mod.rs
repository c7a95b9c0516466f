//! `serverCron`, which runs `hz` times a second. It starts every snapshot and rewrite that no client asked for, and is
//! the only thing that notices that a child has ended.
//!
//! Left out: statistics, client timeouts, and most of the upkeep of replication, cluster and Sentinel.

mod idle;
mod timer;

pub use self::timer::Cron;
use super::{
    Server,
    aof::{self, AofState, Urgency, rewrite, rewrite::RewriteCause},
    child,
    config::SavePoint,
    event::{EventData, Lane},
    rdb::bgsave,
    step::Step,
};
use crate::store::keyspace::Db;

/// About what a millisecond of rehashing gets through.
const BUCKETS_PER_TICK: usize = 10_000;

/// One tick, in Redis's order.
const SERVER_CRON: &[Step] = &[
    // SIGTERM, or a shutdown that waits for the replica.
    Step::CheckShutdown,
    // `databasesCron`.
    Step::ActiveExpireCycle,
    Step::TryResizeHashTables,
    // A BGREWRITEAOF that came while a child was in the way.
    Step::StartScheduledRewrite,
    // With a child, see whether it has ended. Only a tick that finds none goes on to see whether one is needed.
    Step::CheckChildrenDone,
    Step::CheckSavePoints,
    Step::CheckAofGrowth,
    // A write of `aof_buf` that was postponed, or failed.
    Step::RetryAofWrite,
    // BGSAVE SCHEDULE.
    Step::StartScheduledBgsave,
    // A replica that waits for its snapshot.
    Step::ReplicationStartPendingFork,
    Step::SetNextTick,
];

/// Begins a tick, if one is due.
pub fn server_cron(server: &mut Server) {
    if server.cron.is_due(server.host.now()) {
        server.cron.begin_tick();
        server.main.call(SERVER_CRON);
    }
}

/// Shrinks sparse tables and moves a rehash along. With a child, that would only make the kernel copy pages.
pub fn try_resize_hash_tables(server: &mut Server) {
    if server.child.is_some() {
        return;
    }
    let store = &mut server.store;
    for table in Db::all().flat_map(Db::tables) {
        table.shrink_if_sparse(store);
    }
    if let Some(table) = Db::all().flat_map(Db::tables).find(|table| table.is_rehashing(store)) {
        table.rehash(store, BUCKETS_PER_TICK);
    }
    store.heap.purge();
}

/// Starts a rewrite that had to wait, once no child is in its way.
pub fn start_scheduled_rewrite(server: &mut Server) {
    if server.child.is_some() || !server.aof.rewrites().is_scheduled() {
        return;
    }
    if !rewrite::aof_rewrite_limited(server) {
        rewrite::rewrite_append_only_file_background(server, RewriteCause::Scheduled);
    }
}

/// Redis has no handler for SIGCHLD, only this poll. So a child's work takes effect up to a tick after it has ended.
pub fn check_children_done(server: &mut Server) {
    server.cron.note_child(server.child.is_some());
    child::reap(server);
}

/// Starts a BGSAVE if any `save <seconds> <changes>` is met.
pub fn check_save_points(server: &mut Server) {
    if server.cron.has_found_child() {
        return;
    }
    let now_s = server.host.now_s();
    let is_met = |point: &SavePoint| server.rdb.save_point_due_s(*point).is_some_and(|due_s| due_s <= now_s);
    if let Some(SavePoint { seconds, changes }) = server.config.save.iter().copied().find(is_met) {
        server.host.notice(format!("{changes} changes in {seconds} seconds. Saving..."));
        server.host.emit(Lane::Main, EventData::SavePoint { seconds, changes });
        server.main.call(&[Step::RdbSaveBackground]);
    }
}

/// Starts a rewrite if the AOF has grown enough since the last.
pub fn check_aof_growth(server: &mut Server) {
    // A save point may just have forked one.
    let has_child = server.cron.has_found_child() || server.child.is_some();
    if has_child || !has_aof_outgrown(server) {
        return;
    }
    if !rewrite::aof_rewrite_limited(server) {
        let growth = server.aof.growth_percent();
        server.host.notice(format!("Starting automatic rewriting of AOF on {growth}% growth"));
        server.host.emit(Lane::Main, EventData::AutoRewrite { growth });
        rewrite::rewrite_append_only_file_background(server, RewriteCause::Growth);
    }
}

fn has_aof_outgrown(server: &Server) -> bool {
    let percentage = server.config.auto_aof_rewrite_percentage.0;
    server.aof.state() == AofState::On
        && percentage != 0
        && server.aof.current_size() > server.config.auto_aof_rewrite_min_size.0
        && server.aof.growth_percent() >= percentage
}

/// A postponed write is tried at every tick, and one that failed once a second.
pub fn retry_aof_write(server: &mut Server) {
    let is_new_second = server.cron.note_second(server.host.now_s());
    let is_postponed = server.aof.postponed_since_s().is_some();
    if is_postponed || (server.aof.has_last_write_failed() && is_new_second) {
        aof::flush_append_only_file(server, Urgency::MayPostpone);
    }
}

/// Starts a BGSAVE that had to wait, once no child is in its way.
pub fn start_scheduled_bgsave(server: &mut Server) {
    let may_fork = server.child.is_none() && server.host.now_s() >= server.rdb.bgsave_allowed_from_s();
    if server.rdb.is_bgsave_scheduled() && may_fork {
        bgsave::rdb_save_background(server);
        if server.child.is_some() {
            server.rdb.unschedule_bgsave();
        }
    }
}

/// The period counts from the end of this tick, so a slow tick delays all the later ones.
pub fn set_next_tick(server: &mut Server) {
    let idle_until = idle::until(server);
    server.cron.end_tick(server.host.now(), server.config.hz.0, idle_until);
}
