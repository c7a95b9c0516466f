//! The three ways to name part of a sorted set, after `zslParseRange` and `zslParseLexRange`.
//!
//! Redis has code for each kind of range in each encoding. We turn every kind into ranks, and work on those.

use std::ops::Range;

use super::{args, errors, index_range::IndexRange};
use crate::{
    format::{number::parse_f64_leniently, reply::Reply},
    store::{Store, zset::Zset},
};

/// What the two ends of a range are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RangeKind {
    /// Ranks, which count from the end if they are negative.
    Rank,
    /// Scores: `1.5` includes that score, and `(1.5` does not.
    Score,
    /// Members in lexicographic order, which is meant for equal scores: `[a` includes that member, `(a` does not, and
    /// `-` and `+` lie before and after all members.
    Lex,
}

/// Part of a sorted set, as a command's two arguments name it.
pub enum ZsetRange<'a> {
    /// A range of ranks.
    Ranks(IndexRange),
    /// A range of scores or of members.
    Between { min: Bound<'a>, max: Bound<'a> },
}

impl<'a> ZsetRange<'a> {
    /// Parses the lower end, then the upper.
    pub fn parse(kind: RangeKind, min: &'a [u8], max: &'a [u8]) -> Result<ZsetRange<'a>, Reply> {
        Ok(match kind {
            RangeKind::Rank => ZsetRange::Ranks(IndexRange::parse(min, max)?),
            RangeKind::Score => ZsetRange::Between { min: Bound::parse_score(min)?, max: Bound::parse_score(max)? },
            RangeKind::Lex => ZsetRange::Between { min: Bound::parse_lex(min)?, max: Bound::parse_lex(max)? },
        })
    }

    /// The ranks of the members of `zset` that lie in the range.
    pub fn ranks(&self, store: &Store, zset: Zset) -> Range<usize> {
        match *self {
            ZsetRange::Ranks(range) => range.in_collection(zset.len(store)),
            ZsetRange::Between { min, max } => {
                let start = min.members_before(store, zset, Side::Min);
                let end = max.members_before(store, zset, Side::Max);
                // A maximum below the minimum gives an empty range.
                start..end.max(start)
            }
        }
    }
}

/// One end of a range of scores or members.
#[derive(Clone, Copy)]
pub struct Bound<'a> {
    point: Point<'a>,
    /// Whether a member that is exactly at the point belongs to the range.
    inclusive: bool,
}

/// Where a bound lies in the order of a sorted set.
#[derive(Clone, Copy)]
enum Point<'a> {
    BeforeAll,
    AfterAll,
    Score(f64),
    Member(&'a [u8]),
}

/// Which end of its range a bound is.
#[derive(Clone, Copy)]
enum Side {
    Min,
    Max,
}

impl<'a> Bound<'a> {
    fn inclusive(point: Point<'a>) -> Bound<'a> {
        Bound { point, inclusive: true }
    }

    fn exclusive(point: Point<'a>) -> Bound<'a> {
        Bound { point, inclusive: false }
    }

    fn parse_score(arg: &[u8]) -> Result<Bound<'a>, Reply> {
        let point = |text| match parse_f64_leniently(text) {
            Some(score) => Ok(Point::Score(score)),
            None => Err(errors::err("min or max is not a float")),
        };
        match arg {
            [b'(', score @ ..] => Ok(Bound::exclusive(point(score)?)),
            score => Ok(Bound::inclusive(point(score)?)),
        }
    }

    fn parse_lex(arg: &'a [u8]) -> Result<Bound<'a>, Reply> {
        match arg {
            [b'(', member @ ..] => Ok(Bound::exclusive(Point::Member(member))),
            [b'[', member @ ..] => Ok(Bound::inclusive(Point::Member(member))),
            _ if args::is_word(arg, "-") => Ok(Bound::exclusive(Point::BeforeAll)),
            _ if args::is_word(arg, "+") => Ok(Bound::exclusive(Point::AfterAll)),
            _ => Err(errors::err("min or max not valid string range item")),
        }
    }

    /// How many members come before the cut that this bound makes in the sorted set.
    fn members_before(self, store: &Store, zset: Zset, side: Side) -> usize {
        // To include the members at its point, a minimum cuts before them and a maximum after them.
        let cuts_after_equal = match side {
            Side::Min => !self.inclusive,
            Side::Max => self.inclusive,
        };
        zset.count_while(store, |member, score| match self.point {
            Point::BeforeAll => false,
            Point::AfterAll => true,
            Point::Score(bound) if cuts_after_equal => score <= bound,
            Point::Score(bound) => score < bound,
            Point::Member(bound) if cuts_after_equal => member <= bound,
            Point::Member(bound) => member < bound,
        })
    }
}
