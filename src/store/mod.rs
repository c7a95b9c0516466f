//! The keyspace and the five types, as bytes in simulated pages, with Redis's own struct layouts.
//!
//! Every type here is only an address. Readers take any [`Mem`], so the same code serves the parent
//! and, through the other page table, the child. There is no second copy of the data.

pub mod dict;
pub mod equality;
pub mod hash;
pub mod keyspace;
pub mod list;
pub mod object;
pub mod read_ahead;
mod sds;
pub mod set;
mod skiplist;
pub mod string;
pub mod transfer;
pub mod zset;

use crate::{
    format::pack::{Layout, Pack},
    os::{
        heap::Heap,
        memory::{Addr, Mem, Page, PageNumber},
        random::Random,
    },
};

/// The settings at which compact encodings give way to tables.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub hash_entries: u64,
    pub hash_value: u64,
    pub zset_entries: u64,
    pub zset_value: u64,
    pub intset_entries: u64,
    /// Entries per list node or, from -1 to -5, a node size of 4 to 64 KB.
    pub list_fill: i64,
    /// Whether compact values are listpacks, as since Redis 7.0, or ziplists.
    pub listpacks: bool,
}

impl Limits {
    fn layout(self) -> Layout {
        if self.listpacks { Layout::Listpack } else { Layout::Ziplist }
    }
}

/// The parent's memory, and what writing to it needs.
#[derive(Clone)]
pub struct Store {
    pub heap: Heap,
    pub limits: Limits,
    pub random: Random,
    /// The key of the hash function. Redis draws it anew for each process.
    hash_seed: u64,
}

impl Store {
    pub fn new(limits: Limits, seed: u64) -> Store {
        let mut random = Random::new(seed);
        let mut store = Store { heap: Heap::default(), limits, hash_seed: random.next(), random };
        keyspace::Db::create_all(&mut store);
        store
    }
}

impl Mem for Store {
    #[inline(always)]
    fn page(&self, page: PageNumber) -> &Page {
        self.heap.page(page)
    }
}

/// Called with the address and size of each block that a value is made of.
pub type EachBlock<'a> = &'a mut dyn FnMut(Addr, usize);

fn pack_size(m: &impl Mem, addr: Addr) -> usize {
    m.load(addr, 4) as usize
}

/// A working copy of the ziplist or listpack at `addr`.
fn load_pack(m: &impl Mem, addr: Addr, layout: Layout) -> Pack {
    Pack { layout, bytes: m.read(addr, pack_size(m, addr)).into_owned() }
}

/// Edits the ziplist or listpack that the field at `pointer` points to, and returns it as it then is.
fn edit_pack(s: &mut Store, pointer: Addr, edit: impl FnOnce(&mut Pack)) -> Pack {
    // Most edits then fit without the copy being moved.
    const SPARE: usize = 128;
    let (addr, size) = (s.word(pointer), pack_size(s, s.word(pointer)));
    let mut list = Pack { layout: s.limits.layout(), bytes: s.gather(addr, size, SPARE) };
    edit(&mut list);
    save_block(s, pointer, &list.bytes);
    list
}

/// Redis stores the pointer back after every edit, moved or not, which dirties its page too.
fn save_block(s: &mut Store, pointer: Addr, bytes: &[u8]) {
    let addr = s.heap.rewrite(s.word(pointer), bytes);
    s.heap.set_word(pointer, addr);
}
