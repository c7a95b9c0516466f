//! Strings: an integer in the object itself (`int`), text in the same block (`embstr`), or apart (`raw`).

use std::borrow::Cow;

use super::{
    Store,
    object::{self, Encoding, OBJ_SIZE, Obj, Type, typed},
    sds::{Header, Sds},
};
use crate::{format::number::parse_i64, os::memory::Mem};

/// The longest text that, with its object and header, fits a 64-byte block.
const EMBSTR_LIMIT: usize = 44;

typed!(Str, String);

impl Str {
    /// The smallest encoding that holds `bytes`. `tryObjectEncoding`.
    pub fn new(s: &mut Store, bytes: &[u8]) -> Str {
        match parse_i64(bytes) {
            Some(number) => Str::integer(s, number),
            None => Str::text(s, bytes),
        }
    }

    pub fn integer(s: &mut Store, number: i64) -> Str {
        Str(Obj::shared(number).unwrap_or_else(|| Obj::new(s, Type::String, Encoding::Int, number as u64)))
    }

    /// Text, even if it spells a number.
    pub fn text(s: &mut Store, bytes: &[u8]) -> Str {
        if bytes.len() > EMBSTR_LIMIT {
            return Str::raw(s, bytes);
        }
        let header = Header::new(bytes.len(), bytes.len());
        let text_at = OBJ_SIZE + header.bytes().len();
        let obj = Obj(s.heap.allocator.allocate(text_at + bytes.len() + 1));
        let [head, pointer] =
            [object::head(Type::String, Encoding::Embstr), obj.0 + text_at as u64].map(u64::to_le_bytes);
        s.heap.memory.write_parts(obj.0, &[&head, &pointer, header.bytes(), bytes, &[0]]);
        Str(obj)
    }

    /// The only encoding that can be edited in place.
    pub fn raw(s: &mut Store, bytes: &[u8]) -> Str {
        let sds = Sds::new(&mut s.heap, bytes);
        Str(Obj::new(s, Type::String, Encoding::Raw, sds.0))
    }

    /// A raw string of zero bytes.
    pub fn zeros(s: &mut Store, length: usize) -> Str {
        let sds = Sds::zeros(&mut s.heap, length);
        Str(Obj::new(s, Type::String, Encoding::Raw, sds.0))
    }

    /// A copy in the same encoding.
    pub fn duplicate(self, s: &mut Store) -> Str {
        let bytes = self.bytes(s).into_owned();
        match self.0.encoding(s) {
            Encoding::Int => Str(Obj::new(s, Type::String, Encoding::Int, self.0.pointer(s))),
            Encoding::Raw => Str::raw(s, &bytes),
            _ => Str::text(s, &bytes),
        }
    }

    fn sds(self, m: &impl Mem) -> Option<Sds> {
        (self.0.encoding(m) != Encoding::Int).then(|| Sds(self.0.pointer(m)))
    }

    pub fn bytes(self, m: &impl Mem) -> Cow<'_, [u8]> {
        match self.sds(m) {
            Some(sds) => sds.bytes(m),
            None => Cow::Owned((self.0.pointer(m) as i64).to_string().into_bytes()),
        }
    }

    /// The part of `range` that exists, read without touching the rest.
    pub fn slice(self, m: &impl Mem, range: std::ops::Range<usize>) -> Vec<u8> {
        let end = range.end.min(self.len(m));
        let start = range.start.min(end);
        match self.sds(m) {
            Some(sds) => m.read(sds.0 + start as u64, end - start).into_owned(),
            None => self.bytes(m)[start..end].to_vec(),
        }
    }

    pub fn len(self, m: &impl Mem) -> usize {
        self.sds(m).map_or_else(|| self.bytes(m).len(), |sds| sds.len(m))
    }

    /// Overwrites a private integer, if `number` would not be a shared one. Returns whether it could.
    pub fn set_integer(self, s: &mut Store, number: i64) -> bool {
        let in_place = self.sds(s).is_none() && !self.0.is_shared() && Obj::shared(number).is_none();
        if in_place {
            s.heap.set_word(self.0.pointer_field(), number as u64);
        }
        in_place
    }

    /// Stores into a raw string, padding it with zeros up to `offset`.
    pub fn write_at(self, s: &mut Store, offset: usize, bytes: &[u8]) {
        let sds = Sds(self.0.pointer(s)).grow(&mut s.heap, offset + bytes.len());
        s.heap.set_word(self.0.pointer_field(), sds.0);
        s.heap.memory.write(sds.0 + offset as u64, bytes);
    }
}
