//! The fixed words among a command's arguments, such as NX and WITHSCORES.
//!
//! Redis tests an argument against each word in turn with `strcasecmp`. We turn it into a [`Keyword`] first, so that a
//! command's options are the arms of one `match`.

use super::args;

/// No keyword is this long, so the rest of an argument need not be read.
const MAX_KEYWORD_LEN: usize = 32;

/// A word that has a meaning to some command. Each variant is spelled as its word is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(ascii_case_insensitive)]
pub enum Keyword {
    // Conditions.
    Nx,
    Xx,
    Gt,
    Lt,
    // Deadlines.
    Ex,
    Px,
    ExAt,
    PxAt,
    KeepTtl,
    Persist,
    AbsTtl,
    // Keys and databases.
    Async,
    Sync,
    Db,
    Replace,
    Encoding,
    Freq,
    Help,
    IdleTime,
    RefCount,
    // Searches, and how much they return.
    Count,
    Limit,
    Match,
    Type,
    WithScores,
    WithValues,
    // Strings.
    Get,
    Bit,
    Byte,
    Lcs,
    Keys,
    Strings,
    Len,
    Idx,
    MinMatchLen,
    WithMatchLen,
    // Lists.
    Left,
    Right,
    Before,
    After,
    Rank,
    MaxLen,
    // Sorted sets.
    Ch,
    Incr,
    Rev,
    ByScore,
    ByLex,
    Weights,
    Aggregate,
    Sum,
    Min,
    Max,
    /// Any argument that is none of the words above.
    #[strum(disabled)]
    Unknown,
}

impl Keyword {
    /// The keyword that `arg` spells, in any letter case. Like `strcasecmp`, it stops at a zero byte.
    pub fn of(arg: &[u8]) -> Keyword {
        let word = args::c_string_prefix(arg, MAX_KEYWORD_LEN);
        let Ok(word) = str::from_utf8(word) else { return Keyword::Unknown };
        word.parse().unwrap_or(Keyword::Unknown)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyword_is_read_as_c_would_read_it() {
        assert_eq!(Keyword::of(b"withMATCHlen"), Keyword::WithMatchLen);
        assert_eq!(Keyword::of(b"nx\0\xFF"), Keyword::Nx);
        for other in [&b""[..], b"n", b"nxx", b"nx\xFF"] {
            assert_eq!(Keyword::of(other), Keyword::Unknown);
        }
    }
}
