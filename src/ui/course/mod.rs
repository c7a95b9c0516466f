//! Lessons, puzzles and claims.

use leptos::prelude::*;

use super::i18n::t;

#[component]
pub fn CoursePage() -> impl IntoView {
    view! { <h1 class="page">{move || t!("nav-lessons")}</h1> }
}
