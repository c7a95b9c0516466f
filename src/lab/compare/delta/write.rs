//! Keeps track of the keys that change, and writes them as a delta.

use super::{MAGIC, VERSION, WHOLE_DATABASE, checksum_of};
use crate::{
    format::{
        Bytes,
        rdb::{CRC, Writer},
    },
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

/// The RDB inside a delta has the format of Redis 7.0, whatever the profile.
const RDB_VERSION: u32 = 10;
const RDB_COMPRESSION: bool = false;
/// The delta's own checksum covers its RDB.
const RDB_CHECKSUM: bool = false;

/// The names of the keys that changed, in Redis's own kind of table, so that its size is what Redis would pay.
pub struct Tracker {
    names: Store,
    /// For each database, whether it was flushed or swapped. Every key of such a database counts as changed.
    is_replaced: [bool; DATABASES],
    bytes_when_empty: u64,
}

impl Tracker {
    /// One that has seen no change.
    pub fn new(limits: Limits) -> Tracker {
        let names = Store::new(limits, 0);
        let bytes_when_empty = names.heap.allocator.used_bytes();
        Tracker { names, is_replaced: [false; DATABASES], bytes_when_empty }
    }

    /// Adds to what the next delta must hold.
    pub fn note(&mut self, changes: Changes) {
        for db in &changes.databases {
            self.is_replaced[db.0] = true;
        }
        for (db, key) in changes.keys {
            // A shared integer, which takes no memory.
            let nothing = Str::new(&mut self.names, b"0").obj();
            db.put(&mut self.names, &key, nothing);
        }
    }

    /// How many names it holds.
    pub fn keys(&self) -> usize {
        Db::total_keys(&self.names)
    }

    /// The memory that the names take.
    pub fn bytes(&self) -> u64 {
        self.names.heap.allocator.used_bytes() - self.bytes_when_empty
    }
}

/// Writes one delta, a key at a time. The data must stand still meanwhile, as it does for a child.
pub struct DeltaWriter {
    changed: Tracker,
    /// The database being walked, and the place in it.
    db: Db,
    walk: Walk,
    /// The database that the RDB selected last.
    selected: Option<Db>,
    /// All that comes before the count of removals.
    header: Bytes,
    removals: Vec<Bytes>,
    rdb: Writer,
}

impl DeltaWriter {
    /// Begins the delta that follows the file `previous`.
    pub fn new(changed: Tracker, previous: &[u8]) -> DeltaWriter {
        let header = [MAGIC, &[VERSION], checksum_of(previous)].concat();
        let replaced = Db::all().filter(|db| changed.is_replaced[db.0]);
        let removals = replaced.map(|db| removal(db, WHOLE_DATABASE, b"")).collect();
        let mut rdb = Writer::new(RDB_VERSION, RDB_COMPRESSION);
        rdb.header();
        DeltaWriter { changed, db: Db(0), walk: Walk::default(), selected: None, header, removals, rdb }
    }

    /// Writes one key of `live`, or moves to the next database. Returns the file once it is whole.
    pub fn step(&mut self, live: &Store) -> Option<Bytes> {
        if let Some(key) = self.next_changed_key(live) {
            self.write_key(live, &key);
            return None;
        }
        self.db = Db(self.db.0 + 1);
        self.walk = Walk::default();
        if self.db.0 < DATABASES {
            return None;
        }
        Some(self.finish())
    }

    fn next_changed_key(&mut self, live: &Store) -> Option<Bytes> {
        let names = if self.changed.is_replaced[self.db.0] { live } else { &self.changed.names };
        let entry = self.db.keys().next(names, &mut self.walk)?;
        Some(entry.key(names))
    }

    /// A key that changed and is not there has been deleted.
    fn write_key(&mut self, live: &Store, key: &[u8]) {
        let db = self.db;
        let Some(value) = db.get(live, key) else {
            self.removals.push(removal(db, key.len() as u32, key));
            return;
        };
        if self.selected != Some(db) {
            self.selected = Some(db);
            self.rdb.database(db.0, db.keys().len(live), db.expires().len(live));
        }
        self.rdb.entry(key, &transfer::export(live, value), db.deadline(live, key));
    }

    fn finish(&mut self) -> Bytes {
        self.rdb.end(RDB_CHECKSUM);
        let count = (self.removals.len() as u32).to_le_bytes();
        let mut file = [&self.header[..], &count, &self.removals.concat(), &self.rdb.take()].concat();
        let checksum = CRC.checksum(&file);
        file.extend(checksum.to_le_bytes());
        file
    }
}

/// The bytes of one removal.
fn removal(db: Db, length: u32, key: &[u8]) -> Bytes {
    [&[db.0 as u8][..], &length.to_le_bytes(), key].concat()
}
