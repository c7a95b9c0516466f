//! Reads a file through a window, so that loading neither copies nor checksums all of it in one step.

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

const WINDOW: usize = 128 << 10;

#[derive(Clone)]
pub struct Reader {
    /// As it was when it was opened.
    file: Arc<File>,
    start: usize,
    window: Arc<Bytes>,
    /// Covers what lies before the window, until the checksum has been asked for.
    digest: Option<Digest>,
}

impl Reader {
    pub fn new(file: File, checksummed: bool) -> Reader {
        Reader { file: file.into(), start: 0, window: Arc::default(), digest: checksummed.then(|| CRC.digest()) }
    }

    pub fn size(&self) -> usize {
        self.file.size
    }

    /// The real memory that it holds and `disk` does not: its window, and a file that was deleted or replaced.
    pub fn bytes_apart_from(&self, disk: &Disk) -> usize {
        let first_block = |file: &File| file.blocks().next().map(<[u8]>::as_ptr);
        let is_on_disk = disk.inodes().any(|(_, file)| first_block(file) == first_block(&self.file));
        self.window.len() + if is_on_disk { 0 } else { self.size() }
    }

    pub fn starts_with(&self, magic: &[u8]) -> bool {
        self.file.starts_with(magic)
    }

    /// Reads one item at `at`, which is never before the last one, and returns it with the offset after it.
    pub fn read<T>(&mut self, at: usize, mut item: impl FnMut(&mut Cursor<Ignore>) -> Read<T>) -> Read<(T, usize)> {
        loop {
            let (mut sink, window_end) = (Ignore, self.start + self.window.len());
            let mut cursor = Cursor::new(&self.window, at - self.start, &mut sink);
            match (item(&mut cursor), self.start + cursor.at) {
                (Ok(item), end) if end < window_end || end == self.size() => return Ok((item, end)),
                (Err(error), _) if window_end == self.size() => {
                    return Err(ReadError { offset: self.start + error.offset, ..error });
                }
                // The window's edge may be all that stopped it.
                _ => self.slide(at, WINDOW.max((window_end - at).saturating_mul(4))),
            }
        }
    }

    /// What the window holds from `at` on.
    pub fn buffered(&self, at: usize) -> &[u8] {
        &self.window[at - self.start..]
    }

    fn slide(&mut self, to: usize, size: usize) {
        self.digest.iter_mut().for_each(|digest| digest.update(&self.window[..to - self.start]));
        (self.start, self.window) = (to, self.file.slice(to..to.saturating_add(size)).into());
    }

    /// Of everything before `end`, which lies in the item that was read last.
    pub fn checksum(&mut self, end: usize) -> u64 {
        self.digest.take().map_or(0, |mut digest| {
            digest.update(&self.window[..end - self.start]);
            digest.finalize()
        })
    }
}
