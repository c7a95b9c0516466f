//! The rewrite.

use leptos::prelude::*;

use crate::lab::buffers::RewriteBuf;

/// The rewrite.
#[component]
pub fn RewriteFigure(children: Children) -> impl IntoView {
    view! { <RewriteBuf /> <div class="figure-corner">{children()}</div> }
}
