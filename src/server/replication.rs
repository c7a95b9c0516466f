//! Enough of Redis's `replication.c` to teach expiry: a full sync by RDB, and then the stream of commands.
//!
//! A replica gets the same commands as the AOF does. The link between the two machines is the lab's.
//!
//! Left out: the backlog, partial resyncs, acknowledgements, and more than one replica.

use std::{mem, sync::Arc};

use super::{
    Server, Status,
    child::Exit,
    client::{Args, ClientId, NO_TAG},
    control,
    event::{EventData, Lane},
    load::{self, Source},
    propagate::Entry,
    startup,
    step::Step,
};
use crate::{format::Bytes, store::keyspace::Db};

/// A replica's connection to its master.
pub const MASTER: ClientId = ClientId(0);

/// The hard `client-output-buffer-limit` of a replica.
const MAX_UNDELIVERED_BYTES: usize = 256 << 20;
/// What an argument takes in that buffer beyond its own bytes.
const ARGUMENT_OVERHEAD: usize = 40;

/// What a replica does when its master's snapshot has arrived.
const FULL_SYNC: &[Step] = &[
    // Requests that came before it still see the old data.
    Step::ProcessCommand,
    Step::ReadSyncBulkPayload,
    Step::FinishFullSync,
];

/// What a master sends.
#[derive(Clone, Debug)]
pub enum Message {
    /// The bytes of dump.rdb.
    Snapshot(Arc<Bytes>),
    /// A write that came after that snapshot's fork.
    Command(Args),
}

impl Message {
    /// What it takes of the output buffer. A snapshot is sent from its file.
    pub fn buffered_bytes(&self) -> usize {
        match self {
            Message::Snapshot(_) => 0,
            Message::Command(args) => args.iter().map(|arg| arg.len() + ARGUMENT_OVERHEAD).sum(),
        }
    }
}

/// Redis's `replstate`: how far a replica has got, as its master sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum ReplicaState {
    #[default]
    WaitBgsaveStart,
    WaitBgsaveEnd,
    Online,
}

/// The master's side of the link.
#[derive(Clone, Debug, Default)]
struct Feed {
    state: ReplicaState,
    /// Commands since the fork wait here until the snapshot can go ahead of them.
    outbox: Vec<Message>,
    selected_db: Option<Db>,
    /// In the outbox or on the link.
    undelivered_bytes: usize,
}

impl Feed {
    fn add(&mut self, entry: &Entry) {
        if self.selected_db != Some(entry.db) {
            self.selected_db = Some(entry.db);
            self.add_command(["SELECT".into(), entry.db.0.to_string().into_bytes()].into());
        }
        self.add_command(entry.args.clone());
    }

    fn add_command(&mut self, args: Args) {
        let message = Message::Command(args);
        self.undelivered_bytes += message.buffered_bytes();
        self.outbox.push(message);
    }
}

/// A server's part in replication, as a master or as a replica.
#[derive(Clone, Debug, Default)]
pub struct Replication {
    /// A master's replica, if it has one.
    feed: Option<Feed>,
    /// The snapshot that a replica has received, until it is in a file.
    received_snapshot: Option<Arc<Bytes>>,
}

impl Replication {
    fn replica_state(&self) -> Option<ReplicaState> {
        self.feed.as_ref().map(|feed| feed.state)
    }

    /// Whether a replica is attached, in whatever state.
    pub fn has_replica(&self) -> bool {
        self.feed.is_some()
    }

    /// Whether a replica waits for a BGSAVE to start.
    pub fn wants_snapshot(&self) -> bool {
        self.replica_state() == Some(ReplicaState::WaitBgsaveStart)
    }

    /// Whether a replica waits for the running BGSAVE to end.
    pub fn awaits_snapshot(&self) -> bool {
        self.replica_state() == Some(ReplicaState::WaitBgsaveEnd)
    }

    /// A BGSAVE has been forked. A replica that wanted one gets every write from here on.
    pub fn note_fork(&mut self) {
        if let Some(feed) = self.feed.as_mut().filter(|feed| feed.state == ReplicaState::WaitBgsaveStart) {
            feed.state = ReplicaState::WaitBgsaveEnd;
        }
    }

    /// The size of the commands that wait for the snapshot to go first. Later ones go straight to the link.
    pub fn held_back_bytes(&self) -> usize {
        match &self.feed {
            Some(feed) if feed.state != ReplicaState::Online => feed.undelivered_bytes,
            _ => 0,
        }
    }
}

/// `replicationFeedSlaves`. A replica that falls too far behind is dropped, and has to sync afresh.
pub fn feed_replica(server: &mut Server, entries: &[Entry]) {
    let Some(feed) = &mut server.replication.feed else { return };
    // Before the fork, the snapshot will hold these writes anyway.
    if feed.state != ReplicaState::WaitBgsaveStart {
        for entry in entries {
            feed.add(entry);
        }
    }
    if feed.undelivered_bytes > MAX_UNDELIVERED_BYTES {
        server.replication.feed = None;
        server
            .host
            .warn("Client addr=127.0.0.1:6380 scheduled to be closed ASAP for overcoming of output buffer limits.");
    }
}

/// `updateSlavesWaitingBgsave`: sends the snapshot that a child has made, or starts over if it has made none.
pub fn update_replica_waiting_bgsave(server: &mut Server, exit: Exit) {
    let Some(feed) = server.replication.feed.as_mut().filter(|feed| feed.state == ReplicaState::WaitBgsaveEnd) else {
        return;
    };
    let snapshot = if exit == Exit::Success { server.host.disk.read(&server.config.dbfilename.0) } else { None };
    match snapshot {
        Some(bytes) => {
            feed.outbox.insert(0, Message::Snapshot(bytes.into()));
            feed.state = ReplicaState::Online;
        }
        None => *feed = Feed::default(),
    }
}

/// The replica puts its master's snapshot in a file, throws its own data away, and loads that.
pub fn read_sync_bulk_payload(server: &mut Server) {
    let bytes = server.replication.received_snapshot.take().expect("a full sync begins with a snapshot");
    let name = server.config.dbfilename.0.clone();
    server.host.notice(format!("MASTER <-> REPLICA sync: receiving {} bytes from master to disk", bytes.len()));
    server.host.emit(Lane::Main, EventData::FullSync { bytes: bytes.len() });
    server.host.disk.install(&name, &bytes);

    server.host.notice("MASTER <-> REPLICA sync: Flushing old data");
    control::empty_databases(server);
    server.clients.disconnect(MASTER);

    server.host.notice("MASTER <-> REPLICA sync: Loading DB in memory");
    server.status = Status::Loading;
    load::load(server, Source::Reload, vec![name]);
}

/// The replica has what its master had at the fork.
pub fn finish_full_sync(server: &mut Server) {
    server.host.notice("MASTER <-> REPLICA sync: Finished with success");
    startup::become_ready(server);
}

/// The two ends of the link.
impl Server {
    /// Whether this master has a replica.
    pub fn has_replica(&self) -> bool {
        self.replication.has_replica()
    }

    /// A replica connects to this master. The cron starts its snapshot as soon as no other child is in the way.
    pub fn attach_replica(&mut self) {
        self.host.notice("Replica 127.0.0.1:6380 asks for synchronization");
        self.replication.feed = Some(Feed::default());
        self.wake_cron();
    }

    /// This master's replica is gone.
    pub fn detach_replica(&mut self) {
        self.replication.feed = None;
    }

    /// What this master has ready to go on the link.
    pub fn take_messages(&mut self) -> Vec<Message> {
        match &mut self.replication.feed {
            Some(feed) if feed.state == ReplicaState::Online => mem::take(&mut feed.outbox),
            _ => Vec::new(),
        }
    }

    /// A message of this master's has left the link.
    pub fn note_delivered(&mut self, message: &Message) {
        if let Some(feed) = &mut self.replication.feed {
            feed.undelivered_bytes -= message.buffered_bytes();
        }
    }

    /// Whether this replica can take the next message: not while it loads, nor in the middle of a turn.
    pub fn can_receive(&self) -> bool {
        self.status == Status::Ready && self.main.is_idle()
    }

    /// A message reaches this replica.
    pub fn receive(&mut self, message: Message) {
        assert!(self.can_receive(), "the link waits until the replica is ready");
        match message {
            Message::Command(args) => self.send(MASTER, args, NO_TAG),
            Message::Snapshot(bytes) => {
                self.replication.received_snapshot = Some(bytes);
                self.clients.read_sockets();
                self.main.call(FULL_SYNC);
            }
        }
    }
}
