//! `rdbLoadRio`: an RDB file, or the preamble of an AOF. Its keys go straight into the tables, with no command run,
//! which is why it loads faster than a log.
//!
//! Left out: streams, functions and modules' data, at which the server exits; and keys' LRU and LFU times.

use super::{Fatal, Loader, MAX_RECORDS_PER_STEP, Phase, Progress, Source, check_room, cost_of, fatal};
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
        log::megabytes,
        profile::Yield,
        shortcut::Shortcut,
    },
    store::{
        keyspace::Db,
        read_ahead::{self, BATCH},
        transfer,
    },
};

/// A key takes at least this much of a file, and of memory. That bounds the count that a file can claim.
const MIN_KEY_BYTES_IN_FILE: u64 = 3;
const MIN_KEY_BYTES_IN_MEMORY: u64 = 64;

/// A key that has been read and is not yet in its table.
struct ReadKey {
    name: Bytes,
    value: Value,
    deadline_ms: Option<i64>,
}

/// Why reading a batch of keys stopped.
enum BatchEnd {
    /// The batch is full, or the step has done enough.
    Full,
    /// It is the clients' turn.
    Yield,
    /// This record, which has been read too, is not a key.
    Other(Record),
    Unreadable(ReadError),
}

/// Whether the file is a base file of a multi-part AOF, rather than one that an older Redis left.
fn is_base_file(server: &Server, loader: &Loader) -> bool {
    server.spec.has_multi_part_aof() && loader.name() != server.config.appendfilename.0
}

/// Checks the signature and the version. Redis reads any older format, and no newer one.
pub fn load_header(server: &mut Server, loader: &mut Loader) -> Result<Progress, Fatal> {
    if loader.source == Source::Aof {
        let is_base = is_base_file(server, loader);
        server.host.notice(if is_base {
            "Reading RDB base file on AOF loading..."
        } else {
            "Reading RDB preamble from AOF file..."
        });
    }
    let has_signature = loader.file.reader.starts_with(rdb::MAGIC);
    let warning = match loader.file.reader.read(0, rdb::read_header) {
        Ok((version, end)) if version <= server.spec.rdb_version => {
            loader.file.offset = end;
            loader.file.phase = Phase::Snapshot { version };
            return Ok(Progress::More);
        }
        Ok((version, _)) | Err(ReadError { fault: Fault::Version(version), .. }) if has_signature => {
            format!("Can't handle RDB format version {version}")
        }
        Err(error @ ReadError { fault: Fault::CutShort, .. }) => return unreadable(server, loader, &error),
        _ => "Wrong signature trying to load DB from file".to_owned(),
    };
    server.host.warn(warning);

    if may_give_up(server, loader) {
        return Ok(Progress::GaveUp);
    }
    if loader.source != Source::Aof {
        return Err(fatal(server, "Fatal error loading the DB: Invalid argument. Exiting."));
    }
    let part = if is_base_file(server, loader) { "RDB base file" } else { "RDB preamble of the AOF file" };
    let which = loader.which(server);
    server.host.warn(format!("Error reading the {part}{which}, AOF loading aborted"));
    Err(fatal(server, format!("Unrecoverable error reading the append only file{which}: Invalid argument")))
}

/// Loads one step's worth of records.
pub fn load_records(server: &mut Server, loader: &mut Loader, version: u32) -> Result<Progress, Fatal> {
    let mut step = LoadStep {
        version,
        start: loader.file.offset,
        end: loader.file.step_end(),
        keys_before: loader.keys_loaded + loader.keys_expired,
        keys: 0,
        last_key: Bytes::new(),
    };
    let mut batch = Vec::with_capacity(BATCH);
    let mut progress = Ok(Progress::More);
    while matches!(progress, Ok(Progress::More)) && step.goes_on(loader.file.offset) {
        let batch_end = step.read_keys(server, loader, &mut batch);
        step.add_keys(server, loader, &mut batch)?;
        match batch_end {
            BatchEnd::Full => {}
            BatchEnd::Yield => progress = Ok(Progress::Yield),
            BatchEnd::Unreadable(error) => {
                progress = Ok(unreadable(server, loader, &error)?);
            }
            BatchEnd::Other(Record::End(checksums)) => {
                progress = end_snapshot(server, loader, checksums.map(|(stored, _)| stored));
                break;
            }
            BatchEnd::Other(record) => progress = load_opcode(server, loader, record),
        }
    }
    step.report(server, loader);
    progress
}

/// What one step of loading has done so far.
struct LoadStep {
    version: u32,
    /// Where in the file it began, and about where it is to stop.
    start: usize,
    end: usize,
    keys_before: u64,
    keys: u64,
    last_key: Bytes,
}

impl LoadStep {
    /// A step that has met no key has nothing to report, so it goes on past its end.
    fn goes_on(&self, offset: usize) -> bool {
        (self.keys == 0 || offset < self.end) && self.keys < MAX_RECORDS_PER_STEP
    }

    /// Reads keys into `batch`. They are added together, because a table is much faster to fill that way.
    fn read_keys(&mut self, server: &Server, loader: &mut Loader, batch: &mut Vec<ReadKey>) -> BatchEnd {
        let file = &mut loader.file;
        let yield_interval = server.config.loading_interval_bytes.0 as usize;
        while batch.len() < BATCH && self.goes_on(file.offset) {
            let start = file.offset;
            let (record, end) = match file.reader.read(start, |cursor| rdb::read_record(cursor, self.version)) {
                Ok(read) => read,
                Err(error) => return BatchEnd::Unreadable(error),
            };
            file.offset = end;
            let Record::Entry { key, value, deadline_ms, .. } = record else { return BatchEnd::Other(record) };
            batch.push(ReadKey { name: key, value, deadline_ms });
            self.keys += 1;

            let is_clients_turn = match server.spec.rdb_yield {
                Yield::Keys(count) => (self.keys_before + self.keys).is_multiple_of(count),
                Yield::Bytes => start / yield_interval != end / yield_interval,
            };
            if is_clients_turn {
                return BatchEnd::Yield;
            }
        }
        BatchEnd::Full
    }

    /// Empties `batch` into the selected database.
    fn add_keys(&mut self, server: &mut Server, loader: &mut Loader, batch: &mut Vec<ReadKey>) -> Result<(), Fatal> {
        let db = loader.file.db;
        read_ahead::keys(&server.store, db.keys(), batch.iter().map(|key| &key.name[..]));
        let expiring = batch.iter().filter(|key| key.deadline_ms.is_some());
        read_ahead::keys(&server.store, db.expires(), expiring.map(|key| &key.name[..]));
        for ReadKey { name, value, deadline_ms } in batch.drain(..) {
            load_key(server, loader, &name, value, deadline_ms)?;
            self.last_key = name;
        }
        Ok(())
    }

    fn report(&self, server: &mut Server, loader: &Loader) {
        let offset = loader.file.offset;
        if self.keys > 0 {
            let cost = cost_of(server, self.keys, server.host.model.load_thousand_keys, offset - self.start);
            let key = words::word(&self.last_key, 32);
            let event = EventData::LoadKeys { key, loaded: loader.keys_loaded, expired: loader.keys_expired };
            server.host.spend(Lane::Main, cost, event);
        }
        if loader.file.phase == Phase::Commands && offset < loader.size() {
            server.host.emit(Lane::Main, EventData::LoadTail { offset });
        }
    }
}

/// `dbAddRDBLoad`, unless the key has expired.
fn load_key(
    server: &mut Server,
    loader: &mut Loader,
    key: &[u8],
    value: Value,
    deadline_ms: Option<i64>,
) -> Result<(), Fatal> {
    if let Some(kind) = value.unsupported() {
        let key = words::quote(key);
        return Err(fatal(
            server,
            format!("The key {key} holds a type ({kind}) that Durascope does not simulate. Exiting."),
        ));
    }
    check_room(server)?;

    // A replica waits for its master's DEL, and the commands after a preamble may yet PERSIST the key.
    let drops_expired = !server.host.is_replica() && loader.source != Source::Aof;
    if drops_expired && deadline_ms.is_some_and(|deadline_ms| deadline_ms < server.host.now_ms()) {
        loader.keys_expired += 1;
        return Ok(());
    }
    // Redis never keeps an empty collection, but old versions could write one.
    if value.is_empty() {
        return Ok(());
    }

    let db = loader.file.db;
    let object = transfer::import(&mut server.store, value);
    object.touch(&mut server.store, server.host.now_s());
    let is_new = db.put(&mut server.store, key, object);
    if !is_new {
        return Err(fatal(server, format!("RDB has duplicated key '{}' in DB {}", words::readable(key, 200), db.0)));
    }
    if let Some(deadline_ms) = deadline_ms {
        db.set_deadline(&mut server.store, key, deadline_ms);
    }
    loader.keys_loaded += 1;
    Ok(())
}

/// A record that is neither a key nor the end.
fn load_opcode(server: &mut Server, loader: &mut Loader, record: Record) -> Result<Progress, Fatal> {
    match record {
        Record::Aux { name, value, .. } => {
            if name == b"used-mem" {
                loader.saved_used_memory = parse_i64(&value).unwrap_or(0);
            }
            log_aux_field(server, &name, &value);
        }
        Record::SelectDb(index) => {
            let Some(db) = Db::numbered(index as i64) else {
                let warning = "FATAL: Data file was created with a Redis server configured to handle more than 16 \
                    databases. Exiting";
                return Err(fatal(server, warning));
            };
            loader.file.db = db;
        }
        // Tables that are made large enough at once need no rehashing as they fill.
        Record::ResizeDb { keys, expires, .. } => {
            let max_keys = (loader.size() as u64 / MIN_KEY_BYTES_IN_FILE).min(server.room() / MIN_KEY_BYTES_IN_MEMORY);
            loader.file.db.keys().resize(&mut server.store, keys.min(max_keys));
            loader.file.db.expires().resize(&mut server.store, expires.min(max_keys));
        }
        _ => {
            let warning =
                "The RDB file holds functions or a module's data, which Durascope does not simulate. Exiting.";
            return Err(fatal(server, warning));
        }
    }
    Ok(Progress::More)
}

/// AUX fields change nothing. Redis mentions those that it knows, and passes over the rest.
fn log_aux_field(server: &mut Server, name: &[u8], value: &[u8]) {
    let number = parse_i64(value).unwrap_or(0);
    let line = match name {
        b"redis-ver" => format!("Loading RDB produced by version {}", words::readable(value, 40)),
        b"ctime" => format!("RDB age {} seconds", server.host.now_s().saturating_sub(number).max(0)),
        b"used-mem" => format!("RDB memory usage when created {} Mb", megabytes(number as f64)),
        b"aof-preamble" if number != 0 => "RDB has an AOF tail".to_owned(),
        b"aof-base" if number != 0 && server.spec.has_multi_part_aof() => "RDB is base AOF".to_owned(),
        _ => return,
    };
    server.host.notice(line);
}

/// The checksum is at the very end, so a damaged file is found out only after all its keys have been loaded.
fn end_snapshot(server: &mut Server, loader: &mut Loader, stored_checksum: Option<u64>) -> Result<Progress, Fatal> {
    let checksum_bytes = if stored_checksum.is_some() { size_of::<u64>() } else { 0 };
    let computed = loader.file.reader.checksum(loader.file.offset - checksum_bytes);
    match stored_checksum.filter(|_| server.config.rdbchecksum) {
        Some(0) => server.host.warn("RDB file was saved with checksum disabled: no check performed."),
        Some(stored) if stored != computed => {
            server
                .host
                .warn(format!("Wrong RDB checksum expected: ({computed:x}) but got ({stored:x}). Aborting now."));
            return corrupt(server, loader, "RDB CRC error");
        }
        _ => {}
    }
    let line = format!("Done loading RDB, keys loaded: {}, keys expired: {}.", loader.keys_loaded, loader.keys_expired);
    server.host.log_as(server.host.pid(), server.spec.messages.done_loading_level, line);
    if loader.source != Source::Aof {
        return Ok(Progress::FileDone);
    }

    if !is_base_file(server, loader) {
        server.host.notice("Reading the remaining AOF tail...");
    }
    loader.file.phase = Phase::Commands;
    loader.file.db = Db(0);
    Ok(Progress::More)
}

/// Unlike a log, a snapshot that is cut short is of no use: nothing says which keys are missing.
fn unreadable(server: &mut Server, loader: &Loader, error: &ReadError) -> Result<Progress, Fatal> {
    let is_cut_short = error.fault == Fault::CutShort;
    // A loader that outlives the report of any other damage ends up at this line too.
    if is_cut_short || survives_damage(server, loader) {
        server.host.warn("Short read or OOM loading DB. Unrecoverable error, aborting now.");
    }
    let cause = if is_cut_short { "Unexpected EOF reading RDB file".to_owned() } else { error.to_string() };
    corrupt(server, loader, &cause)
}

/// `rdbReportError`. Redis names a line of its source here, and goes on to print the checker's report.
fn corrupt(server: &mut Server, loader: &Loader, cause: &str) -> Result<Progress, Fatal> {
    if survives_damage(server, loader) {
        return Ok(Progress::GaveUp);
    }
    Err(fatal(server, format!("Internal error in RDB reading offset 0, function at rdb.c -> {cause}")))
}

/// Whether there is a client to tell of a failure, so that the server need not exit.
fn may_give_up(server: &Server, loader: &Loader) -> bool {
    loader.source == Source::DebugReload && !server.host.takes(Shortcut::DamagedReloadExits)
}

fn survives_damage(server: &Server, loader: &Loader) -> bool {
    may_give_up(server, loader) && server.spec.reload_survives_damage
}
