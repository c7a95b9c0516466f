//! Reading a command's arguments, as `getLongLongFromObjectOrReply` and its relatives do.
//!
//! The order in which arguments are checked decides which error a client sees, so each command keeps Redis's order.

use std::ops::RangeInclusive;

use super::{Call, errors, keyword::Keyword};
use crate::format::{Bytes, number::parse_i64, reply::Reply};

/// What C's string functions see of an argument: the bytes before its first zero.
pub fn c_string(arg: &[u8]) -> &[u8] {
    match arg.iter().position(|&byte| byte == 0) {
        Some(zero) => &arg[..zero],
        None => arg,
    }
}

/// An argument as C's `%.*s` prints it: up to `max_len` bytes, or the first zero.
pub fn c_string_prefix(arg: &[u8], max_len: usize) -> &[u8] {
    c_string(&arg[..arg.len().min(max_len)])
}

/// Whether `strcasecmp` would find `arg` equal to `word`.
pub fn is_word(arg: &[u8], word: &str) -> bool {
    // One byte more than the word is enough to tell that the argument is longer.
    c_string_prefix(arg, word.len() + 1).eq_ignore_ascii_case(word.as_bytes())
}

/// Parses a signed 64-bit integer.
pub fn integer(arg: &[u8]) -> Result<i64, Reply> {
    parse_i64(arg).ok_or_else(errors::not_an_integer)
}

/// Parses an integer that must lie in `range`.
pub fn integer_in(arg: &[u8], range: RangeInclusive<i64>) -> Result<i64, Reply> {
    let number = integer(arg)?;
    if !range.contains(&number) {
        let text = format!("value is out of range, value must between {} and {}", range.start(), range.end());
        return Err(errors::err(text));
    }
    Ok(number)
}

/// Parses a count of at least `min`. Anything else, even what is not a number, gets the error `complaint`.
pub fn count_at_least(arg: &[u8], min: i64, complaint: &str) -> Result<usize, Reply> {
    match parse_i64(arg) {
        Some(count) if count >= min => Ok(magnitude(count)),
        _ => Err(errors::err(complaint)),
    }
}

/// Parses how many items to pop, which may be zero.
pub fn pop_count(arg: &[u8]) -> Result<usize, Reply> {
    count_at_least(arg, 0, "value is out of range, must be positive")
}

/// Parses the `numkeys` of LMPOP, ZMPOP and SINTERCARD.
pub fn key_count(arg: &[u8]) -> Result<usize, Reply> {
    count_at_least(arg, 1, "numkeys should be greater than 0")
}

/// Parses the LIMIT of SINTERCARD and ZINTERCARD.
pub fn cardinality_limit(arg: &[u8]) -> Result<usize, Reply> {
    let limit = count_at_least(arg, 0, "LIMIT can't be negative")?;
    Ok(zero_means_all(limit))
}

/// A limit for which a client writes 0 to say that there is none.
pub fn zero_means_all(limit: usize) -> usize {
    if limit == 0 { usize::MAX } else { limit }
}

/// A number without its sign. It saturates, because a `usize` has 32 bits in wasm.
pub fn magnitude(number: i64) -> usize {
    usize::try_from(number.unsigned_abs()).unwrap_or(usize::MAX)
}

/// The options that end a command, read from left to right: a keyword, then its values if it has any.
pub struct Options<'a> {
    rest: &'a [Bytes],
}

impl<'a> Options<'a> {
    /// Starts reading at the first of `args`.
    pub fn new(args: &'a [Bytes]) -> Options<'a> {
        Options { rest: args }
    }

    /// Takes the next argument as a keyword, or returns `None` at the end.
    pub fn next_keyword(&mut self) -> Option<Keyword> {
        let (first, rest) = self.rest.split_first()?;
        self.rest = rest;
        Some(Keyword::of(first))
    }

    /// Takes the `count` values of the keyword that was just read. Too few is a syntax error.
    pub fn values(&mut self, count: usize) -> Result<&'a [Bytes], Reply> {
        let (values, rest) = self.rest.split_at_checked(count).ok_or_else(errors::syntax)?;
        self.rest = rest;
        Ok(values)
    }

    /// Takes the one value of the keyword that was just read.
    pub fn value(&mut self) -> Result<&'a [u8], Reply> {
        let values = self.values(1)?;
        Ok(&values[0])
    }

    /// Ends the reading. An argument that is left over is a syntax error.
    pub fn finish(self) -> Result<(), Reply> {
        if self.rest.is_empty() { Ok(()) } else { Err(errors::syntax()) }
    }
}

/// The arguments of LMPOP and ZMPOP: `numkeys key [key ...] end [COUNT count]`.
pub struct MultiPop<'a, End> {
    /// The keys to try, in order.
    pub keys: &'a [Bytes],
    /// The end to pop from.
    pub end: End,
    /// The most items to pop.
    pub count: usize,
}

impl<'a, End> MultiPop<'a, End> {
    /// Parses the call's arguments. `parse_end` knows the command's words for its two ends.
    pub fn parse(call: &Call<'a>, parse_end: fn(&[u8]) -> Result<End, Reply>) -> Result<Self, Reply> {
        let key_count = key_count(call.arg(1))?;
        let mut options = call.options_from(2);
        let keys = options.values(key_count)?;
        let end = parse_end(options.value()?)?;
        let count = match options.next_keyword() {
            None => 1,
            Some(Keyword::Count) => count_at_least(options.value()?, 1, "count should be greater than 0")?,
            Some(_) => return Err(errors::syntax()),
        };
        options.finish()?;
        Ok(MultiPop { keys, end, count })
    }
}

/// Reading the arguments. The command's name is at position 0, as in Redis's `argv`.
impl<'a> Call<'a> {
    /// The argument at `position`, which the command's arity must guarantee.
    pub(super) fn arg(&self, position: usize) -> &'a [u8] {
        &self.args[position]
    }

    /// The arguments from `position` on.
    pub(super) fn args_from(&self, position: usize) -> &'a [Bytes] {
        &self.args[position..]
    }

    /// The arguments from `position` on, to be read as options.
    pub(super) fn options_from(&self, position: usize) -> Options<'a> {
        Options::new(self.args_from(position))
    }

    /// The first argument, which for most commands is the key.
    pub(super) fn key(&self) -> &'a [u8] {
        self.arg(1)
    }

    /// The command's name, as errors spell it.
    pub(super) fn name(&self) -> String {
        String::from_utf8_lossy(self.arg(0)).to_ascii_lowercase()
    }

    /// An error whose text comes from the release's rules, with the command's name in place of `{command}`.
    pub(super) fn error_from_template(&self, template: &str) -> Reply {
        errors::err(template.replace("{command}", &self.name()))
    }
}
