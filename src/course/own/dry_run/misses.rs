//! Plays the ways that must not pass a step: doing nothing, and each detour's near miss.

use std::time::Duration;

use super::{DryRun, Stopped};
use crate::{
    Lab,
    course::{
        attempt::Attempt,
        detour::Cause,
        lesson::Step,
        own::{Flaw, meter::Halt},
        typed::lines_of,
    },
};

/// The time between two entries of a near miss, as nobody types at once.
const HESITATION: &str = ".wait 300ms";
/// The waits between looks at a run that has ended. They grow, since what is slow to come seldom goes quickly.
const PATIENCE: [&str; 6] = [".wait 100ms", ".wait 400ms", ".wait 1500ms", ".wait 3s", ".wait 10s", ".wait 15s"];

impl<P: AsyncFnMut() -> Duration> DryRun<'_, P> {
    /// Sees whether a task does itself.
    pub(super) async fn idle(&mut self, step: &Step, mut lab: Lab) {
        let mut attempt = Attempt::begin(&lab);
        attempt.observe(step, &lab);
        if attempt.is_done(step) {
            // That it holds at once has been noted.
            return;
        }
        self.see_through(step, &mut attempt, &mut lab, |_| false).await;
        if attempt.is_done(step) {
            self.note("goals", Flaw::HoldsByWaiting {});
        }
    }

    /// Plays a detour's own lines from the start of the step. They must end on that detour.
    pub(super) async fn near_miss(&mut self, step: &Step, index: usize, mut lab: Lab) -> Result<(), Stopped> {
        let path = format!("detour.{index}.run");
        let mut attempt = Attempt::begin(&lab);
        for (entry, lines) in step.detours[index].run.iter().enumerate() {
            let outcome = self.enter(step, &mut attempt, &mut lab, lines).await;
            outcome.map_err(|halt| self.stop(&format!("{path}.{entry}"), halt))?;
        }
        let cause = Cause::Foreseen(index);
        let is_on_detour = |attempt: &Attempt| attempt.detour.as_ref().is_some_and(|turn| turn.cause == cause);
        self.see_through(step, &mut attempt, &mut lab, is_on_detour).await;
        if attempt.is_done(step) {
            self.note(&path, Flaw::NearMissPasses {});
        } else if is_on_detour(&attempt) {
            self.played().near_misses += 1;
        } else {
            self.note(&path, Flaw::NearMissStrays {});
        }
        Ok(())
    }

    /// Runs lines as a learner's console does, which goes on after one that the lab refuses.
    async fn enter(&mut self, step: &Step, attempt: &mut Attempt, lab: &mut Lab, lines: &str) -> Result<(), Halt> {
        for line in lines_of(lines) {
            match self.meter.play(lab, &line).await {
                Ok(()) | Err(Halt { flaw: Flaw::Refused { .. }, .. }) => attempt.observe_midway(step, lab),
                Err(halt) => return Err(halt),
            }
        }
        attempt.observe(step, lab);
        self.meter.play(lab, HESITATION).await?;
        attempt.observe(step, lab);
        Ok(())
    }

    /// Runs the trial if it is due, and otherwise waits, until the step is done or `is_over`.
    ///
    /// The player never does this in one go, so running out of work here only ends the wait.
    async fn see_through(
        &mut self,
        step: &Step,
        attempt: &mut Attempt,
        lab: &mut Lab,
        is_over: impl Fn(&Attempt) -> bool,
    ) {
        for wait in PATIENCE {
            if attempt.is_done(step) || is_over(attempt) {
                return;
            }
            if let Some(trial) = attempt.begin_trial(step, lab) {
                let has_run = self.meter.play(lab, trial).await.is_ok();
                attempt.end_trial(step, lab, has_run);
                return;
            }
            if self.meter.play(lab, wait).await.is_err() {
                return;
            }
            attempt.observe(step, lab);
        }
    }
}
