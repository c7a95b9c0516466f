//! Strings as bits. Bit 0 is the highest of the first byte.

use super::{Call, Outcome, args, errors, string};
use crate::{
    format::{number::parse_i64, reply::Reply, resp::MAX_BULK_LEN},
    store::string::Str,
};

/// The byte that holds the bit, and its mask there.
fn position(call: &Call) -> Result<(usize, u8), Reply> {
    let offset = parse_i64(call.arg(2)).filter(|offset| (0..8 * MAX_BULK_LEN as i64).contains(offset));
    let offset = offset.ok_or_else(|| errors::err("bit offset is not an integer or out of range"))?;
    Ok(((offset / 8) as usize, 0x80 >> (offset % 8)))
}

fn byte_at(call: &Call, value: Option<Str>, at: usize) -> Option<u8> {
    value?.slice(call.store, at..at + 1).pop()
}

pub fn getbit(call: &mut Call) -> Outcome {
    let ((at, mask), value) = (position(call)?, call.subject()?);
    Ok(Reply::flag(byte_at(call, value, at).unwrap_or(0) & mask != 0))
}

pub fn setbit(call: &mut Call) -> Outcome {
    let (at, mask) = position(call)?;
    let bit = match call.arg(3) {
        b"0" => 0,
        b"1" => mask,
        _ => return Err(errors::err("bit is not an integer or out of range")),
    };
    let old = call.subject()?;
    let before = byte_at(call, old, at);
    let after = before.unwrap_or(0) & !mask | bit;
    let value = string::editable(call, old, at as u64 + 1)?;
    if before != Some(after) || !call.is_v7() {
        value.write_at(call.store, at, &[after]);
        call.changed(call.key(), 1);
    }
    Ok(Reply::flag(before.unwrap_or(0) & mask != 0))
}

pub fn bitcount(call: &mut Call) -> Outcome {
    let Some(value) = call.subject::<Str>()? else { return Ok(Reply::Integer(0)) };
    let (start, end) = match call.args.len() {
        2 => (0, -1),
        4 => (call.integer(2)?, call.integer(3)?),
        5 if call.is_v7() => (call.integer(2)?, call.integer(3)?),
        _ => return Err(errors::syntax()),
    };
    if end < start && start < 0 {
        return Ok(Reply::Integer(0));
    }
    let unit = call.args.get(4).map_or(Ok(8), |unit| args::choice(unit, &[("byte", 8), ("bit", 1)]))?;
    let span = string::span(start, end, 8 * value.len(call.store) as u64 / unit);
    let (first, end) = (span.start * unit, span.end * unit);
    let mut bytes = value.slice(call.store, (first / 8) as usize..end.div_ceil(8) as usize);
    if let Some(byte) = bytes.first_mut() {
        *byte &= 0xFF >> (first % 8);
    }
    if let Some(byte) = bytes.last_mut() {
        *byte &= 0xFF << (end.next_multiple_of(8) - end);
    }
    Ok(Reply::Integer(bytes.iter().map(|byte| i64::from(byte.count_ones())).sum()))
}
