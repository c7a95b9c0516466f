//! The RDB file, written as version 9 or 10.
//!
//! ```text
//! "REDIS0009" | FA name value ... | per database: FE index, FB keys expires, entries | FF | CRC-64
//! entry: [FC deadline] type key value
//! ```

mod read;
mod value;
mod write;

pub use read::{Record, read_header, read_record};
pub use value::{Value, read_payload};
pub use write::Writer;

/// The newest version that can be read.
const VERSION: u32 = 10;
pub const MAGIC: &[u8] = b"REDIS";

/// Redis's CRC-64 ("Jones"), which is not the CRC-64/XZ of most libraries.
static CRC: crc::Crc<u64, crc::Table<16>> = crc::Crc::<u64, crc::Table<16>>::new(&crc::CRC_64_REDIS);

mod opcode {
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

/// The type byte of an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
#[repr(u8)]
pub enum ValueType {
    String = 0,
    List = 1,
    Set = 2,
    Zset = 3,
    Hash = 4,
    Zset2 = 5,
    HashZipmap = 9,
    ListZiplist = 10,
    SetIntset = 11,
    ZsetZiplist = 12,
    HashZiplist = 13,
    ListQuicklist = 14,
    HashListpack = 16,
    ZsetListpack = 17,
    ListQuicklist2 = 18,
}
