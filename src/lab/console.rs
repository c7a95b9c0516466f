//! The user's connections, and the record of what was typed on them.

use std::{ops::Range, sync::Arc};

use super::action::Action;
use crate::{
    format::{reply::Reply, words},
    os::tail::Tail,
    server::{
        client::{ClientId, Output},
        event::{Event, EventData, Lane},
    },
};

/// The record is for reading, so it keeps only the start of what is long.
const MAX_CHARACTERS: usize = 400;
const MAX_ITEMS: usize = 100;
const KEPT: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connection {
    Master(u8),
    Replica,
}

impl Default for Connection {
    fn default() -> Connection {
        Connection::Master(1)
    }
}

impl Connection {
    pub fn client(self) -> ClientId {
        ClientId(if let Connection::Master(id) = self { id.into() } else { 1 })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Exchange {
    pub connection: Connection,
    /// Empty for a message that nobody asked for.
    pub input: Arc<str>,
    pub writes: Range<u64>,
    pub replies: Vec<Reply>,
    pub state: State,
}

impl Exchange {
    fn is_command(&self, name: &str) -> bool {
        self.input.split(' ').next().is_some_and(|first| first.eq_ignore_ascii_case(name))
    }

    /// redis-cli prints INFO as the text it is, not as a quoted string.
    pub fn as_text(&self, reply: &Reply) -> Option<String> {
        let Reply::Bulk(text) = reply else { return None };
        self.is_command("info").then(|| String::from_utf8_lossy(text).replace('\r', "").trim_end().to_owned())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Waiting,
    Done,
    /// The server ended first.
    Cut,
    /// A SHUTDOWN that worked. Redis sends no reply to it.
    ShutDown,
}

#[derive(Clone, Default)]
pub struct Console {
    pub connection: Connection,
    /// A request's tag is its place here, plus one.
    pub exchanges: Tail<Exchange, KEPT>,
}

fn shortened(reply: &Reply) -> Reply {
    match reply {
        Reply::Bulk(bytes) if bytes.len() > 10 * MAX_CHARACTERS => {
            Reply::bulk([&bytes[..10 * MAX_CHARACTERS], "…".as_bytes()].concat())
        }
        Reply::Array(items) => {
            let more = (items.len() > MAX_ITEMS).then(|| Reply::Status(format!("… +{}", items.len() - MAX_ITEMS)));
            Reply::Array(items.iter().take(MAX_ITEMS).map(shortened).chain(more).collect())
        }
        other => other.clone(),
    }
}

impl Console {
    pub fn next_tag(&self) -> u64 {
        self.exchanges.total + 1
    }

    pub fn record(&mut self, action: &Action) {
        let (input, state) = match action {
            Action::Send(args) => {
                let shown = args.iter().take(MAX_ITEMS).map(|arg| words::word(arg, MAX_CHARACTERS));
                (shown.collect::<Vec<String>>().join(" "), State::Waiting)
            }
            Action::File(name, super::action::Change::Put(_)) => (format!(".file put {name} …"), State::Done),
            Action::Start => (".start".to_owned(), State::Done),
            Action::File(..) => (action.to_string().chars().take(10 * MAX_CHARACTERS).collect(), State::Done),
            other => (other.to_string(), State::Done),
        };
        self.exchanges.push(Exchange {
            connection: self.connection,
            input: input.into(),
            writes: 0..0,
            replies: Vec::new(),
            state,
        });
    }

    fn tagged(&mut self, tag: u64) -> Option<&mut Exchange> {
        self.exchanges.get_mut(tag.checked_sub(1)?)
    }

    pub fn is_waiting(&self, tag: u64) -> bool {
        self.exchanges.get(tag - 1).is_some_and(|exchange| exchange.state == State::Waiting)
    }

    pub fn note_writes(&mut self, tag: u64, writes: Range<u64>) {
        if let Some(exchange) = self.tagged(tag) {
            exchange.writes = writes;
        }
    }

    pub fn note_reply(&mut self, connection: Connection, output: &Output) {
        let reply = shortened(&output.reply);
        match output.tag.map(|tag| self.tagged(tag)) {
            Some(Some(exchange)) => {
                exchange.state = State::Done;
                exchange.replies.push(reply);
            }
            Some(None) => {}
            None => self.exchanges.push(Exchange {
                connection,
                input: "".into(),
                writes: 0..0,
                replies: vec![reply],
                state: State::Done,
            }),
        }
    }

    /// Tells the SHUTDOWN that ended a server from the commands that its end cut short.
    pub fn note_event(&mut self, event: &Event) {
        let EventData::Exit { status } = event.data else { return };
        let mut is_explained = status != 0;
        for index in (0..self.exchanges.total).rev().take(KEPT) {
            let Some(exchange) = self.exchanges.get(index) else { continue };
            let is_same_server = (exchange.connection == Connection::Replica) == (event.lane == Lane::Replica);
            if !is_same_server || !matches!(exchange.state, State::Waiting | State::Cut) {
                continue;
            }
            let is_cause = !is_explained && (exchange.is_command("shutdown") || exchange.is_command("exec"));
            is_explained |= is_cause;
            let state = if is_cause { State::ShutDown } else { State::Cut };
            if exchange.state != state {
                self.exchanges.get_mut(index).expect("it was just read").state = state;
            }
        }
    }

    pub fn note_master_ended(&mut self) {
        for index in (0..self.exchanges.total).rev().take(KEPT) {
            let waiting = |exchange: &&mut Exchange| {
                exchange.state == State::Waiting && exchange.connection != Connection::Replica
            };
            self.exchanges.get_mut(index).filter(waiting).into_iter().for_each(|exchange| exchange.state = State::Cut);
        }
    }
}
