//! The replica's end of the link: Redis's `syncWithMaster` and `readSyncBulkPayload`.
//!
//! A full sync replaces all that the replica has, in memory and in dump.rdb. It does so even if the master has come
//! back from a crash with nothing.

use super::{MASTER, Message, Snapshot, Target};
use crate::server::{
    Server, Status,
    client::NO_TAG,
    control,
    event::{EventData, Lane},
    load::{self, Source},
    startup,
    step::Step,
};

/// What a replica does when its master's snapshot has arrived.
const FULL_SYNC: &[Step] = &[
    // Requests that came before it still see the old data.
    Step::ProcessCommand,
    Step::ReadSyncBulkPayload,
    Step::FinishFullSync,
];

/// The replica puts its master's snapshot in a file, throws its own data away, and loads that.
pub fn read_sync_bulk_payload(server: &mut Server) {
    let snapshot = server.replication.received.take().expect("a full sync begins with a snapshot");
    let Snapshot { bytes, stream, target } = snapshot;
    server.host.notice(format!("Full resync from master: {}:{}", stream.id(), stream.offset()));
    server.replication.stream = Some(stream);

    // A child that writes to a socket cannot say in advance how much is coming.
    let payload = match target {
        Target::Disk => format!("{} bytes from master", bytes.len()),
        Target::Socket => "streamed RDB from master with EOF".to_owned(),
    };
    server.host.notice(format!("MASTER <-> REPLICA sync: receiving {payload} to disk"));
    server.host.emit(Lane::Main, EventData::FullSync { bytes: bytes.len() });
    let name = server.config.dbfilename.0.clone();
    server.host.disk.install(&name, &bytes);

    server.host.notice("MASTER <-> REPLICA sync: Flushing old data");
    control::empty_databases(server);
    server.clients.disconnect(MASTER);

    server.host.notice("MASTER <-> REPLICA sync: Loading DB in memory");
    server.status = Status::Loading;
    load::load(server, Source::FullSync, vec![name]);
}

/// The replica has what its master had at the fork.
pub fn finish_full_sync(server: &mut Server) {
    server.host.notice("MASTER <-> REPLICA sync: Finished with success");
    startup::become_ready(server);
}

/// What the link does to a replica.
impl Server {
    /// This replica has reached its master, and asked for a full sync.
    pub fn note_connected_to_master(&mut self) {
        self.host.notice("Connecting to MASTER 127.0.0.1:6379");
        self.host.notice("MASTER <-> REPLICA sync started");
        self.host.notice("Non blocking connect for SYNC fired the event.");
        self.host.notice("Master replied to PING, replication can continue...");
        self.host.notice("Partial resynchronization not possible (no cached master)");
    }

    /// This replica's master has ended, or has dropped it.
    pub fn note_master_lost(&mut self) {
        self.host.warn("Connection with master lost.");
    }

    /// Whether this replica can take the next message: not while it loads, nor in the middle of a turn.
    pub fn can_receive(&self) -> bool {
        self.status == Status::Ready && self.main.is_idle()
    }

    /// A message reaches this replica.
    pub fn receive(&mut self, message: Message) {
        assert!(self.can_receive(), "the link waits until the replica is ready");
        match message {
            Message::Command(args) => {
                self.replication.stream.as_mut().expect("the snapshot comes first").advance(&args);
                self.send(MASTER, args, NO_TAG);
            }
            Message::Snapshot(snapshot) => {
                self.replication.received = Some(snapshot);
                self.clients.read_sockets();
                self.main.call(FULL_SYNC);
            }
        }
    }
}
