//! The intset, Redis's `intset`: a small set of integers, sorted so that a binary search finds them.
//!
//! ```text
//! 0           4           8
//! +-----------+-----------+--------+--------+-----
//! | width u32 | count u32 | member | member | ...      all little-endian, members ascending
//! +-----------+-----------+--------+--------+-----
//! ```
//!
//! Every member takes `width` bytes: 2, 4 or 8. One large member widens them all, and they never narrow again.
//! An RDB holds these very bytes.

use std::ops::Range;

use super::{
    Bytes,
    cursor::{Cursor, Fault, Peeked, Read},
    field::{Form, Label},
    number::{fits, signed_le, unsigned_le},
    span::Sink,
};

const WIDTH_FIELD: Range<usize> = 0..4;
const COUNT_FIELD: Range<usize> = 4..8;
/// How many bytes come before the first member.
pub const HEADER_SIZE: usize = 8;

const MIN_WIDTH: usize = 2;
const WIDTHS: [usize; 3] = [MIN_WIDTH, 4, 8];

/// The bytes of a sound intset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Intset(pub Bytes);

/// The whole size of the intset that starts with `header`.
pub fn size(header: &[u8]) -> usize {
    let width = unsigned_le(&header[WIDTH_FIELD]);
    let count = unsigned_le(&header[COUNT_FIELD]);
    HEADER_SIZE + (width * count) as usize
}

/// Checks an intset that fills the rest of `cursor`, and returns its bytes.
pub fn read<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>) -> Read<&'a [u8]> {
    let bytes = cursor.rest();
    let width = cursor.read_little_endian(Label::IntsetWidth, WIDTH_FIELD.len())? as usize;
    let count = cursor.read_little_endian(Label::IntsetCount, COUNT_FIELD.len())?;
    let members = cursor.rest();
    cursor.require(WIDTHS.contains(&width), Fault::BadIntset)?;
    cursor.require(width as u64 * count == members.len() as u64, Fault::BadIntset)?;

    let mut previous = None;
    for member in members.chunks_exact(width).map(signed_le) {
        cursor.stop_if_sink_is_done()?;
        let ascends = previous.is_none_or(|previous| previous < member);
        cursor.require(ascends, Fault::BadIntset)?;
        cursor.accept_integer(Label::Member, Peeked { form: Form::LittleEndian, size: width, value: member });
        previous = Some(member);
    }
    Ok(bytes)
}

/// The narrowest width that holds `member`.
fn width_for(member: i64) -> usize {
    WIDTHS.into_iter().find(|&width| fits(member, width)).expect("every i64 fits 8 bytes")
}

impl Default for Intset {
    fn default() -> Intset {
        Intset::with_width(MIN_WIDTH, &[])
    }
}

impl Intset {
    /// The narrowest intset that holds `members`, which must be distinct.
    pub fn of(mut members: Vec<i64>) -> Intset {
        members.sort_unstable();
        let width = members.iter().map(|&member| width_for(member)).max().unwrap_or(MIN_WIDTH);
        Intset::with_width(width, &members)
    }

    fn with_width(width: usize, sorted_members: &[i64]) -> Intset {
        let mut bytes = Vec::with_capacity(HEADER_SIZE + width * sorted_members.len());
        bytes.extend((width as u32).to_le_bytes());
        bytes.extend((sorted_members.len() as u32).to_le_bytes());
        for member in sorted_members {
            bytes.extend_from_slice(&member.to_le_bytes()[..width]);
        }
        Intset(bytes)
    }

    fn width(&self) -> usize {
        // A width fits the lowest byte of its field.
        usize::from(self.0[WIDTH_FIELD.start])
    }

    /// The members, in ascending order.
    pub fn members(&self) -> impl ExactSizeIterator<Item = i64> {
        self.0[HEADER_SIZE..].chunks_exact(self.width()).map(signed_le)
    }

    /// `intsetAdd`. Returns whether `member` was new.
    pub fn insert(&mut self, member: i64) -> bool {
        let Err(index) = self.search(member) else { return false };
        let needed_width = width_for(member);
        if needed_width > self.width() {
            let members: Vec<i64> = self.members().collect();
            *self = Intset::with_width(needed_width, &members);
        }
        self.splice(index..index, &member.to_le_bytes()[..self.width()]);
        true
    }

    /// `intsetRemove`. Returns whether `member` was there.
    pub fn remove(&mut self, member: i64) -> bool {
        let Ok(index) = self.search(member) else { return false };
        self.splice(index..index + 1, &[]);
        true
    }

    /// The index of `member` or, as an error, the index at which it would be inserted.
    pub fn search(&self, member: i64) -> Result<usize, usize> {
        let members = &self.0[HEADER_SIZE..];
        match self.width() {
            2 => binary_search(members, member, |bytes| i16::from_le_bytes(bytes).into()),
            4 => binary_search(members, member, |bytes| i32::from_le_bytes(bytes).into()),
            _ => binary_search(members, member, i64::from_le_bytes),
        }
    }

    /// Replaces the members at `indexes` with those that `encoded` holds, and updates the count.
    fn splice(&mut self, indexes: Range<usize>, encoded: &[u8]) {
        let start = HEADER_SIZE + indexes.start * self.width();
        let end = HEADER_SIZE + indexes.end * self.width();
        self.0.splice(start..end, encoded.iter().copied());
        let count = self.members().len() as u32;
        self.0[COUNT_FIELD].copy_from_slice(&count.to_le_bytes());
    }
}

/// Searches members of `WIDTH` bytes each where they lie, decoding only those that it looks at.
fn binary_search<const WIDTH: usize>(
    members: &[u8],
    wanted: i64,
    decode: impl Fn([u8; WIDTH]) -> i64,
) -> Result<usize, usize> {
    let (members, _) = members.as_chunks::<WIDTH>();
    members.binary_search_by_key(&wanted, |&bytes| decode(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_width_grows_but_never_shrinks() {
        let mut set = Intset::default();
        assert!(set.insert(1));
        assert!(set.insert(-70_000));
        assert!(!set.insert(1));
        assert!(set.remove(-70_000));
        assert_eq!(set.0, [4, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0]);
    }
}
