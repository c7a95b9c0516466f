//! What the lesson's card says before the goals are reached: the question, and then the goals.

use std::cmp::Ordering;

use leptos::prelude::*;

use super::text::{choice_text, paragraphs, words};
use crate::{
    course::run::Run,
    i18n::{live, t},
    rich::Rich,
};
use durascope::course::{lesson::Kind, place::Phase};

/// The scene, and the question that the learner answers before acting.
#[component]
pub fn Question(run: Run) -> impl IntoView {
    let task = move || if run.lesson.is_puzzle { t!("lesson-diagnose") } else { t!("lesson-predict") };
    let choices = move || {
        let numbers = 1..=run.step().en.choices.len();
        numbers.map(|choice| view! { <Choice run choice /> }).collect_view()
    };
    // Only a wrong guess at a puzzle leaves the question open.
    let has_guessed_wrong = move || run.chosen().is_some();
    let counts_first_try = move || run.lesson.hides_setup() && !run.marks.read().misdiagnosed;
    view! {
        {paragraphs(move || words(run).text.clone())}
        <p class="question" id="question">
            <span class="toned tone-accent">{task}</span>
            " "
            <Rich text=move || words(run).question.clone() />
        </p>
        <div class="choices" role="group" aria-labelledby="question">{choices}</div>
        <Show when=counts_first_try>
            <p class="muted small">{live("lesson-first-try")}</p>
        </Show>
        <Show when=has_guessed_wrong>
            <p class="toned tone-danger" role="status">{live("lesson-look-again")}</p>
        </Show>
    }
}

/// One answer to the question. `choice` is counted from 1.
#[component]
fn Choice(run: Run, choice: usize) -> impl IntoView {
    let is_ruled_out = move || run.marks.read().chosen.contains(&choice);
    let choose = move |_| run.choose(choice);
    view! {
        <button class="choice" data-choice=choice aria-disabled=move || is_ruled_out().to_string() on:click=choose>
            <span><Rich text=move || choice_text(run, choice) /></span>
        </button>
    }
}

/// The scene, the learner's answer and the list of goals, of which `reached` are done.
#[component]
pub fn Goals(run: Run, reached: Memo<usize>) -> impl IntoView {
    let own_answer = move || {
        let choice = choice_text(run, run.chosen().filter(|_| !run.is_shown())?);
        let text = if run.lesson.is_puzzle { t!("lesson-diagnosed", choice) } else { t!("lesson-predicted", choice) };
        Some(view! { <p class="muted"><Rich text /></p> })
    };
    let items = move || {
        let indexes = 0..run.step().goals.len();
        indexes.map(|index| view! { <GoalItem run index reached /> }).collect_view()
    };
    view! {
        <Show when=move || run.step().kind == Kind::Task>
            <p class="question toned tone-accent">{live("lesson-task")}</p>
        </Show>
        {paragraphs(move || words(run).text.clone())}
        {own_answer}
        <ol class="goals" aria-live="polite">{items}</ol>
        <TrialButton run />
    }
}

/// The goal of that index in its step. While it is the current one, its lines may be offered as buttons.
#[component]
fn GoalItem(run: Run, index: usize, reached: Memo<usize>) -> impl IntoView {
    let state = move || match index.cmp(&reached.get()) {
        Ordering::Less => "done",
        Ordering::Equal => "current",
        Ordering::Greater => "later",
    };
    let is_offered = move || index == reached.get() && !run.is_shown();
    let text = move || words(run).goals.get(index).cloned().unwrap_or_default();
    let commands = move || {
        // On another machine, as after a reset or the way back, none of them counts as pressed.
        run.moves.track();
        let command = |lines: &'static String| view! { <Command run lines /> };
        run.step().buttons(index).iter().map(command).collect_view()
    };
    view! {
        <li data-goal=state>
            <span class="visually-hidden">{move || t!(format!("goal-{}", state()))}</span>
            <Rich text />
            <Show when=is_offered>
                <div class="commands">{commands}</div>
            </Show>
        </li>
    }
}

/// A button that types some lines into the console.
#[component]
fn Command(run: Run, lines: &'static str) -> impl IntoView {
    let is_used = RwSignal::new(false);
    let submit = move |_| {
        is_used.set(true);
        run.session.submit(lines);
    };
    view! { <button class="command mono" class:used=is_used on:click=submit>{lines}</button> }
}

/// Runs the step's trial, once the learner's lines have run.
#[component]
fn TrialButton(run: Run) -> impl IntoView {
    let is_due = move || run.attempt.read().awaits_trial(run.step()) && !run.is_shown();
    let is_busy = Memo::new(move |_| run.session.is_busy());
    view! {
        <Show when=is_due>
            <p>
                <button class="button primary small" data-trial disabled=is_busy on:click=move |_| run.run_trial()>
                    {live("lesson-trial")}
                </button>
            </p>
        </Show>
    }
}

/// The step's hint, while it is open and the goals are not all reached.
#[component]
pub fn Hint(run: Run) -> impl IntoView {
    let is_help_costly = move || run.step().is_task && !run.marks.read().helped;
    view! {
        <Show when=move || run.marks.read().hinted && run.phase.get() != Phase::Explain>
            <div class="callout" role="status">
                <p><Rich text=move || words(run).hint.clone() /></p>
                <p class="muted small" hidden=move || !is_help_costly()>{live("lesson-show-costs")}</p>
            </div>
        </Show>
    }
}
