//! The Share dialog: a link to this very step, the scenario as a file, and ways to begin again.
//!
//! A link holds the whole scenario, packed, so sharing needs no server.

use leptos::{ev, prelude::*, task::spawn_local};

use super::{
    keeper::Keeper,
    replay::opening_length,
    share_links::{Packed, ShareLinks},
    text_file::read_text,
};
use crate::{
    course::edit_from_lab,
    download::download,
    i18n::{live, t},
    labs::{library, record::Record},
    notice,
    rich::Rich,
};
use durascope::{
    Lab,
    internal::{Cause, share::MAX_LINK_CHARACTERS},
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

fn is_rewound(lab: &Lab) -> bool {
    lab.history().is_some_and(|history| lab.position() < history.frontier())
}

/// Whether the visitor has chosen the step on screen. A lab that is paused only because it was just replayed or
/// scrubbed to its end is at no step in particular.
fn is_at_chosen_step(keeper: Keeper, ends_midway: bool) -> bool {
    let session = keeper.session;
    let is_paused_on_purpose = !session.player.read_value().resumes;
    let is_special = is_paused_on_purpose || ends_midway || session.peek(is_rewound) || keeper.is_held();
    !session.playing.get() && session.showing().is_none() && is_special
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
    let is_too_long = scenario.as_ref().is_none_or(|text| text.len() > MAX_EDITABLE_BYTES);
    let text = RwSignal::new(scenario.clone().filter(|_| !is_too_long).unwrap_or_default());
    let packed = Memo::new(move |_| {
        let edited = text.read();
        // An empty box stands for the lab's own scenario, which may be too long for it.
        let shared = if edited.trim().is_empty() { scenario.as_ref() } else { Some(&*edited) };
        Packed::of(shared.ok_or(Cause::LinkTooLarge { most: MAX_LINK_CHARACTERS }.at(None))?)
    });
    let ends_midway = packed.read_untracked().as_ref().is_ok_and(|packed| packed.ends_midway);
    let opens_paused = RwSignal::new(untrack(|| is_at_chosen_step(keeper, ends_midway)));
    let stops_short = keeper.session.peek(is_rewound) && keeper.session.showing().is_none();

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
        let edited = text.get_untracked();
        let scenario = if edited.trim().is_empty() { keeper.session.scenario() } else { edited };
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
        <ShareLinks packed opens_paused />
        {stops_short.then(|| view! { <p class="callout small">{live("share-rewound")}</p> })}
        {is_too_long.then(|| view! { <p class="callout">{live("share-too-long")}</p> })}
        <label class="field small">
            {live("share-scenario")}
            <textarea class="input mono" rows="9" spellcheck="false" bind:value=text />
        </label>
        <p class="small muted share-tip"><Rich text=live("share-comments") /></p>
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

/// Writes the first draft of a lesson from the lab as it stands, and opens that on the teacher's page.
#[component]
pub fn MakeLessonButton(keeper: Keeper) -> impl IntoView {
    let make = move |_| {
        let scenario = keeper.scenario_up_to(MAX_EDITABLE_BYTES as u64);
        spawn_local(edit_from_lab(scenario, keeper.session.peek(opening_length)));
    };
    view! { <button class="button" data-action="make-lesson" on:click=make>{live("teach-make")}</button> }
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
