//! Keys and a glimpse of their values, in the master and beside it in the replica.
//!
//! Looking is not a command: it expires no key and changes no table.

use std::collections::BTreeSet;

use crate::{
    Lab,
    format::{Bytes, glob},
    os::MILLISECOND,
    server::Server,
    store::{
        glimpse::glimpse,
        hash::Hash,
        keyspace::Db,
        list::List,
        object::{Type, Typed},
        set::Set,
        string::Str,
        zset::Zset,
    },
};

/// A search returns no more rows than this.
pub const MAX_ROWS: usize = 100;
/// A search looks at no more keys of a server than this.
const MAX_SEARCHED: usize = 5000;
/// The keys of this many of the latest writes are listed first.
const RECENT_WRITES: usize = 8;

/// A small value is a string of at most this many bytes, or a collection of at most this many items.
const MAX_SMALL_BYTES: usize = 64 << 10;
const MAX_SMALL_ITEMS: usize = 1000;

/// A key's database and its name.
pub type Key = (Db, Bytes);

/// What one server holds under a key.
#[derive(Clone, Debug, PartialEq)]
pub struct Stored {
    /// The type, as TYPE names it.
    pub kind: &'static str,
    /// How it is laid out, as OBJECT ENCODING names it.
    pub encoding: &'static str,
    /// The start of the value.
    pub glimpse: String,
    /// When it expires, since the lab began. That may have passed.
    pub deadline_ms: Option<i64>,
}

impl Stored {
    fn of(server: &Server, (db, name): &Key) -> Option<Stored> {
        let store = server.store();
        let obj = db.get(store, name)?;
        let epoch_ms = server.host().epoch() / MILLISECOND;
        Some(Stored {
            kind: obj.kind(store).into(),
            encoding: obj.encoding(store).into(),
            glimpse: glimpse(store, obj),
            deadline_ms: db.deadline(store, name).map(|unix_ms| unix_ms.saturating_sub(epoch_ms)),
        })
    }
}

/// A key that the master has, or the replica, or both.
#[derive(Clone, Debug, PartialEq)]
pub struct KeyRow {
    /// Which key it is.
    pub key: Key,
    /// What the master holds under it.
    pub master: Option<Stored>,
    /// What the replica holds under it, if there is a replica.
    pub replica: Option<Stored>,
}

/// The first keys in table order, as many as a search may look at.
pub(super) fn some_keys(server: &Server) -> impl Iterator<Item = Key> {
    let store = server.store();
    let keys_of = move |db: Db| db.keys().entries(store).map(move |entry| (db, entry.key(store)));
    Db::all().flat_map(keys_of).take(MAX_SEARCHED)
}

#[doc(hidden)]
impl Lab {
    /// How many keys the master has, in all its databases.
    pub fn key_count(&self) -> usize {
        Db::total_keys(self.master().store())
    }

    /// The keys whose names hold `search` or match it as a pattern: one of exactly that name first, then lately
    /// written ones, then the rest by name.
    pub fn key_rows(&self, search: &str) -> Vec<KeyRow> {
        let replica = self.replica();
        let mut by_name: BTreeSet<Key> = some_keys(self.master()).collect();
        if let Some(replica) = replica {
            by_name.extend(some_keys(replica));
        }

        let is_pattern = search.contains(['*', '?', '[']);
        let pattern = if is_pattern { search.to_owned() } else { format!("*{search}*") };
        let matching = self.recent_keys().chain(by_name).filter(|(_, name)| glob::matches(pattern.as_bytes(), name));
        // A whole name is looked up, so it is found even among more keys than are searched.
        let exact = Db::all().map(|db| (db, search.as_bytes().to_vec()));

        let mut seen = BTreeSet::new();
        let mut rows = Vec::new();
        for key in exact.chain(matching) {
            let is_new = seen.insert(key.clone());
            if !is_new {
                continue;
            }
            let in_master = Stored::of(self.master(), &key);
            let in_replica = replica.and_then(|replica| Stored::of(replica, &key));
            if in_master.is_some() || in_replica.is_some() {
                rows.push(KeyRow { key, master: in_master, replica: in_replica });
            }
            if rows.len() == MAX_ROWS {
                break;
            }
        }
        rows
    }

    /// The keys of the latest few writes, newest first.
    pub(super) fn recent_keys(&self) -> impl Iterator<Item = Key> {
        let numbers = (1..=self.last_write()).rev().take(RECENT_WRITES);
        numbers.filter_map(|number| self.write(number)?.key.clone())
    }

    /// Whether the master has `key`, and can save it in next to no time.
    pub(super) fn has_small_value(&self, (db, name): &Key) -> bool {
        let store = self.master().store();
        let Some(obj) = db.get(store, name) else { return false };
        let items = match obj.kind(store) {
            Type::String => return Str::wrap(obj).len(store) <= MAX_SMALL_BYTES,
            Type::List => List::wrap(obj).len(store),
            Type::Set => Set::wrap(obj).len(store),
            Type::Hash => Hash::wrap(obj).len(store),
            Type::Zset => Zset::wrap(obj).len(store),
        };
        items <= MAX_SMALL_ITEMS
    }

    /// A value that changes whenever [`Lab::key_rows`] may have, and is quick to ask for.
    pub fn keys_version(&self) -> impl PartialEq + Clone + Send + Sync + use<> {
        let mut servers = Vec::new();
        for server in self.world.servers() {
            let used_bytes = server.store().heap.allocator.used_bytes();
            servers.push((server.rdb().dirty(), used_bytes, server.status()));
        }
        (self.last_write(), servers)
    }

    /// The number of the latest write to `key`, if that is recent enough to be remembered.
    pub fn last_write_of(&self, key: &Key) -> Option<u64> {
        for number in (1..=self.last_write()).rev() {
            // If this write is forgotten, so are all before it.
            let write = self.write(number)?;
            if write.key.as_ref() == Some(key) {
                return Some(number);
            }
        }
        None
    }
}
