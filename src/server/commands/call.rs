//! What a keyspace command is given, and how it looks keys up.
//!
//! A [`Call`] stands for the parts of Redis's `client` and `server` structs that a command reads. The lookups mirror
//! `lookupKey` and `expireIfNeeded`, without keyspace notifications and the counts of hits and misses.

use super::{Effects, errors};
use crate::{
    format::{Bytes, reply::Reply},
    server::profile::ProfileSpec,
    store::{
        Store,
        dict::Draw,
        keyspace::Db,
        object::{Obj, Typed},
    },
};

/// How many milliseconds make a second.
pub const MS_PER_SECOND: i64 = 1000;

/// Every search of a table that is being rehashed moves this many of its buckets to the new table.
const REHASH_BUCKETS_PER_SEARCH: usize = 1;

/// A command's reply. An error reply is an `Err`, so that `?` can end a command early.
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

/// One run of a keyspace command: all that it may read, and where it notes what it did.
pub struct Call<'a> {
    /// The memory that holds the databases.
    pub store: &'a mut Store,
    /// The Redis that is being simulated.
    pub spec: &'static ProfileSpec,
    /// The name, then the arguments; their number suits the command's arity.
    pub args: &'a [Bytes],
    /// The database that the client has selected.
    pub db: Db,
    /// Unix time in milliseconds. It stands still while the command runs.
    pub now_ms: i64,
    /// What lookups do with keys that are past their deadline.
    pub expiry: Expiry,
    /// The setting of that name: whether DUMP compresses long strings.
    pub rdbcompression: bool,
    /// How a random member of a table is chosen.
    pub draw: Draw,
    /// How many more bytes the lab lets the data set take.
    pub room: u64,
    /// What the server must know once the command has returned.
    pub effects: &'a mut Effects,
}

/// Time and expiry.
impl Call<'_> {
    /// Unix time in whole seconds, the unit of the LRU clock.
    pub(super) fn now_s(&self) -> i64 {
        self.now_ms.div_euclid(MS_PER_SECOND)
    }

    /// `keyIsExpired`: whether the key is past its deadline, and so must look missing.
    pub(super) fn is_expired(&self, db: Db, key: &[u8]) -> bool {
        if self.expiry == Expiry::Ignore {
            return false;
        }
        db.deadline(self.store, key).is_some_and(|deadline_ms| self.now_ms > deadline_ms)
    }

    /// `checkAlreadyExpired`: whether setting this deadline should delete the key instead.
    pub(super) fn has_passed(&self, deadline_ms: i64) -> bool {
        self.expiry == Expiry::Delete && deadline_ms <= self.now_ms
    }

    /// `expireIfNeeded`: returns whether the key is past its deadline, and on a master deletes it if so.
    ///
    /// Every access to a key starts here, so this is also where the database's tables take their step of rehashing.
    pub(super) fn expire_if_needed(&mut self, db: Db, key: &[u8]) -> bool {
        for table in db.tables() {
            table.rehash(self.store, REHASH_BUCKETS_PER_SEARCH);
        }
        let expired = self.is_expired(db, key);
        if expired && self.expiry == Expiry::Delete {
            db.delete(self.store, key);
            self.effects.expired.push((db, key.to_vec()));
        }
        expired
    }
}

/// Looking keys up. Each of these treats an expired key as missing.
impl Call<'_> {
    fn live_value(&mut self, db: Db, key: &[u8]) -> Option<Obj> {
        let expired = self.expire_if_needed(db, key);
        if expired { None } else { db.get(self.store, key) }
    }

    /// `LOOKUP_NOTOUCH`: the value of `key`, without stamping its LRU clock.
    pub(super) fn lookup_no_touch(&mut self, key: &[u8]) -> Option<Obj> {
        self.live_value(self.db, key)
    }

    /// `lookupKey`: the value of `key` in `db`, whose LRU clock is stamped to say that it was used.
    pub(super) fn lookup_in(&mut self, db: Db, key: &[u8]) -> Option<Obj> {
        let obj = self.live_value(db, key)?;
        // Stamping the clock while a child lives would copy a page for a mere read.
        if !self.store.heap.memory.has_child() {
            obj.touch(self.store, self.now_s());
        }
        Some(obj)
    }

    /// The value of `key` in the selected database, whatever its type.
    pub(super) fn lookup(&mut self, key: &[u8]) -> Option<Obj> {
        self.lookup_in(self.db, key)
    }

    /// `checkType`: the result of a lookup as a `T`. A missing key passes; a value of another type is an error.
    pub(super) fn check_type<T: Typed>(&self, obj: Option<Obj>) -> Result<Option<T>, Reply> {
        let Some(obj) = obj else { return Ok(None) };
        if obj.kind(self.store) != T::TYPE {
            return Err(errors::wrong_type());
        }
        Ok(Some(T::wrap(obj)))
    }

    /// The value of `key`, which must be missing or a `T`. If it has a table, that takes a step of rehashing.
    pub(super) fn lookup_as<T: Typed>(&mut self, key: &[u8]) -> Result<Option<T>, Reply> {
        let obj = self.lookup(key);
        let Some(value) = self.check_type::<T>(obj)? else { return Ok(None) };
        if let Some(table) = value.obj().table(self.store) {
            table.rehash(self.store, REHASH_BUCKETS_PER_SEARCH);
        }
        Ok(Some(value))
    }

    /// The value of `key`, which must be a `T`. A missing key is given the empty value that `new` makes.
    pub(super) fn lookup_or_create<T: Typed>(&mut self, key: &[u8], new: fn(&mut Store) -> T) -> Result<T, Reply> {
        match self.lookup_as(key)? {
            Some(value) => Ok(value),
            None => Ok(self.create(key, new)),
        }
    }
}
