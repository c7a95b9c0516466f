//! A file divided into records. One quick pass finds where each starts; the spans of a record
//! are worked out only when someone looks at it, so a large file opens as fast as it reads.

mod explain;
mod scan;

use std::{borrow::Cow, ops::Range};

pub use explain::Span;
pub use scan::{Scan, Seen};

use super::{
    Bytes, aof,
    cursor::{Cursor, Read, ReadError},
    field::Label,
    rdb::{self, Record},
    span::{Bookmark, Ignore, Sink},
};

/// The largest file that is read. Offsets fit 32 bits, and the page has room for one and its index.
pub const MAX_FILE_SIZE: usize = 1 << 30;

/// What a file is, going by its content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Kind {
    #[default]
    Empty,
    Rdb,
    Aof,
    /// An AOF that starts with an RDB.
    Hybrid,
    Manifest,
    /// The reply to DUMP.
    Payload,
    Unknown,
}

/// What a run of records is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Part {
    Header,
    Metadata,
    Database(u64),
    End,
    Commands,
    Lines,
    Payload,
    Trailing,
    Unread,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    pub part: Part,
    pub records: Range<usize>,
    /// How many of the records are whole keys or commands.
    pub items: usize,
}

#[derive(Debug, Default)]
pub struct Outline {
    pub bytes: Bytes,
    pub kind: Kind,
    /// Of the RDB or payload; 0 if there is none.
    pub version: u32,
    pub sections: Vec<Section>,
    /// The stored and the computed checksum.
    pub checksum: Option<(u64, u64)>,
    /// Why the file could not be read to its end.
    pub problem: Option<ReadError>,
    /// Where the last whole record ends. What was read of the next is a record too, and so is the rest.
    pub whole: usize,
    starts: Vec<u32>,
    bookmarks: Vec<Bookmark>,
    cache: explain::Cache,
}

impl Outline {
    /// Takes any bytes, damaged or not.
    pub fn of(bytes: Bytes) -> Outline {
        let mut scan = Scan::new(bytes);
        scan.step(usize::MAX, |_, _, _| {});
        scan.finish()
    }

    /// The stored and the computed checksum, if they differ. In a file, a stored 0 means "not checked".
    pub fn wrong_checksum(&self) -> Option<(u64, u64)> {
        self.checksum.filter(|&(stored, computed)| stored != computed && (stored != 0 || self.kind == Kind::Payload))
    }

    pub fn records(&self) -> usize {
        self.starts.len()
    }

    pub fn range(&self, record: usize) -> Range<usize> {
        self.starts[record] as usize..self.starts.get(record + 1).map_or(self.bytes.len(), |&next| next as usize)
    }

    pub fn section_range(&self, section: &Section) -> Range<usize> {
        self.range(section.records.start).start..self.range(section.records.end - 1).end
    }

    /// The record that holds the byte at `offset`.
    pub fn record_at(&self, offset: usize) -> Option<usize> {
        (offset < self.bytes.len()).then(|| self.starts.partition_point(|&start| start as usize <= offset) - 1)
    }

    pub fn section_of(&self, record: usize) -> usize {
        self.sections.partition_point(|section| section.records.end <= record)
    }

    pub fn part_of(&self, record: usize) -> Part {
        self.sections[self.section_of(record)].part
    }

    /// The database and key of an entry.
    pub fn key(&self, record: usize) -> Option<(u64, Cow<'_, [u8]>)> {
        let Part::Database(db) = self.part_of(record) else { return None };
        Some((db, rdb::read_key(&mut Cursor::new(&self.bytes, self.range(record).start, &mut Ignore), self.version)?))
    }

    /// The record of `key` in database `db`.
    pub fn find_key(&self, db: u64, key: &[u8]) -> Option<usize> {
        let sections = self.sections.iter().filter(|section| section.part == Part::Database(db));
        sections
            .flat_map(|section| section.records.clone())
            .find(|&record| self.key(record).is_some_and(|found| found.1 == key))
    }

    /// A whole record of an RDB, or a payload, with its value.
    pub fn decode(&self, record: usize) -> Option<Record> {
        let mut sink = Ignore;
        let cursor = &mut Cursor::new(&self.bytes, self.range(record).start, &mut sink);
        match self.part_of(record) {
            Part::Metadata | Part::Database(_) => rdb::read_record(cursor, self.version).ok(),
            Part::Payload => Some(rdb::check_payload(cursor, self.version).ok()?.0),
            _ => None,
        }
    }

    /// The arguments of a whole command.
    pub fn command(&self, record: usize) -> Option<Vec<Bytes>> {
        let start = self.range(record).start;
        let whole = self.part_of(record) == Part::Commands && start < self.whole;
        whole.then(|| aof::read_command(&mut Cursor::new(&self.bytes, start, &mut Ignore)).ok())?
    }

    /// Tells `sink` about the fields of one record.
    pub fn report(&self, record: usize, mut sink: &mut dyn Sink) {
        let range = self.range(record);
        let cursor = &mut Cursor::new(&self.bytes, range.start, &mut sink);
        // The scan has met any error already, and ended the record there.
        let _: Read<()> = match self.part_of(record) {
            Part::Header => rdb::read_header(cursor).map(drop),
            Part::Metadata | Part::Database(_) | Part::End => rdb::read_record(cursor, self.version).map(drop),
            Part::Commands if aof::skip_annotation(cursor) == Ok(true) => Ok(()),
            Part::Commands => aof::check_command(cursor).map(drop),
            Part::Lines => return cursor.line(Label::ManifestLine),
            Part::Payload => rdb::check_payload(cursor, self.version).map(drop),
            Part::Trailing => cursor.text(Label::Trailing, range.len() as u64).map(drop),
            Part::Unread => cursor.text(Label::Unread, range.len() as u64).map(drop),
        };
    }
}
