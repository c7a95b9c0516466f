//! The skiplist of a large sorted set, ordered by score and then by member.
//!
//! ```text
//! zskiplist (32 bytes): header node | tail | length | levels in use
//! node:                 member | score | backward | per level: forward, span
//! ```
//!
//! A span is how many elements a pointer jumps, which is what makes ranks quick.

use super::{EachBlock, Store, sds::Sds};
use crate::os::memory::{Addr, Mem};

const MAX_LEVEL: usize = 32;
const TAIL: Addr = 8;
const LENGTH: Addr = 16;
const LEVELS: Addr = 24;
const BACKWARD: Addr = 16;

fn node_size(levels: usize) -> usize {
    24 + 16 * levels
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Node(pub Addr);

impl Node {
    pub fn member(self, m: &impl Mem) -> Sds {
        Sds(m.word(self.0))
    }

    pub fn score(self, m: &impl Mem) -> f64 {
        f64::from_bits(m.word(self.0 + 8))
    }

    fn forward_field(self, level: usize) -> Addr {
        self.0 + node_size(level) as u64
    }

    fn span_field(self, level: usize) -> Addr {
        self.forward_field(level) + 8
    }

    fn forward(self, m: &impl Mem, level: usize) -> Option<Node> {
        Some(Node(m.word(self.forward_field(level)))).filter(|node| node.0 != 0)
    }
}

/// The order of a sorted set.
pub fn precedes(a: (&[u8], f64), b: (&[u8], f64)) -> bool {
    a.1 < b.1 || (a.1 == b.1 && a.0 < b.0)
}

#[derive(Clone, Copy)]
pub struct Skiplist(pub Addr);

impl Skiplist {
    pub fn new(s: &mut Store) -> Skiplist {
        let header = s.heap.calloc(node_size(MAX_LEVEL));
        Skiplist(s.heap.alloc_words(&[header, 0, 0, 1]))
    }

    fn header(self, m: &impl Mem) -> Node {
        Node(m.word(self.0))
    }

    /// For each level in use, the last node that `before` accepts and its rank counted from 1.
    fn path(self, m: &impl Mem, before: impl Fn(Node, u64) -> bool) -> Vec<(Node, u64)> {
        let (mut node, mut rank) = (self.header(m), 0);
        let mut path = vec![(node, rank); m.word(self.0 + LEVELS) as usize];
        for (level, stop) in path.iter_mut().enumerate().rev() {
            while let Some(next) = node.forward(m, level) {
                let next_rank = rank + m.word(node.span_field(level));
                if !before(next, next_rank) {
                    break;
                }
                (node, rank) = (next, next_rank);
            }
            *stop = (node, rank);
        }
        path
    }

    fn path_to(self, m: &impl Mem, member: Sds, score: f64) -> Vec<(Node, u64)> {
        let member = member.bytes(m);
        // A member lies elsewhere in memory, so it is read only to break a tie.
        self.path(m, |node, _| node.score(m) < score || (node.score(m) == score && node.member(m).bytes(m) < member))
    }

    /// How many elements, from the first, `before` accepts.
    pub fn count_while(self, m: &impl Mem, before: impl Fn(&[u8], f64) -> bool) -> usize {
        self.path(m, |node, _| before(&node.member(m).bytes(m), node.score(m)))[0].1 as usize
    }

    /// The nodes from rank `start`, counted from 0.
    pub fn nodes_from(self, m: &impl Mem, start: usize) -> impl Iterator<Item = Node> {
        let (previous, _) = self.path(m, |_, rank| rank <= start as u64)[0];
        std::iter::successors(previous.forward(m, 0), move |node| node.forward(m, 0))
    }

    pub fn insert(self, s: &mut Store, member: Sds, score: f64) -> Node {
        let mut path = self.path_to(s, member, score);
        // Each further level has a chance of one in four.
        let levels = (1 + s.random.next().trailing_zeros() as usize / 2).min(MAX_LEVEL);
        let header = self.header(s);
        while path.len() < levels {
            s.heap.set_word(header.span_field(path.len()), s.word(self.0 + LENGTH));
            s.heap.add_to_word(self.0 + LEVELS, 1);
            path.push((header, 0));
        }
        let node = Node(s.heap.calloc(node_size(levels)));
        let (previous, rank) = path[0];
        for (level, &(left, left_rank)) in path.iter().enumerate() {
            if level < levels {
                s.heap.set_word(node.forward_field(level), s.word(left.forward_field(level)));
                s.heap.set_word(node.span_field(level), s.word(left.span_field(level)) - (rank - left_rank));
                s.heap.set_word(left.forward_field(level), node.0);
                s.heap.set_word(left.span_field(level), rank - left_rank);
            }
            s.heap.add_to_word(left.span_field(level), 1);
        }
        s.heap.set_word(node.0, member.0);
        s.heap.set_word(node.0 + 8, score.to_bits());
        s.heap.set_word(node.0 + BACKWARD, if previous == header { 0 } else { previous.0 });
        self.point_back(s, node, node.0);
        s.heap.add_to_word(self.0 + LENGTH, 1);
        node
    }

    /// Makes whatever follows `node` point back at `target`.
    fn point_back(self, s: &mut Store, node: Node, target: Addr) {
        s.heap.set_word(node.forward(s, 0).map_or(self.0 + TAIL, |next| next.0 + BACKWARD), target);
    }

    /// Frees the node but not its member, which the table shares.
    pub fn remove(self, s: &mut Store, node: Node) {
        let path = self.path_to(s, node.member(s), node.score(s));
        for (level, &(left, _)) in path.iter().enumerate() {
            if left.forward(s, level) == Some(node) {
                s.heap.add_to_word(left.span_field(level), s.word(node.span_field(level)) as i64);
                s.heap.set_word(left.forward_field(level), s.word(node.forward_field(level)));
            }
            s.heap.add_to_word(left.span_field(level), -1);
        }
        self.point_back(s, node, s.word(node.0 + BACKWARD));
        let in_use = (1..path.len()).take_while(|&level| self.header(s).forward(s, level).is_some()).count() + 1;
        s.heap.set_word(self.0 + LEVELS, in_use as u64);
        s.heap.add_to_word(self.0 + LENGTH, -1);
        s.heap.free(node.0);
    }

    /// A node does not record its height, so only its lowest level is reported.
    pub fn blocks(self, m: &impl Mem, each: EachBlock) {
        each(self.0, 32);
        each(self.header(m).0, node_size(MAX_LEVEL));
        self.nodes_from(m, 0).for_each(|node| each(node.0, node_size(1)));
    }
}
