//! An effect that reacts to changes only.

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
