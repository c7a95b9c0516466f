//! Points and rectangles, in pixels from the top left. A figure is laid out by cutting strips off a rectangle.

/// A place on a canvas.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// From the left.
    pub x: f64,
    /// From the top.
    pub y: f64,
}

impl Point {
    /// The point at `x` and `y`.
    pub const fn new(x: f64, y: f64) -> Point {
        Point { x, y }
    }
}

/// A part of a canvas. Its size is never negative, however much is cut off it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    /// Its left edge.
    pub x: f64,
    /// Its top edge.
    pub y: f64,
    /// How far it reaches to the right.
    pub width: f64,
    /// How far it reaches down.
    pub height: f64,
}

impl Rect {
    /// The rectangle with this top left corner and size.
    pub fn new(x: f64, y: f64, width: f64, height: f64) -> Rect {
        Rect { x, y, width: width.max(0.0), height: height.max(0.0) }
    }

    /// Its right edge.
    pub fn right(self) -> f64 {
        self.x + self.width
    }

    /// Its bottom edge.
    pub fn bottom(self) -> f64 {
        self.y + self.height
    }

    /// Its middle.
    pub fn center(self) -> Point {
        Point::new(self.x + self.width / 2.0, self.y + self.height / 2.0)
    }

    /// What is left inside margins of `across` on the left and right, and of `down` on the top and bottom.
    pub fn inset(self, across: f64, down: f64) -> Rect {
        self.centered(self.width - 2.0 * across, self.height - 2.0 * down)
    }

    /// A rectangle of this size with the same middle.
    pub fn centered(self, width: f64, height: f64) -> Rect {
        let width = width.max(0.0);
        let height = height.max(0.0);
        Rect::new(self.center().x - width / 2.0, self.center().y - height / 2.0, width, height)
    }

    /// Cuts a strip off the top, and returns it.
    pub fn take_top(&mut self, height: f64) -> Rect {
        let strip = Rect::new(self.x, self.y, self.width, height.min(self.height));
        self.y += strip.height;
        self.height -= strip.height;
        strip
    }

    /// Cuts a strip off the bottom, and returns it.
    pub fn take_bottom(&mut self, height: f64) -> Rect {
        let height = height.max(0.0).min(self.height);
        self.height -= height;
        Rect::new(self.x, self.bottom(), self.width, height)
    }

    /// Cuts a strip off the left, and returns it.
    pub fn take_left(&mut self, width: f64) -> Rect {
        let strip = Rect::new(self.x, self.y, width.min(self.width), self.height);
        self.x += strip.width;
        self.width -= strip.width;
        strip
    }

    /// Cuts a strip off the right, and returns it.
    pub fn take_right(&mut self, width: f64) -> Rect {
        let width = width.max(0.0).min(self.width);
        self.width -= width;
        Rect::new(self.right(), self.y, width, self.height)
    }

    /// Divides it into equal columns, with `gap` between them.
    pub fn columns(self, count: usize, gap: f64) -> Vec<Rect> {
        let step = (self.width + gap) / count as f64;
        (0..count).map(|index| Rect::new(self.x + step * index as f64, self.y, step - gap, self.height)).collect()
    }

    /// Divides it into equal rows, with `gap` between them.
    pub fn rows(self, count: usize, gap: f64) -> Vec<Rect> {
        let step = (self.height + gap) / count as f64;
        (0..count).map(|index| Rect::new(self.x, self.y + step * index as f64, self.width, step - gap)).collect()
    }

    /// Whether all of `other` is inside it.
    pub fn contains(self, other: Rect) -> bool {
        self.x <= other.x && self.y <= other.y && other.right() <= self.right() && other.bottom() <= self.bottom()
    }

    /// Whether the two have more than an edge in common.
    pub fn overlaps(self, other: Rect) -> bool {
        let share_columns = self.x.max(other.x) < self.right().min(other.right());
        let share_rows = self.y.max(other.y) < self.bottom().min(other.bottom());
        share_columns && share_rows
    }
}
