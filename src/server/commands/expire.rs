//! Setting and reading deadlines: `expireGenericCommand` and `ttlGenericCommand`.
//!
//! However a deadline is given, it is stored and logged as Unix time in milliseconds. If "in ten seconds" were logged,
//! each replay of the AOF would give the key ten seconds more. Deleting keys whose time has come is done elsewhere, by
//! lookups and by the cron.

use super::{
    Call, Outcome, Reason, args,
    call::MS_PER_SECOND,
    condition::{Comparison, Condition, ConditionWords},
    errors,
    keyword::Keyword,
};
use crate::format::{Bytes, reply::Reply};

/// What TTL and its relatives reply for a key that does not exist.
const NO_SUCH_KEY: i64 = -2;
/// What TTL and its relatives reply for a key that never expires.
const NO_DEADLINE: i64 = -1;

/// The four ways to say when.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TimeFormat {
    /// As in EXPIRE, TTL and the option EX.
    SecondsFromNow,
    /// As in PEXPIRE, PTTL and the option PX.
    MsFromNow,
    /// As in EXPIREAT, EXPIRETIME and the option EXAT.
    UnixSeconds,
    /// As in PEXPIREAT, PEXPIRETIME and the option PXAT.
    UnixMs,
}

impl TimeFormat {
    fn ms_per_unit(self) -> i64 {
        match self {
            TimeFormat::SecondsFromNow | TimeFormat::UnixSeconds => MS_PER_SECOND,
            TimeFormat::MsFromNow | TimeFormat::UnixMs => 1,
        }
    }

    /// The moment that it counts from.
    fn origin_ms(self, now_ms: i64) -> i64 {
        match self {
            TimeFormat::SecondsFromNow | TimeFormat::MsFromNow => now_ms,
            TimeFormat::UnixSeconds | TimeFormat::UnixMs => 0,
        }
    }

    /// The deadline that `amount` stands for, or `None` if it does not fit 64 bits.
    pub fn deadline_ms(self, amount: i64, now_ms: i64) -> Option<i64> {
        let amount_ms = amount.checked_mul(self.ms_per_unit())?;
        amount_ms.checked_add(self.origin_ms(now_ms))
    }

    /// A deadline in this format, rounded to the nearest unit. One that lies before the origin is 0.
    fn amount(self, deadline_ms: i64, now_ms: i64) -> i64 {
        let amount_ms = deadline_ms.saturating_sub(self.origin_ms(now_ms)).max(0);
        let half_unit = self.ms_per_unit() / 2;
        // The sum overflows for the very latest deadlines, as it does in Redis.
        amount_ms.wrapping_add(half_unit) / self.ms_per_unit()
    }
}

/// The error for a time to live that is out of range.
pub fn invalid_time(call: &Call) -> Reply {
    call.error_from_template(call.spec.commands.invalid_expire_time_error)
}

/// `EXPIRE key seconds [NX | XX | GT | LT]`: gives a key a deadline.
///
/// One change, logged as `PEXPIREAT key deadline` with the same options, or as `DEL key` if the deadline has passed.
pub fn expire(call: &mut Call) -> Outcome {
    set_deadline(call, TimeFormat::SecondsFromNow)
}

/// `PEXPIRE key ms [NX | XX | GT | LT]`: gives a key a deadline. It is counted and logged as [`expire`] is.
pub fn pexpire(call: &mut Call) -> Outcome {
    set_deadline(call, TimeFormat::MsFromNow)
}

/// `EXPIREAT key unix-seconds [NX | XX | GT | LT]`: gives a key a deadline. It is counted and logged as [`expire`] is.
pub fn expireat(call: &mut Call) -> Outcome {
    set_deadline(call, TimeFormat::UnixSeconds)
}

/// `PEXPIREAT key unix-ms [NX | XX | GT | LT]`: gives a key a deadline.
///
/// One change, logged as typed, or as `DEL key` if the deadline has passed.
pub fn pexpireat(call: &mut Call) -> Outcome {
    set_deadline(call, TimeFormat::UnixMs)
}

/// What the key's present deadline must be like for the new one to replace it.
/// In a release without these options, the command's arity keeps them out.
struct ExpireOptions {
    condition: Condition,
    comparison: Comparison,
}

impl ExpireOptions {
    fn parse(options: &[Bytes]) -> Result<ExpireOptions, Reply> {
        let mut words = ConditionWords::default();
        for option in options {
            match Keyword::of(option) {
                Keyword::Nx => words.nx = true,
                Keyword::Xx => words.xx = true,
                Keyword::Gt => words.gt = true,
                Keyword::Lt => words.lt = true,
                _ => return Err(errors::err([b"Unsupported option ", args::c_string(option)].concat())),
            }
        }
        let condition = match words.condition() {
            Some(condition) if !words.compares_with_absent() => condition,
            _ => return Err(errors::err("NX and XX, GT or LT options at the same time are not compatible")),
        };
        let Some(comparison) = words.comparison() else {
            return Err(errors::err("GT and LT options at the same time are not compatible"));
        };
        Ok(ExpireOptions { condition, comparison })
    }

    fn allow(&self, new_ms: i64, old_ms: Option<i64>) -> bool {
        match (self.condition, old_ms) {
            (Condition::IfAbsent, Some(_)) | (Condition::IfPresent, None) => false,
            (_, Some(old_ms)) => !self.comparison.refuses(new_ms, old_ms),
            // A key without a deadline lives for ever, and nothing is later than that.
            (_, None) => self.comparison != Comparison::IfGreater,
        }
    }
}

fn set_deadline(call: &mut Call, format: TimeFormat) -> Outcome {
    let key = call.key();
    let options = ExpireOptions::parse(call.args_from(3))?;
    let amount = args::integer(call.arg(2))?;
    let deadline_ms = format.deadline_ms(amount, call.now_ms).ok_or_else(|| invalid_time(call))?;

    let Some(_) = call.lookup(key) else { return Ok(Reply::flag(false)) };
    let old_deadline_ms = call.db.deadline(call.store, key);
    if !options.allow(deadline_ms, old_deadline_ms) {
        return Ok(Reply::flag(false));
    }

    if call.has_passed(deadline_ms) {
        call.delete_as_already_expired(key);
    } else {
        call.db.set_deadline(call.store, key, deadline_ms);
        call.count_changes(key, 1);
        if format != TimeFormat::UnixMs {
            log_as_pexpireat(call, deadline_ms, call.args_from(3));
        }
    }
    Ok(Reply::flag(true))
}

/// Logs the command as `PEXPIREAT key deadline`, followed by `options`.
pub fn log_as_pexpireat(call: &mut Call, deadline_ms: i64, options: &[Bytes]) {
    let deadline = deadline_ms.to_string();
    let mut logged = vec![b"PEXPIREAT", call.key(), deadline.as_bytes()];
    logged.extend(options.iter().map(Vec::as_slice));
    call.log_as(Reason::AbsoluteDeadline, &logged);
}

/// `PERSIST key`: removes a key's deadline. One change if it had one.
pub fn persist(call: &mut Call) -> Outcome {
    let key = call.key();
    let Some(_) = call.lookup(key) else { return Ok(Reply::flag(false)) };
    let had_deadline = call.db.persist(call.store, key);
    if had_deadline {
        call.count_changes(key, 1);
    }
    Ok(Reply::flag(had_deadline))
}

/// `TTL key`: the seconds that a key has left to live.
pub fn ttl(call: &mut Call) -> Outcome {
    report_deadline(call, TimeFormat::SecondsFromNow)
}

/// `PTTL key`: the milliseconds that a key has left to live.
pub fn pttl(call: &mut Call) -> Outcome {
    report_deadline(call, TimeFormat::MsFromNow)
}

/// `EXPIRETIME key`: a key's deadline, as Unix time in seconds.
pub fn expiretime(call: &mut Call) -> Outcome {
    report_deadline(call, TimeFormat::UnixSeconds)
}

/// `PEXPIRETIME key`: a key's deadline, as Unix time in milliseconds.
pub fn pexpiretime(call: &mut Call) -> Outcome {
    report_deadline(call, TimeFormat::UnixMs)
}

fn report_deadline(call: &mut Call, format: TimeFormat) -> Outcome {
    let key = call.key();
    let Some(_) = call.lookup_no_touch(key) else { return Ok(Reply::Integer(NO_SUCH_KEY)) };
    let Some(deadline_ms) = call.db.deadline(call.store, key) else { return Ok(Reply::Integer(NO_DEADLINE)) };
    Ok(Reply::Integer(format.amount(deadline_ms, call.now_ms)))
}
