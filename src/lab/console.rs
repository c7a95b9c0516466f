//! The user's connections, and the record of what was typed on them.
//!
//! It stands where redis-cli would. Each action adds an [`Exchange`] to the record. A command is sent with a *tag*,
//! which its reply carries back, so that the reply finds its exchange however much has been typed since.
//!
//! The record is for reading, so it keeps only the latest exchanges, and only the start of what is long. A script gets
//! its replies whole.

use std::{ops::Range, sync::Arc};

use super::{
    action::{Action, Change},
    line::show_duration,
};
use crate::{
    format::{reply::Reply, words},
    os::tail::Tail,
    server::{
        client::{ClientId, Output},
        event::{Event, EventData, Lane},
    },
};

/// How many of the latest exchanges are kept.
const MAX_EXCHANGES: usize = 200;
/// How much of one argument is kept.
const MAX_ARGUMENT_CHARACTERS: usize = 400;
/// How much of a `.file` line is kept.
const MAX_FILE_LINE_CHARACTERS: usize = 4000;
/// How much of a string in a reply is kept.
const MAX_BULK_BYTES: usize = 4000;
/// How many of a command's arguments, or of an array's items, are kept.
const MAX_ITEMS: usize = 100;

/// One of the connections that the user can type on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connection {
    /// A connection to the master, numbered from 1 to 9.
    Master(u8),
    /// The only connection to the replica.
    Replica,
}

impl Default for Connection {
    fn default() -> Connection {
        Connection::Master(1)
    }
}

impl Connection {
    /// The id by which its server knows it.
    pub fn client(self) -> ClientId {
        match self {
            Connection::Master(id) => ClientId(id.into()),
            Connection::Replica => ClientId(1),
        }
    }

    /// Whether `event` happened on the machine that this connection leads to.
    pub(super) fn leads_to_server_of(self, event: &Event) -> bool {
        match self {
            Connection::Master(_) => event.lane != Lane::Replica,
            Connection::Replica => event.lane == Lane::Replica,
        }
    }
}

/// A line that was typed, with what came back.
#[derive(Clone, Debug, PartialEq)]
pub struct Exchange {
    /// The connection that it was typed on.
    pub connection: Connection,
    /// The line, shortened if it is long. Empty for a message that nobody asked for.
    pub input: Arc<str>,
    /// The numbers of the writes that it made.
    pub writes: Range<u64>,
    /// The replies, shortened if they are long. A SUBSCRIBE gets one for each channel.
    pub replies: Vec<Reply>,
    /// Whether it is over, and how it ended.
    pub state: State,
}

impl Exchange {
    /// The text of a reply to INFO, which redis-cli prints as it is and not as a quoted string. `None` for any other.
    pub fn as_text(&self, reply: &Reply) -> Option<String> {
        let Reply::Bulk(bytes) = reply else { return None };
        if !self.is_command("info") {
            return None;
        }
        let text = String::from_utf8_lossy(bytes).replace('\r', "");
        Some(text.trim_end().to_owned())
    }

    fn is_command(&self, name: &str) -> bool {
        let first_word = self.input.split(' ').next();
        first_word.is_some_and(|word| word.eq_ignore_ascii_case(name))
    }

    /// Whether it is a SHUTDOWN, or an EXEC, whose transaction could hold one.
    fn can_shut_down(&self) -> bool {
        self.is_command("shutdown") || self.is_command("exec")
    }
}

/// How far an exchange has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// The command has been sent, and has had no reply yet.
    Waiting,
    /// The reply has come, or the line needs none.
    Done,
    /// The server ended before it replied.
    Cut,
    /// A SHUTDOWN that worked. Redis sends no reply to it.
    ShutDown,
}

/// The user's side of the connections.
#[derive(Clone, Default)]
pub struct Console {
    /// The connection that commands are typed on.
    pub connection: Connection,
    /// The latest exchanges. A request's tag is its index here, plus one, as 0 stands for no tag.
    pub exchanges: Tail<Exchange, MAX_EXCHANGES>,
}

impl Console {
    /// The tag of the next exchange to be recorded.
    pub fn next_tag(&self) -> u64 {
        self.exchanges.total() + 1
    }

    /// The exchange with this tag, if it is still kept.
    pub fn exchange(&self, tag: u64) -> Option<&Arc<Exchange>> {
        self.exchanges.get(tag.checked_sub(1)?)
    }

    fn exchange_mut(&mut self, tag: u64) -> Option<&mut Exchange> {
        self.exchanges.get_mut(tag.checked_sub(1)?)
    }

    /// Whether the command with this tag can still be answered, and has not been.
    pub fn is_waiting(&self, tag: u64) -> bool {
        self.exchange(tag).is_some_and(|exchange| exchange.state == State::Waiting)
    }

    /// Whether the last line that was typed is known to have got no reply.
    pub fn is_last_line_unanswered(&self) -> bool {
        let last_typed = self.exchanges.iter().rfind(|exchange| !exchange.input.is_empty());
        last_typed.is_some_and(|exchange| exchange.replies.is_empty())
    }

    /// Adds an exchange for an action that has just been done.
    pub fn record(&mut self, action: &Action) {
        let state = if matches!(action, Action::Send(_)) { State::Waiting } else { State::Done };
        self.exchanges.push(Exchange {
            connection: self.connection,
            input: show_input(action).into(),
            writes: 0..0,
            replies: Vec::new(),
            state,
        });
    }

    /// Notes the writes that the command with this tag has made so far.
    pub fn note_writes(&mut self, tag: u64, writes: Range<u64>) {
        if let Some(exchange) = self.exchange_mut(tag) {
            exchange.writes = writes;
        }
    }

    /// Adds a reply to its command's exchange. A published message has no command, and gets an exchange of its own.
    pub fn note_reply(&mut self, connection: Connection, output: &Output) {
        let reply = shorten(&output.reply);
        let Some(tag) = output.tag else {
            let replies = vec![reply];
            self.exchanges.push(Exchange { connection, input: "".into(), writes: 0..0, replies, state: State::Done });
            return;
        };
        if let Some(exchange) = self.exchange_mut(tag) {
            exchange.state = State::Done;
            exchange.replies.push(reply);
        }
    }

    /// When a server exits, tells the SHUTDOWN that ended it from the commands that its end cut short.
    pub fn note_event(&mut self, event: &Event) {
        let EventData::Exit { status } = event.data else { return };
        // Only a clean exit can be a SHUTDOWN's doing, and only one SHUTDOWN's.
        let mut is_seeking_shutdown = status == 0;
        for index in self.kept_indexes().rev() {
            let exchange = self.exchanges.get(index).expect("the index is of a kept exchange");
            let is_unanswered = matches!(exchange.state, State::Waiting | State::Cut);
            if !is_unanswered || !exchange.connection.leads_to_server_of(event) {
                continue;
            }
            let mut state = State::Cut;
            if is_seeking_shutdown && exchange.can_shut_down() {
                state = State::ShutDown;
                is_seeking_shutdown = false;
            }
            // Changing an exchange copies it if a checkpoint shares it.
            if exchange.state != state {
                self.exchanges.get_mut(index).expect("the index is of a kept exchange").state = state;
            }
        }
    }

    /// Gives up on the commands that were waiting for the master.
    pub fn note_master_ended(&mut self) {
        for index in self.kept_indexes() {
            let exchange = self.exchanges.get(index).expect("the index is of a kept exchange");
            if exchange.state == State::Waiting && exchange.connection != Connection::Replica {
                self.exchanges.get_mut(index).expect("the index is of a kept exchange").state = State::Cut;
            }
        }
    }

    fn kept_indexes(&self) -> Range<u64> {
        let kept = self.exchanges.iter().len() as u64;
        self.exchanges.total() - kept..self.exchanges.total()
    }
}

/// An action as the user would have typed it, shortened if it is long.
fn show_input(action: &Action) -> String {
    match action {
        Action::Send(args) => {
            let kept_args = args.iter().take(MAX_ITEMS);
            let words: Vec<String> = kept_args.map(|arg| words::word(arg, MAX_ARGUMENT_CHARACTERS)).collect();
            words.join(" ")
        }
        Action::Start => ".start".to_owned(),
        Action::Term(grace) => format!(".term {}", show_duration(*grace)),
        Action::File(name, Change::Put(_)) => format!(".file put {name} …"),
        Action::File(..) => action.to_string().chars().take(MAX_FILE_LINE_CHARACTERS).collect(),
        _ => action.to_string(),
    }
}

/// A copy of a reply, with `…` in place of the ends of long strings and arrays.
fn shorten(reply: &Reply) -> Reply {
    match reply {
        Reply::Bulk(bytes) if bytes.len() > MAX_BULK_BYTES => {
            Reply::bulk([&bytes[..MAX_BULK_BYTES], "…".as_bytes()].concat())
        }
        Reply::Array(items) => {
            let mut kept: Vec<Reply> = items.iter().take(MAX_ITEMS).map(shorten).collect();
            if items.len() > MAX_ITEMS {
                kept.push(Reply::Status(format!("… +{}", items.len() - MAX_ITEMS)));
            }
            Reply::Array(kept)
        }
        _ => reply.clone(),
    }
}
