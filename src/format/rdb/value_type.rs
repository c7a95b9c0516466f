//! The type byte of an entry, Redis's `RDB_TYPE_…`. It gives both the type of the value and its encoding, so a type
//! gains a new byte whenever its encoding changes. Redis and Valkey agree up to 21, and differ from there.

use super::{VALKEY_VERSION, is_valkey};

/// Sets Valkey's own types apart from Redis's of the same number. It is not written to the file.
const VALKEY_ONLY: u16 = 0x100;
/// The highest byte that means the same to Redis and Valkey.
const MAX_SHARED_BYTE: u8 = ValueType::Stream3 as u8;

/// How a value is encoded in an RDB. "Pre-GA" forms were written only by release candidates.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::FromRepr, strum::IntoStaticStr, strum::EnumIter,
)]
#[strum(serialize_all = "kebab-case")]
#[repr(u16)]
pub enum ValueType {
    String = 0,
    /// A list, element by element.
    List = 1,
    /// A set, member by member.
    Set = 2,
    /// A sorted set, member by member, with its scores as text.
    Zset = 3,
    /// A hash, field by field.
    Hash = 4,
    /// A sorted set, member by member, with its scores in binary.
    Zset2 = 5,
    /// A module's value that only the module can find the end of.
    ModulePreGa = 6,
    /// A module's value with an opcode before each item.
    Module = 7,
    HashZipmap = 9,
    /// A whole list in one ziplist.
    ListZiplist = 10,
    SetIntset = 11,
    ZsetZiplist = 12,
    HashZiplist = 13,
    /// A list as a chain of ziplists.
    ListQuicklist = 14,
    /// A stream as Redis 5.0 saves it.
    Stream = 15,
    HashListpack = 16,
    ZsetListpack = 17,
    /// A list as a chain of listpacks.
    ListQuicklist2 = 18,
    /// A stream as Redis 7.0 saves it, with what it needs to tell how far a group lags.
    Stream2 = 19,
    SetListpack = 20,
    /// A stream as Redis 7.2 saves it, with the time at which each consumer was last active.
    Stream3 = 21,
    /// A hash with field deadlines, each given in full.
    HashTtlPreGa = 22,
    /// A hash with field deadlines, in a listpack.
    HashListpackTtlPreGa = 23,
    /// A hash with field deadlines, each counted from the earliest.
    HashTtl = 24,
    /// A hash with field deadlines: the earliest, then a listpack.
    HashListpackTtl = 25,
    /// Valkey's hash with field deadlines.
    HashTtlValkey = VALKEY_ONLY | 22,
}

impl ValueType {
    /// What `byte` means in a file of this RDB version, if we know it.
    pub fn of(byte: u8, version: u32) -> Option<ValueType> {
        if is_valkey(version) && byte > MAX_SHARED_BYTE {
            ValueType::from_repr(VALKEY_ONLY | u16::from(byte))
        } else {
            ValueType::from_repr(u16::from(byte))
        }
    }

    /// The byte that stands for it in a file.
    pub fn byte(self) -> u8 {
        self as u8
    }

    /// The first RDB version that has it.
    pub fn since(self) -> u32 {
        use ValueType::*;
        match self {
            String | List | Set | Zset | Hash => 1,
            HashZipmap | ListZiplist | SetIntset | ZsetZiplist => 2,
            HashZiplist => 4,
            ListQuicklist => 7,
            Zset2 | ModulePreGa | Module => 8,
            Stream => 9,
            HashListpack | ZsetListpack | ListQuicklist2 | Stream2 => 10,
            SetListpack | Stream3 => 11,
            HashTtlPreGa | HashListpackTtlPreGa | HashTtl | HashListpackTtl => 12,
            HashTtlValkey => VALKEY_VERSION,
        }
    }

    /// What TYPE answers, except that all modules' types are `module`.
    pub fn family(self) -> &'static str {
        use ValueType::*;
        match self {
            String => "string",
            List | ListZiplist | ListQuicklist | ListQuicklist2 => "list",
            Set | SetIntset | SetListpack => "set",
            Zset | Zset2 | ZsetZiplist | ZsetListpack => "zset",
            Hash | HashZipmap | HashZiplist | HashListpack => "hash",
            HashTtlPreGa | HashListpackTtlPreGa | HashTtl | HashListpackTtl | HashTtlValkey => "hash",
            Stream | Stream2 | Stream3 => "stream",
            ModulePreGa | Module => "module",
        }
    }
}
