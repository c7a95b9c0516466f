//! The bytes of a file.

use leptos::prelude::*;

use crate::lab::inspector::Inspector;

/// The bytes of a file.
#[component]
pub fn BytesFigure(children: Children) -> impl IntoView {
    view! { <Inspector /> <div class="figure-corner">{children()}</div> }
}
