//! Strings as numbers: `incrDecrCommand` and `incrbyfloatCommand`. A missing key counts as 0, and a deadline stays.

use super::{Call, Outcome, Reason, args, errors};
use crate::{
    format::{long_double::LongDouble, reply::Reply},
    store::string::Str,
};

/// The length of the longest 64-bit integer as text.
const MAX_INTEGER_LEN: usize = "-9223372036854775808".len();

/// `INCR key`: adds 1 to an integer. One change.
pub fn incr(call: &mut Call) -> Outcome {
    add(call, 1)
}

/// `DECR key`: takes 1 from an integer. One change.
pub fn decr(call: &mut Call) -> Outcome {
    add(call, -1)
}

/// `INCRBY key increment`: adds to an integer. One change, even for an increment of 0.
pub fn incrby(call: &mut Call) -> Outcome {
    let increment = args::integer(call.arg(2))?;
    add(call, increment)
}

/// `DECRBY key decrement`: takes from an integer. One change, even for a decrement of 0.
pub fn decrby(call: &mut Call) -> Outcome {
    let decrement = args::integer(call.arg(2))?;
    if decrement == i64::MIN && call.spec.commands.decrby_refuses_lowest_integer {
        return Err(errors::err("decrement would overflow"));
    }
    add(call, decrement.wrapping_neg())
}

fn add(call: &mut Call, increment: i64) -> Outcome {
    let key = call.key();
    let existing = call.lookup_as::<Str>(key)?;
    let old = match existing {
        // One byte too many is enough to refuse a long string, without copying all of it.
        Some(string) => args::integer(&string.slice(call.store, 0..MAX_INTEGER_LEN + 1))?,
        None => 0,
    };
    let sum = old.checked_add(increment).ok_or_else(errors::overflow)?;

    let updated_in_place = match existing {
        Some(string) => string.set_integer(call.store, sum),
        None => false,
    };
    if !updated_in_place {
        call.create(key, |store| Str::integer(store, sum));
    }
    call.count_changes(key, 1);
    Ok(Reply::Integer(sum))
}

/// `INCRBYFLOAT key increment`: adds to a floating-point number.
///
/// One change, logged as `SET key sum KEEPTTL`, because the machine that replays it might round differently.
pub fn incrbyfloat(call: &mut Call) -> Outcome {
    let key = call.key();
    let old = match call.lookup_as::<Str>(key)? {
        Some(string) => LongDouble::parse(&string.bytes(call.store)).ok_or_else(errors::not_a_float)?,
        None => LongDouble::ZERO,
    };
    let increment = LongDouble::parse(call.arg(2)).ok_or_else(errors::not_a_float)?;
    let sum = old.sum_text(increment).ok_or_else(errors::not_finite)?;

    call.create(key, |store| Str::text(store, sum.as_bytes()));
    call.count_changes(key, 1);
    call.log_as(Reason::FloatResult, &[b"SET", key, sum.as_bytes(), b"KEEPTTL"]);
    Ok(Reply::bulk(sum))
}
