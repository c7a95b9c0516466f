//! Lists: a quicklist, which is a doubly linked list of ziplists.
//!
//! ```text
//! quicklist (40 bytes): head | tail | count | nodes | fill
//! node (32):            previous | next | ziplist | size u32 | count u32
//! ```
//!
//! Nodes are saved as they are, so where one ends and the next begins shows in the file.
//! Splitting and merging follow Redis 6.2 step for step.

use std::ops::Range;

use super::{
    EachBlock, Store, edit_ziplist, load_ziplist,
    object::{Encoding, Obj, Type, typed},
};
use crate::{
    format::{
        Bytes,
        ziplist::{EMPTY_SIZE, Item, Ziplist},
    },
    os::memory::{Addr, Mem},
};

/// A node limited by count is still limited to this many bytes.
const SIZE_SAFETY_LIMIT: usize = 8192;
const COUNT: Addr = 16;
const NODES: Addr = 24;
const FILL: Addr = 32;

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

    fn ziplist(self, m: &impl Mem) -> Ziplist {
        load_ziplist(m, m.word(self.0 + 16))
    }

    fn size(self, m: &impl Mem) -> usize {
        m.load(self.0 + 24, 4) as usize
    }

    fn count(self, m: &impl Mem) -> usize {
        m.load(self.0 + 28, 4) as usize
    }

    fn measures(list: &Ziplist) -> u64 {
        list.0.len() as u64 | (list.len() as u64) << 32
    }
}

typed!(List, List);

impl List {
    pub fn new(s: &mut Store) -> List {
        let fill = s.limits.list_fill.clamp(-5, i64::from(i16::MAX));
        let quicklist = s.heap.alloc_words(&[0, 0, 0, 0, fill as u64]);
        List(Obj::new(s, Type::List, Encoding::Quicklist, quicklist))
    }

    /// A list with exactly these nodes.
    pub fn from_nodes(s: &mut Store, nodes: &[Ziplist]) -> List {
        let list = List::new(s);
        for node in nodes.iter().filter(|node| node.len() > 0) {
            list.add_node(s, list.end(s, End::Tail), End::Tail, node);
        }
        list
    }

    pub fn len(self, m: &impl Mem) -> usize {
        m.word(self.0.pointer(m) + COUNT) as usize
    }

    fn end(self, m: &impl Mem, end: End) -> Option<Node> {
        Node::follow(m, self.0.pointer(m), end)
    }

    fn nodes(self, m: &impl Mem, from: End) -> impl Iterator<Item = Node> {
        std::iter::successors(self.end(m, from), move |node| node.neighbour(m, from.opposite()))
    }

    pub fn ziplists(self, m: &impl Mem) -> Vec<Ziplist> {
        self.nodes(m, End::Head).map(|node| node.ziplist(m)).collect()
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
            items.extend(node.ziplist(m).items().skip(skip).take(range.len() - items.len()).map(Item::to_vec));
            place = node.neighbour(m, End::Tail).map(|next| (next, 0));
        }
        items
    }

    /// Whether a node of this size and count is within `list-max-ziplist-size`.
    fn allows(self, m: &impl Mem, size: usize, count: usize) -> bool {
        match m.word(self.0.pointer(m) + FILL) as i64 {
            level @ ..0 => size <= 2048 << -level,
            most => size <= SIZE_SAFETY_LIMIT && count as i64 <= most,
        }
    }

    /// Redis estimates the entry's size as if it were text and as long as the one before it.
    fn has_room(self, m: &impl Mem, node: Node, value: &[u8]) -> bool {
        let previous = if value.len() < 254 { 1 } else { 5 };
        let header = match value.len() {
            ..64 => 1,
            64..16384 => 2,
            _ => 5,
        };
        self.allows(m, node.size(m) + previous + header + value.len(), node.count(m) + 1)
    }

    /// Makes `b` what lies `toward` from `a`. Without `a`, `b` becomes that side's first node.
    fn link(self, s: &mut Store, a: Option<Node>, toward: End, b: Option<Node>) {
        let field = a.map_or(self.0.pointer(s) + toward.opposite() as u64, |a| a.0 + toward as u64);
        s.heap.set_word(field, b.map_or(0, |b| b.0));
    }

    fn add_node(self, s: &mut Store, beside: Option<Node>, side: End, contents: &Ziplist) {
        let ziplist = s.heap.alloc_bytes(&contents.0);
        let node = Some(Node(s.heap.alloc_words(&[0, 0, ziplist, Node::measures(contents)])));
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

    fn edit(self, s: &mut Store, node: Node, edit: impl FnOnce(&mut Ziplist)) {
        let list = edit_ziplist(s, node.0 + 16, edit);
        s.heap.add_to_word(self.0.pointer(s) + COUNT, list.len() as i64 - node.count(s) as i64);
        s.heap.set_word(node.0 + 24, Node::measures(&list));
    }

    fn add_single(self, s: &mut Store, beside: Option<Node>, side: End, value: &[u8]) {
        let mut contents = Ziplist::default();
        contents.push(value);
        self.add_node(s, beside, side, &contents);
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
        // Redis 6.2 tries the neighbour only at a node's head. At its tail it splits off nothing.
        match node.neighbour(s, End::Head).filter(|_| at == 0) {
            Some(previous) if self.has_room(s, previous, value) => self.edit(s, previous, |list| list.push(value)),
            Some(_) => self.add_single(s, Some(node), End::Head, value),
            None => {
                let mut part = node.ziplist(s);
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
        if !self.allows(s, first.size(s) + second.size(s) - EMPTY_SIZE, first.count(s) + second.count(s)) {
            return None;
        }
        let moved = second.ziplist(s);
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
