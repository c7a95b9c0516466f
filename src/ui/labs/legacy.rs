//! The two labs that the first release kept in localStorage.
//!
//! A copy of that release may still be open or cached, and write there again, so they are looked for at every start.

use js_sys::JsString;
use siphasher::sip::SipHasher13;

use super::record::{Draft, Record, StoredLab, now_ms};
use crate::{i18n::t, storage};

/// The key of the lab that was on screen.
const CURRENT: &str = "lab";
/// The key of the lab before that one.
const PREVIOUS: &str = "lab.previous";
/// How much older than the current lab the previous one is made. Two tabs may each migrate one of them, at different
/// moments, and the current one must still be the one that opens.
const PREVIOUS_AGE_MS: u64 = 60 * 60 * 1000;
/// How much of its last action a record holds.
const MAX_ACTION_CHARS: usize = 80;

/// The id for a lab with this text. It depends on the text alone, so two tabs that migrate at once add one lab.
fn id_of(text: &str) -> String {
    format!("old-{:016x}", SipHasher13::new().hash(text.as_bytes()))
}

/// A draft that adds the lab under `key` to the list, if there is one.
fn draft(key: &str, name: String, changed_ms: u64) -> Option<Draft> {
    let text = storage::get(key)?;
    let id = id_of(&text);
    let is_gap = |line: &str| line.starts_with(".wait ") || line.starts_with(".step ");
    let last_action = text.lines().rfind(|line| !is_gap(line)).unwrap_or_default();
    let record = Record {
        name,
        changed_ms,
        profile: text.lines().find_map(|line| line.strip_prefix(".profile ")).unwrap_or_default().to_owned(),
        last_action: last_action.chars().take(MAX_ACTION_CHARS).collect(),
        paused: text.lines().next_back().is_some_and(|line| line.starts_with(".step ")),
        text_id: id.clone(),
        id,
        ..Record::default()
    };
    // Later lines are appended, and each save writes the last piece again, so that one is kept short.
    let ending = if text.ends_with('\n') { "" } else { "\n" };
    Some(Draft::adding(StoredLab { record, pieces: vec![JsString::from(text), JsString::from(ending)] }))
}

/// A draft for each of the two that is there.
pub fn read_all() -> Vec<Draft> {
    let now = now_ms();
    let current = draft(CURRENT, t!("labs-name-new"), now);
    let previous = draft(PREVIOUS, t!("labs-name-previous"), now.saturating_sub(PREVIOUS_AGE_MS));
    current.into_iter().chain(previous).collect()
}

/// The keys under which this draft's lab is, unless another has been written there since.
fn keys_of(draft: &Draft) -> impl Iterator<Item = &'static str> {
    let has_it = |key: &&str| storage::get(key).is_some_and(|text| id_of(&text) == draft.writer());
    [CURRENT, PREVIOUS].into_iter().filter(has_it)
}

/// Whether this draft's lab is still where the first release put it.
pub fn holds(draft: &Draft) -> bool {
    keys_of(draft).next().is_some()
}

/// Frees the room that this draft's lab took in localStorage.
pub fn remove(draft: &Draft) {
    for key in keys_of(draft) {
        storage::remove(key);
    }
}
