//! Work that has to follow a lab, such as storing it, without waking a page on which nothing happens.

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use super::Session;

impl Session {
    /// Does `chore` within `lag_ms` of anything that the lab does, and at most that often, for as long as the calling
    /// component lives. A chore that returns `false` has more to do, and is called again.
    pub fn after_moves(self, lag_ms: u32, chore: impl Fn() -> bool + Copy + 'static) {
        let again = Trigger::new();
        let is_timer_running = StoredValue::new(false);
        let fire = move || {
            is_timer_running.set_value(false);
            if !chore() {
                again.notify();
            }
        };
        // Dropping a timer cancels it, so each run of the effect hands it on to the next.
        Effect::new(move |timer: Option<Option<Timeout>>| {
            self.track_everything();
            again.track();
            if is_timer_running.get_value() {
                return timer.flatten();
            }
            is_timer_running.set_value(true);
            Some(Timeout::new(lag_ms, fire))
        });
    }

    /// Tracks every way in which the lab can change: it moves, its clock does, a line is typed, or it is paused.
    pub(super) fn track_everything(self) {
        self.moved.track();
        self.ticked.track();
        self.answered.track();
        self.playing.track();
    }
}
