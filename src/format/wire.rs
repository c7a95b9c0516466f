//! RESP2 on a connection: requests as `processMultibulkBuffer` and `processInlineBuffer` read them, and replies.
//!
//! ```text
//! request   *2\r\n $3\r\n GET\r\n $1\r\n k\r\n      an array of strings, as programs send it
//!           GET k\r\n                               inline, as a person types it
//!
//! reply     +OK\r\n            a status             $2\r\n hi\r\n        a string
//!           -ERR no\r\n        an error             *2\r\n reply reply   an array
//!           :42\r\n            an integer           $-1\r\n   *-1\r\n    a missing string, a missing array
//! ```
//!
//! Redis remembers how far it has read into an unfinished request. We start again when more input comes.

use super::{
    Bytes,
    number::parse_i64,
    reply::Reply,
    resp::{ARRAY_MARK, BULK_MARK, LINE_END, MAX_BULK_LEN, put_bulk, put_line},
    words,
};

const STATUS_MARK: u8 = b'+';
const ERROR_MARK: u8 = b'-';
const INTEGER_MARK: u8 = b':';
/// The length of a string or an array that is missing.
const NIL_LENGTH: i64 = -1;

/// The most arguments that a request may announce.
const MAX_ARGS: i64 = 1024 * 1024;
/// How much input may pile up without a line feed.
const MAX_LINE_SIZE: usize = 64 * 1024;

/// Appends `reply` as a client receives it.
pub fn put_reply(out: &mut Bytes, reply: &Reply) {
    match reply {
        Reply::Status(text) => put_line(out, STATUS_MARK, text),
        Reply::Error(text) => {
            out.push(ERROR_MARK);
            out.extend_from_slice(text);
            out.extend_from_slice(LINE_END);
        }
        Reply::Integer(number) => put_line(out, INTEGER_MARK, number),
        Reply::Bulk(bytes) => put_bulk(out, bytes),
        Reply::Nil => put_line(out, BULK_MARK, NIL_LENGTH),
        Reply::NilArray => put_line(out, ARRAY_MARK, NIL_LENGTH),
        Reply::Array(items) => {
            put_line(out, ARRAY_MARK, items.len());
            for item in items {
                put_reply(out, item);
            }
        }
    }
}

/// Reads one request from the start of a connection's input: its arguments and the bytes it took.
/// `Ok(None)` asks for more input; an error is the text after `Protocol error: `.
pub fn read_request(input: &[u8]) -> Result<Option<(Vec<Bytes>, usize)>, String> {
    let mut reader = RequestReader { rest: input };
    match reader.read_request() {
        Ok(args) => Ok(Some((args, input.len() - reader.rest.len()))),
        Err(RequestError::Incomplete) => Ok(None),
        Err(RequestError::Protocol(text)) => Err(text),
    }
}

/// Why there is no request to run.
enum RequestError {
    /// The rest may still come.
    Incomplete,
    /// The client broke the protocol in this way.
    Protocol(String),
}

fn protocol_error(text: impl Into<String>) -> RequestError {
    RequestError::Protocol(text.into())
}

struct RequestReader<'a> {
    /// The input that has not been read.
    rest: &'a [u8],
}

impl<'a> RequestReader<'a> {
    fn read_request(&mut self) -> Result<Vec<Bytes>, RequestError> {
        let line = self.read_line()?;
        let Some(count) = line.strip_prefix(&[ARRAY_MARK]) else {
            return words::split(line).map_err(|_| protocol_error("unbalanced quotes in request"));
        };
        let count = match parse_i64(count) {
            Some(count) if count <= MAX_ARGS => count,
            _ => return Err(protocol_error("invalid multibulk length")),
        };

        // Nothing is copied until the request is whole, since an incomplete one is read again.
        let mut args = Vec::new();
        for _ in 0..count {
            args.push(self.read_bulk()?);
        }
        Ok(args.into_iter().map(<[u8]>::to_vec).collect())
    }

    fn read_bulk(&mut self) -> Result<&'a [u8], RequestError> {
        let input = self.rest;
        let line = self.read_line()?;
        let Some(length) = line.strip_prefix(&[BULK_MARK]) else {
            return Err(protocol_error(format!("expected '$', got '{}'", char::from(input[0]))));
        };
        let length = match parse_i64(length) {
            Some(length) if (0..=MAX_BULK_LEN as i64).contains(&length) => length as usize,
            _ => return Err(protocol_error("invalid bulk length")),
        };

        // As in Redis, the two bytes after the string are skipped unseen.
        let (with_line_end, rest) =
            self.rest.split_at_checked(length + LINE_END.len()).ok_or(RequestError::Incomplete)?;
        self.rest = rest;
        Ok(&with_line_end[..length])
    }

    /// Reads a line and returns it without its end, which may be a bare line feed.
    fn read_line(&mut self) -> Result<&'a [u8], RequestError> {
        let Some(line_feed) = self.rest.iter().position(|&byte| byte == b'\n') else {
            if self.rest.len() > MAX_LINE_SIZE {
                return Err(protocol_error("too big inline request"));
            }
            return Err(RequestError::Incomplete);
        };
        let line = &self.rest[..line_feed];
        self.rest = &self.rest[line_feed + 1..];
        Ok(line.strip_suffix(b"\r").unwrap_or(line))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::resp::put_command;

    #[test]
    fn a_request_is_read_only_once_it_is_whole() {
        let mut input = Vec::new();
        put_command(&mut input, &["SET", "k", "a\r\nb"]);
        for cut in 0..input.len() {
            assert_eq!(read_request(&input[..cut]), Ok(None));
        }
        let (args, used) = read_request(&input).unwrap().unwrap();
        assert_eq!((&args[2][..], used), (&b"a\r\nb"[..], input.len()));
    }

    #[test]
    fn malformed_requests_name_the_fault() {
        assert_eq!(read_request(b"*1\r\nx\r\n").unwrap_err(), "expected '$', got 'x'");
        assert_eq!(read_request(b"*1\r\n$-5\r\n").unwrap_err(), "invalid bulk length");
    }
}
