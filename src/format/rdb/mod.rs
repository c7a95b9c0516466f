//! The RDB file: written as version 9 or 10, read from version 1 to 12 and as Valkey's 80.
//!
//! ```text
//! "REDIS0009" | FA name value ... | per database: FE index, FB keys expires, entries | FF | CRC-64
//! entry: [FC deadline] type key value
//! ```

mod collection;
mod module;
mod payload;
mod read;
mod stream;
mod string;
mod value;
mod value_type;
mod write;

pub use collection::fingerprint;
pub use module::{Module, ModuleItem};
use std::sync::LazyLock;

pub use payload::{check_payload, payload_version, read_payload};
pub use read::{Record, read_header, read_key, read_record};
pub use stream::Stream;
pub use value::{Foreign, Value};
pub use value_type::ValueType;
pub use write::Writer;

pub const MAGIC: &[u8] = b"REDIS";
pub const VALKEY_MAGIC: &[u8] = b"VALKEY";
/// The newest of Redis's versions that we know in full.
pub const NEWEST_VERSION: u32 = 12;
/// Valkey 9 jumped to this number, to keep clear of those that Redis will use.
pub const VALKEY_VERSION: u32 = 80;

/// Redis's CRC-64 ("Jones"), which is not the CRC-64/XZ of most libraries.
/// Its table is worked out at first use, since those 32 KiB would not compress in the page's download.
pub static CRC: LazyLock<crc::Crc<u64, crc::Table<16>>> =
    LazyLock::new(|| crc::Crc::<u64, crc::Table<16>>::new(&crc::CRC_64_REDIS));
pub type Digest = crc::Digest<'static, u64, crc::Table<16>>;

pub fn has_magic(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) || bytes.starts_with(VALKEY_MAGIC)
}

/// Whether the numbers past those that they share mean what Valkey means by them, rather than Redis.
pub fn is_valkey(version: u32) -> bool {
    (VALKEY_VERSION..VALKEY_VERSION + 10).contains(&version)
}

/// Whether we know everything that a file of this version may hold.
pub fn is_known(version: u32) -> bool {
    version <= NEWEST_VERSION || version == VALKEY_VERSION
}

mod opcode {
    /// Redis Enterprise's, before a key.
    pub const RAM_LRU: u8 = 0x6B;
    /// Valkey's. Redis uses the number for something else from version 13.
    pub const SLOT_IMPORT: u8 = 0xF3;
    pub const SLOT_INFO: u8 = 0xF4;
    pub const FUNCTION: u8 = 0xF5;
    pub const FUNCTION_PRE_GA: u8 = 0xF6;
    pub const MODULE_AUX: u8 = 0xF7;
    pub const IDLE: u8 = 0xF8;
    pub const FREQ: u8 = 0xF9;
    pub const AUX: u8 = 0xFA;
    pub const RESIZEDB: u8 = 0xFB;
    pub const EXPIRETIME_MS: u8 = 0xFC;
    pub const EXPIRETIME: u8 = 0xFD;
    pub const SELECTDB: u8 = 0xFE;
    pub const EOF: u8 = 0xFF;
}

/// First bytes of a string that say "not a length".
mod special {
    pub const INT8: u8 = 0xC0;
    pub const INT32: u8 = 0xC2;
    pub const LZF: u8 = 0xC3;
}

/// What a quicklist node holds, since RDB 10.
mod container {
    pub const PLAIN: u64 = 1;
    pub const PACKED: u64 = 2;
}
