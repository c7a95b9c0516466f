//! The write path.

use leptos::prelude::*;

use crate::{
    figure::{FigureView, LiveFigure},
    lab::Session,
};
pub use durascope::figure::write_path::Part;
use durascope::{Lab, figure::write_path::WritePath};

/// Countdowns change this often, even if nothing happens.
const COUNTDOWN_STEP_MS: u128 = 100;

/// The write path.
#[component]
pub fn WritePathFigure(part: Part, children: Children) -> impl IntoView {
    let session = expect_context::<Session>();
    let path = session.figure_of_writes(move |lab, selected| {
        let mut path = WritePath::of(lab, part, selected);
        if session.hides_conditions.get() {
            path.hide_conditions();
        }
        path
    });
    let figure = LiveFigure::new("write-path", path);
    view! { <FigureView figure on_act=move |act| session.do_act(act) children /> }
}

impl Session {
    /// A figure that has chips and countdowns. `of` is also given the number of the selected write.
    pub(super) fn figure_of_writes<F: PartialEq + Send + Sync + 'static>(
        self,
        of: impl Fn(&Lab, Option<u64>) -> F + Send + Sync + 'static,
    ) -> Memo<F> {
        let selected = Memo::new(move |_| self.selection.read().write);
        let countdown = Memo::new(move |_| self.with_clock(|lab| lab.elapsed().as_millis() / COUNTDOWN_STEP_MS));
        self.memo(move |lab| {
            _ = countdown.get();
            of(lab, selected.get())
        })
    }
}
