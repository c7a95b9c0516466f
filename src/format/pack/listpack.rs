//! The entries of a listpack, as in Redis's `listpack.c`. Each ends with its own size, for walking backwards, so an
//! edit never touches the neighbours.
//!
//! ```text
//! entry         encoding | [text] | back length
//!
//! encoding      0xxxxxxx                 an integer from 0 to 127
//!               10xxxxxx                 text of up to 63 bytes
//!               110xxxxx xxxxxxxx        an integer from -4096 to 4095, high bits first
//!               1110xxxx xxxxxxxx        text of up to 4095 bytes, high bits first
//!               F0 u32                   longer text, little-endian
//!               F1 i16   F2 i24   F3 i32   F4 i64      wider integers, little-endian
//!
//! back length   0xxxxxxx [1xxxxxxx ...]  the size of the encoding and the text, 7 bits to a byte, high bits first
//! ```
//!
//! To someone who reads a back length from its last byte, the top bit says "there is another byte before this one".

use std::ops::Range;

use super::{Entry, IntegerEncoding, Item, Pack, peek_after_tag};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Peeked, Read},
    field::{Form, Label},
    number::{sign_extend, signed_le, unsigned_be, unsigned_le},
    span::Sink,
};

// The lowest first byte of each encoding. Those below the first are 7-bit integers.
const TEXT_6_TAG: u8 = 0b1000_0000;
const INTEGER_13_TAG: u8 = 0b1100_0000;
const TEXT_12_TAG: u8 = 0b1110_0000;
const TEXT_32_TAG: u8 = 0xF0;
const WIDE_INTEGERS: [IntegerEncoding; 4] = [
    IntegerEncoding { tag: 0xF1, width: 2 },
    IntegerEncoding { tag: 0xF2, width: 3 },
    IntegerEncoding { tag: 0xF3, width: 4 },
    IntegerEncoding { tag: 0xF4, width: 8 },
];

const MAX_INTEGER_7: i64 = 127;
const MIN_INTEGER_13: i64 = -4096;
const MAX_INTEGER_13: i64 = 4095;
const INTEGER_13_BITS: u32 = 13;
const MAX_TEXT_6: usize = 63;
const MAX_TEXT_12: usize = 4095;
/// The most that an entry takes apart from any text: 9 and 1 bytes for an integer, or 5 and 5 around text.
const MAX_OVERHEAD: usize = 10;

const BACK_LENGTH_BITS_PER_BYTE: usize = 7;
/// Set in every byte of a back length but the first.
const BACK_LENGTH_CONTINUES: u8 = 0b1000_0000;
/// The sizes from which a back length takes 2, 3, 4 and 5 bytes. After the first, Redis moves to the next width one
/// value early: at 16383 rather than 16384, and so on.
const BACK_LENGTH_STEPS: [usize; 4] = [128, 16_383, 2_097_151, 268_435_455];

/// The whole entry for `item`, in its smallest encoding.
pub(super) fn encode(item: Item) -> Bytes {
    let mut entry;
    match item {
        Item::Integer(number) => {
            entry = Vec::with_capacity(MAX_OVERHEAD);
            put_integer(&mut entry, number);
        }
        Item::Text(text) => {
            entry = Vec::with_capacity(MAX_OVERHEAD + text.len());
            put_text_length(&mut entry, text.len());
            entry.extend_from_slice(text);
        }
    }
    let size = entry.len();
    entry.extend(back_length(size, back_length_width(size)));
    entry
}

fn put_integer(out: &mut Bytes, number: i64) {
    match number {
        0..=MAX_INTEGER_7 => out.push(number as u8),
        MIN_INTEGER_13..=MAX_INTEGER_13 => {
            let low_13_bits = number as u16 & ((1 << INTEGER_13_BITS) - 1);
            let [high, low] = low_13_bits.to_be_bytes();
            out.extend([INTEGER_13_TAG | high, low]);
        }
        _ => IntegerEncoding::narrowest(&WIDE_INTEGERS, number).put(out, number),
    }
}

fn put_text_length(out: &mut Bytes, length: usize) {
    if length <= MAX_TEXT_6 {
        out.push(TEXT_6_TAG | length as u8);
    } else if length <= MAX_TEXT_12 {
        let [high, low] = (length as u16).to_be_bytes();
        out.extend([TEXT_12_TAG | high, low]);
    } else {
        out.push(TEXT_32_TAG);
        out.extend((length as u32).to_le_bytes());
    }
}

/// How many bytes Redis takes for the back length of an entry whose other parts have `size` bytes.
fn back_length_width(size: usize) -> usize {
    1 + BACK_LENGTH_STEPS.into_iter().filter(|&step| size >= step).count()
}

/// The `width` bytes that spell `size` as a back length.
fn back_length(size: usize, width: usize) -> impl Iterator<Item = u8> {
    (0..width).map(move |index| {
        let bytes_after = width - 1 - index;
        let bits = (size >> (BACK_LENGTH_BITS_PER_BYTE * bytes_after)) as u8 & !BACK_LENGTH_CONTINUES;
        if index == 0 { bits } else { bits | BACK_LENGTH_CONTINUES }
    })
}

/// `lpPrev`: where the entry that ends at `end` starts, in a sound listpack.
pub(super) fn start_of_entry_before(bytes: &[u8], end: usize) -> usize {
    let mut at = end;
    let mut size = 0;
    let mut shift = 0;
    loop {
        at -= 1;
        size |= usize::from(bytes[at] & !BACK_LENGTH_CONTINUES) << shift;
        if bytes[at] & BACK_LENGTH_CONTINUES == 0 {
            return at - size;
        }
        shift += BACK_LENGTH_BITS_PER_BYTE;
    }
}

/// The entry at `at` in a sound listpack, if it is short text. That is the commonest entry, and needs none of the
/// checks of [`read_entry`].
#[inline]
pub(super) fn short_text_at(bytes: &[u8], at: usize) -> Option<Entry<'_>> {
    let first = bytes[at];
    if !(TEXT_6_TAG..INTEGER_13_TAG).contains(&first) {
        return None;
    }
    let text_start = at + 1;
    let text_end = text_start + usize::from(first - TEXT_6_TAG);
    let item = Item::Text(&bytes[text_start..text_end]);
    // The back length of so short an entry is one byte.
    Some(Entry { start: at, previous_size: None, body_start: at, end: text_end + 1, item })
}

/// Reads and checks one entry.
#[inline]
pub(super) fn read_entry<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>) -> Read<Entry<'a>> {
    let start = cursor.at;
    let encoding = peek_encoding(cursor)?;
    let is_text = matches!(encoding.form, Form::ListpackLength6 | Form::ListpackLength12 | Form::ListpackLength32);
    let item = if is_text {
        let length = cursor.accept_integer(Label::EntryLength, encoding);
        Item::Text(cursor.read_text(Label::Text, length as u64)?)
    } else {
        Item::Integer(cursor.accept_integer(Label::EntryInteger, encoding))
    };

    let size = cursor.at - start;
    let width = matching_back_length_width(cursor.rest(), size).ok_or_else(|| cursor.error(Fault::BadListpack))?;
    cursor.accept_integer(Label::BackLength, Peeked { form: Form::BackLength, size: width, value: size as u64 });
    Ok(Entry { start, previous_size: None, body_start: start, end: cursor.at, item })
}

/// Decodes the start of an entry, which gives either an integer or the length of some text.
#[inline]
fn peek_encoding<S: Sink>(cursor: &Cursor<S>) -> Read<Peeked<i64>> {
    let first = cursor.peek_byte()?;
    let encoding = match first {
        ..TEXT_6_TAG => Peeked { form: Form::ListpackInteger7, size: 1, value: i64::from(first) },
        TEXT_6_TAG..INTEGER_13_TAG => {
            Peeked { form: Form::ListpackLength6, size: 1, value: i64::from(first - TEXT_6_TAG) }
        }
        INTEGER_13_TAG..TEXT_12_TAG => {
            let bits = unsigned_be(cursor.peek_bytes(2)?);
            Peeked { form: Form::ListpackInteger13, size: 2, value: sign_extend(bits, INTEGER_13_BITS) }
        }
        TEXT_12_TAG..TEXT_32_TAG => {
            let length = unsigned_be(cursor.peek_bytes(2)?) & MAX_TEXT_12 as u64;
            Peeked { form: Form::ListpackLength12, size: 2, value: length as i64 }
        }
        TEXT_32_TAG => {
            let size = 1 + size_of::<u32>();
            let length = unsigned_le(peek_after_tag(cursor, size)?);
            Peeked { form: Form::ListpackLength32, size, value: length as i64 }
        }
        tag => {
            let Some(integer) = IntegerEncoding::with_tag(&WIDE_INTEGERS, tag) else {
                return Err(cursor.error(Fault::BadListpack));
            };
            let value = signed_le(peek_after_tag(cursor, integer.size())?);
            Peeked { form: Form::ListpackInteger, size: integer.size(), value }
        }
    };
    Ok(encoding)
}

/// The width of the back length at the start of `bytes`, if it spells `size`.
#[inline]
fn matching_back_length_width(bytes: &[u8], size: usize) -> Option<usize> {
    // A short cut for nearly every entry.
    if size < BACK_LENGTH_STEPS[0] && bytes.first() == Some(&(size as u8)) {
        return Some(1);
    }
    // Valkey 9 does not move to the next width early, so at those sizes it writes one byte less than Redis.
    let redis_width = back_length_width(size);
    let valkey_width = size.ilog2() as usize / BACK_LENGTH_BITS_PER_BYTE + 1;
    let spells_size = |&width: &usize| back_length(size, width).eq(bytes.iter().copied().take(width));
    [redis_width, valkey_width].into_iter().find(spells_size)
}

/// `lpInsert`: puts an entry for `item` at offset `at`. The caller updates the size and the count.
pub(super) fn insert(list: &mut Pack, at: usize, item: Item) {
    let entry = encode(item);
    let old_size = list.bytes.len();
    list.bytes.resize(old_size + entry.len(), 0);
    list.bytes.copy_within(at..old_size, at + entry.len());
    list.bytes[at..at + entry.len()].copy_from_slice(&entry);
}

/// Takes out the entries that fill `range`. The caller updates the size and the count.
pub(super) fn remove(list: &mut Pack, range: Range<usize>) {
    list.bytes.drain(range);
}

#[cfg(test)]
mod tests {
    use super::super::{Layout, Pack};

    #[test]
    fn strings_and_integers_have_their_smallest_forms() {
        let expected = [0x0F, 0, 0, 0, 3, 0, 0x81, 0x61, 2, 5, 1, 0xC1, 0x2C, 2, 0xFF];
        assert_eq!(Pack::of(Layout::Listpack, ["a", "5", "300"]).bytes, expected);
    }
}
