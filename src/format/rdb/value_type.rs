//! The type byte of an entry. Redis and Valkey agree up to 21, and differ from there.

use super::{VALKEY_VERSION, is_valkey};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::FromRepr, strum::IntoStaticStr, strum::EnumIter,
)]
#[strum(serialize_all = "kebab-case")]
#[repr(u16)]
pub enum ValueType {
    String = 0,
    List = 1,
    Set = 2,
    Zset = 3,
    Hash = 4,
    Zset2 = 5,
    ModulePreGa = 6,
    Module = 7,
    HashZipmap = 9,
    ListZiplist = 10,
    SetIntset = 11,
    ZsetZiplist = 12,
    HashZiplist = 13,
    ListQuicklist = 14,
    Stream = 15,
    HashListpack = 16,
    ZsetListpack = 17,
    ListQuicklist2 = 18,
    Stream2 = 19,
    SetListpack = 20,
    Stream3 = 21,
    HashTtlPreGa = 22,
    HashListpackTtlPreGa = 23,
    HashTtl = 24,
    HashListpackTtl = 25,
    HashTtlValkey = VALKEY_ONLY | 22,
}

/// Sets Valkey's own types apart from Redis's of the same number.
const VALKEY_ONLY: u16 = 0x100;

impl ValueType {
    pub fn of(byte: u8, version: u32) -> Option<ValueType> {
        let valkey_only = is_valkey(version) && byte > ValueType::Stream3.byte();
        ValueType::from_repr(u16::from(byte) | if valkey_only { VALKEY_ONLY } else { 0 })
    }

    pub fn byte(self) -> u8 {
        self as u8
    }

    /// The first RDB version that has it.
    pub fn since(self) -> u32 {
        match self as u16 {
            ..=4 => 1,
            5..=7 => 8,
            8..=12 => 2,
            13 => 4,
            14 => 7,
            15 => 9,
            16..=19 => 10,
            20..=21 => 11,
            22..VALKEY_ONLY => 12,
            VALKEY_ONLY.. => VALKEY_VERSION,
        }
    }

    /// What TYPE answers, except that all modules' types are `module`.
    pub fn family(self) -> &'static str {
        let name: &str = self.into();
        name.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or(name)
    }
}
