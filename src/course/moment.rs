//! Finds an instant in a learner's run, such as `first page-fault` or `before last power-cut`.
//!
//! ```text
//! moment = [ "before" ] ( "first" | "last" | number ) events
//! ```

use serde::Deserialize;

use super::{
    fault::Fault,
    probe::{EventQuery, Since, split_words},
};
use crate::{Lab, Position};

/// Names an instant by an event of the step.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct MomentQuery {
    /// Whether it is the instant just before the event, rather than just after.
    is_before: bool,
    /// Which of the events it is, counted from 0. `None` for the last.
    index: Option<usize>,
    events: EventQuery,
}

impl TryFrom<String> for MomentQuery {
    type Error = Fault;

    fn try_from(text: String) -> Result<MomentQuery, Fault> {
        let raw_words = split_words(&text)?;
        let texts: Vec<_> = raw_words.iter().map(|word| String::from_utf8_lossy(word)).collect();
        let words: Vec<&str> = texts.iter().map(|text| text.as_ref()).collect();
        let is_before = words.first() == Some(&"before");
        let refusal = || Fault::BadMoment { text: text.clone() };
        let (which, events) = words[usize::from(is_before)..].split_first().ok_or_else(refusal)?;
        let index = match *which {
            "first" => Some(0),
            "last" => None,
            number => Some(number.parse::<usize>().ok().and_then(|number| number.checked_sub(1)).ok_or_else(refusal)?),
        };
        Ok(MomentQuery { is_before, index, events: EventQuery::parse(events)? })
    }
}

impl MomentQuery {
    /// Where that instant is in the lab's history. `None` if there has been no such event.
    pub(super) fn find(&self, lab: &Lab, since: Since) -> Option<Position> {
        let found = self.events.find(lab, since);
        let moment = match self.index {
            Some(index) => found.get(index),
            None => found.last(),
        };
        let after = moment?.position;
        if self.is_before { just_before(lab, after) } else { Some(after) }
    }
}

/// The latest position before `after` at which something else had just happened, or an action was about to.
fn just_before(lab: &Lab, after: Position) -> Option<Position> {
    let event = lab.moments_since(0).map(|moment| moment.position).rfind(|&position| position < after);
    let latest_action = after.actions().checked_sub(1);
    let action = latest_action.and_then(|index| lab.history()?.position_of_action(index));
    event.max(action)
}
