//! The intset: a small set of integers, sorted, all as wide as the widest it ever held.
//!
//! ```text
//! width u32 (2, 4 or 8) | count u32 | members, ascending      all little-endian
//! ```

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

    fn width(&self) -> usize {
        usize::from(self.0[0])
    }

    pub fn members(&self) -> impl ExactSizeIterator<Item = i64> {
        self.0[HEADER_SIZE..].chunks_exact(self.width()).map(signed_le)
    }

    /// Returns whether `member` was new.
    pub fn insert(&mut self, member: i64) -> bool {
        let mut members: Vec<i64> = self.members().collect();
        let Err(index) = members.binary_search(&member) else { return false };
        members.insert(index, member);
        let needed = WIDTHS.into_iter().find(|&width| fits(member, width)).unwrap_or(8);
        *self = Intset::build(self.width().max(needed), &members);
        true
    }

    /// Returns whether `member` was there.
    pub fn remove(&mut self, member: i64) -> bool {
        let others: Vec<i64> = self.members().filter(|&other| other != member).collect();
        let removed = others.len() < self.members().len();
        *self = Intset::build(self.width(), &others);
        removed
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
