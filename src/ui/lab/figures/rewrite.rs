//! The rewrite.

use leptos::prelude::*;

use crate::{
    figure::{FigureView, LiveFigure},
    lab::Session,
};
use durascope::figure::rewrite::Rewrite;

/// The rewrite.
#[component]
pub fn RewriteFigure(children: Children) -> impl IntoView {
    let session = expect_context::<Session>();
    let figure = LiveFigure::new("rewrite", session.figure_of_writes(Rewrite::of));
    view! { <FigureView figure on_act=move |act| session.do_act(act) children /> }
}
