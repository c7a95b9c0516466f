//! The writes at risk: a step up with each reply, and a drop when the disk catches up.

use super::{Timeline, axis::Axis, labels::Labels};
use crate::{
    figure::{Canvas, Color, Group, Paint, Path, Point, Rect, Text, Tone},
    os::Micros,
    wording::{say, units},
};

/// However briefly writes were at risk, it can be seen.
const MIN_WIDTH: f64 = 6.0;
/// So can one write beside thousands.
const MIN_HEIGHT: f64 = 2.0;
/// An earlier stretch that is this many times as high as all others is cut off, and says its number.
const MAX_TOWERING: u64 = 4;

/// A number of writes at risk, from a time on.
#[derive(Clone, Copy)]
struct Level {
    from: Micros,
    count: u64,
}

/// A time in which some writes were always at risk.
struct Stretch {
    levels: Vec<Level>,
    end: Micros,
}

impl Stretch {
    fn peak(&self) -> u64 {
        self.levels.iter().map(|level| level.count).max().unwrap_or(0)
    }

    /// Adds its outline to `path`, and returns how far that reaches to the left.
    fn outline(&self, path: &mut Path, axis: Axis, y_of: impl Fn(u64) -> f64) -> f64 {
        let right = axis.x(self.end);
        let left = axis.x(self.levels[0].from).min(right - MIN_WIDTH).max(axis.plot.x);
        let mut pen = Point::new(left, axis.y);
        path.move_to(pen);
        for (index, level) in self.levels.iter().enumerate() {
            // Steps that came all at once are spread over the least width, so that they can be counted.
            let share_left = 1.0 - index as f64 / self.levels.len() as f64;
            pen.x = axis.x(level.from).min(right - MIN_WIDTH * share_left).max(pen.x);
            path.line_to(pen);
            pen.y = y_of(level.count);
            path.line_to(pen);
        }
        path.line_to(Point::new(right, pen.y));
        path.line_to(Point::new(right, axis.y));
        left
    }
}

impl Timeline {
    fn stretches(&self) -> Vec<Stretch> {
        let mut stretches = Vec::new();
        let mut levels = Vec::new();
        for step in &self.risk {
            let mut changes = vec![Level { from: step.start, count: step.peak }];
            changes.extend([step.low, step.count].map(|count| Level { from: step.end, count }));
            changes.dedup_by_key(|level| level.count);
            for level in changes {
                if level.count > 0 {
                    levels.push(level);
                } else {
                    stretches.push(Stretch { levels: std::mem::take(&mut levels), end: level.from });
                }
            }
        }
        stretches.push(Stretch { levels, end: self.known_until });
        for stretch in &mut stretches {
            let before_window = stretch.levels.partition_point(|level| level.from <= self.window.start);
            stretch.levels.drain(..before_window.saturating_sub(1));
        }
        // The last sliver of one that is leaving the window would only set the scale.
        let sliver_end = self.window.start + self.window.span / super::GRAINS_IN_SPAN;
        let is_in_view = |stretch: &Stretch, first: &Level| first.from >= self.window.start || stretch.end > sliver_end;
        stretches.retain(|stretch| stretch.levels.first().is_some_and(|first| is_in_view(stretch, first)));
        stretches
    }

    /// The most writes that were at risk at once, in view.
    pub(super) fn peak_risk(&self) -> u64 {
        self.stretches().iter().map(Stretch::peak).max().unwrap_or(0)
    }

    /// The number of writes that the steps have room for. Filling a server must not dwarf the writes typed after that.
    fn scale_of(&self, stretches: &[Stretch]) -> u64 {
        let first = stretches.first().map_or(0, Stretch::peak);
        match stretches.iter().skip(1).map(Stretch::peak).max() {
            Some(later) if first > later * MAX_TOWERING && !self.has_workload => later,
            later => first.max(later.unwrap_or(0)),
        }
    }

    /// Draws the steps on the axis. They rise by at most `height`, and one write by at most `max_rise`.
    pub(super) fn draw_risk(&self, canvas: &mut Canvas, axis: Axis, height: f64, max_rise: f64) -> Option<Tower> {
        let stretches = self.stretches();
        let scale = self.scale_of(&stretches);
        let rise = (height / (scale + u64::from(scale < self.peak_risk())) as f64).min(max_rise);
        let y_of = |count: u64| axis.y - (count as f64 * rise).min(height).max(MIN_HEIGHT);
        let mut path = Path::default();
        let mut tower = None;
        for stretch in &stretches {
            let left = stretch.outline(&mut path, axis, y_of);
            if stretch.peak() > scale {
                let top = y_of(stretch.peak());
                let rect = Rect::new(left, top, axis.x(stretch.end) - left, axis.y - top);
                tower = Some(Tower { rect, count: stretch.peak() });
            }
        }
        let group = Group::keyed("risk").class("telling").hook("data-risk", self.at_risk);
        canvas.group(group, |canvas| canvas.path(path, Paint::fill(Color::CacheSoft).outlined(Color::Cache, 1.0)));
        tower
    }

    /// Says in `row`, beside the playhead, how many writes are at risk.
    pub(super) fn label_risk(&self, canvas: &mut Canvas, labels: &mut Labels, axis: Axis, row: Rect) {
        if self.at_risk == 0 {
            return;
        }
        let words = canvas.words();
        let text = Text::new(say!(words, "timeline-risk-now", count = self.at_risk)).bold().color(Color::Cache);
        let playhead = Rect::new(axis.x(self.now), row.y, 0.0, row.height);
        canvas.group(Group::keyed("at-risk").class("telling"), |canvas| {
            labels.flag(canvas, playhead, &text, Tone::CACHE)
        });
    }
}

/// A stretch that is higher than it is drawn.
pub struct Tower {
    rect: Rect,
    count: u64,
}

impl Tower {
    /// Says how high it really is.
    pub fn label(&self, canvas: &mut Canvas, labels: &mut Labels) {
        let text = Text::new(units::count(self.count)).color(Color::Cache);
        canvas.group(Group::keyed("tower").class("telling"), |canvas| {
            labels.inside(canvas, self.rect, &text, Color::CacheSoft)
        });
    }
}
