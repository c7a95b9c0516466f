//! What each kind of bar looks like.

use super::{Timeline, axis::Axis, labels::Labels};
use crate::{
    figure::{Canvas, Color, Group, Paint, Path, Rect, Tone},
    lab::view::activity::{Bar, Kind, Merge},
    os::{MILLISECOND, Micros},
};

/// However brief, a mark is this wide.
pub const MIN_WIDTH: f64 = 3.0;
/// A mark that is this wide is a band, which can have its label inside. A narrower one is a stroke.
const MIN_BAND_WIDTH: f64 = 7.0;
/// The routine work of a lane takes this share of its height.
const ROUTINE_HEIGHT: f64 = 0.45;
/// A client that waits this long has been held up by something.
pub const LONG_WAIT: Micros = MILLISECOND;
/// The length of something that goes on is rounded down to this, so that its label can be read.
const OPEN_PRECISION: Micros = 100 * MILLISECOND;
/// With more marks of a kind than this, its strokes are one path and have one tip.
pub const MAX_SEPARATE_MARKS: usize = 24;

pub fn is_crash(kind: Kind) -> bool {
    matches!(kind, Kind::Kill | Kind::PowerCut)
}

/// Whether every command brings one.
fn is_routine(kind: Kind) -> bool {
    matches!(kind, Kind::Command | Kind::ReplicaCommand | Kind::Wait | Kind::OthersWait)
}

/// A strip of the plot, and the kinds of bar that go in it, from the back to the front.
#[derive(Clone, Copy)]
pub struct Row {
    pub rect: Rect,
    pub kinds: &'static [Kind],
    /// Whether it has room for small things: routine marks, and labels for brief ones.
    pub is_detailed: bool,
}

impl Timeline {
    /// How long a bar took, or has taken so far.
    pub(super) fn length_of(&self, bar: &Bar) -> Micros {
        if bar.end.is_some() {
            return bar.cost;
        }
        let length = (self.known_until - bar.start).max(0);
        if length > OPEN_PRECISION { length - length % OPEN_PRECISION } else { length }
    }

    pub(super) fn tone_of(&self, bar: &Bar) -> Tone {
        use Kind::*;
        match bar.kind {
            _ if self.is_long_wait(bar) => Tone::DANGER,
            Wait | OthersWait | Command | ReplicaCommand | Load | Busy | ShutDown => Tone::MUTED,
            Save | WriteStall | HandOff | Fork | Down | Kill | PowerCut => Tone::DANGER,
            MainFsync | BackgroundFsync | ChildFsync | Writeback => Tone::DISK,
            PageCopy | HugePageCopy | Grow => Tone::COPIED,
            RdbChild | AofChild => Tone::CHILD,
            FullSync | ReplicaLoad => Tone::SHARED,
        }
    }

    fn width_of(&self, bar: &Bar, axis: Axis) -> f64 {
        axis.x(self.end_of(bar)) - axis.x(bar.start)
    }

    /// How far a bar is known to reach. A client will wait for at least as long as the main thread is held up.
    fn end_of(&self, bar: &Bar) -> Micros {
        let free_at = || self.blocker().filter(|_| bar.kind.is_wait())?.end;
        bar.end.or_else(free_at).unwrap_or(self.known_until)
    }

    /// Whether it is the wait of a client that something has held up.
    pub(super) fn is_long_wait(&self, bar: &Bar) -> bool {
        let length = if bar.end.is_some() { bar.cost } else { self.end_of(bar) - bar.start };
        bar.kind.is_wait() && length >= LONG_WAIT && !bar.is_scattered()
    }

    pub(super) fn is_band(&self, bar: &Bar, axis: Axis) -> bool {
        !bar.is_scattered() && self.width_of(bar, axis) >= MIN_BAND_WIDTH
    }

    pub(super) fn rect_of(&self, bar: &Bar, axis: Axis, row: Rect) -> Rect {
        let width = self.width_of(bar, axis).max(MIN_WIDTH);
        let rect = Rect::new(axis.x(bar.start).min(axis.plot.right() - width), row.y, width, row.height);
        let is_small = bar.is_scattered() || (is_routine(bar.kind) && !self.is_band(bar, axis));
        if is_small { rect.centered(width, row.height * ROUTINE_HEIGHT) } else { rect }
    }

    /// The bars of a kind that `row` shows. A child's is left out until `fork` has returned.
    pub(super) fn shown(&self, kind: Kind, axis: Axis, row: Row) -> Vec<&Bar> {
        let has_begun = |bar: &&Bar| bar.start <= self.known_until;
        let has_room =
            |bar: &&Bar| row.is_detailed || !is_routine(kind) || (self.is_long_wait(bar) && self.is_band(bar, axis));
        self.bars_of(kind).iter().filter(has_begun).filter(has_room).collect()
    }

    /// Draws the marks of a row, and has labels avoid them.
    pub(super) fn draw_marks(&self, canvas: &mut Canvas, labels: &mut Labels, axis: Axis, row: Row) {
        for &kind in row.kinds {
            let bars = self.shown(kind, axis, row);
            if bars.is_empty() {
                continue;
            }
            let name: &str = kind.into();
            canvas.group(Group::keyed(name).hook("data-bars", name), |canvas| self.draw_bars(canvas, &bars, axis, row));
            for bar in bars {
                labels.avoid(self.rect_of(bar, axis, row.rect));
            }
        }
    }

    fn draw_bars(&self, canvas: &mut Canvas, bars: &[&Bar], axis: Axis, row: Row) {
        let words = canvas.words();
        let mut crowd: Option<Bar> = None;
        let mut strokes = Path::default();
        for &bar in bars {
            let rect = self.rect_of(bar, axis, row.rect);
            let tone = self.tone_of(bar);
            let is_band = self.is_band(bar, axis);
            if !is_band && bars.len() > MAX_SEPARATE_MARKS {
                strokes.add_rect(rect);
                crowd.get_or_insert(Bar { count: 0, cost: 0, ..*bar }).merge(bar);
                continue;
            }
            let paint = if is_band { Paint::fill(tone.soft).outlined(tone.ink, 0.7) } else { Paint::fill(tone.ink) };
            let group =
                if row.is_detailed { Group::default().tip(&self.label_of(bar, words)) } else { Group::default() };
            canvas.group(group, |canvas| canvas.rect(rect, paint.rounded(if is_band { 3.0 } else { 1.0 })));
        }
        if let Some(crowd) = crowd {
            let paint = Paint::fill(self.tone_of(&crowd).ink).faded(0.55);
            canvas.group(Group::keyed("many").tip(&self.label_of(&crowd, words)), |canvas| canvas.path(strokes, paint));
        }
    }

    /// Outlines the bands that are under way in `row`, whose rest the playhead's veil has dimmed.
    pub(super) fn draw_under_way(&self, canvas: &mut Canvas, axis: Axis, row: Row) {
        for bar in row.kinds.iter().flat_map(|&kind| self.shown(kind, axis, row)) {
            if self.now == self.known_until
                && self.is_under_way(bar)
                && self.end_of(bar) > self.now
                && self.is_band(bar, axis)
            {
                let outline = Paint::stroke(self.tone_of(bar).ink, 1.0).rounded(3.0).dashed();
                canvas.rect(self.rect_of(bar, axis, row.rect), outline);
            }
        }
    }

    /// Draws a line through the whole plot at each crash.
    pub(super) fn draw_crashes(&self, canvas: &mut Canvas, axis: Axis) {
        let mut lines = Path::default();
        for bar in self.bars.iter().filter(|bar| is_crash(bar.kind)) {
            lines.add_rect(self.rect_of(bar, axis, axis.plot));
        }
        canvas.path(lines, Paint::fill(Color::Danger));
    }
}
