//! Reads an RDB one record at a time, so that loading can yield and a viewer can start anywhere.

use std::borrow::Cow;

use super::{
    CRC, MAGIC, VALKEY_MAGIC, VALKEY_VERSION, ValueType, is_valkey, module, opcode,
    string::{read_counted, read_kept, read_length, read_string},
    value::{Value, read_type, read_value},
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    number::unsigned_le,
    span::{Decoded, Sink},
};

const HEADER_SIZE: usize = 9;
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
        value_type: ValueType,
        deadline_ms: Option<i64>,
        /// Whether it has an opcode that only Redis Enterprise reads.
        enterprise: bool,
    },
    /// A library of functions. Release candidates of 7.0 had a form of their own.
    Function {
        code: Bytes,
        pre_release: bool,
    },
    /// A module's data outside any key, with the name of its type.
    ModuleAux(String),
    /// A cluster node's notes on its slots.
    Slots,
    /// The stored and the computed checksum, if the version has one. A stored 0 means "not checked".
    End(Option<(u64, u64)>),
}

/// Returns the version, however new it is. Valkey's start at 80.
pub fn read_header<S: Sink>(cursor: &mut Cursor<S>) -> Read<u32> {
    let read = |cursor: &mut Cursor<S>| {
        let header = cursor.ahead(HEADER_SIZE as u64)?;
        let magic = if header.starts_with(VALKEY_MAGIC) { VALKEY_MAGIC } else { MAGIC };
        let digits = header.strip_prefix(magic).ok_or_else(|| cursor.error(Fault::BadMagic))?;
        cursor.leaf(Label::Magic, Form::Ascii, magic.len(), || Decoded::text(magic));
        let version = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok()).unwrap_or(0);
        let fits_magic = if magic == VALKEY_MAGIC { version >= VALKEY_VERSION } else { !is_valkey(version) };
        if version == 0 || !fits_magic {
            return Err(cursor.error(Fault::Version(version)).expecting(Label::Version));
        }
        cursor.leaf(Label::Version, Form::Ascii, digits.len(), || Decoded::Integer(version.into()));
        Ok(version)
    };
    cursor.group(Label::Header, read, |&version| Decoded::Integer(version.into()))
}

fn label_of(first: u8, version: u32) -> Label {
    match first {
        opcode::AUX => Label::Aux,
        opcode::SELECTDB => Label::SelectDb,
        opcode::RESIZEDB => Label::ResizeDb,
        opcode::EOF => Label::End,
        opcode::MODULE_AUX => Label::ModuleAux,
        opcode::FUNCTION | opcode::FUNCTION_PRE_GA => Label::Function,
        opcode::SLOT_INFO => Label::SlotInfo,
        opcode::SLOT_IMPORT if is_valkey(version) => Label::SlotImport,
        _ => Label::Entry,
    }
}

pub fn read_record<S: Sink>(cursor: &mut Cursor<S>, version: u32) -> Read<Record> {
    let label = label_of(cursor.field(Label::EndOpcode, 1)?[0], version);
    let read = |cursor: &mut Cursor<S>| match label {
        Label::Aux => {
            cursor.byte(Label::AuxOpcode)?;
            let name = read_string(cursor, Label::AuxName)?.into_owned();
            Ok(Record::Aux { name, value: read_string(cursor, Label::AuxValue)?.into_owned() })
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
        Label::End => {
            cursor.byte(Label::EndOpcode)?;
            Ok(Record::End((version >= FIRST_WITH_CHECKSUM).then(|| read_checksum(cursor)).transpose()?))
        }
        Label::ModuleAux => {
            cursor.byte(Label::ModuleAuxOpcode)?;
            Ok(Record::ModuleAux(module::read_aux(cursor)?.name))
        }
        Label::Function => read_function(cursor),
        Label::SlotInfo | Label::SlotImport => read_slots(cursor).map(|()| Record::Slots),
        _ => {
            let Head { key, value_type, deadline_ms, enterprise } = read_head(cursor, version)?;
            let value = read_value(cursor, value_type)?;
            Ok(Record::Entry { key: key.into_owned(), value, value_type, deadline_ms, enterprise })
        }
    };
    cursor.group(label, read, |_| Decoded::Nothing)
}

/// The key of the next record, if it has one. The value stays unread.
pub fn read_key<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>, version: u32) -> Option<Cow<'a, [u8]>> {
    let is_entry = label_of(cursor.peek().ok()?, version) == Label::Entry;
    Some(is_entry.then(|| read_head(cursor, version))?.ok()?.key)
}

/// An entry up to its value.
struct Head<'a> {
    key: Cow<'a, [u8]>,
    value_type: ValueType,
    deadline_ms: Option<i64>,
    enterprise: bool,
}

fn read_head<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>, version: u32) -> Read<Head<'a>> {
    let (mut deadline_ms, mut enterprise) = (None, false);
    loop {
        cursor.proceed()?;
        match cursor.field(Label::ValueType, 1)?[0] {
            opcode::EXPIRETIME_MS => {
                cursor.byte(Label::ExpiryOpcode)?;
                deadline_ms = Some(cursor.time_ms(Label::ExpiryMs)?);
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
            opcode::RAM_LRU => {
                cursor.byte(Label::UsageOpcode)?;
                read_length(cursor, Label::RamLru)?;
                enterprise = true;
            }
            _ => break,
        }
    }
    let value_type = read_type(cursor, version)?;
    Ok(Head { key: read_string(cursor, Label::Key)?, value_type, deadline_ms, enterprise })
}

fn read_function<S: Sink>(cursor: &mut Cursor<S>) -> Read<Record> {
    let pre_release = cursor.byte(Label::FunctionOpcode)? == opcode::FUNCTION_PRE_GA;
    if pre_release {
        read_string(cursor, Label::FunctionName)?;
        read_string(cursor, Label::FunctionEngine)?;
        if read_length(cursor, Label::FunctionHasDescription)? != 0 {
            read_string(cursor, Label::FunctionDescription)?;
        }
    }
    Ok(Record::Function { code: read_kept(cursor, Label::FunctionCode)?, pre_release })
}

fn read_slots<S: Sink>(cursor: &mut Cursor<S>) -> Read<()> {
    let lengths = |cursor: &mut Cursor<S>, labels: &[Label]| {
        labels.iter().try_for_each(|&label| read_length(cursor, label).map(drop))
    };
    if cursor.byte(Label::SlotOpcode)? == opcode::SLOT_INFO {
        return lengths(cursor, &[Label::Slot, Label::KeyCount, Label::ExpiresCount]);
    }
    read_string(cursor, Label::SlotJob)?;
    read_counted(cursor, Label::ItemCount, |cursor| lengths(cursor, &[Label::Slot, Label::Slot])).map(drop)
}

/// The stored checksum, and the one that the bytes before it give.
pub fn read_checksum<S: Sink>(cursor: &mut Cursor<S>) -> Read<(u64, u64)> {
    let stored = unsigned_le(cursor.field(Label::Checksum, 8)?);
    let covered = &cursor.bytes[..cursor.at];
    let computed = cursor.sink.checksum(covered).unwrap_or_else(|| CRC.checksum(covered));
    cursor.leaf(Label::Checksum, Form::LittleEndian, 8, || Decoded::Checksum { stored, computed });
    Ok((stored, computed))
}
