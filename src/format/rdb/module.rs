//! What a module saves: its type's name, then numbers and strings. Each has an opcode before it,
//! so they can be walked without the module, though only the module knows what they mean.

use super::string::{peek_length, read_kept, read_length};
use crate::format::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    number::unsigned_le,
    span::{Decoded, Sink},
};

/// An id is nine characters of these, 6 bits each, then a 10-bit version.
const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const END: u64 = 0;
const SIGNED: u64 = 1;
const UNSIGNED: u64 = 2;
const FLOAT: u64 = 3;
const DOUBLE: u64 = 4;
const STRING: u64 = 5;

#[derive(Debug, PartialEq)]
pub struct Module {
    pub name: String,
    pub version: u64,
    pub items: Vec<ModuleItem>,
}

#[derive(Debug, PartialEq)]
pub enum ModuleItem {
    Integer(i128),
    Double(f64),
    Text(Bytes),
}

pub fn read_id<S: Sink>(cursor: &mut Cursor<S>) -> Read<Module> {
    let (form, size, id) = peek_length(cursor, Label::ModuleId)?;
    let name: String = (0..9).map(|i| char::from(ALPHABET[(id >> (58 - 6 * i)) as usize & 63])).collect();
    cursor
        .leaf(Label::ModuleId, if size == 9 { Form::ModuleId } else { form }, size, || Decoded::text(name.as_bytes()));
    Ok(Module { name, version: id & 1023, items: Vec::new() })
}

pub fn read_value<S: Sink>(cursor: &mut Cursor<S>) -> Read<Module> {
    read_id(cursor).and_then(|module| read_items(cursor, module))
}

/// Data that belongs to no key. It first says whether it was saved before the keys or after them.
pub fn read_aux<S: Sink>(cursor: &mut Cursor<S>) -> Read<Module> {
    let module = read_id(cursor)?;
    cursor.require(peek_length(cursor, Label::ModuleOpcode)?.2 == UNSIGNED, Fault::BadModule)?;
    read_length(cursor, Label::ModuleOpcode)?;
    read_length(cursor, Label::ModuleWhen)?;
    read_items(cursor, module)
}

fn read_items<S: Sink>(cursor: &mut Cursor<S>, mut module: Module) -> Read<Module> {
    loop {
        cursor.proceed()?;
        let (.., opcode) = peek_length(cursor, Label::ModuleOpcode)?;
        if opcode > STRING {
            return Err(cursor.error(Fault::BadModule).expecting(Label::ModuleOpcode));
        }
        read_length(cursor, if opcode == END { Label::ModuleEnd } else { Label::ModuleOpcode })?;
        let label = Label::ModuleValue;
        let item = match opcode {
            END => return Ok(module),
            SIGNED | UNSIGNED => {
                let (form, size, bits) = peek_length(cursor, label)?;
                let number = if opcode == SIGNED { (bits as i64).into() } else { bits.into() };
                cursor.leaf(label, form, size, || Decoded::Integer(number));
                ModuleItem::Integer(number)
            }
            FLOAT | DOUBLE => {
                let (form, size) = if opcode == FLOAT { (Form::Float, 4) } else { (Form::Double, 8) };
                let bits = unsigned_le(cursor.field(label, size)?);
                let number = if opcode == FLOAT { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) };
                cursor.leaf(label, form, size, || Decoded::Double(number));
                ModuleItem::Double(number)
            }
            _ => ModuleItem::Text(read_kept(cursor, label)?),
        };
        module.items.extend(S::keeps().then_some(item));
    }
}
