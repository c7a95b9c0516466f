//! A second machine, and the link that carries the master's messages to it.

use std::collections::VecDeque;

use crate::{
    os::{Micros, model::Model},
    server::{Server, Status, host::Host, replication::Message},
};

const USUAL_LAG: Micros = 500;

#[derive(Clone)]
pub struct Replica {
    pub server: Server,
    pub lag: Micros,
    /// Each with the time it was sent.
    pub in_flight: VecDeque<(Micros, Message)>,
}

impl Replica {
    /// It keeps no files of its own but the snapshot it is sent.
    pub fn new(master: &Host) -> Replica {
        let mut host = Host::new(master.profile, master.seed ^ 1, master.now, Model::typical());
        (host.epoch, host.is_replica, host.last_pid) = (master.epoch, true, 499);
        host.conf.set("save", "", master.profile.traits()).expect("no save points is a valid setting");
        let mut server = Server::new(host);
        server.start();
        Replica { server, lag: USUAL_LAG, in_flight: VecDeque::new() }
    }

    /// Connects whenever the master is up without it, and picks up what the master has sent.
    pub fn listen(&mut self, master: &mut Server) {
        if self.server.status == Status::Down {
            master.replica = None;
            return self.in_flight.clear();
        }
        match &mut master.replica {
            Some(feed) => {
                self.in_flight.extend(feed.take_messages().into_iter().map(|message| (master.host.now, message)))
            }
            None if master.status == Status::Ready => {
                self.in_flight.clear();
                master.attach_replica();
            }
            None => {}
        }
    }

    pub fn next_delivery_at(&self) -> Option<Micros> {
        self.in_flight.front().filter(|_| self.server.can_receive()).map(|(sent_at, _)| sent_at + self.lag)
    }

    pub fn deliver(&mut self, master: &mut Server) {
        if let Some((_, message)) = self.in_flight.pop_front() {
            master.replica.iter_mut().for_each(|feed| feed.undelivered_bytes -= message.buffered_bytes());
            self.server.receive(message);
        }
    }
}
