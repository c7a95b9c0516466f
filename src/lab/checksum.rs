//! Our own checksum, CRC-64/XZ, for fingerprints and links. Redis's is in `format::rdb`.

#[derive(Default)]
pub struct Checksum(crc64fast::Digest);

impl Checksum {
    pub fn write(&mut self, bytes: &[u8]) {
        if cfg!(target_arch = "wasm32") {
            // The compiler can then leave out fifteen tables: 30 KB of the download.
            bytes.iter().for_each(|&byte| self.0.write(&[byte]));
        } else {
            self.0.write(bytes);
        }
    }

    pub fn sum(&self) -> u64 {
        self.0.sum64()
    }
}
