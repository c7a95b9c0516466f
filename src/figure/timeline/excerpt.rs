//! A part of the timeline, for a picture that makes one point: only the writes at risk, or only some lanes.

use serde::Deserialize;

use super::{
    GAP, SCRUBBER, Timeline,
    axis::Axis,
    captions::{FIRST_LABELS, LATER_LABELS},
    labels::Labels,
    lanes::{CRASHES, Lane, MAX_MARK_HEIGHT, MIN_WIDTH_WITH_LONG_NAMES},
    marks::Row,
    strip::BELOW,
};
use crate::figure::{Canvas, Color, Figure, FontSize, Group, Paint, Path, Point, Rect, Text};

const LINE: f64 = FontSize::Small.line();
/// The handle is for a finger, so it is larger than the lab's.
const HANDLE_RADIUS: f64 = 10.0;
/// The writes at risk have the times under them if there is this much room.
const MIN_HEIGHT_WITH_TIMES: f64 = 120.0;

/// What is kept of the timeline.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Extract {
    /// The writes at risk, above whatever takes them to the disk. It has room for this many, so that several excerpts
    /// can share a scale.
    Risk(u64),
    /// These lanes, above the times.
    Lanes(Vec<Lane>),
}

/// A part of a timeline.
#[derive(Clone, Debug, PartialEq)]
pub struct Excerpt {
    /// All of it.
    pub timeline: Timeline,
    /// The part.
    pub extract: Extract,
    /// The colour of the handle, if the reader can drag the present along it.
    pub handle: Option<Color>,
}

impl Figure for Excerpt {
    fn draw(&self, canvas: &mut Canvas) {
        let words = canvas.words();
        match &self.extract {
            Extract::Risk(room_for) => {
                canvas.describe(&self.timeline.risk_sentence(words));
                self.draw_risk(canvas, *room_for);
            }
            Extract::Lanes(lanes) => {
                canvas.describe(&self.timeline.description(words));
                self.draw_lanes(canvas, lanes);
            }
        }
    }
}

impl Excerpt {
    /// The timeline as it is at its end. Its marks stay as they are while the handle moves over them.
    fn whole(&self) -> Timeline {
        Timeline { now: self.timeline.known_until, ..self.timeline.clone() }
    }

    fn draw_risk(&self, canvas: &mut Canvas, room_for: u64) {
        let timeline = self.whole();
        let mut area = canvas.area();
        let times = (area.height >= MIN_HEIGHT_WITH_TIMES).then(|| area.take_bottom(LINE));
        let plot = area.inset(HANDLE_RADIUS + 1.0, 0.0);
        let mut chart = plot;
        let below = Row { rect: chart.take_bottom(LINE), kinds: BELOW, is_detailed: false };
        chart.take_bottom(HANDLE_RADIUS - 2.0);
        let top = Row { rect: chart.take_top(LINE), kinds: CRASHES, is_detailed: true };
        let axis = Axis::new(timeline.window, plot, chart.bottom());

        axis.draw_line(canvas);
        if let Some(times) = times {
            axis.draw_ticks(canvas, times);
        }
        timeline.draw_risk(canvas, axis, chart.height, chart.height / room_for.max(1) as f64);
        let mut labels = Labels::new(plot);
        timeline.draw_marks(canvas, &mut labels, axis, below);
        timeline.label_marks(canvas, &mut labels, axis, below, &LATER_LABELS);
        self.draw_handle(canvas, axis, axis.y);
        timeline.label_marks(canvas, &mut labels, axis, top, &FIRST_LABELS);
        if self.handle.is_some() {
            self.timeline.label_risk(canvas, &mut labels, axis, top.rect);
        }
    }

    fn draw_lanes(&self, canvas: &mut Canvas, lanes: &[Lane]) {
        let timeline = self.whole();
        let mut plot = canvas.area();
        let is_narrow = plot.width < MIN_WIDTH_WITH_LONG_NAMES;
        let times = plot.take_bottom(LINE);
        if self.handle.is_some() {
            plot.take_top(HANDLE_RADIUS + 1.0);
            plot.take_right(HANDLE_RADIUS + 1.0);
        }
        let names: Vec<Text> = lanes.iter().map(|lane| lane.name(canvas.words(), is_narrow)).collect();
        let names_width = names.iter().map(Text::width).fold(0.0, f64::max);
        let names_column = plot.take_left(names_width + GAP);
        let axis = Axis::new(timeline.window, plot, plot.y);

        let mut rows = Vec::new();
        for ((lane, name), rect) in lanes.iter().zip(&names).zip(plot.rows(lanes.len(), 0.0)) {
            canvas.text(Rect { y: rect.y, height: rect.height, ..names_column }, name);
            let rect = rect.centered(rect.width, (rect.height - 4.0).min(MAX_MARK_HEIGHT));
            rows.push(Row { rect, kinds: lane.kinds(), is_detailed: true });
        }
        axis.draw_ticks(canvas, times);
        timeline.draw_rules(canvas, axis, &rows);
        let mut labels = Labels::new(plot);
        for &row in &rows {
            timeline.draw_marks(canvas, &mut labels, axis, row);
        }
        for &row in &rows {
            timeline.label_marks(canvas, &mut labels, axis, row, &FIRST_LABELS);
            timeline.label_marks(canvas, &mut labels, axis, row, &LATER_LABELS);
        }
        self.draw_handle(canvas, axis, plot.bottom());
    }

    /// A line at the present that goes down to `bottom`, and on it a knob that points both ways.
    fn draw_handle(&self, canvas: &mut Canvas, axis: Axis, bottom: f64) {
        let Some(color) = self.handle else { return };
        let plot = axis.plot;
        let center = Point::new(axis.x(self.timeline.now), axis.y);
        let mut pointers = Path::default();
        for side in [-1.0, 1.0] {
            pointers.move_to(Point::new(center.x + side * 2.5, center.y - 3.5));
            pointers.line_to(Point::new(center.x + side * 6.0, center.y));
            pointers.line_to(Point::new(center.x + side * 2.5, center.y + 3.5));
        }
        let line = Path::through(&[Point::new(center.x, plot.y), Point::new(center.x, bottom)]);
        canvas.group(Group::keyed("handle").class("handle"), |canvas| {
            canvas.path(line, Paint::stroke(color, 2.0));
            canvas.circle(center, HANDLE_RADIUS, Paint::fill(color).outlined(Color::Surface, 1.5));
            canvas.path(pointers, Paint::stroke(Color::OnSolid, 1.5));
        });
        // It paints nothing, and tells the page where the axis begins and ends.
        canvas.group(Group::keyed(SCRUBBER).class(SCRUBBER), |canvas| canvas.rect(plot, Paint::default()));
    }
}
