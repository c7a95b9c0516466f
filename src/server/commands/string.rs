//! String commands.

use std::ops::Range;

use super::{
    Call, Outcome, Reason,
    args::{self, Options},
    errors,
    expire::Clock,
};
use crate::{
    format::{long_double::LongDouble, reply::Reply, resp::MAX_BULK_LEN},
    store::{
        object::{Encoding, Typed},
        string::Str,
    },
};

fn reply_with(call: &Call, value: Option<Str>) -> Reply {
    Reply::bulk_or_nil(value.map(|value| value.bytes(call.store).into_owned()))
}

pub fn get(call: &mut Call) -> Outcome {
    let value = call.subject()?;
    Ok(reply_with(call, value))
}

pub fn mget(call: &mut Call) -> Outcome {
    let (keys, mut budget) = (&call.args[1..], call.budget());
    let one = |key: &Vec<u8>| {
        let value = call.get::<Str>(key).unwrap_or(None);
        budget.bulk_or_nil(value.map(|value| value.bytes(call.store).into_owned()))
    };
    keys.iter().map(one).collect::<Result<_, _>>().map(Reply::Array)
}

pub fn strlen(call: &mut Call) -> Outcome {
    Ok(Reply::count(call.subject::<Str>()?.map_or(0, |value| value.len(call.store))))
}

/// The options of SET and GETEX.
#[derive(Default)]
struct SetOptions<'a> {
    nx: bool,
    xx: bool,
    get: bool,
    /// KEEPTTL for SET, PERSIST for GETEX.
    no_deadline: bool,
    deadline: Option<(Clock, &'a [u8])>,
}

impl<'a> SetOptions<'a> {
    /// Takes a deadline or the word `instead`, unless it contradicts an earlier one.
    fn take_lifetime(&mut self, options: &mut Options<'a>, instead: &str) -> Result<(), Reply> {
        if self.deadline.is_none() && options.flag(instead) {
            self.no_deadline = true;
            return Ok(());
        }
        let allowed = |clock| !self.no_deadline && self.deadline.is_none_or(|(earlier, _)| earlier == clock);
        let mut clocks = Clock::OPTIONS.into_iter().filter(|(_, clock)| allowed(*clock));
        let deadline = clocks.find_map(|(word, clock)| Some((clock, options.value(word)?)));
        self.deadline = Some(deadline.ok_or_else(errors::syntax)?);
        Ok(())
    }

    fn deadline_ms(&self, call: &Call) -> Result<Option<i64>, Reply> {
        let Some((clock, amount)) = self.deadline else { return Ok(None) };
        let deadline =
            Some(args::integer(amount)?).filter(|&amount| amount > 0).and_then(|n| clock.deadline(n, call.now_ms));
        deadline.map(Some).ok_or_else(|| call.error_naming_command("invalid expire time in"))
    }
}

pub fn set(call: &mut Call) -> Outcome {
    let (mut chosen, mut options) = (SetOptions::default(), call.options(3));
    while options.remain() {
        if options.flag("nx") {
            chosen.nx = true;
        } else if options.flag("xx") {
            chosen.xx = true;
        } else if options.flag("get") {
            chosen.get = true;
        } else {
            chosen.take_lifetime(&mut options, "keepttl")?;
        }
    }
    if chosen.nx && (chosen.xx || (chosen.get && !call.is_v7())) {
        return Err(errors::syntax());
    }
    set_with(call, call.arg(2), &chosen)
}

fn set_with(call: &mut Call, value: &[u8], options: &SetOptions) -> Outcome {
    let (key, deadline) = (call.key(), options.deadline_ms(call)?);
    let old = if options.get { Some(get(call)?) } else { None };
    if (options.nx || options.xx) && call.lookup(key).is_some() == options.nx {
        return Ok(old.unwrap_or(Reply::Nil));
    }
    if options.no_deadline {
        call.expire_if_needed(call.db, key);
        call.create(key, |s| Str::new(s, value));
        call.changed(key, 1);
    } else {
        call.overwrite(key, |s| Str::new(s, value));
    }
    if let Some(deadline) = deadline {
        call.db.set_deadline(call.store, key, deadline);
        call.log_as(Reason::AbsoluteDeadline, &[b"SET", key, value, b"PXAT", deadline.to_string().as_bytes()]);
    } else if options.get {
        let kept = call.args.iter().enumerate().filter(|(at, arg)| *at < 3 || !args::is(arg, "get"));
        call.log_as(Reason::ReadDropped, &kept.map(|(_, arg)| &arg[..]).collect::<Vec<_>>());
    }
    Ok(old.unwrap_or_else(Reply::ok))
}

fn set_expiring(call: &mut Call, clock: Clock) -> Outcome {
    set_with(call, call.arg(3), &SetOptions { deadline: Some((clock, call.arg(2))), ..SetOptions::default() })
}

pub fn setex(call: &mut Call) -> Outcome {
    set_expiring(call, Clock::InSeconds)
}

pub fn psetex(call: &mut Call) -> Outcome {
    set_expiring(call, Clock::InMs)
}

pub fn setnx(call: &mut Call) -> Outcome {
    let reply = set_with(call, call.arg(2), &SetOptions { nx: true, ..SetOptions::default() })?;
    Ok(Reply::flag(reply != Reply::Nil))
}

pub fn getset(call: &mut Call) -> Outcome {
    let (old, key, value) = (get(call)?, call.key(), call.arg(2));
    call.overwrite(key, |s| Str::new(s, value));
    call.log_as(Reason::ReadDropped, &[b"SET", key, value]);
    Ok(old)
}

pub fn getdel(call: &mut Call) -> Outcome {
    let old = get(call)?;
    if old != Reply::Nil {
        call.delete(call.key());
        call.log_as(Reason::ReadDropped, &[b"DEL", call.key()]);
    }
    Ok(old)
}

pub fn getex(call: &mut Call) -> Outcome {
    let (key, mut chosen, mut options) = (call.key(), SetOptions::default(), call.options(2));
    while options.remain() {
        chosen.take_lifetime(&mut options, "persist")?;
    }
    let value = get(call)?;
    if value == Reply::Nil {
        return Ok(value);
    }
    if let Some(deadline) = chosen.deadline_ms(call)? {
        if call.expire_at(deadline) {
            call.log_as(Reason::AbsoluteDeadline, &[b"PEXPIREAT", key, deadline.to_string().as_bytes()]);
        }
    } else if chosen.no_deadline && call.db.persist(call.store, key) {
        call.changed(key, 1);
        call.log_as(Reason::ReadDropped, &[b"PERSIST", key]);
    }
    Ok(value)
}

/// Returns whether the keys were set.
fn set_many(call: &mut Call, only_new: bool) -> Result<bool, Reply> {
    let (pairs, []) = call.args[1..].as_chunks::<2>() else {
        return Err(if call.is_v7() {
            errors::arity(&call.name())
        } else {
            errors::err("wrong number of arguments for MSET")
        });
    };
    if only_new && pairs.iter().any(|[key, _]| call.lookup(key).is_some()) {
        return Ok(false);
    }
    pairs.iter().for_each(|[key, value]| call.overwrite(key, |s| Str::new(s, value)));
    Ok(true)
}

pub fn mset(call: &mut Call) -> Outcome {
    set_many(call, false).map(|_| Reply::ok())
}

pub fn msetnx(call: &mut Call) -> Outcome {
    set_many(call, true).map(Reply::flag)
}

fn add(call: &mut Call, increment: i64) -> Outcome {
    let old = call.subject::<Str>()?;
    let number = old.map_or(Ok(0), |old| args::integer(&old.slice(call.store, 0..21)))?;
    let sum = number.checked_add(increment).ok_or_else(errors::overflow)?;
    if !old.is_some_and(|old| old.set_integer(call.store, sum)) {
        call.create(call.key(), |s| Str::integer(s, sum));
    }
    call.changed(call.key(), 1);
    Ok(Reply::Integer(sum))
}

pub fn incr(call: &mut Call) -> Outcome {
    add(call, 1)
}

pub fn decr(call: &mut Call) -> Outcome {
    add(call, -1)
}

pub fn incrby(call: &mut Call) -> Outcome {
    add(call, call.integer(2)?)
}

pub fn decrby(call: &mut Call) -> Outcome {
    match call.integer(2)? {
        i64::MIN if call.is_v7() => Err(errors::err("decrement would overflow")),
        decrement => add(call, decrement.wrapping_neg()),
    }
}

pub fn incrbyfloat(call: &mut Call) -> Outcome {
    let key = call.key();
    let old = call.subject::<Str>()?.map_or(Some(LongDouble::ZERO), |old| LongDouble::parse(&old.bytes(call.store)));
    let (old, increment) = old.zip(LongDouble::parse(call.arg(2))).ok_or_else(errors::not_a_float)?;
    let sum = old.sum_text(increment).ok_or_else(errors::not_finite)?;
    call.create(key, |s| Str::text(s, sum.as_bytes()));
    call.changed(key, 1);
    call.log_as(Reason::FloatResult, &[b"SET", key, sum.as_bytes(), b"KEEPTTL"]);
    Ok(Reply::bulk(sum))
}

/// `dbUnshareStringValue`: the key's value as a raw string that can grow to `end` bytes.
pub fn editable(call: &mut Call, old: Option<Str>, end: u64) -> Result<Str, Reply> {
    if end > MAX_BULK_LEN as u64 {
        return Err(errors::err("string exceeds maximum allowed size (proto-max-bulk-len)"));
    }
    call.reserve(end.saturating_sub(old.map_or(0, |old| old.len(call.store)) as u64))?;
    Ok(match old {
        Some(old) if old.obj().encoding(call.store) == Encoding::Raw => old,
        Some(old) => {
            let bytes = old.bytes(call.store).into_owned();
            call.create(call.key(), |s| Str::raw(s, &bytes))
        }
        None => call.create(call.key(), |s| Str::zeros(s, end as usize)),
    })
}

fn write_at(call: &mut Call, old: Option<Str>, offset: u64, bytes: &[u8]) -> Outcome {
    let value = editable(call, old, offset + bytes.len() as u64)?;
    value.write_at(call.store, offset as usize, bytes);
    call.changed(call.key(), 1);
    Ok(Reply::count(value.len(call.store)))
}

pub fn append(call: &mut Call) -> Outcome {
    let tail = call.arg(2);
    if let Some(old) = call.subject::<Str>()? {
        return write_at(call, Some(old), old.len(call.store) as u64, tail);
    }
    call.overwrite(call.key(), |s| Str::new(s, tail));
    Ok(Reply::count(tail.len()))
}

pub fn setrange(call: &mut Call) -> Outcome {
    let offset = u64::try_from(call.integer(2)?).map_err(|_| errors::err("offset is out of range"))?;
    if call.arg(3).is_empty() {
        return strlen(call);
    }
    let old = call.subject()?;
    write_at(call, old, offset, call.arg(3))
}

/// Unlike a list's, a string's range keeps the first place when its end lies before the start of the string.
pub fn span(start: i64, end: i64, len: u64) -> Range<u64> {
    let from_start = |index: i64| if index < 0 { (index + len as i64).max(0) as u64 } else { index as u64 };
    let span = from_start(start)..(from_start(end) + 1).min(len);
    if span.is_empty() || (end < start && start < 0) { 0..0 } else { span }
}

pub fn getrange(call: &mut Call) -> Outcome {
    let (start, end) = (call.integer(2)?, call.integer(3)?);
    let Some(value) = call.subject::<Str>()? else { return Ok(Reply::bulk("")) };
    let span = span(start, end, value.len(call.store) as u64);
    Ok(Reply::bulk(value.slice(call.store, span.start as usize..span.end as usize)))
}
