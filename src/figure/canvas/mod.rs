//! What a figure is drawn on, and what comes of it.

pub mod color;
pub mod element;
pub mod geometry;
pub mod group;
pub mod inset;
mod lines;
mod metrics;
mod proof;
pub mod shape;
pub mod text;

use self::{
    color::Color,
    element::{Element, length},
    geometry::Rect,
    inset::Buttons,
    proof::Proof,
    text::{FontSize, Text},
};
use super::{Act, Figure};
use crate::wording::{Words, markup};

/// The height of a heading, and of the buttons that the page lays over the end of it.
const HEADING_HEIGHT: f64 = 26.0;
/// Between a title and what follows it.
const HEADING_GAP: f64 = 8.0;
/// The most room that a figure has a use for. On a larger stage it is magnified.
const ROOMY_WIDTH: f64 = 740.0;
const ROOMY_HEIGHT: f64 = 370.0;

/// The room that a figure is given, in pixels of the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paper {
    /// From side to side.
    pub width: f64,
    /// From top to bottom.
    pub height: f64,
    /// How much everything is magnified. It is never below 1, which keeps text readable.
    pub scale: f64,
    /// How much of the heading's right end is under the page's buttons.
    pub corner: f64,
}

impl Paper {
    /// Paper on which nothing is magnified.
    pub const fn new(width: f64, height: f64) -> Paper {
        Paper { width, height, scale: 1.0, corner: 0.0 }
    }

    /// With buttons of this width over its top right corner.
    pub const fn with_corner(self, corner: f64) -> Paper {
        Paper { corner, ..self }
    }

    /// For a figure that has the stage to itself: the more room there is, the larger the type.
    pub fn for_stage(self) -> Paper {
        let scale = (self.width / ROOMY_WIDTH).min(self.height / ROOMY_HEIGHT);
        Paper { scale: scale.max(self.scale), ..self }
    }

    /// All of it, in the pixels that a figure draws in.
    fn area(self) -> Rect {
        Rect::new(0.0, 0.0, self.width / self.scale, self.height / self.scale)
    }

    fn corner_area(self) -> Rect {
        self.area().take_top(HEADING_HEIGHT).take_right(self.corner / self.scale)
    }
}

/// Collects the marks of one drawing, from the back to the front.
pub struct Canvas<'a> {
    words: &'a Words,
    paper: Paper,
    /// Those of the group that is being drawn.
    elements: Vec<Element>,
    buttons: Buttons,
    acts: Vec<Act>,
    /// Whether Tab stops at some button, from which the arrow keys reach the rest.
    has_way_in: bool,
    anchors: Vec<(&'static str, Rect)>,
    description: String,
    proof: Proof,
}

impl<'a> Canvas<'a> {
    fn new(words: &'a Words, paper: Paper) -> Canvas<'a> {
        Canvas {
            words,
            paper,
            elements: Vec::new(),
            buttons: Buttons::Kept,
            acts: Vec::new(),
            has_way_in: false,
            anchors: Vec::new(),
            description: String::new(),
            proof: Proof::default(),
        }
    }

    /// The messages of the reader's language.
    pub fn words(&self) -> &'a Words {
        self.words
    }

    /// All the room that there is.
    pub fn area(&self) -> Rect {
        self.paper.area()
    }

    /// The part of the top right that is under the page's buttons. No text may go there.
    pub fn corner(&self) -> Rect {
        self.paper.corner_area()
    }

    /// Cuts a heading off the top of `area`: the title, and the first of the summaries that fits after it.
    pub fn heading(&mut self, area: &mut Rect, title: &str, summaries: &[Text]) {
        let mut row = area.take_top(HEADING_HEIGHT);
        if row.overlaps(self.corner()) {
            row.take_right(row.right() - self.corner().x);
        }
        let title = self.text(row, &Text::new(title).bold().size(FontSize::Medium));
        row.take_left(title.width + HEADING_GAP);
        let summaries: Vec<Text> = summaries.iter().cloned().map(Text::muted).collect();
        self.first_that_fits(row, &summaries);
    }

    /// Says in a sentence or two what the picture shows, for those who cannot see it.
    pub fn describe(&mut self, description: &str) {
        self.description = markup::plain(description);
    }

    /// Keeps `rect` for something that the page lays over the figure, such as a slider.
    pub fn anchor(&mut self, name: &'static str, rect: Rect) {
        self.anchors.push((name, rect));
    }
}

/// A figure, drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct Drawing {
    paper: Paper,
    svg: Element,
    acts: Vec<Act>,
    anchors: Vec<(&'static str, Rect)>,
    proof: Proof,
}

impl Drawing {
    /// Draws `figure` on `paper`, in the language of `words`.
    pub fn of(figure: &dyn Figure, paper: Paper, words: &Words) -> Drawing {
        let mut canvas = Canvas::new(words, paper);
        figure.draw(&mut canvas);

        let mut svg = Element::new("svg");
        svg.set_length("width", paper.width);
        svg.set_length("height", paper.height);
        svg.set("viewBox", format!("0 0 {} {}", length(paper.area().width), length(paper.area().height)));
        svg.set("font-family", "var(--font)");
        svg.set("stroke-linejoin", "round");
        svg.set("text-rendering", "geometricPrecision");
        svg.set("role", "group");
        if !canvas.description.is_empty() {
            svg.set("aria-label", canvas.description);
        }
        svg.children = canvas.elements;
        Drawing { paper, svg, acts: canvas.acts, anchors: canvas.anchors, proof: canvas.proof }
    }

    /// The `svg` element. Its colours and fonts are variables of the page's styles.
    pub fn svg(&self) -> &Element {
        &self.svg
    }

    /// What the button with this `data-act` does.
    pub fn act(&self, index: usize) -> Option<&Act> {
        self.acts.get(index)
    }

    /// Where the figure has kept room under this name, in pixels of the screen.
    pub fn anchor(&self, name: &str) -> Option<Rect> {
        let (_, rect) = self.anchors.iter().find(|(own_name, _)| *own_name == name)?;
        let scale = self.paper.scale;
        Some(Rect::new(rect.x * scale, rect.y * scale, rect.width * scale, rect.height * scale))
    }

    /// Whatever is cut short, off the paper, or written over something else.
    pub fn faults(&self) -> Vec<String> {
        self.proof.faults(self.paper.area(), self.paper.corner_area())
    }

    /// An SVG file that stands alone, with a background and `margin` around the figure. `value_of` looks up a variable
    /// of the styles, such as `--accent`.
    pub fn to_file(&self, margin: f64, value_of: &dyn Fn(&str) -> String) -> String {
        let mut background = Element::new("rect");
        background.set("width", "100%");
        background.set("height", "100%");
        background.set("fill", Color::Surface.css());

        let mut figure = self.svg.clone();
        figure.set_length("x", margin);
        figure.set_length("y", margin);
        figure.set("overflow", "visible");

        let width = length(self.paper.width + 2.0 * margin);
        let height = length(self.paper.height + 2.0 * margin);
        let mut file = Element { children: vec![background, figure], ..Element::new("svg") };
        file.set("xmlns", "http://www.w3.org/2000/svg");
        file.set("xml:space", "preserve");
        file.set("viewBox", format!("0 0 {width} {height}"));
        file.set("width", width);
        file.set("height", height);
        file.resolve_variables(value_of);
        file.to_markup()
    }
}
