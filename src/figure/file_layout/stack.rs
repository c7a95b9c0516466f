//! Shares the figure's height among its rows and its caption.
//!
//! The rows nearest the pick matter most. Where not all fit, those at the top shrink to a line of names, which lead
//! back up. Height that is left over goes to a fuller caption and to the lowest rows.

use super::{
    FileLayout,
    caption::{Caption, Captions},
    placed::{INDENT, LIST_GAP, draw_crumbs, draw_rows},
    rows::{GAP, Row, Rows, is_text},
    status::Footer,
    words::Namer,
};
use crate::{
    figure::{Canvas, FontSize, Rect},
    inspect::browse::Descent,
};

/// From this width on, type is larger.
const ROOMY_WIDTH: f64 = 640.0;
/// From this one on it is larger still, if the figure is also tall.
const LARGE_TYPE_WIDTH: f64 = 960.0;
/// From this height on, blocks have more room around their text, and the hint has a line of its own.
const ROOMY_HEIGHT: f64 = 420.0;
const PADDING: f64 = 8.0;
const ROOMY_PADDING: f64 = 12.0;
/// The height of the funnel that a row opens through, at the least and at the most.
const MIN_FUNNEL: f64 = 9.0;
const MAX_FUNNEL: f64 = 24.0;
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
    let font = font_for(area);
    let is_tall = area.height >= ROOMY_HEIGHT;
    let namer = Namer::new(canvas.words(), &figure.outline);
    let rows = Rows { namer, figure, descent, font, padding: if is_tall { ROOMY_PADDING } else { PADDING } };
    let captions = Captions::of(namer, figure, descent, font);
    let footer = Footer::of(namer.words, figure);
    let tiers = tiers_of(rows);
    let whole = Stack { rows, tiers: &tiers, width: area.width - 2.0 * EDGE };

    // What is said of the page cache comes and goes with each fsync, and the rows of an AOF must not jump with it.
    let keeps_footer = is_tall || !footer.is_hint || (figure.marks.cached_from.is_some() && tiers[0] == Tier::List(0));
    let footer_height = if keeps_footer { footer.height_in(area.width) } else { 0.0 };
    let caption_width = area.width;
    let height_of = |caption: &Caption| caption.height_in(caption_width) + CAPTION_GAP;

    let hidden = whole.rows_to_hide(area.height - footer_height - height_of(&captions.brief));
    if hidden > 0 {
        draw_crumbs(canvas, area.take_top(CRUMBS_HEIGHT), rows, hidden);
    }
    let stack = Stack { tiers: &tiers[hidden..], ..whole }.within(area.height);
    let room = (area.height - footer_height).max(stack.least_height());

    let long = captions.long.iter().find(|caption| stack.comfortable_height() + height_of(caption) <= room);
    let mut shorter = [&captions.brief].into_iter().chain(&captions.last_resorts);
    let caption = long.or_else(|| shorter.find(|caption| stack.least_height() + height_of(caption) <= room));
    area.take_top(stack.draw(canvas, area.inset(EDGE, 0.0), room - caption.map_or(0.0, height_of)));
    if let Some(caption) = caption {
        let mut caption_area = area.take_top(height_of(caption));
        caption_area.take_top(CAPTION_GAP);
        caption.draw(canvas, caption_area);
    }
    footer.draw(canvas, area);
    captions.told
}

fn font_for(area: Rect) -> FontSize {
    if area.width >= LARGE_TYPE_WIDTH && area.height >= ROOMY_HEIGHT {
        FontSize::Large
    } else if area.width >= ROOMY_WIDTH {
        FontSize::Medium
    } else {
        FontSize::Small
    }
}

fn tiers_of(rows: Rows) -> Vec<Tier> {
    let levels = &rows.descent.levels;
    let tier =
        |depth| if is_text(rows.namer.outline, &levels[depth]) { Tier::List(depth) } else { Tier::Blocks(depth) };
    let mut tiers: Vec<Tier> = (0..levels.len()).map(tier).collect();
    if rows.pick().count > 1 {
        tiers.push(Tier::Grid(levels.len() - 1));
    } else if rows.pick().is_open && !rows.bit_tiles().is_empty() {
        tiers.push(Tier::Bits);
    }
    tiers
}

impl Stack<'_> {
    /// How many of the top rows must go for the rest to fit in `room`. The row of the pick itself never does.
    fn rows_to_hide(self, room: f64) -> usize {
        let fits = |&hidden: &usize| {
            let crumbs_height = if hidden > 0 { CRUMBS_HEIGHT } else { 0.0 };
            Stack { tiers: &self.tiers[hidden..], ..self }.least_height() + crumbs_height <= room
        };
        let max_hidden = self.rows.pick().path.len() - 1;
        (0..max_hidden).find(fits).unwrap_or(max_hidden)
    }

    /// Without what is inside the pick, if even that does not fit in `room`.
    fn within(self, room: f64) -> Self {
        if self.least_height() > room { Stack { tiers: &self.tiers[..1], ..self } } else { self }
    }

    /// The width of the row at `index`, which is less under a list.
    fn width_at(self, index: usize) -> f64 {
        let lists_above = self.tiers[..index].iter().filter(|tier| matches!(tier, Tier::List(_))).count();
        (self.width - INDENT * lists_above as f64).max(0.0)
    }

    fn least_row_height(self, index: usize) -> f64 {
        match self.tiers[index] {
            Tier::List(depth) => self.rows.least_list_height(depth, self.width_at(index)),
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
    fn draw(self, canvas: &mut Canvas, area: Rect, room: f64) -> f64 {
        let spare = (room - self.least_height()).max(0.0);
        let rows = self.lay_out(spare);
        let least_rows: f64 = (0..rows.len()).map(|index| self.least_row_height(index)).sum();
        let unused = spare - (rows.iter().map(|row| row.height).sum::<f64>() - least_rows);
        let funnel = (MIN_FUNNEL + unused.max(0.0) / rows.len() as f64).min(MAX_FUNNEL);
        draw_rows(canvas, &rows, area, funnel, self.rows.font)
    }
}
