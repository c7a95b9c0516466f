//! What the machine reports as it moves. Events are data; whoever shows them finds the words.
//!
//! Redis has nothing like them. They stand for what one would see with a debugger, `strace` and the kernel's counters.

mod data;

use std::{fmt, time::Duration};

use serde::Serialize;

pub use self::data::{EventData, EventKind};
use crate::os::{Micros, SECOND};

/// Who did something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Lane {
    /// The thread that runs commands. Whatever it does, every client waits for.
    Main,
    /// The background thread that syncs the AOF.
    Fsync,
    /// The forked process.
    Child,
    /// The operating system.
    Kernel,
    /// The replica, whichever of its threads.
    Replica,
}

/// What a child is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Job {
    /// BGSAVE.
    Rdb,
    /// An AOF rewrite.
    Aof,
}

/// Which buffers a command was appended to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Buffers {
    /// Only `aof_buf`, as usual.
    AofBuf,
    /// `aof_buf` and the rewrite buffer, during a rewrite.
    Both,
    /// Only the rewrite buffer, during an AOF's first rewrite.
    RewriteBuf,
}

/// What a `write` had to wait for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Obstacle {
    /// An fsync of the same file, by another thread.
    Fsync,
    /// The kernel's own writeback of the file.
    Writeback,
}

/// What startup found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Choice {
    /// The AOF is on, and there is one.
    Aof,
    /// The AOF is off, and there is a snapshot.
    Rdb,
    /// The AOF is on, and there is no file of either kind.
    NoAof,
    /// The AOF is off, and there is no snapshot.
    NoRdb,
    /// The AOF is on and there is none. The snapshot beside it is not even opened.
    RdbIgnored,
}

/// One thing that happened on the simulated machine. It displays as one line of a trace.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    /// Since the lab began.
    pub(crate) time: Micros,
    pub(crate) duration: Micros,
    pub(crate) lane: Lane,
    pub(crate) data: EventData,
}

impl Event {
    /// What it was.
    pub fn kind(&self) -> EventKind {
        EventKind::from(&self.data)
    }

    /// What it was, with its details.
    pub fn data(&self) -> &EventData {
        &self.data
    }

    /// Who did it.
    pub fn lane(&self) -> Lane {
        self.lane
    }

    /// When it began, in simulated time since the lab did.
    pub fn time(&self) -> Duration {
        Duration::from_micros(self.time as u64)
    }

    /// How long it kept its lane busy, by the model.
    pub fn duration(&self) -> Duration {
        Duration::from_micros(self.duration as u64)
    }

    /// The file it acted on. For a rename, the new name.
    pub fn file(&self) -> Option<String> {
        Some(self.details().remove("file")?.as_str()?.to_owned())
    }

    /// Its fields, by name.
    pub(crate) fn details(&self) -> serde_json::Map<String, serde_json::Value> {
        match serde_json::to_value(&self.data) {
            Ok(serde_json::Value::Object(fields)) => fields,
            _ => serde_json::Map::new(),
        }
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:>4}.{:06} {:<7} {}", self.time / SECOND, self.time % SECOND, self.lane, self.kind())?;
        for (name, value) in self.details() {
            write!(f, " {name}={value}")?;
        }
        Ok(())
    }
}
