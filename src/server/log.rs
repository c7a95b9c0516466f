//! The server log, in Redis's format.

use std::fmt;

use super::Server;
use crate::os::{MILLISECOND, Micros, SECOND};

#[derive(Clone, Debug, PartialEq)]
pub struct LogLine {
    pid: u32,
    /// Master, child or replica ("slave").
    role: char,
    time: Micros,
    pub warning: bool,
    pub text: String,
}

impl LogLine {
    /// In UTC, as the engine knows no time zone.
    pub fn prefix(&self) -> String {
        let at = time::UtcDateTime::from_unix_timestamp(self.time / SECOND).unwrap_or(time::UtcDateTime::UNIX_EPOCH);
        let date = format!("{:02} {:.3} {}", at.day(), at.month().to_string(), at.year());
        let (hour, minute, second) = at.as_hms();
        let (ms, mark) = (self.time % SECOND / MILLISECOND, if self.warning { '#' } else { '*' });
        format!("{}:{} {date} {hour:02}:{minute:02}:{second:02}.{ms:03} {mark}", self.pid, self.role)
    }
}

impl fmt::Display for LogLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.prefix(), self.text)
    }
}

impl Server {
    /// Logs as the process `pid`: the server or its child.
    pub(super) fn log_as(&mut self, pid: u32, warning: bool, text: impl Into<String>) {
        let role = match (pid == self.pid, self.host.is_replica) {
            (false, _) => 'C',
            (true, true) => 'S',
            (true, false) => 'M',
        };
        self.host.log.push(LogLine { pid, role, time: self.host.now, warning, text: text.into() });
    }

    pub(super) fn notice(&mut self, text: impl Into<String>) {
        self.log_as(self.pid, false, text);
    }

    pub(super) fn warn(&mut self, text: impl Into<String>) {
        self.log_as(self.pid, true, text);
    }
}
