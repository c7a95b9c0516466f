//! "Is it true?": the learner guesses, and only then does a claim's experiment run on each Redis.

mod findings;

use durascope::course::{
    claim::{Claim, Trial, Verdict},
    progress::Standing,
};
use leptos::{html, prelude::*};
use strum::IntoEnumIterator;

use self::findings::findings;
use super::{in_language, record};
use crate::{i18n::t, notice, pool::lab_options, rich::Rich, route};

/// The list of claims, under the learner's score.
#[component]
pub fn Claims(claims: &'static [Claim]) -> impl IntoView {
    let score = move || {
        let standings: Vec<Standing> = claims.iter().filter_map(|claim| record::standing(&claim.id)).collect();
        let understood = standings.iter().filter(|&&standing| standing == Standing::Understood).count();
        t!("claims-score", understood, settled = standings.len(), total = claims.len())
    };
    let rows = claims.iter().map(|claim| view! { <ClaimRow claim /> });
    view! {
        <p class="claims-score"><Rich text=score /></p>
        <ul class="card claims">{rows.collect_view()}</ul>
    }
}

/// What one claim's row knows.
#[derive(Clone, Copy)]
struct Row {
    claim: &'static Claim,
    /// What the experiment found. `None` while the row is closed.
    trials: RwSignal<Option<Vec<Trial>>>,
    /// The guess, if it was made since the list was opened. Progress keeps only how it fared.
    guess: RwSignal<Option<Verdict>>,
    toggle_button: NodeRef<html::Button>,
}

impl Row {
    /// Whether the learner has been shown the answer, here or in an earlier visit. Tracked.
    fn is_settled(self) -> bool {
        record::standing(&self.claim.id).is_some()
    }

    /// Tracked.
    fn is_open(self) -> bool {
        self.trials.read().is_some()
    }

    /// The experiment's own verdict, or the file's while the row is closed. Tracked.
    fn verdict(self) -> Verdict {
        self.trials.read().as_deref().map_or(self.claim.verdict, Verdict::of)
    }

    fn open(self) {
        match self.claim.run(&lab_options()) {
            Ok(trials) => self.trials.set(Some(trials)),
            Err(error) => notice::error(format!("{}: {error}", self.claim.id)),
        }
    }

    fn toggle(self) {
        if self.is_open() {
            self.trials.set(None);
        } else {
            self.open();
        }
    }

    fn take_guess(self, guess: Verdict) {
        self.open();
        if !self.is_open() {
            return;
        }
        // Another tab may have had the first guess.
        record::load();
        if !self.is_settled() {
            self.guess.set(Some(guess));
            record::record(&self.claim.id, self.verdict().standing_for(guess));
        }
        // The button that was pressed is about to go, and the keyboard's place with it.
        request_animation_frame(move || {
            if let Some(button) = self.toggle_button.try_get_untracked().flatten() {
                _ = button.focus();
            }
        });
    }

    fn heading_id(self) -> String {
        format!("claim-{}", self.claim.id)
    }
}

/// One claim. It offers the three guesses, and after one it opens to show what its experiment found.
#[component]
fn ClaimRow(claim: &'static Claim) -> impl IntoView {
    let item = NodeRef::<html::Li>::new();
    let row = Row { claim, trials: RwSignal::new(None), guess: RwSignal::new(None), toggle_button: NodeRef::new() };
    let is_settled = Memo::new(move |_| row.is_settled());
    let is_linked = Memo::new(move |_| route::lesson().as_ref() == Some(&claim.id));

    // A link leads to the question. It shows the answer only to one who has seen it.
    Effect::new(move || {
        let Some(item) = item.get() else { return };
        if is_linked.get() {
            if is_settled.get_untracked() {
                row.open();
            }
            request_animation_frame(move || item.scroll_into_view());
        }
    });

    let quotation = move || t!("claim-quoted", claim = in_language(&claim.en, &claim.zh).claim);
    let buttons = move || {
        if is_settled.get() { view! { <Toggle row /> }.into_any() } else { view! { <Guesses row /> }.into_any() }
    };
    view! {
        <li class="claim" class:linked=is_linked node_ref=item data-claim=claim.id.as_str()>
            <div class="claim-head">
                <h3 id=row.heading_id()><Rich text=quotation /></h3>
                <span class="claim-outcome" role="status">{move || is_settled.get().then(|| outcome(row))}</span>
                {buttons}
            </div>
            {move || row.trials.get().map(|trials| findings(claim, &trials))}
        </li>
    }
}

/// A button for each verdict.
#[component]
fn Guesses(row: Row) -> impl IntoView {
    let buttons = Verdict::iter().map(|guess| {
        let name: &str = guess.into();
        view! {
            <button class="button" data-guess=name on:click=move |_| row.take_guess(guess)>
                {move || verdict_name(guess)}
            </button>
        }
    });
    view! { <div class="claim-guesses" role="group" aria-labelledby=row.heading_id()>{buttons.collect_view()}</div> }
}

/// The button that shows and hides the findings.
#[component]
fn Toggle(row: Row) -> impl IntoView {
    view! {
        <button
            class="button claim-toggle"
            node_ref=row.toggle_button
            aria-describedby=row.heading_id()
            aria-expanded=move || row.is_open().to_string()
            on:click=move |_| row.toggle()
        >
            {move || if row.is_open() { t!("claim-hide") } else { t!("claim-show") }}
        </button>
    }
}

/// How the guess fared, and the verdict. Tracks the language, the progress and the row.
fn outcome(row: Row) -> impl IntoView {
    let verdict = row.verdict();
    let name: &str = verdict.into();
    let is_understood = record::standing(&row.claim.id) == Some(Standing::Understood);
    let fared = match row.guess.get() {
        _ if is_understood => toned("toned tone-success", t!("claim-guessed-right")),
        Some(guess) => toned("toned tone-danger", t!("claim-guessed-wrong", guess = verdict_name(guess))),
        None => toned("muted", t!("claim-seen")),
    };
    view! {
        {fared}
        " "
        <strong class="chip" data-verdict=name>{t!("claim-answer", verdict = verdict_name(verdict))}</strong>
    }
}

fn toned(class: &'static str, text: String) -> impl IntoView {
    view! { <span class=class>{text}</span> }
}

/// Tracks the language.
fn verdict_name(verdict: Verdict) -> String {
    let name: &str = verdict.into();
    t!(format!("verdict-{name}"))
}
