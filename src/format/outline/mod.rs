//! A file divided into records, for showing it to a person. Redis has nothing like this.
//!
//! ```text
//! sections   | Header    | Metadata  | Database(0)                     | End       |
//! records    | REDIS0009 | aux | aux | select | resize | entry | entry | FF CRC-64 |
//! spans                                                /       \
//!                                                 type | key | value
//! ```
//!
//! One quick pass, the [`Scan`], finds where each record starts. The [`Span`]s of a record are worked out only when
//! someone looks at it, so a large file opens as fast as it reads. Every byte belongs to a record, damaged or not.

mod explain;
mod kind;
mod scan;
mod skim;
mod tree;

use std::{borrow::Cow, ops::Range};

pub use explain::Span;
pub use kind::Kind;
pub use scan::{Scan, Seen};

use super::{
    Bytes, aof,
    cursor::{Cursor, Read, ReadError},
    field::Label,
    rdb::{self, Record},
    span::{Bookmark, Ignore, Sink},
};

/// The largest file that is read: 1 GiB. Offsets fit 32 bits, and the page has room for one and its index.
pub const MAX_FILE_SIZE: usize = 1 << 30;

/// What a run of records is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Part {
    /// The magic and the version of an RDB.
    Header,
    /// The records of an RDB that come before its first database.
    Metadata,
    /// The records of the database with this index.
    Database(u64),
    /// The last record of an RDB, with its checksum.
    End,
    /// The commands and annotations of an AOF.
    Commands,
    /// The lines of a manifest.
    Lines,
    /// The reply to DUMP.
    Payload,
    /// What follows the checksum of an RDB or a payload.
    Trailing,
    /// What follows the last byte that could be read.
    Unread,
}

/// Neighbouring records that belong to one part of the file.
#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    pub part: Part,
    /// The numbers of its records. It has at least one.
    pub records: Range<usize>,
    /// How many of the records are whole keys or commands.
    pub items: usize,
}

/// A file, and where each of its records starts. Records are numbered from 0.
#[derive(Debug, Default)]
pub struct Outline {
    /// The whole file.
    pub bytes: Bytes,
    pub kind: Kind,
    /// The version of the RDB or payload; 0 if there is none.
    pub version: u32,
    /// In the order of the file.
    pub sections: Vec<Section>,
    /// The stored and the computed checksum.
    pub checksum: Option<(u64, u64)>,
    /// Why the file could not be read to its end.
    pub problem: Option<ReadError>,
    /// Where the last whole record ends. What was read of the next is a record too, and so is the rest.
    pub whole: usize,
    /// The offset of each record. A record ends where the next one starts.
    starts: Vec<u32>,
    /// Places inside long collections, in the order of the file.
    bookmarks: Vec<Bookmark>,
    cache: explain::Cache,
}

impl Outline {
    /// Scans any bytes, damaged or not, in one go.
    pub fn of(bytes: Bytes) -> Outline {
        let mut scan = Scan::new(bytes);
        scan.step(usize::MAX, |_, _, _| {});
        scan.finish()
    }

    /// The stored and the computed checksum, if they differ. In a file, a stored 0 means "not checked".
    pub fn wrong_checksum(&self) -> Option<(u64, u64)> {
        let (stored, computed) = self.checksum?;
        let is_unchecked = stored == rdb::NO_CHECKSUM && self.kind != Kind::Payload;
        if is_unchecked || stored == computed { None } else { Some((stored, computed)) }
    }

    /// The number of records.
    pub fn records(&self) -> usize {
        self.starts.len()
    }

    /// The offsets of a record's bytes.
    pub fn range(&self, record: usize) -> Range<usize> {
        let start = self.starts[record] as usize;
        let end = match self.starts.get(record + 1) {
            Some(&next_start) => next_start as usize,
            None => self.bytes.len(),
        };
        start..end
    }

    /// The offsets of a section's bytes.
    pub fn section_range(&self, section: &Section) -> Range<usize> {
        let first = self.range(section.records.start);
        let last = self.range(section.records.end - 1);
        first.start..last.end
    }

    /// The record that holds the byte at `offset`.
    pub fn record_at(&self, offset: usize) -> Option<usize> {
        if offset >= self.bytes.len() {
            return None;
        }
        let records_begun = self.starts.partition_point(|&start| start as usize <= offset);
        Some(records_begun - 1)
    }

    /// The index of the section that holds a record.
    pub fn section_of(&self, record: usize) -> usize {
        self.sections.partition_point(|section| section.records.end <= record)
    }

    /// The part of the file that a record belongs to.
    pub fn part_of(&self, record: usize) -> Part {
        self.sections[self.section_of(record)].part
    }

    /// The database and key of a record, if it is an entry.
    pub fn key(&self, record: usize) -> Option<(u64, Cow<'_, [u8]>)> {
        let Part::Database(db) = self.part_of(record) else { return None };
        let key = rdb::read_key(&mut self.cursor_at(record, &mut Ignore), self.version)?;
        Some((db, key))
    }

    /// The record of `key` in database `db`. Keys are in no order, so this reads them one by one.
    pub fn find_key(&self, db: u64, key: &[u8]) -> Option<usize> {
        let sections = self.sections.iter().filter(|section| section.part == Part::Database(db));
        let mut records = sections.flat_map(|section| section.records.clone());
        records.find(|&record| self.key(record).is_some_and(|(_, its_key)| its_key == key))
    }

    /// A whole record of an RDB, or a payload, with its value.
    pub fn decode(&self, record: usize) -> Option<Record> {
        let mut sink = Ignore;
        let mut cursor = self.cursor_at(record, &mut sink);
        match self.part_of(record) {
            Part::Metadata | Part::Database(_) => rdb::read_record(&mut cursor, self.version).ok(),
            Part::Payload => {
                let (entry, _checksums) = rdb::check_payload(&mut cursor, self.version).ok()?;
                Some(entry)
            }
            _ => None,
        }
    }

    /// The arguments of a record, if it is a whole command.
    pub fn command(&self, record: usize) -> Option<Vec<Bytes>> {
        let is_whole = self.range(record).start < self.whole;
        if self.part_of(record) != Part::Commands || !is_whole {
            return None;
        }
        aof::read_command(&mut self.cursor_at(record, &mut Ignore)).ok()
    }

    /// Tells `sink` about the fields of one record.
    pub fn report(&self, record: usize, mut sink: &mut dyn Sink) {
        // The scan has met any error already, and ended the record there.
        let _ = self.read_again(record, &mut sink);
    }

    /// Reads a record with the reader that the scan used for it.
    fn read_again<S: Sink>(&self, record: usize, sink: &mut S) -> Read<()> {
        let cursor = &mut self.cursor_at(record, sink);
        let size = self.range(record).len() as u64;
        match self.part_of(record) {
            Part::Header => {
                rdb::read_header(cursor)?;
            }
            Part::Metadata | Part::Database(_) | Part::End => {
                rdb::read_record(cursor, self.version)?;
            }
            Part::Commands => {
                let was_annotation = aof::skip_annotation(cursor);
                if !was_annotation {
                    aof::check_command(cursor)?;
                }
            }
            Part::Lines => cursor.read_line(Label::ManifestLine),
            Part::Payload => {
                rdb::check_payload(cursor, self.version)?;
            }
            Part::Trailing => {
                cursor.read_text(Label::Trailing, size)?;
            }
            Part::Unread => {
                cursor.read_text(Label::Unread, size)?;
            }
        }
        Ok(())
    }

    fn cursor_at<'s, S: Sink>(&self, record: usize, sink: &'s mut S) -> Cursor<'_, 's, S> {
        Cursor::new(&self.bytes, self.range(record).start, sink)
    }
}
