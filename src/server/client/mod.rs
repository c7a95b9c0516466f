//! Connections: requests in, replies out. This is the part of Redis's `networking.c` that persistence depends on.
//!
//! ```text
//! socket -> query buffer -> the running command -> output buffer -> socket
//! ```
//!
//! Redis keeps these buffers for each client, as bytes. We keep one of each for all clients, as parsed values, which
//! is enough to get the order right.

mod blocked;
mod connection;
mod running;

use std::{
    collections::{BTreeMap, VecDeque},
    mem,
    sync::Arc,
};

use self::blocked::Blocked;
pub use self::{
    connection::{Client, Queued, Subject, Watched},
    running::Running,
};
use super::footprint::Waiting;
use crate::{
    format::{Bytes, reply::Reply},
    os::Micros,
    store::{Store, keyspace::Db},
};

/// The number of a connection, as CLIENT ID gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClientId(pub u64);

/// A command's name and arguments.
pub type Args = Arc<[Bytes]>;

/// The tag of a request whose sender has no need to tell its reply from others.
pub const NO_TAG: u64 = 0;

/// A command on its way in.
#[derive(Clone, Debug)]
pub struct Request {
    /// Who sent it.
    pub client: ClientId,
    /// Never empty.
    pub args: Args,
    /// The sender's own number for it, given back with the reply.
    pub tag: u64,
    /// When it reached the socket.
    pub sent_at: Micros,
}

/// A reply, or a published message, on its way out.
#[derive(Clone, Debug)]
pub struct Output {
    /// Who gets it.
    pub client: ClientId,
    /// What it says.
    pub reply: Reply,
    /// The tag of the request that it answers. A published message answers none.
    pub tag: Option<u64>,
    /// Whether the connection ends after it.
    pub closes: bool,
    /// When its request reached the socket.
    pub sent_at: Micros,
}

impl Output {
    fn answering(request: &Request, reply: Reply) -> Output {
        Output { client: request.client, reply, tag: Some(request.tag), closes: false, sent_at: request.sent_at }
    }

    fn answers(&self, request: &Request) -> bool {
        self.client == request.client && self.tag == Some(request.tag) && self.sent_at == request.sent_at
    }
}

/// All that WATCH would notice. Redis keeps no such list; incremental snapshots need one.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    /// Keys that were written or deleted.
    pub keys: Vec<(Db, Bytes)>,
    /// Databases that were emptied or swapped.
    pub databases: Vec<Db>,
}

/// Every connection, and all that is on its way in or out.
#[derive(Clone, Default)]
pub struct Clients {
    connections: BTreeMap<ClientId, Client>,
    /// Requests that wait in the kernel. Those that arrive during a turn of the event loop stay here until the next.
    sockets: VecDeque<Request>,
    /// Requests that this turn has read and not yet run.
    query_buffer: VecDeque<Request>,
    running: Option<Running>,
    blocked: Blocked,
    /// Replies wait here until the AOF has been written.
    output_buffer: Vec<Output>,
    waiting: Waiting,
    /// `None` until someone asks for them.
    changes: Option<Changes>,
}

/// Connections.
impl Clients {
    /// Does nothing if `id` is connected already.
    pub fn connect(&mut self, id: ClientId) {
        self.connections.entry(id).or_default();
    }

    /// Forgets all about a connection.
    pub fn disconnect(&mut self, id: ClientId) {
        self.connections.remove(&id);
    }

    /// `None` if it has never connected or sent anything.
    pub fn get(&self, id: ClientId) -> Option<&Client> {
        self.connections.get(&id)
    }

    /// Every connection, in the order of their numbers.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (ClientId, &Client)> {
        self.connections.iter().map(|(id, client)| (*id, client))
    }

    /// `signalModifiedKey`, for `keys` and for every key of the `replaced` databases: whoever watches one is told.
    pub fn signal_modified<'a>(
        &mut self,
        store: &Store,
        keys: impl Iterator<Item = &'a (Db, Bytes)> + Clone,
        replaced: &[Db],
    ) {
        if let Some(changes) = &mut self.changes {
            changes.keys.extend(keys.clone().cloned());
            changes.databases.extend_from_slice(replaced);
        }
        for client in self.connections.values_mut() {
            client.touch_watched_keys(store, keys.clone(), replaced);
        }
    }

    /// The changes since the last call. The first call begins to keep track of them.
    pub fn take_changes(&mut self) -> Changes {
        self.changes.replace(Changes::default()).unwrap_or_default()
    }
}

/// Requests.
impl Clients {
    /// A request reaches its socket.
    pub fn receive(&mut self, request: Request) {
        self.waiting.add_request(&request.args);
        self.sockets.push_back(request);
    }

    /// How many requests have arrived that the server has not yet looked at.
    pub fn unread_requests(&self) -> usize {
        self.sockets.len()
    }

    /// How many requests have arrived and not yet begun to run.
    pub fn requests_to_run(&self) -> usize {
        self.sockets.len() + self.query_buffer.len()
    }

    /// How many replies are ready, and wait for the end of this turn of the event loop.
    pub fn replies_to_send(&self) -> usize {
        self.output_buffer.len()
    }

    /// `readQueryFromClient`, for every socket that is ready.
    pub fn read_sockets(&mut self) {
        self.query_buffer.append(&mut self.sockets);
    }

    /// Whether more requests have been read than have begun to run.
    pub fn has_read_requests(&self) -> bool {
        !self.query_buffer.is_empty()
    }

    /// Makes the next request that has been read the running one, and returns its arguments.
    /// `first_write` is the number that its first write will get.
    pub fn begin_request(&mut self, first_write: u64) -> Option<Args> {
        let request = self.query_buffer.pop_front()?;
        assert!(self.running.is_none(), "one request runs at a time");
        self.waiting.remove_request(&request.args);
        self.connect(request.client);
        let args = request.args.clone();
        self.running = Some(Running::new(request, first_write));
        Some(args)
    }

    /// The running request has taken its last step.
    pub fn end_request(&mut self) {
        self.running = None;
    }

    /// The request that the main thread is in the middle of, if it is.
    pub fn running(&self) -> Option<&Running> {
        self.running.as_ref()
    }

    /// The running request, for the steps of a command, which know that there is one.
    pub fn request(&mut self) -> &mut Running {
        self.running.as_mut().expect("a request is running")
    }

    /// The connection that sent the running request: Redis's `server.current_client`.
    pub fn current(&mut self) -> &mut Client {
        let id = self.request().client();
        self.connections.entry(id).or_default()
    }

    /// Whether the running command is one of those that an EXEC runs.
    pub fn is_in_exec(&self) -> bool {
        self.running.as_ref().is_some_and(Running::is_in_exec)
    }
}

/// Replies.
impl Clients {
    /// `addReply`: answers the running command. The reply goes no further than the output buffer.
    pub fn add_reply(&mut self, reply: Reply) {
        self.waiting.add_reply(&reply);
        let running = self.request();
        if running.is_in_exec() {
            running.add_exec_reply(reply);
        } else {
            let output = running.output(reply);
            self.output_buffer.push(output);
        }
    }

    /// Answers the running command with the reply that it left for when its other steps were over.
    pub fn add_deferred_reply(&mut self) {
        let reply = self.request().take_deferred_reply();
        self.add_reply(reply);
    }

    /// Answers the running command, and has its connection closed once that reply has been sent.
    pub fn add_last_reply(&mut self, reply: Reply) {
        self.waiting.add_reply(&reply);
        let output = self.request().output(reply);
        self.output_buffer.push(Output { closes: true, ..output });
    }

    /// Gives a subscriber a message that it did not ask for.
    pub fn add_message(&mut self, client: ClientId, message: Reply, now: Micros) {
        self.waiting.add_reply(&message);
        self.output_buffer.push(Output { client, reply: message, tag: None, closes: false, sent_at: now });
    }

    /// The newest of the replies that have not been sent.
    pub fn last_waiting_reply(&self) -> Option<&Reply> {
        Some(&self.output_buffer.last()?.reply)
    }

    /// Empties the output buffer.
    pub fn take_replies(&mut self) -> Vec<Output> {
        self.waiting.clear_replies();
        mem::take(&mut self.output_buffer)
    }

    /// The real memory that waiting requests and replies take.
    pub fn waiting_bytes(&self) -> u64 {
        self.waiting.bytes()
    }
}
