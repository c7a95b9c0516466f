//! Checks a ziplist or listpack from a file, entry by entry, as `ziplistValidateIntegrity` and `lpValidateIntegrity`
//! do in their deep mode. The header's claims are remembered, and compared at the end with what was found.

use std::ops::Range;

use super::{END_MARKER, Item, Layout, SIZE_FIELD, UNKNOWN_COUNT, ZIPLIST_TAIL_FIELD};
use crate::format::{
    cursor::{Cursor, Read},
    field::Label,
    span::Sink,
};

/// Reads a pack that fills the rest of a cursor. The caller says what each entry means.
pub struct PackReader {
    layout: Layout,
    /// The cursor's offset of the pack's first byte.
    start: usize,
    claimed_size: u64,
    /// Only a ziplist says where its last entry is.
    claimed_tail: Option<u64>,
    claimed_count: usize,
    entries_read: usize,
    /// Where the latest entry lies. Before the first, an empty range at the end of the header.
    last_entry: Range<usize>,
}

impl PackReader {
    /// Reads the header.
    pub fn open<S: Sink>(cursor: &mut Cursor<S>, layout: Layout) -> Read<PackReader> {
        let start = cursor.at;
        let claimed_size = cursor.read_little_endian(Label::PackBytes, SIZE_FIELD.len())?;
        let claimed_tail = match layout {
            Layout::Ziplist => Some(cursor.read_little_endian(Label::ZiplistTail, ZIPLIST_TAIL_FIELD.len())?),
            Layout::Listpack => None,
        };
        let claimed_count = cursor.read_little_endian(Label::PackCount, layout.count_field().len())? as usize;
        let last_entry = cursor.at..cursor.at;
        Ok(PackReader { layout, start, claimed_size, claimed_tail, claimed_count, entries_read: 0, last_entry })
    }

    /// Whether an entry comes next, rather than the end marker.
    pub fn has_more<S: Sink>(&self, cursor: &Cursor<S>) -> Read<bool> {
        cursor.stop_if_sink_is_done()?;
        Ok(cursor.peek_byte()? != END_MARKER)
    }

    /// Reads the next entry, which must be there, and reports it under `label`.
    pub fn read_item<'a, S: Sink>(&mut self, cursor: &mut Cursor<'a, '_, S>, label: Label) -> Read<Item<'a>> {
        cursor.require(self.has_more(cursor)?, self.layout.fault())?;
        let entry = cursor.group(label, |cursor| self.layout.read_entry(cursor), |entry| entry.item.decoded())?;
        let previous_size_is_right = entry.previous_size.is_none_or(|size| size == self.last_entry.len());
        cursor.require(previous_size_is_right, self.layout.fault())?;
        self.last_entry = entry.start..entry.end;
        self.entries_read += 1;
        Ok(entry.item)
    }

    /// Reads the end marker and compares the header with what was found. Returns the number of entries.
    pub fn close<S: Sink>(self, cursor: &mut Cursor<S>) -> Read<usize> {
        cursor.require(!self.has_more(cursor)?, self.layout.fault())?;
        cursor.read_byte(Label::PackEnd)?;

        let size = (cursor.at - self.start) as u64;
        let tail = (self.last_entry.start - self.start) as u64;
        let size_is_right = cursor.rest().is_empty() && self.claimed_size == size;
        let tail_is_right = self.claimed_tail.is_none_or(|claimed| claimed == tail);
        let count_is_right = self.claimed_count == self.entries_read || self.claimed_count == UNKNOWN_COUNT;
        cursor.require(size_is_right && tail_is_right && count_is_right, self.layout.fault())?;
        Ok(self.entries_read)
    }
}
