//! The timeline with room: a sentence, the steps on their axis, a lane for each thread and client, and the times.

use serde::Deserialize;

use super::{
    GAP, SCRUBBER, Timeline,
    axis::{Axis, KNOB_RADIUS},
    captions::{FIRST_LABELS, LATER_LABELS},
    labels::Labels,
    marks::Row,
};
use crate::{
    figure::{Canvas, Color, FontSize, Group, Paint, Path, Point, Rect, Text},
    lab::view::activity::Kind::{self, *},
    wording::{Words, say, units},
};

const LINE: f64 = FontSize::Small.line();
const MIN_LANE_HEIGHT: f64 = 21.0;
const MAX_LANE_HEIGHT: f64 = 40.0;
pub const MAX_MARK_HEIGHT: f64 = 22.0;
const MIN_CHART_HEIGHT: f64 = 48.0;
/// The lanes take this share of the height, if that makes them neither too low nor too high.
const LANES_SHARE: f64 = 0.62;
/// One write raises the steps by at most this share of their height.
const MAX_RISE_SHARE: f64 = 0.4;
/// A narrower paper has short names for its lanes.
pub const MIN_WIDTH_WITH_LONG_NAMES: f64 = 520.0;
/// Ticks of `serverCron` that are closer together than this are left out.
const MIN_CRON_SPACING: f64 = 12.0;
const CRON_TICK_RADIUS: f64 = 3.0;

/// A row of the timeline, from the top down.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Lane {
    /// The fsync thread, and the kernel's writeback.
    Background,
    Main,
    Child,
    /// The first connection.
    Client,
    Others,
    Replica,
}

const USUAL_LANES: [Lane; 4] = [Lane::Background, Lane::Main, Lane::Child, Lane::Client];
pub const CRASHES: &[Kind] = &[Kill, PowerCut];

impl Lane {
    pub(super) fn kinds(self) -> &'static [Kind] {
        match self {
            Lane::Background => &[BackgroundFsync, Writeback],
            Lane::Main => &[
                Down,
                ShutDown,
                Command,
                Load,
                Busy,
                PageCopy,
                HugePageCopy,
                Grow,
                MainFsync,
                Save,
                HandOff,
                WriteStall,
                Fork,
            ],
            Lane::Child => &[RdbChild, AofChild, ChildFsync],
            Lane::Client => &[Wait],
            Lane::Others => &[OthersWait],
            Lane::Replica => &[ReplicaCommand, ReplicaLoad, FullSync],
        }
    }

    pub(super) fn name(self, words: &Words, is_short: bool) -> Text {
        let attribute = if is_short { ".short" } else { "" };
        Text::new(say!(words, format!("lane-{}{attribute}", <&str>::from(self)))).muted()
    }
}

/// The height that `count` lanes need, with the steps above them and the times below.
fn min_height(count: usize) -> f64 {
    MIN_CHART_HEIGHT + KNOB_RADIUS + count as f64 * MIN_LANE_HEIGHT + LINE
}

impl Timeline {
    pub(super) fn has_room_for_lanes(&self, area: Rect) -> bool {
        area.height >= min_height(USUAL_LANES.len())
    }

    /// Other clients and the replica have a lane if they exist, and there is room.
    fn lanes_in(&self, area: Rect) -> Vec<Lane> {
        let mut lanes = USUAL_LANES.to_vec();
        let has_others = self.has_workload || !self.bars_of(OthersWait).is_empty();
        for (lane, exists) in [(Lane::Others, has_others), (Lane::Replica, self.has_replica)] {
            if exists && area.height >= min_height(lanes.len() + 1) {
                lanes.push(lane);
            }
        }
        lanes
    }

    pub(super) fn draw_lanes(&self, canvas: &mut Canvas, mut area: Rect) {
        let words = canvas.words();
        let lanes = self.lanes_in(area);
        self.draw_sentence(canvas, &mut area, min_height(lanes.len()));

        let is_narrow = area.width < MIN_WIDTH_WITH_LONG_NAMES;
        let names: Vec<Text> = lanes.iter().map(|lane| lane.name(words, is_narrow)).collect();
        let risk_name = if is_narrow { say!(words, "lane-risk.short") } else { say!(words, "lane-risk") };
        let risk_name = Text::new(risk_name).color(Color::Cache);
        let names_width = names.iter().map(Text::width).fold(risk_name.width(), f64::max);

        let times = area.take_bottom(LINE);
        let mut plot = area;
        plot.take_left(names_width + GAP);
        plot.take_right(KNOB_RADIUS + 1.0);
        let lane_height = (plot.height * LANES_SHARE / lanes.len() as f64).clamp(MIN_LANE_HEIGHT, MAX_LANE_HEIGHT);
        let mut chart = plot;
        let lane_rects = chart.take_bottom(lane_height * lanes.len() as f64).rows(lanes.len(), 0.0);
        canvas.anchor(SCRUBBER, chart);
        chart.take_bottom(KNOB_RADIUS);
        let axis = Axis::new(self.window, plot, chart.bottom());

        let beside = |rect: Rect| Rect::new(area.x, rect.y, names_width, rect.height);
        self.draw_risk_name(canvas, beside(chart), &risk_name);
        let mut rows = Vec::new();
        for ((lane, name), rect) in lanes.iter().zip(&names).zip(lane_rects) {
            canvas.text(beside(rect), name);
            let rect = rect.centered(rect.width, (rect.height - 4.0).min(MAX_MARK_HEIGHT));
            rows.push(Row { rect, kinds: lane.kinds(), is_detailed: true });
        }
        axis.draw_ticks(canvas, times);
        self.draw_plot(canvas, axis, chart, &rows);
    }

    fn draw_plot(&self, canvas: &mut Canvas, axis: Axis, mut chart: Rect, rows: &[Row]) {
        let top = Row { rect: chart.take_top(LINE), kinds: CRASHES, is_detailed: true };
        let mut labels = Labels::new(axis.plot);
        axis.draw_line(canvas);
        self.draw_rules(canvas, axis, rows);
        let tower = self.draw_risk(canvas, axis, chart.height, chart.height * MAX_RISE_SHARE);
        for &row in rows {
            self.draw_marks(canvas, &mut labels, axis, row);
        }
        self.draw_marks(canvas, &mut labels, axis, top);
        self.draw_crashes(canvas, axis);
        self.draw_playhead(canvas, axis);

        self.label_marks(canvas, &mut labels, axis, top, &FIRST_LABELS);
        self.label_risk(canvas, &mut labels, axis, top.rect);
        self.label_span(canvas, &mut labels, &[top.rect]);
        if let Some(tower) = tower {
            tower.label(canvas, &mut labels);
        }
        for &row in rows {
            self.draw_under_way(canvas, axis, row);
            self.label_marks(canvas, &mut labels, axis, row, &FIRST_LABELS);
            self.label_marks(canvas, &mut labels, axis, row, &LATER_LABELS);
        }
        self.draw_knob(canvas, axis);
    }

    /// Says what the present moment means, if that leaves `needed` of the height.
    fn draw_sentence(&self, canvas: &mut Canvas, area: &mut Rect, needed: f64) {
        let words = canvas.words();
        let lines = if area.width < MIN_WIDTH_WITH_LONG_NAMES { 2.0 } else { 1.0 };
        let height = lines * FontSize::Medium.line() + GAP;
        if area.height < needed + height {
            return;
        }
        let text = match self.blocker() {
            Some(bar) => {
                Text::new(say!(words, "timeline-blocked", what = self.label_of(bar, words))).color(Color::Danger)
            }
            None if self.at_risk > 0 => Text::new(self.risk_sentence(words)).color(Color::Cache),
            None => Text::new(self.risk_sentence(words)),
        };
        let rect = area.take_top(height);
        canvas.group(Group::keyed("sentence").class("telling"), |canvas| {
            canvas.first_that_fits(rect, &[text.clone().size(FontSize::Medium), text]);
        });
    }

    /// Names the steps, and says how high they reach.
    fn draw_risk_name(&self, canvas: &mut Canvas, mut rect: Rect, name: &Text) {
        let words = canvas.words();
        canvas.text(rect.take_bottom(LINE), name);
        let count = self.peak_risk();
        if count > 1 {
            rect.take_top(LINE / 2.0);
            let texts = [say!(words, "timeline-peak", count), units::count(count)];
            let texts = texts.map(|text| Text::new(text).muted().at_right());
            canvas.group(Group::keyed("peak").class("telling"), |canvas| {
                canvas.first_that_fits(rect.take_top(LINE), &texts)
            });
        }
    }

    /// A line along each lane. That of the main thread has a stroke for each tick of `serverCron`, if they are far apart.
    pub(super) fn draw_rules(&self, canvas: &mut Canvas, axis: Axis, rows: &[Row]) {
        let mut path = Path::default();
        for row in rows {
            let y = row.rect.center().y;
            path.move_to(Point::new(axis.plot.x, y));
            path.line_to(Point::new(axis.plot.right(), y));
            let ticks = self.ticks.filter(|ticks| axis.width_of(ticks.period) >= MIN_CRON_SPACING);
            if let Some(ticks) = ticks.filter(|_| row.kinds.contains(&Command)) {
                // Ticks are evenly spaced, so any one of them tells where the rest are.
                let first = self.window.start + (ticks.next - self.window.start).rem_euclid(ticks.period);
                for time in (first..self.window.end()).step_by(ticks.period as usize) {
                    path.move_to(Point::new(axis.x(time), y - CRON_TICK_RADIUS));
                    path.line_to(Point::new(axis.x(time), y + CRON_TICK_RADIUS));
                }
            }
        }
        canvas.path(path, Paint::stroke(Color::Border, 1.0).faded(0.7));
    }
}
