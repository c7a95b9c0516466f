//! A second machine, and the link that carries the master's messages to it.
//!
//! The link stands for the TCP connection of Redis's replication. It is a queue: first a snapshot, then the commands
//! that came after it, each arriving a fixed lag after it was sent. What the two servers do at its ends is in
//! `server::replication`.
//!
//! Left out: a link that breaks or has limited bandwidth, and more than one replica.

use std::collections::VecDeque;

use super::{Lab, version::Version};
use crate::{
    os::Micros,
    server::{
        Server, Status,
        footprint::{Footprint, footprint},
        host::Host,
        replication::Message,
    },
};

/// The lag until a `.replica lag` line sets another.
const DEFAULT_LAG: Micros = 500;

/// A message on the link.
#[derive(Clone)]
struct InFlight {
    sent_at: Micros,
    message: Message,
}

/// A replica's machine, with its link from the master.
#[derive(Clone)]
pub struct Replica {
    /// The replica's own Redis.
    pub server: Server,
    /// How long a message takes to arrive. A change applies to those on the link too.
    pub lag: Micros,
    /// The messages that have been sent and have not arrived, oldest first.
    link: VecDeque<InFlight>,
    /// The size of the snapshot that is on the link, or has arrived and is not yet in a file.
    snapshot_bytes: u64,
    /// The size of the commands on the link. They stay there if the master dies.
    command_bytes: u64,
    /// Whether the replica has logged that it is connected.
    is_connected: bool,
}

impl Replica {
    /// Starts a replica on a machine like the master's. It keeps no files of its own but the snapshot it is sent.
    pub fn new(master: &Host) -> Replica {
        let mut server = Server::new(master.for_replica());
        Version::of(master).lay_over(&mut server);
        server.edit_conf("save", "").expect("no save points is a valid setting");
        server.start();
        Replica {
            server,
            lag: DEFAULT_LAG,
            link: VecDeque::new(),
            snapshot_bytes: 0,
            command_bytes: 0,
            is_connected: false,
        }
    }

    /// The real memory that the replica and the link hold.
    pub fn footprint(&self) -> Footprint {
        // A snapshot is held twice for the step in which the replica writes it to its disk.
        let link = Footprint { buffers: 2 * self.snapshot_bytes, queues: self.command_bytes, ..Footprint::default() };
        footprint(&self.server) + link
    }

    /// Connects whenever the master is up without it, and puts what the master has sent on the link.
    pub fn listen(&mut self, master: &mut Server) {
        if self.server.status() == Status::Down {
            master.detach_replica();
            self.clear_link();
            return;
        }
        // Loading begins in the step that puts the snapshot in a file.
        if self.server.status() == Status::Loading && !self.is_snapshot_next() {
            self.snapshot_bytes = 0;
        }
        if self.is_connected && !master.has_replica() {
            self.is_connected = false;
            self.server.note_master_lost();
        }
        // A new connection begins with a new snapshot, so what was left of the old one is of no use.
        if !master.has_replica() && master.status() == Status::Ready {
            self.clear_link();
            master.attach_replica();
        }
        if !self.is_connected && master.has_replica() && self.server.status() == Status::Ready {
            self.is_connected = true;
            self.server.note_connected_to_master();
        }
        for message in master.take_messages() {
            if let Message::Snapshot(snapshot) = &message {
                self.snapshot_bytes = snapshot.bytes.len() as u64;
            }
            self.command_bytes += message.buffered_bytes() as u64;
            self.link.push_back(InFlight { sent_at: master.host().now(), message });
        }
    }

    /// The Unix time at which the next message arrives. `None` if there is none, or the replica cannot take one yet.
    pub fn next_delivery_at(&self) -> Option<Micros> {
        let next = self.link.front()?;
        if self.server.can_receive() { Some(next.sent_at + self.lag) } else { None }
    }

    /// Hands the replica the message that is due.
    pub fn deliver(&mut self, master: &mut Server) {
        let InFlight { message, .. } =
            self.link.pop_front().expect("a delivery is due only with a message on the link");
        master.note_delivered(&message);
        self.command_bytes -= message.buffered_bytes() as u64;
        self.server.receive(message);
    }

    fn is_snapshot_next(&self) -> bool {
        self.link.front().is_some_and(|next| matches!(next.message, Message::Snapshot(_)))
    }

    fn clear_link(&mut self) {
        self.link.clear();
        self.snapshot_bytes = 0;
        self.command_bytes = 0;
    }
}

impl Lab {
    /// The last lines of the replica's log, as [`log`](Lab::log) gives the master's. None while there is no replica.
    pub fn replica_log(&self) -> impl Iterator<Item = String> {
        self.world.replica.iter().flat_map(|replica| replica.server.host().log().iter().map(ToString::to_string))
    }
}
