//! The ziplist: small lists, hashes and sorted sets in one block.
//!
//! ```text
//! total bytes u32 | offset of last entry u32 | count u16 | entries | FF
//! entry: size of previous entry (1 byte, or FE + u32) | header | data
//! ```
//!
//! The same items can have several layouts, because a 5-byte "previous size" is not always
//! shrunk again. Edits here make Redis's choices, so the bytes agree after any history.

use std::ops::Range;

use super::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    number::{fits, parse_i64, signed_le, unsigned_be, unsigned_le},
    span::{Decoded, Ignore, Sink},
};

pub const HEADER_SIZE: usize = 10;
pub const EMPTY_SIZE: usize = HEADER_SIZE + 1;
const END: u8 = 0xFF;
const LONG_PREVIOUS: u8 = 0xFE;
/// A count this high means "walk the list to find out".
const UNCOUNTED: usize = u16::MAX as usize;
/// Header bytes of the integers that follow their header, with their widths.
const INTEGERS: [(u8, usize); 5] = [(0xFE, 1), (0xC0, 2), (0xF0, 3), (0xD0, 4), (0xE0, 8)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item<'a> {
    Integer(i64),
    Text(&'a [u8]),
}

impl<'a> Item<'a> {
    pub fn of(bytes: &'a [u8]) -> Item<'a> {
        parse_i64(bytes).map_or(Item::Text(bytes), Item::Integer)
    }

    pub fn to_vec(self) -> Bytes {
        match self {
            Item::Integer(number) => number.to_string().into_bytes(),
            Item::Text(bytes) => bytes.to_vec(),
        }
    }

    fn decoded(self) -> Decoded {
        match self {
            Item::Integer(number) => Decoded::Integer(number),
            Item::Text(bytes) => Decoded::text(bytes),
        }
    }

    /// Header and data.
    fn encode(self) -> Bytes {
        match self {
            Item::Integer(small @ 0..=12) => vec![0xF1 + small as u8],
            Item::Integer(number) => {
                let (header, width) =
                    INTEGERS.into_iter().find(|&(_, width)| fits(number, width)).unwrap_or(INTEGERS[4]);
                [&[header], &number.to_le_bytes()[..width]].concat()
            }
            Item::Text(text) => match text.len() {
                short @ ..64 => [&[short as u8], text].concat(),
                medium @ ..16384 => [&(medium as u16 | 0x4000).to_be_bytes(), text].concat(),
                long => [&[0x80][..], &(long as u32).to_be_bytes(), text].concat(),
            },
        }
    }
}

struct Entry<'a> {
    start: usize,
    previous: usize,
    /// Where the header starts, after the previous size.
    body: usize,
    end: usize,
    item: Item<'a>,
}

fn read_entry<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>) -> Read<Entry<'a>> {
    let start = cursor.at;
    let (form, size, previous) = match cursor.peek()? {
        LONG_PREVIOUS => (Form::PreviousLong, 5, unsigned_le(&cursor.ahead(5)?[1..])),
        short => (Form::PreviousShort, 1, short.into()),
    };
    cursor.leaf(Label::PreviousLength, form, size, || Decoded::Integer(previous as i64));
    let body = cursor.at;
    let header = cursor.peek()?;
    let item = if header < 0xC0 {
        let (form, size, length) = match header >> 6 {
            0 => (Form::Length6, 1, header.into()),
            1 => (Form::Length14, 2, unsigned_be(cursor.ahead(2)?) & 0x3FFF),
            _ => (Form::LengthWide, 5, unsigned_be(&cursor.ahead(5)?[1..])),
        };
        cursor.leaf(Label::EntryLength, form, size, || Decoded::Integer(length as i64));
        Item::Text(cursor.text(Label::Text, length)?)
    } else {
        let (form, size, number) = match (header, INTEGERS.iter().find(|(mark, _)| *mark == header)) {
            (0xF1..=0xFD, _) => (Form::ZiplistImmediate, 1, i64::from(header - 0xF1)),
            (_, Some(&(_, width))) => {
                (Form::ZiplistInteger, 1 + width, signed_le(&cursor.ahead(1 + width as u64)?[1..]))
            }
            _ => return Err(cursor.error(Fault::BadZiplist)),
        };
        cursor.leaf(Label::EntryInteger, form, size, || Decoded::Integer(number));
        Item::Integer(number)
    };
    Ok(Entry { start, previous: previous as usize, body, end: cursor.at, item })
}

/// Checks a ziplist that fills the rest of `cursor`. Its entries take the `roles` in turn.
pub fn read<S: Sink>(cursor: &mut Cursor<S>, roles: &[Label]) -> Read<Ziplist> {
    let (start, bytes) = (cursor.at, cursor.rest());
    let total = cursor.little_endian(Label::ZiplistBytes, 4)?;
    let tail = cursor.little_endian(Label::ZiplistTail, 4)?;
    let count = cursor.little_endian(Label::ZiplistCount, 2)? as usize;
    let (mut seen, mut last) = (0, cursor.at..cursor.at);
    while cursor.peek()? != END {
        let entry = cursor.group(roles[seen % roles.len()], read_entry, |entry| entry.item.decoded())?;
        cursor.require(entry.previous == last.len(), Fault::BadZiplist)?;
        last = entry.start..entry.end;
        seen += 1;
    }
    cursor.byte(Label::ZiplistEnd)?;
    let sized = total == bytes.len() as u64 && tail == (last.start - start) as u64 && cursor.rest().is_empty();
    let counted = (count == seen || count == UNCOUNTED) && seen % roles.len() == 0;
    cursor.require(sized && counted, Fault::BadZiplist)?;
    Ok(Ziplist(bytes.to_vec()))
}

fn previous_width(size: usize) -> usize {
    if size < usize::from(LONG_PREVIOUS) { 1 } else { 5 }
}

fn encode_previous(size: usize, width: usize) -> Bytes {
    if width == 1 { vec![size as u8] } else { [&[LONG_PREVIOUS][..], &(size as u32).to_le_bytes()].concat() }
}

/// The bytes of a sound ziplist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ziplist(pub Bytes);

impl Default for Ziplist {
    fn default() -> Ziplist {
        Ziplist(vec![EMPTY_SIZE as u8, 0, 0, 0, HEADER_SIZE as u8, 0, 0, 0, 0, 0, END])
    }
}

impl Ziplist {
    fn entry_at(&self, at: usize) -> Option<Entry<'_>> {
        (self.0[at] != END).then(|| read_entry(&mut Cursor::new(&self.0, at, &mut Ignore)).ok())?
    }

    fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        std::iter::successors(self.entry_at(HEADER_SIZE), |entry| self.entry_at(entry.end))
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
        let wanted = Item::of(first);
        let found = self.pairs().enumerate().find(|(_, (item, _))| *item == wanted || *item == Item::Text(first));
        found.map(|(index, (_, second))| (index, second))
    }

    pub fn len(&self) -> usize {
        match unsigned_le(&self.0[8..10]) as usize {
            UNCOUNTED => self.entries().count(),
            count => count,
        }
    }

    fn tail(&self) -> usize {
        unsigned_le(&self.0[4..8]) as usize
    }

    fn end(&self) -> usize {
        self.0.len() - 1
    }

    /// Where entry `index` starts; past the last one, where the end marker is.
    fn offset(&self, index: usize) -> usize {
        match self.len().saturating_sub(index) {
            0 => self.end(),
            1 => self.tail(),
            _ => self.entries().nth(index).map_or(self.end(), |entry| entry.start),
        }
    }

    /// The size of the entry that ends at `at`.
    fn size_before(&self, at: usize) -> usize {
        self.entry_at(at).map_or(self.end() - self.tail(), |entry| entry.previous)
    }

    /// Replaces the entries in `range` with `new`, whose last entry (or else the one before the range)
    /// is `last_size` long. Then mends the previous sizes that follow, and the header.
    fn splice(&mut self, range: Range<usize>, new: &[u8], mut last_size: usize, mut may_shrink: bool, count: usize) {
        let from_end = self.end() - self.tail();
        let mut at = range.start + new.len();
        self.0.splice(range, new.iter().copied());
        // One wider size makes its entry longer, which may widen the next: the cascade update.
        let tail_size = loop {
            let Some(Entry { body, end, .. }) = self.entry_at(at) else { break last_size };
            let old_width = body - at;
            let width = previous_width(last_size).max(if may_shrink { 1 } else { old_width });
            self.0.splice(at..body, encode_previous(last_size, width));
            if width == old_width {
                break from_end;
            }
            last_size = end - body + width;
            at += last_size;
            may_shrink = false;
        };
        let (total, tail) = (self.0.len() as u32, (self.end() - tail_size) as u32);
        self.0[..4].copy_from_slice(&total.to_le_bytes());
        self.0[4..8].copy_from_slice(&tail.to_le_bytes());
        self.0[8..10].copy_from_slice(&(count.min(UNCOUNTED) as u16).to_le_bytes());
    }

    pub fn insert(&mut self, index: usize, value: &[u8]) {
        let at = self.offset(index);
        let before = self.size_before(at);
        let entry = [encode_previous(before, previous_width(before)), Item::of(value).encode()].concat();
        // Redis never lets an insertion make the block smaller.
        self.splice(at..at, &entry, entry.len(), entry.len() >= 4, self.len() + 1);
    }

    pub fn push(&mut self, value: &[u8]) {
        self.insert(usize::MAX, value);
    }

    pub fn remove(&mut self, indexes: Range<usize>) {
        if !indexes.is_empty() {
            let range = self.offset(indexes.start)..self.offset(indexes.end);
            let before = self.size_before(range.start);
            self.splice(range, &[], before, true, self.len() - indexes.len());
        }
    }

    /// A value of the same size is overwritten in place, which leaves its neighbours alone.
    pub fn replace(&mut self, index: usize, value: &[u8]) {
        let new = Item::of(value).encode();
        match self.entry_at(self.offset(index)).map(|entry| entry.body..entry.end) {
            Some(old) if old.len() == new.len() => self.0[old].copy_from_slice(&new),
            _ => {
                self.remove(index..index + 1);
                self.insert(index, value);
            }
        }
    }

    /// `ziplistMerge`: puts the entries of `other` after these.
    pub fn append(&mut self, other: &Ziplist) {
        let (at, count) = (self.end(), self.len() + other.len());
        let before = self.size_before(at);
        self.0.splice(at.., other.0[HEADER_SIZE..].iter().copied());
        self.0[4..8].copy_from_slice(&((at + other.tail() - HEADER_SIZE) as u32).to_le_bytes());
        self.splice(at..at, &[], before, false, count);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list_of(values: &[&[u8]]) -> Ziplist {
        let mut list = Ziplist::default();
        values.iter().for_each(|value| list.push(value));
        list
    }

    fn assert_sound(list: &Ziplist) {
        assert_eq!(read(&mut Cursor::new(&list.0, 0, &mut Ignore), &[Label::Element]).as_ref(), Ok(list));
    }

    #[test]
    fn strings_and_integers_have_their_smallest_forms() {
        let expected = [0x14, 0, 0, 0, 0x0F, 0, 0, 0, 3, 0, 0, 1, 0x61, 3, 0xF6, 2, 0xC0, 0x2C, 1, 0xFF];
        assert_eq!(list_of(&[b"a", b"5", b"300"]).0, expected);
    }

    #[test]
    fn a_cascade_widens_every_entry_but_only_the_first_shrinks_back() {
        let mut list = list_of(&[&[b'x'; 250][..]; 3]);
        let before = list.0.len();
        list.insert(0, &[b'y'; 300]);
        assert_sound(&list);
        assert_eq!(list.0.len(), before + 303 + 3 * 4);
        list.remove(0..1);
        assert_sound(&list);
        assert_eq!(list.0.len(), before + 2 * 4);
    }

    #[test]
    fn merging_mends_the_seam() {
        let mut list = list_of(&[&[b'x'; 300]]);
        list.append(&list_of(&[b"a", b"7"]));
        assert_sound(&list);
        assert_eq!(list, list_of(&[&[b'x'; 300], b"a", b"7"]));
    }
}
