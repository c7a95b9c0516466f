//! Proofreads a drawing: finds what is cut short, off the paper, or written over something else.

use super::{geometry::Rect, text::Letter};

/// Marks may touch, and rounding may take one this far over an edge.
const TOLERANCE: f64 = 0.6;
/// The top and bottom of a line have no ink.
const LEADING: f64 = 2.0;

/// One line of text, where it was drawn.
#[derive(Clone, Debug, PartialEq)]
struct Line {
    ink: Rect,
    text: String,
}

/// Where everything on a canvas went.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Proof {
    shapes: Vec<Rect>,
    lines: Vec<Line>,
    cut_texts: Vec<String>,
}

fn plain(letters: &[Letter]) -> String {
    letters.iter().map(|letter| letter.character).collect()
}

impl Proof {
    pub fn add_shape(&mut self, rect: Rect) {
        self.shapes.push(rect);
    }

    pub fn add_line(&mut self, rect: Rect, letters: &[Letter]) {
        self.lines.push(Line { ink: rect.inset(TOLERANCE, LEADING), text: plain(letters) });
    }

    pub fn add_cut_text(&mut self, letters: &[Letter]) {
        self.cut_texts.push(plain(letters));
    }

    /// Takes in the record of an inset. `moved` says where a rectangle of its paper is on this one.
    pub fn add_inset(&mut self, inset: Proof, moved: impl Fn(Rect) -> Rect) {
        self.shapes.extend(inset.shapes.into_iter().map(&moved));
        self.lines.extend(inset.lines.into_iter().map(|line| Line { ink: moved(line.ink), ..line }));
        self.cut_texts.extend(inset.cut_texts);
    }

    /// What is wrong on a paper of `area`, whose `corner` is under the page's buttons.
    pub fn faults(&self, area: Rect, corner: Rect) -> Vec<String> {
        let area = area.inset(-TOLERANCE, -TOLERANCE);
        let mut faults: Vec<String> = self.cut_texts.iter().map(|text| format!("{text:?} is cut short")).collect();
        for shape in self.shapes.iter().filter(|&&shape| !area.contains(shape)) {
            faults.push(format!("{shape:?} is off the paper"));
        }
        for (index, Line { ink, text }) in self.lines.iter().enumerate() {
            if !area.contains(*ink) {
                faults.push(format!("{text:?} is off the paper"));
            }
            if corner.overlaps(*ink) {
                faults.push(format!("{text:?} is under a button"));
            }
            for earlier in self.lines[..index].iter().filter(|earlier| earlier.ink.overlaps(*ink)) {
                faults.push(format!("{text:?} is written over {:?}", earlier.text));
            }
        }
        faults
    }
}
