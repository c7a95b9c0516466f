//! Short messages in a corner of the page.
//!
//! Any code can show one, with no handle to pass around. A notice is known by its text, so saying the same thing again
//! replaces it.

use std::{sync::Arc, time::Duration};

use leptos::prelude::*;

use super::i18n::live;

/// How long a notice from [`info`] stays.
const INFO_LIFETIME: Duration = Duration::from_secs(6);
/// Beyond this many notices, the oldest goes.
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
    /// Oldest first.
    static NOTICES: ArcRwSignal<Vec<Notice>> = ArcRwSignal::default();
    /// How many [`Notices`] are mounted.
    static MOUNTED: ArcRwSignal<usize> = ArcRwSignal::default();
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
        notices.push(notice);
        if notices.len() > MAX_SHOWN {
            notices.remove(0);
        }
    });
}

/// Takes down the notice that says `text`, if there is one.
pub fn dismiss(text: &str) {
    edit(|notices| notices.retain(|notice| notice.text != text));
}

/// A place for the notices.
///
/// The page has one, and so has each open dialog, which covers and disables all else. Only the latest shows them.
#[component]
pub(super) fn Notices() -> impl IntoView {
    let mounted = MOUNTED.with(Clone::clone);
    *mounted.write() += 1;
    on_cleanup(|| MOUNTED.with(|mounted| *mounted.write() -= 1));
    let own_number = mounted.get_untracked();
    let shown = move || {
        let is_latest = own_number >= mounted.get();
        if is_latest { NOTICES.with(|notices| notices.get()) } else { Vec::new() }
    };
    // Screen readers announce only what is added to a region that was there before, so this is drawn even when empty.
    view! {
        <div class="notices" aria-live="polite">
            <For each=shown key=|notice: &Notice| notice.text.clone() children=notice_view />
        </div>
    }
}

/// A notice's text, its offer, and the button that dismisses it.
fn notice_view(notice: Notice) -> impl IntoView {
    let Notice { is_error, text, offer } = notice;
    let role = if is_error { "alert" } else { "status" };
    let offer_button = offer.map(|Offer { label, action }| {
        view! { <button class="button small" on:click=move |_| action()>{live(label)}</button> }
    });
    let message = text.clone();
    let close = move |_| dismiss(&text);
    view! {
        <div class="notice" class:error=is_error role=role>
            <p>{message}{offer_button}</p>
            <button class="button quiet icon close" aria-label=live("notice-dismiss") on:click=close></button>
        </div>
    }
}
