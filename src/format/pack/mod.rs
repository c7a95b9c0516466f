//! Many small items in one block: the ziplist, and the listpack that replaced it in Redis 7.0.
//!
//! Both are a header that starts with the total size and ends with a count, then entries, then `FF`.

mod listpack;
mod ziplist;

use std::{borrow::Cow, ops::Range};

use super::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::Label,
    number::{parse_f64_leniently, parse_i64, unsigned_le},
    span::{Decoded, Ignore, Sink},
};

const END: u8 = 0xFF;
/// A count this high means "walk the list to find out".
const UNCOUNTED: usize = u16::MAX as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Ziplist,
    Listpack,
}

impl Layout {
    fn header_size(self) -> usize {
        match self {
            Layout::Ziplist => 10,
            Layout::Listpack => 6,
        }
    }

    pub fn fault(self) -> Fault {
        match self {
            Layout::Ziplist => Fault::BadZiplist,
            Layout::Listpack => Fault::BadListpack,
        }
    }

    pub fn label(self) -> Label {
        match self {
            Layout::Ziplist => Label::Ziplist,
            Layout::Listpack => Label::Listpack,
        }
    }

    #[inline]
    fn read_entry<'a, S: Sink>(self, cursor: &mut Cursor<'a, '_, S>) -> Read<Entry<'a>> {
        match self {
            Layout::Ziplist => ziplist::read_entry(cursor),
            Layout::Listpack => listpack::read_entry(cursor),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item<'a> {
    Integer(i64),
    Text(&'a [u8]),
}

impl<'a> Item<'a> {
    pub fn of(bytes: &'a [u8]) -> Item<'a> {
        parse_i64(bytes).map_or(Item::Text(bytes), Item::Integer)
    }

    pub fn bytes(self) -> Cow<'a, [u8]> {
        match self {
            Item::Integer(number) => number.to_string().into_bytes().into(),
            Item::Text(bytes) => bytes.into(),
        }
    }

    pub fn to_vec(self) -> Bytes {
        self.bytes().into_owned()
    }

    pub fn integer(self) -> Option<i64> {
        match self {
            Item::Integer(number) => Some(number),
            Item::Text(text) => parse_i64(text),
        }
    }

    pub fn score(self) -> Option<f64> {
        match self {
            Item::Integer(number) => Some(number as f64),
            Item::Text(text) => parse_f64_leniently(text),
        }
    }

    fn decoded(self) -> Decoded {
        match self {
            Item::Integer(number) => Decoded::Integer(number.into()),
            Item::Text(bytes) => Decoded::text(bytes),
        }
    }
}

struct Entry<'a> {
    start: usize,
    /// The size that a ziplist entry gives for the one before it.
    previous: Option<usize>,
    /// Where the item starts, after any previous size.
    body: usize,
    end: usize,
    item: Item<'a>,
}

/// Checks a block that fills the rest of a cursor. The caller says what each entry means.
pub struct Walk {
    layout: Layout,
    start: usize,
    total: u64,
    tail: Option<u64>,
    count: usize,
    seen: usize,
    last: Range<usize>,
}

impl Walk {
    pub fn open<S: Sink>(cursor: &mut Cursor<S>, layout: Layout) -> Read<Walk> {
        let start = cursor.at;
        let total = cursor.little_endian(Label::PackBytes, 4)?;
        let tail = (layout == Layout::Ziplist).then(|| cursor.little_endian(Label::ZiplistTail, 4)).transpose()?;
        let count = cursor.little_endian(Label::PackCount, 2)? as usize;
        Ok(Walk { layout, start, total, tail, count, seen: 0, last: cursor.at..cursor.at })
    }

    pub fn has_more<S: Sink>(&self, cursor: &Cursor<S>) -> Read<bool> {
        cursor.proceed()?;
        Ok(cursor.peek()? != END)
    }

    pub fn next<'a, S: Sink>(&mut self, cursor: &mut Cursor<'a, '_, S>, role: Label) -> Read<Item<'a>> {
        cursor.require(self.has_more(cursor)?, self.layout.fault())?;
        let entry = cursor.group(role, |cursor| self.layout.read_entry(cursor), |entry| entry.item.decoded())?;
        cursor.require(entry.previous.is_none_or(|size| size == self.last.len()), self.layout.fault())?;
        self.last = entry.start..entry.end;
        self.seen += 1;
        Ok(entry.item)
    }

    /// Reads the end marker and compares the header with what was found. Returns the number of entries.
    pub fn close<S: Sink>(self, cursor: &mut Cursor<S>) -> Read<usize> {
        cursor.require(!self.has_more(cursor)?, self.layout.fault())?;
        cursor.byte(Label::PackEnd)?;
        let sized = cursor.rest().is_empty() && self.total == (cursor.at - self.start) as u64;
        let tailed = self.tail.is_none_or(|tail| tail == (self.last.start - self.start) as u64);
        cursor.require(sized && tailed && [self.seen, UNCOUNTED].contains(&self.count), self.layout.fault())?;
        Ok(self.seen)
    }
}

/// The bytes of a sound ziplist or listpack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pack {
    pub layout: Layout,
    pub bytes: Bytes,
}

impl Pack {
    pub fn new(layout: Layout) -> Pack {
        let mut pack = Pack { layout, bytes: [vec![0; layout.header_size()], vec![END]].concat() };
        pack.set_header(0);
        if layout == Layout::Ziplist {
            ziplist::set_tail(&mut pack, layout.header_size());
        }
        pack
    }

    pub fn of(layout: Layout, values: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Pack {
        let mut pack = Pack::new(layout);
        values.into_iter().for_each(|value| pack.push(value.as_ref()));
        pack
    }

    /// The same items in `layout`. Redis 7.0 does this to the ziplists of an older file.
    pub fn into_layout(self, layout: Layout) -> Pack {
        if self.layout == layout { self } else { Pack::of(layout, self.items().map(Item::to_vec)) }
    }

    #[inline]
    fn entry_at(&self, at: usize) -> Option<Entry<'_>> {
        match (self.bytes[at], self.layout) {
            (END, _) => None,
            // The commonest entry, a short string, needs none of a reader's checks.
            (header @ 0x80..0xC0, Layout::Listpack) => {
                let text = &self.bytes[at + 1..][..usize::from(header & 0x3F)];
                Some(Entry { start: at, previous: None, body: at, end: at + text.len() + 2, item: Item::Text(text) })
            }
            _ => self.layout.read_entry(&mut Cursor::new(&self.bytes, at, &mut Ignore)).ok(),
        }
    }

    fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let mut at = self.layout.header_size();
        std::iter::from_fn(move || self.entry_at(at).inspect(|entry| at = entry.end))
    }

    pub fn items(&self) -> impl Iterator<Item = Item<'_>> {
        self.entries().map(|entry| entry.item)
    }

    pub fn pairs(&self) -> impl Iterator<Item = (Item<'_>, Item<'_>)> {
        let mut items = self.items();
        std::iter::from_fn(move || items.next().zip(items.next()))
    }

    /// The index and second item of the pair that starts with `first`.
    pub fn find_pair(&self, first: &[u8]) -> Option<(usize, Item<'_>)> {
        let (number, mut at, mut index) = (parse_i64(first), self.layout.header_size(), 0);
        loop {
            let entry = self.entry_at(at)?;
            let second = self.entry_at(entry.end)?;
            let found = match entry.item {
                Item::Integer(other) => number == Some(other),
                Item::Text(other) => other.last() == first.last() && other == first,
            };
            if found {
                return Some((index, second.item));
            }
            (at, index) = (second.end, index + 1);
        }
    }

    fn count_field(&self) -> Range<usize> {
        self.layout.header_size() - 2..self.layout.header_size()
    }

    pub fn len(&self) -> usize {
        match unsigned_le(&self.bytes[self.count_field()]) as usize {
            UNCOUNTED => self.entries().count(),
            count => count,
        }
    }

    fn set_header(&mut self, count: usize) {
        let (total, field) = (self.bytes.len() as u32, self.count_field());
        self.bytes[..4].copy_from_slice(&total.to_le_bytes());
        self.bytes[field].copy_from_slice(&(count.min(UNCOUNTED) as u16).to_le_bytes());
    }

    fn end(&self) -> usize {
        self.bytes.len() - 1
    }

    /// Where entry `index` starts; past the last one, where the end marker is.
    fn offset(&self, index: usize) -> usize {
        match (self.len().saturating_sub(index), self.layout) {
            (0, _) => self.end(),
            (1, Layout::Ziplist) => ziplist::tail(self),
            (1, Layout::Listpack) => listpack::start_before(&self.bytes, self.end()),
            _ => self.entries().nth(index).map_or(self.end(), |entry| entry.start),
        }
    }

    pub fn insert(&mut self, index: usize, value: &[u8]) {
        let (at, count) = (self.offset(index), self.len() + 1);
        match self.layout {
            Layout::Ziplist => ziplist::insert(self, at, Item::of(value)),
            Layout::Listpack => {
                let (entry, end) = (listpack::encode(Item::of(value)), self.bytes.len());
                self.bytes.extend_from_slice(&entry);
                self.bytes.copy_within(at..end, at + entry.len());
                self.bytes[at..at + entry.len()].copy_from_slice(&entry);
            }
        }
        self.set_header(count);
    }

    pub fn push(&mut self, value: &[u8]) {
        self.insert(usize::MAX, value);
    }

    pub fn remove(&mut self, indexes: Range<usize>) {
        if indexes.is_empty() {
            return;
        }
        let (range, count) = (self.offset(indexes.start)..self.offset(indexes.end), self.len() - indexes.len());
        match self.layout {
            Layout::Ziplist => ziplist::remove(self, range),
            Layout::Listpack => drop(self.bytes.drain(range)),
        }
        self.set_header(count);
    }

    /// A value of the same size is overwritten in place, which leaves its neighbours alone.
    pub fn replace(&mut self, index: usize, value: &[u8]) {
        let new = match self.layout {
            Layout::Ziplist => ziplist::encode(Item::of(value)),
            Layout::Listpack => listpack::encode(Item::of(value)),
        };
        match self.entry_at(self.offset(index)).map(|entry| entry.body..entry.end) {
            Some(old) if old.len() == new.len() => self.bytes[old].copy_from_slice(&new),
            _ => {
                self.remove(index..index + 1);
                self.insert(index, value);
            }
        }
    }

    /// `ziplistMerge` and `lpMerge`: puts the entries of `other`, which has the same layout, after these.
    pub fn append(&mut self, other: &Pack) {
        let (at, count) = (self.end(), self.len() + other.len());
        match self.layout {
            Layout::Ziplist => ziplist::append(self, other),
            Layout::Listpack => drop(self.bytes.splice(at.., other.bytes[self.layout.header_size()..].iter().copied())),
        }
        self.set_header(count);
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    use super::*;

    pub(super) fn assert_sound(pack: &Pack) {
        let mut sink = Ignore;
        let cursor = &mut Cursor::new(&pack.bytes, 0, &mut sink);
        let mut walk = Walk::open(cursor, pack.layout).unwrap();
        while walk.has_more(cursor).unwrap() {
            walk.next(cursor, Label::Element).unwrap();
        }
        assert_eq!(walk.close(cursor), Ok(pack.len()));
    }

    fn value() -> impl Strategy<Value = Bytes> {
        let integer = (any::<i64>(), 0..64u32).prop_map(|(number, shift)| (number >> shift).to_string().into_bytes());
        let size = prop_oneof![0..130usize, 248..256usize, 4094..4097usize, 16375..16386usize];
        prop_oneof![integer, size.prop_map(|size| vec![b'x'; size])]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(64) })]

        #[test]
        fn edits_agree_with_a_vector(edits in vec((0..4, any::<usize>(), value()), 1..40)) {
            for layout in [Layout::Ziplist, Layout::Listpack] {
                let (mut pack, mut model) = (Pack::new(layout), Vec::new());
                for (edit, place, value) in edits.clone() {
                    let at = place % (model.len() + 1);
                    match edit {
                        0 if at < model.len() => (pack.remove(at..at + 1), drop(model.remove(at))),
                        1 if at < model.len() => (pack.replace(at, &value), model[at] = value),
                        2 => (pack.append(&Pack::of(layout, [&value])), model.push(value)),
                        _ => (pack.insert(at, &value), model.insert(at, value)),
                    };
                    assert_sound(&pack);
                }
                prop_assert_eq!(pack.items().map(Item::to_vec).collect::<Vec<_>>(), model);
            }
        }
    }
}
