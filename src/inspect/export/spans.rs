//! The leaves of every record as JSON, in order, so that each byte of a file is in exactly one.
//!
//! ```text
//! {"start":12,"end":13,"label":"value-length","value":3}
//! {"start":13,"end":16,"label":"value","value":"ada"}
//! ```
//!
//! A compressed string is one leaf, with the leaves of its decompressed bytes in `inner`.

use std::{
    fmt,
    io::{self, Write},
    ops::Range,
};

use serde_json::Value as Json;

use super::json::{double, integer, text};
use crate::{
    format::span::{Decoded, Sink},
    inspect::{
        File, Form, Label,
        fields::{FieldLabel, OpenSpans},
        name,
    },
};

/// Writes one array with the leaves of all the files.
pub(super) fn write_spans(out: &mut impl Write, files: &[&File]) -> io::Result<()> {
    out.write_all(b"[")?;
    let mut writer = LeafWriter { out, file_name: None, open: OpenSpans::default(), is_array_empty: true, error: None };
    for file in files {
        if files.len() > 1 {
            writer.file_name = Some(Json::from(file.name.as_str()));
        }
        let outline = &file.report.outline;
        for record in 0..outline.records() {
            outline.report(record, &mut writer);
            if let Some(error) = writer.error {
                return Err(error);
            }
        }
    }
    out.write_all(b"]")
}

/// A sink that writes each leaf as the reader reports it.
struct LeafWriter<'a, W> {
    out: &'a mut W,
    /// Goes into each leaf when there are several files.
    file_name: Option<Json>,
    open: OpenSpans,
    /// Whether the array being written has no leaf yet.
    is_array_empty: bool,
    /// The first failure to write. A sink cannot return one, so it waits here until the record ends.
    error: Option<io::Error>,
}

impl<W: Write> LeafWriter<'_, W> {
    fn write(&mut self, text: fmt::Arguments) {
        if self.error.is_none() {
            self.error = self.out.write_fmt(text).err();
        }
    }

    /// Writes a leaf's object, all but its closing brace.
    fn begin_leaf(&mut self, label: Label, range: Range<usize>, value: Json) {
        let comma = if self.is_array_empty { "" } else { "," };
        self.is_array_empty = false;
        let Range { start, end } = range;
        let FieldLabel { stem, suffix } = self.open.label_of_leaf(label);
        self.write(format_args!(
            "{comma}\n{{\"start\":{start},\"end\":{end},\"label\":\"{stem}{suffix}\",\"value\":{value}"
        ));
        if let Some(file_name) = self.file_name.clone() {
            self.write(format_args!(",\"file\":{file_name}"));
        }
    }

    /// Writes a leaf, unless it has no bytes, as the text of an empty string has none.
    fn write_leaf(&mut self, label: Label, range: Range<usize>, value: Json) {
        if !range.is_empty() {
            self.begin_leaf(label, range, value);
            self.write(format_args!("}}"));
        }
    }
}

impl<W: Write> Sink for LeafWriter<'_, W> {
    fn open(&mut self, label: Label, start: usize) {
        self.open.push(label, start);
    }

    fn close(&mut self, end: usize, form: Form, value: &dyn Fn() -> Decoded) {
        let span = self.open.pop();
        if form != Form::Group {
            self.write_leaf(span.label, span.start..end, to_json(value()));
        }
    }

    fn text(&mut self, label: Label, start: usize, bytes: &[u8]) {
        let value = if label == Label::Unread { Json::Null } else { text(bytes) };
        self.write_leaf(label, start..start + bytes.len(), value);
    }

    fn enter(&mut self, compressed: Range<usize>, expanded: &[u8]) {
        self.begin_leaf(Label::Expanded, compressed, text(expanded));
        self.write(format_args!(",\"inner\":["));
        self.is_array_empty = true;
    }

    fn leave(&mut self) {
        self.write(format_args!("]}}"));
        self.is_array_empty = false;
    }
}

fn to_json(value: Decoded) -> Json {
    match value {
        Decoded::Nothing | Decoded::Lzf { .. } => Json::Null,
        Decoded::Integer(number) => integer(number),
        Decoded::Double(number) => double(number),
        Decoded::Text(bytes) => text(&bytes),
        Decoded::Type(value_type) => Json::from(name(value_type)),
        Decoded::Checksum { stored, .. } => Json::from(format!("{stored:016x}")),
    }
}
