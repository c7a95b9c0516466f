//! Effects that react to changes: only to those, or a moment after them.

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

/// Runs `work` whenever a signal that `track` reads has changed, but not at first. What `work` reads is not tracked.
pub fn on_change(track: impl Fn() + 'static, work: impl Fn() + 'static) {
    Effect::new(move |earlier_run: Option<()>| {
        track();
        if earlier_run.is_some() {
            untrack(&work);
        }
    });
}

/// Runs `work` a moment after a signal that `track` reads has changed, and at first. The first change starts a timer of
/// `lag_ms`, and those that follow before it ends start none.
pub fn soon_after(track: impl Fn() + 'static, lag_ms: impl Fn() -> u32 + 'static, work: impl Fn() + Copy + 'static) {
    let is_timer_running = StoredValue::new(false);
    let fire = move || {
        is_timer_running.set_value(false);
        work();
    };
    // Dropping a timer cancels it, so each run of the effect hands it on to the next.
    Effect::new(move |timer: Option<Option<Timeout>>| {
        track();
        if is_timer_running.get_value() {
            return timer.flatten();
        }
        is_timer_running.set_value(true);
        Some(Timeout::new(lag_ms(), fire))
    });
}
