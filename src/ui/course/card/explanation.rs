//! What the card says once the goals are reached: what this learner did and saw, and why it went so.

use leptos::{context::Provider, prelude::*};

use super::text::{choice_text, filled_in, paragraphs, quoted, words};
use crate::{
    course::run::Run,
    i18n::{live, t},
    rich::{Phrases, Rich},
    route,
};
use durascope::course::{
    findings::{Findings, Verdict},
    lesson::Kind,
};

/// The verdict, and the explanation with its phrases that lead to the evidence.
#[component]
pub fn Explanation(run: Run) -> impl IntoView {
    let findings = Memo::new(move |_| run.attempt.read().findings.clone().unwrap_or_default());
    let position = Memo::new(move |_| run.session.with_clock(|lab| lab.position()));
    let phrases = Phrases {
        exists: Callback::new(move |name: String| run.moment(&name).is_some()),
        is_current: Callback::new(move |name: String| {
            let now = position.get();
            run.moment(&name).is_some_and(|moment| moment.is_same_step_as(now))
        }),
        seek: Callback::new(move |name: String| {
            if let Some(moment) = run.moment(&name) {
                run.look_at(moment);
            }
        }),
    };
    let another_way = move || {
        let step = run.step();
        let answer = step.answer.filter(|_| findings.read().went_another_way(step))?;
        let text = t!("lesson-another-way", choice = choice_text(run, answer));
        Some(view! { <p class="callout tone-warning" data-another-way><Rich text /></p> })
    };
    let today = move || {
        let note = words(run).today.as_ref()?;
        let text = t!("lesson-today", note);
        Some(view! { <p class="callout today"><Rich text /></p> })
    };
    view! {
        <Provider value=phrases>
            <VerdictView run findings />
            {another_way}
            {paragraphs(move || filled_in(&words(run).explain, &findings.read().readings))}
        </Provider>
        {today}
        <Show when=move || run.is_last() && run.lesson.compare>
            <a href=route::COMPARE>{live("lesson-compare")}</a>
        </Show>
        <Shortfall run />
    }
}

/// What the learner ran, what they expected, and what their lab showed.
#[component]
fn VerdictView(run: Run, findings: Memo<Findings>) -> impl IntoView {
    let judgement = Memo::new(move |_| judgement(run, &findings.read()));
    let saw = move || Some(filled_in(words(run).saw.as_ref()?, &findings.read().readings));
    let lines = move || lines_run(run, &findings.read());
    view! {
        <div class="verdict" role="status">
            <p class=move || format!("toned {}", judgement.read().tone)>
                <Rich text=move || judgement.read().text.clone() />
            </p>
            <p>
                <span class="muted"><Rich text=move || lines().unwrap_or_default() /></span>
                " "
                <Rich text=move || saw().unwrap_or_default() />
            </p>
        </div>
    }
}

/// The verdict's first line.
#[derive(PartialEq)]
struct Judgement {
    text: String,
    tone: &'static str,
}

/// Tracked.
fn judgement(run: Run, findings: &Findings) -> Judgement {
    let success = |text| Judgement { text, tone: "tone-success" };
    let surprise = |text| Judgement { text, tone: "tone-warning" };
    let neutral = |text| Judgement { text, tone: "tone-accent" };
    let kind = run.step().kind;
    let outcome = findings.outcome.map(|choice| choice_text(run, choice)).unwrap_or_default();
    let chosen = run.chosen().map(|choice| choice_text(run, choice));
    match (kind, findings.verdict(run.chosen()), chosen) {
        (Kind::Task, ..) if run.is_shown() => neutral(t!("lesson-one-way")),
        (Kind::Task, ..) => success(t!("lesson-done")),
        (Kind::Diagnosis, Verdict::Right, _) => success(t!("lesson-cause-found", choice = outcome)),
        (Kind::Diagnosis, ..) | (_, Verdict::Other(_), None) => neutral(t!("lesson-answer", choice = outcome)),
        (_, Verdict::Right, _) => success(t!("lesson-right", choice = outcome)),
        (_, Verdict::Other(_), Some(chosen)) => surprise(t!("lesson-wrong", chosen, choice = outcome)),
        (_, Verdict::Unforeseen, _) => surprise(t!("lesson-unforeseen")),
    }
}

/// "You ran…", unless no line was run. Tracked.
fn lines_run(run: Run, findings: &Findings) -> Option<String> {
    if findings.lines.is_empty() {
        return None;
    }
    let quotes: Vec<String> = findings.lines.iter().map(|line| quoted(line)).collect();
    let lines = quotes.join(&t!("lesson-comma"));
    Some(if run.is_shown() {
        t!("lesson-we-ran", lines)
    } else {
        t!("lesson-you-ran", lines, earlier = findings.earlier_lines)
    })
}

/// At the end, why the lesson counts only as finished, and how to change that.
#[component]
fn Shortfall(run: Run) -> impl IntoView {
    move || {
        let marks = run.marks.get();
        let could_be_understood = run.is_last() && run.lesson.steps.iter().any(|step| step.is_task);
        let key = if marks.helped { "lesson-only-helped" } else { "lesson-only-guessed" };
        (could_be_understood && (marks.helped || marks.misdiagnosed)).then(|| {
            view! {
                <div class="callout detour" data-shortfall>
                    <p>{t!(key)}</p>
                    <button class="button small" on:click=move |_| run.start_over()>{t!("lesson-restart")}</button>
                </div>
            }
        })
    }
}
