//! A figure inside a figure, so that several can be one picture.

use super::{
    Canvas, Paper,
    element::{Element, length},
    geometry::Rect,
};
use crate::figure::Figure;

/// Whether the marks of an inset can be chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buttons {
    /// As they can be in the lab.
    Kept,
    /// It is only to be looked at, and a mark that is nothing but a button is not drawn.
    LeftOut,
}

impl Canvas<'_> {
    /// Draws `figure` as if `rect` were all its paper. Returns what it says of itself for those who cannot see it.
    pub fn inset(&mut self, rect: Rect, figure: &dyn Figure, buttons: Buttons) -> String {
        let mut inner = Canvas::new(self.words, Paper::new(rect.width, rect.height));
        inner.buttons = buttons;
        // Buttons are numbered through the whole drawing.
        inner.acts = std::mem::take(&mut self.acts);
        figure.draw(&mut inner);
        self.acts = inner.acts;

        let moved = |own: Rect| Rect { x: own.x + rect.x, y: own.y + rect.y, ..own };
        self.anchors.extend(inner.anchors.into_iter().map(|(name, own)| (name, moved(own))));
        self.proof.add_inset(inner.proof, moved);

        let mut group = Element { children: inner.elements, ..Element::new("g") };
        group.set("transform", format!("translate({} {})", length(rect.x), length(rect.y)));
        self.elements.push(group);
        inner.description
    }

    /// Whether marks can be chosen here.
    pub fn has_buttons(&self) -> bool {
        self.buttons == Buttons::Kept
    }
}
