//! The listpack. Each entry ends with its own size, so an edit never touches the neighbours.
//!
//! ```text
//! total bytes u32 | count u16 | entries | FF
//! entry: header | data | size of those two, in 7-bit groups that are read backwards
//! ```

use super::{Entry, Item};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    number::{fits, signed_le, unsigned_be, unsigned_le},
    span::{Decoded, Sink},
};

/// Header bytes of the integers that follow their header, with their widths.
const INTEGERS: [(u8, usize); 4] = [(0xF1, 2), (0xF2, 3), (0xF3, 4), (0xF4, 8)];
const LONG_TEXT: u8 = 0xF0;

/// Redis moves to the next width one value early, at 16383 rather than 16384, and so on.
fn back_width(size: usize) -> usize {
    1 + [128, 16_383, 2_097_151, 268_435_455].into_iter().filter(|&limit| size >= limit).count()
}

fn back_length(size: usize, width: usize) -> impl Iterator<Item = u8> {
    (0..width).rev().map(move |group| (size >> (7 * group)) as u8 & 0x7F | if group + 1 < width { 0x80 } else { 0 })
}

/// A whole entry.
pub(super) fn encode(item: Item) -> Bytes {
    let mut entry = Vec::with_capacity(10 + if let Item::Text(text) = item { text.len() } else { 0 });
    match item {
        Item::Integer(small @ 0..=127) => entry.push(small as u8),
        Item::Integer(medium @ -4096..=4095) => entry.extend((medium as u16 & 0x1FFF | 0xC000).to_be_bytes()),
        Item::Integer(number) => {
            let (header, width) = INTEGERS.into_iter().find(|&(_, width)| fits(number, width)).unwrap_or(INTEGERS[3]);
            entry.push(header);
            entry.extend_from_slice(&number.to_le_bytes()[..width]);
        }
        Item::Text(text) => {
            match text.len() {
                short @ ..64 => entry.push(0x80 | short as u8),
                medium @ ..4096 => entry.extend((medium as u16 | 0xE000).to_be_bytes()),
                long => entry.extend([LONG_TEXT].into_iter().chain((long as u32).to_le_bytes())),
            }
            entry.extend_from_slice(text);
        }
    }
    entry.extend(back_length(entry.len(), back_width(entry.len())));
    entry
}

/// Where the entry that ends at `end` starts.
pub(super) fn start_before(bytes: &[u8], end: usize) -> usize {
    let width = 1 + bytes[..end].iter().rev().take_while(|&&byte| byte >= 0x80).count();
    end - width - bytes[end - width..end].iter().fold(0, |size, &byte| size << 7 | usize::from(byte & 0x7F))
}

/// How many of `bytes` spell `size`. Valkey 9 does not move early, so at those sizes it writes one byte less.
fn back_width_in(bytes: &[u8], size: usize) -> Option<usize> {
    let agrees = |&width: &usize| back_length(size, width).eq(bytes.iter().copied().take(width));
    [back_width(size), (size.ilog2() / 7 + 1) as usize].into_iter().find(agrees)
}

#[inline]
pub(super) fn read_entry<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>) -> Read<Entry<'a>> {
    let start = cursor.at;
    let header = cursor.peek()?;
    let (form, size, number) = match header {
        ..0x80 => (Form::ListpackInteger7, 1, header.into()),
        0x80..0xC0 => (Form::ListpackLength6, 1, (header & 0x3F).into()),
        0xC0..0xE0 => (Form::ListpackInteger13, 2, (unsigned_be(cursor.ahead(2)?) as i64) << 51 >> 51),
        0xE0..LONG_TEXT => (Form::ListpackLength12, 2, unsigned_be(cursor.ahead(2)?) as i64 & 0xFFF),
        LONG_TEXT => (Form::ListpackLength32, 5, unsigned_le(&cursor.ahead(5)?[1..]) as i64),
        _ => {
            let known = INTEGERS.into_iter().find(|&(mark, _)| mark == header);
            let (_, width) = known.ok_or_else(|| cursor.error(Fault::BadListpack))?;
            (Form::ListpackInteger, 1 + width, signed_le(&cursor.ahead(1 + width as u64)?[1..]))
        }
    };
    let item = if matches!(form, Form::ListpackLength6 | Form::ListpackLength12 | Form::ListpackLength32) {
        cursor.leaf(Label::EntryLength, form, size, || Decoded::Integer(number.into()));
        Item::Text(cursor.text(Label::Text, number as u64)?)
    } else {
        cursor.leaf(Label::EntryInteger, form, size, || Decoded::Integer(number.into()));
        Item::Integer(number)
    };
    let size = cursor.at - start;
    let is_short = size < 128 && cursor.rest().first() == Some(&(size as u8));
    let width = if is_short { Some(1) } else { back_width_in(cursor.rest(), size) };
    let width = width.ok_or_else(|| cursor.error(Fault::BadListpack))?;
    cursor.leaf(Label::BackLength, Form::BackLength, width, || Decoded::Integer(size as i128));
    Ok(Entry { start, previous: None, body: start, end: cursor.at, item })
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
