//! Chips. A write is drawn the same wherever it is, with the colour and symbol of the safest place it has reached.

use leptos::prelude::*;

use super::{Session, words};
use crate::{
    i18n::t,
    reactive::{For, Memo},
};
use durascope::{internal::WritePlaces, view::Held};

/// In the context of every panel.
#[derive(Clone, Copy)]
pub struct Places(pub Memo<WritePlaces>);

#[component]
pub fn WriteChip(number: u64, #[prop(into)] bare: Signal<bool>) -> impl IntoView {
    let (session, Places(places)) = (expect_context::<Session>(), expect_context());
    let place = Memo::new(move |_| words::place(places.read().of(number)));
    let command = session.memo(move |lab| {
        lab.world.master.host.ledger.write(number).filter(|_| !bare.get()).map(|write| write.command.clone())
    });
    let selected = move || session.selection.read().write == Some(number);
    let toggle =
        move |_| if selected() { session.selection.set(Default::default()) } else { session.select_write(number) };
    view! {
        <button
            class=move || format!("chip mono write {}", place.get().0)
            data-write=number
            aria-pressed=move || selected().to_string()
            title=move || t!(place.get().1)
            on:click=toggle
        >
            {move || format!("#{number} {}", command.get().unwrap_or_default())}
            <span class="visually-hidden">{move || t!(place.get().1)}</span>
        </button>
    }
}

/// A chip for each way in which the machine is out of the ordinary.
pub fn conditions(tone: &str, texts: &[Option<String>]) -> AnyView {
    let chip = |text: &String| view! { <span class=format!("chip condition {tone}")>{text.clone()}</span> };
    texts.iter().flatten().map(chip).collect_view().into_any()
}

/// The newest `most` of the writes, newest first. Only the first `named` show their commands.
#[component]
pub fn Chips(#[prop(into)] held: Signal<Held>, most: usize, named: usize) -> impl IntoView {
    let is_bare = move |number: u64| !held.read().writes.iter().rev().take(named).any(|&other| other == number);
    let newest = move || held.read().writes.iter().rev().take(most).copied().collect::<Vec<u64>>();
    view! {
        <div class="chips">
            <For each=newest key=|number| *number let:number><WriteChip number bare=Signal::derive(move || is_bare(number)) /></For>
            {move || held.with(|held| held.has_more || held.writes.len() > most).then_some("…")}
        </div>
    }
}
