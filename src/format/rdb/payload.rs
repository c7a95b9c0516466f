//! Reads a payload: the reply to DUMP, which RESTORE takes back after `verifyDumpPayload` has checked it.
//!
//! ```text
//! +---------+-------+-----------------+--------------+
//! | type u8 | value | RDB version u16 | checksum u64 |      little-endian
//! +---------+-------+-----------------+--------------+
//!                   |<----------- footer ----------->|
//! ```
//!
//! The type and the value are as in an RDB, and the checksum is the CRC-64 of everything before it. There is no magic,
//! no key and no deadline.

use super::{
    CHECKSUM_SIZE, CRC, Record, Value,
    read::read_checksum,
    value::{read_type, read_value},
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::Label,
    number::unsigned_le,
    span::{Ignore, Sink},
};

const VERSION_SIZE: usize = size_of::<u16>();
const FOOTER_SIZE: usize = VERSION_SIZE + CHECKSUM_SIZE;

/// The version that `payload` claims, if it is long enough to be one.
pub fn payload_version(payload: &[u8]) -> Option<u32> {
    let footer = payload.last_chunk::<FOOTER_SIZE>()?;
    Some(unsigned_le(&footer[..VERSION_SIZE]) as u32)
}

/// Whether `payload` ends with the checksum of its other bytes.
pub fn payload_checksum_is_right(payload: &[u8]) -> bool {
    let Some((covered, stored)) = payload.split_last_chunk::<CHECKSUM_SIZE>() else { return false };
    u64::from_le_bytes(*stored) == CRC.checksum(covered)
}

/// Reads a payload as RESTORE does on a server that knows RDB versions up to `max_version`.
/// `None` if its version or checksum is wrong, and an error if its value is.
pub fn read_payload(payload: &[u8], max_version: u32) -> Option<Read<Value>> {
    let version = payload_version(payload)?;
    if version > max_version || !payload_checksum_is_right(payload) {
        return None;
    }
    let type_and_value = &payload[..payload.len() - FOOTER_SIZE];
    Some(read_storable_value(&mut Cursor::new(type_and_value, 0, &mut Ignore), max_version))
}

/// Reads a type and a value, and refuses those that the server does not know or the store cannot hold.
fn read_storable_value(cursor: &mut Cursor<Ignore>, max_version: u32) -> Read<Value> {
    let value_type = read_type(cursor, max_version)?;
    cursor.require(value_type.since() <= max_version, Fault::UnknownType(value_type.byte()))?;
    let value = read_value(cursor, value_type)?;
    match value.unsupported() {
        Some(kind) => Err(cursor.error(Fault::Unsupported(kind))),
        None => Ok(value),
    }
}

/// Reads a payload from front to back, whatever its footer says, so that a damaged one can still be explained.
/// Returns an entry without a key, and the stored and the computed checksum.
pub fn check_payload<S: Sink>(cursor: &mut Cursor<S>, version: u32) -> Read<(Record, (u64, u64))> {
    cursor.plain_group(Label::Payload, |cursor| {
        let value_type = read_type(cursor, version)?;
        let value = read_value(cursor, value_type)?;
        cursor.read_little_endian(Label::PayloadVersion, VERSION_SIZE)?;
        let checksums = read_checksum(cursor)?;
        let entry = Record::Entry { key: Bytes::new(), value, value_type, deadline_ms: None, enterprise: false };
        Ok((entry, checksums))
    })
}
