//! A what-if, since Redis has no incremental snapshots: files that hold only what changed since the last.
//!
//! ```text
//! "DURADELTA" | version u8 | the last 8 bytes of the file that it follows | count u32 | removals | an RDB | CRC-64
//! removal: database u8 | length u32 | key        a length of FFFFFFFF empties the database
//! ```
//!
//! Numbers are little-endian. The RDB holds each changed key whole. Every file of a chain, the full
//! snapshot included, ends in its checksum, so a delta names exactly the file that it follows.

use crate::{
    format::{
        Bytes,
        cursor::{Cursor, Fault, ReadError},
        number::unsigned_le,
        rdb::{self, CRC, Record, Writer},
        span::Ignore,
    },
    os::{Micros, model::Model},
    server::client::Changes,
    store::{
        Limits, Store,
        dict::Walk,
        keyspace::{DATABASES, Db},
        object::Typed,
        string::Str,
        transfer,
    },
};

const MAGIC: &[u8] = b"DURADELTA";
const VERSION: u8 = 1;
const RDB_VERSION: u32 = 10;
const WHOLE_DATABASE: u32 = u32::MAX;
const CHECKSUM_SIZE: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DeltaError {
    #[error("the file is not a delta")]
    NotADelta,
    #[error("the delta has format version {0}, from a newer Durascope")]
    NewerVersion(u8),
    #[error("the delta is cut short or damaged")]
    Damaged,
    #[error("the delta does not follow the file before it")]
    OutOfOrder,
    #[error("the snapshot cannot be read: {0}")]
    Snapshot(#[from] ReadError),
}

fn checksum_of(file: &[u8]) -> &[u8] {
    &file[file.len().saturating_sub(CHECKSUM_SIZE)..]
}

/// The names of the keys that changed, in Redis's own kind of table, so that its size is what Redis would pay.
pub struct Tracker {
    names: Store,
    replaced: [bool; DATABASES],
    size_when_empty: u64,
}

impl Tracker {
    pub fn new(limits: Limits) -> Tracker {
        let names = Store::new(limits, 0);
        Tracker { size_when_empty: names.heap.allocator.used_bytes(), names, replaced: [false; DATABASES] }
    }

    pub fn note(&mut self, changes: Changes) {
        changes.databases.iter().for_each(|db| self.replaced[db.0] = true);
        for (db, key) in changes.keys {
            // A shared integer, which takes no memory.
            let nothing = Str::new(&mut self.names, b"0").obj();
            db.put(&mut self.names, &key, nothing);
        }
    }

    pub fn bytes(&self) -> u64 {
        self.names.heap.allocator.used_bytes() - self.size_when_empty
    }
}

/// Writes one delta, a key at a time. The data must stand still meanwhile, as it does for a child.
pub struct DeltaWriter {
    changed: Tracker,
    db: Db,
    walk: Walk,
    selected: Option<Db>,
    head: Bytes,
    removals: Vec<Bytes>,
    rdb: Writer,
}

impl DeltaWriter {
    pub fn new(changed: Tracker, previous: &[u8]) -> DeltaWriter {
        let mut rdb = Writer::new(RDB_VERSION, false);
        rdb.header();
        let emptied = Db::all().filter(|db| changed.replaced[db.0]);
        let removals = emptied.map(|db| removal(db, WHOLE_DATABASE, b"")).collect();
        let head = [MAGIC, &[VERSION], checksum_of(previous)].concat();
        DeltaWriter { changed, db: Db(0), walk: Walk::default(), selected: None, head, removals, rdb }
    }

    /// Returns the file once it is whole.
    pub fn step(&mut self, live: &Store) -> Option<Bytes> {
        let db = self.db;
        // After a flush or a swap, every key of the database counts as changed.
        let names = if self.changed.replaced[db.0] { live } else { &self.changed.names };
        let Some(key) = db.keys().next(names, &mut self.walk).map(|entry| entry.key(names)) else {
            (self.db, self.walk) = (Db(db.0 + 1), Walk::default());
            return (self.db.0 == DATABASES).then(|| self.finish());
        };
        match db.get(live, &key) {
            None => self.removals.push(removal(db, key.len() as u32, &key)),
            Some(value) => {
                if self.selected.replace(db) != Some(db) {
                    self.rdb.database(db.0, db.keys().len(live), db.expires().len(live));
                }
                self.rdb.entry(&key, &transfer::export(live, value), db.deadline(live, &key));
            }
        }
        None
    }

    fn finish(&mut self) -> Bytes {
        self.rdb.end(false);
        let count = (self.removals.len() as u32).to_le_bytes();
        let mut file = [&self.head[..], &count, &self.removals.concat(), &self.rdb.take()].concat();
        file.extend(CRC.checksum(&file).to_le_bytes());
        file
    }
}

fn removal(db: Db, length: u32, key: &[u8]) -> Bytes {
    [&[db.0 as u8][..], &length.to_le_bytes(), key].concat()
}

/// Loads a full snapshot and then each of its deltas, a record at a time.
pub struct Restorer {
    pub store: Store,
    files: Vec<Bytes>,
    /// The keys and removals read from each file.
    records: Vec<u64>,
    index: usize,
    /// Within the current file: where its RDB starts, that RDB's version, and the offset in it.
    place: Option<(usize, u32, usize)>,
    db: Db,
}

impl Restorer {
    pub fn new(files: Vec<Bytes>, limits: Limits) -> Restorer {
        let (store, records) = (Store::new(limits, 0), vec![0; files.len()]);
        Restorer { store, files, records, index: 0, place: None, db: Db(0) }
    }

    /// What each file took to load, at the prices that the server pays for an RDB.
    pub fn costs(&self, model: &Model) -> impl Iterator<Item = Micros> {
        let cost = |(file, &records): (&Bytes, &u64)| {
            records as i64 * model.load_thousand_keys / 1000 + model.copy_cost(file.len())
        };
        self.files.iter().zip(&self.records).map(cost)
    }

    /// Returns whether there is more to do.
    pub fn step(&mut self) -> Result<bool, DeltaError> {
        let mut sink = Ignore;
        let Some((start, version, at)) = self.place else {
            if self.index == self.files.len() {
                return Ok(false);
            }
            let start = if self.index == 0 { 0 } else { self.begin_delta()? };
            let mut cursor = Cursor::new(&self.files[self.index][start..], 0, &mut sink);
            self.place = Some((start, rdb::read_header(&mut cursor)?, cursor.at));
            return Ok(true);
        };
        let mut cursor = Cursor::new(&self.files[self.index][start..], at, &mut sink);
        let record = rdb::read_record(&mut cursor, version)?;
        self.place = Some((start, version, cursor.at));
        match record {
            Record::SelectDb(index) => self.db = Db::numbered(index as i64).ok_or(DeltaError::Damaged)?,
            Record::Entry { key, value, deadline_ms, .. } => {
                if let Some(kind) = value.unsupported() {
                    return Err(cursor.error(Fault::Unsupported(kind)).into());
                }
                let (store, db) = (&mut self.store, self.db);
                let value = transfer::import(store, value);
                db.put(store, &key, value);
                match deadline_ms {
                    Some(deadline_ms) => db.set_deadline(store, &key, deadline_ms),
                    None => _ = db.persist(store, &key),
                }
                self.records[self.index] += 1;
            }
            Record::End(Some((stored, computed))) if stored != 0 && stored != computed => {
                return Err(cursor.error(Fault::Checksum { stored, computed }).into());
            }
            Record::End(_) => (self.index, self.place) = (self.index + 1, None),
            _ => {}
        }
        Ok(true)
    }

    /// Checks the whole file, makes its removals, and returns where its RDB starts.
    fn begin_delta(&mut self) -> Result<usize, DeltaError> {
        let file = &self.files[self.index];
        let mut rest = file.strip_prefix(MAGIC).ok_or(DeltaError::NotADelta)?;
        let mut take = |count: usize| rest.split_off(..count).ok_or(DeltaError::Damaged);
        if let &[version] = take(1)?
            && version > VERSION
        {
            return Err(DeltaError::NewerVersion(version));
        }
        let follows = take(CHECKSUM_SIZE)?;
        if CRC.checksum(&file[..file.len() - CHECKSUM_SIZE]).to_le_bytes() != checksum_of(file) {
            return Err(DeltaError::Damaged);
        }
        if follows != checksum_of(&self.files[self.index - 1]) {
            return Err(DeltaError::OutOfOrder);
        }
        for _ in 0..unsigned_le(take(4)?) {
            let db = Db::numbered(take(1)?[0].into()).ok_or(DeltaError::Damaged)?;
            match unsigned_le(take(4)?) as u32 {
                WHOLE_DATABASE => _ = db.flush(&mut self.store),
                length => _ = db.delete(&mut self.store, take(length as usize)?),
            }
            self.records[self.index] += 1;
        }
        Ok(file.len() - rest.len())
    }
}
