//! RESP2 on a connection: requests as clients send them, and replies.

use super::{
    Bytes,
    number::parse_i64,
    reply::Reply,
    resp::{MAX_BULK_LEN, put_bulk, put_header},
    words,
};

const MAX_ARGS: i64 = 1024 * 1024;
const MAX_LINE: usize = 64 * 1024;

pub fn put_reply(out: &mut Bytes, reply: &Reply) {
    match reply {
        Reply::Status(text) => put_header(out, '+', text),
        Reply::Error(text) => out.extend([b"-", &text[..], b"\r\n"].concat()),
        Reply::Integer(number) => put_header(out, ':', number),
        Reply::Bulk(bytes) => put_bulk(out, bytes),
        Reply::Nil => put_header(out, '$', -1),
        Reply::NilArray => put_header(out, '*', -1),
        Reply::Array(items) => {
            put_header(out, '*', items.len());
            items.iter().for_each(|item| put_reply(out, item));
        }
    }
}

/// Reads one request from the start of a connection's input: its arguments and the bytes it took.
/// `Ok(None)` asks for more input; an error is the text after `Protocol error: `.
pub fn read_request(input: &[u8]) -> Result<Option<(Vec<Bytes>, usize)>, String> {
    let Some((line, mut at)) = read_line(input, 0)? else { return Ok(None) };
    let Some(count) = line.strip_prefix(b"*") else {
        let args = words::split(line).map_err(|_| "unbalanced quotes in request")?;
        return Ok(Some((args, at)));
    };
    let count = parse_i64(count).filter(|&n| n <= MAX_ARGS).ok_or("invalid multibulk length")?;
    let mut args: Vec<&[u8]> = Vec::new();
    for _ in 0..count {
        let Some((line, start)) = read_line(input, at)? else { return Ok(None) };
        let length = line.strip_prefix(b"$").ok_or_else(|| format!("expected '$', got '{}'", char::from(input[at])))?;
        let length = parse_i64(length).and_then(|n| usize::try_from(n).ok());
        let length = length.filter(|&n| n <= MAX_BULK_LEN).ok_or("invalid bulk length")?;
        at = start + length + 2;
        if at > input.len() {
            return Ok(None);
        }
        args.push(&input[start..start + length]);
    }
    Ok(Some((args.into_iter().map(<[u8]>::to_vec).collect(), at)))
}

fn read_line(input: &[u8], at: usize) -> Result<Option<(&[u8], usize)>, String> {
    let rest = &input[at..];
    match rest.iter().position(|&b| b == b'\n') {
        Some(end) => Ok(Some((rest[..end].strip_suffix(b"\r").unwrap_or(&rest[..end]), at + end + 1))),
        None if rest.len() > MAX_LINE => Err("too big inline request".to_owned()),
        None => Ok(None),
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
