//! The request that the main thread is in the middle of.
//!
//! Redis keeps most of this in local variables of `call` and of the command's function. Our commands can be paused
//! half-way, so it has to have a home.

use std::{collections::VecDeque, mem};

use super::{Args, ClientId, Output, Queued, Request};
use crate::{
    format::reply::Reply,
    server::{control::debug::Population, propagate::Entry},
};

/// An EXEC under way.
#[derive(Clone)]
struct Exec {
    left: VecDeque<Queued>,
    replies: Vec<Reply>,
}

/// A request, from `processCommand` until it has been propagated.
#[derive(Clone)]
pub struct Running {
    request: Request,
    first_write: u64,
    /// Redis's `also_propagate`: what has yet to go to the AOF and the replica.
    pending: Vec<Entry>,
    exec: Option<Exec>,
    has_logged_multi: bool,
    may_wrap: bool,
    deferred_reply: Option<Reply>,
    population: Option<Population>,
}

impl Running {
    pub(super) fn new(request: Request, first_write: u64) -> Running {
        Running {
            request,
            first_write,
            pending: Vec::new(),
            exec: None,
            has_logged_multi: false,
            may_wrap: true,
            deferred_reply: None,
            population: None,
        }
    }

    /// Who sent it.
    pub fn client(&self) -> ClientId {
        self.request.client
    }

    /// The sender's own number for it.
    pub fn tag(&self) -> u64 {
        self.request.tag
    }

    /// Its name and arguments, as they were sent.
    pub fn args(&self) -> &Args {
        &self.request.args
    }

    /// The number of its first write, if it makes one.
    pub fn first_write(&self) -> u64 {
        self.first_write
    }

    pub(super) fn as_sent(&self) -> &Request {
        &self.request
    }

    pub(super) fn output(&self, reply: Reply) -> Output {
        Output::answering(&self.request, reply)
    }
}

/// What it propagates.
impl Running {
    /// `alsoPropagate`.
    pub fn also_propagate(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.pending.extend(entries);
    }

    /// Hands over all that it has yet to propagate.
    pub fn take_pending(&mut self) -> Vec<Entry> {
        mem::take(&mut self.pending)
    }

    /// Whether several entries of it are to be wrapped in MULTI and EXEC.
    pub fn may_wrap(&self) -> bool {
        self.may_wrap
    }

    /// For a command whose entries have nothing to do with each other.
    pub fn forbid_wrapping(&mut self) {
        self.may_wrap = false;
    }

    /// Whether a MULTI has gone ahead of this EXEC's commands, so that an EXEC must follow them.
    pub fn has_logged_multi(&self) -> bool {
        self.has_logged_multi
    }

    /// Propagates the MULTI that opens this EXEC's commands.
    pub fn log_multi(&mut self, multi: Entry) {
        assert!(self.is_in_exec() && !self.has_logged_multi, "a transaction is opened once");
        self.has_logged_multi = true;
        self.pending.push(multi);
    }
}

/// EXEC.
impl Running {
    /// Whether it is an EXEC that has begun to run its commands.
    pub fn is_in_exec(&self) -> bool {
        self.exec.is_some()
    }

    /// From here until [`end_exec`](Running::end_exec), replies are collected instead of sent.
    pub fn begin_exec(&mut self, queued: Vec<Queued>) {
        assert!(!self.is_in_exec(), "EXEC is never queued");
        self.exec = Some(Exec { left: queued.into(), replies: Vec::new() });
    }

    /// The next of the transaction's commands, if any is left.
    pub fn next_queued(&mut self) -> Option<Queued> {
        self.exec().left.pop_front()
    }

    pub(super) fn add_exec_reply(&mut self, reply: Reply) {
        self.exec().replies.push(reply);
    }

    /// Returns the replies of the transaction's commands.
    pub fn end_exec(&mut self) -> Vec<Reply> {
        self.exec.take().expect("an EXEC is under way").replies
    }

    fn exec(&mut self) -> &mut Exec {
        self.exec.as_mut().expect("an EXEC is under way")
    }
}

/// Commands that take several steps.
impl Running {
    /// Leaves a reply for the step `AddReply`. A step that fails before then replaces it with its error.
    pub fn defer_reply(&mut self, reply: Reply) {
        self.deferred_reply = Some(reply);
    }

    pub(super) fn take_deferred_reply(&mut self) -> Reply {
        self.deferred_reply.take().expect("a command defers its reply before it calls AddReply")
    }

    /// How far it has got, if it is a DEBUG POPULATE.
    pub fn population(&self) -> Option<&Population> {
        self.population.as_ref()
    }

    /// Keeps that for the command's next step.
    pub fn keep_population(&mut self, population: Population) {
        self.population = Some(population);
    }

    /// Hands it to that step.
    pub fn take_population(&mut self) -> Population {
        self.population.take().expect("only DEBUG POPULATE calls this")
    }
}
