//! `rdbLoadRio`: an RDB file, or the preamble of an AOF.

use super::{Loader, MAX_RECORDS_PER_STEP, Phase, Progress, Source};
use crate::{
    format::{
        Bytes,
        cursor::{Fault, ReadError},
        number::parse_i64,
        rdb::{self, Record, Value},
        words,
    },
    server::{
        Server,
        event::{EventData, Lane},
        profile::Yield,
    },
    store::{
        keyspace::Db,
        read_ahead::{self, BATCH},
        transfer,
    },
};

impl Server {
    pub(super) fn load_header(&mut self, loader: &mut Loader) -> Progress {
        let is_base = self.is_multi_part() && loader.name() != self.config.appendfilename.0;
        if loader.source == Source::Aof {
            self.notice(if is_base {
                "Reading RDB base file on AOF loading..."
            } else {
                "Reading RDB preamble from AOF file..."
            });
        }
        let line = match loader.reader.read(0, rdb::read_header) {
            Ok((version, after)) if version <= self.spec.rdb_version => {
                (loader.at, loader.phase) = (after, Phase::Snapshot { version });
                return Progress::More;
            }
            Ok((version, _)) | Err(ReadError { fault: Fault::Version(version), .. })
                if loader.reader.starts_with(rdb::MAGIC) =>
            {
                format!("Can't handle RDB format version {version}")
            }
            Err(error @ ReadError { fault: Fault::CutShort, .. }) => return self.unreadable(&error),
            _ => "Wrong signature trying to load DB from file".to_owned(),
        };
        self.warn(line);
        let file = self.named(loader);
        self.warn(match loader.source {
            Source::Aof if is_base => format!("Error reading the RDB base file{file}, AOF loading aborted"),
            Source::Aof => format!("Error reading the RDB preamble of the AOF file{file}, AOF loading aborted"),
            _ => "Fatal error loading the DB: Invalid argument. Exiting.".to_owned(),
        });
        if loader.source == Source::Aof {
            self.warn(format!("Unrecoverable error reading the append only file{file}: Invalid argument"));
        }
        Progress::Fatal
    }

    fn unreadable(&mut self, error: &ReadError) -> Progress {
        if error.fault == Fault::CutShort {
            self.warn("Short read or OOM loading DB. Unrecoverable error, aborting now.");
            return self.corrupt("Unexpected EOF reading RDB file");
        }
        self.corrupt(&error.to_string())
    }

    /// Redis names a line of its source here, and goes on to print the checker's report.
    fn corrupt(&mut self, cause: &str) -> Progress {
        self.warn(format!("Internal error in RDB reading offset 0, function at rdb.c -> {cause}"));
        Progress::Fatal
    }

    pub(super) fn load_records(&mut self, loader: &mut Loader, version: u32) -> Progress {
        let (start, end, keys_before) = (loader.at, loader.step_end(), loader.loaded + loader.expired);
        let (mut keys, mut last_key, mut progress) = (0, Bytes::new(), Progress::More);
        let mut batch = Vec::with_capacity(BATCH);
        let goes_on = |keys: u64, at: usize| (keys == 0 || at < end) && keys < MAX_RECORDS_PER_STEP;
        while matches!(progress, Progress::More) && goes_on(keys, loader.at) {
            let (from, read) = (loader.at, loader.reader.read(loader.at, |cursor| rdb::read_record(cursor, version)));
            loader.at = read.as_ref().map_or(from, |(_, after)| *after);
            let other = match read {
                Ok((Record::Entry { key, value, deadline_ms, .. }, after)) => {
                    keys += 1;
                    batch.push((key, value, deadline_ms));
                    let interval = self.config.loading_interval_bytes.0 as usize;
                    let yields = match self.spec.rdb_yield {
                        Yield::Keys(count) => (keys_before + keys).is_multiple_of(count),
                        Yield::Bytes => from / interval != after / interval,
                    };
                    if yields {
                        progress = Progress::Yield;
                    } else if batch.len() < BATCH && goes_on(keys, after) {
                        continue;
                    }
                    None
                }
                other => Some(other),
            };
            read_ahead::keys(&self.store, loader.db.keys(), batch.iter().map(|(key, ..)| &key[..]), false);
            let expiring = batch.iter().filter(|(.., deadline_ms)| deadline_ms.is_some());
            read_ahead::keys(&self.store, loader.db.expires(), expiring.map(|(key, ..)| &key[..]), false);
            for (key, value, deadline_ms) in batch.drain(..) {
                if let Progress::Fatal = self.load_key(loader, &key, value, deadline_ms) {
                    return Progress::Fatal;
                }
                last_key = key;
            }
            match other {
                None => {}
                Some(Err(error)) => return self.unreadable(&error),
                Some(Ok((Record::End(sums), after))) => {
                    // The record's own sum is only that of the window.
                    let computed = loader.reader.checksum(after - sums.map_or(0, |_| size_of::<u64>()));
                    progress = self.end_snapshot(loader, sums.map(|(stored, _)| (stored, computed)));
                    break;
                }
                Some(Ok((record, _))) => progress = self.load_preliminary(loader, record),
            }
        }
        let model = &self.host.model;
        let per_thousand = model.load_thousand_keys + 1000 * self.config.key_load_delay.0;
        let cost = keys as i64 * per_thousand / 1000 + model.copy_cost(loader.at - start);
        if keys > 0 {
            let data =
                EventData::LoadKeys { key: words::word(&last_key, 32), loaded: loader.loaded, expired: loader.expired };
            self.host.spend(Lane::Main, cost, data);
        }
        if loader.phase == Phase::Commands && loader.at < loader.size() {
            self.host.emit(Lane::Main, EventData::LoadTail { offset: loader.at });
        }
        progress
    }

    fn load_preliminary(&mut self, loader: &mut Loader, record: Record) -> Progress {
        match record {
            Record::Aux { name, value, .. } => self.log_aux(&name, &value),
            Record::SelectDb(index) => match Db::numbered(index as i64) {
                Some(db) => loader.db = db,
                None => {
                    self.warn("FATAL: Data file was created with a Redis server configured to handle more than 16 databases. Exiting");
                    return Progress::Fatal;
                }
            },
            Record::ResizeDb { keys, expires, .. } => {
                // A key takes three bytes at least, so the file's size bounds what it can claim.
                let most = (loader.size() as u64 / 3).min(self.room() / 64);
                for (table, count) in loader.db.tables().into_iter().zip([keys, expires]) {
                    table.resize(&mut self.store, count.min(most));
                }
            }
            _ => {
                self.warn(
                    "The RDB file holds functions or a module's data, which Durascope does not simulate. Exiting.",
                );
                return Progress::Fatal;
            }
        }
        Progress::More
    }

    fn log_aux(&mut self, name: &[u8], value: &[u8]) {
        let number = parse_i64(value).unwrap_or(0);
        let line = match name {
            b"redis-ver" => format!("Loading RDB produced by version {}", words::readable(value, 40)),
            b"ctime" => format!("RDB age {} seconds", self.host.now_s().saturating_sub(number).max(0)),
            b"used-mem" => format!("RDB memory usage when created {:.2} Mb", number as f64 / 1048576.0),
            b"aof-preamble" if number != 0 => "RDB has an AOF tail".to_owned(),
            b"aof-base" if number != 0 && self.is_multi_part() => "RDB is base AOF".to_owned(),
            _ => return,
        };
        self.notice(line);
    }

    fn load_key(&mut self, loader: &mut Loader, key: &[u8], value: Value, deadline_ms: Option<i64>) -> Progress {
        // A replica waits for its master's DEL, and the commands after a preamble may yet PERSIST the key.
        let drops_expired = !self.host.is_replica && loader.source != Source::Aof;
        if let Some(kind) = value.unsupported() {
            self.warn(format!(
                "The key {} holds a type ({kind}) that Durascope does not simulate. Exiting.",
                words::quote(key)
            ));
            return Progress::Fatal;
        } else if self.room() == 0 {
            return self.too_large();
        } else if drops_expired && deadline_ms.is_some_and(|deadline| deadline < self.host.now_ms()) {
            loader.expired += 1;
        } else if !value.is_empty() {
            let obj = transfer::import(&mut self.store, value);
            obj.touch(&mut self.store, self.host.now_s());
            if !loader.db.put(&mut self.store, key, obj) {
                self.warn(format!("RDB has duplicated key '{}' in DB {}", words::readable(key, 200), loader.db.0));
                return Progress::Fatal;
            }
            deadline_ms.into_iter().for_each(|deadline| loader.db.set_deadline(&mut self.store, key, deadline));
            loader.loaded += 1;
        }
        Progress::More
    }

    fn end_snapshot(&mut self, loader: &mut Loader, sums: Option<(u64, u64)>) -> Progress {
        match sums.filter(|_| self.config.rdbchecksum) {
            Some((0, _)) => self.warn("RDB file was saved with checksum disabled: no check performed."),
            Some((stored, computed)) if stored != computed => {
                self.warn(format!("Wrong RDB checksum expected: ({computed:x}) but got ({stored:x}). Aborting now."));
                return self.corrupt("RDB CRC error");
            }
            _ => {}
        }
        let line = format!("Done loading RDB, keys loaded: {}, keys expired: {}.", loader.loaded, loader.expired);
        self.log_as(self.pid, !self.is_multi_part(), line);
        if loader.source != Source::Aof {
            return Progress::FileDone;
        }
        if !self.is_multi_part() || loader.name() == self.config.appendfilename.0 {
            self.notice("Reading the remaining AOF tail...");
        }
        (loader.phase, loader.db) = (Phase::Commands, Db(0));
        Progress::More
    }
}
