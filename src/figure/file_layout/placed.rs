//! Draws rows one under another, each opening out of the one above.

use super::rows::{GAP, Row, Rows, Tile};
use crate::{
    figure::{Act, Canvas, Color, FontSize, Group, Paint, Path, Point, Rect, Text},
    inspect::browse::Pick,
    wording::markup::verbatim,
};

/// What opens out of a line of a list is set in by this much, with this much above and below it.
pub const INDENT: f64 = 14.0;
pub const LIST_GAP: f64 = 4.0;
/// A funnel is paler than the block that it comes out of, and keeps clear of the round corners.
const FUNNEL_OPACITY: f64 = 0.6;
const FUNNEL_INSET: f64 = 3.0;
const RULE_WIDTH: f64 = 2.0;
/// A longer name of a hidden row is cut short.
const MAX_CRUMB_WIDTH: f64 = 110.0;

/// Draws `rows` from the top of `area`, with funnels of this height between them. Returns the height that they take.
pub fn draw_rows(canvas: &mut Canvas, rows: &[Row], area: Rect, funnel: f64, font: FontSize) -> f64 {
    let mut placed = Placed { funnel, ..Placed::default() };
    let bottom = placed.add(rows, area);
    canvas.group(Group::keyed("openings"), |canvas| {
        for (path, paint) in placed.openings {
            canvas.path(path, paint);
        }
    });
    canvas.group(Group::keyed("blocks"), |canvas| {
        for (index, (tile, origin)) in placed.tiles.into_iter().enumerate() {
            tile.draw(canvas, origin, font, index);
        }
    });
    bottom - area.y
}

/// The rows, in their places on the canvas.
#[derive(Default)]
struct Placed<'a> {
    /// The height of a funnel.
    funnel: f64,
    /// In the order of reading, each with the origin of its row.
    tiles: Vec<(&'a Tile, Point)>,
    /// The funnels under blocks, and the rules beside whatever opens out of a list.
    openings: Vec<(Path, Paint)>,
}

impl<'a> Placed<'a> {
    /// Adds the first of `rows` at the top of `area`, and the others as they open out of it. Returns where they end.
    fn add(&mut self, rows: &'a [Row], area: Rect) -> f64 {
        let Some((row, inner_rows)) = rows.split_first() else { return area.y };
        let origin = Point::new(area.x, area.y);
        let Some(opening) = row.opening.filter(|_| !inner_rows.is_empty()) else {
            self.add_tiles(&row.tiles, origin);
            return area.y + row.height;
        };
        let above = row.tiles.partition_point(|tile| tile.rect.y < opening.bottom());
        self.add_tiles(&row.tiles[..above], origin);
        let top = area.y + opening.bottom();
        if !row.is_list {
            let mouth = Rect::new(area.x + opening.x, top, opening.width, 0.0);
            let next_area = Rect { y: top + self.funnel, ..area };
            let paint = Paint::fill(row.opening_color().unwrap_or(Color::Border)).faded(FUNNEL_OPACITY);
            self.openings.push((funnel_between(mouth, next_area), paint));
            return self.add(inner_rows, next_area);
        }

        let inner_bottom = self.add(inner_rows, Rect::new(area.x + INDENT, top + LIST_GAP, area.width - INDENT, 0.0));
        let rule = [top, inner_bottom].map(|y| Point::new(area.x + INDENT / 2.0, y));
        self.openings.push((Path::through(&rule), Paint::stroke(Color::BorderStrong, RULE_WIDTH)));
        let shift = inner_bottom + LIST_GAP - top;
        self.add_tiles(&row.tiles[above..], Point::new(origin.x, origin.y + shift));
        area.y + row.height + shift
    }

    fn add_tiles(&mut self, tiles: &'a [Tile], origin: Point) {
        self.tiles.extend(tiles.iter().map(|tile| (tile, origin)));
    }
}

/// The shape that widens from the top edge of `narrow` to just above that of `wide`.
fn funnel_between(narrow: Rect, wide: Rect) -> Path {
    let bottom = wide.y - GAP / 2.0;
    Path::through(&[
        Point::new(narrow.x + FUNNEL_INSET, narrow.y),
        Point::new(narrow.right() - FUNNEL_INSET, narrow.y),
        Point::new(wide.right() - FUNNEL_INSET, bottom),
        Point::new(wide.x + FUNNEL_INSET, bottom),
    ])
}

/// Names the picked block of each of the `hidden` top rows, as many of the lowest as fit. Each leads back to its row.
pub fn draw_crumbs(canvas: &mut Canvas, mut line: Rect, rows: Rows, hidden: usize) {
    let separator = Text::new(" › ").muted();
    let path = &rows.pick().path;
    let name_at = |depth: usize| {
        let block = &rows.descent.levels[depth + 1].parent;
        rows.namer.title_in_file(block).unwrap_or_else(|| rows.namer.name(block))
    };
    let text_at = |depth: usize| Text::new(verbatim(&name_at(depth))).color(Color::Accent).may_be_cut();
    let width_at = |depth: usize| text_at(depth).width().min(MAX_CRUMB_WIDTH) + separator.width();
    let fits = |&first: &usize| (first..hidden).map(width_at).sum::<f64>() <= line.width;
    let first = (0..hidden).find(fits).unwrap_or(hidden);

    line.take_bottom(GAP);
    for depth in first..hidden {
        let mut rect = line.take_left(width_at(depth));
        canvas.text(rect.take_right(separator.width()), &separator);
        let pick = Pick::at(path[..=depth].to_vec());
        let group = Group::keyed(format!("up {depth}")).button(Act::PickBlocks(pick), &verbatim(&name_at(depth)));
        canvas.group(group, |canvas| canvas.text(rect, &text_at(depth)));
    }
}
