//! What the lesson's card says in each phase of a step: the question, the goals and the explanation.

use std::cmp::Ordering;

use leptos::prelude::*;

use crate::{
    course::{in_language, reading_text, run::Run},
    i18n::{live, t},
    rich::Rich,
    route,
};
use durascope::course::{
    lesson::{Goal, Words},
    place::Phase,
};

/// The scene, and the question that the learner answers before acting.
#[component]
pub fn Question(run: Run) -> impl IntoView {
    let task = move || if run.lesson.is_puzzle { t!("lesson-diagnose") } else { t!("lesson-predict") };
    let choices = move || {
        let numbers = 1..=run.step().en.choices.len();
        numbers.map(|choice| view! { <Choice run choice /> }).collect_view()
    };
    // Only a wrong guess at a puzzle leaves the question open.
    let has_guessed_wrong = move || !run.chosen.read().is_empty();
    view! {
        {paragraphs(move || words(run).text.clone())}
        <p class="question" id="question">
            <span class="toned tone-accent">{task}</span>
            " "
            {move || words(run).question.as_str()}
        </p>
        <div class="choices" role="group" aria-labelledby="question">{choices}</div>
        <Show when=has_guessed_wrong>
            <p class="toned tone-danger" role="status">{live("lesson-look-again")}</p>
        </Show>
    }
}

/// One answer to the question. `choice` is counted from 1.
#[component]
fn Choice(run: Run, choice: usize) -> impl IntoView {
    let is_ruled_out = move || run.chosen.read().contains(&choice);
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
        let chosen = run.chosen.read().last().copied()?;
        if run.is_shown() {
            return None;
        }
        let choice = choice_text(run, chosen);
        let text = if run.lesson.is_puzzle { t!("lesson-diagnosed", choice) } else { t!("lesson-predicted", choice) };
        Some(view! { <p class="muted"><Rich text /></p> })
    };
    let items = move || {
        let goals = run.step().goals.iter().enumerate();
        goals.map(|(index, goal)| view! { <GoalItem run goal index reached /> }).collect_view()
    };
    let dead_end = move || if run.lesson.is_puzzle { t!("lesson-data-gone") } else { t!("lesson-dead-end") };
    view! {
        {paragraphs(move || words(run).text.clone())}
        {own_answer}
        <ol class="goals" aria-live="polite">{items}</ol>
        <Show when=move || run.attempt.read().detour.is_some()>
            <p class="callout tone-danger" role="alert">{dead_end}</p>
        </Show>
    }
}

/// The goal of that index in its step. While it is the current one, its lines may be offered as buttons.
#[component]
fn GoalItem(run: Run, goal: &'static Goal, index: usize, reached: Memo<usize>) -> impl IntoView {
    let state = move || match index.cmp(&reached.get()) {
        Ordering::Less => "done",
        Ordering::Equal => "current",
        Ordering::Greater => "later",
    };
    let is_secret = goal.secret || run.lesson.is_puzzle;
    let is_offered = move || index == reached.get() && !is_secret && !run.is_shown();
    let text = move || words(run).goals.get(index).cloned().unwrap_or_default();
    let command = move |lines: &'static String| view! { <Command run lines /> };
    view! {
        <li data-goal=state>
            <span class="visually-hidden">{move || t!(format!("goal-{}", state()))}</span>
            <Rich text />
            <Show when=is_offered>
                <div class="commands">{goal.run.iter().map(command).collect_view()}</div>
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

/// The step's hint, while it is open and the goals are not all reached.
#[component]
pub fn Hint(run: Run, phase: Memo<Phase>) -> impl IntoView {
    view! {
        <Show when=move || run.hinted.get() && phase.get() != Phase::Explain>
            <p class="callout" role="status"><Rich text=move || words(run).hint.clone() /></p>
        </Show>
    }
}

/// The right answer, and why it went so in the learner's own lab.
#[component]
pub fn Explanation(run: Run) -> impl IntoView {
    let today = move || {
        let note = words(run).today.as_ref()?;
        let text = t!("lesson-today", note);
        Some(view! { <p class="callout today"><Rich text /></p> })
    };
    view! {
        <Verdict run />
        {paragraphs(move || explanation_text(run))}
        {today}
        <Show when=move || run.is_last() && run.lesson.compare>
            <a href=route::COMPARE>{live("lesson-compare")}</a>
        </Show>
        <Show when=move || run.is_last() && run.is_any_step_shown()>
            <p class="muted">{live("lesson-only-shown")}</p>
        </Show>
    }
}

/// Gives the right answer, and says whether it was the learner's.
#[component]
fn Verdict(run: Run) -> impl IntoView {
    move || {
        let answer = run.step().answer.unwrap_or(1);
        let chosen = run.chosen.read().last().copied();
        let (key, tone) = if run.lesson.is_puzzle && !run.is_shown() {
            ("lesson-saved", "tone-success")
        } else if chosen == Some(answer) {
            ("lesson-right", "tone-success")
        } else if chosen.is_some() {
            ("lesson-wrong", "tone-warning")
        } else {
            ("lesson-answer", "tone-accent")
        };
        let text = t!(key, choice = choice_text(run, answer));
        view! { <p class=format!("verdict toned {tone}") role="status"><Rich text /></p> }
    }
}

/// Draws a text in which a blank line starts a paragraph.
fn paragraphs(text: impl Fn() -> String + Send + Sync + 'static) -> impl IntoView {
    let paragraph = |text: &str| view! { <p><Rich text=text.to_owned() /></p> };
    move || text().split("\n\n").map(paragraph).collect_view()
}

/// The current step's text in the page's language. Tracked.
fn words(run: Run) -> &'static Words {
    let step = run.step();
    in_language(&step.en, &step.zh)
}

/// The wording of a choice, counted from 1. Tracked.
fn choice_text(run: Run, choice: usize) -> String {
    words(run).choices.get(choice - 1).cloned().unwrap_or_default()
}

/// The explanation, with what was measured in place of each placeholder. Tracked.
fn explanation_text(run: Run) -> String {
    let attempt = run.attempt.read();
    let mut text = words(run).explain.clone();
    for (placeholder, reading) in attempt.findings.iter().flat_map(|findings| &findings.readings) {
        text = text.replace(placeholder, &reading_text(reading));
    }
    text
}
