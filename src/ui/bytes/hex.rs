//! The bytes, in hexadecimal and as text, coloured by what they are.
//!
//! ```text
//! 0000  52 45 44 49 53 30 30 30  REDIS000
//! ```
//!
//! A row holds as many bytes as fit. Each byte is drawn twice, and classes say what it is: bytes.css has the colours.

use std::ops::Range;

use leptos::{ev, prelude::*};
use wasm_bindgen::JsCast;

use super::{Viewer, scroller::Scroller};
use crate::{
    i18n::{live, t},
    measure::Size,
};
use durascope::{
    figure::file_layout::FileLayout,
    inspect::{
        browse::{self, Patch, Tint},
        name,
    },
};

/// Bytes in a row where even that many do not fit.
const MIN_COLUMNS: usize = 4;
/// Bytes in a row, of which the most that fit are used.
const COLUMN_CHOICES: [usize; 7] = [32, 24, 16, 10, 8, 6, MIN_COLUMNS];
/// The width of a character. This and the next two follow bytes.css.
const CHARACTER_REM: f64 = 0.49;
/// The width of a byte's two cells together, in characters.
const BYTE_CHARACTERS: f64 = 3.5;
/// The width of a row's gaps, in characters.
const GAP_CHARACTERS: f64 = 2.2;
/// Offsets are written with at least this many digits.
const MIN_OFFSET_DIGITS: usize = 4;
/// The colours that the legend names.
const LEGEND_TINTS: [Tint; 5] = [Tint::Frame, Tint::Opcode, Tint::Key, Tint::Value, Tint::Time];

/// One byte, ready to be drawn.
#[derive(Clone, PartialEq)]
struct Cell {
    /// Where it is.
    offset: usize,
    /// Its value.
    byte: u8,
    /// The CSS classes that colour and mark it.
    class: String,
}

/// One row: the offset in so many `digits`, the bytes in hex, and the bytes as text.
fn row_view(cells: Vec<Cell>, columns: usize, digits: usize) -> impl IntoView {
    let offset = cells.first().map(|cell| format!("{:0digits$x}", cell.offset));
    let spans = |text: fn(u8) -> String| {
        let span = |cell: &Cell| {
            view! { <span class=cell.class.clone() data-offset=cell.offset>{text(cell.byte)}</span> }
        };
        cells.iter().map(span).collect_view()
    };
    view! {
        <div class="hex-row" style=format!("--columns: {columns}")>
            <span class="hex-offset">{offset}</span>
            <span class="hex-bytes">{spans(as_hex)}</span>
            <span class="hex-text">{spans(as_text)}</span>
        </div>
    }
}

fn as_hex(byte: u8) -> String {
    format!("{byte:02X}")
}

fn as_text(byte: u8) -> String {
    let is_printable = byte == b' ' || byte.is_ascii_graphic();
    let character = if is_printable { char::from(byte) } else { '·' };
    character.into()
}

/// The cells for as much of `range` as the file has.
fn cells_of(figure: &FileLayout, range: Range<usize>) -> Vec<Cell> {
    let bytes = &figure.outline().bytes;
    let range = range.start..range.end.min(bytes.len());
    let patches = browse::patches(figure.outline(), range.clone());
    let cell = |offset: usize| {
        let patch = patches.iter().find(|patch| patch.range.contains(&offset));
        Cell { offset, byte: bytes[offset], class: classes_of(offset, patch, figure) }
    };
    range.map(cell).collect()
}

/// The CSS classes of the byte at `offset`, which lies in `patch`.
fn classes_of(offset: usize, patch: Option<&Patch>, figure: &FileLayout) -> String {
    let mut classes = tint_class(patch.map_or(Tint::Frame, |patch| patch.tint));
    let mut add_if = |applies: bool, class: &str| {
        if applies {
            classes.push(' ');
            classes.push_str(class);
        }
    };
    if let Some(patch) = patch {
        add_if(patch.overhead, "overhead");
        add_if(patch.range.start == offset, "first");
        add_if(patch.range.end == offset + 1, "last");
    }
    add_if(figure.loaded_to().is_some_and(|loader| offset > loader), "ahead");
    add_if(figure.cached_from().is_some_and(|from| offset >= from), "cached");
    if let Some(descent) = figure.descent() {
        add_if(descent.repeat.as_ref().is_some_and(|repeat| repeat.origin.contains(&offset)), "repeated");
        add_if(descent.range_in_file.contains(&offset), "selected");
    }
    add_if(figure.caret() == Some(offset), "caret");
    add_if(figure.loaded_to() == Some(offset), "loader");
    classes
}

fn tint_class(tint: Tint) -> String {
    format!("tint-{}", name(tint))
}

/// How many bytes go in a row of this `size`, beside an offset of so many `digits`.
fn columns_that_fit(size: Size, digits: usize) -> usize {
    let characters = size.width / (size.rem * CHARACTER_REM);
    let room = characters - digits as f64 - GAP_CHARACTERS;
    let fits = |&columns: &usize| columns as f64 * BYTE_CHARACTERS <= room;
    COLUMN_CHOICES.into_iter().find(fits).unwrap_or(MIN_COLUMNS)
}

/// How the file is laid out in rows, and how the user moves about in them.
#[derive(Clone, Copy)]
struct Grid {
    viewer: Viewer,
    scroller: Scroller,
    file_size: Memo<usize>,
    /// How many digits an offset is written with.
    digits: Memo<usize>,
    /// How many bytes a row holds.
    columns: Memo<usize>,
}

impl Grid {
    fn new(viewer: Viewer) -> Grid {
        let scroller = Scroller::new();
        let file_size = Memo::new(move |_| viewer.figure.read().outline().bytes.len());
        let digits = Memo::new(move |_| format!("{:x}", file_size.get()).len().max(MIN_OFFSET_DIGITS));
        let columns = Memo::new(move |_| columns_that_fit(scroller.size(), digits.get()));
        Grid { viewer, scroller, file_size, digits, columns }
    }

    /// Scrolls these bytes into view. It tracks nothing, or the user's own scrolling would bring them back.
    fn show(self, bytes: Range<usize>) {
        untrack(|| {
            let columns = self.columns.get();
            self.scroller.show(bytes.start / columns..bytes.end.div_ceil(columns));
        });
    }

    /// From here on, keeps the same bytes at the top when rows change their length.
    fn keep_place_on_resize(self) {
        Effect::new(move |old_columns: Option<usize>| {
            let new_columns = self.columns.get();
            if let Some(old_columns) = old_columns {
                untrack(|| self.scroller.keep_place(old_columns as f64 / new_columns as f64));
            }
            new_columns
        });
    }

    /// From here on, scrolls to the selection whenever it moves.
    fn follow_selection(self) {
        let wanted = Memo::new(move |_| self.viewer.figure.with(bytes_to_show));
        Effect::new(move || {
            self.viewer.track_picks();
            self.scroller.track_layout();
            if let Some(bytes) = wanted.get() {
                self.show(bytes);
            }
        });
    }

    /// From here on, keeps a loader's `cursor` in view.
    fn follow_loader(self, cursor: Memo<Option<usize>>) {
        Effect::new(move || {
            self.scroller.track_layout();
            if let Some(cursor) = cursor.get() {
                self.show(cursor..cursor + 1);
            }
        });
    }

    /// Selects the byte that was pressed, if it was a byte.
    fn on_press(self, event: ev::MouseEvent) {
        let Some(offset) = pressed_offset(&event) else { return };
        // The cell is redrawn before the browser would pass the focus up from it.
        if let Some(element) = self.scroller.element().get_untracked() {
            _ = element.focus();
        }
        event.prevent_default();
        self.viewer.pick_byte(offset);
    }

    /// Moves the caret, if the key is one that moves it.
    fn on_key(self, event: ev::KeyboardEvent) {
        // These belong to the browser, which goes back and forward with them.
        if event.alt_key() || event.meta_key() {
            return;
        }
        let Some(distance) = self.distance_for(&event.key()) else { return };
        event.prevent_default();
        event.stop_propagation();

        let columns = self.columns.get();
        let is_arrow = distance.unsigned_abs() <= columns;
        let target = match self.viewer.figure.with_untracked(FileLayout::caret) {
            Some(caret) => caret.saturating_add_signed(distance),
            // With no caret yet, an arrow puts it on the first byte in view.
            None if is_arrow => self.scroller.visible().start * columns,
            None => 0usize.saturating_add_signed(distance),
        };
        self.viewer.pick_byte(target.min(self.file_size.get() - 1));
    }

    /// By how many bytes a key moves the caret.
    fn distance_for(self, key: &str) -> Option<isize> {
        let row = self.columns.get() as isize;
        let page = row * self.scroller.page_step();
        match key {
            "ArrowLeft" => Some(-1),
            "ArrowRight" => Some(1),
            "ArrowUp" => Some(-row),
            "ArrowDown" => Some(row),
            "PageUp" => Some(-page),
            "PageDown" => Some(page),
            "Home" => Some(isize::MIN),
            "End" => Some(isize::MAX),
            _ => None,
        }
    }
}

/// All of a selection, or just its caret once that has moved into it.
fn bytes_to_show(figure: &FileLayout) -> Option<Range<usize>> {
    let range = figure.picked_range()?;
    let caret = figure.caret()?;
    Some(if caret == range.start { range } else { caret..caret + 1 })
}

fn pressed_offset(event: &ev::MouseEvent) -> Option<usize> {
    let cell: web_sys::Element = event.target()?.dyn_into().ok()?;
    cell.get_attribute("data-offset")?.parse().ok()
}

/// The file's bytes, and the legend of their colours.
#[component]
pub fn Hex(viewer: Viewer) -> impl IntoView {
    let grid = Grid::new(viewer);
    let Grid { scroller, file_size, digits, columns, .. } = grid;
    let cursor = Memo::new(move |_| viewer.figure.read().loaded_to());
    let has_cached_bytes = Memo::new(move |_| viewer.figure.read().cached_from().is_some());
    grid.keep_place_on_resize();
    grid.follow_selection();
    grid.follow_loader(cursor);

    let row_count = Memo::new(move |_| file_size.get().div_ceil(columns.get()));
    let row = move |index: usize| {
        // A memo, so that a change elsewhere in the file or the selection does not redraw this row.
        let cells = Memo::new(move |_| {
            let range = index * columns.get()..(index + 1) * columns.get();
            cells_of(&viewer.figure.read(), range)
        });
        (move || row_view(cells.get(), columns.get(), digits.get())).into_any()
    };
    let legend = move || {
        let mut entries = Vec::from(LEGEND_TINTS.map(|tint| legend_entry(tint_class(tint), t!(tint_class(tint)))));
        if has_cached_bytes.get() {
            entries.push(legend_entry("cached".to_owned(), t!("bytes-cached")));
        }
        if cursor.get().is_some() {
            entries.push(legend_entry("loader".to_owned(), t!("bytes-loader")));
        }
        entries
    };

    let element = scroller.element();
    view! {
        <div class="bytes-hex">
            <div
                class="scroller hex"
                node_ref=element
                role="application"
                tabindex="0"
                aria-label=live("bytes-hex")
                on:scroll=move |_| scroller.on_scroll()
                on:wheel=move |event| scroller.on_wheel(event)
                on:mousedown=move |event| grid.on_press(event)
                on:keydown=move |event| grid.on_key(event)
            >
                {scroller.rows(row_count, row)}
            </div>
            <ul class="legend">{legend}</ul>
        </div>
    }
}

fn legend_entry(class: String, text: String) -> impl IntoView {
    view! { <li class=class>{text}</li> }
}
