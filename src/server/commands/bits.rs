//! Strings as bits: SETBIT, GETBIT and BITCOUNT from Redis's `bitops.c`. Its other commands are left out.
//!
//! Bits are numbered from the highest of the first byte, and those past the end of a string read as 0.
//!
//! ```text
//! byte  0                         1
//! bit   0  1  2  3  4  5  6  7    8  9  …
//! mask  80 40 20 10 08 04 02 01   80 40 …
//! ```

use std::ops::Range;

use super::{Call, Outcome, errors, index_range::IndexRange, keyword::Keyword, substring};
use crate::{
    format::{number::parse_i64, reply::Reply, resp::MAX_BULK_LEN},
    store::{Store, string::Str},
};

const BITS_PER_BYTE: u64 = 8;
/// The mask of the first bit in a byte.
const HIGHEST_BIT: u8 = 0x80;
/// How many bits the longest string has.
const MAX_BITS: u64 = MAX_BULK_LEN as u64 * BITS_PER_BYTE;

/// Where one bit is in a string.
#[derive(Clone, Copy)]
struct BitPosition {
    byte_index: usize,
    mask: u8,
}

impl BitPosition {
    fn parse(arg: &[u8]) -> Result<BitPosition, Reply> {
        let offset = match parse_i64(arg).map(u64::try_from) {
            Some(Ok(offset)) if offset < MAX_BITS => offset,
            _ => return Err(errors::err("bit offset is not an integer or out of range")),
        };
        let byte_index = (offset / BITS_PER_BYTE) as usize;
        let mask = HIGHEST_BIT >> (offset % BITS_PER_BYTE);
        Ok(BitPosition { byte_index, mask })
    }

    /// The byte that holds the bit, if the string exists and is that long.
    fn read_byte(self, store: &Store, string: Option<Str>) -> Option<u8> {
        string?.slice(store, self.byte_index..self.byte_index + 1).pop()
    }

    fn is_set_in(self, byte: u8) -> bool {
        byte & self.mask != 0
    }
}

/// `GETBIT key offset`: one bit of a string.
pub fn getbit(call: &mut Call) -> Outcome {
    let position = BitPosition::parse(call.arg(2))?;
    let string = call.lookup_as::<Str>(call.key())?;
    let byte = position.read_byte(call.store, string).unwrap_or(0);
    Ok(Reply::flag(position.is_set_in(byte)))
}

/// `SETBIT key offset 0|1`: writes one bit, growing the string if need be, and replies with the old bit.
///
/// One change. Some releases count none if the string comes out as it was.
pub fn setbit(call: &mut Call) -> Outcome {
    let key = call.key();
    let position = BitPosition::parse(call.arg(2))?;
    let turns_on = match call.arg(3) {
        b"0" => false,
        b"1" => true,
        _ => return Err(errors::err("bit is not an integer or out of range")),
    };

    let existing = call.lookup_as::<Str>(key)?;
    let stored_byte = position.read_byte(call.store, existing);
    let old_byte = stored_byte.unwrap_or(0);
    let new_byte = if turns_on { old_byte | position.mask } else { old_byte & !position.mask };

    let string = substring::make_editable(call, existing, position.byte_index as u64 + 1)?;
    // A string that has to grow changes even if the new byte is zero.
    let changes_string = stored_byte != Some(new_byte);
    if changes_string || call.spec.commands.setbit_always_counts {
        string.write_at(call.store, position.byte_index, &[new_byte]);
        call.count_changes(key, 1);
    }
    Ok(Reply::flag(position.is_set_in(old_byte)))
}

/// `BITCOUNT key [start end [BYTE | BIT]]`: how many bits are set in a string, or between two of its indexes.
pub fn bitcount(call: &mut Call) -> Outcome {
    // A missing key is answered before the range is checked, and a reversed range before its unit is.
    let Some(string) = call.lookup_as::<Str>(call.key())? else { return Ok(Reply::Integer(0)) };
    let range = match call.args_from(2) {
        [] => IndexRange::WHOLE,
        [start, end] => IndexRange::parse(start, end)?,
        [start, end, _unit] if call.spec.commands.bitcount_takes_unit => IndexRange::parse(start, end)?,
        _ => return Err(errors::syntax()),
    };
    if range.is_negative_and_reversed() {
        return Ok(Reply::Integer(0));
    }
    let unit = call.args.get(4).map(|word| Keyword::of(word));
    let bits_per_unit = match unit {
        None | Some(Keyword::Byte) => BITS_PER_BYTE,
        Some(Keyword::Bit) => 1,
        Some(_) => return Err(errors::syntax()),
    };

    let len_in_bits = string.len(call.store) as u64 * BITS_PER_BYTE;
    let units = range.in_string(len_in_bits / bits_per_unit);
    let bits = units.start * bits_per_unit..units.end * bits_per_unit;
    Ok(Reply::Integer(count_set_bits(call.store, string, bits)))
}

fn count_set_bits(store: &Store, string: Str, bits: Range<u64>) -> i64 {
    let start_byte = bits.start / BITS_PER_BYTE;
    let end_byte = bits.end.div_ceil(BITS_PER_BYTE);
    let mut bytes = string.slice(store, start_byte as usize..end_byte as usize);

    // The range may begin and end inside a byte, whose other bits must not count.
    let bits_before = bits.start - start_byte * BITS_PER_BYTE;
    let bits_after = end_byte * BITS_PER_BYTE - bits.end;
    if let Some(first) = bytes.first_mut() {
        *first &= u8::MAX >> bits_before;
    }
    if let Some(last) = bytes.last_mut() {
        *last &= u8::MAX << bits_after;
    }
    bytes.iter().map(|byte| i64::from(byte.count_ones())).sum()
}
