//! Takes a lesson that is dropped, pasted or picked. The teacher's page edits it, and any other page plays it.

use durascope::course::own::{self, Mistake, link, shelf};
use leptos::{ev, prelude::*, task::spawn_local};
use wasm_bindgen::{JsCast, prelude::Closure};
use web_sys::{Event, File};

use super::Origin;
use crate::{
    course::teach,
    i18n::{live, t, with_words},
    lab::text_file::{dragged_files, from_gbk, read_bytes},
    markup, notice,
    route::{self, Page},
};

/// From here on, takes a `.toml` file that is dropped on any page, and a lesson that is pasted outside a text box.
pub fn watch_page() {
    listen_first("dragover", |event| allow_drop(event.unchecked_ref()));
    listen_first("drop", |event| {
        let Some(file) = dragged_files(event.unchecked_ref()).into_iter().flatten().next() else { return };
        // Or the browser would leave the page for the file.
        event.prevent_default();
        if shelf::has_extension(&file.name()) && takes_lessons() {
            event.stop_propagation();
            spawn_local(take_file(file));
        }
    });
    listen_first("paste", |event| {
        let is_in_text_box = event.target().is_some_and(|target| target.has_type::<web_sys::HtmlTextAreaElement>());
        let data = event.unchecked_ref::<ev::ClipboardEvent>().clipboard_data();
        let text = data.and_then(|data| data.get_data("text").ok()).unwrap_or_default();
        if !is_in_text_box && take_if_lesson(&text) {
            event.prevent_default();
            event.stop_propagation();
        }
    });
}

/// Hears of an event before any element does, for as long as the page is open.
fn listen_first(name: &str, listener: impl Fn(Event) + 'static) {
    let listener = Closure::<dyn Fn(Event)>::new(listener).into_js_value();
    _ = window().add_event_listener_with_callback_and_bool(name, listener.unchecked_ref(), true);
}

fn allow_drop(event: &ev::DragEvent) {
    if dragged_files(event).is_some() {
        event.prevent_default();
    }
}

/// An embedded lab is part of someone else's page, and stays a lab.
fn takes_lessons() -> bool {
    untrack(route::page) != Page::Embed
}

/// While the calling component lasts, a dropped file is taken for a lesson whatever its name.
pub fn take_any_file() {
    let listener = window_event_listener(ev::drop, |event| {
        if let Some(file) = dragged_files(&event).into_iter().flatten().next() {
            spawn_local(take_file(file));
        }
    });
    on_cleanup(move || listener.remove());
}

/// Takes a text if it is a lesson and not a scenario, and returns whether it did.
pub fn take_if_lesson(text: &str) -> bool {
    let is_lesson = takes_lessons() && own::looks_like_lesson(text);
    if is_lesson && let Err(mistake) = take(text) {
        refuse(untrack(|| t!("guest-pasted")), &mistake);
    }
    is_lesson
}

async fn take_file(file: File) {
    let taken = read_file(&file).await.and_then(|text| take(&text));
    if let Err(mistake) = taken {
        refuse(file.name(), &mistake);
    }
}

async fn read_file(file: &File) -> Result<String, Mistake> {
    // Before a byte is read. A text in UTF-16 can be twice its size in UTF-8.
    own::check_size((file.size() / 2.0) as usize)?;
    let bytes = read_bytes(file).await.ok_or(own::Flaw::Unreadable {})?;
    own::decode(&bytes, from_gbk)
}

fn take(text: &str) -> Result<(), Mistake> {
    own::check_size(text.len())?;
    let text = own::tidy(text);
    if untrack(route::page) == Page::Teach {
        teach::edit(text);
    } else {
        route::navigate(&Origin::Link(link::pack(&text)?).route());
    }
    Ok(())
}

fn refuse(name: String, mistake: &Mistake) {
    let cause = untrack(|| with_words(|words| markup::plain(&mistake.say(words))));
    notice::error(untrack(|| t!("guest-not-opened", name, cause)));
}

/// A button that opens a lesson's file.
#[component]
pub fn Picker() -> impl IntoView {
    let take_picked = |event: Event| {
        let input = event_target::<web_sys::HtmlInputElement>(&event);
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            spawn_local(take_file(file));
        }
        // Otherwise choosing the same file again would be no change.
        input.set_value("");
    };
    view! {
        <label class="button picker">
            {live("guest-pick")}
            <input class="visually-hidden" type="file" data-lesson-picker on:change=take_picked />
        </label>
    }
}
