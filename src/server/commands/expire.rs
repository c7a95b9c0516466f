//! Deadlines. However one is given, it is stored and logged as Unix time in milliseconds.

use super::{Call, Outcome, Reason, errors};
use crate::format::reply::Reply;

/// The four ways to say when.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    InSeconds,
    InMs,
    AtSeconds,
    AtMs,
}

impl Clock {
    pub const OPTIONS: [(&str, Clock); 4] =
        [("ex", Clock::InSeconds), ("px", Clock::InMs), ("exat", Clock::AtSeconds), ("pxat", Clock::AtMs)];

    /// Milliseconds per unit, and the moment that it counts from.
    fn scale(self, now_ms: i64) -> (i64, i64) {
        match self {
            Clock::InSeconds => (1000, now_ms),
            Clock::InMs => (1, now_ms),
            Clock::AtSeconds => (1000, 0),
            Clock::AtMs => (1, 0),
        }
    }

    pub fn deadline(self, amount: i64, now_ms: i64) -> Option<i64> {
        let (unit, origin) = self.scale(now_ms);
        amount.checked_mul(unit)?.checked_add(origin)
    }
}

impl Call<'_> {
    /// Gives the first argument a deadline, or deletes it if that has passed. Returns whether it lives on.
    pub(super) fn expire_at(&mut self, deadline_ms: i64) -> bool {
        let (key, lives) = (self.key(), !self.has_passed(deadline_ms));
        if lives {
            self.db.set_deadline(self.store, key, deadline_ms);
            self.changed(key, 1);
        } else {
            self.delete(key);
            self.log_as(Reason::AlreadyExpired, &[b"DEL", key]);
        }
        lives
    }
}

/// 7.0's NX, XX, GT and LT.
fn conditions(call: &Call) -> Result<[bool; 4], Reply> {
    let (mut chosen, mut options) = ([false; 4], call.options(3));
    while let Some(word) = options.0.first() {
        let unsupported = || errors::err([b"Unsupported option ", errors::printed(word, usize::MAX)].concat());
        chosen[["nx", "xx", "gt", "lt"].iter().position(|name| options.flag(name)).ok_or_else(unsupported)?] = true;
    }
    match chosen {
        [true, xx, gt, lt] if xx || gt || lt => {
            Err(errors::err("NX and XX, GT or LT options at the same time are not compatible"))
        }
        [_, _, true, true] => Err(errors::err("GT and LT options at the same time are not compatible")),
        _ => Ok(chosen),
    }
}

fn expire_by(call: &mut Call, clock: Clock) -> Outcome {
    let (key, [nx, xx, gt, lt], amount) = (call.key(), conditions(call)?, call.integer(2)?);
    let deadline = clock.deadline(amount, call.now_ms);
    let deadline = deadline.ok_or_else(|| call.error_naming_command("invalid expire time in"))?;
    let refused = call.lookup(key).is_none()
        || match call.db.deadline(call.store, key) {
            Some(current) => nx || (gt && deadline <= current) || (lt && deadline >= current),
            None => xx || gt,
        };
    if !refused && call.expire_at(deadline) && clock != Clock::AtMs {
        let deadline = deadline.to_string();
        let mut logged = vec![b"PEXPIREAT", key, deadline.as_bytes()];
        logged.extend(call.args[3..].iter().map(Vec::as_slice));
        call.log_as(Reason::AbsoluteDeadline, &logged);
    }
    Ok(Reply::flag(!refused))
}

pub fn expire(call: &mut Call) -> Outcome {
    expire_by(call, Clock::InSeconds)
}

pub fn pexpire(call: &mut Call) -> Outcome {
    expire_by(call, Clock::InMs)
}

pub fn expireat(call: &mut Call) -> Outcome {
    expire_by(call, Clock::AtSeconds)
}

pub fn pexpireat(call: &mut Call) -> Outcome {
    expire_by(call, Clock::AtMs)
}

pub fn persist(call: &mut Call) -> Outcome {
    let key = call.key();
    let removed = call.lookup(key).is_some() && call.db.persist(call.store, key);
    call.changed(key, removed.into());
    Ok(Reply::flag(removed))
}

fn report(call: &mut Call, clock: Clock) -> Outcome {
    let (unit, origin) = clock.scale(call.now_ms);
    Ok(Reply::Integer(match call.peek(call.key()).map(|_| call.db.deadline(call.store, call.key())) {
        None => -2,
        Some(None) => -1,
        Some(Some(deadline)) => deadline.saturating_sub(origin).max(0).wrapping_add(unit / 2) / unit,
    }))
}

pub fn ttl(call: &mut Call) -> Outcome {
    report(call, Clock::InSeconds)
}

pub fn pttl(call: &mut Call) -> Outcome {
    report(call, Clock::InMs)
}

pub fn expiretime(call: &mut Call) -> Outcome {
    report(call, Clock::AtSeconds)
}

pub fn pexpiretime(call: &mut Call) -> Outcome {
    report(call, Clock::AtMs)
}
