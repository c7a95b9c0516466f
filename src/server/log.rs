//! The server log, in the format of Redis's `serverLog`. The levels `debug` and `verbose` are left out.

use std::fmt;

use time::UtcDateTime;

use super::host::Host;
use crate::os::{MILLISECOND, Micros, SECOND};

/// How much a line matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// Marked `*`.
    Notice,
    /// Marked `#`.
    Warning,
}

/// Who wrote a line, which decides how it begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Writer {
    /// `M` for a master, `S` for a replica ("slave"), `C` for a child.
    Role(char),
    /// It may not call the functions that format a date.
    SignalHandler,
}

/// One line of the server's log. It displays as Redis prints it.
#[derive(Clone, Debug, PartialEq)]
pub struct LogLine {
    pid: u32,
    writer: Writer,
    time: Micros,
    level: Level,
    text: String,
}

impl LogLine {
    /// What comes before the text: `100:M 01 Jan 2026 00:00:00.000 *`. The time is UTC, as the engine knows no zone.
    pub fn prefix(&self) -> String {
        let pid = self.pid;
        let Writer::Role(role) = self.writer else { return format!("{pid}:signal-handler ({})", self.time / SECOND) };
        let at = UtcDateTime::from_unix_timestamp(self.time / SECOND).unwrap_or(UtcDateTime::UNIX_EPOCH);
        let date = format!("{:02} {:.3} {}", at.day(), at.month().to_string(), at.year());
        let (hour, minute, second) = at.as_hms();
        let ms = self.time % SECOND / MILLISECOND;
        let mark = if self.is_warning() { '#' } else { '*' };
        format!("{pid}:{role} {date} {hour:02}:{minute:02}:{second:02}.{ms:03} {mark}")
    }

    /// What it says.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether Redis logs it as a warning. It does so with the first lines of every start, too.
    pub fn is_warning(&self) -> bool {
        self.level == Level::Warning
    }
}

impl fmt::Display for LogLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.prefix(), self.text)
    }
}

/// A size as the log and INFO give it: in MiB, to two places, without the unit.
pub fn megabytes(bytes: f64) -> String {
    format!("{:.2}", bytes / f64::from(1 << 20))
}

impl Host {
    /// Logs as the process `pid`, which is the server or its child.
    pub fn log_as(&mut self, pid: u32, level: Level, text: impl Into<String>) {
        let role = if pid != self.pid() {
            'C'
        } else if self.is_replica() {
            'S'
        } else {
            'M'
        };
        self.log.push(LogLine { pid, writer: Writer::Role(role), time: self.now(), level, text: text.into() });
    }

    /// `serverLogFromHandler`: the process `pid` says that a signal has reached it.
    pub fn log_from_handler(&mut self, pid: u32, text: &str) {
        let writer = Writer::SignalHandler;
        self.log.push(LogLine { pid, writer, time: self.now(), level: Level::Warning, text: text.to_owned() });
    }

    /// The server logs something that is as it should be.
    pub fn notice(&mut self, text: impl Into<String>) {
        self.log_as(self.pid(), Level::Notice, text);
    }

    /// The server logs something that an operator should see.
    pub fn warn(&mut self, text: impl Into<String>) {
        self.log_as(self.pid(), Level::Warning, text);
    }
}
