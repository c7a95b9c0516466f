//! Reads an RDB one record at a time, so that loading can yield and a viewer can start anywhere.

use super::{
    CRC, MAGIC, VERSION, opcode,
    value::{Value, read_length, read_string, read_type, read_value},
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    number::unsigned_le,
    span::{Decoded, Sink},
};

/// Files older than this end without a checksum.
const FIRST_WITH_CHECKSUM: u32 = 5;

#[derive(Debug, PartialEq)]
pub enum Record {
    Aux {
        name: Bytes,
        value: Bytes,
    },
    SelectDb(u64),
    ResizeDb {
        keys: u64,
        expires: u64,
    },
    Entry {
        key: Bytes,
        value: Value,
        deadline_ms: Option<i64>,
    },
    /// The stored and the computed checksum, if the version has one. A stored 0 means "not checked".
    End(Option<(u64, u64)>),
}

/// Returns the version.
pub fn read_header<S: Sink>(cursor: &mut Cursor<S>) -> Read<u32> {
    let read = |cursor: &mut Cursor<S>| {
        let header = cursor.ahead(9)?;
        cursor.require(header.starts_with(MAGIC), Fault::BadMagic)?;
        cursor.leaf(Label::Magic, Form::Ascii, 5, || Decoded::text(MAGIC));
        let version = str::from_utf8(&header[5..]).ok().and_then(|digits| digits.parse().ok()).unwrap_or(0);
        cursor.require((1..=VERSION).contains(&version), Fault::Version(version))?;
        cursor.leaf(Label::Version, Form::Ascii, 4, || Decoded::Integer(version.into()));
        Ok(version)
    };
    cursor.group(Label::Header, read, |&version| Decoded::Integer(version.into()))
}

pub fn read_record<S: Sink>(cursor: &mut Cursor<S>, version: u32) -> Read<Record> {
    let label = match cursor.peek()? {
        opcode::AUX => Label::Aux,
        opcode::SELECTDB => Label::SelectDb,
        opcode::RESIZEDB => Label::ResizeDb,
        opcode::EOF => Label::End,
        opcode::MODULE_AUX => return Err(cursor.error(Fault::Module)),
        _ => Label::Entry,
    };
    let read = |cursor: &mut Cursor<S>| match label {
        Label::Aux => {
            cursor.byte(Label::AuxOpcode)?;
            let name = read_string(cursor, Label::AuxName)?;
            Ok(Record::Aux { name, value: read_string(cursor, Label::AuxValue)? })
        }
        Label::SelectDb => {
            cursor.byte(Label::SelectDbOpcode)?;
            Ok(Record::SelectDb(read_length(cursor, Label::DbIndex)?))
        }
        Label::ResizeDb => {
            cursor.byte(Label::ResizeDbOpcode)?;
            let keys = read_length(cursor, Label::KeyCount)?;
            Ok(Record::ResizeDb { keys, expires: read_length(cursor, Label::ExpiresCount)? })
        }
        Label::End => read_end(cursor, version),
        _ => read_entry(cursor),
    };
    cursor.group(label, read, |record| match record {
        Record::Aux { name: text, .. } | Record::Entry { key: text, .. } => Decoded::text(text),
        Record::SelectDb(number) | Record::ResizeDb { keys: number, .. } => Decoded::Integer(*number as i64),
        &Record::End(sums) => {
            sums.map_or(Decoded::Nothing, |(stored, computed)| Decoded::Checksum { stored, computed })
        }
    })
}

fn read_entry<S: Sink>(cursor: &mut Cursor<S>) -> Read<Record> {
    let mut deadline_ms = None;
    loop {
        match cursor.peek()? {
            opcode::EXPIRETIME_MS => {
                cursor.byte(Label::ExpiryOpcode)?;
                deadline_ms = Some(cursor.little_endian(Label::ExpiryMs, 8)? as i64);
            }
            opcode::EXPIRETIME => {
                cursor.byte(Label::ExpiryOpcode)?;
                deadline_ms = Some(i64::from(cursor.little_endian(Label::ExpirySeconds, 4)? as i32) * 1000);
            }
            opcode::IDLE => {
                cursor.byte(Label::UsageOpcode)?;
                read_length(cursor, Label::IdleSeconds)?;
            }
            opcode::FREQ => {
                cursor.byte(Label::UsageOpcode)?;
                cursor.byte(Label::Frequency)?;
            }
            _ => break,
        }
    }
    let value_type = read_type(cursor)?;
    let key = read_string(cursor, Label::Key)?;
    Ok(Record::Entry { key, value: read_value(cursor, value_type)?, deadline_ms })
}

fn read_end<S: Sink>(cursor: &mut Cursor<S>, version: u32) -> Read<Record> {
    cursor.byte(Label::EndOpcode)?;
    if version < FIRST_WITH_CHECKSUM {
        return Ok(Record::End(None));
    }
    let stored = unsigned_le(cursor.ahead(8)?);
    let computed = CRC.checksum(&cursor.bytes[..cursor.at]);
    cursor.leaf(Label::Checksum, Form::LittleEndian, 8, || Decoded::Checksum { stored, computed });
    Ok(Record::End(Some((stored, computed))))
}
