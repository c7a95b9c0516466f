//! Opening a real RDB or AOF file.

mod facts;
mod findings;
mod intake;
mod loading;
mod opened;
mod search;
mod start;
mod to_lab;

use leptos::{ev, prelude::*};

use super::{
    i18n::{live, t},
    units,
};
use loading::Stage;

#[component]
pub fn OpenPage() -> impl IntoView {
    let is_target = RwSignal::new(false);
    // Dragged text is left to the fields that take it.
    let carries_files =
        |event: &ev::DragEvent| event.data_transfer().filter(|data| data.types().includes(&"Files".into(), 0));
    let hover = move |event: ev::DragEvent| {
        if carries_files(&event).is_some() {
            event.prevent_default();
            is_target.set(true);
        }
    };
    let receive = move |event: ev::DragEvent| {
        is_target.set(false);
        if let Some(data) = carries_files(&event) {
            event.prevent_default();
            loading::open(intake::dropped(&data));
        }
    };

    view! {
        <div class="open" class:drop-target=is_target on:dragover=hover on:dragleave=move |_| is_target.set(false) on:drop=receive>
            {|| match loading::stage() {
                Stage::Start => view! { <start::Start /> }.into_any(),
                Stage::Reading => view! { <Reading /> }.into_any(),
                Stage::Opened(folder) => view! { <opened::Opened folder /> }.into_any(),
            }}
        </div>
    }
}

#[component]
fn Reading() -> impl IntoView {
    let text = || t!("open-reading", name = loading::progress().name);
    view! {
        <div class="page stack open-reading">
            <h1>{text}</h1>
            <progress aria-label=text max="1" value=|| loading::progress().fraction></progress>
            <p class="row">
                <span class="muted">{|| units::bytes(loading::progress().total)}</span>
                <button class="button push" on:click=|_| loading::close()>{live("open-cancel")}</button>
            </p>
        </div>
    }
}
