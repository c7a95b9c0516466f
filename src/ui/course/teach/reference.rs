//! The words that a lesson's file may use, so that a teacher needs nothing but this page.

use durascope::internal::HELP;
use leptos::prelude::*;

use crate::{
    i18n::{live, t, with_words},
    rich::Rich,
};

/// The parts that are told in words. Each has the messages `teach-help-<name>` and its `.rows`.
const PARTS: [&str; 5] = ["step", "words", "checks", "moments", "detours"];

/// The card under the findings.
#[component]
pub fn Reference() -> impl IntoView {
    let line = |(form, _): &(&'static str, &str)| view! { <li><code>{*form}</code></li> };
    view! {
        <section class="card roomy teach-reference">
            <h2>{live("teach-help")}</h2>
            {PARTS.map(part)}
            <details>
                <summary>{live("teach-help-lines")}</summary>
                <p><Rich text=live("teach-help-lines.about") /></p>
                <ul>{HELP.iter().map(line).collect_view()}</ul>
            </details>
            <details>
                <summary>{live("teach-help-terms")}</summary>
                <ul class="teach-terms">{move || terms()}</ul>
            </details>
        </section>
    }
}

/// Each line of the message is an item.
fn part(name: &'static str) -> impl IntoView {
    let rows = move || {
        let rows = t!(format!("teach-help-{name}.rows"));
        rows.lines().map(|row| view! { <li><Rich text=row.to_owned() /></li> }).collect_view()
    };
    view! {
        <details>
            <summary>{move || t!(format!("teach-help-{name}"))}</summary>
            <ul>{rows}</ul>
        </details>
    }
}

/// Each term of the glossary: how it is written, and how it then shows.
fn terms() -> impl IntoView {
    let item = |id: String| {
        let written = format!("[[{id}]]");
        view! { <li><code>{written.clone()}</code>" "<Rich text=written /></li> }
    };
    with_words(|words| words.terms().to_vec()).into_iter().map(item).collect_view()
}
