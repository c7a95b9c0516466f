//! A record of all time in bounded room: the newest entries are exact, and the older they are the more are merged.
//!
//! The timeline shows a stretch that ends near the present, so the further back it reaches, the less detail it needs.

use crate::os::Micros;

/// An entry is merged with neighbours that are nearer than its age divided by this. So each doubling of the age takes
/// about twice this many entries at most.
const AGE_PER_GRAIN: Micros = 48;
/// Entries are merged each time that this many have been added.
const BATCH: usize = 256;

/// An entry that can stand for several.
pub trait Merge {
    /// When it begins.
    fn start(&self) -> Micros;

    /// Whether it is so brief that nothing is lost by merging it into a cell of this length.
    fn is_briefer_than(&self, _grain: Micros) -> bool {
        true
    }

    /// Makes it stand for the next entry as well.
    fn merge(&mut self, later: &Self);
}

/// Merges the brief entries that begin in the same cell of a grid, whose cells are as long as `grain_of` says for a time.
pub fn merge_by_grain<T: Merge>(entries: &mut Vec<T>, grain_of: impl Fn(Micros) -> Micros) {
    entries.dedup_by(|later, kept| {
        let grain = grain_of(later.start()).max(1);
        // Cells that are a power of two long lie wholly inside the larger ones that replace them.
        let share_a_cell = later.start() >> grain.ilog2() == kept.start() >> grain.ilog2();
        let is_merged = share_a_cell && later.is_briefer_than(grain) && kept.is_briefer_than(2 * grain);
        if is_merged {
            kept.merge(later);
        }
        is_merged
    });
}

/// Entries, oldest first.
#[derive(Clone, Debug)]
pub(super) struct Thinned<T> {
    pub entries: Vec<T>,
    added_since_merge: usize,
}

impl<T> Default for Thinned<T> {
    fn default() -> Self {
        Thinned { entries: Vec::new(), added_since_merge: 0 }
    }
}

impl<T: Merge> Thinned<T> {
    /// Adds the newest entry.
    pub fn push(&mut self, entry: T) {
        if self.added_since_merge == BATCH {
            self.added_since_merge = 0;
            merge_by_grain(&mut self.entries, |start| (entry.start() - start) / AGE_PER_GRAIN);
        }
        self.added_since_merge += 1;
        self.entries.push(entry);
    }
}
