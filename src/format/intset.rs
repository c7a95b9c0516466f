//! The intset: a small set of integers, sorted, all as wide as the widest it ever held.
//!
//! ```text
//! width u32 (2, 4 or 8) | count u32 | members, ascending      all little-endian
//! ```

use std::ops::Range;

use super::{
    Bytes,
    cursor::{Cursor, Fault, Read},
    field::{Form, Label},
    number::{fits, signed_le, unsigned_le},
    span::{Decoded, Sink},
};

pub const HEADER_SIZE: usize = 8;
const WIDTHS: [usize; 3] = [2, 4, 8];

/// The bytes of a sound intset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Intset(pub Bytes);

/// The whole size of the intset that starts with `header`.
pub fn size(header: &[u8]) -> usize {
    HEADER_SIZE + (unsigned_le(&header[..4]) * unsigned_le(&header[4..8])) as usize
}

/// Checks an intset that fills the rest of `cursor`, and returns its bytes.
pub fn read<'a, S: Sink>(cursor: &mut Cursor<'a, '_, S>) -> Read<&'a [u8]> {
    let bytes = cursor.rest();
    let width = cursor.little_endian(Label::IntsetWidth, 4)?;
    let count = cursor.little_endian(Label::IntsetCount, 4)?;
    let sized = WIDTHS.contains(&(width as usize)) && width * count == cursor.rest().len() as u64;
    cursor.require(sized, Fault::BadIntset)?;
    let mut last = None;
    for member in cursor.rest().chunks_exact(width as usize).map(signed_le) {
        cursor.proceed()?;
        cursor.require(last < Some(member), Fault::BadIntset)?;
        cursor.leaf(Label::Member, Form::LittleEndian, width as usize, || Decoded::Integer(member.into()));
        last = Some(member);
    }
    Ok(bytes)
}

fn width_for(member: i64) -> usize {
    WIDTHS.into_iter().find(|&width| fits(member, width)).unwrap_or(8)
}

impl Default for Intset {
    fn default() -> Intset {
        Intset::build(WIDTHS[0], &[])
    }
}

impl Intset {
    fn build(width: usize, members: &[i64]) -> Intset {
        let mut bytes = [(width as u32).to_le_bytes(), (members.len() as u32).to_le_bytes()].concat();
        members.iter().for_each(|member| bytes.extend_from_slice(&member.to_le_bytes()[..width]));
        Intset(bytes)
    }

    /// Of distinct members.
    pub fn of(mut members: Vec<i64>) -> Intset {
        members.sort_unstable();
        Intset::build(members.iter().copied().map(width_for).fold(WIDTHS[0], usize::max), &members)
    }

    fn width(&self) -> usize {
        usize::from(self.0[0])
    }

    pub fn members(&self) -> impl ExactSizeIterator<Item = i64> {
        self.0[HEADER_SIZE..].chunks_exact(self.width()).map(signed_le)
    }

    /// Returns whether `member` was new.
    pub fn insert(&mut self, member: i64) -> bool {
        let Err(index) = self.search(member) else { return false };
        if width_for(member) > self.width() {
            *self = Intset::build(width_for(member), &self.members().collect::<Vec<i64>>());
        }
        self.splice(index..index, &member.to_le_bytes()[..self.width()]);
        true
    }

    /// Returns whether `member` was there.
    pub fn remove(&mut self, member: i64) -> bool {
        self.search(member).map(|index| self.splice(index..index + 1, &[])).is_ok()
    }

    /// The index of `member`, or that which it would have.
    pub fn search(&self, member: i64) -> Result<usize, usize> {
        let members = &self.0[HEADER_SIZE..];
        match self.width() {
            2 => members.as_chunks().0.binary_search_by_key(&member, |&bytes| i16::from_le_bytes(bytes).into()),
            4 => members.as_chunks().0.binary_search_by_key(&member, |&bytes| i32::from_le_bytes(bytes).into()),
            _ => members.as_chunks().0.binary_search_by_key(&member, |&bytes| i64::from_le_bytes(bytes)),
        }
    }

    fn splice(&mut self, indexes: Range<usize>, new: &[u8]) {
        let [start, end] = [indexes.start, indexes.end].map(|index| HEADER_SIZE + index * self.width());
        self.0.splice(start..end, new.iter().copied());
        let count = self.members().len() as u32;
        self.0[4..HEADER_SIZE].copy_from_slice(&count.to_le_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_width_grows_but_never_shrinks() {
        let mut set = Intset::default();
        assert!(set.insert(1) && set.insert(-70_000) && !set.insert(1));
        assert!(set.remove(-70_000));
        assert_eq!(set.0, [4, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0]);
    }
}
