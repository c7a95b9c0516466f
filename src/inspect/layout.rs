//! The layout of any file of Redis's, byte by byte: its sections, their records, and the fields of those.
//!
//! This is the part of `inspect` that other programs may rely on from one release to the next. It is a thin view of an
//! `Outline` with types of its own, so that the readers behind it are free to change. It leaves out the diagnosis.

use std::{borrow::Cow, fmt, ops::Range};

pub use super::fields::Field;
use super::{Fault, Kind, MAX_FILE_SIZE, Outline, Part, diagnosis::checksum_offset, fields::Fields};

/// What each byte of an RDB, an AOF, a manifest or a `DUMP` payload means.
///
/// A file is a run of [`Section`]s, a section a run of [`Record`]s, and a record a run of [`Field`]s. At each of these
/// levels every byte is in exactly one item, even if the file is damaged.
///
/// Making a layout reads the file once, to find where each record starts. Fields are worked out only for the records
/// that are asked for them.
///
/// ```
/// use durascope::view::Layout;
/// use durascope::{Lab, Options};
///
/// let mut lab = Lab::new(Options::new());
/// lab.run_scenario("SET greeting hello\nSAVE")?;
/// let layout = Layout::of(lab.file("dump.rdb").expect("SAVE has written it"));
/// assert_eq!(layout.problem(), None);
///
/// let record = layout.records().find(|record| record.key().is_some()).expect("there is one key");
/// assert_eq!(&layout.bytes()[record.range()], b"\x00\x08greeting\x05hello");
///
/// let mut fields = Vec::new();
/// for field in record.fields() {
///     fields.push(format!("{}: {}", field.label(), field.value().unwrap_or_default()));
/// }
/// assert_eq!(fields, ["value-type: string", "key-length: 8", "key: greeting", "value-length: 5", "value: hello"]);
/// # Ok::<(), durascope::Error>(())
/// ```
#[non_exhaustive]
pub struct Layout {
    outline: Outline,
}

/// What a file is, going by its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileKind {
    /// A file with no bytes, which is a valid AOF but not a valid snapshot.
    Empty,
    /// A snapshot, such as `dump.rdb`.
    Rdb,
    /// An append-only file that is all commands.
    Aof,
    /// An append-only file in which commands follow a snapshot.
    Hybrid,
    /// The list of the files that make up an AOF since Redis 7.0.
    Manifest,
    /// The reply to `DUMP`: one value, without its key.
    Payload,
    /// None of these.
    Unknown,
}

/// Why a file cannot be read to its end, or cannot be trusted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// Where reading failed, or where the wrong checksum starts. It may be the file's size, if the file ends too early.
    pub offset: usize,
    /// What is wrong, in English. The wording may change between releases.
    pub message: String,
}

/// Consecutive records that belong together, such as the keys of one database.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Section<'a> {
    outline: &'a Outline,
    index: usize,
}

/// What the records of a [`Section`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SectionKind {
    /// The magic word and the version with which a snapshot starts.
    Header,
    /// What a snapshot has before its first database: aux fields, functions and modules' own data.
    Metadata,
    /// The keys of the database with this number, after the records that select it and give its size.
    Database(u64),
    /// The opcode that ends a snapshot, and its checksum.
    End,
    /// The commands of an AOF, and any comments such as `#TS:1700000000` among them.
    Commands,
    /// The lines of a manifest.
    Manifest,
    /// The value, version and checksum of a `DUMP` payload.
    Payload,
    /// Bytes after the end of a snapshot or a payload.
    Trailing,
    /// All that follows the last byte that could be read.
    Unread,
}

/// What a server reads in one go: a header, an aux field, a key with its value, a command, and so on.
///
/// In a damaged file, what could be read of the last record is a record too, and so is the unread rest.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Record<'a> {
    outline: &'a Outline,
    number: usize,
}

impl Layout {
    /// Lays out any bytes, damaged or not. It never panics.
    ///
    /// A file over the size limit, which is at least 1 GiB, is not read. Its kind is [`FileKind::Unknown`], it has no
    /// sections, and its [problem](Layout::problem) says why.
    pub fn of(bytes: impl Into<Vec<u8>>) -> Layout {
        let bytes = bytes.into();
        if bytes.len() <= MAX_FILE_SIZE {
            return Layout { outline: Outline::of(bytes) };
        }
        let mut outline = Outline::default();
        outline.bytes = bytes;
        outline.kind = Kind::Unknown;
        Layout { outline }
    }

    /// What the file is, going by its content.
    pub fn kind(&self) -> FileKind {
        match self.outline.kind {
            Kind::Empty => FileKind::Empty,
            Kind::Rdb => FileKind::Rdb,
            Kind::Aof => FileKind::Aof,
            Kind::Hybrid => FileKind::Hybrid,
            Kind::Manifest => FileKind::Manifest,
            Kind::Payload => FileKind::Payload,
            Kind::Unknown => FileKind::Unknown,
        }
    }

    /// The file's bytes, which the ranges of sections, records and fields index.
    pub fn bytes(&self) -> &[u8] {
        &self.outline.bytes
    }

    /// The RDB version of a snapshot, of an AOF's preamble or of a payload, if it has one that can be read.
    pub fn rdb_version(&self) -> Option<u32> {
        match self.outline.version {
            0 => None,
            version => Some(version),
        }
    }

    /// The first place where the file cannot be read or its checksum is wrong. A snapshot's checksum of zero is not
    /// wrong: it was saved with `rdbchecksum no`.
    ///
    /// This is about the bytes alone. A server may still refuse what they say, such as a key that comes twice or a
    /// manifest's line; `durascope inspect` checks those too.
    pub fn problem(&self) -> Option<Problem> {
        if self.bytes().len() > MAX_FILE_SIZE {
            let message = format!("it is larger than the limit of {MAX_FILE_SIZE} bytes");
            return Some(Problem { offset: 0, message });
        }
        // If there is a checksum, reading got at least that far.
        if let Some((stored, computed)) = self.outline.wrong_checksum() {
            let message = Fault::Checksum { stored, computed }.to_string();
            return Some(Problem { offset: checksum_offset(&self.outline), message });
        }
        let stop = self.outline.problem.as_ref()?;
        Some(Problem { offset: stop.offset, message: stop.fault.to_string() })
    }

    /// The file's sections, in order.
    pub fn sections(&self) -> impl DoubleEndedIterator<Item = Section<'_>> + ExactSizeIterator {
        let outline = &self.outline;
        (0..outline.sections.len()).map(move |index| Section { outline, index })
    }

    /// The records of all sections, in order.
    pub fn records(&self) -> impl DoubleEndedIterator<Item = Record<'_>> + ExactSizeIterator {
        records(&self.outline, 0..self.outline.records())
    }
}

impl<'a> Section<'a> {
    /// What the section's records are.
    pub fn kind(&self) -> SectionKind {
        match self.outline.sections[self.index].part {
            Part::Header => SectionKind::Header,
            Part::Metadata => SectionKind::Metadata,
            Part::Database(db) => SectionKind::Database(db),
            Part::End => SectionKind::End,
            Part::Commands => SectionKind::Commands,
            Part::Lines => SectionKind::Manifest,
            Part::Payload => SectionKind::Payload,
            Part::Trailing => SectionKind::Trailing,
            Part::Unread => SectionKind::Unread,
        }
    }

    /// Where the section is in the file.
    pub fn range(&self) -> Range<usize> {
        self.outline.section_range(&self.outline.sections[self.index])
    }

    /// The section's records, in order. There is at least one.
    pub fn records(&self) -> impl DoubleEndedIterator<Item = Record<'a>> + ExactSizeIterator + use<'a> {
        records(self.outline, self.outline.sections[self.index].records.clone())
    }
}

impl<'a> Record<'a> {
    /// Where the record is in the file.
    pub fn range(&self) -> Range<usize> {
        self.outline.range(self.number)
    }

    /// The key, as a client would see it, if the record is a key of a snapshot. A command and a payload have none.
    pub fn key(&self) -> Option<Cow<'a, [u8]>> {
        let (_db, key) = self.outline.key(self.number)?;
        Some(key)
    }

    /// The record's fields, in order. Of a large value, not much more is read than is asked for.
    pub fn fields(&self) -> impl Iterator<Item = Field<'a>> + use<'a> {
        Fields::new(self.outline, self.number)
    }
}

fn records(
    outline: &Outline,
    numbers: Range<usize>,
) -> impl DoubleEndedIterator<Item = Record<'_>> + ExactSizeIterator {
    numbers.map(move |number| Record { outline, number })
}

// A derived `Debug` would print the whole file for each of these.

impl fmt::Debug for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut layout = formatter.debug_struct("Layout");
        layout.field("kind", &self.kind()).field("size", &self.bytes().len()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Section<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut section = formatter.debug_struct("Section");
        section.field("kind", &self.kind()).field("range", &self.range()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Record<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Record").field("range", &self.range()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value as Json;
    use strum::IntoEnumIterator;

    use super::*;
    use crate::{
        format::{
            pack::{self, Pack},
            rdb::{Value, Writer},
        },
        inspect::{File, Folder, Report, export, samples::Sample},
    };

    /// An aux field, then database 3 with `k` = `hi` and `n` = 300, saved without a checksum.
    const SNAPSHOT: &[u8] = b"REDIS0009\xFA\x01a\x01b\xFE\x03\0\x01k\x02hi\0\x01n\xC1\x2C\x01\xFF\0\0\0\0\0\0\0\0";
    const COMMAND: &[u8] = b"*2\r\n$3\r\nDEL\r\n$1\r\nk\r\n";

    fn sections(layout: &Layout) -> Vec<(SectionKind, Range<usize>)> {
        layout.sections().map(|section| (section.kind(), section.range())).collect()
    }

    fn describe(field: &Field) -> String {
        format!("{:?} {} {}", field.range(), field.label(), field.value().unwrap_or("-".into()))
    }

    fn fields(layout: &Layout, record: usize) -> Vec<String> {
        layout.records().nth(record).unwrap().fields().map(|field| describe(&field)).collect()
    }

    fn problem(offset: usize, message: &str) -> Option<Problem> {
        Some(Problem { offset, message: message.to_owned() })
    }

    #[test]
    fn a_snapshot_divides_into_sections_records_and_fields() {
        use SectionKind::*;
        let layout = Layout::of(SNAPSHOT);
        assert_eq!((layout.kind(), layout.rdb_version(), layout.problem()), (FileKind::Rdb, Some(9), None));
        assert_eq!(layout.bytes(), SNAPSHOT);
        assert_eq!(sections(&layout), [(Header, 0..9), (Metadata, 9..14), (Database(3), 14..28), (End, 28..37)]);

        let database = layout.sections().nth(2).unwrap();
        let records: Vec<_> = database.records().map(|record| (record.range(), record.key())).collect();
        assert_eq!(records, [(14..16, None), (16..22, Some(b"k".into())), (22..28, Some(b"n".into()))]);

        assert_eq!(fields(&layout, 0), ["0..5 magic REDIS", "5..9 version 9"]);
        assert_eq!(
            fields(&layout, 3),
            [
                "16..17 value-type string",
                "17..18 key-length 1",
                "18..19 key k",
                "19..20 value-length 2",
                "20..22 value hi"
            ]
        );
        assert_eq!(fields(&layout, 4)[3], "25..28 value 300");
        assert_eq!(fields(&layout, 5), ["28..29 end-opcode 255", "29..37 checksum 0000000000000000"]);
    }

    #[test]
    fn a_command_has_fields_but_no_key() {
        let layout = Layout::of(COMMAND);
        assert_eq!((layout.kind(), layout.rdb_version()), (FileKind::Aof, None));
        assert_eq!(layout.records().next().unwrap().key(), None);
        assert_eq!(
            fields(&layout, 0)[..4],
            ["0..4 argument-count 2", "4..8 argument-length 3", "8..11 argument DEL", "11..13 line-end -"]
        );
    }

    #[test]
    fn each_kind_of_file_ends_in_its_own_section() {
        let payload = b"\0\x02hi\x09\0\x01\x02\x03\x04\x05\x06\x07\x08";
        let cases = [
            ([SNAPSHOT, COMMAND].concat(), FileKind::Hybrid, Some((SectionKind::Commands, 37..57))),
            ([SNAPSHOT, b"more"].concat(), FileKind::Rdb, Some((SectionKind::Trailing, 37..41))),
            (b"file a seq 1 type i\n".to_vec(), FileKind::Manifest, Some((SectionKind::Manifest, 0..20))),
            (payload.to_vec(), FileKind::Payload, Some((SectionKind::Payload, 0..14))),
            (b"hello".to_vec(), FileKind::Unknown, Some((SectionKind::Unread, 0..5))),
            (Vec::new(), FileKind::Empty, None),
        ];
        for (bytes, kind, last_section) in cases {
            let layout = Layout::of(bytes);
            assert_eq!((layout.kind(), sections(&layout).pop()), (kind, last_section));
        }
    }

    #[test]
    fn a_compressed_string_has_its_contents_as_children() {
        // "abc", then 6 bytes from 3 back, then a byte that is not UTF-8.
        let layout = Layout::of(b"REDIS0009\0\x01k\xC3\x08\x0A\x02abc\x80\x02\0\xFF");
        let fields: Vec<Field> = layout.records().nth(1).unwrap().fields().collect();
        let (compressed, others) = fields.split_last().unwrap();
        assert_eq!(describe(compressed), "15..23 value abcabcabc\u{FFFD}");
        assert_eq!(compressed.decompressed(), Some(&b"abcabcabc\xFF"[..]));
        assert_eq!(compressed.children().map(describe).collect::<Vec<_>>(), ["0..10 value abcabcabc\u{FFFD}"]);
        assert!(others.iter().all(|field| field.decompressed().is_none() && field.children().count() == 0));
    }

    #[test]
    fn a_cut_file_keeps_what_was_read() {
        let layout = Layout::of(&SNAPSHOT[..21]);
        assert_eq!(layout.problem(), problem(20, "the data ends too early"));
        assert_eq!(sections(&layout)[2..], [(SectionKind::Database(3), 14..20), (SectionKind::Unread, 20..21)]);
        assert_eq!(fields(&layout, 3).last().unwrap(), "19..20 value-length 2");
        assert_eq!(fields(&layout, 4), ["20..21 unread -"]);
    }

    #[test]
    fn a_wrong_checksum_is_the_problem_even_if_more_damage_follows() {
        let empty_snapshot = b"REDIS0009\xFF\x01\0\0\0\0\0\0\0";
        let expected = problem(10, "the checksum is 0000000000000001 but the contents give 74ad0ffbbc7aac9a");
        assert_eq!(Layout::of(empty_snapshot).problem(), expected);
        assert_eq!(Layout::of([empty_snapshot, &COMMAND[..6]].concat()).problem(), expected);
    }

    #[test]
    fn a_file_over_the_limit_is_not_read() {
        // Zeroed memory that is never touched costs nothing.
        let layout = Layout::of(vec![0; MAX_FILE_SIZE + 1]);
        assert_eq!(layout.problem(), problem(0, "it is larger than the limit of 1073741824 bytes"));
        assert_eq!((layout.kind(), layout.sections().len(), layout.records().len()), (FileKind::Unknown, 0, 0));
    }

    #[test]
    fn a_layout_can_be_shared_between_threads() {
        fn is_shareable(_: impl Send + Sync) {}
        let layout = Layout::of(SNAPSHOT);
        is_shareable(layout.records().flat_map(|record| record.fields()));
        is_shareable(layout);
    }

    #[track_caller]
    fn assert_same_as_json(bytes: &[u8]) {
        fn compare(fields: Vec<&Field>, spans: &[Json]) {
            assert_eq!(fields.len(), spans.len());
            for (field, span) in fields.into_iter().zip(spans) {
                assert!(span["start"] == field.range().start && span["end"] == field.range().end, "{span} {field:?}");
                assert_eq!(span["label"], field.label());
                match &span["value"] {
                    Json::Null => assert_eq!(field.value(), None),
                    Json::String(text) => assert_eq!(field.value().unwrap(), *text),
                    Json::Number(number) => assert_eq!(field.value().unwrap().parse().ok(), number.as_f64()),
                    _ => assert!(field.value().unwrap().contains(char::REPLACEMENT_CHARACTER)),
                }
                compare(field.children().collect(), span["inner"].as_array().map_or(&[], Vec::as_slice));
            }
        }
        let folder = Folder::new(vec![File { name: "file".to_owned(), report: Report::of(bytes.to_vec(), 0) }]);
        let mut json = Vec::new();
        export::write_report(&mut json, &folder, &[&folder.files[0]], &|key, _| key.to_owned()).unwrap();
        let json: Json = serde_json::from_slice(&json).unwrap();

        let layout = Layout::of(bytes);
        let fields: Vec<Field> = layout.records().flat_map(|record| record.fields()).collect();
        compare(fields.iter().collect(), json["spans"].as_array().unwrap());
    }

    #[test]
    fn fields_are_the_spans_of_the_json_however_a_file_is_damaged() {
        for (_name, bytes) in Sample::iter().flat_map(Sample::files) {
            assert_same_as_json(&bytes);
            for offset in (0..bytes.len()).step_by(5) {
                assert_same_as_json(&bytes[..offset]);
                let mut changed = bytes.clone();
                changed[offset] ^= 0xC1;
                assert_same_as_json(&changed);
            }
        }
    }

    #[test]
    fn no_field_is_lost_or_repeated_between_batches() {
        let members: Vec<Vec<u8>> = (0..2000).map(|number| format!("member number {number}").into_bytes()).collect();
        let nodes = members.chunks(70).map(|items| Pack::of(pack::Layout::Ziplist, items)).collect();
        let values = [Value::Quicklist(nodes), Value::Set(members)];
        for compression in [true, false] {
            let mut writer = Writer::new(9, compression);
            writer.header();
            writer.entry(b"list", &values[0], None);
            writer.entry(b"set", &values[1], None);
            writer.end(true);
            assert_same_as_json(&writer.take());
        }
    }
}
