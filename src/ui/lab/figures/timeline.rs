//! The timeline.

use leptos::prelude::*;

use crate::lab::timeline::Timeline;

/// The timeline.
#[component]
pub fn TimelineFigure(children: Children) -> impl IntoView {
    view! { <Timeline /> <div class="figure-corner">{children()}</div> }
}
