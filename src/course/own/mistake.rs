//! What is wrong with a teacher's lesson, and on which line. It is data, so that it can be told in either language.

use serde::Serialize;

use super::MAX_LESSON_BYTES;
use crate::{
    course::{fault::Fault, probe::Reading},
    lab::error::Cause,
    wording::{Words, markup::verbatim, say, units},
};

/// A longer reading is cut.
const MAX_READING_CHARACTERS: usize = 80;

/// A flaw, and where it is.
#[derive(Clone, Debug, PartialEq)]
pub struct Mistake {
    /// The line of the file, counted from 1. `None` if it is about the whole.
    pub line: Option<usize>,
    /// What is wrong there.
    pub flaw: Flaw,
}

/// What is wrong. The variant's name picks the message `flaw-<name>` of teach.ftl, and its fields fill the gaps.
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr, strum::VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
#[allow(missing_docs, reason = "each variant has its message")]
pub enum Flaw {
    // The text cannot be had.
    TooLarge {
        most_bytes: usize,
    },
    Unreadable {},
    DataFile {},
    NotAPlainName {},
    NotOnSite {
        name: String,
        reason: String,
    },

    // It is not TOML.
    Syntax {},
    Quotes {},
    Brackets {},
    Backslash {},
    GivenTwice {},
    OddSpace {},
    Lookalike {
        mark: char,
    },

    // A value is not what its field takes.
    UnknownField {
        name: String,
        known: String,
    },
    MisspeltField {
        name: String,
        meant: &'static str,
    },
    MissingField {
        name: &'static str,
    },
    WrongShape {
        name: String,
        shape: &'static str,
    },
    UnknownWord {
        word: String,
        known: String,
    },
    TooLong {
        name: String,
        most: usize,
    },
    TooMany {
        name: String,
        most: usize,
    },
    TooManyProbes {
        most: usize,
    },
    UnknownTerm {
        term: String,
    },
    UnclosedMark {
        mark: &'static str,
    },
    /// Serde's own words, for what `proofread` has let through.
    Unforeseen {
        message: String,
    },
    /// These two have messages of their own.
    Invalid {
        #[serde(skip)]
        fault: Fault,
    },
    Refused {
        #[serde(skip)]
        cause: Cause,
    },

    // It costs too much.
    TooMuchWork {
        most: u64,
    },
    TooMuchMemory {
        most_bytes: u64,
    },
    TooSlow {
        seconds: u64,
    },

    // It does not play as it says.
    HoldsAtOnce {},
    HoldsByWaiting {},
    /// `clauses` has each clause of the check, and what its probe read.
    Unreached {
        #[serde(skip)]
        clauses: Vec<(String, Reading)>,
    },
    SolutionOnDetour {},
    SolutionForbidden {
        line: String,
    },
    OtherOutcome {
        answer: usize,
        outcome: usize,
    },
    NoOutcome {
        answer: usize,
    },
    MomentMissed {},
    NearMissPasses {},
    NearMissStrays {},
}

impl Flaw {
    /// The flaw of a text that is larger than a lesson may be.
    pub fn too_large() -> Flaw {
        Flaw::TooLarge { most_bytes: MAX_LESSON_BYTES }
    }

    /// This flaw, on a line of the file.
    pub fn at(self, line: usize) -> Mistake {
        Mistake { line: Some(line), flaw: self }
    }

    /// What the flaw is called, or the fault or cause within it.
    pub fn name(&self) -> &'static str {
        match self {
            Flaw::Invalid { fault } => fault.into(),
            Flaw::Refused { cause } => cause.into(),
            other => other.into(),
        }
    }

    /// The flaw in words, with markup.
    pub fn say(&self, words: &Words) -> String {
        let name = self.name();
        match self {
            Flaw::Invalid { fault } => words.say_data(&format!("fault-{name}"), fault),
            Flaw::Refused { cause } => words.cause(cause),
            Flaw::WrongShape { name, shape } => {
                say!(words, "flaw-wrong-shape", name = verbatim(name), shape = say!(words, format!("shape-{shape}")))
            }
            Flaw::Unreached { clauses } => {
                let told = |(clause, reading): &(String, Reading)| {
                    say!(words, "flaw-unreached.clause", clause = verbatim(clause), reading = reading_text(reading))
                };
                let lines: Vec<String> =
                    [say!(words, "flaw-unreached")].into_iter().chain(clauses.iter().map(told)).collect();
                lines.join("\n")
            }
            _ => words.say_data(&format!("flaw-{name}"), self),
        }
    }
}

/// A reading as a check would have it.
fn reading_text(reading: &Reading) -> String {
    match reading {
        Reading::Nothing => "nothing".to_owned(),
        Reading::Count(number) | Reading::Bytes(number) => number.to_string(),
        Reading::Micros(micros) => units::duration(*micros),
        Reading::Text(text) => verbatim(&super::shortened(text, MAX_READING_CHARACTERS)),
    }
}

impl Mistake {
    /// The mistake in words, after its line and with markup.
    pub fn say(&self, words: &Words) -> String {
        let text = self.flaw.say(words);
        match self.line {
            Some(line) => say!(words, "error-at-line", line, text),
            None => text,
        }
    }

    /// Whether a mistake of reading keeps the lesson from being played. A stray mark only looks wrong.
    pub(super) fn is_grave(&self) -> bool {
        !matches!(self.flaw, Flaw::UnclosedMark { .. })
    }
}

impl From<Flaw> for Mistake {
    fn from(flaw: Flaw) -> Mistake {
        Mistake { line: None, flaw }
    }
}

impl From<Fault> for Flaw {
    fn from(fault: Fault) -> Flaw {
        Flaw::Invalid { fault }
    }
}

impl From<Cause> for Flaw {
    fn from(cause: Cause) -> Flaw {
        Flaw::Refused { cause }
    }
}
