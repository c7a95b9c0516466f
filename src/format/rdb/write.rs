//! Writes an RDB as `rdbSaveRio` does, but a piece at a time, so that a child can stop between any two keys.
//!
//! ```text
//! header     "REDIS0009"
//! aux        FA | name | value
//! database   FE | index | FB | keys | expires
//! entry      [FC milliseconds i64] | type u8 | key | value
//! end        FF | checksum u64                                   little-endian
//! ```
//!
//! Redis also saves how much each key is used, if it is set to evict. We evict nothing, and leave that out.

use super::{
    CRC, Digest, MAGIC, NO_CHECKSUM, Value, ValueType, container, length::put_length, opcode, string::put_string,
};
use crate::format::{
    Bytes,
    intset::Intset,
    lzf::Compressor,
    pack::{Layout, Pack},
};

/// The version of Redis 7.0, which has listpacks where earlier ones have ziplists.
const MIN_VERSION_WITH_LISTPACKS: u32 = 10;

const UNSUPPORTED: &str = "callers ask Value::unsupported first";

/// Turns records into bytes, which the caller takes out whenever it likes.
#[derive(Clone)]
pub struct Writer {
    version: u32,
    /// The bytes that have not been taken out.
    out: Bytes,
    /// The checksum of the bytes that have been taken out.
    digest: Digest,
    /// `None` with `rdbcompression no`.
    compressor: Option<Compressor>,
}

impl Writer {
    /// `version` is 9, which holds ziplists, or 10, which holds listpacks. `compression` is `rdbcompression`.
    pub fn new(version: u32, compression: bool) -> Writer {
        let compressor = compression.then(Compressor::default);
        Writer { version, out: Vec::new(), digest: CRC.digest(), compressor }
    }

    /// Hands over the bytes written since bytes were last taken out.
    pub fn take(&mut self) -> Bytes {
        self.digest.update(&self.out);
        std::mem::take(&mut self.out)
    }

    /// Moves the pending bytes to the end of `bytes`. Unlike with [`Writer::take`], the writer keeps its memory.
    pub fn drain_into(&mut self, bytes: &mut Bytes) {
        self.digest.update(&self.out);
        bytes.append(&mut self.out);
    }

    /// How many bytes have not been taken out.
    pub fn pending(&self) -> usize {
        self.out.len()
    }

    /// Starts a file with the magic and the version.
    pub fn header(&mut self) {
        self.out.extend_from_slice(MAGIC);
        self.out.extend(format!("{:04}", self.version).bytes());
    }

    /// Writes an aux field: a fact about the file, such as `redis-ver`.
    pub fn aux(&mut self, name: &str, value: impl ToString) {
        self.out.push(opcode::AUX);
        self.string(name.as_bytes());
        self.string(value.to_string().as_bytes());
    }

    /// Starts database `index`, which has `keys` keys, of which `expires` have a deadline.
    pub fn database(&mut self, index: usize, keys: usize, expires: usize) {
        self.out.push(opcode::SELECTDB);
        self.length(index);
        self.out.push(opcode::RESIZEDB);
        self.length(keys);
        self.length(expires);
    }

    /// `rdbSaveKeyValuePair`: writes one key. Its value must not be [`Value::unsupported`].
    pub fn entry(&mut self, key: &[u8], value: &Value, deadline_ms: Option<i64>) {
        if let Some(deadline_ms) = deadline_ms {
            self.out.push(opcode::EXPIRETIME_MS);
            self.out.extend(deadline_ms.to_le_bytes());
        }
        self.type_byte(value);
        self.string(key);
        self.value(value);
    }

    /// Ends a file. Without `rdbchecksum` the eight bytes are there, but zero.
    pub fn end(&mut self, rdbchecksum: bool) {
        self.out.push(opcode::EOF);
        let checksum = if rdbchecksum { self.checksum() } else { NO_CHECKSUM };
        self.out.extend(checksum.to_le_bytes());
    }

    /// `createDumpPayload`: the reply to DUMP, which is a type and a value, then the version and a checksum.
    pub fn payload(mut self, value: &Value) -> Bytes {
        self.type_byte(value);
        self.value(value);
        self.out.extend((self.version as u16).to_le_bytes());
        let checksum = self.checksum();
        self.out.extend(checksum.to_le_bytes());
        self.out
    }

    /// The layout of packs in this version.
    fn layout(&self) -> Layout {
        if self.version >= MIN_VERSION_WITH_LISTPACKS { Layout::Listpack } else { Layout::Ziplist }
    }

    /// The checksum of everything written so far, taken out or not.
    fn checksum(&self) -> u64 {
        let mut digest = self.digest.clone();
        digest.update(&self.out);
        digest.finalize()
    }

    /// `rdbSaveObjectType`.
    fn type_byte(&mut self, value: &Value) {
        let value_type = match (value, self.layout()) {
            (Value::String(_), _) => ValueType::String,
            (Value::List(_), _) => ValueType::List,
            (Value::Quicklist(_), Layout::Ziplist) => ValueType::ListQuicklist,
            (Value::Quicklist(_), Layout::Listpack) => ValueType::ListQuicklist2,
            (Value::Set(_), _) => ValueType::Set,
            (Value::Intset(_), _) => ValueType::SetIntset,
            (Value::Hash(_), _) => ValueType::Hash,
            (Value::HashPack(_), Layout::Ziplist) => ValueType::HashZiplist,
            (Value::HashPack(_), Layout::Listpack) => ValueType::HashListpack,
            (Value::Zset(_), _) => ValueType::Zset2,
            (Value::ZsetPack(_), Layout::Ziplist) => ValueType::ZsetZiplist,
            (Value::ZsetPack(_), Layout::Listpack) => ValueType::ZsetListpack,
            (Value::Foreign(_), _) => unreachable!("{UNSUPPORTED}"),
        };
        self.out.push(value_type.byte());
    }

    /// `rdbSaveObject`.
    fn value(&mut self, value: &Value) {
        match value {
            Value::String(bytes) | Value::Intset(Intset(bytes)) => self.string(bytes),
            Value::HashPack(pack) | Value::ZsetPack(pack) => self.pack(pack),
            Value::List(items) | Value::Set(items) => {
                self.length(items.len());
                for item in items {
                    self.string(item);
                }
            }
            Value::Quicklist(nodes) => {
                self.length(nodes.len());
                for node in nodes {
                    if self.layout() == Layout::Listpack {
                        self.length(container::PACKED as usize);
                    }
                    self.pack(node);
                }
            }
            Value::Hash(pairs) => {
                self.length(pairs.len());
                for (field, value) in pairs {
                    self.string(field);
                    self.string(value);
                }
            }
            Value::Zset(members) => {
                self.length(members.len());
                for (member, score) in members {
                    self.string(member);
                    self.out.extend(score.to_le_bytes());
                }
            }
            Value::Foreign(_) => unreachable!("{UNSUPPORTED}"),
        }
    }

    /// Writes a pack as one string, in the layout of this version.
    fn pack(&mut self, pack: &Pack) {
        if pack.layout == self.layout() {
            self.string(&pack.bytes);
        } else {
            let converted = pack.clone().into_layout(self.layout());
            self.string(&converted.bytes);
        }
    }

    fn length(&mut self, length: usize) {
        put_length(&mut self.out, length);
    }

    fn string(&mut self, bytes: &[u8]) {
        put_string(&mut self.out, bytes, self.compressor.as_mut());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_is_redis_crc_64() {
        assert_eq!(CRC.checksum(b"123456789"), 0xE9C6_D914_C4B8_D9CA);
    }

    #[test]
    fn strings_take_the_first_form_that_applies() {
        let written = |bytes: &[u8]| {
            let mut writer = Writer::new(9, true);
            writer.string(bytes);
            writer.take()
        };
        assert_eq!(written(b"-129"), [0xC1, 0x7F, 0xFF]);
        assert_eq!(written(b"2147483648"), b"\x0a2147483648");
        assert_eq!(written(&[b'a'; 21]), [0xC3, 6, 0x15, 1, 0x61, 0x61, 0xE0, 0x0A, 0]);
        assert_eq!(written(&[b'a'; 20]).len(), 21);
    }
}
