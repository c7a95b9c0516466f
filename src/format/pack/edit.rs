//! Looks things up in a sound ziplist or listpack and edits it, as Redis's `ziplist…` and `lp…` functions do.
//!
//! Entries differ in size, so finding one means walking from the front, and an edit moves all the bytes after it.
//! That is why Redis keeps packs small. Redis can also walk from the back; we do so only to reach the last entry.

use std::ops::Range;

use super::{END_MARKER, Entry, Item, Layout, SIZE_FIELD, UNKNOWN_COUNT, listpack, ziplist};
use crate::format::{
    Bytes,
    cursor::Cursor,
    number::{parse_i64, unsigned_le},
    span::Ignore,
};

/// The bytes of a sound ziplist or listpack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pack {
    pub layout: Layout,
    /// From the header through the end marker.
    pub bytes: Bytes,
}

impl Pack {
    /// A pack without entries.
    pub fn new(layout: Layout) -> Pack {
        let header_size = layout.header_size();
        let mut pack = Pack { layout, bytes: vec![0; header_size + 1] };
        pack.bytes[header_size] = END_MARKER;
        pack.update_header(0);
        if layout == Layout::Ziplist {
            ziplist::set_tail(&mut pack, header_size);
        }
        pack
    }

    /// A pack of `values`, in their order.
    pub fn of(layout: Layout, values: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Pack {
        let mut pack = Pack::new(layout);
        for value in values {
            pack.push(value.as_ref());
        }
        pack
    }

    /// The same items in `layout`. Redis 7.0 does this to the ziplists of an older file.
    pub fn into_layout(self, layout: Layout) -> Pack {
        if self.layout == layout { self } else { Pack::of(layout, self.items().map(Item::to_vec)) }
    }

    /// The number of entries. A field and its value are two.
    pub fn len(&self) -> usize {
        match unsigned_le(&self.bytes[self.layout.count_field()]) as usize {
            UNKNOWN_COUNT => self.entries().count(),
            count => count,
        }
    }

    /// The items, from first to last.
    pub fn items(&self) -> impl Iterator<Item = Item<'_>> {
        self.entries().map(|entry| entry.item)
    }

    /// The items two at a time: a hash's fields and values, or a sorted set's members and scores.
    pub fn pairs(&self) -> impl Iterator<Item = (Item<'_>, Item<'_>)> {
        let mut items = self.items();
        std::iter::from_fn(move || {
            let first = items.next()?;
            let second = items.next()?;
            Some((first, second))
        })
    }

    /// Finds the pair whose first item is `name`. Returns its index among the pairs, and its second item.
    pub fn find_pair(&self, name: &[u8]) -> Option<(usize, Item<'_>)> {
        let name_as_integer = parse_i64(name);
        let mut at = self.layout.header_size();
        let mut index = 0;
        loop {
            let first = self.entry_at(at)?;
            let second = self.entry_at(first.end)?;
            let is_match = match first.item {
                Item::Integer(number) => name_as_integer == Some(number),
                // Names tend to share a prefix, so the last byte rules most of them out quickly.
                Item::Text(text) => text.last() == name.last() && text == name,
            };
            if is_match {
                return Some((index, second.item));
            }
            at = second.end;
            index += 1;
        }
    }

    /// Puts `value` before entry `index`, or at the end if there is no such entry.
    pub fn insert(&mut self, index: usize, value: &[u8]) {
        let at = self.offset_of(index);
        let new_count = self.len() + 1;
        match self.layout {
            Layout::Ziplist => ziplist::insert(self, at, Item::of(value)),
            Layout::Listpack => listpack::insert(self, at, Item::of(value)),
        }
        self.update_header(new_count);
    }

    /// Puts `value` at the end.
    pub fn push(&mut self, value: &[u8]) {
        self.insert(usize::MAX, value);
    }

    /// Takes out the entries at `indexes`, which must all exist.
    pub fn remove(&mut self, indexes: Range<usize>) {
        if indexes.is_empty() {
            return;
        }
        let range = self.offset_of(indexes.start)..self.offset_of(indexes.end);
        let new_count = self.len() - indexes.len();
        match self.layout {
            Layout::Ziplist => ziplist::remove(self, range),
            Layout::Listpack => listpack::remove(self, range),
        }
        self.update_header(new_count);
    }

    /// Puts `value` in place of entry `index`. One of the same size is overwritten, which leaves its neighbours alone.
    pub fn replace(&mut self, index: usize, value: &[u8]) {
        let new_body = match self.layout {
            Layout::Ziplist => ziplist::encode(Item::of(value)),
            Layout::Listpack => listpack::encode(Item::of(value)),
        };
        let old_body = self.entry_at(self.offset_of(index)).map(|entry| entry.body_start..entry.end);
        match old_body {
            Some(old_body) if old_body.len() == new_body.len() => self.bytes[old_body].copy_from_slice(&new_body),
            _ => {
                self.remove(index..index + 1);
                self.insert(index, value);
            }
        }
    }

    /// `ziplistMerge` and `lpMerge`: puts the entries of `other`, which has the same layout, after these.
    pub fn append(&mut self, other: &Pack) {
        assert_eq!(self.layout, other.layout, "only packs of one layout can be merged");
        let new_count = self.len() + other.len();
        match self.layout {
            Layout::Ziplist => ziplist::append(self, other),
            Layout::Listpack => self.append_entry_bytes(other),
        }
        self.update_header(new_count);
    }

    /// Copies the entries of `other` after these just as they are, and leaves the header alone.
    pub(super) fn append_entry_bytes(&mut self, other: &Pack) {
        self.bytes.truncate(self.end());
        self.bytes.extend_from_slice(&other.bytes[other.layout.header_size()..]);
    }

    /// The offset of the end marker.
    pub(super) fn end(&self) -> usize {
        self.bytes.len() - 1
    }

    /// The entry that starts at offset `at`, or `None` if the end marker is there.
    #[inline]
    pub(super) fn entry_at(&self, at: usize) -> Option<Entry<'_>> {
        if self.bytes[at] == END_MARKER {
            return None;
        }
        if self.layout == Layout::Listpack
            && let Some(entry) = listpack::short_text_at(&self.bytes, at)
        {
            return Some(entry);
        }
        self.layout.read_entry(&mut Cursor::new(&self.bytes, at, &mut Ignore)).ok()
    }

    fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let mut at = self.layout.header_size();
        std::iter::from_fn(move || {
            let entry = self.entry_at(at)?;
            at = entry.end;
            Some(entry)
        })
    }

    /// Where entry `index` starts; past the last one, where the end marker is.
    fn offset_of(&self, index: usize) -> usize {
        let count = self.len();
        if index >= count {
            return self.end();
        }
        // Lists are mostly edited at their ends, and the last entry can be found without a walk.
        if index == count - 1 {
            return match self.layout {
                Layout::Ziplist => ziplist::tail(self),
                Layout::Listpack => listpack::start_of_entry_before(&self.bytes, self.end()),
            };
        }
        self.entries().nth(index).map_or(self.end(), |entry| entry.start)
    }

    /// Writes the size of the block, and `count`, into the header.
    fn update_header(&mut self, count: usize) {
        let size = self.bytes.len() as u32;
        let stored_count = count.min(UNKNOWN_COUNT) as u16;
        self.bytes[SIZE_FIELD].copy_from_slice(&size.to_le_bytes());
        self.bytes[self.layout.count_field()].copy_from_slice(&stored_count.to_le_bytes());
    }
}
