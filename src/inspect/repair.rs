//! Repaired copies. A change is undone only if the result then reads to its end, checksum included.

use super::{Kind, MAX_FILE_SIZE, Outline, Words, name};
use crate::format::{Bytes, gzip, number::parse_i64, rdb, resp::put_command};

pub const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
const CRLF: &[u8] = b"\r\n";
const LINE_ENDS: [&[u8]; 4] = [CRLF, b"\n", b"\r\r\n", b"\r"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Remedy {
    /// Keep this many bytes, as `redis-check-aof --fix` would.
    Cut(usize),
    /// Undo what a tool for text did.
    Undo,
    Gunzip,
}

impl Remedy {
    pub fn word(self, words: Words) -> String {
        let size = if let Remedy::Cut(size) = self { size } else { 0 };
        words(&format!("remedy-{}", name(self)), &[("size", size.into())])
    }

    /// `None` if a gzip file is itself damaged, or holds more than can be opened.
    pub fn apply(self, bytes: &[u8]) -> Option<Bytes> {
        match self {
            Remedy::Cut(size) => Some(bytes[..size].to_vec()),
            Remedy::Undo => undo(bytes),
            Remedy::Gunzip => gzip::decompress(bytes, MAX_FILE_SIZE),
        }
    }
}

fn if_sound(bytes: Bytes) -> Option<Bytes> {
    let outline = Outline::of(bytes);
    let sound = outline.problem.is_none() && outline.wrong_checksum().is_none() && outline.kind != Kind::Empty;
    sound.then_some(outline.bytes)
}

pub fn undo(bytes: &[u8]) -> Option<Bytes> {
    let decoded = from_utf16(bytes);
    let text = decoded.as_deref().unwrap_or(bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes));
    let without_returns = || (0..text.len()).filter(|&at| !text[at..].starts_with(CRLF)).map(|at| text[at]).collect();
    if_sound(text.to_vec())
        .or_else(|| if_sound(without_returns()))
        .or_else(|| if rdb::has_magic(text) { if_sound(from_latin1(text)?) } else { from_latin1_text(text) })
        .or_else(|| if_sound(rebuild(text)?))
}

/// As UTF-8, if a byte-order mark or the zero beside the first character says that it is UTF-16.
pub fn from_utf16(bytes: &[u8]) -> Option<Bytes> {
    let (unit, body): (fn([u8; 2]) -> u16, _) = match bytes {
        [0xFF, 0xFE, body @ ..] | body @ [1..=255, 0, 1..=255, 0, ..] => (u16::from_le_bytes, body),
        [0xFE, 0xFF, body @ ..] | body @ [0, 1..=255, 0, 1..=255, ..] => (u16::from_be_bytes, body),
        _ => return None,
    };
    let units = body.as_chunks().0.iter().map(|&pair| unit(pair));
    Some(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect::<String>().into_bytes())
}

/// The bytes that were read as Latin-1 and saved as UTF-8.
fn from_latin1(bytes: &[u8]) -> Option<Bytes> {
    str::from_utf8(bytes).ok()?.chars().map(|c| u8::try_from(c).ok()).collect()
}

/// The same for commands. With no checksum to confirm it, the result has to be text as well as sound.
pub fn from_latin1_text(bytes: &[u8]) -> Option<Bytes> {
    if_sound(from_latin1(bytes).filter(|original| str::from_utf8(original).is_ok())?)
}

/// What keeps a command from being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Damage {
    /// A length counts characters, not bytes.
    Characters,
    LineEndings,
    /// Bytes that were not UTF-8 became U+FFFD, and are lost.
    Replaced,
}

pub fn damage_at(bytes: &[u8], at: usize) -> Option<Damage> {
    let mut reader = Lenient { rest: &bytes[at..], damage: None };
    reader.command();
    reader.damage
}

/// Writes the commands anew from the first that cannot be read.
fn rebuild(bytes: &[u8]) -> Option<Bytes> {
    let Outline { whole, bytes: mut out, .. } = Outline::of(bytes.to_vec());
    out.truncate(whole);
    let mut reader = Lenient { rest: bytes[whole..].trim_ascii_start(), damage: None };
    while !reader.rest.is_empty() {
        if reader.rest[0] == b'#' {
            let (line, rest) = reader.rest.split_at(reader.rest.iter().position(|b| CRLF.contains(b))?);
            out.extend([line, CRLF].concat());
            reader.rest = rest;
        } else {
            put_command(&mut out, &reader.command()?);
        }
        reader.rest = reader.rest.trim_ascii_start();
    }
    (reader.damage != Some(Damage::Replaced)).then_some(out)
}

/// Reads commands whatever their line ends, and whether their lengths count bytes or characters.
struct Lenient<'a> {
    rest: &'a [u8],
    damage: Option<Damage>,
}

impl<'a> Lenient<'a> {
    fn note(&mut self, damage: Damage) {
        self.damage = self.damage.max(Some(damage));
    }

    /// The number after `mark`, and the line end after that.
    fn header(&mut self, mark: u8) -> Option<(usize, &'static [u8])> {
        let line = self.rest.strip_prefix(&[mark])?;
        let (digits, rest) = line.split_at(line.iter().take_while(|b| b.is_ascii_digit()).count());
        let end = LINE_ENDS.into_iter().find(|end| rest.starts_with(end))?;
        self.rest = &rest[end.len()..];
        Some((usize::try_from(parse_i64(digits)?).ok()?, end))
    }

    fn command(&mut self) -> Option<Vec<&'a [u8]>> {
        let (count, end) = self.header(b'*').filter(|_| self.rest.starts_with(b"$"))?;
        if end != CRLF {
            self.note(Damage::LineEndings);
        }
        (0..count).map(|_| self.argument(end)).collect()
    }

    fn argument(&mut self, end: &[u8]) -> Option<&'a [u8]> {
        let (length, _) = self.header(b'$').filter(|(_, its_end)| *its_end == end)?;
        let rest = self.rest;
        let fits = |size: &usize| rest.get(*size..).is_some_and(|after| after.starts_with(end));
        let size = Some(length).filter(fits).or_else(|| {
            let text = rest[..rest.len().min(length.saturating_mul(4).saturating_add(4))].utf8_chunks().next()?.valid();
            // JavaScript and Java count a character beyond U+FFFF as two.
            let units = text.char_indices().flat_map(|(at, c)| std::iter::repeat_n(at, c.len_utf16()));
            let sizes = [text.char_indices().nth(length).map(|(at, _)| at), units.into_iter().nth(length)];
            let size = sizes.into_iter().flatten().find(fits)?;
            self.note(if text[..size].contains(char::REPLACEMENT_CHARACTER) {
                Damage::Replaced
            } else {
                Damage::Characters
            });
            Some(size)
        })?;
        self.rest = &rest[size + end.len()..];
        Some(&rest[..size])
    }
}
