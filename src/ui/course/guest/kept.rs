//! Where a learner's work in strangers' lessons is kept: in sessionStorage, for this tab alone.
//!
//! So no number of such lessons can change what the browser keeps for our course, or take its room.

use durascope::course::progress::{Progress, Standing};
use leptos::prelude::*;

use crate::storage::{self, StorageError};

/// What the id of a stranger's lesson begins with.
pub const PREFIX: &str = "guest:";
const PROGRESS_KEY: &str = "guest-progress";

thread_local! {
    static PROGRESS: ArcRwSignal<Progress> = ArcRwSignal::new(stored_progress().unwrap_or_default());
}

fn stored_progress() -> Option<Progress> {
    Progress::parse(&storage::get_for_tab(PROGRESS_KEY)?).ok()
}

/// Whether an id is that of a stranger's lesson.
pub fn is_strangers(id: &str) -> bool {
    id.starts_with(PREFIX)
}

/// How the learner finished a stranger's lesson, if they have. Tracked.
pub fn standing(id: &str) -> Option<Standing> {
    PROGRESS.with(|progress| progress.read().of(id))
}

/// Notes that they have finished one.
pub fn record(id: &str, standing: Standing) {
    PROGRESS.with(|progress| {
        progress.write().record(id, standing);
        storage::set_for_tab(PROGRESS_KEY, Some(&progress.read_untracked().to_json()));
    });
}

/// Reads a key from the storage that belongs to the lesson with this id.
pub fn get(id: &str, key: &str) -> Option<String> {
    if is_strangers(id) { storage::get_for_tab(key) } else { storage::get(key) }
}

/// Writes a key to the storage that belongs to the lesson with this id.
pub fn set(id: &str, key: &str, value: &str) -> Result<(), StorageError> {
    if !is_strangers(id) {
        return storage::set(key, value);
    }
    storage::set_for_tab(key, Some(value));
    storage::get_for_tab(key).map(|_stored| ()).ok_or(StorageError::Full)
}
