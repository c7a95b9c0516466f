//! redis-cli's quoting, both ways: a typed line into arguments, and bytes into a quoted string.

use std::fmt::Write;

use super::{Bytes, number::is_space};

/// Why a line could not be split. Columns count characters from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuoteError {
    Unclosed { column: usize },
    NoSpaceAfter { column: usize },
}

/// `sdssplitargs`.
pub fn split(line: &[u8]) -> Result<Vec<Bytes>, QuoteError> {
    let column = |at: usize| String::from_utf8_lossy(&line[..at]).chars().count() + 1;
    let mut words = Vec::new();
    let mut at = 0;
    while at < line.len() {
        if is_space(line[at]) {
            at += 1;
            continue;
        }
        let mut word = Vec::new();
        while let Some(&byte) = line.get(at).filter(|b| !b" \t\r\n".contains(b)) {
            if byte == b'"' || byte == b'\'' {
                let used = quoted(&line[at + 1..], byte, &mut word);
                at += 1 + used.ok_or_else(|| QuoteError::Unclosed { column: column(at) })?;
                if line.get(at).is_some_and(|&b| !is_space(b)) {
                    return Err(QuoteError::NoSpaceAfter { column: column(at - 1) });
                }
                break;
            }
            word.push(byte);
            at += 1;
        }
        words.push(word);
    }
    Ok(words)
}

/// Reads up to and including the closing `quote`, and returns how many bytes that took.
fn quoted(text: &[u8], quote: u8, word: &mut Bytes) -> Option<usize> {
    let hex = |digit: u8| char::from(digit).to_digit(16).map(|d| d as u8);
    let mut at = 0;
    loop {
        let (byte, used) = match (quote, &text[at..]) {
            (_, []) => return None,
            (_, [byte, ..]) if *byte == quote => return Some(at + 1),
            (b'"', &[b'\\', b'x', high, low, ..]) if hex(high).and(hex(low)).is_some() => {
                (hex(high)? << 4 | hex(low)?, 4)
            }
            (b'"', &[b'\\', letter, ..]) => {
                let control = ESCAPES.iter().find(|(_, name)| *name == letter);
                (control.map_or(letter, |(byte, _)| *byte), 2)
            }
            (b'\'', [b'\\', b'\'', ..]) => (b'\'', 2),
            (_, &[byte, ..]) => (byte, 1),
        };
        word.push(byte);
        at += used;
    }
}

const ESCAPES: [(u8, u8); 7] =
    [(b'\n', b'n'), (b'\r', b'r'), (b'\t', b't'), (7, b'a'), (8, b'b'), (b'\\', b'\\'), (b'"', b'"')];

fn escape_byte(byte: u8, out: &mut String) {
    if let Some((_, name)) = ESCAPES.iter().find(|(special, _)| *special == byte) {
        out.extend(['\\', char::from(*name)]);
    } else if (b' '..=b'~').contains(&byte) {
        out.push(char::from(byte));
    } else {
        let _ = write!(out, "\\x{byte:02x}");
    }
}

/// `sdscatrepr`: how redis-cli prints a string. Everything outside ASCII is escaped.
pub fn quote(bytes: &[u8]) -> String {
    let mut out = String::from('"');
    bytes.iter().for_each(|&byte| escape_byte(byte, &mut out));
    out + "\""
}

/// Escapes as [`quote`] does, but keeps readable text such as Chinese, and stops after `limit` characters.
pub fn readable(bytes: &[u8], limit: usize) -> String {
    let head = &bytes[..bytes.len().min(limit.saturating_mul(4).saturating_add(4))];
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'\\' | b'"');
    let start = &bytes[..bytes.len().min(limit)];
    if start.iter().all(is_plain) {
        return [str::from_utf8(start).unwrap_or_default(), if start.len() < bytes.len() { "…" } else { "" }].concat();
    }
    let mut out = String::new();
    let mut shown = 0;
    for chunk in head.utf8_chunks() {
        let characters = chunk.valid().chars().map(Ok);
        for item in characters.chain(chunk.invalid().iter().copied().map(Err)) {
            if shown == limit {
                return out + "…";
            }
            shown += 1;
            match item {
                // `escape_debug` leaves alone exactly the characters that are safe to print.
                Ok(c) if !c.is_ascii() && c.escape_debug().len() == 1 => out.push(c),
                Ok(c) => c.encode_utf8(&mut [0; 4]).bytes().for_each(|b| escape_byte(b, &mut out)),
                Err(byte) => escape_byte(byte, &mut out),
            }
        }
    }
    out
}

/// One argument as it could be typed: quoted only if it has to be.
pub fn word(bytes: &[u8], limit: usize) -> String {
    let text = readable(bytes, limit);
    if text.is_empty() || text.bytes().any(|byte| matches!(byte, b' ' | b'\\' | b'\'')) {
        format!("\"{text}\"")
    } else {
        text
    }
}

/// A command on one short line.
pub fn summary(args: &[Bytes]) -> String {
    const MAX_WORDS: usize = 8;
    let mut words: Vec<String> = args.iter().take(MAX_WORDS).map(|arg| word(arg, 32)).collect();
    if args.len() > MAX_WORDS {
        words.push("…".to_owned());
    }
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_split_as_in_redis_cli() {
        let words = split(br#" set a"b c" 'it\'s' "\x00\n\q" "" "#).unwrap();
        assert_eq!(words, [&b"set"[..], b"ab c", b"it's", b"\0\nq", b""]);
    }

    #[test]
    fn quote_errors_count_characters_not_bytes() {
        assert_eq!(split("set 名字 \"a".as_bytes()), Err(QuoteError::Unclosed { column: 8 }));
        assert_eq!(split(b"get \"a\"b"), Err(QuoteError::NoSpaceAfter { column: 7 }));
    }

    #[test]
    fn every_byte_survives_quoting() {
        let bytes: Vec<u8> = (0..=255).chain("中文".bytes()).collect();
        assert_eq!(split(quote(&bytes).as_bytes()).unwrap(), std::slice::from_ref(&bytes));
        assert_eq!(split(word(&bytes, 999).as_bytes()).unwrap(), [bytes]);
        assert_eq!(readable("中文字".as_bytes(), 2), "中文…");
    }
}
