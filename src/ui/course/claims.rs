//! "Is it true?": a click runs a claim's experiment on each Redis and lays out what it found.

use durascope::{
    Profile,
    course::{
        claim::{Claim, Trial, Verdict},
        progress::Standing,
    },
};
use leptos::{html, prelude::*};

use super::{in_language, link, reading_text, record};
use crate::{handover::Handover, i18n::t, lab::profile_name, notice, pool::lab_options, rich::Rich, route};

/// The list of claims.
#[component]
pub fn Claims(claims: &'static [Claim]) -> impl IntoView {
    let rows = claims.iter().map(|claim| view! { <ClaimRow claim /> });
    view! { <ul class="card claims">{rows.collect_view()}</ul> }
}

/// One claim, which opens to show what its experiment found.
#[component]
fn ClaimRow(claim: &'static Claim) -> impl IntoView {
    let item = NodeRef::<html::Li>::new();
    // `None` while the row is closed.
    let trials = RwSignal::new(None::<Vec<Trial>>);
    let is_open = move || trials.read().is_some();

    let run = move || match claim.run(&lab_options()) {
        Ok(found) => {
            trials.set(Some(found));
            record::record(&claim.id, Standing::Understood);
        }
        Err(error) => notice::error(format!("{}: {error}", claim.id)),
    };
    let toggle = move |_| {
        if is_open() {
            trials.set(None);
        } else {
            run();
        }
    };

    // A link to the claim opens it.
    Effect::new(move || {
        let Some(item) = item.get() else { return };
        if route::lesson().as_ref() == Some(&claim.id) {
            untrack(run);
            request_animation_frame(move || item.scroll_into_view());
        }
    });

    let verdict = move || {
        let remembered = record::standing(&claim.id).map(|_| claim.verdict);
        let found = trials.read().as_deref().map(Verdict::of);
        found.or(remembered).map(verdict_chip)
    };
    let quotation = move || t!("claim-quoted", claim = in_language(&claim.en, &claim.zh).claim);
    let button_text = move || if is_open() { t!("claim-hide") } else { t!("claim-run") };
    let expanded = move || is_open().to_string();
    let heading_id = format!("claim-{}", claim.id);
    view! {
        <li class="claim" node_ref=item data-claim=claim.id.as_str()>
            <div class="claim-head">
                <h3 id=heading_id.clone()><Rich text=quotation /></h3>
                <span role="status">{verdict}</span>
                <button class="button" aria-describedby=heading_id aria-expanded=expanded on:click=toggle>
                    {button_text}
                </button>
            </div>
            {move || trials.get().map(|trials| findings(claim, &trials))}
        </li>
    }
}

// The functions below track the language, so their caller draws them again when it changes. A component would not.

fn verdict_chip(verdict: Verdict) -> impl IntoView {
    let name: &str = verdict.into();
    let class = match verdict {
        Verdict::True => "chip tone-success",
        Verdict::Dated => "chip tone-warning",
        Verdict::False => "chip tone-danger",
    };
    view! { <strong class=class data-verdict=name>{t!(format!("verdict-{name}"))}</strong> }
}

/// The experiment's method and explanation, beside its results.
fn findings(claim: &'static Claim, trials: &[Trial]) -> impl IntoView + use<> {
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

fn outcome_cell(trial: &Trial) -> impl IntoView + use<> {
    let class = if trial.holds { "toned tone-success" } else { "toned tone-danger" };
    let text = if trial.holds { t!("claim-holds") } else { t!("claim-fails") };
    view! { <td><strong class=class>{text}</strong></td> }
}

/// A button that opens the experiment in the lab, on one Redis.
fn open_button(claim: &'static Claim, profile: Profile) -> impl IntoView {
    let handover = expect_context::<Handover>();
    let open = move |_| handover.open_scenario(claim.scenario(profile));
    view! { <button class="button small" on:click=open>{profile_name(profile)}</button> }
}
