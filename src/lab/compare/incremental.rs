//! Incremental snapshots, beside a server that takes full ones.
//!
//! At each of the server's forks a delta is written from the same instant. It counts as on the disk when
//! the full snapshot that it stands in for does, so both lose the same writes and must restore the same data.

use super::{
    delta::{DeltaError, DeltaWriter, Restorer, Tracker},
    record::{Plot, Recorder},
};
use crate::{
    format::{Bytes, rdb::Value},
    os::{Micros, model::Model},
    server::Server,
    store::{Store, dict::Walk, keyspace::Db, transfer},
};

/// The keys written, restored or compared in one step.
const KEYS_PER_STEP: usize = 16;
/// The workload writes to no other database.
const WORKLOAD_DB: Db = Db(0);

/// How the deltas fared against the full snapshots of the same run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Verdict {
    /// How many deltas survived the crash.
    pub deltas: usize,
    /// The bytes that the server wrote for its full snapshots.
    pub full_written: u64,
    /// How long the server took to load its last full snapshot.
    pub full_recovery: Micros,
    /// The most keys that were tracked at once.
    pub tracked_keys: usize,
    /// The memory that the whole data set took at the crash, to set that of the tracking against.
    pub data_bytes: u64,
    /// How many keys the restarted server has.
    pub keys: usize,
    /// How many keys the deltas restored otherwise, or should not have restored at all.
    pub mismatches: usize,
}

/// The full snapshot, or one of the deltas after it.
struct ChainFile {
    bytes: Bytes,
    /// How many of the workload's writes the chain brings back, up to and including this file.
    writes: u64,
}

/// Takes the deltas while the workload runs.
pub(super) struct Incremental {
    /// What has changed since the last fork.
    tracker: Tracker,
    /// The delta of the last fork, until it is whole.
    writer: Option<DeltaWriter>,
    /// The full snapshot and then the deltas.
    chain: Vec<ChainFile>,
    /// The bytes of all the deltas.
    written: u64,
    /// The bytes that the server has written in the same time.
    full_written: u64,
    /// The most keys that the tracker has held.
    tracked_keys: usize,
    /// The memory that the server's data takes.
    data_bytes: u64,
}

impl Incremental {
    /// Starts a chain from the server's snapshot, which must be up to date.
    pub(super) fn new(server: &mut Server) -> Incremental {
        // From here on the server keeps track of them.
        server.take_changes();
        let snapshot = server.host().disk().read(&server.config().dbfilename.0).unwrap_or_default();
        Incremental {
            tracker: Tracker::new(server.store().limits),
            writer: None,
            chain: vec![ChainFile { bytes: snapshot, writes: 0 }],
            written: 0,
            full_written: 0,
            tracked_keys: 0,
            data_bytes: 0,
        }
    }

    /// Notes the keys that the server's last step changed.
    pub(super) fn note_changes(&mut self, server: &mut Server) {
        self.tracker.note(server.take_changes());
    }

    /// Begins a delta of all that has been noted, since the server has just forked.
    pub(super) fn begin_delta(&mut self, server: &Server) {
        let changed = std::mem::replace(&mut self.tracker, Tracker::new(server.store().limits));
        let previous = self.chain.last().expect("a chain begins with its full snapshot");
        self.writer = Some(DeltaWriter::new(changed, &previous.bytes));
    }

    /// Records the memory and the files that the deltas take, in place of the server's own.
    pub(super) fn read_gauges(&mut self, server: &Server, recorder: &mut Recorder) {
        self.full_written = recorder.written(server);
        self.tracked_keys = self.tracked_keys.max(self.tracker.keys());
        self.data_bytes = server.store().heap.allocator.used_bytes();
        let snapshot_size = self.chain[0].bytes.len() as u64;
        recorder.set(server, Plot::Buffers, self.tracker.bytes());
        recorder.set(server, Plot::Written, self.written);
        recorder.set(server, Plot::Files, snapshot_size + self.written);
    }

    /// Whether a delta is being written, for which the server has to stand still.
    pub(super) fn is_writing(&self) -> bool {
        self.writer.is_some()
    }

    /// Writes a few more keys of the delta, and adds it to the chain once it is whole.
    pub(super) fn write_some_keys(&mut self, server: &Server) {
        let writer = self.writer.as_mut().expect("a delta is being written");
        for _ in 0..KEYS_PER_STEP {
            if let Some(delta) = writer.step(server.store()) {
                self.written += delta.len() as u64;
                self.chain.push(ChainFile { bytes: delta, writes: server.host().ledger().last_write() });
                self.writer = None;
                return;
            }
        }
    }

    /// Begins to restore from the files that are left after a crash that the first `safe_writes` writes survived.
    pub(super) fn recover(self, server: &Server, safe_writes: u64) -> Recovery {
        let durable = self.chain.into_iter().filter(|file| file.writes <= safe_writes);
        let files: Vec<Bytes> = durable.map(|file| file.bytes).collect();
        let verdict = Verdict {
            deltas: files.len() - 1,
            full_written: self.full_written,
            tracked_keys: self.tracked_keys,
            data_bytes: self.data_bytes,
            ..Verdict::default()
        };
        Recovery { restorer: Restorer::new(files, server.store().limits), walk: Walk::default(), verdict }
    }
}

/// Restores from the deltas, then checks the result against what the server loaded.
pub(super) struct Recovery {
    restorer: Restorer,
    /// How far the server's keys have been compared.
    walk: Walk,
    verdict: Verdict,
}

impl Recovery {
    /// Restores or compares a few keys. Returns whether there is more to do.
    pub(super) fn step(&mut self, server: &Server) -> Result<bool, DeltaError> {
        let loaded = server.store();
        for _ in 0..KEYS_PER_STEP {
            let is_restoring = self.restorer.step()?;
            if is_restoring {
                continue;
            }
            let restored = self.restorer.store();
            let Some(entry) = WORKLOAD_DB.keys().next(loaded, &mut self.walk) else {
                let extra_keys = Db::total_keys(restored).saturating_sub(self.verdict.keys);
                self.verdict.mismatches += extra_keys;
                return Ok(false);
            };
            let key = entry.key(loaded);
            self.verdict.keys += 1;
            if value_of(restored, &key) != value_of(loaded, &key) {
                self.verdict.mismatches += 1;
            }
        }
        Ok(true)
    }

    /// What each file took to load: the full snapshot, and then each delta.
    pub(super) fn costs(&self, model: &Model) -> impl Iterator<Item = Micros> {
        self.restorer.costs(model)
    }

    /// The result, given how long the server took to load its full snapshot.
    pub(super) fn verdict(&self, full_recovery: Micros) -> Verdict {
        Verdict { full_recovery, ..self.verdict }
    }
}

fn value_of(store: &Store, key: &[u8]) -> Option<Value> {
    let obj = WORKLOAD_DB.get(store, key)?;
    Some(transfer::export(store, obj))
}
