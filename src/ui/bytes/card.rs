//! Explains what is picked in the hex. It scrolls, so it also has whatever a small figure has no room to say.

use leptos::prelude::*;

use super::Viewer;
use crate::{
    i18n::{t, with_words},
    rich::Rich,
};
use durascope::figure::file_layout::Explanation;

/// The explanation of what is picked, or a hint to pick something.
#[component]
pub fn Card(viewer: Viewer) -> impl IntoView {
    // A file that changes elsewhere must not have the card redrawn, and read out again.
    let explanation = Memo::new(move |_| with_words(|words| viewer.figure.read().explanation(words)));
    let content = move || match explanation.get() {
        Some(explanation) => explanation_view(explanation).into_any(),
        None => view! { <p class="muted">{t!("bytes-hint")}</p> }.into_any(),
    };
    view! { <div class="bytes-card callout tone-selection" role="status" tabindex="0">{content}</div> }
}

fn explanation_view(explanation: Explanation) -> impl IntoView {
    let Explanation { title, place, value, paragraphs } = explanation;
    view! {
        <p class="bytes-card-head"><strong>{title}</strong> <span class="muted">{place}</span></p>
        {value.map(|value| view! { <p class="bytes-value mono">{value}</p> })}
        {paragraphs.into_iter().map(|text| view! { <p><Rich text /></p> }).collect_view()}
    }
}
