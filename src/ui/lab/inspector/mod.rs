//! The right column: any file or a snapshot taken now, the keys, or the log.

mod files;
mod keys;
mod log;

use leptos::prelude::*;

pub use self::files::Files;
use self::{files::ReadOffer, keys::Keys, log::Log};
use super::{Session, Tab, words};
use crate::{
    bytes::{ByteViewer, ModeTabs},
    figure::LiveFigure,
    i18n::{live, t},
};
use durascope::Lab;

/// What is chosen, and the controls that choose it.
#[component]
pub fn Inspector(
    /// Buttons, for the end of the heading.
    children: Children,
) -> impl IntoView {
    let session = expect_context::<Session>();
    let files = expect_context::<Files>();
    let viewer = files.viewer;
    let figure = LiveFigure::new("file-layout", viewer.figure);
    let is_keys = Memo::new(move |_| *session.tab.read() == Tab::Keys);
    let is_log = Memo::new(move |_| *session.tab.read() == Tab::Log);
    let is_folded = Memo::new(move |_| is_keys.get() || is_log.get());
    view! {
        <div class="inspector">
            <ByteViewer viewer figure is_folded>
                <Chooser />
                <Show when=move || !is_folded.get()>
                    <ModeTabs mode=viewer.mode />
                </Show>
                {children()}
            </ByteViewer>
            {move || is_keys.get().then(Keys)}
            {move || is_log.get().then(Log)}
            <Show when=move || !is_folded.get()>
                <ReadOffer files />
            </Show>
        </div>
    }
}

/// The column's title, which is also the list of all that it can show.
#[component]
fn Chooser() -> impl IntoView {
    let session = expect_context::<Session>();
    let file_names = session.memo(Lab::file_names);
    let tabs = Memo::new(move |_| tabs_for(file_names.get(), session.tab.get()));
    let choose = move |event| {
        let value = event_target_value(&event);
        if let Some(tab) = tabs.get_untracked().into_iter().find(|tab| value_of(tab) == value) {
            session.tab.set(tab);
        }
    };
    let option = move |tab: Tab| {
        let value = value_of(&tab);
        let tab = StoredValue::new(tab);
        let is_chosen = move || *session.tab.read() == *tab.read_value();
        view! { <option value=value prop:selected=is_chosen>{move || label_of(&tab.read_value())}</option> }
    };
    view! {
        <select class="select small chooser" data-shown aria-label=live("layout-shown") on:change=choose>
            <For each=move || tabs.get() key=value_of children=option />
        </select>
    }
}

/// A file that is chosen stays on the list when it is gone, or before it is there.
fn tabs_for(file_names: Vec<String>, chosen: Tab) -> Vec<Tab> {
    let mut tabs = vec![Tab::SavedNow];
    tabs.extend(file_names.into_iter().map(Tab::File));
    if matches!(chosen, Tab::File(_)) && !tabs.contains(&chosen) {
        tabs.push(chosen);
    }
    tabs.extend([Tab::Keys, Tab::Log]);
    tabs
}

fn value_of(tab: &Tab) -> String {
    match tab {
        Tab::File(name) => format!("file:{name}"),
        Tab::SavedNow => "saved-now".to_owned(),
        Tab::Keys => "keys".to_owned(),
        Tab::Log => "log".to_owned(),
    }
}

fn label_of(tab: &Tab) -> String {
    match tab {
        Tab::File(name) => words::short_file(name).to_owned(),
        Tab::SavedNow => t!("layout-saved-now"),
        Tab::Keys => t!("layout-keys"),
        Tab::Log => t!("layout-log"),
    }
}
