//! What can be wrong in the contents of a lesson's file.
//!
//! Like a lab's [`Cause`](crate::lab::error::Cause), a [`Fault`] is data: on the teacher's page its name picks the
//! message `fault-<name>`, and its fields fill the gaps. The English here is for those who add a file to the course.

use serde::Serialize;

/// What is wrong, without where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, strum::IntoStaticStr, strum::VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
#[allow(missing_docs, reason = "each variant has its message")]
pub enum Fault {
    // In scenario lines.
    #[error("{error}")]
    BadLine { error: String },

    // In a check, a probe or a moment.
    #[error("the quotes do not pair up in: {text}")]
    UnpairedQuotes { text: String },
    #[error("'{text}' is not a probe; docs/lessons.md lists them")]
    NoSuchProbe { text: String },
    #[error("no setting called '{name}' is simulated")]
    NoSuchSetting { name: String },
    #[error("an event's kind is missing")]
    NoEventKind {},
    #[error("there is no event called {name}")]
    NoSuchEvent { name: String },
    #[error("expected FIELD=VALUE, not {word}")]
    BadCondition { word: String },
    #[error("the moment '{text}' must begin with first, last or a number from 1")]
    BadMoment { text: String },

    // Between fields.
    #[error("the first version is 1")]
    VersionZero {},
    #[error("the first step's setup must begin with .profile")]
    NoMachine {},
    #[error("{field} needs version = 2 at the top of the file")]
    NeedsVersion2 { field: &'static str },
    #[error("a step without an answer needs version = 2 at the top of the file")]
    TaskNeedsVersion2 {},
    #[error("version 2 has {instead} instead of {field}")]
    OnlyVersion1 { field: &'static str, instead: &'static str },
    #[error("there must be at least one goal")]
    NoGoals {},
    #[error("only a task can have a trial")]
    TrialOutsideTask {},
    #[error("a task offers nothing, so it has no suggest")]
    SuggestInTask {},
    #[error("there may be at most {most} figures")]
    TooManyFigures { most: usize },
    #[error("a step with a question needs an answer")]
    NoAnswer {},
    #[error("a step with an answer needs a question")]
    NoQuestion {},
    #[error("each language needs the same choices")]
    UnequalChoices {},
    #[error("the answer must be one of the {count} choices, counted from 1")]
    AnswerIsNoChoice { count: usize },
    #[error("a diagnosis goes by its answer alone, and has no outcomes")]
    OutcomesInDiagnosis {},
    #[error("there must be an outcome for each of {count} choices")]
    OutcomeCount { count: usize },
    #[error("the answer's outcome must not be empty")]
    EmptyOutcome {},
    #[error("{checked} goals are checked, but {worded} are worded")]
    UnwordedGoals { checked: usize, worded: usize },
    #[error("@{name} is not one of the step's moments")]
    NoSuchMoment { name: String },
    #[error("only saw and explain can name a moment")]
    MomentOutOfPlace {},
    #[error("the step has no goal {goal}")]
    NoSuchGoal { goal: usize },
}

impl Fault {
    /// Whether one value shows it, whatever the others are.
    pub(super) fn is_within_a_value(&self) -> bool {
        matches!(
            self,
            Fault::BadLine { .. }
                | Fault::UnpairedQuotes { .. }
                | Fault::NoSuchProbe { .. }
                | Fault::NoSuchSetting { .. }
                | Fault::NoEventKind {}
                | Fault::NoSuchEvent { .. }
                | Fault::BadCondition { .. }
                | Fault::BadMoment { .. }
        )
    }
}
