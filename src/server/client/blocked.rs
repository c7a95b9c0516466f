//! Clients that get no answer for the time being: the little that we need of Redis's `blocked.c`.
//!
//! Only a shutdown that waits for a replica blocks anyone. It blocks the client that asked for it, and each that writes.

use std::{
    collections::{BTreeSet, VecDeque},
    mem,
};

use super::{ClientId, Clients, Output, Request};
use crate::{format::reply::Reply, os::Micros};

/// Who is blocked, and on what.
#[derive(Clone, Default)]
pub(super) struct Blocked {
    clients: BTreeSet<ClientId>,
    /// Requests that have run, and whose reply is still open.
    unanswered: Vec<Request>,
    /// Requests that have not run, oldest first.
    postponed: VecDeque<Request>,
}

/// Blocking.
impl Clients {
    /// Whether an earlier request of this client's is held up.
    pub fn is_blocked(&self, client: ClientId) -> bool {
        self.blocked.clients.contains(&client)
    }

    /// The sender and the time of each request whose reply has not left, wherever it waits.
    pub fn unanswered(&self) -> impl Iterator<Item = (ClientId, Micros)> {
        let to_run = self.sockets.iter().chain(&self.query_buffer).chain(&self.blocked.postponed);
        // The running request may have its reply in the output buffer already.
        let has_reply = |request: &&Request| self.output_buffer.last().is_some_and(|reply| reply.answers(request));
        let running = self.running.iter().map(|running| running.as_sent()).filter(move |request| !has_reply(request));
        let requests = to_run.chain(running).chain(&self.blocked.unanswered);
        let replies = self.output_buffer.iter().filter(|reply| reply.tag.is_some());
        requests
            .map(|request| (request.client, request.sent_at))
            .chain(replies.map(|reply| (reply.client, reply.sent_at)))
    }

    /// Leaves the running request without a reply until [`unblock_all`](Clients::unblock_all).
    pub fn block_running(&mut self) {
        let request = self.request().as_sent().clone();
        self.blocked.clients.insert(request.client);
        self.blocked.unanswered.push(request);
    }

    /// The request that has been read and is to run next.
    pub fn next_request(&self) -> Option<&Request> {
        self.query_buffer.front()
    }

    /// `blockPostponeClient`: puts that request aside.
    pub fn postpone_next_request(&mut self) {
        let request = self.query_buffer.pop_front().expect("a request has been read");
        self.blocked.clients.insert(request.client);
        self.blocked.postponed.push_back(request);
    }

    /// Gives `reply` to each request that was left without one. Those that were put aside run in the next turn.
    pub fn unblock_all(&mut self, reply: &Reply) {
        let Blocked { unanswered, mut postponed, .. } = mem::take(&mut self.blocked);
        for request in unanswered {
            self.waiting.add_reply(reply);
            self.output_buffer.push(Output::answering(&request, reply.clone()));
        }
        if !postponed.is_empty() {
            // They came before all that has not yet run.
            postponed.append(&mut self.query_buffer);
            postponed.append(&mut self.sockets);
            self.sockets = postponed;
        }
    }
}
