//! Commands that test, delete, move and copy keys, whatever their values are. In Redis they are in `db.c`.
//!
//! There is no lazy freeing here, so UNLINK is DEL under another name.

use super::{Call, Outcome, database, errors, keyword::Keyword};
use crate::{
    format::reply::Reply,
    store::{keyspace::Db, transfer},
};

/// `DEL key [key ...]` and `UNLINK key [key ...]`: deletes keys, and replies how many there were.
///
/// Each is one change. A key that had already expired is not among them: its expiry logs a DEL of its own.
pub fn del(call: &mut Call) -> Outcome {
    let mut deleted = 0;
    for key in call.args_from(1) {
        let expired = call.expire_if_needed(call.db, key);
        if expired {
            continue;
        }
        let was_there = call.delete(key);
        if was_there {
            deleted += 1;
        }
    }
    Ok(Reply::count(deleted))
}

/// `EXISTS key [key ...]`: how many of the keys exist. A key that is named twice counts twice.
pub fn exists(call: &mut Call) -> Outcome {
    let mut found = 0;
    for key in call.args_from(1) {
        let value = call.lookup_no_touch(key);
        if value.is_some() {
            found += 1;
        }
    }
    Ok(Reply::count(found))
}

/// `TOUCH key [key ...]`: stamps the keys' LRU clocks, and replies how many exist. That counts as no change.
pub fn touch(call: &mut Call) -> Outcome {
    let mut found = 0;
    for key in call.args_from(1) {
        let value = call.lookup(key);
        if value.is_some() {
            found += 1;
        }
    }
    Ok(Reply::count(found))
}

/// `TYPE key`: the name of the value's type, or `none`.
pub fn type_of(call: &mut Call) -> Outcome {
    let name = match call.lookup_no_touch(call.key()) {
        Some(obj) => obj.kind(call.store).into(),
        None => "none",
    };
    Ok(Reply::status(name))
}

/// `RENAME key newkey`: gives a value and its deadline another name, replacing what had that name.
///
/// One change, or none if the names are the same.
pub fn rename(call: &mut Call) -> Outcome {
    rename_key(call, IfTaken::Replace)?;
    Ok(Reply::ok())
}

/// `RENAMENX key newkey`: renames a key unless the new name is taken. Success is one change.
pub fn renamenx(call: &mut Call) -> Outcome {
    let renamed = rename_key(call, IfTaken::Refuse)?;
    Ok(Reply::flag(renamed))
}

/// What to do when the destination already holds a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum IfTaken {
    Replace,
    Refuse,
}

/// Whether `key` in `db` may be written to. It is looked up in either case, which expires it if it is due.
fn may_write_to(call: &mut Call, db: Db, key: &[u8], if_taken: IfTaken) -> bool {
    match call.lookup_in(db, key) {
        Some(_) => if_taken == IfTaken::Replace,
        None => true,
    }
}

/// Returns whether the key was renamed.
fn rename_key(call: &mut Call, if_taken: IfTaken) -> Result<bool, Reply> {
    let source = call.arg(1);
    let destination = call.arg(2);
    call.lookup(source).ok_or_else(errors::no_such_key)?;
    if source == destination {
        return Ok(false);
    }
    let allowed = may_write_to(call, call.db, destination, if_taken);
    if allowed {
        move_value(call, source, call.db, destination);
    }
    Ok(allowed)
}

/// `MOVE key db`: moves a key and its deadline to another database, unless the name is taken there.
///
/// Success is one change.
pub fn move_key(call: &mut Call) -> Outcome {
    let key = call.key();
    let destination_db = database::parse_index(call.arg(2))?;
    if destination_db == call.db {
        return Err(same_object());
    }
    let Some(_) = call.lookup(key) else { return Ok(Reply::flag(false)) };
    let allowed = may_write_to(call, destination_db, key, IfTaken::Refuse);
    if allowed {
        move_value(call, key, destination_db, key);
    }
    Ok(Reply::flag(allowed))
}

/// Hands the value and deadline of `source` over to `destination`, as one change. The value is not copied.
fn move_value(call: &mut Call, source: &[u8], destination_db: Db, destination: &[u8]) {
    let deadline_ms = call.db.deadline(call.store, source);
    let obj = call.db.take(call.store, source).expect("the source was just looked up");
    call.signal_modified(call.db, source);
    call.replace_key(destination_db, destination, obj, deadline_ms);
}

struct CopyOptions {
    destination_db: Db,
    if_taken: IfTaken,
}

impl CopyOptions {
    fn parse(call: &Call) -> Result<CopyOptions, Reply> {
        let mut parsed = CopyOptions { destination_db: call.db, if_taken: IfTaken::Refuse };
        let mut options = call.options_from(3);
        while let Some(keyword) = options.next_keyword() {
            match keyword {
                Keyword::Replace => parsed.if_taken = IfTaken::Replace,
                Keyword::Db => parsed.destination_db = database::parse_index(options.value()?)?,
                _ => return Err(errors::syntax()),
            }
        }
        Ok(parsed)
    }
}

/// `COPY source destination [DB index] [REPLACE]`: copies a value and its deadline. Success is one change.
pub fn copy(call: &mut Call) -> Outcome {
    let source = call.arg(1);
    let destination = call.arg(2);
    let CopyOptions { destination_db, if_taken } = CopyOptions::parse(call)?;
    if destination_db == call.db && destination == source {
        return Err(same_object());
    }
    let Some(original) = call.lookup(source) else { return Ok(Reply::flag(false)) };
    let allowed = may_write_to(call, destination_db, destination, if_taken);
    if !allowed {
        return Ok(Reply::flag(false));
    }

    let copy = call.build_within_room(|store| transfer::duplicate(store, original))?;
    copy.touch(call.store, call.now_s());
    let deadline_ms = call.db.deadline(call.store, source);
    call.replace_key(destination_db, destination, copy, deadline_ms);
    Ok(Reply::flag(true))
}

fn same_object() -> Reply {
    errors::err("source and destination objects are the same")
}
