//! redis-cli's quoting, both ways: a typed line into arguments (`sdssplitargs`), and bytes into a quoted string
//! (`sdscatrepr`). Inline requests and the AOF manifest use the same rules.
//!
//! ```text
//! plain        ends at white space, and has no escapes
//! "a b\n"      \n \r \t \a \b are control characters, \x41 is any byte, and \ before anything else is dropped
//! 'it\'s'      only \' is an escape
//! ```
//!
//! [`readable`], [`word`] and [`summary`] are ours, for showing arguments to a person.

use std::fmt::Write;

use super::{Bytes, number::is_space};

/// Shows that text was cut short.
const ELLIPSIS: &str = "…";
/// The most bytes that a character takes in UTF-8.
const MAX_CHAR_SIZE: usize = 4;

/// A byte that is written as a backslash and a letter.
struct Escape {
    byte: u8,
    letter: u8,
}

const BELL: u8 = 0x07;
const BACKSPACE: u8 = 0x08;
const ESCAPES: [Escape; 7] = [
    Escape { byte: b'\n', letter: b'n' },
    Escape { byte: b'\r', letter: b'r' },
    Escape { byte: b'\t', letter: b't' },
    Escape { byte: BELL, letter: b'a' },
    Escape { byte: BACKSPACE, letter: b'b' },
    Escape { byte: b'\\', letter: b'\\' },
    Escape { byte: b'"', letter: b'"' },
];

/// Why a line could not be split. Columns count characters from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuoteError {
    /// The quote at this column is never closed.
    Unclosed { column: usize },
    /// Something other than white space follows the closing quote at this column.
    NoSpaceAfter { column: usize },
}

/// `sdssplitargs`: the arguments of a typed line, with their quotes and escapes undone.
pub fn split(line: &[u8]) -> Result<Vec<Bytes>, QuoteError> {
    let mut splitter = Splitter { line, at: 0 };
    let mut words = Vec::new();
    while let Some(byte) = splitter.peek() {
        if is_space(byte) {
            splitter.at += 1;
        } else {
            words.push(splitter.read_word()?);
        }
    }
    Ok(words)
}

/// A position in a line that is being split.
struct Splitter<'a> {
    line: &'a [u8],
    at: usize,
}

impl Splitter<'_> {
    fn peek(&self) -> Option<u8> {
        self.line.get(self.at).copied()
    }

    fn column_of(&self, offset: usize) -> usize {
        String::from_utf8_lossy(&self.line[..offset]).chars().count() + 1
    }

    /// Reads one argument. A quote may open in the middle of it, but the closing quote ends it.
    fn read_word(&mut self) -> Result<Bytes, QuoteError> {
        let mut word = Bytes::new();
        while let Some(byte) = self.peek() {
            match byte {
                b' ' | b'\t' | b'\r' | b'\n' => break,
                b'"' | b'\'' => {
                    self.read_quoted(byte, &mut word)?;
                    break;
                }
                _ => {
                    word.push(byte);
                    self.at += 1;
                }
            }
        }
        Ok(word)
    }

    /// Reads from an opening `quote` through the closing one, and appends what is between them to `word`.
    fn read_quoted(&mut self, quote: u8, word: &mut Bytes) -> Result<(), QuoteError> {
        let opening = self.at;
        self.at += 1;
        loop {
            match self.peek() {
                None => return Err(QuoteError::Unclosed { column: self.column_of(opening) }),
                Some(byte) if byte == quote => break,
                Some(_) => word.push(self.read_quoted_byte(quote)),
            }
        }

        let closing = self.at;
        self.at += 1;
        if self.peek().is_some_and(|byte| !is_space(byte)) {
            return Err(QuoteError::NoSpaceAfter { column: self.column_of(closing) });
        }
        Ok(())
    }

    /// Reads a byte inside quotes, or an escape that stands for one. The line must not be at its end.
    fn read_quoted_byte(&mut self, quote: u8) -> u8 {
        let rest = &self.line[self.at..];
        if quote == b'"' {
            if let [b'\\', b'x', high, low, ..] = *rest
                && let Some(byte) = hex_byte(high, low)
            {
                self.at += 4;
                return byte;
            }
            if let [b'\\', letter, ..] = *rest {
                self.at += 2;
                return unescape(letter);
            }
        } else if rest.starts_with(br"\'") {
            self.at += 2;
            return b'\'';
        }
        self.at += 1;
        rest[0]
    }
}

/// The byte that two hexadecimal digits spell.
pub fn hex_byte(high: u8, low: u8) -> Option<u8> {
    let high = char::from(high).to_digit(16)?;
    let low = char::from(low).to_digit(16)?;
    Some((16 * high + low) as u8)
}

/// The byte that a backslash and `letter` stand for.
fn unescape(letter: u8) -> u8 {
    match ESCAPES.iter().find(|escape| escape.letter == letter) {
        Some(escape) => escape.byte,
        None => letter,
    }
}

fn is_printable_ascii(byte: u8) -> bool {
    matches!(byte, b' '..=b'~')
}

/// Appends `byte` as it is written between double quotes.
fn push_escaped(out: &mut String, byte: u8) {
    if let Some(escape) = ESCAPES.iter().find(|escape| escape.byte == byte) {
        out.push('\\');
        out.push(char::from(escape.letter));
    } else if is_printable_ascii(byte) {
        out.push(char::from(byte));
    } else {
        write!(out, "\\x{byte:02x}").expect("writing to a string cannot fail");
    }
}

/// `sdscatrepr`: how redis-cli prints a string. Everything outside ASCII is escaped.
pub fn quote(bytes: &[u8]) -> String {
    let mut out = String::from('"');
    for &byte in bytes {
        push_escaped(&mut out, byte);
    }
    out.push('"');
    out
}

/// Escapes as [`quote`] does, but keeps readable text such as Chinese, and stops after `max_chars` characters.
pub fn readable(bytes: &[u8], max_chars: usize) -> String {
    // A short cut for most strings, which are ASCII with nothing to escape.
    let start = &bytes[..bytes.len().min(max_chars)];
    let is_plain = |&byte: &u8| is_printable_ascii(byte) && byte != b'\\' && byte != b'"';
    if start.iter().all(is_plain) {
        let text = str::from_utf8(start).expect("ASCII is UTF-8");
        let ending = if start.len() < bytes.len() { ELLIPSIS } else { "" };
        return [text, ending].concat();
    }

    // One character more than is shown tells whether there are more, so a huge string need not be decoded.
    let max_size = max_chars.saturating_add(1).saturating_mul(MAX_CHAR_SIZE);
    let head = &bytes[..bytes.len().min(max_size)];
    let mut out = String::new();
    let mut shown = 0;
    for chunk in head.utf8_chunks() {
        for character in chunk.valid().chars() {
            if shown == max_chars {
                return out + ELLIPSIS;
            }
            push_readable(&mut out, character);
            shown += 1;
        }
        for &byte in chunk.invalid() {
            if shown == max_chars {
                return out + ELLIPSIS;
            }
            push_escaped(&mut out, byte);
            shown += 1;
        }
    }
    out
}

/// Appends `character` itself if it is safe to print, and otherwise the escapes of its bytes.
fn push_readable(out: &mut String, character: char) {
    // `escape_debug` leaves alone exactly the characters that are safe to print.
    if !character.is_ascii() && character.escape_debug().len() == 1 {
        out.push(character);
        return;
    }
    let mut buffer = [0; MAX_CHAR_SIZE];
    for byte in character.encode_utf8(&mut buffer).bytes() {
        push_escaped(out, byte);
    }
}

/// One argument as it could be typed, quoted only if it has to be. It stops after `max_chars` characters.
pub fn word(bytes: &[u8], max_chars: usize) -> String {
    let text = readable(bytes, max_chars);
    // A double quote has been escaped, so its backslash is found.
    let needs_quotes = text.is_empty() || text.bytes().any(|byte| matches!(byte, b' ' | b'\\' | b'\''));
    if needs_quotes { format!("\"{text}\"") } else { text }
}

/// A command on one short line.
pub fn summary(args: &[Bytes]) -> String {
    const MAX_WORDS: usize = 8;
    const MAX_CHARS_PER_WORD: usize = 32;
    let mut words: Vec<String> = args.iter().take(MAX_WORDS).map(|arg| word(arg, MAX_CHARS_PER_WORD)).collect();
    if args.len() > MAX_WORDS {
        words.push(ELLIPSIS.to_owned());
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
