//! The timeline's geometry: which stretch of time is shown, and where each bar, label and tick goes.
//!
//! ```text
//!     x = 0 (start)                x = 1000 (start + span)
//!  0  +----------------------------+
//!     | the clients' waits         |
//! 10  | the main thread            |
//! 20  | the fsync thread           |
//! 30  | the child                  |
//! 40  +----------------------------+
//! ```

use std::fmt::Write;

use leptos::prelude::*;

use crate::{i18n::t, lab::Session, units};
use durascope::{
    Lab,
    internal::{Bar, BarKind, Micros, SECOND},
};

/// The lanes, from the top down.
pub const LANES: [Lane; 4] = [Lane::Wait, Lane::Main, Lane::Fsync, Lane::Child];

// Lengths are in the units of the drawing above.
const WIDTH: f64 = 1000.0;
const ONE_PERCENT: f64 = WIDTH / 100.0;
const LANE_HEIGHT: f64 = 10.0;
const HEIGHT: f64 = LANE_HEIGHT * LANES.len() as f64;
/// A bar that runs out of the picture is cut off this far beyond its edge.
const OVERHANG: f64 = 5.0;
/// Bars stand on a line this far below the top of their lane.
const BASELINE: f64 = 9.0;
const BAR_HEIGHT: f64 = 7.0;
/// A page copy is a short mark above the command that caused it.
const PAGE_COPY_HEIGHT: f64 = 4.0;
const PAGE_COPY_LIFT: f64 = 5.0;
/// A wait that is ten times as long is this much taller, so 10 µs is about a tenth of the lane and 10 s is all of it.
const WAIT_HEIGHT_PER_DECADE: f64 = 1.3;
/// A shorter wait is drawn as tall as this one.
const MIN_WAIT_DRAWN: Micros = 10;
/// However brief, a bar is wide enough to see, and a fork stands out.
const MIN_BAR_WIDTH: f64 = 2.0;
const MIN_FORK_WIDTH: f64 = 4.0;
/// The room that a label needs.
const LABEL_WIDTH: f64 = 110.0;

const MAX_LABELS: usize = 12;
/// Moving a value of some megabytes takes this long, and is worth a label however narrow its bar.
const MIN_LABELLED_GROWTH: Micros = SECOND / 200;
/// A label's time is rounded down to this while its bar grows, so that it can be read.
const LABEL_PRECISION: Micros = SECOND / 10;
/// More ticks of the cron than this would run together, so none are drawn.
const MAX_TICKS: i64 = 200;
/// The pointer is on a bar if it is within the span divided by this.
const POINTER_REACH_DIVISOR: i64 = 200;
const MAX_BARS_DESCRIBED: usize = 3;

/// A row of the timeline.
#[derive(Clone, Copy, PartialEq)]
pub enum Lane {
    /// How long clients waited for their replies.
    Wait,
    /// The main thread.
    Main,
    /// The background thread that syncs the AOF.
    Fsync,
    /// The forked child.
    Child,
}

impl Lane {
    fn of(kind: BarKind) -> Lane {
        match kind {
            BarKind::Wait => Lane::Wait,
            BarKind::BackgroundFsync => Lane::Fsync,
            BarKind::RdbChild | BarKind::AofChild | BarKind::ChildFsync => Lane::Child,
            _ => Lane::Main,
        }
    }

    /// Counted from 0 at the top.
    fn row(self) -> usize {
        self as usize
    }

    /// The message that names it.
    pub fn name_key(self) -> &'static str {
        match self {
            Lane::Wait => "lane-wait",
            Lane::Main => "lane-main",
            Lane::Fsync => "lane-fsync",
            Lane::Child => "lane-child",
        }
    }
}

/// Words on a bar.
#[derive(Clone, PartialEq)]
pub struct Label {
    /// The CSS that puts it in place.
    pub style: String,
    /// The kind of its bar.
    pub class: &'static str,
    /// What it says.
    pub text: String,
}

/// The stretch of time that is shown, and the bars in it. Its methods are tracked unless they say otherwise.
#[derive(Clone, Copy)]
pub struct Chart {
    /// Where the lab's clock stands.
    pub now: Memo<Micros>,
    /// The furthest that the lab has run. It is later than `now` after a rewind.
    pub frontier: Memo<Micros>,
    start: Memo<Micros>,
    span: RwSignal<Micros>,
    bars: Memo<Vec<(BarKind, Bar)>>,
}

impl Chart {
    /// A chart that shows `span` of time, and keeps the lab's present in view.
    pub fn new(session: Session, span: RwSignal<Micros>) -> Chart {
        let now = Memo::new(move |_| session.with_clock(|lab| lab.position().time()));
        let frontier =
            Memo::new(move |_| session.with_clock(|lab| lab.history().map_or(0, |history| history.frontier().time())));
        // The window turns like a page, so bars stand still to be read and the picture is seldom redrawn.
        let start = Memo::new(move |last: Option<&Micros>| {
            let now = now.get();
            let span = span.get();
            match last {
                Some(&start) if (start..=start + span).contains(&now) => start,
                _ => (now - span / 2).max(0),
            }
        });
        let bars = session.memo(move |lab| {
            // A rewound lab knows only its past, so the player keeps the bars of what came after.
            let player = session.player.read_value();
            let is_rewound = lab.history().is_some_and(|history| lab.position() < history.frontier());
            let activity = match &player.future {
                Some(future) if is_rewound => future,
                _ => lab.activity(),
            };
            activity.between(start.get(), start.get() + span.get()).collect()
        });
        Chart { now, frontier, start, span, bars }
    }

    fn x(self, time: Micros) -> f64 {
        let x = (time - self.start.get()) as f64 * WIDTH / self.span.get() as f64;
        x.clamp(-OVERHANG, WIDTH + OVERHANG)
    }

    /// A bar that has not ended reaches as far as the lab has run. Only such a bar follows the clock.
    fn right_edge(self, bar: Bar) -> f64 {
        self.x(bar.end.unwrap_or_else(|| self.frontier.get()))
    }

    /// How far across the picture the lab's present is.
    pub fn playhead_percent(self) -> f64 {
        self.x(self.now.get()) / ONE_PERCENT
    }

    /// The time at a share of the picture's width, from 0 to 1. Untracked.
    pub fn time_at(self, share_of_width: f64) -> Micros {
        let offset = share_of_width.clamp(0.0, 1.0) * self.span.get_untracked() as f64;
        self.start.get_untracked() + offset as Micros
    }

    /// The bars of one kind that are in view.
    pub fn bars_of(self, wanted: BarKind) -> Vec<Bar> {
        self.bars.read().iter().filter(|(kind, _)| *kind == wanted).map(|&(_, bar)| bar).collect()
    }

    /// The longest that a client waited, of the waits in view.
    pub fn longest_wait(self) -> Option<Micros> {
        self.bars_of(BarKind::Wait).iter().map(|bar| bar.cost).max()
    }

    /// An SVG path with a rectangle for each of `bars`, which are all of one `kind`.
    pub fn bars_path(self, kind: BarKind, bars: &[Bar]) -> String {
        let min_width = if kind == BarKind::Fork { MIN_FORK_WIDTH } else { MIN_BAR_WIDTH };
        let bottom = bottom_of(kind);
        let mut path = String::new();
        for &bar in bars {
            let left = self.x(bar.start);
            let width = (self.right_edge(bar) - left).max(min_width);
            let height = height_of(kind, bar);
            _ = write!(path, "M{left:.1} {bottom}h{width:.1}v-{height:.1}h-{width:.1}z");
        }
        path
    }

    /// An SVG path with a short stroke in the main thread's lane for each tick of `serverCron`.
    pub fn ticks_path(self, lab: &Lab) -> String {
        let start = self.start.get();
        let span = self.span.get();
        let period = lab.tick_period().as_micros() as Micros;
        if span / period > MAX_TICKS {
            return String::new();
        }
        // Ticks are evenly spaced, so any one of them tells where the rest are.
        let next_tick = lab.position().time() + lab.until_next_tick().as_micros() as Micros;
        let first_in_view = start + (next_tick - start).rem_euclid(period);
        let mut path = String::new();
        for time in (first_in_view..start + span).step_by(period as usize) {
            _ = write!(path, "M{:.1} 14v3", self.x(time));
        }
        path
    }

    /// Bars that are wide enough say what they are. So do a fork, a hand-off and a large move, if there is room.
    pub fn labels(self) -> Vec<Label> {
        let mut labels = Vec::new();
        // The lane and the left edge of each label so far.
        let mut taken: Vec<(Lane, f64)> = Vec::new();
        for &(kind, bar) in self.bars.read().iter() {
            let lane = Lane::of(kind);
            let left = self.x(bar.start).max(0.0);
            let right = self.right_edge(bar).min(WIDTH);
            let overlaps = taken.iter().any(|&(other, at)| other == lane && (at - left).abs() < LABEL_WIDTH);
            if overlaps || !wants_label(kind, bar, right - left) {
                continue;
            }
            taken.push((lane, left));

            let top_percent = 100 * lane.row() / LANES.len();
            let style = format!("left:{:.1}%;top:{top_percent}%", left / ONE_PERCENT);
            let until = self.frontier.get() / LABEL_PRECISION * LABEL_PRECISION;
            labels.push(Label { style, class: kind.into(), text: describe(kind, bar, until) });
            if labels.len() == MAX_LABELS {
                break;
            }
        }
        labels
    }

    /// A line for each of the topmost bars that are at about `time` in lane number `row`. Untracked.
    pub fn describe_bars_at(self, time: Micros, row: usize) -> String {
        let reach = self.span.get_untracked() / POINTER_REACH_DIVISOR;
        let now = self.now.get_untracked();
        let is_near = |bar: &Bar| bar.start - reach <= time && bar.end.is_none_or(|end| time <= end + reach);
        let bars = self.bars.read_untracked();
        let pointed_at = bars.iter().rev().filter(|(kind, bar)| Lane::of(*kind).row() == row && is_near(bar));
        let lines: Vec<String> =
            pointed_at.take(MAX_BARS_DESCRIBED).map(|&(kind, bar)| describe(kind, bar, now)).collect();
        lines.join("\n")
    }
}

/// The y on which bars of this kind stand.
fn bottom_of(kind: BarKind) -> f64 {
    let baseline = Lane::of(kind).row() as f64 * LANE_HEIGHT + BASELINE;
    match kind {
        BarKind::Down | BarKind::ShutDown => HEIGHT,
        BarKind::PageCopy | BarKind::HugePageCopy => baseline - PAGE_COPY_LIFT,
        _ => baseline,
    }
}

fn height_of(kind: BarKind, bar: Bar) -> f64 {
    match kind {
        BarKind::Wait => {
            let decades = (bar.cost.max(MIN_WAIT_DRAWN) as f64).log10();
            (decades * WAIT_HEIGHT_PER_DECADE).min(BASELINE)
        }
        // While there is no server, nothing happens in any lane.
        BarKind::Down | BarKind::ShutDown => HEIGHT,
        BarKind::PageCopy | BarKind::HugePageCopy => PAGE_COPY_HEIGHT,
        _ => BAR_HEIGHT,
    }
}

fn wants_label(kind: BarKind, bar: Bar, width: f64) -> bool {
    match kind {
        BarKind::Fork | BarKind::HandOff => true,
        BarKind::Grow => bar.cost >= MIN_LABELLED_GROWTH,
        // It lies on top of the child's own bar.
        BarKind::ChildFsync => false,
        _ => width > LABEL_WIDTH,
    }
}

/// What a bar is, and how long it took. One that has not ended is timed up to `until`.
fn describe(kind: BarKind, bar: Bar, until: Micros) -> String {
    let length = if bar.end.is_some() { bar.cost } else { (until - bar.start).max(0) };
    t!(format!("bar-{}", <&str>::from(kind)), time = units::duration(length as u64), count = bar.count)
}
