//! "Is it true?": a click runs the experiment on each Redis and lays out what it found.

use leptos::{html, prelude::*};

use super::{in_language, link, reading_text, record};
use crate::{
    handover::Handover, i18n::t, lab::profile_name, notice, pool::lab_options, reactive::effect, rich::Rich, route,
};
use durascope::course::{
    Course,
    claim::{Claim, Trial, Verdict},
    progress::Standing,
};

#[component]
pub fn Claims() -> impl IntoView {
    view! { <ul class="card claims">{Course::built_in().claims.iter().map(row).collect_view()}</ul> }
}

fn row(claim: &'static Claim) -> impl IntoView {
    let (trials, item) = (RwSignal::new(None::<Vec<Trial>>), NodeRef::<html::Li>::new());
    let run = move || match claim.run(&lab_options()) {
        Ok(found) => {
            trials.set(Some(found));
            record::record(&claim.id, Standing::Solved);
        }
        Err(error) => notice::error(format!("{}: {error}", claim.id)),
    };
    let is_open = move || trials.read().is_some();
    let toggle = move |_| if is_open() { trials.set(None) } else { run() };
    effect(move || {
        if let Some(item) = item.get().filter(|_| route::lesson().as_ref() == Some(&claim.id)) {
            untrack(run);
            request_animation_frame(move || item.scroll_into_view());
        }
    });
    let verdict = move || {
        let remembered = record::standing(&claim.id).map(|_| claim.verdict);
        let verdict = trials.read().as_deref().map(Verdict::of).or(remembered)?;
        let (name, tone) = (<&str>::from(verdict), ["tone-success", "tone-warning", "tone-danger"][verdict as usize]);
        Some(view! { <strong class=format!("chip {tone}") data-verdict=name>{t!(format!("verdict-{name}"))}</strong> })
    };
    let id = format!("claim-{}", claim.id);
    view! {
        <li class="claim" node_ref=item data-claim=&claim.id[..]>
            <div class="claim-head">
                <h3 id=id.clone()><Rich text=move || t!("claim-quoted", claim = in_language(&claim.en, &claim.zh).claim) /></h3>
                <span role="status">{verdict}</span>
                <button class="button" aria-describedby=id aria-expanded=move || is_open().to_string() on:click=toggle>
                    {move || t!(if is_open() { "claim-hide" } else { "claim-run" })}
                </button>
            </div>
            {move || trials.get().map(|trials| findings(claim, &trials))}
        </li>
    }
}

fn findings(claim: &'static Claim, trials: &[Trial]) -> impl IntoView + use<> {
    let (words, handover) = (in_language(&claim.en, &claim.zh), expect_context::<Handover>());
    let cells =
        |cell: &dyn Fn(&Trial) -> AnyView| trials.iter().map(|trial| view! { <td>{cell(trial)}</td> }).collect_view();
    let measure = |(index, label): (usize, &String)| {
        let text = |trial: &Trial| trial.evidence.get(index).map(reading_text).unwrap_or_default();
        view! { <tr><th scope="row"><Rich text=label.clone() /></th>{cells(&|trial| view! { <Rich text=text(trial) /> }.into_any())}</tr> }
    };
    let holds = |trial: &Trial| {
        let (key, class) =
            if trial.holds { ("claim-holds", "toned tone-success") } else { ("claim-fails", "toned tone-danger") };
        view! { <strong class=class>{t!(key)}</strong> }.into_any()
    };
    let open = |&Trial { profile, .. }: &Trial| {
        view! { <button class="button small" on:click=move |_| handover.open_scenario(claim.scenario(profile))>{profile_name(profile)}</button> }
    };
    view! {
        <div class="claim-findings">
            <div class="stack">
                <p><Rich text=t!("claim-method", method = words.method) /></p>
                <p><Rich text=t!("claim-why", explain = words.explain) /></p>
                <a class="small" href=link(&claim.id)>{t!("claim-link")}</a>
            </div>
            <div class="stack">
                <table class="table">
                    <thead><tr><td></td>{trials.iter().map(|trial| view! { <th scope="col">{profile_name(trial.profile)}</th> }).collect_view()}</tr></thead>
                    <tbody>
                        {words.evidence.iter().enumerate().map(measure).collect_view()}
                        <tr><th scope="row">{t!("claim-result")}</th>{cells(&holds)}</tr>
                    </tbody>
                </table>
                <div class="row small"><span class="muted">{t!("claim-open")}</span>{trials.iter().map(open).collect_view()}</div>
            </div>
        </div>
    }
}
