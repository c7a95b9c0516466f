//! Opens a lesson where the learner left it or, failing that, at the start of that step.

use leptos::{prelude::*, task::spawn_local};

use super::{bookmark, card::LessonPage, in_language, run::Run};
use crate::{
    i18n::{live, t},
    notice,
    pacer::{Pacer, real_ms},
    pool::lab_options,
};
use durascope::{
    Lab,
    course::{
        attempt::Attempt,
        lesson::Lesson,
        place::{Marks, Place, Setback},
        replay::Replay,
    },
};

/// The work after which a replay is given up. The page draws meanwhile, and offers to skip it.
const MAX_REPLAY_MS: f64 = 8000.0;

/// A machine that has been brought back.
type Rebuilt = (Lab, Attempt);

/// A lesson, once the learner's place in it has been found.
#[component]
pub fn ResumedLesson(lesson: &'static Lesson) -> impl IntoView {
    let place = match bookmark::read(lesson) {
        None => return from_start_of_step(lesson, Marks::new(lesson), None),
        Some(Ok(place)) => place,
        Some(Err((setback, marks))) => {
            explain(setback);
            return from_start_of_step(lesson, marks, None);
        }
    };
    let replay = match &place.machine {
        None if place.marks.is_showing() => return shown_again(lesson, place),
        None => Err(Setback::TooLarge),
        Some(_) if bookmark::was_cut_off(lesson) => Err(Setback::NoReplay),
        Some(machine) => Replay::new(machine.clone(), lab_options()),
    };
    match replay {
        Ok(replay) => view! { <Replaying lesson place replay /> }.into_any(),
        Err(setback) => {
            explain(setback);
            from_start_of_step(lesson, place.marks.clone(), Some(place))
        }
    }
}

fn explain(setback: Setback) {
    notice::error(untrack(|| t!(format!("place-{}", <&str>::from(setback)))));
}

fn play(run: Run, found: Option<Place>) -> AnyView {
    bookmark::keep(run, found);
    view! { <LessonPage run /> }.into_any()
}

/// What is stored stays as it is until the learner does something.
fn from_start_of_step(lesson: &'static Lesson, marks: Marks, mut found: Option<Place>) -> AnyView {
    if let Some(place) = &mut found {
        place.machine = None;
    }
    play(Run::new(lesson, marks.at_start_of_step(), None), found)
}

/// "Show me" was in the middle of its lines, so it plays the step from the top.
fn shown_again(lesson: &'static Lesson, place: Place) -> AnyView {
    let mut marks = place.marks.clone();
    marks.typed = 0;
    play(Run::new(lesson, marks, None), Some(place))
}

#[component]
fn Replaying(lesson: &'static Lesson, place: Place, replay: Replay) -> impl IntoView {
    let progress = RwSignal::new(0.0);
    let is_over = RwSignal::new(false);
    let rebuilt = StoredValue::new(None::<Rebuilt>);
    spawn_local(async move {
        // The signal is gone if the learner has left the page.
        let is_wanted = move || is_over.try_get_untracked() == Some(false);
        let Some(outcome) = rebuild(lesson, replay, progress, is_wanted).await else { return };
        match outcome {
            Ok(machine) => rebuilt.set_value(Some(machine)),
            Err(setback) => explain(setback),
        }
        is_over.set(true);
    });

    move || {
        if !is_over.get() {
            return view! {
                <div class="page stack" data-resuming>
                    <h1>{move || &in_language(&lesson.en, &lesson.zh).title[..]}</h1>
                    <label class="row">{live("place-resuming")}<progress max="1" value=progress /></label>
                    <p><button class="button" on:click=move |_| is_over.set(true)>{live("place-skip")}</button></p>
                </div>
            }
            .into_any();
        }
        let machine = rebuilt.write_value().take();
        untrack(|| match machine {
            Some(machine) => as_left(lesson, place.clone(), machine),
            None => from_start_of_step(lesson, place.marks.clone(), Some(place.clone())),
        })
    }
}

fn as_left(lesson: &'static Lesson, place: Place, rebuilt: Rebuilt) -> AnyView {
    let run = Run::new(lesson, place.marks.clone(), Some(rebuilt));
    if let Some(machine) = &place.machine {
        run.session.backstage.set(machine.backstage);
        run.session.playing.set(!machine.paused);
    }
    play(run, Some(place))
}

/// Replays in slices. `None` if the result stops being wanted.
async fn rebuild(
    lesson: &Lesson,
    mut replay: Replay,
    progress: RwSignal<f64>,
    is_wanted: impl Fn() -> bool,
) -> Option<Result<Rebuilt, Setback>> {
    let mut pacer = Pacer::new();
    // Only time spent working counts, since a tab in the background gets few turns.
    let mut worked_ms = 0.0;
    while is_wanted() {
        let began_ms = real_ms();
        let has_more = bookmark::guarded(lesson, || replay_a_slice(&mut replay, &pacer));
        worked_ms += real_ms() - began_ms;
        match has_more {
            Ok(false) => return Some(replay.finish()),
            Ok(true) if worked_ms > MAX_REPLAY_MS => return Some(Err(Setback::NoReplay)),
            Ok(true) => progress.set(replay.progress()),
            Err(setback) => return Some(Err(setback)),
        }
        pacer.rest().await;
    }
    None
}

/// Returns whether there is more.
fn replay_a_slice(replay: &mut Replay, pacer: &Pacer) -> Result<bool, Setback> {
    while replay.step()? {
        if pacer.is_due() {
            return Ok(true);
        }
    }
    replay.try_ahead();
    Ok(false)
}
