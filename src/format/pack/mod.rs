//! Many small items in one block of memory: the ziplist, and the listpack that replaced it in Redis 7.0.
//!
//! A pointer and an allocation for each item would take more room than the items, so Redis packs small hashes, small
//! sorted sets and the nodes of a list this way. An RDB holds the very same bytes. We call either kind a pack.
//!
//! ```text
//!            0          4          8           10
//!            +----------+----------+-----------+-------+-------+-----+----+
//! ziplist    | size u32 | tail u32 | count u16 | entry | entry | ... | FF |      little-endian
//!            +----------+----------+-----------+-------+-------+-----+----+
//!            0          4           6
//!            +----------+-----------+-------+-------+-----+----+
//! listpack   | size u32 | count u16 | entry | entry | ... | FF |
//!            +----------+-----------+-------+-------+-----+----+
//! ```
//!
//! The size is that of the whole block, and the tail is the offset of the last entry. The entries are drawn in
//! [`ziplist`] and [`listpack`]. A [`PackReader`] checks bytes from a file; a [`Pack`] holds and edits sound ones.

mod edit;
mod listpack;
mod reader;
mod ziplist;

use std::{borrow::Cow, ops::Range};

pub use edit::Pack;
pub use reader::PackReader;

use super::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::Label,
    number::{fits, parse_f64_leniently, parse_i64},
    span::{Decoded, Sink},
};

const SIZE_FIELD: Range<usize> = 0..4;
const ZIPLIST_TAIL_FIELD: Range<usize> = 4..8;
const ZIPLIST_COUNT_FIELD: Range<usize> = 8..10;
const LISTPACK_COUNT_FIELD: Range<usize> = 4..6;

/// No entry starts with this byte, so it can mark the end.
const END_MARKER: u8 = 0xFF;
/// A count this high means "walk the list to find out".
const UNKNOWN_COUNT: usize = u16::MAX as usize;

/// Which of the two encodings a pack has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Up to Redis 6.2.
    Ziplist,
    /// Since Redis 7.0.
    Listpack,
}

impl Layout {
    /// The fault of a damaged pack of this layout.
    pub fn fault(self) -> Fault {
        match self {
            Layout::Ziplist => Fault::BadZiplist,
            Layout::Listpack => Fault::BadListpack,
        }
    }

    /// The label of a whole pack of this layout.
    pub fn label(self) -> Label {
        match self {
            Layout::Ziplist => Label::Ziplist,
            Layout::Listpack => Label::Listpack,
        }
    }

    fn count_field(self) -> Range<usize> {
        match self {
            Layout::Ziplist => ZIPLIST_COUNT_FIELD,
            Layout::Listpack => LISTPACK_COUNT_FIELD,
        }
    }

    fn header_size(self) -> usize {
        self.count_field().end
    }

    #[inline]
    fn read_entry<'a, S: Sink>(self, cursor: &mut Cursor<'a, '_, S>) -> Read<Entry<'a>> {
        match self {
            Layout::Ziplist => ziplist::read_entry(cursor),
            Layout::Listpack => listpack::read_entry(cursor),
        }
    }
}

/// What one entry holds. To a client both kinds are strings; an integer is just a shorter way to store its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item<'a> {
    Integer(i64),
    Text(&'a [u8]),
}

impl<'a> Item<'a> {
    /// How Redis would store `bytes`: as an integer if they are the canonical spelling of one.
    pub fn of(bytes: &'a [u8]) -> Item<'a> {
        parse_i64(bytes).map_or(Item::Text(bytes), Item::Integer)
    }

    /// The string that the item stands for. Only an integer's has to be allocated.
    pub fn bytes(self) -> Cow<'a, [u8]> {
        match self {
            Item::Integer(number) => Cow::Owned(number.to_string().into_bytes()),
            Item::Text(bytes) => Cow::Borrowed(bytes),
        }
    }

    /// A copy of the string that the item stands for.
    pub fn to_vec(self) -> Bytes {
        self.bytes().into_owned()
    }

    /// The item as an integer, however it is stored.
    pub fn integer(self) -> Option<i64> {
        match self {
            Item::Integer(number) => Some(number),
            Item::Text(text) => parse_i64(text),
        }
    }

    /// The item as the score of a sorted set's member.
    pub fn score(self) -> Option<f64> {
        match self {
            Item::Integer(number) => Some(number as f64),
            Item::Text(text) => parse_f64_leniently(text),
        }
    }

    fn decoded(self) -> Decoded {
        match self {
            Item::Integer(number) => Decoded::Integer(number.into()),
            Item::Text(bytes) => Decoded::text(bytes),
        }
    }
}

/// An item, and where its entry lies.
struct Entry<'a> {
    start: usize,
    /// The size that a ziplist entry gives for the one before it. A listpack entry has none.
    previous_size: Option<usize>,
    /// Where the item's own encoding starts, after any previous size.
    body_start: usize,
    end: usize,
    item: Item<'a>,
}

/// A way to store an integer: a tag byte, then the integer in `width` little-endian bytes.
#[derive(Clone, Copy)]
struct IntegerEncoding {
    tag: u8,
    width: usize,
}

impl IntegerEncoding {
    /// The first of `encodings` that can hold `number`.
    fn narrowest(encodings: &[IntegerEncoding], number: i64) -> IntegerEncoding {
        *encodings.iter().find(|encoding| fits(number, encoding.width)).expect("the last encoding holds any i64")
    }

    /// The one of `encodings` that starts with `tag`.
    fn with_tag(encodings: &[IntegerEncoding], tag: u8) -> Option<IntegerEncoding> {
        encodings.iter().find(|encoding| encoding.tag == tag).copied()
    }

    /// The size of the tag and the integer together.
    fn size(self) -> usize {
        1 + self.width
    }

    fn put(self, out: &mut Bytes, number: i64) {
        out.push(self.tag);
        out.extend_from_slice(&number.to_le_bytes()[..self.width]);
    }
}

/// The rest of a field of `size` bytes that starts with a tag byte, left unread.
fn peek_after_tag<'a, S: Sink>(cursor: &Cursor<'a, '_, S>, size: usize) -> Read<&'a [u8]> {
    Ok(&cursor.peek_bytes(size as u64)?[1..])
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    use super::*;
    use crate::format::span::Ignore;

    pub(super) fn assert_sound(pack: &Pack) {
        let mut sink = Ignore;
        let cursor = &mut Cursor::new(&pack.bytes, 0, &mut sink);
        let mut reader = PackReader::open(cursor, pack.layout).unwrap();
        while reader.has_more(cursor).unwrap() {
            reader.read_item(cursor, Label::Element).unwrap();
        }
        assert_eq!(reader.close(cursor), Ok(pack.len()));
    }

    /// Integers of every width, and strings near each size at which an encoding changes.
    fn value() -> impl Strategy<Value = Bytes> {
        let integer = (any::<i64>(), 0..64u32).prop_map(|(number, shift)| (number >> shift).to_string().into_bytes());
        let size = prop_oneof![0..130usize, 248..256usize, 4094..4097usize, 16375..16386usize];
        prop_oneof![integer, size.prop_map(|size| vec![b'x'; size])]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(64) })]

        #[test]
        fn edits_agree_with_a_vector(edits in vec((0..4, any::<usize>(), value()), 1..40)) {
            for layout in [Layout::Ziplist, Layout::Listpack] {
                let mut pack = Pack::new(layout);
                let mut model = Vec::new();
                for (edit, place, value) in edits.clone() {
                    let at = place % (model.len() + 1);
                    match edit {
                        0 if at < model.len() => {
                            pack.remove(at..at + 1);
                            model.remove(at);
                        }
                        1 if at < model.len() => {
                            pack.replace(at, &value);
                            model[at] = value;
                        }
                        2 => {
                            pack.append(&Pack::of(layout, [&value]));
                            model.push(value);
                        }
                        _ => {
                            pack.insert(at, &value);
                            model.insert(at, value);
                        }
                    }
                    assert_sound(&pack);
                }
                prop_assert_eq!(pack.items().map(Item::to_vec).collect::<Vec<_>>(), model);
            }
        }
    }
}
