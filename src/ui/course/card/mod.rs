//! A lesson in the live lab: one step at a time, on a card above the console.
//!
//! This file draws the page and the card's frame. `body`, `detour` and `explanation` have what a step says, and `footer`
//! the buttons under it. All of them only show a [`Run`] and call its methods.

mod body;
mod detour;
mod explanation;
mod footer;
mod text;

use leptos::{html, prelude::*};

use self::{
    body::{Goals, Hint, Question},
    detour::Remarks,
    explanation::Explanation,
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
    lab::{LabMenu, Panel, SettingsDialog, Subject, Workbench},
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
    let is_whole = RwSignal::new(false);
    let reached = Memo::new(move |_| run.attempt.read().goals_reached());
    let body = NodeRef::<html::Div>::new();
    follow_the_step(body, run, reached);

    let focus = Signal::derive(move || {
        let names = &run.step().focus;
        if names.is_empty() || is_free.get() {
            return Vec::new();
        }
        names.iter().filter_map(|name| name.parse::<Panel>().ok()).collect()
    });
    let subjects = Signal::derive(move || {
        // The other figures would name an incident's cause.
        let is_guided = session.hides_conditions.get() || (!is_whole.get() && !is_free.get());
        let figures = run.step().figures.iter().filter(|_| is_guided);
        figures.map(|&figure| Subject::from(figure)).collect()
    });
    // The panels could give a prediction away. A diagnosis is made from what they show, but not from what they conclude.
    let discreet = Signal::derive(move || {
        let is_predicting = run.phase.get() == Phase::Ask && !run.lesson.is_puzzle && !is_free.get();
        is_predicting || session.hides_conditions.get()
    });

    view! {
        <LessonControls run is_free is_whole is_settings_open />
        <Workbench session focus subjects discreet>
            <Card run reached is_free body />
        </Workbench>
        <SettingsDialog session open=is_settings_open />
    }
}

/// What a lesson adds to the site's header.
#[component]
fn LessonControls(
    run: Run,
    is_free: RwSignal<bool>,
    /// Whether the stage shows the whole machine in place of the step's figures.
    is_whole: RwSignal<bool>,
    is_settings_open: RwSignal<bool>,
) -> impl IntoView {
    let toggle_free = move |_| is_free.update(|is_free| *is_free = !*is_free);
    let toggle_whole = move |_| is_whole.update(|is_whole| *is_whole = !*is_whole);
    let start_over = move |_| {
        is_free.set(false);
        run.start_over();
    };
    view! {
        <HeaderControls>
            <LabMenu session=run.session is_settings_open>
                <button class="button" data-action="free-play" on:click=toggle_free>
                    {move || if is_free.get() { t!("lesson-resume") } else { t!("lesson-free") }}
                </button>
                <button class="button" data-action="start-over" on:click=start_over>{live("lesson-restart")}</button>
            </LabMenu>
            <button
                class="button"
                data-action="whole-machine"
                hidden=move || run.step().figures.is_empty() || is_free.get() || run.session.hides_conditions.get()
                aria-pressed=move || is_whole.get().to_string()
                on:click=toggle_whole
            >
                {live("lesson-whole")}
            </button>
        </HeaderControls>
    }
}

/// The current step: its heading, what its phase has to say, and the buttons.
#[component]
fn Card(
    run: Run,
    /// How many goals have been reached.
    reached: Memo<usize>,
    is_free: RwSignal<bool>,
    /// Is given the part of the card that scrolls.
    body: NodeRef<html::Div>,
) -> impl IntoView {
    let phase = run.phase;
    let phase_name = move || <&str>::from(phase.get());
    let step_number = move || run.index.get() + 1;
    let contents = move || match phase.get() {
        Phase::Ask => view! { <Question run /> }.into_any(),
        Phase::Act => view! { <Goals run reached /> }.into_any(),
        Phase::Explain => view! { <Explanation run /> }.into_any(),
    };
    view! {
        <section class="card lesson" class:puzzle=run.lesson.is_puzzle data-phase=phase_name data-step=step_number>
            <Heading run />
            <div
                class="lesson-body"
                node_ref=body
                tabindex="0"
                role="group"
                aria-label=live("lesson-body")
                hidden=is_free
            >
                {contents}
                <Hint run />
            </div>
            <Show when=move || !is_free.get()><Remarks run /></Show>
            <Footer run is_free />
        </section>
    }
}

/// The lesson's number and title, and how far the learner is in it.
#[component]
fn Heading(run: Run) -> impl IntoView {
    let lesson = run.lesson;
    let steps = lesson.steps.len();
    let how_far = move || {
        if run.is_last() && run.phase.get() == Phase::Explain {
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
fn follow_the_step(body: NodeRef<html::Div>, run: Run, reached: Memo<usize>) {
    let phase = run.phase;
    let is_hinted = Memo::new(move |_| run.marks.read().hinted);
    let is_astray = Memo::new(move |_| run.attempt.read().detour.is_some());
    // The memos are read rather than only tracked, because one that was never computed never notifies.
    let track_body = move || {
        phase.get();
        reached.get();
        is_hinted.get();
        is_astray.get();
        run.moves.track();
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
        let shows_end = untrack(|| match phase.get() {
            Phase::Ask => is_hinted.get() || run.chosen().is_some(),
            // The scene of a task has not been read yet.
            Phase::Act => is_hinted.get() || reached.get() > 0 || run.chosen().is_some(),
            Phase::Explain => false,
        });
        body.set_scroll_top(if shows_end { body.scroll_height() } else { 0 });
    };
    on_change(track_body, move || request_animation_frame(focus_and_scroll));
}
