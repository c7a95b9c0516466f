//! Enough replication to teach expiry: a full sync by RDB, then the command stream.
//! There is no backlog and no partial resync.

use super::{
    Server, Status,
    client::{Args, ClientId},
    event::{EventData, Lane},
    load::Source,
    propagate::Entry,
};
use crate::{format::Bytes, store::keyspace::Db};

/// A replica's connection to its master.
pub const MASTER: ClientId = ClientId(0);

/// The hard `client-output-buffer-limit` of a replica.
const MAX_UNDELIVERED_BYTES: usize = 256 << 20;

/// What a master sends.
#[derive(Clone, Debug)]
pub enum Message {
    Snapshot(std::sync::Arc<Bytes>),
    Command(Args),
}

impl Message {
    /// What it takes of the output buffer, overheads included. A snapshot is sent from its file.
    pub fn buffered_bytes(&self) -> usize {
        match self {
            Message::Snapshot(_) => 0,
            Message::Command(args) => args.iter().map(|arg| arg.len() + 40).sum(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Sync {
    #[default]
    WaitBgsaveStart,
    WaitBgsaveEnd,
    Online,
}

/// The master's side of the link.
#[derive(Clone, Debug, Default)]
pub struct Feed {
    pub state: Sync,
    /// Commands since the fork wait here until the snapshot can go ahead of them.
    outbox: Vec<Message>,
    selected_db: Option<Db>,
    /// In the outbox or on the link.
    pub undelivered_bytes: usize,
}

impl Feed {
    pub(super) fn wants_snapshot(&self) -> bool {
        self.state == Sync::WaitBgsaveStart
    }

    pub(super) fn snapshot_began(&mut self) {
        if self.wants_snapshot() {
            self.state = Sync::WaitBgsaveEnd;
        }
    }

    pub(super) fn snapshot_ended(&mut self, snapshot: Option<Bytes>) {
        match (self.state, snapshot) {
            (Sync::WaitBgsaveEnd, Some(bytes)) => {
                self.outbox.insert(0, Message::Snapshot(bytes.into()));
                self.state = Sync::Online;
            }
            (Sync::WaitBgsaveEnd, None) => *self = Feed::default(),
            _ => {}
        }
    }

    fn add(&mut self, entries: &[Entry]) {
        let before = self.outbox.len();
        for Entry { db, args } in entries.iter().filter(|_| self.state != Sync::WaitBgsaveStart) {
            if self.selected_db.replace(*db) != Some(*db) {
                self.outbox.push(Message::Command(["SELECT".into(), db.0.to_string().into_bytes()].into()));
            }
            self.outbox.push(Message::Command(args.clone()));
        }
        self.undelivered_bytes += self.outbox[before..].iter().map(Message::buffered_bytes).sum::<usize>();
    }

    pub fn take_messages(&mut self) -> Vec<Message> {
        if self.state == Sync::Online { std::mem::take(&mut self.outbox) } else { Vec::new() }
    }
}

impl Server {
    /// The cron starts the snapshot as soon as no other child is in the way.
    pub fn attach_replica(&mut self) {
        self.notice("Replica 127.0.0.1:6380 asks for synchronization");
        self.replica = Some(Feed::default());
        self.disturb();
    }

    /// A replica that falls too far behind is dropped, and has to sync afresh.
    pub(super) fn feed_replica(&mut self, entries: &[Entry]) {
        self.replica.iter_mut().for_each(|feed| feed.add(entries));
        if self.replica.take_if(|feed| feed.undelivered_bytes > MAX_UNDELIVERED_BYTES).is_some() {
            self.warn("Client addr=127.0.0.1:6380 scheduled to be closed ASAP for overcoming of output buffer limits.");
        }
    }

    /// Whether a replica can take the next message: not while it loads, nor between two commands of one batch.
    pub fn can_receive(&self) -> bool {
        self.status == Status::Ready && self.tasks.is_empty()
    }

    pub fn receive(&mut self, message: Message) {
        let bytes = match message {
            Message::Command(args) => return self.send(MASTER, args),
            Message::Snapshot(bytes) => bytes,
        };
        self.serve_clients();
        self.then(move |server| {
            server.notice(format!("MASTER <-> REPLICA sync: receiving {} bytes from master to disk", bytes.len()));
            server.host.emit(Lane::Main, EventData::FullSync { bytes: bytes.len() });
            let name = server.config.dbfilename.0.clone();
            server.host.disk.install(&name, &bytes);
            server.notice("MASTER <-> REPLICA sync: Flushing old data");
            server.empty_databases();
            server.disconnect(MASTER);
            server.notice("MASTER <-> REPLICA sync: Loading DB in memory");
            server.status = Status::Loading;
            server.load(Source::Reload, vec![name]);
            server.then(|server| {
                server.status = Status::Ready;
                server.notice("MASTER <-> REPLICA sync: Finished with success");
                server.host.emit(Lane::Main, EventData::Ready { keys: Db::total_keys(&server.store) });
            });
        });
        self.queue_next_tasks();
    }
}
