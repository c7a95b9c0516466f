//! The fields, as a tree.
//!
//! It is drawn as a flat list, with each row indented by its depth, so that only the rows in view need exist. The
//! focus stays on the list, and `aria-activedescendant` tells a screen reader which row is selected.

use std::{
    collections::BTreeSet,
    sync::atomic::{AtomicUsize, Ordering},
};

use leptos::{ev, prelude::*};

use super::{scroller::Scroller, viewer::Viewer, wording};
use crate::i18n::live;
use durascope::inspect::{
    browse::{Node, Path},
    name,
    rows::Rows,
};

/// Counts trees, to keep the ids of rows apart when a page has several.
static TREES: AtomicUsize = AtomicUsize::new(0);

/// Whether a node's children are shown.
#[derive(Clone, Copy, PartialEq)]
enum Fold {
    /// It has none.
    Leaf,
    Open,
    Closed,
}

impl Fold {
    /// The value of `aria-expanded`, which a leaf must not have.
    fn aria_expanded(self) -> Option<&'static str> {
        match self {
            Fold::Leaf => None,
            Fold::Open => Some("true"),
            Fold::Closed => Some("false"),
        }
    }
}

/// What is to be done with a node. Each of these selects it.
#[derive(Clone, Copy)]
enum Action {
    Select,
    Open,
    Close,
}

impl Action {
    /// The action that opens a closed node and closes an open one.
    fn toggling(fold: Fold) -> Action {
        match fold {
            Fold::Leaf => Action::Select,
            Fold::Open => Action::Close,
            Fold::Closed => Action::Open,
        }
    }
}

/// One node, ready to be drawn.
#[derive(Clone, PartialEq)]
struct Row {
    path: Path,
    title: wording::Title,
    summary: String,
    /// The name of its colour.
    tint: &'static str,
    fold: Fold,
    is_selected: bool,
}

/// Which node is in which row, and how the user moves about in them.
#[derive(Clone, Copy)]
struct TreeState {
    /// This tree's number among [`TREES`].
    number: usize,
    viewer: Viewer,
    scroller: Scroller,
    /// The nodes that the user opened, and those above the selection.
    open: Memo<BTreeSet<Path>>,
    rows: Memo<Rows>,
    selected_row: Memo<Option<usize>>,
}

impl TreeState {
    fn new(viewer: Viewer) -> TreeState {
        let scroller = Scroller::new();
        let selected_path = Memo::new(move |_| viewer.with_selection(|selection| selection.path.clone()));
        let open = Memo::new(move |_| {
            let path = selected_path.get().unwrap_or_default();
            let mut open = viewer.opened();
            for length in 1..path.len() {
                open.insert(path[..length].to_vec());
            }
            open
        });
        let rows = Memo::new(move |_| Rows::new(&viewer.outline(), &open.read()));
        let selected_row = Memo::new(move |_| rows.read().row(&selected_path.get()?));
        TreeState { number: TREES.fetch_add(1, Ordering::Relaxed), viewer, scroller, open, rows, selected_row }
    }

    /// From here on, scrolls to the selection whenever it moves.
    fn follow_selection(self) {
        Effect::new(move || {
            self.viewer.track_moves();
            self.scroller.track_layout();
            // Untracked, or the user's own scrolling would bring it back.
            untrack(|| {
                if let Some(index) = self.selected_row.get() {
                    self.scroller.show(index..index + 1);
                }
            });
        });
    }

    fn row_id(self, index: usize) -> String {
        format!("field-{}-{index}", self.number)
    }

    /// The id of the selected row, if that row is drawn. Tracked.
    fn active_id(self) -> Option<String> {
        let index = self.selected_row.get()?;
        self.scroller.visible().contains(&index).then(|| self.row_id(index))
    }

    /// The row at `index`, if there are that many. Tracked.
    fn row(self, index: usize) -> Option<Row> {
        let outline = self.viewer.outline();
        let path = self.rows.read().path(index)?;
        let node = Node::at(&outline, &path)?;
        let fold = if node.is_leaf() {
            Fold::Leaf
        } else if self.open.read().contains(&path) {
            Fold::Open
        } else {
            Fold::Closed
        };
        Some(Row {
            title: wording::title(&outline, &node),
            summary: wording::summary(&outline, &node),
            tint: name(node.tint(&path)),
            fold,
            is_selected: self.selected_row.get() == Some(index),
            path,
        })
    }

    /// Selects the node at `path`, and opens or closes it if `action` says so.
    fn act(self, action: Action, path: Path) {
        // What is open only because of the selection must not close while the user walks the tree.
        let mut opened = self.open.get();
        match action {
            Action::Select => {}
            Action::Open => _ = opened.insert(path.clone()),
            Action::Close => opened.retain(|other| !other.starts_with(&path)),
        }
        self.viewer.set_opened(opened);
        self.viewer.choose_node(path);
    }

    /// Selects the row that is `distance` below the selected one, or the nearest that there is.
    fn move_by(self, distance: isize) {
        let is_arrow = distance.unsigned_abs() <= 1;
        let target = match self.selected_row.get() {
            Some(index) => index.saturating_add_signed(distance),
            // With nothing selected yet, an arrow selects the first row in view.
            None if is_arrow => self.scroller.visible().start,
            None => 0usize.saturating_add_signed(distance),
        };
        let last = self.rows.read().count.saturating_sub(1);
        let path = self.rows.read().path(target.min(last));
        if let Some(path) = path {
            self.act(Action::Select, path);
        }
    }

    /// Moves, opens or closes, with the keys that are usual in a tree.
    fn on_key(self, event: ev::KeyboardEvent) {
        // These belong to the browser, which goes back and forward with them.
        if event.alt_key() || event.meta_key() {
            return;
        }
        let selected = self.selected_row.get().and_then(|index| self.row(index));
        let fold = selected.as_ref().map_or(Fold::Leaf, |row| row.fold);
        let path = selected.map(|row| row.path).unwrap_or_default();
        let page = self.scroller.page_step();
        match (event.key().as_str(), fold) {
            ("ArrowUp", _) => self.move_by(-1),
            ("ArrowDown", _) | ("ArrowRight", Fold::Open) => self.move_by(1),
            ("PageUp", _) => self.move_by(-page),
            ("PageDown", _) => self.move_by(page),
            ("Home", _) => self.move_by(isize::MIN),
            ("End", _) => self.move_by(isize::MAX),
            ("ArrowRight" | "Enter" | " ", Fold::Closed) => self.act(Action::Open, path),
            ("ArrowLeft" | "Enter" | " ", Fold::Open) => self.act(Action::Close, path),
            ("ArrowLeft", _) if path.len() > 1 => {
                let parent = path[..path.len() - 1].to_vec();
                self.act(Action::Select, parent);
            }
            // These have nothing to do here, but must not scroll or reach the page's shortcuts.
            ("ArrowLeft" | "ArrowRight" | " ", _) => {}
            _ => return,
        }
        event.prevent_default();
        event.stop_propagation();
    }
}

/// The file's sections, records and fields.
#[component]
pub fn Tree(viewer: Viewer) -> impl IntoView {
    let tree = TreeState::new(viewer);
    tree.follow_selection();

    let row_count = Memo::new(move |_| tree.rows.read().count);
    let row = move |index: usize| {
        // A memo, so that a change elsewhere in the file or the selection does not redraw this row.
        let row = Memo::new(move |_| tree.row(index));
        (move || row.get().map(|row| row_view(tree, index, row))).into_any()
    };

    let scroller = tree.scroller;
    let element = scroller.element();
    view! {
        <div
            class="scroller bytes-tree"
            node_ref=element
            role="tree"
            tabindex="0"
            aria-label=live("bytes-tree")
            aria-activedescendant=move || tree.active_id()
            on:scroll=move |_| scroller.on_scroll()
            on:wheel=move |event| scroller.on_wheel(event)
            on:keydown=move |event| tree.on_key(event)
        >
            {scroller.rows(row_count, row)}
        </div>
    }
}

/// One row: the triangle that opens and closes it, its title and its summary.
fn row_view(tree: TreeState, index: usize, row: Row) -> impl IntoView {
    let Row { path, title, summary, tint, fold, is_selected } = row;
    let level = path.len();
    let press_triangle = {
        let path = path.clone();
        move |event: ev::MouseEvent| {
            event.stop_propagation();
            tree.act(Action::toggling(fold), path.clone());
        }
    };
    // The first click on an open node leaves it open, so that it can be read about without closing.
    let action = if fold == Fold::Open && !is_selected { Action::Open } else { Action::toggling(fold) };
    let press_row = move |_| tree.act(action, path.clone());
    view! {
        <div
            class=format!("tree-row tint-{tint}")
            id=tree.row_id(index)
            role="treeitem"
            aria-expanded=fold.aria_expanded()
            aria-selected=is_selected.to_string()
            style=format!("--level: {}", level - 1)
            on:click=press_row
        >
            <span class="tree-twist" on:click=press_triangle></span>
            <span class="tree-title" class:mono=title.is_data>{title.text}</span>
            <span class="tree-summary">{summary}</span>
        </div>
    }
    .attr("aria-level", level)
}
