//! From the bytes of a file to its text, whichever way an editor saved it.

use crate::lab::error::{Cause, Error};

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. Other bytes are offered to `gbk`,
/// which differs between the browser and the command line.
pub fn decode(bytes: &[u8], gbk: impl Fn(&[u8]) -> Option<String>) -> Result<String, Error> {
    if is_rdb_or_aof(bytes) {
        return Err(Cause::DataFile {}.at(None));
    }
    match bytes {
        [0xFF, 0xFE, body @ ..] => decode_utf16(body, u16::from_le_bytes),
        [0xFE, 0xFF, body @ ..] => decode_utf16(body, u16::from_be_bytes),
        // There is no mark, but a scenario begins with an ASCII character, which in UTF-16 has a zero byte beside it.
        [1..=255, 0, ..] => decode_utf16(bytes, u16::from_le_bytes),
        [0, 1..=255, ..] => decode_utf16(bytes, u16::from_be_bytes),
        _ => decode_utf8_or_gbk(bytes, gbk),
    }
}

/// An RDB begins with its name and version, and an AOF with a RESP array of a few strings.
fn is_rdb_or_aof(bytes: &[u8]) -> bool {
    bytes.starts_with(b"REDIS0") || matches!(bytes, [b'*', b'1'..=b'9', b'\r', b'\n', b'$', ..])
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

#[cfg(test)]
mod tests {
    use super::*;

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
}
