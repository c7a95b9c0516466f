//! A list that draws only the rows in view, however many there are.
//!
//! Browsers cap an element's height, so beyond a point the scrollbar stands for the rows in proportion.

use std::ops::Range;

use leptos::{ev, html, prelude::*};

use crate::{
    measure::{Size, size_of_element},
    reactive::{For, Memo, effect},
};

/// Well within every browser's limit, and exact as a 32-bit float.
const TALLEST: f64 = 4_000_000.0;
const ROW_REM: f64 = 1.375;

#[derive(Clone, Copy)]
pub struct Scroller {
    pub element: NodeRef<html::Div>,
    pub size: ReadSignal<Size>,
    /// False until it is laid out, and while it is hidden.
    pub is_measured: Memo<bool>,
    /// The row at the top edge, with the part of it that is scrolled out.
    top: RwSignal<f64>,
    count: RwSignal<usize>,
}

impl Scroller {
    pub fn new() -> Scroller {
        let element = NodeRef::new();
        let size = size_of_element(element);
        let is_measured = Memo::new(move |_| size.get().height > 0.0);
        Scroller { element, size, is_measured, top: RwSignal::new(0.0), count: RwSignal::new(0) }
    }

    fn row_height(self) -> f64 {
        (self.size.get().rem * ROW_REM).round().max(1.0)
    }

    /// How many rows fit.
    pub fn page(self) -> f64 {
        self.size.get().height / self.row_height()
    }

    fn last_top(self) -> f64 {
        (self.count.get() as f64 - self.page()).max(0.0)
    }

    fn track_height(self) -> f64 {
        (self.count.get() as f64 * self.row_height()).min(TALLEST)
    }

    /// Pixels of scrolling for each row.
    fn pitch(self) -> f64 {
        if self.track_height() < TALLEST {
            self.row_height()
        } else {
            (TALLEST - self.size.get().height) / self.last_top()
        }
    }

    fn top(self) -> f64 {
        self.top.get().min(self.last_top())
    }

    pub fn visible(self) -> Range<usize> {
        let top = self.top();
        top as usize..((top + self.page()) as usize + 2).min(self.count.get())
    }

    /// For when there are now `ratio` rows where there was one.
    pub fn keep_place(self, ratio: f64) {
        self.scroll_to((self.top.get() * ratio).floor());
    }

    fn scroll_to(self, top: f64) {
        self.top.set(top.max(0.0));
    }

    /// Scrolls if the first of `rows` is out of view: just enough if it is near, else until it has some context.
    pub fn show(self, rows: Range<usize>) {
        if !self.is_measured.get() {
            return;
        }
        let (row, top, page) = (rows.start as f64, self.top(), self.page());
        let end = (rows.end as f64).min(row + page.floor()).max(row + 1.0);
        if row < top - 2.0 || row > top + page + 1.0 {
            self.scroll_to(row - ((page - (end - row)) / 3.0).floor().max(0.0));
        } else if row < top || end > top + page {
            self.scroll_to(row.min(top.max(end - page)));
        }
    }

    pub fn on_scroll(self) {
        let Some(element) = self.element.get_untracked() else { return };
        let position = f64::from(element.scroll_top());
        // Our own scrolling is rounded to a pixel, which can be many rows.
        if (position - self.top() * self.pitch()).abs() >= 1.0 {
            self.top.set(position / self.pitch());
        }
    }

    /// In proportion, one notch of the wheel would skip thousands of rows.
    pub fn on_wheel(self, event: ev::WheelEvent) {
        if self.track_height() >= TALLEST && !event.ctrl_key() {
            event.prevent_default();
            let rows_per_unit = if event.delta_mode() == 0 { 1.0 / self.row_height() } else { 1.0 };
            self.scroll_to(self.top() + event.delta_y() * rows_per_unit);
        }
    }

    /// The contents of `element`.
    pub fn rows(self, count: Memo<usize>, row: impl Fn(usize) -> AnyView + Clone + Send + 'static) -> impl IntoView {
        effect(move || self.count.set(count.get()));
        let visible = Memo::new(move |_| self.visible());
        let position = Memo::new(move |_| (self.top() * self.pitch()).round());
        let track = NodeRef::<html::Div>::new();
        // The track has to be tall enough before it can be scrolled.
        effect(move || {
            let (Some(element), Some(track)) = (self.element.get(), track.get()) else { return };
            _ = track
                .set_attribute("style", &format!("height: {}px; --row: {}px", self.track_height(), self.row_height()));
            if (f64::from(element.scroll_top()) - position.get()).abs() > 1.0 {
                element.set_scroll_top(position.get() as i32);
            }
        });
        let shift =
            move || format!("translateY({}px)", (position.get() - self.top().fract() * self.row_height()).round());
        view! {
            <div class="scroller-track" role="presentation" node_ref=track>
                <div role="presentation" style:transform=shift>
                    <For each=move || visible.get() key=|&index| index children=row />
                </div>
            </div>
        }
    }
}
