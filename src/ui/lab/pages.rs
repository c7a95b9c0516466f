//! The picture of memory: two page tables and the frames between them or, with many pages, a heat map.

use std::{collections::BTreeSet, fmt::Write};

use leptos::{ev, prelude::*};
use wasm_bindgen::JsCast;

use super::{Session, calm::calm};
use crate::{
    i18n::{live, t},
    reactive::{For, Memo},
    rich::Rich,
};
use durascope::{
    Lab,
    internal::{Cell, Frame, PageNumber, Picture},
    view::PageView,
};

/// The picture has room for at least this many frames, so that a copy does not make the rest move.
const FEWEST_COLUMNS: usize = 16;

#[component]
pub fn Pages(has_child: Signal<bool>) -> impl IntoView {
    let session = expect_context::<Session>();
    let is_heat = session.memo(Lab::has_many_pages);
    let of_key =
        session.memo(move |lab| session.selection.read().key.as_ref().map(|key| lab.pages_of(key)).unwrap_or_default());
    move || match is_heat.get() {
        true => heat_map(calm(session, Lab::memory_picture), of_key).into_any(),
        false => tables(session.memo(Lab::memory_picture), of_key, has_child).into_any(),
    }
}

/// A page, the column of its original frame, and that of its copy.
type Placed = (PageView, usize, Option<usize>);

fn place(picture: &Picture) -> Vec<Placed> {
    let Picture::Pages(pages) = picture else { return Vec::new() };
    let copies_before =
        |frame: Frame| pages.iter().filter(|page| page.is_copied() && page.parent.number < frame.number).count();
    let copy_column = |page: &PageView| page.is_copied().then(|| pages.len() + copies_before(page.parent));
    pages.iter().enumerate().map(|(column, page)| (*page, column, copy_column(page))).collect()
}

fn tables(picture: Memo<Picture>, of_key: Memo<BTreeSet<PageNumber>>, has_child: Signal<bool>) -> impl IntoView {
    let session = expect_context::<Session>();
    let placed = Memo::new(move |_| place(&picture.read()));
    let columns = Memo::new(move |_| {
        placed.with(|all| (all.len() + all.iter().filter(|page| page.2.is_some()).count().max(3)).max(FEWEST_COLUMNS))
    });
    // In a box one unit wide for each column and one high.
    let wires = move |pick: fn(&Placed) -> Option<(usize, usize)>| {
        move || {
            let wire = |(from, to): (usize, usize)| format!("M{from}.5 0C{from}.5 .9 {to}.5 .1 {to}.5 1");
            placed.read().iter().filter_map(pick).map(wire).collect::<String>()
        }
    };
    let view_box = move || format!("0 0 {} 1", columns.get());

    let page = move |number: PageNumber| {
        let state = Memo::new(move |last: Option<&Placed>| {
            placed
                .read()
                .iter()
                .find(|page| page.0.number == number)
                .or(last)
                .copied()
                .expect("a listed page is in the picture")
        });
        let marks = move || {
            let selected = if session.selection.read().page == Some(number) { "selected" } else { "" };
            format!("{selected} {}", if of_key.read().contains(&number) { "of-key" } else { "" })
        };
        let kind = move || match state.get() {
            (_, _, Some(_)) => "copied",
            (page, ..) if page.child.is_some() => "shared",
            _ => "own",
        };
        let at = |column: usize| format!("grid-column:{}", column + 1);
        let select = move |_| session.select_page(number);
        let frame = move |frame: Frame, column: usize, class: &'static str| {
            let stripes =
                frame.fill.map(|eighths| view! { <i style=format!("width:{}%", u32::from(eighths) * 100 / 8) /> });
            let title = move || t!("frame-label", page = number, state = if class.is_empty() { kind() } else { class });
            view! { <div class=move || format!("frame {class} {}", marks()) title=title style=at(column) on:click=select>{stripes}</div> }
        };
        let original = Memo::new(move |_| {
            state.with(|(page, column, copy)| {
                (page.child.unwrap_or(page.parent), *column, if copy.is_some() { "childs" } else { "" })
            })
        });
        let copy = Memo::new(move |_| state.with(|(page, _, copy)| copy.map(|column| (page.parent, column))));
        view! {
            <button
                class=move || format!("entry parent {} {}", kind(), marks())
                style=move || at(state.get().1)
                data-page=number
                data-state=kind
                aria-label=move || t!("page-label", page = number, state = kind())
                on:click=select
            >
                {number}
            </button>
            {move || original.with(|&(contents, column, class)| frame(contents, column, class))}
            {move || copy.get().map(|(contents, column)| frame(contents, column, "copy"))}
            <div
                class="entry child"
                class:read=move || state.get().0.was_read
                class:reading=move || state.get().0.is_being_read
                hidden=move || state.get().0.child.is_none()
                style=move || at(state.get().1)
                on:click=select
            >
                {number}
            </div>
        }
    };
    let numbers = move || placed.read().iter().map(|(page, ..)| page.number).collect::<Vec<PageNumber>>();
    view! {
        <div class="page-tables">
            <div class="legends small muted">
                <span><Rich text=live("memory-parent-table") /></span>
                <span><Rich text=live("memory-frames") /></span>
                <span>{live("memory-child-table")}</span>
            </div>
            <div class="grid" style=move || format!("--columns:{}", columns.get())>
                <svg class="wires upper" viewBox=view_box preserveAspectRatio="none" aria-hidden="true">
                    <path d=wires(|&(_, column, copy)| copy.is_none().then_some((column, column))) />
                    <path class="copied" d=wires(|&(_, column, copy)| Some((column, copy?))) />
                </svg>
                <svg class="wires lower" viewBox=view_box preserveAspectRatio="none" aria-hidden="true">
                    <path d=wires(|&(page, column, _)| page.child.map(|_| (column, column))) />
                </svg>
                <For each=numbers key=|number| *number children=page />
                <p class="no-child empty" hidden=has_child><Rich text=live("memory-no-child") /></p>
            </div>
        </div>
    }
}

fn heat_map(picture: Memo<Picture>, of_key: Memo<BTreeSet<PageNumber>>) -> impl IntoView {
    let session = expect_context::<Session>();
    // Pages to a cell, cells, and cells to a row.
    let shape = Memo::new(move |_| match &*picture.read() {
        Picture::Heat { pages_per_cell, cells } => {
            (*pages_per_cell, cells.len(), ((cells.len() * 6).isqrt() + 1).max(24))
        }
        Picture::Pages(_) => (1, 0, 1),
    });
    let square = move |path: &mut String, index: usize, side: f64| {
        let (columns, inset) = (shape.get().2, (1.0 - side) / 2.0);
        let _ = write!(
            path,
            "M{} {}h{side}v{side}h-{side}z",
            (index % columns) as f64 + inset,
            (index / columns) as f64 + inset
        );
    };
    // A cell's copied square grows with the share of its pages that were copied, so colour is not the only sign.
    let layer = move |side: fn(&Cell) -> f64| {
        move || {
            let mut path = String::new();
            if let Picture::Heat { cells, .. } = &*picture.read() {
                cells
                    .iter()
                    .map(side)
                    .enumerate()
                    .filter(|(_, side)| *side > 0.0)
                    .for_each(|(index, side)| square(&mut path, index, side));
            }
            path
        }
    };
    let chosen = move || {
        let mut path = String::new();
        session
            .selection
            .read()
            .page
            .iter()
            .chain(of_key.read().iter())
            .for_each(|page| square(&mut path, page / shape.get().0, 1.0));
        path
    };
    let choose = move |cell: usize| {
        let (per_cell, cells, _) = shape.get_untracked();
        let first = cell.min(cells.saturating_sub(1)) * per_cell;
        session.select_page(session.peek(|lab| lab.page_among(first..first + per_cell)));
    };
    let on_click = move |event: ev::MouseEvent| {
        let Some(target) = event.target().and_then(|target| target.dyn_into::<web_sys::Element>().ok()) else { return };
        let (bounds, columns) = (target.get_bounding_client_rect(), shape.get_untracked().2);
        let index = |offset: f64| (offset * columns as f64 / bounds.width()) as usize;
        choose(
            index(f64::from(event.client_y()) - bounds.top()) * columns
                + index(f64::from(event.client_x()) - bounds.left()),
        );
    };
    let on_key = move |event: ev::KeyboardEvent| {
        let (per_cell, _, columns) = shape.get_untracked();
        let step = match event.key().as_str() {
            "ArrowLeft" => -1,
            "ArrowRight" => 1,
            "ArrowUp" => -(columns as isize),
            "ArrowDown" => columns as isize,
            _ => return,
        };
        event.prevent_default();
        let current = session.selection.read_untracked().page;
        choose(current.map_or(0, |page| (page / per_cell).saturating_add_signed(step)));
    };
    let rows = move || shape.with(|(_, cells, columns)| cells.div_ceil(*columns));
    view! {
        <div class="heat" role="application" tabindex="0" aria-label=live("heat-label") on:keydown=on_key>
            <svg viewBox=move || format!("0 0 {} {}", shape.get().2, rows()) aria-hidden="true">
                <path class="own" d=layer(|cell| if cell.mapped > 0 { 0.875 } else { 0.0 }) />
                <path class="shared" d=layer(|cell| if cell.shared + cell.copied > 0 { 0.875 } else { 0.0 }) />
                <path class="copied" d=layer(|cell| ((cell.copied as f64 / cell.mapped.max(1) as f64).sqrt() * 7.0).ceil() / 8.0) />
                <path class="reading" d=layer(|cell| f64::from(cell.is_being_read)) />
                <path class="chosen" d=chosen />
                <rect width=move || shape.get().2 height=rows on:click=on_click />
            </svg>
        </div>
        <p class="heat-legend small muted">
            <span>{move || t!("heat-cell", pages = shape.get().0)}</span>
            {["own", "shared", "copied", "reading"].map(|class| view! { <span class=class>{move || t!(format!("heat-{class}"))}</span> })}
        </p>
    }
}
