//! Sets of write numbers. Writes are lost and saved in long runs, so a set is kept as ranges.

use std::ops::Range;

/// A set of write numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Writes {
    /// Ascending, with a gap between any two.
    ranges: Vec<Range<u64>>,
}

impl Writes {
    /// The writes before number `end`.
    pub fn below(end: u64) -> Writes {
        Writes::default().with(0..end)
    }

    /// These, and some that come after all of them.
    pub(super) fn with(mut self, later: Range<u64>) -> Writes {
        if later.is_empty() {
            return self;
        }
        match self.ranges.last_mut() {
            Some(last) if last.end == later.start => last.end = later.end,
            _ => self.ranges.push(later),
        }
        self
    }

    /// Whether write `number` is among them.
    pub fn contains(&self, number: u64) -> bool {
        self.ranges.iter().any(|range| range.contains(&number))
    }

    /// How many there are.
    pub fn count(&self) -> u64 {
        self.ranges.iter().map(|range| range.end - range.start).sum()
    }

    /// Their numbers, oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.ranges.iter().cloned().flatten()
    }

    /// Whether they are the first writes of `other`, and none is left out between them.
    pub fn is_prefix_of(&self, other: &Writes) -> bool {
        let end = self.ranges.last().map_or(0, |last| last.end);
        *self == other.without(&Writes::default().with(end..u64::MAX))
    }

    /// These and those in `other`.
    pub fn and(&self, other: &Writes) -> Writes {
        let mut ranges = other.without(self).ranges;
        ranges.extend(self.ranges.iter().cloned());
        ranges.sort_by_key(|range| range.start);
        ranges.into_iter().fold(Writes::default(), Writes::with)
    }

    /// Those that are not in `other`.
    pub fn without(&self, other: &Writes) -> Writes {
        let mut left = Writes::default();
        for range in &self.ranges {
            let mut start = range.start;
            for cut in other.ranges.iter().filter(|cut| cut.start < range.end && cut.end > range.start) {
                left = left.with(start..cut.start);
                start = cut.end;
            }
            left = left.with(start..range.end);
        }
        left
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_of_writes_subtract() {
        let left = Writes { ranges: vec![1..10, 20..30] }.without(&Writes { ranges: vec![0..3, 5..6, 9..25] });
        assert_eq!(left, Writes { ranges: vec![3..5, 6..9, 25..30] });
    }

    #[test]
    fn sets_of_writes_unite() {
        let both = Writes { ranges: vec![1..4, 20..30] }.and(&Writes { ranges: vec![3..6, 8..9, 15..20] });
        assert_eq!(both, Writes { ranges: vec![1..6, 8..9, 15..30] });
    }
}
