//! Translated text with its markup. It is drawn as elements and never as HTML, so no text can bring in a script.

use leptos::prelude::*;

use super::{
    glossary::Term,
    i18n::t,
    markup::{self, Piece},
};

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
            let shown = match shown {
                Some(pieces) => draw(pieces),
                None => glossary_name(&id),
            };
            view! { <Term id>{shown}</Term> }.into_any()
        }
    }
}

/// The glossary's own name for a term, in the current language.
fn glossary_name(id: &str) -> AnyView {
    let key = format!("term-{id}");
    (move || t!(key)).into_any()
}
