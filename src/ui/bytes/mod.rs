//! The byte viewer: hex and a tree of fields that select each other, and a card that explains the selection.
//!
//! The three parts share a [`Viewer`]. Both lists draw only the rows in view, and the library works out the fields of
//! those rows alone, so a file of any size costs the same to browse. Nothing can be edited here.

mod card;
mod hex;
mod scroller;
mod selection;
mod tree;
mod viewer;
pub mod wording;

use std::{ops::Range, sync::Arc};

use leptos::prelude::*;

use super::i18n::live;
use durascope::inspect::Outline;
use viewer::{Request, Viewer, is_other_file};

/// Something for the viewer to scroll to and select.
#[derive(Clone, Debug, PartialEq)]
pub enum Reveal {
    /// These bytes of the file.
    Bytes(Range<usize>),
    /// The record of this key in this database.
    Key { db: usize, key: Vec<u8> },
    /// The whole key or command that holds this byte.
    Record(usize),
}

/// What the user selected.
#[derive(Clone, Debug, PartialEq)]
pub struct Selected {
    /// The bytes, as offsets in the file.
    pub range: Range<usize>,
    /// The database and key, if the range is within one key's record.
    pub key: Option<(usize, Vec<u8>)>,
}

/// A file's bytes and fields. It fills the height of its parent: one column when narrow, two from about 46rem.
#[component]
pub fn ByteViewer(
    /// The file. When it changes, the selection stays on the same key, or else in the same place.
    #[prop(into)]
    outline: Signal<Arc<Outline>>,
    /// Acted on when its value changes, and followed through changes of the file until the user selects.
    #[prop(optional, into)]
    reveal: MaybeProp<Reveal>,
    /// How far a loader has read. It is marked and kept in view.
    #[prop(optional, into)]
    cursor: MaybeProp<usize>,
    /// The offset from which bytes are only in the page cache.
    #[prop(optional, into)]
    cached_from: MaybeProp<usize>,
    /// Told of what the user selects, but not of what is revealed.
    #[prop(optional, into)]
    on_select: Option<Callback<Selected>>,
) -> impl IntoView {
    let outline = Memo::new_with_compare(move |_| outline.get(), is_other_file);
    let reveal = Memo::new(move |_| reveal.get());
    let viewer = Viewer::new(outline.get_untracked(), on_select);
    Effect::new(move |last_reveal: Option<Option<Reveal>>| {
        let outline = outline.get();
        let reveal = reveal.get();
        let is_new = last_reveal.flatten() != reveal;
        viewer.update(outline, Request { reveal: reveal.as_ref(), is_new });
        reveal
    });
    let is_empty = Memo::new(move |_| viewer.outline().bytes.is_empty());

    view! {
        <div class="bytes">
            <Show when=move || !is_empty.get() fallback=|| view! { <p class="empty">{live("bytes-empty")}</p> }>
                <div class="bytes-panes">
                    <hex::Hex viewer cursor cached_from />
                    <tree::Tree viewer />
                    <card::Card viewer />
                </div>
            </Show>
        </div>
    }
}
