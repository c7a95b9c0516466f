//! The numbers in dot lines: counts, sizes such as `64kb`, and durations such as `200ms`.
//!
//! Sizes are read as in redis.conf. What is shown is exact, so that reading it gives the same number.

use std::ops::RangeInclusive;

use crate::{
    lab::error::Cause,
    os::{MILLISECOND, Micros, SECOND},
    server::config::parse_bytes,
};

const MINUTE: Micros = 60 * SECOND;
const HOUR: Micros = 60 * MINUTE;
const DAY: Micros = 24 * HOUR;

/// The longest duration that a line can give.
pub const MAX_WAIT: Micros = 30 * DAY;

/// Each unit of time and its length, longest first.
const TIME_UNITS: [(&str, Micros); 6] =
    [("d", DAY), ("h", HOUR), ("m", MINUTE), ("s", SECOND), ("ms", MILLISECOND), ("us", 1)];
/// Each unit that sizes are shown in and its bytes, largest first.
const SIZE_UNITS: [(&str, u64); 3] = [("gb", 1 << 30), ("mb", 1 << 20), ("kb", 1 << 10)];

/// Reads a duration such as `200ms` or `1.5h`, to the nearest microsecond. Only 0 needs no unit.
pub fn parse_duration(word: &str) -> Result<Micros, Cause> {
    let bad_duration = || Cause::BadDuration { word: word.to_owned() };
    let unit_start = word.find(|character: char| !character.is_ascii_digit() && character != '.');
    let (number, unit) = word.split_at(unit_start.unwrap_or(word.len()));
    let number: f64 = number.parse().map_err(|_| bad_duration())?;
    if number == 0.0 && unit.is_empty() {
        return Ok(0);
    }
    let (_, unit_length) =
        TIME_UNITS.into_iter().find(|(name, _)| unit.eq_ignore_ascii_case(name)).ok_or_else(bad_duration)?;
    let micros = (number * unit_length as f64).round();
    if micros > MAX_WAIT as f64 {
        return Err(out_of_range(word, 0, show_duration(MAX_WAIT)));
    }
    Ok(micros as Micros)
}

/// Shows a duration in the longest unit that divides it: `90s`, `2h`, `1500ms`.
pub fn show_duration(micros: Micros) -> String {
    if micros == 0 {
        return "0s".to_owned();
    }
    // `1.000001s` is easier to take in than `1000001us`.
    if micros > MILLISECOND && micros % MILLISECOND != 0 {
        return format!("{}.{:06}s", micros / SECOND, micros % SECOND);
    }
    let (unit, unit_length) =
        TIME_UNITS.into_iter().find(|(_, length)| micros % length == 0).expect("a microsecond divides every duration");
    format!("{}{unit}", micros / unit_length)
}

/// Reads a size such as `20000` or `64kb`, which must be in `range`.
pub(super) fn parse_size(word: &str, range: RangeInclusive<u64>) -> Result<u64, Cause> {
    let bytes = parse_bytes(word).ok_or_else(|| Cause::BadSize { word: word.to_owned() })?;
    if !range.contains(&bytes) {
        return Err(out_of_range(word, range.start(), range.end()));
    }
    Ok(bytes)
}

/// Shows a size in the largest unit that divides it: `24gb`, `1025`.
pub(super) fn show_size(bytes: u64) -> String {
    for (unit, unit_bytes) in SIZE_UNITS {
        if bytes > 0 && bytes.is_multiple_of(unit_bytes) {
            return format!("{}{unit}", bytes / unit_bytes);
        }
    }
    bytes.to_string()
}

/// Reads a whole number, which must be in `range`.
pub(super) fn parse_number(word: &str, range: RangeInclusive<u64>) -> Result<u64, Cause> {
    match word.parse() {
        Ok(number) if range.contains(&number) => Ok(number),
        _ => Err(out_of_range(word, range.start(), range.end())),
    }
}

fn out_of_range(word: &str, least: impl ToString, most: impl ToString) -> Cause {
    Cause::OutOfRange { word: word.to_owned(), least: least.to_string(), most: most.to_string() }
}
