//! Characters that are probably a mistake, but could be data, and so are left as they are.

use super::characters::{is_wide_space, unquoted};

/// Something in a line that is probably not what its author meant. The line still runs as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Hint {
    /// A typographer's quote, where a straight one would group words.
    #[strum(to_string = "curly quotes do not group words; use straight ones: \"like this\"")]
    CurlyQuotes,
    /// A character that looks like a space, but is part of its word.
    #[strum(to_string = "a full-width or non-breaking space does not separate words; use an ordinary one")]
    WideSpace,
}

/// The first suspect character in a line. Straight quotes are passed over, as anything may be meant there.
pub(super) fn hint(line: &str) -> Option<Hint> {
    if line.is_ascii() {
        return None;
    }
    unquoted(line).find_map(|(_, character)| match character {
        '“' | '”' | '‘' | '＂' => Some(Hint::CurlyQuotes),
        _ if is_wide_space(character) => Some(Hint::WideSpace),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hints_leave_quoted_data_alone() {
        assert_eq!(hint("SET k “a b”"), Some(Hint::CurlyQuotes));
        assert_eq!(hint("SET\u{3000}k v"), Some(Hint::WideSpace));
        assert_eq!(hint("SET k \"他说：“好”\u{3000}\""), None);
    }
}
