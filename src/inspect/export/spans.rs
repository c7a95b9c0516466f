//! The leaves of every record, in order.

use std::{
    io::{self, Write},
    ops::Range,
};

use serde_json::Value as Json;

use super::{double, integer, text};
use crate::{
    format::span::{Decoded, Sink},
    inspect::{File, Form, Label, name},
};

struct Leaves<'a, W> {
    out: &'a mut W,
    /// Named in each span when there are several.
    file: Option<Json>,
    open: Vec<(Label, usize)>,
    /// Whether the array being written is still empty.
    first: bool,
    result: io::Result<()>,
}

pub fn write(out: &mut impl Write, files: &[&File]) -> io::Result<()> {
    out.write_all(b"[")?;
    let mut leaves = Leaves { out, file: None, open: Vec::new(), first: true, result: Ok(()) };
    for file in files {
        leaves.file = (files.len() > 1).then(|| file.name.as_str().into());
        for record in 0..file.report.outline.records() {
            file.report.outline.report(record, &mut leaves);
            std::mem::replace(&mut leaves.result, Ok(()))?;
        }
    }
    out.write_all(b"]")
}

impl<W: Write> Leaves<'_, W> {
    fn put(&mut self, text: std::fmt::Arguments) {
        if self.result.is_ok() {
            self.result = self.out.write_fmt(text);
        }
    }

    /// Leaves the object open. With no tree to show it, a string's parts are named after what the string is.
    fn begin(&mut self, label: Label, range: Range<usize>, value: Json) {
        let role = self.open.last().map_or(label, |&(role, _)| role);
        let (label, suffix) = match label {
            Label::Text | Label::EntryInteger | Label::Expanded => (role, ""),
            Label::StringLength | Label::EntryLength => (role, "-length"),
            _ => (label, ""),
        };
        let comma = if std::mem::take(&mut self.first) { "" } else { "," };
        let (Range { start, end }, label) = (range, name(label));
        self.put(format_args!(
            "{comma}\n{{\"start\":{start},\"end\":{end},\"label\":\"{label}{suffix}\",\"value\":{value}"
        ));
        if let Some(file) = self.file.clone() {
            self.put(format_args!(",\"file\":{file}"));
        }
    }

    fn leaf(&mut self, label: Label, range: Range<usize>, value: Json) {
        if !range.is_empty() {
            self.begin(label, range, value);
            self.put(format_args!("}}"));
        }
    }
}

impl<W: Write> Sink for Leaves<'_, W> {
    fn open(&mut self, label: Label, start: usize) {
        self.open.push((label, start));
    }

    fn close(&mut self, end: usize, form: Form, value: &dyn Fn() -> Decoded) {
        let Some((label, start)) = self.open.pop().filter(|_| form != Form::Group) else { return };
        let value = match value() {
            Decoded::Nothing | Decoded::Lzf { .. } => Json::Null,
            Decoded::Integer(number) => integer(number),
            Decoded::Double(number) => double(number),
            Decoded::Text(bytes) => text(&bytes),
            Decoded::Type(value_type) => name(value_type).into(),
            Decoded::Checksum { stored, .. } => format!("{stored:016x}").into(),
        };
        self.leaf(label, start..end, value);
    }

    fn text(&mut self, label: Label, start: usize, bytes: &[u8]) {
        self.leaf(label, start..start + bytes.len(), if label == Label::Unread { Json::Null } else { text(bytes) });
    }

    fn enter(&mut self, compressed: Range<usize>, expanded: &[u8]) {
        self.begin(Label::Expanded, compressed, text(expanded));
        self.put(format_args!(",\"inner\":["));
        self.first = true;
    }

    fn leave(&mut self) {
        self.put(format_args!("]}}"));
        self.first = false;
    }
}
