//! The byte viewer: hex and a tree of fields that select each other, and a card that explains the selection.

mod card;
mod hex;
mod scroller;
mod tree;
pub mod wording;

use std::{collections::BTreeSet, ops::Range, sync::Arc};

use leptos::prelude::*;

use super::{
    i18n::live,
    reactive::{Memo, effect_with},
};
use durascope::inspect::{
    Outline,
    browse::{self, Node, Path, Unpacked},
};

/// Something for the viewer to scroll to and select.
#[derive(Clone, Debug, PartialEq)]
pub enum Reveal {
    Bytes(Range<usize>),
    Key {
        db: usize,
        key: Vec<u8>,
    },
    /// The whole key or command that holds this byte.
    Record(usize),
}

/// What the user selected.
#[derive(Clone, Debug, PartialEq)]
pub struct Selected {
    pub range: Range<usize>,
    /// The database and key, if the range is within one key's record.
    pub key: Option<(usize, Vec<u8>)>,
}

#[derive(Clone, Debug, PartialEq)]
struct Selection {
    path: Path,
    node: Node,
    /// The highlighted bytes. A revealed range can be more than the node's own.
    range: Range<usize>,
    /// The byte from which the arrow keys move.
    caret: usize,
    unpacked: Option<Unpacked>,
}

impl Selection {
    fn of(outline: &Outline, path: Path) -> Option<Selection> {
        let node = Node::at(outline, &path)?;
        let range = node.range(outline);
        Some(Selection { caret: range.start, unpacked: node.unpacked(outline), path, node, range })
    }

    fn revealing(outline: &Outline, reveal: &Reveal) -> Option<Selection> {
        let range = match reveal {
            Reveal::Bytes(range) => range.start..range.end.min(outline.bytes.len()),
            Reveal::Record(offset) => outline.range(outline.record_at(*offset)?),
            Reveal::Key { db, key } => outline.range(outline.find_key(*db as u64, key)?),
        };
        let found = Selection::of(outline, browse::path_to(outline, range.clone())?)?;
        Some(Selection {
            caret: range.start,
            range: if range.end > found.range.end { range } else { found.range.clone() },
            ..found
        })
    }
}

/// One file and what is selected in it. They change together, so no path is ever read in the wrong file.
#[derive(Clone, Default)]
struct Shown {
    outline: Arc<Outline>,
    selection: Option<Selection>,
}

/// What the three parts share.
#[derive(Clone, Copy)]
struct Viewer {
    shown: RwSignal<Shown>,
    /// Changes with the file only.
    outline: Memo<Arc<Outline>>,
    /// Nodes that the user opened. Those above the selection are open too.
    opened: RwSignal<BTreeSet<Path>>,
    /// Fires when the selection should be scrolled into view.
    moved: Trigger,
    /// Whether the selection is the revealed one, rather than the user's.
    follows: StoredValue<bool>,
    on_select: Option<Callback<Selected>>,
}

impl Viewer {
    fn selection<T>(self, read: impl FnOnce(&Selection) -> T) -> Option<T> {
        self.shown.with(|shown| shown.selection.as_ref().map(read))
    }

    /// Selects on the user's behalf.
    fn choose(self, find: impl FnOnce(&Outline) -> Option<Selection>) {
        let outline = self.outline.get_untracked();
        let Some(selection) = find(&outline) else { return };
        let key = selection.node.record().and_then(|record| outline.key(record));
        let selected =
            Selected { range: selection.range.clone(), key: key.map(|(db, key)| (db as usize, key.into_owned())) };
        self.follows.set_value(false);
        self.shown.write().selection = Some(selection);
        self.moved.notify();
        if let Some(on_select) = self.on_select {
            on_select.run(selected);
        }
    }

    fn choose_byte(self, offset: usize) {
        self.choose(|outline| Selection::revealing(outline, &Reveal::Bytes(offset..offset + 1)));
    }

    /// Takes up a changed file, a changed request, or both.
    fn follow(self, outline: Arc<Outline>, reveal: Option<&Reveal>, is_new_request: bool) {
        let Shown { outline: old, selection: before } = self.shown.get_untracked();
        let carried = || {
            let before = before.as_ref()?;
            let now = Selection::of(&outline, browse::carry_over(&old, &outline, &before.path)?)?;
            Some(Selection { caret: if now.range.contains(&before.caret) { before.caret } else { now.caret }, ..now })
        };
        // The lab answers a selection by asking for its key or its write. The user's choice is the more exact.
        let is_echo = |asked: &Selection| {
            let within =
                |before: &Selection| asked.range.start <= before.range.start && before.range.end <= asked.range.end;
            !self.follows.get_value() && Arc::ptr_eq(&old, &outline) && before.as_ref().is_some_and(within)
        };
        let asked = reveal
            .filter(|_| is_new_request || self.follows.get_value())
            .map(|reveal| Selection::revealing(&outline, reveal));
        let selection = match asked {
            Some(asked) if !asked.as_ref().is_some_and(is_echo) => {
                self.follows.set_value(true);
                asked
            }
            _ => carried(),
        };
        let range = |selection: &Option<Selection>| selection.as_ref().map(|selection| selection.range.clone());
        let moved = is_new_request || (self.follows.get_value() && range(&selection) != range(&before));
        self.shown.set(Shown { outline, selection });
        if moved && reveal.is_some() {
            self.moved.notify();
        }
    }
}

/// Fills the height of its parent: one column when narrow, two from about 46rem.
#[component]
pub fn ByteViewer(
    /// When it changes, the selection stays on the same key, or else in the same place.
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
    #[prop(optional, into)] on_select: Option<Callback<Selected>>,
) -> impl IntoView {
    let differs = |old: &Arc<Outline>, new: &Arc<Outline>| !Arc::ptr_eq(old, new);
    let given = Memo::new_with_compare(move |_| outline.get(), differs);
    let shown = RwSignal::new(Shown { outline: given.get_untracked(), selection: None });
    let viewer = Viewer {
        shown,
        outline: Memo::new_with_compare(move |_| shown.with(|shown| shown.outline.clone()), differs),
        opened: RwSignal::new(browse::open_at_first(&given.get_untracked())),
        moved: Trigger::new(),
        follows: StoredValue::new(false),
        on_select,
    };
    let reveal = Memo::new(move |_| reveal.get());
    effect_with(move |last: Option<Option<Reveal>>| {
        let (outline, reveal) = (given.get(), reveal.get());
        if shown.with_untracked(|shown| shown.outline.sections.len() != outline.sections.len()) {
            viewer.opened.write().extend(browse::open_at_first(&outline));
        }
        viewer.follow(outline, reveal.as_ref(), last.flatten() != reveal);
        reveal
    });
    let is_empty = Memo::new(move |_| viewer.outline.with(|outline| outline.bytes.is_empty()));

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
