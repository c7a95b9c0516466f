//! Work that has to follow a lab, such as storing it, without waking a page on which nothing happens.

use leptos::prelude::*;

use super::Session;
use crate::on_change::soon_after;

impl Session {
    /// Does `chore` within `lag_ms` of anything that the lab does, and at most that often, for as long as the calling
    /// component lives. A chore that returns `false` has more to do, and is called again.
    pub fn after_moves(self, lag_ms: u32, chore: impl Fn() -> bool + Copy + 'static) {
        let again = Trigger::new();
        let track = move || {
            self.track_everything();
            again.track();
        };
        let work = move || {
            if !chore() {
                again.notify();
            }
        };
        soon_after(track, move || lag_ms, work);
    }

    /// Tracks every way in which the lab can change: it moves, its clock does, a line is typed, or it is paused.
    pub(super) fn track_everything(self) {
        self.moved.track();
        self.ticked.track();
        self.answered.track();
        self.playing.track();
    }
}
