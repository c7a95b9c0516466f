//! The buttons at the foot of the lesson's card: help during a step, and the ways on after it.

use leptos::prelude::*;

use crate::{
    course::{contents::label, link, run::Run},
    i18n::{live, t},
    route,
};
use durascope::course::{Course, place::Phase};

/// The buttons that suit the phase. In free play there is only the way back to the lesson.
#[component]
pub fn Footer(run: Run, is_free: RwSignal<bool>) -> impl IntoView {
    let resume = move |_| is_free.set(false);
    let buttons = move || {
        let phase = run.phase.get();
        if is_free.get() {
            return view! { <button class="button small" on:click=resume>{live("lesson-resume")}</button> }.into_any();
        }
        match phase {
            Phase::Ask | Phase::Act => view! { <Help run /> }.into_any(),
            Phase::Explain => view! { <WaysOn run /> }.into_any(),
        }
    };
    view! { <footer class="row">{buttons}</footer> }
}

/// For a learner who is stuck: a hint, the solution, or a fresh machine.
#[component]
fn Help(run: Run) -> impl IntoView {
    let toggle_hint = move |_| run.marks.update(|marks| marks.hinted = !marks.hinted);
    let show = move |_| run.show();
    let cost = move || run.step().is_task.then(|| t!("lesson-show-costs"));
    let reset = move |_| run.reset();
    view! {
        <button class="button small" aria-pressed=move || run.marks.read().hinted.to_string() on:click=toggle_hint>
            {live("lesson-hint")}
        </button>
        <button class="button small" title=cost on:click=show>{live("lesson-show")}</button>
        <button class="button small quiet push" on:click=reset>{live("lesson-reset")}</button>
    }
}

/// After a step: do it again, or go on to the next step or lesson.
#[component]
fn WaysOn(run: Run) -> impl IntoView {
    let reset = move |_| run.reset();
    let reset_label = move || if run.is_shown() { t!("lesson-try") } else { t!("lesson-again") };
    let next_step = move |_| run.next();
    let onward = move || {
        if run.is_last() {
            next_lesson_link(run).into_any()
        } else {
            let text = t!("lesson-next-step");
            view! { <button class="button primary push" data-next on:click=next_step>{text}</button> }.into_any()
        }
    };
    view! {
        <button class="button small" hidden=move || run.step().goals.is_empty() on:click=reset>{reset_label}</button>
        {onward}
    }
}

/// A link to the lesson after this one or, after the last, to the list. Tracked.
fn next_lesson_link(run: Run) -> impl IntoView {
    let (href, text) = match Course::installed().after(&run.lesson.id) {
        Some(next) => (link(&next.address()), t!("lesson-next", label = label(next))),
        None => (route::LESSONS.to_owned(), t!("lesson-all")),
    };
    view! { <a class="button primary push" data-next href=href>{text}</a> }
}
