//! `loadAppendOnlyFile`: a fake client, with no socket, sends the server its own log.
//!
//! Nothing expires meanwhile, since a later command may still need the key, and nothing is logged. A file that ends in
//! the middle of a command is what a crash leaves, so by default it is cut and loaded. Any other damage is fatal.

use std::mem;

use super::{Fatal, Loader, MAX_RECORDS_PER_STEP, Progress, check_room, cost_of, fatal};
use crate::{
    format::{
        Bytes, aof,
        cursor::{Fault, ReadError},
        rdb::MAGIC,
        reply::Reply,
        words,
    },
    server::{
        Server,
        client::Queued,
        commands::{self, Command, Control, Effects, Expiry, Run},
        control::{self, text},
        event::{EventData, Lane},
        execute::{control_of, prepare_call},
    },
    store::read_ahead::{self, BATCH},
};

/// Parsed, the small commands of an open transaction take about this many times their size in the file.
const PARSED_SIZE_FACTOR: u64 = 4;

/// A MULTI that has been read, and the commands after it.
#[derive(Clone)]
struct OpenTransaction {
    /// Where the latest MULTI begins.
    multi_at: usize,
    queued: Vec<Queued>,
}

/// What the fake client remembers between commands, besides its database.
#[derive(Clone, Default)]
pub struct FakeClient {
    transaction: Option<OpenTransaction>,
}

impl FakeClient {
    /// About how much real memory its open transaction takes, when the file has been read up to `offset`.
    pub fn queued_bytes(&self, offset: usize) -> u64 {
        let in_file = self.transaction.as_ref().map_or(0, |open| offset.saturating_sub(open.multi_at));
        PARSED_SIZE_FACTOR * in_file as u64
    }
}

/// What comes next in an AOF.
enum Item {
    Command,
    Annotation,
}

/// Reads the next item, and returns where it ends. A command's arguments go into `args`.
fn read_item(loader: &mut Loader, reads_annotations: bool, args: &mut Vec<Bytes>) -> Result<(Item, usize), ReadError> {
    loader.file.reader.read(loader.file.offset, |cursor| {
        if reads_annotations && aof::skip_annotation(cursor) {
            return Ok(Item::Annotation);
        }
        aof::read_command_into(cursor, args)?;
        Ok(Item::Command)
    })
}

/// Replays one step's worth of commands.
pub fn replay_commands(server: &mut Server, loader: &mut Loader) -> Result<Progress, Fatal> {
    let start = loader.file.offset;
    let end = loader.file.step_end().min(loader.size());
    // The two lists take turns, so that their memory serves every command.
    let mut args = Vec::new();
    let mut last_args = Vec::new();
    let mut count: u64 = 0;
    let mut progress = Ok(Progress::More);
    while matches!(progress, Ok(Progress::More)) && loader.file.offset < end && count < MAX_RECORDS_PER_STEP {
        if count.is_multiple_of(BATCH as u64) {
            read_ahead(server, loader);
        }
        match read_item(loader, server.spec.reads_aof_annotations, &mut args) {
            Ok((Item::Annotation, item_end)) => loader.file.offset = item_end,
            Ok((Item::Command, item_end)) => {
                progress = replay(server, loader, &args);
                count += 1;
                loader.file.offset = item_end;
                loader.file.valid_up_to = item_end;
                mem::swap(&mut args, &mut last_args);
            }
            // The commands before the damage get a step of their own first.
            Err(_) if count > 0 => break,
            Err(error) if error.fault == Fault::CutShort => return cut_tail(server, loader, loader.file.valid_up_to),
            Err(_) => return Err(bad_format(server, loader)),
        }
    }

    if count > 0 {
        let cost = cost_of(server, count, server.host.model.replay_thousand_commands, loader.file.offset - start);
        let event = EventData::Replay { command: words::summary(&last_args), count: loader.commands_replayed };
        server.host.spend(Lane::Main, cost, event);
        progress
    } else if loader.file.offset < loader.size() {
        Ok(Progress::More)
    } else {
        end_file(server, loader)
    }
}

/// Guesses that each of the next commands names a key first, and then members of its value.
fn read_ahead(server: &Server, loader: &Loader) {
    let (args, ends) = aof::preview(loader.file.reader.buffered(loader.file.offset), BATCH);
    let mut operands = Vec::with_capacity(ends.len());
    let mut start = 0;
    for end in ends {
        if let [_name, key, members @ ..] = &args[start..end] {
            operands.push((*key, members));
        }
        start = end;
    }
    read_ahead::operands(&server.store, loader.file.db, &operands);
}

/// A transaction without its EXEC never took effect, so it counts as an unfinished tail.
fn end_file(server: &mut Server, loader: &mut Loader) -> Result<Progress, Fatal> {
    let Some(OpenTransaction { multi_at, .. }) = loader.fake_client.transaction else { return Ok(Progress::FileDone) };
    let which = loader.which(server);
    server.host.warn(format!("Revert incomplete MULTI/EXEC transaction in AOF file{which}"));
    cut_tail(server, loader, multi_at)
}

fn bad_format(server: &mut Server, loader: &Loader) -> Fatal {
    let which = loader.which(server);
    let repair = server.spec.messages.repair_command;
    let warning = format!(
        "Bad file format reading the append only file{which}: make a backup of your AOF file, then use {repair}"
    );
    fatal(server, warning)
}

/// Cuts the file at `offset`, if `aof-load-truncated` allows it. Otherwise later writes would follow half a command.
fn cut_tail(server: &mut Server, loader: &mut Loader, offset: usize) -> Result<Progress, Fatal> {
    let which = loader.which(server);
    if !server.config.aof_load_truncated {
        let repair = server.spec.messages.repair_command;
        let warning = format!(
            "Unexpected end of file reading the append only file{which}. You can: 1) Make a backup of your AOF file, \
             then use {repair}. 2) Alternatively you can set the 'aof-load-truncated' configuration option to yes and \
             restart the server."
        );
        return Err(fatal(server, warning));
    }
    server.host.warn(format!("!!! Warning: short read while loading the AOF file {}!!!", which.trim_start()));
    server.host.warn(format!("!!! Truncating the AOF{which} at offset {offset} !!!"));
    server.host.warn(format!("AOF{which} loaded anyway because aof-load-truncated is enabled"));

    // The file may have been deleted since it was opened.
    let inode = server.host.disk.lookup(loader.path());
    let open_transaction = loader.fake_client.transaction.take();
    if open_transaction.is_some_and(|open| open.multi_at < offset) {
        server.host.ledger.note_open_multi(inode);
    } else if offset == 0 && loader.file.reader.starts_with(MAGIC) {
        server.host.ledger.note_lost_preamble(inode);
    }
    if let Some(inode) = inode {
        server.host.truncate(inode, offset);
    }
    let event = EventData::Truncate { file: loader.path().to_owned(), offset, bytes: loader.size() - offset };
    server.host.emit(Lane::Main, event);

    // A crash can cut only the file that was being appended to. In any other, it would leave a hole in the history.
    if loader.index + 1 < loader.paths.len() {
        return Err(fatal(server, "Fatal error: the truncated file is not the last file"));
    }
    Ok(Progress::FileDone)
}

/// Runs a command that has been read, or queues it if a transaction is open.
fn replay(server: &mut Server, loader: &mut Loader, args: &[Bytes]) -> Result<Progress, Fatal> {
    let Some(command) = commands::find(&args[0], server.spec.release) else {
        return Err(unknown_command(server, loader, &args[0]));
    };
    check_room(server)?;
    loader.commands_replayed += 1;

    let starts_at = loader.file.valid_up_to;
    let transaction = &mut loader.fake_client.transaction;
    match (control_of(command), transaction.as_mut()) {
        (Some(Control::Multi), None) => {
            *transaction = Some(OpenTransaction { multi_at: starts_at, queued: Vec::new() })
        }
        (Some(Control::Exec), Some(open)) => {
            let queued = mem::take(&mut open.queued);
            *transaction = None;
            for each in queued {
                let outcome = run(server, loader, each.command, &each.args);
                log_if_error(server, outcome, command);
            }
        }
        (control, Some(open)) => {
            if control == Some(Control::Multi) {
                open.multi_at = starts_at;
            }
            open.queued.push(Queued { command, args: args.into() });
        }
        (_, None) => {
            let outcome = run(server, loader, command, args);
            log_if_error(server, outcome, command);
        }
    }
    let is_clients_turn = loader.commands_replayed.is_multiple_of(server.spec.aof_yield_commands);
    Ok(if is_clients_turn { Progress::Yield } else { Progress::More })
}

fn unknown_command(server: &mut Server, loader: &Loader, name: &[u8]) -> Fatal {
    let is_left_out = commands::is_left_out(name, server.spec.release);
    let name = words::readable(name, 128);
    let which = loader.which(server);
    let warning = if is_left_out {
        format!("The append only file{which} holds '{name}', a real command that Durascope does not simulate. Exiting.")
    } else {
        format!("Unknown command '{name}' reading the append only file{which}")
    };
    fatal(server, warning)
}

/// Runs a command for its effect on the data alone. Nobody reads its reply.
fn run(server: &mut Server, loader: &mut Loader, command: &Command, args: &[Bytes]) -> Result<(), Reply> {
    command.check_arity(args)?;
    match command.run {
        Run::Data(function) => {
            let mut effects = Effects::default();
            let outcome = function(&mut prepare_call(server, args, loader.file.db, Expiry::Ignore, &mut effects));
            server.rdb.add_changes(effects.dirty);
            outcome?;
        }
        Run::Control(Control::Select) => loader.file.db = commands::parse_index(&args[1])?,
        Run::Control(Control::Flushall) => {
            let changes = control::flush_all_data(server);
            server.rdb.add_changes(changes);
        }
        Run::Control(Control::Exec) => return Err(Reply::error("ERR EXEC without MULTI")),
        Run::Control(Control::Multi) => return Err(Reply::error("ERR MULTI calls can not be nested")),
        // No server logs these, and they would change no data.
        Run::Control(_) => {}
    }
    Ok(())
}

/// An error does not stop loading. Redis blames it on the command that was read last, which in a transaction is EXEC.
fn log_if_error(server: &mut Server, outcome: Result<(), Reply>, last_read: &Command) {
    let Err(Reply::Error(error)) = outcome else { return };
    let error = text(&error);
    let error = match error.strip_prefix("ERR ") {
        Some(cause) => cause.to_owned(),
        None => format!("-{error}"),
    };
    let name = last_read.name;
    server.host.warn(format!(
        "== CRITICAL == This server is sending an error to its AOF-loading-client: '{error}' \
         after processing the command '{name}'"
    ));
}
