//! A write's chip in the console, with the colour and symbol of the safest place that it has reached. Figures draw theirs.

use leptos::prelude::*;

use super::Session;
use crate::i18n::t;
use durascope::{Place, internal::WritePlaces};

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
) -> impl IntoView {
    let session = expect_context::<Session>();
    let Places(places) = expect_context();
    let look = Memo::new(move |_| Look::of(places.read().place_of(number)));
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
            {format!("#{number} ")}
            <span class="visually-hidden">{place_name}</span>
        </button>
    }
}
