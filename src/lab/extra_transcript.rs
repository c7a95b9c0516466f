//! Finds one action of a long history without walking through those before it.

use super::{history::History, world::Position};

#[doc(hidden)]
impl History {
    /// Where the action with this index was taken. `None` if there are not that many.
    pub fn position_of_action(&self, index: usize) -> Option<Position> {
        self.entries.get(index).map(|entry| entry.at)
    }
}
