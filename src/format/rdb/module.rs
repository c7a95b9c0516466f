//! What a module, a plug-in for Redis, saves: its type's name, then numbers and strings. Each has an opcode before
//! it, so they can be walked without the module, as `rdbLoadCheckModuleValue` does, though only the module knows what
//! they mean.
//!
//! ```text
//! value   id | item ... | 00
//! aux     id | 02 when | item ... | 00
//!
//! id      a 64-bit length: nine characters of 6 bits each, then a version of 10 bits
//! item    01 signed length     02 unsigned length     03 f32     04 f64     05 string      floats little-endian
//! ```
//!
//! The opcodes are stored as lengths too.

use super::{
    length::{LENGTH_64_SIZE, peek_length, read_length},
    string::read_string_if_wanted,
};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Peeked, Read},
    field::{Form, Label},
    number::unsigned_le,
    span::{Decoded, Sink},
};

/// The characters of a name, in the order of their 6-bit codes.
const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const NAME_LENGTH: u32 = 9;
const CHARACTER_BITS: u32 = 6;
const VERSION_BITS: u32 = 10;

const END_OPCODE: u64 = 0;
const SIGNED_OPCODE: u64 = 1;
const UNSIGNED_OPCODE: u64 = 2;
const FLOAT_OPCODE: u64 = 3;
const DOUBLE_OPCODE: u64 = 4;
const STRING_OPCODE: u64 = 5;

/// The data that a module saved.
#[derive(Debug, PartialEq)]
pub struct Module {
    /// The name of the module's data type, such as `ReJSON-RL`.
    pub name: String,
    /// The version of the module's own encoding.
    pub version: u64,
    /// Empty unless the sink keeps values.
    pub items: Vec<ModuleItem>,
}

/// One number or string that a module saved.
#[derive(Debug, PartialEq)]
pub enum ModuleItem {
    /// Saved as an `i64` or a `u64`.
    Integer(i128),
    /// Saved as an `f32` or an `f64`.
    Double(f64),
    Text(Bytes),
}

/// Reads the value of a key whose type a module defines.
pub fn read_value<S: Sink>(cursor: &mut Cursor<S>) -> Read<Module> {
    let mut module = read_id(cursor)?;
    module.items = read_module_items(cursor)?;
    Ok(module)
}

/// Reads data that belongs to no key. It first says whether it was saved before the keys or after them.
pub fn read_aux<S: Sink>(cursor: &mut Cursor<S>) -> Read<Module> {
    let mut module = read_id(cursor)?;
    let opcode = peek_length(cursor, Label::ModuleOpcode)?;
    cursor.require(opcode.value == UNSIGNED_OPCODE, Fault::BadModule)?;
    cursor.accept_integer(Label::ModuleOpcode, opcode);
    read_length(cursor, Label::ModuleWhen)?;
    module.items = read_module_items(cursor)?;
    Ok(module)
}

/// Reads the name and version of a module's type. The result has no items yet.
pub fn read_id<S: Sink>(cursor: &mut Cursor<S>) -> Read<Module> {
    let id = peek_length(cursor, Label::ModuleId)?;
    let name = name_in(id.value);
    let version = id.value % (1 << VERSION_BITS);
    // A name that starts with enough As, which are zeros, fits a shorter length, whose bits lie differently.
    let form = if id.size == LENGTH_64_SIZE { Form::ModuleId } else { id.form };
    cursor.accept(Label::ModuleId, form, id.size, || Decoded::text(name.as_bytes()));
    Ok(Module { name, version, items: Vec::new() })
}

/// `moduleTypeNameByID`.
fn name_in(id: u64) -> String {
    let mut name = String::new();
    for characters_after in (0..NAME_LENGTH).rev() {
        let shift = VERSION_BITS + characters_after * CHARACTER_BITS;
        let code = (id >> shift) % (1 << CHARACTER_BITS);
        name.push(char::from(ALPHABET[code as usize]));
    }
    name
}

/// Reads items through the end opcode, and returns them if the sink keeps values.
fn read_module_items<S: Sink>(cursor: &mut Cursor<S>) -> Read<Vec<ModuleItem>> {
    let mut items = Vec::new();
    loop {
        cursor.stop_if_sink_is_done()?;
        let item = match read_opcode(cursor)? {
            END_OPCODE => return Ok(items),
            SIGNED_OPCODE => read_signed(cursor)?,
            UNSIGNED_OPCODE => ModuleItem::Integer(read_length(cursor, Label::ModuleValue)?.into()),
            FLOAT_OPCODE => read_float(cursor)?,
            DOUBLE_OPCODE => read_double(cursor)?,
            STRING_OPCODE => ModuleItem::Text(read_string_if_wanted(cursor, Label::ModuleValue)?),
            _ => unreachable!("an unknown opcode is refused when it is read"),
        };
        if S::keeps_values() {
            items.push(item);
        }
    }
}

fn read_opcode<S: Sink>(cursor: &mut Cursor<S>) -> Read<u64> {
    let opcode = peek_length(cursor, Label::ModuleOpcode)?;
    match opcode.value {
        END_OPCODE => Ok(cursor.accept_integer(Label::ModuleEnd, opcode)),
        SIGNED_OPCODE..=STRING_OPCODE => Ok(cursor.accept_integer(Label::ModuleOpcode, opcode)),
        _ => Err(cursor.error_in(Label::ModuleOpcode, Fault::BadModule)),
    }
}

/// A signed number is saved as the length that has the same 64 bits.
fn read_signed<S: Sink>(cursor: &mut Cursor<S>) -> Read<ModuleItem> {
    let Peeked { form, size, value: bits } = peek_length(cursor, Label::ModuleValue)?;
    let number = cursor.accept_integer(Label::ModuleValue, Peeked { form, size, value: bits as i64 });
    Ok(ModuleItem::Integer(number.into()))
}

fn read_float<S: Sink>(cursor: &mut Cursor<S>) -> Read<ModuleItem> {
    let bytes = cursor.peek_field(Label::ModuleValue, size_of::<f32>())?;
    let number = f64::from(f32::from_bits(unsigned_le(bytes) as u32));
    cursor.accept(Label::ModuleValue, Form::Float, bytes.len(), || Decoded::Double(number));
    Ok(ModuleItem::Double(number))
}

fn read_double<S: Sink>(cursor: &mut Cursor<S>) -> Read<ModuleItem> {
    let bytes = cursor.peek_field(Label::ModuleValue, size_of::<f64>())?;
    let number = f64::from_bits(unsigned_le(bytes));
    cursor.accept(Label::ModuleValue, Form::Double, bytes.len(), || Decoded::Double(number));
    Ok(ModuleItem::Double(number))
}
