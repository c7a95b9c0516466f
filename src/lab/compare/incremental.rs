//! Incremental snapshots, beside a server that takes full ones.
//!
//! At each of the server's forks a delta is written from the same instant. It counts as on the disk when
//! the full snapshot that it stands in for does, so both lose the same writes and must restore the same data.

use super::{
    delta::{DeltaError, DeltaWriter, Restorer, Tracker},
    record::{Plot, Recorder},
};
use crate::{
    format::Bytes,
    os::Micros,
    server::Server,
    store::{dict::Walk, keyspace::Db, transfer},
};

/// The keys written, restored or compared in one step.
const BATCH: usize = 16;

/// How the deltas fared against the full snapshots of the same run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Verdict {
    pub deltas: usize,
    pub full_written: u64,
    pub full_recovery: Micros,
    /// The keys that the restarted server has, and how many of them the deltas restored otherwise.
    pub keys: usize,
    pub mismatches: usize,
}

pub struct Incremental {
    tracker: Tracker,
    writer: Option<DeltaWriter>,
    /// The full snapshot and then the deltas, each with the number of writes that it brings back.
    chain: Vec<(Bytes, u64)>,
    written: u64,
    full_written: u64,
}

impl Incremental {
    /// The server's snapshot must be up to date.
    pub fn new(server: &mut Server) -> Incremental {
        // From here on the server keeps track of them.
        server.take_changes();
        let base = server.host.disk.read(&server.config().dbfilename.0).unwrap_or_default();
        let tracker = Tracker::new(server.store().limits);
        Incremental { tracker, writer: None, chain: vec![(base, 0)], written: 0, full_written: 0 }
    }

    /// After each step of the server.
    pub fn follow(&mut self, server: &mut Server, forked: bool, recorder: &mut Recorder) {
        self.tracker.note(server.take_changes());
        if forked {
            let changed = std::mem::replace(&mut self.tracker, Tracker::new(server.store().limits));
            self.writer = self.chain.last().map(|(previous, _)| DeltaWriter::new(changed, previous));
        }
        self.full_written = recorder.written(server);
        recorder.set(server, Plot::Buffers, self.tracker.bytes());
        recorder.set(server, Plot::Written, self.written);
        recorder.set(server, Plot::Files, self.chain[0].0.len() as u64 + self.written);
    }

    /// Returns whether a delta was being written, for which the server has to stand still.
    pub fn write(&mut self, server: &Server) -> bool {
        let Some(writer) = &mut self.writer else { return false };
        if let Some(delta) = (0..BATCH).find_map(|_| writer.step(server.store())) {
            self.written += delta.len() as u64;
            self.chain.push((delta, server.host.ledger.last_write()));
            self.writer = None;
        }
        true
    }

    /// After a crash that `safe_writes` survived.
    pub fn recover(self, server: &Server, safe_writes: u64) -> Recovery {
        let durable = self.chain.into_iter().filter(|(_, writes)| *writes <= safe_writes);
        let files: Vec<Bytes> = durable.map(|(file, _)| file).collect();
        let verdict = Verdict { deltas: files.len() - 1, full_written: self.full_written, ..Verdict::default() };
        Recovery { restorer: Restorer::new(files, server.store().limits), walk: Walk::default(), verdict }
    }
}

/// Restores from the deltas, then checks the result against what the server loaded.
pub struct Recovery {
    pub restorer: Restorer,
    walk: Walk,
    pub verdict: Verdict,
}

impl Recovery {
    /// Returns whether there is more to do.
    pub fn step(&mut self, server: &Server) -> Result<bool, DeltaError> {
        // The workload writes to no other database.
        let (db, loaded) = (Db(0), server.store());
        for _ in 0..BATCH {
            if self.restorer.step()? {
                continue;
            }
            let restored = &self.restorer.store;
            let Some(key) = db.keys().next(loaded, &mut self.walk).map(|entry| entry.key(loaded)) else {
                self.verdict.mismatches += Db::total_keys(restored).saturating_sub(self.verdict.keys);
                return Ok(false);
            };
            let [ours, theirs] = [restored, loaded].map(|m| db.get(m, &key).map(|value| transfer::export(m, value)));
            self.verdict.keys += 1;
            self.verdict.mismatches += usize::from(ours != theirs);
        }
        Ok(true)
    }
}
