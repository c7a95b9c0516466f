//! How a command changes keys, and what it tells the server about that.
//!
//! A Redis command raises `server.dirty`, calls `signalModifiedKey` and rewrites its own arguments as it goes. Ours
//! note the same things in [`Effects`], and the server acts on them when the command has returned.

use super::Call;
use crate::{
    format::{Bytes, reply::Reply},
    server::imprint::Imprint,
    store::{
        Store,
        keyspace::Db,
        object::{Obj, Typed},
    },
};

/// Why the AOF gets something other than what was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Reason {
    /// A relative time would start again at each replay.
    AbsoluteDeadline,
    /// A deadline in the past deletes the key.
    AlreadyExpired,
    /// A replay must remove the same members.
    RandomChoice,
    /// Another machine might round differently.
    FloatResult,
    /// A replay needs only the write, not the read.
    ReadDropped,
    /// A replay needs only the key that turned out to have something to pop.
    ChosenKey,
}

/// What one command did, apart from replying.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    /// How many changes it made. The server adds them to its own `dirty`, and logs the command if there are any.
    pub dirty: u64,
    /// Log the command even though `dirty` did not move.
    pub force_log: bool,
    /// What to log in place of the command, and why. The server wraps several in MULTI and EXEC.
    pub rewritten: Option<(Reason, Vec<Vec<Bytes>>)>,
    /// Keys that lookups deleted, in order. They count as no change, but the server logs a DEL for each.
    pub expired: Vec<(Db, Bytes)>,
    /// Keys that the command wrote to: for WATCH, and for the page to point at.
    pub modified: Vec<(Db, Bytes)>,
    /// Databases that were emptied or swapped.
    pub replaced: Vec<Db>,
    /// What it did to memory, if the server has watched that.
    pub imprint: Option<Box<Imprint>>,
}

/// Noting what the command did.
impl Call<'_> {
    /// `signalModifiedKey`: fails the transactions that WATCH the key. It counts no change.
    pub(super) fn signal_modified(&mut self, db: Db, key: &[u8]) {
        self.effects.modified.push((db, key.to_vec()));
    }

    /// Counts changes to `key` and signals it as modified, unless there were none.
    pub(super) fn count_changes(&mut self, key: &[u8], changes: usize) {
        if changes > 0 {
            self.effects.dirty += changes as u64;
            self.signal_modified(self.db, key);
        }
    }

    /// Logs the command `args` in place of the one that was typed. Further calls add further commands.
    pub(super) fn log_as(&mut self, reason: Reason, args: &[&[u8]]) {
        let command = args.iter().map(|arg| arg.to_vec()).collect();
        let (_, commands) = self.effects.rewritten.get_or_insert((reason, Vec::new()));
        commands.push(command);
    }
}

/// Changing keys.
impl Call<'_> {
    /// `dbAdd` or `dbOverwrite`: stores the value that `new` makes under `key`. A deadline stays, and no change is
    /// counted.
    pub(super) fn create<T: Typed>(&mut self, key: &[u8], new: impl FnOnce(&mut Store) -> T) -> T {
        let value = new(self.store);
        value.obj().touch(self.store, self.now_s());
        self.db.put(self.store, key, value.obj());
        value
    }

    /// `setKey`: replaces whatever `key` held and removes its deadline, as one change.
    pub(super) fn set_key<T: Typed>(&mut self, key: &[u8], new: impl FnOnce(&mut Store) -> T) {
        self.expire_if_needed(self.db, key);
        self.create(key, new);
        self.db.persist(self.store, key);
        self.count_changes(key, 1);
    }

    /// Deletes `key` from `db` if it is there, and adds it anew with this value and deadline, as one change.
    pub(super) fn replace_key(&mut self, db: Db, key: &[u8], obj: Obj, deadline_ms: Option<i64>) {
        db.delete(self.store, key);
        db.put(self.store, key, obj);
        if let Some(deadline_ms) = deadline_ms {
            db.set_deadline(self.store, key, deadline_ms);
        }
        self.signal_modified(db, key);
        self.effects.dirty += 1;
    }

    /// Deletes `key` as one change, if it is there. Returns whether it was.
    pub(super) fn delete(&mut self, key: &[u8]) -> bool {
        let deleted = self.db.delete(self.store, key);
        if deleted {
            self.count_changes(key, 1);
        }
        deleted
    }

    /// Deletes a key that was given a deadline in the past. If it was there, that is one change, logged as `DEL key`.
    pub(super) fn delete_as_already_expired(&mut self, key: &[u8]) {
        let deleted = self.delete(key);
        if deleted {
            self.log_as(Reason::AlreadyExpired, &[b"DEL", key]);
        }
    }

    /// Ends the removal of items from a collection, with a change for each. Redis keeps no empty collection, so the
    /// key is deleted if none are `left`.
    pub(super) fn finish_removal(&mut self, key: &[u8], removed: usize, left: usize) {
        if left == 0 {
            self.db.delete(self.store, key);
        }
        self.count_changes(key, removed);
    }

    /// Ends a command that stores a collection of `len` items, and gives its reply. An empty result deletes the
    /// destination. Either way it is one change, unless there was nothing to store and nothing to delete.
    pub(super) fn store_result<T: Typed>(&mut self, destination: &[u8], result: T, len: usize) -> Reply {
        if len > 0 {
            self.set_key(destination, |_| result);
        } else {
            result.obj().free(self.store);
            self.delete(destination);
        }
        Reply::count(len)
    }
}
