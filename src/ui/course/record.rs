//! The learner's progress: kept in the browser, and carried elsewhere as a file.
//!
//! All tabs share one stored copy. A tab merges that into its own before it writes, so it never drops another's work.

use leptos::{html, prelude::*, task::spawn_local};
use wasm_bindgen_futures::JsFuture;

use super::guest::kept;
use crate::{
    download::download,
    i18n::{live, t},
    notice,
    storage::{self, StorageError},
};
use durascope::course::progress::{Progress, Standing, Unreadable};

const STORAGE_KEY: &str = "progress";
/// Where damaged progress is put before it is overwritten, so that it could still be rescued by hand.
const SET_ASIDE_KEY: &str = "progress-damaged";
const FILE_NAME: &str = "durascope-progress.json";
/// Far more than any progress file, so a dump chosen by mistake is never read.
const MAX_FILE_BYTES: f64 = 1e6;

thread_local! {
    /// It outlives the page, so that it lasts the visit even without storage.
    static PROGRESS: ArcRwSignal<Progress> = ArcRwSignal::default();
}

/// How the learner finished a lesson, a puzzle or a claim, if they have. Tracked.
pub fn standing(id: &str) -> Option<Standing> {
    if kept::is_strangers(id) { kept::standing(id) } else { PROGRESS.with(|progress| progress.read().of(id)) }
}

/// Notes that the learner has finished a lesson, a puzzle or a claim, and stores that.
pub fn record(id: &str, standing: Standing) {
    if kept::is_strangers(id) {
        kept::record(id, standing);
    } else {
        change(|progress| progress.record(id, standing));
    }
}

/// Takes in what is stored, which another tab may have added to. Returns whether it may be overwritten.
pub fn load() -> bool {
    let Some(text) = storage::get(STORAGE_KEY) else { return true };
    match Progress::parse(&text) {
        Ok(stored) => {
            PROGRESS.with(|progress| progress.write().merge(&stored));
            true
        }
        Err(Unreadable::Newer) => {
            notice::error(untrack(|| t!("progress-stored-newer")));
            false
        }
        Err(Unreadable::Damaged) => {
            notice::error(untrack(|| t!("progress-stored-damaged")));
            replace_damaged(&text).is_ok()
        }
    }
}

/// Stores this tab's progress in place of a damaged text, but only once that has been set aside.
fn replace_damaged(text: &str) -> Result<(), StorageError> {
    storage::set(SET_ASIDE_KEY, text)?;
    store()
}

fn store() -> Result<(), StorageError> {
    storage::set(STORAGE_KEY, &to_json())
}

fn to_json() -> String {
    PROGRESS.with(|progress| progress.read_untracked().to_json())
}

/// Edits this tab's progress, and stores it together with what other tabs have added.
fn change(edit: impl FnOnce(&mut Progress)) {
    PROGRESS.with(|progress| progress.update(edit));
    let may_overwrite = load();
    if !may_overwrite {
        return;
    }
    if let Err(error) = store() {
        notice::error(error);
    }
}

/// The buttons that export the progress to a file and import it from one.
#[component]
pub fn Transfer() -> impl IntoView {
    let file_input = NodeRef::<html::Input>::new();
    let export = |_| download(FILE_NAME, to_json().as_bytes());
    let choose_file = move |_| {
        if let Some(input) = file_input.get_untracked() {
            input.click();
        }
    };
    let import_chosen = move |_| {
        let Some(input) = file_input.get_untracked() else { return };
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            spawn_local(import(file));
        }
        // Otherwise choosing the same file again would be no change.
        input.set_value("");
    };
    view! {
        <button class="button small" data-download=FILE_NAME on:click=export>{live("progress-export")}</button>
        <button class="button small" on:click=choose_file>{live("progress-import")}</button>
        <input node_ref=file_input type="file" accept=".json" hidden on:change=import_chosen />
    }
}

/// Merges an exported file into the progress, and tells the learner how that went.
async fn import(file: web_sys::File) {
    let name = file.name();
    match read_file(&file).await {
        Ok(imported) => {
            change(|progress| progress.merge(&imported));
            notice::info(untrack(|| t!("progress-imported", name)));
        }
        Err(Unreadable::Damaged) => notice::error(untrack(|| t!("progress-file-damaged", name))),
        Err(Unreadable::Newer) => notice::error(untrack(|| t!("progress-file-newer", name))),
    }
}

async fn read_file(file: &web_sys::File) -> Result<Progress, Unreadable> {
    if file.size() > MAX_FILE_BYTES {
        return Err(Unreadable::Damaged);
    }
    let contents = JsFuture::from(file.text()).await.map_err(|_| Unreadable::Damaged)?;
    let text = contents.as_string().ok_or(Unreadable::Damaged)?;
    Progress::parse(&text)
}
