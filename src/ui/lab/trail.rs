//! A trail in the console: short sentences that stay. Each leads back to its moment.

use std::sync::Arc;

use leptos::prelude::*;

use super::{Session, words};
use crate::{
    i18n::{live, t},
    rich::Rich,
};
use durascope::internal::trail::{Fact, Owner, Pace, Step, Trail};

impl Session {
    /// The trails that the console shows. Tracks where the scene was set, but not the lab.
    pub(super) fn shown_trails(self) -> Vec<Arc<Trail>> {
        let scene_set_at = self.scene_set_at.get();
        let goes_on_after = |trail: &&Arc<Trail>| trail.steps.iter().any(|step| step.position > scene_set_at);
        let player = self.player.read_value();
        let Some(trails) = player.trails() else { return Vec::new() };
        trails.iter().filter(goes_on_after).cloned().collect()
    }
}

/// The trails that the console shows, worked out once for all its rows.
#[derive(Clone, Copy)]
pub struct ShownTrails(pub Memo<Vec<Arc<Trail>>>);

/// The steps of one line, or of what the server did between two lines, and what is to come of its write.
#[component]
pub fn TrailSteps(owner: Owner) -> impl IntoView {
    let session = expect_context::<Session>();
    let ShownTrails(trails) = expect_context();
    let trail = Memo::new(move |_| trails.read().iter().find(|trail| trail.owner == owner).cloned());
    let step_count = Memo::new(move |_| trail.read().as_ref().map_or(0, |trail| trail.steps.len()));
    let awaited = session.memo(move |lab| {
        // After a rewind, the trail itself says what comes next.
        let has_later_steps = trail.read().as_ref()?.steps.last()?.position > lab.position();
        lab.awaited_by(owner).filter(|_| !has_later_steps)
    });

    // Rows are keyed by their number, so a step that counts up keeps its button, and the focus.
    let row = move |index: usize| {
        let step = Memo::new(move |_| trail.read().as_ref()?.steps.get(index).cloned());
        let is_last = Signal::derive(move || index + 1 == step_count.get());
        view! { <StepRow step number=index + 1 is_last /> }
    };
    let next = move || {
        let key = format!("awaits-{}", <&str>::from(awaited.get()?));
        Some(
            view! { <li class="next" data-number=move || step_count.get() + 1><span><Rich text=move || t!(key) /></span></li> },
        )
    };
    let is_meanwhile = matches!(owner, Owner::Meanwhile(_));
    view! {
        <Show when=move || { step_count.get() > 0 }>
            {is_meanwhile.then(|| view! { <p class="meanwhile-title">{live("trail-meanwhile")}</p> })}
            <ol class="trail" class:meanwhile=is_meanwhile>
                <For each=move || 0..step_count.get() key=|index| *index children=row />
                {next}
            </ol>
        </Show>
    }
}

/// One sentence. Choosing it pauses the lab at its moment, and shows the name of Redis's function.
#[component]
fn StepRow(
    /// `None` for the moment between the trail getting shorter and this row being removed.
    step: Memo<Option<Arc<Step>>>,
    number: usize,
    is_last: Signal<bool>,
) -> impl IntoView {
    let session = expect_context::<Session>();
    let position = move || step.read().as_ref().map(|step| step.position);
    let is_latest = session.memo(move |lab| lab.trails().and_then(|trails| trails.latest()) == step.read().as_ref());
    let is_to_come = session.memo(move |lab| position().is_some_and(|position| position > lab.position()));
    let is_decisive = move || step.read().as_ref().is_some_and(|step| step.pace == Pace::Decisive);

    let name = move || step.read().as_deref().map(name_of);
    let text = move || step.read().as_deref().map(words::step).unwrap_or_default();
    let function = move || {
        let function = step.read().as_ref()?.function;
        (is_latest.get() && !session.playing.get()).then(|| view! { <code class="function">{function}</code> })
    };
    let current = move || is_latest.get().then_some("step");
    let seek = move |_| {
        if let Some(position) = position() {
            session.seek(position);
        }
    };
    view! {
        <li class:decisive=is_decisive class:to-come=is_to_come class:latest=is_latest class:last=is_last>
            <button data-trail=name data-number=number aria-current=current on:click=seek>
                <span><Rich text />{function}</span>
            </button>
        </li>
    }
}

/// What a step is, for styles and tests.
fn name_of(step: &Step) -> &'static str {
    if step.fact == Fact::Plain { step.event.kind().into() } else { step.fact.into() }
}
