//! Our own checksum, CRC-64/XZ, for fingerprints and links. Redis's is in `format::rdb`.

#[cfg(not(target_arch = "wasm32"))]
pub use crc64fast::Digest;

/// In wasm `crc64fast` is no faster, and its tables are 32 KB to download. These are worked out at first use.
#[cfg(target_arch = "wasm32")]
pub struct Digest(crc::Digest<'static, u64, crc::Table<16>>);

#[cfg(target_arch = "wasm32")]
impl Digest {
    pub fn new() -> Digest {
        type Crc = crc::Crc<u64, crc::Table<16>>;
        static XZ: std::sync::LazyLock<Crc> = std::sync::LazyLock::new(|| Crc::new(&crc::CRC_64_XZ));
        Digest(XZ.digest())
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    pub fn sum64(self) -> u64 {
        self.0.finalize()
    }
}
