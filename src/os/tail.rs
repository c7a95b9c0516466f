//! The newest entries of a log that would otherwise grow for ever.
//!
//! An entry's *index* is its place among all that were ever pushed, counted from 0. It stays the same when older
//! entries are dropped.

use std::{collections::VecDeque, sync::Arc};

/// A log that keeps its last `KEPT` entries. Clones share their entries, which keeps a checkpoint cheap.
#[derive(Debug)]
pub struct Tail<T, const KEPT: usize> {
    /// Oldest first.
    entries: VecDeque<Arc<T>>,
    total: u64,
}

// Deriving this and `Clone` would demand the same of `T`.
impl<T, const KEPT: usize> Default for Tail<T, KEPT> {
    fn default() -> Self {
        Tail { entries: VecDeque::new(), total: 0 }
    }
}

impl<T, const KEPT: usize> Clone for Tail<T, KEPT> {
    fn clone(&self) -> Self {
        Tail { entries: self.entries.clone(), total: self.total }
    }
}

impl<T: Clone, const KEPT: usize> Tail<T, KEPT> {
    /// Adds an entry, and drops the oldest if there is no room for both.
    pub fn push(&mut self, entry: T) {
        if self.entries.len() == KEPT {
            self.entries.pop_front();
        }
        self.entries.push_back(Arc::new(entry));
        self.total += 1;
    }

    /// How many entries were ever pushed.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The entries that are kept, oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Arc<T>> + ExactSizeIterator {
        self.entries.iter()
    }

    /// The entries that were pushed after the first `count`, as far as they are kept.
    pub fn since(&self, count: u64) -> impl DoubleEndedIterator<Item = &Arc<T>> {
        let pushed_since = self.total.saturating_sub(count);
        let kept_since = pushed_since.min(self.entries.len() as u64) as usize;
        self.entries.range(self.entries.len() - kept_since..)
    }

    /// The entry with this index, if it is kept.
    pub fn get(&self, index: u64) -> Option<&Arc<T>> {
        let position = self.position_of(index)?;
        Some(&self.entries[position])
    }

    /// The entry with this index, if it is kept, to be changed. Clones of the log do not see the change.
    pub fn get_mut(&mut self, index: u64) -> Option<&mut T> {
        let position = self.position_of(index)?;
        Some(Arc::make_mut(&mut self.entries[position]))
    }

    /// Where in `entries` the entry with this index is.
    fn position_of(&self, index: u64) -> Option<usize> {
        let oldest_kept = self.total - self.entries.len() as u64;
        if (oldest_kept..self.total).contains(&index) { Some((index - oldest_kept) as usize) } else { None }
    }
}
