//! The commands that act on the server or on a connection, rather than on keys.
//!
//! Most have their reply at once. The others, such as SAVE, call further steps, and answer in one of those.

pub mod config;
mod connection;
pub mod debug;
pub mod info;
mod pubsub;
pub mod transaction;

use std::borrow::Cow;

use super::{
    Server,
    aof::rewrite,
    client::{Args, Subject},
    commands::{self, Control, Effects, Outcome, errors},
    event::{EventData, Lane},
    execute::{record_effects, summary},
    ledger::NO_WRITE,
    profile::ProfileSpec,
    rdb::{
        bgsave,
        save::{self, SaveCause},
    },
    shutdown,
    step::Step,
};
use crate::{
    format::{Bytes, reply::Reply},
    os::SECOND,
    store::keyspace::Db,
};

/// Runs a command that the table marks as `control`.
pub fn run(server: &mut Server, control: Control, args: &Args) {
    // FLUSHALL is the only write among them, and is reported as one.
    if control != Control::Flushall {
        let event = EventData::Execute { command: summary(args), write: NO_WRITE };
        server.host.spend(Lane::Main, server.host.model.command, event);
    }
    let rest = &args[1..];
    match control {
        Control::Bgrewriteaof => rewrite::bgrewriteaof_command(server),
        Control::Bgsave => bgsave::bgsave_command(server, rest),
        Control::Config => config::config_command(server, args),
        Control::Debug => debug::debug_command(server, args),
        Control::Exec => transaction::exec_command(server),
        Control::Flushall => flushall_command(server, args),
        Control::Psubscribe => pubsub::subscribe_command(server, Subject::Pattern, rest),
        Control::Punsubscribe => pubsub::unsubscribe_command(server, Subject::Pattern, rest),
        Control::Quit => connection::quit_command(server),
        Control::Save => save::save_command(server),
        Control::Shutdown => shutdown::shutdown_command(server, rest),
        Control::Subscribe => pubsub::subscribe_command(server, Subject::Channel, rest),
        Control::Unsubscribe => pubsub::unsubscribe_command(server, Subject::Channel, rest),

        Control::Auth => answer(server, |_| connection::auth_command(rest)),
        Control::Client => answer(server, |server| connection::client_command(server, args)),
        Control::Command => answer(server, |server| Ok(commands::describe(args, server.spec))),
        Control::Discard => answer(server, transaction::discard_command),
        Control::Echo => answer(server, |_| Ok(Reply::bulk(&rest[0][..]))),
        Control::Hello => answer(server, |server| connection::hello_command(server, rest)),
        Control::Info => answer(server, |server| info::info_command(server, rest)),
        Control::Lastsave => answer(server, |server| Ok(Reply::Integer(server.rdb.lastsave_s()))),
        Control::Multi => answer(server, transaction::multi_command),
        Control::Ping => answer(server, |server| connection::ping_command(server, rest)),
        Control::Publish => answer(server, |server| pubsub::publish_command(server, &rest[0], &rest[1])),
        Control::Reset => answer(server, connection::reset_command),
        Control::Role => answer(server, connection::role_command),
        Control::Select => answer(server, |server| select_command(server, &rest[0])),
        Control::Time => answer(server, time_command),
        Control::Unwatch => answer(server, transaction::unwatch_command),
        Control::Watch => answer(server, |server| transaction::watch_command(server, rest)),
    }
}

/// Runs a command that has its one reply at once.
fn answer(server: &mut Server, command: impl FnOnce(&mut Server) -> Outcome) {
    let (Ok(reply) | Err(reply)) = command(server);
    server.clients.add_reply(reply);
}

/// Answers OK once the steps that the command has called are over, unless one of them has left an error instead.
fn answer_ok_when_done(server: &mut Server) {
    server.clients.request().defer_reply(Reply::ok());
    server.main.call(&[Step::AddReply]);
}

/// `SELECT index`. It is not logged itself: the AOF gets a SELECT when a write needs one.
fn select_command(server: &mut Server, index: &[u8]) -> Outcome {
    server.clients.current().select(commands::parse_index(index)?);
    Ok(Reply::ok())
}

/// `TIME`.
fn time_command(server: &mut Server) -> Outcome {
    let seconds_and_micros = [server.host.now_s(), server.host.now() % SECOND];
    Ok(Reply::bulks(seconds_and_micros.map(|number| number.to_string().into_bytes())))
}

/// `FLUSHALL [ASYNC|SYNC]`. With save points it also replaces dump.rdb, there and then, with an empty snapshot.
fn flushall_command(server: &mut Server, args: &Args) {
    let db = server.clients.current().db();
    let is_mode = |word: &Bytes| word.eq_ignore_ascii_case(b"sync") || word.eq_ignore_ascii_case(b"async");
    if args.len() > 2 || !args[1..].iter().all(is_mode) {
        record_effects(server, args, db, Effects::default());
        server.clients.add_reply(errors::syntax());
        return;
    }
    let dirty = flush_all_data(server);
    record_effects(
        server,
        args,
        db,
        Effects { dirty, force_log: true, replaced: Db::all().collect(), ..Effects::default() },
    );
    // A child that went on would bring the old keys back with its rename.
    server.main.call(&[Step::KillRdbChild]);
    if !server.config.save.is_empty() {
        save::rdb_save(server, SaveCause::FlushAll);
    }
    answer_ok_when_done(server);
}

/// What FLUSHALL does to the data. Returns how many changes that counts as.
pub fn flush_all_data(server: &mut Server) -> u64 {
    let keys = empty_databases(server);
    if server.spec.flushall_counts_as_change { keys + 1 } else { keys }
}

/// `emptyDb`. Returns how many keys there were.
pub fn empty_databases(server: &mut Server) -> u64 {
    let mut keys = 0;
    for db in Db::all() {
        keys += db.flush(&mut server.store) as u64;
    }
    keys
}

/// An argument as text, for a message or to be matched against names.
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}

/// The first argument after the command's name, in lower case.
fn subcommand(args: &[Bytes]) -> String {
    text(&args[1]).to_ascii_lowercase()
}

fn unknown_subcommand(args: &[Bytes], spec: &ProfileSpec) -> Reply {
    let name = text(&args[0]).to_ascii_uppercase();
    let fault = if name == "DEBUG" { spec.messages.unknown_debug_subcommand } else { spec.messages.unknown_subcommand };
    Reply::error(format!("ERR {fault} '{}'. Try {name} HELP.", text(&args[1])))
}

fn left_out_subcommand(args: &[Bytes]) -> Reply {
    let name = format!("{} {}", text(&args[0]), text(&args[1])).to_ascii_uppercase();
    Reply::error(format!("ERR {name} is a real Redis command, but Durascope does not simulate it"))
}
