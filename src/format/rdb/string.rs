//! Lengths and strings, of which everything else in an RDB is made.
//!
//! ```text
//! length: 00 + 6 bits | 01 + 14 bits | 80 + u32 | 81 + u64                 big-endian
//! string: length, bytes | C0 i8 | C1 i16 | C2 i32 | C3, two lengths, LZF   little-endian
//! ```

use std::borrow::Cow;

use super::special;
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read, ReadError},
    field::{Form, Label},
    lzf,
    number::{signed_le, unsigned_be},
    span::{Bookmark, Decoded, Sink},
};

/// The form, size and value of the length that comes next.
#[inline]
pub fn peek_length<S: Sink>(cursor: &Cursor<S>, label: Label) -> Read<(Form, usize, u64)> {
    Ok(match cursor.field(label, 1)?[0] {
        short @ ..0x40 => (Form::Length6, 1, short.into()),
        ..0x80 => (Form::Length14, 2, unsigned_be(cursor.field(label, 2)?) & 0x3FFF),
        0x80 => (Form::LengthWide, 5, unsigned_be(&cursor.field(label, 5)?[1..])),
        0x81 => (Form::LengthWide, 9, unsigned_be(&cursor.field(label, 9)?[1..])),
        _ => return Err(cursor.error(Fault::BadEncoding).expecting(label)),
    })
}

#[inline]
pub fn read_length<S: Sink>(cursor: &mut Cursor<S>, label: Label) -> Read<u64> {
    let (form, size, length) = match cursor.bytes.get(cursor.at) {
        // Most are this short, and in wasm the call is not inlined.
        Some(&short @ ..0x40) => (Form::Length6, 1, short.into()),
        _ => peek_length(cursor, label)?,
    };
    cursor.leaf(label, form, size, || Decoded::Integer(length.into()));
    Ok(length)
}

pub fn read_string<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>, label: Label) -> Read<Cow<'a, [u8]>> {
    let first = cursor.field(label, 1)?[0];
    if let special::INT8..=special::INT32 = first {
        let field = cursor.field(label, 1 + (1 << (first - special::INT8)))?;
        let number = signed_le(&field[1..]);
        cursor.leaf(label, Form::IntegerString, field.len(), || Decoded::Integer(number.into()));
        return Ok(number.to_string().into_bytes().into());
    }
    let read = |cursor: &mut Cursor<'a, '_, S>| {
        if first == special::LZF {
            let text = |inside: &mut Cursor<S>| inside.text(Label::Text, inside.rest().len() as u64).map(drop);
            return Ok(Cow::Owned(read_compressed(cursor, text)?.0));
        }
        let length = read_length(cursor, Label::StringLength)?;
        Ok(Cow::Borrowed(cursor.text(Label::Text, length)?))
    };
    cursor.group(label, read, |bytes| Decoded::text(bytes))
}

/// The bytes, if the sink keeps values.
pub fn keep<'a, S: Sink>(bytes: impl Into<Cow<'a, [u8]>>) -> Bytes {
    if S::keeps() { bytes.into().into_owned() } else { Bytes::new() }
}

pub fn read_kept<S: Sink>(cursor: &mut Cursor<S>, label: Label) -> Read<Bytes> {
    if S::only_checks() && cursor.peek() == Ok(special::LZF) {
        let check = |cursor: &mut Cursor<S>| {
            let (data, original) = read_compressed_head(cursor)?;
            cursor.require(lzf::check(data, original), Fault::BadLzf)?;
            cursor.at += data.len();
            Ok(Bytes::new())
        };
        return cursor.group(label, check, |_| Decoded::Nothing);
    }
    read_string(cursor, label).map(keep::<S>)
}

/// The compressed bytes, left unread, and the size that they are said to yield.
fn read_compressed_head<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>) -> Read<(&'a [u8], u64)> {
    cursor.leaf(Label::LzfMarker, Form::LzfMarker, 1, Decoded::default);
    let stored = read_length(cursor, Label::CompressedLength)?;
    let original = read_length(cursor, Label::OriginalLength)?;
    Ok((cursor.ahead(stored)?, original))
}

/// Decompresses a string and lets `inside` read the result.
fn read_compressed<S: Sink, T: Default>(
    cursor: &mut Cursor<S>,
    inside: impl FnOnce(&mut Cursor<S>) -> Read<T>,
) -> Read<(Bytes, T)> {
    let (data, original) = read_compressed_head(cursor)?;
    let (start, end) = (cursor.at, cursor.at + data.len());
    if cursor.sink.skips(end) {
        cursor.at = end;
        return Ok(Default::default());
    }
    let expanded = lzf::decompress(data, original).ok_or_else(|| cursor.error(Fault::BadLzf))?;
    if cursor.sink.explains() {
        // The only error is that the sink has seen enough instructions; it still wants what follows them.
        let _ = cursor.group(Label::LzfStream, |cursor| lzf::explain(cursor, end), |()| Decoded::Nothing);
    }
    cursor.at = end;
    cursor.sink.enter(start..end, &expanded);
    let result = inside(&mut Cursor::new(&expanded, 0, cursor.sink));
    cursor.sink.leave();
    Ok((expanded, result.map_err(|error| ReadError { offset: start, ..error })?))
}

/// Reads a string that holds a structure, which `inside` reads to its end. The string is all there,
/// so contents that run short are `corrupt` rather than cut.
pub fn read_block<S: Sink, T: Default>(
    cursor: &mut Cursor<S>,
    label: Label,
    corrupt: Fault,
    inside: impl FnOnce(&mut Cursor<S>) -> Read<T>,
) -> Read<T> {
    let inside = |contents: &mut Cursor<S>| {
        inside(contents)
            .map_err(|error| if error.fault == Fault::CutShort { ReadError { fault: corrupt, ..error } } else { error })
    };
    let read = |cursor: &mut Cursor<S>| {
        if cursor.peek()? == special::LZF {
            return Ok(read_compressed(cursor, inside)?.1);
        }
        let length = read_length(cursor, Label::StringLength)?;
        let end = cursor.at + cursor.ahead(length)?.len();
        if cursor.sink.skips(end) {
            cursor.at = end;
            return Ok(T::default());
        }
        let mut contents = Cursor::new(&cursor.bytes[..end], cursor.at, cursor.sink);
        let result = inside(&mut contents);
        cursor.at = contents.at;
        result
    };
    cursor.group(label, read, |_| Decoded::Nothing)
}

/// Reads `count` items. Each takes at least a byte, so the file bounds the work whatever the count claims.
pub fn read_each<'a, 's, S: Sink, T>(
    cursor: &mut Cursor<'a, 's, S>,
    count: u64,
    mut item: impl FnMut(&mut Cursor<'a, 's, S>) -> Read<T>,
) -> Read<Vec<T>> {
    let mut items = Vec::with_capacity(if S::keeps() { count.min(64) as usize } else { 0 });
    for _ in 0..count {
        cursor.proceed()?;
        let read = item(cursor)?;
        if S::keeps() {
            items.push(read);
        }
    }
    Ok(items)
}

/// Reads a count and as many items.
pub fn read_counted<'a, 's, S: Sink, T>(
    cursor: &mut Cursor<'a, 's, S>,
    label: Label,
    mut item: impl FnMut(&mut Cursor<'a, 's, S>) -> Read<T>,
) -> Read<Vec<T>> {
    let (count, start) = (read_length(cursor, label)?, cursor.at);
    let mut place = cursor.sink.resume(start).unwrap_or(Bookmark { start, at: start, passed: 0 });
    cursor.at = place.at;
    read_each(cursor, count - place.passed, |cursor| {
        cursor.sink.pass(Bookmark { at: cursor.at, ..place });
        place.passed += 1;
        item(cursor)
    })
}
