//! Explains the selection, down to its bits.

use leptos::prelude::*;

use super::{
    Selection, Shown, Viewer,
    hex::{self, Cell},
    wording,
};
use crate::{i18n::t, reactive::Memo, rich::Rich};
use durascope::inspect::{Outline, browse::Unpacked, name};

const COLUMNS: usize = 8;
/// Rows of decompressed bytes that are shown whole. Beyond that, only those around the marks are.
const MAX_ROWS: usize = 8;

#[component]
pub(super) fn Card(viewer: Viewer) -> impl IntoView {
    // A file that changes elsewhere must not have the card redrawn, and read out again.
    let facts = Memo::new(move |_| {
        viewer.shown.with(|Shown { outline, selection }| Some(Facts::of(outline, selection.as_ref()?)))
    });
    view! {
        <div class="bytes-card callout tone-selection" role="status" tabindex="0">
            {move || match facts.get() {
                Some(facts) => facts.draw().into_any(),
                None => view! { <p class="muted">{t!("bytes-hint")}</p> }.into_any(),
            }}
        </div>
    }
}

#[derive(Clone, PartialEq)]
struct Facts {
    title: String,
    place: String,
    value: Option<String>,
    /// Each run's role and digits.
    bits: Vec<(&'static str, String)>,
    explanation: Vec<String>,
    unpacked: Option<Unpacked>,
}

impl Facts {
    fn of(outline: &Outline, Selection { node, unpacked, .. }: &Selection) -> Facts {
        let span = node.chain().last();
        let inside = unpacked.as_ref().filter(|_| node.expansion().is_some());
        let range = inside.map_or_else(|| node.range(outline), |unpacked| unpacked.marked.clone());
        let bytes = inside.map_or(&outline.bytes, |unpacked| &unpacked.bytes).get(range.clone()).unwrap_or_default();
        // A length or some bytes mean little without what they are the length or bytes of.
        let parent = node.chain().iter().skip(1).rev().nth(1).map(|parent| wording::label(parent) + " › ");
        let place = if inside.is_some() { "bytes-place-unpacked" } else { "bytes-place" };
        let bits = span.map(|span| span.form.bits(bytes)).unwrap_or_default();
        Facts {
            title: parent.unwrap_or_default()
                + &span.map_or_else(|| wording::title(outline, node).text, wording::label),
            place: t!(
                place,
                size = wording::size(range.len()),
                offset = range.start,
                hex = format!("{:#x}", range.start)
            ),
            value: span.and_then(|span| wording::full_value(span, bytes)),
            bits: bits.into_iter().map(|(role, digits)| (name(role), digits)).collect(),
            explanation: wording::explanation(outline, node, bytes),
            unpacked: unpacked.clone(),
        }
    }

    fn draw(self) -> impl IntoView {
        let run = |(role, digits)| {
            view! {
                <span class=format!("bits-run bits-{role}")>
                    <code>{digits}</code>
                    <small>{t!(format!("bits-{role}"))}</small>
                </span>
            }
        };
        view! {
            <p class="bytes-card-head"><strong>{self.title}</strong> <span class="muted">{self.place}</span></p>
            {self.value.map(|value| view! { <p class="bytes-value mono">{value}</p> })}
            {(!self.bits.is_empty()).then(|| view! { <p class="bits">{self.bits.into_iter().map(run).collect_view()}</p> })}
            {self.unpacked.map(|unpacked| decompressed(&unpacked))}
            {self.explanation.into_iter().map(|text| view! { <p><Rich text /></p> }).collect_view()}
        }
    }
}

/// The decompressed bytes around a field, or around what an instruction writes and what it copies.
fn decompressed(Unpacked { bytes, marked, repeats, .. }: &Unpacked) -> impl IntoView + use<> {
    let count = bytes.len().div_ceil(COLUMNS);
    let around = |start: usize, rows: usize| start / COLUMNS..(start / COLUMNS + rows).min(count);
    let mut rows: Vec<usize> = match repeats {
        _ if count <= MAX_ROWS => (0..count).collect(),
        Some(repeats) => around(repeats.start, 3).chain(around(marked.start, 3)).collect(),
        None => around(marked.start.saturating_sub(COLUMNS), 4).collect(),
    };
    rows.sort_unstable();
    rows.dedup();
    let cell = |offset: usize| {
        let is_repeated = repeats.as_ref().is_some_and(|repeats| repeats.contains(&offset));
        let class = if marked.contains(&offset) {
            "selected"
        } else if is_repeated {
            "repeated"
        } else {
            ""
        };
        Cell { offset, byte: bytes[offset], class: class.to_owned() }
    };
    let line =
        |row: usize| hex::line((row * COLUMNS..bytes.len().min((row + 1) * COLUMNS)).map(cell).collect(), COLUMNS, 4);
    let key = repeats.is_some().then(|| {
        view! {
            <li class="repeated">{t!("bytes-repeats")}</li>
            <li class="selected">{t!("bytes-yields")}</li>
        }
    });
    view! {
        <div class="bytes-unpacked">
            <ul class="legend"><li class="eyebrow">{t!("bytes-unpacked")}</li>{key}</ul>
            <div class="hex" aria-hidden="true">{rows.into_iter().map(line).collect_view()}</div>
        </div>
    }
}
