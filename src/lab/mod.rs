//! The public face of the engine: actions in; replies, events and files out.
//!
//! A [`Lab`] moves only when it is told to, and there are three verbs for that:
//!
//! - To **act** is to do something from outside, such as sending a command or cutting the power. It takes no time.
//! - To **step** is to let the next thing happen that reports an event. Every `step…` function does so at most once.
//! - To **run** is to step until something is over: a line, or a whole scenario.
//!
//! | Module | Job |
//! | --- | --- |
//! | `text`, `line`, `version`, `share` | From a file or a link to scenario lines, and back |
//! | `script`, `playback` | Run those lines |
//! | `conf`, `note` | Lines of redis.conf, and what there is to say of those that count for nothing |
//! | `action` | What can be done to a lab |
//! | `world` | The state: the master, with a `console`, a `workload` and a `replica` around it |
//! | `history`, `checkpoints` | Going back in time |
//! | `budget` | Stops a lab before real memory runs out |
//! | `report` | What a crash would cost, and what one did |
//! | `view`, `records`, `disk_files` | What can be seen inside |
//! | `trail` | What became of each typed line, in a few steps |
//! | `compare` | The same workload under several settings |
//! | `live` | A lab with real connections and a real clock |

pub mod action;
pub mod budget;
mod checkpoints;
pub mod clock_jump;
pub mod compare;
pub mod conf;
pub mod console;
pub mod disk_files;
pub mod error;
pub mod history;
pub mod line;
pub mod live;
pub mod note;
pub mod options;
pub mod playback;
mod records;
pub mod replica;
pub mod report;
mod sample;
pub mod script;
pub mod share;
pub mod text;
pub mod trail;
pub mod version;
pub mod view;
pub mod workload;
pub mod world;

use std::{sync::Arc, time::Duration};

use self::{
    action::{Action, Change},
    budget::Budget,
    error::Error,
    history::History,
    line::{Line, MAX_WAIT},
    note::Note,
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
    /// The present state. Going back in time replaces it, and leaves the other fields as they are.
    world: World,
    /// `None` without [`Options::keep_history`].
    history: Option<History>,
    /// `None` unless the options name a pool of real memory.
    budget: Option<Budget>,
    /// Those that nobody has taken yet.
    notes: Vec<Note>,
}

impl Lab {
    /// A machine with an empty disk, on which Redis has not been started.
    pub fn new(options: Options) -> Lab {
        let world = World::new(&options);
        let budget = options.pool.as_ref().map(Budget::new);
        let history = options.keep_history.then(|| History::new(&world));
        Lab { options, world, history, budget, notes: Vec::new() }
    }

    /// Runs one line of a scenario to its end. A command gives its reply; other lines, and SHUTDOWN, give none.
    pub fn run(&mut self, line: &str) -> Result<Option<Reply>, Error> {
        let mut reply = None;
        for entry in text::read_line(line, self.options.version) {
            let line = entry.line.map_err(|cause| cause.at(None))?;
            reply = self.run_line(line)?;
        }
        Ok(reply)
    }

    /// Runs a whole scenario and returns all that its connections received. It stops at the first error,
    /// and nothing runs if a line cannot be read. [`Lab::take_notes`] says which of its settings were ignored.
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
        let args = args.iter().map(|arg| arg.as_ref().to_vec()).collect();
        let reply = self.run_line(Line::Command(args))?;
        Ok(reply.unwrap_or(Reply::Nil))
    }

    /// Lets simulated time pass, up to 30 days at once.
    pub fn wait(&mut self, duration: Duration) -> Result<(), Error> {
        if let Ok(micros) = i64::try_from(duration.as_micros())
            && micros <= MAX_WAIT
        {
            self.run_line(Line::Wait(micros))?;
        } else {
            // Rounded up and put as a line, it is refused in the same words as in a scenario.
            let seconds = duration.as_secs().saturating_add(1);
            self.run(&format!(".wait {seconds}s"))?;
        }
        Ok(())
    }

    /// Takes the next step and returns what happened in it. Empty if the machine has come to rest.
    pub fn step(&mut self) -> Vec<Event> {
        let seen = self.world.moments.total();
        // In a lab that has been rewound, a step can be a recorded action, which may report nothing.
        while self.world.moments.total() == seen {
            let has_stepped = self.step_to_next_event();
            if !has_stepped {
                break;
            }
        }
        self.world.moments.since(seen).map(|moment| moment.event.clone()).collect()
    }

    /// The latest events, up to 3,000 of them, oldest first.
    pub fn events(&self) -> impl Iterator<Item = &Event> {
        self.world.moments.iter().map(|moment| &moment.event)
    }

    /// The latest lines of the server log, up to 1,000 of them, oldest first.
    pub fn log(&self) -> impl Iterator<Item = String> {
        self.world.master.host().log().iter().map(|line| line.to_string())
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
        self.world.master.host().ledger().last_write()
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
        self.world.master.host().disk().names().map(|(name, _)| name.to_owned()).collect()
    }

    /// What `cp` would read, page cache included.
    pub fn file(&self, name: &str) -> Option<Vec<u8>> {
        self.world.master.host().disk().read(name)
    }

    /// What `cp` would read from `offset` on, for following a file as it grows.
    pub fn file_from(&self, name: &str, offset: usize) -> Option<Vec<u8>> {
        let disk = self.world.master.host().disk();
        let inode = disk.lookup(name)?;
        let file = disk.file(inode)?;
        Some(file.slice(offset..usize::MAX))
    }

    /// Puts a file on the disk, in place of any other of that name.
    pub fn put_file(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<(), Error> {
        let change = Change::Put(Arc::new(bytes.into()));
        self.act(Action::File(name.to_owned(), change)).map_err(|cause| cause.at(None))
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
        let Some(history) = &self.history else { return };
        let target = position.min(history.frontier());
        self.rewind_for(target);
        let mut has_arrived = false;
        while !has_arrived {
            has_arrived = self.step_towards(target);
        }
    }

    /// A scenario that leads to this very step. `None` without [`Options::keep_history`].
    /// It has the comments that were read on the way, and every option but [`Options::instant`].
    pub fn scenario(&self) -> Option<String> {
        self.scenario_until(self.world.position)
    }

    /// Runs one line to its end, and returns its reply if it is a command that got one.
    fn run_line(&mut self, line: Line) -> Result<Option<Reply>, Error> {
        let is_command = matches!(line, Line::Command(_) | Line::Monitored(_));
        let mut script = Script::default();
        script.push(None, line);
        self.run_script(&mut script)?;
        if !is_command || self.world.console.is_last_line_unanswered() {
            return Ok(None);
        }

        // Replies to earlier `.send` lines may have come meanwhile. This command was sent last, so its tag is highest.
        let Some(own_tag) = script.replies.iter().filter_map(|(tag, _)| *tag).max() else { return Ok(None) };
        let first_own = script.replies.into_iter().find(|(tag, _)| *tag == Some(own_tag));
        Ok(first_own.map(|(_, reply)| reply))
    }

    /// The server that commands go to, unless they are typed on the replica's connection.
    pub(crate) fn master(&self) -> &Server {
        &self.world.master
    }

    /// The replica's server, if there is one.
    pub(crate) fn replica(&self) -> Option<&Server> {
        self.world.replica.as_ref().map(|replica| &replica.server)
    }
}
