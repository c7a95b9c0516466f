//! A step's words in the page's language, with what the learner's lab showed filled in.

use leptos::prelude::*;

use crate::{
    course::{in_language, reading_text, run::Run},
    markup::verbatim,
    rich::Rich,
};
use durascope::course::{findings::Readings, lesson::Words};

/// Only the start of a longer line is quoted.
const MAX_QUOTED_CHARS: usize = 48;

/// Draws a text in which a blank line starts a paragraph.
pub fn paragraphs(text: impl Fn() -> String + Send + Sync + 'static) -> impl IntoView {
    // A memo, so that a phrase keeps the focus for as long as the text stays the same.
    let text = Memo::new(move |_| text());
    let paragraph = |text: &str| view! { <p><Rich text=text.to_owned() /></p> };
    move || text.get().split("\n\n").map(paragraph).collect_view()
}

/// The current step's text in the page's language. Tracked.
pub fn words(run: Run) -> &'static Words {
    let step = run.step();
    in_language(&step.en, &step.zh)
}

/// The wording of a choice, counted from 1. Tracked.
pub fn choice_text(run: Run, choice: usize) -> String {
    words(run).choices.get(choice - 1).cloned().unwrap_or_default()
}

/// A text with what was measured in place of each placeholder.
pub fn filled_in(text: &str, readings: &Readings) -> String {
    let mut text = text.to_owned();
    for (placeholder, reading) in readings {
        text = text.replace(placeholder, &reading_text(reading));
    }
    text
}

/// A line of the learner's, as markup.
pub fn quoted(line: &str) -> String {
    let start: String = line.chars().take(MAX_QUOTED_CHARS).collect();
    let ellipsis = if start.len() < line.len() { "…" } else { "" };
    format!("`{}{ellipsis}`", verbatim(&start))
}
