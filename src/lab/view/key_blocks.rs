//! From a key to memory: the blocks that it is made of, their pages, and the value that each process finds there.

use std::{collections::BTreeSet, ops::RangeInclusive};

use super::keys::Key;
use crate::{
    Lab,
    os::memory::{Addr, Mem, PageNumber, page_of},
    store::{
        dict::entry::ENTRY_SIZE,
        glimpse::glimpse_of_key,
        keyspace::{Db, Part},
        list::List,
        object::{OBJ_SIZE, Obj, Type, Typed},
    },
};

/// [`blocks_of_key`] does not walk a value's table if it has more items than this.
const MAX_WALKED_ITEMS: usize = 1000;
/// Nor a list with more elements than this. Many elements share a block.
const MAX_WALKED_ELEMENTS: usize = 10_000;
/// [`Lab::pages_of`] names no more than this many pages of one allocation.
const MAX_PAGES_PER_BLOCK: usize = 64;

/// The start of a key's value, as each process sees it.
#[derive(Clone, Debug, PartialEq)]
pub struct Views {
    /// `None` if the parent has no such key.
    pub parent: Option<String>,
    /// `None` if there is no child, or it has no such key.
    pub child: Option<String>,
}

/// The pages that an allocation lies on.
pub(super) fn pages_under(addr: Addr, size: usize) -> RangeInclusive<PageNumber> {
    let last_byte = addr + size.max(1) as u64 - 1;
    page_of(addr)..=page_of(last_byte)
}

/// Reports the part, address and size of each block of a key, if the process with this memory has it. Of a value with
/// very many items, only the head is reported.
pub(super) fn blocks_of_key(memory: &impl Mem, (db, name): &Key, each: &mut dyn FnMut(Part, Addr, usize)) {
    let Some(entry) = db.keys().find(memory, name) else { return };
    let obj = Obj(entry.value(memory));
    let has_large_table = obj.table(memory).is_some_and(|table| table.len(memory) > MAX_WALKED_ITEMS);
    let is_long_list = obj.kind(memory) == Type::List && List::wrap(obj).len(memory) > MAX_WALKED_ELEMENTS;
    if has_large_table || is_long_list {
        each(Part::Entry, entry.0, ENTRY_SIZE);
        each(Part::Value, obj.0, OBJ_SIZE);
    } else {
        Db::key_blocks(memory, entry, each);
    }
    if let Some(deadline) = db.expires().find(memory, name) {
        each(Part::Deadline, deadline.0, ENTRY_SIZE);
    }
}

#[doc(hidden)]
impl Lab {
    /// Where a key's entry, name, deadline and the head of its value are.
    pub fn pages_of(&self, key: &Key) -> BTreeSet<PageNumber> {
        let mut pages = BTreeSet::new();
        blocks_of_key(self.master().store(), key, &mut |_, addr, size| {
            pages.extend(pages_under(addr, size).take(MAX_PAGES_PER_BLOCK));
        });
        pages
    }

    /// The page of the entry that joins a key to its value.
    pub fn page_of_entry(&self, (db, name): &Key) -> Option<PageNumber> {
        let entry = db.keys().find(self.master().store(), name)?;
        Some(*pages_under(entry.0, ENTRY_SIZE).start())
    }

    /// What each process finds under a key.
    pub fn views_of(&self, (db, name): &Key) -> Views {
        let memory = &self.master().store().heap.memory;
        let child = if memory.has_child() { glimpse_of_key(&memory.child_view(), *db, name) } else { None };
        Views { parent: glimpse_of_key(memory, *db, name), child }
    }
}
