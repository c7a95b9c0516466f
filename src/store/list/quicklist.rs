//! The struct at the top of a list, and the linking of nodes to it: Redis's `quicklist`.
//!
//! ```text
//! quicklist, 40 bytes
//! 0        8        16         24       32     36          40
//! +--------+--------+----------+--------+------+-----------+
//! | head   | tail   | elements | nodes  | fill | listpacks |
//! +--------+--------+----------+--------+------+-----------+
//! ```
//!
//! `fill` is `list-max-ziplist-size` as it was when the list was made. `listpacks` is ours, in place of Redis's
//! settings for compression. It is 1 or 0, and tells a reader that has only the memory what kind of pack to expect.

use super::{End, List, node::Node};
use crate::{
    format::pack::{Layout, Pack},
    os::memory::{Addr, Mem, NULL},
    store::{
        EachBlock, Store,
        object::{Encoding, Obj, Type},
    },
};

const QUICKLIST_SIZE: usize = 40;
const HEAD_OFFSET: u64 = 0;
const TAIL_OFFSET: u64 = 8;
const ELEMENT_COUNT_OFFSET: u64 = 16;
const NODE_COUNT_OFFSET: u64 = 24;
const FILL_OFFSET: u64 = 32;
const LISTPACKS_OFFSET: u64 = 36;

/// The fill that stands for the largest nodes, of 64 KB.
const MIN_FILL: i64 = -5;
/// Redis keeps the fill in 16 bits.
const MAX_FILL: i64 = i16::MAX as i64;

impl List {
    /// `quicklistNew`: an empty list, which has no nodes.
    pub fn new(store: &mut Store) -> List {
        let fill = store.limits.list_fill.clamp(MIN_FILL, MAX_FILL) as u32;
        let listpacks: u64 = if store.limits.listpacks { 1 } else { 0 };
        let fill_and_listpacks = u64::from(fill) | (listpacks << u32::BITS);
        let quicklist = store.heap.alloc_words(&[NULL, NULL, 0, 0, fill_and_listpacks]);
        List { obj: Obj::new(store, Type::List, Encoding::Quicklist, quicklist) }
    }

    /// The address of one of the quicklist's fields.
    fn field(self, memory: &impl Mem, offset: u64) -> Addr {
        self.obj.pointer(memory) + offset
    }

    /// How many elements there are.
    pub fn len(self, memory: &impl Mem) -> usize {
        memory.word(self.field(memory, ELEMENT_COUNT_OFFSET)) as usize
    }

    /// The most elements in a node or, if negative, a code for the most bytes.
    pub(super) fn fill(self, memory: &impl Mem) -> i32 {
        memory.integer(self.field(memory, FILL_OFFSET), size_of::<i32>()) as i32
    }

    /// Gives this list the fill of `original`.
    pub(super) fn copy_fill_from(self, store: &mut Store, original: List) {
        // The flag in the other half of the word is the same for every list of a store.
        let fill_and_listpacks = store.word(original.field(store, FILL_OFFSET));
        store.heap.set_word(self.field(store, FILL_OFFSET), fill_and_listpacks);
    }

    /// The kind of pack that the nodes hold.
    pub(super) fn layout(self, memory: &impl Mem) -> Layout {
        let listpacks = memory.integer(self.field(memory, LISTPACKS_OFFSET), size_of::<u32>());
        if listpacks == 0 { Layout::Ziplist } else { Layout::Listpack }
    }

    fn end_field(self, memory: &impl Mem, end: End) -> Addr {
        match end {
            End::Head => self.field(memory, HEAD_OFFSET),
            End::Tail => self.field(memory, TAIL_OFFSET),
        }
    }

    /// The node at one `end`, unless the list is empty.
    pub(super) fn end_node(self, memory: &impl Mem, end: End) -> Option<Node> {
        memory.pointer(self.end_field(memory, end)).map(Node)
    }

    /// Every node, starting `from` one end.
    pub(super) fn nodes(self, memory: &impl Mem, from: End) -> impl Iterator<Item = Node> {
        std::iter::successors(self.end_node(memory, from), move |node| node.neighbour(memory, from.opposite()))
    }

    /// Links in a new node that holds `pack`, on one `side` of the node `beside`. Only an empty list has none to name.
    pub(super) fn add_node(self, store: &mut Store, beside: Option<Node>, side: End, pack: &Pack) {
        debug_assert!(beside.is_some() || self.end_node(store, side).is_none());
        let node = Node::new(store, pack);
        let beyond = beside.and_then(|beside| beside.neighbour(store, side));
        self.join(store, beside, side, Some(node));
        self.join(store, Some(node), side, beyond);
        self.add_to_field(store, ELEMENT_COUNT_OFFSET, pack.len() as i64);
        self.add_to_field(store, NODE_COUNT_OFFSET, 1);
    }

    /// Unlinks and frees a node, with all its elements.
    pub(super) fn remove_node(self, store: &mut Store, node: Node) {
        let previous = node.neighbour(store, End::Head);
        let next = node.neighbour(store, End::Tail);
        let count = node.count(store) as i64;
        self.join(store, previous, End::Tail, next);
        self.add_to_field(store, ELEMENT_COUNT_OFFSET, -count);
        self.add_to_field(store, NODE_COUNT_OFFSET, -1);
        node.free(store);
    }

    /// Edits the pack of a node, and brings the node's counts and the list's up to date.
    pub(super) fn edit_node(self, store: &mut Store, node: Node, edit: impl FnOnce(&mut Pack)) {
        let old_count = node.count(store) as i64;
        let pack = node.edit_pack(store, edit);
        self.add_to_field(store, ELEMENT_COUNT_OFFSET, pack.len() as i64 - old_count);
        node.set_size_and_count(store, &pack);
    }

    /// Makes `neighbour` the next thing on one `side` of `node`, as seen from both. `None` is the outside of the list.
    fn join(self, store: &mut Store, node: Option<Node>, side: End, neighbour: Option<Node>) {
        self.set_neighbour(store, node, side, neighbour);
        self.set_neighbour(store, neighbour, side.opposite(), node);
    }

    fn set_neighbour(self, store: &mut Store, node: Option<Node>, side: End, neighbour: Option<Node>) {
        let field = match node {
            Some(node) => node.neighbour_field(side),
            // Coming from outside and going towards the tail, the first node met is the head, and the other way round.
            None => self.end_field(store, side.opposite()),
        };
        store.heap.set_word(field, neighbour.map_or(NULL, |neighbour| neighbour.0));
    }

    fn add_to_field(self, store: &mut Store, offset: u64, change: i64) {
        store.heap.add_to_word(self.field(store, offset), change);
    }

    /// Reports the quicklist, its nodes and their packs.
    pub(in crate::store) fn blocks(self, memory: &impl Mem, each: EachBlock) {
        each(self.obj.pointer(memory), QUICKLIST_SIZE);
        for node in self.nodes(memory, End::Head) {
            node.blocks(memory, each);
        }
    }
}
