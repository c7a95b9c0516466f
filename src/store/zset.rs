//! Sorted sets: a ziplist or listpack of member, score, … in order, then a skiplist plus a table from member to node.
//! Every kind of range is first turned into ranks, so the commands need not know the encoding.

use std::ops::Range;

use super::{
    Store,
    dict::{Dict, Entry},
    object::{Encoding, Obj, Type, typed},
    sds::Sds,
    skiplist::{Node, Skiplist, precedes},
};
use crate::{
    format::{
        Bytes,
        number::format_f64,
        pack::{Item, Layout, Pack},
    },
    os::memory::Mem,
};

pub type Scored = (Bytes, f64);

typed!(Zset, Zset);

/// The member and score of an entry in a sorted set's table.
pub fn pair(m: &impl Mem, entry: Entry) -> Scored {
    (entry.key(m), Node(entry.value(m)).score(m))
}

/// Puts members in a sorted set's order.
pub fn sort(members: &mut [Scored]) {
    // Adding zero turns -0 into 0, which Redis holds to be equal.
    members.sort_by(|a, b| (a.1 + 0.0).total_cmp(&(b.1 + 0.0)).then_with(|| a.0.cmp(&b.0)));
}

fn score_of(item: Item) -> f64 {
    item.score().unwrap_or(0.0)
}

/// A listpack takes every whole score up to 2^62 as an integer, so 1e17 is not text and -0 is 0.
fn score_text(score: f64, layout: Layout) -> String {
    let whole = layout == Layout::Listpack && score.fract() == 0.0 && score.abs() <= (1u64 << 62) as f64;
    if whole { (score as i64).to_string() } else { format_f64(score) }
}

fn scored(list: &Pack) -> impl Iterator<Item = Scored> {
    list.pairs().map(|(member, score)| (member.to_vec(), score_of(score)))
}

fn insert(s: &mut Store, (table, skiplist): (Dict, Skiplist), member: &[u8], score: f64) {
    let key = Sds::new(&mut s.heap, member);
    let node = skiplist.insert(s, key, score);
    table.insert(s, member, key, node.0);
}

impl Zset {
    pub fn new(s: &mut Store) -> Zset {
        Zset::from_pack(s, Pack::new(s.limits.layout()))
    }

    pub fn from_pack(s: &mut Store, list: Pack) -> Zset {
        Zset(Obj::packed(s, Type::Zset, list))
    }

    /// Distinct members, in whichever encoding they fit unless a `skiplist` is asked for.
    pub fn from_members(s: &mut Store, mut members: Vec<Scored>, skiplist: bool) -> Zset {
        sort(&mut members);
        let too_long = |(member, _): &Scored| member.len() as u64 > s.limits.zset_value;
        if !skiplist && members.len() as u64 <= s.limits.zset_entries && !members.iter().any(too_long) {
            let mut list = Pack::new(s.limits.layout());
            for (member, score) in &members {
                list.push(member);
                list.push(score_text(*score, list.layout).as_bytes());
            }
            return Zset::from_pack(s, list);
        }
        let parts = (Dict::with_room(s, members.len()), Skiplist::new(s));
        // Highest first, so that each goes in at the head.
        members.iter().rev().for_each(|(member, score)| insert(s, parts, member, *score));
        let zset = s.heap.alloc_words(&[parts.0.0, parts.1.0]);
        Zset(Obj::new(s, Type::Zset, Encoding::Skiplist, zset))
    }

    fn parts(self, m: &impl Mem) -> Option<(Dict, Skiplist)> {
        Some((self.0.table(m)?, Skiplist(m.word(self.0.pointer(m) + 8))))
    }

    pub fn len(self, m: &impl Mem) -> usize {
        self.0.table(m).map_or_else(|| self.0.pack(m).len() / 2, |table| table.len(m))
    }

    pub fn score(self, m: &impl Mem, member: &[u8]) -> Option<f64> {
        match self.0.table(m) {
            Some(table) => Some(Node(table.find(m, member)?.value(m)).score(m)),
            None => Some(score_of(self.0.pack(m).find_pair(member)?.1)),
        }
    }

    /// How many members, from the lowest, `before` accepts.
    pub fn count_while(self, m: &impl Mem, before: impl Fn(&[u8], f64) -> bool) -> usize {
        match self.parts(m) {
            Some((_, skiplist)) => skiplist.count_while(m, before),
            None => {
                self.0.pack(m).pairs().take_while(|&(member, score)| before(&member.bytes(), score_of(score))).count()
            }
        }
    }

    /// The rank that `member` has, or would have with this score.
    pub fn rank(self, m: &impl Mem, member: &[u8], score: f64) -> usize {
        self.count_while(m, |other, its_score| precedes((other, its_score), (member, score)))
    }

    pub fn range(self, m: &impl Mem, ranks: Range<usize>) -> Vec<Scored> {
        match self.parts(m) {
            Some((_, skiplist)) => {
                let nodes = skiplist.nodes_from(m, ranks.start).take(ranks.len());
                nodes.map(|node| (node.member(m).to_vec(m), node.score(m))).collect()
            }
            None => scored(&self.0.pack(m)).skip(ranks.start).take(ranks.len()).collect(),
        }
    }

    pub fn convert_to_skiplist(self, s: &mut Store) {
        if self.parts(s).is_none() {
            let parts = (Dict::new(s), Skiplist::new(s));
            self.range(s, 0..usize::MAX).iter().for_each(|(member, score)| insert(s, parts, member, *score));
            let zset = s.heap.alloc_words(&[parts.0.0, parts.1.0]);
            self.0.convert(s, Encoding::Skiplist, zset);
        }
    }

    /// Adds the member, or moves it to its new score.
    pub fn set(self, s: &mut Store, member: &[u8], score: f64) {
        let compact = self.parts(s).is_none();
        let known = compact && self.score(s, member).is_some();
        if compact
            && !known
            && (self.len(s) as u64 >= s.limits.zset_entries || member.len() as u64 > s.limits.zset_value)
        {
            self.convert_to_skiplist(s);
        }
        let Some((table, skiplist)) = self.parts(s) else {
            if known {
                self.remove(s, member);
            }
            let at = 2 * self.rank(s, member, score);
            self.0.edit_pack(s, |list| {
                list.insert(at, member);
                list.insert(at + 1, score_text(score, list.layout).as_bytes());
            });
            return;
        };
        let Some(entry) = table.find(s, member) else { return insert(s, (table, skiplist), member, score) };
        skiplist.remove(s, Node(entry.value(s)));
        let node = skiplist.insert(s, entry.sds(s), score);
        entry.set_value(s, node.0);
    }

    /// Returns whether the member was there.
    pub fn remove(self, s: &mut Store, member: &[u8]) -> bool {
        if let Some((table, skiplist)) = self.parts(s) {
            let Some((member, node)) = table.remove(s, member) else { return false };
            skiplist.remove(s, Node(node));
            member.free(&mut s.heap);
            table.shrink_if_sparse(s);
        } else {
            let Some((index, _)) = self.0.pack(s).find_pair(member) else { return false };
            // One entry at a time, as Redis does: the two ways can leave different bytes.
            self.0.edit_pack(s, |list| (0..2).for_each(|_| list.remove(2 * index..2 * index + 1)));
        }
        true
    }

    /// Removes a run of ranks in one edit, as only ZREMRANGEBYRANK does.
    pub fn remove_ranks(self, s: &mut Store, ranks: Range<usize>) {
        if self.parts(s).is_none() {
            self.0.edit_pack(s, |list| list.remove(2 * ranks.start..2 * ranks.end));
            return;
        }
        for (member, _) in self.range(s, ranks) {
            self.remove(s, &member);
        }
    }
}
