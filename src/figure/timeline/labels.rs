//! Finds room for labels: inside a mark or beside it, and never on another label. Whoever asks first is served first.
//!
//! Each label has a background, so that the playhead and the steps pass behind it.

use crate::figure::{Canvas, Color, FontSize, Paint, Rect, Text, Tone};

/// Between a label and the edge of its mark.
const PADDING: f64 = 5.0;
/// How far a label's background reaches beyond its letters.
const BACKING: f64 = 2.0;
/// How much of a band's height is its outline, which a background must not hide.
const OUTLINE: f64 = 1.0;
/// A mark that is narrower than this is a stroke, which the label of a band under it may hide.
const MAX_HIDDEN_WIDTH: f64 = 7.0;

/// The room that is taken in a plot.
pub struct Labels {
    plot: Rect,
    labels: Vec<Rect>,
    /// From the back to the front.
    marks: Vec<Rect>,
}

impl Labels {
    pub fn new(plot: Rect) -> Labels {
        Labels { plot, labels: Vec::new(), marks: Vec::new() }
    }

    /// Keeps labels off a mark that has just been drawn, as far as that can be done.
    pub fn avoid(&mut self, mark: Rect) {
        self.marks.push(mark);
    }

    /// Labels a band on its inside, where that hides the fewest strokes. Returns whether there was room.
    pub fn inside(&mut self, canvas: &mut Canvas, band: Rect, text: &Text, fill: Color) -> bool {
        let line = line_of(band, text);
        if line.width + 2.0 * PADDING > band.width {
            return false;
        }
        let first_in_front = self.marks.iter().rposition(|&mark| mark == band).map_or(0, |own| own + 1);
        let hidden_by = |spot: Rect| self.marks[first_in_front..].iter().filter(move |mark| mark.overlaps(spot));
        let spots = [band.x + PADDING, line.x, band.right() - PADDING - line.width].map(|x| Rect { x, ..line });
        let is_usable = |spot: &Rect| self.is_free(*spot) && hidden_by(*spot).all(|mark| mark.width < MAX_HIDDEN_WIDTH);
        let best = spots.into_iter().filter(is_usable).min_by_key(|&spot| hidden_by(spot).count());
        let Some(spot) = best else { return false };
        let backing = spot.centered(spot.width + 2.0 * BACKING, band.height - OUTLINE);
        canvas.rect(backing, Paint::fill(fill));
        self.write(canvas, spot, text);
        true
    }

    /// Labels a mark on its right, if that hides no other. Returns whether there was room.
    pub fn after(&mut self, canvas: &mut Canvas, mark: Rect, text: &Text) -> bool {
        let [right, _] = sides_of(mark, text);
        self.write_outside(canvas, Some(right).filter(|&spot| self.is_clear(spot)), text)
    }

    /// Labels a mark on either side, if that hides no other. Returns whether there was room.
    pub fn beside(&mut self, canvas: &mut Canvas, mark: Rect, text: &Text) -> bool {
        let spot = sides_of(mark, text).into_iter().find(|&spot| self.is_clear(spot));
        self.write_outside(canvas, spot, text)
    }

    /// Labels a mark on either side, even if that hides others. Returns whether other labels left room.
    pub fn insist(&mut self, canvas: &mut Canvas, mark: Rect, text: &Text) -> bool {
        let spot = sides_of(mark, text).into_iter().find(|&spot| self.is_free(spot));
        self.write_outside(canvas, spot, text)
    }

    /// Hangs a flag of `tone` on a line, on the side that other labels have left free.
    pub fn flag(&mut self, canvas: &mut Canvas, line: Rect, text: &Text, tone: Tone) {
        let Some(spot) = sides_of(line, text).into_iter().find(|&spot| self.is_free(spot)) else { return };
        let paint = Paint::fill(tone.soft).outlined(tone.ink, OUTLINE).rounded(BACKING);
        canvas.rect(spot.inset(OUTLINE - PADDING, OUTLINE / 2.0), paint);
        self.write(canvas, spot, text);
    }

    /// Whether `spot` is in the plot, and has no label.
    fn is_free(&self, spot: Rect) -> bool {
        let is_in_plot = spot.x >= self.plot.x && spot.right() <= self.plot.right();
        is_in_plot && !self.labels.iter().any(|label| label.overlaps(spot))
    }

    /// Whether it has no mark either.
    fn is_clear(&self, spot: Rect) -> bool {
        self.is_free(spot) && !self.marks.iter().any(|mark| mark.overlaps(spot))
    }

    fn write_outside(&mut self, canvas: &mut Canvas, spot: Option<Rect>, text: &Text) -> bool {
        let Some(spot) = spot else { return false };
        canvas.rect(spot.inset(-BACKING, 0.0), Paint::fill(Color::Surface).rounded(BACKING).faded(0.92));
        self.write(canvas, spot, text);
        true
    }

    fn write(&mut self, canvas: &mut Canvas, spot: Rect, text: &Text) {
        canvas.text(spot, text);
        self.labels.push(spot.inset(-PADDING, 1.0));
    }
}

/// The room that `text` takes in the middle of `mark`.
fn line_of(mark: Rect, text: &Text) -> Rect {
    mark.centered(text.width(), FontSize::Small.line())
}

/// The room that it takes to the right of `mark`, and to the left.
fn sides_of(mark: Rect, text: &Text) -> [Rect; 2] {
    let line = line_of(mark, text);
    [mark.right() + PADDING, mark.x - PADDING - line.width].map(|x| Rect { x, ..line })
}
