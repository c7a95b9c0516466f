//! One file: its bytes, and how many of them have reached the disk.
//!
//! The bytes are kept once, not once for the page cache and again for the disk. A number says where the durable part
//! ends, which is enough because nothing is ever overwritten.

use std::{ops::Range, sync::Arc};

use crate::os::{Micros, model::WRITEBACK_DELAY};

/// Files are kept in blocks of this size, which clones of a lab share. It plays no part in the simulation.
const BLOCK_SIZE: usize = 64 * 1024;

/// The contents of a file. `durable` never exceeds `size`.
#[derive(Clone, Default)]
pub struct File {
    /// Every block but the last is full, and none is empty.
    blocks: Vec<Arc<Vec<u8>>>,
    pub(super) size: usize,
    pub(super) durable: usize,
    pub(super) writeback_at: Option<Micros>,
    /// The ballast that has been written, and is not yet on its way to the disk.
    pub(super) unsent_ballast: u64,
}

impl File {
    /// How many bytes a reader sees, page cache included.
    pub fn size(&self) -> usize {
        self.size
    }

    /// How many bytes, from the first, would survive a power cut.
    pub fn durable(&self) -> usize {
        self.durable
    }

    /// When the kernel will start to write the file back unasked. `None` while no bytes are waiting for that.
    pub fn writeback_at(&self) -> Option<Micros> {
        self.writeback_at
    }

    /// The bytes in order, a piece at a time, without copying them.
    pub fn blocks(&self) -> impl Iterator<Item = &[u8]> {
        self.blocks.iter().map(|block| block.as_slice())
    }

    /// A copy of all the bytes that a reader sees.
    pub fn contents(&self) -> Vec<u8> {
        self.slice(0..self.size)
    }

    /// A copy of the part of `range` that exists.
    pub fn slice(&self, range: Range<usize>) -> Vec<u8> {
        let end = range.end.min(self.size);
        let mut offset = range.start;
        let mut bytes = Vec::with_capacity(end.saturating_sub(offset));
        while offset < end {
            let rest_of_block = &self.blocks[offset / BLOCK_SIZE][offset % BLOCK_SIZE..];
            let length = rest_of_block.len().min(end - offset);
            bytes.extend_from_slice(&rest_of_block[..length]);
            offset += length;
        }
        bytes
    }

    /// Whether the first bytes of the file are `magic`.
    pub fn starts_with(&self, magic: &[u8]) -> bool {
        self.slice(0..magic.len()) == magic
    }

    /// How many bytes are only in the page cache.
    pub(super) fn unsynced(&self) -> usize {
        self.size - self.durable
    }

    /// Notes that the first `size` bytes are on the disk, and returns how many of them were not before.
    pub(super) fn make_durable(&mut self, size: usize) -> usize {
        assert!(size <= self.size, "only bytes that were written can reach the disk");
        let newly_durable = size.saturating_sub(self.durable);
        self.durable += newly_durable;
        newly_durable
    }

    /// Notes that the whole file is on the disk, which leaves nothing to write back.
    pub(super) fn make_all_durable(&mut self) {
        self.durable = self.size;
        self.writeback_at = None;
        self.unsent_ballast = 0;
    }

    /// The delay runs from the oldest unsynced write, so later ones do not put the writeback off.
    pub(super) fn schedule_writeback(&mut self, now: Micros) {
        if self.writeback_at.is_none() {
            self.writeback_at = Some(now + WRITEBACK_DELAY);
        }
    }

    /// Adds `bytes` at the end, in the page cache only.
    pub(super) fn append(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            if self.size.is_multiple_of(BLOCK_SIZE) {
                self.blocks.push(Arc::default());
            }
            let block = Arc::make_mut(&mut self.blocks[self.size / BLOCK_SIZE]);
            let room = BLOCK_SIZE - block.len();
            let (piece, rest) = bytes.split_at(bytes.len().min(room));
            // Left to double by itself, a block could take nearly twice what it will ever hold.
            if block.len() + piece.len() > BLOCK_SIZE / 2 {
                block.reserve_exact(room);
            }
            block.extend_from_slice(piece);
            self.size += piece.len();
            bytes = rest;
        }
    }

    /// Adds `count` zero bytes at the end, without ever holding more than a block of them apart.
    pub(super) fn append_zeros(&mut self, count: usize) {
        let zeros = vec![0; count.min(BLOCK_SIZE)];
        let mut remaining = count;
        while remaining > 0 {
            let length = remaining.min(zeros.len());
            self.append(&zeros[..length]);
            remaining -= length;
        }
    }

    /// Drops the bytes beyond `size`, from the page cache and from the disk.
    pub(super) fn truncate(&mut self, size: usize) {
        self.size = self.size.min(size);
        self.durable = self.durable.min(size);
        self.blocks.truncate(self.size.div_ceil(BLOCK_SIZE));
        if let Some(partial_block) = self.blocks.get_mut(self.size / BLOCK_SIZE) {
            Arc::make_mut(partial_block).truncate(self.size % BLOCK_SIZE);
        }
    }

    /// The real memory that this clone holds and an `earlier` one does not.
    pub(super) fn bytes_apart_from(&self, earlier: &File) -> usize {
        let block_pairs = self.blocks.iter().zip(&earlier.blocks);
        let shared_blocks = block_pairs.take_while(|(mine, theirs)| Arc::ptr_eq(mine, theirs)).count();
        self.size.saturating_sub(shared_blocks * BLOCK_SIZE)
    }
}
