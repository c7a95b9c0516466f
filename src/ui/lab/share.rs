//! The Share dialog: a link to this very step, the scenario as a file, and ways to begin again.

use leptos::{ev, prelude::*, task::spawn_local};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::{keeper::Keeper, opener::report_refusal, words};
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
        share::{LONGEST_LINK, pack},
        text::decode,
    },
};

const MAX_IMPORT_BYTES: f64 = (256 << 20) as f64;
/// Packing a longer scenario takes a noticeable time, and it would hardly fit in a link.
const MAX_LINKED_LENGTH: u64 = 8 << 20;
/// A text box that holds more is slow to open and to type in.
const MAX_EDITABLE_BYTES: usize = 500_000;

#[wasm_bindgen]
extern "C" {
    /// The browser knows GBK, which saves the page from carrying its tables.
    type TextDecoder;
    #[wasm_bindgen(constructor)]
    fn new(label: &str) -> TextDecoder;
    #[wasm_bindgen(method)]
    fn decode(this: &TextDecoder, bytes: &[u8]) -> String;
}

fn from_gbk(bytes: &[u8]) -> Option<String> {
    Some(TextDecoder::new("gbk").decode(bytes))
        .filter(|text| !text.contains(char::REPLACEMENT_CHARACTER))
        .inspect(|_| notice::info(t!("share-gbk")))
}

async fn import(keeper: Keeper, file: web_sys::File) {
    let read = if file.size() <= MAX_IMPORT_BYTES { JsFuture::from(file.array_buffer()).await.ok() } else { None };
    match read.map(|buffer| decode(&js_sys::Uint8Array::new(&buffer).to_vec(), from_gbk)) {
        Some(Ok(text)) => keeper.open_text(text, file.name().trim_end_matches(".txt").to_owned()),
        Some(Err(error)) => report_refusal(&error),
        None => notice::error(t!("share-unreadable", name = file.name())),
    }
}

/// The contents of the dialog.
#[component]
pub fn Share(keeper: Keeper, open: RwSignal<bool>) -> impl IntoView {
    let scenario = keeper.scenario_up_to(MAX_LINKED_LENGTH);
    let payload = scenario.as_deref().map_or(Err(Cause::LinkTooLarge { most: LONGEST_LINK }), pack);
    let copy = |text: String| {
        spawn_local(async move {
            // There is no clipboard on a page that is not served securely.
            let clipboard = Some(window().navigator().clipboard()).filter(|clipboard| !clipboard.is_undefined());
            let copied = match clipboard {
                Some(clipboard) => JsFuture::from(clipboard.write_text(&text)).await.is_ok(),
                None => false,
            };
            notice::info(if copied { t!("share-copied") } else { t!("share-copy-by-hand") });
        });
    };
    let copyable = move |label: &'static str, text: String| {
        view! {
            <div class="row end">
                <label class="field grow small">{live(label)}<input class="input mono" readonly value=text.clone() /></label>
                <button class="button" on:click=move |_| copy(text.clone())>{live("share-copy")}</button>
            </div>
        }
    };
    let links = match payload {
        Ok(payload) => {
            let embedded = route::url(&format!("#/embed?s={payload}&panels=console,memory,timeline"));
            let frame =
                format!("<iframe src=\"{embedded}\" width=\"100%\" height=\"560\" title=\"Durascope\"></iframe>");
            [copyable("share-link", route::url(&format!("#/lab?s={payload}"))), copyable("share-embed", frame)]
                .into_any()
        }
        Err(cause) => {
            view! { <p class="callout tone-warning"><Rich text=move || words::error(&cause.clone().at(None)) /></p> }
                .into_any()
        }
    };
    let editable = scenario.filter(|text| text.len() <= MAX_EDITABLE_BYTES);
    let is_too_long = editable.is_none();
    let text = RwSignal::new(editable.unwrap_or_default());
    let replay = move |_| {
        let text = text.get_untracked();
        if text.trim().is_empty() {
            return notice::info(t!("share-nothing-to-replay"));
        }
        keeper.open_text(text, t!("labs-name-text"));
        open.set(false);
    };
    let export = move |_| download("scenario.txt", keeper.session.peek(Lab::scenario).unwrap_or_default().as_bytes());
    let pick = move |event: ev::Event| {
        if let Some(file) = event_target::<web_sys::HtmlInputElement>(&event).files().and_then(|files| files.get(0)) {
            spawn_local(import(keeper, file));
        }
        open.set(false);
    };
    let previous = RwSignal::new(None);
    spawn_local(async move { _ = previous.try_set(previous_lab(keeper).await) });
    let back = move |record: Record| {
        let go_back = move |_| {
            keeper.open_listed(record.clone());
            open.set(false);
        };
        view! { <button class="button" on:click=go_back>{live("share-previous")}</button> }
    };
    view! {
        {links}
        {is_too_long.then(|| view! { <p class="callout">{live("share-too-long")}</p> })}
        <label class="field small">{live("share-scenario")}<textarea class="input mono" rows="9" spellcheck="false" bind:value=text /></label>
        <div class="row">
            <button class="button" on:click=replay>{live("share-replay")}</button>
            <button class="button" data-download="scenario.txt" on:click=export>{live("share-export")}</button>
            <label class="button picker">{live("share-import")}<input class="visually-hidden" type="file" on:change=pick /></label>
            {move || previous.get().map(back)}
        </div>
    }
}

/// The lab that was changed last, other than the one on screen.
async fn previous_lab(keeper: Keeper) -> Option<Record> {
    let mut records = library::list().await.into_iter().map(|lab| lab.record);
    records.find(|record| record.set_aside.is_none() && keeper.id().as_ref() != Some(&record.id))
}
