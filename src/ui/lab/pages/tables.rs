//! A few pages, drawn one by one: the parent's page table, the frames of RAM, and the child's page table.
//!
//! ```text
//! parent's table   [0] [1] [2]
//!                   |   `---|---.
//! frames           [ ] [ ] [ ] [ ]    the copy of page 1 comes after all the originals
//!                   |   |   |
//! child's table    [0] [1] [2]
//! ```

use std::collections::BTreeSet;

use leptos::prelude::*;

use crate::{
    i18n::{live, t},
    lab::Session,
    rich::Rich,
};
use durascope::internal::{DrawnPage, Frame, PageNumber, Picture};

/// The picture has room for at least this many frames, so that a copy does not make the rest move.
const MIN_COLUMNS: usize = 16;
/// However many pages there are, it has room for at least this many copies.
const MIN_COPY_COLUMNS: usize = 3;
/// A stripe of a frame is filled in eighths.
const FULL_STRIPE: u32 = 8;

/// A page and its place in the picture. Columns are counted from 0.
#[derive(Clone, Copy, PartialEq)]
struct PlacedPage {
    drawn: DrawnPage,
    /// The column of its entries in both tables, and of its original frame.
    column: usize,
    /// The column of the parent's frame, once that is a copy.
    copy_column: Option<usize>,
}

/// A frame and its place in the picture.
#[derive(Clone, Copy, PartialEq)]
struct PlacedFrame {
    frame: Frame,
    column: usize,
    /// Which of a copied page's two frames it is, as a class and a message's selector. `None` if the page has one.
    role: Option<&'static str>,
}

/// A line from an entry of a page table to a frame, by their columns.
struct Wire {
    top: usize,
    bottom: usize,
}

impl PlacedPage {
    fn number(self) -> PageNumber {
        self.drawn.page.number
    }

    /// As a class and a message's selector.
    fn state(self) -> &'static str {
        if self.copy_column.is_some() {
            "copied"
        } else if self.drawn.child.is_some() {
            "shared"
        } else {
            "own"
        }
    }

    /// The frame that it had at the fork. When the page is copied, this one stays with the child.
    fn original(self) -> PlacedFrame {
        let frame = self.drawn.child.unwrap_or(self.drawn.parent);
        let role = if self.copy_column.is_some() { Some("childs") } else { None };
        PlacedFrame { frame, column: self.column, role }
    }

    fn copy(self) -> Option<PlacedFrame> {
        Some(PlacedFrame { frame: self.drawn.parent, column: self.copy_column?, role: Some("copy") })
    }

    fn parent_wire_to_original(self) -> Option<Wire> {
        self.copy_column.is_none().then_some(Wire { top: self.column, bottom: self.column })
    }

    fn parent_wire_to_copy(self) -> Option<Wire> {
        Some(Wire { top: self.column, bottom: self.copy_column? })
    }

    fn child_wire(self) -> Option<Wire> {
        self.drawn.child.is_some().then_some(Wire { top: self.column, bottom: self.column })
    }
}

impl Wire {
    /// An SVG curve between the middles of its columns, in a box one unit wide for each column and one high.
    fn path(self) -> String {
        let Wire { top, bottom } = self;
        format!("M{top}.5 0C{top}.5 .9 {bottom}.5 .1 {bottom}.5 1")
    }
}

/// Gives each page a column. The copies follow the originals, in the order of their frames' numbers.
fn place(picture: &Picture) -> Vec<PlacedPage> {
    let Picture::Pages(pages) = picture else { return Vec::new() };
    let copies_before = |frame: Frame| {
        pages.iter().filter(|other| other.page.is_copied() && other.parent.number < frame.number).count()
    };
    let mut placed = Vec::new();
    for (column, &drawn) in pages.iter().enumerate() {
        let copy_column = drawn.page.is_copied().then(|| pages.len() + copies_before(drawn.parent));
        placed.push(PlacedPage { drawn, column, copy_column });
    }
    placed
}

fn column_count(pages: &[PlacedPage]) -> usize {
    let copies = pages.iter().filter(|page| page.copy_column.is_some()).count();
    (pages.len() + copies.max(MIN_COPY_COLUMNS)).max(MIN_COLUMNS)
}

/// The style that puts an element in `column`. CSS counts from 1.
fn in_column(column: usize) -> String {
    format!("grid-column:{}", column + 1)
}

/// The two page tables, wired to the frames between them.
#[component]
pub fn PageTables(
    /// The pages.
    picture: Memo<Picture>,
    /// The pages on which the selected key has a part.
    key_pages: Memo<BTreeSet<PageNumber>>,
    /// Without a child, a remark stands in place of its page table.
    has_child: Signal<bool>,
) -> impl IntoView {
    let pages = Memo::new(move |_| place(&picture.read()));
    let columns = Memo::new(move |_| column_count(&pages.read()));
    let view_box = move || format!("0 0 {} 1", columns.get());
    let wires = move |wire_of: fn(PlacedPage) -> Option<Wire>| {
        move || pages.read().iter().copied().filter_map(wire_of).map(Wire::path).collect::<String>()
    };
    let numbers = move || pages.read().iter().map(|page| page.number()).collect::<Vec<PageNumber>>();
    let page = move |number: PageNumber| view! { <Page number pages key_pages /> };
    view! {
        <div class="page-tables">
            <div class="legends small muted">
                <span><Rich text=live("memory-parent-table") /></span>
                <span><Rich text=live("memory-frames") /></span>
                <span>{live("memory-child-table")}</span>
            </div>
            <div class="grid" style=move || format!("--columns:{}", columns.get())>
                <svg class="wires upper" viewBox=view_box preserveAspectRatio="none" aria-hidden="true">
                    <path d=wires(PlacedPage::parent_wire_to_original) />
                    <path class="copied" d=wires(PlacedPage::parent_wire_to_copy) />
                </svg>
                <svg class="wires lower" viewBox=view_box preserveAspectRatio="none" aria-hidden="true">
                    <path d=wires(PlacedPage::child_wire) />
                </svg>
                <For each=numbers key=|number| *number children=page />
                <p class="no-child empty" hidden=has_child><Rich text=live("memory-no-child") /></p>
            </div>
        </div>
    }
}

/// One page: its entry in the parent's table, its frame or frames, and its entry in the child's table.
#[component]
fn Page(number: PageNumber, pages: Memo<Vec<PlacedPage>>, key_pages: Memo<BTreeSet<PageNumber>>) -> impl IntoView {
    let session = expect_context::<Session>();
    // A page that has left the picture stays as it was until its elements are removed.
    let page = Memo::new(move |last: Option<&PlacedPage>| {
        let current = pages.read().iter().copied().find(|page| page.number() == number);
        current.or(last.copied()).expect("a listed page is in the picture")
    });
    let original = Memo::new(move |_| page.get().original());
    let copy = Memo::new(move |_| page.get().copy());

    let state = move || page.get().state();
    let position = move || in_column(page.get().column);
    let highlights = move || {
        let selected = if session.selection.read().page == Some(number) { "selected" } else { "" };
        let of_key = if key_pages.read().contains(&number) { "of-key" } else { "" };
        format!("{selected} {of_key}")
    };
    let select = move |_| session.select_page(number);
    let frame_view = move |PlacedFrame { frame, column, role }: PlacedFrame| {
        let class = move || format!("frame {} {}", role.unwrap_or_default(), highlights());
        let title = move || t!("frame-label", page = number, state = role.unwrap_or_else(state));
        view! { <div class=class title=title style=in_column(column) on:click=select>{frame.fill.map(stripe)}</div> }
    };
    view! {
        <button
            class=move || format!("entry parent {} {}", state(), highlights())
            style=position
            data-page=number
            data-state=state
            aria-label=move || t!("page-label", page = number, state = state())
            on:click=select
        >
            {number}
        </button>
        {move || frame_view(original.get())}
        {move || copy.get().map(frame_view)}
        <div
            class="entry child"
            class:read=move || page.get().drawn.page.was_read
            class:reading=move || page.get().drawn.page.is_being_read
            hidden=move || page.get().drawn.child.is_none()
            style=position
            on:click=select
        >
            {number}
        </div>
    }
}

/// A bar that shows how much of one part of a frame is in use.
fn stripe(eighths: u8) -> impl IntoView {
    let percent = u32::from(eighths) * 100 / FULL_STRIPE;
    view! { <i style=format!("width:{percent}%") /> }
}
