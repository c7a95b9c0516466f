//! A second machine, and the link that carries the master's messages to it.

use std::collections::VecDeque;

use crate::{
    os::Micros,
    server::{
        Server, Status,
        footprint::{Footprint, footprint},
        host::Host,
        replication::Message,
    },
};

const USUAL_LAG: Micros = 500;

#[derive(Clone)]
pub struct Replica {
    pub server: Server,
    pub lag: Micros,
    /// Each with the time it was sent.
    pub in_flight: VecDeque<(Micros, Message)>,
    /// The size of the snapshot that is on the link, or has arrived and is not yet in a file.
    snapshot_bytes: u64,
    /// The size of the commands on the link. They stay there if the master dies.
    command_bytes: u64,
}

impl Replica {
    /// It keeps no files of its own but the snapshot it is sent.
    pub fn new(master: &Host) -> Replica {
        let mut host = master.for_replica();
        host.conf.set("save", "", master.profile.spec()).expect("no save points is a valid setting");
        let mut server = Server::new(host);
        server.start();
        Replica { server, lag: USUAL_LAG, in_flight: VecDeque::new(), snapshot_bytes: 0, command_bytes: 0 }
    }

    /// The real memory that the replica and the link hold.
    pub fn footprint(&self) -> Footprint {
        // A snapshot is held twice for the step in which the replica writes it to its disk.
        let link = Footprint { buffers: 2 * self.snapshot_bytes, queues: self.command_bytes, ..Footprint::default() };
        footprint(&self.server) + link
    }

    fn clear_link(&mut self) {
        self.in_flight.clear();
        self.snapshot_bytes = 0;
        self.command_bytes = 0;
    }

    /// Connects whenever the master is up without it, and picks up what the master has sent.
    pub fn listen(&mut self, master: &mut Server) {
        if self.server.status() == Status::Down {
            master.detach_replica();
            return self.clear_link();
        }
        // Loading begins in the step that puts the snapshot in a file.
        if self.server.status() == Status::Loading && !matches!(self.in_flight.front(), Some((_, Message::Snapshot(_))))
        {
            self.snapshot_bytes = 0;
        }
        if !master.has_replica() && master.status() == Status::Ready {
            self.clear_link();
            master.attach_replica();
        }
        for message in master.take_messages() {
            if let Message::Snapshot(bytes) = &message {
                self.snapshot_bytes = bytes.len() as u64;
            }
            self.command_bytes += message.buffered_bytes() as u64;
            self.in_flight.push_back((master.host.now(), message));
        }
    }

    pub fn next_delivery_at(&self) -> Option<Micros> {
        self.in_flight.front().filter(|_| self.server.can_receive()).map(|(sent_at, _)| sent_at + self.lag)
    }

    pub fn deliver(&mut self, master: &mut Server) {
        if let Some((_, message)) = self.in_flight.pop_front() {
            master.note_delivered(&message);
            self.command_bytes -= message.buffered_bytes() as u64;
            self.server.receive(message);
        }
    }
}
