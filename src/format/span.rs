//! Labelled ranges of a file, and the sinks that readers report them to.

use std::ops::Range;

use super::{
    Bytes,
    field::{Form, Label},
};

/// Enough of a string to recognise it by.
const PREVIEW_BYTES: usize = 256;

/// What a field's bytes stand for.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Decoded {
    #[default]
    Nothing,
    Integer(i64),
    Double(f64),
    /// The start of a string.
    Text(Bytes),
    /// All of a decompressed string.
    Expansion(Bytes),
    Checksum {
        stored: u64,
        computed: u64,
    },
    /// One LZF instruction: the decompressed bytes it yields, and those it copies them from.
    Lzf {
        yields: Range<usize>,
        repeats: Option<Range<usize>>,
    },
}

impl Decoded {
    pub fn text(bytes: &[u8]) -> Decoded {
        Decoded::Text(bytes[..bytes.len().min(PREVIEW_BYTES)].to_vec())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub range: Range<usize>,
    pub label: Label,
    pub form: Form,
    pub value: Decoded,
    pub children: Vec<Span>,
}

/// Hears about each field as it is read. Values come as closures, so that [`Ignore`] costs nothing.
pub trait Sink {
    /// Whether work that only explains, such as walking an LZF stream, is wanted.
    const LISTENS: bool;
    fn open(&mut self, label: Label, start: usize);
    fn close(&mut self, end: usize, form: Form, value: impl FnOnce() -> Decoded);
}

/// The loader's sink.
pub struct Ignore;

impl Sink for Ignore {
    const LISTENS: bool = false;
    fn open(&mut self, _: Label, _: usize) {}
    fn close(&mut self, _: usize, _: Form, _: impl FnOnce() -> Decoded) {}
}

/// Builds the tree of spans.
#[derive(Default)]
pub struct Tree {
    open: Vec<Span>,
    pub roots: Vec<Span>,
}

impl Sink for Tree {
    const LISTENS: bool = true;

    fn open(&mut self, label: Label, start: usize) {
        let (form, value) = (Form::Group, Decoded::Nothing);
        self.open.push(Span { range: start..start, label, form, value, children: Vec::new() });
    }

    fn close(&mut self, end: usize, form: Form, value: impl FnOnce() -> Decoded) {
        let Some(span) = self.open.pop() else { return };
        let span = Span { range: span.range.start..end, form, value: value(), ..span };
        self.open.last_mut().map_or(&mut self.roots, |parent| &mut parent.children).push(span);
    }
}
