//! One command's way through the server: `processCommand` decides whether it may run, and `call` runs it.
//!
//! A write is logged after it has run, not before. Only then is it known whether it changed anything, and what a
//! replay must do to get the same result.
//!
//! Left out: authentication, ACLs, cluster redirection, eviction, and commands that block.

use std::sync::Arc;

use super::{
    Server, Status, child,
    client::{Args, Queued},
    commands::{self, Call, Command, Control, Effects, Expiry, Run},
    control,
    event::{EventData, Lane},
    expire,
    imprint::Watch,
    ledger::{NO_WRITE, Rewritten, Write},
    propagate::{self, Entry},
    replication::MASTER,
    shortcut::Shortcut,
    shutdown,
    step::Step,
};
use crate::{
    format::{Bytes, reply::Reply, words},
    store::{dict::Draw, keyspace::Db},
};

/// The page points at a write's key, but a longer name is not worth keeping for that.
const MAX_REMEMBERED_KEY_BYTES: usize = 1024;
/// Of the commands that are logged in place of one, this many are remembered to be shown.
const MAX_REMEMBERED_COMMANDS: usize = 4;

/// Runs the next request that this turn of the event loop has read, and repeats while there are more.
pub fn process_next_command(server: &mut Server) {
    while server.clients.next_request().is_some_and(|request| shutdown::wait::is_paused(server, request)) {
        server.clients.postpone_next_request();
    }
    let Some(args) = server.clients.begin_request(server.host.ledger.next_write()) else { return };
    server.wake_cron();
    process_command(server, &args);
    server.main.call(&[Step::FinishCommand]);
    if server.clients.has_read_requests() {
        server.main.repeat();
    }
}

fn process_command(server: &mut Server, args: &Args) {
    let Some(command) = commands::find(&args[0], server.spec.release) else {
        let error = commands::unknown(args, server.spec);
        reject_command(server, None, args, error);
        return;
    };
    if let Err(error) = check_command(server, command, args) {
        reject_command(server, Some(command), args, error);
    } else if server.clients.current().is_in_multi() && !runs_at_once_in_multi(command) {
        queue_multi_command(server, command, args);
    } else {
        if command.touches_arbitrary_keys() {
            server.clients.request().forbid_wrapping();
        }
        call(server, command, args);
    }
}

/// The last step of every request: what it changed goes to `aof_buf` and to the replica.
pub fn finish_command(server: &mut Server) {
    propagate::propagate_pending_commands(server);
    server.clients.end_request();
}

/// The checks of `processCommand`, in its order, which decides the error when several apply.
fn check_command(server: &mut Server, command: &'static Command, args: &[Bytes]) -> Result<(), Reply> {
    command.check_arity(args)?;

    let control = control_of(command);
    let spec = server.spec;
    // A replica must apply whatever its master sends, or the two would differ.
    let is_from_master = server.host.is_replica() && server.clients.request().client() == MASTER;
    let client = server.clients.current();
    let is_in_multi = client.is_in_multi();
    let is_subscribed = client.subscription_count() > 0;

    // EXEC is judged by all the commands that it would run.
    let queued = match client.transaction() {
        Some(transaction) if control == Some(Control::Exec) => &transaction.queued[..],
        _ => &[],
    };
    let involved = || queued.iter().map(|queued| queued.command).chain([command]);
    let is_write = involved().any(Command::is_write);
    let runs_while_loading = if spec.only_pubsub_while_loading {
        is_about_subscribing(command) || control == Some(Control::Publish)
    } else {
        involved().all(|command| command.runs_while_loading(spec.release))
    };

    if is_in_multi && spec.refuses_save_in_multi && matches!(control, Some(Control::Save | Control::Shutdown)) {
        return Err(Reply::error("ERR Command not allowed inside a transaction"));
    }
    if !is_from_master {
        // PING fails too, so that monitoring notices.
        if is_write || control == Some(Control::Ping) {
            check_disk_errors(server)?;
        }
        command.check_room(args, server.room())?;
        if is_write && server.host.is_replica() {
            return Err(Reply::error("READONLY You can't write against a read only replica."));
        }
    }
    if is_subscribed && !runs_while_subscribed(command) {
        let allowed = spec.messages.allowed_while_subscribed;
        let name = command.name;
        return Err(Reply::error(format!("ERR Can't execute '{name}': only {allowed} are allowed in this context")));
    }
    if server.status == Status::Loading && !runs_while_loading {
        return Err(loading_error());
    }
    Ok(())
}

/// `writeCommandsDeniedByDiskError`: a server that cannot persist would rather refuse writes than lose them.
fn check_disk_errors(server: &Server) -> Result<(), Reply> {
    let config = &server.config;
    if config.stop_writes_on_bgsave_error && !config.save.is_empty() && server.rdb.has_last_bgsave_failed() {
        let unable = server.spec.messages.unable_to_persist;
        return Err(Reply::error(format!(
            "MISCONF Redis is configured to save RDB snapshots, but {unable}. Commands that may modify the data set \
             are disabled, because this instance is configured to report errors during writes if RDB snapshotting \
             fails (stop-writes-on-bgsave-error option). Please check the Redis logs for details about the RDB error."
        )));
    }
    if let Some(error) = server.aof.disk_error()
        && server.aof.file().is_some()
    {
        return Err(Reply::error(format!("MISCONF Errors writing to the AOF file: {error}")));
    }
    Ok(())
}

/// The reply to a command that has to wait until the data is in memory.
pub fn loading_error() -> Reply {
    Reply::error("LOADING Redis is loading the dataset in memory")
}

/// `rejectCommand`. A refused command spoils the open transaction, and a refused EXEC ends it.
fn reject_command(server: &mut Server, command: Option<&Command>, args: &[Bytes], error: Reply) {
    server.host.spend(Lane::Main, server.host.model.command, EventData::Reject { command: summary(args) });
    let client = server.clients.current();
    let reply = match error {
        Reply::Error(cause) if command.and_then(control_of) == Some(Control::Exec) => {
            client.end_transaction();
            let cause = cause.strip_prefix(b"ERR ").unwrap_or(&cause);
            Reply::error([b"EXECABORT Transaction discarded because of: ", cause].concat())
        }
        error => {
            client.flag_transaction();
            error
        }
    };
    server.clients.add_reply(reply);
}

fn queue_multi_command(server: &mut Server, command: &'static Command, args: &Args) {
    server.clients.current().queue(Queued { command, args: args.clone() });
    server.host.spend(Lane::Main, server.host.model.command, EventData::Queue { command: summary(args) });
    server.clients.add_reply(Reply::status("QUEUED"));
}

/// Redis's `call`: runs a command that has passed its checks.
pub fn call(server: &mut Server, command: &'static Command, args: &Args) {
    server.stats.commands += 1;
    match command.run {
        Run::Control(control) => control::run(server, control, args),
        Run::Data(function) => {
            let db = server.clients.current().db();
            let expiry = expiry_for_current_client(server);
            let mut effects = Effects::default();
            let growth_before = server.store.heap.growth();
            let watch = if command.is_write() { Watch::begin(server, db, args) } else { None };
            let (Ok(reply) | Err(reply)) = function(&mut prepare_call(server, args, db, expiry, &mut effects));
            effects.imprint = watch.map(|watch| Box::new(watch.end(server, &effects)));
            record_effects(server, args, db, effects);
            child::charge_for_growth(server, growth_before);
            server.clients.add_reply(reply);
        }
    }
}

/// Only a master deletes an expired key. Its replica waits for the DEL, so that both hold the same keys.
fn expiry_for_current_client(server: &mut Server) -> Expiry {
    if server.shutdown.is_waiting() {
        // A DEL is a write too, and those are paused.
        Expiry::Hide
    } else if !server.host.is_replica() {
        Expiry::Delete
    } else if server.spec.replica_hides_expired_keys && server.clients.request().client() != MASTER {
        Expiry::Hide
    } else {
        Expiry::Ignore
    }
}

/// All that a command on keys may see of the server.
pub fn prepare_call<'a>(
    server: &'a mut Server,
    args: &'a [Bytes],
    db: Db,
    expiry: Expiry,
    effects: &'a mut Effects,
) -> Call<'a> {
    Call {
        spec: server.spec,
        now_ms: server.host.now_ms(),
        rdbcompression: server.config.rdbcompression,
        room: server.room(),
        draw: if server.host.takes(Shortcut::UnevenDraws) { Draw::ByBucket } else { Draw::Fair },
        store: &mut server.store,
        args,
        db,
        expiry,
        effects,
    }
}

/// The second half of `call`: counts what a command has changed, and decides what to log for it.
pub fn record_effects(server: &mut Server, args: &Args, db: Db, mut effects: Effects) {
    server.rdb.add_changes(effects.dirty);
    let touched = effects.modified.iter().chain(&effects.expired);
    server.clients.signal_modified(&server.store, touched, &effects.replaced);

    // The command found these keys gone, so their DELs have to come before it in the log.
    expire::propagate_lazy_deletions(server, std::mem::take(&mut effects.expired));

    let command = summary(args);
    let is_write = effects.dirty > 0 || effects.force_log;
    let mut write = NO_WRITE;
    if is_write {
        server.expiry.note_write();
        write = server.host.ledger.record(describe_write(command.clone(), &mut effects));
        let logged: Vec<Args> = match effects.rewritten {
            Some((_, commands)) => commands.into_iter().map(Args::from).collect(),
            None => vec![args.clone()],
        };
        propagate::also_propagate_command(server, logged.into_iter().map(|args| Entry { db, args }).collect());
    }

    let model = &server.host.model;
    let cost = model.command + model.copy_cost(args.iter().map(Vec::len).sum());
    server.host.spend(Lane::Main, cost, EventData::Execute { command, write });
    child::charge_for_stores(server, write);
}

/// What the ledger remembers of a write, for the page to show.
fn describe_write(command: Arc<str>, effects: &mut Effects) -> Write {
    let key = effects.modified.first().filter(|(_, key)| key.len() <= MAX_REMEMBERED_KEY_BYTES).cloned();
    let rewritten = effects.rewritten.as_ref().map(|(reason, logged)| Rewritten {
        reason: *reason,
        commands: logged.iter().take(MAX_REMEMBERED_COMMANDS).map(|args| words::summary(args)).collect(),
    });
    Write { command, key, rewritten, imprint: effects.imprint.take() }
}

/// A command as one short line, for events.
pub fn summary(args: &[Bytes]) -> Arc<str> {
    words::summary(args).into()
}

/// `None` for a command that acts only on keys.
pub fn control_of(command: &Command) -> Option<Control> {
    match command.run {
        Run::Control(control) => Some(control),
        Run::Data(_) => None,
    }
}

fn runs_at_once_in_multi(command: &Command) -> bool {
    use Control::{Discard, Exec, Multi, Quit, Reset, Watch};
    matches!(control_of(command), Some(Exec | Discard | Multi | Watch | Reset | Quit))
}

fn is_about_subscribing(command: &Command) -> bool {
    use Control::{Psubscribe, Punsubscribe, Subscribe, Unsubscribe};
    matches!(control_of(command), Some(Subscribe | Unsubscribe | Psubscribe | Punsubscribe))
}

fn runs_while_subscribed(command: &Command) -> bool {
    use Control::{Ping, Quit, Reset};
    is_about_subscribing(command) || matches!(control_of(command), Some(Ping | Quit | Reset))
}
