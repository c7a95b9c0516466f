//! Boxes, lines and the few symbols that figures share.

use super::{
    Canvas,
    color::Color,
    element::{Element, length},
    geometry::{Point, Rect},
};
use crate::Place;

/// The length of the two strokes of an arrow's head.
const ARROW_HEAD: f64 = 6.0;

/// How a shape is filled and outlined.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Paint {
    fill: Option<Color>,
    stroke: Option<Color>,
    stroke_width: f64,
    radius: f64,
    is_dashed: bool,
    opacity: Option<f64>,
}

impl Paint {
    /// Filled, with no outline.
    pub fn fill(color: Color) -> Paint {
        Paint { fill: Some(color), ..Paint::default() }
    }

    /// A line or an outline, with nothing inside it.
    pub fn stroke(color: Color, width: f64) -> Paint {
        Paint::default().outlined(color, width)
    }

    /// With an outline as well.
    pub fn outlined(self, color: Color, width: f64) -> Paint {
        Paint { stroke: Some(color), stroke_width: width, ..self }
    }

    /// With round corners, if it is for a rectangle.
    pub fn rounded(self, radius: f64) -> Paint {
        Paint { radius, ..self }
    }

    /// With its outline in dashes, as for something that is not there yet, or any more.
    pub fn dashed(self) -> Paint {
        Paint { is_dashed: true, ..self }
    }

    /// Letting what is behind it show through. An opacity of 1 hides that.
    pub fn faded(self, opacity: f64) -> Paint {
        Paint { opacity: Some(opacity), ..self }
    }

    fn apply_to(self, element: &mut Element) {
        element.set("fill", self.fill.map_or("none".to_owned(), Color::css));
        if let Some(color) = self.stroke {
            element.set("stroke", color.css());
            element.set_length("stroke-width", self.stroke_width);
        }
        if self.is_dashed {
            element.set("stroke-dasharray", "4 3");
        }
        if let Some(opacity) = self.opacity {
            element.set("opacity", format!("0.{:02}", (opacity * 100.0).clamp(0.0, 99.0) as u8));
        }
    }
}

/// An outline, or many. One path of a thousand boxes costs a browser far less than a thousand rectangles.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path {
    /// In the language of SVG's `d` attribute.
    commands: String,
}

impl Path {
    /// Straight lines through the points.
    pub fn through(points: &[Point]) -> Path {
        let mut path = Path::default();
        for (index, &point) in points.iter().enumerate() {
            path.push(if index == 0 { 'M' } else { 'L' }, &[point]);
        }
        path
    }

    /// Lifts the pen, and puts it down at `point`.
    pub fn move_to(&mut self, point: Point) {
        self.push('M', &[point]);
    }

    /// Draws straight on to `point`.
    pub fn line_to(&mut self, point: Point) {
        self.push('L', &[point]);
    }

    /// Draws a curve that sets out towards `first`, and comes in to `end` from `second`.
    pub fn curve_to(&mut self, first: Point, second: Point, end: Point) {
        self.push('C', &[first, second, end]);
    }

    /// Adds a rectangle.
    pub fn add_rect(&mut self, rect: Rect) {
        self.move_to(Point::new(rect.x, rect.y));
        self.commands += &format!("H{}V{}H{}Z", length(rect.right()), length(rect.bottom()), length(rect.x));
    }

    fn push(&mut self, command: char, points: &[Point]) {
        self.commands.push(command);
        for point in points {
            self.commands += &format!("{} {} ", length(point.x), length(point.y));
        }
    }
}

impl Canvas<'_> {
    /// Draws a rectangle.
    pub fn rect(&mut self, rect: Rect, paint: Paint) {
        let mut element = Element::new("rect");
        element.set_length("x", rect.x);
        element.set_length("y", rect.y);
        element.set_length("width", rect.width);
        element.set_length("height", rect.height);
        if paint.radius > 0.0 {
            element.set_length("rx", paint.radius.min(rect.height / 2.0));
        }
        paint.apply_to(&mut element);
        self.elements.push(element);
        self.proof.add_shape(rect);
    }

    /// Draws a circle.
    pub fn circle(&mut self, center: Point, radius: f64, paint: Paint) {
        let square = Rect::new(center.x - radius, center.y - radius, 2.0 * radius, 2.0 * radius);
        self.rect(square, paint.rounded(radius));
    }

    /// Draws a path.
    pub fn path(&mut self, path: Path, paint: Paint) {
        if path.commands.is_empty() {
            return;
        }
        let mut element = Element::new("path");
        element.set("d", path.commands);
        paint.apply_to(&mut element);
        self.elements.push(element);
    }

    /// Draws a straight arrow.
    pub fn arrow(&mut self, from: Point, to: Point, color: Color, width: f64) {
        let backwards = (from.y - to.y).atan2(from.x - to.x);
        let barb = |turn: f64| {
            let angle = backwards + turn;
            Point::new(to.x + ARROW_HEAD * angle.cos(), to.y + ARROW_HEAD * angle.sin())
        };
        let mut path = Path::through(&[barb(-0.6), to, barb(0.6)]);
        path.move_to(from);
        path.line_to(to);
        self.path(path, Paint::stroke(color, width));
    }

    /// Draws a bar that is filled from the left. `share` is from 0 to 1.
    pub fn bar(&mut self, rect: Rect, share: f64, color: Color) {
        let filled = Rect { width: rect.width * share.clamp(0.0, 1.0), ..rect };
        self.rect(rect, Paint::fill(Color::Border).rounded(rect.height));
        self.rect(filled, Paint::fill(color).rounded(rect.height));
    }

    /// Draws the symbol of a place: ○ memory, ◐ the page cache, ● the disk, ✕ lost. Fonts give them unequal sizes.
    pub fn place_symbol(&mut self, center: Point, radius: f64, place: Place, color: Color) {
        let at = |across: f64, down: f64| Point::new(center.x + across * radius, center.y + down * radius);
        let outline = Paint::stroke(color, 1.4);
        match place {
            Place::Memory => self.circle(center, radius, outline),
            Place::PageCache => {
                let mut left_half = Path::through(&[at(0.0, -1.0)]);
                left_half.curve_to(at(-1.33, -1.0), at(-1.33, 1.0), at(0.0, 1.0));
                self.path(left_half, Paint::fill(color));
                self.circle(center, radius, outline);
            }
            Place::Disk => self.circle(center, radius, Paint { fill: Some(color), ..outline }),
            Place::Lost => {
                let mut cross = Path::through(&[at(-0.9, -0.9), at(0.9, 0.9)]);
                cross.move_to(at(0.9, -0.9));
                cross.line_to(at(-0.9, 0.9));
                self.path(cross, outline);
            }
        }
    }
}
