//! From a command that has run to those who must repeat it, the AOF and the replica: Redis's `propagate`.
//!
//! One request can yield several commands, as when SET with a deadline is logged as SET and PEXPIREAT. They are wrapped
//! in MULTI and EXEC, so that a crash cannot leave half of them in effect. [`Wrapping`] says how releases do that.

use super::{Server, aof, client::Args, profile::Wrapping, replication};
use crate::{format::Bytes, store::keyspace::Db};

/// A command for the AOF and the replica.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The database that must be selected for it.
    pub db: Db,
    /// Its name and arguments.
    pub args: Args,
}

impl Entry {
    fn without_arguments(db: Db, name: &str) -> Entry {
        Entry { db, args: [Bytes::from(name)].into() }
    }
}

/// A single command is atomic as it is.
fn wrap_if_several(entries: &mut Vec<Entry>) {
    if let [first, .., last] = &entries[..] {
        let multi = Entry::without_arguments(first.db, "MULTI");
        let exec = Entry::without_arguments(last.db, "EXEC");
        entries.insert(0, multi);
        entries.push(exec);
    }
}

/// Queues the entries that together stand for one command of the running request.
pub fn also_propagate_command(server: &mut Server, mut entries: Vec<Entry>) {
    let Some(first) = entries.first() else { return };
    open_transaction_in_log(server, first.db);
    if server.spec.wrapping == Wrapping::AsItRuns && !server.clients.is_in_exec() {
        wrap_if_several(&mut entries);
    }
    server.clients.request().also_propagate(entries);
}

/// `execCommandPropagateMulti`: MULTI goes ahead of the first thing that a transaction passes on.
/// That may be a PUBLISH, which the AOF never gets.
pub fn open_transaction_in_log(server: &mut Server, db: Db) {
    let running = server.clients.request();
    if server.spec.wrapping == Wrapping::AsItRuns && running.is_in_exec() && !running.has_logged_multi() {
        running.log_multi(Entry::without_arguments(db, "MULTI"));
    }
}

/// Passes on all that the running request has queued so far.
pub fn propagate_pending_commands(server: &mut Server) {
    let running = server.clients.request();
    let first_write = running.first_write();
    let mut entries = running.take_pending();
    if server.spec.wrapping == Wrapping::AtTheEnd && running.may_wrap() {
        wrap_if_several(&mut entries);
    }
    propagate(server, &entries, first_write);
}

/// The entries spell out the writes from number `first_write` on, if there have been any.
pub fn propagate(server: &mut Server, entries: &[Entry], first_write: u64) {
    if !entries.is_empty() {
        replication::master::feed_replica(server, entries);
        aof::feed_append_only_file(server, entries, first_write);
    }
}
