//! Figures: pictures of views, at whatever size they are given.
//!
//! A figure is plain data that is taken from a lab, and a function that draws it on a [`Canvas`]. What comes out is a
//! tree of SVG elements. The page shows that tree, a saved picture is its text, and tests look for clipping in it, so
//! there is no second drawing of anything. Nothing here knows of a browser.

mod act;
mod canvas;
mod card;
mod chip;
pub mod event_loop;
pub mod file_layout;
pub mod memory;
pub mod rewrite;
pub mod timeline;
pub mod timers;
pub mod write_path;

pub use self::{
    act::Act,
    canvas::{
        Canvas, Drawing, Paper,
        color::{Color, Tone},
        element::Element,
        geometry::{Point, Rect},
        group::{Entrance, Group},
        inset::Buttons,
        shape::{Paint, Path},
        text::{FontSize, Text},
    },
};

/// Something that can be drawn. Two that are equal are drawn alike, so the page redraws only what has changed.
pub trait Figure {
    /// Fills the canvas, with more detail where it has more room.
    fn draw(&self, canvas: &mut Canvas);
}
