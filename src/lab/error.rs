//! Why a line or an action was refused. Unless it had already begun to run, the lab is as it was.
//!
//! A [`Cause`] is data, so that the page can put it in the reader's language: the variant's name picks the message,
//! and its fields fill the gaps. That is why a variant with nothing to add still has braces, and is serialized as an
//! empty map. The English here is for the command line and the library.

use std::fmt;

use serde::Serialize;

use super::budget::Holdings;
use crate::{format::words::QuoteError, server::config::ConfigError};

/// What went wrong, without where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, strum::IntoStaticStr, strum::VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
#[allow(missing_docs, reason = "each variant has its message")]
pub enum Cause {
    // The text cannot be read.
    #[error("the quote at column {column} is never closed")]
    UnclosedQuote { column: usize },
    #[error("the closing quote at column {column} must be followed by a space")]
    NoSpaceAfterQuote { column: usize },
    #[error("there is no line called {name}; .help lists them")]
    UnknownLine { name: String },
    #[error("expected {usage}")]
    Usage { usage: String },
    #[error("'{word}' is not a duration; write it like 200ms, 10s, 5m, 2h or 1d")]
    BadDuration { word: String },
    #[error("'{word}' is not a size; write it like 20000, 64kb or 2gb")]
    BadSize { word: String },
    #[error("{word} is out of range; it must be from {least} to {most}")]
    OutOfRange { word: String, least: String, most: String },
    #[error("{flaw}; expected {usage}")]
    BadArgument {
        #[serde(skip)]
        flaw: Box<Cause>,
        usage: String,
    },
    #[error("Redis has no setting called '{name}'")]
    UnknownSetting { name: String },
    #[error("'{name}' is a real Redis setting, but Durascope does not simulate it")]
    LeftOutSetting { name: String },
    #[error("'{name}' is not a setting of this profile; profile {profile} has it")]
    OtherProfileSetting { name: String, profile: String },
    #[error("invalid value for '{name}': {cause}")]
    BadSetting { name: String, cause: String },
    #[error("{name} must come before every other line")]
    LateHeader { name: String },
    #[error("this is format version {version}, from a newer Durascope")]
    NewerVersion { version: u64 },
    #[error("the text is not UTF-8, UTF-16 or GBK; save it as UTF-8, and write other bytes as \"\\xe9\"")]
    Encoding {},

    // The text is not commands.
    #[error("this is an RDB or an AOF, not a scenario; load its directory with --from, or use inspect")]
    DataFile {},
    #[error("this is the output of INFO, not commands; INFO persistence shows the same fields for this lab")]
    InfoOutput {},
    #[error(
        "this is a server's log, not commands; bring the commands that led to it, and --trace shows this lab's log"
    )]
    ServerLog {},
    #[error("this is a line for a shell, and the lab has none; try {nearest}")]
    ShellLine { nearest: String },
    #[error("this is a shell line that starts redis-cli, and the lab is connected already; give just the command")]
    ClientLaunch {},
    #[error("HELP belongs to redis-cli, not to the server; .help lists the lab's lines, and COMMAND the commands")]
    ClientHelp {},
    #[error("{word} belongs to redis-cli, not to the server, and is not needed here; .help lists the lab's lines")]
    ClientWord { word: String },

    // The line is understood, but the lab cannot do it.
    #[error("the server is not running; .start starts it")]
    NotRunning {},
    #[error("the server is already running")]
    AlreadyRunning {},
    #[error("the server refused to start:\n{log}")]
    RefusedToStart { log: String },
    #[error("the server ended without replying:\n{log}")]
    NoReply { log: String },
    #[error("there is no child")]
    NoChild {},
    #[error("there is no replica; .replica start adds one")]
    NoReplica {},
    #[error("there is no file called '{name}'")]
    NoFile { name: String },
    #[error("'{name}' is not a file name, with at most one directory before it")]
    BadFileName { name: String },
    #[error("{name} is only {size} bytes long")]
    PastEnd { name: String, size: usize },
    #[error("there is no room for that on the disk")]
    DiskFull {},
    #[error("cutting cannot repair {name}: it is sound, or the damage is in a snapshot")]
    NoRepair { name: String },
    #[error("at this rate the workload would send more than {most} commands; wait less, or slow it down")]
    TooMuchWork { most: u64 },
    #[error("the server is too busy for so long a wait, which was ended after {most} steps; wait less")]
    TooBusy { most: u64 },
    #[error("the lab's history is full at {most} actions; go back, or begin a new lab")]
    HistoryFull { most: usize },
    #[error("the lab has stopped, because it is about to run out of memory")]
    MemoryFull {
        #[serde(flatten)]
        holdings: Box<Holdings>,
    },
    #[error("there is not enough memory for the {needed_bytes} bytes that this line could take")]
    NoMemoryForLine {
        needed_bytes: u64,
        #[serde(flatten)]
        holdings: Box<Holdings>,
    },
    #[error("a lab's clock stops after ten years")]
    EndOfTime {},

    // A link cannot be made or opened.
    #[error("the link is cut short or was changed on its way")]
    BrokenLink {},
    #[error("a link holds at most {most} characters; export the scenario as a file instead")]
    LinkTooLarge { most: usize },
}

/// A line or an action that the lab refused, or a server that would not start or answer.
/// An error reply from Redis is not one of these, but a [`Reply::Error`](crate::Reply::Error).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The line of the scenario, if the error is about one.
    pub(crate) line: Option<usize>,
    /// What went wrong.
    pub(crate) cause: Cause,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        write!(f, "{}", self.cause)
    }
}

impl std::error::Error for Error {}

impl Error {
    /// The line of the scenario, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Why, as data that the page finds words for.
    #[doc(hidden)]
    pub fn cause(&self) -> &Cause {
        &self.cause
    }
}

impl Cause {
    /// An error with this cause, at a line of a scenario or at none.
    pub fn at(self, line: Option<usize>) -> Error {
        Error { line, cause: self }
    }
}

impl From<QuoteError> for Cause {
    fn from(error: QuoteError) -> Cause {
        match error {
            QuoteError::Unclosed { column } => Cause::UnclosedQuote { column },
            QuoteError::NoSpaceAfter { column } => Cause::NoSpaceAfterQuote { column },
        }
    }
}

impl From<ConfigError> for Cause {
    fn from(error: ConfigError) -> Cause {
        match error {
            ConfigError::Unknown(name) => Cause::UnknownSetting { name },
            ConfigError::LeftOut(name) => Cause::LeftOutSetting { name },
            ConfigError::OtherProfile { name, profile } => {
                Cause::OtherProfileSetting { name, profile: profile.to_string() }
            }
            ConfigError::Invalid { name, cause } => Cause::BadSetting { name: name.to_owned(), cause },
        }
    }
}
