//! A lesson in the live lab: one step at a time, on a card above the console.
//!
//! This file draws the page and the card's frame. `body` has what each phase of a step says, and `footer` the buttons
//! under it. All of them only show a [`Run`] and call its methods.

mod body;
mod footer;

use leptos::{html, prelude::*};

use self::{
    body::{Explanation, Goals, Hint, Question},
    footer::Footer,
};
use super::{
    contents::{label, standing},
    in_language,
    run::Run,
};
use crate::{
    header::HeaderControls,
    i18n::{live, t},
    lab::{LabMenu, Panel, SettingsDialog, Workbench},
    on_change::on_change,
};
use durascope::course::place::Phase;

/// The workbench, with the lesson's card on it.
#[component]
pub fn LessonPage(run: Run) -> impl IntoView {
    let session = run.session;
    // In free play the card is folded away, and the workbench neither points at anything nor hides it.
    let is_free = RwSignal::new(false);
    let is_settings_open = RwSignal::new(false);
    // The run may set the phase that it is already in, which must not draw the card again.
    let phase = Memo::new(move |_| run.phase.get());
    let reached = Memo::new(move |_| run.attempt.read().goals_reached());
    let body = NodeRef::<html::Div>::new();
    follow_the_step(body, run, phase, reached);

    let focus = Signal::derive(move || {
        let names = &run.step().focus;
        if names.is_empty() || is_free.get() {
            return Vec::new();
        }
        names.iter().filter_map(|name| name.parse::<Panel>().ok()).collect()
    });
    // The panels could give a prediction away. A diagnosis, though, is made from what they show.
    let discreet = Signal::derive(move || phase.get() == Phase::Ask && !run.lesson.is_puzzle && !is_free.get());

    view! {
        <LessonControls run is_free is_settings_open />
        <Workbench session focus discreet>
            <Card run phase reached is_free body />
        </Workbench>
        <SettingsDialog session open=is_settings_open />
    }
}

/// What a lesson adds to the site's header.
#[component]
fn LessonControls(run: Run, is_free: RwSignal<bool>, is_settings_open: RwSignal<bool>) -> impl IntoView {
    let toggle_free = move |_| is_free.update(|is_free| *is_free = !*is_free);
    let start_over = move |_| {
        is_free.set(false);
        run.start_over();
    };
    view! {
        <HeaderControls>
            <LabMenu session=run.session is_settings_open>
                <button class="button" data-action="start-over" on:click=start_over>{live("lesson-restart")}</button>
            </LabMenu>
            <button class="button" aria-pressed=move || is_free.get().to_string() on:click=toggle_free>
                {live("lesson-free")}
            </button>
        </HeaderControls>
    }
}

/// The current step: its heading, what its phase has to say, and the buttons.
#[component]
fn Card(
    run: Run,
    phase: Memo<Phase>,
    /// How many goals have been reached.
    reached: Memo<usize>,
    is_free: RwSignal<bool>,
    /// Is given the part of the card that scrolls.
    body: NodeRef<html::Div>,
) -> impl IntoView {
    let phase_name = move || <&str>::from(phase.get());
    let step_number = move || run.index.get() + 1;
    let contents = move || match phase.get() {
        Phase::Ask => view! { <Question run /> }.into_any(),
        Phase::Act => view! { <Goals run reached /> }.into_any(),
        Phase::Explain => view! { <Explanation run /> }.into_any(),
    };
    view! {
        <section class="card lesson" class:puzzle=run.lesson.is_puzzle data-phase=phase_name data-step=step_number>
            <Heading run phase />
            <div
                class="lesson-body"
                node_ref=body
                tabindex="0"
                role="group"
                aria-label=live("lesson-body")
                hidden=is_free
            >
                {contents}
                <Hint run phase />
            </div>
            <Footer run phase is_free />
        </section>
    }
}

/// The lesson's number and title, and how far the learner is in it.
#[component]
fn Heading(run: Run, phase: Memo<Phase>) -> impl IntoView {
    let lesson = run.lesson;
    let steps = lesson.steps.len();
    let how_far = move || {
        if run.is_last() && phase.get() == Phase::Explain {
            standing(lesson).into_any()
        } else if steps == 1 {
            ().into_any()
        } else {
            t!("lesson-step", step = run.index.get() + 1, steps).into_any()
        }
    };
    view! {
        <header>
            <p class="eyebrow row">
                <span>{move || label(lesson)}</span>
                <span class="push">{how_far}</span>
            </p>
            <h1>{move || in_language(&lesson.en, &lesson.zh).title.as_str()}</h1>
        </header>
    }
}

/// Whenever the card's body changes, scrolls to what is new in it and keeps the keyboard's focus from being lost.
fn follow_the_step(body: NodeRef<html::Div>, run: Run, phase: Memo<Phase>, reached: Memo<usize>) {
    let is_dead_end = Memo::new(move |_| run.attempt.read().detour.is_some());
    // The memos are read rather than only tracked, because one that was never computed never notifies.
    let track_body = move || {
        phase.get();
        reached.get();
        run.hinted.track();
        is_dead_end.get();
    };
    let focus_and_scroll = move || {
        // The learner may have left the page before this frame.
        let Some(body) = body.try_get_untracked().flatten() else { return };
        // The button that moved the lesson on is gone by now, and the keyboard's place would go with it.
        let has_lost_focus = document().active_element().is_none_or(|active| active.tag_name() == "BODY");
        if has_lost_focus {
            _ = body.focus();
        }
        // The goals and the hint are at the end of the body.
        let shows_end = match phase.get_untracked() {
            Phase::Ask => run.hinted.get_untracked(),
            Phase::Act => true,
            Phase::Explain => false,
        };
        body.set_scroll_top(if shows_end { body.scroll_height() } else { 0 });
    };
    on_change(track_body, move || request_animation_frame(focus_and_scroll));
}
