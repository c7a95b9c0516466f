//! A file divided into records. One quick pass finds where each starts; the spans of a record
//! are worked out only when someone looks at it, so a large file opens as fast as it reads.

use std::ops::Range;

use super::{
    Bytes, aof,
    cursor::{Cursor, Fault, Read, ReadError},
    field::{Form, Label},
    rdb::{self, Record},
    span::{Decoded, Ignore, Span, Tree},
};

/// What a run of records is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Header,
    Metadata,
    Database { index: u64, keys: usize },
    End,
    Commands,
    Unread,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    pub part: Part,
    pub records: Range<usize>,
}

#[derive(Debug, Default)]
pub struct Outline {
    pub bytes: Bytes,
    pub sections: Vec<Section>,
    /// Why the file could not be read to its end.
    pub problem: Option<ReadError>,
    starts: Vec<usize>,
    version: u32,
}

impl Outline {
    /// Takes an RDB, an AOF, or an AOF with an RDB preamble; damaged or not.
    pub fn of(bytes: Bytes) -> Outline {
        let mut outline = Outline::default();
        let mut at = 0;
        if let Err(problem) = outline.scan(&bytes, &mut at) {
            outline.problem = Some(problem);
            if at < bytes.len() {
                outline.add(at, Part::Unread);
            }
        }
        Outline { bytes, ..outline }
    }

    fn add(&mut self, start: usize, part: Part) {
        let record = self.starts.len();
        self.starts.push(start);
        match self.sections.last_mut() {
            Some(section) if section.part == part => section.records.end += 1,
            _ => self.sections.push(Section { part, records: record..record + 1 }),
        }
    }

    /// Leaves `at` after the last whole record.
    fn scan(&mut self, bytes: &[u8], at: &mut usize) -> Read<()> {
        let mut sink = Ignore;
        let mut cursor = Cursor::new(bytes, 0, &mut sink);
        if bytes.starts_with(rdb::MAGIC) {
            self.version = rdb::read_header(&mut cursor)?;
            self.add(0, Part::Header);
            loop {
                *at = cursor.at;
                let record = rdb::read_record(&mut cursor, self.version)?;
                self.add_record(*at, &record);
                if let Record::End(sums) = record {
                    let wrong = sums.filter(|&(stored, computed)| stored != 0 && stored != computed);
                    self.problem = wrong.map(|(stored, computed)| ReadError {
                        offset: *at + 1,
                        fault: Fault::Checksum { stored, computed },
                    });
                    break;
                }
            }
        }
        while cursor.at < bytes.len() {
            *at = cursor.at;
            aof::read_command(&mut cursor)?;
            self.add(*at, Part::Commands);
        }
        Ok(())
    }

    fn add_record(&mut self, start: usize, record: &Record) {
        let current = self.sections.last().map(|section| section.part);
        let part = match (record, current) {
            (Record::End(_), _) => Part::End,
            (&Record::SelectDb(index), _) => Part::Database { index, keys: 0 },
            (_, Some(database @ Part::Database { .. })) => database,
            (Record::Aux { .. }, _) => Part::Metadata,
            _ => Part::Database { index: 0, keys: 0 },
        };
        self.add(start, part);
        if let (Record::Entry { .. }, Some(Section { part: Part::Database { keys, .. }, .. })) =
            (record, self.sections.last_mut())
        {
            *keys += 1;
        }
    }

    pub fn range(&self, record: usize) -> Range<usize> {
        self.starts[record]..self.starts.get(record + 1).copied().unwrap_or(self.bytes.len())
    }

    /// The record that holds the byte at `offset`.
    pub fn record_at(&self, offset: usize) -> Option<usize> {
        (offset < self.bytes.len()).then(|| self.starts.partition_point(|&start| start <= offset) - 1)
    }

    pub fn section_of(&self, record: usize) -> usize {
        self.sections.partition_point(|section| section.records.end <= record)
    }

    /// The record of `key` in database `db`.
    pub fn find_key(&self, db: usize, key: &[u8]) -> Option<usize> {
        let in_db = |section: &&Section| matches!(section.part, Part::Database { index, .. } if index == db as u64);
        self.sections.iter().filter(in_db).flat_map(|section| section.records.clone()).find(|&record| {
            let read = rdb::read_record(&mut Cursor::new(&self.bytes, self.starts[record], &mut Ignore), self.version);
            matches!(read, Ok(Record::Entry { key: found, .. }) if found == key)
        })
    }

    /// Every field of one record.
    pub fn explain(&self, record: usize) -> Span {
        let range = self.range(record);
        let mut tree = Tree::default();
        let mut cursor = Cursor::new(&self.bytes, range.start, &mut tree);
        // The scan has read these bytes already, so there is no error to handle.
        let _ = match self.sections[self.section_of(record)].part {
            Part::Header => rdb::read_header(&mut cursor).map(drop),
            Part::Commands => aof::read_command(&mut cursor).map(drop),
            Part::Unread => Ok(()),
            _ => rdb::read_record(&mut cursor, self.version).map(drop),
        };
        let unread =
            Span { range, label: Label::Unread, form: Form::Raw, value: Decoded::Nothing, children: Vec::new() };
        tree.roots.pop().unwrap_or(unread)
    }
}
