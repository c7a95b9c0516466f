//! Values that are one block of bytes: ziplists, listpacks and intsets.
//!
//! Their bytes are the same in memory as in a file, so `format` reads and edits them. Redis edits such a block in
//! place. We edit a copy and store back the pages that differ, which leaves the same bytes.

use std::ops::Range;

use super::Store;
use crate::{
    format::{
        intset::{self, Intset},
        pack::{Layout, Pack},
    },
    os::memory::{Addr, Mem},
};

/// Both kinds of pack start with their own size, as an integer of this many bytes.
const PACK_SIZE_WIDTH: usize = 4;
/// The spare room in a copy that is to be edited. Most edits then fit without the copy being moved.
const ROOM_TO_EDIT: usize = 128;

/// Hashes and sorted sets keep each field and value, or member and score, as two entries of a pack.
pub const ENTRIES_PER_PAIR: usize = 2;

/// How many pairs the pack of a hash or sorted set holds.
pub fn pair_count(pack: &Pack) -> usize {
    pack.len() / ENTRIES_PER_PAIR
}

/// The entries of a pack that hold these `pairs`.
pub fn entries_of_pairs(pairs: Range<usize>) -> Range<usize> {
    ENTRIES_PER_PAIR * pairs.start..ENTRIES_PER_PAIR * pairs.end
}

/// The size in bytes of the ziplist or listpack at `addr`.
pub fn pack_size(memory: &impl Mem, addr: Addr) -> usize {
    memory.integer(addr, PACK_SIZE_WIDTH) as usize
}

/// A working copy of the ziplist or listpack at `addr`.
pub fn read_pack(memory: &impl Mem, addr: Addr, layout: Layout) -> Pack {
    let size = pack_size(memory, addr);
    Pack { layout, bytes: memory.read(addr, size).into_owned() }
}

/// The size in bytes of the intset at `addr`.
pub fn intset_size(memory: &impl Mem, addr: Addr) -> usize {
    intset::size(&memory.read(addr, intset::HEADER_SIZE))
}

/// A working copy of the intset at `addr`.
pub fn read_intset(memory: &impl Mem, addr: Addr) -> Intset {
    let size = intset_size(memory, addr);
    Intset(memory.read(addr, size).into_owned())
}

/// Edits the ziplist or listpack to which `pointer_field` points, and returns it as it then is.
pub fn edit_pack(store: &mut Store, pointer_field: Addr, edit: impl FnOnce(&mut Pack)) -> Pack {
    let addr = store.word(pointer_field);
    let bytes = store.read_to_vec(addr, pack_size(store, addr), ROOM_TO_EDIT);
    let mut pack = Pack { layout: store.limits.layout(), bytes };
    edit(&mut pack);
    write_back(store, pointer_field, &pack.bytes);
    pack
}

/// Makes the block to which `pointer_field` points hold `bytes`.
pub fn write_back(store: &mut Store, pointer_field: Addr, bytes: &[u8]) {
    let old_addr = store.word(pointer_field);
    let new_addr = store.heap.realloc_bytes(old_addr, bytes);
    // Redis stores the pointer back after every edit, moved or not, which dirties its page too.
    store.heap.set_word(pointer_field, new_addr);
}
