//! SET and its short forms, after `setGenericCommand`; and GETEX, which shares SET's options for deadlines.
//!
//! Whichever of them gives a key a deadline, the AOF gets that deadline as Unix time in milliseconds.

use super::{
    Call, Outcome, Reason,
    args::{self, Options},
    condition::{Condition, ConditionWords},
    errors,
    expire::{self, TimeFormat},
    keyword::Keyword,
    string,
};
use crate::{format::reply::Reply, store::string::Str};

/// Where SET's options start: after its name, the key and the value.
const FIRST_SET_OPTION: usize = 3;

/// `SET key value [NX | XX] [GET] [EX seconds | PX ms | EXAT unix-seconds | PXAT unix-ms | KEEPTTL]`: stores a string.
///
/// One change, even if the key had that value already; none if NX or XX stops it. With a time it is logged as
/// `SET key value PXAT deadline`, and otherwise as typed but without GET.
pub fn set(call: &mut Call) -> Outcome {
    let options = SetOptions::parse(call)?;
    apply_set(call, call.arg(2), &options)
}

/// `SETEX key seconds value`: stores a string that expires. One change, logged as `SET key value PXAT deadline`.
pub fn setex(call: &mut Call) -> Outcome {
    let options = SetOptions::expiring(TimeFormat::SecondsFromNow, call.arg(2));
    apply_set(call, call.arg(3), &options)
}

/// `PSETEX key ms value`: stores a string that expires. One change, logged as `SET key value PXAT deadline`.
pub fn psetex(call: &mut Call) -> Outcome {
    let options = SetOptions::expiring(TimeFormat::MsFromNow, call.arg(2));
    apply_set(call, call.arg(3), &options)
}

/// `SETNX key value`: stores a string unless the key exists. Storing it is one change.
pub fn setnx(call: &mut Call) -> Outcome {
    let key = call.key();
    let is_absent = call.lookup(key).is_none();
    if is_absent {
        string::write(call, key, call.arg(2));
    }
    Ok(Reply::flag(is_absent))
}

/// What a command is to do with the key's time to live.
#[derive(Clone, Copy)]
enum Ttl<'a> {
    /// Leave it as it is: KEEPTTL, and what GETEX does by default.
    Keep,
    /// Make the key last for ever: PERSIST, and what SET does by default.
    Remove,
    /// EX, PX, EXAT or PXAT. The amount is still text, because its errors come after all the others of the options.
    Expire { format: TimeFormat, amount: &'a [u8] },
}

impl<'a> Ttl<'a> {
    /// Parses an option that gives a time, whose `keyword` was just read. Any other keyword is a syntax error.
    fn parse_time(keyword: Keyword, options: &mut Options<'a>) -> Result<Ttl<'a>, Reply> {
        let format = match keyword {
            Keyword::Ex => TimeFormat::SecondsFromNow,
            Keyword::Px => TimeFormat::MsFromNow,
            Keyword::ExAt => TimeFormat::UnixSeconds,
            Keyword::PxAt => TimeFormat::UnixMs,
            _ => return Err(errors::syntax()),
        };
        Ok(Ttl::Expire { format, amount: options.value()? })
    }

    /// Makes this the `choice`. An option may be repeated, and then the last one holds, but two different ones clash.
    fn choose(self, choice: &mut Option<Ttl<'a>>) -> Result<(), Reply> {
        match (*choice, self) {
            (None, _) | (Some(Ttl::Keep), Ttl::Keep) | (Some(Ttl::Remove), Ttl::Remove) => {}
            (Some(Ttl::Expire { format: earlier, .. }), Ttl::Expire { format, .. }) if earlier == format => {}
            _ => return Err(errors::syntax()),
        }
        *choice = Some(self);
        Ok(())
    }

    /// The new deadline, if a time was given. Unlike EXPIRE's, that time must be positive.
    fn deadline_ms(self, call: &Call) -> Result<Option<i64>, Reply> {
        let Ttl::Expire { format, amount } = self else { return Ok(None) };
        let amount = args::integer(amount)?;
        match format.deadline_ms(amount, call.now_ms) {
            Some(deadline_ms) if amount > 0 => Ok(Some(deadline_ms)),
            _ => Err(expire::invalid_time(call)),
        }
    }
}

struct SetOptions<'a> {
    condition: Condition,
    /// GET: reply with the old string in place of OK.
    returns_old: bool,
    ttl: Ttl<'a>,
}

impl<'a> SetOptions<'a> {
    fn parse(call: &Call<'a>) -> Result<SetOptions<'a>, Reply> {
        let mut words = ConditionWords::default();
        let mut returns_old = false;
        let mut ttl = None;
        let mut options = call.options_from(FIRST_SET_OPTION);
        while let Some(keyword) = options.next_keyword() {
            match keyword {
                Keyword::Nx => words.nx = true,
                Keyword::Xx => words.xx = true,
                Keyword::Get => returns_old = true,
                Keyword::KeepTtl => Ttl::Keep.choose(&mut ttl)?,
                _ => Ttl::parse_time(keyword, &mut options)?.choose(&mut ttl)?,
            }
        }
        let condition = words.condition().ok_or_else(errors::syntax)?;
        if condition == Condition::IfAbsent && returns_old && !call.spec.commands.set_allows_nx_with_get {
            return Err(errors::syntax());
        }
        Ok(SetOptions { condition, returns_old, ttl: ttl.unwrap_or(Ttl::Remove) })
    }

    /// The options that SETEX and PSETEX stand for.
    fn expiring(format: TimeFormat, amount: &'a [u8]) -> SetOptions<'a> {
        SetOptions { condition: Condition::Always, returns_old: false, ttl: Ttl::Expire { format, amount } }
    }
}

fn apply_set(call: &mut Call, value: &[u8], options: &SetOptions) -> Outcome {
    let key = call.key();
    let deadline_ms = options.ttl.deadline_ms(call)?;
    let old = if options.returns_old { string::read(call, key)? } else { None };
    let allowed = match options.condition {
        Condition::Always => true,
        Condition::IfAbsent => call.lookup(key).is_none(),
        Condition::IfPresent => call.lookup(key).is_some(),
    };
    if !allowed {
        return Ok(Reply::bulk_or_nil(old));
    }

    match options.ttl {
        Ttl::Keep => write_keeping_deadline(call, key, value),
        Ttl::Remove | Ttl::Expire { .. } => string::write(call, key, value),
    }
    if let Some(deadline_ms) = deadline_ms {
        // Even a deadline in the past is stored. The key is deleted when something next finds it.
        call.db.set_deadline(call.store, key, deadline_ms);
        let deadline = deadline_ms.to_string();
        call.log_as(Reason::AbsoluteDeadline, &[b"SET", key, value, b"PXAT", deadline.as_bytes()]);
    } else if options.returns_old {
        log_without_get(call);
    }
    Ok(if options.returns_old { Reply::bulk_or_nil(old) } else { Reply::ok() })
}

fn write_keeping_deadline(call: &mut Call, key: &[u8], value: &[u8]) {
    // The new value must not inherit a deadline that has already passed.
    call.expire_if_needed(call.db, key);
    call.create(key, |store| Str::new(store, value));
    call.count_changes(key, 1);
}

fn log_without_get(call: &mut Call) {
    let mut logged: Vec<&[u8]> = Vec::new();
    for (position, arg) in call.args.iter().enumerate() {
        let is_get_option = position >= FIRST_SET_OPTION && Keyword::of(arg) == Keyword::Get;
        if !is_get_option {
            logged.push(arg);
        }
    }
    call.log_as(Reason::ReadDropped, &logged);
}

/// `GETEX key [EX seconds | PX ms | EXAT unix-seconds | PXAT unix-ms | PERSIST]`: reads a string and sets its deadline.
///
/// One change if it sets or removes a deadline, logged as `PEXPIREAT key deadline` or `PERSIST key`, or as `DEL key`
/// if the deadline has passed.
pub fn getex(call: &mut Call) -> Outcome {
    let key = call.key();
    let ttl = parse_getex_options(call.options_from(2))?;
    // A missing key is answered before the time is checked.
    let Some(value) = string::read(call, key)? else { return Ok(Reply::Nil) };

    if let Some(deadline_ms) = ttl.deadline_ms(call)? {
        if call.has_passed(deadline_ms) {
            call.delete_as_already_expired(key);
        } else {
            call.db.set_deadline(call.store, key, deadline_ms);
            call.count_changes(key, 1);
            expire::log_as_pexpireat(call, deadline_ms, &[]);
        }
    } else if matches!(ttl, Ttl::Remove) {
        let had_deadline = call.db.persist(call.store, key);
        if had_deadline {
            call.count_changes(key, 1);
            call.log_as(Reason::ReadDropped, &[b"PERSIST", key]);
        }
    }
    Ok(Reply::Bulk(value))
}

fn parse_getex_options(mut options: Options<'_>) -> Result<Ttl<'_>, Reply> {
    let mut ttl = None;
    while let Some(keyword) = options.next_keyword() {
        match keyword {
            Keyword::Persist => Ttl::Remove.choose(&mut ttl)?,
            _ => Ttl::parse_time(keyword, &mut options)?.choose(&mut ttl)?,
        }
    }
    Ok(ttl.unwrap_or(Ttl::Keep))
}
