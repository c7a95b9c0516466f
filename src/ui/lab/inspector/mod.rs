//! The right column: tabs for the bytes of any file or of a snapshot taken now, for the keys, and for the log.

mod bytes;
mod log;
mod source;

use leptos::prelude::*;

use self::{bytes::Bytes, log::Log};
use super::{Panel, Session, Tab, keys::Keys, words, workbench::Framed};
use crate::i18n::t;
use durascope::Lab;

/// Any further files are opened from their cards.
const MAX_FILE_TABS: usize = 8;

/// What is under the tabs. All files share one pane, which stays in place when the user goes from one to another.
#[derive(Clone, Copy, PartialEq)]
enum Pane {
    Bytes,
    Keys,
    Log,
}

impl Pane {
    fn of(tab: &Tab) -> Pane {
        match tab {
            Tab::File(_) | Tab::SavedNow => Pane::Bytes,
            Tab::Keys => Pane::Keys,
            Tab::Log => Pane::Log,
        }
    }
}

/// The tabs, and what the chosen one shows.
#[component]
pub fn Inspector() -> impl IntoView {
    let session = expect_context::<Session>();
    follow_loading(session);
    let names = session.memo(Lab::file_names);
    let pane = Memo::new(move |_| Pane::of(&session.tab.read()));

    // Temporary files come and go too fast for a tab; their cards open them.
    let has_tab = move |name: &String| {
        let is_temporary = words::file(name).starts_with("temp-");
        !is_temporary || session.tab.get() == Tab::File(name.clone())
    };
    let files = move || names.get().into_iter().filter(has_tab).take(MAX_FILE_TABS).collect::<Vec<String>>();
    let file_tab = |name: String| view! { <TabButton tab=Tab::File(name) /> };
    let contents = move || match pane.get() {
        Pane::Bytes => view! { <Bytes /> }.into_any(),
        Pane::Keys => view! { <Keys /> }.into_any(),
        Pane::Log => view! { <Log /> }.into_any(),
    };
    view! {
        <Framed panel=Panel::Bytes class="card inspector">
            <div class="tabs small">
                <TabButton tab=Tab::SavedNow />
                <For each=files key=String::clone children=file_tab />
                <TabButton tab=Tab::Keys />
                <TabButton tab=Tab::Log />
            </div>
            {contents}
        </Framed>
    }
}

/// Turns to each file as the server begins to load it, unless the user is watching the keys arrive.
fn follow_loading(session: Session) {
    let loading = session.memo(|lab| lab.process().loading.map(|loading| loading.file));
    Effect::new(move || {
        let Some(name) = loading.get() else { return };
        if session.tab.get_untracked() != Tab::Keys {
            session.tab.set(Tab::File(name));
        }
    });
}

/// The button that chooses `tab`.
#[component]
fn TabButton(tab: Tab) -> impl IntoView {
    let session = expect_context::<Session>();
    let is_chosen = {
        let tab = tab.clone();
        move || *session.tab.read() == tab
    };
    let choose = {
        let tab = tab.clone();
        move |_| session.tab.set(tab.clone())
    };
    let label = move || match &tab {
        Tab::File(name) => words::short_file(name).to_owned(),
        Tab::SavedNow => t!("tab-saved-now"),
        Tab::Keys => t!("tab-keys"),
        Tab::Log => t!("tab-log"),
    };
    view! { <button aria-pressed=move || is_chosen().to_string() on:click=choose>{label}</button> }
}
