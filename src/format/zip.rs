//! A zip archive of files stored as they are.
//!
//! ```text
//! per file: local header, name, bytes | per file: directory entry, name | end record      little-endian
//! ```

use std::borrow::Cow;

use super::gzip::CRC32;

/// Version 1.0, names in UTF-8, no compression, and the earliest date there is: 1 January 1980.
const COMMON: [u8; 10] = [10, 0, 0, 8, 0, 0, 0, 0, 0x21, 0];

/// The archive in pieces, so that no file is copied. `None` beyond the format's 4 GiB or 65,535 files.
pub fn pieces<'a>(files: &[(&str, &'a [u8])]) -> Option<Vec<Cow<'a, [u8]>>> {
    let (mut pieces, mut directory, mut offset) = (Vec::new(), Vec::new(), 0u32);
    for &(name, bytes) in files {
        let (size, name_size) = (u32::try_from(bytes.len()).ok()?, u16::try_from(name.len()).ok()?);
        let sizes = [CRC32.checksum(bytes), size, size, name_size.into()].map(u32::to_le_bytes).concat();
        let header = [&b"PK\x03\x04"[..], &COMMON, &sizes, name.as_bytes()].concat();
        directory.extend(
            [&b"PK\x01\x02\x0A\0"[..], &COMMON, &sizes, &[0; 10], &offset.to_le_bytes(), name.as_bytes()].concat(),
        );
        offset = offset.checked_add(header.len() as u32)?.checked_add(size)?;
        pieces.extend([header.into(), bytes.into()]);
    }
    let count = u16::try_from(files.len()).ok()?.to_le_bytes();
    let size = (directory.len() as u32).to_le_bytes();
    let end = [&b"PK\x05\x06\0\0\0\0"[..], &count, &count, &size, &offset.to_le_bytes(), &[0, 0]].concat();
    pieces.extend([directory.into(), end.into()]);
    Some(pieces)
}
