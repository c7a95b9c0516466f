//! A file in the page: its layout figure or, on another tab, its bytes in hex. What is picked in one is so in the other.
//!
//! The hex draws only the rows in view, and the library works out the fields of those rows alone, so a file of any size
//! costs the same to browse. Nothing can be edited here.

mod card;
mod hex;
mod scroller;
mod viewer;

use leptos::prelude::*;
use strum::IntoEnumIterator;

pub use self::viewer::{Mode, Viewer};
use crate::{
    figure::{FigureView, LiveFigure},
    i18n::{live, t, with_words},
    markup,
};
use durascope::figure::Act;

/// A file, which fills its parent.
#[component]
pub fn ByteViewer(
    viewer: Viewer,
    /// The viewer's figure.
    figure: LiveFigure,
    /// Whether to show only the heading, since something else is to go under it.
    #[prop(optional, into)]
    is_folded: Signal<bool>,
    /// The controls in its heading.
    children: Children,
) -> impl IntoView {
    let is_hex = Memo::new(move |_| viewer.mode.get() == Mode::Hex && !is_folded.get());
    let has_bytes = Memo::new(move |_| viewer.figure.with(|figure| !figure.outline().bytes.is_empty()));
    let remark = Memo::new(move |_| with_words(|words| viewer.figure.read().remark(words)));

    // Only the reader's own choices are read out, or a busy server would never let them finish a sentence.
    let announcement = RwSignal::new(String::new());
    let on_act = Callback::new(move |act| {
        let Act::PickBlocks(pick) = act else { return };
        viewer.pick(pick);
        let explanation = untrack(|| with_words(|words| viewer.figure.read().explanation(words)));
        announcement.set(explanation.map(|it| markup::plain(&it.paragraphs.join(" "))).unwrap_or_default());
    });

    view! {
        <div class="bytes" class:only-heading=move || is_hex.get() || is_folded.get() class:folded=is_folded>
            <FigureView figure on_act>{children()}</FigureView>
            <p class="visually-hidden" role="status">{announcement}</p>
            <Show when=move || is_hex.get()>
                {move || remark.get().map(|remark| view! { <p class="empty">{remark}</p> })}
                <Show when=move || has_bytes.get()>
                    <div class="bytes-panes">
                        <hex::Hex viewer />
                        <card::Card viewer />
                    </div>
                </Show>
            </Show>
        </div>
    }
}

/// The two tabs: Layout and Hex.
#[component]
pub fn ModeTabs(mode: RwSignal<Mode>) -> impl IntoView {
    let tab = move |own: Mode| {
        let name: &str = own.into();
        view! {
            <button data-mode=name aria-pressed=move || (mode.get() == own).to_string() on:click=move |_| mode.set(own)>
                {move || t!(format!("layout-mode-{name}"))}
            </button>
        }
    };
    view! { <div class="modes" role="group" aria-label=live("layout-mode")>{Mode::iter().map(tab).collect_view()}</div> }
}
