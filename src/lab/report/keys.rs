//! Compares the keys of two processes: the one that ended, and the one that took its place.
//!
//! Values are compared by what they hold and not by their bytes, because loading may give a value another encoding.

use crate::{
    format::Bytes,
    store::{
        Store,
        dict::{Entry, Walk},
        equality::are_equal,
        keyspace::{DATABASES, Db},
        object::Obj,
    },
};

/// A list names this many keys, and only counts the rest.
const MAX_NAMED: usize = 200;
/// One step looks at this many keys, so that a caller can draw between steps.
const KEYS_PER_STEP: usize = 2048;

/// A key, and the database that it is in.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct KeyName {
    /// The number that SELECT takes.
    pub db: usize,
    /// The key itself.
    pub name: Vec<u8>,
}

/// Some number of keys.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyList {
    /// How many there are.
    pub count: u64,
    /// Up to 200 of them, in order.
    pub named: Vec<KeyName>,
}

impl KeyList {
    /// Counts a key, and names it if there is still room.
    fn add(&mut self, db: Db, name: Bytes) {
        self.count += 1;
        if self.named.len() < MAX_NAMED {
            let key = KeyName { db: db.0, name };
            let place = self.named.partition_point(|other| *other < key);
            self.named.insert(place, key);
        }
    }
}

/// How the keys after a restart differ from those that were in memory. Keys past their deadline count on neither side.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyChanges {
    /// They were in memory, and are gone.
    pub lost: KeyList,
    /// They have another value or another deadline.
    pub changed: KeyList,
    /// They were not in memory, and are there after the restart.
    pub came_back: KeyList,
    /// How many are as they were.
    pub unchanged: u64,
}

impl KeyChanges {
    /// How many keys are not as they were.
    pub fn count(&self) -> u64 {
        self.lost.count + self.changed.count + self.came_back.count
    }

    /// The keys that the three lists name.
    pub(super) fn named(&self) -> impl Iterator<Item = &KeyName> {
        self.lost.named.iter().chain(&self.changed.named).chain(&self.came_back.named)
    }
}

/// A walk over all the keys of one process that can be left and taken up again.
#[derive(Default)]
struct Cursor {
    db: usize,
    walk: Walk,
}

impl Cursor {
    /// The next key of any database. `store` must be the same at every call.
    fn next(&mut self, store: &Store) -> Option<(Db, Entry)> {
        while self.db < DATABASES {
            let db = Db(self.db);
            if let Some(entry) = db.keys().next(store, &mut self.walk) {
                return Some((db, entry));
            }
            self.db += 1;
            self.walk = Walk::default();
        }
        None
    }
}

/// A comparison under way. It walks the old keys to find those lost or changed, then the new ones for the rest.
#[derive(Default)]
pub struct Comparison {
    old_keys: Cursor,
    new_keys: Cursor,
    changes: KeyChanges,
}

/// What a key holds, in one process.
struct LiveValue {
    value: Obj,
    deadline_ms: Option<i64>,
}

/// A key's value and deadline, unless it is absent or past that deadline.
fn live_value(store: &Store, db: Db, key: &[u8], now_ms: i64) -> Option<LiveValue> {
    let value = db.get(store, key)?;
    let deadline_ms = db.deadline(store, key);
    let has_expired = deadline_ms.is_some_and(|deadline_ms| deadline_ms < now_ms);
    if has_expired { None } else { Some(LiveValue { value, deadline_ms }) }
}

impl Comparison {
    /// Looks at some more keys, and gives the result once it has seen them all.
    pub fn step(&mut self, old: &Store, new: &Store, now_ms: i64) -> Option<KeyChanges> {
        for _ in 0..KEYS_PER_STEP {
            if let Some((db, entry)) = self.old_keys.next(old) {
                self.compare_old_key(old, new, db, entry.key(old), now_ms);
            } else if let Some((db, entry)) = self.new_keys.next(new) {
                self.compare_new_key(old, new, db, entry.key(new), now_ms);
            } else {
                return Some(std::mem::take(&mut self.changes));
            }
        }
        None
    }

    /// Counts a key of the old process as lost, changed or unchanged.
    fn compare_old_key(&mut self, old: &Store, new: &Store, db: Db, key: Bytes, now_ms: i64) {
        let Some(before) = live_value(old, db, &key, now_ms) else { return };
        let Some(after) = live_value(new, db, &key, now_ms) else {
            self.changes.lost.add(db, key);
            return;
        };
        if before.deadline_ms == after.deadline_ms && are_equal(old, before.value, new, after.value) {
            self.changes.unchanged += 1;
        } else {
            self.changes.changed.add(db, key);
        }
    }

    /// Counts a key of the new process if the old one did not have it. The others have been counted already.
    fn compare_new_key(&mut self, old: &Store, new: &Store, db: Db, key: Bytes, now_ms: i64) {
        let was_there = live_value(old, db, &key, now_ms).is_some();
        if !was_there && live_value(new, db, &key, now_ms).is_some() {
            self.changes.came_back.add(db, key);
        }
    }
}
