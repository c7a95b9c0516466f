//! What is said of the file as a whole: how far the loader is, what is only in the page cache, or why it is not shown.

use super::{FileLayout, words::size};
use crate::{
    Place,
    figure::{Canvas, Color, FontSize, Group, Paint, Rect, Text},
    wording::{Words, say},
};

const BAR_HEIGHT: f64 = 6.0;
const GAP: f64 = 4.0;
const SYMBOL_RADIUS: f64 = 4.0;
/// The symbol of the page cache, with the space after it.
const SYMBOL_WIDTH: f64 = 14.0;
/// The outline of a file that is not there.
const ABSENCE_HEIGHT: f64 = 90.0;
const ABSENCE_MARGIN: f64 = 12.0;
const RADIUS: f64 = 8.0;

/// Cuts a bar off the top of `area`, if the file is being loaded.
pub fn draw_loader(canvas: &mut Canvas, area: &mut Rect, figure: &FileLayout) {
    let Some(loading) = &figure.marks.loading else { return };
    let words = canvas.words();
    let sentence = say!(words, "layout-loading", read = size(loading.offset), size = size(loading.size));
    let text = Text::new(sentence).color(Color::Accent);
    canvas.group(Group::keyed("loader").hook("data-loaded", loading.offset), |canvas| {
        canvas.text(area.take_top(text.height_in(area.width) + GAP), &text.at_top());
        canvas.bar(area.take_top(BAR_HEIGHT), loading.offset as f64 / loading.size.max(1) as f64, Color::Accent);
    });
    area.take_top(2.0 * GAP);
}

/// Says why there are no blocks, and returns what it said.
pub fn draw_absence(canvas: &mut Canvas, mut area: Rect, figure: &FileLayout) -> String {
    let remark = figure.remark(canvas.words()).unwrap_or_default();
    let outline = area.take_top(ABSENCE_HEIGHT).inset(1.0, 1.0);
    canvas.rect(outline, Paint::stroke(Color::BorderStrong, 1.2).dashed().rounded(RADIUS));
    canvas.text(outline.inset(ABSENCE_MARGIN, 0.0), &Text::new(&remark).muted().centered());
    remark
}

/// The line at the bottom of the figure.
pub struct Footer {
    text: Text,
    is_about_cache: bool,
    /// Whether it is only a hint, which any block or sentence matters more than.
    pub is_hint: bool,
}

impl Footer {
    pub fn of(words: &Words, figure: &FileLayout) -> Footer {
        let file_size = figure.outline.bytes.len();
        if let Some(remark) = figure.remark(words) {
            return Footer { text: Text::new(remark).muted(), is_about_cache: false, is_hint: false };
        }
        let Some(cached_from) = figure.cached_from() else {
            let hint = say!(words, "layout-hint", size = size(file_size));
            return Footer { text: Text::new(hint).muted(), is_about_cache: false, is_hint: true };
        };
        let sentence = match cached_from {
            0 => say!(words, "layout-all-cached"),
            _ => say!(words, "layout-cached", size = size(file_size - cached_from)),
        };
        Footer { text: Text::new(sentence).color(Color::Cache), is_about_cache: true, is_hint: false }
    }

    fn indent(&self) -> f64 {
        if self.is_about_cache { SYMBOL_WIDTH } else { 0.0 }
    }

    pub fn height_in(&self, width: f64) -> f64 {
        self.text.height_in(width - self.indent()) + GAP
    }

    /// Draws it at the bottom of `area`, if that has room for it.
    pub fn draw(&self, canvas: &mut Canvas, mut area: Rect) {
        let height = self.height_in(area.width);
        if height > area.height + 0.01 {
            return;
        }
        let mut line = area.take_bottom(height - GAP);
        let first_line = line.take_left(self.indent()).take_top(FontSize::Small.line());
        if self.is_about_cache {
            let center = Rect { width: 2.0 * SYMBOL_RADIUS + 2.0, ..first_line }.center();
            canvas.place_symbol(center, SYMBOL_RADIUS, Place::PageCache, Color::Cache);
        }
        canvas.text(line, &self.text);
    }
}
