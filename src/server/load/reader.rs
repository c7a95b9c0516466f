//! Reads a file through a window, so that loading neither copies nor checksums all of it in one step.
//! It stands for Redis's `rio`, which reads through stdio's buffer and updates the checksum as it goes.

use std::sync::Arc;

use crate::{
    format::{
        Bytes,
        cursor::{Cursor, Read, ReadError},
        rdb::{CRC, Digest},
        span::Ignore,
    },
    os::disk::{Disk, File},
};

/// The window is this large, unless one record needs more.
const WINDOW_BYTES: usize = 128 << 10;
/// A window that was too small for a record grows this many times, so that even a huge one takes few tries.
const WINDOW_GROWTH: usize = 4;

/// An open file. Clones share its bytes, which keeps a checkpoint cheap.
#[derive(Clone)]
pub struct Reader {
    /// As it was when it was opened.
    file: Arc<File>,
    window: Arc<Bytes>,
    window_start: usize,
    /// Covers what lies before the window, until the checksum has been asked for.
    digest: Option<Digest>,
}

impl Reader {
    /// Only a file that begins with a snapshot has a checksum to work out.
    pub fn new(file: File, has_checksum: bool) -> Reader {
        let digest = has_checksum.then(|| CRC.digest());
        Reader { file: file.into(), window: Arc::default(), window_start: 0, digest }
    }

    /// Of the whole file.
    pub fn size(&self) -> usize {
        self.file.size()
    }

    /// The real memory that it holds and `disk` does not: its window, and a file that was deleted or replaced.
    pub fn bytes_apart_from(&self, disk: &Disk) -> usize {
        let first_block = |file: &File| file.blocks().next().map(<[u8]>::as_ptr);
        let is_on_disk = disk.inodes().any(|(_, file)| first_block(file) == first_block(&self.file));
        self.window.len() + if is_on_disk { 0 } else { self.size() }
    }

    /// Whether the file begins with these bytes.
    pub fn starts_with(&self, magic: &[u8]) -> bool {
        self.file.starts_with(magic)
    }

    /// Reads one item at `offset`, which is never before the last one, and returns it with the offset after it.
    pub fn read<T>(&mut self, offset: usize, mut item: impl FnMut(&mut Cursor<Ignore>) -> Read<T>) -> Read<(T, usize)> {
        loop {
            let window_end = self.window_start + self.window.len();
            let mut sink = Ignore;
            let mut cursor = Cursor::new(&self.window, offset - self.window_start, &mut sink);
            let result = item(&mut cursor);
            let item_end = self.window_start + cursor.at;
            match result {
                Ok(item) if item_end < window_end || item_end == self.size() => return Ok((item, item_end)),
                Err(error) if window_end == self.size() => {
                    return Err(ReadError { offset: self.window_start + error.offset, ..error });
                }
                // The window's edge may be all that stopped it.
                _ => self.slide(offset, WINDOW_BYTES.max((window_end - offset).saturating_mul(WINDOW_GROWTH))),
            }
        }
    }

    /// What the window holds from `offset` on.
    pub fn buffered(&self, offset: usize) -> &[u8] {
        &self.window[offset - self.window_start..]
    }

    /// The checksum of everything before `end`, which lies in the item that was read last.
    pub fn checksum(&mut self, end: usize) -> u64 {
        let mut digest = self.digest.take().expect("a snapshot ends once");
        digest.update(&self.window[..end - self.window_start]);
        digest.finalize()
    }

    fn slide(&mut self, start: usize, size: usize) {
        if let Some(digest) = &mut self.digest {
            digest.update(&self.window[..start - self.window_start]);
        }
        self.window = self.file.slice(start..start.saturating_add(size)).into();
        self.window_start = start;
    }
}
