//! The moments that a presenter steps between: each decisive step, a save point that fires, and the end of each trail.

use leptos::prelude::*;

use super::{Session, player::Redraw};
use durascope::{EventKind, Position, internal::trail::Pace};

impl Session {
    /// Those that have happened, and those that a rewind has left ahead, earliest first.
    fn moments(self) -> Vec<Position> {
        let mut moments = Vec::new();
        for trail in untrack(|| self.shown_trails()) {
            let decisive = trail
                .steps
                .iter()
                .filter(|step| step.pace == Pace::Decisive || step.event.kind() == EventKind::SavePoint);
            moments.extend(decisive.chain(trail.steps.last()).map(|step| step.position));
        }
        moments.sort();
        moments
    }

    /// Pauses at the moment before this one or, if there is none, at the first step that is shown.
    pub(super) fn previous_moment(self) {
        let now = self.peek(|lab| lab.position());
        let first_step = || Some(untrack(|| self.shown_trails()).first()?.steps.first()?.position);
        let earlier = self.moments().into_iter().rfind(|&moment| moment < now).or_else(first_step);
        if let Some(moment) = earlier.filter(|&moment| moment < now) {
            self.seek(moment);
        }
    }

    /// Pauses at the next moment. If that has yet to happen, the lab hurries on until it does.
    pub(super) fn next_moment(self) {
        let now = self.peek(|lab| lab.position());
        match self.moments().into_iter().find(|&moment| moment > now) {
            Some(moment) => self.seek(moment),
            None => {
                self.playing.set(false);
                self.player.write_value().hurry_to_next_moment();
                self.show_move(Redraw::Always);
            }
        }
    }
}
