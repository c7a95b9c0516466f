//! Rebuilds the data from a full snapshot and the deltas that follow it.

use super::{CHECKSUM_SIZE, DeltaError, MAGIC, VERSION, WHOLE_DATABASE, checksum_of};
use crate::{
    format::{
        Bytes,
        cursor::{Cursor, Fault},
        number::unsigned_le,
        rdb::{self, CRC, Record},
        span::Ignore,
    },
    os::{Micros, model::Model},
    store::{Limits, Store, keyspace::Db, transfer},
};

/// How far the RDB of a file has been read.
#[derive(Clone, Copy)]
struct Place {
    /// Where the RDB starts in the file.
    start: usize,
    version: u32,
    /// Where the next record starts in the RDB.
    offset: usize,
}

/// Loads a full snapshot and then each of its deltas, a record at a time.
pub struct Restorer {
    store: Store,
    files: Vec<Bytes>,
    /// How many keys and removals have been read from each file.
    record_counts: Vec<u64>,
    /// The index of the file being read.
    current: usize,
    /// `None` until that file has been opened.
    place: Option<Place>,
    /// The database that the last SELECTDB record named.
    db: Db,
}

impl Restorer {
    /// `files` are the full snapshot and then its deltas, oldest first.
    pub fn new(files: Vec<Bytes>, limits: Limits) -> Restorer {
        let record_counts = vec![0; files.len()];
        Restorer { store: Store::new(limits, 0), files, record_counts, current: 0, place: None, db: Db(0) }
    }

    /// What has been restored so far.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// What each file took to load, at the prices that the server pays for an RDB.
    pub fn costs(&self, model: &Model) -> impl Iterator<Item = Micros> {
        self.files.iter().zip(&self.record_counts).map(|(file, &records)| {
            let for_records = records as i64 * model.load_thousand_keys / 1000;
            for_records + model.copy_cost(file.len())
        })
    }

    /// Opens a file or loads one record. Returns whether there is more to do.
    pub fn step(&mut self) -> Result<bool, DeltaError> {
        if self.current == self.files.len() {
            return Ok(false);
        }
        match self.place {
            None => self.open_file()?,
            Some(place) => self.load_record(place)?,
        }
        Ok(true)
    }

    /// Reads up to the first record of the current file's RDB.
    fn open_file(&mut self) -> Result<(), DeltaError> {
        let is_full_snapshot = self.current == 0;
        let start = if is_full_snapshot { 0 } else { self.begin_delta()? };
        let mut sink = Ignore;
        let mut cursor = Cursor::new(&self.files[self.current][start..], 0, &mut sink);
        let version = rdb::read_header(&mut cursor)?;
        self.place = Some(Place { start, version, offset: cursor.at });
        Ok(())
    }

    /// Checks the whole delta, makes its removals, and returns where its RDB starts.
    fn begin_delta(&mut self) -> Result<usize, DeltaError> {
        let file = &self.files[self.current];
        let mut fields = check_delta(file, &self.files[self.current - 1])?;
        let removals = fields.read_u32()?;
        for _ in 0..removals {
            let db = Db::numbered(fields.read_u8()?.into()).ok_or(DeltaError::Damaged)?;
            let length = fields.read_u32()?;
            if length == WHOLE_DATABASE {
                db.flush(&mut self.store);
            } else {
                let key = fields.read_bytes(length as usize)?;
                db.delete(&mut self.store, key);
            }
            self.record_counts[self.current] += 1;
        }
        Ok(file.len() - fields.rest.len())
    }

    fn load_record(&mut self, place: Place) -> Result<(), DeltaError> {
        let mut sink = Ignore;
        let mut cursor = Cursor::new(&self.files[self.current][place.start..], place.offset, &mut sink);
        let record = rdb::read_record(&mut cursor, place.version)?;
        self.place = Some(Place { offset: cursor.at, ..place });
        match record {
            Record::SelectDb(index) => self.db = Db::numbered(index as i64).ok_or(DeltaError::Damaged)?,
            Record::Entry { key, value, deadline_ms, .. } => {
                if let Some(kind) = value.unsupported() {
                    return Err(cursor.error(Fault::Unsupported(kind)).into());
                }
                let value = transfer::import(&mut self.store, value);
                self.db.put(&mut self.store, &key, value);
                if let Some(deadline_ms) = deadline_ms {
                    self.db.set_deadline(&mut self.store, &key, deadline_ms);
                } else {
                    // An earlier file may have given the key one.
                    self.db.persist(&mut self.store, &key);
                }
                self.record_counts[self.current] += 1;
            }
            Record::End(Some((stored, computed))) if stored != rdb::NO_CHECKSUM && stored != computed => {
                return Err(cursor.error(Fault::Checksum { stored, computed }).into());
            }
            Record::End(_) => {
                self.current += 1;
                self.place = None;
            }
            _ => {}
        }
        Ok(())
    }
}

/// Checks that `file` is a whole delta that follows `previous`. Returns its fields, from the count of removals on.
fn check_delta<'a>(file: &'a [u8], previous: &[u8]) -> Result<Fields<'a>, DeltaError> {
    let rest = file.strip_prefix(MAGIC).ok_or(DeltaError::NotADelta)?;
    let mut fields = Fields { rest };
    let version = fields.read_u8()?;
    if version > VERSION {
        return Err(DeltaError::NewerVersion(version));
    }
    let follows = fields.read_bytes(CHECKSUM_SIZE)?;
    let computed = CRC.checksum(&file[..file.len() - CHECKSUM_SIZE]);
    if computed.to_le_bytes() != checksum_of(file) {
        return Err(DeltaError::Damaged);
    }
    if follows != checksum_of(previous) {
        return Err(DeltaError::OutOfOrder);
    }
    Ok(fields)
}

/// The part of a delta that has not been read.
struct Fields<'a> {
    rest: &'a [u8],
}

impl<'a> Fields<'a> {
    fn read_bytes(&mut self, count: usize) -> Result<&'a [u8], DeltaError> {
        self.rest.split_off(..count).ok_or(DeltaError::Damaged)
    }

    fn read_u8(&mut self) -> Result<u8, DeltaError> {
        Ok(self.read_bytes(1)?[0])
    }

    fn read_u32(&mut self) -> Result<u32, DeltaError> {
        let bytes = self.read_bytes(size_of::<u32>())?;
        Ok(unsigned_le(bytes) as u32)
    }
}
