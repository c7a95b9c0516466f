//! The page before anything is open: ways to bring a file, and samples.

use leptos::{ev, html, prelude::*};
use strum::IntoEnumIterator;

use super::{intake, loading};
use crate::{
    dialog::Dialog,
    i18n::{live, t},
    reactive::effect,
    rich::Rich,
};
use durascope::inspect::{name, paste, samples::Sample};

#[component]
pub fn Start() -> impl IntoView {
    let is_pasting = RwSignal::new(false);
    let samples = |heading: &'static str, damaged: bool| {
        let card = |sample: Sample| {
            let key = move |attribute: &str| format!("sample-{}{attribute}", name(sample));
            view! {
                <button class="card sample" data-sample=name(sample) on:click=move |_| loading::open_bytes(sample.files())>
                    <strong>{move || t!(key(""))}</strong>
                    <span class="muted small">{move || t!(key(".detail"))}</span>
                </button>
            }
        };
        view! {
            <section class="stack">
                <h2 class="eyebrow">{move || t!(heading)}</h2>
                <div class="samples">{Sample::iter().filter(|sample| sample.is_damaged() == damaged).map(card).collect_view()}</div>
            </section>
        }
    };

    view! {
        <div class="page open-start">
            <header class="stack">
                <h1>{live("nav-open")}</h1>
                <p class="lead">{live("open-lead")}</p>
            </header>
            <div class="drop-zone">
                <p class="drop-glyph mono" aria-hidden="true">
                    <span class="tint-frame">"52 45 44 49 53"</span>
                    <span class="tint-opcode">"FE 00"</span>
                    <span class="tint-key">"01 6B"</span>
                    <span class="tint-value">"C1 2C 01"</span>
                </p>
                <h2>{live("open-drop")}</h2>
                <p class="muted"><Rich text=live("open-drop-detail") /></p>
                <div class="row">
                    <Picker folder=false />
                    <Picker folder=true />
                    <button class="button" on:click=move |_| is_pasting.set(true)>{live("open-paste")}</button>
                </div>
            </div>
            {samples("open-samples", false)}
            {samples("open-samples-damaged", true)}
        </div>
        <Dialog open=is_pasting title=live("open-paste") wide=true>
            <Paste />
        </Dialog>
    }
}

#[component]
fn Picker(folder: bool) -> impl IntoView {
    let input = NodeRef::<html::Input>::new();
    let take = move |_| {
        let Some(input) = input.get_untracked() else { return };
        let files = intake::picked(input.files());
        // Otherwise choosing the same file again would be no change.
        input.set_value("");
        loading::open(async { files });
    };
    effect(move || input.get().into_iter().for_each(|input| input.set_webkitdirectory(folder)));
    view! {
        <button class="button" class:primary=!folder on:click=move |_| input.get_untracked().into_iter().for_each(|input| input.click())>
            {move || t!(if folder { "open-pick-folder" } else { "open-pick-files" })}
        </button>
        <input node_ref=input type="file" multiple hidden data-pick=if folder { "folder" } else { "files" } on:change=take />
    }
}

#[component]
fn Paste() -> impl IntoView {
    let (text, bad_line) = (RwSignal::new(String::new()), RwSignal::new(None));
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        match paste::read(&text.read_untracked()) {
            Ok(bytes) => loading::open_bytes([("pasted", bytes)]),
            Err(paste::BadLine(line)) => bad_line.set(Some(line)),
        }
    };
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
                    on:input=move |_| bad_line.set(None)
                    bind:value=text
                ></textarea>
            </label>
            <p class="toned tone-danger" role="alert">{move || bad_line.get().map(|line| t!("open-paste-bad", line))}</p>
            <div class="dialog-actions"><button class="button primary">{live("open-paste-go")}</button></div>
        </form>
    }
}
