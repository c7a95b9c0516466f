//! What the server remembers about one connection between its commands: Redis's `struct client`.

use std::{collections::BTreeSet, mem};

use super::Args;
use crate::{
    format::Bytes,
    server::commands::Command,
    store::{Store, keyspace::Db},
};

/// A command that waits for EXEC.
#[derive(Clone, Debug)]
pub struct Queued {
    /// Its row of the command table.
    pub command: &'static Command,
    /// Its name and arguments.
    pub args: Args,
}

/// What lies between MULTI and EXEC.
#[derive(Clone, Debug, Default)]
pub struct Transaction {
    /// In the order of their arrival.
    pub queued: Vec<Queued>,
    /// Whether a command was refused instead of queued, in which case EXEC runs none of them.
    pub has_errors: bool,
}

/// A key whose change would make the next EXEC fail.
#[derive(Clone, Debug)]
pub struct Watched {
    /// The database that was selected at the WATCH.
    pub db: Db,
    /// The key's name.
    pub key: Bytes,
    /// Whether it was in the database when it was last looked at.
    pub existed: bool,
    /// Whether it was already past its deadline at the WATCH, so that its deletion changes nothing.
    pub was_expired: bool,
}

/// What a client can subscribe to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// One channel, by its name.
    Channel,
    /// Every channel whose name matches.
    Pattern,
}

/// One connection.
#[derive(Clone, Debug, Default)]
pub struct Client {
    db: Db,
    name: Option<Bytes>,
    transaction: Option<Transaction>,
    watched: Vec<Watched>,
    /// Redis's `CLIENT_DIRTY_CAS`.
    has_watched_key_changed: bool,
    channels: BTreeSet<Bytes>,
    patterns: BTreeSet<Bytes>,
}

impl Client {
    /// The database that its commands act on.
    pub fn db(&self) -> Db {
        self.db
    }

    /// SELECT.
    pub fn select(&mut self, db: Db) {
        self.db = db;
    }

    /// What CLIENT SETNAME called it.
    pub fn name(&self) -> Option<&[u8]> {
        self.name.as_deref()
    }

    /// An empty name removes the one that it has.
    pub fn set_name(&mut self, name: &[u8]) {
        self.name = (!name.is_empty()).then(|| name.to_vec());
    }

    /// Makes it as it was when it connected.
    pub fn reset(&mut self) {
        *self = Client::default();
    }
}

/// Transactions.
impl Client {
    /// The open transaction, from MULTI until EXEC or DISCARD.
    pub fn transaction(&self) -> Option<&Transaction> {
        self.transaction.as_ref()
    }

    /// Whether its commands are queued rather than run.
    pub fn is_in_multi(&self) -> bool {
        self.transaction.is_some()
    }

    /// MULTI.
    pub fn begin_transaction(&mut self) {
        assert!(!self.is_in_multi(), "transactions do not nest");
        self.transaction = Some(Transaction::default());
    }

    /// `queueMultiCommand`.
    pub fn queue(&mut self, queued: Queued) {
        self.transaction.as_mut().expect("commands are queued only after MULTI").queued.push(queued);
    }

    /// `flagTransaction`: a command has been refused, so the open transaction, if any, must not run.
    pub fn flag_transaction(&mut self) {
        if let Some(transaction) = &mut self.transaction {
            transaction.has_errors = true;
        }
    }

    /// `discardTransaction`, which also ends every watch. Returns the transaction that was open.
    pub fn end_transaction(&mut self) -> Option<Transaction> {
        self.unwatch();
        self.transaction.take()
    }

    /// The keys that it watches.
    pub fn watched(&self) -> &[Watched] {
        &self.watched
    }

    /// Whether one of them has changed since its WATCH.
    pub fn has_watched_key_changed(&self) -> bool {
        self.has_watched_key_changed
    }

    /// Does nothing if it watches that key already.
    pub fn watch(&mut self, new: Watched) {
        let is_known = self.watched.iter().any(|old| old.db == new.db && old.key == new.key);
        if !is_known {
            self.watched.push(new);
        }
    }

    /// UNWATCH.
    pub fn unwatch(&mut self) {
        self.watched.clear();
        self.has_watched_key_changed = false;
    }

    /// `touchWatchedKey` for each of `keys`, and `touchAllWatchedKeysInDb` for each `replaced` database.
    pub(super) fn touch_watched_keys<'a>(
        &mut self,
        store: &Store,
        keys: impl Iterator<Item = &'a (Db, Bytes)> + Clone,
        replaced: &[Db],
    ) {
        for watched in &mut self.watched {
            let is_named = keys.clone().any(|(db, key)| *db == watched.db && *key == watched.key);
            if !is_named && !replaced.contains(&watched.db) {
                continue;
            }
            let exists = watched.db.get(store, &watched.key).is_some();
            let existed = mem::replace(&mut watched.existed, exists);
            let was_expired = mem::take(&mut watched.was_expired);
            // A key that is missing now, and was as good as missing before, has not changed for this client.
            let was_missing = was_expired || (!is_named && !existed);
            if exists || !was_missing {
                self.has_watched_key_changed = true;
            }
        }
    }
}

/// Subscriptions.
impl Client {
    /// Its channels or its patterns.
    pub fn subscriptions(&self, subject: Subject) -> &BTreeSet<Bytes> {
        match subject {
            Subject::Channel => &self.channels,
            Subject::Pattern => &self.patterns,
        }
    }

    /// Of both kinds together. While there are any, most commands are refused.
    pub fn subscription_count(&self) -> usize {
        self.channels.len() + self.patterns.len()
    }

    /// Does nothing if it is subscribed already.
    pub fn subscribe(&mut self, subject: Subject, name: &[u8]) {
        self.subscriptions_mut(subject).insert(name.to_vec());
    }

    /// Does nothing if it is not subscribed.
    pub fn unsubscribe(&mut self, subject: Subject, name: &[u8]) {
        self.subscriptions_mut(subject).remove(name);
    }

    fn subscriptions_mut(&mut self, subject: Subject) -> &mut BTreeSet<Bytes> {
        match subject {
            Subject::Channel => &mut self.channels,
            Subject::Pattern => &mut self.patterns,
        }
    }
}
