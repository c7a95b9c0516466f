//! RESP2. A command is `*<count>\r\n`, then `$<length>\r\n<bytes>\r\n` for each argument.

use std::io::Write;

use super::Bytes;

/// Redis's `proto-max-bulk-len`: the longest string.
pub const MAX_BULK_LEN: usize = 512 << 20;

pub(super) fn put_header(out: &mut Bytes, mark: char, number: impl std::fmt::Display) {
    let _ = write!(out, "{mark}{number}\r\n");
}

pub(super) fn put_bulk(out: &mut Bytes, bytes: &[u8]) {
    put_header(out, '$', bytes.len());
    out.extend_from_slice(bytes);
    out.extend_from_slice(b"\r\n");
}

pub fn put_command(out: &mut Bytes, args: &[impl AsRef<[u8]>]) {
    put_header(out, '*', args.len());
    args.iter().for_each(|arg| put_bulk(out, arg.as_ref()));
}
