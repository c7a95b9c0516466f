//! Hash commands.

use super::{Call, Outcome, Reason, errors};
use crate::{
    format::{Bytes, long_double::LongDouble, number::parse_i64, reply::Reply},
    store::hash::Hash,
};

/// Returns how many fields were new.
fn set_fields(call: &mut Call) -> Result<usize, Reply> {
    let (pairs, []) = call.args[2..].as_chunks::<2>() else { return Err(errors::arity(&call.name())) };
    let hash = call.subject_or_new(Hash::new)?;
    hash.prepare_for(call.store, &call.args[2..]);
    call.changed(call.key(), pairs.len());
    Ok(pairs.iter().filter(|[field, value]| hash.set(call.store, field, value)).count())
}

pub fn hset(call: &mut Call) -> Outcome {
    set_fields(call).map(Reply::count)
}

pub fn hmset(call: &mut Call) -> Outcome {
    set_fields(call).map(|_| Reply::ok())
}

pub fn hsetnx(call: &mut Call) -> Outcome {
    let hash = call.subject_or_new(Hash::new)?;
    let is_new = hash.get(call.store, call.arg(2)).is_none();
    // 6.2 makes room for the value even if it then declines to store it.
    if is_new || !call.is_v7() {
        hash.prepare_for(call.store, &call.args[2..]);
    }
    if is_new {
        hash.set(call.store, call.arg(2), call.arg(3));
        call.changed(call.key(), 1);
    }
    Ok(Reply::flag(is_new))
}

/// The value of the field that the second argument names.
fn field(call: &mut Call) -> Result<Option<Bytes>, Reply> {
    Ok(call.subject::<Hash>()?.and_then(|hash| hash.get(call.store, call.arg(2))))
}

fn store_sum(call: &mut Call, sum: &str) -> Result<(), Reply> {
    let (hash, field) = (call.subject_or_new(Hash::new)?, call.arg(2));
    hash.set(call.store, field, sum.as_bytes());
    call.changed(call.key(), 1);
    Ok(())
}

pub fn hincrby(call: &mut Call) -> Outcome {
    let increment = call.integer(3)?;
    let old = field(call)?.map_or(Some(0), |old| parse_i64(&old));
    let old = old.ok_or_else(|| errors::err("hash value is not an integer"))?;
    let sum = old.checked_add(increment).ok_or_else(errors::overflow)?;
    store_sum(call, &sum.to_string())?;
    Ok(Reply::Integer(sum))
}

pub fn hincrbyfloat(call: &mut Call) -> Outcome {
    let increment = LongDouble::parse(call.arg(3)).ok_or_else(errors::not_a_float)?;
    if !increment.is_finite() {
        return Err(errors::err("value is NaN or Infinity"));
    }
    let old = field(call)?.map_or(Some(LongDouble::ZERO), |old| LongDouble::parse(&old));
    let old = old.ok_or_else(|| errors::err("hash value is not a float"))?;
    let sum = old.sum_text(increment).ok_or_else(errors::not_finite)?;
    store_sum(call, &sum)?;
    call.log_as(Reason::FloatResult, &[b"HSET", call.key(), call.arg(2), sum.as_bytes()]);
    Ok(Reply::bulk(sum))
}

pub fn hget(call: &mut Call) -> Outcome {
    field(call).map(Reply::bulk_or_nil)
}

pub fn hexists(call: &mut Call) -> Outcome {
    Ok(Reply::flag(field(call)?.is_some()))
}

pub fn hstrlen(call: &mut Call) -> Outcome {
    Ok(Reply::count(field(call)?.map_or(0, |value| value.len())))
}

pub fn hmget(call: &mut Call) -> Outcome {
    let (hash, mut budget) = (call.subject::<Hash>()?, call.budget());
    let one = |field: &Bytes| budget.bulk_or_nil(hash.and_then(|hash| hash.get(call.store, field)));
    call.args[2..].iter().map(one).collect::<Result<_, _>>().map(Reply::Array)
}

pub fn hdel(call: &mut Call) -> Outcome {
    let Some(hash) = call.subject::<Hash>()? else { return Ok(Reply::Integer(0)) };
    let removed = call.args[2..].iter().filter(|field| hash.remove(call.store, field)).count();
    call.shrunk(call.key(), removed, hash.len(call.store));
    Ok(Reply::count(removed))
}

pub fn hlen(call: &mut Call) -> Outcome {
    Ok(Reply::count(call.subject::<Hash>()?.map_or(0, |hash| hash.len(call.store))))
}

fn list_pairs<const N: usize>(call: &mut Call, pick: fn((Bytes, Bytes)) -> [Bytes; N]) -> Outcome {
    let pairs = call.subject::<Hash>()?.map_or_else(Vec::new, |hash| hash.pairs(call.store, usize::MAX));
    Ok(Reply::bulks(pairs.into_iter().flat_map(pick)))
}

pub fn hgetall(call: &mut Call) -> Outcome {
    list_pairs(call, |(field, value)| [field, value])
}

pub fn hkeys(call: &mut Call) -> Outcome {
    list_pairs(call, |(field, _)| [field])
}

pub fn hvals(call: &mut Call) -> Outcome {
    list_pairs(call, |(_, value)| [value])
}
