//! Serialises the keyspace a few keys at a time, as an RDB or as commands. SAVE and both kinds of
//! child use it; all that differs is the page table it reads through.

use super::{
    Server,
    event::{EventData, Lane},
    host::{ENOSPC, Host, Io},
    ledger::{Mark, Version},
    profile::Release,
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
const STDIO_BUFFER: usize = 4096;
/// A snapshot takes about this many steps, within the two limits that keep each step short.
const STEPS: usize = 64;
const MAX_KEYS_PER_STEP: usize = 2048;
const MAX_BYTES_PER_STEP: usize = 1 << 20;
const INCREMENTAL_FSYNC_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Rdb,
    /// An RDB that begins an AOF.
    Preamble,
    Commands,
}

#[derive(Clone)]
pub struct Saver {
    /// Keys that it has come to, those it left out included.
    pub done: usize,
    /// Keys that it left out because they had expired.
    pub skipped: usize,
    pub total: usize,
    pub file: Option<Inode>,
    /// The entry that was saved last.
    pub last: Option<Entry>,
    pub bytes_out: usize,
    version: Version,
    writer: Option<Writer>,
    pending: Bytes,
    db: usize,
    /// `None` until the database's header is out.
    walk: Option<Walk>,
    drop_expired_at_ms: Option<i64>,
    rdbchecksum: bool,
    key_delay: Micros,
    /// 6.2 syncs as it goes, so that the last fsync is not a long one. 7.0 only starts the writeback.
    next_fsync: Option<usize>,
}

impl Server {
    pub fn saver(&self, shape: Shape) -> Saver {
        let (config, v7) = (&self.config, self.release() == Release::V7_0);
        let writer = (shape != Shape::Commands).then(|| {
            let mut writer = Writer::new(self.spec.rdb_version, config.rdbcompression);
            writer.header();
            writer.aux("redis-ver", self.spec.version);
            writer.aux("redis-bits", 64);
            writer.aux("ctime", self.host.now_s());
            writer.aux("used-mem", self.used_memory());
            writer.aux(if v7 { "aof-base" } else { "aof-preamble" }, u8::from(shape == Shape::Preamble));
            writer
        });
        let stamped = shape == Shape::Commands && config.aof_timestamp_enabled;
        let incremental =
            if shape == Shape::Rdb { config.rdb_save_incremental_fsync } else { config.aof_rewrite_incremental_fsync };
        Saver {
            done: 0,
            skipped: 0,
            total: Db::total_keys(&self.store),
            file: None,
            last: None,
            bytes_out: 0,
            version: self.host.ledger.version(),
            writer,
            pending: if stamped { format!("#TS:{}\r\n", self.host.now_s()).into_bytes() } else { Bytes::new() },
            db: 0,
            walk: None,
            drop_expired_at_ms: (!self.spec.saves_expired_keys).then(|| self.host.now_ms()),
            rdbchecksum: config.rdbchecksum,
            key_delay: config.rdb_key_save_delay.0,
            next_fsync: (incremental && !v7).then_some(INCREMENTAL_FSYNC_BYTES),
        }
    }

    /// The file that SAVE would write now, if it has at most `most_keys` keys; else one with that many.
    pub fn snapshot_now(&self, most_keys: usize) -> Bytes {
        let mut saver = self.saver(Shape::Rdb);
        while saver.done < most_keys && saver.save_key(&self.store) {}
        saver.end();
        saver.pending
    }
}

impl Saver {
    pub fn is_done(&self) -> bool {
        self.db == DATABASES
    }

    /// Returns whether there was another key.
    fn save_key(&mut self, m: &impl Mem) -> bool {
        while !self.is_done() {
            let db = Db(self.db);
            if self.walk.is_none() && db.keys().len(m) > 0 {
                match &mut self.writer {
                    Some(writer) => writer.database(db.0, db.keys().len(m), db.expires().len(m)),
                    None => aof::put_select(&mut self.pending, db.0),
                }
                self.walk = Some(Walk::default());
            }
            let Some(entry) = self.walk.as_mut().and_then(|walk| db.keys().next(m, walk)) else {
                (self.db, self.walk) = (self.db + 1, None);
                continue;
            };
            (self.done, self.last) = (self.done + 1, Some(entry));
            let key = entry.name(m);
            let deadline_ms = db.deadline(m, &key);
            if deadline_ms.zip(self.drop_expired_at_ms).is_none_or(|(deadline, now)| deadline >= now) {
                let value = transfer::export(m, Obj(entry.value(m)));
                match &mut self.writer {
                    Some(writer) => writer.entry(&key, &value, deadline_ms),
                    None => aof::put_key(&mut self.pending, &key, value, deadline_ms),
                }
            } else {
                self.skipped += 1;
            }
            return true;
        }
        false
    }

    fn collect(&mut self) {
        if let Some(writer) = &mut self.writer {
            writer.drain_into(&mut self.pending);
        }
    }

    fn end(&mut self) {
        self.writer.iter_mut().for_each(|writer| writer.end(self.rdbchecksum));
        self.collect();
    }

    /// Saves some keys, spreading all of them over at least `duration`, and writes what that yields.
    pub fn step(&mut self, m: &impl Mem, host: &mut Host, lane: Lane, duration: Micros) -> Io<()> {
        let before = self.done;
        let batch = (self.total / STEPS).clamp(1, MAX_KEYS_PER_STEP);
        let held = |saver: &Saver| saver.pending.len() + saver.writer.as_ref().map_or(0, Writer::pending);
        while self.done - before < batch && held(self) < MAX_BYTES_PER_STEP && self.save_key(m) {}
        if self.done == self.total {
            self.db = DATABASES;
            self.end();
        }
        self.collect();

        let count = (self.done - before) as i64;
        let work = count * (host.model.key + self.key_delay) + host.model.copy_cost(self.pending.len());
        let share = if self.total == 0 { duration } else { duration * count / self.total as i64 };
        host.spend(
            lane,
            work.max(share),
            EventData::SaveKeys { done: self.done, skipped: self.skipped, total: self.total },
        );
        let whole_buffers = self.pending.len() - self.pending.len() % STDIO_BUFFER;
        self.write(host, lane, whole_buffers)
    }

    fn write(&mut self, host: &mut Host, lane: Lane, count: usize) -> Io<()> {
        let file = self.file.expect("the file is created first");
        host.write(lane, file, &self.pending[..count]).map_err(|_| ENOSPC)?;
        self.pending.drain(..count);
        self.bytes_out += count;
        if self.next_fsync.is_some_and(|at| self.bytes_out >= at) {
            self.next_fsync = Some(self.bytes_out + INCREMENTAL_FSYNC_BYTES);
            host.fsync(lane, file);
        }
        Ok(())
    }

    /// `fflush`. From here on the file holds a whole snapshot.
    pub fn flush(&mut self, host: &mut Host, lane: Lane) -> Io<()> {
        self.write(host, lane, self.pending.len())?;
        let mark = Mark { bytes: 0..self.bytes_out, version: self.version, first: None };
        host.ledger.mark(&host.disk, self.file.expect("the file is created first"), [mark].into_iter());
        Ok(())
    }
}
