//! Text as people bring it: saved on Windows, or copied from a terminal or a book.

use super::error::{Cause, Error};

/// Something in a line that is probably not what its author meant. The line still runs as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Hint {
    #[strum(to_string = "curly quotes do not group words; use straight ones: \"like this\"")]
    CurlyQuotes,
    #[strum(to_string = "a full-width or non-breaking space does not separate words; use an ordinary one")]
    WideSpace,
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. Other bytes are offered to `gbk`,
/// which differs between the browser and the command line.
pub fn decode(bytes: &[u8], gbk: impl Fn(&[u8]) -> Option<String>) -> Result<String, Error> {
    let wide = |body: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = body.as_chunks::<2>();
        let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
        String::from_utf16(&units).ok().filter(|_| rest.is_empty()).ok_or(Cause::Encoding {}.at(None))
    };
    match bytes {
        [0xFF, 0xFE, body @ ..] | body @ [1..=255, 0, ..] => wide(body, u16::from_le_bytes),
        [0xFE, 0xFF, body @ ..] | body @ [0, 1..=255, ..] => wide(body, u16::from_be_bytes),
        _ => str::from_utf8(bytes).map(str::to_owned).or_else(|error| {
            let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&b| b == b'\n').count();
            gbk(bytes).ok_or(Cause::Encoding {}.at(Some(line)))
        }),
    }
}

/// What follows `127.0.0.1:6379>`, `redis>`, `redis 127.0.0.1:6379[1]>` or a bare `>`.
fn after_prompt(line: &str) -> Option<&str> {
    let (prompt, rest) = line.split_once('>')?;
    let prompt = prompt.trim().trim_end_matches("(TX)");
    let address = prompt.strip_prefix("redis").or(prompt.strip_prefix("valkey")).unwrap_or(prompt).trim_start();
    let indexed = address.strip_suffix(']').and_then(|address| address.rsplit_once('['));
    let address = indexed.filter(|(_, db)| db.parse::<u8>().is_ok()).map_or(address, |(address, _)| address);
    let is_address = |(host, port): (&str, &str)| !host.contains([' ', '\t', '"', '\'']) && port.parse::<u16>().is_ok();
    (address.is_empty() || address.rsplit_once(':').is_some_and(is_address)).then_some(rest.trim_start())
}

pub fn without_prompt(line: &str) -> &str {
    let line = line.trim_start_matches('\u{feff}');
    after_prompt(line).unwrap_or(line)
}

fn looks_like_reply(line: &str) -> bool {
    let line = line.trim();
    let numbered = line.split_once(") ").is_some_and(|(number, _)| number.parse::<u32>().is_ok());
    let statuses = ["OK", "QUEUED", "PONG", "none", "string", "list", "hash", "zset", "set"];
    numbered || line.starts_with(['(', '"']) || line.starts_with("Background ") || statuses.contains(&line)
}

/// The lines to run, with their numbers. Prompts go, and so do the replies printed under them.
pub fn lines(text: &str) -> Vec<(usize, &str)> {
    let mut under_prompt = false;
    let mut kept = Vec::new();
    let text = text.trim_start_matches('\u{feff}');
    let split = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    for (number, line) in (1..).zip(split).filter(|(_, line)| !line.trim().is_empty()) {
        if !(under_prompt && looks_like_reply(line)) {
            under_prompt = after_prompt(line).is_some();
            kept.push((number, without_prompt(line)));
        }
    }
    kept
}

/// Looks only outside straight quotes, where such characters are not just part of the data.
pub fn hint(line: &str) -> Option<Hint> {
    let mut open: Option<char> = None;
    let mut previous = ' ';
    for c in line.chars().filter(|_| !line.trim_start().starts_with('#')) {
        match (open, c) {
            (None, '"' | '\'') => open = Some(c),
            (None, '“' | '”' | '‘' | '＂') => return Some(Hint::CurlyQuotes),
            (None, '\u{3000}' | '\u{a0}') => return Some(Hint::WideSpace),
            (Some(quote), _) if c == quote && previous != '\\' => open = None,
            _ => {}
        }
        previous = c;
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
