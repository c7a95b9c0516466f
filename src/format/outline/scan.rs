//! The pass that divides a file into records. It checks everything, keeps no values, and can pause.

use std::ops::Range;

use super::{Kind, Outline, Part, Section};
use crate::format::{
    Bytes, aof,
    cursor::{Cursor, Fault, Read, ReadError},
    field::Label,
    rdb::{self, CRC, Digest, Record, ValueType},
    span::{Bookmark, Sink},
};

/// No server has this many databases, and each section costs far more memory than its two bytes.
const MAX_SECTIONS: usize = 100_000;

/// Explaining the middle of a huge value takes no more reading than this.
const BOOKMARK_SPACING: usize = 64 << 10;

/// A whole record, as the scan passes it.
pub enum Seen<'a> {
    /// With the database that is selected. It has no value.
    Record(u64, &'a Record),
    /// The name.
    Command(&'a [u8]),
    Annotation,
}

/// Keeps the checksum up to date, so that the last record takes no longer than the others,
/// and leaves bookmarks in long collections.
struct Skim {
    digest: Digest,
    covered: usize,
    bookmarks: Vec<Bookmark>,
}

impl Default for Skim {
    fn default() -> Skim {
        Skim { digest: CRC.digest(), covered: 0, bookmarks: Vec::new() }
    }
}

impl Sink for Skim {
    fn only_checks() -> bool {
        true
    }

    fn pass(&mut self, place: Bookmark) {
        if place.at - self.bookmarks.last().map_or(0, |last| last.at).max(place.start) >= BOOKMARK_SPACING {
            self.bookmarks.push(place);
        }
    }

    fn checksum(&mut self, bytes: &[u8]) -> Option<u64> {
        self.digest.update(bytes.get(self.covered..)?);
        self.covered = bytes.len();
        Some(self.digest.clone().finalize())
    }
}

pub struct Scan {
    /// Without its bytes until the end, so that it can change while they are borrowed.
    outline: Outline,
    bytes: Bytes,
    skim: Skim,
    /// What the next record belongs to; `None` once there is none.
    part: Option<Part>,
    /// Where the zeros that end the file begin. In an RDB they would pass for empty keys.
    zeros: usize,
    /// Whether an aux field says that the RDB is part of an AOF.
    preamble: bool,
}

fn kind_of(bytes: &[u8]) -> Kind {
    let is_command = |line: &[u8]| matches!(line, [b'*'] | [b'*', b'0'..=b'9', ..]);
    let is_listing = |line: &[u8]| [&b"file "[..], b"seq ", b"type "].iter().any(|word| line.starts_with(word));
    let first_line = || bytes.split_inclusive(|&b| b == b'\n').find(|line| line[0] != b'#');
    match bytes {
        [] => Kind::Empty,
        _ if rdb::has_magic(bytes) || rdb::MAGIC.starts_with(bytes) || rdb::VALKEY_MAGIC.starts_with(bytes) => {
            Kind::Rdb
        }
        _ if is_command(bytes) || bytes.starts_with(b"#TS:") => Kind::Aof,
        _ if is_payload(bytes) => Kind::Payload,
        _ if first_line().is_some_and(is_command) => Kind::Aof,
        _ if first_line().is_some_and(is_listing) => Kind::Manifest,
        _ => Kind::Unknown,
    }
}

/// A payload has no magic. It is one if its checksum is right, or its value ends where its footer begins.
fn is_payload(bytes: &[u8]) -> bool {
    let Some(version) = rdb::payload_version(bytes).filter(|version| (1..256).contains(version)) else { return false };
    let (signed, checksum) = bytes.split_at(bytes.len() - 8);
    let mut skim = Skim::default();
    let cursor = &mut Cursor::new(bytes, 0, &mut skim);
    let fits = ValueType::of(bytes[0], version).is_some() && rdb::check_payload(cursor, version).is_ok();
    (fits && cursor.rest().is_empty()) || CRC.checksum(signed).to_le_bytes() == checksum
}

impl Scan {
    pub fn new(bytes: Bytes) -> Scan {
        let mut outline = Outline { kind: kind_of(&bytes), ..Outline::default() };
        let part = match outline.kind {
            Kind::Empty => None,
            Kind::Rdb | Kind::Hybrid => Some(Part::Header),
            Kind::Aof => Some(Part::Commands),
            Kind::Manifest => Some(Part::Lines),
            Kind::Unknown => Some(Part::Unread),
            Kind::Payload => {
                outline.version = rdb::payload_version(&bytes).unwrap_or_default();
                Some(Part::Payload)
            }
        };
        let zeros = bytes.iter().rposition(|&b| b != 0).map_or(0, |last| last + 1);
        Scan { outline, bytes, skim: Skim::default(), part, zeros, preamble: false }
    }

    /// How many bytes have been passed.
    pub fn position(&self) -> usize {
        self.outline.whole
    }

    /// Reads about `budget` bytes, showing `see` the number and range of each record. Returns whether there is more.
    pub fn step(&mut self, budget: usize, mut see: impl FnMut(usize, Range<usize>, Seen)) -> bool {
        let (bytes, mut skim) = (std::mem::take(&mut self.bytes), std::mem::take(&mut self.skim));
        let pause = self.position().saturating_add(budget);
        let cursor = &mut Cursor::new(&bytes, self.position(), &mut skim);
        while let Some(part) = self.part.filter(|_| cursor.at <= pause) {
            match self.read(cursor, part, &mut see) {
                Ok(()) => self.outline.whole = cursor.at,
                Err(problem) => self.stop(problem, part, cursor.at..bytes.len()),
            }
        }
        if let Some(Part::Metadata | Part::Database(_)) = self.part {
            skim.checksum(&bytes[..self.position()]);
        }
        (self.bytes, self.skim) = (bytes, skim);
        self.part.is_some()
    }

    pub fn finish(self) -> Outline {
        Outline { bytes: self.bytes, bookmarks: self.skim.bookmarks, ..self.outline }
    }

    fn add(&mut self, start: usize, part: Part, is_item: bool) {
        let Outline { starts, sections, .. } = &mut self.outline;
        let (record, items) = (starts.len(), usize::from(is_item));
        starts.push(start as u32);
        match sections.last_mut() {
            Some(section) if section.part == part => {
                (section.records.end, section.items) = (record + 1, section.items + items)
            }
            _ => sections.push(Section { part, records: record..record + 1, items }),
        }
    }

    fn stop(&mut self, problem: ReadError, part: Part, unread: Range<usize>) {
        if unread.start > self.position() {
            self.add(self.position(), part, false);
        }
        if !unread.is_empty() {
            self.add(unread.start, Part::Unread, false);
        }
        (self.outline.problem, self.part) = (Some(problem), None);
    }

    fn read(
        &mut self,
        cursor: &mut Cursor<Skim>,
        part: Part,
        see: &mut impl FnMut(usize, Range<usize>, Seen),
    ) -> Read<()> {
        let (start, number) = (cursor.at, self.outline.records());
        let mut is_item = false;
        match part {
            Part::Unread => return Err(cursor.error(Fault::BadMagic)),
            Part::Metadata | Part::Database(_) | Part::End => return self.read_record(cursor, part, see),
            Part::Header => self.outline.version = rdb::read_header(cursor)?,
            Part::Commands if aof::skip_annotation(cursor)? => see(number, start..cursor.at, Seen::Annotation),
            Part::Commands => {
                let name = aof::check_command(cursor)?;
                see(number, start..cursor.at, Seen::Command(name));
                is_item = true;
            }
            Part::Lines => cursor.line(Label::ManifestLine),
            Part::Trailing => cursor.at = cursor.bytes.len(),
            Part::Payload => {
                let (entry, sums) = rdb::check_payload(cursor, self.outline.version)?;
                see(number, start..cursor.at, Seen::Record(0, &entry));
                self.outline.checksum = Some(sums);
            }
        }
        self.add(start, part, is_item);
        self.part = match part {
            Part::Header => Some(Part::Metadata),
            _ if cursor.rest().is_empty() => None,
            Part::Payload => Some(Part::Trailing),
            _ => Some(part),
        };
        Ok(())
    }

    fn read_record(
        &mut self,
        cursor: &mut Cursor<Skim>,
        part: Part,
        see: &mut impl FnMut(usize, Range<usize>, Seen),
    ) -> Read<()> {
        let start = cursor.at;
        cursor.require(start < self.zeros || cursor.rest().is_empty(), Fault::Zeros)?;
        cursor.require(self.outline.sections.len() < MAX_SECTIONS, Fault::TooManySections)?;
        let record = rdb::read_record(cursor, self.outline.version)?;
        let part = match (&record, part) {
            (&Record::SelectDb(index), _) => Part::Database(index),
            (Record::End(_), _) => Part::End,
            (Record::Entry { .. } | Record::ResizeDb { .. }, Part::Metadata) => Part::Database(0),
            _ => part,
        };
        let db = if let Part::Database(index) = part { index } else { 0 };
        see(self.outline.records(), start..cursor.at, Seen::Record(db, &record));
        self.add(start, part, matches!(record, Record::Entry { .. }));
        self.part = Some(part);
        match record {
            Record::Aux { name, value } if name == b"aof-preamble" || name == b"aof-base" => {
                self.preamble = value != b"0"
            }
            Record::End(sums) => {
                self.outline.checksum = sums;
                self.part = cursor.rest().first().map(|next| match self.preamble || matches!(next, b'*' | b'#') {
                    true => Part::Commands,
                    false => Part::Trailing,
                });
                if self.part == Some(Part::Commands) {
                    self.outline.kind = Kind::Hybrid;
                }
            }
            _ => {}
        }
        Ok(())
    }
}
