//! The little markup of translated text: `` `code` ``, `**bold**` and `[[term|shown text]]`.
//!
//! A mark that is never closed is ordinary text.

#[derive(Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    Code(String),
    Bold(Vec<Piece>),
    /// Without `shown`, the glossary's own name for the term is shown.
    Term {
        id: String,
        shown: Option<Vec<Piece>>,
    },
}

/// The characters of marks, and the Unicode noncharacters that stand in for them in [`verbatim`] text.
const MARKS: [char; 4] = ['`', '*', '[', ']'];
const STAND_INS: [char; 4] = ['\u{fdd0}', '\u{fdd1}', '\u{fdd2}', '\u{fdd3}'];

/// Protects a user's text, such as a key, from being read as markup. Only [`parse`] undoes it.
pub fn verbatim(text: &str) -> String {
    swap(text, MARKS, STAND_INS)
}

fn restore(text: &str) -> String {
    swap(text, STAND_INS, MARKS)
}

fn swap(text: &str, from: [char; 4], to: [char; 4]) -> String {
    text.chars().map(|c| from.iter().position(|&mark| mark == c).map_or(c, |index| to[index])).collect()
}

pub fn parse(mut text: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let marked = text.char_indices().find_map(|(at, _)| Some((at, leading_piece(&text[at..])?)));
        let plain = &text[..marked.as_ref().map_or(text.len(), |(at, _)| *at)];
        if !plain.is_empty() {
            pieces.push(Piece::Text(restore(plain)));
        }
        let Some((_, (piece, rest))) = marked else { break };
        pieces.push(piece);
        text = rest;
    }
    pieces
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
    let (term, rest) = between("[[", "]]")?;
    let (id, shown) = term.split_once('|').map_or((term, None), |(id, shown)| (id, Some(parse(shown))));
    Some((Piece::Term { id: id.to_owned(), shown }, rest))
}
