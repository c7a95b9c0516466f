//! Reads commands that Redis would refuse, because they were written or handled as text.
//!
//! ```text
//! *2 CR LF   $3 CR LF   DEL CR LF   $6 CR LF   北京 CR LF      as Redis writes it
//! *2 LF      $3 LF      DEL LF      $6 LF      北京 LF         other line ends
//! *2 CR LF   $3 CR LF   DEL CR LF   $2 CR LF   北京 CR LF      a length in characters
//! ```

use super::CRLF;
use crate::{
    format::{Bytes, number::parse_i64, resp::put_command},
    inspect::Outline,
};

/// What CR LF may have become. A lone CR is last, since others start with one.
const LINE_ENDS: [&[u8]; 4] = [CRLF, b"\n", b"\r\r\n", b"\r"];
/// The most bytes that a character takes in UTF-8.
const MAX_CHAR_SIZE: usize = 4;

/// What keeps a command from being read. Where there are several, the later one is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::inspect) enum Damage {
    /// A length counts characters, not bytes.
    Characters,
    /// The lines do not end in CR LF.
    LineEndings,
    /// Bytes that were not UTF-8 became U+FFFD, and are lost.
    Replaced,
}

/// What a tool for text did to the command at `offset`, if anything.
pub(in crate::inspect) fn damage_at(bytes: &[u8], offset: usize) -> Option<Damage> {
    let mut reader = Reader { rest: &bytes[offset..], damage: None };
    // Even a command that cannot be read to its end may show the damage.
    reader.read_command();
    reader.damage
}

/// Writes the commands anew from the first that Redis could not read. `None` if we cannot either, or bytes are lost.
pub(super) fn rewrite_commands(bytes: &[u8]) -> Option<Bytes> {
    let outline = Outline::of(bytes.to_vec());
    let mut rewritten = outline.bytes;
    rewritten.truncate(outline.whole);

    let mut reader = Reader { rest: &bytes[outline.whole..], damage: None };
    reader.skip_white_space();
    while !reader.rest.is_empty() {
        if reader.rest.starts_with(b"#") {
            rewritten.extend_from_slice(reader.read_annotation()?);
            rewritten.extend_from_slice(CRLF);
        } else {
            let args = reader.read_command()?;
            put_command(&mut rewritten, &args);
        }
        reader.skip_white_space();
    }
    if reader.damage == Some(Damage::Replaced) { None } else { Some(rewritten) }
}

/// A line such as `*3` or `$5`.
struct Header {
    number: usize,
    line_end: &'static [u8],
}

/// Reads commands whatever their line ends, and whether their lengths count bytes or characters.
struct Reader<'a> {
    rest: &'a [u8],
    /// The worst that it has met so far.
    damage: Option<Damage>,
}

impl<'a> Reader<'a> {
    fn note(&mut self, damage: Damage) {
        self.damage = self.damage.max(Some(damage));
    }

    fn skip_white_space(&mut self) {
        self.rest = self.rest.trim_ascii_start();
    }

    /// Reads a line such as `#TS:1700000000`, up to its line end.
    fn read_annotation(&mut self) -> Option<&'a [u8]> {
        let length = self.rest.iter().position(|&byte| byte == b'\r' || byte == b'\n')?;
        let (line, rest) = self.rest.split_at(length);
        self.rest = rest;
        Some(line)
    }

    /// Reads `mark`, a number and any line end.
    fn read_header(&mut self, mark: u8) -> Option<Header> {
        let line = self.rest.strip_prefix(&[mark])?;
        let digit_count = line.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = line.split_at(digit_count);
        let line_end = LINE_ENDS.into_iter().find(|line_end| rest.starts_with(line_end))?;
        self.rest = &rest[line_end.len()..];
        let number = usize::try_from(parse_i64(digits)?).ok()?;
        Some(Header { number, line_end })
    }

    /// Reads the arguments of a command. All its lines must end as the first does.
    fn read_command(&mut self) -> Option<Vec<&'a [u8]>> {
        let Header { number: count, line_end } = self.read_header(b'*')?;
        // Without an argument after it, a lone CR may be no more than a file that was cut there.
        if !self.rest.starts_with(b"$") {
            return None;
        }
        if line_end != CRLF {
            self.note(Damage::LineEndings);
        }
        let mut args = Vec::new();
        for _ in 0..count {
            args.push(self.read_argument(line_end)?);
        }
        Some(args)
    }

    fn read_argument(&mut self, line_end: &[u8]) -> Option<&'a [u8]> {
        let header = self.read_header(b'$')?;
        if header.line_end != line_end {
            return None;
        }
        let argument = match self.peek_bytes(header.number, line_end) {
            Some(bytes) => bytes,
            None => {
                let text = self.peek_characters(header.number, line_end)?;
                let has_lost_bytes = text.contains(char::REPLACEMENT_CHARACTER);
                self.note(if has_lost_bytes { Damage::Replaced } else { Damage::Characters });
                text.as_bytes()
            }
        };
        self.rest = &self.rest[argument.len() + line_end.len()..];
        Some(argument)
    }

    /// The next `count` bytes, if the line ends after them.
    fn peek_bytes(&self, count: usize, line_end: &[u8]) -> Option<&'a [u8]> {
        let (bytes, after) = self.rest.split_at_checked(count)?;
        after.starts_with(line_end).then_some(bytes)
    }

    /// The next `count` characters, if the line ends after them.
    fn peek_characters(&self, count: usize, line_end: &[u8]) -> Option<&'a str> {
        // One character more is needed to see where the last one ends.
        let max_size = count.saturating_add(1).saturating_mul(MAX_CHAR_SIZE);
        let window = &self.rest[..self.rest.len().min(max_size)];
        let text = window.utf8_chunks().next()?.valid();
        for size in [size_of_characters(text, count), size_of_utf16_units(text, count)] {
            if let Some(size) = size
                && self.rest[size..].starts_with(line_end)
            {
                return Some(&text[..size]);
            }
        }
        None
    }
}

/// How many bytes the first `count` characters of `text` take, if it has more than those.
fn size_of_characters(text: &str, count: usize) -> Option<usize> {
    let (offset, _next) = text.char_indices().nth(count)?;
    Some(offset)
}

/// How many bytes the first `count` UTF-16 units of `text` take, if it has more than those.
/// JavaScript and Java give lengths in these units, of which a character beyond U+FFFF has two.
fn size_of_utf16_units(text: &str, count: usize) -> Option<usize> {
    let mut units = 0;
    for (offset, character) in text.char_indices() {
        units += character.len_utf16();
        if units > count {
            return Some(offset);
        }
    }
    None
}
