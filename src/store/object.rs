//! The `robj` that every value starts with.
//!
//! ```text
//! robj (16 bytes): type:4 encoding:4 | LRU clock:24 | refcount u32 | pointer, or the integer itself
//! ```

use strum::{FromRepr, IntoStaticStr};

use super::{EachBlock, Store, dict::Dict, edit_pack, list::List, load_pack, pack_size, sds::Sds, skiplist::Skiplist};
use crate::{
    format::{
        Bytes, intset,
        pack::{Layout, Pack},
    },
    os::memory::{Addr, Mem},
};

pub const OBJ_SIZE: usize = 16;
/// The integers below this exist once, outside the data set, and cost a key nothing.
pub const SHARED_INTEGERS: i64 = 10_000;
const SHARED_BASE: Addr = 0x5500_0000_0000;
const LRU_MASK: u64 = (1 << 24) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, FromRepr, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Type {
    String,
    List,
    Set,
    Zset,
    Hash,
}

/// Numbered as in Redis, and named as OBJECT ENCODING names them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromRepr, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Encoding {
    Raw = 0,
    Int = 1,
    Hashtable = 2,
    Ziplist = 5,
    Intset = 6,
    Skiplist = 7,
    Embstr = 8,
    Quicklist = 9,
    Listpack = 11,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Obj(pub Addr);

/// A handle that is an [`Obj`] known to be of one type.
pub trait Typed: Copy {
    const TYPE: Type;
    fn wrap(obj: Obj) -> Self;
    fn obj(self) -> Obj;
}

/// Declares a handle for one type.
macro_rules! typed {
    ($name:ident, $type:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name($crate::store::object::Obj);

        impl $crate::store::object::Typed for $name {
            const TYPE: $crate::store::object::Type = $crate::store::object::Type::$type;
            fn wrap(obj: $crate::store::object::Obj) -> Self {
                $name(obj)
            }
            fn obj(self) -> $crate::store::object::Obj {
                self.0
            }
        }
    };
}
pub(super) use typed;

/// The first eight bytes of a new object.
pub(super) fn head(kind: Type, encoding: Encoding) -> u64 {
    kind as u64 | (encoding as u64) << 4 | 1 << 32
}

impl Obj {
    pub(super) fn new(s: &mut Store, kind: Type, encoding: Encoding, pointer: u64) -> Obj {
        Obj(s.heap.alloc_words(&[head(kind, encoding), pointer]))
    }

    /// An object whose value is one block: a ziplist, a listpack or an intset.
    pub(super) fn compact(s: &mut Store, kind: Type, encoding: Encoding, bytes: &[u8]) -> Obj {
        let block = s.heap.alloc_bytes(bytes);
        Obj::new(s, kind, encoding, block)
    }

    pub(super) fn packed(s: &mut Store, kind: Type, pack: Pack) -> Obj {
        let encoding = if s.limits.listpacks { Encoding::Listpack } else { Encoding::Ziplist };
        Obj::compact(s, kind, encoding, &pack.into_layout(s.limits.layout()).bytes)
    }

    pub(super) fn shared(number: i64) -> Option<Obj> {
        (0..SHARED_INTEGERS).contains(&number).then(|| Obj(SHARED_BASE + number as u64))
    }

    pub fn is_shared(self) -> bool {
        self.0 < SHARED_BASE + SHARED_INTEGERS as u64
    }

    fn head(self, m: &impl Mem) -> u64 {
        if self.is_shared() { head(Type::String, Encoding::Int) } else { m.word(self.0) }
    }

    pub fn kind(self, m: &impl Mem) -> Type {
        Type::from_repr(self.head(m) as usize & 0xF).expect("an object has a type")
    }

    pub fn encoding(self, m: &impl Mem) -> Encoding {
        Encoding::from_repr(self.head(m) as usize >> 4 & 0xF).expect("an object has an encoding")
    }

    pub(super) fn pointer_field(self) -> Addr {
        self.0 + 8
    }

    pub(super) fn pointer(self, m: &impl Mem) -> u64 {
        if self.is_shared() { self.0 - SHARED_BASE } else { m.word(self.pointer_field()) }
    }

    /// Frees the compact block and points the object at its new form.
    pub(super) fn convert(self, s: &mut Store, encoding: Encoding, pointer: Addr) {
        s.heap.free(self.pointer(s));
        s.heap.set_word(self.0, self.head(s) & !0xF0 | (encoding as u64) << 4);
        s.heap.set_word(self.pointer_field(), pointer);
    }

    pub fn idle_seconds(self, m: &impl Mem, now_s: i64) -> i64 {
        if self.is_shared() { 0 } else { ((now_s as u64).wrapping_sub(self.head(m) >> 8) & LRU_MASK) as i64 }
    }

    /// Stamps the LRU clock. This is a store, which is why reads skip it while a child lives.
    pub fn touch(self, s: &mut Store, now_s: i64) {
        if !self.is_shared() {
            s.heap.memory.word_mut(self.0)[1..4].copy_from_slice(&now_s.to_le_bytes()[..3]);
        }
    }

    /// The hash table behind a large set, hash or sorted set.
    pub fn table(self, m: &impl Mem) -> Option<Dict> {
        match self.encoding(m) {
            Encoding::Hashtable => Some(Dict(self.pointer(m))),
            Encoding::Skiplist => Some(Dict(m.word(self.pointer(m)))),
            _ => None,
        }
    }

    pub(super) fn pack(self, m: &impl Mem) -> Pack {
        let layout = if self.encoding(m) == Encoding::Listpack { Layout::Listpack } else { Layout::Ziplist };
        load_pack(m, self.pointer(m), layout)
    }

    /// The pairs of a compact hash or sorted set, as they are stored.
    pub fn packed_pairs(self, m: &impl Mem) -> Vec<(Bytes, Bytes)> {
        self.pack(m).pairs().map(|(first, second)| (first.to_vec(), second.to_vec())).collect()
    }

    pub(super) fn edit_pack(self, s: &mut Store, edit: impl FnOnce(&mut Pack)) -> Pack {
        edit_pack(s, self.pointer_field(), edit)
    }

    /// Every allocation that belongs to the value.
    pub fn blocks(self, m: &impl Mem, each: EachBlock) {
        if self.is_shared() {
            return;
        }
        let (pointer, encoding) = (self.pointer(m), self.encoding(m));
        let sds = |addr: Addr, each: EachBlock| {
            let (start, size) = Sds(addr).block(m);
            each(start, size);
        };
        each(self.0, OBJ_SIZE + if encoding == Encoding::Embstr { Sds(pointer).block(m).1 } else { 0 });
        if let Some(table) = self.table(m) {
            table.blocks(m, each);
            if self.kind(m) == Type::Hash {
                table.entries(m).for_each(|entry| sds(entry.value(m), each));
            }
        }
        match encoding {
            Encoding::Int | Encoding::Embstr | Encoding::Hashtable => {}
            Encoding::Raw => sds(pointer, each),
            Encoding::Ziplist | Encoding::Listpack => each(pointer, pack_size(m, pointer)),
            Encoding::Intset => each(pointer, intset::size(&m.read(pointer, intset::HEADER_SIZE))),
            Encoding::Quicklist => List::wrap(self).blocks(m, each),
            Encoding::Skiplist => {
                each(pointer, 16);
                Skiplist(m.word(pointer + 8)).blocks(m, each);
            }
        }
    }

    pub fn free(self, s: &mut Store) {
        let mut blocks = Vec::new();
        self.blocks(s, &mut |addr, _| blocks.push(addr));
        blocks.into_iter().for_each(|addr| s.heap.free(addr));
    }
}
