//! The second half of an attempt: replays a [`Plan`] off to the side, and then shows the lab and begins to keep it.

use leptos::prelude::*;

use super::{
    Stop,
    plan::{Plan, set_aside},
};
use crate::{
    i18n::t,
    lab::{
        arrival::Arrival,
        keeper::{Keeper, Kept},
        replay::{Replay, opening},
        words,
    },
    labs::{
        library,
        record::{Record, SetAside},
        saver::Saver,
        source::Source,
        transcript::Transcript,
        watch::sleep,
    },
    notice,
};
use durascope::{Lab, Profile};

/// Drawing a lab for the first time can fail too, so a stored one is watched for this long after it is shown.
const FIRST_DRAW_MS: i32 = 100;

impl Keeper {
    /// Runs a plan to its end, and then shows the lab and begins to keep it.
    pub(super) async fn replay(self, number: u64, plan: Plan) -> Result<(), Stop> {
        let Plan { script, profile, mut name, source, stored } = plan;
        let ends_midway = script.ends_midway();
        let mut replay = Replay::new(script, profile);
        while replay.run_slice() {
            self.progress.set(Some(replay.progress()));
            self.rest(number).await?;
        }

        let is_copy = matches!(source, Some(Source::InProfile { .. }));
        let mut stored = stored.filter(|_| !is_copy);
        if let Some(error) = &replay.first_error {
            let cause = words::plain_error(error);
            // What did run is a lab of its own, so that changing it cannot replace the stored text with less.
            if let Some(stored) = stored.take() {
                set_aside(&stored.record, SetAside::Incomplete, t!("keep-skipped", cause)).await;
                name = t!("labs-name-copy", name);
            } else if is_copy {
                notice::error(t!("keep-skipped-in-profile", cause));
            } else {
                notice::error(t!("keep-skipped", cause));
            }
        }
        if let Some(stored) = stored.as_ref().filter(|stored| stored.record.set_aside.is_some()) {
            library::set_aside(&stored.record.id, None).await;
        }
        self.check(number)?;

        let lab = replay.lab;
        let mut transcript = match &stored {
            Some(stored) => Transcript::continuing(stored, &lab),
            None => Transcript::new(&lab),
        };
        // Done now, so that no keystroke has to wait for it.
        while !transcript.catch_up(&lab) {
            self.rest(number).await?;
        }
        let arrival = Arrival::of(source.as_ref(), lab.position(), ends_midway);
        let is_paused = match &stored {
            Some(stored) => stored.record.paused,
            None => !(is_copy && lab.position().is_settled()),
        };
        self.show(lab, is_paused, arrival);
        self.keep(source, name, transcript, stored.map(|stored| stored.record));
        if self.attempt.read_value().watched.is_some() {
            sleep(FIRST_DRAW_MS).await;
        }
        Ok(())
    }

    /// Shows a new lab, with the sample data.
    pub(super) fn show_fresh(self, profile: Profile) {
        let lab = opening(profile);
        let transcript = Transcript::new(&lab);
        self.show(lab, false, Arrival::Own);
        self.keep(Some(Source::Fresh { profile: profile.to_string() }), t!("labs-name-new"), transcript, None);
    }

    /// Saves the lab on screen for the last time, and shows another.
    fn show(self, lab: Lab, is_paused: bool, arrival: Arrival) {
        self.finish_lines();
        self.save_all();
        self.session.replace(lab);
        self.session.show_paused(is_paused);
        // A shared lab is first shown as a paused one is, with all its trails.
        if arrival == Arrival::Live {
            self.session.toggle_playing();
        }
        self.arrival.set(arrival);
        self.attempt.write_value().source = None;
        self.progress.set(None);
        self.has_lab.set(true);
    }

    /// Begins to follow the lab that has just been shown. `record` is its place in the list, if it has one.
    fn keep(self, source: Option<Source>, name: String, transcript: Transcript, record: Option<Record>) {
        if !self.stores {
            return;
        }
        let kept = self.with_scene(|scene| {
            let saver = match record {
                Some(record) => Saver::listed(scene, record, transcript),
                None => Saver::unlisted(scene, name, transcript),
            };
            let joins_now = source.is_none();
            let mut kept = Kept { source: source.unwrap_or_else(|| saver.source()), saver };
            if joins_now {
                kept.save(scene);
            }
            kept
        });
        kept.source.remember();
        self.kept.set_value(Some(kept));
        self.offer_on_failure();
    }
}
