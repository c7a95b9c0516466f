//! Divides text into rows, and says what each is when it is looked at alone.

use std::borrow::Cow;

use super::{
    characters::{has_colour, unquoted, with_ascii_punctuation, without_colour},
    conf,
    foreign::{self, Foreign},
    monitor,
    transcript::{after_prompt, after_wide_prompt},
};
use crate::{
    lab::{line::Line, version::Version},
    server::{commands, profile::Release},
};

/// Some editors put this at the start of a file, to show its encoding.
const BYTE_ORDER_MARK: char = '\u{feff}';

/// What a row is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Blank,
    /// Words for whoever reads the scenario.
    Comment,
    /// Dropped without a word.
    Skipped,
    /// A dot and a word: not `./redis-server`, a book's `......` or a piece of Redis's banner.
    Dot,
    /// A command that Redis has, or any whose name is in double quotes.
    Command,
    /// A line of redis.conf.
    Setting,
    /// A line of MONITOR's output.
    Monitor,
    /// Plainly not meant for Redis.
    Foreign(Foreign),
    /// A reply that could have been a command. It is dropped, with a note.
    DoubtfulReply,
    /// None of these. Unless the rows around it explain it, it is sent to Redis, which says what is wrong.
    Unknown,
}

/// How much is read into a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// Whatever is not a dot line or a comment is a command. What was stored as version 1 relies on this.
    Literal,
    /// As its author meant it.
    Generous,
}

impl Reading {
    /// How the lines of a scenario of this version are read.
    pub(super) fn of(version: Version) -> Reading {
        if version == Version::One { Reading::Literal } else { Reading::Generous }
    }
}

/// One line of the text.
pub(super) struct Row<'a> {
    /// Counted from 1.
    pub(super) number: usize,
    /// What is left without the prompt and the colours.
    pub(super) text: Cow<'a, str>,
    pub(super) kind: Kind,
    /// Whether it began with a prompt of redis-cli.
    pub(super) is_prompted: bool,
    pub(super) reading: Reading,
}

impl<'a> Row<'a> {
    pub(super) fn new(number: usize, line: &'a str, reading: Reading) -> Row<'a> {
        let line = line.trim_start_matches(BYTE_ORDER_MARK);
        if reading == Reading::Literal {
            let command = after_prompt(line);
            let text = command.unwrap_or(line);
            return Row {
                number,
                text: text.into(),
                kind: literal_kind(text),
                is_prompted: command.is_some(),
                reading,
            };
        }
        if has_colour(line) {
            let plain = plain_text(line);
            let row = Row::generous(number, &plain);
            return Row { text: row.text.into_owned().into(), ..row };
        }
        Row::generous(number, line)
    }

    fn generous(number: usize, line: &'a str) -> Row<'a> {
        let command = after_prompt(line).or_else(|| after_wide_prompt(line));
        let text = with_ascii_punctuation(command.unwrap_or(line));
        Row { number, kind: kind_of(&text), text, is_prompted: command.is_some(), reading: Reading::Generous }
    }

    /// Whether it has nothing to do, and so no bearing on how the rows around it are read.
    pub(super) fn is_idle(&self) -> bool {
        matches!(self.kind, Kind::Blank | Kind::Comment | Kind::Skipped)
    }

    fn is_version_1_line(&self) -> bool {
        self.kind == Kind::Dot
            && first_word(&self.text).eq_ignore_ascii_case(".version")
            && Line::parse(&self.text) == Ok(Some(Line::Version(Version::One)))
    }
}

/// Every row of a text. A line ends with `\n`, with `\r\n`, or with `\r` alone.
pub(super) fn rows(text: &str) -> Vec<Row<'_>> {
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let mut rows = Vec::new();
    let mut reading = Reading::Generous;
    for (number, line) in (1..).zip(lines) {
        let row = Row::new(number, line, reading);
        if row.is_version_1_line() {
            reading = Reading::of(Version::One);
        }
        rows.push(row);
    }
    rows
}

/// The last row before `index` that has something to do.
pub(super) fn busy_row_before(rows: &[Row], index: usize) -> Option<usize> {
    rows[..index].iter().rposition(|row| !row.is_idle())
}

/// Empty for a blank line.
pub(super) fn first_word(text: &str) -> &str {
    text.split_whitespace().next().unwrap_or_default()
}

/// Within quotes a colour code could be data, except in MONITOR's output, which would have escaped it.
fn plain_text(line: &str) -> String {
    let without_any = without_colour(line, line.char_indices());
    if monitor::is_monitor_line(&without_any) { without_any } else { without_colour(line, unquoted(line)) }
}

fn literal_kind(text: &str) -> Kind {
    match text.trim_start().chars().next() {
        None => Kind::Blank,
        Some('#') => Kind::Comment,
        Some('.') => Kind::Dot,
        Some(_) => Kind::Command,
    }
}

/// What a line is, once its prompt and its colours are gone.
pub(super) fn kind_of(text: &str) -> Kind {
    let text = text.trim();
    let name = first_word(text);
    if text.is_empty() {
        Kind::Blank
    } else if text.starts_with(['#', '＃']) || text.starts_with("//") {
        Kind::Comment
    } else if text == "^C" {
        Kind::Skipped
    } else if text.strip_prefix('.').is_some_and(|rest| rest.starts_with(char::is_alphabetic)) {
        Kind::Dot
    } else if conf::is_save_line(text) {
        Kind::Setting
    } else if foreign::is_redirected_echo(text) {
        Kind::Foreign(Foreign::Shell)
    } else if text.starts_with('"') || is_command(name) {
        Kind::Command
    } else if conf::is_setting(text) {
        Kind::Setting
    } else if monitor::is_monitor_line(text) {
        Kind::Monitor
    } else {
        foreign::recognise(text).map_or(Kind::Unknown, Kind::Foreign)
    }
}

/// Whether the oldest release or the newest has a command of this name, simulated or not.
fn is_command(name: &str) -> bool {
    let name = name.as_bytes();
    let releases = [Release::OLDEST, Release::NEWEST];
    releases.iter().any(|&release| commands::find(name, release).is_some())
        || releases.iter().any(|&release| commands::is_left_out(name, release))
}
