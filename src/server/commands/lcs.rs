//! The longest common subsequence of two strings: STRALGO LCS in Redis 6.2, and LCS (`lcsCommand`) from 7.0.
//!
//! A subsequence keeps the order of its bytes but may skip some: that of "ohmytext" and "mynewtext" is "mytext".
//! Finding it takes a table with a cell for each pair of bytes, so we refuse much shorter strings than Redis does.

use super::{
    Call, Outcome,
    args::{self, Options},
    errors,
    keyword::Keyword,
    string,
};
use crate::format::{Bytes, reply::Reply};

/// The table for two strings of 4 KB. The shorter string's length then fits the `u16` of a cell.
const MAX_CELLS: u64 = 4097 * 4097;

/// `LCS key1 key2 [LEN] [IDX] [MINMATCHLEN length] [WITHMATCHLEN]`: the subsequence, its length, or where it lies.
pub fn lcs(call: &mut Call) -> Outcome {
    let [first, second] = read_both(call, call.arg(1), call.arg(2))?;
    let mut parsed = LcsOptions::default();
    let mut options = call.options_from(3);
    while let Some(keyword) = options.next_keyword() {
        parsed.parse_one(keyword, &mut options)?;
    }
    compare(&first, &second, &parsed)
}

/// `STRALGO LCS STRINGS a b | KEYS a b [LEN] [IDX] [MINMATCHLEN length] [WITHMATCHLEN]`: the older form of [`lcs`],
/// which also takes the strings themselves.
pub fn stralgo(call: &mut Call) -> Outcome {
    if Keyword::of(call.arg(1)) != Keyword::Lcs {
        return Err(errors::syntax());
    }
    let mut strings = None;
    let mut parsed = LcsOptions::default();
    let mut options = call.options_from(2);
    while let Some(keyword) = options.next_keyword() {
        if !matches!(keyword, Keyword::Strings | Keyword::Keys) {
            parsed.parse_one(keyword, &mut options)?;
            continue;
        }
        let first = options.value()?;
        let second = options.value()?;
        if strings.is_some() {
            return Err(errors::err("Either use STRINGS or KEYS"));
        }
        // Keys are looked up as soon as they are met, before the options after them are checked.
        strings = match keyword {
            Keyword::Keys => Some(read_both(call, first, second)?),
            _ => Some([first.to_vec(), second.to_vec()]),
        };
    }
    let Some([first, second]) = strings else {
        return Err(errors::err("Please specify two strings: STRINGS or KEYS options are mandatory"));
    };
    compare(&first, &second, &parsed)
}

/// The strings under two keys. A missing key counts as an empty string.
fn read_both(call: &mut Call, first_key: &[u8], second_key: &[u8]) -> Result<[Bytes; 2], Reply> {
    // Both are looked up even if the first has the wrong type.
    let first = string::read(call, first_key);
    let second = string::read(call, second_key);
    match (first, second) {
        (Ok(first), Ok(second)) => Ok([first.unwrap_or_default(), second.unwrap_or_default()]),
        _ => Err(errors::err("The specified keys must contain string values")),
    }
}

#[derive(Default)]
struct LcsOptions {
    /// LEN: reply only with the length.
    length_only: bool,
    /// IDX: reply with the matches, which are the stretches of the subsequence that are unbroken in both strings.
    indexes: bool,
    /// MINMATCHLEN: leave out shorter matches.
    min_match_len: i64,
    /// WITHMATCHLEN: give each match's length too.
    with_match_len: bool,
}

impl LcsOptions {
    /// Parses the option whose `keyword` was just read.
    fn parse_one(&mut self, keyword: Keyword, options: &mut Options) -> Result<(), Reply> {
        match keyword {
            Keyword::Len => self.length_only = true,
            Keyword::Idx => self.indexes = true,
            Keyword::MinMatchLen => self.min_match_len = args::integer(options.value()?)?,
            Keyword::WithMatchLen => self.with_match_len = true,
            _ => return Err(errors::syntax()),
        }
        Ok(())
    }
}

fn compare(first: &[u8], second: &[u8], options: &LcsOptions) -> Outcome {
    if options.length_only && options.indexes {
        return Err(errors::err("If you want both the length and indexes, please just use IDX."));
    }
    let cells = (first.len() as u64 + 1) * (second.len() as u64 + 1);
    if cells > MAX_CELLS {
        return Err(errors::err("these strings are too long to compare here: the limit is about 4096 by 4096 bytes"));
    }

    let subsequence = subsequence(first, second);
    if options.length_only {
        Ok(Reply::count(subsequence.len()))
    } else if options.indexes {
        Ok(indexes_reply(&subsequence, options))
    } else {
        let bytes = subsequence.iter().rev().map(|common| first[common.in_first]);
        Ok(Reply::Bulk(bytes.collect()))
    }
}

/// Where one byte of the subsequence is in each string.
#[derive(Clone, Copy)]
struct CommonByte {
    in_first: usize,
    in_second: usize,
}

impl CommonByte {
    fn directly_follows(&self, other: &CommonByte) -> bool {
        self.in_first == other.in_first + 1 && self.in_second == other.in_second + 1
    }
}

/// At each row and column, the length of the longest common subsequence of `first[..row]` and `second[..column]`.
struct LengthTable {
    cells: Vec<u16>,
    columns: usize,
}

impl LengthTable {
    fn new(first: &[u8], second: &[u8]) -> LengthTable {
        let rows = first.len() + 1;
        let columns = second.len() + 1;
        let mut table = LengthTable { cells: vec![0; rows * columns], columns };
        for row in 1..rows {
            for column in 1..columns {
                let length = if first[row - 1] == second[column - 1] {
                    table.get(row - 1, column - 1) + 1
                } else {
                    table.get(row - 1, column).max(table.get(row, column - 1))
                };
                table.cells[row * columns + column] = length;
            }
        }
        table
    }

    fn get(&self, row: usize, column: usize) -> u16 {
        self.cells[row * self.columns + column]
    }
}

/// The bytes of the subsequence, last first, found by walking back from the table's last cell.
fn subsequence(first: &[u8], second: &[u8]) -> Vec<CommonByte> {
    let lengths = LengthTable::new(first, second);
    let mut subsequence = Vec::new();
    let mut row = first.len();
    let mut column = second.len();
    while row > 0 && column > 0 {
        if first[row - 1] == second[column - 1] {
            row -= 1;
            column -= 1;
            subsequence.push(CommonByte { in_first: row, in_second: column });
        } else if lengths.get(row - 1, column) > lengths.get(row, column - 1) {
            row -= 1;
        } else {
            column -= 1;
        }
    }
    subsequence
}

/// The reply to IDX: each match as a range of either string, last first, and then the length of the subsequence.
fn indexes_reply(subsequence: &[CommonByte], options: &LcsOptions) -> Reply {
    let range = |start: usize, end: usize| Reply::Array(vec![Reply::count(start), Reply::count(end)]);
    let mut matches = Vec::new();
    for stretch in subsequence.chunk_by(CommonByte::directly_follows) {
        if (stretch.len() as i64) < options.min_match_len {
            continue;
        }
        let end = stretch[0];
        let start = stretch[stretch.len() - 1];
        let mut fields = vec![range(start.in_first, end.in_first), range(start.in_second, end.in_second)];
        if options.with_match_len {
            fields.push(Reply::count(stretch.len()));
        }
        matches.push(Reply::Array(fields));
    }
    let len = Reply::count(subsequence.len());
    Reply::Array(vec![Reply::bulk("matches"), Reply::Array(matches), Reply::bulk("len"), len])
}
