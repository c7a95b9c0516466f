//! Short messages in a corner of the page.

use std::{sync::Arc, time::Duration};

use leptos::prelude::*;

use super::{i18n::live, reactive::For};

const INFO_LIFETIME: Duration = Duration::from_secs(6);
const MAX_SHOWN: usize = 4;

#[derive(Clone)]
struct Notice {
    is_error: bool,
    text: String,
    offer: Option<Offer>,
}

/// A button in a notice.
#[derive(Clone)]
pub struct Offer {
    /// The key of its text.
    label: &'static str,
    action: Arc<dyn Fn() + Send + Sync>,
}

impl Offer {
    /// A button with the message `label` on it, which calls `action`.
    pub fn new(label: &'static str, action: impl Fn() + Send + Sync + 'static) -> Offer {
        Offer { label, action: Arc::new(action) }
    }
}

thread_local! {
    static NOTICES: ArcRwSignal<Vec<Notice>> = ArcRwSignal::default();
    /// How many `Notices` are mounted.
    static PLACES: ArcRwSignal<usize> = ArcRwSignal::default();
}

/// Says that something worked, and goes away by itself.
pub fn info(text: impl ToString) {
    let text = text.to_string();
    show(Notice { is_error: false, text: text.clone(), offer: None });
    set_timeout(move || dismiss(&text), INFO_LIFETIME);
}

/// Says what went wrong, and stays until dismissed.
pub fn error(text: impl ToString) {
    show(Notice { is_error: true, text: text.to_string(), offer: None });
}

/// Says what went wrong, with a button that helps.
pub fn error_with(text: impl ToString, offer: Offer) {
    show(Notice { is_error: true, text: text.to_string(), offer: Some(offer) });
}

/// Says something that must not be missed, and so stays until dismissed.
pub fn lasting_info(text: impl ToString) {
    show(Notice { is_error: false, text: text.to_string(), offer: None });
}

fn edit(change: impl FnOnce(&mut Vec<Notice>)) {
    NOTICES.with(|notices| notices.update(change));
}

fn show(notice: Notice) {
    dismiss(&notice.text);
    edit(|notices| {
        notices.drain(..notices.len().saturating_sub(MAX_SHOWN - 1));
        notices.push(notice);
    });
}

/// Takes down the notice that says `text`, if there is one.
pub fn dismiss(text: &str) {
    edit(|notices| notices.retain(|notice| notice.text != text));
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
        let Notice { is_error, text, offer } = notice;
        let button = offer.map(|Offer { label, action }| {
            view! { <button class="button small" on:click=move |_| action()>{live(label)}</button> }
        });
        view! {
            <div class="notice" class:error=is_error role=if is_error { "alert" } else { "status" }>
                <p>{text.clone()}{button}</p>
                <button
                    class="button quiet icon close"
                    aria-label=live("notice-dismiss")
                    on:click=move |_| dismiss(&text)
                ></button>
            </div>
        }
    };
    // Screen readers announce only what is added to a region that was there before.
    view! {
        <div class="notices" aria-live="polite">
            <For each=shown key=|notice: &Notice| notice.text.clone() children=draw />
        </div>
    }
}
