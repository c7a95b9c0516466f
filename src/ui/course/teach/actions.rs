//! What can be done with the draft: try it, take it away, or put another in its place.

use durascope::{
    course::own::{self, link},
    internal::share::MAX_LINK_CHARACTERS,
};
use leptos::prelude::*;

use super::{Examination, draft};
use crate::{
    course::guest::{Origin, intake::Picker},
    dialog::Dialog,
    download::download,
    i18n::{live, t},
    lab::Copyable,
    rich::Rich,
    route,
};

/// The most characters of a title that go into a file's name.
const MAX_NAME_CHARACTERS: usize = 40;

/// The buttons above the editor, and the dialogs that they open.
#[component]
pub(super) fn Actions(examination: Examination) -> impl IntoView {
    let is_share_open = RwSignal::new(false);
    let is_new_open = RwSignal::new(false);
    // Not while a report is awaited: the lesson's page examines the text too.
    let is_unplayable =
        move || examination.is_held.get() || (examination.is_current.get() && !examination.is_playable());
    let try_it = |_| route::navigate(&Origin::Draft.route());
    let save = |_| {
        let text = untrack(draft::tracked_text);
        download(&file_name(&text), text.as_bytes());
    };
    view! {
        <div class="row">
            <button class="button" data-action="new-lesson" on:click=move |_| is_new_open.set(true)>
                {live("teach-new")}
            </button>
            <Picker />
            <button class="button" data-action="download-lesson" on:click=save>{live("teach-download")}</button>
            <button
                class="button"
                data-action="share-lesson"
                disabled=is_unplayable
                on:click=move |_| is_share_open.set(true)
            >
                {live("teach-share")}
            </button>
            <button class="button primary" data-action="try-lesson" disabled=is_unplayable on:click=try_it>
                {live("teach-try")}
            </button>
        </div>
        <Dialog open=is_new_open title=live("teach-new-title")><Beginnings open=is_new_open /></Dialog>
        <Dialog open=is_share_open title=live("teach-share-title") wide=true><Sharing /></Dialog>
    }
}

/// The name that a lesson is downloaded under, from its title.
fn file_name(text: &str) -> String {
    let title = own::title_of(text).unwrap_or_default().to_lowercase();
    let words: Vec<&str> = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let name: String = words.join("-").chars().take(MAX_NAME_CHARACTERS).collect();
    if name.is_empty() { "lesson.toml".to_owned() } else { format!("{name}.toml") }
}

/// The other texts that the draft can be: the example, a lab's, or one that was replaced.
#[component]
fn Beginnings(open: RwSignal<bool>) -> impl IntoView {
    let take = move |text: String| {
        open.set(false);
        draft::replace(text);
    };
    let earlier_button = move |text: String| {
        let title = own::title_of(&text).unwrap_or_else(|| t!("teach-untitled"));
        let label = t!("teach-earlier-draft", title, lines = text.lines().count());
        view! { <li><button class="link" data-earlier-draft on:click=move |_| take(text.clone())>{label}</button></li> }
    };
    let earlier = untrack(draft::earlier);
    let has_earlier = !earlier.is_empty();
    view! {
        <p>
            <button class="button" data-action="example" on:click=move |_| take(untrack(draft::example).to_owned())>
                {live("teach-example")}
            </button>
        </p>
        <p><Rich text=live("teach-from-lab") />" "<a href=route::LAB>{live("teach-to-lab")}</a></p>
        <section class="stack" hidden=!has_earlier>
            <h3>{live("teach-earlier")}</h3>
            <ul class="teach-earlier">{earlier.into_iter().map(earlier_button).collect_view()}</ul>
        </section>
    }
}

/// The three ways to get the lesson to learners.
#[component]
fn Sharing() -> impl IntoView {
    let text = untrack(draft::tracked_text);
    let name = file_name(&text);
    let payload = link::pack(&text).ok().filter(|payload| link::is_fit_to_send(payload));
    let link = match payload {
        Some(payload) => {
            let address = Signal::stored(route::url(&Origin::Link(payload).route()));
            view! {
                <div class="stack share-link">
                    <Copyable label="teach-link" text=address />
                    <p class="small muted">{live("teach-link-about")}</p>
                </div>
            }
            .into_any()
        }
        None => {
            let refusal = || t!("teach-link-too-long", most = MAX_LINK_CHARACTERS);
            view! { <p class="callout tone-warning" role="status">{refusal}</p> }.into_any()
        }
    };
    let to_do = own::draft::places_to_fill(&text);
    view! {
        {(to_do > 0).then(|| view! { <p class="callout tone-warning">{move || t!("teach-to-do", count = to_do)}</p> })}
        {link}
        <p><Rich text=live("teach-share-file") /></p>
        <p><Rich text=move || t!("teach-share-site", name = name) /></p>
    }
}
