//! Rehearses the rest of the solution whenever the learner has acted, so that no detour goes unremarked.
//!
//! A rehearsal runs in slices after the reply has been drawn, and is dropped as soon as there is another line.

use leptos::{prelude::*, task::spawn_local};

use super::{Run, following::edits};
use crate::pacer::{Pacer, for_a_slice};
use durascope::course::{
    place::Phase,
    rehearsal::{Outlook, Rehearsal},
};

/// Time alone can close the way, so it is tried again after this many simulated seconds.
const SECONDS_BETWEEN_REHEARSALS: u64 = 5;

/// Enough of a run to tell that a rehearsal of it is out of date.
#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    moves: u32,
    edits: u64,
    actions: usize,
    goals_reached: usize,
}

impl Stamp {
    /// `None` while there is nothing to rehearse: a line is running, or the step is not the learner's to do. Tracked.
    fn of(run: Run) -> Option<Stamp> {
        let attempt = run.attempt.read();
        let is_open = run.phase.get() != Phase::Explain && !run.is_shown() && !attempt.is_done(run.step());
        let stamp = run.session.with(|lab| Stamp {
            moves: run.moves.get(),
            edits: edits(lab),
            actions: lab.position().actions(),
            goals_reached: attempt.goals_reached(),
        });
        (is_open && !run.session.is_busy()).then_some(stamp)
    }
}

/// Keeps the run's `outlook` up to date for as long as its page lives.
pub fn keep(run: Run) {
    let stamp = Memo::new(move |_| Stamp::of(run));
    let period = Memo::new(move |_| run.session.with_clock(|lab| lab.elapsed().as_secs() / SECONDS_BETWEEN_REHEARSALS));
    // The number of the latest rehearsal, and of the latest one that has ended.
    let latest = StoredValue::new(0_u64);
    let ended = StoredValue::new(0_u64);

    let begin = move || {
        *latest.write_value() += 1;
        let own = latest.get_value();
        spawn_local(async move {
            // The value is gone if the learner has left the page.
            let is_wanted = move || latest.try_get_value() == Some(own);
            if let Some(outlook) = rehearse(run, is_wanted).await {
                ended.set_value(own);
                if run.outlook.read_untracked().as_ref() != Some(&outlook) {
                    run.outlook.set(Some(outlook));
                }
            }
        });
    };
    Effect::new(move |earlier: Option<Option<Stamp>>| {
        let now = stamp.get();
        period.get();
        let is_lost = matches!(*run.outlook.read_untracked(), Some(Outlook::Lost { .. }));
        let has_changed = earlier != Some(now);
        // A warning stays up until it is known to be wrong, but "no harm done" is about the line before.
        if has_changed && !is_lost {
            run.outlook.set(None);
        }
        if now.is_none() {
            *latest.write_value() += 1;
        } else if has_changed || (!is_lost && ended.get_value() == latest.get_value()) {
            begin();
        }
        now
    });
}

/// `None` if the result stops being wanted.
async fn rehearse(run: Run, is_wanted: impl Fn() -> bool) -> Option<Outlook> {
    let mut pacer = Pacer::new();
    pacer.rest().await;
    if !is_wanted() {
        return None;
    }
    let step = untrack(|| run.step());
    let mut rehearsal = run.session.peek(|lab| Rehearsal::new(step, lab, &run.attempt.read_untracked()));
    let mut outlook = None;
    while outlook.is_none() && is_wanted() {
        for_a_slice(|| {
            outlook = rehearsal.advance(step);
            outlook.is_none()
        });
        pacer.rest().await;
    }
    outlook.filter(|_| is_wanted())
}
