//! Opens a lesson where the learner left it or, failing that, at the start of that step.
//!
//! A stored machine is a scenario, which has to be replayed. That is done in slices behind a progress bar, so that a
//! long one neither freezes the page nor keeps the learner out of the lesson.

use leptos::{prelude::*, task::spawn_local};

use super::{
    bookmark,
    card::LessonPage,
    in_language,
    run::{Restored, Run},
};
use crate::{
    i18n::{live, t},
    notice,
    pacer::{Pacer, real_ms},
    pool::lab_options,
};
use durascope::course::{
    lesson::Lesson,
    place::{Marks, Place, Setback},
    replay::Replay,
};

/// The work after which a replay is given up. The page draws meanwhile, and offers to skip it.
const MAX_REPLAY_MS: f64 = 8000.0;

/// A lesson, once the learner's place in it has been found.
#[component]
pub fn ResumedLesson(lesson: &'static Lesson) -> impl IntoView {
    match bookmark::read(lesson) {
        None => open_at_start_of_step(lesson, Marks::new(lesson), None),
        Some(Ok(place)) => resume(lesson, place),
        Some(Err((setback, marks))) => {
            report(setback);
            open_at_start_of_step(lesson, marks, None)
        }
    }
}

/// Goes back to a place that could be read, with its machine if that can be had.
fn resume(lesson: &'static Lesson, place: Place) -> AnyView {
    let replay = match &place.machine {
        None if place.marks.is_showing() => return open_showing_again(lesson, place),
        None => Err(Setback::TooLarge),
        Some(_) if bookmark::was_cut_off(lesson) => Err(Setback::NoReplay),
        Some(machine) => Replay::new(machine.clone(), lab_options()),
    };
    match replay {
        Ok(replay) => view! { <Replaying lesson place replay /> }.into_any(),
        Err(setback) => {
            report(setback);
            open_at_start_of_step(lesson, place.marks.clone(), Some(place))
        }
    }
}

/// Tells the learner why they are back at the start of a step.
fn report(setback: Setback) {
    let cause: &str = setback.into();
    notice::error(untrack(|| t!(format!("place-{cause}"))));
}

/// Shows a run, and stores its place from now on. `found` is the stored place that it comes from.
fn open(run: Run, found: Option<Place>) -> AnyView {
    bookmark::keep(run, found);
    view! { <LessonPage run /> }.into_any()
}

/// Opens the step of `marks` on a fresh machine. What is stored stays as it is until the learner does something.
fn open_at_start_of_step(lesson: &'static Lesson, mut marks: Marks, mut found: Option<Place>) -> AnyView {
    if let Some(place) = &mut found {
        place.machine = None;
    }
    marks.open_step(lesson, marks.step);
    let run = Run::new(lesson, marks, None);
    open(run, found)
}

/// Opens a step that "show me" was in the middle of, and has it play from the top.
fn open_showing_again(lesson: &'static Lesson, place: Place) -> AnyView {
    let marks = Marks { typed: 0, ..place.marks.clone() };
    let run = Run::new(lesson, marks, None);
    open(run, Some(place))
}

/// Opens the lesson just as it was left.
fn open_as_left(lesson: &'static Lesson, place: Place, restored: Restored) -> AnyView {
    let run = Run::new(lesson, place.marks.clone(), Some(restored));
    if let Some(machine) = &place.machine {
        run.session.backstage.set(machine.backstage);
        run.session.playing.set(!machine.paused);
    }
    open(run, Some(place))
}

/// A progress bar while the learner's machine is replayed, and then the lesson.
#[component]
fn Replaying(lesson: &'static Lesson, place: Place, replay: Replay) -> impl IntoView {
    let progress = RwSignal::new(0.0);
    // Set when the replay ends, and when the learner skips it.
    let is_over = RwSignal::new(false);
    let restored = StoredValue::new(None::<Restored>);
    spawn_local(async move {
        // The signal is gone if the learner has left the page.
        let is_wanted = move || is_over.try_get_untracked() == Some(false);
        let Some(outcome) = restore(lesson, replay, progress, is_wanted).await else { return };
        match outcome {
            Ok(machine) => restored.set_value(Some(machine)),
            Err(setback) => report(setback),
        }
        is_over.set(true);
    });

    move || {
        if !is_over.get() {
            return view! { <ReplayProgress lesson progress is_over /> }.into_any();
        }
        let machine = restored.write_value().take();
        // Opening reads signals, and must not happen again when they change.
        untrack(|| match machine {
            Some(machine) => open_as_left(lesson, place.clone(), machine),
            None => open_at_start_of_step(lesson, place.marks.clone(), Some(place.clone())),
        })
    }
}

/// What the learner sees during a replay. Skipping it sets `is_over`.
#[component]
fn ReplayProgress(lesson: &'static Lesson, progress: RwSignal<f64>, is_over: RwSignal<bool>) -> impl IntoView {
    let skip = move |_| is_over.set(true);
    view! {
        <div class="page stack" data-resuming>
            <h1>{move || in_language(&lesson.en, &lesson.zh).title.as_str()}</h1>
            <label class="row">{live("place-resuming")}<progress max="1" value=progress /></label>
            <p><button class="button" on:click=skip>{live("place-skip")}</button></p>
        </div>
    }
}

/// Replays in slices, and lets the page draw between them. `None` if the result stops being wanted.
async fn restore(
    lesson: &Lesson,
    mut replay: Replay,
    progress: RwSignal<f64>,
    is_wanted: impl Fn() -> bool,
) -> Option<Result<Restored, Setback>> {
    let mut pacer = Pacer::new();
    // Only time spent working counts, since a tab in the background gets few turns.
    let mut worked_ms = 0.0;
    while is_wanted() {
        let began_ms = real_ms();
        let outcome = bookmark::guarded(lesson, || replay_a_slice(&mut replay, &pacer));
        worked_ms += real_ms() - began_ms;
        let has_more = match outcome {
            Ok(has_more) => has_more,
            Err(setback) => return Some(Err(setback)),
        };
        if !has_more {
            return Some(replay.finish().map(|(lab, attempt)| Restored { lab, attempt }));
        }
        if worked_ms > MAX_REPLAY_MS {
            return Some(Err(Setback::NoReplay));
        }
        progress.set(replay.progress());
        pacer.rest().await;
    }
    None
}

/// Replays until the page is due a turn, and returns whether there is more.
fn replay_a_slice(replay: &mut Replay, pacer: &Pacer) -> Result<bool, Setback> {
    loop {
        let has_more = replay.step()?;
        if !has_more {
            replay.try_ahead();
            return Ok(false);
        }
        if pacer.is_due() {
            return Ok(true);
        }
    }
}
