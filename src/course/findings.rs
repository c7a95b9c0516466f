//! What one learner's run of a step showed, and the verdict on their prediction.
//!
//! All of it is taken from their lab at the last goal. The lesson's file only says what to look at.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    fault::Fault,
    lesson::{Kind, Step},
    place::StoredPosition,
    probe::{Probe, Reading, Since},
    typed::typed_lines,
};
use crate::{
    Lab, Position,
    wording::markup::{self, Piece},
};

/// Begins a moment's name, in a phrase or a placeholder.
pub const MOMENT_MARK: char = '@';
/// How many of the learner's latest lines the verdict quotes.
const MAX_QUOTED_LINES: usize = 6;

/// Each placeholder of some texts, braces included, and what its probe read.
pub type Readings = Vec<(String, Reading)>;

/// What a run of a step showed. Stored places hold these, so the names of the fields are part of that format.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Findings {
    /// The placeholders of `saw` and `explain`.
    pub readings: Readings,
    /// The choice that came true, counted from 1. `None` if none did, or there was no question.
    pub outcome: Option<usize>,
    /// The learner's latest lines, oldest first.
    pub lines: Vec<String>,
    /// How many lines they ran before those.
    pub earlier_lines: usize,
    /// Those of the step's moments that the run had.
    moments: BTreeMap<String, StoredPosition>,
    /// The moment of the step's `evidence`, if the run had it.
    evidence: Option<StoredPosition>,
}

/// How a prediction compares with what happened in the learner's lab.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It came true.
    Right,
    /// The choice of this number came true instead, or without a prediction.
    Other(usize),
    /// None of the choices came true.
    Unforeseen,
}

impl Findings {
    /// Reads a lab in which the step's last goal has just been reached.
    pub(super) fn of(step: &Step, lab: &Lab, since: Since) -> Findings {
        let typed = typed_lines(lab, since);
        let earlier_lines = typed.len().saturating_sub(MAX_QUOTED_LINES);
        let mut moments = BTreeMap::new();
        for (name, query) in &step.moments {
            if let Some(position) = query.find(lab, since) {
                moments.insert(name.clone(), position.into());
            }
        }
        Findings {
            readings: read_placeholders(step.languages().flat_map(|words| words.conclusions()), step, lab, since),
            outcome: outcome(step, lab, since),
            lines: typed[earlier_lines..].iter().map(|line| line.text.to_string()).collect(),
            earlier_lines,
            moments,
            evidence: step.evidence.as_ref().and_then(|query| query.find(lab, since)).map(StoredPosition::from),
        }
    }

    /// Findings that say nothing of what the learner did, or when.
    pub(super) fn without_run(readings: Readings, outcome: Option<usize>) -> Findings {
        Findings { readings, outcome, ..Findings::default() }
    }

    /// Where the step's moment of that name was, if the run had it.
    pub fn moment(&self, name: &str) -> Option<Position> {
        self.moments.get(name).map(|&position| position.into())
    }

    /// Where the step's `evidence` was, if it names any and the run had it.
    pub fn evidence(&self) -> Option<Position> {
        self.evidence.map(Position::from)
    }

    /// Judges the choice that the learner made, if they made one.
    pub fn verdict(&self, chosen: Option<usize>) -> Verdict {
        match self.outcome {
            Some(outcome) if chosen == Some(outcome) => Verdict::Right,
            Some(outcome) => Verdict::Other(outcome),
            None => Verdict::Unforeseen,
        }
    }

    /// Whether the run ended otherwise than the one that the step's explanation describes.
    pub fn went_another_way(&self, step: &Step) -> bool {
        step.kind == Kind::Prediction && self.outcome != step.answer
    }
}

/// The first choice whose check holds. A step that has no such checks goes by its answer.
fn outcome(step: &Step, lab: &Lab, since: Since) -> Option<usize> {
    if step.outcomes.is_empty() {
        return step.answer;
    }
    let index = step.outcomes.iter().position(|check| check.as_ref().is_some_and(|check| check.holds(lab, since)))?;
    Some(index + 1)
}

/// What stands between braces in a text: `keys`, or `at-risk kill @crash`.
pub(super) struct Placeholder<'a> {
    probe: Probe,
    /// The name of the moment at which the probe is read, if not now.
    pub(super) moment: Option<&'a str>,
}

impl Placeholder<'_> {
    /// Reads what is inside the braces. The error is for the lesson's author.
    pub(super) fn parse(inside: &str) -> Result<Placeholder<'_>, Fault> {
        let named = inside.rsplit_once(' ').and_then(|(probe, last)| Some((probe, last.strip_prefix(MOMENT_MARK)?)));
        match named {
            Some((probe, moment)) => Ok(Placeholder { probe: probe.parse()?, moment: Some(moment) }),
            None => Ok(Placeholder { probe: inside.parse()?, moment: None }),
        }
    }

    fn read(&self, step: &Step, lab: &Lab, since: Since) -> Reading {
        let Some(name) = self.moment else { return self.probe.read(lab, since) };
        let Some(position) = step.moments.get(name).and_then(|query| query.find(lab, since)) else {
            return Reading::Nothing;
        };
        let mut past = lab.clone();
        past.seek(position);
        self.probe.read(&past, since.at_most_now(&past))
    }
}

/// What stands between each pair of braces in a text.
pub(super) fn placeholders(text: &str) -> impl Iterator<Item = &str> {
    let after_each_opening = text.split('{').skip(1);
    after_each_opening.filter_map(|rest| rest.split_once('}')).map(|(inside, _after)| inside)
}

/// Reads each placeholder of a step's texts, once however many of them have it.
pub(super) fn read_placeholders<'a>(
    texts: impl IntoIterator<Item = &'a String>,
    step: &Step,
    lab: &Lab,
    since: Since,
) -> Readings {
    let mut readings = Readings::new();
    for inside in texts.into_iter().flat_map(|text| placeholders(text)) {
        let written = format!("{{{inside}}}");
        let is_new = readings.iter().all(|(known, _)| *known != written);
        if is_new && let Ok(placeholder) = Placeholder::parse(inside) {
            readings.push((written, placeholder.read(step, lab, since)));
        }
    }
    readings
}

/// The moments that a text's phrases lead to, as in `[[@copy|the first write]]`.
pub(super) fn moments_named_in(text: &str) -> Vec<String> {
    moments_named_by(markup::parse(text))
}

fn moments_named_by(pieces: Vec<Piece>) -> Vec<String> {
    let mut names = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Bold(inner) => names.extend(moments_named_by(inner)),
            Piece::Term { id, .. } => names.extend(id.strip_prefix(MOMENT_MARK).map(str::to_owned)),
            Piece::Text(_) | Piece::Code(_) => {}
        }
    }
    names
}
