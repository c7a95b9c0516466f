//! What examining a lesson has shown: its mistakes, and what each goal's lines brought about.

use durascope::course::own::{Mistake, PlayedGoal, PlayedStep, Report, draft::places_to_fill};
use leptos::prelude::*;

use super::{Examination, draft};
use crate::{
    i18n::{live, t, with_words},
    rich::Rich,
};

/// The card beside the editor. `go_to` takes the editor to a line.
#[component]
pub(super) fn Findings(examination: Examination, go_to: Callback<usize>) -> impl IntoView {
    let Examination { report, is_current, is_held } = examination;
    let state = move || match &*report.read() {
        _ if is_held.get() => "held",
        Some(report) if is_current.get() && report.mistakes.is_empty() => "sound",
        Some(_) if is_current.get() => "faulty",
        _ => "examining",
    };
    let status = move || {
        let count = report.read().as_ref().map_or(0, |report| report.mistakes.len());
        t!(format!("teach-status-{}", state()), count)
    };
    let to_do = move || {
        let count = places_to_fill(&draft::tracked_text());
        (count > 0).then(|| view! { <p class="callout tone-warning" data-to-do>{t!("teach-to-do", count)}</p> })
    };
    view! {
        <section class="card roomy stack teach-findings" data-findings=state>
            <h2 id="teach-status" role="status">{status}</h2>
            <p hidden=move || !is_held.get()>
                <button class="button" on:click=move |_| is_held.set(false)>{live("teach-examine")}</button>
            </p>
            {move || report.get().map(|report| details(&report, go_to))}
            {to_do}
        </section>
    }
}

fn details(report: &Report, go_to: Callback<usize>) -> impl IntoView + use<> {
    let mistakes = report.mistakes.clone();
    let steps = report.steps.iter().cloned().map(move |step| played_step(step, go_to));
    view! {
        <Mistakes mistakes go_to />
        <ol class="teach-steps">{steps.collect_view()}</ol>
    }
}

/// Mistakes, each after its line. With `go_to`, the line is a button.
#[component]
pub fn Mistakes(mistakes: Vec<Mistake>, #[prop(optional)] go_to: Option<Callback<usize>>) -> impl IntoView {
    let item = move |Mistake { line, flaw }: Mistake| {
        let place = line.map(|line| match go_to {
            Some(go_to) => line_button(line, go_to).into_any(),
            None => view! { <strong>{move || t!("teach-line", line)}</strong> }.into_any(),
        });
        let name = flaw.name();
        let text = move || with_words(|words| flaw.say(words));
        view! { <li data-mistake=name data-line=line>{place}<span><Rich text /></span></li> }
    };
    view! { <ul class="mistakes">{mistakes.into_iter().map(item).collect_view()}</ul> }
}

fn line_button(line: usize, go_to: Callback<usize>) -> impl IntoView {
    view! { <button class="link" on:click=move |_| go_to.run(line)>{move || t!("teach-line", line)}</button> }
}

/// A step whose solution was played.
fn played_step(step: PlayedStep, go_to: Callback<usize>) -> impl IntoView {
    let PlayedStep { index, line, goals, near_misses } = step;
    view! {
        <li>
            <div class="row">
                <h3>{move || t!("teach-step", step = index + 1)}</h3>
                <span class="small muted" hidden=near_misses == 0>{move || t!("teach-near-misses", count = near_misses)}</span>
                <span class="push small">{line_button(line, go_to)}</span>
            </div>
            {goals.into_iter().map(played_goal).collect_view()}
        </li>
    }
}

/// A goal's lines. It opens to the events that they caused, written as a check would name them.
fn played_goal(goal: PlayedGoal) -> impl IntoView {
    let PlayedGoal { lines, is_reached, events } = goal;
    let class = if is_reached { "chip tone-success" } else { "chip tone-danger" };
    let verdict = if is_reached { "teach-reached" } else { "teach-unreached" };
    let about = if events.is_empty() { "teach-no-events" } else { "teach-events" };
    let events = events.into_iter().map(|event| view! { <li><code>{event}</code></li> });
    view! {
        <details class="teach-goal">
            <summary><span class=class>{live(verdict)}</span>" "<code>{lines}</code></summary>
            <p class="small muted"><Rich text=live(about) /></p>
            <ul>{events.collect_view()}</ul>
        </details>
    }
}
