//! The lab page, and the same lab embedded in someone else's.
//!
//! - [`player`] moves a lab at a pace that can be watched, and [`session`] tells the panels when it has moved.
//! - [`workbench`] lays the panels out. Most other modules here are one panel or one dialog each.
//! - [`keeper`] has the lab on screen stored, and [`opener`] puts another in its place.
//! - [`arrival`] says how a shared lab opens, and [`caption`] shows its comments.

mod arrival;
mod caption;
mod chips;
mod chores;
mod console;
mod console_rows;
mod controls;
mod faults;
mod figures;
mod inspector;
mod keeper;
mod memory;
mod menu;
mod moments;
mod my_labs;
mod news;
mod opener;
mod pace;
mod player;
mod prompt;
mod recovery;
mod replay;
mod restart;
mod risk;
mod session;
mod settings;
mod share;
mod share_links;
mod status;
pub mod text_file;
mod throttled;
mod trail;
mod watching;
mod words;
mod workbench;

use leptos::prelude::*;
pub use menu::{LabMenu, SettingsDialog};
pub use session::{Session, Tab};
pub use share_links::Copyable;
use strum::IntoEnumIterator;
use wasm_bindgen::prelude::wasm_bindgen;
pub use workbench::{Panel, Subject, Workbench};

use self::{
    caption::Caption,
    keeper::Keeper,
    my_labs::MyLabs,
    share::{MakeLessonButton, Share},
};
use super::{
    dialog::Dialog,
    handover::{Handover, Request},
    header::HeaderControls,
    i18n::{live, t},
    labs::{library, source::Source},
    route::{self, Page},
};
use durascope::{Lab, Options, Profile};

/// What the console of the visitor's own lab offers to run.
const SUGGESTIONS: [&str; 3] = ["SET name grace", "BGSAVE", "INCR visits"];

/// Runs a scenario and returns the final state's fingerprint, to compare with `durascope run --fingerprint`.
#[wasm_bindgen]
pub fn fingerprint(scenario: &str) -> Result<String, String> {
    let mut lab = Lab::new(Options::new());
    lab.run_scenario(scenario).map_err(|error| error.to_string())?;
    Ok(format!("{:016x}", lab.fingerprint()))
}

/// What the page calls a profile. Tracked.
pub fn profile_name(profile: Profile) -> String {
    if profile == Profile::Textbook { t!("profile-textbook") } else { format!("Redis {profile}") }
}

/// The link in the address, if the address is that of `page`. Tracked.
///
/// A page hears of a new address before it is taken down, and must not take the next page's link.
fn link_for(page: Page) -> Option<Source> {
    let payload = route::param("s").filter(|_| route::page() == page)?;
    let paused = route::param("paused").map(|answer| answer != "no");
    Some(Source::Link { payload, paused })
}

/// The query that [`link_for`] reads. The payload is last, so that a link that was cut short is found out.
fn link_query(payload: &str, paused: Option<bool>) -> String {
    match paused {
        Some(true) => format!("paused=yes&s={payload}"),
        Some(false) => format!("paused=no&s={payload}"),
        None => format!("s={payload}"),
    }
}

/// Opens what the address or another page asks for, or else the visitor's usual lab.
fn open_what_is_asked(keeper: Keeper, handover: Handover) {
    let request = handover.take();
    let link = link_for(Page::Lab);
    let wants_new = route::param("new").is_some() && route::page() == Page::Lab;
    untrack(|| {
        // What the address asked for leaves it, or a reload would undo all that was done since.
        if link.is_some() || wants_new {
            route::replace(route::LAB);
        }
        match (request, link) {
            (Some(Request::Start { profile, files, appendonly }), _) => keeper.open_files(profile, files, appendonly),
            (Some(Request::Scenario(text)), _) => keeper.open(Source::Scenario { text }),
            (None, Some(link)) => keeper.open(link),
            (None, None) if wants_new => keeper.open_fresh(),
            (None, None) => {
                let is_opening = keeper.progress.get().is_some();
                if !keeper.has_lab.get() && !is_opening {
                    keeper.open_usual();
                }
            }
        }
    });
}

/// The visitor's own lab.
#[component]
pub fn LabPage() -> impl IntoView {
    let keeper = Keeper::own();
    let handover = expect_context::<Handover>();
    keeper.session.suggestions.set(SUGGESTIONS.map(str::to_owned).into());
    Effect::new(move || open_what_is_asked(keeper, handover));
    view! {
        <h1 class="visually-hidden">{live("nav-lab")}</h1>
        <Show when=move || keeper.has_lab.get()><OwnLab keeper /></Show>
        <ReplayProgress keeper />
    }
}

/// The workbench, its controls in the page's header, and the dialogs that they open.
#[component]
fn OwnLab(keeper: Keeper) -> impl IntoView {
    let session = keeper.session;
    let is_settings_open = RwSignal::new(false);
    let is_share_open = RwSignal::new(false);
    let is_my_labs_open = RwSignal::new(false);

    let open_share = move |_| is_share_open.set(true);
    let open_my_labs = move |_| is_my_labs_open.set(true);
    let open_fresh = move |_| keeper.open_fresh();
    let storage_warning = || {
        let has_failed = library::failure().is_some();
        has_failed.then(|| view! { <span class="chip tone-warning">{live("labs-not-stored")}</span> })
    };
    view! {
        <HeaderControls>
            {storage_warning}
            <LabMenu session keeper is_settings_open>
                <button class="button" data-action="my-labs" on:click=open_my_labs>{live("labs-title")}</button>
                <button class="button" data-action="new-lab" on:click=open_fresh>{live("lab-new")}</button>
                <MakeLessonButton keeper />
            </LabMenu>
            <button class="button" data-action="share" on:click=open_share>{live("share-title")}</button>
        </HeaderControls>
        <Workbench session><Caption keeper /></Workbench>
        <SettingsDialog session open=is_settings_open />
        <Dialog open=is_share_open title=live("share-title") wide=true><Share keeper open=is_share_open /></Dialog>
        <Dialog open=is_my_labs_open title=live("labs-title") wide=true><MyLabs keeper open=is_my_labs_open /></Dialog>
    }
}

/// A lab for another site's frame, which stores nothing: `#/embed?s=<payload>&panels=console,memory`.
#[component]
pub fn EmbedPage() -> impl IntoView {
    let keeper = Keeper::unstored();
    Effect::new(move || {
        if let Some(link) = link_for(Page::Embed) {
            untrack(|| keeper.open(link));
        }
    });
    let panels = Memo::new(|_| panels_asked_for());
    let workbench = move || {
        let only = panels.get();
        let has_pause = !only.contains(&Panel::Timeline);
        view! { <Workbench session=keeper.session only><Caption keeper has_pause /></Workbench> }
    };
    view! {
        <h1 class="visually-hidden">"Durascope"</h1>
        {workbench}
        <a class="embed-link small" href=whole_lab_url target="_blank" rel="noopener">{live("embed-open")}</a>
        <ReplayProgress keeper />
    }
}

/// The panels that the address names, or all of them if it names none that exists. Tracked.
fn panels_asked_for() -> Vec<Panel> {
    let names = route::param("panels").unwrap_or_default();
    let panels: Vec<Panel> = names.split(',').filter_map(|name| name.trim().parse().ok()).collect();
    if panels.is_empty() { Panel::iter().collect() } else { panels }
}

/// Where the embedded lab opens on a page of its own. Tracked.
fn whole_lab_url() -> String {
    match link_for(Page::Embed) {
        Some(Source::Link { payload, paused }) => route::url(&format!("#/lab?{}", link_query(&payload, paused))),
        _ => route::url(route::LAB),
    }
}

/// How far the opening of a lab has got, with a button to give it up. It covers the page meanwhile.
#[component]
fn ReplayProgress(keeper: Keeper) -> impl IntoView {
    view! {
        <Show when=move || keeper.progress.read().is_some()>
            <div class="replaying">
                <div class="card roomy stack" role="status">
                    <strong>{live("keep-replaying")}</strong>
                    <progress max="1" value=move || keeper.progress.get().unwrap_or(0.0) aria-label=live("working") />
                    <button class="button" on:click=move |_| keeper.cancel()>{live("cancel")}</button>
                </div>
            </div>
        </Show>
    }
}
