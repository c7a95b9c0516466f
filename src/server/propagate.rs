//! From a command that has run to the buffers: `propagate` and `feedAppendOnlyFile`.
//! Nothing here touches a file.

use super::{
    Server,
    aof::{AofState, Flaw},
    client::Args,
    event::{Buffers, EventData, Job, Lane},
    ledger::{Buffer, Mark, Version},
    profile::{HandOff, Release},
};
use crate::{
    format::{Bytes, aof::put_select, resp::put_command},
    store::keyspace::Db,
};

/// A command for the AOF and the replica.
#[derive(Clone, Debug)]
pub struct Entry {
    pub db: Db,
    pub args: Args,
}

impl Entry {
    pub fn word(db: Db, name: &str) -> Entry {
        Entry { db, args: [Bytes::from(name)].into() }
    }
}

/// So that a crash cannot leave half of them in effect.
fn wrap(entries: &mut Vec<Entry>) {
    if let [first, .., last] = &entries[..] {
        let (multi, exec) = (Entry::word(first.db, "MULTI"), Entry::word(last.db, "EXEC"));
        entries.insert(0, multi);
        entries.push(exec);
    }
}

impl Server {
    /// Queues entries of the running request. 6.2 wraps those that stand for `one_command`;
    /// 7.0 waits until the request is over and wraps them all.
    pub(super) fn also_propagate(&mut self, mut entries: Vec<Entry>, one_command: bool) {
        let Some(db) = entries.first().map(|entry| entry.db) else { return };
        self.log_multi(db);
        if self.release() == Release::V6_2 && !self.in_exec() && one_command {
            wrap(&mut entries);
        }
        self.running().entries.append(&mut entries);
    }

    /// 6.2 logs MULTI before the first thing that a transaction passes on, even a PUBLISH, which the AOF never gets.
    pub(super) fn log_multi(&mut self, db: Db) {
        if self.release() == Release::V6_2
            && self.in_exec()
            && !std::mem::replace(&mut self.running().multi_logged, true)
        {
            self.running().entries.push(Entry::word(db, "MULTI"));
        }
    }

    pub(super) fn propagate_pending(&mut self) {
        let v7 = self.release() == Release::V7_0;
        let running = self.running();
        let (mut entries, first_write) = (std::mem::take(&mut running.entries), running.first_write);
        if v7 && !running.unwrapped {
            wrap(&mut entries);
        }
        self.propagate(&entries, first_write);
    }

    /// The entries spell out the writes from `first_write` on, if there are any.
    pub(super) fn propagate(&mut self, entries: &[Entry], first_write: u64) {
        if entries.is_empty() {
            return;
        }
        self.feed_replica(entries);
        let rewriting = self.child_job() == Some(Job::Aof);
        let to = match (self.aof.state, rewriting, self.spec.hand_off) {
            (AofState::Off, ..) | (AofState::WaitRewrite, false, _) => return,
            (_, false, _) | (_, _, HandOff::Manifest) => Buffers::AofBuf,
            (AofState::On, ..) => Buffers::Both,
            (AofState::WaitRewrite, ..) => Buffers::RewriteBuf,
        };

        let mut bytes = Bytes::new();
        if self.config.aof_timestamp_enabled && self.aof.stamped_s < self.host.now_s() {
            self.aof.stamped_s = self.host.now_s();
            bytes.extend(format!("#TS:{}\r\n", self.aof.stamped_s).bytes());
        }
        for Entry { db, args } in entries {
            if self.aof.selected_db.replace(*db) != Some(*db) {
                put_select(&mut bytes, db.0);
            }
            put_command(&mut bytes, args);
        }

        // Half a transaction restores nothing, so it gets no mark.
        let version = self.host.ledger.version();
        let complete = first_write < version.end && !self.in_exec();
        if entries.last().is_some_and(|last| last.args[0].eq_ignore_ascii_case(b"exec")) {
            self.aof.flaw.take_if(|(_, flaw)| *flaw == Flaw::OpenMulti);
        }
        let in_open_file = match self.aof.flaw.filter(|(file, _)| self.aof.file == Some(*file)) {
            None => Some(version),
            Some((_, Flaw::OpenMulti)) => None,
            Some((_, Flaw::NoPreamble(empty))) => Some(empty.until(version.end)),
        };
        let append = |buffer: &mut Buffer, version: Option<Version>| {
            let range = buffer.bytes.len()..buffer.bytes.len() + bytes.len();
            buffer.bytes.extend_from_slice(&bytes);
            let mark = |version| Mark { bytes: range, version, first: Some(first_write) };
            buffer.marks.extend(version.filter(|_| complete).map(mark));
        };
        if to != Buffers::RewriteBuf {
            append(&mut self.aof.buf, in_open_file);
        }
        if to != Buffers::AofBuf {
            append(&mut self.aof.diff.buffer, Some(version));
        }
        let write = if first_write < version.end { version.end - 1 } else { 0 };
        self.host.emit(Lane::Main, EventData::Feed { write, bytes: bytes.len(), to });
    }
}
