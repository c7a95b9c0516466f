//! Reads an RDB one record at a time, so that loading can yield and a viewer can start anywhere.
//! Each call is one turn of the loop in `rdbLoadRio`; what to do with a record is left to the caller.
//!
//! ```text
//! header        "REDIS" and 4 digits, or "VALKEY" and 3
//! aux           FA | name | value
//! select        FE | index
//! resize        FB | keys | expires
//! entry         [FC milliseconds i64] [FD seconds i32] [F8 idle] [F9 frequency u8] [6B lru] | type u8 | key | value
//! function      F5 | code           or           F6 | name | engine | has description | [description] | code
//! module aux    F7 | the module's data
//! slot info     F4 | slot | keys | expires
//! slot import   F3 | job | count | (first slot, last slot) ...
//! end           FF | [checksum u64]
//! ```
//!
//! Numbers with a width are little-endian, and the others are lengths. Everything else is a string, except a key's
//! value, whose form depends on its type.

use std::borrow::Cow;

use super::{
    CHECKSUM_SIZE, CRC, MAGIC, VALKEY_MAGIC, VALKEY_VERSION, ValueType, is_valkey,
    length::{read_counted, read_length},
    module, opcode,
    string::{read_string, read_string_if_wanted},
    value::{Value, read_type, read_value},
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    number::unsigned_le,
    span::{Decoded, Sink},
};

/// The magic and the version together.
const HEADER_SIZE: u64 = 9;
/// Files older than this end without a checksum.
const MIN_VERSION_WITH_CHECKSUM: u32 = 5;

/// One record of an RDB.
#[derive(Debug, PartialEq)]
pub enum Record {
    /// A fact about the file, such as the version of the server that wrote it.
    Aux { name: Bytes, value: Bytes },
    /// The keys that follow are in the database with this index.
    SelectDb(u64),
    /// How many keys follow, and how many of them have a deadline, so that the loader can size its tables once.
    ResizeDb { keys: u64, expires: u64 },
    /// A key and its value.
    Entry {
        key: Bytes,
        value: Value,
        value_type: ValueType,
        /// When the key expires, as a Unix time.
        deadline_ms: Option<i64>,
        /// Whether it has an opcode that only Redis Enterprise reads.
        enterprise: bool,
    },
    /// A library of functions.
    Function {
        code: Bytes,
        /// Whether it has the form that only release candidates of 7.0 used.
        pre_release: bool,
    },
    /// A module's data outside any key, with the name of its type.
    ModuleAux(String),
    /// A cluster node's notes on its slots.
    Slots,
    /// The stored and the computed checksum, if the version has one. A stored 0 means "not checked".
    End(Option<(u64, u64)>),
}

/// Reads the header and returns the version, however new it is. Valkey's start at 80.
pub fn read_header<S: Sink>(cursor: &mut Cursor<S>) -> Read<u32> {
    cursor.group(Label::Header, read_magic_and_version, |&version| Decoded::Integer(version.into()))
}

fn read_magic_and_version<S: Sink>(cursor: &mut Cursor<S>) -> Read<u32> {
    let header = cursor.peek_bytes(HEADER_SIZE)?;
    let has_valkey_magic = header.starts_with(VALKEY_MAGIC);
    let magic = if has_valkey_magic { VALKEY_MAGIC } else { MAGIC };
    let digits = header.strip_prefix(magic).ok_or_else(|| cursor.error(Fault::BadMagic))?;
    cursor.accept(Label::Magic, Form::Ascii, magic.len(), || Decoded::text(magic));

    // There is no version 0, so it can stand for digits that are not a number.
    let version: u32 = String::from_utf8_lossy(digits).parse().unwrap_or(0);
    let suits_magic = if has_valkey_magic { version >= VALKEY_VERSION } else { !is_valkey(version) };
    if version == 0 || !suits_magic {
        return Err(cursor.error_in(Label::Version, Fault::Version(version)));
    }
    cursor.accept(Label::Version, Form::Ascii, digits.len(), || Decoded::Integer(version.into()));
    Ok(version)
}

/// Reads the next record of a file whose header gave `version`.
pub fn read_record<S: Sink>(cursor: &mut Cursor<S>, version: u32) -> Read<Record> {
    // If the file stops between two records, what it lacks is its end.
    let first = cursor.peek_field(Label::EndOpcode, 1)?[0];
    let label = record_label(first, version);
    cursor.plain_group(label, |cursor| match label {
        Label::Aux => read_aux(cursor),
        Label::SelectDb => read_select_db(cursor),
        Label::ResizeDb => read_resize_db(cursor),
        Label::End => read_end(cursor, version),
        Label::ModuleAux => read_module_aux(cursor),
        Label::Function => read_function(cursor),
        Label::SlotInfo => read_slot_info(cursor),
        Label::SlotImport => read_slot_import(cursor),
        _ => read_entry(cursor, version),
    })
}

/// The kind of record that starts with the byte `first`.
fn record_label(first: u8, version: u32) -> Label {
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

/// The key of the next record, if it has one. The value stays unread.
pub fn read_key<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>, version: u32) -> Option<Cow<'a, [u8]>> {
    let first = cursor.peek_byte().ok()?;
    if record_label(first, version) != Label::Entry {
        return None;
    }
    let head = read_entry_head(cursor, version).ok()?;
    Some(head.key)
}

/// An entry up to its value.
struct EntryHead<'a> {
    key: Cow<'a, [u8]>,
    value_type: ValueType,
    deadline_ms: Option<i64>,
    enterprise: bool,
}

#[inline]
fn read_entry<S: Sink>(cursor: &mut Cursor<S>, version: u32) -> Read<Record> {
    let EntryHead { key, value_type, deadline_ms, enterprise } = read_entry_head(cursor, version)?;
    let value = read_value(cursor, value_type)?;
    Ok(Record::Entry { key: key.into_owned(), value, value_type, deadline_ms, enterprise })
}

/// Reads the opcodes that come before a key, in any order, then its type and its name.
/// What they say about eviction is dropped, since we evict nothing.
fn read_entry_head<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>, version: u32) -> Read<EntryHead<'a>> {
    let mut deadline_ms = None;
    let mut enterprise = false;
    loop {
        cursor.stop_if_sink_is_done()?;
        match cursor.peek_field(Label::ValueType, 1)?[0] {
            opcode::EXPIRETIME_MS => {
                cursor.read_byte(Label::ExpiryOpcode)?;
                deadline_ms = Some(cursor.read_time_ms(Label::ExpiryMs)?);
            }
            opcode::EXPIRETIME => {
                cursor.read_byte(Label::ExpiryOpcode)?;
                let seconds = cursor.read_little_endian(Label::ExpirySeconds, size_of::<i32>())? as i32;
                deadline_ms = Some(i64::from(seconds) * 1000);
            }
            opcode::IDLE => {
                cursor.read_byte(Label::UsageOpcode)?;
                read_length(cursor, Label::IdleSeconds)?;
            }
            opcode::FREQ => {
                cursor.read_byte(Label::UsageOpcode)?;
                cursor.read_byte(Label::Frequency)?;
            }
            opcode::RAM_LRU => {
                cursor.read_byte(Label::UsageOpcode)?;
                read_length(cursor, Label::RamLru)?;
                enterprise = true;
            }
            _ => break,
        }
    }
    let value_type = read_type(cursor, version)?;
    let key = read_string(cursor, Label::Key)?;
    Ok(EntryHead { key, value_type, deadline_ms, enterprise })
}

fn read_aux<S: Sink>(cursor: &mut Cursor<S>) -> Read<Record> {
    cursor.read_byte(Label::AuxOpcode)?;
    let name = read_string(cursor, Label::AuxName)?.into_owned();
    let value = read_string(cursor, Label::AuxValue)?.into_owned();
    Ok(Record::Aux { name, value })
}

fn read_select_db<S: Sink>(cursor: &mut Cursor<S>) -> Read<Record> {
    cursor.read_byte(Label::SelectDbOpcode)?;
    let index = read_length(cursor, Label::DbIndex)?;
    Ok(Record::SelectDb(index))
}

fn read_resize_db<S: Sink>(cursor: &mut Cursor<S>) -> Read<Record> {
    cursor.read_byte(Label::ResizeDbOpcode)?;
    let keys = read_length(cursor, Label::KeyCount)?;
    let expires = read_length(cursor, Label::ExpiresCount)?;
    Ok(Record::ResizeDb { keys, expires })
}

fn read_module_aux<S: Sink>(cursor: &mut Cursor<S>) -> Read<Record> {
    cursor.read_byte(Label::ModuleAuxOpcode)?;
    let module = module::read_aux(cursor)?;
    Ok(Record::ModuleAux(module.name))
}

fn read_function<S: Sink>(cursor: &mut Cursor<S>) -> Read<Record> {
    let pre_release = cursor.read_byte(Label::FunctionOpcode)? == opcode::FUNCTION_PRE_GA;
    if pre_release {
        read_string(cursor, Label::FunctionName)?;
        read_string(cursor, Label::FunctionEngine)?;
        let has_description = read_length(cursor, Label::FunctionHasDescription)? != 0;
        if has_description {
            read_string(cursor, Label::FunctionDescription)?;
        }
    }
    let code = read_string_if_wanted(cursor, Label::FunctionCode)?;
    Ok(Record::Function { code, pre_release })
}

fn read_slot_info<S: Sink>(cursor: &mut Cursor<S>) -> Read<Record> {
    cursor.read_byte(Label::SlotOpcode)?;
    read_length(cursor, Label::Slot)?;
    read_length(cursor, Label::KeyCount)?;
    read_length(cursor, Label::ExpiresCount)?;
    Ok(Record::Slots)
}

fn read_slot_import<S: Sink>(cursor: &mut Cursor<S>) -> Read<Record> {
    cursor.read_byte(Label::SlotOpcode)?;
    read_string(cursor, Label::SlotJob)?;
    read_counted(cursor, Label::ItemCount, |cursor| {
        let _first = read_length(cursor, Label::Slot)?;
        let _last = read_length(cursor, Label::Slot)?;
        Ok(())
    })?;
    Ok(Record::Slots)
}

fn read_end<S: Sink>(cursor: &mut Cursor<S>, version: u32) -> Read<Record> {
    cursor.read_byte(Label::EndOpcode)?;
    if version < MIN_VERSION_WITH_CHECKSUM {
        return Ok(Record::End(None));
    }
    let checksums = read_checksum(cursor)?;
    Ok(Record::End(Some(checksums)))
}

/// Reads a checksum. Returns the stored one, and the one that all the cursor's bytes before it give.
pub fn read_checksum<S: Sink>(cursor: &mut Cursor<S>) -> Read<(u64, u64)> {
    let stored = unsigned_le(cursor.peek_field(Label::Checksum, CHECKSUM_SIZE)?);
    let covered = &cursor.bytes[..cursor.at];
    let computed = cursor.sink.checksum(covered).unwrap_or_else(|| CRC.checksum(covered));
    cursor.accept(Label::Checksum, Form::LittleEndian, CHECKSUM_SIZE, || Decoded::Checksum { stored, computed });
    Ok((stored, computed))
}
