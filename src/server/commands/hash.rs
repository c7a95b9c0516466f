//! Commands on hashes, which map fields to values. In Redis they are in `t_hash.c`.
//!
//! HSCAN is in [`super::scan`], and HRANDFIELD in [`super::sample`].

use super::{Call, Outcome, Reason, args, errors};
use crate::{
    format::{Bytes, long_double::LongDouble, number::parse_i64, reply::Reply},
    store::hash::Hash,
};

/// `HSET key field value [field value ...]`: stores fields, and replies how many were new.
///
/// Each pair is one change, even if the field had that value already.
pub fn hset(call: &mut Call) -> Outcome {
    let added = set_fields(call)?;
    Ok(Reply::count(added))
}

/// `HMSET key field value [field value ...]`: the older form of HSET, which replies OK. Each pair is one change.
pub fn hmset(call: &mut Call) -> Outcome {
    set_fields(call)?;
    Ok(Reply::ok())
}

/// Returns how many fields were new.
fn set_fields(call: &mut Call) -> Result<usize, Reply> {
    let key = call.key();
    let fields_and_values = call.args_from(2);
    let (pairs, left_over) = fields_and_values.as_chunks();
    if !left_over.is_empty() {
        return Err(errors::arity(&call.name()));
    }

    let hash = call.lookup_or_create(key, Hash::new)?;
    hash.prepare_for(call.store, fields_and_values);
    let mut added = 0;
    for [field, value] in pairs {
        let is_new = hash.set(call.store, field, value);
        if is_new {
            added += 1;
        }
    }
    call.count_changes(key, pairs.len());
    Ok(added)
}

/// `HSETNX key field value`: stores a field unless it exists. Success is one change.
pub fn hsetnx(call: &mut Call) -> Outcome {
    let key = call.key();
    let field = call.arg(2);
    let value = call.arg(3);
    let hash = call.lookup_or_create(key, Hash::new)?;
    let is_new = hash.get(call.store, field).is_none();
    if is_new || call.spec.commands.hsetnx_always_converts {
        hash.prepare_for(call.store, &[field, value]);
    }
    if is_new {
        hash.set(call.store, field, value);
        call.count_changes(key, 1);
    }
    Ok(Reply::flag(is_new))
}

/// `HINCRBY key field increment`: adds to an integer in a field, which is 0 if it is missing. One change.
pub fn hincrby(call: &mut Call) -> Outcome {
    let field = call.arg(2);
    let increment = args::integer(call.arg(3))?;
    let old = match read_field(call, field)? {
        Some(text) => parse_i64(&text).ok_or_else(|| errors::err("hash value is not an integer"))?,
        None => 0,
    };
    let sum = old.checked_add(increment).ok_or_else(errors::overflow)?;
    write_field(call, field, sum.to_string().as_bytes())?;
    Ok(Reply::Integer(sum))
}

/// `HINCRBYFLOAT key field increment`: adds to a floating-point number in a field, which is 0 if it is missing.
///
/// One change, logged as `HSET key field sum`, because the machine that replays it might round differently.
pub fn hincrbyfloat(call: &mut Call) -> Outcome {
    let field = call.arg(2);
    let increment = LongDouble::parse(call.arg(3)).ok_or_else(errors::not_a_float)?;
    if !increment.is_finite() {
        return Err(errors::err("value is NaN or Infinity"));
    }
    let old = match read_field(call, field)? {
        Some(text) => LongDouble::parse(&text).ok_or_else(|| errors::err("hash value is not a float"))?,
        None => LongDouble::ZERO,
    };
    let sum = old.sum_text(increment).ok_or_else(errors::not_finite)?;
    write_field(call, field, sum.as_bytes())?;
    call.log_as(Reason::FloatResult, &[b"HSET", call.key(), field, sum.as_bytes()]);
    Ok(Reply::bulk(sum))
}

/// The value of `field` in the call's key, if both exist.
fn read_field(call: &mut Call, field: &[u8]) -> Result<Option<Bytes>, Reply> {
    let Some(hash) = call.lookup_as::<Hash>(call.key())? else { return Ok(None) };
    Ok(hash.get(call.store, field))
}

/// Stores one field in the call's key, as one change. A missing hash is created only here, so that an increment that
/// fails leaves no empty one behind.
fn write_field(call: &mut Call, field: &[u8], value: &[u8]) -> Result<(), Reply> {
    let key = call.key();
    let hash = call.lookup_or_create(key, Hash::new)?;
    hash.set(call.store, field, value);
    call.count_changes(key, 1);
    Ok(())
}

/// `HDEL key field [field ...]`: removes fields, and replies how many there were. Each of those is one change.
pub fn hdel(call: &mut Call) -> Outcome {
    let key = call.key();
    let Some(hash) = call.lookup_as::<Hash>(key)? else { return Ok(Reply::Integer(0)) };
    let mut removed = 0;
    for field in call.args_from(2) {
        let was_there = hash.remove(call.store, field);
        if was_there {
            removed += 1;
        }
    }
    call.finish_removal(key, removed, hash.len(call.store));
    Ok(Reply::count(removed))
}

/// `HGET key field`: the field's value, or nil.
pub fn hget(call: &mut Call) -> Outcome {
    let value = read_field(call, call.arg(2))?;
    Ok(Reply::bulk_or_nil(value))
}

/// `HEXISTS key field`: whether the hash has the field.
pub fn hexists(call: &mut Call) -> Outcome {
    let value = read_field(call, call.arg(2))?;
    Ok(Reply::flag(value.is_some()))
}

/// `HSTRLEN key field`: the length of the field's value, or 0 if it is missing.
pub fn hstrlen(call: &mut Call) -> Outcome {
    let value = read_field(call, call.arg(2))?.unwrap_or_default();
    Ok(Reply::count(value.len()))
}

/// `HMGET key field [field ...]`: each field's value, or nil.
pub fn hmget(call: &mut Call) -> Outcome {
    let hash = call.lookup_as::<Hash>(call.key())?;
    let mut budget = call.budget();
    let mut replies = Vec::new();
    for field in call.args_from(2) {
        let value = hash.and_then(|hash| hash.get(call.store, field));
        budget.spend_on(value.as_ref())?;
        replies.push(Reply::bulk_or_nil(value));
    }
    Ok(Reply::Array(replies))
}

/// `HLEN key`: how many fields the hash has.
pub fn hlen(call: &mut Call) -> Outcome {
    let Some(hash) = call.lookup_as::<Hash>(call.key())? else { return Ok(Reply::Integer(0)) };
    Ok(Reply::count(hash.len(call.store)))
}

/// `HGETALL key`: every field, each followed by its value.
pub fn hgetall(call: &mut Call) -> Outcome {
    let pairs = read_pairs(call)?;
    Ok(Reply::bulks(pairs.into_iter().flat_map(|(field, value)| [field, value])))
}

/// `HKEYS key`: every field.
pub fn hkeys(call: &mut Call) -> Outcome {
    let pairs = read_pairs(call)?;
    Ok(Reply::bulks(pairs.into_iter().map(|(field, _)| field)))
}

/// `HVALS key`: every value.
pub fn hvals(call: &mut Call) -> Outcome {
    let pairs = read_pairs(call)?;
    Ok(Reply::bulks(pairs.into_iter().map(|(_, value)| value)))
}

/// Every field of the call's key with its value, in storage order.
fn read_pairs(call: &mut Call) -> Result<Vec<(Bytes, Bytes)>, Reply> {
    let Some(hash) = call.lookup_as::<Hash>(call.key())? else { return Ok(Vec::new()) };
    Ok(hash.pairs(call.store, usize::MAX))
}
