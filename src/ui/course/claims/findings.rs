//! What a claim's experiment found, and why.
//!
//! These are functions that track the language, so their caller draws them again when it changes. A component would not.

use durascope::{
    Profile,
    course::claim::{Claim, Trial},
};
use leptos::prelude::*;

use crate::{
    course::{in_language, link, reading_text},
    handover::Handover,
    i18n::t,
    lab::profile_name,
    rich::Rich,
};

/// The experiment's method and explanation, beside its results.
pub fn findings(claim: &'static Claim, trials: &[Trial]) -> impl IntoView + use<> {
    let words = in_language(&claim.en, &claim.zh);
    let open_buttons = trials.iter().map(|trial| open_button(claim, trial.profile));
    view! {
        <div class="claim-findings">
            <div class="stack">
                <p><Rich text=t!("claim-method", method = words.method) /></p>
                <p><Rich text=t!("claim-why", explain = words.explain) /></p>
                <a class="small" href=link(&claim.id)>{t!("claim-link")}</a>
            </div>
            <div class="stack">
                {results_table(&words.evidence, trials)}
                <div class="row small">
                    <span class="muted">{t!("claim-open")}</span>
                    {open_buttons.collect_view()}
                </div>
            </div>
        </div>
    }
}

/// A column for each Redis, a row for each piece of evidence, and a last row for whether the claim held.
fn results_table(labels: &[String], trials: &[Trial]) -> impl IntoView + use<> {
    let headings = trials.iter().map(|trial| view! { <th scope="col">{profile_name(trial.profile)}</th> });
    let evidence = labels.iter().enumerate().map(|(index, label)| evidence_row(label, index, trials));
    let outcomes = trials.iter().map(outcome_cell);
    view! {
        <table class="table">
            <thead>
                <tr><td></td>{headings.collect_view()}</tr>
            </thead>
            <tbody>
                {evidence.collect_view()}
                <tr><th scope="row">{t!("claim-result")}</th>{outcomes.collect_view()}</tr>
            </tbody>
        </table>
    }
}

/// What the claim's probe at `index` read in each trial.
fn evidence_row(label: &str, index: usize, trials: &[Trial]) -> impl IntoView + use<> {
    let label = label.to_owned();
    let cells = trials.iter().map(|trial| {
        let text = trial.evidence.get(index).map(reading_text).unwrap_or_default();
        view! { <td><Rich text /></td> }
    });
    view! { <tr><th scope="row"><Rich text=label /></th>{cells.collect_view()}</tr> }
}

/// Without colour: green and red say how the guess fared, and a claim that fails may have been guessed right.
fn outcome_cell(trial: &Trial) -> impl IntoView + use<> {
    let text = if trial.holds { t!("claim-holds") } else { t!("claim-fails") };
    view! { <td><strong>{text}</strong></td> }
}

/// A button that opens the experiment in the lab, on one Redis.
fn open_button(claim: &'static Claim, profile: Profile) -> impl IntoView {
    let handover = expect_context::<Handover>();
    let open = move |_| handover.open_scenario(claim.scenario(profile));
    view! { <button class="button small" on:click=open>{profile_name(profile)}</button> }
}
