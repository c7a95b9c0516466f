//! A record as a flat run of fields, which is how the JSON and the [layout](super::layout) show it.
//!
//! The reader reports a tree of spans. The fields are the leaves of that tree, and the groups above them are left out:
//!
//! ```text
//! entry ┬ value-type                value-type
//!       ├ key ┬ string-length       key-length
//!       │     └ text                key
//!       └ value                     value
//! ```

use std::{borrow::Cow, fmt, ops::Range, vec};

use super::{Form, Label, Outline, name};
use crate::format::span::{Decoded, Sink};

/// How many fields of a record are read at first, which for most records is all of them.
const MIN_BATCH: usize = 256;
/// How many fields are read at once at most. This bounds the memory that going through a huge value takes.
const MAX_BATCH: usize = 1 << 20;

/// A run of bytes with one meaning, such as an opcode, a length or a string.
///
/// These are the `spans` that `durascope inspect --json` prints.
#[derive(Clone)]
#[non_exhaustive]
pub struct Field<'a> {
    range: Range<usize>,
    label: String,
    /// The value as text, which need not be UTF-8.
    value: Option<Cow<'a, [u8]>>,
    /// Only a compressed string has them.
    children: Option<Vec<Field<'a>>>,
}

impl<'a> Field<'a> {
    /// Where the field is in the file. For a [child](Field::children), where it is in the decompressed bytes.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// What the field is, in kebab-case: `magic`, `key-length`, `key`, `checksum` and so on.
    ///
    /// It is the `label` that `durascope inspect --json` prints. Later releases may add labels.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// What the field's bytes stand for. A line end, a marker and bytes that could not be read have no value.
    ///
    /// A number is in decimal, a checksum in 16 hex digits, and a type byte is a name such as `hash-ziplist`.
    /// A string is whole and decompressed, with U+FFFD for bytes that are not UTF-8; for the exact bytes, use
    /// [`Field::range`] or [`Field::decompressed`]. A comment or a manifest's line may be shortened.
    pub fn value(&self) -> Option<Cow<'_, str>> {
        self.value.as_deref().map(String::from_utf8_lossy)
    }

    /// The bytes that the field decompresses to, if it is a compressed string.
    pub fn decompressed(&self) -> Option<&[u8]> {
        if self.children.is_some() { self.value.as_deref() } else { None }
    }

    /// The fields inside a compressed string, in order. Any other field has none.
    ///
    /// Their ranges count from the start of [`Field::decompressed`].
    pub fn children(&self) -> impl Iterator<Item = &Field<'a>> {
        self.children.iter().flatten()
    }
}

impl fmt::Debug for Field<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut field = formatter.debug_struct("Field");
        field.field("range", &self.range).field("label", &self.label).field("value", &self.value());
        field.finish_non_exhaustive()
    }
}

/// A field's label, in two parts so that it can be written out without being put together first.
pub(super) struct FieldLabel {
    /// The name of a [`Label`].
    pub(super) stem: &'static str,
    /// `-length`, or nothing.
    pub(super) suffix: &'static str,
}

/// A span whose end the reader has yet to reach.
pub(super) struct OpenSpan {
    /// What it is.
    pub(super) label: Label,
    /// The offset of its first byte.
    pub(super) start: usize,
}

/// The spans that the reader is inside, outermost first.
#[derive(Default)]
pub(super) struct OpenSpans(Vec<OpenSpan>);

impl OpenSpans {
    /// Notes that the reader has opened a span.
    pub(super) fn push(&mut self, label: Label, start: usize) {
        self.0.push(OpenSpan { label, start });
    }

    /// Gives the span that the reader has closed.
    pub(super) fn pop(&mut self) -> OpenSpan {
        self.0.pop().expect("a reader closes only the spans that it has opened")
    }

    /// The label for a leaf in the innermost open span.
    /// With no tree to show it, a string's parts are named after what the string is.
    pub(super) fn label_of_leaf(&self, leaf: Label) -> FieldLabel {
        let parent = self.0.last().map_or(leaf, |span| span.label);
        match leaf {
            Label::Text | Label::EntryInteger | Label::Expanded => FieldLabel { stem: name(parent), suffix: "" },
            Label::StringLength | Label::EntryLength => FieldLabel { stem: name(parent), suffix: "-length" },
            _ => FieldLabel { stem: name(leaf), suffix: "" },
        }
    }
}

/// Goes through the fields of one record.
///
/// The reader can stop inside a record but not pause there, so each batch is read from the record's start. Batches
/// double in size, which keeps all the earlier passes together as short as the latest.
pub(super) struct Fields<'a> {
    outline: &'a Outline,
    record: usize,
    /// What is left of the latest batch.
    batch: vec::IntoIter<Field<'a>>,
    /// Where in the file the next batch starts, unless there is none.
    next_start: Option<usize>,
    next_size: usize,
}

impl<'a> Fields<'a> {
    /// Reads nothing until the first field is asked for.
    pub(super) fn new(outline: &'a Outline, record: usize) -> Fields<'a> {
        let next_start = Some(outline.range(record).start);
        Fields { outline, record, batch: Vec::new().into_iter(), next_start, next_size: MIN_BATCH }
    }

    fn read_batch(&mut self, start: usize) {
        let mut batch = Batch::new(self.outline, start, self.next_size);
        self.outline.report(self.record, &mut batch);
        self.next_start = match batch.fields.last() {
            Some(last) if batch.is_full() => Some(last.range.end),
            _ => None,
        };
        self.next_size = MAX_BATCH.min(2 * self.next_size);
        self.batch = batch.fields.into_iter();
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Field<'a>;

    fn next(&mut self) -> Option<Field<'a>> {
        if self.batch.as_slice().is_empty() {
            self.read_batch(self.next_start?);
        }
        self.batch.next()
    }
}

/// What the offsets that the reader reports count in.
enum Place<'a> {
    File,
    /// The decompressed bytes of this field, which is to be kept.
    Wanted(Field<'a>),
    /// The decompressed bytes of a field that is not in this batch.
    Unwanted,
}

/// A sink that keeps fields from some offset on, until it has enough.
struct Batch<'a> {
    outline: &'a Outline,
    start: usize,
    /// How many more fields are wanted. Children count too, but a compressed string always gets all of its own.
    room: usize,
    open: OpenSpans,
    place: Place<'a>,
    fields: Vec<Field<'a>>,
}

impl<'a> Batch<'a> {
    fn new(outline: &'a Outline, start: usize, size: usize) -> Batch<'a> {
        Batch { outline, start, room: size, open: OpenSpans::default(), place: Place::File, fields: Vec::new() }
    }

    fn is_full(&self) -> bool {
        self.room == 0
    }

    fn wants(&self, range: &Range<usize>) -> bool {
        if range.is_empty() {
            return false;
        }
        match self.place {
            Place::File => range.start >= self.start && !self.is_full(),
            Place::Wanted(_) => true,
            Place::Unwanted => false,
        }
    }

    fn field(&self, label: Label, range: Range<usize>, value: Option<Cow<'a, [u8]>>) -> Field<'a> {
        let FieldLabel { stem, suffix } = self.open.label_of_leaf(label);
        Field { range, label: [stem, suffix].concat(), value, children: None }
    }

    fn keep(&mut self, field: Field<'a>) {
        self.room = self.room.saturating_sub(1);
        match &mut self.place {
            Place::Wanted(Field { children: Some(children), .. }) => children.push(field),
            _ => self.fields.push(field),
        }
    }
}

impl Sink for Batch<'_> {
    fn open(&mut self, label: Label, start: usize) {
        self.open.push(label, start);
    }

    fn close(&mut self, end: usize, form: Form, value: &dyn Fn() -> Decoded) {
        let span = self.open.pop();
        let range = span.start..end;
        if form != Form::Group && self.wants(&range) {
            let value = to_text(value()).map(Cow::Owned);
            self.keep(self.field(span.label, range, value));
        }
    }

    fn text(&mut self, label: Label, start: usize, bytes: &[u8]) {
        let range = start..start + bytes.len();
        if !self.wants(&range) {
            return;
        }
        let value = if label == Label::Unread {
            None
        } else if matches!(self.place, Place::File) {
            // A string may be most of the file, so it is not copied.
            Some(Cow::Borrowed(&self.outline.bytes[range.clone()]))
        } else {
            Some(Cow::Owned(bytes.to_vec()))
        };
        self.keep(self.field(label, range, value));
    }

    fn enter(&mut self, compressed: Range<usize>, expanded: &[u8]) {
        if self.wants(&compressed) {
            let mut field = self.field(Label::Expanded, compressed, Some(Cow::Owned(expanded.to_vec())));
            field.children = Some(Vec::new());
            self.place = Place::Wanted(field);
        } else {
            self.place = Place::Unwanted;
        }
    }

    fn leave(&mut self) {
        let left = std::mem::replace(&mut self.place, Place::File);
        if let Place::Wanted(field) = left {
            self.keep(field);
        }
    }

    fn is_done(&self, _at: usize) -> bool {
        self.is_full() && !matches!(self.place, Place::Wanted(_))
    }

    fn checksum(&mut self, _bytes: &[u8]) -> Option<u64> {
        self.outline.checksum.map(|(_stored, computed)| computed)
    }
}

fn to_text(value: Decoded) -> Option<Vec<u8>> {
    let text = match value {
        Decoded::Nothing | Decoded::Lzf { .. } => return None,
        Decoded::Text(bytes) => return Some(bytes),
        Decoded::Integer(number) => number.to_string(),
        // Rust writes `NaN`, and the JSON has `nan`.
        Decoded::Double(number) => number.to_string().to_ascii_lowercase(),
        Decoded::Type(value_type) => name(value_type).to_owned(),
        Decoded::Checksum { stored, .. } => format!("{stored:016x}"),
    };
    Some(text.into_bytes())
}
