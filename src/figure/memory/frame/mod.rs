//! A frame of RAM, with what is in it: keys and values, and a ruler that shows where in its 4 KiB a write has stored.

mod lines;

use super::{
    Memory,
    page::{Kind, Page},
};
use crate::{
    figure::{Canvas, Color, Entrance, FontSize, Group, Paint, Path, Rect, Text, Tone},
    os::memory::{PAGE_SIZE, WORD_SIZE},
    wording::{names, say, units},
};

const RADIUS: f64 = 7.0;
const PADDING: f64 = 4.0;
/// The ruler's row, with and without its label, and the least frame that has room for the label.
const LABELLED_RULER_ROW: f64 = 17.0;
const RULER_ROW: f64 = 6.0;
const MIN_HEIGHT_FOR_LABEL: f64 = 70.0;
const TRACK_HEIGHT: f64 = 9.0;
/// A few bytes of 4 KiB would be too thin to see.
const MIN_MARK_WIDTH: f64 = 4.0;
/// How many sheets a stack has behind its first, and how far each shows.
const SHEETS: usize = 2;
const SHEET_STEP: f64 = 5.0;
/// A narrow frame names no more keys than this.
const MAX_NAMES: usize = 3;

/// Whose a frame is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The parent's, and never a child's.
    Own,
    /// Both processes map it.
    Both,
    /// The original of a copied page.
    Child,
    /// The parent's copy.
    Copy,
}

impl Side {
    pub fn tone(self, memory: &Memory) -> Tone {
        match self {
            // Beside shared pages, one that is newer than the fork must not look like them.
            Side::Own if memory.counts.is_forked => Tone::MUTED,
            Side::Own | Side::Both => Tone::SHARED,
            Side::Child => Tone::CHILD,
            Side::Copy => Tone::COPIED,
        }
    }

    /// Whether the parent's stores land in it.
    fn is_written(self) -> bool {
        matches!(self, Side::Own | Side::Copy)
    }
}

pub fn tone(memory: &Memory, page: &Page, side: Side) -> Tone {
    if side == Side::Own && page.is_lit() { Tone::SELECTION } else { side.tone(memory) }
}

fn draw_box(canvas: &mut Canvas, rect: Rect, tone: Tone) {
    let paint = Paint::fill(tone.soft).rounded(RADIUS);
    let paint = match tone {
        Tone::SELECTION => paint.outlined(tone.ink, 1.0),
        // In the dark theme, grey is too near the colour of the card.
        Tone::MUTED => paint.outlined(Color::Border, 1.0),
        _ => paint,
    };
    canvas.rect(rect, paint);
}

/// A group that flashes when the figure comes to a new write.
fn flashing(memory: &Memory, name: &str) -> Group {
    let write = memory.lit_touch().map_or(0, |touch| touch.write);
    Group::keyed(format!("{name}-{write}")).hook("data-lit-by", write).entering(Entrance::Flash)
}

pub fn draw_wide(memory: &Memory, canvas: &mut Canvas, page: &Page, rect: Rect, side: Side) {
    let tone = tone(memory, page, side);
    draw_box(canvas, rect, tone);
    let mut inside = rect.inset(PADDING, PADDING);
    let has_label = rect.height >= MIN_HEIGHT_FOR_LABEL;
    let mut ruler = inside.take_bottom(if has_label { LABELLED_RULER_ROW } else { RULER_ROW }).inset(PADDING, 0.0);
    if has_label {
        let label = Text::new(units::bytes(PAGE_SIZE as u64)).color(tone.ink).at_right();
        canvas.first_that_fits(ruler.take_right(label.width() + PADDING), &[label]);
    }
    draw_ruler(memory, canvas, page, ruler, side);
    if !lines::draw(memory, canvas, page, inside, side) {
        draw_amount(canvas, page, inside, tone);
    }
}

pub fn draw_narrow(memory: &Memory, canvas: &mut Canvas, page: &Page, rect: Rect, side: Side) {
    let tone = tone(memory, page, side);
    draw_box(canvas, rect, tone);
    let mut inside = rect.inset(2.0, PADDING);
    if page.is_lit() && side.is_written() {
        let row = if rect.height >= MIN_HEIGHT_FOR_LABEL { LABELLED_RULER_ROW } else { RULER_ROW };
        draw_ruler(memory, canvas, page, inside.take_bottom(row).inset(PADDING, 0.0), side);
    }
    if matches!(side, Side::Own | Side::Both) && !draw_names(memory, canvas, page, inside, tone) {
        draw_amount(canvas, page, inside, tone);
    }
}

/// Several frames, one behind the other.
pub fn draw_stack(memory: &Memory, canvas: &mut Canvas, rect: Rect, side: Side) {
    let tone = side.tone(memory);
    let height = rect.height - SHEETS as f64 * SHEET_STEP;
    for sheet in (0..=SHEETS).rev() {
        let depth = sheet as f64 * SHEET_STEP;
        let rect = Rect::new(rect.x, rect.y + depth.min(rect.height), rect.width, height);
        let edge = if tone == Tone::MUTED { Color::BorderStrong } else { Color::Surface };
        canvas.rect(rect.inset(depth / 2.0, 0.0), Paint::fill(tone.soft).outlined(edge, 1.0).rounded(RADIUS));
    }
}

/// The frame's 4 KiB from left to right, with a mark for each run of lit bytes.
fn draw_ruler(memory: &Memory, canvas: &mut Canvas, page: &Page, row: Rect, side: Side) {
    let row = row.centered(row.width, TRACK_HEIGHT.min(row.height));
    canvas.rect(row, Paint::fill(tone(memory, page, side).ink).faded(0.16));
    if !page.is_lit() || !side.is_written() {
        return;
    }
    let scale = (row.width - MIN_MARK_WIDTH).max(0.0) / PAGE_SIZE as f64;
    let mut marks = Path::default();
    for run in &page.lit {
        let x = row.x + run.start as f64 * scale;
        marks.add_rect(Rect::new(x, row.y, MIN_MARK_WIDTH + run.len() as f64 * scale, row.height));
    }
    canvas.group(flashing(memory, "bytes"), |canvas| canvas.path(marks, Paint::fill(tone(memory, page, side).ink)));
}

/// Lists the keys on a page of keys, if their names are short enough. Returns whether it has.
fn draw_names(memory: &Memory, canvas: &mut Canvas, page: &Page, rect: Rect, tone: Tone) -> bool {
    let line = FontSize::Small.line();
    let mut neighbours: Vec<_> = page.contents.neighbours.iter().collect();
    neighbours.sort_by_key(|neighbour| Some(&neighbour.key) != memory.key());
    let names = neighbours.iter().map(|neighbour| Text::code(names::key(&neighbour.key)).color(tone.ink).centered());
    let room = ((rect.height / line) as usize).min(MAX_NAMES);
    let names: Vec<Text> = names.filter(|name| name.width() <= rect.width).take(room).collect();
    if page.kind() != Kind::Keys || names.is_empty() {
        return false;
    }
    let mut block = rect.centered(rect.width, names.len() as f64 * line);
    for name in &names {
        canvas.text(block.take_top(line), name);
    }
    true
}

/// Says how much a page holds, if that is known and there is room.
fn draw_amount(canvas: &mut Canvas, page: &Page, rect: Rect, tone: Tone) {
    let words = canvas.words();
    let amount = match (page.kind(), page.contents.key_count) {
        (Kind::Table, _) => say!(words, "page-slots", count = page.contents.bucket_bytes / WORD_SIZE),
        (Kind::Databases, _) => say!(words, "page-databases"),
        (kind, Some(count @ 1..)) => say!(words, "page-amount", kind = <&str>::from(kind), count),
        _ => return,
    };
    canvas.first_that_fits(rect, &[Text::new(amount).color(tone.ink).centered()]);
}
