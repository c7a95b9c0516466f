//! Repaired copies of damaged files.
//!
//! Cutting off a bad end mirrors `redis-check-aof --fix`. Redis has nothing like the other repairs, which undo what a
//! tool for text did. Each is a guess, so it counts only if the result then reads to its end, checksum included.

mod lenient;

pub(super) use lenient::{Damage, damage_at};

use super::{Arg, Kind, MAX_FILE_SIZE, Outline, Words, name};
use crate::format::{Bytes, gzip, rdb};

/// U+FEFF in UTF-8, which some editors put at the start of a file.
pub(super) const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
const CRLF: &[u8] = b"\r\n";

/// A way to make a sound copy of a damaged file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Remedy {
    /// Keep this many bytes, as `redis-check-aof --fix` would.
    Cut(usize),
    /// Undo what a tool for text did.
    Undo,
    /// Decompress a gzip file.
    Gunzip,
}

impl Remedy {
    /// The sentence that offers this repair.
    pub fn word(self, words: Words) -> String {
        let size = match self {
            Remedy::Cut(size) => size,
            // Their messages name no size.
            Remedy::Undo | Remedy::Gunzip => 0,
        };
        words(&format!("remedy-{}", name(self)), &[("size", Arg::Number(size))])
    }

    /// Makes the repaired copy of the file that this remedy was offered for.
    ///
    /// `None` if a gzip file is itself damaged, or holds more than can be opened.
    pub fn apply(self, bytes: &[u8]) -> Option<Bytes> {
        match self {
            Remedy::Cut(size) => Some(bytes[..size].to_vec()),
            Remedy::Undo => undo(bytes),
            Remedy::Gunzip => gzip::decompress(bytes, MAX_FILE_SIZE),
        }
    }
}

/// The file as it was before a tool for text changed it, if one of our guesses gives a sound file.
pub(super) fn undo(bytes: &[u8]) -> Option<Bytes> {
    let decoded = from_utf16(bytes);
    let text = match &decoded {
        Some(decoded) => decoded,
        None => bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes),
    };
    if let Some(original) = if_sound(text.to_vec()) {
        return Some(original);
    }
    if let Some(original) = if_sound(crlf_to_lf(text)) {
        return Some(original);
    }
    if let Some(original) = undo_latin1(text) {
        return Some(original);
    }
    if_sound(lenient::rewrite_commands(text)?)
}

/// Gives the bytes back if they are a file that reads to its end, with no wrong checksum.
fn if_sound(bytes: Bytes) -> Option<Bytes> {
    let outline = Outline::of(bytes);
    let is_sound = outline.kind != Kind::Empty && outline.problem.is_none() && outline.wrong_checksum().is_none();
    is_sound.then_some(outline.bytes)
}

/// Takes out the carriage return before each line feed, which a transfer in text mode puts there.
fn crlf_to_lf(bytes: &[u8]) -> Bytes {
    let mut converted = Vec::with_capacity(bytes.len());
    for (at, &byte) in bytes.iter().enumerate() {
        if !bytes[at..].starts_with(CRLF) {
            converted.push(byte);
        }
    }
    converted
}

/// The text as UTF-8, if a byte-order mark or the zeros beside its first characters say that it is UTF-16.
pub(super) fn from_utf16(bytes: &[u8]) -> Option<Bytes> {
    match bytes {
        [0xFF, 0xFE, text @ ..] => Some(decode_utf16(text, u16::from_le_bytes)),
        [0xFE, 0xFF, text @ ..] => Some(decode_utf16(text, u16::from_be_bytes)),
        [1..=255, 0, 1..=255, 0, ..] => Some(decode_utf16(bytes, u16::from_le_bytes)),
        [0, 1..=255, 0, 1..=255, ..] => Some(decode_utf16(bytes, u16::from_be_bytes)),
        _ => None,
    }
}

fn decode_utf16(bytes: &[u8], read_unit: fn([u8; 2]) -> u16) -> Bytes {
    let (pairs, _odd_byte) = bytes.as_chunks();
    let units = pairs.iter().map(|&pair| read_unit(pair));
    let mut text = String::new();
    for character in char::decode_utf16(units) {
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    text.into_bytes()
}

/// The original of a file that was read as Latin-1 and saved as UTF-8, if that gives a sound one.
fn undo_latin1(bytes: &[u8]) -> Option<Bytes> {
    if rdb::has_magic(bytes) { if_sound(to_latin1(bytes)?) } else { undo_latin1_in_commands(bytes) }
}

/// The original of an AOF that was read as Latin-1 and saved as UTF-8.
/// With no checksum to confirm it, the result has to be text as well as sound.
pub(super) fn undo_latin1_in_commands(bytes: &[u8]) -> Option<Bytes> {
    let original = to_latin1(bytes)?;
    if str::from_utf8(&original).is_ok() { if_sound(original) } else { None }
}

/// One byte for each character, if the bytes are UTF-8 with no character beyond U+00FF.
fn to_latin1(bytes: &[u8]) -> Option<Bytes> {
    let text = str::from_utf8(bytes).ok()?;
    text.chars().map(|character| u8::try_from(character).ok()).collect()
}
