//! Reading and editing part of a string, after `getrangeCommand`, `setrangeCommand` and `appendCommand`.
//!
//! An edit is made in place where the string has room, so while a child lives it copies only the pages that it touches.

use super::{Call, Outcome, args, errors, index_range::IndexRange, string};
use crate::{
    format::{reply::Reply, resp::MAX_BULK_LEN},
    store::{
        object::{Encoding, Typed},
        string::Str,
    },
};

/// `STRLEN key`: the length of a string, or 0 if it is missing.
pub fn strlen(call: &mut Call) -> Outcome {
    let Some(string) = call.lookup_as::<Str>(call.key())? else { return Ok(Reply::Integer(0)) };
    Ok(Reply::count(string.len(call.store)))
}

/// `GETRANGE key start end` and `SUBSTR key start end`: the bytes between two indexes, both included.
pub fn getrange(call: &mut Call) -> Outcome {
    let range = IndexRange::parse(call.arg(2), call.arg(3))?;
    let Some(string) = call.lookup_as::<Str>(call.key())? else { return Ok(Reply::bulk("")) };
    let positions = range.in_string(string.len(call.store) as u64);
    let bytes = string.slice(call.store, positions.start as usize..positions.end as usize);
    Ok(Reply::Bulk(bytes))
}

/// `APPEND key value`: adds to the end of a string, and replies with its length. One change, even for an empty value.
pub fn append(call: &mut Call) -> Outcome {
    let key = call.key();
    let suffix = call.arg(2);
    let Some(existing) = call.lookup_as::<Str>(key)? else {
        string::write(call, key, suffix);
        return Ok(Reply::count(suffix.len()));
    };
    let end = existing.len(call.store) as u64;
    write_at(call, Some(existing), end, suffix)
}

/// `SETRANGE key offset value`: overwrites part of a string, padded with zeros if need be, and replies with its length.
///
/// One change, or none for an empty value.
pub fn setrange(call: &mut Call) -> Outcome {
    let offset = args::integer(call.arg(2))?;
    let offset = u64::try_from(offset).map_err(|_| errors::err("offset is out of range"))?;
    let bytes = call.arg(3);
    if bytes.is_empty() {
        return strlen(call);
    }
    let existing = call.lookup_as::<Str>(call.key())?;
    write_at(call, existing, offset, bytes)
}

/// Stores `bytes` into the key's string as one change, and replies with the new length.
fn write_at(call: &mut Call, existing: Option<Str>, offset: u64, bytes: &[u8]) -> Outcome {
    let string = make_editable(call, existing, offset + bytes.len() as u64)?;
    string.write_at(call.store, offset as usize, bytes);
    call.count_changes(call.key(), 1);
    Ok(Reply::count(string.len(call.store)))
}

/// `dbUnshareStringValue`: the key's value as a raw string, the only encoding that can be edited in place.
///
/// `existing` is what a lookup of the key found. It fails if the string may not grow to `needed_len` bytes.
pub fn make_editable(call: &mut Call, existing: Option<Str>, needed_len: u64) -> Result<Str, Reply> {
    if needed_len > MAX_BULK_LEN as u64 {
        return Err(errors::err("string exceeds maximum allowed size (proto-max-bulk-len)"));
    }
    let old_len = existing.map_or(0, |string| string.len(call.store));
    call.check_room(needed_len.saturating_sub(old_len as u64))?;

    let key = call.key();
    let editable = match existing {
        Some(string) if string.obj().encoding(call.store) == Encoding::Raw => string,
        Some(string) => {
            let bytes = string.bytes(call.store).into_owned();
            call.create(key, |store| Str::raw(store, &bytes))
        }
        None => call.create(key, |store| Str::zeros(store, needed_len as usize)),
    };
    Ok(editable)
}
