//! Explains the selection, down to its bits.
//!
//! The card names the field, gives its value, divides its bits by what they mean, and says what it is for. For a part
//! of a compressed string it also shows the decompressed bytes around it.

use std::collections::BTreeSet;

use leptos::prelude::*;

use super::{
    hex::{self, Cell, MIN_OFFSET_DIGITS},
    selection::Selection,
    viewer::Viewer,
    wording,
};
use crate::{i18n::t, rich::Rich};
use durascope::inspect::{
    Outline,
    browse::{Node, Unpacked},
    name,
};

/// Decompressed bytes in a row.
const COLUMNS: usize = 8;
/// Rows of decompressed bytes that are shown whole. Beyond that, only those around the marks are.
const MAX_ROWS: usize = 8;
/// For a back-reference: the rows shown of what it copies, and again of what it yields.
const ROWS_FOR_COPY: usize = 3;
/// For anything else: the rows shown, of which the first comes before it.
const ROWS_FOR_FIELD: usize = 4;

/// The explanation of what is selected, or a hint to select something.
#[component]
pub fn Card(viewer: Viewer) -> impl IntoView {
    // A file that changes elsewhere must not have the card redrawn, and read out again.
    let facts = Memo::new(move |_| {
        viewer.with_shown(|shown| shown.selection.as_ref().map(|selection| Facts::of(&shown.outline, selection)))
    });
    let content = move || match facts.get() {
        Some(facts) => facts.draw().into_any(),
        None => view! { <p class="muted">{t!("bytes-hint")}</p> }.into_any(),
    };
    view! { <div class="bytes-card callout tone-selection" role="status" tabindex="0">{content}</div> }
}

/// All that the card says, in the current language.
#[derive(Clone, PartialEq)]
struct Facts {
    title: String,
    /// Its size and its offset.
    place: String,
    value: Option<String>,
    bits: Vec<BitRun>,
    /// Paragraphs, with markup.
    explanation: Vec<String>,
    unpacked: Option<Unpacked>,
}

/// Neighbouring bits that have one meaning.
#[derive(Clone, PartialEq)]
struct BitRun {
    /// The name of that meaning.
    role: &'static str,
    digits: String,
}

impl Facts {
    fn of(outline: &Outline, selection: &Selection) -> Facts {
        let node = &selection.node;
        // A field inside a compressed string is not in the file, so its place and bytes are the decompressed ones.
        let inside = if node.expansion().is_some() { selection.unpacked.as_ref() } else { None };
        let range = inside.map_or_else(|| node.range(outline), |unpacked| unpacked.marked.clone());
        let all_bytes = inside.map_or(&outline.bytes, |unpacked| &unpacked.bytes);
        let bytes = all_bytes.get(range.clone()).unwrap_or_default();

        let place = t!(
            if inside.is_some() { "bytes-place-unpacked" } else { "bytes-place" },
            size = wording::size(range.len()),
            offset = range.start,
            hex = format!("{:#x}", range.start)
        );
        // A section has no span, and so neither a value nor bits.
        let span = node.chain().last();
        let runs = span.map(|span| span.form.bits(bytes)).unwrap_or_default();
        Facts {
            title: title_of(outline, node),
            place,
            value: span.and_then(|span| wording::full_value(span, bytes)),
            bits: runs.into_iter().map(|(role, digits)| BitRun { role: name(role), digits }).collect(),
            explanation: wording::explanation(outline, node, bytes),
            unpacked: selection.unpacked.clone(),
        }
    }

    fn draw(self) -> impl IntoView {
        let has_bits = !self.bits.is_empty();
        let runs = self.bits.into_iter().map(BitRun::draw);
        view! {
            <p class="bytes-card-head"><strong>{self.title}</strong> <span class="muted">{self.place}</span></p>
            {self.value.map(|value| view! { <p class="bytes-value mono">{value}</p> })}
            {has_bits.then(|| view! { <p class="bits">{runs.collect_view()}</p> })}
            {self.unpacked.map(|unpacked| decompressed_view(&unpacked))}
            {self.explanation.into_iter().map(|text| view! { <p><Rich text /></p> }).collect_view()}
        }
    }
}

impl BitRun {
    fn draw(self) -> impl IntoView {
        let BitRun { role, digits } = self;
        view! {
            <span class=format!("bits-run bits-{role}")>
                <code>{digits}</code>
                <small>{t!(format!("bits-{role}"))}</small>
            </span>
        }
    }
}

/// The name of a node's field, after that of its parent unless the parent is the record.
fn title_of(outline: &Outline, node: &Node) -> String {
    match node.chain() {
        // A length or some bytes mean little without what they are the length or bytes of.
        [_record, .., parent, span] => format!("{} › {}", wording::label(parent), wording::label(span)),
        [.., span] => wording::label(span),
        [] => wording::title(outline, node).text,
    }
}

/// The decompressed bytes around a field, or around what an instruction yields and what it copies.
fn decompressed_view(unpacked: &Unpacked) -> impl IntoView + use<> {
    let row_view = |row: usize| {
        let start = row * COLUMNS;
        let end = unpacked.bytes.len().min(start + COLUMNS);
        let cells = (start..end).map(|offset| decompressed_cell(unpacked, offset)).collect();
        hex::row_view(cells, COLUMNS, MIN_OFFSET_DIGITS)
    };
    let rows = rows_to_show(unpacked).into_iter().map(row_view).collect_view();
    let legend = unpacked.repeats.is_some().then(|| {
        view! {
            <li class="repeated">{t!("bytes-repeats")}</li>
            <li class="selected">{t!("bytes-yields")}</li>
        }
    });
    view! {
        <div class="bytes-unpacked">
            <ul class="legend"><li class="eyebrow">{t!("bytes-unpacked")}</li>{legend}</ul>
            <div class="hex" aria-hidden="true">{rows}</div>
        </div>
    }
}

/// The numbers of the rows of decompressed bytes that are worth their room.
fn rows_to_show(unpacked: &Unpacked) -> BTreeSet<usize> {
    let row_count = unpacked.bytes.len().div_ceil(COLUMNS);
    if row_count <= MAX_ROWS {
        return (0..row_count).collect();
    }
    let rows_from = |offset: usize, count: usize| {
        let first = offset / COLUMNS;
        first..row_count.min(first + count)
    };
    let mut rows = BTreeSet::new();
    if let Some(repeats) = &unpacked.repeats {
        rows.extend(rows_from(repeats.start, ROWS_FOR_COPY));
        rows.extend(rows_from(unpacked.marked.start, ROWS_FOR_COPY));
    } else {
        rows.extend(rows_from(unpacked.marked.start.saturating_sub(COLUMNS), ROWS_FOR_FIELD));
    }
    rows
}

fn decompressed_cell(unpacked: &Unpacked, offset: usize) -> Cell {
    let class = if unpacked.marked.contains(&offset) {
        "selected"
    } else if unpacked.repeats.as_ref().is_some_and(|repeats| repeats.contains(&offset)) {
        "repeated"
    } else {
        ""
    };
    Cell { offset, byte: unpacked.bytes[offset], class: class.to_owned() }
}
