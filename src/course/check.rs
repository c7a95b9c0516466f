//! Conditions on a lab: `keys >= 200 and events power-cut then ready`.

use std::cmp::Ordering;

use serde::Deserialize;

use super::probe::{Probe, Reading, Since, split};
use crate::{
    Lab,
    format::{Bytes, glob},
    lab::line::parse_duration,
    server::config::parse_bytes,
};

/// Each operator, and the orderings it accepts.
const OPERATORS: [(&str, &[Ordering]); 6] = [
    ("=", &[Ordering::Equal]),
    ("!=", &[Ordering::Less, Ordering::Greater]),
    ("<", &[Ordering::Less]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    (">", &[Ordering::Greater]),
    (">=", &[Ordering::Greater, Ordering::Equal]),
];

/// Holds when all its clauses do.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Check(Vec<Clause>);

#[derive(Debug)]
struct Clause {
    probe: Probe,
    /// Without one, any reading but nothing or zero will do.
    comparison: Option<(&'static [Ordering], String)>,
}

impl TryFrom<String> for Check {
    type Error = String;

    fn try_from(text: String) -> Result<Check, String> {
        split(&text)?.split(|word| word == b"and").map(Clause::parse).collect::<Result<_, _>>().map(Check)
    }
}

impl Check {
    pub fn holds(&self, lab: &Lab, since: Since) -> bool {
        self.0.iter().all(|clause| clause.accepts(&clause.probe.read(lab, since)))
    }
}

impl Clause {
    fn parse(words: &[Bytes]) -> Result<Clause, String> {
        if let [probe @ .., operator, value] = words
            && let Some((_, orderings)) = OPERATORS.iter().find(|(name, _)| name.as_bytes() == operator)
        {
            let value = String::from_utf8_lossy(value).into_owned();
            return Ok(Clause { probe: Probe::parse(probe)?, comparison: Some((orderings, value)) });
        }
        Ok(Clause { probe: Probe::parse(words)?, comparison: None })
    }

    fn accepts(&self, reading: &Reading) -> bool {
        let Some((orderings, wanted)) = &self.comparison else {
            return *reading != Reading::Nothing && reading.number() != Some(0);
        };
        let ordering = match reading {
            Reading::Nothing => (wanted == "nothing").then_some(Ordering::Equal),
            Reading::Text(text) if glob::matches(wanted.as_bytes(), text.as_bytes()) => Some(Ordering::Equal),
            Reading::Text(_) => return orderings.contains(&Ordering::Less) && orderings.contains(&Ordering::Greater),
            Reading::Micros(micros) => parse_duration(wanted).ok().map(|wanted| micros.cmp(&(wanted as u64))),
            Reading::Count(number) | Reading::Bytes(number) => parse_bytes(wanted).map(|wanted| number.cmp(&wanted)),
        };
        ordering.is_some_and(|ordering| orderings.contains(&ordering))
    }
}
