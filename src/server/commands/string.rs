//! Reading and replacing whole strings, with the commands that take no options. In Redis they are in `t_string.c`.
//!
//! SET and its options are in [`super::string_set`], parts of strings in [`super::substring`], and strings as numbers
//! in [`super::counter`].

use super::{Call, Outcome, Reason};
use crate::{
    format::{Bytes, reply::Reply},
    store::string::Str,
};

/// A copy of the string under `key`, which must be missing or a string.
pub fn read(call: &mut Call, key: &[u8]) -> Result<Option<Bytes>, Reply> {
    let Some(string) = call.lookup_as::<Str>(key)? else { return Ok(None) };
    Ok(Some(string.bytes(call.store).into_owned()))
}

/// Makes `key` a string without a deadline, whatever it held, as one change.
pub fn write(call: &mut Call, key: &[u8], value: &[u8]) {
    call.set_key(key, |store| Str::new(store, value));
}

/// `GET key`: the string, or nil.
pub fn get(call: &mut Call) -> Outcome {
    let value = read(call, call.key())?;
    Ok(Reply::bulk_or_nil(value))
}

/// `MGET key [key ...]`: each key's string, or nil.
pub fn mget(call: &mut Call) -> Outcome {
    let mut budget = call.budget();
    let mut replies = Vec::new();
    for key in call.args_from(1) {
        // A key of another type gets nil here, not an error.
        let value = read(call, key).unwrap_or(None);
        budget.spend_on(value.as_ref())?;
        replies.push(Reply::bulk_or_nil(value));
    }
    Ok(Reply::Array(replies))
}

/// `GETSET key value`: replaces a string and replies with the old one. One change, logged as `SET key value`.
pub fn getset(call: &mut Call) -> Outcome {
    let key = call.key();
    let value = call.arg(2);
    let old = read(call, key)?;
    write(call, key, value);
    call.log_as(Reason::ReadDropped, &[b"SET", key, value]);
    Ok(Reply::bulk_or_nil(old))
}

/// `GETDEL key`: deletes a string and replies with it. One change if it was there, logged as `DEL key`.
pub fn getdel(call: &mut Call) -> Outcome {
    let key = call.key();
    let Some(old) = read(call, key)? else { return Ok(Reply::Nil) };
    call.delete(key);
    call.log_as(Reason::ReadDropped, &[b"DEL", key]);
    Ok(Reply::Bulk(old))
}

/// `MSET key value [key value ...]`: stores several strings. Each pair is one change.
pub fn mset(call: &mut Call) -> Outcome {
    for [key, value] in parse_pairs(call)? {
        write(call, key, value);
    }
    Ok(Reply::ok())
}

/// `MSETNX key value [key value ...]`: stores several strings, or none if any of the keys exists.
///
/// Each pair that is stored is one change.
pub fn msetnx(call: &mut Call) -> Outcome {
    let pairs = parse_pairs(call)?;
    for [key, _] in pairs {
        let existing = call.lookup(key);
        if existing.is_some() {
            return Ok(Reply::flag(false));
        }
    }
    for [key, value] in pairs {
        write(call, key, value);
    }
    Ok(Reply::flag(true))
}

/// The arguments as pairs of a key and a value.
fn parse_pairs<'a>(call: &Call<'a>) -> Result<&'a [[Bytes; 2]], Reply> {
    let (pairs, left_over) = call.args_from(1).as_chunks();
    if !left_over.is_empty() {
        return Err(call.error_from_template(call.spec.commands.unpaired_mset_error));
    }
    Ok(pairs)
}
