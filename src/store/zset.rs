//! Sorted sets: distinct members, ordered by score and then by their bytes, as in Redis's `t_zset.c`.
//!
//! ```text
//! small   robj -> pack: member, score, member, score, ...     in order
//!
//!                 zset, 16 bytes
//!                 0       8          16
//!                 +-------+----------+
//! large   robj -> | table | skiplist |
//!                 +-------+----------+
//! ```
//!
//! A large one is indexed twice: the skiplist keeps the order, and the table leads from a member to its node there.
//! Both point at one copy of the member's string.
//!
//! Redis has a search for each kind of range and each encoding. Here every range is first turned into ranks, with
//! [`Zset::count_while`], so the commands need not know the encoding.

use std::ops::Range;

use super::{
    ALL, EachBlock, Limits, Store,
    compact::{ENTRIES_PER_PAIR, entries_of_pairs, pair_count},
    dict::{Dict, Entry},
    object::{Encoding, Obj, Type, typed_handle},
    sds::Sds,
    skiplist::{Node, Skiplist},
};
use crate::{
    format::{
        Bytes,
        number::format_f64,
        pack::{Item, Layout, Pack},
    },
    os::memory::{Addr, Mem},
};

const ZSET_SIZE: usize = 16;
/// Where in a `zset` the pointer to its table lies.
pub(super) const TABLE_OFFSET: u64 = 0;
const SKIPLIST_OFFSET: u64 = 8;

/// A listpack takes every whole score up to this as an integer.
const MAX_INTEGER_SCORE: f64 = (1u64 << 62) as f64;

/// A member and its score.
pub type Scored = (Bytes, f64);

typed_handle! {
    /// A value that is a sorted set.
    Zset for Type::Zset
}

/// The member and score of an entry in a sorted set's table.
pub fn pair(memory: &impl Mem, entry: Entry) -> Scored {
    (entry.key(memory), node_of(memory, entry).score(memory))
}

fn node_of(memory: &impl Mem, entry: Entry) -> Node {
    Node(entry.value(memory))
}

/// Puts members in a sorted set's order.
pub fn sort(members: &mut [Scored]) {
    members.sort_by(|(left_member, left_score), (right_member, right_score)| {
        // Adding zero turns -0 into 0, which Redis holds to be equal.
        let by_score = (left_score + 0.0).total_cmp(&(right_score + 0.0));
        by_score.then_with(|| left_member.cmp(right_member))
    });
}

/// Whether a member is short enough for a packed sorted set.
fn fits_in_pack(limits: Limits, member: &[u8]) -> bool {
    member.len() as u64 <= limits.zset_value
}

/// The score that an entry of a pack spells. Text that is no number counts as 0.
fn parse_score(item: Item) -> f64 {
    item.score().unwrap_or(0.0)
}

/// A score as it goes into a pack. In a listpack, 1e17 is an integer rather than text, and -0 is 0.
fn format_score(score: f64, layout: Layout) -> String {
    let is_integer = layout == Layout::Listpack && score.fract() == 0.0 && score.abs() <= MAX_INTEGER_SCORE;
    if is_integer { (score as i64).to_string() } else { format_f64(score) }
}

/// The two halves of a large sorted set. They always hold the same members.
#[derive(Clone, Copy)]
struct Indexes {
    table: Dict,
    skiplist: Skiplist,
}

impl Indexes {
    /// Makes the `zset` struct that points to both, and returns its address.
    fn allocate_struct(self, store: &mut Store) -> Addr {
        store.heap.alloc_words(&[self.table.0, self.skiplist.0])
    }

    /// Adds a member that is not there yet.
    fn insert(self, store: &mut Store, member: &[u8], score: f64) {
        let member_sds = Sds::new(&mut store.heap, member);
        let node = self.skiplist.insert(store, member_sds, score);
        self.table.insert(store, member, member_sds, node.0);
    }

    /// Adds the member, or gives it a new node at its new score.
    fn set(self, store: &mut Store, member: &[u8], score: f64) {
        if let Some(entry) = self.table.find(store, member) {
            let old_node = node_of(store, entry);
            self.skiplist.remove(store, old_node);
            let new_node = self.skiplist.insert(store, entry.key_sds(store), score);
            entry.set_value(store, new_node.0);
        } else {
            self.insert(store, member, score);
        }
    }

    /// Returns whether the member was there.
    fn remove(self, store: &mut Store, member: &[u8]) -> bool {
        let Some(removed) = self.table.remove(store, member) else { return false };
        // The skiplist finds the node by its member, so the string is freed last.
        self.skiplist.remove(store, Node(removed.value));
        removed.key.free(&mut store.heap);
        self.table.shrink_if_sparse(store);
        true
    }
}

impl Zset {
    /// An empty sorted set, which starts out packed.
    pub fn new(store: &mut Store) -> Zset {
        let pack = Pack::new(store.limits.layout());
        Zset::from_pack(store, pack)
    }

    /// A packed sorted set of the members and scores in `pack`, whatever the limits are.
    pub(super) fn from_pack(store: &mut Store, pack: Pack) -> Zset {
        Zset { obj: Obj::from_pack(store, Type::Zset, pack) }
    }

    /// A sorted set of `members`, which are distinct. It is packed if they fit, unless `force_skiplist` is set.
    pub fn from_members(store: &mut Store, mut members: Vec<Scored>, force_skiplist: bool) -> Zset {
        sort(&mut members);
        let limits = store.limits;
        let are_few = members.len() as u64 <= limits.zset_entries;
        if !force_skiplist && are_few && members.iter().all(|(member, _)| fits_in_pack(limits, member)) {
            Zset::pack_from_sorted(store, &members)
        } else {
            Zset::skiplist_from_sorted(store, &members)
        }
    }

    fn pack_from_sorted(store: &mut Store, members: &[Scored]) -> Zset {
        let mut pack = Pack::new(store.limits.layout());
        for (member, score) in members {
            pack.push(member);
            pack.push(format_score(*score, pack.layout).as_bytes());
        }
        Zset::from_pack(store, pack)
    }

    fn skiplist_from_sorted(store: &mut Store, members: &[Scored]) -> Zset {
        let table = Dict::with_capacity(store, members.len());
        let skiplist = Skiplist::new(store);
        let indexes = Indexes { table, skiplist };
        // Highest first, so that each goes in at the head.
        for (member, score) in members.iter().rev() {
            indexes.insert(store, member, *score);
        }
        let zset = indexes.allocate_struct(store);
        Zset { obj: Obj::new(store, Type::Zset, Encoding::Skiplist, zset) }
    }

    /// The table and the skiplist, unless the sorted set is packed.
    fn indexes(self, memory: &impl Mem) -> Option<Indexes> {
        let table = self.obj.table(memory)?;
        let skiplist = Skiplist(memory.word(self.obj.pointer(memory) + SKIPLIST_OFFSET));
        Some(Indexes { table, skiplist })
    }

    /// How many members there are.
    pub fn len(self, memory: &impl Mem) -> usize {
        match self.obj.table(memory) {
            Some(table) => table.len(memory),
            None => pair_count(&self.obj.pack(memory)),
        }
    }

    /// `zsetScore`: the score of `member`, if it is there.
    pub fn score(self, memory: &impl Mem, member: &[u8]) -> Option<f64> {
        if let Some(table) = self.obj.table(memory) {
            let entry = table.find(memory, member)?;
            Some(node_of(memory, entry).score(memory))
        } else {
            let pack = self.obj.pack(memory);
            let (_, score) = pack.find_pair(member)?;
            Some(parse_score(score))
        }
    }

    /// How many members, from the lowest, `is_before` accepts. It is given a member and its score.
    pub fn count_while(self, memory: &impl Mem, is_before: impl Fn(&[u8], f64) -> bool) -> usize {
        if let Some(indexes) = self.indexes(memory) {
            indexes.skiplist.count_while(memory, is_before)
        } else {
            let pack = self.obj.pack(memory);
            pack.pairs().take_while(|&(member, score)| is_before(&member.bytes(), parse_score(score))).count()
        }
    }

    /// The rank that `member` has, or would have with this score, counted from 0.
    pub fn rank(self, memory: &impl Mem, member: &[u8], score: f64) -> usize {
        self.count_while(memory, |other_member, other_score| {
            other_score < score || (other_score == score && other_member < member)
        })
    }

    /// The members with these ranks, as far as they exist, lowest first.
    pub fn range(self, memory: &impl Mem, ranks: Range<usize>) -> Vec<Scored> {
        if let Some(indexes) = self.indexes(memory) {
            let nodes = indexes.skiplist.nodes_from(memory, ranks.start).take(ranks.len());
            nodes.map(|node| (node.member(memory).to_vec(memory), node.score(memory))).collect()
        } else {
            let pack = self.obj.pack(memory);
            let pairs = pack.pairs().skip(ranks.start).take(ranks.len());
            pairs.map(|(member, score)| (member.to_vec(), parse_score(score))).collect()
        }
    }

    /// `zsetConvert`: turns the sorted set into a skiplist and a table, unless it is that already.
    pub fn convert_to_skiplist(self, store: &mut Store) {
        if self.indexes(store).is_some() {
            return;
        }
        let table = Dict::new(store);
        let skiplist = Skiplist::new(store);
        let indexes = Indexes { table, skiplist };
        for (member, score) in self.range(store, 0..ALL) {
            indexes.insert(store, &member, score);
        }
        let zset = indexes.allocate_struct(store);
        self.obj.convert(store, Encoding::Skiplist, zset);
    }

    /// `zsetAdd`: adds the member, or moves it to its new score.
    pub fn set(self, store: &mut Store, member: &[u8], score: f64) {
        if let Some(indexes) = self.indexes(store) {
            indexes.set(store, member, score);
        } else if self.score(store, member).is_some() {
            self.remove_from_pack(store, member);
            self.insert_in_pack(store, member, score);
        } else if self.pack_has_room_for(store, member) {
            self.insert_in_pack(store, member, score);
        } else {
            self.convert_to_skiplist(store);
            let indexes = self.indexes(store).expect("the sorted set was just converted");
            indexes.set(store, member, score);
        }
    }

    fn pack_has_room_for(self, store: &Store, member: &[u8]) -> bool {
        let len = self.len(store) as u64;
        len < store.limits.zset_entries && fits_in_pack(store.limits, member)
    }

    fn insert_in_pack(self, store: &mut Store, member: &[u8], score: f64) {
        let member_entry = ENTRIES_PER_PAIR * self.rank(store, member, score);
        self.obj.edit_pack(store, |pack| {
            pack.insert(member_entry, member);
            pack.insert(member_entry + 1, format_score(score, pack.layout).as_bytes());
        });
    }

    /// `zsetDel`: removes the member. Returns whether it was there.
    pub fn remove(self, store: &mut Store, member: &[u8]) -> bool {
        match self.indexes(store) {
            Some(indexes) => indexes.remove(store, member),
            None => self.remove_from_pack(store, member),
        }
    }

    fn remove_from_pack(self, store: &mut Store, member: &[u8]) -> bool {
        let Some((rank, _)) = self.obj.pack(store).find_pair(member) else { return false };
        let member_entry = ENTRIES_PER_PAIR * rank;
        self.obj.edit_pack(store, |pack| {
            // The member, then the score that takes its place. Redis removes one entry at a time, and removing both at
            // once can leave different bytes.
            pack.remove(member_entry..member_entry + 1);
            pack.remove(member_entry..member_entry + 1);
        });
        true
    }

    /// Removes a run of ranks. From a pack they go in one edit, as only ZREMRANGEBYRANK does it.
    pub fn remove_ranks(self, store: &mut Store, ranks: Range<usize>) {
        if let Some(indexes) = self.indexes(store) {
            for (member, _) in self.range(store, ranks) {
                indexes.remove(store, &member);
            }
        } else {
            self.obj.edit_pack(store, |pack| pack.remove(entries_of_pairs(ranks)));
        }
    }

    /// Reports the blocks of a sorted set that is not packed, apart from its object.
    pub(super) fn index_blocks(self, memory: &impl Mem, each: EachBlock) {
        let indexes = self.indexes(memory).expect("the sorted set is a skiplist");
        indexes.table.blocks(memory, each);
        each(self.obj.pointer(memory), ZSET_SIZE);
        indexes.skiplist.blocks(memory, each);
    }
}
