//! Unpacks a gzip file. Redis neither writes nor reads these, but backups of its files often come as one.
//!
//! A file is one or more members, each of which `flate2` checks and inflates:
//!
//! ```text
//! +----------+-------+---------+--------------------+----------------+------------+----------+
//! | 1F 8B 08 | flags | 6 bytes | [name and so on]   | deflated bytes | CRC-32 u32 | size u32 |      little-endian
//! +----------+-------+---------+--------------------+----------------+------------+----------+
//! ```

use std::io::Read;

use flate2::bufread::MultiGzDecoder;

use super::Bytes;

/// All the members, joined. `None` if one is damaged, or they hold more than `max_size` bytes.
pub fn decompress(file: &[u8], max_size: usize) -> Option<Bytes> {
    // A small file can hold a huge one. One byte past the limit shows that, without unpacking the rest.
    let read_limit = (max_size as u64).saturating_add(1);
    let mut contents = Bytes::new();
    MultiGzDecoder::new(file).take(read_limit).read_to_end(&mut contents).ok()?;
    if contents.len() <= max_size { Some(contents) } else { None }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::{Compression, Crc, GzBuilder};

    use super::*;

    const FLAGS_OFFSET: usize = 3;
    const HAS_HEADER_CRC: u8 = 0b10;
    const FIXED_HEADER_SIZE: usize = 10;

    fn member(builder: GzBuilder, text: &str) -> Bytes {
        let mut encoder = builder.write(Bytes::new(), Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn members_are_joined_whatever_their_headers_hold() {
        let full = member(GzBuilder::new().extra([0, 1, 0]).filename("dump.rdb").comment("nightly"), "one ");
        let mut summed = member(GzBuilder::new(), "two");
        summed[FLAGS_OFFSET] |= HAS_HEADER_CRC;
        let mut crc = Crc::new();
        crc.update(&summed[..FIXED_HEADER_SIZE]);
        let sum = crc.sum() as u16;
        summed.splice(FIXED_HEADER_SIZE..FIXED_HEADER_SIZE, sum.to_le_bytes());
        let file = [full, member(GzBuilder::new(), ""), summed].concat();
        assert_eq!(decompress(&file, 7).unwrap(), b"one two");
        assert_eq!(decompress(&file, 6), None);
    }

    #[test]
    fn a_wrong_header_checksum_is_refused() {
        let mut file = member(GzBuilder::new(), "text");
        file[FLAGS_OFFSET] |= HAS_HEADER_CRC;
        file.splice(FIXED_HEADER_SIZE..FIXED_HEADER_SIZE, [0, 0]);
        assert_eq!(decompress(&file, 100), None);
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
