//! Opening a real RDB or AOF file.
//!
//! The page is in one of three stages: [`start`] offers ways to bring files, [`loading`] reads them behind a progress
//! bar, and [`opened`] shows one of them at a time. Files can be dropped on it in any stage. They never leave the
//! browser, and all that is said about them comes from the library's `inspect`.

mod current;
mod export;
mod facts;
mod findings;
mod intake;
mod loading;
mod opened;
mod search;
mod start;
mod to_lab;

use leptos::{ev, prelude::*};
use web_sys::DataTransfer;

use super::{
    i18n::{live, t},
    units,
};
use loading::Stage;

/// The page at `#/open`.
#[component]
pub fn OpenPage() -> impl IntoView {
    let is_drop_target = RwSignal::new(false);
    let hover = move |event: ev::DragEvent| {
        if dragged_files(&event).is_some() {
            // This is how a page says that it takes the drop.
            event.prevent_default();
            is_drop_target.set(true);
        }
    };
    let leave = move |_| is_drop_target.set(false);
    let receive = move |event: ev::DragEvent| {
        is_drop_target.set(false);
        if let Some(data) = dragged_files(&event) {
            event.prevent_default();
            loading::open(intake::dropped(&data));
        }
    };
    let content = || match loading::stage() {
        Stage::Start => view! { <start::Start /> }.into_any(),
        Stage::Reading => view! { <ReadingProgress /> }.into_any(),
        Stage::Opened(folder) => view! { <opened::OpenedFolder folder /> }.into_any(),
    };

    view! {
        <div class="open" class:drop-target=is_drop_target on:dragover=hover on:dragleave=leave on:drop=receive>
            {content}
        </div>
    }
}

/// What is being dragged, if it includes files. Dragged text is left to the fields that take it.
fn dragged_files(event: &ev::DragEvent) -> Option<DataTransfer> {
    event.data_transfer().filter(|data| data.types().includes(&"Files".into(), 0))
}

/// The progress bar that is shown while files are read, and the button that gives up.
#[component]
fn ReadingProgress() -> impl IntoView {
    let text = || t!("open-reading", name = loading::progress().name);
    let cancel = |_| loading::close();
    view! {
        <div class="page stack open-reading">
            <h1>{text}</h1>
            <progress aria-label=text max="1" value=|| loading::progress().fraction></progress>
            <p class="row">
                <span class="muted">{|| units::bytes(loading::progress().total_bytes)}</span>
                <button class="button push" on:click=cancel>{live("open-cancel")}</button>
            </p>
        </div>
    }
}
