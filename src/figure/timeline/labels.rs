//! Finds room for labels: inside a mark or beside it, and never on another label. Whoever asks first is served first.

use crate::figure::{Canvas, Color, FontSize, Paint, Rect, Text};

/// Between a label and the edge of its mark.
const PADDING: f64 = 5.0;
/// How far a label's background reaches beyond its letters.
const BACKING: f64 = 2.0;

/// The room that is taken in a plot.
pub struct Labels {
    plot: Rect,
    labels: Vec<Rect>,
    marks: Vec<Rect>,
}

impl Labels {
    pub fn new(plot: Rect) -> Labels {
        Labels { plot, labels: Vec::new(), marks: Vec::new() }
    }

    /// Keeps labels off a mark, as far as that can be done.
    pub fn avoid(&mut self, mark: Rect) {
        self.marks.push(mark);
    }

    /// Labels `mark` if there is clear room for that. Returns whether there was.
    pub fn offer(&mut self, canvas: &mut Canvas, mark: Rect, text: &Text) -> bool {
        let is_clear = |spot: &Rect| self.hidden_by(*spot, mark).next().is_none();
        let Some(spot) = self.spots(mark, text).find(is_clear) else { return false };
        self.write(canvas, spot, text);
        true
    }

    /// Labels `mark` even if that hides other marks. Returns whether other labels left room.
    pub fn insist(&mut self, canvas: &mut Canvas, mark: Rect, text: &Text) -> bool {
        if self.offer(canvas, mark, text) {
            return true;
        }
        let Some(spot) = self.spots(mark, text).next() else { return false };
        canvas.rect(spot.inset(-BACKING, 1.0), Paint::fill(Color::Surface).rounded(3.0).faded(0.9));
        self.write(canvas, spot, text);
        true
    }

    /// Labels a band of colour `fill` on its inside, hiding the strokes that cross it there if that cannot be helped.
    /// Returns whether there was room.
    pub fn inscribe(&mut self, canvas: &mut Canvas, band: Rect, text: &Text, fill: Color) -> bool {
        let inside = || self.spots(band, text).filter(|spot| band.x < spot.x && spot.right() < band.right());
        let hides_little = |spot: &Rect| self.hidden_by(*spot, band).all(|mark| mark.width < spot.width / 4.0);
        let best = inside().filter(hides_little).min_by_key(|&spot| self.hidden_by(spot, band).count());
        let Some(spot) = best else { return false };
        if self.hidden_by(spot, band).next().is_some() {
            canvas.rect(spot.inset(-BACKING, BACKING), Paint::fill(fill));
        }
        self.write(canvas, spot, text);
        true
    }

    /// The marks that a label at `spot` would be written over. Those that its `own` mark lies on do not count.
    fn hidden_by(&self, spot: Rect, own: Rect) -> impl Iterator<Item = &Rect> {
        let is_behind = move |other: &Rect| other.contains(own) && own.contains(spot.inset(0.0, spot.height / 2.0));
        self.marks.iter().filter(move |other| **other != own && other.overlaps(spot) && !is_behind(other))
    }

    fn write(&mut self, canvas: &mut Canvas, spot: Rect, text: &Text) {
        canvas.text(spot, text);
        self.labels.push(spot.inset(-PADDING, 1.0));
    }

    /// Where the label of `mark` could go, best first: inside it, to its right, and to its left.
    fn spots(&self, mark: Rect, text: &Text) -> impl Iterator<Item = Rect> {
        let line = mark.centered(text.width(), FontSize::Small.line());
        let at = move |x: f64| Rect { x, ..line };
        let inside = [mark.x + PADDING, line.x, mark.right() - PADDING - line.width].map(at);
        let fits_inside = line.width + 2.0 * PADDING <= mark.width;
        let beside = [mark.right() + PADDING, mark.x - PADDING - line.width].map(at);
        inside.into_iter().filter(move |_| fits_inside).chain(beside).filter(|spot| {
            let is_in_plot = spot.x >= self.plot.x && spot.right() <= self.plot.right();
            is_in_plot && !self.labels.iter().any(|label| label.overlaps(*spot))
        })
    }
}
