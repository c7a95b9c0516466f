//! The keyspace and the five types, as bytes in simulated pages, with Redis's own struct layouts.
//!
//! Every type here is only an address, as a pointer is in C. Readers take any [`Mem`], so the same code serves the
//! parent and, through the other page table, the child. Writers take the [`Store`], which only the parent has. There
//! is no second copy of the data.
//!
//! One key is several small blocks, usually on as many different pages:
//!
//! ```text
//! database -> dict -> bucket -> dictEntry -> key: an sds
//!                                   '------> value: a robj -> the contents, in some encoding
//! ```
//!
//! Small values are packed into one block, and change to a structure of pointers when they outgrow the [`Limits`]:
//!
//! | Type | Small | Large |
//! | --- | --- | --- |
//! | [`string`] | An integer, or text in the object's own block | An [`sds`] |
//! | [`list`] | One pack | A chain of packs |
//! | [`set`] | An intset | A [`dict`] |
//! | [`hash`] | A pack | A [`dict`] |
//! | [`zset`] | A pack | A [`dict`] and a [`skiplist`] |
//!
//! A *pack* is a ziplist or, since Redis 7.0, a listpack. Nothing here knows of commands, the clock or files.

mod compact;
pub mod dict;
pub mod equality;
pub mod glimpse;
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
    format::pack::Layout,
    os::{
        heap::Heap,
        memory::{Addr, Mem, Page, PageNumber},
        random::Random,
    },
};

/// The settings at which compact encodings give way to tables.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// `hash-max-ziplist-entries`: the most fields in a packed hash.
    pub hash_entries: u64,
    /// `hash-max-ziplist-value`: the longest field or value in a packed hash, in bytes.
    pub hash_value: u64,
    /// `zset-max-ziplist-entries`: the most members in a packed sorted set.
    pub zset_entries: u64,
    /// `zset-max-ziplist-value`: the longest member of a packed sorted set, in bytes.
    pub zset_value: u64,
    /// `set-max-intset-entries`: the most members in an intset.
    pub intset_entries: u64,
    /// `list-max-ziplist-size`: entries per list node or, from -1 to -5, a node size of 4 to 64 KB.
    pub list_fill: i64,
    /// Whether compact values are listpacks, as since Redis 7.0, or ziplists.
    pub listpacks: bool,
}

impl Limits {
    /// The kind of pack in which compact values are kept.
    fn layout(self) -> Layout {
        if self.listpacks { Layout::Listpack } else { Layout::Ziplist }
    }
}

/// The parent's memory, and what writing to it needs.
#[derive(Clone)]
pub struct Store {
    /// The pages in which all keys and values lie.
    pub heap: Heap,
    /// The limits for writes from here on. Changing them converts nothing by itself.
    pub limits: Limits,
    /// Decides the heights of skiplist nodes, and which keys and members are sampled.
    pub random: Random,
    /// The key of the hash function. Redis draws it anew for each process.
    hash_seed: u64,
}

impl Store {
    /// The memory of a process that has just started: sixteen empty databases.
    pub fn new(limits: Limits, seed: u64) -> Store {
        let mut random = Random::new(seed);
        let hash_seed = random.next();
        let mut store = Store { heap: Heap::default(), limits, random, hash_seed };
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

/// As a limit on how many items to read: no limit.
const ALL: usize = usize::MAX;
