//! The one control over the heat map. A click or an arrow key selects a page.

use leptos::{ev, prelude::*};

use super::{anchor, style_over};
use crate::{figure::LiveFigure, i18n::live, lab::Session};
use durascope::figure::memory::{HEAT_CELL_ANCHOR, HEAT_MAP_ANCHOR};

/// How the squares are laid out, row after row.
#[derive(Clone, Copy)]
struct Grid {
    columns: usize,
    /// Of one square, in pixels.
    side: f64,
}

impl Grid {
    fn of(figure: LiveFigure) -> Option<Grid> {
        let drawing = figure.drawing.get_untracked()?;
        let side = drawing.anchor(HEAT_CELL_ANCHOR)?.width;
        Some(Grid { columns: (drawing.anchor(HEAT_MAP_ANCHOR)?.width / side).round() as usize, side })
    }

    fn cell_under(self, click: &ev::MouseEvent) -> usize {
        let row = (f64::from(click.offset_y()) / self.side) as usize;
        let column = (f64::from(click.offset_x()) / self.side) as usize;
        row.saturating_mul(self.columns).saturating_add(column)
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

/// Selects a page of the cell that `choose` names. It is given the cell that is selected, if one is.
fn select_cell(session: Session, choose: impl FnOnce(Option<usize>) -> usize) {
    let selected = session.selection.read_untracked().page;
    let page = session.peek(|lab| {
        let map = lab.heat_map();
        let cell = choose(selected.map(|page| page / map.pages_per_cell));
        let first_page = cell.min(map.cells.len().saturating_sub(1)) * map.pages_per_cell;
        lab.page_among(first_page..first_page + map.pages_per_cell)
    });
    session.select_page(page);
}

/// Lies over the heat map, while `figure` has one.
#[component]
pub fn HeatMapControl(figure: LiveFigure) -> impl IntoView {
    let session = expect_context::<Session>();
    let rect = anchor(figure, HEAT_MAP_ANCHOR);
    let on_click = move |event: ev::MouseEvent| {
        if let Some(grid) = Grid::of(figure) {
            select_cell(session, |_| grid.cell_under(&event));
        }
    };
    let on_key = move |event: ev::KeyboardEvent| {
        let Some(step) = Grid::of(figure).and_then(|grid| grid.step_for(&event.key())) else { return };
        event.prevent_default();
        select_cell(session, |selected| selected.map_or(0, |cell| cell.saturating_add_signed(step)));
    };
    view! {
        <Show when=move || rect.read().is_some()>
            <div
                class="heat"
                role="application"
                tabindex="0"
                aria-label=live("heat-label")
                style=move || style_over(rect.get())
                on:click=on_click
                on:keydown=on_key
            ></div>
        </Show>
    }
}
