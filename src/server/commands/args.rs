//! Reading a command's arguments. The order in which they are checked decides which error a client sees.

use std::ops::{Range, RangeInclusive};

use super::{Call, errors};
use crate::format::{Bytes, number::parse_i64, reply::Reply};

/// `strcasecmp`, which stops at a zero byte.
pub fn is(arg: &[u8], word: &str) -> bool {
    errors::printed(arg, word.len() + 1).eq_ignore_ascii_case(word.as_bytes())
}

/// The value that goes with the word `arg`.
pub fn choice<T: Copy>(arg: &[u8], words: &[(&str, T)]) -> Result<T, Reply> {
    words.iter().find(|(word, _)| is(arg, word)).map(|(_, value)| *value).ok_or_else(errors::syntax)
}

pub fn integer(arg: &[u8]) -> Result<i64, Reply> {
    parse_i64(arg).ok_or_else(errors::not_an_integer)
}

pub fn integer_in(arg: &[u8], range: RangeInclusive<i64>) -> Result<i64, Reply> {
    Some(integer(arg)?).filter(|number| range.contains(number)).ok_or_else(|| {
        errors::err(format!("value is out of range, value must between {} and {}", range.start(), range.end()))
    })
}

/// A count of at least `least`; anything else gets `complaint`.
pub fn count_from(least: i64, arg: &[u8], complaint: &str) -> Result<usize, Reply> {
    parse_i64(arg).filter(|&count| count >= least).map(magnitude).ok_or_else(|| errors::err(complaint))
}

pub fn count(arg: &[u8]) -> Result<usize, Reply> {
    count_from(0, arg, "value is out of range, must be positive")
}

pub fn zero_means_all(count: usize) -> usize {
    if count == 0 { usize::MAX } else { count }
}

/// The LIMIT of SINTERCARD and ZINTERCARD.
pub fn limit(arg: &[u8]) -> Result<usize, Reply> {
    count_from(0, arg, "LIMIT can't be negative").map(zero_means_all)
}

/// Saturates, because a `usize` has 32 bits in wasm.
pub fn magnitude(number: i64) -> usize {
    usize::try_from(number.unsigned_abs()).unwrap_or(usize::MAX)
}

/// The places from `start` to `stop` inclusive, either of which may count from the end.
pub fn ranks(start: i64, stop: i64, len: usize) -> Range<usize> {
    let len = len as i64;
    let from_start = |index: i64| if index < 0 { index + len } else { index };
    let (start, stop) = (from_start(start).max(0), from_start(stop).min(len - 1));
    if start > stop { 0..0 } else { start as usize..stop as usize + 1 }
}

/// The options that end a command, read one at a time.
pub struct Options<'a>(pub &'a [Bytes]);

impl<'a> Options<'a> {
    pub fn remain(&self) -> bool {
        !self.0.is_empty()
    }

    /// If `word` is next and at least `count` values follow, takes it and them.
    pub fn values(&mut self, word: &str, count: usize) -> Option<&'a [Bytes]> {
        let (_, rest) = self.0.split_first().filter(|(first, _)| is(first, word))?;
        let (values, rest) = rest.split_at_checked(count)?;
        self.0 = rest;
        Some(values)
    }

    pub fn value(&mut self, word: &str) -> Option<&'a [u8]> {
        Some(&self.values(word, 1)?[0])
    }

    pub fn flag(&mut self, word: &str) -> bool {
        self.values(word, 0).is_some()
    }

    pub fn finish(&self) -> Result<(), Reply> {
        if self.remain() { Err(errors::syntax()) } else { Ok(()) }
    }
}

impl<'a> Call<'a> {
    pub(super) fn arg(&self, index: usize) -> &'a [u8] {
        &self.args[index]
    }

    pub(super) fn key(&self) -> &'a [u8] {
        self.arg(1)
    }

    pub(super) fn integer(&self, index: usize) -> Result<i64, Reply> {
        integer(self.arg(index))
    }

    pub(super) fn options(&self, from: usize) -> Options<'a> {
        Options(&self.args[from..])
    }

    /// The command's name, as errors spell it.
    pub(super) fn name(&self) -> String {
        String::from_utf8_lossy(self.arg(0)).to_ascii_lowercase()
    }

    /// An error that ends by naming the command, which 7.0 puts in quotes.
    pub(super) fn error_naming_command(&self, text: &str) -> Reply {
        let name = self.name();
        errors::err(if self.is_v7() { format!("{text} '{name}' command") } else { format!("{text} {name}") })
    }

    /// The arguments of LMPOP and ZMPOP: the keys, the end to pop from, and how many.
    pub(super) fn multi_pop<T: Copy>(&self, ends: &[(&str, T)]) -> Result<(&'a [Bytes], T, usize), Reply> {
        let count = count_from(1, self.arg(1), "numkeys should be greater than 0")?;
        let Some((keys, [end, rest @ ..])) = self.args[2..].split_at_checked(count) else {
            return Err(errors::syntax());
        };
        let (end, mut options) = (choice(end, ends)?, Options(rest));
        let count =
            options.value("count").map_or(Ok(1), |count| count_from(1, count, "count should be greater than 0"))?;
        options.finish()?;
        Ok((keys, end, count))
    }
}
