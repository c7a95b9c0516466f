//! The timeline: the writes at risk as steps on one axis of time, and under it what each thread and client was doing.
//!
//! With little height it is a `strip`, in which the lanes share two rows. With more it has `lanes`. What lies after the
//! playhead is faint: the future of a lab that has been rewound, and the rest of a system call that is under way.
//!
//! However brief a thing was, its mark is a few pixels wide. Its label says how long it really took.

mod axis;
mod captions;
mod excerpt;
mod labels;
mod lanes;
mod marks;
mod risk;
mod strip;
mod window;

use strum::IntoEnumIterator;

pub use self::{
    excerpt::{Excerpt, Extract},
    window::{Window, Zoom},
};
use super::{Canvas, Figure, FontSize, Group, Rect, Text};
use crate::{
    Lab,
    lab::view::activity::{Activity, Bar, Kind, RiskStep, merge_by_grain},
    os::Micros,
    view::Status,
    wording::{Words, say, units},
};

/// The name of the anchor that is as wide as the axis, for the page's scrubber.
pub const SCRUBBER: &str = "scrubber";

/// Frequent things are merged if they are nearer than the span divided by this.
const GRAINS_IN_SPAN: Micros = 250;
/// The pointer is drawn to a pause or a crash that is nearer than the span divided by this.
const REACHES_IN_SPAN: Micros = 150;
/// Below this height there is no heading, and the figure is a strip.
const MIN_HEIGHT_WITH_HEADING: f64 = 110.0;
const GAP: f64 = 8.0;

/// What happened in a stretch of a lab's time.
#[derive(Clone, Debug, PartialEq)]
pub struct Timeline {
    window: Window,
    now: Micros,
    /// How far the record reaches. After a rewind that is later than `now`.
    known_until: Micros,
    /// By kind, and within a kind oldest first.
    bars: Vec<Bar>,
    /// From the last step before the window on.
    risk: Vec<RiskStep>,
    at_risk: u64,
    /// `None` unless the server is ready.
    ticks: Option<Ticks>,
    has_workload: bool,
    has_replica: bool,
}

/// When `serverCron` runs.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Ticks {
    next: Micros,
    period: Micros,
}

impl Timeline {
    /// The timeline of `lab`, zoomed to what is happening. It is empty unless the lab keeps its history.
    pub fn of(lab: &Lab) -> Timeline {
        Timeline::in_window(lab, Window::of(lab), None)
    }

    /// What happened in `window`. A rewound lab knows only its past, so `future` is its record from before the rewind.
    pub fn in_window(lab: &Lab, window: Window, future: Option<&Activity>) -> Timeline {
        let now = lab.position().time();
        let frontier = lab.history().map_or(lab.position(), |history| history.frontier());
        let future = future.filter(|_| lab.position() < frontier);
        let conditions = lab.conditions();
        let ticks = Ticks {
            next: now + lab.until_next_tick().as_micros() as Micros,
            period: lab.tick_period().as_micros() as Micros,
        };
        Timeline {
            window,
            now,
            known_until: if future.is_some() { frontier.time() } else { now },
            bars: bars_in(window, lab, future),
            risk: risk_in(window, lab, future),
            at_risk: lab.activity().risk().count(),
            ticks: (lab.process().status == Status::Ready).then_some(ticks),
            has_workload: conditions.workload_rate.is_some(),
            has_replica: conditions.replica_lag.is_some(),
        }
    }

    /// The time that a pointer means at `share` of the axis, which may be beyond either end of it.
    /// A fork is far narrower than a pixel, so a pointer that is near one means the fork.
    pub fn time_at(&self, share: f64) -> Micros {
        let time = self.window.start.saturating_add((share * self.window.span as f64) as Micros);
        let reach = self.window.span / REACHES_IN_SPAN;
        let is_landmark = |bar: &&Bar| marks::is_crash(bar.kind) || (bar.kind.blocks() && !bar.kind.is_frequent());
        let starts = self.bars.iter().filter(is_landmark).map(|bar| bar.start);
        let near = starts.filter(|start| start.abs_diff(time) <= reach as u64);
        near.min_by_key(|start| start.abs_diff(time)).unwrap_or(time.max(0))
    }

    /// The stretch of time that it shows.
    pub fn window(&self) -> Window {
        self.window
    }

    fn bars_of(&self, kind: Kind) -> &[Bar] {
        let first = self.bars.partition_point(|bar| (bar.kind as usize) < kind as usize);
        let count = self.bars[first..].partition_point(|bar| bar.kind == kind);
        &self.bars[first..first + count]
    }

    /// The longest that a client waited, of the waits in view.
    fn longest_wait(&self) -> Option<Micros> {
        self.bars.iter().filter(|bar| bar.kind.is_wait()).map(|bar| self.length_of(bar)).max()
    }

    /// What keeps the main thread from its clients at present.
    fn blocker(&self) -> Option<&Bar> {
        self.bars.iter().find(|bar| bar.kind.blocks() && self.is_under_way(bar))
    }

    fn is_under_way(&self, bar: &Bar) -> bool {
        bar.start <= self.now && bar.outlasts(self.now) && !bar.is_scattered()
    }

    fn is_down(&self) -> bool {
        self.bars.iter().any(|bar| matches!(bar.kind, Kind::Down | Kind::ShutDown) && self.is_under_way(bar))
    }

    /// What a power cut would cost, in a sentence.
    fn risk_sentence(&self, words: &Words) -> String {
        match self.at_risk {
            0 if self.is_down() => say!(words, "timeline-down"),
            0 => say!(words, "timeline-safe"),
            count => say!(words, "timeline-at-risk", count),
        }
    }

    fn clock(&self, words: &Words) -> String {
        say!(words, "timeline-clock", time = units::clock(self.now as u64))
    }

    /// Draws the clock, and returns the room that it takes.
    fn draw_clock(&self, canvas: &mut Canvas, rect: Rect) -> Rect {
        let clock = Text::new(self.clock(canvas.words())).muted();
        canvas
            .group(Group::keyed("clock").class("clock"), |canvas| canvas.first_that_fits(rect, &[clock]))
            .unwrap_or_default()
    }

    /// As wide as the clock gets in this window, so that nothing beside it moves as it runs.
    fn clock_width(&self, words: &Words) -> f64 {
        Text::new(say!(words, "timeline-clock", time = units::clock(self.window.end() as u64))).width()
    }

    fn draw_heading(&self, canvas: &mut Canvas, area: &mut Rect) {
        let words = canvas.words();
        let title = say!(words, "timeline-title");
        let mut row = Rect { width: canvas.corner().x - area.x, height: canvas.corner().height, ..*area };
        canvas.heading(area, &title, &[]);
        row.take_left(Text::new(title).bold().size(FontSize::Medium).width() + GAP);
        self.draw_clock(canvas, row.take_left(self.clock_width(words)));
        row.take_left(GAP);
        if let Some(wait) = self.longest_wait() {
            let time = units::duration(wait as u64);
            let texts = [say!(words, "timeline-longest", time), say!(words, "timeline-longest.short", time)];
            canvas.first_that_fits(row, &texts.map(|text| Text::new(text).muted()));
        }
    }

    /// The last few things that were not routine, for those who cannot see them.
    fn description(&self, words: &Words) -> String {
        const MAX_TOLD: usize = 5;
        let mut notable: Vec<&Bar> = self.bars.iter().filter(|bar| !bar.kind.is_frequent()).collect();
        notable.retain(|bar| bar.start <= self.now);
        notable.sort_by_key(|bar| bar.start);
        let latest = &notable[notable.len().saturating_sub(MAX_TOLD)..];
        let events: Vec<String> = latest.iter().map(|bar| self.label_of(bar, words)).collect();
        let span = units::duration(self.window.span as u64);
        say!(words, "timeline-description", span, count = events.len(), events = events.join("; "))
    }
}

impl Figure for Timeline {
    fn draw(&self, canvas: &mut Canvas) {
        let mut area = canvas.area();
        canvas.describe(&self.description(canvas.words()));
        if area.height < MIN_HEIGHT_WITH_HEADING {
            area.take_right(canvas.corner().width);
            self.draw_strip(canvas, area, strip::Clock::Shown);
            return;
        }
        self.draw_heading(canvas, &mut area);
        if self.has_room_for_lanes(area) {
            self.draw_lanes(canvas, area);
        } else {
            self.draw_strip(canvas, area, strip::Clock::Elsewhere);
        }
    }
}

/// The past comes from the lab's own record, which has it in more detail than the future's does.
fn bars_in(window: Window, lab: &Lab, future: Option<&Activity>) -> Vec<Bar> {
    let now = lab.position().time();
    let is_in_view = |bar: &&Bar| bar.start <= window.end() && bar.outlasts(window.start - 1);
    let open_waits: Vec<Bar> = if future.is_some() { Vec::new() } else { lab.open_waits().collect() };
    let mut all = Vec::new();
    for kind in Kind::iter() {
        let later = future.map_or(&[][..], |future| future.bars(kind)).iter().filter(|bar| bar.outlasts(now));
        let first_later = later.clone().next().map_or(Micros::MAX, |bar| bar.start);
        let earlier = lab.activity().bars(kind).iter().filter(|bar| bar.start < first_later);
        let mut bars: Vec<Bar> = earlier.chain(later).filter(is_in_view).copied().collect();
        if kind.is_frequent() {
            merge_by_grain(&mut bars, |_| window.span / GRAINS_IN_SPAN);
        }
        all.append(&mut bars);
        all.extend(open_waits.iter().filter(|bar| bar.kind == kind).filter(is_in_view));
    }
    all
}

fn risk_in(window: Window, lab: &Lab, future: Option<&Activity>) -> Vec<RiskStep> {
    let now = lab.position().time();
    let later = future.map_or(&[][..], |future| future.risk().steps()).iter().filter(|step| step.end > now);
    let later = later.map(|&step| RiskStep { start: step.start.max(now), ..step });
    let all = lab.activity().risk().steps().iter().copied().chain(later);
    let mut steps: Vec<RiskStep> = all.take_while(|step| step.start <= window.end()).collect();
    let before_window = steps.partition_point(|step| step.start < window.start);
    steps.drain(..before_window.saturating_sub(1));
    merge_by_grain(&mut steps, |_| window.span / GRAINS_IN_SPAN);
    steps
}
