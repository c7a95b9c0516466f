//! The lab page, and the same lab embedded in someone else's.

mod buffers;
mod calm;
mod chips;
mod console;
mod controls;
mod cron;
mod disk;
mod faults;
mod inspector;
mod keeper;
mod keys;
mod memory;
mod my_labs;
mod opener;
mod pages;
mod player;
mod prompt;
mod recovery;
mod replay;
mod restart;
mod risk;
mod session;
mod settings;
mod share;
mod timeline;
mod words;
mod workbench;

use leptos::prelude::*;
pub use session::{Session, Tab};
pub use settings::{PolicySelect, Settings};
use strum::IntoEnumIterator;
use wasm_bindgen::prelude::wasm_bindgen;
pub use workbench::{Panel, Workbench};

use self::{keeper::Keeper, my_labs::MyLabs, share::Share};
use super::{
    dialog::Dialog,
    handover::{Handover, Request},
    header::HeaderControls,
    i18n::{live, t},
    labs::{library, source::Source},
    reactive::{Memo, effect},
    rich::Rich,
    route::{self, Page},
};
use durascope::{Lab, Options, Profile};

const SUGGESTIONS: [&str; 3] = ["SET name grace", "BGSAVE", "INCR visits"];

/// Runs a scenario and returns the final state's fingerprint, to compare with `durascope run --fingerprint`.
#[wasm_bindgen]
pub fn fingerprint(scenario: &str) -> Result<String, String> {
    let mut lab = Lab::new(Options::new());
    lab.run_scenario(scenario).map_err(|error| error.to_string())?;
    Ok(format!("{:016x}", lab.fingerprint()))
}

/// Tracked.
pub fn profile_name(profile: Profile) -> String {
    if profile == Profile::Textbook { t!("profile-textbook") } else { format!("Redis {profile}") }
}

/// Tracked. A page hears of a new address before it is taken down, and must not take the next page's link.
fn link_for(page: Page) -> Option<String> {
    route::param("s").filter(|_| route::page() == page)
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
            (None, Some(payload)) => keeper.open(Source::Link { payload }),
            (None, None) if wants_new => keeper.open_fresh(),
            (None, None) if !keeper.has_lab.get() && keeper.progress.get().is_none() => keeper.open_usual(),
            (None, None) => {}
        }
    });
}

/// The visitor's own lab.
#[component]
pub fn LabPage() -> impl IntoView {
    let keeper = Keeper::own();
    let handover = expect_context::<Handover>();
    keeper.session.suggestions.set(SUGGESTIONS.map(str::to_owned).into());
    effect(move || open_what_is_asked(keeper, handover));
    view! {
        <h1 class="visually-hidden">{live("nav-lab")}</h1>
        <Show when=move || keeper.has_lab.get()><OwnLab keeper /></Show>
        <Replaying keeper />
    }
}

#[component]
fn OwnLab(keeper: Keeper) -> impl IntoView {
    let session = keeper.session;
    let settings = RwSignal::new(false);
    let share = RwSignal::new(false);
    let my_labs = RwSignal::new(false);

    let profile = session.memo(|lab| lab.options.profile);
    let option = move |each: Profile| {
        let is_selected = move || {
            // A switch that is cancelled leaves the profile as it was, and the list must go back to it.
            keeper.progress.track();
            profile.get() == each
        };
        view! { <option value=each.to_string() prop:selected=is_selected>{move || profile_name(each)}</option> }
    };
    let switch = move |event| {
        if let Ok(profile) = event_target_value(&event).parse() {
            keeper.switch_profile(profile);
        }
    };
    let warning =
        || library::failure().map(|_| view! { <span class="chip tone-warning">{live("labs-not-stored")}</span> });
    view! {
        <HeaderControls>
            <select class="select" aria-label=live("profile-label") on:change=switch>{Profile::iter().map(option).collect_view()}</select>
            <PolicySelect session />
            <button class="button" on:click=move |_| settings.set(true)>{live("settings-title")}</button>
            <button class="button" on:click=move |_| share.set(true)>{live("share-title")}</button>
            <button class="button" data-action="my-labs" on:click=move |_| my_labs.set(true)>{live("labs-title")}</button>
            <button class="button" on:click=move |_| keeper.open_fresh()>{live("lab-new")}</button>
            {warning}
        </HeaderControls>
        <Workbench session>
            <div class="card welcome">
                <h2>{live("welcome-title")}</h2>
                <p class="small"><Rich text=live("welcome-text") /></p>
                <a class="small" href=route::LESSONS>{live("welcome-lessons")}</a>
            </div>
        </Workbench>
        <Dialog open=settings title=live("settings-title") wide=true><Settings session /></Dialog>
        <Dialog open=share title=live("share-title") wide=true><Share keeper open=share /></Dialog>
        <Dialog open=my_labs title=live("labs-title") wide=true><MyLabs keeper open=my_labs /></Dialog>
    }
}

/// `#/embed?s=<payload>&panels=console,memory`.
#[component]
pub fn EmbedPage() -> impl IntoView {
    let keeper = Keeper::passing();
    effect(move || {
        if let Some(payload) = link_for(Page::Embed) {
            untrack(|| keeper.open(Source::Link { payload }));
        }
    });
    let panels = Memo::new(|_| {
        let named: Vec<Panel> =
            route::param("panels").unwrap_or_default().split(',').filter_map(|name| name.trim().parse().ok()).collect();
        if named.is_empty() { Panel::iter().collect() } else { named }
    });
    let whole =
        move || route::url(&route::param("s").map_or(route::LAB.to_owned(), |payload| format!("#/lab?s={payload}")));
    view! {
        <h1 class="visually-hidden">"Durascope"</h1>
        {move || view! { <Workbench session=keeper.session only=panels.get() /> }}
        <a class="embed-link small" href=whole target="_blank" rel="noopener">{live("embed-open")}</a>
        <Replaying keeper />
    }
}

#[component]
fn Replaying(keeper: Keeper) -> impl IntoView {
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
