//! DUMP and RESTORE: one value in the RDB's format, after `dumpCommand` and `restoreCommand`.
//!
//! RESTORE refuses a sound payload of a type that the store cannot hold, such as a stream.

use super::{
    Call, Outcome, Reason,
    args::{self, Options},
    errors,
    keyword::Keyword,
};
use crate::{
    format::{rdb, reply::Reply},
    store::transfer,
};

/// Where the time to live is among RESTORE's arguments.
const TTL_POSITION: usize = 2;

/// `DUMP key`: the value as an RDB file would hold it, followed by the RDB version and a checksum.
pub fn dump(call: &mut Call) -> Outcome {
    let Some(obj) = call.lookup(call.key()) else { return Ok(Reply::Nil) };
    let value = transfer::export(call.store, obj);
    let payload = rdb::Writer::new(call.spec.rdb_version, call.rdbcompression).payload(&value);
    Ok(Reply::Bulk(payload))
}

/// `RESTORE key ttl payload [REPLACE] [ABSTTL] [IDLETIME seconds] [FREQ n]`: creates a key from what DUMP gave.
///
/// One change. Some releases log a relative `ttl` as a deadline, with ABSTTL. If the deadline has passed, nothing is
/// stored, and a key that was to be replaced is deleted and logged as `DEL key`.
pub fn restore(call: &mut Call) -> Outcome {
    let key = call.key();
    let options = RestoreOptions::parse(call.options_from(4))?;
    if !options.replace {
        let existing = call.lookup(key);
        if existing.is_some() {
            return Err(Reply::error("BUSYKEY Target key name already exists."));
        }
    }
    let deadline_ms = options.parse_deadline(call.arg(TTL_POSITION), call.now_ms)?;
    let value = parse_payload(call.arg(3), call.spec.rdb_version)?;

    if deadline_ms.is_some_and(|deadline_ms| call.has_passed(deadline_ms)) {
        call.delete_as_already_expired(key);
        return Ok(Reply::ok());
    }
    let obj = call.build_within_room(|store| transfer::import(store, value))?;
    let last_used_s = call.now_s().wrapping_sub(options.idle_seconds.unwrap_or(0));
    obj.touch(call.store, last_used_s);
    call.replace_key(call.db, key, obj, deadline_ms);

    if let Some(deadline_ms) = deadline_ms
        && !options.absolute_ttl
        && call.spec.commands.restore_logs_deadline
    {
        log_with_deadline(call, deadline_ms);
    }
    Ok(Reply::ok())
}

#[derive(Default)]
struct RestoreOptions {
    replace: bool,
    /// Whether `ttl` is Unix time, and not counted from now.
    absolute_ttl: bool,
    /// How long the key is to seem to have been unused.
    idle_seconds: Option<i64>,
    /// Checked but not used: only eviction by frequency of use would read it.
    frequency: Option<u8>,
}

impl RestoreOptions {
    fn parse(mut options: Options) -> Result<RestoreOptions, Reply> {
        let mut parsed = RestoreOptions::default();
        while let Some(keyword) = options.next_keyword() {
            match keyword {
                Keyword::Replace => parsed.replace = true,
                Keyword::AbsTtl => parsed.absolute_ttl = true,
                // An object keeps either of these in the same bits, so they exclude each other.
                Keyword::IdleTime if parsed.frequency.is_none() => {
                    parsed.idle_seconds = Some(parse_idle_seconds(options.value()?)?);
                }
                Keyword::Freq if parsed.idle_seconds.is_none() => {
                    parsed.frequency = Some(parse_frequency(options.value()?)?);
                }
                _ => return Err(errors::syntax()),
            }
        }
        Ok(parsed)
    }

    /// The deadline that the argument `ttl` stands for. It is in milliseconds, and 0 means none.
    fn parse_deadline(&self, ttl: &[u8], now_ms: i64) -> Result<Option<i64>, Reply> {
        match args::integer(ttl)? {
            ..0 => Err(errors::err("Invalid TTL value, must be >= 0")),
            0 => Ok(None),
            deadline_ms if self.absolute_ttl => Ok(Some(deadline_ms)),
            ttl_ms => Ok(Some(ttl_ms.wrapping_add(now_ms))),
        }
    }
}

fn parse_idle_seconds(arg: &[u8]) -> Result<i64, Reply> {
    let seconds = args::integer(arg)?;
    if seconds < 0 {
        return Err(errors::err("Invalid IDLETIME value, must be >= 0"));
    }
    Ok(seconds)
}

fn parse_frequency(arg: &[u8]) -> Result<u8, Reply> {
    let frequency = args::integer(arg)?;
    u8::try_from(frequency).map_err(|_| errors::err("Invalid FREQ value, must be >= 0 and <= 255"))
}

fn parse_payload(payload: &[u8], max_rdb_version: u32) -> Result<rdb::Value, Reply> {
    let bad_format = || errors::err("Bad data format");
    let Some(contents) = rdb::read_payload(payload, max_rdb_version) else {
        return Err(errors::err("DUMP payload version or checksum are wrong"));
    };
    let value = contents.map_err(|_| bad_format())?;
    if let Some(what) = value.unsupported() {
        return Err(errors::err(format!("the payload is sound, but Durascope cannot hold this: {what}")));
    }
    if value.is_empty() {
        return Err(bad_format());
    }
    Ok(value)
}

/// Logs the RESTORE with the deadline in place of its time to live, and ABSTTL at the end.
fn log_with_deadline(call: &mut Call, deadline_ms: i64) {
    let deadline = deadline_ms.to_string();
    let mut logged: Vec<&[u8]> = call.args.iter().map(Vec::as_slice).collect();
    logged[TTL_POSITION] = deadline.as_bytes();
    logged.push(b"ABSTTL");
    call.log_as(Reason::AbsoluteDeadline, &logged);
}
