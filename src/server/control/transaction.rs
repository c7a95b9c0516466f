//! MULTI, EXEC, DISCARD and WATCH. EXEC takes a step for each command, but lets no other client in.

use std::sync::Arc;

use crate::{
    format::{Bytes, reply::Reply},
    server::{
        Server,
        client::{Args, Transaction, Watched},
        commands::{Command, Outcome},
        profile::Release,
        propagate::Entry,
    },
    store::keyspace::Db,
};

impl Server {
    pub(super) fn multi_command(&mut self) -> Outcome {
        if self.client().transaction.is_some() {
            return Err(Reply::error("ERR MULTI calls can not be nested"));
        }
        self.client().transaction = Some(Transaction::default());
        Ok(Reply::ok())
    }

    pub(in crate::server) fn discard_transaction(&mut self) -> Option<Transaction> {
        self.unwatch_command();
        self.client().transaction.take()
    }

    pub(super) fn discard_command(&mut self) -> Outcome {
        if self.client().transaction.is_none() {
            return Err(Reply::error("ERR DISCARD without MULTI"));
        }
        self.discard_transaction();
        Ok(Reply::ok())
    }

    fn is_past_deadline(&self, db: Db, key: &[u8]) -> bool {
        db.deadline(&self.store, key).is_some_and(|deadline| deadline < self.host.now_ms())
    }

    pub(super) fn watch_command(&mut self, keys: &[Bytes]) -> Outcome {
        if self.client().transaction.is_some() {
            return Err(Reply::error("ERR WATCH inside MULTI is not allowed"));
        }
        let db = self.client().db;
        for key in keys {
            let stale = self.release() == Release::V7_0 && self.is_past_deadline(db, key);
            let watched = Watched { db, key: key.clone(), existed: db.get(&self.store, key).is_some(), stale };
            if !self.client().watched.iter().any(|other| other.db == db && other.key == *key) {
                self.client().watched.push(watched);
            }
        }
        Ok(Reply::ok())
    }

    pub(super) fn unwatch_command(&mut self) -> Reply {
        let client = self.client();
        (client.watched, client.watch_broken) = (Vec::new(), false);
        Reply::ok()
    }

    /// `touchWatchedKey`. In 7.0, a key that had expired before the WATCH may vanish without harm.
    pub(in crate::server) fn break_watches<'a>(
        &mut self,
        keys: impl Iterator<Item = &'a (Db, Bytes)> + Clone,
        replaced: &[Db],
    ) {
        if let Some(changes) = &mut self.changes {
            changes.keys.extend(keys.clone().cloned());
            changes.databases.extend(replaced);
        }
        for client in self.clients.values_mut() {
            for watched in &mut client.watched {
                let named = keys.clone().any(|(db, key)| *db == watched.db && *key == watched.key);
                if named || replaced.contains(&watched.db) {
                    let exists = watched.db.get(&self.store, &watched.key).is_some();
                    let harmless = !exists && (watched.stale || !(named || watched.existed));
                    client.watch_broken |= !harmless;
                    (watched.stale, watched.existed) = (false, exists);
                }
            }
        }
    }

    pub(super) fn exec_command(&mut self) {
        if self.client().transaction.is_none() {
            return self.answer(Reply::error("ERR EXEC without MULTI"));
        }
        let watched = std::mem::take(&mut self.client().watched);
        let expired = watched.iter().any(|watched| !watched.stale && self.is_past_deadline(watched.db, &watched.key));
        let broken = self.client().watch_broken || expired;
        let Transaction { queued, spoiled } = self.discard_transaction().unwrap_or_default();
        if spoiled {
            self.answer(Reply::error("EXECABORT Transaction discarded because of previous errors."));
        } else if broken {
            self.answer(Reply::NilArray);
        } else {
            self.running().results = Some(Vec::new());
            let queued: Arc<[(&Command, Args)]> = queued.into();
            self.then(move |server| server.exec_from(&queued, 0));
        }
    }

    fn exec_from(&mut self, queued: &Arc<[(&'static Command, Args)]>, index: usize) {
        let Some((command, args)) = queued.get(index) else { return self.finish_exec() };
        self.call(command, args);
        if self.release() == Release::V6_2 {
            self.then(Server::propagate_pending);
        }
        let queued = queued.clone();
        self.then(move |server| server.exec_from(&queued, index + 1));
    }

    fn finish_exec(&mut self) {
        let db = self.client().db;
        let running = self.running();
        let results = running.results.take().unwrap_or_default();
        if running.multi_logged {
            // 6.2 logs EXEC as it does any command, as typed, by counting it as a change.
            running.entries.push(Entry { db, args: running.request.args.clone() });
            self.dirty += 1;
        }
        self.answer(Reply::Array(results));
    }
}
