//! A trial restart in the page: running it a slice at a time, and showing the keys that it changes.
//!
//! The functions that draw look their messages up at once. Call them in a closure, which then follows the language.

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use super::words;
use crate::{i18n::t, markup::verbatim, pacer::for_a_slice, pool::pool, rich::Rich};
use durascope::{
    Caveat, KeyChanges, KeyList, KeyName, Rehearsal, Restart,
    internal::{Claim, Db},
};

/// A line names this many keys. More would bury the count.
const MAX_KEYS_SHOWN: usize = 12;

/// What keeps an unfinished rehearsal going. Dropping it stops the rehearsal and gives its room back.
struct Pending {
    _next_slice: Timeout,
    _memory: Claim,
}

/// The outcome of whichever rehearsal is given, or `None` while it is being worked out. `rehearsal` is tracked.
pub fn outcome_of(rehearsal: impl Fn() -> Option<Rehearsal> + 'static) -> Memo<Option<Restart>> {
    let outcome = RwSignal::new(None::<Restart>);
    let next_slice = Trigger::new();
    // The effect keeps what it returns only until it runs again, so a rehearsal that is no longer wanted stops.
    Effect::new(move |_: Option<Option<Pending>>| {
        next_slice.track();
        let Some(rehearsal) = rehearsal() else {
            outcome.set(None);
            return None;
        };
        if let Some(restart) = run_for_a_slice(&rehearsal) {
            outcome.set(Some(restart));
            return None;
        }
        outcome.set(None);
        Some(Pending {
            _next_slice: Timeout::new(0, move || next_slice.notify()),
            _memory: pool().reserve(rehearsal.held_bytes()),
        })
    });
    Memo::new(move |_| outcome.get())
}

/// `None` if the slice of time ended before the rehearsal did.
fn run_for_a_slice(rehearsal: &Rehearsal) -> Option<Restart> {
    let mut restart = None;
    for_a_slice(|| {
        restart = rehearsal.step();
        restart.is_none()
    });
    restart
}

/// A caveat in a few words.
pub fn caveat_label(caveat: &Caveat) -> String {
    words::say(&format!("caveat-{}", <&str>::from(caveat)), caveat)
}

/// What a restart finds, and why if the lost writes do not explain it. `restart` is `None` while it is being tried.
pub fn restart_view(restart: Option<&Restart>, caveats: &[Caveat]) -> AnyView {
    let Some(restart) = restart else {
        return view! { <p class="small muted">{t!("restart-working")}</p> }.into_any();
    };
    let finding = match restart {
        Restart::Loaded { keys, .. } => keys_view(keys).into_any(),
        Restart::Refused { log, .. } => {
            let text = t!("restart-refused", log = verbatim(log));
            view! { <p class="callout tone-danger small" data-refuses><Rich text /></p> }.into_any()
        }
        _ => ().into_any(),
    };
    let reasons = restart.is_surprising().then(|| caveats_view(caveats));
    view! { <div class="stack restart">{finding}{reasons}</div> }.into_any()
}

/// The sentences that say what else has happened. Nothing is drawn if there are none.
fn caveats_view(caveats: &[Caveat]) -> impl IntoView + use<> {
    if caveats.is_empty() {
        return None;
    }
    let sentence = |caveat: &Caveat| {
        let name: &str = caveat.into();
        let text = words::say(&format!("caveat-{name}.long"), caveat);
        view! { <p data-caveat=name><Rich text /></p> }
    };
    let sentences = caveats.iter().map(sentence).collect_view();
    Some(view! { <div class="callout tone-warning small stack">{sentences}</div> })
}

/// How the keys after a restart differ from those that were in memory.
fn keys_view(keys: &KeyChanges) -> impl IntoView + use<> {
    let lines =
        [key_line("lost", &keys.lost), key_line("changed", &keys.changed), key_line("came-back", &keys.came_back)];
    let all_same =
        (keys.count() == 0).then(|| view! { <p class="small">{t!("restart-same", count = keys.unchanged)}</p> });
    view! { <div class="stack" data-lost-keys=keys.lost.count>{lines}{all_same}</div> }
}

/// The keys that met one `fate`, counted, and the first few by name. Nothing is drawn if there are none.
fn key_line(fate: &'static str, list: &KeyList) -> impl IntoView + use<> {
    if list.count == 0 {
        return None;
    }
    let chip = |key: &KeyName| {
        let name = words::key(&(Db(key.db), key.name.clone()));
        view! { <span class="chip mono">{name}</span> }
    };
    let shown = &list.named[..list.named.len().min(MAX_KEYS_SHOWN)];
    let others = list.count - shown.len() as u64;
    Some(view! {
        <p class="key-line small" data-keys=fate>
            <span><Rich text=t!(format!("restart-{fate}"), count = list.count) /></span>
            {shown.iter().map(chip).collect_view()}
            {(others > 0).then(|| t!("restart-others", count = others))}
        </p>
    })
}
