//! Rescue notes: drafts left in localStorage by a closing tab, for the next one to commit.
//!
//! A write to IndexedDB may be abandoned when its tab closes. One to localStorage is done when the call returns.

use js_sys::JsString;
use serde::{Deserialize, Serialize};

use super::record::{Draft, VERSION, length_of};
use crate::storage::{self, StorageError};

/// The writer's name follows it, so tabs never share a note.
const PREFIX: &str = "rescue.";
/// A text up to this long is noted whole, so that the note depends on nothing else.
const MAX_WHOLE_LENGTH: u64 = 128 << 10;
/// About what browsers let a site keep in localStorage.
const MAX_LENGTH: u64 = 5 << 20;

#[derive(Serialize, Deserialize)]
struct Note {
    version: u64,
    draft: Draft,
    pieces: Vec<String>,
}

fn key(draft: &Draft) -> String {
    format!("{PREFIX}{}", draft.writer())
}

/// Leaves a note. The database is known to hold the first `stored_pieces` of the draft's text.
pub fn write(draft: &Draft, stored_pieces: usize) -> Result<(), StorageError> {
    if has_later_note(draft) {
        return Ok(());
    }
    let is_short = draft.record.length <= MAX_WHOLE_LENGTH;
    let left_out = if is_short { 0 } else { stored_pieces.saturating_sub(draft.first_piece) };
    let pieces = draft.pieces.get(left_out..).unwrap_or_default();
    if length_of(pieces) > MAX_LENGTH {
        return Err(StorageError::Full);
    }
    let note = Note {
        version: VERSION,
        draft: Draft { first_piece: draft.first_piece + left_out, ..draft.clone() },
        pieces: pieces.iter().map(String::from).collect(),
    };
    storage::set(&key(draft), &serde_json::to_string(&note).expect("a note is plain data"))
}

/// A note from a newer release is left for that release.
fn read(key: &str) -> Option<Draft> {
    let note: Note = serde_json::from_str(&storage::get(key)?).ok()?;
    let pieces = note.pieces.into_iter().map(JsString::from).collect();
    (note.version == VERSION).then_some(Draft { pieces, ..note.draft })
}

/// The drafts in all notes, oldest first.
pub fn read_all() -> Vec<Draft> {
    let mut drafts: Vec<Draft> = storage::keys(PREFIX).iter().filter_map(|key| read(key)).collect();
    drafts.sort_by_key(|draft| draft.record.changed_ms);
    drafts
}

/// A draft taken from another tab's note may be overtaken by that tab.
fn has_later_note(draft: &Draft) -> bool {
    read(&key(draft)).is_some_and(|noted| noted.record.revision.count > draft.record.revision.count)
}

/// Removes the note of this draft's writer, unless it holds a later change.
pub fn remove(draft: &Draft) {
    if !has_later_note(draft) {
        storage::remove(&key(draft));
    }
}
