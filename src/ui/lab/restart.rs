//! A trial restart in the page: running it a slice at a time, and showing the keys that it changes.

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use super::words;
use crate::{
    i18n::t,
    markup::verbatim,
    pacer::for_a_slice,
    pool::pool,
    reactive::{Memo, effect_with},
    rich::Rich,
};
use durascope::{
    Caveat, KeyChanges, KeyList, Rehearsal, Restart,
    internal::{Claim, Db},
};

/// A line names this many keys. More would bury the count.
const MAX_KEYS_SHOWN: usize = 12;

/// The outcome of whichever rehearsal is given, or `None` while it is being worked out.
pub fn outcome_of(rehearsal: impl Fn() -> Option<Rehearsal> + 'static) -> Memo<Option<Restart>> {
    let outcome = RwSignal::new(None::<Restart>);
    let next_slice = Trigger::new();
    // The effect keeps the timer and the claim, so a rehearsal that is no longer wanted stops and gives its room back.
    effect_with(move |_: Option<Option<(Timeout, Claim)>>| {
        next_slice.track();
        let Some(rehearsal) = rehearsal() else {
            outcome.set(None);
            return None;
        };
        let mut restart = None;
        for_a_slice(|| {
            restart = rehearsal.step();
            restart.is_none()
        });
        let is_done = restart.is_some();
        outcome.set(restart);
        if is_done {
            return None;
        }
        Some((Timeout::new(0, move || next_slice.notify()), pool().reserve(rehearsal.held_bytes())))
    });
    Memo::new(move |_| outcome.get())
}

/// A caveat in a few words. Tracked.
pub fn caveat_label(caveat: &Caveat) -> String {
    words::say(&format!("caveat-{}", <&str>::from(caveat)), caveat, "")
}

/// The sentences that say what else has happened.
pub fn caveats_view(caveats: &[Caveat]) -> impl IntoView + use<> {
    let sentence = |caveat: &Caveat| {
        let name: &str = caveat.into();
        let text = words::say(&format!("caveat-{name}.long"), caveat, "");
        view! { <p data-caveat=name><Rich text /></p> }
    };
    let sentences = caveats.iter().map(sentence).collect_view();
    (!caveats.is_empty()).then(|| view! { <div class="callout tone-warning small stack">{sentences}</div> })
}

fn key_line(label: &'static str, list: &KeyList) -> impl IntoView + use<> {
    let chip = |key: &crate::KeyName| {
        let name = words::key(&(Db(key.db), key.name.clone()));
        view! { <span class="chip mono">{name}</span> }
    };
    let shown = &list.named[..list.named.len().min(MAX_KEYS_SHOWN)];
    let others = list.count - shown.len() as u64;
    (list.count > 0).then(|| {
        view! {
            <p class="key-line small" data-keys=label>
                <span><Rich text=t!(format!("restart-{label}"), count = list.count) /></span>
                {shown.iter().map(chip).collect_view()}
                {(others > 0).then(|| t!("restart-others", count = others))}
            </p>
        }
    })
}

fn keys_view(keys: &KeyChanges) -> impl IntoView + use<> {
    let lines =
        [key_line("lost", &keys.lost), key_line("changed", &keys.changed), key_line("came-back", &keys.came_back)];
    let same = (keys.count() == 0).then(|| view! { <p class="small">{t!("restart-same", count = keys.unchanged)}</p> });
    view! { <div class="stack" data-lost-keys=keys.lost.count>{lines}{same}</div> }
}

/// What a restart finds, and why if the lost writes do not explain it.
pub fn restart_view(restart: Option<&Restart>, caveats: &[Caveat]) -> AnyView {
    let Some(restart) = restart else {
        return view! { <p class="small muted">{t!("restart-working")}</p> }.into_any();
    };
    let finding = match restart {
        Restart::Loaded { keys, .. } => keys_view(keys).into_any(),
        Restart::Refused { log } => {
            let text = t!("restart-refused", log = verbatim(log));
            view! { <p class="callout tone-danger small" data-refuses><Rich text /></p> }.into_any()
        }
    };
    let reasons = restart.is_surprising().then(|| caveats_view(caveats));
    view! { <div class="stack restart">{finding}{reasons}</div> }.into_any()
}
