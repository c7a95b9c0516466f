//! OBJECT, after `objectCommand`: what the header of a value says about it.
//!
//! We have no eviction, so FREQ always gets the error that Redis gives without an LFU policy. The help is our own.

use super::{Call, Outcome, args, command::Subcommand, errors, keyword::Keyword};
use crate::format::reply::Reply;

/// The subcommands, for the releases that check them before the command runs or is queued.
pub const SUBCOMMANDS: &[Subcommand] = &[
    Subcommand { name: "encoding", arity: 3 },
    Subcommand { name: "freq", arity: 3 },
    Subcommand { name: "help", arity: 2 },
    Subcommand { name: "idletime", arity: 3 },
    Subcommand { name: "refcount", arity: 3 },
];

const HELP: [&str; 3] = [
    "OBJECT ENCODING <key>: how the value is laid out in memory.",
    "OBJECT IDLETIME <key>: seconds since the key was last used.",
    "OBJECT REFCOUNT <key>: 1, unless the value is one of the shared integers.",
];

/// `OBJ_SHARED_REFCOUNT`: the reference count that marks an object as never to be freed.
const SHARED_REFCOUNT: i64 = i32::MAX as i64;

/// What OBJECT is asked about a value.
enum Property {
    Encoding,
    Frequency,
    IdleTime,
    RefCount,
}

/// `OBJECT ENCODING | FREQ | IDLETIME | REFCOUNT key` and `OBJECT HELP`: inspects a value without stamping its LRU
/// clock.
pub fn object(call: &mut Call) -> Outcome {
    let subcommand = call.arg(1);
    let property = match (Keyword::of(subcommand), call.args_from(2)) {
        (Keyword::Help, []) => return Ok(Reply::Array(HELP.map(Reply::status).into())),
        (Keyword::Encoding, [_key]) => Property::Encoding,
        (Keyword::Freq, [_key]) => Property::Frequency,
        (Keyword::IdleTime, [_key]) => Property::IdleTime,
        (Keyword::RefCount, [_key]) => Property::RefCount,
        _ => {
            let complaint = "Unknown subcommand or wrong number of arguments for";
            return Err(errors::bad_subcommand(complaint, args::c_string(subcommand), "object"));
        }
    };

    let Some(obj) = call.lookup_no_touch(call.arg(2)) else { return Ok(Reply::Nil) };
    match property {
        Property::Encoding => {
            let name: &str = obj.encoding(call.store).into();
            Ok(Reply::bulk(name))
        }
        Property::IdleTime => Ok(Reply::Integer(obj.idle_seconds(call.store, call.now_s()))),
        Property::RefCount => Ok(Reply::Integer(if obj.is_shared() { SHARED_REFCOUNT } else { 1 })),
        Property::Frequency => Err(errors::err(
            "An LFU maxmemory policy is not selected, access frequency not tracked. Please note that when switching \
             between policies at runtime LRU and LFU data will take some time to adjust.",
        )),
    }
}
