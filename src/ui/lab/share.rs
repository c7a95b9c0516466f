//! The Share dialog: a link to this very step, the scenario as a file, and ways to begin again.
//!
//! A link holds the whole scenario, packed, so sharing needs no server.

use leptos::{ev, prelude::*, task::spawn_local};
use wasm_bindgen_futures::JsFuture;

use super::{keeper::Keeper, text_file::read_text, words};
use crate::{
    download::download,
    i18n::{live, t},
    labs::{library, record::Record},
    notice,
    rich::Rich,
    route,
};
use durascope::{
    Lab,
    internal::{
        Cause,
        share::{MAX_LINK_CHARACTERS, pack},
    },
};

/// Packing a longer scenario takes a noticeable time, and it would hardly fit in a link.
const MAX_LINKED_LENGTH: u64 = 8 << 20;
/// A text box that holds more is slow to open and to type in.
const MAX_EDITABLE_BYTES: usize = 500_000;

/// Opens a scenario file as a new lab, which is named after it.
async fn import(keeper: Keeper, file: web_sys::File) {
    if let Some(text) = read_text(&file).await {
        keeper.open_text(text, file.name().trim_end_matches(".txt").to_owned());
    }
}

/// Returns whether the text is then on the clipboard.
async fn write_to_clipboard(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    // There is no clipboard on a page that is not served securely.
    if clipboard.is_undefined() {
        return false;
    }
    JsFuture::from(clipboard.write_text(text)).await.is_ok()
}

/// Copies text, or asks the visitor to.
async fn copy(text: String) {
    let is_copied = write_to_clipboard(&text).await;
    notice::info(if is_copied { t!("share-copied") } else { t!("share-copy-by-hand") });
}

/// The lab that was changed last, other than the one on screen.
async fn previous_lab(keeper: Keeper) -> Option<Record> {
    let mut records = library::list().await.into_iter().map(|lab| lab.record);
    records.find(|record| record.set_aside.is_none() && keeper.id().as_ref() != Some(&record.id))
}

/// The contents of the Share dialog.
#[component]
pub fn Share(keeper: Keeper, open: RwSignal<bool>) -> impl IntoView {
    let scenario = keeper.scenario_up_to(MAX_LINKED_LENGTH);
    let links = links(scenario.as_deref());
    let editable = scenario.filter(|text| text.len() <= MAX_EDITABLE_BYTES);
    let is_too_long = editable.is_none();
    let text = RwSignal::new(editable.unwrap_or_default());

    let replay = move |_| {
        let text = text.get_untracked();
        if text.trim().is_empty() {
            notice::info(t!("share-nothing-to-replay"));
            return;
        }
        keeper.open_text(text, t!("labs-name-text"));
        open.set(false);
    };
    let export = move |_| {
        let scenario = keeper.session.peek(Lab::scenario).unwrap_or_default();
        download("scenario.txt", scenario.as_bytes());
    };
    let import_picked = move |event: ev::Event| {
        let input = event_target::<web_sys::HtmlInputElement>(&event);
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            spawn_local(import(keeper, file));
        }
        open.set(false);
    };
    view! {
        {links}
        {is_too_long.then(|| view! { <p class="callout">{live("share-too-long")}</p> })}
        <label class="field small">
            {live("share-scenario")}
            <textarea class="input mono" rows="9" spellcheck="false" bind:value=text />
        </label>
        <div class="row">
            <button class="button" on:click=replay>{live("share-replay")}</button>
            <button class="button" data-download="scenario.txt" on:click=export>{live("share-export")}</button>
            <label class="button picker">
                {live("share-import")}
                <input class="visually-hidden" type="file" on:change=import_picked />
            </label>
            <PreviousLabButton keeper open />
        </div>
    }
}

/// A link to the lab and the HTML that embeds it, or why there can be none. `scenario` is `None` if it is too long.
fn links(scenario: Option<&str>) -> AnyView {
    let payload = match scenario {
        Some(scenario) => pack(scenario),
        None => Err(Cause::LinkTooLarge { most: MAX_LINK_CHARACTERS }),
    };
    match payload {
        Ok(payload) => {
            let link = route::url(&format!("#/lab?s={payload}"));
            let embedded = route::url(&format!("#/embed?s={payload}&panels=console,memory,timeline"));
            let frame = format!(r#"<iframe src="{embedded}" width="100%" height="560" title="Durascope"></iframe>"#);
            [copyable("share-link", link), copyable("share-embed", frame)].into_any()
        }
        Err(cause) => {
            let error = cause.at(None);
            view! { <p class="callout tone-warning"><Rich text=move || words::error(&error) /></p> }.into_any()
        }
    }
}

/// A line of text with a button that copies it.
fn copyable(label: &'static str, text: String) -> impl IntoView {
    let shown = text.clone();
    let on_click = move |_| spawn_local(copy(text.clone()));
    view! {
        <div class="row end">
            <label class="field grow small">{live(label)}<input class="input mono" readonly value=shown /></label>
            <button class="button" on:click=on_click>{live("share-copy")}</button>
        </div>
    }
}

/// Goes back to the lab that was changed last. It appears once storage has said that there is one.
#[component]
fn PreviousLabButton(keeper: Keeper, open: RwSignal<bool>) -> impl IntoView {
    let previous = RwSignal::new(None);
    spawn_local(async move {
        let record = previous_lab(keeper).await;
        // The dialog may have been closed meanwhile.
        previous.try_set(record);
    });
    move || {
        let record = previous.get()?;
        let go_back = move |_| {
            keeper.open_listed(record.clone());
            open.set(false);
        };
        Some(view! { <button class="button" on:click=go_back>{live("share-previous")}</button> })
    }
}
