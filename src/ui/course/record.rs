//! The learner's progress: kept in the browser, and carried elsewhere as a file.

use leptos::{html, prelude::*, task::spawn_local};
use wasm_bindgen_futures::JsFuture;

use crate::{
    download::download,
    i18n::{live, t},
    notice, storage,
};
use durascope::course::progress::{Progress, Standing, Unreadable};

const KEY: &str = "progress";
const SET_ASIDE_KEY: &str = "progress-damaged";
const FILE_NAME: &str = "durascope-progress.json";
/// Far more than any progress file, so a dump chosen by mistake is never read.
const LARGEST_FILE: f64 = 1e6;

thread_local! {
    /// It outlives the page, so that it lasts the visit even without storage.
    static PROGRESS: ArcRwSignal<Progress> = ArcRwSignal::default();
}

/// Tracked.
pub fn standing(id: &str) -> Option<Standing> {
    PROGRESS.with(|progress| progress.read().of(id))
}

/// Takes in what is stored, which another tab may have added to. Returns whether it may be overwritten.
pub fn load() -> bool {
    let Some(text) = storage::get(KEY) else { return true };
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
            storage::set(SET_ASIDE_KEY, &text).and_then(|()| storage::set(KEY, &json())).is_ok()
        }
    }
}

fn json() -> String {
    PROGRESS.with(|progress| progress.read_untracked().to_json())
}

fn change(edit: impl FnOnce(&mut Progress)) {
    PROGRESS.with(|progress| progress.update(edit));
    if load() {
        storage::set(KEY, &json()).unwrap_or_else(notice::error);
    }
}

pub fn record(id: &str, standing: Standing) {
    change(|progress| progress.record(id, standing));
}

async fn import(file: web_sys::File) {
    let text = if file.size() <= LARGEST_FILE { JsFuture::from(file.text()).await.ok() } else { None };
    let name = file.name();
    match text.and_then(|text| text.as_string()).map_or(Err(Unreadable::Damaged), |text| Progress::parse(&text)) {
        Ok(imported) => {
            change(|progress| progress.merge(&imported));
            notice::info(untrack(|| t!("progress-imported", name)));
        }
        Err(cause) => notice::error(untrack(|| t!(format!("progress-file-{}", <&str>::from(cause)), name))),
    }
}

#[component]
pub fn Transfer() -> impl IntoView {
    let input = NodeRef::<html::Input>::new();
    let take = move |_| {
        let Some(input) = input.get_untracked() else { return };
        input.files().and_then(|files| files.get(0)).into_iter().for_each(|file| spawn_local(import(file)));
        // Otherwise choosing the same file again would be no change.
        input.set_value("");
    };
    view! {
        <button class="button small" data-download=FILE_NAME on:click=|_| download(FILE_NAME, json().as_bytes())>
            {live("progress-export")}
        </button>
        <button class="button small" on:click=move |_| input.get_untracked().into_iter().for_each(|input| input.click())>
            {live("progress-import")}
        </button>
        <input node_ref=input type="file" accept=".json" hidden on:change=take />
    }
}
