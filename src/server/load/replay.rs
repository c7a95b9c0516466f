//! `loadAppendOnlyFile`: a fake client, with no socket, sends the server its own log.
//! Nothing expires and nothing is logged meanwhile.

use super::{Loader, MAX_RECORDS_PER_STEP, Progress};
use crate::{
    format::{Bytes, aof, cursor::Fault, rdb::MAGIC, reply::Reply, words},
    server::{
        Server,
        aof::Flaw,
        commands::{self, Command, Control, Effects, Expiry, Run},
        control::{parse_db, text},
        event::{EventData, Lane},
        execute::control_of,
        ledger::Version,
    },
    store::read_ahead::{self, BATCH},
};

impl Server {
    /// 7.0 has several files, so its messages name the one at fault.
    pub(super) fn named(&self, loader: &Loader) -> String {
        if self.is_multi_part() { format!(" {}", loader.name()) } else { String::new() }
    }

    fn repair_advice(&self) -> String {
        format!("./redis-check-aof --fix <filename{}>", if self.is_multi_part() { ".manifest" } else { "" })
    }

    pub(super) fn replay_commands(&mut self, loader: &mut Loader) -> Progress {
        let (start, end, annotated) = (loader.at, loader.step_end().min(loader.size()), self.is_multi_part());
        // The two lists take turns, so that their memory serves every command.
        let (mut count, mut args, mut last, mut progress) = (0, Vec::new(), Vec::new(), Progress::More);
        while matches!(progress, Progress::More) && loader.at < end && count < MAX_RECORDS_PER_STEP {
            if count.is_multiple_of(BATCH as u64) {
                self.read_ahead(loader);
            }
            let read = loader.reader.read(loader.at, |cursor| match annotated && aof::skip_annotation(cursor)? {
                true => Ok(false),
                false => aof::read_command_into(cursor, &mut args).map(|()| true),
            });
            match read {
                Ok((false, after)) => loader.at = after,
                Ok((true, after)) => {
                    progress = self.replay(loader, &args);
                    (count, loader.at, loader.valid_up_to) = (count + 1, after, after);
                    std::mem::swap(&mut args, &mut last);
                }
                // What came before it gets its own step first.
                Err(_) if count > 0 => break,
                Err(error) if error.fault == Fault::CutShort => return self.cut_tail(loader, loader.valid_up_to),
                Err(_) => {
                    let (file, advice) = (self.named(loader), self.repair_advice());
                    self.warn(format!("Bad file format reading the append only file{file}: make a backup of your AOF file, then use {advice}"));
                    return Progress::Fatal;
                }
            }
        }
        if count > 0 {
            let model = &self.host.model;
            let per_thousand = model.replay_thousand_commands + 1000 * self.config.key_load_delay.0;
            let cost = count as i64 * per_thousand / 1000 + model.copy_cost(loader.at - start);
            self.host.spend(
                Lane::Main,
                cost,
                EventData::Replay { command: words::summary(&last), count: loader.replayed },
            );
            return progress;
        }
        match loader.transaction {
            _ if loader.at < loader.size() => Progress::More,
            None => Progress::FileDone,
            Some((multi_at, _)) => {
                self.warn(format!("Revert incomplete MULTI/EXEC transaction in AOF file{}", self.named(loader)));
                self.cut_tail(loader, multi_at)
            }
        }
    }

    /// Guesses that each of the next commands names a key first, and then members of its value.
    fn read_ahead(&self, loader: &Loader) {
        let (args, ends) = aof::preview(loader.reader.buffered(loader.at), BATCH);
        let commands = [0].iter().chain(&ends).zip(&ends).map(|(&start, &end)| &args[start + 1..end]);
        let operands: Vec<_> = commands.filter_map(<[_]>::split_first).map(|(key, rest)| (*key, rest)).collect();
        read_ahead::operands(&self.store, loader.db, &operands);
    }

    fn cut_tail(&mut self, loader: &mut Loader, offset: usize) -> Progress {
        let file = self.named(loader);
        if !self.config.aof_load_truncated {
            self.warn(format!(
                "Unexpected end of file reading the append only file{file}. You can: 1) Make a backup of your AOF file, \
                 then use {}. 2) Alternatively you can set the 'aof-load-truncated' configuration option to yes and \
                 restart the server.",
                self.repair_advice()
            ));
            return Progress::Fatal;
        }
        self.warn(format!("!!! Warning: short read while loading the AOF file {}!!!", file.trim_start()));
        self.warn(format!("!!! Truncating the AOF{file} at offset {offset} !!!"));
        self.warn(format!("AOF{file} loaded anyway because aof-load-truncated is enabled"));
        let inode = self.host.disk.lookup(loader.path());
        if loader.transaction.take().is_some_and(|(multi_at, _)| multi_at < offset) {
            self.aof.flaw = inode.zip(Some(Flaw::OpenMulti));
        } else if offset == 0 && loader.reader.starts_with(MAGIC) {
            self.host.ledger.restore(Version::default());
            self.aof.flaw = inode.zip(Some(Flaw::NoPreamble(self.host.ledger.version())));
        }
        inode.into_iter().for_each(|inode| self.host.truncate(inode, offset));
        let data = EventData::Truncate { file: loader.path().to_owned(), offset, bytes: loader.size() - offset };
        self.host.emit(Lane::Main, data);
        if loader.index + 1 < loader.files.len() {
            self.warn("Fatal error: the truncated file is not the last file");
            return Progress::Fatal;
        }
        Progress::FileDone
    }

    fn replay(&mut self, loader: &mut Loader, args: &[Bytes]) -> Progress {
        let Some(command) = commands::find(&args[0], self.release()) else {
            let (name, file) = (words::readable(&args[0], 128), self.named(loader));
            self.warn(match commands::is_left_out(&args[0], self.release()) {
                true => format!("The append only file{file} holds '{name}', a real command that Durascope does not simulate. Exiting."),
                false => format!("Unknown command '{name}' reading the append only file{file}"),
            });
            return Progress::Fatal;
        };
        if self.room() == 0 {
            return self.too_large();
        }
        loader.replayed += 1;
        let valid_up_to = loader.valid_up_to;
        match (control_of(command), &mut loader.transaction) {
            (Some(Control::Exec), open @ Some(_)) => {
                for (queued, args) in open.take().into_iter().flat_map(|(_, queued)| queued) {
                    self.replay_one(loader, queued, &args, command.name);
                }
            }
            (Some(Control::Multi), Some((multi_at, queued))) => {
                *multi_at = valid_up_to;
                queued.push((command, args.into()));
            }
            (Some(Control::Multi), None) => loader.transaction = Some((valid_up_to, Vec::new())),
            (_, Some((_, queued))) => queued.push((command, args.into())),
            (_, None) => self.replay_one(loader, command, args, command.name),
        }
        if loader.replayed.is_multiple_of(self.spec.aof_yield_commands) { Progress::Yield } else { Progress::More }
    }

    /// An error is blamed on the command that was read last, which in a transaction is EXEC.
    fn replay_one(&mut self, loader: &mut Loader, command: &Command, args: &[Bytes], blamed: &str) {
        let outcome = command.check_arity(args).and_then(|()| match command.run {
            Run::Data(run) => {
                let mut effects = Effects::default();
                let outcome = run(&mut self.prepare_call(args, loader.db, Expiry::Ignore, &mut effects));
                self.dirty += effects.dirty;
                outcome.map(drop)
            }
            Run::Control(Control::Select) => parse_db(&args[1]).map(|db| loader.db = db),
            Run::Control(Control::Flushall) => {
                self.dirty += self.empty_databases() + u64::from(!self.is_multi_part());
                Ok(())
            }
            Run::Control(Control::Exec) => Err(Reply::error("ERR EXEC without MULTI")),
            Run::Control(Control::Multi) => Err(Reply::error("ERR MULTI calls can not be nested")),
            Run::Control(_) => Ok(()),
        });
        if let Err(Reply::Error(error)) = outcome {
            let error = text(&error);
            let error = error.strip_prefix("ERR ").map_or_else(|| format!("-{error}"), str::to_owned);
            self.warn(format!(
                "== CRITICAL == This server is sending an error to its AOF-loading-client: '{error}' after processing the command '{blamed}'"
            ));
        }
    }
}
