//! The commands that act on the server or on a connection rather than on keys.

mod connection;
mod debug;
mod info;
mod pubsub;
mod transaction;

use std::borrow::Cow;

use super::{
    Server,
    child::Ending,
    client::Args,
    commands::{self, Control, Effects},
    event::{EventData, Job, Lane},
    execute::summary,
    profile::Release,
};
use crate::{
    format::{Bytes, number::parse_i64, reply::Reply},
    os::SECOND,
    store::keyspace::Db,
};

pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}

pub fn wrong_arity(name: &str) -> Reply {
    Reply::error(format!("ERR wrong number of arguments for '{name}' command"))
}

pub fn unknown_subcommand(args: &[Bytes], release: Release) -> Reply {
    let (name, subcommand) = (text(&args[0]).to_ascii_uppercase(), text(&args[1]));
    let fault = match (release, name.as_str()) {
        (Release::V6_2, _) => "Unknown subcommand or wrong number of arguments for",
        (Release::V7_0, "DEBUG") => "unknown subcommand or wrong number of arguments for",
        (Release::V7_0, _) => "unknown subcommand",
    };
    Reply::error(format!("ERR {fault} '{subcommand}'. Try {name} HELP."))
}

fn left_out_subcommand(args: &[Bytes]) -> Reply {
    let name = format!("{} {}", text(&args[0]), text(&args[1])).to_ascii_uppercase();
    Reply::error(format!("ERR {name} is a real Redis command, but Durascope does not simulate it"))
}

pub fn parse_db(index: &[u8]) -> Result<Db, Reply> {
    let number = parse_i64(index).ok_or_else(|| Reply::error("ERR value is not an integer or out of range"))?;
    if i32::try_from(number).is_err() {
        return Err(Reply::error("ERR value is out of range, value must between -2147483648 and 2147483647"));
    }
    Db::numbered(number).ok_or_else(|| Reply::error("ERR DB index is out of range"))
}

impl Server {
    pub(super) fn control(&mut self, control: Control, args: &Args) {
        if control == Control::Flushall {
            return self.flushall_command(args);
        }
        self.host.spend(Lane::Main, self.host.model.command, EventData::Execute { command: summary(args), write: 0 });
        let rest = &args[1..];
        let outcome = match control {
            // These may take more steps, and answer when they are done.
            Control::Bgrewriteaof => return self.bgrewriteaof_command(),
            Control::Bgsave => return self.bgsave_command(rest),
            Control::Config => return self.config_command(args),
            Control::Debug => return self.debug_command(args),
            Control::Exec => return self.exec_command(),
            Control::Flushall => return,
            Control::Quit => return self.quit_command(),
            Control::Save => return self.save_command(),
            Control::Shutdown => return self.shutdown_command(rest),
            Control::Subscribe | Control::Psubscribe => return self.subscribe(control == Control::Psubscribe, rest),
            Control::Unsubscribe | Control::Punsubscribe => {
                return self.unsubscribe(control == Control::Punsubscribe, rest);
            }

            Control::Auth => Err(connection::auth_error(rest)),
            Control::Client => self.client_command(args),
            Control::Command => Ok(commands::describe(args, self.spec)),
            Control::Discard => self.discard_command(),
            Control::Echo => Ok(Reply::bulk(&rest[0][..])),
            Control::Hello => self.hello_command(rest),
            Control::Info => self.info_command(rest),
            Control::Lastsave => Ok(Reply::Integer(self.rdb.lastsave_s)),
            Control::Multi => self.multi_command(),
            Control::Ping => self.ping_command(rest),
            Control::Publish => Ok(self.publish(&rest[0], &rest[1])),
            Control::Reset => Ok(self.reset_command()),
            Control::Role => Ok(self.role_command()),
            Control::Select => parse_db(&rest[0]).map(|db| self.client().db = db).map(|()| Reply::ok()),
            Control::Time => {
                Ok(Reply::bulks([self.host.now_s(), self.host.now % SECOND].map(|part| part.to_string().into_bytes())))
            }
            Control::Unwatch => Ok(self.unwatch_command()),
            Control::Watch => self.watch_command(rest),
        };
        let (Ok(reply) | Err(reply)) = outcome;
        self.answer(reply);
    }

    /// Returns how many keys there were.
    pub(super) fn empty_databases(&mut self) -> u64 {
        Db::all().map(|db| db.flush(&mut self.store) as u64).sum()
    }

    /// With save points it also replaces dump.rdb, there and then, with an empty snapshot.
    fn flushall_command(&mut self, args: &Args) {
        let db = self.client().db;
        let is_mode = |word: &Bytes| word.eq_ignore_ascii_case(b"sync") || word.eq_ignore_ascii_case(b"async");
        if args.len() > 2 || !args[1..].iter().all(is_mode) {
            self.absorb(args, db, Effects::default());
            return self.answer(Reply::error("ERR syntax error"));
        }
        let v6 = self.release() == Release::V6_2;
        let dirty = self.empty_databases() + u64::from(v6);
        self.absorb(args, db, Effects { dirty, force_log: true, replaced: Db::all().collect(), ..Effects::default() });
        if self.child_job() == Some(Job::Rdb) {
            self.then(|server| _ = server.signal_child(Ending::DISMISSED, false));
        }
        if !self.config.save.is_empty() {
            self.rdb_save(|_, _| {});
        }
        // 6.2 puts `dirty` back after the save, or the command would not be logged.
        let dirty = self.dirty;
        self.then(move |server| {
            server.dirty = if v6 { dirty } else { server.dirty };
            server.answer(Reply::ok());
        });
    }
}
