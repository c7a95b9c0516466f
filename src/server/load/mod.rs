//! Loading, a few records at a time. Clients get in only now and then, and the cron not at all.

mod reader;
mod replay;
mod snapshot;

use self::reader::Reader;
use super::{Server, client::Args, commands::Command, ledger::Version, origin::Origin, recovery::Crash};
use crate::{
    format::rdb::MAGIC,
    os::{
        Micros, SECOND,
        disk::{Disk, File},
    },
    store::keyspace::Db,
};

/// A file takes about this many steps, unless that would make a step long.
const STEPS: usize = 64;
const MAX_RECORDS_PER_STEP: u64 = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Rdb,
    Aof,
    /// DEBUG RELOAD, or a replica's sync.
    Reload,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Phase {
    Header,
    Snapshot { version: u32 },
    Commands,
}

#[derive(Clone)]
pub struct Loader {
    pub files: Vec<String>,
    pub index: usize,
    reader: Reader,
    pub at: usize,
    pub phase: Phase,
    pub source: Source,
    pub loaded: u64,
    pub expired: u64,
    pub replayed: u64,
    /// The fake client's database and open transaction, with the offset of its MULTI.
    db: Db,
    transaction: Option<(usize, Vec<(&'static Command, Args)>)>,
    /// Where a cut tail would begin. Only a command moves it, so a preamble alone leaves it at 0.
    valid_up_to: usize,
    /// The files as they were before any was cut.
    version: Version,
    origin: Origin,
    any_bytes: bool,
    started_at: Micros,
    file_started_at: Micros,
}

/// How a step of loading ended.
enum Progress {
    More,
    /// `processEventsWhileBlocked` is due.
    Yield,
    FileDone,
    /// The cause is in the log.
    Fatal,
}

impl Loader {
    pub fn path(&self) -> &str {
        &self.files[self.index]
    }

    pub fn size(&self) -> usize {
        self.reader.size()
    }

    /// The real memory that it holds and `disk` does not.
    pub fn bytes_apart_from(&self, disk: &Disk) -> u64 {
        // Parsed, the small commands of an open transaction take several times their size in the file.
        let queued = self.transaction.as_ref().map_or(0, |(start, _)| 4 * self.at.saturating_sub(*start) as u64);
        self.reader.bytes_apart_from(disk) as u64 + queued
    }

    /// The file's name without its directory.
    fn name(&self) -> &str {
        self.path().rsplit('/').next().unwrap_or_default()
    }

    /// The offset at which this step should stop.
    fn step_end(&self) -> usize {
        self.at + (self.size() / STEPS).clamp(1, 1 << 20)
    }
}

fn seconds(duration: Micros) -> String {
    format!("{:.3} seconds", duration as f64 / SECOND as f64)
}

impl Server {
    /// Loads `files` in order, or ends the process.
    pub(super) fn load(&mut self, source: Source, files: Vec<String>) {
        if let Some(missing) = files.iter().find(|name| self.host.disk.lookup(name).is_none()) {
            let name = missing.rsplit('/').next().unwrap_or_default();
            self.warn(format!("Unable to obtain the AOF file {name} length. stat: No such file or directory"));
            return self.exit(1);
        }
        let now = self.host.now;
        let mut inodes = files.iter().filter_map(|name| self.host.disk.lookup(name));
        let loader = Loader {
            any_bytes: inodes.any(|file| self.host.disk.size(file) > 0),
            version: self.version_in(&files, Crash::Kill),
            origin: self.origin_in(&files, Crash::Kill),
            valid_up_to: 0,
            files,
            index: 0,
            reader: Reader::new(File::default(), false),
            at: 0,
            phase: Phase::Header,
            source,
            loaded: 0,
            expired: 0,
            replayed: 0,
            db: Db(0),
            transaction: None,
            started_at: now,
            file_started_at: now,
        };
        self.open_next_file(loader);
    }

    fn open_next_file(&mut self, mut loader: Loader) {
        let disk = &self.host.disk;
        let Some(file) = loader.files.get(loader.index).and_then(|name| disk.file(disk.lookup(name)?)) else {
            return self.finish_loading(&loader);
        };
        let has_snapshot = loader.source != Source::Aof || file.starts_with(MAGIC);
        loader.phase = if has_snapshot { Phase::Header } else { Phase::Commands };
        loader.reader = Reader::new(file.clone(), has_snapshot);
        (loader.at, loader.db, loader.file_started_at) = (0, Db(0), self.host.now);
        loader.valid_up_to = 0;
        self.loader = Some(loader);
        self.then(Server::continue_loading);
    }

    fn continue_loading(&mut self) {
        let Some(mut loader) = self.loader.take() else { return };
        let progress = match loader.phase {
            Phase::Header => self.load_header(&mut loader),
            Phase::Snapshot { version } => self.load_records(&mut loader, version),
            Phase::Commands => self.replay_commands(&mut loader),
        };
        match progress {
            Progress::Fatal => return self.exit(1),
            Progress::FileDone => {
                if loader.source == Source::Aof && self.is_multi_part() && loader.size() > 0 {
                    let kind = if loader.index == 0 && self.aof.manifest.base.is_some() { "base" } else { "incr" };
                    let took = seconds(self.host.busy_until - loader.file_started_at);
                    self.notice(format!("DB loaded from {kind} file {}: {took}", loader.name()));
                }
                loader.index += 1;
                return self.open_next_file(loader);
            }
            // DEBUG RELOAD is a command itself, and commands do not nest here.
            Progress::Yield if self.running.is_none() => {
                self.serve_clients();
                self.then(Server::send_replies);
            }
            Progress::Yield | Progress::More => {}
        }
        self.loader = Some(loader);
        self.then(Server::continue_loading);
    }

    fn too_large(&mut self) -> Progress {
        self.warn("The data set is larger than the 1 GiB that Durascope simulates. Exiting.");
        Progress::Fatal
    }

    fn tell_ledger_of_load(&mut self, loader: &Loader) {
        let ledger = &mut self.host.ledger;
        let is_other_data = ledger.writes_in(loader.version) != ledger.live() || loader.origin != ledger.origins.live();
        ledger.restore(loader.version);
        ledger.origins.note_load(loader.origin);
        if loader.source != Source::Reload {
            ledger.origins.note_start();
        }

        // An AOF goes on from here, but replaying it no longer leads to what is in memory.
        let out_of_step = match self.aof.flaw {
            Some((file, _)) => Some(file),
            None => self.aof.file.filter(|_| is_other_data),
        };
        if let Some(file) = out_of_step {
            ledger.origins.note_file_out_of_step(file);
        }
    }

    fn finish_loading(&mut self, loader: &Loader) {
        (self.stats.keys_loaded, self.stats.keys_expired_at_load) = (loader.loaded, loader.expired);
        self.tell_ledger_of_load(loader);
        self.sweeps.forget();
        self.report_faults(0);
        let took = seconds(self.host.busy_until.max(self.host.now) - loader.started_at);
        match loader.source {
            Source::Rdb if loader.any_bytes => self.notice(format!("DB loaded from disk: {took}")),
            Source::Aof if loader.any_bytes || (self.is_multi_part() && !loader.files.is_empty()) => {
                self.notice(format!("DB loaded from append only file: {took}"))
            }
            _ => {}
        }
    }
}
