//! One command's way through the server: `processCommand` decides whether it may run, `call` runs it.

use std::sync::Arc;

use super::{
    Server, Status,
    client::{Args, Client, Request},
    commands::{self, Call, Command, Control, Effects, Expiry, Run},
    event::{EventData, Lane},
    host::ENOSPC,
    ledger::Write,
    profile::Release,
    propagate::Entry,
    replication::MASTER,
};
use crate::{
    format::{Bytes, reply::Reply, words},
    store::keyspace::Db,
};

/// The page points at a write's key, but a longer name is not worth keeping for that.
const LONGEST_REMEMBERED_KEY: usize = 1024;

/// The request that the main thread is in the middle of.
#[derive(Clone)]
pub struct Running {
    pub request: Request,
    pub first_write: u64,
    /// What it has yet to propagate.
    pub entries: Vec<Entry>,
    /// The replies so far, inside EXEC.
    pub results: Option<Vec<Reply>>,
    /// 6.2 logs MULTI as soon as a transaction first writes.
    pub multi_logged: bool,
    pub unwrapped: bool,
    /// What a command that takes several steps is to answer instead of OK.
    pub refusal: Option<Reply>,
}

impl Server {
    pub(super) fn running(&mut self) -> &mut Running {
        self.running.as_mut().expect("a request is running")
    }

    pub(super) fn client(&mut self) -> &mut Client {
        let id = self.running().request.client;
        self.clients.entry(id).or_default()
    }

    pub(super) fn in_exec(&self) -> bool {
        self.running.as_ref().is_some_and(|running| running.results.is_some())
    }

    pub(super) fn process_command(&mut self, request: &Request) {
        self.disturb();
        self.running = Some(Running {
            request: request.clone(),
            first_write: self.host.ledger.next(),
            entries: Vec::new(),
            results: None,
            multi_logged: false,
            unwrapped: false,
            refusal: None,
        });
        let args = &request.args;
        let found = commands::find(&args[0], self.release());
        let admitted =
            found.ok_or_else(|| commands::unknown(args, self.spec)).and_then(|command| self.admit(command, args));
        match admitted {
            Err(error) => self.reject(found, args, error),
            Ok(command) if self.client().transaction.is_some() && !ends_transactions(command) => {
                self.client().transaction.iter_mut().for_each(|open| open.queued.push((command, args.clone())));
                self.host.spend(Lane::Main, self.host.model.command, EventData::Queue { command: summary(args) });
                self.answer(Reply::status("QUEUED"));
            }
            Ok(command) => {
                self.running().unwrapped = command.touches_arbitrary_keys();
                self.call(command, args);
            }
        }
        self.then(|server| {
            server.propagate_pending();
            server.running = None;
        });
    }

    fn admit(&mut self, command: &'static Command, args: &[Bytes]) -> Result<&'static Command, Reply> {
        command.check_arity(args)?;
        let control = control_of(command);
        let v7 = self.release() == Release::V7_0;
        let from_master = self.host.is_replica && self.running().request.client == MASTER;
        let client = self.client();
        let (subscribed, in_multi) = (client.subscriptions() > 0, client.transaction.is_some());
        let queued = client.transaction.iter().flat_map(|open| &open.queued).filter(|_| control == Some(Control::Exec));
        let involved: Vec<&Command> = queued.map(|(command, _)| *command).collect();
        let writes = command.is_write() || involved.iter().any(|command| command.is_write());

        if v7 && in_multi && matches!(control, Some(Control::Save | Control::Shutdown)) {
            return Err(Reply::error("ERR Command not allowed inside a transaction"));
        }
        if (writes || control == Some(Control::Ping)) && !from_master {
            self.disk_error().map_or(Ok(()), Err)?;
        }
        if !from_master {
            command.check_room(args, self.room())?;
        }
        if writes && self.host.is_replica && !from_master {
            return Err(Reply::error("READONLY You can't write against a read only replica."));
        }
        let about_subscribing = matches!(
            control,
            Some(Control::Subscribe | Control::Unsubscribe | Control::Psubscribe | Control::Punsubscribe)
        );
        if subscribed && !about_subscribing && !matches!(control, Some(Control::Ping | Control::Quit | Control::Reset))
        {
            let kinds = if v7 { "(P|S)" } else { "(P)" };
            let allowed =
                format!("only {kinds}SUBSCRIBE / {kinds}UNSUBSCRIBE / PING / QUIT / RESET are allowed in this context");
            return Err(Reply::error(format!("ERR Can't execute '{}': {allowed}", command.name)));
        }
        let runs_while_loading = match self.spec.only_pubsub_while_loading {
            true => about_subscribing || control == Some(Control::Publish),
            false => involved.iter().chain([&command]).all(|command| command.runs_while_loading(self.release())),
        };
        if self.status == Status::Loading && !runs_while_loading {
            return Err(Reply::error("LOADING Redis is loading the dataset in memory"));
        }
        Ok(command)
    }

    /// `writeCommandsDeniedByDiskError`.
    pub fn disk_error(&self) -> Option<Reply> {
        if self.config.stop_writes_on_bgsave_error && !self.config.save.is_empty() && !self.rdb.last_ok {
            let unable = match self.release() {
                Release::V6_2 => "it is currently not able to persist on disk",
                Release::V7_0 => "it's currently unable to persist to disk",
            };
            return Some(Reply::error(format!(
                "MISCONF Redis is configured to save RDB snapshots, but {unable}. Commands that may modify the data set \
                 are disabled, because this instance is configured to report errors during writes if RDB snapshotting \
                 fails (stop-writes-on-bgsave-error option). Please check the Redis logs for details about the RDB error."
            )));
        }
        let failing = self.aof.write_failed && self.aof.file.is_some();
        failing.then(|| Reply::error(format!("MISCONF Errors writing to the AOF file: {ENOSPC}")))
    }

    fn reject(&mut self, command: Option<&Command>, args: &[Bytes], mut error: Reply) {
        self.host.spend(Lane::Main, self.host.model.command, EventData::Reject { command: summary(args) });
        if let (Some(Control::Exec), Reply::Error(cause)) = (command.and_then(control_of), &error) {
            let cause = cause.strip_prefix(b"ERR ").unwrap_or(cause);
            error = Reply::error([b"EXECABORT Transaction discarded because of: ", cause].concat());
            self.discard_transaction();
        }
        self.client().transaction.iter_mut().for_each(|open| open.spoiled = true);
        self.answer(error);
    }

    pub(super) fn call(&mut self, command: &'static Command, args: &Args) {
        self.stats.commands += 1;
        let run = match command.run {
            Run::Data(run) => run,
            Run::Control(control) => return self.control(control, args),
        };
        let db = self.client().db;
        let from_master = self.running().request.client == MASTER;
        let expiry = match self.host.is_replica {
            false => Expiry::Delete,
            true if self.spec.replica_hides_expired_keys && !from_master => Expiry::Hide,
            true => Expiry::Ignore,
        };
        let mut effects = Effects::default();
        let (Ok(reply) | Err(reply)) = run(&mut self.prepare_call(args, db, expiry, &mut effects));
        self.absorb(args, db, effects);
        self.answer(reply);
    }

    pub(super) fn prepare_call<'a>(
        &'a mut self,
        args: &'a [Bytes],
        db: Db,
        expiry: Expiry,
        effects: &'a mut Effects,
    ) -> Call<'a> {
        let (now_ms, rdbcompression, room) = (self.host.now_ms(), self.config.rdbcompression, self.room());
        Call { store: &mut self.store, spec: self.spec, args, db, now_ms, expiry, rdbcompression, room, effects }
    }

    /// Takes note of all that a command has done to the keyspace.
    pub(super) fn absorb(&mut self, args: &Args, db: Db, effects: Effects) {
        let Effects { dirty, force_log, rewritten, expired, modified, replaced } = effects;
        self.dirty += dirty;
        self.break_watches(modified.iter().chain(&expired), &replaced);
        if let Some((_, key)) = expired.first() {
            self.host.emit(Lane::Main, EventData::LazyExpire { key: words::word(key, 32), count: expired.len() });
        }
        let deletions: Vec<Entry> = expired.into_iter().map(|(db, key)| self.expiry_entry(db, key)).collect();
        self.also_propagate(deletions, false);

        let (command, mut write) = (summary(args), 0);
        if dirty > 0 || force_log {
            self.sweeps.forget();
            let shown = rewritten
                .as_ref()
                .map(|(why, logged)| (*why, logged.iter().take(4).map(|args| words::summary(args)).collect()));
            let key = modified.into_iter().next().filter(|(_, key)| key.len() <= LONGEST_REMEMBERED_KEY);
            write =
                self.host.ledger.record(Write { command: command.clone(), time: self.host.now, key, rewritten: shown });
            let logged = rewritten
                .map_or_else(|| vec![args.clone()], |(_, logged)| logged.into_iter().map(Args::from).collect());
            self.also_propagate(logged.into_iter().map(|args| Entry { db, args }).collect(), true);
        }
        let cost = self.host.model.command + self.host.model.copy_cost(args.iter().map(Vec::len).sum());
        self.host.spend(Lane::Main, cost, EventData::Execute { command, write });
        self.report_faults(write);
    }

    /// Gives the reply of the running command, which may be some steps after it began.
    pub(super) fn answer(&mut self, reply: Reply) {
        if self.in_exec() {
            self.waiting.add_reply(&reply);
        }
        let running = self.running();
        match &mut running.results {
            Some(results) => results.push(reply),
            None => {
                let request = running.request.clone();
                self.add_reply(request.client, reply, Some(&request));
            }
        }
    }
}

pub fn summary(args: &[Bytes]) -> Arc<str> {
    words::summary(args).into()
}

pub fn control_of(command: &Command) -> Option<Control> {
    match command.run {
        Run::Control(control) => Some(control),
        Run::Data(_) => None,
    }
}

/// These run at once, even after MULTI.
fn ends_transactions(command: &Command) -> bool {
    use Control::{Discard, Exec, Multi, Quit, Reset, Watch};
    matches!(control_of(command), Some(Exec | Discard | Multi | Watch | Reset | Quit))
}
