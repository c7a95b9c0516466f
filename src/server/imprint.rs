//! What one write did to memory: where it stored, and what its key held before and after.
//!
//! Redis keeps nothing like this, and it has no effect on the server. It is taken only for the clients that the host
//! [watches](super::host::Host::watch_clients_below), since looking at a value twice costs as much as a small command.

use super::{Server, commands::Effects};
use crate::{
    format::Bytes,
    os::memory::Journal,
    store::{glimpse::glimpse_of_key, keyspace::Db},
};

/// What one write did to memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Imprint {
    /// Where it stored.
    pub stores: Journal,
    /// How much it made the kernel copy.
    pub copied_bytes: u64,
    /// `None` unless the first key that it changed is its first argument, as it is for most commands.
    pub change: Option<ValueChange>,
}

/// The start of a key's value on either side of a write. `None` stands for no such key.
#[derive(Clone, Debug, PartialEq)]
pub struct ValueChange {
    /// What the write found.
    pub before: Option<String>,
    /// What it left.
    pub after: Option<String>,
}

/// An imprint that is being taken.
pub(super) struct Watch<'a> {
    db: Db,
    key: Option<&'a Bytes>,
    value_before: Option<String>,
    copied_bytes_before: u64,
}

impl<'a> Watch<'a> {
    /// To be called just before the command `args` runs. `None` if its client is not watched.
    pub fn begin(server: &mut Server, db: Db, args: &'a [Bytes]) -> Option<Watch<'a>> {
        if !server.host.watches(server.clients.request().client()) {
            return None;
        }
        let memory = &mut server.store.heap.memory;
        memory.begin_journal();
        let key = args.get(1);
        let value_before = key.and_then(|key| glimpse_of_key(memory, db, key));
        Some(Watch { db, key, value_before, copied_bytes_before: memory.copied_bytes() })
    }

    /// To be called as soon as it has returned.
    pub fn end(self, server: &mut Server, effects: &Effects) -> Imprint {
        let memory = &mut server.store.heap.memory;
        let changed_key = effects.modified.first().filter(|(db, key)| *db == self.db && Some(key) == self.key);
        let change = changed_key
            .map(|(db, key)| ValueChange { before: self.value_before, after: glimpse_of_key(memory, *db, key) });
        Imprint { stores: memory.end_journal(), copied_bytes: memory.copied_bytes() - self.copied_bytes_before, change }
    }
}
