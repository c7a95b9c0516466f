//! Writes a zip archive, so that the page can offer several files as one download. Nothing is compressed, and the
//! Zip64 extension for huge archives is left out. Redis has no part in this.
//!
//! ```text
//! archive           local header, bytes ... | directory entry ... | end record
//!
//! local header      "PK" 03 04 | description | name
//! directory entry   "PK" 01 02 | made by u16 | description | 10 unused bytes | offset of local header u32 | name
//! end record        "PK" 05 06 | 4 unused bytes | files u16 | files u16 | size of directory u32 | its offset u32 |
//!                   size of comment u16
//!
//! description       version u16 | flags u16 | method u16 | time u16 | date u16 | CRC-32 u32 | stored size u32 |
//!                   original size u32 | size of name u16 | size of extra field u16
//! ```
//!
//! All numbers are little-endian.

use std::borrow::Cow;

use flate2::Crc;

use super::Bytes;

const LOCAL_HEADER_SIGNATURE: &[u8] = b"PK\x03\x04";
const DIRECTORY_ENTRY_SIGNATURE: &[u8] = b"PK\x01\x02";
const END_RECORD_SIGNATURE: &[u8] = b"PK\x05\x06";

/// Version 1.0 of the format, which every reader knows.
const VERSION: u16 = 10;
const FLAG_UTF8_NAMES: u16 = 1 << 11;
const METHOD_STORED: u16 = 0;
const MIDNIGHT: u16 = 0;
/// 1 January 1980, the earliest date there is: 7 bits of years since then, 4 of month and 5 of day.
const EARLIEST_DATE: u16 = (1 << 5) | 1;
/// The size of an extra field or a comment that is not there.
const ABSENT: u16 = 0;
/// In a directory entry: the size of a comment, a disk number and the file's attributes.
const UNUSED_IN_DIRECTORY_ENTRY: [u8; 10] = [0; 10];
/// In the end record: two disk numbers, for archives that span several.
const UNUSED_IN_END_RECORD: [u8; 4] = [0; 4];

/// The archive of `files`, each a name and its bytes. It comes in pieces, so that no file is copied.
/// `None` beyond the format's 4 GiB or 65,535 files.
pub fn pieces<'a>(files: &[(&str, &'a [u8])]) -> Option<Vec<Cow<'a, [u8]>>> {
    let file_count = u16::try_from(files.len()).ok()?;
    let mut pieces = Vec::new();
    let mut directory = Bytes::new();
    let mut offset: u32 = 0;
    for &(name, bytes) in files {
        let description = describe(name, bytes)?;
        put_directory_entry(&mut directory, name, &description, offset);

        let header = [LOCAL_HEADER_SIGNATURE, &description, name.as_bytes()].concat();
        offset = offset.checked_add(header.len() as u32)?;
        offset = offset.checked_add(bytes.len() as u32)?;
        pieces.push(Cow::Owned(header));
        pieces.push(Cow::Borrowed(bytes));
    }

    let end = end_record(file_count, directory.len() as u32, offset);
    pieces.push(Cow::Owned(directory));
    pieces.push(Cow::Owned(end));
    Some(pieces)
}

/// The fields that a file's local header and its directory entry share. `None` if a size does not fit its field.
fn describe(name: &str, bytes: &[u8]) -> Option<Bytes> {
    let size = u32::try_from(bytes.len()).ok()?;
    let name_size = u16::try_from(name.len()).ok()?;
    let mut crc = Crc::new();
    crc.update(bytes);

    let mut description = Bytes::new();
    for field in [VERSION, FLAG_UTF8_NAMES, METHOD_STORED, MIDNIGHT, EARLIEST_DATE] {
        description.extend(field.to_le_bytes());
    }
    for field in [crc.sum(), size, size] {
        description.extend(field.to_le_bytes());
    }
    description.extend(name_size.to_le_bytes());
    description.extend(ABSENT.to_le_bytes());
    Some(description)
}

fn put_directory_entry(directory: &mut Bytes, name: &str, description: &[u8], header_offset: u32) {
    directory.extend(DIRECTORY_ENTRY_SIGNATURE);
    directory.extend(VERSION.to_le_bytes());
    directory.extend(description);
    directory.extend(UNUSED_IN_DIRECTORY_ENTRY);
    directory.extend(header_offset.to_le_bytes());
    directory.extend(name.as_bytes());
}

fn end_record(file_count: u16, directory_size: u32, directory_offset: u32) -> Bytes {
    let mut record = END_RECORD_SIGNATURE.to_vec();
    record.extend(UNUSED_IN_END_RECORD);
    // Once for the files on this disk, and once for those on all disks.
    record.extend(file_count.to_le_bytes());
    record.extend(file_count.to_le_bytes());
    record.extend(directory_size.to_le_bytes());
    record.extend(directory_offset.to_le_bytes());
    record.extend(ABSENT.to_le_bytes());
    record
}
