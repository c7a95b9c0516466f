//! The event loop: its parts in their order, the one that the main thread is in, and who waits while it is stuck.

mod ring;
mod strip;

use std::{sync::Arc, time::Duration};

use super::{Canvas, Color, Figure, Paint, Tone};
use crate::{
    Lab,
    lab::console::{Connection, State},
    view::{EventLoopView, HoldUp, Phase, Status},
    wording::{Words, say, units},
};

/// On lower paper than this the loop is one line.
const MIN_RING_HEIGHT: f64 = 200.0;
/// Only this many of the latest lines are looked through for those that have no reply.
const MAX_WAITING: u64 = 6;
/// A long wait counts down in steps of this, which can be read.
const COUNTDOWN_STEP_MS: u64 = 100;

/// The figure of the event loop.
#[derive(Clone, Debug, PartialEq)]
pub struct EventLoop {
    view: EventLoopView,
    is_loading: bool,
    /// The typed commands that have no reply yet, oldest first.
    waiting: Vec<Arc<str>>,
}

impl EventLoop {
    /// The loop of `lab`'s server.
    pub fn of(lab: &Lab) -> EventLoop {
        let mut view = lab.event_loop();
        view.time_left = if view.hold_up.is_some() { readable_wait(view.time_left) } else { Duration::ZERO };
        let latest = lab.exchanges_since(lab.exchange_count().saturating_sub(MAX_WAITING));
        let waiting = latest.filter(|line| line.state == State::Waiting && line.connection != Connection::Replica);
        EventLoop {
            view,
            is_loading: lab.process().status == Status::Loading,
            waiting: waiting.map(|line| line.input.clone()).collect(),
        }
    }

    /// How the box of `phase` is filled, and the colour of its text.
    fn look_of(&self, phase: Phase) -> (Paint, Color) {
        if self.view.phase != Some(phase) {
            (Paint::fill(Color::Surface).outlined(Color::Border, 1.0), Color::Text)
        } else if self.view.hold_up.is_some() {
            (Paint::fill(Color::Danger), Color::OnSolid)
        } else if phase == Phase::Sleep {
            (Paint::fill(Tone::ACCENT.soft), Tone::ACCENT.ink)
        } else {
            (Paint::fill(Color::Accent), Color::OnSolid)
        }
    }

    fn time_left(&self) -> String {
        units::duration(self.view.time_left.as_micros() as u64)
    }

    /// What the main thread is doing, in a sentence.
    fn sentence(&self, words: &Words) -> String {
        match (self.view.phase, self.view.hold_up) {
            (None, _) if self.is_loading => say!(words, "loop-loading"),
            (None, _) => say!(words, "loop-down"),
            (Some(Phase::Cron), Some(HoldUp::Write)) => say!(words, "loop-held-write.cron", time = self.time_left()),
            (Some(_), Some(hold_up)) => {
                say!(words, format!("loop-held-{}", <&str>::from(hold_up)), time = self.time_left())
            }
            (Some(phase), None) => say!(words, format!("loop-{}.now", <&str>::from(phase))),
        }
    }

    /// A few words for the box that the main thread is stuck in.
    fn stuck_label(&self, words: &Words) -> Option<String> {
        Some(match self.view.hold_up? {
            // Only its next batch has a known end.
            HoldUp::Save => say!(words, "loop-stuck.saving"),
            _ => say!(words, "loop-stuck", time = self.time_left()),
        })
    }
}

fn readable_wait(wait: Duration) -> Duration {
    let milliseconds = wait.as_micros().div_ceil(1000) as u64;
    let step = if milliseconds > COUNTDOWN_STEP_MS { COUNTDOWN_STEP_MS } else { 1 };
    Duration::from_millis(milliseconds.next_multiple_of(step))
}

fn name_of(phase: Phase, words: &Words) -> String {
    say!(words, format!("loop-{}", <&str>::from(phase)))
}

impl Figure for EventLoop {
    fn draw(&self, canvas: &mut Canvas) {
        canvas.describe(&self.sentence(canvas.words()));
        if canvas.area().height < MIN_RING_HEIGHT {
            strip::draw(self, canvas);
        } else {
            ring::draw(self, canvas);
        }
    }
}
