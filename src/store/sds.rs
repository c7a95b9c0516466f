//! Redis's string, the `sds`. The pointer is to the text, and the header lies just before it.
//!
//! ```text
//!                                            pointer
//!                                            v
//!                                    +-------+------+----+
//! 1 to 31 bytes:                     | flags | text | 00 |
//!                +--------+----------+-------+------+----+------------+
//! any other:     | length | capacity | flags | text | 00 | spare room |
//!                +--------+----------+-------+------+----+------------+
//! ```
//!
//! The low three bits of the flags give the type of the header. Type 0 keeps the length in the other five. In types 1,
//! 2 and 3, length and capacity take 1, 2 and 4 bytes each. Redis's type for strings of 4 GiB or more is left out.

use std::borrow::Cow;

use super::EachBlock;
use crate::os::{
    heap::Heap,
    memory::{Addr, Mem},
};

const FLAGS_SIZE: usize = 1;
/// The zero byte after the text, which lets C functions read it.
pub const TERMINATOR: &[u8] = &[0];

const TYPE_BITS: u32 = 3;
const TYPE_MASK: u8 = (1 << TYPE_BITS) - 1;
// As in Redis, each type is named for the bits that it has for the length.
const TYPE_5: u8 = 0;
const TYPE_8: u8 = 1;
const TYPE_16: u8 = 2;
const TYPE_32: u8 = 3;
const MAX_TYPE_5_LENGTH: usize = 31;

/// A growing string doubles until it is this long, then grows by this much.
const MAX_PREALLOC: usize = 1 << 20;

/// How many bytes the length takes in a header of this type, and likewise the capacity.
#[inline]
fn number_width(header_type: u8) -> usize {
    debug_assert!((TYPE_8..=TYPE_32).contains(&header_type));
    1 << (header_type - TYPE_8)
}

/// The bytes of a header that records the capacity: one of any type but the shortest.
pub struct Header {
    bytes: [u8; size_of::<u128>()],
    size: usize,
}

impl Header {
    /// The smallest such header that can hold `capacity`.
    #[inline]
    pub fn new(length: usize, capacity: usize) -> Header {
        debug_assert!(length <= capacity);
        let header_type = match capacity {
            0..=0xFF => TYPE_8,
            0x100..=0xFFFF => TYPE_16,
            _ => TYPE_32,
        };
        let width = number_width(header_type);
        let capacity_offset = width;
        let flags_offset = 2 * width;

        // Put together as one little-endian number, which is quicker than three copies of varying size.
        let mut fields = length as u128;
        fields |= (capacity as u128) << (8 * capacity_offset);
        fields |= u128::from(header_type) << (8 * flags_offset);
        Header { bytes: fields.to_le_bytes(), size: flags_offset + FLAGS_SIZE }
    }

    /// The header as it lies in memory.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.size]
    }
}

/// What a string's header says.
struct Sizes {
    header: usize,
    length: usize,
    /// How long the text can grow without moving.
    capacity: usize,
}

/// A string, by the address of its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sds(pub Addr);

impl Sds {
    /// `sdsnewlen`: a string with no room to spare.
    pub fn new(heap: &mut Heap, text: &[u8]) -> Sds {
        let length = text.len();
        // An empty string is usually made in order to be appended to, so it gets a header with a capacity.
        if (1..=MAX_TYPE_5_LENGTH).contains(&length) {
            let flags = ((length as u8) << TYPE_BITS) | TYPE_5;
            Sds::allocate(heap, &[flags], text, length)
        } else {
            Sds::allocate(heap, Header::new(length, length).bytes(), text, length)
        }
    }

    /// A string of `length` zero bytes.
    pub fn zeros(heap: &mut Heap, length: usize) -> Sds {
        let sds = Sds::allocate(heap, Header::new(length, length).bytes(), &[], length);
        heap.pad(sds.0, length + TERMINATOR.len());
        sds
    }

    #[inline]
    fn allocate(heap: &mut Heap, header: &[u8], text: &[u8], capacity: usize) -> Sds {
        let start = heap.allocator.allocate(header.len() + capacity + TERMINATOR.len());
        heap.memory.write_parts(start, &[header, text, TERMINATOR]);
        Sds(start + header.len() as u64)
    }

    /// Reads the header backwards, since only the flags say where it starts.
    #[inline]
    fn sizes(self, memory: &impl Mem) -> Sizes {
        let flags_field = self.0 - FLAGS_SIZE as u64;
        let flags = memory.byte(flags_field);
        let header_type = flags & TYPE_MASK;
        if header_type == TYPE_5 {
            let length = usize::from(flags >> TYPE_BITS);
            return Sizes { header: FLAGS_SIZE, length, capacity: length };
        }

        let width = number_width(header_type);
        let capacity_field = flags_field - width as u64;
        let length_field = capacity_field - width as u64;
        Sizes {
            header: 2 * width + FLAGS_SIZE,
            length: memory.integer(length_field, width) as usize,
            capacity: memory.integer(capacity_field, width) as usize,
        }
    }

    /// The length of the text.
    pub fn len(self, memory: &impl Mem) -> usize {
        self.sizes(memory).length
    }

    /// The text, copied only if it lies on more than one page.
    pub fn bytes(self, memory: &impl Mem) -> Cow<'_, [u8]> {
        memory.read(self.0, self.len(memory))
    }

    /// A copy of the text.
    pub fn to_vec(self, memory: &impl Mem) -> Vec<u8> {
        self.bytes(memory).into_owned()
    }

    /// The address at which the header starts.
    fn block_start(self, memory: &impl Mem) -> Addr {
        self.0 - self.sizes(memory).header as u64
    }

    /// The bytes from the start of the header to the end of the spare room.
    pub fn block_size(self, memory: &impl Mem) -> usize {
        let sizes = self.sizes(memory);
        sizes.header + sizes.capacity + TERMINATOR.len()
    }

    /// Reports the one block that the string takes.
    pub fn blocks(self, memory: &impl Mem, each: EachBlock) {
        each(self.block_start(memory), self.block_size(memory));
    }

    /// `sdsfree`: frees a string that has a block to itself.
    pub fn free(self, heap: &mut Heap) {
        heap.free(self.block_start(heap));
    }

    /// `sdsgrowzero`: pads the string with zero bytes up to `length`, in place if there is room. Returns where it
    /// then is.
    #[must_use]
    pub fn grow(self, heap: &mut Heap, length: usize) -> Sds {
        let old = self.sizes(heap);
        if length <= old.length {
            return self;
        }
        let mut grown = self;
        let mut capacity = old.capacity;
        if length > capacity {
            // With room to spare, a run of appends seldom has to move the text.
            capacity = length + length.min(MAX_PREALLOC);
            let text = self.to_vec(heap);
            grown = Sds::allocate(heap, Header::new(old.length, capacity).bytes(), &text, capacity);
            heap.note_move(text.len());
            self.free(heap);
        }

        let header = Header::new(length, capacity);
        heap.memory.write(grown.0 - header.size as u64, header.bytes());
        let padding = length - old.length;
        heap.pad(grown.0 + old.length as u64, padding + TERMINATOR.len());
        grown
    }
}
