//! The ziplist: each entry starts with the size of the one before it.
//!
//! ```text
//! total bytes u32 | offset of last entry u32 | count u16 | entries | FF
//! entry: size of previous entry (1 byte, or FE + u32) | header | data
//! ```
//!
//! The same items can have several layouts, because a 5-byte "previous size" is not always
//! shrunk again. Edits here make Redis's choices, so the bytes agree after any history.

use std::ops::Range;

use super::{Entry, Item, Pack};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    number::{fits, signed_le, unsigned_be, unsigned_le},
    span::{Decoded, Sink},
};

const LONG_PREVIOUS: u8 = 0xFE;
/// Header bytes of the integers that follow their header, with their widths.
const INTEGERS: [(u8, usize); 5] = [(0xFE, 1), (0xC0, 2), (0xF0, 3), (0xD0, 4), (0xE0, 8)];

/// Header and data.
pub(super) fn encode(item: Item) -> Bytes {
    match item {
        Item::Integer(small @ 0..=12) => vec![0xF1 + small as u8],
        Item::Integer(number) => {
            let (header, width) = INTEGERS.into_iter().find(|&(_, width)| fits(number, width)).unwrap_or(INTEGERS[4]);
            [&[header], &number.to_le_bytes()[..width]].concat()
        }
        Item::Text(text) => match text.len() {
            short @ ..64 => [&[short as u8], text].concat(),
            medium @ ..16384 => [&(medium as u16 | 0x4000).to_be_bytes(), text].concat(),
            long => [&[0x80][..], &(long as u32).to_be_bytes(), text].concat(),
        },
    }
}

pub(super) fn read_entry<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>) -> Read<Entry<'a>> {
    let start = cursor.at;
    let (form, size, previous) = match cursor.peek()? {
        LONG_PREVIOUS => (Form::PreviousLong, 5, unsigned_le(&cursor.ahead(5)?[1..])),
        short => (Form::PreviousShort, 1, short.into()),
    };
    cursor.leaf(Label::PreviousLength, form, size, || Decoded::Integer(previous as i128));
    let body = cursor.at;
    let header = cursor.peek()?;
    let item = if header < 0xC0 {
        let (form, size, length) = match header >> 6 {
            0 => (Form::Length6, 1, header.into()),
            1 => (Form::Length14, 2, unsigned_be(cursor.ahead(2)?) & 0x3FFF),
            _ => (Form::LengthWide, 5, unsigned_be(&cursor.ahead(5)?[1..])),
        };
        cursor.leaf(Label::EntryLength, form, size, || Decoded::Integer(length as i128));
        Item::Text(cursor.text(Label::Text, length)?)
    } else {
        let (form, size, number) = match (header, INTEGERS.iter().find(|(mark, _)| *mark == header)) {
            (0xF1..=0xFD, _) => (Form::ZiplistImmediate, 1, i64::from(header - 0xF1)),
            (_, Some(&(_, width))) => {
                (Form::ZiplistInteger, 1 + width, signed_le(&cursor.ahead(1 + width as u64)?[1..]))
            }
            _ => return Err(cursor.error(Fault::BadZiplist)),
        };
        cursor.leaf(Label::EntryInteger, form, size, || Decoded::Integer(number.into()));
        Item::Integer(number)
    };
    Ok(Entry { start, previous: Some(previous as usize), body, end: cursor.at, item })
}

fn previous_width(size: usize) -> usize {
    if size < usize::from(LONG_PREVIOUS) { 1 } else { 5 }
}

fn encode_previous(size: usize, width: usize) -> Bytes {
    if width == 1 { vec![size as u8] } else { [&[LONG_PREVIOUS][..], &(size as u32).to_le_bytes()].concat() }
}

pub(super) fn tail(list: &Pack) -> usize {
    unsigned_le(&list.bytes[4..8]) as usize
}

pub(super) fn set_tail(list: &mut Pack, tail: usize) {
    list.bytes[4..8].copy_from_slice(&(tail as u32).to_le_bytes());
}

/// The size of the entry that ends at `at`.
fn size_before(list: &Pack, at: usize) -> usize {
    list.entry_at(at).and_then(|entry| entry.previous).unwrap_or(list.end() - tail(list))
}

/// Replaces the entries in `range` with `new`, whose last entry (or else the one before the range)
/// is `last_size` long. Then mends the previous sizes that follow, and the offset of the last entry.
fn splice(list: &mut Pack, range: Range<usize>, new: &[u8], mut last_size: usize, mut may_shrink: bool) {
    let from_end = list.end() - tail(list);
    let mut at = range.start + new.len();
    list.bytes.splice(range, new.iter().copied());
    // One wider size makes its entry longer, which may widen the next: the cascade update.
    let tail_size = loop {
        let Some(Entry { body, end, .. }) = list.entry_at(at) else { break last_size };
        let old_width = body - at;
        let width = previous_width(last_size).max(if may_shrink { 1 } else { old_width });
        list.bytes.splice(at..body, encode_previous(last_size, width));
        if width == old_width {
            break from_end;
        }
        last_size = end - body + width;
        at += last_size;
        may_shrink = false;
    };
    set_tail(list, list.end() - tail_size);
}

pub(super) fn insert(list: &mut Pack, at: usize, item: Item) {
    let before = size_before(list, at);
    let entry = [encode_previous(before, previous_width(before)), encode(item)].concat();
    // Redis never lets an insertion make the block smaller.
    splice(list, at..at, &entry, entry.len(), entry.len() >= 4);
}

pub(super) fn remove(list: &mut Pack, range: Range<usize>) {
    let before = size_before(list, range.start);
    splice(list, range, &[], before, true);
}

pub(super) fn append(list: &mut Pack, other: &Pack) {
    let (at, header) = (list.end(), list.layout.header_size());
    let before = size_before(list, at);
    list.bytes.splice(at.., other.bytes[header..].iter().copied());
    set_tail(list, at + tail(other) - header);
    splice(list, at..at, &[], before, false);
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
