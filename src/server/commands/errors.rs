//! The error replies that several commands share.

use crate::format::reply::Reply;

/// Redis drops the line breaks that a quoted argument leaves at the end.
pub fn err(text: impl AsRef<[u8]>) -> Reply {
    let mut text = text.as_ref();
    while let [rest @ .., b'\r' | b'\n'] = text {
        text = rest;
    }
    Reply::error([b"ERR ", text].concat())
}

/// An argument as C's `%.*s` prints it: up to `limit` bytes, or the first zero.
pub fn printed(arg: &[u8], limit: usize) -> &[u8] {
    &arg[..arg.iter().position(|&byte| byte == 0).unwrap_or(arg.len()).min(limit)]
}

pub fn syntax() -> Reply {
    err("syntax error")
}

pub fn arity(name: &str) -> Reply {
    err(format!("wrong number of arguments for '{name}' command"))
}

pub fn wrong_type() -> Reply {
    Reply::error("WRONGTYPE Operation against a key holding the wrong kind of value")
}

pub fn no_such_key() -> Reply {
    err("no such key")
}

pub fn not_an_integer() -> Reply {
    err("value is not an integer or out of range")
}

pub fn not_a_float() -> Reply {
    err("value is not a valid float")
}

pub fn overflow() -> Reply {
    err("increment or decrement would overflow")
}

pub fn not_finite() -> Reply {
    err("increment would produce NaN or Infinity")
}

pub fn no_room(needed: u64, room: u64) -> Reply {
    Reply::error(format!("OOM this needs {needed} more bytes, but the simulated machine has {room} left"))
}

pub fn too_much_work() -> Reply {
    err("this would read far more data than the simulated server holds; ask for less")
}
