//! Redis's string. The pointer is to the text; the header lies just before it.
//!
//! ```text
//! under 32 bytes:  length<<3 | text | 00
//! otherwise:       length | capacity | width code | text | 00       numbers of 1, 2 or 4 bytes
//! ```

use std::borrow::Cow;

use crate::os::{
    heap::Heap,
    memory::{Addr, Mem},
};

/// A growing string doubles until it is this long, then grows by this much.
const MAX_PREALLOC: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sds(pub Addr);

/// The header of a string that records its capacity.
pub struct Header {
    bytes: [u8; 16],
    size: usize,
}

impl Header {
    #[inline]
    pub fn new(length: usize, capacity: usize) -> Header {
        let code = 1 + u8::from(capacity > 0xFF) + u8::from(capacity > 0xFFFF);
        let width = 1 << (code - 1);
        let fields = length as u128 | (capacity as u128) << (8 * width) | u128::from(code) << (16 * width);
        Header { bytes: fields.to_le_bytes(), size: 2 * width + 1 }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.size]
    }
}

impl Sds {
    pub fn new(heap: &mut Heap, text: &[u8]) -> Sds {
        match text.len() {
            short @ 1..32 => Sds::build(heap, &[(short as u8) << 3], text, short),
            length => Sds::build(heap, Header::new(length, length).bytes(), text, length),
        }
    }

    pub fn zeros(heap: &mut Heap, length: usize) -> Sds {
        let sds = Sds::build(heap, Header::new(length, length).bytes(), &[], length);
        heap.memory.zero(sds.0, length + 1);
        sds
    }

    #[inline]
    fn build(heap: &mut Heap, header: &[u8], text: &[u8], capacity: usize) -> Sds {
        let start = heap.allocator.allocate(header.len() + capacity + 1);
        heap.memory.write_parts(start, &[header, text, &[0]]);
        Sds(start + header.len() as u64)
    }

    /// The size of the header, the length and the capacity.
    #[inline]
    fn shape(self, m: &impl Mem) -> (usize, usize, usize) {
        let flags = usize::from(m.byte(self.0 - 1));
        if flags & 7 == 0 {
            return (1, flags >> 3, flags >> 3);
        }
        let width = 1 << (flags - 1);
        let number = |back: usize| m.load(self.0 - back as u64, width) as usize;
        (2 * width + 1, number(2 * width + 1), number(width + 1))
    }

    pub fn len(self, m: &impl Mem) -> usize {
        self.shape(m).1
    }

    pub fn bytes(self, m: &impl Mem) -> Cow<'_, [u8]> {
        m.read(self.0, self.len(m))
    }

    pub fn to_vec(self, m: &impl Mem) -> Vec<u8> {
        self.bytes(m).into_owned()
    }

    /// The start and size of the allocation.
    pub fn block(self, m: &impl Mem) -> (Addr, usize) {
        let (header, _, capacity) = self.shape(m);
        (self.0 - header as u64, header + capacity + 1)
    }

    pub fn free(self, heap: &mut Heap) {
        heap.free(self.block(heap).0);
    }

    /// Lengthens the string with zero bytes, in place if there is room. `sdsgrowzero`.
    #[must_use]
    pub fn grow(mut self, heap: &mut Heap, length: usize) -> Sds {
        let (_, old_length, mut capacity) = self.shape(heap);
        if length <= old_length {
            return self;
        }
        if length > capacity {
            capacity = length + length.min(MAX_PREALLOC);
            let (old, text) = (self, self.to_vec(heap));
            self = Sds::build(heap, Header::new(old_length, capacity).bytes(), &text, capacity);
            old.free(heap);
        }
        let header = Header::new(length, capacity);
        heap.memory.write(self.0 - header.size as u64, header.bytes());
        heap.memory.zero(self.0 + old_length as u64, length - old_length + 1);
        self
    }
}
