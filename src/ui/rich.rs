//! Translated text with its markup. It is drawn as elements and never as HTML, so no text can bring in a script.

use durascope::course::findings::MOMENT_MARK;
use leptos::{ev, prelude::*};

use super::{
    glossary::Term,
    i18n::t,
    markup::{self, Piece},
};

/// In the context of a text whose phrases, such as `[[@copy|this write]]`, lead to moments of a lab.
#[derive(Clone, Copy)]
pub struct Phrases {
    /// Whether there is a moment of this name.
    pub exists: Callback<String, bool>,
    /// Whether the lab is at it. Tracked.
    pub is_current: Callback<String, bool>,
    /// Takes the lab there.
    pub seek: Callback<String>,
}

/// Inline text in the markup of [`markup`]. Pass users' text through [`markup::verbatim`] first.
#[component]
pub fn Rich(#[prop(into)] text: TextProp) -> impl IntoView {
    // A memo, so that a term keeps its focus while the text around it stays the same.
    let text = Memo::new(move |_| text.get().to_string());
    move || draw(markup::parse(&text.get()))
}

fn draw(pieces: Vec<Piece>) -> AnyView {
    pieces.into_iter().map(draw_piece).collect_view().into_any()
}

fn draw_piece(piece: Piece) -> AnyView {
    match piece {
        Piece::Text(text) => text.into_any(),
        Piece::Code(code) => view! { <code>{code}</code> }.into_any(),
        Piece::Bold(inner) => view! { <strong>{draw(inner)}</strong> }.into_any(),
        Piece::Term { id, shown } => {
            if let Some(moment) = id.strip_prefix(MOMENT_MARK) {
                return phrase(moment, draw(shown.unwrap_or_default()));
            }
            let shown = match shown {
                Some(pieces) => draw(pieces),
                None => glossary_name(&id),
            };
            view! { <Term id>{shown}</Term> }.into_any()
        }
    }
}

/// Words that take the lab to a moment, or plain words if it has no such moment.
fn phrase(moment: &str, words: AnyView) -> AnyView {
    let Some(phrases) = use_context::<Phrases>().filter(|phrases| phrases.exists.run(moment.to_owned())) else {
        return words;
    };
    let moment = StoredValue::new(moment.to_owned());
    let seek = move || phrases.seek.run(moment.get_value());
    let press = move |event: ev::KeyboardEvent| {
        if matches!(event.key().as_str(), "Enter" | " ") {
            event.prevent_default();
            seek();
        }
    };
    let is_current = move || phrases.is_current.run(moment.get_value()).to_string();
    // A real button could not run on from one line to the next.
    view! {
        <span class="phrase" role="button" tabindex="0" aria-current=is_current on:click=move |_| seek() on:keydown=press>
            {words}
        </span>
    }
    .into_any()
}

/// The glossary's own name for a term, in the current language.
fn glossary_name(id: &str) -> AnyView {
    let key = format!("term-{id}");
    (move || t!(key)).into_any()
}
