//! Lists: a quicklist, which is a doubly linked list of ziplists or listpacks.
//!
//! ```text
//! quicklist (40 bytes): head | tail | count | nodes | fill i32 | listpacks u32
//! node (32):            previous | next | block | size u32 | count u32
//! ```
//!
//! Nodes are saved as they are, so where one ends and the next begins shows in the file.
//! Splitting and merging follow Redis 6.2 and 7.0 step for step.

use std::ops::Range;

use super::{
    EachBlock, Store, edit_pack, load_pack,
    object::{Encoding, Obj, Type, typed},
};
use crate::{
    format::{
        Bytes,
        pack::{Item, Layout, Pack},
    },
    os::memory::{Addr, Mem},
};

/// A node limited by count is still limited to this many bytes.
const SIZE_SAFETY_LIMIT: usize = 8192;
/// What Redis expects a merge to save: a ziplist's header and end marker, even between listpacks.
const MERGE_SAVING: usize = 11;
const COUNT: Addr = 16;
const NODES: Addr = 24;
const FILL: Addr = 32;
const LISTPACKS: Addr = 36;

/// An end of the list, or a direction towards it. The value is the offset of that pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Head = 0,
    Tail = 8,
}

impl End {
    fn opposite(self) -> End {
        if self == End::Head { End::Tail } else { End::Head }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Node(Addr);

impl Node {
    /// Follows the `toward` pointer of a node, or of the quicklist itself.
    fn follow(m: &impl Mem, from: Addr, toward: End) -> Option<Node> {
        Some(Node(m.word(from + toward as u64))).filter(|node| node.0 != 0)
    }

    fn neighbour(self, m: &impl Mem, toward: End) -> Option<Node> {
        Node::follow(m, self.0, toward)
    }

    fn pack(self, m: &impl Mem, layout: Layout) -> Pack {
        load_pack(m, m.word(self.0 + 16), layout)
    }

    fn size(self, m: &impl Mem) -> usize {
        m.load(self.0 + 24, 4) as usize
    }

    fn count(self, m: &impl Mem) -> usize {
        m.load(self.0 + 28, 4) as usize
    }

    fn measures(list: &Pack) -> u64 {
        list.bytes.len() as u64 | (list.len() as u64) << 32
    }
}

typed!(List, List);

impl List {
    pub fn new(s: &mut Store) -> List {
        let fill = s.limits.list_fill.clamp(-5, i64::from(i16::MAX));
        let quicklist = s.heap.alloc_words(&[0, 0, 0, 0, u64::from(fill as u32) | u64::from(s.limits.listpacks) << 32]);
        List(Obj::new(s, Type::List, Encoding::Quicklist, quicklist))
    }

    /// A list with exactly these nodes.
    pub fn from_nodes(s: &mut Store, nodes: Vec<Pack>) -> List {
        let list = List::new(s);
        for node in nodes.into_iter().filter(|node| node.len() > 0) {
            let node = node.into_layout(s.limits.layout());
            list.add_node(s, list.end(s, End::Tail), End::Tail, &node);
        }
        list
    }

    /// A copy with the same nodes, and the fill that the original was created with.
    pub(super) fn duplicate(self, s: &mut Store) -> List {
        let copy = List::from_nodes(s, self.packs(s));
        s.heap.set_word(copy.0.pointer(s) + FILL, s.word(self.0.pointer(s) + FILL));
        copy
    }

    pub fn len(self, m: &impl Mem) -> usize {
        m.word(self.0.pointer(m) + COUNT) as usize
    }

    fn layout(self, m: &impl Mem) -> Layout {
        if m.load(self.0.pointer(m) + LISTPACKS, 4) == 0 { Layout::Ziplist } else { Layout::Listpack }
    }

    fn end(self, m: &impl Mem, end: End) -> Option<Node> {
        Node::follow(m, self.0.pointer(m), end)
    }

    fn nodes(self, m: &impl Mem, from: End) -> impl Iterator<Item = Node> {
        std::iter::successors(self.end(m, from), move |node| node.neighbour(m, from.opposite()))
    }

    pub fn packs(self, m: &impl Mem) -> Vec<Pack> {
        self.nodes(m, End::Head).map(|node| node.pack(m, self.layout(m))).collect()
    }

    /// The node that holds element `index` and its place there, found from the nearer end.
    fn locate(self, m: &impl Mem, index: usize) -> Option<(Node, usize)> {
        let from_tail = self.len(m).checked_sub(index + 1)?;
        let (end, mut left) = if index <= from_tail { (End::Head, index) } else { (End::Tail, from_tail) };
        for node in self.nodes(m, end) {
            let count = node.count(m);
            if left < count {
                return Some((node, if end == End::Head { left } else { count - 1 - left }));
            }
            left -= count;
        }
        None
    }

    pub fn range(self, m: &impl Mem, range: Range<usize>) -> Vec<Bytes> {
        let mut items = Vec::new();
        let mut place = self.locate(m, range.start);
        while let Some((node, skip)) = place.filter(|_| items.len() < range.len()) {
            items.extend(
                node.pack(m, self.layout(m)).items().skip(skip).take(range.len() - items.len()).map(Item::to_vec),
            );
            place = node.neighbour(m, End::Tail).map(|next| (next, 0));
        }
        items
    }

    /// Where `value` is, among the first `most` elements from one end.
    pub fn positions(self, m: &impl Mem, from: End, most: usize, value: &[u8]) -> impl Iterator<Item = usize> {
        let (len, wanted) = (self.len(m), [Item::of(value), Item::Text(value)]);
        let matches = self.nodes(m, from).flat_map(move |node| {
            let mut matches: Vec<bool> =
                node.pack(m, self.layout(m)).items().map(|item| wanted.contains(&item)).collect();
            if from == End::Tail {
                matches.reverse();
            }
            matches
        });
        let steps = matches.take(most).enumerate().filter(|(_, matches)| *matches);
        steps.map(move |(step, _)| if from == End::Head { step } else { len - 1 - step })
    }

    /// Whether a node of this size and count is within `list-max-ziplist-size`.
    fn allows(self, m: &impl Mem, size: usize, count: usize) -> bool {
        match i64::from(m.load(self.0.pointer(m) + FILL, 4) as i32) {
            level @ ..0 => size <= 2048 << -level,
            most => size <= SIZE_SAFETY_LIMIT && count as i64 <= most,
        }
    }

    /// Redis 6.2 estimates the entry's size as if it were text and as long as the one before it. 7.0 adds 8.
    fn has_room(self, m: &impl Mem, node: Node, value: &[u8]) -> bool {
        let previous = if value.len() < 254 { 1 } else { 5 };
        let header = match value.len() {
            ..64 => 1,
            64..16384 => 2,
            _ => 5,
        };
        let overhead = if self.layout(m) == Layout::Listpack { 8 } else { previous + header };
        self.allows(m, node.size(m) + overhead + value.len(), node.count(m) + 1)
    }

    /// Makes `b` what lies `toward` from `a`. Without `a`, `b` becomes that side's first node.
    fn link(self, s: &mut Store, a: Option<Node>, toward: End, b: Option<Node>) {
        let field = a.map_or(self.0.pointer(s) + toward.opposite() as u64, |a| a.0 + toward as u64);
        s.heap.set_word(field, b.map_or(0, |b| b.0));
    }

    fn add_node(self, s: &mut Store, beside: Option<Node>, side: End, contents: &Pack) {
        let block = s.heap.alloc_bytes(&contents.bytes);
        let node = Some(Node(s.heap.alloc_words(&[0, 0, block, Node::measures(contents)])));
        let beyond = beside.and_then(|beside| beside.neighbour(s, side));
        for (a, b) in [(beside, node), (node, beyond)] {
            self.link(s, a, side, b);
            self.link(s, b, side.opposite(), a);
        }
        s.heap.add_to_word(self.0.pointer(s) + COUNT, contents.len() as i64);
        s.heap.add_to_word(self.0.pointer(s) + NODES, 1);
    }

    fn remove_node(self, s: &mut Store, node: Node) {
        let (previous, next) = (node.neighbour(s, End::Head), node.neighbour(s, End::Tail));
        self.link(s, previous, End::Tail, next);
        self.link(s, next, End::Head, previous);
        s.heap.add_to_word(self.0.pointer(s) + COUNT, -(node.count(s) as i64));
        s.heap.add_to_word(self.0.pointer(s) + NODES, -1);
        s.heap.free(s.word(node.0 + 16));
        s.heap.free(node.0);
    }

    fn edit(self, s: &mut Store, node: Node, edit: impl FnOnce(&mut Pack)) {
        let list = edit_pack(s, node.0 + 16, edit);
        s.heap.add_to_word(self.0.pointer(s) + COUNT, list.len() as i64 - node.count(s) as i64);
        s.heap.set_word(node.0 + 24, Node::measures(&list));
    }

    fn add_single(self, s: &mut Store, beside: Option<Node>, side: End, value: &[u8]) {
        self.add_node(s, beside, side, &Pack::of(s.limits.layout(), [value]));
    }

    pub fn push(self, s: &mut Store, end: End, value: &[u8]) {
        match self.end(s, end) {
            Some(node) if self.has_room(s, node, value) => {
                self.edit(s, node, |list| list.insert(if end == End::Head { 0 } else { list.len() }, value));
            }
            full => self.add_single(s, full, end, value),
        }
    }

    pub fn replace(self, s: &mut Store, index: usize, value: &[u8]) {
        if let Some((node, offset)) = self.locate(s, index) {
            self.edit(s, node, |list| list.replace(offset, value));
        }
    }

    pub fn remove(self, s: &mut Store, range: Range<usize>) {
        let mut left = range.len();
        let mut place = self.locate(s, range.start);
        while let Some((node, offset)) = place.filter(|_| left > 0) {
            place = node.neighbour(s, End::Tail).map(|next| (next, 0));
            let count = left.min(node.count(s) - offset);
            left -= count;
            if count == node.count(s) {
                self.remove_node(s, node);
            } else {
                self.edit(s, node, |list| list.remove(offset..offset + count));
            }
        }
    }

    /// Puts `value` on one `side` of element `index`.
    pub fn insert(self, s: &mut Store, index: usize, side: End, value: &[u8]) {
        let Some((node, offset)) = self.locate(s, index) else { return };
        let at = offset + usize::from(side == End::Tail);
        if self.has_room(s, node, value) {
            return self.edit(s, node, |list| list.insert(at, value));
        }
        // At a node's edge 7.0 uses the neighbour or a new node. 6.2 does so only at the head of a node
        // that is not the first; elsewhere it splits off nothing.
        let neighbour = node.neighbour(s, side);
        let at_edge = if s.limits.listpacks { at == 0 || at == node.count(s) } else { at == 0 && neighbour.is_some() };
        match neighbour.filter(|&neighbour| at_edge && self.has_room(s, neighbour, value)) {
            Some(neighbour) => {
                self.edit(s, neighbour, |list| list.insert(if side == End::Tail { 0 } else { list.len() }, value));
            }
            None if at_edge => self.add_single(s, Some(node), side, value),
            None => {
                let mut part = node.pack(s, self.layout(s));
                let (before, after) = (0..at, at..part.len());
                let (kept, moved) = if side == End::Tail { (before, after) } else { (after, before) };
                self.edit(s, node, |list| list.remove(moved));
                part.remove(kept);
                part.insert(if side == End::Tail { 0 } else { part.len() }, value);
                self.add_node(s, Some(node), side, &part);
                self.merge_around(s, node);
            }
        }
    }

    fn merge_around(self, s: &mut Store, centre: Node) {
        if let Some(previous) = centre.neighbour(s, End::Head) {
            self.merge(s, previous.neighbour(s, End::Head), Some(previous));
        }
        if let Some(next) = centre.neighbour(s, End::Tail) {
            self.merge(s, Some(next), next.neighbour(s, End::Tail));
        }
        let centre = self.merge(s, centre.neighbour(s, End::Head), Some(centre)).unwrap_or(centre);
        self.merge(s, Some(centre), centre.neighbour(s, End::Tail));
    }

    /// Joins two neighbours if both exist and fit in one node, which it returns.
    fn merge(self, s: &mut Store, first: Option<Node>, second: Option<Node>) -> Option<Node> {
        let (first, second) = first.zip(second)?;
        if !self.allows(s, first.size(s) + second.size(s) - MERGE_SAVING, first.count(s) + second.count(s)) {
            return None;
        }
        let moved = second.pack(s, self.layout(s));
        self.edit(s, first, |list| list.append(&moved));
        self.remove_node(s, second);
        Some(first)
    }

    pub(super) fn blocks(self, m: &impl Mem, each: EachBlock) {
        each(self.0.pointer(m), 40);
        for node in self.nodes(m, End::Head) {
            each(node.0, 32);
            each(m.word(node.0 + 16), node.size(m));
        }
    }
}
