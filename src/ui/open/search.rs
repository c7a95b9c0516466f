//! Going to an offset, and finding a key.

use leptos::{ev, prelude::*, task::spawn_local};

use super::{facts::record_button, opened::Current};
use crate::{
    i18n::{live, t},
    pacer::Pacer,
    reactive::{For, effect},
};
use durascope::inspect::browse;

const MAX_MATCHES: usize = 50;
/// Records searched between two looks at the clock.
const BATCH: usize = 1024;

#[component]
pub fn GoTo(current: Current) -> impl IntoView {
    let (text, is_bad) = (RwSignal::new(String::new()), RwSignal::new(false));
    let size = current.with(|file| file.report.outline.bytes.len());
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let typed = text.get_untracked().trim().to_ascii_lowercase().replace([',', '_'], "");
        let offset = typed.strip_prefix("0x").map_or_else(|| typed.parse(), |digits| usize::from_str_radix(digits, 16));
        match offset {
            Ok(offset) if offset < size => current.show(offset..offset + 1),
            _ => is_bad.set(true),
        }
    };
    view! {
        <form class="tool" on:submit=submit>
            <input
                class="input"
                enterkeyhint="go"
                aria-label=live("open-offset")
                placeholder=live("open-offset")
                title=live("open-offset-hint")
                aria-invalid=move || is_bad.get().to_string()
                on:input=move |_| is_bad.set(false)
                bind:value=text
            />
            <Show when=move || is_bad.get()>
                <p class="tool-popup card small toned tone-danger" role="alert">{move || t!("open-offset-bad", last = size.saturating_sub(1))}</p>
            </Show>
        </form>
    }
}

#[component]
pub fn Search(current: Current) -> impl IntoView {
    let (query, found) = (RwSignal::new(String::new()), RwSignal::new(Vec::new()));
    let (is_busy, is_open) = (RwSignal::new(false), RwSignal::new(false));
    // Counts searches, so that one that has been overtaken stops.
    let latest = StoredValue::new(0u32);
    effect(move || {
        let (query, outline) = (query.get(), current.with(|file| file.report.outline.clone()));
        let search = latest.get_value() + 1;
        latest.set_value(search);
        found.set(Vec::new());
        is_busy.set(true);
        is_open.set(!query.is_empty());
        let records = if query.is_empty() { 0 } else { outline.records() };
        spawn_local(async move {
            let (mut pacer, mut count) = (Pacer::new(), 0);
            for record in 0..records {
                if record % BATCH == 0 {
                    pacer.pace().await;
                    if latest.try_get_value() != Some(search) {
                        return;
                    }
                }
                if browse::matches(&outline, record, query.as_bytes()) {
                    found.write().push(record);
                    count += 1;
                    if count == MAX_MATCHES {
                        break;
                    }
                }
            }
            is_busy.try_set(false);
        });
    });
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        if let Some(&first) = found.read_untracked().first() {
            current.show(current.with(|file| file.report.outline.range(first)));
            is_open.set(false);
        }
    };
    let status = move || match found.read().len() {
        _ if is_busy.get() => Some(t!("open-search-busy")),
        0 => Some(t!("open-search-none")),
        count => (count == MAX_MATCHES).then(|| t!("open-search-more", count)),
    };
    let close_on_escape = move |event: ev::KeyboardEvent| {
        if event.key() == "Escape" {
            is_open.set(false);
        }
    };
    view! {
        <form class="tool search" role="search" on:submit=submit on:keydown=close_on_escape>
            <input
                class="input"
                type="search"
                spellcheck="false"
                aria-label=live("open-search")
                placeholder=live("open-search-hint")
                on:focus=move |_| is_open.set(!query.read_untracked().is_empty())
                bind:value=query
            />
            // Not every browser gives a pressed button the focus, and the list shows only while the form has it.
            <div class="tool-popup card" hidden=move || !is_open.get() on:mousedown=|event| event.prevent_default() on:click=move |_| is_open.set(false)>
                <For each=move || found.get() key=|&record| record children=move |record| record_button(current, record) />
                <p class="muted small" role="status">{status}</p>
            </div>
        </form>
    }
}
