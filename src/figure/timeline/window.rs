//! Which stretch of time the axis shows.
//!
//! A window stands still for as long as it can, and then turns like a page, so that marks stay where they can be read.

use strum::IntoEnumIterator;

use crate::{
    Lab,
    lab::view::activity::{Bar, Kind, MAX_GAP},
    os::{MILLISECOND, Micros, SECOND},
};

/// The spans in which the action is followed.
const WIDE_SPANS: [Micros; 4] = [10 * SECOND, 20 * SECOND, 30 * SECOND, 60 * SECOND];
/// The spans of a close-up. They are few, so that a long pause looks longer than a short one.
const CLOSE_SPANS: [Micros; 5] = [2 * MILLISECOND, 10 * MILLISECOND, 50 * MILLISECOND, SECOND / 2, 2 * SECOND];
/// What ended this shortly before the latest thing did belongs to the same story.
const LINGER: Micros = 4 * SECOND;
/// A pause of the main thread that is shorter than this is not worth a close-up.
const MIN_PAUSE: Micros = 50;
/// One that is this long can be watched as the clock runs.
const WATCHABLE_PAUSE: Micros = 100 * MILLISECOND;
/// The subject takes at most this many tenths of a window.
const SUBJECT_TENTHS: Micros = 7;
/// The present keeps the span divided by this away from either end.
const MARGINS_IN_SPAN: Micros = 25;

/// How much time the reader has asked to see.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Zoom {
    /// As much as suits what is happening.
    #[default]
    Auto,
    /// This many microseconds.
    Span(Micros),
    /// The lab's whole history.
    All,
}

/// A stretch of time, in microseconds since the lab began.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub(super) start: Micros,
    pub(super) span: Micros,
}

impl Window {
    /// The window of this length from `start` on. It begins no earlier than the lab, and is never empty.
    pub fn new(start: Micros, span: Micros) -> Window {
        Window { start: start.max(0), span: span.max(1) }
    }

    /// The window that suits what is happening in `lab`.
    pub fn of(lab: &Lab) -> Window {
        Window::close_up(lab).unwrap_or_else(|| Window::following(lab, Zoom::Auto, None))
    }

    /// How long it is.
    pub fn span(self) -> Micros {
        self.span
    }

    pub(super) fn end(self) -> Micros {
        self.start.saturating_add(self.span)
    }

    /// Whether `time` is in it, and not about to leave it.
    pub fn shows(self, time: Micros) -> bool {
        let margin = self.span / MARGINS_IN_SPAN;
        let earliest = if self.start == 0 { 0 } else { self.start + margin };
        (earliest..=self.end() - margin).contains(&time)
    }

    /// Whether it is too short to show a second's rhythm of writes and fsyncs.
    pub(super) fn is_close(self) -> bool {
        self.span < WIDE_SPANS[0] / 2
    }

    /// A window around the pause that the main thread is in or has just ended, if a reader has time to look at it.
    pub fn close_up(lab: &Lab) -> Option<Window> {
        let now = lab.position().time();
        let pause = pause_at(lab, now).filter(|pause| pause.span >= MIN_PAUSE)?;
        // A workload brings pause after pause, and zooming to each would only flicker.
        let is_quiet = lab.conditions().workload_rate.is_none();
        let is_watchable = pause.span >= WATCHABLE_PAUSE || !lab.position().is_settled();
        if lab.step_just_taken().is_none() && !(is_quiet && is_watchable) {
            return None;
        }
        let span = span_for(pause.span, &CLOSE_SPANS)?;
        Some(Window::from_about(pause.start - span / 8, span))
    }

    /// The window to show after `previous`, which is kept if it will still do.
    pub fn following(lab: &Lab, zoom: Zoom, previous: Option<Window>) -> Window {
        let now = lab.position().time();
        let frontier = lab.history().map_or(now, |history| history.frontier().time());
        match (zoom, previous) {
            (Zoom::All, _) => Window::covering(frontier),
            (Zoom::Span(span), _) => Window::showing(now, now, span, previous),
            // Someone who looks around in the past needs the scale to stay.
            (Zoom::Auto, Some(last)) if now < frontier && !last.is_close() => {
                Window::showing(now, now, last.span, previous)
            }
            (Zoom::Auto, _) => {
                let from = subject_start(lab, now);
                match span_for(now - from, &WIDE_SPANS) {
                    Some(span) => Window::showing(from, now, span, previous),
                    None => Window::showing(now, now, WIDE_SPANS[WIDE_SPANS.len() - 1], previous),
                }
            }
        }
    }

    /// A window of `span` that has `from` and `now` in it.
    fn showing(from: Micros, now: Micros, span: Micros, previous: Option<Window>) -> Window {
        let kept = previous.filter(|window| window.span == span && window.start <= from && window.shows(now));
        kept.unwrap_or_else(|| Window::from_about((now - span / 5 * 3).min(from - span / 20), span))
    }

    /// It begins at a round time, at most a tenth of its span before `start`.
    fn from_about(start: Micros, span: Micros) -> Window {
        Window::new(start - start.rem_euclid((span / 10).max(1)), span)
    }

    fn covering(frontier: Micros) -> Window {
        let mut window = Window::new(0, WIDE_SPANS[0]);
        while !window.shows(frontier) && window.span < Micros::MAX / 2 {
            window.span *= 2;
        }
        window
    }
}

/// The shortest of `spans` that has room for a subject of this length.
fn span_for(length: Micros, spans: &[Micros]) -> Option<Micros> {
    spans.iter().copied().find(|span| length <= span / 10 * SUBJECT_TENTHS)
}

/// The unbroken stretch around `now` in which the main thread served nobody.
fn pause_at(lab: &Lab, now: Micros) -> Option<Window> {
    let longest = CLOSE_SPANS[CLOSE_SPANS.len() - 1];
    let recent = |kind| lab.activity().bars(kind).iter().rev().take_while(|bar| bar.outlasts(now - longest));
    let blocking = Kind::iter().filter(|kind| kind.blocks()).flat_map(recent);
    let mut bars: Vec<&Bar> = blocking.filter(|bar| !bar.is_scattered()).collect();
    bars.sort_by_key(|bar| bar.end);

    let end = bars.last()?.end.filter(|&end| end > now - MAX_GAP / 4)?;
    let mut start = end;
    for bar in bars.iter().rev() {
        if bar.outlasts(start - MAX_GAP) {
            start = start.min(bar.start);
        }
    }
    Some(Window::new(start, end - start))
}

/// When the latest story began: the last thing to end, with whatever ended just before it.
fn subject_start(lab: &Lab, now: Micros) -> Micros {
    use Kind::*;
    let activity = lab.activity();
    let kinds = [Wait, Load, Save, WriteStall, BackgroundFsync, RdbChild, AofChild, Down, ShutDown];
    let bars = kinds.into_iter().filter_map(|kind| activity.newest(kind));
    let mut parts: Vec<_> = bars.map(|bar| bar.start.min(now)..bar.end.unwrap_or(now).min(now)).collect();
    if let Some(rose_at) = activity.risk().rose_at()
        && let Some(last) = activity.risk().steps().last()
    {
        parts.push(rose_at..if last.count > 0 { now } else { last.end });
    }
    let latest_end = parts.iter().map(|part| part.end).max().unwrap_or(now);
    parts.iter().filter(|part| part.end >= latest_end - LINGER).map(|part| part.start).min().unwrap_or(now)
}
