//! Shares the figure's height among its rows and its caption, and draws them one under another.
//!
//! The rows nearest the pick matter most. Where not all fit, those at the top shrink to a line of names, which lead
//! back up. Height that is left over goes to a fuller caption and to the lowest rows.

use super::{
    FileLayout,
    caption::{Caption, Captions},
    rows::{GAP, Row, Rows, Tile, is_text},
    status::Footer,
    words::Namer,
};
use crate::{
    figure::{Act, Canvas, Color, FontSize, Group, Paint, Path, Point, Rect, Text},
    inspect::browse::{Descent, Pick},
    wording::markup::verbatim,
};

/// From this width on, type is larger.
const ROOMY_WIDTH: f64 = 640.0;
/// The height of the funnel that a row opens through, at the least and at the most.
const MIN_FUNNEL: f64 = 9.0;
const MAX_FUNNEL: f64 = 24.0;
/// What opens out of a line of a list is set in by this much, with this much above and below it.
const INDENT: f64 = 14.0;
const LIST_GAP: f64 = 4.0;
/// Above the caption.
const CAPTION_GAP: f64 = 10.0;
/// The line of names that stands for the top rows.
const CRUMBS_HEIGHT: f64 = 22.0;
/// Room for the outline of a block at the edge.
const EDGE: f64 = 1.5;

/// What one row shows. The number is the depth of its level.
#[derive(Clone, Copy, PartialEq)]
enum Tier {
    Blocks(usize),
    List(usize),
    /// What is in a picked fold.
    Grid(usize),
    Bits,
}

/// The rows that one drawing has, and their room.
#[derive(Clone, Copy)]
struct Stack<'a> {
    rows: Rows<'a>,
    tiers: &'a [Tier],
    width: f64,
}

/// Draws the rows, the caption and the footer. Returns the caption's words.
pub fn draw(canvas: &mut Canvas, mut area: Rect, figure: &FileLayout, descent: &Descent) -> String {
    let font = if area.width >= ROOMY_WIDTH { FontSize::Medium } else { FontSize::Small };
    let namer = Namer::new(canvas.words(), &figure.outline);
    let rows = Rows { namer, figure, descent, font };
    let captions = Captions::of(namer, figure, descent, font);
    let footer = Footer::of(namer.words, figure);
    let caption_height = |caption: &Caption| caption.height_in(area.width) + CAPTION_GAP;

    // The footer comes and goes with each fsync, so where there is room the rows do not depend on it.
    let footer_height = footer.height_in(area.width);
    let tiers = tiers_of(rows);
    let mut stack = Stack { rows, tiers: &tiers, width: area.width - 2.0 * EDGE };
    let has_room_for_hint = stack.comfortable_height() + caption_height(&captions.brief) + footer_height <= area.height;
    let mut room = area.height - if has_room_for_hint || !footer.is_hint { footer_height } else { 0.0 };

    // The picked block and what is inside it stay, whatever else goes.
    let max_hidden = figure.pick.as_ref().map_or(0, |pick| pick.path.len() - 1);
    let mut hidden = 0;
    while hidden < max_hidden && stack.least_height() + caption_height(&captions.brief) > room {
        room -= if hidden == 0 { CRUMBS_HEIGHT } else { 0.0 };
        hidden += 1;
        stack.tiers = &tiers[hidden..];
    }
    if stack.least_height() > room {
        room = area.height - if hidden > 0 { CRUMBS_HEIGHT } else { 0.0 };
    }

    let fits_beside = |rows_height: f64| move |caption: &&Caption| rows_height + caption_height(caption) <= room;
    let long = captions.long.iter().find(fits_beside(stack.comfortable_height()));
    let caption = long.or([&captions.brief].into_iter().chain(&captions.last_resorts).find(fits_beside(stack.least_height())));
    let rows_room = room - caption.map_or(0.0, caption_height);
    let used_by_caption = caption.map_or(0.0, caption_height);

    if hidden > 0 {
        draw_crumbs(canvas, area.take_top(CRUMBS_HEIGHT), rows, hidden);
    }
    let used = stack.draw(canvas, Point::new(area.x + EDGE, area.y), rows_room);
    area.take_top(used);
    if let Some(caption) = caption {
        let mut caption_area = area.take_top(used_by_caption);
        caption_area.take_top(CAPTION_GAP);
        caption.draw(canvas, caption_area);
    }
    footer.draw(canvas, area);
    captions.told
}

fn tiers_of(rows: Rows) -> Vec<Tier> {
    let levels = &rows.descent.levels;
    let tier = |depth| if is_text(rows.namer.outline, &levels[depth]) { Tier::List(depth) } else { Tier::Blocks(depth) };
    let mut tiers: Vec<Tier> = (0..levels.len()).map(tier).collect();
    match &rows.figure.pick {
        Some(pick) if pick.count > 1 => tiers.push(Tier::Grid(levels.len() - 1)),
        Some(pick) if pick.is_open && !rows.bit_tiles().is_empty() => tiers.push(Tier::Bits),
        _ => {}
    }
    tiers
}

impl Stack<'_> {
    /// The width of the row at `index`, which is less under a list.
    fn width_at(self, index: usize) -> f64 {
        let lists_above = self.tiers[..index].iter().filter(|tier| matches!(tier, Tier::List(_))).count();
        (self.width - INDENT * lists_above as f64).max(0.0)
    }

    fn least_row_height(self, index: usize) -> f64 {
        match self.tiers[index] {
            Tier::List(depth) => self.rows.list_heights(depth, self.width_at(index)).start,
            _ => self.rows.block_height(2),
        }
    }

    fn least_height(self) -> f64 {
        let gap_below = |tier: &Tier| if matches!(tier, Tier::List(_)) { 2.0 * LIST_GAP } else { MIN_FUNNEL };
        let gaps: f64 = self.tiers[..self.tiers.len() - 1].iter().map(gap_below).sum();
        gaps + (0..self.tiers.len()).map(|index| self.least_row_height(index)).sum::<f64>()
    }

    /// With room for the last row to say all that it has to: two lines of blocks, or a short command.
    fn comfortable_height(self) -> f64 {
        let extra = match self.tiers[self.tiers.len() - 1] {
            Tier::Blocks(0) => 0.0,
            _ if self.width >= ROOMY_WIDTH => self.rows.block_height(1),
            _ => 2.0 * self.rows.block_height(3) + GAP - self.rows.block_height(2),
        };
        self.least_height() + extra
    }

    /// Lays the rows out from the last up, each with all the height that those below it have left.
    fn lay_out(self, mut spare: f64) -> Vec<Row> {
        let mut laid_out = Vec::new();
        for (index, &tier) in self.tiers.iter().enumerate().rev() {
            let least = self.least_row_height(index);
            let width = self.width_at(index);
            let row = match tier {
                Tier::Blocks(depth) if index + 1 == self.tiers.len() => self.rows.flow(depth, width, least + spare),
                Tier::Blocks(depth) => self.rows.line(depth, width, least + spare),
                Tier::List(depth) => self.rows.list(depth, width, least + spare),
                Tier::Grid(depth) => self.rows.grid(depth, width, least + spare),
                Tier::Bits => self.rows.bits(width, least + spare),
            };
            spare = (spare - (row.height - least)).max(0.0);
            laid_out.insert(0, row);
        }
        laid_out
    }

    /// Draws the rows in at most `room`, and returns the height that they take.
    fn draw(self, canvas: &mut Canvas, origin: Point, room: f64) -> f64 {
        let spare = (room - self.least_height()).max(0.0);
        let rows = self.lay_out(spare);
        let least_rows: f64 = (0..rows.len()).map(|index| self.least_row_height(index)).sum();
        let unused = spare - (rows.iter().map(|row| row.height).sum::<f64>() - least_rows);
        let tallest_funnel = if self.width >= ROOMY_WIDTH { MAX_FUNNEL } else { (MIN_FUNNEL + MAX_FUNNEL) / 2.0 };
        let funnel = (MIN_FUNNEL + unused.max(0.0) / rows.len() as f64).min(tallest_funnel);

        let mut placed = Placed::default();
        let bottom = placed.add(&rows, Rect::new(origin.x, origin.y, self.width, 0.0), funnel);
        canvas.path(placed.funnels, Paint::fill(Color::Border).faded(0.6));
        canvas.path(placed.rules, Paint::stroke(Color::BorderStrong, 2.0));
        canvas.group(Group::keyed("blocks"), |canvas| {
            for (index, (tile, origin)) in placed.tiles.iter().enumerate() {
                tile.draw(canvas, *origin, self.rows.font, index);
            }
        });
        bottom - origin.y
    }
}

/// The rows, in their places on the canvas.
#[derive(Default)]
struct Placed<'a> {
    /// In the order of reading, each with the origin of its row.
    tiles: Vec<(&'a Tile, Point)>,
    funnels: Path,
    /// Beside whatever opens out of a list.
    rules: Path,
}

impl<'a> Placed<'a> {
    /// Adds the first of `rows` at the top of `area`, and the others as they open out of it. Returns where they end.
    fn add(&mut self, rows: &'a [Row], area: Rect, funnel: f64) -> f64 {
        let Some((row, inner_rows)) = rows.split_first() else { return area.y };
        let origin = Point::new(area.x, area.y);
        let Some(opening) = row.opening.filter(|_| !inner_rows.is_empty()) else {
            self.tiles.extend(row.tiles.iter().map(|tile| (tile, origin)));
            return area.y + row.height;
        };
        let (above, below) = row.tiles.split_at(row.tiles.partition_point(|tile| tile.rect.y < opening.bottom()));
        self.tiles.extend(above.iter().map(|tile| (tile, origin)));
        let top = area.y + opening.bottom();

        if !row.is_list {
            let corners = [(opening.x, 0.0), (opening.right(), 0.0), (area.width, funnel), (0.0, funnel)];
            let [first, rest @ ..] = corners.map(|(across, down)| Point::new(area.x + across, top + down));
            self.funnels.move_to(first);
            for corner in rest {
                self.funnels.line_to(corner);
            }
            return self.add(inner_rows, Rect { y: top + funnel, ..area }, funnel);
        }
        let inner_area = Rect::new(area.x + INDENT, top + LIST_GAP, area.width - INDENT, 0.0);
        let inner_bottom = self.add(inner_rows, inner_area, funnel);
        self.rules.move_to(Point::new(area.x + INDENT / 2.0, top));
        self.rules.line_to(Point::new(area.x + INDENT / 2.0, inner_bottom));
        let shift = inner_bottom + LIST_GAP - top;
        self.tiles.extend(below.iter().map(|tile| (tile, Point::new(origin.x, origin.y + shift))));
        area.y + row.height + shift
    }
}

/// Names the picked block of each of the `hidden` top rows, as many of the lowest as fit. Each leads back to its row.
fn draw_crumbs(canvas: &mut Canvas, mut line: Rect, rows: Rows, hidden: usize) {
    const MAX_WIDTH: f64 = 110.0;
    let separator = Text::new(" › ").muted();
    let path = rows.figure.pick.as_ref().map_or(&[][..], |pick| &pick.path);
    let name_at = |depth: usize| {
        let block = &rows.descent.levels[depth + 1].parent;
        rows.namer.title_in_file(block).unwrap_or_else(|| rows.namer.name(block))
    };
    let text_at = |depth: usize| Text::new(verbatim(&name_at(depth))).color(Color::Accent).may_be_cut();
    let width_at = |depth: usize| text_at(depth).width().min(MAX_WIDTH) + separator.width();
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
