//! The teacher's draft, which is stored at every keystroke, and the drafts that others have replaced.
//!
//! ```json
//! { "format": "durascope-draft", "version": 1, "text": "version = 2\n…", "earlier": ["…"] }
//! ```
//!
//! All tabs share one draft, and each follows what the others type.

use durascope::course::own::MAX_LESSON_BYTES;
use leptos::{ev, prelude::*};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::language_key;
use crate::{i18n::t, notice, storage};

const STORAGE_KEY: &str = "teach-draft";
/// Where a damaged draft is put before it is overwritten, so that it could still be rescued by hand.
const SET_ASIDE_KEY: &str = "teach-draft-damaged";
const FORMAT: &str = "durascope-draft";
const VERSION: u64 = 1;
/// How many replaced drafts are kept.
const MAX_EARLIER: usize = 5;
/// A longer text is not stored. There is room for one that has outgrown a lesson and is being cut down.
const MAX_STORED_BYTES: usize = 2 * MAX_LESSON_BYTES;

const EXAMPLE_EN: &str = include_str!("../../../../www/teach/example.en.toml");
const EXAMPLE_ZH: &str = include_str!("../../../../www/teach/example.zh.toml");

/// The stored form.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Drafts {
    format: String,
    version: u64,
    text: String,
    /// Newest first.
    earlier: Vec<String>,
}

/// Whether what is typed will survive a reload.
#[derive(Clone, Copy, PartialEq)]
enum Keeping {
    Stored,
    /// Storage is full or turned off, or the text is too long.
    Refused,
    /// A later release has stored a draft, which is left alone.
    Newer,
}

thread_local! {
    /// It outlives the page, so that it lasts the visit even without storage.
    static DRAFTS: ArcRwSignal<Drafts> = ArcRwSignal::new(Drafts {
        format: FORMAT.to_owned(),
        version: VERSION,
        text: untrack(example).to_owned(),
        earlier: Vec::new(),
    });
    static KEEPING: ArcRwSignal<Keeping> = ArcRwSignal::new(Keeping::Stored);
}

fn drafts() -> ArcRwSignal<Drafts> {
    DRAFTS.with(Clone::clone)
}

fn keeping() -> ArcRwSignal<Keeping> {
    KEEPING.with(Clone::clone)
}

/// A short lesson in the current language, for a teacher to begin from.
pub fn example() -> &'static str {
    if language_key() == "zh" { EXAMPLE_ZH } else { EXAMPLE_EN }
}

/// The draft, as this tab or another last stored it.
pub fn text() -> String {
    load();
    untrack(tracked_text)
}

/// The text in the editor. Tracked.
pub fn tracked_text() -> String {
    drafts().read().text.clone()
}

/// The drafts that were replaced, newest first. Tracked.
pub fn earlier() -> Vec<String> {
    drafts().read().earlier.clone()
}

/// The key of the message that says why the draft is not stored, if it is not. Tracked.
pub fn warning() -> Option<&'static str> {
    match keeping().get() {
        Keeping::Stored => None,
        Keeping::Refused => Some("teach-not-stored"),
        Keeping::Newer => Some("teach-stored-newer"),
    }
}

/// Takes what the teacher has typed.
pub fn set_text(text: String) {
    drafts().write().text = text;
    store();
}

/// Makes another text the draft, and keeps the present one among the earlier.
pub fn replace(text: String) {
    load();
    let drafts = drafts();
    let old = drafts.read_untracked().text.clone();
    if old == text {
        return;
    }
    let is_worth_keeping = !old.trim().is_empty() && old != EXAMPLE_EN && old != EXAMPLE_ZH;
    drafts.update(|drafts| {
        drafts.earlier.retain(|earlier| *earlier != text && *earlier != old);
        if is_worth_keeping {
            drafts.earlier.insert(0, old);
            drafts.earlier.truncate(MAX_EARLIER);
        }
    });
    set_text(text);
    if is_worth_keeping {
        notice::info(untrack(|| t!("teach-replaced")));
    }
}

/// Takes in what is stored, unless this tab has a text that storage would not take.
pub fn load() {
    if keeping().get_untracked() != Keeping::Stored {
        return;
    }
    let Some(json) = storage::get(STORAGE_KEY) else { return };
    let stored: Value = serde_json::from_str(&json).unwrap_or_default();
    if stored["format"] == FORMAT && stored["version"].as_u64() > Some(VERSION) {
        keeping().set(Keeping::Newer);
        return;
    }
    match serde_json::from_value::<Drafts>(stored) {
        Ok(stored) if stored == *drafts().read_untracked() => {}
        Ok(stored) => drafts().set(stored),
        Err(_) => {
            _ = storage::set(SET_ASIDE_KEY, &json);
            storage::remove(STORAGE_KEY);
            notice::error(untrack(|| t!("teach-stored-damaged")));
        }
    }
}

/// While the calling component lasts, the draft follows what is typed in other tabs.
pub fn follow_other_tabs() {
    let listener = window_event_listener(ev::storage, |_| load());
    on_cleanup(move || listener.remove());
}

fn store() {
    let before = keeping().get_untracked();
    if before == Keeping::Newer {
        return;
    }
    let is_stored = drafts().with_untracked(|drafts| {
        let json = || serde_json::to_string(drafts).expect("texts and a number are JSON");
        drafts.text.len() <= MAX_STORED_BYTES && storage::set(STORAGE_KEY, &json()).is_ok()
    });
    let after = if is_stored { Keeping::Stored } else { Keeping::Refused };
    if after != before {
        keeping().set(after);
    }
}
