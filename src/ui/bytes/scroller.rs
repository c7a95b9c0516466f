//! A list that draws only the rows in view, however many there are.
//!
//! The scrolling element holds an empty *track* as tall as all the rows would be, and the few rows in view are shifted
//! to wherever it is scrolled to. Browsers cap an element's height, so beyond a point the track stops growing and the
//! scrollbar stands for the rows in proportion. Rows are all of one height, and places are counted in rows.

use std::ops::Range;

use leptos::{ev, html, prelude::*};

use crate::measure::{Size, size_of_element};

/// The tallest track, in pixels: well within every browser's limit, and exact as a 32-bit float.
const MAX_TRACK_HEIGHT: f64 = 4_000_000.0;
const ROW_REM: f64 = 1.375;
/// Rows that are drawn beyond those that fit, since one can be cut at each edge.
const CUT_ROWS: usize = 2;
/// A row that is no further than this above or below the view is near it.
const NEAR_ROWS_ABOVE: f64 = 2.0;
const NEAR_ROWS_BELOW: f64 = 1.0;

/// A handle on one list. Its readings are tracked.
#[derive(Clone, Copy)]
pub struct Scroller {
    element: NodeRef<html::Div>,
    size: ReadSignal<Size>,
    /// False until it is laid out, and while it is hidden.
    is_measured: Memo<bool>,
    /// The row at the top edge, with the part of it that is scrolled out. It can be past the end; see [`Self::top`].
    wanted_top: RwSignal<f64>,
    row_count: RwSignal<usize>,
}

impl Scroller {
    /// A list with no rows, until [`rows`](Self::rows) is drawn in its [`element`](Self::element).
    pub fn new() -> Scroller {
        let element = NodeRef::new();
        let size = size_of_element(element);
        let is_measured = Memo::new(move |_| size.get().height > 0.0);
        Scroller { element, size, is_measured, wanted_top: RwSignal::new(0.0), row_count: RwSignal::new(0) }
    }

    /// The `node_ref` for the element that scrolls.
    pub fn element(self) -> NodeRef<html::Div> {
        self.element
    }

    /// The size of the element that scrolls.
    pub fn size(self) -> Size {
        self.size.get()
    }

    /// Has the calling effect run again when the list comes into sight, since until then it cannot scroll.
    pub fn track_layout(self) {
        self.is_measured.track();
    }

    /// In whole pixels.
    fn row_height(self) -> f64 {
        (self.size().rem * ROW_REM).round().max(1.0)
    }

    fn rows_that_fit(self) -> f64 {
        self.size().height / self.row_height()
    }

    /// How many rows Page Up and Page Down move by. One row stays in view, so that the reader keeps their place.
    pub fn page_step(self) -> isize {
        (self.rows_that_fit() as isize - 1).max(1)
    }

    /// The row at the top edge when the list is scrolled to its end.
    fn max_top(self) -> f64 {
        (self.row_count.get() as f64 - self.rows_that_fit()).max(0.0)
    }

    /// The row at the top edge, with the part of it that is scrolled out.
    fn top(self) -> f64 {
        self.wanted_top.get().min(self.max_top())
    }

    fn track_height(self) -> f64 {
        (self.row_count.get() as f64 * self.row_height()).min(MAX_TRACK_HEIGHT)
    }

    /// Whether the rows are too many for the track to have their true height.
    fn is_in_proportion(self) -> bool {
        self.track_height() >= MAX_TRACK_HEIGHT
    }

    /// How far the element scrolls for each row.
    fn pixels_per_row(self) -> f64 {
        if self.is_in_proportion() {
            (MAX_TRACK_HEIGHT - self.size().height) / self.max_top()
        } else {
            self.row_height()
        }
    }

    /// The rows that are drawn.
    pub fn visible(self) -> Range<usize> {
        let top = self.top();
        let end = (top + self.rows_that_fit()) as usize + CUT_ROWS;
        top as usize..end.min(self.row_count.get())
    }

    /// Keeps the same content at the top after each row has become `ratio` rows.
    pub fn keep_place(self, ratio: f64) {
        self.scroll_to((self.wanted_top.get() * ratio).floor());
    }

    fn scroll_to(self, top: f64) {
        self.wanted_top.set(top.max(0.0));
    }

    /// Scrolls if `rows` are out of view: just enough if the first is near, else until it has some context.
    pub fn show(self, rows: Range<usize>) {
        if !self.is_measured.get() {
            return;
        }
        let fit = self.rows_that_fit();
        let top = self.top();
        let bottom = top + fit;
        // As many of the rows as fit, and at least one.
        let start = rows.start as f64;
        let end = (rows.end as f64).min(start + fit.floor()).max(start + 1.0);

        let is_far = start < top - NEAR_ROWS_ABOVE || start > bottom + NEAR_ROWS_BELOW;
        if is_far {
            // A third of the spare room goes above them.
            let spare = fit - (end - start);
            self.scroll_to(start - (spare / 3.0).floor().max(0.0));
        } else if start < top || end > bottom {
            let top_that_shows_end = top.max(end - fit);
            self.scroll_to(start.min(top_that_shows_end));
        }
    }

    /// The handler of the element's `scroll` event.
    pub fn on_scroll(self) {
        let Some(element) = self.element.get_untracked() else { return };
        let actual = f64::from(element.scroll_top());
        let expected = self.top() * self.pixels_per_row();
        // Our own scrolling is rounded to a pixel, which can be many rows.
        if (actual - expected).abs() >= 1.0 {
            self.wanted_top.set(actual / self.pixels_per_row());
        }
    }

    /// The handler of the element's `wheel` event. In proportion, one notch would otherwise skip thousands of rows.
    pub fn on_wheel(self, event: ev::WheelEvent) {
        let is_zooming = event.ctrl_key();
        if !self.is_in_proportion() || is_zooming {
            return;
        }
        event.prevent_default();
        let counts_pixels = event.delta_mode() == ev::WheelEvent::DOM_DELTA_PIXEL;
        let rows_per_unit = if counts_pixels { 1.0 / self.row_height() } else { 1.0 };
        self.scroll_to(self.top() + event.delta_y() * rows_per_unit);
    }

    /// The contents of the element: the track, and on it those of the `count` rows that are in view.
    pub fn rows(self, count: Memo<usize>, row: impl Fn(usize) -> AnyView + Clone + Send + 'static) -> impl IntoView {
        Effect::new(move || self.row_count.set(count.get()));
        let visible = Memo::new(move |_| self.visible());
        let scroll_top = Memo::new(move |_| (self.top() * self.pixels_per_row()).round());
        let track = NodeRef::<html::Div>::new();
        // One effect does both, because the track has to be tall enough before it can be scrolled.
        Effect::new(move || {
            let (Some(element), Some(track)) = (self.element.get(), track.get()) else { return };
            let style = format!("height: {}px; --row: {}px", self.track_height(), self.row_height());
            _ = track.set_attribute("style", &style);
            if (f64::from(element.scroll_top()) - scroll_top.get()).abs() > 1.0 {
                element.set_scroll_top(scroll_top.get() as i32);
            }
        });
        let shift = move || {
            let view_top = scroll_top.get();
            let scrolled_out = self.top().fract() * self.row_height();
            format!("translateY({}px)", (view_top - scrolled_out).round())
        };
        view! {
            <div class="scroller-track" role="presentation" node_ref=track>
                <div role="presentation" style:transform=shift>
                    <For each=move || visible.get() key=|&index| index children=row />
                </div>
            </div>
        }
    }
}
