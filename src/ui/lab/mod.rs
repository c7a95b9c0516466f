//! The lab.

use leptos::prelude::*;

use super::{header::HeaderControls, i18n::t, rich::Rich};

#[component]
pub fn LabPage() -> impl IntoView {
    view! {
        <HeaderControls><Rich text="[[appendfsync]]" /></HeaderControls>
        <h1 class="page">{move || t!("nav-lab")}</h1>
    }
}

#[component]
pub fn EmbedPage() -> impl IntoView {
    view! { <LabPage /> }
}
