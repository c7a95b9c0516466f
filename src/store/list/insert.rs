//! Adding elements to a list, and what happens when a node is full: `quicklistPush` and `_quicklistInsert`.
//!
//! At an end of the list, a full node gets a new neighbour. In the middle it is split in two, and then the nodes around
//! it are merged where they fit. Nodes are saved as they are, so where one ends and the next begins shows in the file.
//! That is why this follows Redis 6.2 and 7.0 step for step, rough estimates included.

use super::{End, List, Place, node::Node};
use crate::{
    format::pack::{Layout, Pack},
    os::memory::Mem,
    store::Store,
};

/// The most bytes in a node under a fill of -1. Each step down from there doubles it.
const MIN_NODE_SIZE_LIMIT: usize = 4096;
/// A node that is limited by count is still limited to this many bytes.
const MAX_COUNTED_NODE_SIZE: usize = 8192;
/// What Redis expects a merge to save: a ziplist's header and end marker, even between listpacks.
const MERGE_SAVING: usize = 11;
/// What Redis 7.0 expects any element to take in a listpack, besides its own bytes.
const LISTPACK_ENTRY_OVERHEAD: usize = 8;

impl List {
    /// Adds `value` at one `end`.
    pub fn push(self, store: &mut Store, end: End, value: &[u8]) {
        let end_node = self.end_node(store, end);
        if let Some(node) = end_node
            && self.has_room(store, node, value)
        {
            self.edit_node(store, node, |pack| push_to_pack(pack, end, value));
        } else {
            self.add_node_with(store, end_node, end, value);
        }
    }

    /// Puts `value` on one `side` of the element at `index`, which must exist.
    pub fn insert(self, store: &mut Store, index: usize, side: End, value: &[u8]) {
        let Place { node, offset } = self.locate(store, index).expect("the element exists");
        let new_offset = if side == End::Head { offset } else { offset + 1 };
        if self.has_room(store, node, value) {
            self.edit_node(store, node, |pack| pack.insert(new_offset, value));
            return;
        }

        // At a node's edge 7.0 uses the neighbour or a new node. 6.2 does so only at the head of a node that is not the
        // first; at other edges it goes through a split that splits off nothing.
        let neighbour = node.neighbour(store, side);
        let avoids_split = if store.limits.listpacks {
            new_offset == 0 || new_offset == node.count(store)
        } else {
            new_offset == 0 && neighbour.is_some()
        };
        if !avoids_split {
            self.split_and_insert(store, Place { node, offset: new_offset }, side, value);
            self.merge_around(store, node);
        } else if let Some(neighbour) = neighbour
            && self.has_room(store, neighbour, value)
        {
            self.edit_node(store, neighbour, |pack| push_to_pack(pack, side.opposite(), value));
        } else {
            self.add_node_with(store, Some(node), side, value);
        }
    }

    /// Links in a new node that holds only `value`.
    fn add_node_with(self, store: &mut Store, beside: Option<Node>, side: End, value: &[u8]) {
        let pack = Pack::of(store.limits.layout(), [value]);
        self.add_node(store, beside, side, &pack);
    }

    /// `_quicklistSplitNode`: cuts a node just before the element at `cut`, and moves what lies on one `side` of the
    /// cut to a new node. `value` goes into the new node too, next to the cut.
    fn split_and_insert(self, store: &mut Store, cut: Place, side: End, value: &[u8]) {
        let mut new_pack = cut.node.pack(store, self.layout(store));
        let before_cut = 0..cut.offset;
        let after_cut = cut.offset..new_pack.len();
        let (kept, moved) = match side {
            End::Head => (after_cut, before_cut),
            End::Tail => (before_cut, after_cut),
        };
        self.edit_node(store, cut.node, |pack| pack.remove(moved));
        new_pack.remove(kept);
        push_to_pack(&mut new_pack, side.opposite(), value);
        self.add_node(store, Some(cut.node), side, &new_pack);
    }

    /// `_quicklistMergeNodes`: tries the two nodes before `centre`, then the two after it, and then `centre` itself
    /// with each neighbour.
    fn merge_around(self, store: &mut Store, mut centre: Node) {
        if let Some(previous) = centre.neighbour(store, End::Head)
            && let Some(before_previous) = previous.neighbour(store, End::Head)
        {
            self.merge_with_next(store, before_previous);
        }
        if let Some(next) = centre.neighbour(store, End::Tail) {
            self.merge_with_next(store, next);
        }
        if let Some(previous) = centre.neighbour(store, End::Head) {
            let centre_was_merged = self.merge_with_next(store, previous);
            if centre_was_merged {
                centre = previous;
            }
        }
        self.merge_with_next(store, centre);
    }

    /// Moves the elements of the next node into `node`, if there is one and they fit. Returns whether it did.
    fn merge_with_next(self, store: &mut Store, node: Node) -> bool {
        let Some(next) = node.neighbour(store, End::Tail) else { return false };
        let merged_size = node.size(store) + next.size(store) - MERGE_SAVING;
        let merged_count = node.count(store) + next.count(store);
        if !self.allows_node(store, merged_size, merged_count) {
            return false;
        }
        let next_pack = next.pack(store, self.layout(store));
        self.edit_node(store, node, |pack| pack.append(&next_pack));
        self.remove_node(store, next);
        true
    }

    /// `_quicklistNodeAllowInsert`: whether Redis expects `value` to fit in `node`.
    fn has_room(self, memory: &impl Mem, node: Node, value: &[u8]) -> bool {
        let overhead = match self.layout(memory) {
            Layout::Listpack => LISTPACK_ENTRY_OVERHEAD,
            Layout::Ziplist => ziplist_entry_overhead(value.len()),
        };
        let new_size = node.size(memory) + overhead + value.len();
        self.allows_node(memory, new_size, node.count(memory) + 1)
    }

    /// Whether a node of `size` bytes and `count` elements is within the list's fill.
    fn allows_node(self, memory: &impl Mem, size: usize, count: usize) -> bool {
        let fill = self.fill(memory);
        if fill < 0 {
            let doublings = -fill - 1;
            size <= MIN_NODE_SIZE_LIMIT << doublings
        } else {
            size <= MAX_COUNTED_NODE_SIZE && count <= fill as usize
        }
    }
}

fn push_to_pack(pack: &mut Pack, end: End, value: &[u8]) {
    let index = if end == End::Head { 0 } else { pack.len() };
    pack.insert(index, value);
}

/// What Redis 6.2 expects an element of `length` bytes to take in a ziplist, besides those bytes. An entry starts with
/// the length of the entry before it, and then its own. The estimate takes it for text, and as long as the one before.
fn ziplist_entry_overhead(length: usize) -> usize {
    let previous_length_size = match length {
        0..254 => 1,
        _ => 5,
    };
    let own_length_size = match length {
        0..64 => 1,
        64..16384 => 2,
        _ => 5,
    };
    previous_length_size + own_length_size
}
