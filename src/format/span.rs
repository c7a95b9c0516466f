//! What readers say about each field, and the sinks that they say it to. Redis has nothing like this.
//!
//! A span is a range of bytes with a meaning. Spans nest, and a sink hears of them as of the tags of a document:
//!
//! ```text
//! 01 6B      open(Key)  open(StringLength) close  text(Text, "k")  close
//! ```
//!
//! The readers are generic over their sink. The loader's, [`Ignore`], has only empty methods, so the compiler
//! removes the reporting from its copy of them.

use std::ops::Range;

use super::{
    Bytes,
    field::{Form, Label},
    rdb::ValueType,
};

/// Enough of a string to recognise it by.
const MAX_PREVIEW_SIZE: usize = 256;

/// What a field's bytes stand for.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Decoded {
    /// The field is only a marker or a group, or it could not be read.
    #[default]
    Nothing,
    /// Wide enough for both an `i64` and a `u64`.
    Integer(i128),
    Double(f64),
    /// The start of a string.
    Text(Bytes),
    /// The type byte of an RDB entry.
    Type(ValueType),
    /// The checksum in the file, and the one that the bytes before it give.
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
    /// The start of a string, so that describing a huge one does not copy it.
    pub fn text(bytes: &[u8]) -> Decoded {
        let size = bytes.len().min(MAX_PREVIEW_SIZE);
        Decoded::Text(bytes[..size].to_vec())
    }
}

/// A place inside a long collection from which reading can go on.
#[derive(Clone, Copy, Debug)]
pub struct Bookmark {
    /// Where the collection's first item starts. It tells one collection from another.
    pub collection_start: usize,
    /// Where the marked item starts.
    pub at: usize,
    /// How many items come before the marked one.
    pub items_before: u64,
}

/// Hears about each field as it is read, and tells the reader what work it may leave out.
/// Values come as closures, so that they cost nothing unless the sink asks for them.
pub trait Sink {
    /// Whether the reader is to build values. If not, every key comes back with an empty string.
    fn keeps_values() -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Whether a compressed string value need only be checked. If so, its bytes are neither made nor reported.
    fn only_checks() -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Whether the reader is to explain rather than check: to walk LZF streams, and not to look for duplicates.
    fn explains(&self) -> bool {
        false
    }

    /// A span starts. Those that open before it closes are its children.
    fn open(&mut self, _label: Label, _start: usize) {}

    /// The innermost open span ends.
    fn close(&mut self, _end: usize, _form: Form, _value: &dyn Fn() -> Decoded) {}

    /// A whole span that is just its bytes.
    fn text(&mut self, label: Label, start: usize, bytes: &[u8]) {
        self.open(label, start);
        self.close(start + bytes.len(), Form::Raw, &|| Decoded::text(bytes));
    }

    /// The reader goes inside a compressed string. Until [`Sink::leave`], offsets count from the start of
    /// `expanded`, which the bytes at `compressed` yield.
    fn enter(&mut self, _compressed: Range<usize>, _expanded: &[u8]) {}

    /// The reader comes out of a compressed string, and offsets count from the start of the file again.
    fn leave(&mut self) {}

    /// Whether a block that ends at `end` may be passed over unread.
    fn may_skip(&self, _end: usize) -> bool {
        false
    }

    /// Marks the place of each item of a collection, just before the item is read.
    fn offer_bookmark(&mut self, _bookmark: Bookmark) {}

    /// Where to begin in the collection at `collection_start`, if its first items are not wanted.
    fn bookmark_in(&self, _collection_start: usize) -> Option<Bookmark> {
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

/// Lets a sink be chosen at run time. The readers are compiled once for all the sinks that come this way.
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

    fn may_skip(&self, end: usize) -> bool {
        (**self).may_skip(end)
    }

    fn offer_bookmark(&mut self, bookmark: Bookmark) {
        (**self).offer_bookmark(bookmark);
    }

    fn bookmark_in(&self, collection_start: usize) -> Option<Bookmark> {
        (**self).bookmark_in(collection_start)
    }

    fn is_done(&self, at: usize) -> bool {
        (**self).is_done(at)
    }

    fn checksum(&mut self, bytes: &[u8]) -> Option<u64> {
        (**self).checksum(bytes)
    }
}

/// The loader's sink. It wants the values, and nothing about where their bytes lie.
pub struct Ignore;

impl Sink for Ignore {
    fn keeps_values() -> bool {
        true
    }
}
