//! The RDB file, Redis's snapshot: written as version 9 or 10, read from version 1 to 12 and as Valkey's 80.
//!
//! A header is followed by records. A record's first byte is an opcode, or else the type of a key's value.
//!
//! ```text
//! "REDIS" "0009"                    the header: magic and version
//! FA name value                     aux fields, which describe the file
//! FE index                          the keys that follow are in this database     \
//! FB keys expires                   how large to make its two tables               | for each database
//! [FC deadline] type key value      an entry for each key                         /
//! FF checksum                       the end, and a CRC-64 of every byte before the checksum
//! ```
//!
//! Nearly all of it is made of [`length`]s and [`string`]s. No record says how long it is, so one that cannot be
//! understood hides everything after it. Streams, modules, functions and cluster slots are read but never written.

mod collection;
mod duplicates;
mod length;
mod module;
mod packed;
mod payload;
mod read;
mod stream;
mod string;
mod value;
mod value_type;
mod write;

use std::ops::Range;

pub use duplicates::fingerprint;
pub use module::{Module, ModuleItem};
pub use payload::{check_payload, payload_checksum_is_right, payload_version, read_payload};
pub use read::{Record, read_header, read_key, read_record};
pub use stream::Stream;
pub use value::{Foreign, Value};
pub use value_type::ValueType;
pub use write::Writer;

/// The first bytes of an RDB. Four digits of version follow.
pub const MAGIC: &[u8] = b"REDIS";
/// The first bytes of an RDB since Valkey 9. Three digits of version follow.
pub const VALKEY_MAGIC: &[u8] = b"VALKEY";
/// The newest of Redis's versions that we know in full.
pub const NEWEST_VERSION: u32 = 12;
/// Valkey 9 jumped to this number, to keep clear of those that Redis will use.
pub const VALKEY_VERSION: u32 = 80;
/// The versions that we take to be Valkey's.
const VALKEY_VERSIONS: Range<u32> = VALKEY_VERSION..VALKEY_VERSION + 10;

/// A CRC-64 that takes 16 bytes a step, with a table for each.
type Crc64 = crc::Crc<u64, crc::Table<16>>;
/// Redis's CRC-64 ("Jones"), which is not the CRC-64/XZ of most libraries.
pub static CRC: Crc64 = Crc64::new(&crc::CRC_64_REDIS);
/// A [`CRC`] that is worked out a piece at a time.
pub type Digest = crc::Digest<'static, u64, crc::Table<16>>;

/// What a file holds in place of its checksum with `rdbchecksum no`. It tells the loader not to check.
pub const NO_CHECKSUM: u64 = 0;
const CHECKSUM_SIZE: usize = size_of::<u64>();

/// Whether `bytes` start as an RDB of Redis or Valkey does.
pub fn has_magic(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) || bytes.starts_with(VALKEY_MAGIC)
}

/// Whether `version` is Valkey's. Past the types and opcodes that they share, the two give numbers different meanings.
pub fn is_valkey(version: u32) -> bool {
    VALKEY_VERSIONS.contains(&version)
}

/// Whether we know everything that a file of this version may hold.
pub fn is_known(version: u32) -> bool {
    version <= NEWEST_VERSION || version == VALKEY_VERSION
}

/// First bytes that are not the type of a value, under the names that Redis gives them after `RDB_OPCODE_`.
mod opcode {
    /// Before a key: Redis Enterprise's measure of which values to keep in RAM.
    pub const RAM_LRU: u8 = 0x6B;
    /// A migration of slots to a Valkey node. Redis uses the number for something else from version 13.
    pub const SLOT_IMPORT: u8 = 0xF3;
    /// The sizes of the tables of a cluster's hash slot.
    pub const SLOT_INFO: u8 = 0xF4;
    /// A library of functions.
    pub const FUNCTION: u8 = 0xF5;
    /// A library of functions, as the release candidates of 7.0 saved it.
    pub const FUNCTION_PRE_GA: u8 = 0xF6;
    /// A module's data outside any key.
    pub const MODULE_AUX: u8 = 0xF7;
    /// Before a key: how long it has not been used, for LRU eviction.
    pub const IDLE: u8 = 0xF8;
    /// Before a key: how often it is used, for LFU eviction.
    pub const FREQ: u8 = 0xF9;
    /// A name and a value that describe the file.
    pub const AUX: u8 = 0xFA;
    /// How many keys a database has, and how many of them have a deadline.
    pub const RESIZEDB: u8 = 0xFB;
    /// Before a key: its deadline in milliseconds.
    pub const EXPIRETIME_MS: u8 = 0xFC;
    /// Before a key: its deadline in seconds. Only very old versions wrote it.
    pub const EXPIRETIME: u8 = 0xFD;
    /// The database of the keys that follow.
    pub const SELECTDB: u8 = 0xFE;
    /// The end of the records.
    pub const EOF: u8 = 0xFF;
}

/// What a quicklist node holds, since RDB 10.
mod container {
    /// One very large element on its own.
    pub const PLAIN: u64 = 1;
    /// A listpack of elements.
    pub const PACKED: u64 = 2;
}
