//! Conditions on a lab, such as `keys >= 200 and events power-cut then ready`.
//!
//! ```text
//! check  = case { "or" case }
//! case   = clause { "and" clause }
//! clause = probe [ operator value ]
//! ```
//!
//! There are no brackets. docs/lessons.md describes the language for those who write lessons.

use std::cmp::Ordering;

use serde::{Deserialize, Deserializer, de::Error};

use super::{
    fault::Fault,
    probe::{Probe, Reading, Since, split_words},
};
use crate::{
    Lab,
    format::{Bytes, glob},
    lab::line::parse_duration,
    server::config::parse_bytes,
};

/// A condition on a lab. It holds when all the clauses of one of its cases do.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Check {
    cases: Vec<Vec<Clause>>,
}

/// One probe, and what it must read: `keys >= 200`.
#[derive(Debug)]
struct Clause {
    /// Its words, to show to the lesson's author.
    text: String,
    probe: Probe,
    /// Without one, any reading but nothing or zero will do.
    comparison: Option<Comparison>,
}

/// The end of a clause: `>= 200`.
#[derive(Debug)]
struct Comparison {
    operator: Operator,
    /// Kept as text, because only the reading tells whether it is a size, a duration or a glob.
    value: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl TryFrom<String> for Check {
    type Error = Fault;

    fn try_from(text: String) -> Result<Check, Fault> {
        let words = split_words(&text)?;
        let mut cases = Vec::new();
        for case in words.split(|word| word == b"or") {
            let clauses = case.split(|word| word == b"and").map(Clause::parse);
            cases.push(clauses.collect::<Result<_, _>>()?);
        }
        Ok(Check { cases })
    }
}

/// Reads a list of checks in which an empty text stands for none.
pub(super) fn optional_checks<'de, D: Deserializer<'de>>(list: D) -> Result<Vec<Option<Check>>, D::Error> {
    let mut checks = Vec::new();
    for text in Vec::<String>::deserialize(list)? {
        let check = if text.is_empty() { None } else { Some(Check::try_from(text).map_err(D::Error::custom)?) };
        checks.push(check);
    }
    Ok(checks)
}

impl Check {
    /// Whether the lab meets the condition, counting only the events and replies after `since`.
    pub(super) fn holds(&self, lab: &Lab, since: Since) -> bool {
        self.cases.iter().any(|clauses| clauses.iter().all(|clause| clause.holds(lab, since)))
    }

    /// Each clause, and what its probe reads.
    pub(super) fn readings(&self, lab: &Lab, since: Since) -> Vec<(&str, Reading)> {
        self.cases.iter().flatten().map(|clause| (clause.text.as_str(), clause.probe.read(lab, since))).collect()
    }
}

impl Clause {
    fn parse(words: &[Bytes]) -> Result<Clause, Fault> {
        let text = String::from_utf8_lossy(&words.join(&b' ')).into_owned();
        if let [probe @ .., operator, value] = words
            && let Some(operator) = Operator::parse(operator)
        {
            let comparison = Comparison { operator, value: String::from_utf8_lossy(value).into_owned() };
            return Ok(Clause { text, probe: Probe::parse(probe)?, comparison: Some(comparison) });
        }
        Ok(Clause { text, probe: Probe::parse(words)?, comparison: None })
    }

    fn holds(&self, lab: &Lab, since: Since) -> bool {
        let reading = self.probe.read(lab, since);
        match &self.comparison {
            Some(comparison) => comparison.accepts(&reading),
            None => !reading.is_nothing_or_zero(),
        }
    }
}

impl Comparison {
    /// A value that makes no sense for the reading, such as `2mb` for a duration, fails with every operator.
    fn accepts(&self, reading: &Reading) -> bool {
        match reading {
            Reading::Nothing => self.value == "nothing" && self.operator.accepts(Ordering::Equal),
            Reading::Text(text) => {
                if glob::matches(self.value.as_bytes(), text.as_bytes()) {
                    self.operator.accepts(Ordering::Equal)
                } else {
                    // Text that does not match a glob is neither less nor greater than it.
                    self.operator == Operator::NotEqual
                }
            }
            Reading::Micros(micros) => {
                let Ok(wanted) = parse_duration(&self.value) else { return false };
                self.operator.accepts(micros.cmp(&(wanted as u64)))
            }
            Reading::Count(number) | Reading::Bytes(number) => {
                let Some(wanted) = parse_bytes(&self.value) else { return false };
                self.operator.accepts(number.cmp(&wanted))
            }
        }
    }
}

impl Operator {
    fn parse(word: &[u8]) -> Option<Operator> {
        match word {
            b"=" => Some(Operator::Equal),
            b"!=" => Some(Operator::NotEqual),
            b"<" => Some(Operator::Less),
            b"<=" => Some(Operator::AtMost),
            b">" => Some(Operator::Greater),
            b">=" => Some(Operator::AtLeast),
            _ => None,
        }
    }

    /// `ordering` is how the reading compares with the clause's value.
    fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Operator::Equal => ordering.is_eq(),
            Operator::NotEqual => ordering.is_ne(),
            Operator::Less => ordering.is_lt(),
            Operator::AtMost => ordering.is_le(),
            Operator::Greater => ordering.is_gt(),
            Operator::AtLeast => ordering.is_ge(),
        }
    }
}
