//! The time event that runs `serverCron`, and what a tick remembers between its steps.

use super::idle::Idle;
use crate::os::{MILLISECOND, Micros};

/// The period at the default `hz` of 10, until the first tick has read the setting.
const FIRST_PERIOD: Micros = 100 * MILLISECOND;

/// When the ticks come.
#[derive(Clone, Debug)]
pub struct Cron {
    /// The next tick, whether or not it will be skipped.
    next: Micros,
    period: Micros,
    idle: Idle,
    has_found_child: bool,
    /// The second of the latest tick, for work that is done once a second.
    last_second: i64,
}

impl Cron {
    /// The first tick is due at once.
    pub fn new(now: Micros) -> Cron {
        Cron { next: now, period: FIRST_PERIOD, idle: Idle::No, has_found_child: false, last_second: 0 }
    }

    /// The time between two ticks.
    pub fn period(&self) -> Micros {
        self.period
    }

    /// The first tick at or after `time`.
    pub fn tick_from(&self, time: Micros) -> Micros {
        let wait = (time - self.next).max(0);
        let ticks = (wait + self.period - 1) / self.period;
        self.next + ticks * self.period
    }

    /// The next tick that could have anything to do. `None` if none will, unless something changes.
    pub fn due_at(&self) -> Option<Micros> {
        match self.idle {
            Idle::No => Some(self.next),
            Idle::Until(time) => Some(self.tick_from(time)),
            Idle::ForEver => None,
        }
    }

    /// Stops skipping ticks. Those that have been skipped are not made up for.
    pub fn wake(&mut self, now: Micros) {
        self.next = match self.idle {
            Idle::No => self.next,
            Idle::Until(time) => self.tick_from(time.min(now)),
            Idle::ForEver => self.tick_from(now),
        };
        self.idle = Idle::No;
    }

    pub(super) fn is_due(&self, now: Micros) -> bool {
        self.due_at().is_some_and(|due| due <= now)
    }

    pub(super) fn begin_tick(&mut self) {
        self.idle = Idle::No;
    }

    pub(super) fn end_tick(&mut self, now: Micros, hz: i64, idle: Idle) {
        // Redis's timers count in whole milliseconds.
        self.period = 1000 / hz * MILLISECOND;
        self.next = now + self.period;
        self.idle = idle;
    }

    pub(super) fn note_child(&mut self, has_child: bool) {
        self.has_found_child = has_child;
    }

    /// Whether there was a child, running or ended, when this tick looked.
    pub(super) fn has_found_child(&self) -> bool {
        self.has_found_child
    }

    /// Returns whether this is the first tick of that second.
    pub(super) fn note_second(&mut self, now_s: i64) -> bool {
        let is_new = self.last_second != now_s;
        self.last_second = now_s;
        is_new
    }
}
