//! The entries of a ziplist, as in Redis's `ziplist.c`. Each starts with the size of the one before it, for walking
//! backwards.
//!
//! ```text
//! entry           previous size | encoding | [text]
//!
//! previous size   one byte                 up to 253
//!                 FE u32                   any size, little-endian
//!
//! encoding        00xxxxxx                 text of up to 63 bytes
//!                 01xxxxxx xxxxxxxx        text of up to 16383 bytes, big-endian
//!                 80 u32                   longer text, big-endian
//!                 F1 to FD                 the integers 0 to 12
//!                 FE i8   C0 i16   F0 i24   D0 i32   E0 i64      other integers, little-endian
//! ```
//!
//! So an edit changes the next entry too. If its previous size has to grow from 1 byte to 5, that entry is longer,
//! which may do the same to the one after it: the cascade update, which the listpack was made to be rid of.
//!
//! The same items can have several layouts, because a 5-byte previous size is not always shrunk again. Edits here
//! make Redis's choices, so the bytes agree after any history.

use std::ops::Range;

use super::{Entry, IntegerEncoding, Item, Pack, ZIPLIST_TAIL_FIELD, peek_after_tag};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Peeked, Read},
    field::{Form, Label},
    number::{signed_le, unsigned_be, unsigned_le},
    span::Sink,
};

const LONG_PREVIOUS_TAG: u8 = 0xFE;
const SHORT_PREVIOUS_WIDTH: usize = 1;
const LONG_PREVIOUS_WIDTH: usize = 5;

// The lowest first byte of each encoding. Those below the first are 6-bit lengths.
const TEXT_14_TAG: u8 = 0b0100_0000;
const TEXT_32_TAG: u8 = 0b1000_0000;
const MIN_INTEGER_TAG: u8 = 0b1100_0000;
const INTEGERS: [IntegerEncoding; 5] = [
    IntegerEncoding { tag: 0xFE, width: 1 },
    IntegerEncoding { tag: 0xC0, width: 2 },
    IntegerEncoding { tag: 0xF0, width: 3 },
    IntegerEncoding { tag: 0xD0, width: 4 },
    IntegerEncoding { tag: 0xE0, width: 8 },
];

// An immediate integer is one that the first byte holds by itself.
const MAX_IMMEDIATE: i64 = 12;
const MIN_IMMEDIATE_TAG: u8 = 0xF1;
const MAX_IMMEDIATE_TAG: u8 = MIN_IMMEDIATE_TAG + MAX_IMMEDIATE as u8;

const MAX_TEXT_6: usize = 63;
const MAX_TEXT_14: usize = 16_383;

/// The smallest encoding of `item`, and any text: all of an entry but its previous size.
pub(super) fn encode(item: Item) -> Bytes {
    match item {
        Item::Integer(number) => encode_integer(number),
        Item::Text(text) => encode_text(text),
    }
}

fn encode_integer(number: i64) -> Bytes {
    if (0..=MAX_IMMEDIATE).contains(&number) {
        return vec![MIN_IMMEDIATE_TAG + number as u8];
    }
    let encoding = IntegerEncoding::narrowest(&INTEGERS, number);
    let mut out = Vec::with_capacity(encoding.size());
    encoding.put(&mut out, number);
    out
}

fn encode_text(text: &[u8]) -> Bytes {
    let length = text.len();
    let mut out = Vec::with_capacity(1 + size_of::<u32>() + length);
    if length <= MAX_TEXT_6 {
        out.push(length as u8);
    } else if length <= MAX_TEXT_14 {
        let [high, low] = (length as u16).to_be_bytes();
        out.extend([TEXT_14_TAG | high, low]);
    } else {
        out.push(TEXT_32_TAG);
        out.extend((length as u32).to_be_bytes());
    }
    out.extend_from_slice(text);
    out
}

/// The fewest bytes that can give `size` as a previous size.
fn previous_size_width(size: usize) -> usize {
    if size < usize::from(LONG_PREVIOUS_TAG) { SHORT_PREVIOUS_WIDTH } else { LONG_PREVIOUS_WIDTH }
}

/// `size` as a previous size of `width` bytes, which may be more than it needs.
fn encode_previous_size(size: usize, width: usize) -> Bytes {
    debug_assert!(width >= previous_size_width(size));
    let mut out = Vec::with_capacity(width);
    if width == SHORT_PREVIOUS_WIDTH {
        out.push(size as u8);
    } else {
        out.push(LONG_PREVIOUS_TAG);
        out.extend((size as u32).to_le_bytes());
    }
    out
}

/// Reads one entry. Only the caller can tell whether its previous size is right.
pub(super) fn read_entry<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>) -> Read<Entry<'a>> {
    let start = cursor.at;
    let previous_size = read_previous_size(cursor)? as usize;
    let body_start = cursor.at;
    let first = cursor.peek_byte()?;
    let item = if first < MIN_INTEGER_TAG {
        let length = read_text_length(cursor, first)?;
        Item::Text(cursor.read_text(Label::Text, length)?)
    } else {
        Item::Integer(read_integer(cursor, first)?)
    };
    Ok(Entry { start, previous_size: Some(previous_size), body_start, end: cursor.at, item })
}

#[inline]
fn read_previous_size<S: Sink>(cursor: &mut Cursor<S>) -> Read<u64> {
    let previous_size = match cursor.peek_byte()? {
        LONG_PREVIOUS_TAG => {
            let value = unsigned_le(peek_after_tag(cursor, LONG_PREVIOUS_WIDTH)?);
            Peeked { form: Form::PreviousLong, size: LONG_PREVIOUS_WIDTH, value }
        }
        short => Peeked { form: Form::PreviousShort, size: SHORT_PREVIOUS_WIDTH, value: u64::from(short) },
    };
    Ok(cursor.accept_integer(Label::PreviousLength, previous_size))
}

/// Reads the encoding of some text, which starts with the byte `first`.
#[inline]
fn read_text_length<S: Sink>(cursor: &mut Cursor<S>, first: u8) -> Read<u64> {
    let length = match first {
        ..TEXT_14_TAG => Peeked { form: Form::Length6, size: 1, value: u64::from(first) },
        TEXT_14_TAG..TEXT_32_TAG => {
            let value = unsigned_be(cursor.peek_bytes(2)?) & MAX_TEXT_14 as u64;
            Peeked { form: Form::Length14, size: 2, value }
        }
        TEXT_32_TAG.. => {
            let size = 1 + size_of::<u32>();
            Peeked { form: Form::LengthWide, size, value: unsigned_be(peek_after_tag(cursor, size)?) }
        }
    };
    Ok(cursor.accept_integer(Label::EntryLength, length))
}

/// Reads an integer, which starts with the byte `tag`.
#[inline]
fn read_integer<S: Sink>(cursor: &mut Cursor<S>, tag: u8) -> Read<i64> {
    let integer = if (MIN_IMMEDIATE_TAG..=MAX_IMMEDIATE_TAG).contains(&tag) {
        Peeked { form: Form::ZiplistImmediate, size: 1, value: i64::from(tag - MIN_IMMEDIATE_TAG) }
    } else if let Some(encoding) = IntegerEncoding::with_tag(&INTEGERS, tag) {
        let value = signed_le(peek_after_tag(cursor, encoding.size())?);
        Peeked { form: Form::ZiplistInteger, size: encoding.size(), value }
    } else {
        return Err(cursor.error(Fault::BadZiplist));
    };
    Ok(cursor.accept_integer(Label::EntryInteger, integer))
}

/// The offset of the last entry or, in an empty list, of the end marker.
pub(super) fn tail(list: &Pack) -> usize {
    unsigned_le(&list.bytes[ZIPLIST_TAIL_FIELD]) as usize
}

/// Writes the offset of the last entry into the header.
pub(super) fn set_tail(list: &mut Pack, tail: usize) {
    list.bytes[ZIPLIST_TAIL_FIELD].copy_from_slice(&(tail as u32).to_le_bytes());
}

fn size_of_last_entry(list: &Pack) -> usize {
    list.end() - tail(list)
}

/// The size of the entry that ends at `at`, or 0 if there is none.
fn size_of_entry_before(list: &Pack, at: usize) -> usize {
    match list.entry_at(at) {
        Some(entry) => entry.previous_size.expect("every ziplist entry has a previous size"),
        None => size_of_last_entry(list),
    }
}

/// What becomes of a 5-byte previous size when 1 byte would do.
#[derive(Clone, Copy)]
enum SpareBytes {
    Remove,
    Keep,
}

/// `ziplistInsert`: puts an entry for `item` at offset `at`. The caller updates the size and the count.
pub(super) fn insert(list: &mut Pack, at: usize, item: Item) {
    let previous_size = size_of_entry_before(list, at);
    let entry = [encode_previous_size(previous_size, previous_size_width(previous_size)), encode(item)].concat();
    // Redis never lets an insertion make the block smaller.
    let could_shrink_block = entry.len() < LONG_PREVIOUS_WIDTH - SHORT_PREVIOUS_WIDTH;
    let spare_bytes = if could_shrink_block { SpareBytes::Keep } else { SpareBytes::Remove };
    splice(list, at..at, &entry, entry.len(), spare_bytes);
}

/// `ziplistDeleteRange`: takes out the entries that fill `range`. The caller updates the size and the count.
pub(super) fn remove(list: &mut Pack, range: Range<usize>) {
    let previous_size = size_of_entry_before(list, range.start);
    splice(list, range, &[], previous_size, SpareBytes::Remove);
}

/// `ziplistMerge`: puts the entries of `other` after those of `list`. The caller updates the size and the count.
pub(super) fn append(list: &mut Pack, other: &Pack) {
    let seam = list.end();
    let previous_size = size_of_last_entry(list);
    list.append_entry_bytes(other);
    set_tail(list, list.end() - size_of_last_entry(other));
    // The first entry of `other` still says that nothing comes before it.
    splice(list, seam..seam, &[], previous_size, SpareBytes::Keep);
}

/// Replaces the entries in `range` with `new_entries`. Then tells the entry after them that the one before it has
/// `previous_size` bytes, and mends the offset of the last entry.
fn splice(list: &mut Pack, range: Range<usize>, new_entries: &[u8], previous_size: usize, spare_bytes: SpareBytes) {
    let old_last_size = size_of_last_entry(list);
    let next_entry = range.start + new_entries.len();
    list.bytes.splice(range, new_entries.iter().copied());
    let new_last_size = cascade_update(list, next_entry, previous_size, spare_bytes).unwrap_or(old_last_size);
    set_tail(list, list.end() - new_last_size);
}

/// `__ziplistCascadeUpdate`: writes `previous_size` into the entry at `at`, and goes on to the next for as long as
/// that changes an entry's own size. If it reaches the end of the list, it returns the size of the last entry.
fn cascade_update(
    list: &mut Pack,
    mut at: usize,
    mut previous_size: usize,
    mut spare_bytes: SpareBytes,
) -> Option<usize> {
    while let Some(Entry { body_start, end, .. }) = list.entry_at(at) {
        let old_width = body_start - at;
        let new_width = match spare_bytes {
            SpareBytes::Remove => previous_size_width(previous_size),
            SpareBytes::Keep => previous_size_width(previous_size).max(old_width),
        };
        list.bytes.splice(at..body_start, encode_previous_size(previous_size, new_width));
        if new_width == old_width {
            return None;
        }
        previous_size = new_width + (end - body_start);
        at += previous_size;
        // Only the first entry may shrink, or a list could cascade back and forth with every edit.
        spare_bytes = SpareBytes::Keep;
    }
    Some(previous_size)
}

#[cfg(test)]
mod tests {
    use super::super::{Layout, Pack, tests::assert_sound};

    fn list_of(values: &[&[u8]]) -> Pack {
        Pack::of(Layout::Ziplist, values)
    }

    #[test]
    fn strings_and_integers_have_their_smallest_forms() {
        let expected = [0x14, 0, 0, 0, 0x0F, 0, 0, 0, 3, 0, 0, 1, 0x61, 3, 0xF6, 2, 0xC0, 0x2C, 1, 0xFF];
        assert_eq!(list_of(&[b"a", b"5", b"300"]).bytes, expected);
    }

    #[test]
    fn a_cascade_widens_every_entry_but_only_the_first_shrinks_back() {
        let mut list = list_of(&[&[b'x'; 250][..]; 3]);
        let before = list.bytes.len();
        list.insert(0, &[b'y'; 300]);
        assert_sound(&list);
        assert_eq!(list.bytes.len(), before + 303 + 3 * 4);
        list.remove(0..1);
        assert_sound(&list);
        assert_eq!(list.bytes.len(), before + 2 * 4);
    }

    #[test]
    fn merging_mends_the_seam() {
        let mut list = list_of(&[&[b'x'; 300]]);
        list.append(&list_of(&[b"a", b"7"]));
        assert_sound(&list);
        assert_eq!(list, list_of(&[&[b'x'; 300], b"a", b"7"]));
    }
}
