//! Lists. Each is a *quicklist*: a doubly linked chain of nodes, each of which holds a pack of elements.
//!
//! ```text
//! robj -> quicklist --head--> node <---> node <---> node <--tail--
//!                              |          |          |
//!                           [a b c]    [d e f]      [g]
//! ```
//!
//! A pack wastes little memory but is rewritten at each change, and a chain is the opposite. Keeping the packs small
//! gets the best of both. [`quicklist`] and [`node`] have the structs, and [`insert`] decides when a node is full. This
//! file finds, replaces and removes elements by their index. Compressed nodes are left out.

mod insert;
mod node;
mod quicklist;

use std::ops::Range;

use node::Node;

use super::{
    Store,
    object::{Obj, Type, typed_handle},
};
use crate::{
    format::{
        Bytes,
        pack::{Item, Pack},
    },
    os::memory::Mem,
};

typed_handle! {
    /// A value that is a list.
    List for Type::List
}

/// An end of the list, or the side of an element or node that faces that end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Where index 0 is. Commands call it left.
    Head,
    /// Where the highest index is. Commands call it right.
    Tail,
}

impl End {
    fn opposite(self) -> End {
        match self {
            End::Head => End::Tail,
            End::Tail => End::Head,
        }
    }
}

/// Where an element is kept.
#[derive(Clone, Copy)]
struct Place {
    node: Node,
    /// The element's index in the node's pack.
    offset: usize,
}

impl Place {
    /// The place of the first element of the next node.
    fn start_of_next_node(self, memory: &impl Mem) -> Option<Place> {
        let node = self.node.neighbour(memory, End::Tail)?;
        Some(Place { node, offset: 0 })
    }
}

impl List {
    /// A list with a node for each of `packs` that is not empty, whatever the limits are.
    pub(super) fn from_packs(store: &mut Store, packs: Vec<Pack>) -> List {
        let list = List::new(store);
        for pack in packs {
            if pack.len() > 0 {
                let pack = pack.into_layout(store.limits.layout());
                let tail = list.end_node(store, End::Tail);
                list.add_node(store, tail, End::Tail, &pack);
            }
        }
        list
    }

    /// `quicklistDup`: a copy with the same nodes, and the fill that the original was created with.
    pub(super) fn duplicate(self, store: &mut Store) -> List {
        let packs = self.packs(store);
        let copy = List::from_packs(store, packs);
        copy.copy_fill_from(store, self);
        copy
    }

    /// A copy of each node's pack, from head to tail.
    pub fn packs(self, memory: &impl Mem) -> Vec<Pack> {
        self.nodes(memory, End::Head).map(|node| node.pack(memory, self.layout(memory))).collect()
    }

    /// `quicklistIndex`: finds the element at `index`, going from the nearer end and passing whole nodes.
    fn locate(self, memory: &impl Mem, index: usize) -> Option<Place> {
        let len = self.len(memory);
        if index >= len {
            return None;
        }
        let index_from_tail = len - 1 - index;
        let nearer_end = if index <= index_from_tail { End::Head } else { End::Tail };
        let mut to_pass = index.min(index_from_tail);
        for node in self.nodes(memory, nearer_end) {
            let count = node.count(memory);
            if to_pass < count {
                let offset = if nearer_end == End::Head { to_pass } else { count - 1 - to_pass };
                return Some(Place { node, offset });
            }
            to_pass -= count;
        }
        unreachable!("the counts of the nodes add up to the length of the list")
    }

    /// Copies of the elements with these indexes, as far as they exist.
    pub fn range(self, memory: &impl Mem, range: Range<usize>) -> Vec<Bytes> {
        let mut elements = Vec::new();
        let mut next_place = self.locate(memory, range.start);
        while let Some(place) = next_place
            && elements.len() < range.len()
        {
            let pack = place.node.pack(memory, self.layout(memory));
            let still_wanted = range.len() - elements.len();
            elements.extend(pack.items().skip(place.offset).take(still_wanted).map(Item::to_vec));
            next_place = place.start_of_next_node(memory);
        }
        elements
    }

    /// The indexes at which `value` is, among the first `limit` elements `from` one end, nearest first. Nodes are read
    /// only as the iterator gets to them.
    pub fn positions(self, memory: &impl Mem, from: End, limit: usize, value: &[u8]) -> impl Iterator<Item = usize> {
        let len = self.len(memory);
        // A number is usually packed as an integer, but a file may have brought it in as text.
        let spellings = [Item::of(value), Item::Text(value)];
        let matches_in = move |node: Node| {
            let pack = node.pack(memory, self.layout(memory));
            let mut matches: Vec<bool> = pack.items().map(|item| spellings.contains(&item)).collect();
            if from == End::Tail {
                matches.reverse();
            }
            matches
        };

        let matches = self.nodes(memory, from).flat_map(matches_in).take(limit);
        let distances = matches.enumerate().filter(|&(_, is_match)| is_match).map(|(distance, _)| distance);
        distances.map(move |distance| if from == End::Head { distance } else { len - 1 - distance })
    }

    /// Overwrites the element at `index`, which must exist. Its node is not split, however large it gets.
    pub fn replace(self, store: &mut Store, index: usize, value: &[u8]) {
        let place = self.locate(store, index).expect("the element exists");
        self.edit_node(store, place.node, |pack| pack.replace(place.offset, value));
    }

    /// `quicklistDelRange`: removes the elements with these indexes, as far as they exist. A node that loses all its
    /// elements is freed, and the others are not merged.
    pub fn remove(self, store: &mut Store, range: Range<usize>) {
        let mut remaining = range.len();
        let mut next_place = self.locate(store, range.start);
        while let Some(place) = next_place
            && remaining > 0
        {
            // The node may be about to be freed, so its pointer is followed first.
            next_place = place.start_of_next_node(store);
            let Place { node, offset } = place;
            let count = remaining.min(node.count(store) - offset);
            if count == node.count(store) {
                self.remove_node(store, node);
            } else {
                self.edit_node(store, node, |pack| pack.remove(offset..offset + count));
            }
            remaining -= count;
        }
    }
}
