//! Connections: requests in, replies out.

use std::{collections::BTreeSet, ops::Range, sync::Arc};

use super::{
    Server,
    commands::Command,
    event::{EventData, Lane},
};
use crate::{
    format::{Bytes, reply::Reply},
    os::Micros,
    store::keyspace::Db,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClientId(pub u64);

/// A command's name and arguments.
pub type Args = Arc<[Bytes]>;

#[derive(Clone, Debug)]
pub struct Request {
    pub client: ClientId,
    pub args: Args,
    /// The sender's own number for it, given back with the reply.
    pub tag: u64,
    pub sent_at: Micros,
}

#[derive(Clone, Debug)]
pub struct Output {
    pub client: ClientId,
    pub reply: Reply,
    /// The tag of the request that it answers. A published message answers none.
    pub tag: Option<u64>,
    /// The connection ends after it.
    pub closes: bool,
    pub sent_at: Micros,
}

#[derive(Clone, Debug, Default)]
pub struct Transaction {
    pub queued: Vec<(&'static Command, Args)>,
    /// A command could not be queued, so EXEC will refuse.
    pub spoiled: bool,
}

#[derive(Clone, Debug)]
pub struct Watched {
    pub db: Db,
    pub key: Bytes,
    pub existed: bool,
    /// It was already past its deadline when the watch began.
    pub stale: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Client {
    pub db: Db,
    pub name: Bytes,
    pub transaction: Option<Transaction>,
    pub watched: Vec<Watched>,
    pub watch_broken: bool,
    pub channels: BTreeSet<Bytes>,
    pub patterns: BTreeSet<Bytes>,
}

impl Client {
    pub fn subscriptions(&self) -> usize {
        self.channels.len() + self.patterns.len()
    }
}

impl Server {
    pub fn disconnect(&mut self, client: ClientId) {
        self.clients.remove(&client);
    }

    /// Connects `client` if it is new. A server that is down ignores it.
    pub fn send(&mut self, client: ClientId, args: impl Into<Args>) {
        self.send_tagged(client, args.into(), 0);
    }

    pub fn send_tagged(&mut self, client: ClientId, args: Args, tag: u64) {
        if self.is_running() && !args.is_empty() {
            self.waiting.add_request(&args);
            self.inbox.push_back(Request { client, args, tag, sent_at: self.host.now });
            self.disturb();
        }
    }

    /// Requests that have arrived and not yet been looked at.
    pub fn backlog(&self) -> usize {
        self.inbox.len()
    }

    /// The tag of the request being run, and the writes it has made so far.
    pub fn current_request(&self) -> Option<(ClientId, u64, Range<u64>)> {
        let running = self.running.as_ref()?;
        Some((running.request.client, running.request.tag, running.first_write..self.host.ledger.next()))
    }

    /// The file events of one iteration.
    pub(super) fn serve_clients(&mut self) {
        while let Some(request) = self.inbox.pop_front() {
            self.then(move |server| {
                server.waiting.remove_request(&request.args);
                server.process_command(&request);
            });
        }
    }

    /// `addReply`: it goes no further than the output buffer.
    pub(super) fn add_reply(&mut self, client: ClientId, reply: Reply, request: Option<&Request>) {
        let (tag, sent_at) =
            (request.map(|request| request.tag), request.map_or(self.host.now, |request| request.sent_at));
        self.waiting.add_reply(&reply);
        self.replies.push(Output { client, reply, tag, closes: false, sent_at });
    }

    /// `handleClientsWithPendingWrites`.
    pub(super) fn send_replies(&mut self) {
        let Some(oldest) = self.replies.iter().map(|output| output.sent_at).min() else { return };
        self.host.emit(Lane::Main, EventData::Reply { count: self.replies.len(), wait: self.host.now - oldest });
        self.host.ledger.acknowledge_all();
        self.host.output.append(&mut self.replies);
        self.waiting.clear_replies();
    }
}
