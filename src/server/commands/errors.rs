//! The error replies that several commands share, like Redis's `shared` objects. The last two are our own.

use crate::format::reply::Reply;

/// `addReplyError`: an error with the general code, `ERR`.
pub fn err(text: impl AsRef<[u8]>) -> Reply {
    let mut text = text.as_ref();
    // Redis drops the line breaks that a quoted argument leaves at the end.
    while let [rest @ .., b'\r' | b'\n'] = text {
        text = rest;
    }
    Reply::error([b"ERR ", text].concat())
}

/// An option is unknown, lacks its value or contradicts another.
pub fn syntax() -> Reply {
    err("syntax error")
}

/// The command called `name` has too few or too many arguments.
pub fn arity(name: &str) -> Reply {
    err(format!("wrong number of arguments for '{name}' command"))
}

/// `command` cannot run `subcommand`, for the reason that `complaint` gives.
pub fn bad_subcommand(complaint: &str, subcommand: &[u8], command: &str) -> Reply {
    let advice = format!("Try {} HELP.", command.to_ascii_uppercase());
    err([complaint.as_bytes(), b" '", subcommand, b"'. ", advice.as_bytes()].concat())
}

/// The key holds another type than the command works on.
pub fn wrong_type() -> Reply {
    Reply::error("WRONGTYPE Operation against a key holding the wrong kind of value")
}

/// The command needs a key that exists.
pub fn no_such_key() -> Reply {
    err("no such key")
}

/// An argument or a value does not spell a 64-bit integer.
pub fn not_an_integer() -> Reply {
    err("value is not an integer or out of range")
}

/// An argument or a value does not spell a floating-point number.
pub fn not_a_float() -> Reply {
    err("value is not a valid float")
}

/// A sum of integers does not fit 64 bits.
pub fn overflow() -> Reply {
    err("increment or decrement would overflow")
}

/// A sum of floating-point numbers is infinite or not a number.
pub fn not_finite() -> Reply {
    err("increment would produce NaN or Infinity")
}

/// The command would store `needed` bytes, and the lab allows only `room` more.
pub fn no_room(needed: u64, room: u64) -> Reply {
    Reply::error(format!("OOM this needs {needed} more bytes, but the simulated machine has {room} left"))
}

/// The command has used up its [`Budget`](super::limits::Budget).
pub fn too_much_work() -> Reply {
    err("this would read far more data than the simulated server holds; ask for less")
}
