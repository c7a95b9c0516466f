//! A scenario packed for a link: `<version>.<base64url>`, of a checksum and the deflated text.

use std::io::Read;

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use crc64fast::Digest;
use flate2::{
    Compression,
    bufread::{DeflateDecoder, DeflateEncoder},
};

use super::error::Cause;

const VERSION: u64 = 1;
/// Browsers take longer addresses, but chat and mail programs cut them.
pub const LONGEST_LINK: usize = 32_000;
const LONGEST_TEXT: u64 = 64 << 20;

fn checksum(bytes: &[u8]) -> [u8; 8] {
    let mut digest = Digest::new();
    digest.write(bytes);
    digest.sum64().to_le_bytes()
}

pub fn pack(scenario: &str) -> Result<String, Cause> {
    let mut packed = Vec::new();
    DeflateEncoder::new(scenario.as_bytes(), Compression::best()).read_to_end(&mut packed).expect("memory can be read");
    let link = format!("{VERSION}.{}", BASE64_URL_SAFE_NO_PAD.encode([&checksum(&packed)[..], &packed].concat()));
    (link.len() <= LONGEST_LINK).then_some(link).ok_or(Cause::LinkTooLarge { most: LONGEST_LINK })
}

pub fn unpack(link: &str) -> Result<String, Cause> {
    let (version, body) = link.split_once('.').ok_or(Cause::BrokenLink {})?;
    match version.parse::<u64>().map_err(|_| Cause::BrokenLink {})? {
        version if version > VERSION => return Err(Cause::NewerVersion { version }),
        _ if link.len() > LONGEST_LINK => return Err(Cause::LinkTooLarge { most: LONGEST_LINK }),
        _ => {}
    }
    let bytes = BASE64_URL_SAFE_NO_PAD.decode(body).unwrap_or_default();
    let packed =
        bytes.split_first_chunk::<8>().filter(|(sum, packed)| **sum == checksum(packed)).map(|(_, packed)| packed);
    let mut text = String::new();
    let read = DeflateDecoder::new(packed.ok_or(Cause::BrokenLink {})?).take(LONGEST_TEXT).read_to_string(&mut text);
    read.ok().filter(|&size| (size as u64) < LONGEST_TEXT).map(|_| text).ok_or(Cause::BrokenLink {})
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
