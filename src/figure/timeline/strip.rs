//! The timeline as a strip, for the bar of controls.
//!
//! ```text
//!                        fork 100 µs ┃        │ 1 at risk        forks, crashes, and clients that are held up
//! writes at risk   ___┌──┐___________┃_____┌──●______________    the axis
//! t = 5.760 s            ╹fsync      ┃ BGSAVE child              all that the server did
//! ```

use super::{
    GAP, SCRUBBER, Timeline,
    axis::{Axis, KNOB_RADIUS},
    captions::{FIRST_LABELS, LATER_LABELS},
    labels::Labels,
    marks::Row,
};
use crate::{
    figure::{Canvas, Color, FontSize, Group, Rect, Text},
    lab::view::activity::Kind::{self, *},
    wording::say,
};

const ROW_HEIGHT: f64 = FontSize::Small.line();
/// Between the axis and the row under it.
const AXIS_GAP: f64 = 2.0;
/// A taller paper is not filled.
const MAX_HEIGHT: f64 = 110.0;
/// A narrower paper has no room for names beside the axis.
const MIN_WIDTH_WITH_NAMES: f64 = 260.0;

const ABOVE: &[Kind] = &[OthersWait, Wait, Fork, Kill, PowerCut];
pub const BELOW: &[Kind] = &[
    RdbChild,
    AofChild,
    Down,
    ShutDown,
    BackgroundFsync,
    Writeback,
    Load,
    Busy,
    HugePageCopy,
    Grow,
    MainFsync,
    Save,
    HandOff,
    WriteStall,
    Fork,
];

/// Whether the strip has the clock, or a heading does.
#[derive(Clone, Copy, PartialEq)]
pub enum Clock {
    Shown,
    Elsewhere,
}

impl Timeline {
    pub(super) fn draw_strip(&self, canvas: &mut Canvas, area: Rect, clock: Clock) {
        let mut plot = area.centered(area.width, area.height.min(MAX_HEIGHT));
        if plot.width >= MIN_WIDTH_WITH_NAMES {
            self.draw_names(canvas, &mut plot, clock);
        }
        let plot = plot.inset(KNOB_RADIUS + 1.0, 0.0);
        let mut chart = plot;
        let below = Row { rect: chart.take_bottom(ROW_HEIGHT), kinds: BELOW, is_detailed: false };
        chart.take_bottom(AXIS_GAP);
        let above =
            Row { rect: Rect { height: ROW_HEIGHT.min(chart.height), ..chart }, kinds: ABOVE, is_detailed: false };
        let axis = Axis::new(self.window, plot, chart.bottom());
        canvas.anchor(SCRUBBER, plot);

        let mut labels = Labels::new(plot);
        axis.draw_line(canvas);
        let tower = self.draw_risk(
            canvas,
            axis,
            (chart.height - AXIS_GAP).max(0.0),
            (chart.height - ROW_HEIGHT - 1.0).max(0.0),
        );
        self.draw_marks(canvas, &mut labels, axis, below);
        canvas.group(Group::keyed("above"), |canvas| self.draw_marks(canvas, &mut labels, axis, above));
        self.draw_crashes(canvas, axis);
        self.draw_playhead(canvas, axis);
        self.draw_under_way(canvas, axis, above);
        self.draw_under_way(canvas, axis, below);

        // The writes at risk are the news, unless the main thread is held up.
        let is_risk_first = self.blocker().is_none();
        if is_risk_first {
            self.label_risk(canvas, &mut labels, axis, above.rect);
        }
        // A fork is marked in both rows, and named in the upper one.
        self.label_marks(canvas, &mut labels, axis, above, &FIRST_LABELS);
        self.label_marks(canvas, &mut labels, axis, above, &LATER_LABELS);
        if !is_risk_first {
            self.label_risk(canvas, &mut labels, axis, above.rect);
        }
        self.label_marks(canvas, &mut labels, axis, below, &LATER_LABELS);
        if let Some(tower) = tower {
            tower.label(canvas, &mut labels);
        }
        self.label_span(canvas, &mut labels, &[above.rect, below.rect]);
        self.draw_knob(canvas, axis);
    }

    /// Cuts a column off the left of `plot`, for the name of the steps and the clock.
    fn draw_names(&self, canvas: &mut Canvas, plot: &mut Rect, clock: Clock) {
        let words = canvas.words();
        let name = Text::new(say!(words, "lane-risk")).color(Color::Cache);
        let mut column = plot.take_left(name.width().max(self.clock_width(words)) + GAP - KNOB_RADIUS);
        let under_axis = column.take_bottom(ROW_HEIGHT);
        canvas.first_that_fits(column.take_bottom(ROW_HEIGHT + AXIS_GAP), &[name]);
        if clock == Clock::Shown {
            self.draw_clock(canvas, under_axis);
        }
    }
}
