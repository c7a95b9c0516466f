//! How runs are told apart. Each has a letter and a pattern of dashes as well as a colour, so colour is never needed.

use leptos::prelude::*;

use durascope::internal::compare::form::SLOTS;

/// `A` for the first run, `B` for the second, and so on.
pub fn letter(run: usize) -> String {
    SLOTS[run].to_ascii_uppercase()
}

/// `class`, and the class that gives a run's colour and dashes to what stands for it.
pub fn with_run_class(run: usize, class: &str) -> String {
    format!("{class} run-{}", SLOTS[run])
}

/// A run's letter on its colour.
pub fn badge(run: usize) -> AnyView {
    view! { <b class=with_run_class(run, "run-badge")>{letter(run)}</b> }.into_any()
}

/// A piece of a run's line.
pub fn swatch(run: usize) -> AnyView {
    view! {
        <svg class=with_run_class(run, "run-swatch") aria-hidden="true"><path class="run-line" d="M1 5H27" /></svg>
    }
    .into_any()
}
