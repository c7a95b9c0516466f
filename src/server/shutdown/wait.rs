//! The wait for a replica that lags, for up to `shutdown-timeout` seconds.
//!
//! A replica that is promoted after its master has gone should have every write. It can catch up only if no more come,
//! so writes are paused: they are neither run nor refused, and if the server exits they are never answered.
//! Reads go on.

use super::{Cause, cancel_shutdown};
use crate::{
    format::reply::Reply,
    os::SECOND,
    server::{
        Server,
        client::Request,
        commands::{self, Command, Control},
        event::{EventData, Lane},
        execute::control_of,
    },
};

/// Whether the shutdown that is beginning has to wait.
pub(super) fn is_needed(server: &Server) -> bool {
    let may_wait = server.spec.waits_for_replica_at_shutdown && server.config.shutdown_timeout.0 > 0;
    may_wait && !server.shutdown.flags().is_now() && server.replication.replica_lag_bytes() > 0
}

/// Goes back to the event loop. The cron finishes the shutdown.
pub(super) fn begin(server: &mut Server) {
    let timeout = server.config.shutdown_timeout.0 * SECOND;
    server.shutdown.begin_waiting(server.host.now() + timeout);
    server.host.notice("Waiting for replicas before shutting down.");
    server.host.emit(Lane::Main, EventData::AwaitReplica { wait: timeout });
    if server.shutdown.cause() == Cause::Command {
        server.clients.block_running();
    }
}

/// Whether the replica has caught up or gone, or the time is up.
pub fn is_over(server: &Server) -> bool {
    let has_timed_out = server.shutdown.waits_until().is_some_and(|until| until <= server.host.now());
    has_timed_out || server.replication.replica_lag_bytes() == 0
}

/// SHUTDOWN ABORT. It also takes back a signal on which the cron has not yet acted.
pub(super) fn abort_shutdown(server: &mut Server) {
    if !server.shutdown.is_waiting() && !server.shutdown.is_signalled() {
        server.clients.add_reply(Reply::error("ERR No shutdown in progress."));
        return;
    }
    server.host.notice("Shutdown manually aborted.");
    server.clients.add_reply(Reply::ok());
    cancel_shutdown(server);
}

/// Whether a request has to be put aside until the wait is over.
pub fn is_paused(server: &Server, request: &Request) -> bool {
    if !server.shutdown.is_waiting() {
        return false;
    }
    // A client gets its replies in the order of its requests.
    if server.clients.is_blocked(request.client) {
        return true;
    }
    let Some(command) = commands::find(&request.args[0], server.spec.release) else { return false };
    let transaction = server.clients.get(request.client).and_then(|client| client.transaction());
    match transaction {
        _ if command.check_arity(&request.args).is_err() => false,
        Some(transaction) if control_of(command) == Some(Control::Exec) => {
            transaction.queued.iter().any(|queued| may_replicate(queued.command))
        }
        _ => may_replicate(command),
    }
}

fn may_replicate(command: &Command) -> bool {
    command.is_write() || control_of(command) == Some(Control::Publish)
}
