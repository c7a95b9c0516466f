//! The `start` and `end` of LRANGE, ZRANGE, GETRANGE and their relatives.
//!
//! Redis clamps them anew in each command, in one way for collections and in a slightly different one for strings.

use std::ops::Range;

use super::args;
use crate::format::reply::Reply;

/// Two indexes, both included. A negative one counts from the end, so -1 is the last item.
#[derive(Clone, Copy)]
pub struct IndexRange {
    start: i64,
    end: i64,
}

impl IndexRange {
    /// From the first item to the last.
    pub const WHOLE: IndexRange = IndexRange { start: 0, end: -1 };

    /// Parses the two arguments, in that order.
    pub fn parse(start: &[u8], end: &[u8]) -> Result<IndexRange, Reply> {
        let start = args::integer(start)?;
        let end = args::integer(end)?;
        Ok(IndexRange { start, end })
    }

    /// Whether both indexes count from the end and are in the wrong order, which is empty at any length.
    pub fn is_negative_and_reversed(self) -> bool {
        self.start < 0 && self.end < self.start
    }

    /// The positions that it covers in a list or sorted set of `len` items.
    pub fn in_collection(self, len: usize) -> Range<usize> {
        let len = len as i64;
        let first = from_start(self.start, len).max(0);
        let last = from_start(self.end, len).min(len - 1);
        if first > last {
            return 0..0;
        }
        first as usize..last as usize + 1
    }

    /// The positions that it covers in a string of `len` bytes or bits.
    ///
    /// Unlike a collection's range, it keeps the first position when its end lies before the start of the string.
    pub fn in_string(self, len: u64) -> Range<u64> {
        let first = from_start(self.start, len as i64).max(0) as u64;
        let last = from_start(self.end, len as i64).max(0) as u64;
        let positions = first..(last + 1).min(len);
        if positions.is_empty() || self.is_negative_and_reversed() {
            return 0..0;
        }
        positions
    }
}

/// `index` counted from the start of `len` items. It may still lie outside them, on either side.
fn from_start(index: i64, len: i64) -> i64 {
    if index < 0 { index + len } else { index }
}
