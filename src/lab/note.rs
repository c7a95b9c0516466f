//! What a lab has to say that is neither a reply nor an error: that a setting is ignored, or how a text was understood.
//!
//! Like a [`Cause`](super::error::Cause), a [`Remark`] is data. The page puts it in the reader's language, and the
//! English here is for the command line and the library. Notes are no part of a lab's state or history.

use std::{fmt, mem};

use serde::Serialize;

use super::Lab;

/// How many notes a lab keeps for a caller who does not take them.
const MAX_NOTES: usize = 100;
/// `CONFIG GET *` misses hundreds of settings, and this many are named.
const MAX_MISSED_NAMES: usize = 8;

/// What a note says. The variant's name picks the page's message.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, strum::IntoStaticStr, strum::VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
#[allow(missing_docs, reason = "the fields are the gaps in the messages")]
pub enum Remark {
    /// These settings went into redis.conf. A server that `is_running` has not noticed.
    SettingsTaken { names: Vec<String>, is_running: bool },
    /// These settings of a redis.conf are not simulated.
    SettingsLeftOut { names: Vec<String> },
    /// The lab's profile lacks these settings, and another has them.
    SettingsOfOtherProfile { names: Vec<String>, profile: String },
    /// These settings are accepted, but do nothing in a lab of an older version.
    SettingsWithoutEffect { names: Vec<String> },
    /// A real server's reply to CONFIG GET would have these too.
    SettingsMissed { names: Vec<String> },
    /// A comment after a setting was dropped.
    CommentAfterSetting {},
    /// A comment after a prompt's command was dropped.
    CommentAfterCommand {},
    /// A comment was cut to this many characters.
    CommentCut { most: usize },
    /// A comment was dropped, because the lab has this many.
    TooManyComments { most: usize },
    /// A line under a prompt was dropped, although it could be a command.
    TakenForReply {},
    /// MONITOR's output is replayed. If it `shares`, there are more clients than connections.
    Monitor { commands: usize, clients: usize, shares: bool },
}

impl Remark {
    /// The settings that it is about. They follow its sentence.
    pub fn names(&self) -> &[String] {
        match self {
            Remark::SettingsTaken { names, .. }
            | Remark::SettingsLeftOut { names }
            | Remark::SettingsOfOtherProfile { names, .. }
            | Remark::SettingsWithoutEffect { names }
            | Remark::SettingsMissed { names } => names,
            _ => &[],
        }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.names().join(", ");
        match self {
            Remark::SettingsTaken { is_running: false, .. } => write!(f, "taken as redis.conf, and simulated: {names}"),
            Remark::SettingsTaken { is_running: true, .. } => {
                write!(f, "taken as redis.conf, and simulated from the next start: {names}")
            }
            Remark::SettingsLeftOut { .. } => write!(f, "not simulated, and so ignored: {names}"),
            Remark::SettingsOfOtherProfile { profile, .. } => {
                write!(f, "not in this profile, only in profile {profile}: {names}")
            }
            Remark::SettingsWithoutEffect { .. } => write!(f, "not simulated in a scenario of version 1: {names}"),
            Remark::SettingsMissed { names } => {
                let (named, others) = names.split_at(names.len().min(MAX_MISSED_NAMES));
                write!(f, "real, but not simulated, and so not in the reply: {}", named.join(", "))?;
                if others.is_empty() { Ok(()) } else { write!(f, " and {} more", others.len()) }
            }
            Remark::CommentAfterSetting {} => {
                write!(f, "the trailing comment is dropped here, but Redis itself allows no comment after a setting")
            }
            Remark::CommentAfterCommand {} => {
                write!(f, "the trailing comment is dropped here, but redis-cli would send it as arguments")
            }
            Remark::CommentCut { most } => write!(f, "only the first {most} characters of a comment are kept"),
            Remark::TooManyComments { most } => write!(f, "a lab keeps {most} comments, and drops any more"),
            Remark::TakenForReply {} => {
                write!(f, "this is taken for the reply to the prompt above; to run it, put a blank line before it")
            }
            Remark::Monitor { commands, clients, shares } => {
                write!(f, "replaying MONITOR's output with its timing (commands: {commands}, clients: {clients})")?;
                if *shares { write!(f, "; the clients share nine connections") } else { Ok(()) }
            }
        }
    }
}

/// Something that a lab has to say about a line that it ran, such as that a setting in it is not simulated.
/// Its `Display` is an English sentence, whose wording may change between releases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    line: Option<usize>,
    exchanges_before: u64,
    remark: Remark,
}

impl Note {
    /// The line of the scenario, counted from 1. `None` for a line that was run alone, and for a note on many lines.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What it says, as data that the page finds words for.
    #[doc(hidden)]
    pub fn remark(&self) -> &Remark {
        &self.remark
    }

    /// Its place in the console's record.
    #[doc(hidden)]
    pub fn exchanges_before(&self) -> u64 {
        self.exchanges_before
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        write!(f, "{}", self.remark)
    }
}

impl Lab {
    /// The notes since they were last taken, up to the latest 100, oldest first.
    ///
    /// ```
    /// let mut lab = durascope::Lab::new(durascope::Options::new());
    /// lab.run("maxmemory 2gb")?;
    /// assert!(lab.take_notes()[0].to_string().contains("not simulated"));
    /// # Ok::<(), durascope::Error>(())
    /// ```
    pub fn take_notes(&mut self) -> Vec<Note> {
        mem::take(&mut self.notes)
    }

    /// Whether this is the latest note that nobody has taken.
    pub(super) fn has_just_noted(&self, remark: &Remark) -> bool {
        self.notes.last().is_some_and(|note| note.remark == *remark)
    }

    pub(super) fn note(&mut self, line: Option<usize>, remark: Remark) {
        if self.notes.len() == MAX_NOTES {
            self.notes.remove(0);
        }
        self.notes.push(Note { line, exchanges_before: self.exchange_count(), remark });
    }
}
