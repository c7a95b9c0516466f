//! Names, values and explanations of fields, in the current language.

use js_sys::Date;

use crate::{
    i18n::{lookup, t},
    units,
};
use durascope::{
    inspect::{Form, Label, Outline, Part, Span, browse::Node, name},
    internal::{Decoded, words},
};

/// The range of a JavaScript date.
const LATEST_MS: i128 = 8_640_000_000_000_000;

#[derive(Clone, PartialEq)]
pub struct Title {
    pub text: String,
    /// Whether it comes from the file, as a key does.
    pub is_data: bool,
}

pub fn size(bytes: usize) -> String {
    units::bytes(bytes as u64)
}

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

/// The last span of a node. For a record, with its first fields at hand however large it is.
fn span_of(outline: &Outline, node: &Node) -> Option<Span> {
    match node.chain() {
        [_] => Some(outline.head(node.record()?)),
        chain => chain.last().cloned(),
    }
}

pub fn label(span: &Span) -> String {
    t!(format!("label-{}", name(span.label)), offset = span.range.start)
}

pub fn title(outline: &Outline, node: &Node) -> Title {
    let Some(span) = span_of(outline, node) else {
        return Title { text: section(outline, node, ""), is_data: false };
    };
    let named = |label| Some(words::word(&text_of(child(&span, label)?)?, 80));
    let data = match span.label {
        Label::Entry => named(Label::Key),
        Label::Aux => named(Label::AuxName),
        Label::Command => {
            Some(words::summary(&span.listed().iter().skip(1).map_while(text_of).take(9).collect::<Vec<_>>()))
        }
        Label::Annotation | Label::ManifestLine => text_of(&span).map(|line| words::readable(&line, 120)),
        _ => None,
    };
    let data = data.filter(|text| !text.is_empty());
    Title { is_data: data.is_some(), text: data.unwrap_or_else(|| label(&span)) }
}

fn section(outline: &Outline, node: &Node, attribute: &str) -> String {
    let &Node::Section(index) = node else { return String::new() };
    let part = outline.sections[index].part;
    t!(format!("part-{}{attribute}", name(part)), index = if let Part::Database(db) = part { db } else { 0 })
}

/// What stands beside a title.
pub fn summary(outline: &Outline, node: &Node) -> String {
    let Some(span) = span_of(outline, node) else {
        let &Node::Section(index) = node else { return String::new() };
        let section = &outline.sections[index];
        return match section.part {
            Part::Database(_) => t!("bytes-keys", count = section.items),
            Part::Commands => t!("bytes-commands", count = section.items),
            _ => size(outline.section_range(section).len()),
        };
    };
    let value_in = |label| child(&span, label).and_then(value);
    let counted = |label| {
        child(&span, label).and_then(text_of).and_then(|text| str::from_utf8(&text).ok()?.parse::<usize>().ok())
    };
    let is_cut = node.chain().len() == 1 && span.range.start >= outline.whole && span.label != Label::Unread;
    let summary = match span.label {
        _ if is_cut => Some(t!("bytes-cut")),
        Label::Header => Some(t!("bytes-version", version = outline.version)),
        Label::Entry | Label::Payload => {
            let expires = child(&span, Label::ExpiryOpcode).map(|_| t!("bytes-ttl"));
            let parts = [value_in(Label::ValueType), expires, Some(size(span.range.len()))];
            Some(parts.into_iter().flatten().collect::<Vec<_>>().join(" · "))
        }
        Label::Aux => value_in(Label::AuxValue),
        Label::SelectDb => value_in(Label::DbIndex),
        Label::ResizeDb => counted(Label::KeyCount).map(|count| t!("bytes-keys", count)),
        Label::End => value_in(Label::Checksum),
        Label::ModuleAux => value_in(Label::ModuleId),
        Label::Ziplist | Label::Listpack | Label::Intset => {
            counted(Label::PackCount).or(counted(Label::IntsetCount)).map(|count| t!("bytes-entries", count))
        }
        Label::MasterId if !span.is_leaf() => value_in(Label::MasterId),
        Label::Annotation | Label::ManifestLine => None,
        Label::LzfLiteral => full_value(&span, &outline.bytes[span.range.clone()]),
        _ => value(&span),
    };
    summary.unwrap_or_else(|| size(span.range.len()))
}

fn moment(ms: i128) -> Option<String> {
    let iso = (1..=LATEST_MS).contains(&ms).then(|| Date::new(&(ms as f64).into()).to_iso_string())?;
    Some(String::from(iso).replace('T', " ").replace(".000Z", "Z").replace('Z', " UTC"))
}

/// What a field's bytes stand for, in short.
fn value(span: &Span) -> Option<String> {
    use Label::*;
    Some(match (&span.value, span.label) {
        (Decoded::Nothing, LineEnd) => r"\r\n".to_owned(),
        (Decoded::Nothing, _) | (_, Unread | Expanded) => return None,
        (&Decoded::Integer(ms), ExpiryMs | FieldExpiry | EarliestExpiry | DeliveryTime | SeenTime | ActiveTime) => {
            moment(ms).unwrap_or_else(|| ms.to_string())
        }
        (&Decoded::Integer(seconds), ExpirySeconds) => moment(seconds * 1000)?,
        (Decoded::Integer(byte), _) if span.form == Form::Byte && *byte >= 0xF0 => format!("{byte:02X}"),
        (Decoded::Integer(number), _) => number.to_string(),
        (Decoded::Double(number), _) => {
            serde_json::Number::from_f64(*number).map_or_else(|| number.to_string(), |short| short.to_string())
        }
        (Decoded::Text(text), _) => format!("\"{}\"", words::readable(text, 60)),
        (Decoded::Type(value_type), _) => t!(format!("type-{}", name(value_type))),
        (Decoded::Checksum { stored: 0, .. }, _) => t!("bytes-checksum-off"),
        (Decoded::Checksum { stored, computed }, _) => {
            t!(if stored == computed { "bytes-checksum-right" } else { "bytes-checksum-wrong" })
        }
        (Decoded::Lzf { yields, repeats: Some(from) }, _) => {
            t!("bytes-repeat", count = yields.len(), distance = yields.start - from.start)
        }
        (Decoded::Lzf { .. }, _) => return None,
    })
}

/// The same at more length, for the card.
pub fn full_value(span: &Span, bytes: &[u8]) -> Option<String> {
    match &span.value {
        Decoded::Checksum { stored, computed } => {
            Some(t!("bytes-checksums", stored = format!("{stored:016x}"), computed = format!("{computed:016x}")))
        }
        Decoded::Text(text) if span.label != Label::Unread => Some(format!("\"{}\"", words::readable(text, 200))),
        Decoded::Lzf { repeats: None, .. } => Some(format!("\"{}\"", words::readable(bytes, 200))),
        Decoded::Type(value_type) => Some(format!("{}: {}", value_type.byte(), value(span)?)),
        _ => value(span),
    }
}

/// What a node is for and, for a leaf whose bytes are `bytes`, how to read its bits. The text has markup.
pub fn explanation(outline: &Outline, node: &Node, bytes: &[u8]) -> Vec<String> {
    let Some(span) = span_of(outline, node) else { return vec![section(outline, node, ".about")] };
    let about = |span: &Span| t!(format!("label-{}.about", name(span.label)));
    let type_about = |span: &Span| match span.value {
        Decoded::Type(value_type) => Some(t!(format!("type-{}.about", name(value_type)))),
        _ => None,
    };
    let aux_name = node.chain().first().and_then(|record| text_of(child(record, Label::AuxName)?));
    let aux = aux_name.and_then(|name| lookup(&format!("aux-{}", str::from_utf8(&name).ok()?), &[]));
    let hex = |bytes: &mut dyn Iterator<Item = &u8>| {
        bytes.take(8).fold("0x".to_owned(), |text, byte| format!("{text}{byte:02X}"))
    };
    let number = if let Decoded::Integer(number) = span.value { number.to_string() } else { String::new() };
    let has_no_words = matches!(span.form, Form::Group | Form::Raw | Form::Byte | Form::Ascii);
    let form = (!has_no_words).then(|| {
        t!(
            format!("form-{}", name(span.form)),
            value = number,
            size = bytes.len(),
            spelled = number.len() + 1,
            bits = 8 * bytes.len().saturating_sub(1),
            reversed = hex(&mut bytes.iter().rev()),
            tail = hex(&mut bytes.iter().skip(1).rev()),
        )
    });
    let specific = type_about(child(&span, Label::ValueType).unwrap_or(&span));
    [Some(about(&span)), specific, aux, form].into_iter().flatten().collect()
}
