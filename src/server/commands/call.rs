//! What a keyspace command is given, and what it tells the server in return.

use std::collections::BTreeSet;

use super::errors;
use crate::{
    format::{Bytes, reply::Reply},
    server::profile::{ProfileSpec, Release},
    store::{
        Store,
        keyspace::Db,
        object::{Obj, Typed},
    },
};

/// A reply may repeat data, but only until it is this much larger than the whole data set.
const REPLY_ALLOWANCE: u64 = 64 << 20;

/// An error reply is an `Err`, so that `?` can end a command early.
pub type Outcome = Result<Reply, Reply>;

/// What a lookup does with a key that is past its deadline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expiry {
    /// A master deletes it.
    Delete,
    /// A replica's clients see it as gone, but it stays.
    Hide,
    /// While loading, and for the master's own stream, nothing expires.
    Ignore,
}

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

#[derive(Clone, Debug, Default)]
pub struct Effects {
    pub dirty: u64,
    /// Log the command even though `dirty` did not move.
    pub force_log: bool,
    /// What to log in place of the command. The server wraps several in MULTI and EXEC.
    pub rewritten: Option<(Reason, Vec<Vec<Bytes>>)>,
    /// Keys that lookups deleted, in order. The server logs a DEL for each.
    pub expired: Vec<(Db, Bytes)>,
    /// `signalModifiedKey`: for WATCH, and for the page to point at.
    pub modified: Vec<(Db, Bytes)>,
    /// Databases that were emptied or swapped.
    pub replaced: Vec<Db>,
}

pub struct Call<'a> {
    pub store: &'a mut Store,
    pub spec: &'static ProfileSpec,
    /// The name, then the arguments; their number suits the command's arity.
    pub args: &'a [Bytes],
    pub db: Db,
    pub now_ms: i64,
    pub expiry: Expiry,
    pub rdbcompression: bool,
    /// How many more bytes the lab lets the data set take.
    pub room: u64,
    pub effects: &'a mut Effects,
}

/// Looking keys up.
impl Call<'_> {
    pub(super) fn now_s(&self) -> i64 {
        self.now_ms.div_euclid(1000)
    }

    /// `keyIsExpired`.
    pub(super) fn is_expired(&self, db: Db, key: &[u8]) -> bool {
        self.expiry != Expiry::Ignore && db.deadline(self.store, key).is_some_and(|deadline| self.now_ms > deadline)
    }

    /// `checkAlreadyExpired`: whether setting this deadline should delete the key instead.
    pub(super) fn has_passed(&self, deadline_ms: i64) -> bool {
        self.expiry == Expiry::Delete && deadline_ms <= self.now_ms
    }

    /// `expireIfNeeded`. Like every search of a table, it moves a rehash on by one bucket.
    pub(super) fn expire_if_needed(&mut self, db: Db, key: &[u8]) -> bool {
        db.tables().into_iter().for_each(|table| table.rehash(self.store, 1));
        let expired = self.is_expired(db, key);
        if expired && self.expiry == Expiry::Delete {
            db.delete(self.store, key);
            self.effects.expired.push((db, key.to_vec()));
        }
        expired
    }

    /// A lookup that leaves the LRU clock alone.
    pub(super) fn peek(&mut self, key: &[u8]) -> Option<Obj> {
        if self.expire_if_needed(self.db, key) { None } else { self.db.get(self.store, key) }
    }

    /// `lookupKey`. Stamping the clock while a child lives would copy a page for a mere read.
    pub(super) fn lookup_in(&mut self, db: Db, key: &[u8]) -> Option<Obj> {
        let obj = if self.expire_if_needed(db, key) { None } else { db.get(self.store, key) }?;
        if !self.store.heap.memory.has_child() {
            obj.touch(self.store, self.now_s());
        }
        Some(obj)
    }

    pub(super) fn lookup(&mut self, key: &[u8]) -> Option<Obj> {
        self.lookup_in(self.db, key)
    }

    pub(super) fn cast<T: Typed>(&self, obj: Option<Obj>) -> Result<Option<T>, Reply> {
        match obj {
            Some(obj) if obj.kind(self.store) != T::TYPE => Err(errors::wrong_type()),
            obj => Ok(obj.map(T::wrap)),
        }
    }

    /// The value of `key`, which must be missing or of this type.
    pub(super) fn get<T: Typed>(&mut self, key: &[u8]) -> Result<Option<T>, Reply> {
        let obj = self.lookup(key);
        let value = self.cast(obj)?;
        if let Some(table) = obj.and_then(|obj| obj.table(self.store)) {
            table.rehash(self.store, 1);
        }
        Ok(value)
    }

    /// The value of the first argument.
    pub(super) fn subject<T: Typed>(&mut self) -> Result<Option<T>, Reply> {
        self.get(self.key())
    }

    pub(super) fn subject_or_new<T: Typed>(&mut self, new: fn(&mut Store) -> T) -> Result<T, Reply> {
        let found = self.subject()?;
        Ok(found.unwrap_or_else(|| self.create(self.key(), new)))
    }
}

/// Changing keys.
impl Call<'_> {
    /// Stores a new value under `key`, whose deadline stays.
    pub(super) fn create<T: Typed>(&mut self, key: &[u8], new: impl FnOnce(&mut Store) -> T) -> T {
        let value = new(self.store);
        value.obj().touch(self.store, self.now_s());
        self.db.put(self.store, key, value.obj());
        value
    }

    /// `setKey`: replaces whatever was there, and its deadline, as one change.
    pub(super) fn overwrite<T: Typed>(&mut self, key: &[u8], new: impl FnOnce(&mut Store) -> T) {
        self.expire_if_needed(self.db, key);
        self.create(key, new);
        self.db.persist(self.store, key);
        self.changed(key, 1);
    }

    /// Puts `obj` in place of whatever `key` held, as one change.
    pub(super) fn place(&mut self, db: Db, key: &[u8], obj: Obj, deadline: Option<i64>) {
        db.delete(self.store, key);
        db.put(self.store, key, obj);
        if let Some(deadline) = deadline {
            db.set_deadline(self.store, key, deadline);
        }
        self.signal(db, key);
        self.effects.dirty += 1;
    }

    /// Ends a command that stores its result: an empty one deletes the destination.
    pub(super) fn store_result<T: Typed>(&mut self, key: &[u8], result: T, len: usize) -> Reply {
        if len > 0 {
            self.overwrite(key, |_| result);
        } else {
            result.obj().free(self.store);
            self.delete(key);
        }
        Reply::count(len)
    }

    /// Deletes the key as one change, if it is there.
    pub(super) fn delete(&mut self, key: &[u8]) -> bool {
        let deleted = self.db.delete(self.store, key);
        self.changed(key, deleted.into());
        deleted
    }

    /// `signalModifiedKey`.
    pub(super) fn signal(&mut self, db: Db, key: &[u8]) {
        self.effects.modified.push((db, key.to_vec()));
    }

    /// Counts changes to `key`, if there were any.
    pub(super) fn changed(&mut self, key: &[u8], changes: usize) {
        if changes > 0 {
            self.effects.dirty += changes as u64;
            self.signal(self.db, key);
        }
    }

    /// Counts items removed from a collection, which goes when none are `left`.
    pub(super) fn shrunk(&mut self, key: &[u8], removed: usize, left: usize) {
        if left == 0 {
            self.db.delete(self.store, key);
        }
        self.changed(key, removed);
    }

    /// Logs this command in place of the one that was typed.
    pub(super) fn log_as(&mut self, reason: Reason, args: &[&[u8]]) {
        let command = args.iter().map(|arg| arg.to_vec()).collect();
        self.effects.rewritten.get_or_insert((reason, Vec::new())).1.push(command);
    }
}

/// Which Redis this is, and where a simulation has to stop before the real thing would.
impl Call<'_> {
    pub(super) fn is_v7(&self) -> bool {
        self.spec.release >= Release::V7_0
    }

    pub(super) fn reserve(&self, bytes: u64) -> Result<(), Reply> {
        if bytes > self.room { Err(errors::no_room(bytes, self.room)) } else { Ok(()) }
    }

    /// Builds a value whose size is known only afterwards, and frees it again if it is too large.
    pub(super) fn admit(&mut self, build: impl FnOnce(&mut Store) -> Obj) -> Result<Obj, Reply> {
        let before = self.store.heap.allocator.used_bytes();
        let obj = build(self.store);
        self.reserve(self.store.heap.allocator.used_bytes().saturating_sub(before))
            .inspect_err(|_| obj.free(self.store))?;
        Ok(obj)
    }

    /// Refuses operands that name the same large value too many times.
    pub(super) fn check_repeats(&self, operands: impl Iterator<Item = Obj>) -> Result<(), Reply> {
        let (mut seen, mut budget) = (BTreeSet::new(), self.budget());
        operands.filter(|obj| !seen.insert(obj.0)).try_for_each(|obj| {
            let mut bytes = 0;
            obj.blocks(self.store, &mut |_, size| bytes += size as u64);
            budget.spend(bytes)
        })
    }

    pub(super) fn budget(&self) -> Budget {
        Budget(REPLY_ALLOWANCE + self.store.heap.allocator.used_bytes())
    }
}

/// The bytes that a command may still read, when its arguments can name the same data again and again.
pub(super) struct Budget(u64);

impl Budget {
    pub fn spend(&mut self, bytes: u64) -> Result<(), Reply> {
        self.0 = self.0.checked_sub(bytes).ok_or_else(errors::too_much_work)?;
        Ok(())
    }

    pub fn bulk_or_nil(&mut self, bytes: Option<Bytes>) -> Outcome {
        self.spend(bytes.as_ref().map_or(0, Vec::len) as u64)?;
        Ok(Reply::bulk_or_nil(bytes))
    }
}
