//! Short messages in a corner of the page.

use std::time::Duration;

use leptos::prelude::*;

use super::{i18n::live, reactive::For};

const INFO_LIFETIME: Duration = Duration::from_secs(6);
const MOST_SHOWN: usize = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Notice {
    is_error: bool,
    text: String,
}

thread_local! {
    static NOTICES: ArcRwSignal<Vec<Notice>> = ArcRwSignal::default();
    /// How many `Notices` are mounted.
    static PLACES: ArcRwSignal<usize> = ArcRwSignal::default();
}

/// Says that something worked, and goes away by itself.
pub fn info(text: impl ToString) {
    let notice = Notice { is_error: false, text: text.to_string() };
    show(notice.clone());
    set_timeout(move || dismiss(&notice), INFO_LIFETIME);
}

/// Says what went wrong, and stays until dismissed.
pub fn error(text: impl ToString) {
    show(Notice { is_error: true, text: text.to_string() });
}

fn edit(change: impl FnOnce(&mut Vec<Notice>)) {
    NOTICES.with(|notices| notices.update(change));
}

fn show(notice: Notice) {
    dismiss(&notice);
    edit(|notices| {
        notices.drain(..notices.len().saturating_sub(MOST_SHOWN - 1));
        notices.push(notice);
    });
}

fn dismiss(notice: &Notice) {
    edit(|notices| notices.retain(|other| other != notice));
}

/// The page has one, and so has each open dialog, which covers and disables all else. The latest shows the notices.
#[component]
pub(super) fn Notices() -> impl IntoView {
    let places = PLACES.with(Clone::clone);
    *places.write() += 1;
    on_cleanup(|| PLACES.with(|places| *places.write() -= 1));
    let place = places.get_untracked();
    let shown = move || if place >= places.get() { NOTICES.with(|notices| notices.get()) } else { Vec::new() };
    let draw = |notice: Notice| {
        let Notice { is_error, text } = notice.clone();
        view! {
            <div class="notice" class:error=is_error role=if is_error { "alert" } else { "status" }>
                <p>{text}</p>
                <button
                    class="button quiet icon close"
                    aria-label=live("notice-dismiss")
                    on:click=move |_| dismiss(&notice)
                ></button>
            </div>
        }
    };
    // Screen readers announce only what is added to a region that was there before.
    view! {
        <div class="notices" aria-live="polite">
            <For each=shown key=Notice::clone children=draw />
        </div>
    }
}
