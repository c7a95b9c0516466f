//! Many pages, as a grid in which each square stands for a run of them.
//!
//! Each colour is one path, so hundreds of squares cost no more elements than ten. They are therefore no buttons: the
//! page lays one control over the grid, and works out from the two anchors which square is meant.

use std::collections::BTreeSet;

use super::{Memory, column::Wiring, page::State, rows::Rows};
use crate::{
    figure::{Canvas, Color, Entrance, Group, Paint, Path, Rect},
    lab::view::picture::{Cell, HeatMap},
    os::memory::PageNumber,
    wording::say,
};

/// The anchor of the grid. Its squares are in rows, from the top left.
pub const HEAT_MAP_ANCHOR: &str = "heat-map";
/// The anchor of its first square.
pub const HEAT_CELL_ANCHOR: &str = "heat-cell";

/// The part of a cell's side that its square takes. The rest sets it apart from its neighbours.
const FILLED: f64 = 0.86;
/// The square of a cell's copies is never smaller than this, so that one page in a thousand can be seen.
const MIN_COPIED: f64 = 0.55;

/// Where the cells are.
#[derive(Clone, Copy)]
struct Grid {
    rect: Rect,
    columns: usize,
    side: f64,
}

impl Grid {
    /// The largest squares of which `count` fit in `room`.
    fn new(room: Rect, count: usize) -> Grid {
        let side_with =
            |columns: usize| (room.width / columns as f64).min(room.height / count.div_ceil(columns) as f64);
        let columns = (1..=count).max_by(|&one, &other| side_with(one).total_cmp(&side_with(other))).unwrap_or(1);
        let side = side_with(columns);
        Grid { rect: room.centered(columns as f64 * side, count.div_ceil(columns) as f64 * side), columns, side }
    }

    /// A square in the middle of a cell, with this share of its side.
    fn square(self, cell: usize, share: f64) -> Rect {
        let x = self.rect.x + (cell % self.columns) as f64 * self.side;
        let y = self.rect.y + (cell / self.columns) as f64 * self.side;
        Rect::new(x, y, self.side, self.side).centered(self.side * share, self.side * share)
    }
}

/// One colour of the map.
struct Layer {
    name: &'static str,
    paint: Paint,
    /// How large a cell's square is. Of 0, nothing is drawn.
    share: fn(&Cell) -> f64,
}

fn filled_if(is_filled: bool) -> f64 {
    if is_filled { FILLED } else { 0.0 }
}

/// The square's area grows with the share of the cell's pages that were copied, so colour is not the only sign.
fn copied_share(cell: &Cell) -> f64 {
    let share = f64::from(cell.copied) / f64::from(cell.mapped.max(1));
    filled_if(cell.copied > 0) * share.sqrt().max(MIN_COPIED)
}

/// For pages that are newer than the fork.
pub fn added_paint() -> Paint {
    Paint::fill(Color::Selection).faded(0.5)
}

/// From the back to the front.
fn layers() -> [Layer; 4] {
    [
        Layer {
            name: "mapped",
            paint: Paint::fill(Color::SharedSoft),
            share: |cell| filled_if(cell.mapped > cell.added),
        },
        Layer { name: "added", paint: added_paint(), share: |cell| filled_if(cell.added > 0) },
        Layer { name: "copied", paint: Paint::fill(Color::CopiedMark), share: copied_share },
        Layer { name: "reading", paint: Paint::stroke(Color::Child, 1.0), share: |cell| filled_if(cell.is_being_read) },
    ]
}

pub fn draw(memory: &Memory, canvas: &mut Canvas, rows: Rows) {
    let Some(map) = &memory.heat_map else { return };
    let words = canvas.words();
    let grid = Grid::new(rows.frames, map.cells.len());
    canvas.anchor(HEAT_MAP_ANCHOR, grid.rect);
    canvas.anchor(HEAT_CELL_ANCHOR, grid.square(0, 1.0));

    let names = vec![say!(words, "heat-all", pages = map.pages_per_cell), say!(words, "heat-all.short")];
    let state = if memory.counts.is_forked { State::Shared } else { State::Own };
    let wiring = Wiring { original: grid.rect, parents: grid.rect, ..Wiring::new(names, state, rows, false) };
    canvas.group(Group::keyed("heat-map"), |canvas| {
        wiring.draw(canvas);
        for layer in layers() {
            draw_layer(canvas, map, grid, &layer);
        }
        draw_marks(memory, canvas, map, grid);
    });
}

fn draw_layer(canvas: &mut Canvas, map: &HeatMap, grid: Grid, layer: &Layer) {
    let mut path = Path::default();
    for (index, cell) in map.cells.iter().enumerate() {
        let share = (layer.share)(cell);
        if share > 0.0 {
            path.add_rect(grid.square(index, share));
        }
    }
    canvas.group(Group::keyed(layer.name).hook("data-layer", layer.name), |canvas| canvas.path(path, layer.paint));
}

/// Lights the cells that the write has stored to, and outlines those that are selected.
fn draw_marks(memory: &Memory, canvas: &mut Canvas, map: &HeatMap, grid: Grid) {
    let cell_of = |page: &PageNumber| page / map.pages_per_cell;
    let squares = |cells: BTreeSet<usize>| {
        let mut path = Path::default();
        for &cell in cells.range(..map.cells.len()) {
            path.add_rect(grid.square(cell, 1.0));
        }
        path
    };
    if let Some(touch) = memory.lit_touch() {
        let group = Group::keyed(touch.write).hook("data-lit-by", touch.write).entering(Entrance::Flash);
        canvas.group(group, |canvas| {
            if memory.counts.is_forked {
                // The squares have their own colours to show, so only those of the named pages are outlined.
                let named = memory.pages.iter().filter(|page| page.is_lit()).map(|page| cell_of(&page.number()));
                canvas.path(squares(named.collect()), Paint::stroke(Color::Copied, 1.5));
            } else {
                let stored_to = touch.pages.iter().flat_map(|pages| cell_of(pages.start())..=cell_of(pages.end()));
                canvas.path(squares(stored_to.collect()), Paint::fill(Color::Selection));
            }
        });
    } else {
        let selected = memory.selected.iter().chain(&memory.pages_of_key).map(cell_of);
        canvas.path(squares(selected.collect()), Paint::stroke(Color::Text, 1.5));
    }
}
