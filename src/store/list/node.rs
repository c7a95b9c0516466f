//! One link of a list's chain, which holds a pack of elements: Redis's `quicklistNode`.
//!
//! ```text
//! quicklistNode, 32 bytes
//! 0          8          16         24     28      32
//! +----------+----------+----------+------+-------+
//! | previous | next     | pack     | size | count |
//! +----------+----------+----------+------+-------+
//! ```
//!
//! `size` is the pack's bytes and `count` its elements, so that a walk can pass a node without reading its pack. Redis
//! keeps flags for compression in the upper half of `count`; we never compress.

use super::End;
use crate::{
    format::pack::{Layout, Pack},
    os::memory::{Addr, Mem, NULL},
    store::{EachBlock, Store, compact},
};

const NODE_SIZE: usize = 32;
const PREVIOUS_OFFSET: u64 = 0;
const NEXT_OFFSET: u64 = 8;
const PACK_OFFSET: u64 = 16;
const SIZE_OFFSET: u64 = 24;
const COUNT_OFFSET: u64 = 28;

/// A node of a list, by its address.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Node(pub Addr);

impl Node {
    /// A node that holds `pack`, and has no neighbours yet.
    pub fn new(store: &mut Store, pack: &Pack) -> Node {
        let pack_addr = store.heap.alloc_bytes(&pack.bytes);
        Node(store.heap.alloc_words(&[NULL, NULL, pack_addr, size_and_count(pack)]))
    }

    /// The address of the pointer to the neighbour on one `side`.
    pub fn neighbour_field(self, side: End) -> Addr {
        match side {
            End::Head => self.0 + PREVIOUS_OFFSET,
            End::Tail => self.0 + NEXT_OFFSET,
        }
    }

    /// The neighbour on one `side`, unless the node is at that end of its list.
    pub fn neighbour(self, memory: &impl Mem, side: End) -> Option<Node> {
        memory.pointer(self.neighbour_field(side)).map(Node)
    }

    fn pack_addr(self, memory: &impl Mem) -> Addr {
        memory.word(self.0 + PACK_OFFSET)
    }

    /// A copy of the node's pack.
    pub fn pack(self, memory: &impl Mem, layout: Layout) -> Pack {
        compact::read_pack(memory, self.pack_addr(memory), layout)
    }

    /// The size of the node's pack in bytes.
    pub fn size(self, memory: &impl Mem) -> usize {
        memory.integer(self.0 + SIZE_OFFSET, size_of::<u32>()) as usize
    }

    /// How many elements the node holds.
    pub fn count(self, memory: &impl Mem) -> usize {
        memory.integer(self.0 + COUNT_OFFSET, size_of::<u32>()) as usize
    }

    /// Edits the node's pack, and returns it as it then is. [`Node::set_size_and_count`] has to follow.
    pub fn edit_pack(self, store: &mut Store, edit: impl FnOnce(&mut Pack)) -> Pack {
        compact::edit_pack(store, self.0 + PACK_OFFSET, edit)
    }

    /// Makes the node's size and count those of `pack`.
    pub fn set_size_and_count(self, store: &mut Store, pack: &Pack) {
        store.heap.set_word(self.0 + SIZE_OFFSET, size_and_count(pack));
    }

    /// Frees an unlinked node and its pack.
    pub fn free(self, store: &mut Store) {
        store.heap.free(self.pack_addr(store));
        store.heap.free(self.0);
    }

    /// Reports the node and its pack.
    pub fn blocks(self, memory: &impl Mem, each: EachBlock) {
        each(self.0, NODE_SIZE);
        each(self.pack_addr(memory), self.size(memory));
    }
}

/// The last two fields of a node that holds `pack`, as one word.
fn size_and_count(pack: &Pack) -> u64 {
    let size = pack.bytes.len() as u64;
    let count = pack.len() as u64;
    size | (count << u32::BITS)
}
