//! Chips: the small labels that stand for a write, or for a condition of the machine.
//!
//! A write is drawn the same wherever it is, with the colour and symbol of the safest place that it has reached.

use leptos::prelude::*;

use super::Session;
use crate::i18n::t;
use durascope::{Place, internal::WritePlaces, view::Held};

/// Where every write is. It is in the context of every panel, so that it is worked out once for all chips.
#[derive(Clone, Copy)]
pub struct Places(pub Memo<WritePlaces>);

/// How a chip shows where its write is.
#[derive(Clone, Copy, PartialEq)]
struct Look {
    class: &'static str,
    /// The message that names the place.
    title_key: &'static str,
}

impl Look {
    fn of(place: Place) -> Look {
        match place {
            Place::Lost => Look { class: "lost", title_key: "place-lost" },
            Place::PageCache => Look { class: "in-cache", title_key: "place-cache" },
            Place::Disk => Look { class: "on-disk", title_key: "place-disk" },
            _ => Look { class: "in-memory", title_key: "place-memory" },
        }
    }
}

/// One write. Clicking it highlights the write in every panel, and clicking again lets it go.
#[component]
pub fn WriteChip(
    /// Writes are numbered from 1 as they run.
    number: u64,
    /// Whether it shows only the number, without the command.
    #[prop(into)]
    bare: Signal<bool>,
) -> impl IntoView {
    let session = expect_context::<Session>();
    let Places(places) = expect_context();
    let look = Memo::new(move |_| Look::of(places.read().place_of(number)));
    let command = session.memo(move |lab| {
        let write = lab.write(number)?;
        if bare.get() { None } else { Some(write.command.clone()) }
    });
    let place_name = move || t!(look.get().title_key);
    let is_selected = move || session.selection.read().write == Some(number);
    let toggle = move |_| {
        if is_selected() {
            session.selection.set(Default::default());
        } else {
            session.select_write(number);
        }
    };
    view! {
        <button
            class=move || format!("chip mono write {}", look.get().class)
            data-write=number
            aria-pressed=move || is_selected().to_string()
            title=place_name
            on:click=toggle
        >
            {move || format!("#{number} {}", command.get().unwrap_or_default())}
            <span class="visually-hidden">{place_name}</span>
        </button>
    }
}

/// The newest writes in a buffer or a file, newest first.
#[component]
pub fn Chips(
    /// The writes.
    #[prop(into)]
    held: Signal<Held>,
    /// An ellipsis stands for any more than this.
    max_shown: usize,
    /// Only this many of the newest show their commands.
    max_named: usize,
) -> impl IntoView {
    let newest = move |count: usize| held.read().writes.iter().rev().take(count).copied().collect::<Vec<u64>>();
    let chip = move |number: u64| {
        let bare = Signal::derive(move || !newest(max_named).contains(&number));
        view! { <WriteChip number bare /> }
    };
    let has_more = move || held.with(|held| held.has_more || held.writes.len() > max_shown);
    view! {
        <div class="chips">
            <For each=move || newest(max_shown) key=|number| *number children=chip />
            {move || has_more().then_some("…")}
        </div>
    }
}

/// A chip for each way in which the machine is out of the ordinary. `tone` is the class that colours them, and a text
/// is `None` if that condition does not hold.
pub fn conditions(tone: &str, texts: &[Option<String>]) -> AnyView {
    let chip = |text: &String| view! { <span class=format!("chip condition {tone}")>{text.clone()}</span> };
    texts.iter().flatten().map(chip).collect_view().into_any()
}
