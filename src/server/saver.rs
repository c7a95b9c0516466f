//! Serialises the keyspace a few keys at a time: `rdbSaveRio` as an RDB, `rewriteAppendOnlyFileRio` as commands.
//!
//! SAVE and both kinds of child use it. All that differs is the page table that it reads through.
//!
//! Left out: functions, modules' data, and the replication fields and LRU times that an RDB can hold.

use super::{
    Server,
    config::Config,
    event::{EventData, Job, Lane},
    host::{DIRECTORY, ENOSPC, Host, Io},
    ledger::Version,
    profile::ProfileSpec,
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
/// Redis's `REDIS_AUTOSYNC_BYTES`.
const INCREMENTAL_FSYNC_BYTES: usize = 32 << 20;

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
    file: Option<Inode>,
    bytes_written: usize,
    /// The size at which to sync next, so that the last fsync is not a long one.
    next_fsync_at: Option<usize>,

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

/// The warning for a temporary file that could not be written.
pub fn write_failure(spec: &ProfileSpec, job: Job, error: &str) -> String {
    match job {
        Job::Rdb => format!("{}: {error}", spec.messages.rdb_write_failed),
        Job::Aof => format!("Write error writing append only file on disk: {error}"),
    }
}

/// The file that SAVE would write now, if it has at most `max_keys` keys; else one with that many.
pub fn snapshot_now(server: &Server, max_keys: usize) -> Bytes {
    let mut saver = Saver::new(server, Shape::Rdb);
    while saver.progress.done < max_keys && !saver.is_done() {
        saver.save_next_key(&server.store);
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
    writer.aux(server.spec.preamble_aux_field, u8::from(shape == Shape::Preamble));
    writer
}

impl Saver {
    /// It copies the settings that it needs, as a forked child would have its own.
    pub fn new(server: &Server, shape: Shape) -> Saver {
        let Server { config, spec, host, .. } = server;
        let mut unwritten = Bytes::new();
        if shape == Shape::Commands && config.aof_timestamp_enabled {
            unwritten = format!("#TS:{}\r\n", host.now_s()).into_bytes();
        }
        let is_incremental = match shape {
            Shape::Rdb => config.rdb_save_incremental_fsync,
            Shape::Preamble | Shape::Commands => config.aof_rewrite_incremental_fsync,
        };
        Saver {
            progress: SaveProgress { done: 0, skipped: 0, total: Db::total_keys(&server.store) },
            db: 0,
            walk: None,
            rdb_writer: (shape != Shape::Commands).then(|| begin_rdb(server, shape)),
            unwritten,
            file: None,
            bytes_written: 0,
            next_fsync_at: (is_incremental && spec.waits_for_incremental_fsync).then_some(INCREMENTAL_FSYNC_BYTES),
            skips_before_ms: (!spec.saves_expired_keys).then(|| host.now_ms()),
            has_checksum: config.rdbchecksum,
            delay_per_key: config.rdb_key_save_delay.0,
            version: host.ledger.version(),
        }
    }

    /// Gives it its file, before the first key.
    pub fn write_to(&mut self, file: Inode) {
        assert!(self.file.is_none(), "a saver writes one file");
        self.file = Some(file);
    }

    /// `None` until it has been given one.
    pub fn file(&self) -> Option<Inode> {
        self.file
    }

    /// How many keys it has come to.
    pub fn progress(&self) -> SaveProgress {
        self.progress
    }

    /// How much of the file has reached the page cache.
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
        let file = self.file.expect("the file is created first");
        host.ledger.mark_snapshot(&host.disk, file, self.bytes_written, self.version);
        Ok(())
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
        let file = self.file.expect("the file is created first");
        host.write(lane, file, &self.unwritten[..count]).map_err(|_| ENOSPC)?;
        self.unwritten.drain(..count);
        self.bytes_written += count;
        if self.next_fsync_at.is_some_and(|size| self.bytes_written >= size) {
            self.next_fsync_at = Some(self.bytes_written + INCREMENTAL_FSYNC_BYTES);
            host.fsync(lane, file);
        }
        Ok(())
    }
}
