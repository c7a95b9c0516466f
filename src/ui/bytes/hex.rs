//! The bytes, in hexadecimal and as text, coloured by what they are.

use std::ops::Range;

use leptos::{ev, prelude::*};
use wasm_bindgen::JsCast;

use super::{Shown, Viewer, scroller::Scroller};
use crate::{
    i18n::{live, t},
    reactive::{Memo, effect, effect_with},
};
use durascope::inspect::{
    browse::{self, Tint},
    name,
};

/// Bytes a row, of which the most that fit are used.
const WIDTHS: [usize; 5] = [32, 24, 16, 10, 8];
/// These follow bytes.css: a character in rem, and a byte's two cells in characters.
const CHARACTER_REM: f64 = 0.452;
const BYTE_CHARACTERS: f64 = 3.7;

#[derive(Clone, PartialEq)]
pub struct Cell {
    pub offset: usize,
    pub byte: u8,
    pub class: String,
}

/// One row: the offset, the bytes in hex, and the bytes as text.
pub fn line(cells: Vec<Cell>, columns: usize, digits: usize) -> impl IntoView {
    let offset = cells.first().map(|cell| format!("{:0digits$x}", cell.offset));
    let draw = |text: fn(u8) -> String| {
        let cell =
            |cell: &Cell| view! { <span class=cell.class.clone() data-offset=cell.offset>{text(cell.byte)}</span> };
        cells.iter().map(cell).collect_view()
    };
    view! {
        <div class="hex-row" style=format!("--columns: {columns}")>
            <span class="hex-offset">{offset}</span>
            <span class="hex-bytes">{draw(|byte| format!("{byte:02X}"))}</span>
            <span class="hex-text">{draw(|byte| if (32..127).contains(&byte) { char::from(byte) } else { '·' }.into())}</span>
        </div>
    }
}

fn cells(shown: &Shown, range: Range<usize>, cursor: Option<usize>, cached_from: Option<usize>) -> Vec<Cell> {
    let Shown { outline, selection } = shown;
    let range = range.start..range.end.min(outline.bytes.len());
    let patches = browse::patches(outline, range.clone());
    let cell = |offset: usize| {
        let patch = patches.iter().find(|patch| patch.range.contains(&offset));
        let selection = selection.as_ref();
        let origin = selection.and_then(|selection| selection.unpacked.as_ref()?.origin.as_ref());
        let marks = [
            (" overhead", patch.is_some_and(|patch| patch.overhead)),
            (" first", patch.is_some_and(|patch| patch.range.start == offset)),
            (" last", patch.is_some_and(|patch| patch.range.end == offset + 1)),
            (" ahead", cursor.is_some_and(|cursor| offset > cursor)),
            (" cached", cached_from.is_some_and(|from| offset >= from)),
            (" repeated", origin.is_some_and(|origin| origin.contains(&offset))),
            (" selected", selection.is_some_and(|selection| selection.range.contains(&offset))),
            (" caret", selection.is_some_and(|selection| selection.caret == offset)),
            (" loader", cursor == Some(offset)),
        ];
        let mut class = format!("tint-{}", name(patch.map_or(Tint::Frame, |patch| patch.tint)));
        class.extend(marks.into_iter().filter_map(|(mark, applies)| applies.then_some(mark)));
        Cell { offset, byte: outline.bytes[offset], class }
    };
    range.map(cell).collect()
}

#[component]
pub(super) fn Hex(viewer: Viewer, cursor: MaybeProp<usize>, cached_from: MaybeProp<usize>) -> impl IntoView {
    let scroller = Scroller::new();
    let size = Memo::new(move |_| viewer.outline.with(|outline| outline.bytes.len()));
    let digits = Memo::new(move |_| format!("{:04x}", size.get()).len());
    let columns = Memo::new(move |_| {
        let room = scroller.size.with(|size| size.width / (size.rem * CHARACTER_REM)) - digits.get() as f64 - 2.5;
        WIDTHS.into_iter().find(|&columns| columns as f64 * BYTE_CHARACTERS <= room).unwrap_or(WIDTHS[WIDTHS.len() - 1])
    });
    let (cursor, cached_from) = (Memo::new(move |_| cursor.get()), Memo::new(move |_| cached_from.get()));
    let show = move |range: Range<usize>| {
        untrack(|| scroller.show(range.start / columns.get()..range.end.div_ceil(columns.get())))
    };

    // The same bytes stay at the top when rows change their length.
    effect_with(move |old: Option<usize>| {
        let new = columns.get();
        old.into_iter().for_each(|old| untrack(|| scroller.keep_place(old as f64 / new as f64)));
        new
    });
    effect(move || {
        viewer.moved.track();
        scroller.is_measured.track();
        let wanted = untrack(|| viewer.selection(|selection| (selection.caret, selection.range.clone())));
        wanted.into_iter().for_each(|(caret, range)| show(if caret == range.start { range } else { caret..caret + 1 }));
    });
    effect(move || {
        scroller.is_measured.track();
        cursor.get().into_iter().for_each(|cursor| show(cursor..cursor + 1));
    });

    let row = move |index: usize| {
        let cells = Memo::new(move |_| {
            let range = index * columns.get()..(index + 1) * columns.get();
            viewer.shown.with(|shown| cells(shown, range, cursor.get(), cached_from.get()))
        });
        (move || line(cells.get(), columns.get(), digits.get())).into_any()
    };
    let pick = move |event: ev::MouseEvent| {
        let cell = event.target().and_then(|target| target.dyn_into::<web_sys::Element>().ok());
        if let Some(offset) = cell.and_then(|cell| cell.get_attribute("data-offset")?.parse().ok()) {
            // The cell is redrawn before the browser would pass the focus up from it.
            _ = scroller.element.get_untracked().map(|element| element.focus());
            event.prevent_default();
            viewer.choose_byte(offset);
        }
    };
    let step = move |event: ev::KeyboardEvent| {
        let (row, page) = (columns.get() as isize, (scroller.page() as isize - 1).max(1));
        let distance = match event.key().as_str() {
            _ if event.alt_key() || event.meta_key() => return,
            "ArrowLeft" => -1,
            "ArrowRight" => 1,
            "ArrowUp" => -row,
            "ArrowDown" => row,
            "PageUp" => -row * page,
            "PageDown" => row * page,
            "Home" => isize::MIN,
            "End" => isize::MAX,
            _ => return,
        };
        event.prevent_default();
        event.stop_propagation();
        let target = match viewer.selection(|selection| selection.caret) {
            None if distance.unsigned_abs() <= columns.get() => scroller.visible().start * columns.get(),
            caret => caret.unwrap_or(0).saturating_add_signed(distance),
        };
        viewer.choose_byte(target.min(size.get() - 1));
    };
    let legend = move || {
        let tints =
            [Tint::Frame, Tint::Opcode, Tint::Key, Tint::Value, Tint::Time].map(|tint| format!("tint-{}", name(tint)));
        let is_cached = cached_from.get().is_some_and(|from| from < size.get());
        let live =
            [("cached", is_cached), ("loader", cursor.get().is_some())].into_iter().filter(|(_, applies)| *applies);
        let keys = tints
            .map(|tint| (t!(tint), tint))
            .into_iter()
            .chain(live.map(|(mark, _)| (t!(format!("bytes-{mark}")), mark.to_owned())));
        keys.map(|(text, class)| view! { <li class=class>{text}</li> }).collect_view()
    };

    view! {
        <div class="bytes-hex">
            <div
                class="scroller hex"
                node_ref=scroller.element
                role="application"
                tabindex="0"
                aria-label=live("bytes-hex")
                on:scroll=move |_| scroller.on_scroll()
                on:wheel=move |event| scroller.on_wheel(event)
                on:mousedown=pick
                on:keydown=step
            >
                {scroller.rows(Memo::new(move |_| size.get().div_ceil(columns.get())), row)}
            </div>
            <ul class="legend">{legend}</ul>
        </div>
    }
}
