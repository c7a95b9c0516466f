//! The two tools above the viewer: going to an offset, and finding a key.
//!
//! There is no index. A search walks the file's records in slices, and lists its matches as it finds them.

use std::sync::Arc;

use leptos::{ev, prelude::*, task::spawn_local};

use super::{current::CurrentFile, facts::record_button};
use crate::{
    i18n::{live, t},
    pacer::Pacer,
};
use durascope::inspect::{Outline, browse};

/// A search stops once it has found this many records.
const MAX_MATCHES: usize = 50;
/// Records searched between two looks at the clock.
const BATCH_RECORDS: usize = 1024;

/// A field that selects the byte whose offset is typed into it.
#[component]
pub fn OffsetField(current: CurrentFile) -> impl IntoView {
    let text = RwSignal::new(String::new());
    let is_bad = RwSignal::new(false);
    let size = current.with(|file| file.report.outline.bytes.len());
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        match parse_offset(&text.get_untracked()) {
            Some(offset) if offset < size => current.show_byte(offset),
            _ => is_bad.set(true),
        }
    };
    let forget_complaint = move |_| is_bad.set(false);
    let complaint = move || t!("open-offset-bad", last = size.saturating_sub(1));
    view! {
        <form class="tool" on:submit=submit>
            <input
                class="input"
                enterkeyhint="go"
                aria-label=live("open-offset")
                placeholder=live("open-offset")
                title=live("open-offset-hint")
                aria-invalid=move || is_bad.get().to_string()
                on:input=forget_complaint
                bind:value=text
            />
            <Show when=move || is_bad.get()>
                <p class="tool-popup card small toned tone-danger" role="alert">{complaint}</p>
            </Show>
        </form>
    }
}

/// Reads a decimal number, or a hexadecimal one after `0x`. Commas and underscores may group the digits.
fn parse_offset(typed: &str) -> Option<usize> {
    let number = typed.trim().to_ascii_lowercase().replace([',', '_'], "");
    match number.strip_prefix("0x") {
        Some(digits) => usize::from_str_radix(digits, 16).ok(),
        None => number.parse().ok(),
    }
}

/// The state of the latest search.
#[derive(Clone, Copy)]
struct Searcher {
    /// The numbers of the records that match, as far as it has got.
    found: RwSignal<Vec<usize>>,
    is_busy: RwSignal<bool>,
    /// Counts searches, so that one that has been overtaken stops.
    latest: StoredValue<u32>,
}

impl Searcher {
    fn new() -> Searcher {
        Searcher { found: RwSignal::new(Vec::new()), is_busy: RwSignal::new(false), latest: StoredValue::new(0) }
    }

    /// Begins a search, in place of any that is under way.
    fn start(self, outline: Arc<Outline>, query: String) {
        let number = self.latest.get_value() + 1;
        self.latest.set_value(number);
        self.found.set(Vec::new());
        self.is_busy.set(true);
        spawn_local(async move { self.run(number, &outline, &query).await });
    }

    /// Does the search with this `number`, unless it is overtaken or the file is closed.
    async fn run(self, number: u32, outline: &Outline, query: &str) {
        let records = if query.is_empty() { 0 } else { outline.records() };
        let mut pacer = Pacer::new();
        let mut count = 0;
        for record in 0..records {
            if record % BATCH_RECORDS == 0 {
                pacer.pace().await;
                if self.latest.try_get_value() != Some(number) {
                    return;
                }
            }
            if browse::matches(outline, record, query.as_bytes()) {
                self.found.write().push(record);
                count += 1;
                if count == MAX_MATCHES {
                    break;
                }
            }
        }
        self.is_busy.try_set(false);
    }

    /// What has to be said below the matches, if anything. Tracked.
    fn status(self) -> Option<String> {
        let count = self.found.read().len();
        if self.is_busy.get() {
            return Some(t!("open-search-busy"));
        }
        match count {
            0 => Some(t!("open-search-none")),
            MAX_MATCHES => Some(t!("open-search-more", count)),
            _ => None,
        }
    }
}

/// A field that lists the keys and commands that match what is typed into it. Enter selects the first.
#[component]
pub fn KeySearch(current: CurrentFile) -> impl IntoView {
    let query = RwSignal::new(String::new());
    let is_list_open = RwSignal::new(false);
    let searcher = Searcher::new();
    Effect::new(move || {
        let query = query.get();
        let has_query = !query.is_empty();
        searcher.start(current.with(|file| file.report.outline.clone()), query);
        is_list_open.set(has_query);
    });

    let show_first = move |event: ev::SubmitEvent| {
        event.prevent_default();
        if let Some(&first) = searcher.found.read_untracked().first() {
            current.show_record(first);
            is_list_open.set(false);
        }
    };
    let reopen = move |_| is_list_open.set(!query.read_untracked().is_empty());
    let close = move |_| is_list_open.set(false);
    let close_on_escape = move |event: ev::KeyboardEvent| {
        if event.key() == "Escape" {
            is_list_open.set(false);
        }
    };
    // Not every browser gives a pressed button the focus, and the list shows only while the form has it.
    let keep_focus = |event: ev::MouseEvent| event.prevent_default();
    let button = move |record| record_button(current, record);

    view! {
        <form class="tool search" role="search" on:submit=show_first on:keydown=close_on_escape>
            <input
                class="input"
                type="search"
                spellcheck="false"
                aria-label=live("open-search")
                placeholder=live("open-search-hint")
                on:focus=reopen
                bind:value=query
            />
            <div class="tool-popup card" hidden=move || !is_list_open.get() on:mousedown=keep_focus on:click=close>
                <For each=move || searcher.found.get() key=|&record| record children=button />
                <p class="muted small" role="status">{move || searcher.status()}</p>
            </div>
        </form>
    }
}
