//! Many pages, drawn as a grid in which each cell stands for a run of them.
//!
//! Each colour is one SVG path of many squares, so a thousand cells cost no more elements than ten. A cell is one unit
//! wide and one high.

use std::{collections::BTreeSet, fmt::Write};

use leptos::{ev, prelude::*};
use wasm_bindgen::JsCast;

use crate::{
    i18n::{live, t},
    lab::Session,
};
use durascope::internal::{Cell, PageNumber, Picture};

/// The grid is about this many times as wide as it is high.
const ASPECT_RATIO: usize = 6;
/// With fewer columns, the cells would be too large.
const MIN_COLUMNS: usize = 24;
/// The side of a square that covers its whole cell.
const WHOLE_SIDE: f64 = 1.0;
/// The side of a square that leaves a gap to its neighbours.
const FILLED_SIDE: f64 = 7.0 / 8.0;
/// The square of a cell's copied pages comes in this many sizes, of which the largest fills the cell.
const COPIED_SIZES: f64 = 7.0;

/// How the cells are laid out, row after row.
#[derive(Clone, Copy, PartialEq)]
struct Grid {
    pages_per_cell: usize,
    cells: usize,
    columns: usize,
}

impl Grid {
    fn of(picture: &Picture) -> Grid {
        // For a moment the picture may be of the other kind.
        let Picture::Heat { pages_per_cell, cells } = picture else {
            return Grid { pages_per_cell: 1, cells: 0, columns: 1 };
        };
        let columns = (cells.len() * ASPECT_RATIO).isqrt() + 1;
        Grid { pages_per_cell: *pages_per_cell, cells: cells.len(), columns: columns.max(MIN_COLUMNS) }
    }

    fn rows(self) -> usize {
        self.cells.div_ceil(self.columns)
    }

    fn cell_of(self, page: PageNumber) -> usize {
        page / self.pages_per_cell
    }

    /// Adds a square in the middle of `cell` to an SVG path.
    fn draw_square(self, path: &mut String, cell: usize, side: f64) {
        let inset = (WHOLE_SIDE - side) / 2.0;
        let left = (cell % self.columns) as f64 + inset;
        let top = (cell / self.columns) as f64 + inset;
        _ = write!(path, "M{left} {top}h{side}v{side}h-{side}z");
    }

    /// The cell that was clicked. The event's target must cover the grid exactly.
    fn cell_under(self, click: &ev::MouseEvent) -> Option<usize> {
        let target: web_sys::Element = click.target()?.dyn_into().ok()?;
        let bounds = target.get_bounding_client_rect();
        // Cells are square, so one scale serves both directions.
        let cells_in = |pixels: f64| (pixels * self.columns as f64 / bounds.width()) as usize;
        let row = cells_in(f64::from(click.client_y()) - bounds.top());
        let column = cells_in(f64::from(click.client_x()) - bounds.left());
        Some(row * self.columns + column)
    }

    /// By how many cells `key` moves the selection. `None` if it is not an arrow key.
    fn step_for(self, key: &str) -> Option<isize> {
        let row = self.columns as isize;
        match key {
            "ArrowLeft" => Some(-1),
            "ArrowRight" => Some(1),
            "ArrowUp" => Some(-row),
            "ArrowDown" => Some(row),
            _ => None,
        }
    }
}

// The side of a cell's square in each layer, from the bottom up. A side of 0 draws nothing.

fn own_side(cell: &Cell) -> f64 {
    if cell.mapped > 0 { FILLED_SIDE } else { 0.0 }
}

fn shared_side(cell: &Cell) -> f64 {
    if cell.shared + cell.copied > 0 { FILLED_SIDE } else { 0.0 }
}

fn added_side(cell: &Cell) -> f64 {
    if cell.added > 0 { FILLED_SIDE } else { 0.0 }
}

/// The square's area grows with the share of the cell's pages that were copied, so colour is not the only sign.
fn copied_side(cell: &Cell) -> f64 {
    let share = f64::from(cell.copied) / f64::from(cell.mapped.max(1));
    let size = (share.sqrt() * COPIED_SIZES).ceil();
    size * FILLED_SIDE / COPIED_SIZES
}

fn reading_side(cell: &Cell) -> f64 {
    if cell.is_being_read { WHOLE_SIDE } else { 0.0 }
}

/// The SVG path of one layer.
fn layer_path(picture: &Picture, side_of: fn(&Cell) -> f64) -> String {
    let Picture::Heat { cells, .. } = picture else { return String::new() };
    let grid = Grid::of(picture);
    let mut path = String::new();
    for (index, cell) in cells.iter().enumerate() {
        let side = side_of(cell);
        if side > 0.0 {
            grid.draw_square(&mut path, index, side);
        }
    }
    path
}

/// The grid and its legend. A click or an arrow key selects a page.
#[component]
pub fn HeatMap(
    /// The cells.
    picture: Memo<Picture>,
    /// The pages on which the selected key has a part.
    key_pages: Memo<BTreeSet<PageNumber>>,
) -> impl IntoView {
    let session = expect_context::<Session>();
    let grid = Memo::new(move |_| Grid::of(&picture.read()));
    let layer = move |side_of: fn(&Cell) -> f64| move || layer_path(&picture.read(), side_of);
    let highlighted = move || {
        let grid = grid.get();
        let selected = session.selection.read().page;
        let mut path = String::new();
        for &page in selected.iter().chain(key_pages.read().iter()) {
            grid.draw_square(&mut path, grid.cell_of(page), WHOLE_SIDE);
        }
        path
    };

    let select_cell = move |cell: usize| {
        let Grid { pages_per_cell, cells, .. } = grid.get_untracked();
        let last_cell = cells.saturating_sub(1);
        let first_page = cell.min(last_cell) * pages_per_cell;
        let page = session.peek(|lab| lab.page_among(first_page..first_page + pages_per_cell));
        session.select_page(page);
    };
    let on_click = move |event: ev::MouseEvent| {
        if let Some(cell) = grid.get_untracked().cell_under(&event) {
            select_cell(cell);
        }
    };
    let on_key = move |event: ev::KeyboardEvent| {
        let grid = grid.get_untracked();
        let Some(step) = grid.step_for(&event.key()) else { return };
        event.prevent_default();
        let selected = session.selection.read_untracked().page;
        match selected {
            Some(page) => select_cell(grid.cell_of(page).saturating_add_signed(step)),
            None => select_cell(0),
        }
    };

    let columns = move || grid.get().columns;
    let rows = move || grid.get().rows();
    let legend = |class: &'static str| view! { <span class=class>{move || t!(format!("heat-{class}"))}</span> };
    view! {
        <div class="heat" role="application" tabindex="0" aria-label=live("heat-label") on:keydown=on_key>
            <svg viewBox=move || format!("0 0 {} {}", columns(), rows()) aria-hidden="true">
                <path class="own" d=layer(own_side) />
                <path class="shared" d=layer(shared_side) />
                <path class="added" d=layer(added_side) />
                <path class="copied" d=layer(copied_side) />
                <path class="reading" d=layer(reading_side) />
                <path class="chosen" d=highlighted />
                <rect width=columns height=rows on:click=on_click />
            </svg>
        </div>
        <p class="heat-legend small muted">
            <span>{move || t!("heat-cell", pages = grid.get().pages_per_cell)}</span>
            {["own", "shared", "copied", "added", "reading"].map(legend)}
        </p>
    }
}
