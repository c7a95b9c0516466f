//! Lets the figures of a new scene appear one in each frame.
//!
//! A figure's first drawing makes all its elements, which the browser must then style and lay out. Six of those in one
//! frame keep it from the keyboard for long enough to notice.

use std::cell::Cell;

use leptos::prelude::*;

thread_local! {
    static IS_FRAME_TAKEN: Cell<bool> = const { Cell::new(false) };
}

/// Does `work` in the first frame in which no other figure has had its turn.
pub fn in_turn(work: impl FnOnce() + 'static) {
    if IS_FRAME_TAKEN.replace(true) {
        request_animation_frame(move || in_turn(work));
        return;
    }
    // Asked for before any other figure waits, so it comes first in the next frame.
    request_animation_frame(|| IS_FRAME_TAKEN.set(false));
    work();
}
