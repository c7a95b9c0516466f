//! Lets the panels that are costly to draw follow the lab a moment late.
//!
//! The first move of the lab starts a timer, and the moves that follow before it ends start none. When it ends, all of
//! these panels read the lab once.

use leptos::prelude::*;

use super::Session;
use crate::on_change::soon_after;
use durascope::Lab;

/// How late the panels are: long enough for the console to be drawn first.
const LAG_MS: u32 = 60;
/// How late they are during long work, which drawing them would slow.
const LONG_LAG_MS: u32 = 250;

/// A memo of `read` that follows the lab a moment late, so that the console is drawn first.
/// During a workload or other long work it changes only a few times a second.
pub fn throttled<T: PartialEq + Send + Sync + 'static>(
    session: Session,
    read: impl Fn(&Lab) -> T + Send + Sync + 'static,
) -> Memo<T> {
    let Pulse(pulse) = expect_context();
    Memo::new(move |_| {
        pulse.track();
        session.peek(&read)
    })
}

/// Tells the memos of [`throttled`] to read the lab again. It is in the context of every panel.
#[derive(Clone, Copy)]
pub struct Pulse(Trigger);

impl Pulse {
    /// A pulse that fires a moment after the lab has moved or the selection has changed.
    pub fn following(session: Session) -> Pulse {
        let pulse = Trigger::new();
        let track = move || {
            session.selection.track();
            session.moved.track();
        };
        let lag_ms = move || if is_in_long_work(session) { LONG_LAG_MS } else { LAG_MS };
        soon_after(track, lag_ms, move || pulse.notify());
        Pulse(pulse)
    }
}

/// Whether the lab will go on moving for a while. Untracked.
fn is_in_long_work(session: Session) -> bool {
    let player = session.player.read_value();
    let has_work = player.has_workload() || player.lab.bulk_progress().is_some() || player.has_long_backlog();
    player.seeking.is_some() || (has_work && session.playing.get_untracked())
}
