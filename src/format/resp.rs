//! Writes commands in RESP2, Redis's protocol, as `catAppendOnlyGenericCommand` does. Clients send commands in this
//! form and the AOF stores them in it. RESP3 is left out: it changes only replies.
//!
//! ```text
//! *2\r\n   $3\r\n DEL\r\n   $1\r\n k\r\n
//! |        |      |
//! |        |      the bytes of an argument, which may be any bytes
//! |        how many bytes the argument has
//! how many arguments follow, the command's name included
//! ```

use std::{fmt::Display, io::Write};

use super::Bytes;

/// Redis's `proto-max-bulk-len`: the longest string.
pub const MAX_BULK_LEN: usize = 512 * 1024 * 1024;

/// Starts the line that gives the number of items in an array.
pub(super) const ARRAY_MARK: u8 = b'*';
/// Starts the line that gives the length of a string, which RESP calls a bulk string.
pub(super) const BULK_MARK: u8 = b'$';
/// Ends every line, and follows the bytes of every bulk string.
pub const LINE_END: &[u8] = b"\r\n";

/// Appends a line such as `*3\r\n` or `+OK\r\n`.
pub(super) fn put_line(out: &mut Bytes, mark: u8, content: impl Display) {
    out.push(mark);
    write!(out, "{content}\r\n").expect("writing to a vector cannot fail");
}

/// Appends a bulk string: its length on one line, and its bytes on the next.
pub(super) fn put_bulk(out: &mut Bytes, bytes: &[u8]) {
    put_line(out, BULK_MARK, bytes.len());
    out.extend_from_slice(bytes);
    out.extend_from_slice(LINE_END);
}

/// Appends a command, which is an array of bulk strings with its name first.
pub fn put_command(out: &mut Bytes, args: &[impl AsRef<[u8]>]) {
    put_line(out, ARRAY_MARK, args.len());
    for arg in args {
        put_bulk(out, arg.as_ref());
    }
}
