//! The server's memory.

use leptos::prelude::*;

use crate::lab::memory::Memory;

/// The server's memory.
#[component]
pub fn MemoryFigure(children: Children) -> impl IntoView {
    view! { <Memory /> <div class="figure-corner">{children()}</div> }
}
