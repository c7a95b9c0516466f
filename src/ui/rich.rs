//! Translated text with its markup, drawn as elements and never as HTML.

use leptos::prelude::*;

use super::{
    glossary::Term,
    i18n::t,
    markup::{self, Piece},
    reactive::Memo,
};

/// Inline text in the markup of [`markup`]. Pass users' text through [`markup::verbatim`] first.
#[component]
pub fn Rich(#[prop(into)] text: TextProp) -> impl IntoView {
    // A memo, so that a term keeps its focus while the text around it stays the same.
    let text = Memo::new(move |_| text.get().to_string());
    move || draw(markup::parse(&text.get()))
}

fn draw(pieces: Vec<Piece>) -> AnyView {
    let piece = |piece| match piece {
        Piece::Text(text) => text.into_any(),
        Piece::Code(code) => view! { <code>{code}</code> }.into_any(),
        Piece::Bold(inner) => view! { <strong>{draw(inner)}</strong> }.into_any(),
        Piece::Term { id, shown } => {
            let key = format!("term-{id}");
            let shown = shown.map_or_else(|| (move || t!(key)).into_any(), draw);
            view! { <Term id>{shown}</Term> }.into_any()
        }
    };
    pieces.into_iter().map(piece).collect_view().into_any()
}
