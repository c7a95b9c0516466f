//! How a shared lab opens.
//!
//! It opens live, so that its buttons work at once. But the step that it was shared at may be the whole point, and
//! would be gone in a moment. So it is *held* there if its address says `paused=yes`, or says nothing and its scenario
//! ends in the middle of something. Any action sets a held lab going, and the caption offers the way back.

use leptos::prelude::*;

use super::keeper::Keeper;
use crate::labs::source::Source;
use durascope::{Lab, Position};

/// Where the lab on screen came from, as far as its caption cares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    /// It is the visitor's own.
    Own,
    /// It was shared, and went on from its end.
    Live,
    /// It was shared, and waited at this position.
    Held(Position),
}

impl Arrival {
    /// How a lab opens whose scenario has led to `end`.
    pub fn of(source: Option<&Source>, end: Position, ends_midway: bool) -> Arrival {
        match source {
            Some(Source::Link { paused, .. }) if !paused.unwrap_or(ends_midway) => Arrival::Live,
            // A claim or a comparison ends on its evidence.
            Some(Source::Link { .. } | Source::Scenario { .. }) => Arrival::Held(end),
            _ => Arrival::Own,
        }
    }
}

impl Keeper {
    /// The step at which the lab was held, unless it has since taken another path before that. Tracked.
    pub(super) fn shared_step(self) -> Option<Position> {
        let Arrival::Held(step) = self.arrival.get() else { return None };
        let is_in_history = self
            .session
            .with(|lab| lab.history().is_some_and(|history| history.branches().iter().all(|&branch| branch >= step)));
        is_in_history.then_some(step)
    }

    /// Whether the lab is paused at that step. Tracked.
    pub(super) fn is_held(self) -> bool {
        !self.session.playing.get() && self.shared_step() == Some(self.session.with(Lab::position))
    }

    /// While the calling component lasts, an action sets a held lab going. Stepping it does not.
    pub(super) fn wake_on_action(self) {
        let session = self.session;
        let edits = move || session.with(|lab| lab.history().map(|history| history.edits()));
        Effect::new(move |edits_while_held: Option<Option<u64>>| {
            if let Some(before) = edits_while_held.flatten()
                && let Some(step) = self.shared_step()
                && edits() != Some(before)
                && session.peek(Lab::position).actions() > step.actions()
                && !session.playing.get()
            {
                untrack(|| session.toggle_playing());
            }
            if self.is_held() { edits() } else { None }
        });
    }
}
