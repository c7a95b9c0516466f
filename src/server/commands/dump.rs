//! DUMP and RESTORE: one value in the RDB's format.

use super::{Call, Outcome, Reason, args, errors};
use crate::{
    format::{rdb, reply::Reply},
    store::transfer,
};

pub fn dump(call: &mut Call) -> Outcome {
    let value = call.lookup(call.key()).map(|obj| transfer::export(call.store, obj));
    Ok(Reply::bulk_or_nil(
        value.map(|value| rdb::Writer::new(call.spec.rdb_version, call.rdbcompression).payload(&value)),
    ))
}

#[derive(Default)]
struct RestoreOptions {
    replace: bool,
    absolute: bool,
    idle_seconds: Option<i64>,
}

fn restore_options(call: &Call) -> Result<RestoreOptions, Reply> {
    let (mut chosen, mut has_frequency, mut options) = (RestoreOptions::default(), false, call.options(4));
    while options.remain() {
        if options.flag("replace") {
            chosen.replace = true;
        } else if options.flag("absttl") {
            chosen.absolute = true;
        } else if !has_frequency && let Some(idle) = options.value("idletime") {
            let idle = Some(args::integer(idle)?).filter(|&idle| idle >= 0);
            chosen.idle_seconds = Some(idle.ok_or_else(|| errors::err("Invalid IDLETIME value, must be >= 0"))?);
        } else {
            let frequency =
                options.value("freq").filter(|_| chosen.idle_seconds.is_none()).ok_or_else(errors::syntax)?;
            u8::try_from(args::integer(frequency)?)
                .map_err(|_| errors::err("Invalid FREQ value, must be >= 0 and <= 255"))?;
            has_frequency = true;
        }
    }
    Ok(chosen)
}

fn read_value(call: &Call) -> Result<rdb::Value, Reply> {
    let value = rdb::read_payload(call.arg(3), call.spec.rdb_version)
        .ok_or_else(|| errors::err("DUMP payload version or checksum are wrong"))?;
    let value = value.ok().filter(|value| value.unsupported().is_some() || !value.is_empty());
    let value = value.ok_or_else(|| errors::err("Bad data format"))?;
    match value.unsupported() {
        Some(what) => Err(errors::err(format!("the payload is sound, but Durascope cannot hold this: {what}"))),
        None => Ok(value),
    }
}

pub fn restore(call: &mut Call) -> Outcome {
    let (key, options) = (call.key(), restore_options(call)?);
    if !options.replace && call.lookup(key).is_some() {
        return Err(Reply::error("BUSYKEY Target key name already exists."));
    }
    let ttl = call.integer(2)?;
    if ttl < 0 {
        return Err(errors::err("Invalid TTL value, must be >= 0"));
    }
    let value = read_value(call)?;
    let deadline = (ttl > 0).then(|| if options.absolute { ttl } else { ttl.wrapping_add(call.now_ms) });
    if deadline.is_some_and(|deadline| call.has_passed(deadline)) {
        if call.delete(key) {
            call.log_as(Reason::AlreadyExpired, &[b"DEL", key]);
        }
        return Ok(Reply::ok());
    }
    let obj = call.admit(|s| transfer::import(s, value))?;
    obj.touch(call.store, call.now_s().wrapping_sub(options.idle_seconds.unwrap_or(0)));
    call.place(call.db, key, obj, deadline);
    // 6.2 logs the relative time as it is, so each replay extends the key's life.
    if let Some(deadline) = deadline.filter(|_| call.is_v7() && !options.absolute) {
        let deadline = deadline.to_string();
        let mut logged: Vec<&[u8]> = call.args.iter().map(Vec::as_slice).chain([&b"ABSTTL"[..]]).collect();
        logged[2] = deadline.as_bytes();
        call.log_as(Reason::AbsoluteDeadline, &logged);
    }
    Ok(Reply::ok())
}
