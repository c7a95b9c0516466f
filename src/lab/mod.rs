//! The public face of the engine: actions in; replies, events and files out.

pub mod action;
pub mod budget;
mod checkpoints;
pub mod clock_jump;
pub mod compare;
pub mod console;
pub mod disk_files;
pub mod error;
mod extra_transcript;
pub mod history;
pub mod line;
pub mod live;
pub mod options;
pub mod playback;
mod records;
pub mod replica;
pub mod report;
mod sample;
pub mod script;
pub mod share;
pub mod text;
pub mod view;
pub mod workload;
pub mod world;

use std::time::Duration;

use self::{
    action::{Action, Change},
    budget::Budget,
    error::Error,
    history::History,
    line::{Line, MAX_WAIT},
    options::Options,
    report::Loss,
    script::Script,
    world::{Position, World},
};
use crate::{
    format::reply::Reply,
    server::{
        Server,
        event::Event,
        profile::Profile,
        recovery::{Crash, Place},
    },
};

/// A simulated machine with Redis on it. The same options and actions always give the same bytes.
///
/// The server starts at the first call that needs it. A clone shares memory with the original until
/// either changes, so cloning is a cheap way to try a crash and come back.
#[derive(Clone)]
pub struct Lab {
    options: Options,
    world: World,
    history: Option<History>,
    budget: Option<Budget>,
}

impl Lab {
    /// A machine with an empty disk, on which Redis has not been started.
    pub fn new(options: Options) -> Lab {
        let world = World::new(&options);
        let budget = options.pool.as_ref().map(Budget::new);
        Lab { history: options.keep_history.then(|| History::new(&world)), budget, options, world }
    }

    /// Runs one line of a scenario to its end. A command gives its reply; other lines, and SHUTDOWN, give none.
    pub fn run(&mut self, line: &str) -> Result<Option<Reply>, Error> {
        let line = Line::parse(text::without_prompt(line)).map_err(|cause| cause.at(None))?;
        line.map_or(Ok(None), |line| self.run_line(line))
    }

    /// Runs a whole scenario and returns all that its connections received. It stops at the first error,
    /// and nothing runs if a line cannot be read.
    pub fn run_scenario(&mut self, scenario: &str) -> Result<Vec<Reply>, Error> {
        let mut script = Script::parse(scenario)?;
        self.run_script(&mut script)?;
        Ok(script.replies.into_iter().map(|(_, reply)| reply).collect())
    }

    /// Runs a command whose arguments need no quoting. A successful SHUTDOWN gives [`Reply::Nil`].
    pub fn command(&mut self, args: &[impl AsRef<[u8]>]) -> Result<Reply, Error> {
        if args.is_empty() {
            return Ok(Reply::error("ERR empty command"));
        }
        let reply = self.run_line(Line::Command(args.iter().map(|arg| arg.as_ref().to_vec()).collect()))?;
        Ok(reply.unwrap_or(Reply::Nil))
    }

    /// Lets simulated time pass, up to 30 days at once.
    pub fn wait(&mut self, duration: Duration) -> Result<(), Error> {
        match i64::try_from(duration.as_micros()) {
            Ok(micros @ ..=MAX_WAIT) => self.run_line(Line::Wait(micros)).map(drop),
            _ => self.run(&format!(".wait {}s", duration.as_secs().saturating_add(1))).map(drop),
        }
    }

    /// Takes the next step and returns what happened in it. Empty if the machine has come to rest.
    pub fn step(&mut self) -> Vec<Event> {
        let seen = self.world.moments.total;
        while self.world.moments.total == seen && self.step_to_next_event() {}
        self.world.moments.since(seen).map(|moment| moment.event.clone()).collect()
    }

    /// The latest events, up to 3,000 of them, oldest first.
    pub fn events(&self) -> impl Iterator<Item = &Event> {
        self.world.moments.iter().map(|moment| &moment.event)
    }

    /// The latest lines of the server log, up to 1,000 of them, oldest first.
    pub fn log(&self) -> impl Iterator<Item = String> {
        self.world.master.host.log.iter().map(|line| line.to_string())
    }

    /// Which Redis it simulates.
    pub fn profile(&self) -> Profile {
        self.options.profile
    }

    /// Simulated time since the lab began.
    pub fn elapsed(&self) -> Duration {
        Duration::from_micros(self.world.position.time as u64)
    }

    /// Whether the server's process exists.
    pub fn is_running(&self) -> bool {
        self.world.master.is_running()
    }

    /// The number of the latest write, or 0. Each command that changes data takes the next number.
    pub fn last_write(&self) -> u64 {
        self.world.master.host.ledger.last_write()
    }

    /// The safest place that a write has reached.
    pub fn place_of(&self, write: u64) -> Place {
        self.write_places().place_of(write)
    }

    /// What a crash at this very step, and a restart, would lose.
    pub fn if_it_crashed(&self, crash: Crash) -> Loss {
        Loss::of(&self.world, crash)
    }

    /// The names of the files on the disk. Those in Redis 7's AOF directory have a `/`.
    pub fn file_names(&self) -> Vec<String> {
        self.world.master.host.disk.names().map(|(name, _)| name.to_owned()).collect()
    }

    /// What `cp` would read, page cache included.
    pub fn file(&self, name: &str) -> Option<Vec<u8>> {
        self.world.master.host.disk.read(name)
    }

    /// The same from `offset` on, for following a file as it grows.
    pub fn file_from(&self, name: &str, offset: usize) -> Option<Vec<u8>> {
        let disk = &self.world.master.host.disk;
        Some(disk.file(disk.lookup(name)?)?.slice(offset..usize::MAX))
    }

    /// Puts a file on the disk, in place of any other of that name.
    pub fn put_file(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<(), Error> {
        self.act(Action::File(name.to_owned(), Change::Put(bytes.into().into()))).map_err(|cause| cause.at(None))
    }

    /// A checksum of the whole state. It is the same natively and in wasm, but may differ between releases.
    pub fn fingerprint(&self) -> u64 {
        self.world.fingerprint()
    }

    /// Where the lab is in its history.
    pub fn position(&self) -> Position {
        self.world.position
    }

    /// Goes back, or forward again, to a position that this lab has been at. Acting there discards what came after.
    /// Without [`Options::keep_history`] it does nothing.
    pub fn seek(&mut self, position: Position) {
        let Some(target) = self.history.as_ref().map(|history| position.min(history.frontier)) else { return };
        self.rewind_for(target);
        while !self.step_towards(target) {}
    }

    /// A scenario that leads to this very step. `None` without [`Options::keep_history`].
    /// It records every option but [`Options::instant`].
    pub fn scenario(&self) -> Option<String> {
        self.history.as_ref().map(|history| self.write_scenario(history))
    }

    fn run_line(&mut self, line: Line) -> Result<Option<Reply>, Error> {
        let is_command = matches!(line, Line::Command(_));
        let mut script = Script::default();
        script.push(None, line);
        self.run_script(&mut script)?;
        let latest =
            script.replies.iter().filter_map(|(tag, _)| *tag).max().filter(|_| is_command && self.is_answered());
        Ok(script.replies.into_iter().find(|(tag, _)| latest.is_some() && *tag == latest).map(|(_, reply)| reply))
    }

    fn is_answered(&self) -> bool {
        let last_typed = self.world.console.exchanges.iter().rfind(|exchange| !exchange.input.is_empty());
        last_typed.is_none_or(|exchange| !exchange.replies.is_empty())
    }

    /// The server that commands go to, unless they are typed on the replica's connection.
    pub(crate) fn master(&self) -> &Server {
        &self.world.master
    }

    /// The replica's server, if there is one.
    pub(crate) fn replica(&self) -> Option<&Server> {
        self.world.replica.as_ref().map(|replica| &replica.server)
    }

    /// Runs a script to its end, or to its first error.
    pub(crate) fn run_script(&mut self, script: &mut Script) -> Result<(), Error> {
        while !script.is_done() {
            self.step_script(script)?;
        }
        Ok(())
    }
}
