//! A scenario packed for a link. A teacher's lesson is packed in the same way.
//!
//! ```text
//! <version> . base64url( | CRC-64 of the rest, 8 bytes, little-endian | the scenario, deflated | )
//! ```
//!
//! The checksum is there because links get cut and changed on their way, and half a scenario would still run.

use std::io::Read;

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use crc64fast::Digest;
use flate2::{
    Compression,
    bufread::{DeflateDecoder, DeflateEncoder},
};

use super::error::Cause;

/// The version of the link format. The scenario inside has a version of its own.
const VERSION: u64 = 1;
/// The most characters in a link. Browsers take longer addresses, but chat and mail programs cut them.
pub const MAX_LINK_CHARACTERS: usize = 32_000;
/// Unpacking gives up at this size, so that no link can fill the memory.
const MAX_SCENARIO_BYTES: u64 = 64 << 20;
const CHECKSUM_BYTES: usize = 8;

/// Packs a scenario into text that is safe in an address. Fails if that would be too long.
pub fn pack(scenario: &str) -> Result<String, Cause> {
    let link = encode(scenario);
    check_length(&link)?;
    Ok(link)
}

/// The scenario that [`pack`] was given, whole or not at all.
pub fn unpack(link: &str) -> Result<String, Cause> {
    // A later version may allow longer links, so that is the better reason to give.
    without_version(link)?;
    check_length(link)?;
    match decode(link, MAX_SCENARIO_BYTES)? {
        Unpacked::Text(scenario) => Ok(scenario),
        Unpacked::TooLarge => Err(Cause::BrokenLink {}),
    }
}

/// What a sound link holds.
pub(crate) enum Unpacked {
    Text(String),
    /// More than its reader would take.
    TooLarge,
}

/// Packs any text, however long the link gets.
pub(crate) fn encode(text: &str) -> String {
    let deflated = deflate(text);
    let mut body = checksum(&deflated).to_vec();
    body.extend(deflated);
    format!("{VERSION}.{}", BASE64_URL_SAFE_NO_PAD.encode(body))
}

/// Undoes [`encode`], but stops once the text is longer than `max_bytes`.
pub(crate) fn decode(link: &str, max_bytes: u64) -> Result<Unpacked, Cause> {
    let body = BASE64_URL_SAFE_NO_PAD.decode(without_version(link)?).map_err(|_| Cause::BrokenLink {})?;
    let (stored_checksum, deflated) = body.split_first_chunk::<CHECKSUM_BYTES>().ok_or(Cause::BrokenLink {})?;
    if *stored_checksum != checksum(deflated) {
        return Err(Cause::BrokenLink {});
    }
    inflate(deflated, max_bytes).ok_or(Cause::BrokenLink {})
}

/// What follows the version. Fails unless that is one that we can read.
fn without_version(link: &str) -> Result<&str, Cause> {
    let (version, base64) = link.split_once('.').ok_or(Cause::BrokenLink {})?;
    let version: u64 = version.parse().map_err(|_| Cause::BrokenLink {})?;
    if version > VERSION {
        return Err(Cause::NewerVersion { version });
    }
    Ok(base64)
}

fn check_length(link: &str) -> Result<(), Cause> {
    if link.len() > MAX_LINK_CHARACTERS {
        return Err(Cause::LinkTooLarge { most: MAX_LINK_CHARACTERS });
    }
    Ok(())
}

fn checksum(bytes: &[u8]) -> [u8; CHECKSUM_BYTES] {
    let mut digest = Digest::new();
    digest.write(bytes);
    digest.sum64().to_le_bytes()
}

fn deflate(text: &str) -> Vec<u8> {
    let mut encoder = DeflateEncoder::new(text.as_bytes(), Compression::best());
    let mut deflated = Vec::new();
    encoder.read_to_end(&mut deflated).expect("memory can be read");
    deflated
}

/// `None` if the bytes are not deflated text.
fn inflate(deflated: &[u8], max_bytes: u64) -> Option<Unpacked> {
    let mut bytes = Vec::new();
    DeflateDecoder::new(deflated).take(max_bytes + 1).read_to_end(&mut bytes).ok()?;
    if bytes.len() as u64 > max_bytes {
        return Some(Unpacked::TooLarge);
    }
    String::from_utf8(bytes).ok().map(Unpacked::Text)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Later releases must open this link as it is.
    #[test]
    fn a_version_1_link_still_opens() {
        let link = include_str!("../../tests/engine/lab/fixtures/version-1.link");
        assert_eq!(unpack(link.trim()).unwrap(), include_str!("../../tests/engine/lab/fixtures/version-1.txt"));
    }

    /// tests/engine/released.rs plays these scenarios.
    #[test]
    fn the_first_releases_links_unpack_to_their_scenarios() {
        for name in ["7.0-replica", "textbook-rewrite"] {
            let read = |extension| std::fs::read_to_string(format!("tests/released/{name}.{extension}")).unwrap();
            let address = read("link");
            assert_eq!(unpack(address.trim().strip_prefix("#/lab?s=").unwrap()).unwrap(), read("txt"));
        }
    }

    #[test]
    fn a_link_opens_whole_or_not_at_all() {
        let link = pack("SET 名字 ada\n").unwrap();
        assert_eq!(unpack(&link).unwrap(), "SET 名字 ada\n");
        for cut in 0..link.len() {
            assert_eq!(unpack(&link[..cut]), Err(Cause::BrokenLink {}));
        }
        assert_eq!(unpack(&link.replacen('1', "2", 1)), Err(Cause::NewerVersion { version: 2 }));
    }
}
