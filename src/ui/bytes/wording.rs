//! Names, values and explanations of fields, in the current language.
//!
//! The library labels each span and decodes it. Here a label becomes the key of a message in bytes.ftl, such as
//! `label-key` for its name and `label-key.about` for its explanation. Text from the file is cut to fit its place.

use js_sys::Date;

use crate::{
    i18n::{lookup, t},
    units,
};
use durascope::{
    inspect::{Form, Label, Outline, Part, Span, browse::Node, name},
    internal::{Decoded, words},
};

/// The latest time that a JavaScript date can hold.
const MAX_DATE_MS: i128 = 8_640_000_000_000_000;
/// How much of a key, or of the name of an aux field, a title has.
const MAX_NAME_CHARS: usize = 80;
/// How much of a line of a manifest or an annotation a title has.
const MAX_LINE_CHARS: usize = 120;
/// How many of a command's words a title is made from.
const MAX_COMMAND_WORDS: usize = 9;
/// How much of a string the tree shows.
const MAX_SUMMARY_CHARS: usize = 60;
/// How much of a string the card shows.
const MAX_CARD_CHARS: usize = 200;
/// How many bytes an explanation spells out as one hexadecimal number.
const MAX_NUMBER_BYTES: usize = 8;
/// A lone byte from here up is an opcode or a marker, and those are known by their hexadecimal form.
const MIN_MARKER_BYTE: i128 = 0xF0;

/// What a node is called.
#[derive(Clone, PartialEq)]
pub struct Title {
    /// The words.
    pub text: String,
    /// Whether they come from the file, as a key does.
    pub is_data: bool,
}

/// A number of bytes, such as `7.9 KiB`.
pub fn size(bytes: usize) -> String {
    units::bytes(bytes as u64)
}

/// The name of a span's sort of field.
pub fn label(span: &Span) -> String {
    t!(format!("label-{}", name(span.label)), offset = span.range.start)
}

/// What the wording of a node starts from.
enum Subject {
    /// The section with this number.
    Section(usize),
    /// A node's own span. A record's has its first fields at hand, however large it is.
    Span(Span),
}

impl Subject {
    fn of(outline: &Outline, node: &Node) -> Subject {
        match node {
            Node::Section(index) => Subject::Section(*index),
            Node::Field { record, chain } => match chain.as_slice() {
                [_record, .., span] => Subject::Span(span.clone()),
                _ => Subject::Span(outline.head(*record)),
            },
        }
    }
}

/// The first child of `span` that has this label.
fn child(span: &Span, label: Label) -> Option<&Span> {
    span.listed().iter().find(|child| child.label == label)
}

/// A string's text, whichever form it has in the file.
fn text_of(span: &Span) -> Option<Vec<u8>> {
    match &span.value {
        Decoded::Text(text) => Some(text.clone()),
        Decoded::Integer(number) => Some(number.to_string().into_bytes()),
        _ => None,
    }
}

fn child_text(span: &Span, label: Label) -> Option<Vec<u8>> {
    text_of(child(span, label)?)
}

fn child_count(span: &Span, label: Label) -> Option<usize> {
    let digits = child_text(span, label)?;
    str::from_utf8(&digits).ok()?.parse().ok()
}

fn child_value(span: &Span, label: Label) -> Option<String> {
    short_value(child(span, label)?)
}

/// What a node is called: by its key or its command if it has one, or else by its label.
pub fn title(outline: &Outline, node: &Node) -> Title {
    let span = match Subject::of(outline, node) {
        Subject::Section(index) => return Title { text: section_message(outline, index, ""), is_data: false },
        Subject::Span(span) => span,
    };
    match title_in_file(&span) {
        Some(text) if !text.is_empty() => Title { text, is_data: true },
        _ => Title { text: label(&span), is_data: false },
    }
}

/// The text by which the file itself names a span.
fn title_in_file(span: &Span) -> Option<String> {
    match span.label {
        Label::Entry => Some(words::word(&child_text(span, Label::Key)?, MAX_NAME_CHARS)),
        Label::Aux => Some(words::word(&child_text(span, Label::AuxName)?, MAX_NAME_CHARS)),
        Label::Command => {
            // The first child is the number of arguments.
            let arguments = span.listed().iter().skip(1);
            let first_words: Vec<_> = arguments.map_while(text_of).take(MAX_COMMAND_WORDS).collect();
            Some(words::summary(&first_words))
        }
        Label::Annotation | Label::ManifestLine => Some(words::readable(&text_of(span)?, MAX_LINE_CHARS)),
        _ => None,
    }
}

/// A section's name, or with an `attribute` such as `.about` another of its messages.
fn section_message(outline: &Outline, section: usize, attribute: &str) -> String {
    let part = outline.sections[section].part;
    // Only the messages of a database use the number.
    let db = if let Part::Database(db) = part { db } else { 0 };
    t!(format!("part-{}{attribute}", name(part)), index = db)
}

/// What stands beside a title: a value or a count if the node has one, or else its size.
pub fn summary(outline: &Outline, node: &Node) -> String {
    let span = match Subject::of(outline, node) {
        Subject::Section(index) => return section_summary(outline, index),
        Subject::Span(span) => span,
    };
    let is_record = node.chain().len() == 1;
    let is_cut_short = is_record && span.range.start >= outline.whole && span.label != Label::Unread;
    if is_cut_short {
        return t!("bytes-cut");
    }
    span_summary(outline, &span).unwrap_or_else(|| size(span.range.len()))
}

fn section_summary(outline: &Outline, index: usize) -> String {
    let section = &outline.sections[index];
    match section.part {
        Part::Database(_) => t!("bytes-keys", count = section.items),
        Part::Commands => t!("bytes-commands", count = section.items),
        _ => size(outline.section_range(section).len()),
    }
}

/// A span's own value, or that of the child that says most about it.
fn span_summary(outline: &Outline, span: &Span) -> Option<String> {
    match span.label {
        Label::Header => Some(t!("bytes-version", version = outline.version)),
        Label::Entry | Label::Payload => Some(key_summary(span)),
        Label::Aux => child_value(span, Label::AuxValue),
        Label::SelectDb => child_value(span, Label::DbIndex),
        Label::ResizeDb => child_count(span, Label::KeyCount).map(|count| t!("bytes-keys", count)),
        Label::End => child_value(span, Label::Checksum),
        Label::ModuleAux => child_value(span, Label::ModuleId),
        Label::Ziplist | Label::Listpack | Label::Intset => {
            let count = child_count(span, Label::PackCount).or(child_count(span, Label::IntsetCount))?;
            Some(t!("bytes-entries", count))
        }
        Label::MasterId if !span.is_leaf() => child_value(span, Label::MasterId),
        // Their text is their title already.
        Label::Annotation | Label::ManifestLine => None,
        Label::LzfLiteral => full_value(span, &outline.bytes[span.range.clone()]),
        _ => short_value(span),
    }
}

/// A key's type, whether it has a deadline, and its size.
fn key_summary(span: &Span) -> String {
    let mut parts = Vec::new();
    if let Some(value_type) = child_value(span, Label::ValueType) {
        parts.push(value_type);
    }
    if child(span, Label::ExpiryOpcode).is_some() {
        parts.push(t!("bytes-ttl"));
    }
    parts.push(size(span.range.len()));
    parts.join(" · ")
}

/// What a field's bytes stand for, in short.
fn short_value(span: &Span) -> Option<String> {
    if matches!(span.label, Label::Unread | Label::Expanded) {
        return None;
    }
    match &span.value {
        Decoded::Nothing if span.label == Label::LineEnd => Some(r"\r\n".to_owned()),
        Decoded::Nothing | Decoded::Lzf { repeats: None, .. } => None,
        Decoded::Integer(number) => integer_value(span, *number),
        Decoded::Double(number) => Some(double_value(*number)),
        Decoded::Text(text) => Some(quoted(text, MAX_SUMMARY_CHARS)),
        Decoded::Type(value_type) => Some(t!(format!("type-{}", name(value_type)))),
        // With `rdbchecksum no`, Redis writes zeros in its place.
        Decoded::Checksum { stored: 0, .. } => Some(t!("bytes-checksum-off")),
        Decoded::Checksum { stored, computed } if stored == computed => Some(t!("bytes-checksum-right")),
        Decoded::Checksum { .. } => Some(t!("bytes-checksum-wrong")),
        Decoded::Lzf { yields, repeats: Some(repeats) } => {
            Some(t!("bytes-repeat", count = yields.len(), distance = yields.start - repeats.start))
        }
    }
}

/// An integer as a date, as a marker or as a plain number, by what its span is.
fn integer_value(span: &Span, number: i128) -> Option<String> {
    use Label::*;
    match span.label {
        ExpiryMs | FieldExpiry | EarliestExpiry | DeliveryTime | SeenTime | ActiveTime => {
            Some(date(number).unwrap_or_else(|| number.to_string()))
        }
        ExpirySeconds => date(number * 1000),
        _ if span.form == Form::Byte && number >= MIN_MARKER_BYTE => Some(format!("{number:02X}")),
        _ => Some(number.to_string()),
    }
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
    if !(1..=MAX_DATE_MS).contains(&unix_ms) {
        return None;
    }
    let iso = String::from(Date::new(&(unix_ms as f64).into()).to_iso_string());
    Some(iso.replace('T', " ").replace(".000Z", "Z").replace('Z', " UTC"))
}

fn quoted(text: &[u8], max_chars: usize) -> String {
    format!("\"{}\"", words::readable(text, max_chars))
}

/// What a field stands for, at the length that the card has room for. `bytes` are the field's own.
pub fn full_value(span: &Span, bytes: &[u8]) -> Option<String> {
    match &span.value {
        Decoded::Checksum { stored, computed } => {
            Some(t!("bytes-checksums", stored = format!("{stored:016x}"), computed = format!("{computed:016x}")))
        }
        Decoded::Text(text) if span.label != Label::Unread => Some(quoted(text, MAX_CARD_CHARS)),
        // An instruction that repeats nothing is a literal, and yields its own bytes.
        Decoded::Lzf { repeats: None, .. } => Some(quoted(bytes, MAX_CARD_CHARS)),
        Decoded::Type(value_type) => Some(format!("{}: {}", value_type.byte(), short_value(span)?)),
        _ => short_value(span),
    }
}

/// Paragraphs on what a node is for and, for a leaf whose bytes are `bytes`, how to read its bits. They have markup.
pub fn explanation(outline: &Outline, node: &Node, bytes: &[u8]) -> Vec<String> {
    let span = match Subject::of(outline, node) {
        Subject::Section(index) => return vec![section_message(outline, index, ".about")],
        Subject::Span(span) => span,
    };
    let about_label = t!(format!("label-{}.about", name(span.label)));
    let paragraphs = [Some(about_label), about_type(&span), about_aux_field(node), about_form(&span, bytes)];
    paragraphs.into_iter().flatten().collect()
}

/// How the type of value is stored, for a type byte or for the record that has one.
fn about_type(span: &Span) -> Option<String> {
    let type_byte = child(span, Label::ValueType).unwrap_or(span);
    let Decoded::Type(value_type) = type_byte.value else { return None };
    Some(t!(format!("type-{}.about", name(value_type))))
}

/// What the aux field that a node is in means. A file may have fields that we have no words for.
fn about_aux_field(node: &Node) -> Option<String> {
    let record = node.chain().first()?;
    let aux_name = child_text(record, Label::AuxName)?;
    let key = format!("aux-{}", str::from_utf8(&aux_name).ok()?);
    lookup(&key, &[])
}

/// How to read a field's bits, unless they are plain. Each form's message takes the arguments that it needs.
fn about_form(span: &Span, bytes: &[u8]) -> Option<String> {
    if matches!(span.form, Form::Group | Form::Raw | Form::Byte | Form::Ascii) {
        return None;
    }
    let number = if let Decoded::Integer(number) = span.value { number.to_string() } else { String::new() };
    // Where the first byte says which format an integer has, these are the integer.
    let after_first = bytes.get(1..).unwrap_or_default();
    // As text, it would be a length byte and its digits.
    let bytes_as_text = 1 + number.len();
    Some(t!(
        format!("form-{}", name(span.form)),
        value = number,
        size = bytes.len(),
        spelled = bytes_as_text,
        bits = 8 * after_first.len(),
        reversed = little_endian_hex(bytes),
        tail = little_endian_hex(after_first),
    ))
}

/// The number whose lowest byte comes first in `bytes`, such as `0x012C` for `2C 01`.
fn little_endian_hex(bytes: &[u8]) -> String {
    let mut text = "0x".to_owned();
    for byte in bytes.iter().rev().take(MAX_NUMBER_BYTES) {
        text += &format!("{byte:02X}");
    }
    text
}
