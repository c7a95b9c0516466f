//! Watching a lab's scenario from its start, and which of its comments the lab has come to.

use leptos::prelude::*;

use super::{Session, player::Showing, replay::opening_length};
use durascope::{Lab, Position};

/// Where a lab's story begins. What every new lab opens with is no part of it, unless there is a comment on that.
fn start_of(lab: &Lab) -> Position {
    let length = opening_length(lab);
    let after_opening = lab.history().and_then(|history| history.position_of_action(length));
    // The first comment is about the whole scenario, wherever it stands.
    let second_comment = lab.comments().get(1).map(|comment| comment.position);
    let start = after_opening.unwrap_or_default();
    start.min(second_comment.unwrap_or(start))
}

impl Session {
    /// The playing of the scenario, while that lasts. Untracked.
    pub(super) fn showing(self) -> Option<Showing> {
        self.player.read_value().showing
    }

    /// How many comments the lab has come to. The last of them is the current caption. Untracked.
    pub(super) fn comments_told(self) -> usize {
        let passed = self.peek(|lab| lab.history().map_or(0, |history| history.comments_until(lab.position()).len()));
        self.showing().map_or(passed, |showing| showing.comments_told.min(passed))
    }

    /// The same, as it changes. Time alone can bring the lab to a comment.
    pub(super) fn comments_told_memo(self) -> Memo<usize> {
        Memo::new(move |_| {
            self.answered.track();
            self.with_clock(|_| self.comments_told())
        })
    }

    /// The scenario that leads to this very step or, while it is being watched, to its end.
    pub(super) fn scenario(self) -> String {
        let end = self.showing().map(|showing| showing.end);
        self.peek(|lab| lab.scenario_until(end.unwrap_or(lab.position()))).unwrap_or_default()
    }

    /// Plays the scenario from its start. It pauses at `shared_step`, unless there is none or more was done after it.
    pub(super) fn watch_from_start(self, shared_step: Option<Position>) {
        let Some(frontier) = self.peek(|lab| Some(lab.history()?.frontier())) else { return };
        let pause = shared_step.filter(|step| step.actions() == frontier.actions());
        let start = self.peek(start_of);
        // The first comment has been on screen all along.
        let comments_told = self.peek(|lab| lab.comments().len().min(1));

        self.seek(start);
        let showing = Showing { end: pause.unwrap_or(frontier), ends_paused: pause.is_some(), comments_told };
        self.player.write_value().showing = Some(showing);
        self.toggle_playing();
    }

    /// Goes at once to where the scenario that is being watched ends.
    pub(super) fn skip_to_end(self) {
        let Some(showing) = self.showing() else { return };
        self.seek(showing.end);
        if !showing.ends_paused {
            self.toggle_playing();
        }
    }
}
