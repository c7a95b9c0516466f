//! Text as people bring it: saved on Windows, or copied from a terminal or a book.
//!
//! [`decode`] finds its encoding, and [`lines`] drops the prompts and replies of a pasted redis-cli session. What is
//! only suspect, such as a curly quote, is left as it is and gets a [`hint`].

use super::error::{Cause, Error};

/// Some editors put this at the start of a file, to show its encoding.
const BYTE_ORDER_MARK: char = '\u{feff}';
const FULL_WIDTH_SPACE: char = '\u{3000}';
const NON_BREAKING_SPACE: char = '\u{a0}';
/// The replies that redis-cli prints as one bare word: statuses, and the answers to TYPE.
const BARE_REPLIES: [&str; 9] = ["OK", "QUEUED", "PONG", "none", "string", "list", "hash", "zset", "set"];

/// Something in a line that is probably not what its author meant. The line still runs as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Hint {
    /// A typographer's quote, where a straight one would group words.
    #[strum(to_string = "curly quotes do not group words; use straight ones: \"like this\"")]
    CurlyQuotes,
    /// A character that looks like a space, but is part of its word.
    #[strum(to_string = "a full-width or non-breaking space does not separate words; use an ordinary one")]
    WideSpace,
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. Other bytes are offered to `gbk`,
/// which differs between the browser and the command line.
pub fn decode(bytes: &[u8], gbk: impl Fn(&[u8]) -> Option<String>) -> Result<String, Error> {
    match bytes {
        [0xFF, 0xFE, body @ ..] => decode_utf16(body, u16::from_le_bytes),
        [0xFE, 0xFF, body @ ..] => decode_utf16(body, u16::from_be_bytes),
        // There is no mark, but a scenario begins with an ASCII character, which in UTF-16 has a zero byte beside it.
        [1..=255, 0, ..] => decode_utf16(bytes, u16::from_le_bytes),
        [0, 1..=255, ..] => decode_utf16(bytes, u16::from_be_bytes),
        _ => decode_utf8_or_gbk(bytes, gbk),
    }
}

fn decode_utf16(bytes: &[u8], read_unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let bad_encoding = || Cause::Encoding {}.at(None);
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    if !odd_byte.is_empty() {
        return Err(bad_encoding());
    }
    let units: Vec<u16> = pairs.iter().map(|&pair| read_unit(pair)).collect();
    String::from_utf16(&units).map_err(|_| bad_encoding())
}

/// If the bytes are neither, the error names the first line that is not UTF-8.
fn decode_utf8_or_gbk(bytes: &[u8], gbk: impl Fn(&[u8]) -> Option<String>) -> Result<String, Error> {
    let valid_part = match str::from_utf8(bytes) {
        Ok(text) => return Ok(text.to_owned()),
        Err(error) => &bytes[..error.valid_up_to()],
    };
    let valid_lines = valid_part.iter().filter(|&&byte| byte == b'\n').count();
    gbk(bytes).ok_or(Cause::Encoding {}.at(Some(valid_lines + 1)))
}

/// The lines to run, each after its number. Prompts go, and so do the replies printed under them.
pub fn lines(text: &str) -> Vec<(usize, &str)> {
    let text = text.trim_start_matches(BYTE_ORDER_MARK);
    // A line ends with `\n`, with `\r\n`, or with `\r` alone.
    let all_lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let mut kept = Vec::new();
    let mut is_under_prompt = false;
    for (number, line) in (1..).zip(all_lines) {
        let is_blank = line.trim().is_empty();
        let is_reply = is_under_prompt && looks_like_reply(line);
        if is_blank || is_reply {
            continue;
        }
        is_under_prompt = after_prompt(line).is_some();
        kept.push((number, without_prompt(line)));
    }
    kept
}

/// A line without the redis-cli prompt or the byte-order mark that it may begin with.
pub fn without_prompt(line: &str) -> &str {
    let line = line.trim_start_matches(BYTE_ORDER_MARK);
    after_prompt(line).unwrap_or(line)
}

/// What follows `127.0.0.1:6379>`, `redis>`, `redis 127.0.0.1:6379[1]>` or a bare `>`.
fn after_prompt(line: &str) -> Option<&str> {
    let (prompt, rest) = line.split_once('>')?;
    // Every part of a prompt is optional. They are taken off in turn, until at most the address is left.
    let prompt = prompt.trim().trim_end_matches("(TX)");
    let prompt = without_program_name(prompt);
    let address = without_database(prompt);
    if address.is_empty() || is_address(address) { Some(rest.trim_start()) } else { None }
}

fn without_program_name(prompt: &str) -> &str {
    let after_name = prompt.strip_prefix("redis").or(prompt.strip_prefix("valkey"));
    after_name.unwrap_or(prompt).trim_start()
}

/// Takes off the `[1]` that redis-cli shows after SELECT.
fn without_database(prompt: &str) -> &str {
    if let Some(unclosed) = prompt.strip_suffix(']')
        && let Some((address, database)) = unclosed.rsplit_once('[')
        && database.parse::<u8>().is_ok()
    {
        return address;
    }
    prompt
}

/// Whether it is `HOST:PORT`, and not the start of a command that happens to end so.
fn is_address(text: &str) -> bool {
    let Some((host, port)) = text.rsplit_once(':') else { return false };
    !host.contains([' ', '\t', '"', '\'']) && port.parse::<u16>().is_ok()
}

/// Whether redis-cli could have printed it: `1) "a"`, `(integer) 1`, `"ada"`, `Background saving started` or `OK`.
fn looks_like_reply(line: &str) -> bool {
    let line = line.trim();
    let is_array_item = line.split_once(") ").is_some_and(|(number, _)| number.parse::<u32>().is_ok());
    is_array_item || line.starts_with(['(', '"']) || line.starts_with("Background ") || BARE_REPLIES.contains(&line)
}

/// The first suspect character in a line. Comments and straight quotes are passed over, as anything may be meant there.
pub fn hint(line: &str) -> Option<Hint> {
    if line.trim_start().starts_with('#') {
        return None;
    }
    let mut open_quote: Option<char> = None;
    let mut previous = ' ';
    for character in line.chars() {
        match (open_quote, character) {
            (None, '"' | '\'') => open_quote = Some(character),
            (None, '“' | '”' | '‘' | '＂') => return Some(Hint::CurlyQuotes),
            (None, FULL_WIDTH_SPACE | NON_BREAKING_SPACE) => return Some(Hint::WideSpace),
            (Some(quote), _) if character == quote && previous != '\\' => open_quote = None,
            _ => {}
        }
        previous = character;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pasted_session_keeps_only_its_commands() {
        let session = "\u{feff}127.0.0.1:6379> SET a 1\r\nOK\r\n\r\nredis 127.0.0.1:6379[2]> KEYS *\r\n1) \"a\"\r\nredis> GET a\r\nSET b a>b\r\n";
        assert_eq!(lines(session), [(1, "SET a 1"), (4, "KEYS *"), (6, "GET a"), (7, "SET b a>b")]);
        assert_eq!(lines("SET url host:80> x"), [(1, "SET url host:80> x")]);
    }

    #[test]
    fn utf_16_is_found_with_or_without_its_mark() {
        for text in ["\u{feff}SET 名 1", "SET 名 1"] {
            for unit in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(unit).collect();
                assert_eq!(decode(&bytes, |_| None).unwrap(), "SET 名 1");
            }
        }
        assert_eq!(decode(b"PING\nSET k caf\xe9\n", |_| None).unwrap_err().line(), Some(2));
    }

    #[test]
    fn hints_leave_quoted_data_alone() {
        assert_eq!(hint("SET k “a b”"), Some(Hint::CurlyQuotes));
        assert_eq!(hint("SET\u{3000}k v"), Some(Hint::WideSpace));
        assert_eq!(hint("SET k \"他说：“好”\u{3000}\""), None);
    }
}
