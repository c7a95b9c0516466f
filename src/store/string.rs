//! Strings, in Redis's three encodings:
//!
//! ```text
//!         +--------+---------+
//! int     | header | integer |
//!         +--------+---------+
//!
//!         +--------+---------+------------+------+----+
//! embstr  | header | pointer | sds header | text | 00 |       one block
//!         +--------+----|----+------------+-^----+----+
//!                       '-------------------'
//!         +--------+---------+     +------------+------+----+
//! raw     | header | pointer |     | sds header | text | 00 | two blocks
//!         +--------+----|----+     +------------+-^----+----+
//!                       '-------------------------'
//! ```
//!
//! A client sees only bytes. The encoding decides how much memory they take, and how many pages a write touches.

use std::{borrow::Cow, ops::Range};

use super::{
    Store,
    object::{self, Encoding, OBJ_SIZE, Obj, Type, typed_handle},
    sds::{Header, Sds, TERMINATOR},
};
use crate::{format::number::parse_i64, os::memory::Mem};

/// The longest text that, with its object and header, fits a 64-byte block.
const MAX_EMBSTR_LENGTH: usize = 44;

typed_handle! {
    /// A value that is a string.
    Str for Type::String
}

impl Str {
    /// `tryObjectEncoding`: a string in the smallest encoding that holds `bytes`.
    pub fn new(store: &mut Store, bytes: &[u8]) -> Str {
        match parse_i64(bytes) {
            Some(number) => Str::integer(store, number),
            None => Str::text(store, bytes),
        }
    }

    /// A string that spells `number`. A small one is shared, and takes no memory.
    pub fn integer(store: &mut Store, number: i64) -> Str {
        match Obj::shared(number) {
            Some(obj) => Str { obj },
            None => Str::unshared_integer(store, number),
        }
    }

    fn unshared_integer(store: &mut Store, number: i64) -> Str {
        Str { obj: Obj::new(store, Type::String, Encoding::Int, number as u64) }
    }

    /// `createStringObject`: a string kept as text, even if it spells a number.
    pub fn text(store: &mut Store, bytes: &[u8]) -> Str {
        if bytes.len() <= MAX_EMBSTR_LENGTH { Str::embedded(store, bytes) } else { Str::raw(store, bytes) }
    }

    #[inline]
    fn embedded(store: &mut Store, text: &[u8]) -> Str {
        let sds_header = Header::new(text.len(), text.len());
        let text_offset = OBJ_SIZE + sds_header.bytes().len();
        let addr = store.heap.allocator.allocate(text_offset + text.len() + TERMINATOR.len());

        let header = object::new_header(Type::String, Encoding::Embstr).to_le_bytes();
        let pointer = (addr + text_offset as u64).to_le_bytes();
        store.heap.memory.write_parts(addr, &[&header, &pointer, sds_header.bytes(), text, TERMINATOR]);
        Str { obj: Obj(addr) }
    }

    /// A string in the only encoding whose text can be edited in place.
    pub fn raw(store: &mut Store, bytes: &[u8]) -> Str {
        let sds = Sds::new(&mut store.heap, bytes);
        Str { obj: Obj::new(store, Type::String, Encoding::Raw, sds.0) }
    }

    /// A raw string of `length` zero bytes.
    pub fn zeros(store: &mut Store, length: usize) -> Str {
        let sds = Sds::zeros(&mut store.heap, length);
        Str { obj: Obj::new(store, Type::String, Encoding::Raw, sds.0) }
    }

    /// `dupStringObject`: a copy in the same encoding. The copy of a shared integer is not shared.
    pub fn duplicate(self, store: &mut Store) -> Str {
        let Some(sds) = self.sds(store) else {
            return Str::unshared_integer(store, self.stored_integer(store));
        };
        let text = sds.to_vec(store);
        if self.obj.encoding(store) == Encoding::Raw { Str::raw(store, &text) } else { Str::text(store, &text) }
    }

    /// The text, unless the string is kept as an integer.
    fn sds(self, memory: &impl Mem) -> Option<Sds> {
        if self.obj.encoding(memory) == Encoding::Int { None } else { Some(Sds(self.obj.pointer(memory))) }
    }

    /// The value of a string that is kept as an integer.
    fn stored_integer(self, memory: &impl Mem) -> i64 {
        self.obj.pointer(memory) as i64
    }

    /// The string as a client sees it.
    pub fn bytes(self, memory: &impl Mem) -> Cow<'_, [u8]> {
        match self.sds(memory) {
            Some(sds) => sds.bytes(memory),
            None => Cow::Owned(self.stored_integer(memory).to_string().into_bytes()),
        }
    }

    /// The part of `range` that exists, read without touching the rest.
    pub fn slice(self, memory: &impl Mem, range: Range<usize>) -> Vec<u8> {
        let end = range.end.min(self.len(memory));
        let start = range.start.min(end);
        match self.sds(memory) {
            Some(sds) => memory.read(sds.0 + start as u64, end - start).into_owned(),
            None => self.bytes(memory)[start..end].to_vec(),
        }
    }

    /// The length in bytes, as a client sees it.
    pub fn len(self, memory: &impl Mem) -> usize {
        match self.sds(memory) {
            Some(sds) => sds.len(memory),
            None => self.bytes(memory).len(),
        }
    }

    /// Overwrites an unshared integer in place, unless `number` has a shared object. Returns whether it could.
    pub fn set_integer(self, store: &mut Store, number: i64) -> bool {
        let is_unshared_integer = self.obj.encoding(store) == Encoding::Int && !self.obj.is_shared();
        if !is_unshared_integer || Obj::shared(number).is_some() {
            return false;
        }
        store.heap.set_word(self.obj.pointer_field(), number as u64);
        true
    }

    /// Stores `bytes` into a raw string at `offset`, padding it with zeros up to there.
    pub fn write_at(self, store: &mut Store, offset: usize, bytes: &[u8]) {
        assert_eq!(self.obj.encoding(store), Encoding::Raw, "only a raw string is edited in place");
        let old_sds = Sds(self.obj.pointer(store));
        let sds = old_sds.grow(&mut store.heap, offset + bytes.len());
        store.heap.set_word(self.obj.pointer_field(), sds.0);
        store.heap.memory.write(sds.0 + offset as u64, bytes);
    }
}
