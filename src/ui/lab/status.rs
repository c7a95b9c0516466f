//! The foot of the console's record: the step at which the lab is paused, long work, and the last crash.

use leptos::prelude::*;

use super::{Session, recovery::LastReport, trail::ShownTrails, words};
use crate::{i18n::live, rich::Rich};
use durascope::{Event, EventKind, Lab};

/// What the lab is in the middle of. It takes no room while there is nothing to say.
#[component]
pub fn StatusLines() -> impl IntoView {
    let session = expect_context::<Session>();
    let progress = Memo::new(move |_| session.with_clock(|_| session.player.read_value().long_work_progress()));
    let is_stuck = Memo::new(move |_| !session.playing.get() && session.is_busy());
    let may_explain = move || !session.hides_conditions.get();
    view! {
        <div class="status">
            <Show when=may_explain><PausedStep /></Show>
            <span class="chip tone-accent" hidden=move || !is_stuck.get()>{live("status-paused")}</span>
            <span class="working" hidden=move || progress.read().is_none()>
                <progress max="1" value=move || progress.get().unwrap_or(0.0) aria-label=live("working") />
                <button class="button small" on:click=move |_| session.cancel()>{live("cancel")}</button>
            </span>
            <Show when=may_explain><LastReport /></Show>
        </div>
    }
}

/// Stands in for the console in an embed that has none: the latest step of a trail, and then the status.
#[component]
pub fn Narration() -> impl IntoView {
    let session = expect_context::<Session>();
    let latest = session.memo(|lab| lab.trails()?.latest().cloned());
    let is_shown = move || session.playing.get() && latest.read().is_some();
    let text = move || latest.read().as_deref().map(words::step).unwrap_or_default();
    view! {
        <div class="narration">
            <p hidden=move || !is_shown()><Rich text /></p>
            <StatusLines />
        </div>
    }
}

/// While the lab is paused, its last step in full. Step and Back stop at many events that are in no trail.
#[component]
fn PausedStep() -> impl IntoView {
    let session = expect_context::<Session>();
    let has_trails = use_context::<ShownTrails>().is_some();
    let event = session.memo(move |lab| if session.playing.get() { None } else { last_event(lab) });
    // A step of a trail names its function itself, if the console is there to show it.
    let is_in_trail = session.memo(move |lab| has_trails && lab.step_just_taken().is_some());
    let function = move || event.read().as_ref().filter(|_| !is_in_trail.get()).map(Event::function);
    let text = move || event.read().as_ref().map(words::event).unwrap_or_default();
    view! {
        <p class="paused-step" class:in-trail=is_in_trail role="status"><code>{function}</code><Rich text /></p>
    }
}

/// The event that says most about the last step. A reply says least.
fn last_event(lab: &Lab) -> Option<Event> {
    let last = lab.moments_since(0).next_back()?;
    let mut of_last_step = lab.moments_since(0).rev().take_while(|moment| moment.position == last.position);
    let telling = of_last_step.find(|moment| moment.event.kind() != EventKind::Reply);
    Some(telling.unwrap_or(last).event.clone())
}
