//! Configurations side by side.

use leptos::prelude::*;

use super::i18n::t;

#[component]
pub fn ComparePage() -> impl IntoView {
    view! { <h1 class="page">{move || t!("nav-compare")}</h1> }
}
