//! Serialises the keyspace a few keys at a time: `rdbSaveRio` as an RDB, `rewriteAppendOnlyFileRio` as commands.
//!
//! SAVE and both kinds of child use it. All that differs is the page table that it reads through.
//!
//! Left out: functions, modules' data, and the LRU times that an RDB can hold.

use std::{collections::BTreeSet, sync::Arc};

use super::{
    Server,
    config::Config,
    event::{EventData, Job, Lane},
    host::{DIRECTORY, Host, Io},
    ledger::Version,
    profile::ProfileSpec,
    replication,
    rio::{AutoSync, Rio},
    shortcut::Shortcut,
};
use crate::{
    format::{Bytes, aof, rdb::Writer},
    os::{Micros, disk::Inode, memory::Mem},
    store::{
        dict::{Entry, Walk},
        keyspace::{DATABASES, Db},
        object::Obj,
        transfer,
    },
};

/// stdio writes whole buffers, so a small file stays empty until the end.
const STDIO_BUFFER_BYTES: usize = 4096;
/// A snapshot takes about this many steps, within the two limits that keep each step short.
const STEPS: usize = 64;
const MAX_KEYS_PER_STEP: usize = 2048;
const MAX_BYTES_PER_STEP: usize = 1 << 20;

/// What a saver writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A snapshot.
    Rdb,
    /// An RDB that begins an AOF.
    Preamble,
    /// The commands that would build each key.
    Commands,
}

/// How far a save has got, in keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SaveProgress {
    /// Those that it has come to, the skipped ones included.
    pub done: usize,
    /// Those that it has left out because they had expired.
    pub skipped: usize,
    /// Those that there were when it began.
    pub total: usize,
}

/// Where a saver's bytes go.
#[derive(Clone)]
enum Destination {
    /// It has not been told yet.
    Undecided,
    File(Rio),
    /// A replica's connection, with all that has been written to it. Clones share the pieces.
    Socket(Vec<Arc<[u8]>>),
}

/// A save under way.
#[derive(Clone)]
pub struct Saver {
    progress: SaveProgress,
    /// The database that it is in, and its place there. The walk is `None` until the database's header is out.
    db: usize,
    walk: Option<Walk>,

    /// `None` for commands, which need no state.
    rdb_writer: Option<Writer>,
    /// stdio's buffer.
    unwritten: Bytes,
    destination: Destination,
    auto_sync: AutoSync,
    bytes_written: usize,
    /// The bytes of `.memory dataset` that it writes besides the keys, and how many of them it has written.
    ballast: u64,
    ballast_written: u64,

    /// Keys whose deadline is before this are left out.
    skips_before_ms: Option<i64>,
    has_checksum: bool,
    delay_per_key: Micros,
    /// For the ledger: the data set that the finished file will hold.
    version: Version,
}

/// The name under which process `pid` writes a file until it is whole.
pub fn temp_name(job: Job, pid: u32) -> String {
    match job {
        Job::Rdb => format!("temp-{pid}.rdb"),
        Job::Aof => format!("temp-rewriteaof-{pid}.aof"),
    }
}

/// The warning for a temporary file that could not be created.
pub fn create_failure(spec: &ProfileSpec, config: &Config, job: Job, temp: &str, error: &str) -> String {
    match job {
        Job::Rdb => {
            let file = (spec.messages.unopened_rdb)(&config.dbfilename.0, temp);
            format!("Failed opening {file} (in server root dir {DIRECTORY}) for saving: {error}")
        }
        Job::Aof => format!("Opening the temp file for AOF rewrite in rewriteAppendOnlyFile(): {error}"),
    }
}

/// The warning for a temporary file that could not be written or synced. `function` is the one that failed.
pub fn write_failure(spec: &ProfileSpec, job: Job, function: &str, error: &str) -> String {
    match job {
        Job::Rdb => format!("{}: {error}", (spec.messages.rdb_write_failed)(function)),
        Job::Aof => format!("Write error writing append only file on disk: {error}"),
    }
}

/// The warning for a temporary file that could not be given its real name.
pub fn rename_failure(job: Job, temp: &str, target: &str, error: &str) -> String {
    match job {
        Job::Rdb => format!(
            "Error moving temp DB file {temp} on the final destination {target} (in server root dir {DIRECTORY}): {error}"
        ),
        Job::Aof => format!("Error moving temp append only file on the final destination: {error}"),
    }
}

/// The file that SAVE would write now, if it has at most `max_keys` keys; else one with that many.
/// Those of the `wanted` keys that would be left out come after them.
pub fn snapshot_now(server: &Server, max_keys: usize, wanted: &BTreeSet<(Db, Bytes)>) -> Bytes {
    let store = &server.store;
    let mut saver = Saver::new(server, Shape::Rdb);
    while saver.progress.done < max_keys && !saver.is_done() {
        saver.save_next_key(store);
    }
    if !saver.is_done() {
        let saved: Vec<Entry> = Db::all().flat_map(|db| db.keys().entries(store)).take(max_keys).collect();
        for &(db, ref key) in wanted {
            let Some(entry) = db.keys().find(store, key).filter(|entry| !saved.contains(entry)) else { continue };
            if db.0 != saver.db {
                saver.db = db.0;
                saver.begin_database(store, db);
            }
            saver.save_key_value_pair(store, db, entry);
        }
    }
    saver.finish();
    saver.unwritten
}

/// `rdbSaveInfoAuxFields`, after the header.
fn begin_rdb(server: &Server, shape: Shape) -> Writer {
    let mut writer = Writer::new(server.spec.rdb_version, server.config.rdbcompression);
    writer.header();
    writer.aux("redis-ver", server.spec.version);
    writer.aux("redis-bits", 64);
    writer.aux("ctime", server.host.now_s());
    writer.aux("used-mem", server.used_memory());
    if let Some(stream) = replication::stream(server).filter(|_| shape == Shape::Rdb) {
        writer.aux("repl-stream-db", stream.db().0);
        writer.aux("repl-id", stream.id());
        writer.aux("repl-offset", stream.offset());
    }
    writer.aux(server.spec.preamble_aux_field, u8::from(shape == Shape::Preamble));
    writer
}

/// What `rdb-save-incremental-fsync` or `aof-rewrite-incremental-fsync` means in this release.
fn auto_sync(server: &Server, shape: Shape) -> AutoSync {
    let is_incremental = match shape {
        Shape::Rdb => server.config.rdb_save_incremental_fsync,
        Shape::Preamble | Shape::Commands => server.config.aof_rewrite_incremental_fsync,
    };
    if !is_incremental {
        AutoSync::Never
    } else if server.spec.waits_for_incremental_fsync {
        AutoSync::Fsync
    } else if server.host.takes(Shortcut::NoIncrementalWriteback) {
        AutoSync::Never
    } else {
        AutoSync::Writeback
    }
}

/// The part of `.memory dataset` that no key stands for. It matters only to a disk whose bandwidth is limited.
fn ballast(server: &Server) -> u64 {
    let model = &server.host.model;
    match model.disk_bandwidth {
        Some(_) => model.dataset_bytes.saturating_sub(server.store.heap.allocator.used_bytes()),
        None => 0,
    }
}

impl Saver {
    /// It copies the settings that it needs, as a forked child would have its own.
    pub fn new(server: &Server, shape: Shape) -> Saver {
        let Server { config, spec, host, .. } = server;
        let mut unwritten = Bytes::new();
        if shape == Shape::Commands && config.aof_timestamp_enabled {
            unwritten = format!("#TS:{}\r\n", host.now_s()).into_bytes();
        }
        Saver {
            progress: SaveProgress { done: 0, skipped: 0, total: Db::total_keys(&server.store) },
            db: 0,
            walk: None,
            rdb_writer: (shape != Shape::Commands).then(|| begin_rdb(server, shape)),
            unwritten,
            destination: Destination::Undecided,
            auto_sync: auto_sync(server, shape),
            bytes_written: 0,
            ballast: ballast(server),
            ballast_written: 0,
            skips_before_ms: (!spec.saves_expired_keys).then(|| host.now_ms()),
            has_checksum: config.rdbchecksum,
            delay_per_key: config.rdb_key_save_delay.0,
            version: host.ledger.version(),
        }
    }

    /// Gives it its file, before the first key.
    pub fn write_to(&mut self, file: Inode) {
        assert!(matches!(self.destination, Destination::Undecided), "a saver writes one file");
        self.destination = Destination::File(Rio::new(file, self.auto_sync));
    }

    /// Has it write to a replica's socket instead. Ballast stands for work of the disk's, so there is none.
    pub fn write_to_socket(&mut self) {
        self.destination = Destination::Socket(Vec::new());
        self.leave_out_ballast();
    }

    /// Whether it writes to a socket, and so to no file.
    pub fn writes_to_socket(&self) -> bool {
        matches!(self.destination, Destination::Socket(_))
    }

    /// All that it has written to its socket.
    pub fn streamed_bytes(&self) -> Bytes {
        let Destination::Socket(pieces) = &self.destination else { unreachable!("only a diskless sync asks") };
        pieces.concat()
    }

    /// The data set is empty, however large `.memory dataset` counts the process as.
    pub fn leave_out_ballast(&mut self) {
        self.ballast = 0;
    }

    /// The data set that it saves.
    pub fn version(&self) -> Version {
        self.version
    }

    /// How many bytes of ballast it has to write in all.
    pub fn ballast(&self) -> u64 {
        self.ballast
    }

    /// How many of those it has written.
    pub fn ballast_written(&self) -> u64 {
        self.ballast_written
    }

    /// `None` until it has been given one.
    pub fn file(&self) -> Option<Inode> {
        match &self.destination {
            Destination::File(rio) => Some(rio.file()),
            Destination::Undecided | Destination::Socket(_) => None,
        }
    }

    /// How many keys it has come to.
    pub fn progress(&self) -> SaveProgress {
        self.progress
    }

    /// How much of the file has reached the page cache, or the socket.
    pub fn bytes_written(&self) -> usize {
        self.bytes_written
    }

    /// Whether every key has been serialised.
    pub fn is_done(&self) -> bool {
        self.db == DATABASES
    }

    /// Serialises some keys as `memory` has them, and writes what that yields.
    pub fn save_some(&mut self, memory: &impl Mem, host: &mut Host, lane: Lane) -> Io<()> {
        let total = self.progress.total;
        let done_before = self.progress.done;
        let stop_at = done_before + (total / STEPS).clamp(1, MAX_KEYS_PER_STEP);
        let ballast_owed = self.ballast_before_key(stop_at).saturating_sub(self.ballast_written);
        if let Destination::File(rio) = &mut self.destination
            && ballast_owed > 0
        {
            self.ballast_written += rio.write_ballast(host, lane, ballast_owed)?;
            return Ok(());
        }

        while self.progress.done < stop_at && self.buffered_bytes() < MAX_BYTES_PER_STEP && !self.is_done() {
            self.save_next_key(memory);
        }
        if self.progress.done == total {
            self.finish();
        }
        self.drain_rdb_writer();

        let SaveProgress { done, skipped, .. } = self.progress;
        let cost = self.cost_of(done - done_before, host, lane);
        host.spend(lane, cost, EventData::SaveKeys { done, skipped, total });
        let whole_buffers = self.unwritten.len() - self.unwritten.len() % STDIO_BUFFER_BYTES;
        self.write(host, lane, whole_buffers)
    }

    /// `fflush`. From here on the file holds a whole snapshot.
    pub fn flush(&mut self, host: &mut Host, lane: Lane) -> Io<()> {
        assert!(self.is_done(), "only the end of the file is flushed");
        self.write(host, lane, self.unwritten.len())?;
        match self.file() {
            Some(file) => host.ledger.mark_snapshot(&host.disk, file, self.bytes_written, self.version),
            None => host.emit(lane, EventData::StreamSnapshot { bytes: self.bytes_written }),
        }
        Ok(())
    }

    /// The ballast is spread among the keys, so that the count of keys says how far the save has got.
    fn ballast_before_key(&self, key: usize) -> u64 {
        let total = self.progress.total;
        if key >= total { self.ballast } else { self.ballast * key as u64 / total as u64 }
    }

    /// Serialises the next key, after its database's header if it is the first there. Without one, it is done.
    fn save_next_key(&mut self, memory: &impl Mem) {
        while !self.is_done() {
            let db = Db(self.db);
            if self.walk.is_none() && db.keys().len(memory) > 0 {
                self.begin_database(memory, db);
            }
            if let Some(entry) = self.walk.as_mut().and_then(|walk| db.keys().next(memory, walk)) {
                self.save_key_value_pair(memory, db, entry);
                return;
            }
            self.db += 1;
            self.walk = None;
        }
    }

    fn begin_database(&mut self, memory: &impl Mem, db: Db) {
        match &mut self.rdb_writer {
            Some(writer) => writer.database(db.0, db.keys().len(memory), db.expires().len(memory)),
            None => aof::put_select(&mut self.unwritten, db.0),
        }
        self.walk = Some(Walk::default());
    }

    fn save_key_value_pair(&mut self, memory: &impl Mem, db: Db, entry: Entry) {
        self.progress.done += 1;
        let key = entry.name(memory);
        let deadline_ms = db.deadline(memory, &key);
        if let (Some(deadline_ms), Some(now_ms)) = (deadline_ms, self.skips_before_ms)
            && deadline_ms < now_ms
        {
            self.progress.skipped += 1;
            return;
        }
        let value = transfer::export(memory, Obj(entry.value(memory)));
        match &mut self.rdb_writer {
            Some(writer) => writer.entry(&key, &value, deadline_ms),
            None => aof::put_key(&mut self.unwritten, &key, value, deadline_ms),
        }
    }

    /// Ends an RDB with its checksum. Commands need no ending.
    fn finish(&mut self) {
        self.db = DATABASES;
        if let Some(writer) = &mut self.rdb_writer {
            writer.end(self.has_checksum);
        }
        self.drain_rdb_writer();
    }

    fn buffered_bytes(&self) -> usize {
        self.unwritten.len() + self.rdb_writer.as_ref().map_or(0, Writer::pending)
    }

    fn drain_rdb_writer(&mut self) {
        if let Some(writer) = &mut self.rdb_writer {
            writer.drain_into(&mut self.unwritten);
        }
    }

    /// The time that serialising `keys` has taken. A child may be slowed down, so that it can be watched.
    fn cost_of(&self, keys: usize, host: &Host, lane: Lane) -> Micros {
        let keys = keys as i64;
        let work = keys * (host.model.key + self.delay_per_key) + host.model.copy_cost(self.unwritten.len());
        let whole_duration = if lane == Lane::Child { host.model.child_duration } else { 0 };
        let share_of_duration = match self.progress.total as i64 {
            0 => whole_duration,
            total => whole_duration * keys / total,
        };
        work.max(share_of_duration)
    }

    /// Moves `count` bytes from stdio's buffer to the page cache.
    fn write(&mut self, host: &mut Host, lane: Lane, count: usize) -> Io<()> {
        let bytes = &self.unwritten[..count];
        match &mut self.destination {
            Destination::File(rio) => rio.write(host, lane, bytes)?,
            Destination::Socket(pieces) => pieces.push(bytes.into()),
            Destination::Undecided => unreachable!("the file is created first"),
        }
        self.unwritten.drain(..count);
        self.bytes_written += count;
        Ok(())
    }
}
