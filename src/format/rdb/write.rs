//! Writes an RDB a piece at a time, so that a child can stop between any two keys.

use super::{CRC, Digest, MAGIC, Value, ValueType, container, opcode, special};
use crate::format::{
    Bytes,
    intset::Intset,
    lzf::Compressor,
    number::{fits, parse_i64},
    pack::{Layout, Pack},
};

/// Strings up to this long are never compressed.
const COMPRESS_ABOVE: usize = 20;

const UNSUPPORTED: &str = "callers ask Value::unsupported first";

#[derive(Clone)]
pub struct Writer {
    version: u32,
    out: Bytes,
    /// Covers what has been taken out so far.
    digest: Digest,
    compressor: Option<Compressor>,
}

impl Writer {
    /// `version` is 9, which holds ziplists, or 10, which holds listpacks.
    pub fn new(version: u32, compression: bool) -> Writer {
        Writer { version, out: Vec::new(), digest: CRC.digest(), compressor: compression.then(Compressor::default) }
    }

    /// Hands over the bytes written since the last call.
    pub fn take(&mut self) -> Bytes {
        self.digest.update(&self.out);
        std::mem::take(&mut self.out)
    }

    /// The same, to the end of `bytes`. The writer keeps its memory.
    pub fn drain_into(&mut self, bytes: &mut Bytes) {
        self.digest.update(&self.out);
        bytes.append(&mut self.out);
    }

    /// How many bytes have not been taken.
    pub fn pending(&self) -> usize {
        self.out.len()
    }

    pub fn header(&mut self) {
        self.out.extend_from_slice(MAGIC);
        self.out.extend(format!("{:04}", self.version).bytes());
    }

    pub fn aux(&mut self, name: &str, value: impl ToString) {
        self.out.push(opcode::AUX);
        self.string(name.as_bytes());
        self.string(value.to_string().as_bytes());
    }

    pub fn database(&mut self, index: usize, keys: usize, expires: usize) {
        self.out.push(opcode::SELECTDB);
        self.length(index);
        self.out.push(opcode::RESIZEDB);
        self.length(keys);
        self.length(expires);
    }

    pub fn entry(&mut self, key: &[u8], value: &Value, deadline_ms: Option<i64>) {
        if let Some(deadline_ms) = deadline_ms {
            self.out.push(opcode::EXPIRETIME_MS);
            self.out.extend(deadline_ms.to_le_bytes());
        }
        self.out.push(value_type(value, self.layout()).byte());
        self.string(key);
        self.value(value);
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::String(bytes) | Value::Intset(Intset(bytes)) => self.string(bytes),
            Value::HashPack(pack) | Value::ZsetPack(pack) => self.pack(pack),
            Value::List(items) | Value::Set(items) => self.counted(items, |out, item| out.string(item)),
            Value::Foreign(_) => unreachable!("{UNSUPPORTED}"),
            Value::Quicklist(nodes) => self.counted(nodes, |out, node| {
                if out.layout() == Layout::Listpack {
                    out.length(container::PACKED as usize);
                }
                out.pack(node);
            }),
            Value::Hash(pairs) => self.counted(pairs, |out, (field, value)| {
                out.string(field);
                out.string(value);
            }),
            Value::Zset(members) => self.counted(members, |out, (member, score)| {
                out.string(member);
                out.out.extend(score.to_le_bytes());
            }),
        }
    }

    fn layout(&self) -> Layout {
        if self.version >= 10 { Layout::Listpack } else { Layout::Ziplist }
    }

    fn pack(&mut self, pack: &Pack) {
        if pack.layout == self.layout() {
            self.string(&pack.bytes);
        } else {
            self.string(&pack.clone().into_layout(self.layout()).bytes);
        }
    }

    fn counted<T>(&mut self, items: &[T], write: impl Fn(&mut Writer, &T)) {
        self.length(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    fn length(&mut self, length: usize) {
        put_length(&mut self.out, length);
    }

    /// The first form that applies: an integer, LZF, or the length and the bytes.
    fn string(&mut self, bytes: &[u8]) {
        if let Some(number) = parse_i64(bytes)
            && let Some(format) = (0..3).find(|&format| fits(number, 1 << format))
        {
            self.out.push(special::INT8 + format);
            self.out.extend_from_slice(&number.to_le_bytes()[..1 << format]);
        } else if bytes.len() > COMPRESS_ABOVE
            && let Some(compressed) = self.compressor.as_mut().and_then(|lzf| lzf.compress(bytes))
        {
            self.out.push(special::LZF);
            put_length(&mut self.out, compressed.len());
            put_length(&mut self.out, bytes.len());
            self.out.extend_from_slice(compressed);
        } else {
            self.length(bytes.len());
            self.out.extend_from_slice(bytes);
        }
    }

    fn checksum(&self) -> u64 {
        let mut digest = self.digest.clone();
        digest.update(&self.out);
        digest.finalize()
    }

    /// Ends a file. Without `rdbchecksum` the eight bytes are there, but zero.
    pub fn end(&mut self, rdbchecksum: bool) {
        self.out.push(opcode::EOF);
        let checksum = if rdbchecksum { self.checksum() } else { 0 };
        self.out.extend(checksum.to_le_bytes());
    }

    /// A DUMP payload: a type and a value, then the version and a checksum.
    pub fn payload(mut self, value: &Value) -> Bytes {
        self.out.push(value_type(value, self.layout()).byte());
        self.value(value);
        self.out.extend((self.version as u16).to_le_bytes());
        self.out.extend(self.checksum().to_le_bytes());
        self.out
    }
}

fn put_length(out: &mut Bytes, length: usize) {
    match length as u64 {
        short @ ..64 => out.push(short as u8),
        medium @ ..16384 => out.extend((medium as u16 | 0x4000).to_be_bytes()),
        long @ ..=0xFFFF_FFFF => out.extend([0x80].into_iter().chain((long as u32).to_be_bytes())),
        huge => out.extend([0x81].into_iter().chain(huge.to_be_bytes())),
    }
}

fn value_type(value: &Value, layout: Layout) -> ValueType {
    let listpacks = layout == Layout::Listpack;
    match value {
        Value::Foreign(_) => unreachable!("{UNSUPPORTED}"),
        Value::String(_) => ValueType::String,
        Value::List(_) => ValueType::List,
        Value::Quicklist(_) if listpacks => ValueType::ListQuicklist2,
        Value::Quicklist(_) => ValueType::ListQuicklist,
        Value::Set(_) => ValueType::Set,
        Value::Intset(_) => ValueType::SetIntset,
        Value::Hash(_) => ValueType::Hash,
        Value::HashPack(_) if listpacks => ValueType::HashListpack,
        Value::HashPack(_) => ValueType::HashZiplist,
        Value::Zset(_) => ValueType::Zset2,
        Value::ZsetPack(_) if listpacks => ValueType::ZsetListpack,
        Value::ZsetPack(_) => ValueType::ZsetZiplist,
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
