//! Whether two values are the same to a client. Their encodings may differ, as they often do after a restart.
//!
//! Redis would compare digests, with `DEBUG DIGEST-VALUE`. We have both memories at hand, and compare the contents.

use super::{
    ALL,
    hash::Hash,
    list::List,
    object::{Obj, Type, Typed},
    set::Set,
    string::Str,
    zset::Zset,
};
use crate::os::memory::Mem;

/// Compares `left`, which lies in `left_memory`, with `right`, which lies in `right_memory`.
pub fn are_equal(left_memory: &impl Mem, left: Obj, right_memory: &impl Mem, right: Obj) -> bool {
    let kind = left.kind(left_memory);
    if kind != right.kind(right_memory) {
        return false;
    }
    match kind {
        Type::String => Str::wrap(left).bytes(left_memory) == Str::wrap(right).bytes(right_memory),
        Type::List => List::wrap(left).range(left_memory, 0..ALL) == List::wrap(right).range(right_memory, 0..ALL),
        Type::Zset => Zset::wrap(left).range(left_memory, 0..ALL) == Zset::wrap(right).range(right_memory, 0..ALL),
        Type::Set => {
            let left_members = Set::wrap(left).members(left_memory, ALL);
            let right_members = Set::wrap(right).members(right_memory, ALL);
            are_equal_in_any_order(left_members, right_members)
        }
        Type::Hash => {
            let left_pairs = Hash::wrap(left).pairs(left_memory, ALL);
            let right_pairs = Hash::wrap(right).pairs(right_memory, ALL);
            are_equal_in_any_order(left_pairs, right_pairs)
        }
    }
}

/// The order of a hash table depends on the process's seed, so its items are sorted first.
fn are_equal_in_any_order<T: Ord>(mut left: Vec<T>, mut right: Vec<T>) -> bool {
    left.sort_unstable();
    right.sort_unstable();
    left == right
}
