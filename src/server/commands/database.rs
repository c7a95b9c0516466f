//! Commands on a whole database. In Redis they are in `db.c`.
//!
//! FLUSHALL is not here, because it also stops a saving child and writes a snapshot: `server::control` runs it.

use super::{Call, Expiry, Outcome, args, errors, keyword::Keyword};
use crate::{
    format::{glob, number::parse_i64, reply::Reply},
    store::keyspace::Db,
};

/// How many keys RANDOMKEY draws on a replica before it settles for an expired one.
const MAX_DRAWS_ON_REPLICA: usize = 100;

/// `DBSIZE`: how many keys the database holds, counting expired ones that are not yet deleted.
pub fn dbsize(call: &mut Call) -> Outcome {
    Ok(Reply::count(call.db.keys().len(call.store)))
}

/// `KEYS pattern`: every key that matches. It hides expired keys without deleting them, so it logs nothing.
pub fn keys(call: &mut Call) -> Outcome {
    let pattern = call.arg(1);
    let mut matching = Vec::new();
    for entry in call.db.keys().entries(call.store) {
        let key = entry.key(call.store);
        if glob::selects(pattern, &key) && !call.is_expired(call.db, &key) {
            matching.push(Reply::Bulk(key));
        }
    }
    Ok(Reply::Array(matching))
}

/// `RANDOMKEY`: any key. A master deletes the expired ones that it draws on the way, and each of those logs a DEL.
pub fn randomkey(call: &mut Call) -> Outcome {
    let mut draws = 0;
    while let Some(entry) = call.db.keys().random(&call.store.heap, &mut call.store.random, call.draw) {
        draws += 1;
        let key = entry.key(call.store);
        let expired = call.expire_if_needed(call.db, &key);
        // A replica cannot delete expired keys, so if it had no others it would search for ever.
        let gives_up = call.expiry == Expiry::Hide && draws == MAX_DRAWS_ON_REPLICA;
        if !expired || gives_up {
            return Ok(Reply::Bulk(key));
        }
    }
    Ok(Reply::Nil)
}

/// `SWAPDB index1 index2`: exchanges the contents of two databases. One change, even if the two are the same.
pub fn swapdb(call: &mut Call) -> Outcome {
    let first_index = parse_swap_index(call.arg(1), "first")?;
    let second_index = parse_swap_index(call.arg(2), "second")?;
    let first = numbered(first_index)?;
    let second = numbered(second_index)?;
    if first != second {
        first.swap(call.store, second);
        call.effects.replaced.extend([first, second]);
    }
    call.effects.dirty += 1;
    Ok(Reply::ok())
}

/// `FLUSHDB [ASYNC | SYNC]`: deletes every key of the database. We free them at once with either option.
///
/// Each key is one change. Whether flushing an empty database is logged depends on the release.
pub fn flushdb(call: &mut Call) -> Outcome {
    match call.args_from(1) {
        [] => {}
        [mode] if matches!(Keyword::of(mode), Keyword::Async | Keyword::Sync) => {}
        _ => return Err(errors::syntax()),
    }
    let deleted = call.db.flush(call.store);
    call.effects.dirty += deleted as u64;
    call.effects.replaced.push(call.db);
    call.effects.force_log = call.spec.commands.flushdb_always_logged;
    Ok(Reply::ok())
}

/// Parses the database that SELECT, MOVE or COPY names. Redis reads the index into a C `int` first.
pub fn parse_index(arg: &[u8]) -> Result<Db, Reply> {
    let c_int = i64::from(i32::MIN)..=i64::from(i32::MAX);
    numbered(args::integer_in(arg, c_int)?)
}

/// Parses an index of SWAPDB, which must fit a C `int`. `ordinal` says in the error which of the two it is.
fn parse_swap_index(arg: &[u8], ordinal: &str) -> Result<i64, Reply> {
    match parse_i64(arg) {
        Some(index) if i32::try_from(index).is_ok() => Ok(index),
        _ => Err(errors::err(format!("invalid {ordinal} DB index"))),
    }
}

fn numbered(index: i64) -> Result<Db, Reply> {
    Db::numbered(index).ok_or_else(|| errors::err("DB index is out of range"))
}
