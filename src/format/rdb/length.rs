//! Lengths, as `rdbSaveLen` writes them and `rdbLoadLen` reads them, and the runs of items that they count.
//!
//! An RDB stores nearly every unsigned number this way, so that a small one takes a single byte:
//!
//! ```text
//! 00xxxxxx              up to 63
//! 01xxxxxx xxxxxxxx     up to 16383
//! 80 u32                                 all big-endian
//! 81 u64
//! 11xxxxxx              not a length, but the start of a specially encoded string
//! ```

use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Peeked, Read},
    field::{Form, Label},
    number::unsigned_be,
    span::{Bookmark, Sink},
};

// The lowest first byte of each form. Those below the first are 6-bit lengths.
const LENGTH_14_TAG: u8 = 0b0100_0000;
const LENGTH_32_TAG: u8 = 0x80;
const LENGTH_64_TAG: u8 = 0x81;

const MAX_LENGTH_6: u64 = 63;
const MAX_LENGTH_14: u64 = 16_383;
/// How many bytes the widest form takes, with its tag.
pub const LENGTH_64_SIZE: usize = 1 + size_of::<u64>();
const LENGTH_32_SIZE: usize = 1 + size_of::<u32>();

/// A damaged count can be huge, so room is made in advance for no more items than this.
const MAX_ITEMS_RESERVED: u64 = 64;

/// Appends `length` in its shortest form.
pub fn put_length(out: &mut Bytes, length: usize) {
    let length = length as u64;
    if length <= MAX_LENGTH_6 {
        out.push(length as u8);
    } else if length <= MAX_LENGTH_14 {
        let [high, low] = (length as u16).to_be_bytes();
        out.extend([LENGTH_14_TAG | high, low]);
    } else if let Ok(length) = u32::try_from(length) {
        out.push(LENGTH_32_TAG);
        out.extend(length.to_be_bytes());
    } else {
        out.push(LENGTH_64_TAG);
        out.extend(length.to_be_bytes());
    }
}

/// Decodes the length that comes next, and leaves it unread.
#[inline]
pub fn peek_length<S: Sink>(cursor: &Cursor<S>, label: Label) -> Read<Peeked<u64>> {
    let first = cursor.peek_field(label, 1)?[0];
    match first {
        ..LENGTH_14_TAG => Ok(length_6(first)),
        LENGTH_14_TAG..LENGTH_32_TAG => {
            let value = unsigned_be(cursor.peek_field(label, 2)?) & MAX_LENGTH_14;
            Ok(Peeked { form: Form::Length14, size: 2, value })
        }
        LENGTH_32_TAG | LENGTH_64_TAG => {
            let size = if first == LENGTH_32_TAG { LENGTH_32_SIZE } else { LENGTH_64_SIZE };
            let after_tag = &cursor.peek_field(label, size)?[1..];
            Ok(Peeked { form: Form::LengthWide, size, value: unsigned_be(after_tag) })
        }
        _ => Err(cursor.error_in(label, Fault::BadEncoding)),
    }
}

#[inline]
fn length_6(byte: u8) -> Peeked<u64> {
    Peeked { form: Form::Length6, size: 1, value: u64::from(byte) }
}

/// Reads a length, and reports it under `label`.
#[inline]
pub fn read_length<S: Sink>(cursor: &mut Cursor<S>, label: Label) -> Read<u64> {
    let length = match cursor.bytes.get(cursor.at) {
        // Most are this short, and in wasm the call is not inlined.
        Some(&first) if first < LENGTH_14_TAG => length_6(first),
        _ => peek_length(cursor, label)?,
    };
    Ok(cursor.accept_integer(label, length))
}

/// Reads `count` items, and returns them if the sink keeps values. Each takes at least a byte, so the file bounds the
/// work whatever the count claims.
pub fn read_items<'a, 's, S: Sink, T>(
    cursor: &mut Cursor<'a, 's, S>,
    count: u64,
    mut read_item: impl FnMut(&mut Cursor<'a, 's, S>) -> Read<T>,
) -> Read<Vec<T>> {
    let capacity = if S::keeps_values() { count.min(MAX_ITEMS_RESERVED) } else { 0 };
    let mut items = Vec::with_capacity(capacity as usize);
    for _ in 0..count {
        cursor.stop_if_sink_is_done()?;
        let item = read_item(cursor)?;
        if S::keeps_values() {
            items.push(item);
        }
    }
    Ok(items)
}

/// Reads a count and as many items. A sink that has a bookmark among them can have the earlier ones left out.
pub fn read_counted<'a, 's, S: Sink, T>(
    cursor: &mut Cursor<'a, 's, S>,
    count_label: Label,
    mut read_item: impl FnMut(&mut Cursor<'a, 's, S>) -> Read<T>,
) -> Read<Vec<T>> {
    let count = read_length(cursor, count_label)?;
    let collection_start = cursor.at;
    let mut items_before = 0;
    if let Some(bookmark) = cursor.sink.bookmark_in(collection_start) {
        cursor.at = bookmark.at;
        items_before = bookmark.items_before;
    }
    read_items(cursor, count - items_before, |cursor| {
        cursor.sink.offer_bookmark(Bookmark { collection_start, at: cursor.at, items_before });
        items_before += 1;
        read_item(cursor)
    })
}
