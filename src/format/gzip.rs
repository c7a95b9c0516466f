//! The wrapping of a gzip file. flate2's own would add 16 KB of checksum tables to the page.
//!
//! ```text
//! per member: 1F 8B 08, flags, 6 bytes, the fields that the flags name | deflated | CRC-32, size      little-endian
//! ```

use std::{io::Read, sync::LazyLock};

use crc::{CRC_32_ISO_HDLC, Crc, Table};
use flate2::bufread::DeflateDecoder;

use super::Bytes;

/// Zip uses it too. As with Redis's CRC, the table is worked out at first use.
pub static CRC32: LazyLock<Crc<u32, Table<16>>> = LazyLock::new(|| Crc::<u32, Table<16>>::new(&CRC_32_ISO_HDLC));

const HAS_HEADER_CRC: u8 = 2;
const HAS_EXTRA: u8 = 4;
const HAS_NAME: u8 = 8;
const HAS_COMMENT: u8 = 16;

fn after_header(member: &[u8]) -> Option<&[u8]> {
    let (&[0x1F, 0x8B, 8, flags @ ..32, ..], mut rest) = member.split_first_chunk::<10>()? else { return None };
    if flags & HAS_EXTRA != 0 {
        let (&size, extra) = rest.split_first_chunk()?;
        rest = extra.get(u16::from_le_bytes(size).into()..)?;
    }
    for _ in 0..(flags & (HAS_NAME | HAS_COMMENT)).count_ones() {
        rest = &rest[rest.iter().position(|&byte| byte == 0)? + 1..];
    }
    rest.get(if flags & HAS_HEADER_CRC != 0 { 2.. } else { 0.. })
}

/// All the members, joined. `None` if one is damaged, or they hold more than `most` bytes.
pub fn decompress(mut file: &[u8], most: usize) -> Option<Bytes> {
    let mut out = Bytes::new();
    loop {
        let (start, mut inflater) = (out.len(), DeflateDecoder::new(after_header(file)?));
        inflater.by_ref().take((most - start) as u64 + 1).read_to_end(&mut out).ok()?;
        let footer = [CRC32.checksum(&out[start..]), (out.len() - start) as u32].map(u32::to_le_bytes);
        file = inflater.into_inner().strip_prefix(footer.as_flattened()).filter(|_| out.len() <= most)?;
        if file.is_empty() {
            return Some(out);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::{Compression, GzBuilder};

    use super::*;

    fn member(builder: GzBuilder, text: &str) -> Bytes {
        let mut encoder = builder.write(Bytes::new(), Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn members_are_joined_whatever_their_headers_hold() {
        let full = member(GzBuilder::new().extra([0, 1, 0]).filename("dump.rdb").comment("nightly"), "one ");
        let mut summed = member(GzBuilder::new(), "two");
        summed[3] |= HAS_HEADER_CRC;
        let sum = CRC32.checksum(&summed[..10]) as u16;
        summed.splice(10..10, sum.to_le_bytes());
        let file = [full, member(GzBuilder::new(), ""), summed].concat();
        assert_eq!(decompress(&file, 7).unwrap(), b"one two");
        assert_eq!(decompress(&file, 6), None);
    }

    #[test]
    fn a_cut_or_changed_file_is_refused() {
        let file = member(GzBuilder::new().filename("a"), "some text, some text");
        for at in 0..file.len() {
            assert_eq!(decompress(&file[..at], 100), None);
        }
        for at in file.len() - 8..file.len() {
            let mut changed = file.clone();
            changed[at] ^= 1;
            assert_eq!(decompress(&changed, 100), None);
        }
    }
}
