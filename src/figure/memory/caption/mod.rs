//! What is under the picture: the legend, the sentence that says what has happened, and a note on its cost.

mod sentence;

pub use self::sentence::without_common_start;
use super::{BUTTON_ANCHOR, Memory, frame::Side, heat::added_paint};
use crate::{
    figure::{Canvas, Color, FontSize, Paint, Rect, Text},
    wording::{Words, say, units},
};

/// How many characters of a key or a value the sentence may quote. It takes the first with which it fits.
const QUOTE_LENGTHS: [usize; 5] = [40, 24, 14, 9, 5];
/// A narrower paper keeps two lines for the sentence, so that the picture does not move when it gets longer.
const MIN_WIDTH_FOR_ONE_LINE: f64 = 560.0;
/// A lower one has none to spare.
const MIN_HEIGHT_FOR_TWO_LINES: f64 = 200.0;
/// A paper this high has room for the legend, the cost, and larger type.
const ROOMY_HEIGHT: f64 = 330.0;
/// A note that the picture needs is left out only if it would leave the picture less than this.
const MIN_PICTURE_HEIGHT: f64 = 96.0;
const GAP: f64 = 5.0;
const BUTTON_HEIGHT: f64 = 24.0;
const BUTTON_PADDING: f64 = 20.0;
const SWATCH: f64 = 14.0;
const SWATCH_RADIUS: f64 = 4.0;
const LEGEND_ROW: f64 = 22.0;
const LEGEND_GAP: f64 = 16.0;

/// Cuts the caption off the bottom of `area`. Returns its sentence.
pub fn draw(memory: &Memory, canvas: &mut Canvas, area: &mut Rect) -> String {
    let words = canvas.words();
    let is_roomy = canvas.area().height >= ROOMY_HEIGHT;
    let button = Text::new(say!(words, "page-open")).width() + BUTTON_PADDING;
    let button = if memory.selected.is_some() { button + GAP } else { 0.0 };
    let size = if is_roomy { FontSize::Medium } else { FontSize::Small };
    let keeps_two_lines = area.width < MIN_WIDTH_FOR_ONE_LINE && canvas.area().height >= MIN_HEIGHT_FOR_TWO_LINES;
    let line_count = if keeps_two_lines { 2.0 } else { 1.0 };
    let kept = Rect::new(0.0, 0.0, area.width - button, line_count * size.line());
    let sentence = fitting_sentence(memory, words, kept, size);
    let height = sentence.height_in(kept.width).max(kept.height).max(BUTTON_HEIGHT);

    let note = Text::new(note(memory, words, is_roomy)).muted();
    let note_height = note.height_in(area.width).max(if is_roomy { FontSize::Small.line() } else { 0.0 });
    let note_row = (area.height - height - note_height >= MIN_PICTURE_HEIGHT).then(|| area.take_bottom(note_height));

    let mut row = area.take_bottom(height);
    let button = row.take_right(button);
    if memory.selected.is_some() {
        canvas.anchor(BUTTON_ANCHOR, button.centered(button.width, BUTTON_HEIGHT));
    }
    canvas.text(row, &sentence);
    if let Some(row) = note_row {
        canvas.text(row, &note);
    }
    area.take_bottom(if height > BUTTON_HEIGHT { GAP } else { 2.0 });
    if is_roomy {
        draw_legend(memory, canvas, area);
    }
    sentence::of(memory, words, QUOTE_LENGTHS[0])
}

/// The sentence with the longest quotes that fit in `room`. If none do, it takes another line rather than lose them.
fn fitting_sentence(memory: &Memory, words: &Words, room: Rect, size: FontSize) -> Text {
    let sentences = QUOTE_LENGTHS.map(|length| Text::new(sentence::of(memory, words, length)).size(size));
    let [.., shortest] = &sentences;
    let taller = Rect { height: shortest.height_in(room.width).max(room.height), ..room };
    sentences.iter().find(|sentence| sentence.fits(taller)).unwrap_or(shortest).clone()
}

/// What the picture leaves out or, if there is room for it, what the write has cost.
fn note(memory: &Memory, words: &Words, is_roomy: bool) -> String {
    let touch = memory.lit_touch().filter(|_| memory.counts.is_forked);
    let cost = touch.and_then(|touch| Some((touch.write, touch.stored_bytes?, touch.copied_bytes?)));
    let is_huge = memory.counts.are_huge && memory.counts.is_forked;
    match (cost, memory.dataset_bytes) {
        (Some((write, stored, copied)), _) if copied > stored && (is_roomy || is_huge) => {
            let size = if is_huge { "huge" } else { "small" };
            say!(words, "memory-cost", write, stored = units::bytes(stored), copied = units::bytes(copied), size)
        }
        (_, Some(bytes)) => say!(words, "memory-dataset", size = units::bytes(bytes)),
        (Some((write, _, 0)), _) if is_roomy => say!(words, "memory-cost.none", write),
        _ if memory.counts.are_huge && memory.heat_map.is_none() => say!(words, "memory-huge"),
        _ => String::new(),
    }
}

/// What the colours that are in the picture mean.
fn legend(memory: &Memory, words: &Words) -> Vec<(Paint, String)> {
    let swatch = |color: Color| Paint::fill(color).rounded(SWATCH_RADIUS);
    if !memory.counts.is_forked {
        let written = memory.lit_touch().map(|touch| say!(words, "legend-written", write = touch.write));
        return written.map(|name| (swatch(Color::Selection), name)).into_iter().collect();
    }
    let mut legend = vec![(swatch(Side::Both.tone(memory).soft), say!(words, "legend-shared"))];
    if memory.counts.copied > 0 {
        legend.push((swatch(Side::Child.tone(memory).soft), say!(words, "legend-childs")));
        legend.push((swatch(Side::Copy.tone(memory).soft), say!(words, "legend-copy")));
    }
    if memory.heat_map.is_some() && memory.counts.added_bytes > 0 {
        legend.push((added_paint().rounded(SWATCH_RADIUS), say!(words, "page-new")));
    }
    if memory.child.as_ref().is_some_and(|child| child.percent > 0) {
        legend.push((Paint::stroke(Color::Child, 1.0).rounded(SWATCH_RADIUS), say!(words, "legend-reading")));
    }
    legend
}

/// The legend has the same room whatever it lists, so that a fork does not move the picture.
fn draw_legend(memory: &Memory, canvas: &mut Canvas, area: &mut Rect) {
    let row_count = if area.width >= MIN_WIDTH_FOR_ONE_LINE { 1.0 } else { 2.0 };
    let mut rows = area.take_bottom(row_count * LEGEND_ROW);
    area.take_bottom(GAP);
    let mut row = rows.take_top(LEGEND_ROW);
    for (paint, name) in legend(memory, canvas.words()) {
        let name = Text::new(name);
        let width = SWATCH + GAP + name.width();
        if width > row.width {
            row = rows.take_top(LEGEND_ROW);
        }
        if width > row.width || row.height < LEGEND_ROW {
            break;
        }
        canvas.rect(row.take_left(SWATCH + 1.0).centered(SWATCH, SWATCH), paint);
        row.take_left(GAP - 1.0);
        canvas.text(row.take_left(name.width()), &name);
        row.take_left(LEGEND_GAP);
    }
}
