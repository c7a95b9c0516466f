//! The timers.

use leptos::prelude::*;

use crate::lab::cron::Cron;

/// The timers.
#[component]
pub fn TimersFigure(children: Children) -> impl IntoView {
    view! { <Cron /> <div class="figure-corner">{children()}</div> }
}
