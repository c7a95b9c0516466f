//! Works out when `serverCron` could next have anything to do, so that the ticks until then can be skipped.
//!
//! Redis takes every tick. Ours would have changed nothing, and without them a simulated day passes in an instant.
//! Whatever this cannot foresee, such as a command, calls [`Server::wake_cron`].

use super::has_aof_outgrown;
use crate::{
    os::{MILLISECOND, Micros, SECOND},
    server::{Server, aof, config::Fsync, expire, replication, shutdown},
    store::keyspace::Db,
};

/// Beyond any wait that the lab allows, and far from overflow.
const NEVER: Micros = i64::MAX / 4;
/// A time that has always passed.
const AT_ONCE: Micros = 0;

/// Which ticks can be skipped.
#[derive(Clone, Copy, Debug)]
pub enum Idle {
    /// None.
    No,
    /// Those before this time.
    Until(Micros),
    /// All of them.
    ForEver,
}

/// How long the cron will have nothing to do, if nobody acts.
pub fn until(server: &Server) -> Idle {
    let expiry = expire::quiet_until_ms(server).map(|ms| ms.saturating_mul(MILLISECOND));
    let earliest =
        [shutdown_due_at(server), expiry, aof_due_at(server), child_due_at(server)].into_iter().flatten().min();
    match earliest {
        Some(time) if time < NEVER => Idle::Until(time),
        _ => Idle::ForEver,
    }
}

/// When a signal is to be acted on, or the wait for the replica is over.
fn shutdown_due_at(server: &Server) -> Option<Micros> {
    match server.shutdown.waits_until() {
        Some(_) if shutdown::wait::is_over(server) => Some(AT_ONCE),
        Some(until) => Some(until),
        None => server.shutdown.is_signalled().then_some(AT_ONCE),
    }
}

/// When `aof_buf` is next to be written, or the file synced.
fn aof_due_at(server: &Server) -> Option<Micros> {
    if !server.aof.buf().is_empty() {
        let next_second = (server.host.now_s() + 1) * SECOND;
        return Some(if server.aof.has_last_write_failed() { next_second } else { AT_ONCE });
    }
    if !aof::owes_fsync(server) {
        return None;
    }
    Some(if server.config.appendfsync == Fsync::Everysec { server.aof.fsync_done_at() } else { AT_ONCE })
}

/// When the child is to be reaped or, without one, when something that waits for its absence is due.
fn child_due_at(server: &Server) -> Option<Micros> {
    if let Some(child) = &server.child {
        return child.has_ended().then_some(AT_ONCE);
    }
    let is_rehashing = Db::all().flat_map(Db::tables).any(|table| table.is_rehashing(&server.store));
    if is_rehashing || server.rdb.is_bgsave_scheduled() {
        return Some(AT_ONCE);
    }
    let rewrites = server.aof.rewrites();
    let wants_rewrite = rewrites.is_scheduled() || has_aof_outgrown(server);
    let rewrite_due_s = wants_rewrite.then(|| rewrites.retry_at_s().unwrap_or(0));
    let saves_due_s = server.config.save.iter().filter_map(|&point| server.rdb.save_point_due_s(point));
    let sync_due_s = replication::master::fork_due_s(server);
    saves_due_s.chain(rewrite_due_s).chain(sync_due_s).min().map(|due_s| due_s * SECOND)
}
