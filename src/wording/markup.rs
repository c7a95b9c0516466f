//! The little markup of translated text: `` `code` ``, `**bold**` and `[[term|shown text]]`.
//!
//! A mark that is never closed is ordinary text.

/// A stretch of text that is drawn in one way.
#[derive(Debug, PartialEq, Eq)]
pub enum Piece {
    /// Text with no marks.
    Text(String),
    /// Code, inside which marks mean nothing.
    Code(String),
    /// Bold text, which may have marks of its own.
    Bold(Vec<Piece>),
    /// A term that the glossary explains.
    Term {
        /// Which term it is.
        id: String,
        /// Its text here. Without one, the glossary's own name for the term is shown.
        shown: Option<Vec<Piece>>,
    },
}

/// The characters that marks are made of.
const MARKS: [char; 4] = ['`', '*', '[', ']'];
/// What stands in for each of them in [`verbatim`] text: noncharacters, which Unicode sets aside for such private use.
const STAND_INS: [char; 4] = ['\u{fdd0}', '\u{fdd1}', '\u{fdd2}', '\u{fdd3}'];

/// Protects a user's text, such as a key, from being read as markup. Only [`parse`] undoes it.
pub fn verbatim(text: &str) -> String {
    swap(text, MARKS, STAND_INS)
}

/// Undoes [`verbatim`].
fn restore(text: &str) -> String {
    swap(text, STAND_INS, MARKS)
}

/// Replaces each character of `from` with the one at the same place in `to`.
fn swap(text: &str, from: [char; 4], to: [char; 4]) -> String {
    let swapped = |character: char| match from.iter().position(|&mark| mark == character) {
        Some(place) => to[place],
        None => character,
    };
    text.chars().map(swapped).collect()
}

/// Divides text into its pieces. Any text is valid.
pub fn parse(mut text: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while let Some(Marked { before, piece, after }) = first_marked(text) {
        push_text(&mut pieces, before);
        pieces.push(piece);
        text = after;
    }
    push_text(&mut pieces, text);
    pieces
}

fn push_text(pieces: &mut Vec<Piece>, text: &str) {
    if !text.is_empty() {
        pieces.push(Piece::Text(restore(text)));
    }
}

/// A marked piece, and the text on either side of it.
struct Marked<'a> {
    before: &'a str,
    piece: Piece,
    after: &'a str,
}

fn first_marked(text: &str) -> Option<Marked<'_>> {
    for (start, _) in text.char_indices() {
        if let Some((piece, after)) = leading_piece(&text[start..]) {
            return Some(Marked { before: &text[..start], piece, after });
        }
    }
    None
}

/// The marked piece that `text` starts with, and what follows it.
fn leading_piece(text: &str) -> Option<(Piece, &str)> {
    let between = |open, close| text.strip_prefix(open)?.split_once(close);
    if let Some((code, rest)) = between("`", "`") {
        return Some((Piece::Code(restore(code)), rest));
    }
    if let Some((bold, rest)) = between("**", "**") {
        return Some((Piece::Bold(parse(bold)), rest));
    }
    let (inside, rest) = between("[[", "]]")?;
    let term = match inside.split_once('|') {
        Some((id, shown)) => Piece::Term { id: id.to_owned(), shown: Some(parse(shown)) },
        None => Piece::Term { id: inside.to_owned(), shown: None },
    };
    Some((term, rest))
}

/// The text without its marks, for a place that cannot show them.
pub fn plain(text: &str) -> String {
    without_marks(parse(text))
}

fn without_marks(pieces: Vec<Piece>) -> String {
    let text_of = |piece: Piece| match piece {
        Piece::Text(text) | Piece::Code(text) | Piece::Term { id: text, shown: None } => text,
        Piece::Bold(inner) | Piece::Term { shown: Some(inner), .. } => without_marks(inner),
    };
    pieces.into_iter().map(text_of).collect()
}
