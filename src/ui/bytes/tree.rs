//! The fields, as a tree.

use std::{
    collections::BTreeSet,
    sync::atomic::{AtomicUsize, Ordering},
};

use leptos::{ev, prelude::*};

use super::{Selection, Viewer, scroller::Scroller, wording};
use crate::{
    i18n::live,
    reactive::{Memo, effect},
};
use durascope::inspect::{
    browse::{Node, Path},
    name,
    rows::Rows,
};

/// Keeps the ids of rows apart when a page has several trees.
static TREES: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, PartialEq)]
struct Row {
    path: Path,
    title: wording::Title,
    summary: String,
    tint: &'static str,
    /// `None` for a leaf.
    is_open: Option<bool>,
    is_selected: bool,
}

#[component]
pub(super) fn Tree(viewer: Viewer) -> impl IntoView {
    let (scroller, tree) = (Scroller::new(), TREES.fetch_add(1, Ordering::Relaxed));
    let selected = Memo::new(move |_| viewer.selection(|selection| selection.path.clone()));
    let open = Memo::new(move |_| {
        let path = selected.get().unwrap_or_default();
        viewer
            .opened
            .get()
            .into_iter()
            .chain((1..path.len()).map(|length| path[..length].to_vec()))
            .collect::<BTreeSet<_>>()
    });
    let rows = Memo::new(move |_| Rows::new(&viewer.outline.read(), &open.read()));
    let selected_row = Memo::new(move |_| rows.read().row(&selected.get()?));
    effect(move || {
        viewer.moved.track();
        scroller.is_measured.track();
        untrack(|| selected_row.get().into_iter().for_each(|row| scroller.show(row..row + 1)));
    });

    // What is open only because of the selection must not close while the user walks the tree.
    let choose = move |path: Path, is_open: Option<bool>| {
        let mut opened = open.get();
        match is_open {
            Some(true) => _ = opened.insert(path.clone()),
            Some(false) => opened.retain(|other| !other.starts_with(&path)),
            None => {}
        }
        viewer.opened.set(opened);
        viewer.choose(|outline| Selection::of(outline, path));
    };
    let describe = move |index: usize| {
        let (outline, path) = (viewer.outline.get(), rows.read().path(index)?);
        let node = Node::at(&outline, &path)?;
        Some(Row {
            title: wording::title(&outline, &node),
            summary: wording::summary(&outline, &node),
            tint: name(node.tint(&path)),
            is_open: (!node.is_leaf()).then(|| open.read().contains(&path)),
            is_selected: selected_row.get() == Some(index),
            path,
        })
    };
    let row = move |index: usize| {
        let row = Memo::new(move |_| describe(index));
        let draw = move |Row { path, title, summary, tint, is_open, is_selected }| {
            let level = path.len();
            // The first click on an open node only selects it, so that it can be read about without closing.
            let toggled = is_open.map(|is_open| !is_open || !is_selected);
            let twisted = path.clone();
            let twist = move |event: ev::MouseEvent| {
                event.stop_propagation();
                choose(twisted.clone(), is_open.map(|is_open| !is_open));
            };
            view! {
                <div
                    class=format!("tree-row tint-{tint}")
                    id=format!("field-{tree}-{index}")
                    role="treeitem"
                    aria-expanded=is_open.map(|is_open| is_open.to_string())
                    aria-selected=is_selected.to_string()
                    style=format!("--level: {}", level - 1)
                    on:click=move |_| choose(path.clone(), toggled)
                >
                    <span class="tree-twist" on:click=twist></span>
                    <span class="tree-title" class:mono=title.is_data>{title.text}</span>
                    <span class="tree-summary">{summary}</span>
                </div>
            }
            .attr("aria-level", level)
        };
        (move || row.get().map(draw)).into_any()
    };
    let step = move |event: ev::KeyboardEvent| {
        let here = selected_row.get().and_then(describe);
        let (is_open, path) = here.map_or((None, Vec::new()), |row| (row.is_open, row.path));
        let page = (scroller.page() as isize - 1).max(1);
        let go = |distance: isize| {
            let from = selected_row.get().or((distance.unsigned_abs() > 1).then_some(0));
            let index = from.map_or(scroller.visible().start, |row| row.saturating_add_signed(distance));
            let target = rows.with(|rows| rows.path(index.min(rows.count.saturating_sub(1))));
            target.into_iter().for_each(|path| choose(path, None));
        };
        match (event.key().as_str(), is_open) {
            _ if event.alt_key() || event.meta_key() => return,
            ("ArrowUp", _) => go(-1),
            ("ArrowDown", _) | ("ArrowRight", Some(true)) => go(1),
            ("PageUp", _) => go(-page),
            ("PageDown", _) => go(page),
            ("Home", _) => go(isize::MIN),
            ("End", _) => go(isize::MAX),
            ("ArrowRight" | "Enter" | " ", Some(false)) => choose(path, Some(true)),
            ("ArrowLeft" | "Enter" | " ", Some(true)) => choose(path, Some(false)),
            ("ArrowLeft", _) if path.len() > 1 => choose(path[..path.len() - 1].to_vec(), None),
            ("ArrowLeft" | "ArrowRight" | " ", _) => {}
            _ => return,
        }
        event.prevent_default();
        event.stop_propagation();
    };
    let active = move || {
        selected_row.get().filter(|row| scroller.visible().contains(row)).map(|row| format!("field-{tree}-{row}"))
    };

    view! {
        <div
            class="scroller bytes-tree"
            node_ref=scroller.element
            role="tree"
            tabindex="0"
            aria-label=live("bytes-tree")
            aria-activedescendant=active
            on:scroll=move |_| scroller.on_scroll()
            on:wheel=move |event| scroller.on_wheel(event)
            on:keydown=step
        >
            {scroller.rows(Memo::new(move |_| rows.read().count), row)}
        </div>
    }
}
