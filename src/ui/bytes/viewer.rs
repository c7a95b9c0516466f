//! The state that the hex, the tree and the card share.
//!
//! Two parties select. The user *chooses*, in the hex or the tree. The page around the viewer *requests*, with a
//! [`Reveal`]. The viewer follows a request through changes of the file, until the user chooses something.

use std::{collections::BTreeSet, sync::Arc};

use leptos::prelude::*;

use super::{Reveal, Selected, selection::Selection};
use durascope::inspect::{
    Outline,
    browse::{self, Path},
};

/// One file and what is selected in it. They change together, so no path is ever read in the wrong file.
#[derive(Clone)]
pub struct Shown {
    /// The file.
    pub outline: Arc<Outline>,
    /// What is selected in it, if anything is.
    pub selection: Option<Selection>,
}

/// What the page around the viewer asks it to select.
pub struct Request<'a> {
    /// What is asked for, if anything is.
    pub reveal: Option<&'a Reveal>,
    /// Whether that differs from what was asked for the last time.
    pub is_new: bool,
}

/// A handle on the file, the selection and the open nodes of the tree.
#[derive(Clone, Copy)]
pub struct Viewer {
    shown: RwSignal<Shown>,
    /// Changes with the file only.
    outline: Memo<Arc<Outline>>,
    /// Nodes that the user opened. Those above the selection are open too.
    opened: RwSignal<BTreeSet<Path>>,
    /// Fires when the selection should be scrolled into view.
    moved: Trigger,
    /// Whether the selection is the requested one, rather than the user's.
    is_following: StoredValue<bool>,
    on_select: Option<Callback<Selected>>,
}

/// Tells files apart by identity, since comparing their bytes would cost too much.
pub fn is_other_file(old: Option<&Arc<Outline>>, new: Option<&Arc<Outline>>) -> bool {
    old.map(Arc::as_ptr) != new.map(Arc::as_ptr)
}

impl Viewer {
    /// A viewer of `outline` with nothing selected. It tells `on_select` of each of the user's choices.
    pub fn new(outline: Arc<Outline>, on_select: Option<Callback<Selected>>) -> Viewer {
        let opened = browse::open_at_first(&outline);
        let shown = RwSignal::new(Shown { outline, selection: None });
        Viewer {
            shown,
            outline: Memo::new_with_compare(move |_| shown.with(|shown| shown.outline.clone()), is_other_file),
            opened: RwSignal::new(opened),
            moved: Trigger::new(),
            is_following: StoredValue::new(false),
            on_select,
        }
    }

    /// The file. It is tracked, and the selection is not.
    pub fn outline(self) -> Arc<Outline> {
        self.outline.get()
    }

    /// Lends the file and the selection to `read`. Both are tracked.
    pub fn with_shown<T>(self, read: impl FnOnce(&Shown) -> T) -> T {
        self.shown.with(read)
    }

    /// Lends the selection to `read`, if there is one. Tracked.
    pub fn with_selection<T>(self, read: impl FnOnce(&Selection) -> T) -> Option<T> {
        self.shown.with(|shown| shown.selection.as_ref().map(read))
    }

    /// The nodes that the user opened. Tracked.
    pub fn opened(self) -> BTreeSet<Path> {
        self.opened.get()
    }

    /// Replaces the set of nodes that the user opened.
    pub fn set_opened(self, paths: BTreeSet<Path>) {
        self.opened.set(paths);
    }

    /// Has the calling effect run again whenever the selection should be scrolled into view.
    pub fn track_moves(self) {
        self.moved.track();
    }

    /// Selects the node at `path` on the user's behalf.
    pub fn choose_node(self, path: Path) {
        let outline = self.outline.get_untracked();
        if let Some(selection) = Selection::of(&outline, path) {
            self.choose(&outline, selection);
        }
    }

    /// Selects the field that holds the byte at `offset` on the user's behalf.
    pub fn choose_byte(self, offset: usize) {
        let outline = self.outline.get_untracked();
        if let Some(selection) = Selection::revealing(&outline, &Reveal::Bytes(offset..offset + 1)) {
            self.choose(&outline, selection);
        }
    }

    fn choose(self, outline: &Outline, selection: Selection) {
        let key = selection.node.record().and_then(|record| outline.key(record));
        let key = key.map(|(db, key)| (db as usize, key.into_owned()));
        let selected = Selected { range: selection.range.clone(), key };
        self.is_following.set_value(false);
        self.shown.write().selection = Some(selection);
        self.moved.notify();
        if let Some(on_select) = self.on_select {
            on_select.run(selected);
        }
    }

    /// Takes up a changed file, a changed request, or both.
    pub fn update(self, outline: Arc<Outline>, request: Request) {
        let before = self.shown.get_untracked();
        // A file that gains its first key or command should not show it closed.
        if before.outline.sections.len() != outline.sections.len() {
            self.opened.write().extend(browse::open_at_first(&outline));
        }

        let selection = self.next_selection(&before, &outline, &request);
        let old_range = before.selection.map(|selection| selection.range);
        let new_range = selection.as_ref().map(|selection| selection.range.clone());
        let has_followed = self.is_following.get_value() && new_range != old_range;
        self.shown.set(Shown { outline, selection });
        if request.reveal.is_some() && (request.is_new || has_followed) {
            self.moved.notify();
        }
    }

    /// Settles what is to be selected in `outline`: what is requested, or else what was selected before.
    fn next_selection(self, before: &Shown, outline: &Arc<Outline>, request: &Request) -> Option<Selection> {
        if let Some(reveal) = request.reveal
            && (request.is_new || self.is_following.get_value())
        {
            let requested = Selection::revealing(outline, reveal);
            let is_echo = requested.as_ref().is_some_and(|requested| self.is_echo(before, outline, requested));
            if !is_echo {
                self.is_following.set_value(true);
                return requested;
            }
        }
        before.selection.as_ref()?.carried_over(&before.outline, outline)
    }

    /// Whether a request only repeats the user's choice.
    ///
    /// The lab answers a choice by asking for its key or its write. The user's choice is the more exact, so it stays.
    fn is_echo(self, before: &Shown, outline: &Arc<Outline>, requested: &Selection) -> bool {
        let Some(chosen) = &before.selection else { return false };
        let is_users = !self.is_following.get_value();
        is_users && Arc::ptr_eq(&before.outline, outline) && requested.covers(chosen)
    }
}
