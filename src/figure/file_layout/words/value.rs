//! What the bytes of a block stand for, in a few words.

use time::UtcDateTime;

use super::{Namer, size};
use crate::{
    format::{
        Bytes,
        number::parse_i64,
        rdb::{NO_CHECKSUM, Record},
        span::Decoded,
        words::{readable, word},
    },
    inspect::{
        Form, Label, Part, Span,
        browse::{Block, Content},
        name,
    },
    wording::{say, units},
};

/// How much of a string a block shows.
const MAX_CHARS: usize = 60;
/// A lone byte from here up is an opcode or a marker, and those are known by their hexadecimal form.
const MIN_MARKER_BYTE: i128 = 0xF0;
/// The time of the save is among this many of a file's first records.
const MAX_RECORDS_BEFORE_CTIME: usize = 8;
const MS_PER_SECOND: i128 = 1000;
const MICROS_PER_SECOND: u64 = 1_000_000;

/// What some bytes stand for.
#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    /// Text or a number out of the file.
    Data(String),
    /// Words of ours.
    Words(String),
}

impl Reading {
    pub fn into_text(self) -> String {
        let (Reading::Data(text) | Reading::Words(text)) = self;
        text
    }
}

/// `04 6E 61`
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}

/// The first child of `span` that has this label.
pub(super) fn child(span: &Span, label: Label) -> Option<&Span> {
    span.listed().iter().find(|child| child.label == label)
}

/// A string's text, whichever form it has in the file.
pub fn text_of(span: &Span) -> Option<Bytes> {
    match &span.value {
        Decoded::Text(text) => Some(text.clone()),
        Decoded::Integer(number) => Some(number.to_string().into_bytes()),
        _ => None,
    }
}

pub(super) fn child_text(span: &Span, label: Label) -> Option<Bytes> {
    text_of(child(span, label)?)
}

fn child_count(span: &Span, label: Label) -> Option<u64> {
    u64::try_from(integer_of(child(span, label)?)?).ok()
}

fn integer_of(span: &Span) -> Option<i128> {
    if let Decoded::Integer(number) = span.value { Some(number) } else { None }
}

impl Namer<'_> {
    /// What a block holds, if more can be said of it than its size.
    pub fn reading(self, block: &Block) -> Option<Reading> {
        let words = self.words;
        match &block.content {
            Content::File | Content::Preamble => None,
            Content::Section(index) => {
                let section = &self.outline.sections[*index];
                let is_database = matches!(section.part, Part::Database(_));
                is_database.then(|| Reading::Words(say!(words, "bytes-keys", count = section.items)))
            }
            Content::Byte => {
                let letter = block.bytes(self.outline).first().filter(|byte| byte.is_ascii_graphic())?;
                Some(Reading::Data(char::from(*letter).into()))
            }
            Content::ExpireTime(spans) => self.deadline(spans.last()?),
            Content::Value(spans) if spans.len() > 1 => {
                let count = u64::try_from(integer_of(&spans[0])?).ok()?;
                let key = match spans[0].label {
                    Label::ItemCount => "layout-items",
                    Label::NodeCount => "layout-nodes",
                    _ => return None,
                };
                Some(Reading::Words(say!(words, key, count)))
            }
            Content::Record(_) if self.is_unfinished(block) => Some(Reading::Words(say!(words, "bytes-cut"))),
            _ if block.label() == Some(Label::LzfLiteral) => {
                Some(Reading::Data(readable(block.bytes(self.outline), MAX_CHARS)))
            }
            _ => self.span_reading(block.span()?),
        }
    }

    /// Whether a block is what could be read of the record in which reading stopped.
    pub fn is_unfinished(self, block: &Block) -> bool {
        let Content::Record(span) = &block.content else { return false };
        span.range.start >= self.outline.whole && span.label != Label::Unread
    }

    /// A span's own value, or that of the child that says most about it.
    fn span_reading(self, span: &Span) -> Option<Reading> {
        let words = self.words;
        let of_child = |label| self.value(child(span, label)?);
        match span.label {
            Label::Entry | Label::Payload => {
                let is_string = span.listed().iter().all(|field| field.label != Label::ItemCount);
                of_child(Label::Value).filter(|_| is_string).or_else(|| of_child(Label::ValueType))
            }
            Label::Aux => of_child(Label::AuxValue),
            Label::SelectDb => of_child(Label::DbIndex),
            Label::ResizeDb => {
                Some(Reading::Words(say!(words, "bytes-keys", count = child_count(span, Label::KeyCount)?)))
            }
            Label::ModuleAux => of_child(Label::ModuleId),
            Label::Ziplist | Label::Listpack | Label::Intset => {
                let count = child_count(span, Label::PackCount).or(child_count(span, Label::IntsetCount))?;
                Some(Reading::Words(say!(words, "bytes-entries", count)))
            }
            Label::MasterId if !span.is_leaf() => of_child(Label::MasterId),
            Label::Expanded => Some(Reading::Words(size(usize::try_from(integer_of(span)?).ok()?))),
            // Their text is their name already.
            Label::Magic | Label::Annotation | Label::ManifestLine | Label::Unread => None,
            _ => self.value(span),
        }
    }

    /// What a field's bytes stand for.
    pub(super) fn value(self, span: &Span) -> Option<Reading> {
        let words = self.words;
        let ours = match &span.value {
            Decoded::Nothing if span.label == Label::LineEnd => return Some(Reading::Data(r"\r\n".to_owned())),
            Decoded::Nothing | Decoded::Lzf { repeats: None, .. } => return None,
            Decoded::Integer(number) => return integer_value(span, *number).map(Reading::Data),
            Decoded::Double(number) => return Some(Reading::Data(double_value(*number))),
            Decoded::Text(text) if text.is_empty() => return Some(Reading::Data(word(text, MAX_CHARS))),
            // In a block, a quote cannot be taken for the end of the text, so JSON is spared the backslashes.
            Decoded::Text(text) => return Some(Reading::Data(readable(text, MAX_CHARS).replace("\\\"", "\""))),
            Decoded::Type(value_type) => say!(words, format!("type-{}", name(value_type))),
            Decoded::Checksum { stored: NO_CHECKSUM, .. } => say!(words, "bytes-checksum-off"),
            Decoded::Checksum { stored, computed } if stored == computed => say!(words, "bytes-checksum-right"),
            Decoded::Checksum { .. } => say!(words, "bytes-checksum-wrong"),
            Decoded::Lzf { yields, repeats: Some(repeats) } => {
                say!(words, "bytes-repeat", count = yields.len(), distance = yields.start - repeats.start)
            }
        };
        Some(Reading::Words(ours))
    }

    /// A deadline as the time that was left when the file was saved, if the file says when that was.
    fn deadline(self, span: &Span) -> Option<Reading> {
        let number = integer_of(span)?;
        let deadline_s = if span.label == Label::ExpiryMs { number / MS_PER_SECOND } else { number };
        let left_s = self.saved_at_s().and_then(|saved_at_s| u64::try_from(deadline_s - i128::from(saved_at_s)).ok());
        let Some(left) = left_s.and_then(|left_s| left_s.checked_mul(MICROS_PER_SECOND)) else {
            return self.value(span);
        };
        let words = self.words;
        Some(Reading::Words(say!(words, "layout-time-left", time = units::duration(left))))
    }

    fn saved_at_s(self) -> Option<i64> {
        let first_records = 0..self.outline.records().min(MAX_RECORDS_BEFORE_CTIME);
        let mut aux_fields = first_records.filter(|&record| self.outline.head(record).label == Label::Aux);
        aux_fields.find_map(|record| match self.outline.decode(record)? {
            Record::Aux { name, value } if name == b"ctime" => parse_i64(&value),
            _ => None,
        })
    }
}

/// An integer as a date or as a plain number, by what its span is. A marker is no more than its byte.
fn integer_value(span: &Span, number: i128) -> Option<String> {
    use Label::*;
    let as_date = match span.label {
        ExpiryMs | FieldExpiry | EarliestExpiry | DeliveryTime | SeenTime | ActiveTime => date(number),
        ExpirySeconds => date(number * MS_PER_SECOND),
        _ if span.form == Form::Byte && number >= MIN_MARKER_BYTE => return None,
        _ => None,
    };
    Some(as_date.unwrap_or_else(|| number.to_string()))
}

/// JSON's form is the shorter, as it uses an exponent. It has none for the infinities and NaN.
fn double_value(number: f64) -> String {
    match serde_json::Number::from_f64(number) {
        Some(short) => short.to_string(),
        None => number.to_string(),
    }
}

/// A Unix time as `2024-05-01 12:00:00 UTC`, with its milliseconds if it has any. `None` if it cannot be a date.
fn date(unix_ms: i128) -> Option<String> {
    let unix_s = i64::try_from(unix_ms / MS_PER_SECOND).ok().filter(|_| unix_ms > 0)?;
    let time = UtcDateTime::from_unix_timestamp(unix_s).ok()?;
    let day = format!("{}-{:02}-{:02}", time.year(), u8::from(time.month()), time.day());
    let clock = format!("{:02}:{:02}:{:02}", time.hour(), time.minute(), time.second());
    Some(match unix_ms % MS_PER_SECOND {
        0 => format!("{day} {clock} UTC"),
        ms => format!("{day} {clock}.{ms:03} UTC"),
    })
}
