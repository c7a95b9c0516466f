//! What readers say about each field, and the sinks that they say it to.

use std::ops::Range;

use super::{
    Bytes,
    field::{Form, Label},
    rdb::ValueType,
};

/// Enough of a string to recognise it by.
const PREVIEW_BYTES: usize = 256;

/// What a field's bytes stand for.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Decoded {
    #[default]
    Nothing,
    Integer(i128),
    Double(f64),
    /// The start of a string.
    Text(Bytes),
    Type(ValueType),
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

/// A place inside a long collection from which reading can go on.
#[derive(Clone, Copy, Debug)]
pub struct Bookmark {
    /// Where the collection's first item starts.
    pub start: usize,
    pub at: usize,
    /// How many items come before `at`.
    pub passed: u64,
}

/// Hears about each field as it is read. Values come as closures, so that [`Ignore`] costs nothing.
pub trait Sink {
    /// Whether the reader is to build values. If not, every key comes back with an empty string.
    fn keeps() -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Whether the reader is to explain rather than check: to walk LZF streams, and not to look for duplicates.
    fn explains(&self) -> bool {
        false
    }

    /// Whether it wants to hear nothing of what a compressed value holds.
    fn only_checks() -> bool
    where
        Self: Sized,
    {
        false
    }

    fn open(&mut self, _: Label, _start: usize) {}

    fn close(&mut self, _end: usize, _: Form, _value: &dyn Fn() -> Decoded) {}

    /// A field that is just its bytes.
    fn text(&mut self, label: Label, start: usize, bytes: &[u8]) {
        self.open(label, start);
        self.close(start + bytes.len(), Form::Raw, &|| Decoded::text(bytes));
    }

    /// Until [`Sink::leave`], offsets count from the start of `expanded`, which `compressed` yields.
    fn enter(&mut self, _compressed: Range<usize>, _expanded: &[u8]) {}

    fn leave(&mut self) {}

    /// Whether a block that ends at `end` may be passed over unread.
    fn skips(&self, _end: usize) -> bool {
        false
    }

    /// Told before each item of a collection.
    fn pass(&mut self, _: Bookmark) {}

    /// Where to begin in the collection at `start`, if what comes before is not wanted.
    fn resume(&self, _start: usize) -> Option<Bookmark> {
        None
    }

    /// Whether nothing from `at` onwards is wanted.
    fn is_done(&self, _at: usize) -> bool {
        false
    }

    /// The CRC of `bytes`, if the sink can tell it faster than by going over them all.
    fn checksum(&mut self, _bytes: &[u8]) -> Option<u64> {
        None
    }
}

/// The readers are compiled once for all the sinks that come this way, which keeps the page small.
impl Sink for &mut dyn Sink {
    fn explains(&self) -> bool {
        (**self).explains()
    }

    fn open(&mut self, label: Label, start: usize) {
        (**self).open(label, start);
    }

    fn close(&mut self, end: usize, form: Form, value: &dyn Fn() -> Decoded) {
        (**self).close(end, form, value);
    }

    fn text(&mut self, label: Label, start: usize, bytes: &[u8]) {
        (**self).text(label, start, bytes);
    }

    fn enter(&mut self, compressed: Range<usize>, expanded: &[u8]) {
        (**self).enter(compressed, expanded);
    }

    fn leave(&mut self) {
        (**self).leave();
    }

    fn skips(&self, end: usize) -> bool {
        (**self).skips(end)
    }

    fn pass(&mut self, place: Bookmark) {
        (**self).pass(place);
    }

    fn resume(&self, start: usize) -> Option<Bookmark> {
        (**self).resume(start)
    }

    fn is_done(&self, at: usize) -> bool {
        (**self).is_done(at)
    }

    fn checksum(&mut self, bytes: &[u8]) -> Option<u64> {
        (**self).checksum(bytes)
    }
}

/// The loader's sink.
pub struct Ignore;

impl Sink for Ignore {
    fn keeps() -> bool {
        true
    }
}
