//! Redis's strings and numbers as JSON values, and ways to write arrays and objects a piece at a time.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

const HEX_DIGITS: &[u8; 16] = b"0123456789abcdef";

/// A Redis string: a JSON string if the bytes are UTF-8, otherwise `{"hex": "…"}`.
pub(super) fn text(bytes: &[u8]) -> Json {
    match str::from_utf8(bytes) {
        Ok(text) => Json::from(text),
        Err(_) => json!({ "hex": hex(bytes) }),
    }
}

fn hex(bytes: &[u8]) -> String {
    let mut digits = String::with_capacity(2 * bytes.len());
    for &byte in bytes {
        digits.push(char::from(HEX_DIGITS[usize::from(byte >> 4)]));
        digits.push(char::from(HEX_DIGITS[usize::from(byte & 0x0F)]));
    }
    digits
}

/// A floating-point number. JSON has no infinities and no NaN, so those are the strings `inf`, `-inf` and `nan`.
pub(super) fn double(number: f64) -> Json {
    if number.is_finite() { Json::from(number) } else { Json::from(number.to_string().to_ascii_lowercase()) }
}

/// An integer from a file, which is either a `u64` or an `i64`.
pub(super) fn integer(number: i128) -> Json {
    match u64::try_from(number) {
        Ok(unsigned) => Json::from(unsigned),
        Err(_) => Json::from(number as i64),
    }
}

/// Writes an array, with each item on a line of its own.
pub(super) struct ArrayWriter {
    is_empty: bool,
}

impl ArrayWriter {
    /// Writes the opening bracket.
    pub(super) fn begin(out: &mut impl Write) -> io::Result<ArrayWriter> {
        out.write_all(b"[")?;
        Ok(ArrayWriter { is_empty: true })
    }

    /// Writes what comes before an item. The caller then writes the item.
    pub(super) fn begin_item(&mut self, out: &mut impl Write) -> io::Result<()> {
        let separator: &[u8] = if self.is_empty { b"\n" } else { b",\n" };
        self.is_empty = false;
        out.write_all(separator)
    }

    /// Writes a whole item.
    pub(super) fn item(&mut self, out: &mut impl Write, item: &Json) -> io::Result<()> {
        self.begin_item(out)?;
        write!(out, "{item}")
    }

    /// Writes the closing bracket.
    pub(super) fn end(self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(b"]")
    }
}

/// Writes the fields of `object`, of which there must be at least one, and the name of one more.
/// The caller writes that field's value and the closing brace.
pub(super) fn begin_object(out: &mut impl Write, object: &Json, next_field: &str) -> io::Result<()> {
    let closed = object.to_string();
    let unclosed = closed.strip_suffix('}').expect("callers pass an object");
    write!(out, "{unclosed},\"{next_field}\":")
}
