//! The master's end of the link: `syncCommand`, `startBgsaveForReplication` and `replicationFeedSlaves`.
//!
//! ```text
//! a replica asks -> a child is forked -> the child has ended -> commands go out as they run
//!                   commands are held    the snapshot goes out, and then they do
//! ```

use std::mem;

use super::{Message, Replication, Snapshot, Stream, Target, stream::encoded_len};
use crate::{
    os::SECOND,
    server::{
        Server,
        child::{self, Child, Exit},
        client::Args,
        event::{EventData, Job, Lane},
        propagate::Entry,
        rdb::bgsave,
    },
};

/// The replica, as the log names it.
const REPLICA: &str = "127.0.0.1:6380";
/// The hard `client-output-buffer-limit` of a replica.
const MAX_UNDELIVERED_BYTES: usize = 256 << 20;

/// Redis's `replstate`: how far a replica has got, as its master sees it.
#[derive(Clone, Debug)]
enum ReplicaState {
    WaitBgsaveStart { since_s: i64 },
    WaitBgsaveEnd { stream_at_fork: Stream, target: Target },
    Online,
}

/// What a master knows of its replica.
#[derive(Clone, Debug)]
pub(super) struct Feed {
    state: ReplicaState,
    /// Commands since the fork wait here until the snapshot can go ahead of them.
    outbox: Vec<Message>,
    /// In the outbox or on the link.
    undelivered_bytes: usize,
    /// `repl_ack_off`: how much of the stream the replica has, and when it last got more.
    acknowledged_offset: u64,
    acknowledged_at_s: i64,
}

impl Replication {
    fn replica_state(&self) -> Option<&ReplicaState> {
        self.feed.as_ref().map(|feed| &feed.state)
    }

    /// Whether a replica waits for the running child to end.
    pub fn awaits_snapshot(&self) -> bool {
        matches!(self.replica_state(), Some(ReplicaState::WaitBgsaveEnd { .. }))
    }

    fn is_online(&self) -> bool {
        matches!(self.replica_state(), Some(ReplicaState::Online))
    }

    /// The size of the commands that wait for the snapshot to go first. Later ones go straight to the link.
    pub fn held_back_bytes(&self) -> usize {
        match &self.feed {
            Some(feed) if !self.is_online() => feed.undelivered_bytes,
            _ => 0,
        }
    }

    /// How many bytes of the stream the replica lacks. 0 if there is no replica.
    pub fn replica_lag_bytes(&self) -> u64 {
        match (&self.stream, &self.feed) {
            (Some(stream), Some(feed)) => stream.offset() - feed.acknowledged_offset,
            _ => 0,
        }
    }

    /// Adds a command to the stream.
    fn add_command(&mut self, args: Args) {
        self.stream.as_mut().expect("only a stream is added to").advance(&args);
        // Before the fork, the snapshot will hold this write anyway.
        let Some(feed) = &mut self.feed else { return };
        if !matches!(feed.state, ReplicaState::WaitBgsaveStart { .. }) {
            let message = Message::Command(args);
            feed.undelivered_bytes += message.buffered_bytes();
            feed.outbox.push(message);
        }
    }
}

// Starting a sync

fn configured_target(server: &Server) -> Target {
    if server.config.repl_diskless_sync { Target::Socket } else { Target::Disk }
}

/// `syncCommand`: a replica asks for all the data. Its child is left to the cron.
fn sync_command(server: &mut Server) {
    let now_s = server.host.now_s();
    server.host.notice(format!("Replica {REPLICA} asks for synchronization"));
    server.host.notice(format!("Full resync requested by replica {REPLICA}"));
    if server.replication.stream.is_none() || server.replication.has_stream_expired(now_s) {
        create_replication_backlog(server);
    }
    server.replication.alone_since_s = None;
    server.replication.feed = Some(Feed {
        state: ReplicaState::WaitBgsaveStart { since_s: now_s },
        outbox: Vec::new(),
        undelivered_bytes: 0,
        acknowledged_offset: 0,
        acknowledged_at_s: now_s,
    });

    let delay_s = server.config.repl_diskless_sync_delay.0;
    let child = server.running_child();
    if child.is_some_and(Child::writes_to_socket) {
        server.host.notice("Current BGSAVE has socket target. Waiting for next BGSAVE for SYNC");
    } else if child.is_some_and(|child| child.job() == Job::Rdb) {
        server.host.notice("Can't attach the replica to the current BGSAVE. Waiting for next BGSAVE for SYNC");
    } else if configured_target(server) == Target::Socket && delay_s > 0 {
        server.host.notice("Delay next BGSAVE for diskless SYNC");
        server.host.emit(Lane::Main, EventData::DelaySync { wait: (now_s + delay_s) * SECOND - server.host.now() });
    } else if child.is_some() {
        server.host.notice("No BGSAVE in progress, but another BG operation is active. BGSAVE for replication delayed");
    }
}

fn create_replication_backlog(server: &mut Server) {
    let stream = Stream::new(server.host.seed() ^ server.host.now() as u64);
    let (id, no_id) = (stream.id(), "0".repeat(stream.id().len()));
    server.host.notice(format!("Replication backlog created, my new replication IDs are '{id}' and '{no_id}'"));
    server.replication.stream = Some(stream);
}

/// The second from which the replica's fork is wanted. `None` unless one waits for that.
pub fn fork_due_s(server: &Server) -> Option<i64> {
    let &ReplicaState::WaitBgsaveStart { since_s } = server.replication.replica_state()? else { return None };
    Some(match configured_target(server) {
        Target::Disk => 0,
        // No replica can join a transfer that has begun, so Redis gives others time to arrive.
        Target::Socket => since_s + server.config.repl_diskless_sync_delay.0,
    })
}

/// Forks the child for a replica that waits, once that is due and no other child is in the way.
pub fn replication_start_pending_fork(server: &mut Server) {
    let now_s = server.host.now_s();
    let is_due = fork_due_s(server).is_some_and(|due_s| due_s <= now_s);
    if !is_due || server.child.is_some() {
        return;
    }
    match configured_target(server) {
        // A failing disk is not tried ten times a second.
        Target::Disk if now_s < server.rdb.bgsave_allowed_from_s() => return,
        Target::Disk => {
            server.host.notice("Starting BGSAVE for SYNC with target: disk");
            bgsave::rdb_save_background(server);
        }
        Target::Socket => {
            server.host.notice("Starting BGSAVE for SYNC with target: replicas sockets");
            bgsave::rdb_save_to_slaves_sockets(server);
        }
    }
    if server.child.is_none() {
        server.host.warn("BGSAVE for replication failed");
        // The replica asks again at its own cron's next second.
        let feed = server.replication.feed.as_mut().expect("a replica was waiting");
        feed.state = ReplicaState::WaitBgsaveStart { since_s: now_s + 1 };
    }
}

/// A child has been forked that writes to `target`. A replica that can use its snapshot gets every write from here on.
pub fn note_fork(server: &mut Server, target: Target) {
    if fork_due_s(server).is_none() || target != configured_target(server) {
        return;
    }
    let Replication { stream: Some(stream), feed: Some(feed), .. } = &mut server.replication else {
        unreachable!("a replica that waits has a stream");
    };
    stream.forget_selected_db();
    feed.state = ReplicaState::WaitBgsaveEnd { stream_at_fork: stream.clone(), target };
}

/// `updateSlavesWaitingBgsave`: sends the snapshot that a child has made. If it has made none, the replica starts over.
pub fn update_replica_waiting_bgsave(server: &mut Server, exit: Exit) {
    let Some(ReplicaState::WaitBgsaveEnd { stream_at_fork, target }) = server.replication.replica_state().cloned()
    else {
        return;
    };
    let bytes = match target {
        _ if exit != Exit::Success => None,
        Target::Disk => server.host.disk.read(&server.config.dbfilename.0),
        Target::Socket => server.child.as_ref().map(|child| child.saver().streamed_bytes()),
    };
    let Some(bytes) = bytes else {
        server.host.warn("SYNC failed. BGSAVE child returned an error");
        server.detach_replica();
        return;
    };

    if target == Target::Socket {
        server.host.notice(format!(
            "Streamed RDB transfer with replica {REPLICA} succeeded (socket). \
             Waiting for REPLCONF ACK from slave to enable streaming"
        ));
    }
    server.host.notice(format!("Synchronization with replica {REPLICA} succeeded"));
    let feed = server.replication.feed.as_mut().expect("a replica was waiting");
    feed.outbox.insert(0, Message::Snapshot(Snapshot { bytes: bytes.into(), stream: stream_at_fork, target }));
    feed.state = ReplicaState::Online;
}

// The stream of commands

/// `replicationFeedSlaves`. A replica that falls too far behind is dropped, and has to sync afresh.
pub fn feed_replica(server: &mut Server, entries: &[Entry]) {
    // A replica's stream is its master's, and has been counted as it arrived.
    if server.replication.stream.is_none() || server.host.is_replica() {
        return;
    }
    let replication = &mut server.replication;
    for entry in entries {
        if !replication.stream.as_ref().is_some_and(|stream| stream.has_selected(entry.db)) {
            replication.add_command(["SELECT".into(), entry.db.0.to_string().into_bytes()].into());
        }
        replication.add_command(entry.args.clone());
    }
    if replication.feed.as_ref().is_some_and(|feed| feed.undelivered_bytes > MAX_UNDELIVERED_BYTES) {
        server
            .host
            .warn(format!("Client addr={REPLICA} scheduled to be closed ASAP for overcoming of output buffer limits."));
        server.detach_replica();
    }
}

/// Tells the operator, as the master exits, whether the replica has every write.
pub fn log_lag_at_shutdown(server: &mut Server) {
    let Some(feed) = &server.replication.feed else { return };
    let lag_bytes = server.replication.replica_lag_bytes();
    if lag_bytes > 0 {
        let lag_s = server.host.now_s() - feed.acknowledged_at_s;
        let state = if server.replication.is_online() { "online" } else { "wait_bgsave" };
        server.host.warn(format!(
            "Lagging replica {REPLICA} reported offset {lag_bytes} behind master, lag={lag_s}, state={state}."
        ));
    }
    server.host.notice(format!("{} of 1 replicas are in sync when shutting down.", u8::from(lag_bytes == 0)));
}

/// What the link does to a master.
impl Server {
    /// Whether this master has a replica.
    pub fn has_replica(&self) -> bool {
        self.replication.has_replica()
    }

    /// A replica connects to this master.
    pub fn attach_replica(&mut self) {
        sync_command(self);
        self.wake_cron();
    }

    /// This master's replica is gone, if it had one.
    pub fn detach_replica(&mut self) {
        if self.replication.feed.take().is_none() {
            return;
        }
        self.replication.alone_since_s = Some(self.host.now_s());
        self.host.warn(format!("Connection with replica {REPLICA} lost."));
        if self.running_child().is_some_and(Child::writes_to_socket) {
            self.host.warn("Diskless rdb transfer, last replica dropped, killing fork child.");
            child::dismiss(self);
        }
        self.wake_cron_if_shutdown_waits();
    }

    /// What this master has ready to go on the link.
    pub fn take_messages(&mut self) -> Vec<Message> {
        match &mut self.replication.feed {
            Some(Feed { state: ReplicaState::Online, outbox, .. }) => mem::take(outbox),
            _ => Vec::new(),
        }
    }

    /// A message of this master's has left the link.
    pub fn note_delivered(&mut self, message: &Message) {
        let Some(feed) = &mut self.replication.feed else { return };
        feed.undelivered_bytes -= message.buffered_bytes();
        feed.acknowledged_at_s = self.host.now_s();
        match message {
            Message::Snapshot(snapshot) => feed.acknowledged_offset = snapshot.stream.offset(),
            Message::Command(args) => feed.acknowledged_offset += encoded_len(args),
        }
        self.wake_cron_if_shutdown_waits();
    }

    fn wake_cron_if_shutdown_waits(&mut self) {
        if self.shutdown.is_waiting() {
            self.wake_cron();
        }
    }
}
