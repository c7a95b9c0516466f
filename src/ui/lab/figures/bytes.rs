//! The file layout, with the keys and the log that share its place.

use leptos::prelude::*;

use crate::lab::inspector::Inspector;

/// The chosen file, or the keys, or the log.
#[component]
pub fn BytesFigure(children: Children) -> impl IntoView {
    view! { <Inspector children /> }
}
