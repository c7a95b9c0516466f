//! The axis: where a time goes, its ticks, and the playhead.

use super::{Timeline, Window};
use crate::{
    figure::{Canvas, Color, Group, Paint, Path, Point, Rect, Text},
    os::{MILLISECOND, Micros, SECOND},
    wording::units,
};

const MINUTE: Micros = 60 * SECOND;
const HOUR: Micros = 60 * MINUTE;
const DAY: Micros = 24 * HOUR;
/// The times between ticks from ten seconds up to a day. Shorter ones are 1, 2 or 5 times a power of ten.
const LONG_STEPS: [Micros; 10] =
    [30 * SECOND, MINUTE, 2 * MINUTE, 5 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 6 * HOUR, 12 * HOUR];
/// Ticks that are closer in time than this are labelled by their distance from the first.
const MIN_ABSOLUTE_STEP: Micros = 100 * MILLISECOND;
/// The least distance between ticks.
const TICK_SPACING: f64 = 56.0;
const TICK_LENGTH: f64 = 3.0;
/// The playhead's handle. The axis keeps this far from the edge of the paper.
pub const KNOB_RADIUS: f64 = 6.0;
/// How much of the future the veil hides.
const VEIL_OPACITY: f64 = 0.62;

/// A window, laid over a part of the canvas.
#[derive(Clone, Copy)]
pub struct Axis {
    window: Window,
    /// All that the window covers, through every lane.
    pub plot: Rect,
    /// The height of the line itself.
    pub y: f64,
}

impl Axis {
    pub fn new(window: Window, plot: Rect, y: f64) -> Axis {
        Axis { window, plot, y }
    }

    /// A time outside the window is at its nearer end.
    pub fn x(self, time: Micros) -> f64 {
        let share = (time - self.window.start) as f64 / self.window.span as f64;
        self.plot.x + self.plot.width * share.clamp(0.0, 1.0)
    }

    /// How wide this much time is.
    pub fn width_of(self, length: Micros) -> f64 {
        self.plot.width * length as f64 / self.window.span as f64
    }

    /// The shortest round time that is wide enough to go between ticks.
    fn step(self) -> Micros {
        let short_steps = (0..7).flat_map(|power| [1, 2, 5].map(|digit| digit * Micros::pow(10, power)));
        let days = (0..20).map(|power| DAY << power);
        let mut steps = short_steps.chain([10 * SECOND]).chain(LONG_STEPS).chain(days);
        steps.find(|&step| self.width_of(step) >= TICK_SPACING).unwrap_or(self.window.span)
    }

    fn ticks(self) -> impl Iterator<Item = Micros> {
        let step = self.step();
        let first = (self.window.start + step - 1) / step;
        (first..=self.window.end() / step).map(move |index| index * step)
    }

    /// Draws the line, with a small stroke at each tick.
    pub fn draw_line(self, canvas: &mut Canvas) {
        let mut path = Path::through(&[Point::new(self.plot.x, self.y), Point::new(self.plot.right(), self.y)]);
        for tick in self.ticks() {
            path.move_to(Point::new(self.x(tick), self.y));
            path.line_to(Point::new(self.x(tick), self.y + TICK_LENGTH));
        }
        canvas.path(path, Paint::stroke(Color::BorderStrong, 1.0));
    }

    /// Draws a rule down through the lanes at each tick, and its time in `row`.
    pub fn draw_ticks(self, canvas: &mut Canvas, row: Rect) {
        let step = self.step();
        let first = self.ticks().next().unwrap_or(0);
        let mut rules = Path::default();
        let mut free_from = row.x;
        canvas.group(Group::keyed("ticks"), |canvas| {
            for tick in self.ticks() {
                let x = self.x(tick);
                rules.move_to(Point::new(x, self.y));
                rules.line_to(Point::new(x, row.y));
                let text = Text::new(tick_label(tick, first, step)).muted();
                let left = (x - text.width() / 2.0).min(row.right() - text.width());
                if left >= free_from {
                    free_from =
                        canvas.text(Rect::new(left, row.y, text.width(), row.height), &text).right() + super::GAP;
                }
            }
            canvas.path(rules, Paint::stroke(Color::Border, 1.0).faded(0.6));
        });
    }
}

fn tick_label(tick: Micros, first: Micros, step: Micros) -> String {
    let in_whole = |unit: Micros, symbol: &str| format!("{} {symbol}", units::count((tick / unit) as u64));
    match step {
        DAY.. => in_whole(DAY, "d"),
        HOUR.. => in_whole(HOUR, "h"),
        MINUTE.. => in_whole(MINUTE, "min"),
        SECOND.. => in_whole(SECOND, "s"),
        MIN_ABSOLUTE_STEP.. => {
            format!("{}.{} s", units::count((tick / SECOND) as u64), tick % SECOND / MIN_ABSOLUTE_STEP)
        }
        _ if tick == first => "0".to_owned(),
        _ => format!("+{}", units::duration((tick - first) as u64)),
    }
}

impl Timeline {
    /// Dims all that is drawn so far after the present, and draws the playhead.
    pub(super) fn draw_playhead(&self, canvas: &mut Canvas, axis: Axis) {
        let plot = axis.plot;
        let x = axis.x(self.now);
        canvas.group(Group::keyed("playhead").class("playhead"), |canvas| {
            // A brief mark that begins at present is wider than its time, and must not be dimmed.
            let mut future = plot;
            future.take_left(x - plot.x + super::marks::MIN_WIDTH);
            canvas.rect(future, Paint::fill(Color::Surface).faded(VEIL_OPACITY));
            let line = Path::through(&[Point::new(x, plot.y), Point::new(x, plot.bottom())]);
            canvas.path(line, Paint::stroke(Color::Accent, 1.5));
        });
    }

    /// Draws the playhead's handle, which goes over everything.
    pub(super) fn draw_knob(&self, canvas: &mut Canvas, axis: Axis) {
        let paint = Paint::fill(Color::Accent).outlined(Color::Surface, 1.5);
        let center = Point::new(axis.x(self.now), axis.y);
        canvas.group(Group::keyed("knob").class("knob"), |canvas| canvas.circle(center, KNOB_RADIUS, paint));
    }
}
