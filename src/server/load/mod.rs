//! Loading, a few records at a time: [`snapshot`] is `rdbLoadRio`, and [`replay`] is `loadAppendOnlyFile`.
//!
//! The event loop does not turn meanwhile. Now and then the loader lets clients in, mostly to be told `-LOADING`, and
//! the cron not at all. A file that cannot be loaded ends the process: to serve part of the data as if it were the
//! whole would be worse. Only DEBUG RELOAD can fail and go on.

mod reader;
mod replay;
mod snapshot;

use self::{reader::Reader, replay::FakeClient};
use super::{
    Server, child,
    control::debug,
    event::Job,
    ledger::{Contents, NO_WRITE, OpenLog},
    recovery::{Crash, DiskAfter},
    step::Step,
};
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
const MAX_BYTES_PER_STEP: usize = 1 << 20;
const MAX_RECORDS_PER_STEP: u64 = 2048;

/// `processEventsWhileBlocked`, after the sockets have been read: a turn of the event loop without timers or the AOF.
const PROCESS_EVENTS_WHILE_BLOCKED: &[Step] = &[Step::ProcessCommand, Step::HandleClientsWithPendingWrites];

/// What is being loaded, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The snapshot, at startup.
    Rdb,
    /// The AOF, at startup.
    Aof,
    /// The snapshot, for DEBUG RELOAD.
    DebugReload,
    /// The snapshot that a replica has been sent.
    FullSync,
}

/// What comes next in the open file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Header,
    Snapshot { version: u32 },
    Commands,
}

/// How a step of loading ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    More,
    /// There is more, but clients get their turn first.
    Yield,
    FileDone,
    /// The file is damaged, and the server goes on with the keys that it has read so far.
    GaveUp,
}

/// Loading cannot go on. The cause is in the log.
struct Fatal;

/// The file that is being read.
#[derive(Clone)]
struct OpenFile {
    reader: Reader,
    offset: usize,
    phase: Phase,
    /// The database that its keys or commands are for.
    db: Db,
    /// Where a cut tail would begin. Only a command moves it, so a preamble alone leaves it at 0.
    valid_up_to: usize,
    opened_at: Micros,
}

impl OpenFile {
    fn new(file: File, has_snapshot: bool, now: Micros) -> OpenFile {
        OpenFile {
            reader: Reader::new(file, has_snapshot),
            offset: 0,
            phase: if has_snapshot { Phase::Header } else { Phase::Commands },
            db: Db(0),
            valid_up_to: 0,
            opened_at: now,
        }
    }

    fn size(&self) -> usize {
        self.reader.size()
    }

    /// The offset at which a step that begins now should stop.
    fn step_end(&self) -> usize {
        self.offset + (self.size() / STEPS).clamp(1, MAX_BYTES_PER_STEP)
    }
}

/// A load under way.
#[derive(Clone)]
pub struct Loader {
    source: Source,
    paths: Vec<String>,
    /// Which of the paths is open.
    index: usize,
    file: OpenFile,
    fake_client: FakeClient,
    keys_loaded: u64,
    keys_expired: u64,
    commands_replayed: u64,
    /// The size of all the files, and of those before the open one.
    total_bytes: usize,
    earlier_bytes: usize,
    /// The `used-mem` of the snapshot, once that has been read.
    saved_used_memory: i64,
    started_at: Micros,
    /// For the ledger: what the files held before any was cut.
    contents: Contents,
}

impl Loader {
    /// The file that is being read.
    pub fn path(&self) -> &str {
        &self.paths[self.index]
    }

    /// How much of that file has been read.
    pub fn offset(&self) -> usize {
        self.file.offset
    }

    /// The size of that file.
    pub fn size(&self) -> usize {
        self.file.size()
    }

    /// How much of all its files has been read.
    pub fn loaded_bytes(&self) -> usize {
        self.earlier_bytes + self.offset()
    }

    /// The size of all its files.
    pub fn total_bytes(&self) -> usize {
        self.total_bytes
    }

    /// When it began.
    pub fn started_at(&self) -> Micros {
        self.started_at
    }

    /// The memory that the server which wrote the snapshot was using. 0 if no snapshot has said.
    pub fn saved_used_memory(&self) -> i64 {
        self.saved_used_memory
    }

    /// The real memory that it holds and `disk` does not.
    pub fn bytes_apart_from(&self, disk: &Disk) -> u64 {
        self.file.reader.bytes_apart_from(disk) as u64 + self.fake_client.queued_bytes(self.file.offset)
    }

    /// The file's name without its directory.
    fn name(&self) -> &str {
        file_name(self.path())
    }

    /// How the log says which file it means. Where the AOF is a single file, it says nothing.
    fn which(&self, server: &Server) -> String {
        (server.spec.messages.which_aof)(self.name())
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}

/// How long ago `start` was, as the log says it.
fn time_since(server: &Server, start: Micros) -> String {
    format!("{:.3} seconds", (server.host.busy_until() - start) as f64 / SECOND as f64)
}

/// Loads the files at `paths` in order, or ends the process. With none, the data set is empty.
pub fn load(server: &mut Server, source: Source, paths: Vec<String>) {
    let disk = DiskAfter::new(&server.host, Crash::Kill);
    if let Some(missing) = paths.iter().find(|path| disk.file(path).is_none()) {
        let name = file_name(missing);
        server.host.warn(format!("Unable to obtain the AOF file {name} length. stat: No such file or directory"));
        server.exit_with_error();
        return;
    }
    let now = server.host.now();
    let loader = Loader {
        source,
        index: 0,
        file: OpenFile::new(File::default(), false, now),
        fake_client: FakeClient::default(),
        keys_loaded: 0,
        keys_expired: 0,
        commands_replayed: 0,
        total_bytes: paths.iter().filter_map(|path| disk.file(path)).map(|file| file.size).sum(),
        earlier_bytes: 0,
        saved_used_memory: 0,
        started_at: now,
        contents: disk.contents(&paths),
        paths,
    };
    open_next_file(server, loader);
}

/// Opens the file that the loader has come to. If there is none, loading is over.
fn open_next_file(server: &mut Server, mut loader: Loader) {
    let disk = &server.host.disk;
    let Some(file) = loader.paths.get(loader.index).and_then(|path| disk.file(disk.lookup(path)?)) else {
        finish_loading(server, &loader);
        return;
    };
    // An AOF's name says nothing of its format. Its first bytes do.
    let has_snapshot = loader.source != Source::Aof || file.starts_with(MAGIC);
    loader.file = OpenFile::new(file.clone(), has_snapshot, server.host.now());
    go_on(server, loader);
}

fn go_on(server: &mut Server, loader: Loader) {
    server.main.call(if loader.file.phase == Phase::Commands {
        &[Step::LoadAppendOnlyFile]
    } else {
        &[Step::RdbLoadRio]
    });
    server.loader = Some(loader);
}

/// One step of loading.
pub fn load_some(server: &mut Server) {
    let mut loader = server.loader.take().expect("a load is under way");
    let progress = match loader.file.phase {
        Phase::Header => snapshot::load_header(server, &mut loader),
        Phase::Snapshot { version } => snapshot::load_records(server, &mut loader, version),
        Phase::Commands => replay::replay_commands(server, &mut loader),
    };
    match progress {
        Err(Fatal) => server.exit_with_error(),
        Ok(Progress::More) => go_on(server, loader),
        Ok(Progress::Yield) => {
            // DEBUG RELOAD is a command itself, and commands do not nest here.
            if server.clients.running().is_none() {
                server.clients.read_sockets();
                server.main.call(PROCESS_EVENTS_WHILE_BLOCKED);
            }
            server.main.call(&[Step::WhileBlockedCron]);
            go_on(server, loader);
        }
        Ok(Progress::FileDone) => {
            log_part_loaded(server, &loader);
            loader.earlier_bytes += loader.size();
            loader.index += 1;
            open_next_file(server, loader);
        }
        Ok(Progress::GaveUp) => {
            // Some of a snapshot's keys are not the data set of any moment, so no write counts as being in memory.
            loader.paths.clear();
            loader.contents = DiskAfter::new(&server.host, Crash::Kill).contents(&loader.paths);
            finish_loading(server, &loader);
            if loader.keys_loaded > 0 {
                server.host.ledger.origins.note_memory_out_of_step();
            }
        }
    }
}

fn log_part_loaded(server: &mut Server, loader: &Loader) {
    if loader.source == Source::Aof && server.spec.has_multi_part_aof() && loader.size() > 0 {
        let is_base = loader.index == 0 && server.aof.parts().manifest().base.is_some();
        let kind = if is_base { "base" } else { "incr" };
        let took = time_since(server, loader.file.opened_at);
        server.host.notice(format!("DB loaded from {kind} file {}: {took}", loader.name()));
    }
}

fn finish_loading(server: &mut Server, loader: &Loader) {
    server.stats.keys_loaded = loader.keys_loaded;
    server.stats.keys_expired_at_load = loader.keys_expired;
    if matches!(loader.source, Source::DebugReload | Source::FullSync) {
        let is_being_rewritten = server.child_job() == Some(Job::Aof);
        let log = server.aof.file().map(|file| OpenLog { file, is_being_rewritten });
        server.host.ledger.note_reload(&loader.contents, loader.keys_loaded, log);
    } else {
        server.host.ledger.note_load(&loader.contents);
    }
    server.expiry.note_write();
    child::charge_for_stores(server, NO_WRITE);

    let took = time_since(server, loader.started_at);
    let has_parts = server.spec.has_multi_part_aof() && !loader.paths.is_empty();
    match loader.source {
        Source::Rdb if loader.total_bytes > 0 => server.host.notice(format!("DB loaded from disk: {took}")),
        Source::Aof if loader.total_bytes > 0 || has_parts => {
            server.host.notice(format!("DB loaded from append only file: {took}"));
        }
        Source::DebugReload => debug::finish_reload(server, !loader.paths.is_empty()),
        _ => {}
    }
}

/// Logs why loading cannot go on.
fn fatal(server: &mut Server, warning: impl Into<String>) -> Fatal {
    server.host.warn(warning);
    Fatal
}

/// Real Redis would go on until the machine's memory ran out.
fn check_room(server: &mut Server) -> Result<(), Fatal> {
    if server.room() == 0 {
        return Err(fatal(server, "The data set is larger than the 1 GiB that Durascope simulates. Exiting."));
    }
    Ok(())
}

/// The time that `count` keys or commands in `bytes` take, at `per_thousand` and the delay that the settings add.
fn cost_of(server: &Server, count: u64, per_thousand: Micros, bytes: usize) -> Micros {
    let per_thousand = per_thousand + 1000 * server.config.key_load_delay.0;
    count as i64 * per_thousand / 1000 + server.host.model.copy_cost(bytes)
}
