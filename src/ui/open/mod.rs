//! Opening a real RDB or AOF file.

use leptos::prelude::*;

use super::i18n::t;

#[component]
pub fn OpenPage() -> impl IntoView {
    view! { <h1 class="page">{move || t!("nav-open")}</h1> }
}
