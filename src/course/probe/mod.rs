//! What a lesson can measure in a lab, without disturbing it: `keys`, `size dump.rdb`, `last duration of fork`.
//!
//! This file reads a probe from its words, and `measure` takes its reading. docs/lessons.md lists the probes.

mod events;
mod measure;
mod reading;

use std::str::FromStr;

use serde::Deserialize;

pub(super) use self::events::EventQuery;
pub use self::reading::Reading;
use super::fault::Fault;
use crate::{
    Crash, Lab, Position,
    format::{Bytes, glob, words},
    server::{config, profile::Release},
};

/// One thing to measure in a lab.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub enum Probe {
    /// `events EVENTS`: how many there have been.
    Events(EventQuery),
    /// `last FIELD of EVENTS`: a field of the latest one.
    Last { field: String, query: EventQuery },
    /// `most FIELD of EVENTS`: the largest value of a field.
    Most { field: String, query: EventQuery },
    /// `total FIELD of EVENTS`: the sum of a field.
    Total { field: String, query: EventQuery },
    /// `time-since EVENTS`: the time since the latest one.
    TimeSince(EventQuery),
    /// `reply GLOB` or `replica-reply GLOB`: the reply to the latest such command, as redis-cli prints it.
    Reply { role: Role, command: String },
    /// `keys` or `replica-keys`: the number of keys.
    Keys(Role),
    /// `typed GLOB`: how many such lines the learner has run.
    Typed { line: String },
    /// `logged GLOB`: how many such lines the server has logged.
    Logged { line: String },
    /// `value KEY` or `replica-value KEY`: a string in database 0.
    Value { role: Role, key: Bytes },
    /// `exists GLOB`: how many keys so named database 0 has.
    Exists { keys: Bytes },
    /// `info FIELD`: a field of INFO.
    Info { field: String },
    /// `setting NAME`: a setting in the running server.
    Setting { name: String },
    /// `conf NAME`: a setting in redis.conf.
    Conf { name: String },
    /// `size GLOB`: the size of the files so named, together.
    Size { files: String },
    /// `holds GLOB TEXT`: how often the text occurs in the files so named.
    Holds { files: String, text: Bytes },
    /// `at-risk kill` or `at-risk power-cut`: the acknowledged writes that such a crash would lose now.
    AtRisk(Crash),
    /// `lost`: the acknowledged writes that the last crash did lose.
    Lost,
    /// `status`: where the server's process is in its life.
    Status,
}

/// Which of a lab's two servers a probe looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The one that takes writes.
    Master,
    /// The one that copies the master, if the lab has one.
    Replica,
}

/// How many events, console lines and log lines came before the step. Probes look only at later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Since {
    events: u64,
    pub(super) exchanges: u64,
    log_lines: u64,
    /// Where the step's trial began, if it has. The lines from there on are not the learner's.
    pub(super) trial: Option<Position>,
}

impl Since {
    /// Leaves nothing out.
    pub(super) const START: Since = Since { events: 0, exchanges: 0, log_lines: 0, trial: None };

    /// Leaves out all that has happened in the lab so far.
    pub(super) fn now(lab: &Lab) -> Since {
        Since { events: lab.moment_count(), exchanges: lab.exchange_count(), log_lines: lab.log_count(), trial: None }
    }

    /// Leaves out no more than has happened in the lab, which may have gone back to before the step or its trial.
    pub(super) fn at_most_now(self, lab: &Lab) -> Since {
        let now = Since::now(lab);
        Since {
            events: self.events.min(now.events),
            exchanges: self.exchanges.min(now.exchanges),
            log_lines: self.log_lines.min(now.log_lines),
            trial: self.trial.filter(|&began| began < lab.position()),
        }
    }
}

impl FromStr for Probe {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Probe, Fault> {
        Probe::parse(&split_words(text)?)
    }
}

impl TryFrom<String> for Probe {
    type Error = Fault;

    fn try_from(text: String) -> Result<Probe, Fault> {
        text.parse()
    }
}

impl Probe {
    /// Reads the words of a probe. The error is for the lesson's author.
    pub(super) fn parse(raw_words: &[Bytes]) -> Result<Probe, Fault> {
        // Words are matched as text. A key, or what a file holds, need not be UTF-8 and is taken from the raw words.
        let texts: Vec<_> = raw_words.iter().map(|word| String::from_utf8_lossy(word)).collect();
        let words: Vec<&str> = texts.iter().map(|text| text.as_ref()).collect();
        let probe = match words[..] {
            ["events", ref query @ ..] => Probe::Events(EventQuery::parse(query)?),
            ["last", field, "of", ref query @ ..] => {
                Probe::Last { field: field.to_owned(), query: EventQuery::parse(query)? }
            }
            ["most", field, "of", ref query @ ..] => {
                Probe::Most { field: field.to_owned(), query: EventQuery::parse(query)? }
            }
            ["total", field, "of", ref query @ ..] => {
                Probe::Total { field: field.to_owned(), query: EventQuery::parse(query)? }
            }
            ["time-since", ref query @ ..] => Probe::TimeSince(EventQuery::parse(query)?),
            ["reply", command] => Probe::Reply { role: Role::Master, command: command.to_owned() },
            ["replica-reply", command] => Probe::Reply { role: Role::Replica, command: command.to_owned() },
            ["keys"] => Probe::Keys(Role::Master),
            ["replica-keys"] => Probe::Keys(Role::Replica),
            ["typed", line] => Probe::Typed { line: line.to_owned() },
            ["logged", line] => Probe::Logged { line: line.to_owned() },
            ["value", _key] => Probe::Value { role: Role::Master, key: raw_words[1].clone() },
            ["replica-value", _key] => Probe::Value { role: Role::Replica, key: raw_words[1].clone() },
            ["exists", _keys] => Probe::Exists { keys: raw_words[1].clone() },
            ["info", field] => Probe::Info { field: field.to_owned() },
            ["setting", name] => Probe::Setting { name: setting_name(name)? },
            ["conf", name] => Probe::Conf { name: setting_name(name)? },
            ["size", files] => Probe::Size { files: files.to_owned() },
            ["holds", files, text] if !text.is_empty() => {
                Probe::Holds { files: files.to_owned(), text: raw_words[2].clone() }
            }
            ["at-risk", "kill"] => Probe::AtRisk(Crash::Kill),
            ["at-risk", "power-cut"] => Probe::AtRisk(Crash::PowerCut),
            ["lost"] => Probe::Lost,
            ["status"] => Probe::Status,
            _ => return Err(Fault::NoSuchProbe { text: words.join(" ") }),
        };
        Ok(probe)
    }

    /// Measures the lab as it is now, counting all that has happened in it.
    pub(crate) fn read_from_start(&self, lab: &Lab) -> Reading {
        self.read(lab, Since::START)
    }

    /// Measures the lab as it is now, counting only the events and replies after `since`.
    pub(super) fn read(&self, lab: &Lab, since: Since) -> Reading {
        measure::measure(self, lab, since).unwrap_or(Reading::Nothing)
    }
}

/// Splits a probe or a check into words, which are quoted as in redis-cli.
pub(super) fn split_words(text: &str) -> Result<Vec<Bytes>, Fault> {
    words::split(text.as_bytes()).map_err(|_| Fault::UnpairedQuotes { text: text.to_owned() })
}

/// The name under which the newest Redis lists a setting. It fails if there is none, so that a typo is found early.
fn setting_name(name: &str) -> Result<String, Fault> {
    let setting = config::find(name, Release::NEWEST).map_err(|_| Fault::NoSuchSetting { name: name.to_owned() })?;
    Ok(setting.name.to_owned())
}

/// Matches a glob without regard to case, since commands are typed in either.
pub(super) fn matches_ignoring_case(pattern: &str, text: &str) -> bool {
    glob::matches(pattern.to_ascii_lowercase().as_bytes(), text.to_ascii_lowercase().as_bytes())
}
