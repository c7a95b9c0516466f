//! MULTI, EXEC, DISCARD and WATCH: Redis's `multi.c`.
//!
//! EXEC takes a step for each of its commands, but lets no other client in. In the AOF they are between MULTI and EXEC,
//! so a restart applies all of them or none.

use crate::{
    format::{Bytes, reply::Reply},
    server::{
        Server,
        client::{Queued, Watched},
        commands::Outcome,
        execute,
        profile::Wrapping,
        propagate::Entry,
        step::Step,
    },
    store::keyspace::Db,
};

/// `MULTI`.
pub fn multi_command(server: &mut Server) -> Outcome {
    let client = server.clients.current();
    if client.is_in_multi() {
        return Err(Reply::error("ERR MULTI calls can not be nested"));
    }
    client.begin_transaction();
    Ok(Reply::ok())
}

/// `DISCARD`.
pub fn discard_command(server: &mut Server) -> Outcome {
    let client = server.clients.current();
    if !client.is_in_multi() {
        return Err(Reply::error("ERR DISCARD without MULTI"));
    }
    client.end_transaction();
    Ok(Reply::ok())
}

/// `WATCH key ...`.
pub fn watch_command(server: &mut Server, keys: &[Bytes]) -> Outcome {
    if server.clients.current().is_in_multi() {
        return Err(Reply::error("ERR WATCH inside MULTI is not allowed"));
    }
    let db = server.clients.current().db();
    for key in keys {
        let existed = db.get(&server.store, key).is_some();
        let was_expired = server.spec.watch_forgives_expired_keys && is_past_deadline(server, db, key);
        server.clients.current().watch(Watched { db, key: key.clone(), existed, was_expired });
    }
    Ok(Reply::ok())
}

/// `UNWATCH`.
pub fn unwatch_command(server: &mut Server) -> Outcome {
    server.clients.current().unwatch();
    Ok(Reply::ok())
}

/// `EXEC`.
pub fn exec_command(server: &mut Server) {
    if !server.clients.current().is_in_multi() {
        server.clients.add_reply(Reply::error("ERR EXEC without MULTI"));
        return;
    }
    let has_watch_failed = server.clients.current().has_watched_key_changed() || has_watched_key_expired(server);
    let transaction = server.clients.current().end_transaction().expect("the client is in MULTI");
    if transaction.has_errors {
        server.clients.add_reply(Reply::error("EXECABORT Transaction discarded because of previous errors."));
    } else if has_watch_failed {
        server.clients.add_reply(Reply::NilArray);
    } else {
        server.clients.request().begin_exec(transaction.queued);
        server.main.call(&[Step::ExecQueuedCommand]);
    }
}

/// Runs the transaction's next command and repeats, or answers the EXEC if there is none.
pub fn exec_queued_command(server: &mut Server) {
    let Some(Queued { command, args }) = server.clients.request().next_queued() else {
        finish_exec(server);
        return;
    };
    execute::call(server, command, &args);
    if server.spec.wrapping == Wrapping::AsItRuns {
        server.main.call(&[Step::PropagatePendingCommands]);
    }
    server.main.repeat();
}

fn finish_exec(server: &mut Server) {
    let db = server.clients.current().db();
    let running = server.clients.request();
    let replies = running.end_exec();
    // Where a MULTI has gone ahead, EXEC is logged as any command is, as typed, by counting as a change.
    if running.has_logged_multi() {
        let exec = Entry { db, args: running.args().clone() };
        running.also_propagate([exec]);
        server.rdb.add_changes(1);
    }
    server.clients.add_reply(Reply::Array(replies));
}

/// `isWatchedKeyExpired`: a key that has passed its deadline has changed, even if nothing has deleted it yet.
fn has_watched_key_expired(server: &mut Server) -> bool {
    let watched = server.clients.current().watched().to_vec();
    watched.iter().any(|watched| !watched.was_expired && is_past_deadline(server, watched.db, &watched.key))
}

fn is_past_deadline(server: &Server, db: Db, key: &[u8]) -> bool {
    db.deadline(&server.store, key).is_some_and(|deadline_ms| deadline_ms < server.host.now_ms())
}
