//! What a probe reads: a number with its unit, a text, or nothing.

use serde::{Deserialize, Serialize};

/// One measurement of a lab. Stored places hold these, so the names of the variants are part of that format.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reading {
    /// There was nothing to measure, as with a key that does not exist.
    Nothing,
    /// A number without a unit.
    Count(u64),
    /// A size.
    Bytes(u64),
    /// A duration.
    Micros(u64),
    /// Anything that is not a number.
    Text(String),
}

impl Reading {
    /// Whether a clause that is only a probe fails on this reading.
    pub(in crate::course) fn is_nothing_or_zero(&self) -> bool {
        matches!(self, Reading::Nothing | Reading::Count(0) | Reading::Bytes(0) | Reading::Micros(0))
    }

    /// The value of a field of an event, a field of INFO or a setting: a number if it looks like one.
    pub(super) fn of_field(name: &str, text: &str) -> Reading {
        match text.parse() {
            Ok(number) => Reading::of_number(name, number),
            Err(_) => Reading::Text(text.to_owned()),
        }
    }

    /// A number in the unit that the name of its field tells.
    pub(super) fn of_number(name: &str, number: u64) -> Reading {
        if name.ends_with("bytes") || name.ends_with("size") {
            Reading::Bytes(number)
        } else if name == "duration" || name == "wait" || name.ends_with("usec") {
            Reading::Micros(number)
        } else {
            Reading::Count(number)
        }
    }
}
