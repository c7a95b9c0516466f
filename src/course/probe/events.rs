//! Picks out some of a lab's events, as in `fork job=rdb then execute write!=0`.
//!
//! ```text
//! query     = pattern { "then" pattern }
//! pattern   = kind { condition }
//! condition = field "=" glob | field "!=" glob
//! ```
//!
//! A lab keeps only its latest events, so older ones are never found.

use serde_json::Value;

use super::{Since, matches_ignoring_case};
use crate::{Event, EventKind, Lab, course::fault::Fault, lab::world::Moment};

/// Selects the events like its last pattern, once events like those before it have happened in order.
#[derive(Debug)]
pub struct EventQuery {
    /// What must have happened first, in this order.
    earlier: Vec<Pattern>,
    /// What is selected after that.
    wanted: Pattern,
}

/// A kind of event, and what its fields must be: `fork job=rdb`.
#[derive(Debug)]
struct Pattern {
    kind: EventKind,
    conditions: Vec<Condition>,
}

/// `job=rdb` or `write!=0`. An event that lacks the field meets neither.
#[derive(Debug)]
struct Condition {
    field: String,
    glob: String,
    /// True for `=`, false for `!=`.
    must_match: bool,
}

impl EventQuery {
    /// Reads the words of a query. The error is for the lesson's author.
    pub(in crate::course) fn parse(words: &[&str]) -> Result<EventQuery, Fault> {
        let mut patterns = Vec::new();
        for pattern in words.split(|&word| word == "then") {
            patterns.push(Pattern::parse(pattern)?);
        }
        let wanted = patterns.pop().expect("splitting gives at least one part");
        Ok(EventQuery { earlier: patterns, wanted })
    }

    /// The selected events with their positions, oldest first.
    pub(in crate::course) fn find<'a>(&self, lab: &'a Lab, since: Since) -> Vec<&'a Moment> {
        let mut found = Vec::new();
        let mut earlier_seen = 0;
        for moment in lab.moments_since(since.events) {
            let event = &moment.event;
            if let Some(awaited) = self.earlier.get(earlier_seen) {
                if awaited.matches(event) {
                    earlier_seen += 1;
                }
            } else if self.wanted.matches(event) {
                found.push(moment.as_ref());
            }
        }
        found
    }

    /// The latest of the selected events.
    pub(super) fn latest<'a>(&self, lab: &'a Lab, since: Since) -> Option<&'a Event> {
        self.find(lab, since).last().map(|moment| &moment.event)
    }

    /// One field of each selected event. Events in which it is missing, or is not a number, are left out.
    pub(super) fn numbers(&self, field: &str, lab: &Lab, since: Since) -> Vec<u64> {
        let texts = self.find(lab, since).into_iter().filter_map(|moment| field_text(&moment.event, field));
        texts.filter_map(|text| text.parse().ok()).collect()
    }
}

impl Pattern {
    fn parse(words: &[&str]) -> Result<Pattern, Fault> {
        let (kind, conditions) = words.split_first().ok_or(Fault::NoEventKind {})?;
        let kind = kind.parse().map_err(|_| Fault::NoSuchEvent { name: (*kind).to_owned() })?;
        let conditions = conditions.iter().map(|word| Condition::parse(word)).collect::<Result<_, _>>()?;
        Ok(Pattern { kind, conditions })
    }

    fn matches(&self, event: &Event) -> bool {
        event.kind() == self.kind && self.conditions.iter().all(|condition| condition.holds(event))
    }
}

impl Condition {
    fn parse(word: &str) -> Result<Condition, Fault> {
        let Some((before_equals, glob)) = word.split_once('=') else {
            return Err(Fault::BadCondition { word: word.to_owned() });
        };
        Ok(Condition {
            field: before_equals.trim_end_matches('!').to_owned(),
            glob: glob.to_owned(),
            must_match: !before_equals.ends_with('!'),
        })
    }

    fn holds(&self, event: &Event) -> bool {
        let Some(text) = field_text(event, &self.field) else { return false };
        matches_ignoring_case(&self.glob, &text) == self.must_match
    }
}

/// A field of an event, as text. Every event has `lane` and `duration`; its other fields depend on its kind.
pub(super) fn field_text(event: &Event, field: &str) -> Option<String> {
    match field {
        "lane" => Some(event.lane().to_string()),
        "duration" => Some(event.duration().as_micros().to_string()),
        _ => match event.details().remove(field)? {
            // As JSON, a string would be in quotes.
            Value::String(text) => Some(text),
            other => Some(other.to_string()),
        },
    }
}
