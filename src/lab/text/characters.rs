//! What a terminal or a Chinese keyboard does to a line: colour codes, and wide forms of ASCII's punctuation.
//!
//! Only what cannot be data is changed. The arguments of a command stay as they are, and so does all within quotes.

use std::borrow::Cow;

const ESCAPE: char = '\x1b';
const BELL: char = '\x07';
/// Unicode has a wide twin of each visible ASCII character, this far above it.
const FULL_WIDTH_OFFSET: u32 = 0xFEE0;
/// The dot lines whose arguments can be the user's own text.
const LINES_WITH_DATA: [&str; 3] = [".send", ".file", ".conf"];

/// The characters of a line that are outside straight quotes, each after its offset.
pub(super) fn unquoted(line: &str) -> impl Iterator<Item = (usize, char)> {
    let mut open_quote: Option<char> = None;
    let mut is_escaped = false;
    line.char_indices().filter(move |&(_, character)| {
        let Some(quote) = open_quote else {
            open_quote = Some(character).filter(|character| matches!(character, '"' | '\''));
            return open_quote.is_none();
        };
        if character == quote && !is_escaped {
            open_quote = None;
        }
        is_escaped = character == '\\' && !is_escaped;
        false
    })
}

/// Whether it is a full-width or a non-breaking space.
pub(super) fn is_wide_space(character: char) -> bool {
    matches!(character, '\u{3000}' | '\u{a0}')
}

/// The ASCII character that was meant, where no other could have been.
pub(super) fn narrow(character: char) -> char {
    match character {
        '！'..='～' => char::from_u32(character as u32 - FULL_WIDTH_OFFSET).expect("the twin is ASCII"),
        '。' | '｡' => '.',
        '》' => '>',
        '“' | '”' => '"',
        '‐' | '‑' | '–' | '—' => '-',
        _ if is_wide_space(character) => ' ',
        _ => character,
    }
}

/// A line without the wide spaces that indent it and, if it is a dot line, with ASCII's punctuation: `。wait 1。5s`.
pub(super) fn with_ascii_punctuation(line: &str) -> Cow<'_, str> {
    if line.is_ascii() {
        return line.into();
    }
    let trimmed = line.trim_start();
    let indent = &line[..line.len() - trimmed.len()];
    let line = if indent.is_ascii() { line } else { trimmed };

    let mut narrowed = trimmed.chars().map(narrow);
    let is_dot_line = narrowed.next() == Some('.') && narrowed.next().is_some_and(|next| next.is_ascii_alphabetic());
    if !is_dot_line {
        return line.into();
    }
    let (name, arguments) = trimmed.split_once(char::is_whitespace).unwrap_or((trimmed, ""));
    let name: String = name.chars().map(narrow).collect();
    if LINES_WITH_DATA.iter().any(|own| own.eq_ignore_ascii_case(&name)) {
        format!("{name} {arguments}").into()
    } else {
        trimmed.chars().map(narrow).collect()
    }
}

/// Whether a line holds any of the codes that [`without_colour`] removes.
pub(super) fn has_colour(line: &str) -> bool {
    line.contains(ESCAPE)
}

/// A line without those of a terminal's escape sequences that begin at one of `characters`.
pub(super) fn without_colour(line: &str, characters: impl Iterator<Item = (usize, char)>) -> String {
    let mut plain = String::new();
    let mut copied_to = 0;
    for (offset, character) in characters {
        if character == ESCAPE && offset >= copied_to {
            plain.push_str(&line[copied_to..offset]);
            let rest = after_sequence(&line[offset + ESCAPE.len_utf8()..]);
            copied_to = line.len() - rest.len();
        }
    }
    plain + &line[copied_to..]
}

/// What follows the escape sequence that `text` begins with, after its escape character.
fn after_sequence(text: &str) -> &str {
    let rest = if let Some(colour) = text.strip_prefix('[') {
        // `[1;31m`: numbers, and then a letter.
        colour.split_once(|character| matches!(character, '@'..='~')).map(|(_, rest)| rest)
    } else if let Some(title) = text.strip_prefix(']') {
        // A shell's prompt sets the window's title with this.
        title.split_once(BELL).map(|(_, rest)| rest)
    } else {
        text.strip_prefix("(B")
    };
    rest.unwrap_or(text)
}
