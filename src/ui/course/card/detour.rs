//! What the card says when a line leads away from the goals, or to none of them.

use leptos::prelude::*;

use super::text::{filled_in, quoted, words};
use crate::{
    course::{in_language, run::Run},
    i18n::{live, t},
    rich::Rich,
};
use durascope::course::{
    detour::{Cause, WrongTurn},
    place::Phase,
    rehearsal::Outlook,
    typed::lines_of,
};

/// A sentence on the learner's latest lines.
#[derive(Clone, PartialEq)]
enum Remark {
    /// They have left the way, and are offered one back.
    Astray(String),
    /// They have neither left it nor got further.
    Harmless(String),
}

/// The remark on the learner's latest lines, if they call for one.
#[component]
pub fn Remarks(run: Run) -> impl IntoView {
    let remark = Memo::new(move |_| remark(run));
    let go_back = move |_| run.go_back();
    let draw = move || match remark.get()? {
        Remark::Astray(text) => Some(
            view! {
                <div class="callout tone-warning detour" role="alert" data-detour>
                    <p><Rich text /></p>
                    <button class="button small" data-go-back on:click=go_back>{live("lesson-go-back")}</button>
                </div>
            }
            .into_any(),
        ),
        Remark::Harmless(text) => Some(view! { <p class="muted small" data-harmless><Rich text /></p> }.into_any()),
    };
    view! { <div class="remarks" aria-live="polite">{draw}</div> }
}

/// Tracked.
fn remark(run: Run) -> Option<Remark> {
    let phase = run.phase.get();
    if phase == Phase::Explain || run.is_shown() {
        return None;
    }
    // Before the question is answered, what the step knows of a wrong turn could give the answer away.
    if let Some(turn) = run.attempt.read().detour.as_ref().filter(|_| phase == Phase::Act) {
        return Some(Remark::Astray(sentence_on(run, turn)));
    }
    match run.outlook.get()? {
        Outlook::Lost { line: Some(line), .. } => Some(Remark::Astray(t!("lesson-lost", line = quoted(&line.text)))),
        Outlook::Lost { line: None, .. } => Some(Remark::Astray(t!("lesson-too-late"))),
        Outlook::Open if phase == Phase::Act => harmless_line(run).map(Remark::Harmless),
        Outlook::Open => None,
    }
}

/// Tracked.
fn sentence_on(run: Run, turn: &WrongTurn) -> String {
    match &turn.cause {
        Cause::Foreseen(index) => {
            let sentence = run.step().detours.get(*index).map(|detour| in_language(&detour.en, &detour.zh));
            filled_in(sentence.map_or("", String::as_str), &turn.readings)
        }
        Cause::Forbidden(line) => t!("lesson-forbidden", line = quoted(&line.text)),
        Cause::FailedTrial => {
            t!("lesson-trial-failed", saw = filled_in(words(run).saw.as_deref().unwrap_or_default(), &turn.readings))
        }
        Cause::DeadEnd if run.lesson.is_puzzle => t!("lesson-data-gone"),
        Cause::DeadEnd => t!("lesson-too-late"),
    }
}

/// A sentence on the latest line, unless it reached a goal or was offered as a button. Tracked.
fn harmless_line(run: Run) -> Option<String> {
    let step = run.step();
    let attempt = run.attempt.read();
    let latest = run.session.peek(|lab| attempt.lines_since_last_goal(lab).pop())?;
    let mut offered = (0..step.goals.len()).flat_map(|goal| step.buttons(goal)).flat_map(|entry| lines_of(entry));
    if offered.any(|line| line.eq_ignore_ascii_case(&latest.text)) {
        return None;
    }
    let line = quoted(&latest.text);
    Some(if attempt.awaits_trial(step) { t!("lesson-untried", line) } else { t!("lesson-harmless", line) })
}
