//! The pass that divides a file into records. It checks everything, as `redis-check-rdb` and `redis-check-aof` do,
//! keeps no values, and can pause, so that a large file does not block the page.
//!
//! The parts of each kind of file come in a fixed order. After a fault, whatever is left is `Unread`.
//!
//! ```text
//! RDB        Header, Metadata, Database ..., End, [Trailing]
//! hybrid     Header, Metadata, Database ..., End, Commands
//! AOF        Commands
//! manifest   Lines
//! payload    Payload, [Trailing]
//! ```

use std::ops::Range;

use super::{Kind, Outline, Part, Section, skim::Skim};
use crate::format::{
    Bytes,
    aof::{self, ANNOTATION_MARK},
    cursor::{Cursor, Fault, Read, ReadError},
    field::Label,
    rdb::{self, Record},
    resp::ARRAY_MARK,
    span::Sink,
};

/// No server has this many databases, and each section costs far more memory than its two bytes.
const MAX_SECTIONS: usize = 100_000;
/// The database that keys are in until another is selected.
const DEFAULT_DB: u64 = 0;

/// A whole record, as the scan passes it.
pub enum Seen<'a> {
    /// A record of an RDB, or a payload, after the index of the database that is selected. It has no value.
    Record(u64, &'a Record),
    /// A command of an AOF, by its name.
    Command(&'a [u8]),
    /// A line of an AOF that starts with `#`.
    Annotation,
}

/// Is shown each whole record: its number, the offsets of its bytes, and what it is.
trait Observer: FnMut(usize, Range<usize>, Seen) {}

impl<F: FnMut(usize, Range<usize>, Seen)> Observer for F {}

/// A scan that is under way. Call [`Scan::step`] until there is no more, and then [`Scan::finish`].
pub struct Scan {
    bytes: Bytes,
    skim: Skim,
    builder: Builder,
}

impl Scan {
    /// Tells what kind of file `bytes` are, but reads no records yet.
    pub fn new(bytes: Bytes) -> Scan {
        let builder = Builder::new(&bytes);
        Scan { bytes, skim: Skim::default(), builder }
    }

    /// How many bytes have been passed.
    pub fn position(&self) -> usize {
        self.builder.outline.whole
    }

    /// Reads about `budget` bytes, showing `see` the number and range of each record. Returns whether there is more.
    pub fn step(&mut self, budget: usize, mut see: impl FnMut(usize, Range<usize>, Seen)) -> bool {
        let start = self.position();
        let pause_after = start.saturating_add(budget);
        let mut cursor = Cursor::new(&self.bytes, start, &mut self.skim);
        while let Some(part) = self.builder.next_part
            && cursor.at <= pause_after
        {
            match self.builder.read_next(&mut cursor, part, &mut see) {
                Ok(()) => self.builder.outline.whole = cursor.at,
                Err(problem) => self.builder.stop(problem, part, cursor.at..self.bytes.len()),
            }
        }

        // Each step digests its own bytes, or the one that reaches the checksum would have them all to do.
        let is_inside_rdb = matches!(self.builder.next_part, Some(Part::Metadata | Part::Database(_)));
        if is_inside_rdb {
            let passed = &self.bytes[..self.position()];
            self.skim.checksum(passed);
        }
        self.builder.next_part.is_some()
    }

    /// The outline of the file.
    pub fn finish(self) -> Outline {
        Outline { bytes: self.bytes, bookmarks: self.skim.into_bookmarks(), ..self.builder.outline }
    }
}

/// Adds records to an outline. It is apart from the bytes, so that it can change while a cursor borrows them.
struct Builder {
    /// Without its bytes and bookmarks until the end.
    outline: Outline,
    /// What the next record belongs to; `None` once there is none.
    next_part: Option<Part>,
    /// Where the zeros that end the file begin. In an RDB they would pass for empty keys.
    final_zeros_start: usize,
    /// Whether an aux field says that the RDB is part of an AOF.
    is_preamble: bool,
}

impl Builder {
    fn new(bytes: &[u8]) -> Builder {
        let mut outline = Outline { kind: Kind::guess(bytes), ..Outline::default() };
        if outline.kind == Kind::Payload {
            outline.version = rdb::payload_version(bytes).expect("a payload is known by its footer");
        }
        let next_part = match outline.kind {
            Kind::Empty => None,
            Kind::Rdb | Kind::Hybrid => Some(Part::Header),
            Kind::Aof => Some(Part::Commands),
            Kind::Manifest => Some(Part::Lines),
            Kind::Payload => Some(Part::Payload),
            Kind::Unknown => Some(Part::Unread),
        };
        let last_non_zero = bytes.iter().rposition(|&byte| byte != 0);
        let final_zeros_start = last_non_zero.map_or(0, |last| last + 1);
        Builder { outline, next_part, final_zeros_start, is_preamble: false }
    }

    /// Reads one record of `part`, adds it to the outline, and decides what the next one belongs to.
    fn read_next(&mut self, cursor: &mut Cursor<Skim>, part: Part, see: &mut impl Observer) -> Read<()> {
        let start = cursor.at;
        match part {
            Part::Header => {
                self.outline.version = rdb::read_header(cursor)?;
                self.add_record(start, part);
                self.next_part = Some(Part::Metadata);
            }
            Part::Metadata | Part::Database(_) | Part::End => self.read_rdb_record(cursor, part, see)?,
            Part::Commands => {
                self.read_aof_record(cursor, see)?;
                self.go_on_if_bytes_remain(cursor, Part::Commands);
            }
            Part::Lines => {
                cursor.read_line(Label::ManifestLine);
                self.add_record(start, part);
                self.go_on_if_bytes_remain(cursor, Part::Lines);
            }
            Part::Payload => {
                let (entry, checksums) = rdb::check_payload(cursor, self.outline.version)?;
                see(self.outline.records(), start..cursor.at, Seen::Record(DEFAULT_DB, &entry));
                self.outline.checksum = Some(checksums);
                self.add_record(start, part);
                self.go_on_if_bytes_remain(cursor, Part::Trailing);
            }
            Part::Trailing => {
                cursor.at = cursor.bytes.len();
                self.add_record(start, part);
                self.next_part = None;
            }
            // Only a file of an unknown kind starts with this part.
            Part::Unread => return Err(cursor.error(Fault::BadMagic)),
        }
        Ok(())
    }

    fn go_on_if_bytes_remain(&mut self, cursor: &Cursor<Skim>, part: Part) {
        self.next_part = if cursor.rest().is_empty() { None } else { Some(part) };
    }

    fn read_aof_record(&mut self, cursor: &mut Cursor<Skim>, see: &mut impl Observer) -> Read<()> {
        let start = cursor.at;
        let was_annotation = aof::skip_annotation(cursor);
        if was_annotation {
            see(self.outline.records(), start..cursor.at, Seen::Annotation);
            self.add_record(start, Part::Commands);
        } else {
            let name = aof::check_command(cursor)?;
            see(self.outline.records(), start..cursor.at, Seen::Command(name));
            let section = self.add_record(start, Part::Commands);
            section.items += 1;
        }
        Ok(())
    }

    fn read_rdb_record(&mut self, cursor: &mut Cursor<Skim>, current_part: Part, see: &mut impl Observer) -> Read<()> {
        let start = cursor.at;
        let only_zeros_follow = start >= self.final_zeros_start && !cursor.rest().is_empty();
        cursor.require(!only_zeros_follow, Fault::Zeros)?;
        cursor.require(self.outline.sections.len() < MAX_SECTIONS, Fault::TooManySections)?;
        let record = rdb::read_record(cursor, self.outline.version)?;

        let part = part_of_rdb_record(&record, current_part);
        let db = match part {
            Part::Database(index) => index,
            _ => DEFAULT_DB,
        };
        see(self.outline.records(), start..cursor.at, Seen::Record(db, &record));
        self.next_part = Some(part);
        let section = self.add_record(start, part);

        match record {
            Record::Entry { .. } => section.items += 1,
            // Redis 6.2 uses the first name, and 7.0 the second.
            Record::Aux { name, value } if name == b"aof-preamble" || name == b"aof-base" => {
                self.is_preamble = value != b"0";
            }
            Record::End(checksums) => {
                self.outline.checksum = checksums;
                self.go_on_after_rdb(cursor.rest());
            }
            _ => {}
        }
        Ok(())
    }

    /// Decides whether `rest`, which follows the end of an RDB, holds the commands of an AOF.
    fn go_on_after_rdb(&mut self, rest: &[u8]) {
        let Some(&first) = rest.first() else {
            self.next_part = None;
            return;
        };
        if self.is_preamble || first == ARRAY_MARK || first == ANNOTATION_MARK {
            self.outline.kind = Kind::Hybrid;
            self.next_part = Some(Part::Commands);
        } else {
            self.next_part = Some(Part::Trailing);
        }
    }

    /// Adds a record that starts at `start`, in a new section unless the last is of `part`. Returns its section.
    fn add_record(&mut self, start: usize, part: Part) -> &mut Section {
        let record = self.outline.records();
        self.outline.starts.push(start as u32);

        let sections = &mut self.outline.sections;
        if sections.last().is_none_or(|section| section.part != part) {
            sections.push(Section { part, records: record..record, items: 0 });
        }
        let section = sections.last_mut().expect("there is a section for this part");
        section.records.end = record + 1;
        section
    }

    /// Ends the scan at a fault in a record of `part`. What was read of it becomes one record, and `unread` another.
    fn stop(&mut self, problem: ReadError, part: Part, unread: Range<usize>) {
        let record_start = self.outline.whole;
        if unread.start > record_start {
            self.add_record(record_start, part);
        }
        if !unread.is_empty() {
            self.add_record(unread.start, Part::Unread);
        }
        self.outline.problem = Some(problem);
        self.next_part = None;
    }
}

/// The part that `record` belongs to, when the record before it belonged to `current_part`.
fn part_of_rdb_record(record: &Record, current_part: Part) -> Part {
    match record {
        Record::SelectDb(index) => Part::Database(*index),
        Record::End(_) => Part::End,
        Record::Entry { .. } | Record::ResizeDb { .. } if current_part == Part::Metadata => Part::Database(DEFAULT_DB),
        _ => current_part,
    }
}
