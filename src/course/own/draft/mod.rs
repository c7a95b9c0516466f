//! "Make a lesson from this lab": a first draft, whose checks come from playing the lab's scenario again.
//!
//! `beats` cuts the scenario into a set-up and the things that were done. `take` plays those, `clauses` says what
//! each brought about, and `write` makes a file of that, with `TODO` where only the teacher knows what to say.
//!
//! Most waits in a lab are only its user thinking. So the scenario is played with as few of them as still leads to the
//! same events and replies.

mod beats;
mod clauses;
mod take;
mod write;

use std::time::Duration;

use self::{
    beats::Plan,
    take::{Take, Tempo},
};
use super::{Flaw, meter::Meter};
use crate::Options;

/// Marks each place that is the teacher's to fill.
const TO_DO: &str = "TODO";

/// How many of a lesson's lines still have such a place. Its comments do not count.
pub fn places_to_fill(text: &str) -> usize {
    text.lines().filter(|line| line.contains(TO_DO) && !line.trim_start().starts_with('#')).count()
}

/// A draft, but for its words.
pub struct Outline {
    plan: Plan,
    take: Take,
}

impl Outline {
    /// Plays a lab's scenario. Its first `opening` actions are set-up, whatever they are.
    ///
    /// Fails if it costs more than a lesson may. `pace` is as for [`examine`](super::examine).
    pub async fn of(
        scenario: &str,
        opening: usize,
        options: Options,
        pace: impl AsyncFnMut() -> Duration,
    ) -> Result<Outline, Flaw> {
        let plan = Plan::of(scenario, opening).map_err(|cause| Flaw::Refused { cause })?;
        let mut meter = Meter::new(options, pace);
        let exact = Take::of(&plan, Tempo::Exact, &mut meter).await?;
        for tempo in [Tempo::Brisk(&exact), Tempo::Settled(&exact)] {
            if let Ok(take) = Take::of(&plan, tempo, &mut meter).await
                && take.story == exact.story
            {
                return Ok(Outline { plan, take });
            }
        }
        Ok(Outline { plan, take: exact })
    }
}
