//! The page before anything is open: ways to bring a file, and samples for those who have none.

use leptos::{ev, html, prelude::*};
use strum::IntoEnumIterator;

use super::{intake, loading};
use crate::{
    dialog::Dialog,
    i18n::{live, t},
    rich::Rich,
};
use durascope::inspect::{name, paste, samples::Sample};

/// The drop zone, the samples, and the dialog for pasting.
#[component]
pub fn Start() -> impl IntoView {
    let is_pasting = RwSignal::new(false);
    let sound: Vec<Sample> = Sample::iter().filter(|sample| !sample.is_damaged()).collect();
    let damaged: Vec<Sample> = Sample::iter().filter(|sample| sample.is_damaged()).collect();
    view! {
        <div class="page open-start">
            <header class="stack">
                <h1>{live("nav-open")}</h1>
                <p class="lead">{live("open-lead")}</p>
            </header>
            <DropZone is_pasting />
            <SampleList heading="open-samples" samples=sound />
            <SampleList heading="open-samples-damaged" samples=damaged />
        </div>
        <Dialog open=is_pasting title=live("open-paste") wide=true>
            <PasteForm />
        </Dialog>
    }
}

/// The invitation to drop files, with the buttons for the other ways to bring them.
#[component]
fn DropZone(is_pasting: RwSignal<bool>) -> impl IntoView {
    let start_pasting = move |_| is_pasting.set(true);
    view! {
        <div class="drop-zone">
            // A taste of an RDB file: `REDIS`, database 0, the key `k` and the value 300.
            <p class="drop-glyph mono" aria-hidden="true">
                <span class="tint-frame">"52 45 44 49 53"</span>
                <span class="tint-opcode">"FE 00"</span>
                <span class="tint-key">"01 6B"</span>
                <span class="tint-value">"C1 2C 01"</span>
            </p>
            <h2>{live("open-drop")}</h2>
            <p class="muted"><Rich text=live("open-drop-detail") /></p>
            <div class="row">
                <Picker picks=Picks::Files />
                <Picker picks=Picks::Folder />
                <button class="button" on:click=start_pasting>{live("open-paste")}</button>
            </div>
        </div>
    }
}

/// Samples under a heading, which is given as the key of its message.
#[component]
fn SampleList(heading: &'static str, samples: Vec<Sample>) -> impl IntoView {
    let cards = samples.into_iter().map(|sample| view! { <SampleCard sample /> });
    view! {
        <section class="stack">
            <h2 class="eyebrow">{live(heading)}</h2>
            <div class="samples">{cards.collect_view()}</div>
        </section>
    }
}

/// A button that describes a sample and opens it.
#[component]
fn SampleCard(sample: Sample) -> impl IntoView {
    let id = name(sample);
    let open = move |_| loading::open_bytes(sample.files());
    view! {
        <button class="card sample" data-sample=id on:click=open>
            <strong>{move || t!(format!("sample-{id}"))}</strong>
            <span class="muted small">{move || t!(format!("sample-{id}.detail"))}</span>
        </button>
    }
}

/// What a [`Picker`] lets the user choose. No browser's dialog offers both.
#[derive(Clone, Copy, PartialEq)]
enum Picks {
    Files,
    Folder,
}

/// A button that opens the browser's dialog for choosing files, by way of a hidden input.
#[component]
fn Picker(picks: Picks) -> impl IntoView {
    let is_for_folder = picks == Picks::Folder;
    let input = NodeRef::<html::Input>::new();
    Effect::new(move || {
        if let Some(input) = input.get() {
            input.set_webkitdirectory(is_for_folder);
        }
    });
    let ask = move |_| {
        if let Some(input) = input.get_untracked() {
            input.click();
        }
    };
    let take = move |_| {
        let Some(input) = input.get_untracked() else { return };
        let sources = intake::picked(input.files());
        // Otherwise choosing the same file again would be no change.
        input.set_value("");
        loading::open(async { sources });
    };
    let kind = if is_for_folder { "folder" } else { "files" };
    view! {
        <button class="button" class:primary=!is_for_folder on:click=ask>
            {move || t!(if is_for_folder { "open-pick-folder" } else { "open-pick-files" })}
        </button>
        <input node_ref=input type="file" multiple hidden data-pick=kind on:change=take />
    }
}

/// A field for bytes written as text, such as a hex dump, which are then opened as a file.
#[component]
fn PasteForm() -> impl IntoView {
    let text = RwSignal::new(String::new());
    // The number of the line that could not be read when the form was last submitted.
    let bad_line = RwSignal::new(None);
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        match paste::read(&text.read_untracked()) {
            Ok(bytes) => loading::open_bytes([("pasted", bytes)]),
            Err(paste::BadLine(line)) => bad_line.set(Some(line)),
        }
    };
    let forget_complaint = move |_| bad_line.set(None);
    let complaint = move || bad_line.get().map(|line| t!("open-paste-bad", line));
    view! {
        <form class="stack" on:submit=submit>
            <label class="field">
                <span><Rich text=live("open-paste-label") /></span>
                <textarea
                    class="input mono"
                    rows="9"
                    autofocus
                    spellcheck="false"
                    placeholder="00000000: 5245 4449 5330 3030 39fa 0972 6564 6973  REDIS0009..redis"
                    aria-invalid=move || bad_line.get().is_some().to_string()
                    on:input=forget_complaint
                    bind:value=text
                ></textarea>
            </label>
            <p class="toned tone-danger" role="alert">{complaint}</p>
            <div class="dialog-actions"><button class="button primary">{live("open-paste-go")}</button></div>
        </form>
    }
}
