//! One playing of a plan, and what it showed: a check for each beat, and a question for each step.

use std::time::Duration;

use super::{
    beats::{Beat, Plan, Row},
    clauses::{self, Finding},
};
use crate::{
    EventKind, Lab,
    course::{
        own::{Flaw, meter::Meter},
        probe::Since,
    },
    lab::line::Line,
};

/// The most goals in one step.
const GOALS_PER_STEP: usize = 5;
/// What a shortened wait allows for a timer that fires a little later than it did.
const MARGIN: Duration = Duration::from_millis(200);

/// How much of each wait is kept. The shorter tempos go by what happened in the exact take.
#[derive(Clone, Copy)]
pub enum Tempo<'a> {
    /// All of it.
    Exact,
    /// As much as anything happened in.
    Settled(&'a Take),
    /// As much as anything notable happened in.
    Brisk(&'a Take),
}

/// How far into a wait things went on happening.
#[derive(Clone, Copy, Default)]
struct Activity {
    last_event: Option<Duration>,
    last_notable: Option<Duration>,
}

/// A goal of the draft.
pub struct Goal {
    /// The deed, and then any wait.
    pub run: Vec<String>,
    pub check: String,
    pub comments: Vec<String>,
}

/// A step of the draft.
pub struct Step {
    pub goals: Vec<Goal>,
    /// The figure in which most happened.
    pub figure: &'static str,
    /// What there is to predict.
    pub finding: Finding,
}

/// What playing a plan has shown.
#[derive(Default)]
pub struct Take {
    pub setup: String,
    pub steps: Vec<Step>,
    /// The notable events, the replies, and how each step ended. Two takes with the same story teach the same.
    pub story: Vec<String>,
    /// For the set-up, and then for each beat.
    activities: Vec<Activity>,
}

impl Take {
    pub async fn of(
        plan: &Plan,
        tempo: Tempo<'_>,
        meter: &mut Meter<impl AsyncFnMut() -> Duration>,
    ) -> Result<Take, Flaw> {
        let mut take = Take::default();
        let mut lab = meter.new_machine();
        // The waits within a set-up were meant, so only the one at its end may be shortened.
        let lines = sources(plan.setup.deed.iter());
        take.setup = take.play(lines, &plan.setup, tempo, &mut lab, meter).await?.join("\n");

        let step_count = plan.beats.len().div_ceil(GOALS_PER_STEP);
        for beats in plan.beats.chunks(plan.beats.len().div_ceil(step_count)) {
            let since = Since::now(&lab);
            let events_before = lab.moment_count();
            let mut goals = Vec::new();
            for beat in beats {
                let before = lab.clone();
                let is_kept = |row: &&Row| !(row.is_pause() && matches!(tempo, Tempo::Brisk(_)));
                let run = take.play(sources(beat.deed.iter().filter(is_kept)), beat, tempo, &mut lab, meter).await?;
                let check = clauses::check_for(beat, &before, &lab, since);
                goals.push(Goal { run, check, comments: beat.comments.clone() });
            }
            let finding = Finding::at_end_of(beats, &lab, since);
            take.story.push(format!("{} keys, {}", lab.process().keys, finding.value));
            take.steps.push(Step { goals, figure: figure_for(&lab, events_before), finding });
        }
        Ok(take)
    }

    /// Runs a beat's deed and as much of its pause as the tempo keeps, and returns those lines.
    async fn play(
        &mut self,
        deed: String,
        beat: &Beat,
        tempo: Tempo<'_>,
        lab: &mut Lab,
        meter: &mut Meter<impl AsyncFnMut() -> Duration>,
    ) -> Result<Vec<String>, Flaw> {
        let events_before = lab.moment_count();
        let exchanges_before = lab.exchange_count();
        meter.play(lab, &deed).await.map_err(|halt| halt.flaw)?;

        let pause = match tempo {
            Tempo::Exact => sources(beat.pause.iter()),
            Tempo::Settled(exact) => wait_past(exact.activities[self.activities.len()].last_event),
            Tempo::Brisk(exact) => wait_past(exact.activities[self.activities.len()].last_notable),
        };
        let paused_at = lab.elapsed();
        let events_before_pause = lab.moment_count();
        meter.play(lab, &pause).await.map_err(|halt| halt.flaw)?;

        let mut activity = Activity::default();
        for moment in lab.moments_since(events_before_pause) {
            activity.last_event = Some(moment.event.time().saturating_sub(paused_at));
            if clauses::notable(&moment.event).is_some() {
                activity.last_notable = activity.last_event;
            }
        }
        self.activities.push(activity);
        self.story.extend(lab.moments_since(events_before).filter_map(|moment| clauses::notable(&moment.event)));
        if beat.deed.iter().any(|row| matches!(row.line, Line::Command(_))) {
            let replies = lab.exchanges_since(exchanges_before).flat_map(|exchange| &exchange.replies);
            // A long reply, such as INFO's, differs with every millisecond.
            self.story.extend(replies.map(ToString::to_string).filter(|reply| clauses::is_short(reply)));
        }
        Ok([deed, pause].into_iter().filter(|lines| !lines.is_empty()).collect())
    }
}

fn sources<'a>(rows: impl Iterator<Item = &'a Row>) -> String {
    rows.map(|row| row.source.as_str()).collect::<Vec<_>>().join("\n")
}

/// A wait of whole seconds that goes past this time, if there is one.
fn wait_past(time: Option<Duration>) -> String {
    time.map(|time| format!(".wait {}s", (time + MARGIN).as_secs() + 1)).unwrap_or_default()
}

/// The figure that shows the rarest kind of thing that has happened since so many events.
fn figure_for(lab: &Lab, events_before: u64) -> &'static str {
    let has = |kind| lab.moments_since(events_before).any(|moment| moment.event.kind() == kind);
    let is_rewrite = |name: String| name == clauses::REWRITE;
    if lab.moments_since(events_before).filter_map(|moment| clauses::notable(&moment.event)).any(is_rewrite) {
        "rewrite"
    } else if has(EventKind::Feed) && (has(EventKind::Kill) || has(EventKind::PowerCut)) {
        "write"
    } else if has(EventKind::SavePoint) {
        "timers"
    } else if has(EventKind::PageFault) || has(EventKind::Fork) {
        "memory"
    } else if has(EventKind::Feed) {
        "write"
    } else {
        "files"
    }
}
