//! The reply to DUMP.
//!
//! ```text
//! type | value | RDB version u16 | CRC-64 of all that      little-endian
//! ```

use super::{
    CRC, Record, Value,
    read::read_checksum,
    value::{read_type, read_value},
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::Label,
    number::unsigned_le,
    span::{Decoded, Ignore, Sink},
};

const FOOTER_SIZE: usize = 10;

/// The version that `payload` claims, if it is long enough to be one.
pub fn payload_version(payload: &[u8]) -> Option<u32> {
    let footer = payload.last_chunk::<FOOTER_SIZE>()?;
    Some(unsigned_le(&footer[..2]) as u32)
}

/// Reads a payload as RESTORE does. `None` if its version or checksum is wrong.
pub fn read_payload(payload: &[u8], max_version: u32) -> Option<Read<Value>> {
    let (signed, checksum) = payload.split_last_chunk::<8>()?;
    if payload_version(payload)? > max_version || unsigned_le(checksum) != CRC.checksum(signed) {
        return None;
    }
    let read = |cursor: &mut Cursor<Ignore>| {
        let value_type = read_type(cursor, max_version)?;
        cursor.require(value_type.since() <= max_version, Fault::UnknownType(value_type.byte()))?;
        let value = read_value(cursor, value_type)?;
        value.unsupported().map_or(Ok(value), |what| Err(cursor.error(Fault::Unsupported(what))))
    };
    Some(read(&mut Cursor::new(&payload[..payload.len() - FOOTER_SIZE], 0, &mut Ignore)))
}

/// Reads a payload from front to back: an entry without a key, and the stored and computed checksums.
pub fn check_payload<S: Sink>(cursor: &mut Cursor<S>, version: u32) -> Read<(Record, (u64, u64))> {
    let read = |cursor: &mut Cursor<S>| {
        let value_type = read_type(cursor, version)?;
        let value = read_value(cursor, value_type)?;
        cursor.little_endian(Label::PayloadVersion, 2)?;
        let entry = Record::Entry { key: Bytes::new(), value, value_type, deadline_ms: None, enterprise: false };
        Ok((entry, read_checksum(cursor)?))
    };
    cursor.group(Label::Payload, read, |_| Decoded::Nothing)
}
