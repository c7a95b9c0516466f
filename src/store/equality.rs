//! Whether two values are the same to a client. Their encodings may differ, as they often do after a restart.

use super::{
    hash::Hash,
    list::List,
    object::{Obj, Type, Typed},
    set::Set,
    string::Str,
    zset::Zset,
};
use crate::os::memory::Mem;

/// Compares `a`, which lies in `a_memory`, with `b` in `b_memory`.
pub fn are_equal(a_memory: &impl Mem, a: Obj, b_memory: &impl Mem, b: Obj) -> bool {
    const ALL: usize = usize::MAX;
    if a.kind(a_memory) != b.kind(b_memory) {
        return false;
    }
    match a.kind(a_memory) {
        Type::String => Str::wrap(a).bytes(a_memory) == Str::wrap(b).bytes(b_memory),
        Type::List => List::wrap(a).range(a_memory, 0..ALL) == List::wrap(b).range(b_memory, 0..ALL),
        Type::Zset => Zset::wrap(a).range(a_memory, 0..ALL) == Zset::wrap(b).range(b_memory, 0..ALL),
        // The order of a hash table depends on the process's seed, so these two are sorted first.
        Type::Set => sorted(Set::wrap(a).members(a_memory, ALL)) == sorted(Set::wrap(b).members(b_memory, ALL)),
        Type::Hash => sorted(Hash::wrap(a).pairs(a_memory, ALL)) == sorted(Hash::wrap(b).pairs(b_memory, ALL)),
    }
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items
}
