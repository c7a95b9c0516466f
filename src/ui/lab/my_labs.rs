//! The "My labs" dialog, which is the only place where a lab can be removed.
//!
//! Deleting and renaming ask for no confirmation, since both can be undone.

use std::cell::RefCell;

use js_sys::{Date, Object, Reflect};
use leptos::{ev, html, prelude::*};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;

use super::{keeper::Keeper, profile_name};
use crate::{
    i18n::{self, live, t},
    labs::{
        library::{self, Listed},
        record::{Record, SetAside, StoredLab},
    },
    notice, units,
};

/// The longest name that can be typed.
const MAX_NAME_CHARS: usize = 100;

/// What is needed to take back one edit of the list.
enum Undo {
    Delete(StoredLab),
    Rename { id: String, old_name: String },
}

thread_local! {
    /// Latest last. It lasts as long as the page, so closing the dialog makes nothing final.
    static UNDO: RefCell<Vec<Undo>> = RefCell::default();
}

/// The dialog's state, and what its buttons do. Each signal may be gone by the time that storage answers.
#[derive(Clone, Copy)]
struct List {
    keeper: Keeper,
    /// Whether the dialog is open.
    open: RwSignal<bool>,
    /// `None` until it has been read.
    labs: RwSignal<Option<Vec<Listed>>>,
    undo_button: NodeRef<html::Button>,
    root: NodeRef<html::Div>,
}

impl List {
    /// Reads the list again, with the latest change to the lab on screen.
    async fn refresh(self) {
        self.keeper.save_all();
        self.labs.try_set(Some(library::list().await));
    }

    /// Does `work`, and then shows the list as it has become.
    fn run(self, work: impl Future<Output = ()> + 'static) {
        spawn_local(async move {
            work.await;
            self.refresh().await;
            request_animation_frame(move || self.recover_focus());
        });
    }

    /// The button that was pressed may have gone with its row, and the keyboard needs somewhere to go on from.
    fn recover_focus(self) {
        let Some(root) = self.root.try_get_untracked().flatten() else { return };
        let is_focus_lost = document().active_element().is_none_or(|focused| focused.tag_name() == "BODY");
        if !is_focus_lost {
            return;
        }
        match self.undo_button.get_untracked() {
            Some(button) if button.is_connected() => _ = button.focus(),
            _ => _ = root.focus(),
        }
    }

    /// Returns whether the name was stored. If not, the visitor has been told.
    async fn set_name(self, id: &str, name: &str) -> bool {
        let result = library::rename(id, name).await;
        match result {
            Ok(()) => self.keeper.renamed(id, name),
            Err(error) => notice::error(error),
        }
        result.is_ok()
    }

    async fn rename(self, record: Record, name: String) {
        if name.is_empty() || name == record.name {
            return;
        }
        let is_renamed = self.set_name(&record.id, &name).await;
        if is_renamed {
            UNDO.with_borrow_mut(|undo| undo.push(Undo::Rename { id: record.id, old_name: record.name }));
        }
    }

    async fn delete(self, id: String) {
        // Left on screen, it would be stored again at its next change.
        if self.keeper.id().as_ref() == Some(&id) {
            self.keeper.open_fresh();
        }
        match library::delete(&id).await {
            Ok(Some(lab)) => UNDO.with_borrow_mut(|undo| undo.push(Undo::Delete(lab))),
            Ok(None) => {}
            Err(error) => notice::error(error),
        }
    }

    async fn undo(self) {
        match UNDO.with_borrow_mut(Vec::pop) {
            Some(Undo::Delete(lab)) => library::restore(lab).await,
            Some(Undo::Rename { id, old_name }) => _ = self.set_name(&id, &old_name).await,
            None => {}
        }
    }
}

/// Says what Undo would take back. Tracked.
fn last_edit() -> Option<String> {
    UNDO.with_borrow(|undo| match undo.last()? {
        Undo::Delete(lab) => Some(t!("labs-deleted", name = lab.record.name)),
        Undo::Rename { old_name, .. } => Some(t!("labs-renamed", name = old_name)),
    })
}

/// A date and time in the page's language. Tracked.
fn show_time(unix_ms: u64) -> String {
    let options = Object::new();
    _ = Reflect::set(&options, &"dateStyle".into(), &"medium".into());
    _ = Reflect::set(&options, &"timeStyle".into(), &"short".into());
    Date::new(&(unix_ms as f64).into()).to_locale_string(i18n::language().tag(), &options).into()
}

/// The profile, time and size of a lab. Tracked.
fn facts(record: &Record) -> String {
    let mut facts = Vec::new();
    if let Ok(profile) = record.profile.parse() {
        facts.push(profile_name(profile));
    }
    facts.push(show_time(record.changed_ms));
    facts.push(units::bytes(record.length));
    facts.join(" · ")
}

/// The contents of the My labs dialog.
#[component]
pub fn MyLabs(keeper: Keeper, open: RwSignal<bool>) -> impl IntoView {
    let list = List { keeper, open, labs: RwSignal::new(None), undo_button: NodeRef::new(), root: NodeRef::new() };
    spawn_local(list.refresh());
    // The visitor may have been working in another tab.
    let on_return = window_event_listener(ev::focus, move |_| spawn_local(list.refresh()));
    on_cleanup(move || on_return.remove());

    let edit = Memo::new(move |_| {
        list.labs.track();
        last_edit()
    });
    let labs = move || list.labs.get().unwrap_or_default();
    let is_empty = move || list.labs.read().as_ref().is_some_and(Vec::is_empty);
    let is_loading = move || list.labs.read().is_none().to_string();
    // A row is drawn again if anything about its lab has changed.
    let key = |lab: &Listed| (lab.record.to_json(), lab.is_stored);
    view! {
        <div class="my-labs stack" node_ref=list.root tabindex="-1" aria-busy=is_loading>
            <p class="small muted">{live("labs-about")}</p>
            <div class="labs-undo" role="status">
                <Show when=move || edit.read().is_some()>
                    <div class="callout row">
                        <span>{move || edit.get()}</span>
                        <button class="button push" node_ref=list.undo_button on:click=move |_| list.run(list.undo())>
                            {live("labs-undo")}
                        </button>
                    </div>
                </Show>
            </div>
            <Show when=is_empty><p class="callout">{live("labs-empty")}</p></Show>
            <ul><For each=labs key children=move |lab: Listed| view! { <Row list lab /> } /></ul>
        </div>
    }
}

/// One lab: its name, what is known of it, and what can be done with it.
#[component]
fn Row(list: List, lab: Listed) -> impl IntoView {
    let Listed { record, is_stored } = lab;
    let id = record.id.clone();
    let name = record.name.clone();
    let set_aside = record.set_aside;
    let is_understood = record.is_understood();
    let last_action = record.last_action.clone();
    let is_current = list.keeper.id().as_ref() == Some(&id);
    let record = StoredValue::new(record);
    let is_renaming = RwSignal::new(false);

    let details = is_understood.then(|| {
        view! {
            <p class="small muted">{move || facts(&record.read_value())}</p>
            <p class="small lab-last">
                <span class="muted">{live("labs-last-action")}</span>" "<code>{last_action}</code>
            </p>
        }
    });
    view! {
        <li data-lab=id aria-current=is_current.then_some("true")>
            <div class="lab-about">
                <div class="row">
                    <h3 hidden=is_renaming>{name}</h3>
                    <Show when=move || is_renaming.get()><NameForm list record=record.get_value() is_renaming /></Show>
                    {is_current.then(|| view! { <span class="chip tone-accent">{live("labs-current")}</span> })}
                    {(!is_stored).then(|| view! { <span class="chip tone-warning">{live("labs-not-stored")}</span> })}
                    {set_aside.map(|_| view! { <span class="chip tone-warning">{live("labs-set-aside")}</span> })}
                </div>
                {details}
                {set_aside.map(|reason| view! { <p class="small">{move || t!(format!("labs-aside-{reason}"))}</p> })}
            </div>
            <RowButtons list record is_renaming />
        </li>
    }
}

/// What can be done with a lab. Any can be downloaded, and any but a newer release's deleted.
#[component]
fn RowButtons(list: List, record: StoredValue<Record>, is_renaming: RwSignal<bool>) -> impl IntoView {
    let name = record.read_value().name.clone();
    let set_aside = record.read_value().set_aside;
    let is_understood = record.read_value().is_understood();
    let can_delete = set_aside != Some(SetAside::Newer);
    let open_label = if set_aside.is_some() { "labs-try-again" } else { "labs-open" };

    let open = move |_| {
        list.keeper.open_listed(record.get_value());
        list.open.set(false);
    };
    let rename = move |_| is_renaming.set(true);
    let copy = move |_| list.run(library::copy(record.get_value().id));
    let download = move |_| spawn_local(library::download_stored(record.get_value().id));
    let delete = move |_| list.run(list.delete(record.get_value().id));
    view! {
        <div class="row" role="group" aria-label=name>
            {is_understood.then(|| view! {
                <button class="button" on:click=open>{live(open_label)}</button>
                <button class="button quiet" data-action="rename" on:click=rename>{live("labs-rename")}</button>
                <button class="button quiet" on:click=copy>{live("labs-copy")}</button>
            })}
            <button class="button quiet" on:click=download>{live("labs-download")}</button>
            {can_delete.then(|| view! {
                <button class="button quiet danger" on:click=delete>{live("labs-delete")}</button>
            })}
        </div>
    }
}

/// Takes the place of a lab's name while it is being changed. It then hands the focus back to the Rename button.
#[component]
fn NameForm(list: List, record: Record, is_renaming: RwSignal<bool>) -> impl IntoView {
    let input = NodeRef::<html::Input>::new();
    Effect::new(move || {
        if let Some(input) = input.get() {
            _ = input.focus();
            input.select();
        }
    });
    let name = RwSignal::new(record.name.clone());
    let close = move || {
        let row = input.get_untracked().and_then(|input| input.closest("li").ok()?);
        if let Some(button) = row.and_then(|row| row.query_selector("[data-action=rename]").ok()?) {
            _ = button.unchecked_into::<web_sys::HtmlElement>().focus();
        }
        is_renaming.set(false);
    };
    let record = StoredValue::new(record);
    let save = move || {
        list.run(list.rename(record.get_value(), name.get_untracked().trim().to_owned()));
        close();
    };
    let on_key = move |event: ev::KeyboardEvent| {
        if event.is_composing() {
            return;
        }
        match event.key().as_str() {
            "Enter" => save(),
            "Escape" => close(),
            _ => return,
        }
        // Escape would otherwise close the whole dialog, and Enter press the button that has just got the focus.
        event.prevent_default();
    };
    view! {
        <input
            class="input"
            node_ref=input
            maxlength=MAX_NAME_CHARS
            aria-label=live("labs-name")
            bind:value=name
            on:keydown=on_key
        />
        <button class="button primary" on:click=move |_| save()>{live("labs-save-name")}</button>
    }
}
