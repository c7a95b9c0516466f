//! Keys and a glimpse of their values, in the master and beside it in the replica.

use std::collections::BTreeSet;

use crate::{
    Lab,
    format::{Bytes, glob, number::format_f64, words},
    os::memory::Mem,
    server::Server,
    store::{
        hash::Hash,
        keyspace::Db,
        list::List,
        object::{Obj, Type, Typed},
        set::Set,
        string::Str,
        zset::Zset,
    },
};

pub const MAX_ROWS: usize = 100;
/// A search looks at no more keys than this.
const MAX_SEARCHED: usize = 5000;
const ITEMS: usize = 4;

pub type Key = (Db, Bytes);

/// The start of a value. A collection says how many items it has.
pub fn glimpse(m: &impl Mem, obj: Obj) -> String {
    let word = |bytes: &Bytes| words::word(bytes, 16);
    let (count, items): (usize, Vec<String>) = match obj.kind(m) {
        Type::String => return format!("\"{}\"", words::readable(&Str::wrap(obj).slice(m, 0..256), 60)),
        Type::List => (List::wrap(obj).len(m), List::wrap(obj).range(m, 0..ITEMS).iter().map(word).collect()),
        Type::Set => (Set::wrap(obj).len(m), Set::wrap(obj).members(m, ITEMS).iter().map(word).collect()),
        Type::Hash => {
            let pairs = Hash::wrap(obj).pairs(m, ITEMS);
            (
                Hash::wrap(obj).len(m),
                pairs.iter().map(|(field, value)| format!("{}={}", word(field), word(value))).collect(),
            )
        }
        Type::Zset => {
            let members = Zset::wrap(obj).range(m, 0..ITEMS);
            (
                Zset::wrap(obj).len(m),
                members.iter().map(|(member, score)| format!("{}={}", word(member), format_f64(*score))).collect(),
            )
        }
    };
    format!("({count}) {}{}", items.join(" "), if count > ITEMS { " …" } else { "" })
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stored {
    pub kind: &'static str,
    pub encoding: &'static str,
    pub glimpse: String,
    /// Since the lab began. It may have passed.
    pub deadline_ms: Option<i64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct KeyRow {
    pub key: Key,
    pub master: Option<Stored>,
    pub replica: Option<Stored>,
}

fn stored(server: &Server, (db, key): &Key) -> Option<Stored> {
    let (m, obj) = (server.store(), db.get(server.store(), key)?);
    let deadline_ms = db.deadline(m, key).map(|deadline| deadline.saturating_sub(server.host.epoch() / 1000));
    Some(Stored { kind: obj.kind(m).into(), encoding: obj.encoding(m).into(), glimpse: glimpse(m, obj), deadline_ms })
}

/// The first keys in table order.
pub fn some_keys(server: &Server) -> impl Iterator<Item = Key> {
    let m = server.store();
    Db::all().flat_map(move |db| db.keys().entries(m).map(move |entry| (db, entry.key(m)))).take(MAX_SEARCHED)
}

#[doc(hidden)]
impl Lab {
    pub fn key_count(&self) -> usize {
        Db::total_keys(self.world.master.store())
    }

    /// Those whose names hold `search` or match it as a pattern: lately written ones first, then by name.
    pub fn key_rows(&self, search: &str) -> Vec<KeyRow> {
        let (master, replica) = (&self.world.master, self.world.replica.as_ref().map(|replica| &replica.server));
        let pattern = if search.contains(['*', '?', '[']) { search.to_owned() } else { format!("*{search}*") };
        let exact = Db::all().map(|db| (db, search.as_bytes().to_vec()));
        let recent =
            (1..=self.last_write()).rev().take(8).filter_map(|number| master.host.ledger.write(number)?.key.clone());
        let by_name: BTreeSet<Key> = some_keys(master).chain(replica.into_iter().flat_map(some_keys)).collect();
        let mut seen = BTreeSet::new();
        let found = exact.chain(recent.chain(by_name).filter(|(_, key)| glob::matches(pattern.as_bytes(), key)));
        let rows = found.filter(|key| seen.insert(key.clone())).map(|key| KeyRow {
            master: stored(master, &key),
            replica: replica.and_then(|replica| stored(replica, &key)),
            key,
        });
        rows.filter(|row| row.master.is_some() || row.replica.is_some()).take(MAX_ROWS).collect()
    }

    /// It changes whenever [`Lab::key_rows`] may have, and is quick to ask for.
    pub fn keys_version(&self) -> impl PartialEq + Clone + Send + Sync + use<> {
        let of_server =
            |server: &Server| (server.rdb().dirty(), server.store().heap.allocator.used_bytes(), server.status());
        (self.last_write(), self.world.servers().map(of_server).collect::<Vec<_>>())
    }

    pub fn last_write_of(&self, key: &Key) -> Option<u64> {
        let ledger = &self.world.master.host.ledger;
        let recent = (1..=self.last_write()).rev().map_while(|number| Some((number, ledger.write(number)?)));
        recent.filter(|(_, write)| write.key.as_ref() == Some(key)).map(|(number, _)| number).next()
    }
}
