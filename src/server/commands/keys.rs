//! Commands on keys and databases, whatever the values are.

use super::{Call, Expiry, Outcome, args, errors};
use crate::{
    format::{Bytes, glob, number::parse_i64, reply::Reply},
    store::{keyspace::Db, transfer},
};

fn count_keys(call: &mut Call, mut counts: impl FnMut(&mut Call, &[u8]) -> bool) -> Outcome {
    Ok(Reply::count(call.args[1..].iter().filter(|key| counts(call, key)).count()))
}

pub fn del(call: &mut Call) -> Outcome {
    count_keys(call, |call, key| !call.expire_if_needed(call.db, key) && call.delete(key))
}

pub fn exists(call: &mut Call) -> Outcome {
    count_keys(call, |call, key| call.peek(key).is_some())
}

pub fn touch(call: &mut Call) -> Outcome {
    count_keys(call, |call, key| call.lookup(key).is_some())
}

pub fn type_of(call: &mut Call) -> Outcome {
    Ok(Reply::status(call.peek(call.key()).map_or("none", |obj| obj.kind(call.store).into())))
}

pub fn dbsize(call: &mut Call) -> Outcome {
    Ok(Reply::count(call.db.keys().len(call.store)))
}

/// Hides expired keys without deleting them.
pub fn keys(call: &mut Call) -> Outcome {
    let names = call.db.keys().entries(call.store).map(|entry| entry.key(call.store));
    Ok(Reply::bulks(names.filter(|key| glob::selects(call.arg(1), key) && !call.is_expired(call.db, key))))
}

pub fn randomkey(call: &mut Call) -> Outcome {
    // A replica cannot delete expired keys, so it settles for one rather than search for ever.
    let mut tries_left = 100;
    while let Some(entry) = call.db.keys().random(&call.store.heap, &mut call.store.random) {
        let key = entry.key(call.store);
        tries_left -= i32::from(call.expiry == Expiry::Hide);
        if !call.expire_if_needed(call.db, &key) || tries_left == 0 {
            return Ok(Reply::Bulk(key));
        }
    }
    Ok(Reply::Nil)
}

/// Gives the first argument's value and deadline a new home.
fn relocate(call: &mut Call, db: Db, key: &[u8]) {
    let deadline = call.db.deadline(call.store, call.key());
    if let Some(obj) = call.db.take(call.store, call.key()) {
        call.signal(call.db, call.key());
        call.place(db, key, obj, deadline);
    }
}

/// Returns whether the key moved.
fn rename_key(call: &mut Call, replace: bool) -> Result<bool, Reply> {
    call.lookup(call.key()).ok_or_else(errors::no_such_key)?;
    let target = call.arg(2);
    let moves = target != call.key() && (call.lookup(target).is_none() || replace);
    if moves {
        relocate(call, call.db, target);
    }
    Ok(moves)
}

pub fn rename(call: &mut Call) -> Outcome {
    rename_key(call, true).map(|_| Reply::ok())
}

pub fn renamenx(call: &mut Call) -> Outcome {
    rename_key(call, false).map(Reply::flag)
}

fn numbered(index: i64) -> Result<Db, Reply> {
    Db::numbered(index).ok_or_else(|| errors::err("DB index is out of range"))
}

fn database(arg: &[u8]) -> Result<Db, Reply> {
    numbered(args::integer_in(arg, i32::MIN.into()..=i32::MAX.into())?)
}

fn same_object() -> Reply {
    errors::err("source and destination objects are the same")
}

pub fn move_key(call: &mut Call) -> Outcome {
    let (key, db) = (call.key(), database(call.arg(2))?);
    if db == call.db {
        return Err(same_object());
    }
    let moves = call.lookup(key).is_some() && call.lookup_in(db, key).is_none();
    if moves {
        relocate(call, db, key);
    }
    Ok(Reply::flag(moves))
}

pub fn copy(call: &mut Call) -> Outcome {
    let (source, target) = (call.key(), call.arg(2));
    let (mut db, mut replace, mut options) = (call.db, false, call.options(3));
    while options.remain() {
        if options.flag("replace") {
            replace = true;
        } else {
            db = database(options.value("db").ok_or_else(errors::syntax)?)?;
        }
    }
    if (db, target) == (call.db, source) {
        return Err(same_object());
    }
    let Some(original) = call.lookup(source).filter(|_| call.lookup_in(db, target).is_none() || replace) else {
        return Ok(Reply::flag(false));
    };
    let copy = call.admit(|s| transfer::duplicate(s, original))?;
    copy.touch(call.store, call.now_s());
    call.place(db, target, copy, call.db.deadline(call.store, source));
    Ok(Reply::flag(true))
}

pub fn swapdb(call: &mut Call) -> Outcome {
    let index = |at: usize, which: &str| {
        let index = parse_i64(call.arg(at)).filter(|&index| i32::try_from(index).is_ok());
        index.ok_or_else(|| errors::err(format!("invalid {which} DB index")))
    };
    let (first, second) = (index(1, "first")?, index(2, "second")?);
    let (first, second) = (numbered(first)?, numbered(second)?);
    if first != second {
        first.swap(call.store, second);
        call.effects.replaced.extend([first, second]);
    }
    call.effects.dirty += 1;
    Ok(Reply::ok())
}

pub fn flushdb(call: &mut Call) -> Outcome {
    let mut options = call.options(1);
    let _ = options.flag("sync") || options.flag("async");
    options.finish()?;
    call.effects.dirty += call.db.flush(call.store) as u64;
    call.effects.replaced.push(call.db);
    call.effects.force_log = call.is_v7();
    Ok(Reply::ok())
}

/// Each subcommand of OBJECT, with its arity.
const OBJECT_SUBCOMMANDS: [(&str, usize); 5] =
    [("encoding", 3), ("freq", 3), ("help", 2), ("idletime", 3), ("refcount", 3)];

fn unknown_object_subcommand(complaint: &str, name: &[u8]) -> Reply {
    errors::err([complaint.as_bytes(), b" '", name, b"'. Try OBJECT HELP."].concat())
}

pub fn check_object_subcommand(args: &[Bytes]) -> Result<(), Reply> {
    match OBJECT_SUBCOMMANDS.iter().find(|(name, _)| args[1].eq_ignore_ascii_case(name.as_bytes())) {
        None => Err(unknown_object_subcommand("unknown subcommand", errors::printed(&args[1], 128))),
        Some((name, arity)) if *arity != args.len() => Err(errors::arity(&format!("object|{name}"))),
        Some(_) => Ok(()),
    }
}

pub fn object(call: &mut Call) -> Outcome {
    let known =
        OBJECT_SUBCOMMANDS.iter().find(|(name, arity)| args::is(call.arg(1), name) && *arity == call.args.len());
    let Some(&(subcommand, _)) = known else {
        let name = errors::printed(call.arg(1), usize::MAX);
        return Err(unknown_object_subcommand("Unknown subcommand or wrong number of arguments for", name));
    };
    if subcommand == "help" {
        let lines = [
            "OBJECT ENCODING <key>: how the value is laid out in memory.",
            "OBJECT IDLETIME <key>: seconds since the key was last used.",
            "OBJECT REFCOUNT <key>: 1, unless the value is one of the shared integers.",
        ];
        return Ok(Reply::Array(lines.map(Reply::status).into()));
    }
    let Some(obj) = call.peek(call.arg(2)) else { return Ok(Reply::Nil) };
    match subcommand {
        "encoding" => Ok(Reply::bulk(<&str>::from(obj.encoding(call.store)))),
        "idletime" => Ok(Reply::Integer(obj.idle_seconds(call.store, call.now_s()))),
        "refcount" => Ok(Reply::Integer(if obj.is_shared() { i32::MAX.into() } else { 1 })),
        _ => Err(errors::err(
            "An LFU maxmemory policy is not selected, access frequency not tracked. Please note that when switching \
             between policies at runtime LRU and LFU data will take some time to adjust.",
        )),
    }
}
