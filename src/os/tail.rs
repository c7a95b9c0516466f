//! The newest entries of a log that would otherwise grow for ever.

use std::{collections::VecDeque, sync::Arc};

/// Clones share their entries, which keeps a checkpoint cheap.
#[derive(Debug)]
pub struct Tail<T, const KEPT: usize> {
    entries: VecDeque<Arc<T>>,
    /// How many were ever pushed.
    pub total: u64,
}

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
    pub fn push(&mut self, entry: T) {
        if self.entries.len() == KEPT {
            self.entries.pop_front();
        }
        self.entries.push_back(Arc::new(entry));
        self.total += 1;
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Arc<T>> + ExactSizeIterator {
        self.entries.iter()
    }

    /// Those pushed after the first `count`, as far as they are kept.
    pub fn since(&self, count: u64) -> impl DoubleEndedIterator<Item = &Arc<T>> {
        let newer = self.total.saturating_sub(count).min(self.entries.len() as u64) as usize;
        self.entries.range(self.entries.len() - newer..)
    }

    fn place(&self, index: u64) -> Option<usize> {
        self.entries.len().checked_sub(usize::try_from(self.total.checked_sub(index)?).ok()?)
    }

    /// By its place among all that were ever pushed, counted from 0.
    pub fn get(&self, index: u64) -> Option<&Arc<T>> {
        self.entries.get(self.place(index)?)
    }

    pub fn get_mut(&mut self, index: u64) -> Option<&mut T> {
        let place = self.place(index)?;
        self.entries.get_mut(place).map(Arc::make_mut)
    }
}
