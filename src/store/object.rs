//! The `robj` that every value starts with. It says what the value is, how it is kept, and where.
//!
//! ```text
//! robj, 16 bytes
//! 0                   1           4          8                               16
//! +--------+----------+-----------+----------+--------------------------------+
//! | type   | encoding | LRU clock | refcount | pointer, or the integer itself |
//! | 4 bits | 4 bits   | 24 bits   | 32 bits  | 64 bits                        |
//! +--------+----------+-----------+----------+--------------------------------+
//! '---------------- header ------------------'
//! ```
//!
//! The refcount is always 1: a value belongs to one key, and replies hold copies. The exception is the small integers,
//! which all keys share and which lie outside simulated memory.

use std::ops::Range;

use strum::{FromRepr, IntoStaticStr};

use super::{
    EachBlock, Store, compact,
    dict::Dict,
    list::List,
    sds::Sds,
    zset::{self, Zset},
};
use crate::{
    format::{
        Bytes,
        pack::{Layout, Pack},
    },
    os::memory::{Addr, Mem},
};

/// The size of a `robj` in bytes.
pub const OBJ_SIZE: usize = 16;
const HEADER_OFFSET: u64 = 0;
/// Where in a `robj` its pointer lies.
pub(super) const POINTER_OFFSET: u64 = 8;

// The fields of the header, when it is read as one word.
const TYPE_MASK: u64 = 0x0F;
const ENCODING_MASK: u64 = 0xF0;
const ENCODING_SHIFT: u32 = 4;
const LRU_SHIFT: u32 = 8;
const REFCOUNT_SHIFT: u32 = 32;
/// The bytes of the header that hold the LRU clock.
const LRU_BYTES: Range<usize> = 1..4;
/// The LRU clock counts seconds, and starts again from 0 after this.
const MAX_LRU_CLOCK: u64 = (1 << 24) - 1;

/// The integers from 0 to below this exist once, outside the data set, and cost a key nothing.
const SHARED_INTEGERS: i64 = 10_000;
/// The made-up address of the shared 0, far below the heap. The shared `n` is `n` further on.
const SHARED_INTEGERS_START: Addr = 0x5500_0000_0000;

/// What a value is to a client. Numbered as in Redis, and named as TYPE names them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromRepr, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Type {
    String,
    List,
    Set,
    /// A sorted set.
    Zset,
    Hash,
}

/// How a value is kept in memory. Numbered as in Redis, and named as OBJECT ENCODING names them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromRepr, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Encoding {
    /// A string in a block apart from its object.
    Raw = 0,
    /// A string that spells an integer, kept as that integer in place of the pointer.
    Int = 1,
    /// A set or hash in a [`Dict`].
    Hashtable = 2,
    /// A small hash or sorted set in one block, before Redis 7.0.
    Ziplist = 5,
    /// A small set of integers, as a sorted array.
    Intset = 6,
    /// A sorted set in a skiplist and a [`Dict`].
    Skiplist = 7,
    /// A short string in the same block as its object.
    Embstr = 8,
    /// A list, as a chain of ziplists or listpacks.
    Quicklist = 9,
    /// A small hash or sorted set in one block, since Redis 7.0.
    Listpack = 11,
}

/// A value of any type, by the address of its `robj`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Obj(pub Addr);

/// A handle that is an [`Obj`] known to be of one type.
pub trait Typed: Copy {
    /// The type of the objects that this handle stands for.
    const TYPE: Type;
    /// The handle for `obj`, which the caller has found to be of [`Typed::TYPE`].
    fn wrap(obj: Obj) -> Self;
    /// The object that this handle stands for.
    fn obj(self) -> Obj;
}

/// Declares a struct with one field, `obj`, as the [`Typed`] handle for one [`Type`].
macro_rules! typed_handle {
    ($(#[$doc:meta])* $name:ident for $type:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name {
            obj: Obj,
        }

        impl $crate::store::object::Typed for $name {
            const TYPE: Type = $type;

            fn wrap(obj: Obj) -> Self {
                $name { obj }
            }

            fn obj(self) -> Obj {
                self.obj
            }
        }
    };
}
pub(super) use typed_handle;

/// The header of a new object. Its LRU clock is 0 until it is [touched](Obj::touch).
pub(super) fn new_header(kind: Type, encoding: Encoding) -> u64 {
    let refcount = 1;
    kind as u64 | ((encoding as u64) << ENCODING_SHIFT) | (refcount << REFCOUNT_SHIFT)
}

impl Obj {
    /// `createObject`: a `robj` for contents that already lie at `pointer`.
    pub(super) fn new(store: &mut Store, kind: Type, encoding: Encoding, pointer: u64) -> Obj {
        Obj(store.heap.alloc_words(&[new_header(kind, encoding), pointer]))
    }

    /// An object whose value is one block: a ziplist, a listpack or an intset.
    pub(super) fn from_block(store: &mut Store, kind: Type, encoding: Encoding, bytes: &[u8]) -> Obj {
        let block = store.heap.alloc_bytes(bytes);
        Obj::new(store, kind, encoding, block)
    }

    /// An object that holds the items of `pack`, in the kind of pack that this store uses.
    pub(super) fn from_pack(store: &mut Store, kind: Type, pack: Pack) -> Obj {
        let layout = store.limits.layout();
        let encoding = if layout == Layout::Listpack { Encoding::Listpack } else { Encoding::Ziplist };
        Obj::from_block(store, kind, encoding, &pack.into_layout(layout).bytes)
    }

    /// The shared object for `number`, if there is one.
    pub(super) fn shared(number: i64) -> Option<Obj> {
        if (0..SHARED_INTEGERS).contains(&number) { Some(Obj(SHARED_INTEGERS_START + number as u64)) } else { None }
    }

    /// Whether this is one of the small integers that all keys share. They are never changed or freed.
    pub fn is_shared(self) -> bool {
        self.0 < SHARED_INTEGERS_START + SHARED_INTEGERS as u64
    }

    fn header(self, memory: &impl Mem) -> u64 {
        if self.is_shared() { new_header(Type::String, Encoding::Int) } else { memory.word(self.0 + HEADER_OFFSET) }
    }

    /// The type of the value.
    pub fn kind(self, memory: &impl Mem) -> Type {
        let number = self.header(memory) & TYPE_MASK;
        Type::from_repr(number as usize).expect("an object has a type")
    }

    /// How the value is kept.
    pub fn encoding(self, memory: &impl Mem) -> Encoding {
        let number = (self.header(memory) & ENCODING_MASK) >> ENCODING_SHIFT;
        Encoding::from_repr(number as usize).expect("an object has an encoding")
    }

    /// The address of the object's pointer.
    pub(super) fn pointer_field(self) -> Addr {
        debug_assert!(!self.is_shared(), "a shared integer has no fields in memory");
        self.0 + POINTER_OFFSET
    }

    /// The address of the contents or, for [`Encoding::Int`], the integer itself.
    pub(super) fn pointer(self, memory: &impl Mem) -> u64 {
        if self.is_shared() { self.0 - SHARED_INTEGERS_START } else { memory.word(self.pointer_field()) }
    }

    /// Frees the compact block, and points the object at the same value in a new `encoding`.
    pub(super) fn convert(self, store: &mut Store, encoding: Encoding, pointer: Addr) {
        let is_compact = matches!(self.encoding(store), Encoding::Ziplist | Encoding::Listpack | Encoding::Intset);
        assert!(is_compact, "only compact values are converted");
        store.heap.free(self.pointer(store));

        let other_fields = self.header(store) & !ENCODING_MASK;
        store.heap.set_word(self.0 + HEADER_OFFSET, other_fields | ((encoding as u64) << ENCODING_SHIFT));
        store.heap.set_word(self.pointer_field(), pointer);
    }

    /// `OBJECT IDLETIME`: the seconds since the object was last [touched](Obj::touch).
    pub fn idle_seconds(self, memory: &impl Mem, now_s: i64) -> i64 {
        if self.is_shared() {
            return 0;
        }
        let touched_at = (self.header(memory) >> LRU_SHIFT) & MAX_LRU_CLOCK;
        let idle = (now_s as u64).wrapping_sub(touched_at) & MAX_LRU_CLOCK;
        idle as i64
    }

    /// Stamps the LRU clock. This is a store, which is why reads skip it while a child lives.
    pub fn touch(self, store: &mut Store, now_s: i64) {
        if !self.is_shared() {
            let header = store.heap.memory.word_mut(self.0 + HEADER_OFFSET);
            header[LRU_BYTES].copy_from_slice(&now_s.to_le_bytes()[..LRU_BYTES.len()]);
        }
    }

    /// The hash table behind a large set, hash or sorted set. Other values have none.
    pub fn table(self, memory: &impl Mem) -> Option<Dict> {
        match self.encoding(memory) {
            Encoding::Hashtable => Some(Dict(self.pointer(memory))),
            Encoding::Skiplist => Some(Dict(memory.word(self.pointer(memory) + zset::TABLE_OFFSET))),
            _ => None,
        }
    }

    /// A copy of the pack of a compact hash or sorted set.
    pub(super) fn pack(self, memory: &impl Mem) -> Pack {
        let layout = if self.encoding(memory) == Encoding::Listpack { Layout::Listpack } else { Layout::Ziplist };
        compact::read_pack(memory, self.pointer(memory), layout)
    }

    /// The pairs of a compact hash or sorted set, as they are stored.
    pub fn packed_pairs(self, memory: &impl Mem) -> Vec<(Bytes, Bytes)> {
        let pack = self.pack(memory);
        pack.pairs().map(|(first, second)| (first.to_vec(), second.to_vec())).collect()
    }

    /// Edits the pack of a compact hash or sorted set, and returns it as it then is.
    pub(super) fn edit_pack(self, store: &mut Store, edit: impl FnOnce(&mut Pack)) -> Pack {
        compact::edit_pack(store, self.pointer_field(), edit)
    }

    /// Reports every allocation that belongs to the value, starting with the object's own.
    pub fn blocks(self, memory: &impl Mem, each: EachBlock) {
        if self.is_shared() {
            return;
        }
        let pointer = self.pointer(memory);
        let encoding = self.encoding(memory);
        let embedded_size = if encoding == Encoding::Embstr { Sds(pointer).block_size(memory) } else { 0 };
        each(self.0, OBJ_SIZE + embedded_size);

        match encoding {
            Encoding::Int | Encoding::Embstr => {}
            Encoding::Raw => Sds(pointer).blocks(memory, each),
            Encoding::Ziplist | Encoding::Listpack => each(pointer, compact::pack_size(memory, pointer)),
            Encoding::Intset => each(pointer, compact::intset_size(memory, pointer)),
            Encoding::Quicklist => List::wrap(self).blocks(memory, each),
            Encoding::Skiplist => Zset::wrap(self).index_blocks(memory, each),
            Encoding::Hashtable => {
                let table = Dict(pointer);
                table.blocks(memory, each);
                // The entries of a set have no values.
                if self.kind(memory) == Type::Hash {
                    for entry in table.entries(memory) {
                        Sds(entry.value(memory)).blocks(memory, each);
                    }
                }
            }
        }
    }

    /// `decrRefCount`: frees the object and all that belongs to it.
    pub fn free(self, store: &mut Store) {
        let mut blocks = Vec::new();
        self.blocks(store, &mut |addr, _| blocks.push(addr));
        for addr in blocks {
            store.heap.free(addr);
        }
    }
}
