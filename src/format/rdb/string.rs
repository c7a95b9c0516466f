//! Strings, as `rdbSaveRawString` writes them and `rdbGenericLoadStringObject` reads them.
//!
//! ```text
//! length | bytes                                                any string
//! C0 i8     C1 i16     C2 i32                                   one that spells an integer, little-endian
//! C3 | compressed length | original length | LZF instructions   a long one that compresses well
//! ```
//!
//! Keys, values and members are all strings. So is a block: a ziplist, listpack, intset or zipmap, saved as the bytes
//! that it had in memory.

use std::borrow::Cow;

use super::length::{put_length, read_length};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Peeked, Read, ReadError},
    field::{Form, Label},
    lzf::{self, Compressor},
    number::{fits, parse_i64, signed_le},
    span::{Decoded, Sink},
};

const INT8_TAG: u8 = 0xC0;
const INT16_TAG: u8 = 0xC1;
const INT32_TAG: u8 = 0xC2;
const LZF_TAG: u8 = 0xC3;

/// Redis does not try to compress a shorter string.
const MIN_COMPRESSIBLE_SIZE: usize = 21;

/// How many bytes of integer follow `tag`, if it starts a string that is stored as one.
#[inline]
fn integer_width(tag: u8) -> Option<usize> {
    match tag {
        INT8_TAG => Some(1),
        INT16_TAG => Some(2),
        INT32_TAG => Some(4),
        _ => None,
    }
}

/// Appends a string in the first form that applies: an integer, LZF if there is a compressor, or length and bytes.
pub fn put_string(out: &mut Bytes, bytes: &[u8], compressor: Option<&mut Compressor>) {
    if let Some(number) = parse_i64(bytes) {
        for tag in [INT8_TAG, INT16_TAG, INT32_TAG] {
            let width = integer_width(tag).expect("these are the tags of integers");
            if fits(number, width) {
                out.push(tag);
                out.extend_from_slice(&number.to_le_bytes()[..width]);
                return;
            }
        }
    }

    let compressed = match compressor {
        Some(compressor) if bytes.len() >= MIN_COMPRESSIBLE_SIZE => compressor.compress(bytes),
        _ => None,
    };
    if let Some(compressed) = compressed {
        out.push(LZF_TAG);
        put_length(out, compressed.len());
        put_length(out, bytes.len());
        out.extend_from_slice(compressed);
    } else {
        put_length(out, bytes.len());
        out.extend_from_slice(bytes);
    }
}

/// Reads a string in any form. One that is stored as it is comes back without being copied.
pub fn read_string<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>, label: Label) -> Read<Cow<'a, [u8]>> {
    let first = cursor.peek_field(label, 1)?[0];
    if let Some(width) = integer_width(first) {
        let size = 1 + width;
        let value = signed_le(&cursor.peek_field(label, size)?[1..]);
        cursor.accept_integer(label, Peeked { form: Form::IntegerString, size, value });
        return Ok(Cow::Owned(value.to_string().into_bytes()));
    }

    let read = |cursor: &mut Cursor<'a, '_, S>| {
        if first == LZF_TAG {
            let expanded = read_compressed(cursor, read_rest_as_text)?;
            Ok(Cow::Owned(expanded.bytes))
        } else {
            let length = read_length(cursor, Label::StringLength)?;
            Ok(Cow::Borrowed(cursor.read_text(Label::Text, length)?))
        }
    };
    cursor.group(label, read, |bytes| Decoded::text(bytes))
}

fn read_rest_as_text<S: Sink>(cursor: &mut Cursor<S>) -> Read<()> {
    cursor.read_text(Label::Text, cursor.rest().len() as u64)?;
    Ok(())
}

/// The bytes if the sink keeps values, and otherwise an empty string, which costs nothing.
pub fn keep_if_wanted<'a, S: Sink>(bytes: impl Into<Cow<'a, [u8]>>) -> Bytes {
    if S::keeps_values() { bytes.into().into_owned() } else { Bytes::new() }
}

/// Reads a string that the reader has no use for itself. It comes back empty unless the sink keeps values.
pub fn read_string_if_wanted<S: Sink>(cursor: &mut Cursor<S>, label: Label) -> Read<Bytes> {
    if S::only_checks() && cursor.peek_byte() == Ok(LZF_TAG) {
        cursor.plain_group(label, check_compressed)?;
        return Ok(Bytes::new());
    }
    let bytes = read_string(cursor, label)?;
    Ok(keep_if_wanted::<S>(bytes))
}

/// A compressed string, before it is decompressed.
struct Compressed<'a> {
    instructions: &'a [u8],
    /// The size that the instructions are said to yield.
    original_size: u64,
}

/// A compressed string, after it is decompressed.
#[derive(Default)]
struct Expanded<T> {
    bytes: Bytes,
    /// What was read from those bytes.
    contents: T,
}

/// Reads the tag and both lengths of a compressed string. The cursor stays at the first instruction.
fn read_compressed_header<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>) -> Read<Compressed<'a>> {
    cursor.accept(Label::LzfMarker, Form::LzfMarker, 1, || Decoded::Nothing);
    let compressed_size = read_length(cursor, Label::CompressedLength)?;
    let original_size = read_length(cursor, Label::OriginalLength)?;
    let instructions = cursor.peek_bytes(compressed_size)?;
    Ok(Compressed { instructions, original_size })
}

/// Passes over a compressed string if it is sound, without making its bytes.
fn check_compressed<S: Sink>(cursor: &mut Cursor<S>) -> Read<()> {
    let Compressed { instructions, original_size } = read_compressed_header(cursor)?;
    cursor.require(lzf::check(instructions, original_size), Fault::BadLzf)?;
    cursor.at += instructions.len();
    Ok(())
}

/// Decompresses a string and lets `read_contents` read the result. If the sink skips it, the result is empty.
fn read_compressed<S: Sink, T: Default>(
    cursor: &mut Cursor<S>,
    read_contents: impl FnOnce(&mut Cursor<S>) -> Read<T>,
) -> Read<Expanded<T>> {
    let Compressed { instructions, original_size } = read_compressed_header(cursor)?;
    let start = cursor.at;
    let end = start + instructions.len();
    if cursor.sink.may_skip(end) {
        cursor.at = end;
        return Ok(Expanded::default());
    }

    let bytes = lzf::decompress(instructions, original_size).ok_or_else(|| cursor.error(Fault::BadLzf))?;
    if cursor.sink.explains() {
        // The only error is that the sink has seen enough instructions; it still wants what follows them.
        let _ = cursor.plain_group(Label::LzfStream, |cursor| lzf::explain(cursor, end));
    }
    cursor.at = end;

    cursor.sink.enter(start..end, &bytes);
    let result = read_contents(&mut Cursor::new(&bytes, 0, cursor.sink));
    cursor.sink.leave();
    match result {
        Ok(contents) => Ok(Expanded { bytes, contents }),
        // An offset in the decompressed bytes means nothing in the file.
        Err(error) => Err(ReadError { offset: start, ..error }),
    }
}

/// Reads a string that holds a structure, which `read_contents` reads to its end. The string is all there, so
/// contents that run short are not a cut file: they get the fault `if_corrupt`.
pub fn read_block<S: Sink, T: Default>(
    cursor: &mut Cursor<S>,
    label: Label,
    if_corrupt: Fault,
    read_contents: impl FnOnce(&mut Cursor<S>) -> Read<T>,
) -> Read<T> {
    let read_whole_contents = |inside: &mut Cursor<S>| match read_contents(inside) {
        Err(error) if error.fault == Fault::CutShort => Err(ReadError { fault: if_corrupt, ..error }),
        result => result,
    };
    cursor.plain_group(label, |cursor| {
        if cursor.peek_byte()? == LZF_TAG {
            Ok(read_compressed(cursor, read_whole_contents)?.contents)
        } else {
            read_uncompressed_block(cursor, read_whole_contents)
        }
    })
}

/// Reads a length, and gives `read_contents` a cursor that ends after that many bytes.
fn read_uncompressed_block<S: Sink, T: Default>(
    cursor: &mut Cursor<S>,
    read_contents: impl FnOnce(&mut Cursor<S>) -> Read<T>,
) -> Read<T> {
    let length = read_length(cursor, Label::StringLength)?;
    let end = cursor.at + cursor.peek_bytes(length)?.len();
    if cursor.sink.may_skip(end) {
        cursor.at = end;
        return Ok(T::default());
    }
    let mut inside = Cursor::new(&cursor.bytes[..end], cursor.at, cursor.sink);
    let result = read_contents(&mut inside);
    cursor.at = inside.at;
    result
}
