//! The skiplist of a large sorted set, ordered by score and then by member: Redis's `zskiplist`.
//!
//! Level 0 links every node. Each higher level links about a quarter of the nodes of the one below, so a search can
//! start at the top and skip most of them. A pointer's *span* is how many elements it jumps, and adding up the spans on
//! the way to a node gives its rank:
//!
//! ```text
//! level 1   header --------- 3 --------> c
//! level 0   header -1-> a -1-> b ---1--> c -1-> d
//! ```
//!
//! ```text
//! zskiplist, 32 bytes
//! 0             8        16       24              32
//! +-------------+--------+--------+---------------+
//! | header node | tail   | length | levels in use |
//! +-------------+--------+--------+---------------+
//!
//! zskiplistNode, 24 bytes and 16 more for each level
//! 0        8       16         24        32     40        48     56
//! +--------+-------+----------+---------+------+---------+------+- -
//! | member | score | backward | forward | span | forward | span |
//! +--------+-------+----------+---------+------+---------+------+- -
//!                             '--- level 0 ----'--- level 1 ----'
//! ```
//!
//! The header node has every level, and no member. The tail and the backward pointers are kept up, since storing to
//! them dirties pages, but no reader follows them.

use super::{EachBlock, Store, sds::Sds};
use crate::os::{
    memory::{Addr, Mem, NULL},
    random::Random,
};

const SKIPLIST_SIZE: usize = 32;
const HEADER_OFFSET: u64 = 0;
const TAIL_OFFSET: u64 = 8;
const LENGTH_OFFSET: u64 = 16;
const LEVELS_IN_USE_OFFSET: u64 = 24;

// The fields of a node.
const MEMBER_OFFSET: u64 = 0;
const SCORE_OFFSET: u64 = 8;
const BACKWARD_OFFSET: u64 = 16;
const FIRST_LEVEL_OFFSET: u64 = 24;

// The fields of one level of a node.
const LEVEL_SIZE: usize = 16;
const FORWARD_OFFSET: u64 = 0;
const SPAN_OFFSET: u64 = 8;

/// The most levels that a node can have.
const MAX_LEVELS: usize = 32;

fn node_size(levels: usize) -> usize {
    FIRST_LEVEL_OFFSET as usize + levels * LEVEL_SIZE
}

/// `zslRandomLevel`: how many levels a new node gets.
fn random_levels(random: &mut Random) -> usize {
    // Each further level has a chance of one in four, as have two more zeros at the end of a random number.
    let further_levels = random.next().trailing_zeros() as usize / 2;
    (1 + further_levels).min(MAX_LEVELS)
}

/// A member with its score, by the address of its `zskiplistNode`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Node(pub Addr);

impl Node {
    /// The member's string, which the sorted set's table shares.
    pub fn member(self, memory: &impl Mem) -> Sds {
        Sds(memory.word(self.0 + MEMBER_OFFSET))
    }

    /// The member's score.
    pub fn score(self, memory: &impl Mem) -> f64 {
        f64::from_bits(memory.word(self.0 + SCORE_OFFSET))
    }

    fn level_start(self, level: usize) -> Addr {
        self.0 + FIRST_LEVEL_OFFSET + (level * LEVEL_SIZE) as u64
    }

    fn forward_field(self, level: usize) -> Addr {
        self.level_start(level) + FORWARD_OFFSET
    }

    fn span_field(self, level: usize) -> Addr {
        self.level_start(level) + SPAN_OFFSET
    }

    /// The next node that has this level.
    fn forward(self, memory: &impl Mem, level: usize) -> Option<Node> {
        memory.pointer(self.forward_field(level)).map(Node)
    }

    fn span(self, memory: &impl Mem, level: usize) -> u64 {
        memory.word(self.span_field(level))
    }
}

/// A node that a search came to.
#[derive(Clone, Copy)]
struct Stop {
    node: Node,
    /// The node's place, counted from 1. The header's is 0.
    rank: u64,
}

/// A skiplist, by the address of its `zskiplist`.
#[derive(Clone, Copy)]
pub struct Skiplist(pub Addr);

impl Skiplist {
    /// `zslCreate`: an empty skiplist.
    pub fn new(store: &mut Store) -> Skiplist {
        let header = store.heap.calloc(node_size(MAX_LEVELS));
        let tail = NULL;
        let length = 0;
        let levels_in_use = 1;
        Skiplist(store.heap.alloc_words(&[header, tail, length, levels_in_use]))
    }

    fn header(self, memory: &impl Mem) -> Node {
        Node(memory.word(self.0 + HEADER_OFFSET))
    }

    /// Goes as far as `is_before` accepts the next node, on each level from the top down. Returns where it left each
    /// level, lowest level first. These are the nodes whose pointers a change at that place affects.
    fn search(self, memory: &impl Mem, is_before: impl Fn(Stop) -> bool) -> Vec<Stop> {
        let mut stop = Stop { node: self.header(memory), rank: 0 };
        let levels_in_use = memory.word(self.0 + LEVELS_IN_USE_OFFSET) as usize;
        let mut path = vec![stop; levels_in_use];
        for level in (0..levels_in_use).rev() {
            while let Some(node) = stop.node.forward(memory, level) {
                let next = Stop { node, rank: stop.rank + stop.node.span(memory, level) };
                if !is_before(next) {
                    break;
                }
                stop = next;
            }
            path[level] = stop;
        }
        path
    }

    /// Searches for the place where `member` is, or would be with this score.
    fn search_for(self, memory: &impl Mem, member: Sds, score: f64) -> Vec<Stop> {
        let member = member.bytes(memory);
        self.search(memory, |Stop { node, .. }| {
            let node_score = node.score(memory);
            // A member lies elsewhere in memory, so it is read only to break a tie.
            node_score < score || (node_score == score && node.member(memory).bytes(memory) < member)
        })
    }

    /// How many elements, from the first, `is_before` accepts. It is given a member and its score.
    pub fn count_while(self, memory: &impl Mem, is_before: impl Fn(&[u8], f64) -> bool) -> usize {
        let path = self.search(memory, |Stop { node, .. }| {
            let member = node.member(memory).bytes(memory);
            is_before(&member, node.score(memory))
        });
        path[0].rank as usize
    }

    /// The nodes in order, without the first `skipped`.
    pub fn nodes_from(self, memory: &impl Mem, skipped: usize) -> impl Iterator<Item = Node> {
        let path = self.search(memory, |stop| stop.rank <= skipped as u64);
        let first = path[0].node.forward(memory, 0);
        std::iter::successors(first, move |node| node.forward(memory, 0))
    }

    /// `zslInsert`: adds a member that is not there yet, and returns its node.
    pub fn insert(self, store: &mut Store, member: Sds, score: f64) -> Node {
        let mut path = self.search_for(store, member, score);
        let levels = random_levels(&mut store.random);
        self.grow_to(store, levels, &mut path);

        let node = Node(store.heap.calloc(node_size(levels)));
        let previous = path[0];
        for (level, left) in path.iter().enumerate() {
            if level < levels {
                splice(store, level, left.node, node, previous.rank - left.rank);
            }
            // Whether it ends at the new node or passes over it, this pointer jumps one more element.
            store.heap.add_to_word(left.node.span_field(level), 1);
        }

        let backward = if previous.node == self.header(store) { NULL } else { previous.node.0 };
        store.heap.set_word(node.0 + MEMBER_OFFSET, member.0);
        store.heap.set_word(node.0 + SCORE_OFFSET, score.to_bits());
        store.heap.set_word(node.0 + BACKWARD_OFFSET, backward);
        self.set_backward_after(store, node, node.0);
        store.heap.add_to_word(self.0 + LENGTH_OFFSET, 1);
        node
    }

    /// Takes more levels into use until there are `levels`, and extends `path` to them.
    fn grow_to(self, store: &mut Store, levels: usize, path: &mut Vec<Stop>) {
        for level in path.len()..levels {
            // No node has this level yet, so the header's pointer jumps the whole list.
            let header = self.header(store);
            let length = store.word(self.0 + LENGTH_OFFSET);
            store.heap.set_word(header.span_field(level), length);
            store.heap.add_to_word(self.0 + LEVELS_IN_USE_OFFSET, 1);
            path.push(Stop { node: header, rank: 0 });
        }
    }

    /// Makes whatever follows `node` point back at `target`. After the last node, that is the list's tail pointer.
    fn set_backward_after(self, store: &mut Store, node: Node, target: Addr) {
        let field = match node.forward(store, 0) {
            Some(next) => next.0 + BACKWARD_OFFSET,
            None => self.0 + TAIL_OFFSET,
        };
        store.heap.set_word(field, target);
    }

    /// `zslDelete`: unlinks and frees the node, but not its member, which the table shares.
    pub fn remove(self, store: &mut Store, node: Node) {
        let path = self.search_for(store, node.member(store), node.score(store));
        for (level, left) in path.iter().enumerate() {
            if left.node.forward(store, level) == Some(node) {
                let span = node.span(store, level);
                let forward = store.word(node.forward_field(level));
                store.heap.add_to_word(left.node.span_field(level), span as i64);
                store.heap.set_word(left.node.forward_field(level), forward);
            }
            store.heap.add_to_word(left.node.span_field(level), -1);
        }
        let backward = store.word(node.0 + BACKWARD_OFFSET);
        self.set_backward_after(store, node, backward);

        // The node may have been the only one on the highest levels.
        let header = self.header(store);
        let mut levels_in_use = 1;
        while levels_in_use < path.len() && header.forward(store, levels_in_use).is_some() {
            levels_in_use += 1;
        }
        store.heap.set_word(self.0 + LEVELS_IN_USE_OFFSET, levels_in_use as u64);
        store.heap.add_to_word(self.0 + LENGTH_OFFSET, -1);
        store.heap.free(node.0);
    }

    /// Reports the struct and the nodes. A node does not record its height, so only its lowest level is reported.
    pub fn blocks(self, memory: &impl Mem, each: EachBlock) {
        each(self.0, SKIPLIST_SIZE);
        each(self.header(memory).0, node_size(MAX_LEVELS));
        for node in self.nodes_from(memory, 0) {
            each(node.0, node_size(1));
        }
    }
}

/// Links `node` in after `left` on one level, and shares the old span out between them. `elements_between` lie between
/// the two, on lower levels. The new node itself is not yet counted.
#[inline]
fn splice(store: &mut Store, level: usize, left: Node, node: Node, elements_between: u64) {
    let old_forward = store.word(left.forward_field(level));
    let old_span = left.span(store, level);
    store.heap.set_word(node.forward_field(level), old_forward);
    store.heap.set_word(node.span_field(level), old_span - elements_between);
    store.heap.set_word(left.forward_field(level), node.0);
    store.heap.set_word(left.span_field(level), elements_between);
}
