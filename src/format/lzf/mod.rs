//! LZF, the compression that Redis applies to each long string of an RDB by itself.
//!
//! Compressed data is a series of instructions. The top three bits of an instruction's first byte say which it is:
//!
//! ```text
//! literal run   000ccccc  c+1 bytes              copy these bytes to the output
//! short match   lllddddd  dddddddd               repeat l+2 bytes from d+1 bytes back (l is 1 to 6)
//! long match    111ddddd  llllllll  dddddddd     repeat l+9 bytes from d+1 bytes back
//! ```
//!
//! A match may overlap the bytes that it yields, which is how a long run of one byte takes a single instruction.
//! The `lzf` crate decompresses. We compress, because the crate's output is valid but not always the same as Redis's.

mod compress;

use std::ops::Range;

pub use compress::Compressor;

use super::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    resp::MAX_BULK_LEN,
    span::{Decoded, Sink},
};

/// An instruction's first byte is a 3-bit code above this many other bits.
const CODE_SHIFT: u32 = 5;
const LOW_BITS_MASK: u8 = 0b0001_1111;
const LITERAL_CODE: u8 = 0b000;
const LONG_MATCH_CODE: u8 = 0b111;

const SHORT_MATCH_SIZE: usize = 2;
const LONG_MATCH_SIZE: usize = 3;
/// What is added to the `l` of a short match.
const SHORT_MATCH_BIAS: usize = 2;
/// What is added to the `l` of a long match.
const LONG_MATCH_BIAS: usize = 9;

const MAX_LITERALS: usize = 32;
const MAX_DISTANCE: usize = 8192;
const MIN_MATCH: usize = 3;
const MAX_MATCH: usize = LONG_MATCH_BIAS + u8::MAX as usize;

/// One decoded instruction.
#[derive(Clone, Copy)]
struct Instruction {
    /// How many compressed bytes it takes, with any literals.
    size: usize,
    /// How many bytes it adds to the output.
    length: usize,
    /// For a match, how far back in the output it copies from. `None` for a literal run.
    distance: Option<usize>,
}

impl Instruction {
    /// The instruction at the start of `data`, if it is all there.
    #[inline]
    fn decode(data: &[u8]) -> Option<Instruction> {
        let first = *data.first()?;
        let low_bits = first & LOW_BITS_MASK;
        let distance = |last: u8| Some(usize::from(u16::from_be_bytes([low_bits, last])) + 1);
        match first >> CODE_SHIFT {
            LITERAL_CODE => {
                let length = usize::from(low_bits) + 1;
                let size = 1 + length;
                if size <= data.len() { Some(Instruction { size, length, distance: None }) } else { None }
            }
            LONG_MATCH_CODE => {
                let &[_, stored_length, last] = data.first_chunk::<LONG_MATCH_SIZE>()?;
                let length = usize::from(stored_length) + LONG_MATCH_BIAS;
                Some(Instruction { size: LONG_MATCH_SIZE, length, distance: distance(last) })
            }
            stored_length => {
                let &[_, last] = data.first_chunk::<SHORT_MATCH_SIZE>()?;
                let length = usize::from(stored_length) + SHORT_MATCH_BIAS;
                Some(Instruction { size: SHORT_MATCH_SIZE, length, distance: distance(last) })
            }
        }
    }
}

/// The original bytes, if `data` yields exactly `size` of them.
pub fn decompress(data: &[u8], size: u64) -> Option<Bytes> {
    // The claimed size is allocated up front.
    if !is_plausible(data, size) {
        return None;
    }
    let bytes = lzf::decompress(data, size as usize).ok()?;
    if bytes.len() as u64 == size { Some(bytes) } else { None }
}

/// Whether [`decompress`] would succeed, found without making the bytes.
pub fn check(data: &[u8], size: u64) -> bool {
    let mut rest = data;
    let mut output_size: u64 = 0;
    while !rest.is_empty() {
        let Some(instruction) = Instruction::decode(rest) else { return false };
        let reaches_before_output = instruction.distance.is_some_and(|distance| distance as u64 > output_size);
        if reaches_before_output {
            return false;
        }
        rest = &rest[instruction.size..];
        output_size += instruction.length as u64;
    }
    output_size == size && is_plausible(data, size)
}

/// Whether the claimed size is one that a string may have, and that the data could reach.
fn is_plausible(data: &[u8], size: u64) -> bool {
    const MAX_RATIO: u64 = (MAX_MATCH / LONG_MATCH_SIZE) as u64;
    !data.is_empty() && size <= data.len() as u64 * MAX_RATIO && size <= MAX_BULK_LEN as u64
}

/// Reports each instruction of a stream that ends at `end` and is known to decompress.
pub fn explain<S: Sink>(cursor: &mut Cursor<S>, end: usize) -> Read<()> {
    let mut output_size = 0;
    while cursor.at < end {
        cursor.stop_if_sink_is_done()?;
        let Instruction { size, length, distance } =
            Instruction::decode(cursor.rest()).ok_or_else(|| cursor.error(Fault::CutShort))?;
        let yields = output_size..output_size + length;
        match distance {
            None => {
                cursor.accept(Label::LzfLiteralCount, Form::LzfLiteralCount, 1, || Decoded::Integer(length as i128));
                let value = || Decoded::Lzf { yields: yields.clone(), repeats: None };
                cursor.accept(Label::LzfLiteral, Form::Raw, length, value);
            }
            Some(distance) => {
                let form = if size == LONG_MATCH_SIZE { Form::LzfLongMatch } else { Form::LzfShortMatch };
                let from = output_size.saturating_sub(distance);
                let value = || Decoded::Lzf { yields: yields.clone(), repeats: Some(from..from + length) };
                cursor.accept(Label::LzfBackReference, form, size, value);
            }
        }
        output_size += length;
    }
    Ok(())
}

/// The part of `data` that yields the bytes `wanted` of the original: literals exactly, back-references whole.
pub fn sources(data: &[u8], wanted: Range<usize>) -> Option<Range<usize>> {
    let mut found: Option<Range<usize>> = None;
    let mut at = 0;
    let mut output_size = 0;
    while at < data.len() {
        let instruction = Instruction::decode(&data[at..])?;
        let yields = output_size..output_size + instruction.length;
        if yields.start < wanted.end && wanted.start < yields.end {
            let mut source = at..at + instruction.size;
            if instruction.distance.is_none() {
                // Leave out the byte that counts the literals, and the unwanted ones at each end.
                source.start += 1 + wanted.start.saturating_sub(yields.start);
                source.end -= yields.end.saturating_sub(wanted.end);
            }
            match &mut found {
                Some(found) => found.end = source.end,
                None => found = Some(source),
            }
        }
        at += instruction.size;
        output_size = yields.end;
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn checking_agrees_with_decompressing_after_any_cut_or_changed_byte() {
        let text = b"one two, one two, one two, one two, three and three";
        let sound = Compressor::default().compress(text).unwrap().to_vec();
        for (at, byte) in (0..sound.len()).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
            let mut changed = sound.clone();
            changed[at] = byte;
            for (data, size) in [(&changed[..], text.len() as u64), (&sound[..at], byte.into())] {
                assert_eq!(check(data, size), decompress(data, size).is_some(), "{data:?}");
            }
        }
    }

    #[test]
    fn an_impossible_size_is_refused_before_it_is_allocated() {
        assert_eq!(decompress(&[0, b'a'], 1).unwrap(), b"a");
        assert_eq!(decompress(&[0, b'a'], 2), None);
        assert_eq!(decompress(&[0, b'a'], u64::MAX), None);
    }
}
