//! The box that a lesson is typed in, with numbered lines.
//!
//! It is a plain `<textarea>`, so undo, input methods and screen readers work as they do anywhere. Behind it lies an
//! invisible copy of the text, with a row for each line. The rows wrap as the lines do, and carry the numbers and marks.

use durascope::course::own::draft::places_to_fill;
use leptos::{html, prelude::*};
use wasm_bindgen::JsCast;

use super::draft;
use crate::i18n::live;

/// Lines after so many share the last row, so that a text of line breaks alone does not slow the page.
const MAX_ROWS: usize = 3000;

/// The editor. `faulty_lines` are marked, and counted from 1.
#[component]
pub fn Editor(input: NodeRef<html::Textarea>, faulty_lines: Memo<Vec<usize>>) -> impl IntoView {
    // Setting a value moves the caret and ends undo, so that is done only for a text that was not typed here.
    Effect::new(move || {
        let text = draft::tracked_text();
        if let Some(input) = input.get()
            && input.value() != text
        {
            input.set_value(&text);
        }
    });
    let rows = move || {
        let text = draft::tracked_text();
        let faulty_lines = faulty_lines.read();
        let row = |(index, line): (usize, &str)| {
            let is_faulty = faulty_lines.contains(&(index + 1));
            let is_to_do = places_to_fill(line) > 0;
            view! { <div class:faulty=is_faulty class:to-do=is_to_do>{line.to_owned()}</div> }
        };
        text.splitn(MAX_ROWS, '\n').enumerate().map(row).collect_view()
    };
    view! {
        <div class="card teach-editor mono">
            <div class="teach-sheet">
                <div class="teach-rows" aria-hidden="true">{rows}</div>
                <textarea
                    node_ref=input
                    aria-label=live("teach-text")
                    aria-describedby="teach-status"
                    spellcheck="false"
                    autocapitalize="off"
                    autocomplete="off"
                    data-lesson-text
                    on:input=|event| draft::set_text(event_target_value(&event))
                />
            </div>
        </div>
    }
}

/// Puts the caret at the start of a line, counted from 1, and brings that into view.
pub fn go_to(input: NodeRef<html::Textarea>, line: usize) {
    let Some(input) = input.get_untracked() else { return };
    // The browser counts in UTF-16.
    let text = input.value();
    let before: usize = text.split_inclusive('\n').take(line - 1).map(|line| line.encode_utf16().count()).sum();
    _ = input.set_selection_range(before as u32, before as u32);
    _ = input.focus();

    let rows = input.previous_element_sibling();
    let row = rows.and_then(|rows| rows.children().item(line.min(MAX_ROWS) as u32 - 1));
    if let Some(row) = row.and_then(|row| row.dyn_into::<web_sys::HtmlElement>().ok()) {
        // The row's scroll margin leaves some lines above it in view.
        row.scroll_into_view();
    }
}
